"""The springs of a pipe that does not run parallel to the ground. The rule is pipebed's own."""

import numpy as np

from pipebed.record.arrays import Array
from pipebed.soil.spring_law import BEARING, CLEARANCE, FLOOR, FLOOR_FRICTION, LATERAL, UPLIFT

_STEEPEST_GROUND = np.radians(60.0)
# The ground's slope is taken over this many covers to each side, and a cover counts as at least this.
_REACH, _LEAST_COVER = 4.0, 1.0


def inclinations(tangents: Array, deepening: Array) -> tuple[Array, Array]:
    """Of the pipe, and of the ground above it. `deepening` is the growth of the cover per length of pipe.

    One cover given for a whole route would stand the ground on end beside a riser. So ground beyond
    60° is believed less and less, and is level where it would be vertical.
    """
    run, rise = np.hypot(tangents[:, 0], tangents[:, 1]), tangents[:, 2]
    return np.arctan2(rise, run), _believed(np.arctan2(rise + deepening, run))


def _short_of_vertical(inclination: Array) -> Array:
    """1 at the steepest ground, and 0 when vertical."""
    return (np.pi / 2 - np.abs(inclination)) / (np.pi / 2 - _STEEPEST_GROUND)


def _believed(ground: Array) -> Array:
    most = _STEEPEST_GROUND * _short_of_vertical(ground)
    return np.clip(ground, -most, most)


def deepening_of(tangents: Array, lengths: Array, cover: Array, on_route: slice = slice(None)) -> Array:
    """The growth of the cover per length of pipe, without the roughness of the ground. `cover` is at both
    ends of each of a chain of straight pieces.

    The flank of a rill is steep, but holds no pipe down. So the ground's slope is taken at the piece itself,
    and over several covers behind and ahead, and of that range the slope nearest the pipe's own counts.
    A hollow of depth d then turns the ground by d over the reach at most. The gain of the springs is of the
    second order in that, and their loss of cover of the first.
    """
    found = np.diff(cover)[::2] / lengths
    if not found.any() or not tangents[:, 2].any():
        return found
    tangents, lengths, ends = tangents[on_route], lengths[on_route], cover.reshape(-1, 2)[on_route]
    run, rise = np.hypot(tangents[:, 0], tangents[:, 1]), tangents[:, 2]
    along, plan, level = (np.repeat(np.r_[0, np.cumsum(lengths * one)], 2)[1:-1] for one in (1, run, rise))
    middle, reach = along[::2] + lengths / 2, _REACH * np.maximum(ends.mean(axis=1), _LEAST_COVER)
    places = middle + np.multiply.outer([-1, 0, 1], reach)
    up, on = (np.diff(np.interp(places, along, one), axis=0) for one in (level + ends.ravel(), plan))
    pipe, near = inclinations(tangents, found[on_route])
    slopes = np.vstack([near, _believed(np.arctan2(up, on))])
    # The ground within reach of a riser seems to climb with it.
    share = np.minimum(_short_of_vertical(pipe), 1.0)
    turn = share * (np.clip(pipe, slopes.min(axis=0), slopes.max(axis=0)) - near)
    found[on_route] = np.where(turn, run * np.tan(near + turn) - rise, found[on_route])
    return found


def angle_to_ground(tangents: Array, deepening: Array) -> Array:
    """No more than the pipe's own inclination: a level pipe under a bank still lifts its cover."""
    pipe, ground = inclinations(tangents, deepening)
    return np.minimum(np.abs(pipe - ground), np.abs(pipe))


def over_floor(springs: Array, tangents: Array, deepening: Array) -> Array:
    """With each clearance measured square to the pipe. A riser, steeper than any ground, has no floor."""
    pipe, ground = inclinations(tangents, deepening)
    springs = springs.copy()
    springs[:, CLEARANCE] *= np.cos(ground) / np.maximum(np.cos(pipe - ground), 0.1)
    springs[np.abs(pipe) > _STEEPEST_GROUND, FLOOR : FLOOR_FRICTION + 1] = 0.0
    return springs


def leaning(springs: Array, angle: Array) -> Array:
    """The further "up" leans from the surface, the more the vertical springs are the lateral one."""
    leant, share = springs.copy(), np.sin(angle)[:, None] ** 2
    for side in (UPLIFT, BEARING):
        leant[:, side : side + 2] += share * (springs[:, LATERAL : LATERAL + 2] - springs[:, side : side + 2])
    return leant
