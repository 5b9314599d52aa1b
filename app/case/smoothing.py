"""Survey noise: finding it, and the smoothest curve that stays within a tolerance of every point."""

from functools import lru_cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from pipebed.record.arrays import Array
from pipebed.record.values import Value
from pipebed.units.measures import UnitSystem, show

_FEWEST = 10  # points from which noise can be told from shape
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
        share = 0.99 / max(0.99, (-more_slack / slack).max(), (-more_force / force).max())
        move, slack, force = move + share * step, slack + share * more_slack, force + share * more_force
        energy = float(np.sum(solved[inner] ** 2 * (h[:-1] + h[1:]))) / 2
    # Every iterate lies within the tolerance, so stopping early could only leave it a little less smooth.
    smooth = values + scale * move
    smooth.flags.writeable = False
    return smooth


def offsets(at: Array, values: Array) -> Array:
    """Of each inner point from the chord between its neighbours."""
    share = ((at[1:-1] - at[:-2]) / np.maximum(at[2:] - at[:-2], 1e-300))[:, None]
    return values[1:-1] - (1 - share) * values[:-2] - share * values[2:]


def scatter(at: Array, values: Array) -> float:
    """The standard deviation of the noise, if the points zigzag as noise does; else 0."""
    if len(at) < _FEWEST:
        return 0.0
    off = offsets(at, values)
    # Independent errors change the side two times in three, and a real shape seldom does.
    zigzags = np.mean(off[:-1] * off[1:] < -1e-12, axis=0) > 0.4
    # The offset has 1.5 times a point's variance, and the median of its size is 0.6745 of its deviation.
    return float(np.max(zigzags * np.median(np.abs(off), axis=0)) / 0.6745 / 1.5**0.5)


def noisy(place: str, noise: float, units: UnitSystem) -> str:
    size, tolerance = (show(one, "small_length", units, 2) for one in (noise, 3 * noise))
    return (
        f"The points of {place} zigzag by about {size}, as survey noise does, and each kink counts as real. "
        f'If it is noise, add smoothing = "{tolerance}".'
    )


def smoothed(place: str, at: Array, surveyed: Array, smooth: Array) -> tuple[Value, ...]:
    """What smoothing did, for the report."""

    def curvature(points: Array) -> float:
        spans = (at[1:-1] - at[:-2]) * (at[2:] - at[1:-1])
        return float(
            np.max(2 * np.linalg.norm(offsets(at, points), axis=1)[spans > 0] / spans[spans > 0], initial=0)
        )

    group, moved = f"Smoothing of {place}", float(np.linalg.norm(smooth - surveyed, axis=1).max())
    formula = "largest, through three points in a row"
    return (
        Value(f"{place}.largest_adjustment", moved, "small_length", group=group),
        Value(f"{place}.surveyed_curvature", curvature(surveyed), "curvature", formula=formula, group=group),
        Value(f"{place}.smoothed_curvature", curvature(smooth), "curvature", formula=formula, group=group),
    )


def smooth_route(points: Array, rounded: NDArray[np.bool_], tolerance: float) -> Array:
    """Bends and plain corners stay where they are; the runs between them are smoothed."""
    legs = np.diff(points, axis=0)
    lengths = np.linalg.norm(legs, axis=1)
    at = np.r_[0.0, np.cumsum(lengths)]
    turn = np.linalg.norm(np.diff(legs / lengths[:, None], axis=0), axis=1)
    sharp = (turn > np.radians(5)) & (np.linalg.norm(offsets(at, points), axis=1) > 5 * tolerance)
    breaks = np.flatnonzero(np.r_[True, sharp | rounded[1:-1], True])
    smooth = points.copy()
    for first, last in pairwise(breaks):
        run = slice(first, last + 1)
        # Along and across the run, so that the result does not depend on the grid's north.
        heading = np.arctan2(*(points[last] - points[first])[1::-1])
        cos, sin = np.cos(heading), np.sin(heading)
        axes = np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
        local = (points[run] - points[first]) @ axes.T
        for axis in range(3):
            free = np.full(len(local), tolerance)
            # The route's own ends may move sideways, but its length is kept.
            held = np.array([first > 0, last < len(points) - 1]) | (axis == 0)
            free[np.array([0, -1])[held]] *= 1e-6
            local[:, axis] = smoothest(at[run], local[:, axis].copy(), free)
        smooth[run] = points[first] + local @ axes
    return smooth
