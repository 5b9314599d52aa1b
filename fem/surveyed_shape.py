"""The curvature of a surveyed centre line, over a gauge length."""

import numpy as np

from pipebed.fem.route import Measured, frames
from pipebed.record.arrays import Array

_ELEMENTS = 4  # in a gauge length, or between two points that lie further apart


def rate(at: Array, angles: Array, places: Array, gauge: float) -> Array:
    """The change of each column over the gauge length about each place, per length.

    At the ends the gauge moves inwards, so that it neither shrinks nor takes in what was not measured.
    """
    gauge = min(gauge, float(at[-1] - at[0]))
    start = np.clip(places - gauge / 2, at[0], at[-1] - gauge)
    changes = [np.interp(start + gauge, at, one) - np.interp(start, at, one) for one in angles.T]
    return np.transpose(changes) / gauge


def shape(points: Array, at: Array, run: slice, pitch: Array, azimuth: Array, gauge: float) -> Measured:
    """Of one run of points, whose chainages are `at`. An angle that is not NaN takes the place of the
    points in its plane: κ_v = dθ/ds and κ_h = cos θ dψ/ds, with the azimuth ψ clockwise."""
    around = slice(max(run.start - 1, 0), run.stop + 1)
    legs = np.diff(points[around], axis=0)
    ways = legs / np.linalg.norm(legs, axis=1)[:, None]
    middles = 0.5 * (at[around][:-1] + at[around][1:])
    own = at[run]
    # A long leg to a point that was not measured says nothing of where the pipe turns: count it as short.
    middles = np.clip(middles, own[0] - (own[1] - own[0]) / 2, own[-1] + (own[-1] - own[-2]) / 2)
    bending = rate(middles, ways, own, gauge)
    tangents = np.transpose([np.interp(own, middles, one) for one in ways.T])
    axes = frames(tangents / np.linalg.norm(tangents, axis=1)[:, None])
    left, up = np.einsum("nki,ni->kn", axes[:, 1:], bending)
    level = axes[:, 2, 2]
    if np.isfinite(pitch[run]).all():
        up, level = rate(own, pitch[run, None], own, gauge)[:, 0], np.cos(pitch[run])
    if np.isfinite(azimuth[run]).all():
        left = -level * rate(own, np.unwrap(azimuth[run])[:, None], own, gauge)[:, 0]
    bending = left[:, None] * axes[:, 1] + up[:, None] * axes[:, 2]
    detail = max(gauge, float(np.median(np.diff(own)))) / _ELEMENTS
    ends = np.array([min(middles[0], own[0] - 1e-9), max(middles[-1], own[-1] + 1e-9)])
    chainage = np.clip(np.r_[ends[0], own, ends[1]], 0.0, at[-1])
    return Measured(chainage, np.vstack([bending[:1], bending, bending[-1:]]), detail)
