"""The elastic ring in closed form: von Kármán's ovalisation of a bend, Brazier's, and that by earth load.

In the modes of its own buckling under outside pressure, the ring's stiffness is diagonal at any pressure.
Each mode's amplitude is then its load over 1 + p μ.
"""

from math import pi, sqrt
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh

from pipebed.record.arrays import Array
from pipebed.sections.laws.ovalising import ring as rings
from pipebed.sections.laws.ovalising.ring import (
    ALONG,
    AXIAL,
    CURVATURE,
    FACE_ALONG,
    FACE_HOOP,
    GRADIENT,
    INPUTS,
    RADIAL,
    REACTION,
    ROOM,
    Ring,
)
from pipebed.sections.laws.ovalising.steel import fast

# The a/r up to which the closed form serves in straight pipe, and in a bend that is all ovalisation. The
# terms that it leaves out change the moment by about 2 (a/r)² in the one, and by 3 a/r in the other.
_STRAIGHT, _BENT = 0.02, 0.005
# It hands over to the full ring gradually, so that the forces never jump: between these fractions of the
# elastic limit, and from this fraction of that a/r.
_FROM_STRESS, _TO_STRESS, _FROM_OVAL = 0.9, 0.97, 0.6
_SMALL, _NUDGE = 1e-6, 1e-7


class Modes(NamedTuple):
    shapes: Array  # the ring's unknowns in each mode
    rerounding: Array  # μ
    stiffness: Array  # of the forces, at fixed shape
    loads: Array  # on each mode: by ε and c (3 rows), by their products (9), and by the pressure (1 + 2)
    strains: Array  # the first five rows of `Work.places`, in each mode
    movements: Array  # of each place, in each mode
    swelling: float  # the strain of a free, capped pipe for a unit of pressure
    greatest_ovalisation: float


def modes_of(ring: Ring) -> Modes:
    work, (turning, stretch, bending) = rings.work_for(ring), ring.shapes
    around, count = turning.shape

    def stiffness(deformation: Array, shape: Array) -> Array:
        given, history = np.array([*deformation, 0.0, 0.0, 1e9]), np.zeros((2, rings.history_size(ring)))
        rings.balance(ring, work, shape, given, 0.0, np.zeros((6, around)), history[0], history[1])
        return work.matrix[:, : count + 3].copy()

    rest, held = stiffness(np.zeros(3), np.zeros(count)), work.outer[:, :3].copy()
    rerounding, shapes = eigh(-ring.bore[3:], rest[:, :count])
    # Brazier's load is that of a ring that is still round, but has made room for Poisson's effect.
    still_round = shapes[:, : count // 2 + 2]
    poisson = -still_round @ still_round.T @ rest[:, count:]
    along = np.vstack([poisson, np.eye(3)])
    moved = (stiffness(_SMALL * along[count:, a], _SMALL * along[:count, a]) for a in range(3))
    products = np.array([((one - rest) @ along).T / _SMALL for one in moved])
    products = 0.5 * (products + products.transpose(1, 0, 2)).reshape(9, count)
    loads = np.vstack([rest[:, count:].T, products, ring.bore[0] + ring.bend * ring.bore[1], ring.bore[1:3]])
    loads = loads @ shapes

    cos, sin = ring.circle[1:, :, None]
    y, z = ring.integral @ (-sin * stretch - cos * turning), ring.integral @ (cos * stretch - sin * turning)
    strains = np.vstack([ring.bend * y, -ring.bend * sin * turning, stretch, bending, cos * y + sin * z])
    free = held - loads[:3] @ loads[:3].T
    swelling = (pi * ring.radius**2 - loads[0] @ loads[12]) / free[0, 0]
    # In a bend, Brazier's load is one of several terms of its order, and the others all but cancel it.
    straightness = min(2 * free[1, 1] / (free[0, 0] * ring.radius**2), 1.0)  # 1/k
    loads[3:12] *= straightness
    limit = ring.radius / (1 / _BENT + (1 / _STRAIGHT - 1 / _BENT) * straightness)
    by_mode = (
        np.ascontiguousarray((rows @ shapes).T) for rows in (np.eye(count), strains, np.vstack([y, z]))
    )
    unknowns, strains, movements = by_mode
    return Modes(unknowns, rerounding, held, loads, strains, movements, float(swelling), float(limit))


@fast
def earth_loads(movements: Array, earth: Array, on_modes: Array) -> None:
    """What the forces of `add_arc_load`, and their two rates, put on each mode."""
    around = earth.shape[1]
    for a in range(3):
        for m in range(len(movements)):
            total = 0.0
            for j in range(around):
                total += movements[m, j] * earth[2 * a, j] + movements[m, around + j] * earth[2 * a + 1, j]
            on_modes[a, m] = total


@fast
def respond(
    modes: Modes, radius: float, given: Array, pressure: float, earth: Array, amplitudes: Array, outer: Array
) -> None:
    """Fill in the forces and the modes' amplitudes, each with its rates by the inputs ahead of it."""
    held, loads, rerounding = modes.stiffness, modes.loads, modes.rerounding
    for a in range(3):
        for b in range(INPUTS):
            outer[a, b] = held[a, b] if b < 3 else 0.0
        outer[a, INPUTS] = held[a, 0] * given[0] + held[a, 1] * given[1] + held[a, 2] * given[2]
    outer[0, INPUTS] -= pressure * pi * radius**2
    e, y, z = given[0], given[1], given[2]
    for m in range(len(rerounding)):
        flexibility = 1 / max(1 + pressure * rerounding[m], 1e-3)
        linear = (loads[0, m], loads[1, m] - pressure * loads[13, m], loads[2, m] - pressure * loads[14, m])
        grown = (
            loads[3, m] * e + loads[4, m] * y + loads[5, m] * z,
            loads[6, m] * e + loads[7, m] * y + loads[8, m] * z,
            loads[9, m] * e + loads[10, m] * y + loads[11, m] * z,
        )
        load = pressure * loads[12, m] + earth[0, m]
        for a in range(3):
            load -= (linear[a] + 0.5 * grown[a]) * given[a]
            amplitudes[a, m] = -flexibility * (linear[a] + grown[a])
        amplitudes[REACTION, m], amplitudes[REACTION + 1, m] = (
            flexibility * earth[1, m],
            flexibility * earth[2, m],
        )
        amplitudes[ROOM, m], amplitudes[INPUTS, m] = 0.0, flexibility * load
        for a in range(3):
            for b in range(INPUTS + 1):
                outer[a, b] += (linear[a] + grown[a]) * amplitudes[b, m]
            for b in range(3):
                outer[a, b] += loads[3 + 3 * a + b, m] * flexibility * load


@fast
def handover(ring: Ring, modes: Modes, given: Array, amplitudes: Array, places: Array) -> float:
    """Fill in the strains. Returns the full ring's part in the answer: 0 to 1."""
    around, strains, circle, material = places.shape[1], modes.strains, ring.circle, ring.steel
    flat = places.reshape(-1)
    np.dot(amplitudes, strains, flat[: (RADIAL + 1) * around])
    for j in range(around):
        outward = given[CURVATURE] * circle[1, j] + given[CURVATURE + 1] * circle[2, j]
        places[ALONG, j] += given[AXIAL] + ring.radius * outward
        places[GRADIENT, j] += outward
    rings.face_strains(ring, places)
    square = 0.0
    for face in range(2):
        for j in range(around):
            along, hoop = places[FACE_ALONG + face, j], places[FACE_HOOP + face, j]
            a, b = material[0, 0] * (along + hoop), material[0, 1] * (along - hoop)
            square = max(square, 0.25 * a * a + 0.75 * b * b)
    stress = sqrt(square) / (given[ROOM] * material[1, 1])
    oval = rings.ovalisation(circle, places)[0] / modes.greatest_ovalisation
    part = max((stress - _FROM_STRESS) / (_TO_STRESS - _FROM_STRESS), (oval - _FROM_OVAL) / (1 - _FROM_OVAL))
    part = min(max(part, 0.0), 1.0)
    return part * part * (3 - 2 * part)


@fast
def handover_rates(
    ring: Ring, modes: Modes, given: Array, amplitudes: Array, places: Array, part: float, rates: Array
) -> None:
    """Of that part by each input, from differences. Few sections are ever between the two."""
    strain, load = 1e-3, ring.steel[1, 1] * ring.wall**2 / ring.radius
    nudged, moved = given.copy(), np.empty(amplitudes.shape[1])
    for b, size in enumerate((strain, strain / ring.radius, strain / ring.radius, load, load, 1.0)):
        nudged[b] += _NUDGE * size
        for m in range(len(moved)):
            moved[m] = amplitudes[INPUTS, m] + _NUDGE * size * amplitudes[b, m]
        rates[b] = (handover(ring, modes, nudged, moved, places) - part) / (_NUDGE * size)
        nudged[b] = given[b]
