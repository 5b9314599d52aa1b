"""Survey noise: finding it, and taking it out of a route."""

from itertools import pairwise

import numpy as np

from pipebed.record.arrays import Array, Mask, lengths_along
from pipebed.solvers.spline import smoothest

_FEWEST = 10  # points from which noise can be told from shape


def offsets(at: Array, values: Array) -> Array:
    """The offset of each inner point from the chord between its neighbours."""
    fraction = ((at[1:-1] - at[:-2]) / np.maximum(at[2:] - at[:-2], 1e-300))[:, None]
    return values[1:-1] - (1 - fraction) * values[:-2] - fraction * values[2:]


def scatter(at: Array, values: Array) -> float:
    """The standard deviation of the noise, if the points zigzag as noise does; else 0."""
    if len(at) < _FEWEST:
        return 0.0
    off = offsets(at, values)
    # Independent errors change the side two times in three, and a real shape seldom does.
    zigzags = np.mean(off[:-1] * off[1:] < -1e-12, axis=0) > 0.4
    # The offset has 1.5 times a point's variance, and the median of its size is 0.6745 of its deviation.
    return float(np.max(zigzags * np.median(np.abs(off), axis=0)) / 0.6745 / 1.5**0.5)


def smooth_route(points: Array, rounded: Mask, tolerance: float) -> Array:
    """Bends and plain corners stay where they are; the runs between them are smoothed."""
    legs = np.diff(points, axis=0)
    lengths = np.linalg.norm(legs, axis=1)
    at = lengths_along(points)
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
