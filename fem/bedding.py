"""What holds the meshed pipe in one stage, and how the springs of one stage hand over to the next."""

from typing import NamedTuple

import numpy as np

from pipebed.fem.model import COVER, COVER_WEIGHT, PLACED
from pipebed.record.arrays import Array
from pipebed.soil.shallower import shallower_rows
from pipebed.soil.spring_law import CLEARANCE, FLOOR, FLOOR_FRICTION, FORCE, LATERAL, TANGENT, respond


class Bedding(NamedTuple):
    around: Array  # the surroundings at each element end
    springs: Array  # the constants of each restraint


class Handover(NamedTuple):
    """What is left of the old springs. It is whole at the start of a stage, and gone at its end."""

    force: Array  # of each restraint: that of the old springs, less that of the new
    # Soil that is taken away steadies the pipe until it is gone. Without that, a compressed pipe would be a
    # free column until its weight had come on to a new floor.
    steadying: Array
    start: Array  # pipe minus ground

    def add_to(self, response: Array, relative: Array, share: float) -> None:
        stiffness = (1 - share) ** 2 * self.steadying
        response[:, FORCE : FORCE + 4] += (1 - share) * self.force
        response[:, FORCE + 1 : FORCE + 3] += stiffness[:, None] * (relative - self.start)[:, 1:3]
        response[:, TANGENT + 4] += stiffness
        response[:, TANGENT + 8] += stiffness


def hand_over(
    old: Bedding, new: Bedding, relative: Array, slip: Array, steadying: Array
) -> tuple[Handover, Array]:
    """The handover, and the slip that the new springs start with. `steadying` is for each element.

    Other soil starts unloaded, where the pipe lies. The same soil under another cover keeps its slip.
    """
    ends = len(old.around)
    before = respond(old.springs, relative, slip, 1.0)[0]
    renewed = np.zeros(len(slip), bool)
    renewed[:ends] = old.around[:, PLACED] != new.around[:, PLACED]
    start = np.where(renewed[:, None], relative, slip)

    # A floor's vertical slip is how far it lies off its level. It never rises into the pipe.
    was, clearance = old.springs[:, CLEARANCE], new.springs[:, CLEARANCE]
    moves = (new.springs[:, FLOOR] > 0) & (renewed | (np.abs(clearance - was) > 1e-9))
    highest = np.maximum(relative[:, 2], np.where(old.springs[:, FLOOR] > 0, slip[:, 2] - was, -np.inf))
    start[moves, 2] = np.minimum(highest + clearance, 0.0)[moves]

    force = (before - respond(new.springs, relative, start, 1.0)[0])[:, FORCE : FORCE + 4]
    loosened = (renewed | moves)[:ends] & (new.springs[:ends, LATERAL] == 0)
    stiffness = np.zeros(len(slip))
    stiffness[:ends] = loosened * np.repeat(steadying, 2)
    return Handover(force, stiffness, relative), start


def cover_lifted(bedding: Bedding, lift: Array, diameter: Array) -> None:
    """Cover is counted from the route, so a pipe that was covered while it lay above that has less."""
    around, springs = bedding.around, bedding.springs[: len(lift)]
    cover = np.maximum(around[:, COVER], 0.0)
    springs[:] = shallower_rows(springs, 1 - lift / (cover + diameter / 2))
    around[:, COVER_WEIGHT] *= np.maximum(1 - lift / np.maximum(cover, 1e-9), 0.0)


def without_grip(springs: Array, response: Array, used: float = 0.0) -> Array:
    """The response with no stiffness across the pipe from floors that give this much of their friction."""
    friction, force = springs[:, FLOOR_FRICTION], response[:, FORCE : FORCE + 3]
    gives = (friction > 0) & (np.hypot(force[:, 0], force[:, 1]) >= -used * friction * force[:, 2])
    smooth = response.copy()
    smooth[gives, TANGENT + 1 : TANGENT + 8] *= 1e-9
    return smooth
