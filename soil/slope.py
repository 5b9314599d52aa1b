"""The springs of a pipe that does not run parallel to the ground. The rule is pipebed's own."""

import numpy as np

from pipebed.record.arrays import Array
from pipebed.soil.spring_law import BEARING, CLEARANCE, FLOOR, FLOOR_FRICTION, LATERAL, UPLIFT

_STEEPEST_GROUND = np.radians(60.0)


def inclinations(tangents: Array, deepening: Array) -> tuple[Array, Array]:
    """Of the pipe, and of the ground above it. `deepening` is the growth of the cover per length of pipe.

    One cover given for a whole route would stand the ground on end beside a riser. So ground beyond
    60° is believed less and less, and is level where it would be vertical.
    """
    run, rise = np.hypot(tangents[:, 0], tangents[:, 1]), tangents[:, 2]
    ground = np.arctan2(rise + deepening, run)
    believed = (np.pi / 2 - np.abs(ground)) * _STEEPEST_GROUND / (np.pi / 2 - _STEEPEST_GROUND)
    return np.arctan2(rise, run), np.clip(ground, -believed, believed)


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
