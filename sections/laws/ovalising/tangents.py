"""How far the straight pipe on either side holds a bend round.

A section knows nothing of its neighbours, so it would let a short bend ovalise like an endless one. Vlasov's
theory of the long shell, with shear, gives the elastic ovalisation at the middle of a bend between two
tangents. The section is then tied to as much straight ring as gives it that ovalisation.
"""

from functools import lru_cache
from math import sqrt
from typing import NamedTuple

import numpy as np
from scipy.linalg import solveh_banded
from scipy.optimize import brentq

from pipebed.record.arrays import Array
from pipebed.sections.pipe import Pipe
from pipebed.sections.spreading import decay

_HARMONICS = np.arange(2.0, 11.0)
_IN_BEND, _IN_TANGENT = 12, 24  # elements in half the bend, and in a tangent


class Hold(NamedTuple):
    """The lengths of straight ring that ovalise with each length of bend."""

    wall: float = 0.0  # for its stiffness
    pressure: float = 0.0  # for its rerounding
    strength: float = 0.0


def reach(pipe: Pipe) -> float:
    """The length of tangent that takes part: there the ovalisation has died away."""
    return float(0.75 * np.pi / decay(pipe, 0.0, 2))


@lru_cache(maxsize=1024)
def elastic_hold(pipe: Pipe, radius: float, length: float) -> Hold:
    if length > 2 * reach(pipe):
        return Hold()
    # Matched without pressure and at hoop yield. In between, the pipe is held better than this says.
    n, r, t, steel = _HARMONICS, pipe.mean_radius, pipe.wall, pipe.material
    wall = (t / r) ** 2 * (n**2 - 1) ** 2 / (12 * (1 - steel.poisson_ratio**2))
    rerounding = (n**2 - 1) * steel.yield_strength / steel.young_modulus
    # Brazier's load goes on in the tangents. It counts at the curvature where (5.12) has the wall buckle.
    brazier = 0.25 * t * radius / r**2
    by_wall = _extra(pipe, radius, length, wall, brazier)
    by_both = _extra(pipe, radius, length, wall + rerounding, brazier)
    by_pressure = by_both + (by_both - by_wall) * wall[0] / rerounding[0]
    return Hold(by_wall, max(min(by_pressure, by_wall), 0.0), by_wall)


def plastic_hold(pipe: Pipe, radius: float, length: float) -> Hold:
    """The tangents carry the moment too. At M their wall has √(1 − (M/M_e)²) of its strength left to bend,
    and M is taken where its ring moment M/(4π R) makes hinges in the bend and the tangents together."""
    held = elastic_hold(pipe, radius, length)
    at_yield = pipe.mean_radius**2 / (pipe.wall * radius)  # that ring moment at M_e, over m_p
    if at_yield <= 1 or not held.wall:
        return Hold()
    both = at_yield**2 + held.wall**2
    strength = held.wall * (at_yield * sqrt(both - 1) - held.wall) / both
    # So stiff that it yields no sooner than the bend's own wall.
    return Hold(min(held.wall, 1.5 * strength), held.pressure * strength / held.wall, strength)


def _extra(pipe: Pipe, radius: float, length: float, ring: Array, brazier: float) -> float:
    """`ring` is the stiffness of each harmonic. All lengths are over r."""
    n, r = _HARMONICS, pipe.mean_radius
    # The strain along the pipe in each harmonic, when the wall moves outward in another.
    coupling = (np.diag((1 + 1 / n[1:]) / 2, 1) + np.diag((1 - 1 / n[:-1]) / 2, -1)) * r / radius
    middle = _at_middle(coupling, ring, pipe.material.poisson_ratio, length / (2 * r), reach(pipe) / r)

    def endless(extra: float) -> float:
        return float(np.linalg.inv(coupling.T @ coupling + np.diag((1 + extra) * ring))[0, 0])

    target = (middle + brazier * endless(0.0)) / (1 + brazier)
    if target >= endless(0.0):
        return 0.0
    return float(brentq(lambda extra: endless(extra) - target, 0.0, 1 / (ring[0] * target), xtol=1e-6))


def _at_middle(coupling: Array, ring: Array, poisson: float, half: float, tangent: float) -> float:
    """The ovalisation under a unit load on harmonic 2 of the bend. A node has w_n, and the warping u_n."""
    n, one = _HARMONICS, np.eye(len(ring))
    growing = np.diff(np.linspace(0, 1, _IN_TANGENT + 1) ** 2) * 2 * tangent
    lengths = np.concatenate([np.full(_IN_BEND, half / _IN_BEND), growing])
    size, bent = 2 * len(n), np.arange(len(lengths)) < _IN_BEND
    h, curved = lengths[:, None, None], bent[:, None, None] * coupling / 2
    slope, mean, none = one / h, np.broadcast_to(one / 2, curved.shape), np.zeros(curved.shape)
    strains = (
        np.concatenate([curved, -slope, curved, slope], axis=2),
        np.concatenate([-slope / n, mean * n, slope / n, mean * n], axis=2) / np.sqrt(2 + 2 * poisson),
        np.concatenate([mean, none, mean, none], axis=2) * np.sqrt(ring)[:, None],
    )
    matrices = sum(h * rows.transpose(0, 2, 1) @ rows for rows in strains)
    bands, load = np.zeros((2 * size, size * (len(lengths) + 1))), np.zeros(size * (len(lengths) + 1))
    row, column = np.tril_indices(2 * size)
    for e, matrix in enumerate(np.asarray(matrices)):
        bands[row - column, e * size + column] += matrix[row, column]
        load[[e * size, (e + 1) * size]] += bent[e] * lengths[e] / 2
    # The middle of the bend does not warp, and the far end of the tangent is round.
    bands[0, len(n) : size] *= 1e12
    bands[0, -size:] *= 1e12
    moved = solveh_banded(bands, load, lower=True)
    return float(moved[0] + moved[size]) / 2
