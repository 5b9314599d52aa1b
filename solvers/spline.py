"""The smoothest curve that stays within a tolerance of every point."""

from functools import lru_cache

import numpy as np

from pipebed.solvers.arrays import Array

_ITERATIONS = 100


def smoothest(at: Array, values: Array, tolerance: Array | float) -> Array:
    """At each point, the spline of least ∫ y″² that misses no value by more than its tolerance."""
    if len(at) < 3 or not np.ptp(values):
        return values
    return _smoothest(
        *(np.ascontiguousarray(a, float).tobytes() for a in np.broadcast_arrays(at, values, tolerance))
    )


@lru_cache(maxsize=32)
def _smoothest(*packed: bytes) -> Array:
    """A primal-dual interior point method on the moves r and the spline's second derivatives m.

    With Reinsch's matrices, Qᵀ(y + r) = R m, and at the optimum Q m + (upper − lower multipliers) = 0.
    r and m are solved for together, interleaved: eliminating either would square the condition number.
    """
    from scipy.linalg import solve_banded

    at, values, tolerance = (np.frombuffer(one) for one in packed)
    scale, count = tolerance.max(), len(at)
    h, bound = np.diff(at) / np.median(np.diff(at)), tolerance / scale
    inner = 2 * np.arange(1, count - 1) + 1  # where each m stands; those of the two ends stay zero
    band, kinks = np.zeros((7, 2 * count)), np.zeros(2 * count)
    for offset, entries in ((-3, 1 / h[:-1]), (-1, -1 / h[:-1] - 1 / h[1:]), (1, 1 / h[1:])):
        band[3 + offset, inner] = band[3 - offset, inner + offset] = entries
    band[3, 1::2] = np.r_[1.0, -(h[:-1] + h[1:]) / 3, 1.0]
    band[5, inner[:-1]] = band[1, inner[1:]] = -h[1:-1] / 6
    kinks[inner] = -np.diff(np.diff(values / scale) / h)
    sides = np.array([[1.0], [-1.0]])
    slack = np.array([bound, bound])
    force = max(np.abs(kinks).max(), 1.0) / slack
    move, energy = np.zeros(count), np.inf
    for _ in range(_ITERATIONS):
        gap = float(np.sum(force * slack))
        if gap < 1e-7 * energy + 1e-14 and np.isfinite(energy):
            break
        aim, stiffness = 0.2 * gap / (2 * count), (force / slack).sum(axis=0)
        band[3, ::2] = stiffness
        kinks[::2] = stiffness * move - (sides * aim / slack).sum(axis=0)
        solved = solve_banded((3, 3), band, kinks, check_finite=False)
        step = solved[::2] - move
        more_slack = -sides * step
        more_force = (aim - force * more_slack) / slack - force
        fraction = 0.99 / max(0.99, (-more_slack / slack).max(), (-more_force / force).max())
        move, slack, force = (
            move + fraction * step,
            slack + fraction * more_slack,
            force + fraction * more_force,
        )
        energy = float(np.sum(solved[inner] ** 2 * (h[:-1] + h[1:]))) / 2
    # Every iterate lies within the tolerance, so stopping early could only leave it a little less smooth.
    smooth = values + scale * move
    smooth.flags.writeable = False
    return smooth
