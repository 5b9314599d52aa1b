"""A ring of von Mises fibres under hoop stress, with kinematic hardening.

With s = σ_x − σ_hoop/2, the stress that sums to the effective force, von Mises reads s² + ¾σ_hoop² = σ².
A fibre is a set of elastic, perfectly plastic layers side by side, and one that stays elastic. That follows
any concave curve without iteration, and unloads by Masing's rule.
"""

from collections.abc import Iterable, Sequence
from math import inf, sqrt

import numpy as np

from pipebed.record.arrays import Array, Indices
from pipebed.sections.laws.base import FIBRES, PRESSURE, Condition, Law, LawOptions, Response
from pipebed.sections.pipe import Material, Pipe
from pipebed.solvers.kernel import kernel

# A section's state: its last deformation, the plane stress of the layers that never yielded, how many have,
# and then the stresses in each of those. The rest of the row is never written.
_PLANE, _YIELDED, _LAYERS_FROM = 3, 6, 7
# Plastic strains at the corners of a Ramberg-Osgood curve. Between them the strain is within 1.5 %.
_CORNERS = 4e-5 * 1.6 ** np.arange(18)
# Fraction of E left in the tangent of a wall without hardening. It adds no force.
_RESIDUAL = 1e-9
_ON_LIMIT = 1 + 1e-10
_MUCH_SHEAR = 0.3
_BURST = int(Condition.BURST)


def uniaxial_curve(material: Material, corners: int = 2) -> Array:
    """Stress and plastic strain at the corners. The last slope goes on without end."""
    modulus, strength = material.young_modulus, material.yield_strength
    if material.ramberg_osgood is None:
        plastic = np.linspace(0, 0.02, corners)
        hardening = material.tangent_modulus / (1 - material.tangent_modulus / modulus)
        return np.array([strength + hardening * plastic, plastic])
    n, r = material.ramberg_osgood
    # Corners sit a little above the curve, so that the chords straddle it.
    stress = strength * (1.014 * _CORNERS * modulus * (1 + r) / (n * strength)) ** (1 / (1 + r))
    # The elastic limit lies where the first chord, produced, has no plastic strain.
    stress[0] -= _CORNERS[0] * (stress[1] - stress[0]) / (_CORNERS[1] - _CORNERS[0])
    return np.array([stress, np.append(0, _CORNERS[1:])])


class FibreLaw:
    coupled = False
    yields = True
    ovalises = False
    has_peak = False
    most_force = inf
    has_shape = False
    assumption = (
        "The section is a ring of von Mises fibres under the hoop stress, and stays round. Annex A gives its "
        "ovalisation afterwards."
    )

    def __init__(self, pipes: Sequence[Pipe], pipe_of: Indices, fibres: int = FIBRES) -> None:
        angles = 2 * np.pi * (np.arange(fibres) + 0.5) / fibres
        self._cos, self._sin = np.cos(angles), np.sin(angles)
        corners = len(_CORNERS) if any(pipe.material.ramberg_osgood for pipe in pipes) else 2
        self._curves = np.array([uniaxial_curve(pipe.material, corners) for pipe in pipes])
        # Fibres lie on the radius that gives the exact second moment.
        self._pipes = np.array(
            [
                (
                    pipe.material.young_modulus,
                    pipe.material.yield_strength,
                    pipe.area,
                    sqrt(2 * pipe.second_moment / pipe.area),
                    sqrt(0.75) * pipe.mean_radius / pipe.wall,
                )
                for pipe in pipes
            ]
        )
        self._pipe_of = pipe_of

    def cautions(self, yielded_force: float, shear: float) -> Iterable[str]:
        if shear > _MUCH_SHEAR:
            yield (
                f"Shear and torsion reach {shear:.2f} of yield, and the fibre law leaves them out of its "
                "yield condition."
            )

    def initial_state(self, sections: int) -> Array:
        layers = self._curves.shape[2] - 1
        return np.zeros((len(self._pipe_of), sections, _LAYERS_FROM + layers * len(self._cos)))

    def respond(self, deformation: Array, loads: Array, state: Array) -> Response:
        fresh = np.empty_like(state)
        force, tangent, condition = _respond(
            self._pipes, self._curves, self._pipe_of, self._cos, self._sin, deformation, loads, state, fresh
        )
        return Response(force, tangent, fresh, condition)


def build(pipes: Sequence[Pipe], pipe_of: Indices, options: LawOptions) -> Law:
    return FibreLaw(pipes, pipe_of, options.fibres)


@kernel(error_model="numpy")
def _layers(curve: Array, modulus: float, hoop: float, slopes: Array, reach: Array) -> None:
    """Fill in the curve's slopes under `hoop` = √¾ σ_hoop, and the strain at which each layer yields."""
    slopes[0], plastic = modulus, 0.0
    low = sqrt(max(curve[0, 0] ** 2 - hoop**2, 0.0))
    for j in range(len(reach)):
        high = sqrt(max(curve[0, j + 1] ** 2 - hoop**2, 0.0))
        # Normality: the axial fraction of plastic flow is s/σ.
        flow = (curve[1, j + 1] - curve[1, j]) * (low + high) / (curve[0, j] + curve[0, j + 1])
        slopes[j + 1] = (high - low) / ((high - low) / modulus + flow) if high > 0 else slopes[j]
        reach[j] = low / modulus + plastic
        low, plastic = high, plastic + flow


@kernel(error_model="numpy", fastmath={"reassoc", "contract", "nsz"})
def _respond(
    pipes: Array,
    curves: Array,
    pipe_of: Indices,
    cos: Array,
    sin: Array,
    deformation: Array,
    loads: Array,
    state: Array,
    fresh: Array,
) -> tuple[Array, Array, Indices]:
    (count, sections), fibres, layers = deformation.shape[:2], len(cos), curves.shape[2] - 1
    force = np.empty((count, sections, 3))
    tangent = np.empty((count, sections, 3, 3))
    condition = np.zeros(count, np.int64)
    slopes, reach = np.empty(layers + 1), np.empty(layers)
    last_pipe, last_hoop = -1, 0.0
    for e in range(count):
        pipe = pipe_of[e]
        modulus, strength, area, radius = pipes[pipe, 0], pipes[pipe, 1], pipes[pipe, 2], pipes[pipe, 3]
        hoop = abs(loads[e, PRESSURE]) * pipes[pipe, 4]
        if hoop >= strength:
            condition[e], hoop = _BURST, 0.999 * strength
        if pipe != last_pipe or hoop != last_hoop:
            _layers(curves[pipe], modulus, hoop, slopes, reach)
            last_pipe, last_hoop = pipe, hoop
        fraction = area / fibres
        for g in range(sections):
            axial = deformation[e, g, 0] - state[e, g, 0]
            lateral = radius * (deformation[e, g, 1] - state[e, g, 1])
            vertical = radius * (deformation[e, g, 2] - state[e, g, 2])
            # The layers that have never yielded act as one, whose stress is plane: this is its strain.
            had = yielded = int(state[e, g, _YIELDED])
            per_slope = 1 / slopes[had] if slopes[had] > 0 else 0.0
            e0 = state[e, g, _PLANE] * per_slope + axial
            e1 = state[e, g, _PLANE + 1] * per_slope + lateral
            e2 = state[e, g, _PLANE + 2] * per_slope + vertical
            peak = abs(e0) + sqrt(e1 * e1 + e2 * e2)
            while yielded < layers and peak > reach[yielded]:
                yielded += 1
            s0 = s1 = s2 = k00 = k01 = k02 = k11 = k12 = 0.0
            for j in range(yielded):
                first = np.uint64(_LAYERS_FROM + j * fibres)
                k = slopes[j] - slopes[j + 1]
                top, old = abs(k) * reach[j], j < had
                d0, d1, d2 = (axial, lateral, vertical) if old else (e0, e1, e2)
                for i in range(fibres):
                    at = first + np.uint64(i)
                    trial = (state[e, g, at] if old else 0.0) + k * (d0 + d1 * cos[i] + d2 * sin[i])
                    stress = top if trial > top else -top if trial < -top else trial
                    slope = k if abs(trial) <= top * _ON_LIMIT else 0.0
                    fresh[e, g, at] = stress
                    s0 += stress
                    s1 += stress * cos[i]
                    s2 += stress * sin[i]
                    k00 += slope
                    k01 += slope * cos[i]
                    k02 += slope * sin[i]
                    k11 += slope * cos[i] * cos[i]
                    k12 += slope * cos[i] * sin[i]
            left = slopes[yielded]
            for i in range(3):
                fresh[e, g, i] = deformation[e, g, i]
            fresh[e, g, _PLANE], fresh[e, g, _PLANE + 1], fresh[e, g, _PLANE + 2] = (
                left * e0,
                left * e1,
                left * e2,
            )
            fresh[e, g, _YIELDED] = yielded
            force[e, g, 0] = left * area * e0 + fraction * s0
            force[e, g, 1] = (left * area / 2 * e1 + fraction * s1) * radius
            force[e, g, 2] = (left * area / 2 * e2 + fraction * s2) * radius
            floor = max(left, _RESIDUAL * modulus) * area
            tangent[e, g, 0, 0] = fraction * k00 + floor
            tangent[e, g, 1, 1] = (fraction * k11 + floor / 2) * radius**2
            tangent[e, g, 2, 2] = (fraction * (k00 - k11) + floor / 2) * radius**2
            tangent[e, g, 0, 1] = tangent[e, g, 1, 0] = fraction * k01 * radius
            tangent[e, g, 0, 2] = tangent[e, g, 2, 0] = fraction * k02 * radius
            tangent[e, g, 1, 2] = tangent[e, g, 2, 1] = fraction * k12 * radius**2
    return force, tangent, condition
