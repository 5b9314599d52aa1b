"""A line that is known by its directions, as the corners and radii of circular arcs."""

import numpy as np

from pipebed.record.arrays import Array

_STRAIGHT = 1e-6  # an arc that turns less than this is none
_ROUNDING = 0.02  # of a leg: bends that overlap by more do so for another reason


def directions(pitch: Array, azimuth: Array) -> Array:
    """Unit vectors (east, north, up). The pitch is positive upwards, the azimuth clockwise from north."""
    return np.column_stack([np.cos(pitch) * np.sin(azimuth), np.cos(pitch) * np.cos(azimuth), np.sin(pitch)])


def doglegs(ways: Array) -> Array:
    """The angle between each unit vector and the next."""
    apart, together = (np.linalg.norm(ways[1:] + sign * ways[:-1], axis=1) for sign in (-1, 1))
    return 2 * np.arctan2(apart, together)


def minimum_curvature(lengths: Array, ways: Array) -> tuple[Array, Array]:
    """Joins each station to the next by the one arc that has their directions and the length between them.

    Returns the stations, from (0, 0, 0), and the same line as rows of x, y, z and radius.
    """
    steps, turn = np.diff(lengths), doglegs(ways)
    bent = turn > _STRAIGHT
    radii = np.where(bent, steps / np.maximum(turn, _STRAIGHT), 0.0)
    reach = np.where(bent, radii * np.tan(turn / 2), steps / 2)[:, None]
    stations = np.vstack([np.zeros(3), np.cumsum(reach * (ways[:-1] + ways[1:]), axis=0)])
    inner = np.column_stack([stations[:-1] + reach * ways[:-1], radii])
    bent[len(bent) // 2] |= not bent.any()  # a straight keeps a point between its ends
    return stations, eased(np.vstack([np.zeros(4), inner[bent], np.r_[stations[-1], 0.0]]))


def eased(corners: Array) -> Array:
    """Arcs that should just touch may overlap by rounding. Their radii shrink until they do not."""
    legs = np.diff(corners[:, :3], axis=0)
    lengths = np.maximum(np.linalg.norm(legs, axis=1), 1e-300)
    reach = corners[:, 3] * np.tan(np.r_[0.0, doglegs(legs / lengths[:, None]), 0.0] / 2)
    room = lengths / np.maximum(reach[:-1] + reach[1:], lengths)
    room[(room < 1 - _ROUNDING) | (room > 1 - 1e-9)] = 1.0
    return np.column_stack([corners[:, :3], corners[:, 3] * np.minimum(np.r_[1.0, room], np.r_[room, 1.0])])
