"""The part of a movement that leaves a pipe on a floor to carry its own weight.

What holds the pipe both ways imposes a deformation, which yielding relieves. A floor or a prop that moves
away from the shape so imposed opens a span, and that is a matter of load.
"""

from collections.abc import Sequence

import numpy as np

from pipebed.fem.bedding import Bedding
from pipebed.fem.model import BARE, PLACED, Branch
from pipebed.fem.structure import Structure
from pipebed.record.arrays import Array
from pipebed.soil.spring_law import BEARING, FLOOR, LATERAL

_FADING = 100.0  # diameters, over which the tilt of the last held place dies away


class Imposed:
    """The shape that a line is given by what holds it. `whole` is the real movement under each restraint,
    and `so_far` the part of it that has acted."""

    def __init__(self, structure: Structure, bedding: Bedding, whole: Array, so_far: Array) -> None:
        held, ends = structure.held, len(bedding.around)
        end, own = 2 * held.element + held.end, slice(ends, ends + len(structure.model.supports))
        floor = bedding.springs[:ends, FLOOR] > 0
        moves, holds = np.zeros((2, len(whole)), bool)
        moves[:ends], holds[:ends] = floor, bedding.springs[:ends][:, [LATERAL, BEARING]].any(axis=1)
        moves[own] = (floor & (bedding.around[:, PLACED] != BARE))[end[own]]
        holds[ends : ends + len(structure.supports)] = True
        holds &= ~moves

        self._structure, self._whole, self._so_far, self._moves = structure, whole, so_far, moves
        self._tilt = np.diff(whole[:ends, 2])[::2] / structure.lengths
        chainage, imposed = structure.chainage[held.node], (whole - so_far)[:, 2]
        self._places = np.column_stack([end, chainage, imposed, self._tilt[held.element]])[holds]
        self.at_start = float(imposed[0]) if holds[0] else None

    @property
    def is_held(self) -> bool:
        return bool(len(self._places))

    def hold(self, at: float, level: float) -> None:
        """As another line does at a tee."""
        node = self._structure.node_at(at)
        tilt = self._tilt[min(node, len(self._tilt) - 1)]
        self._places = np.vstack(
            [self._places, (2 * node - 0.5, self._structure.chainage[node], level, tilt)]
        )

    def level(self, chainage: Array) -> Array:
        _, at, level, tilt = self._places[np.lexsort(self._places.T[:2])].T
        fading = _FADING * float(self._structure.pipe("outside_diameter").max())
        return _weightless(at, level, tilt, chainage, fading)

    def floor_movement(self) -> Array:
        """Under each restraint: floors, and the supports on a given floor, move up or down by as much as
        they leave the imposed shape. All else stays at `so_far`."""
        held, moves, moved = self._structure.held, self._moves, self._so_far.copy()
        inside = self._structure.chainage[held.node] + 1e-6 * (1 - 2 * held.end)
        moved[moves, 2] = self._whole[moves, 2] - self.level(inside[moves])
        return moved


def floor_movements(lines: Sequence[Imposed], branches: Sequence[Branch]) -> list[Array]:
    """A branch that is held at its tee holds its run there. Else the run holds it, if anything holds that."""
    for line, (_, parent, at) in zip(lines[1:], branches, strict=True):
        if line.at_start is not None:
            lines[parent].hold(at, line.at_start)
    for line, (_, parent, at) in zip(lines[1:], branches, strict=True):
        if line.at_start is None and lines[parent].is_held:
            line.hold(0.0, float(lines[parent].level(np.array([at]))[0]))
    return [line.floor_movement() for line in lines]


def _weightless(at: Array, level: Array, tilt: Array, chainage: Array, fading: float) -> Array:
    """The shape of a beam without load that is clamped at these levels and tilts: a cubic between two."""
    if not len(at):
        return np.zeros(len(chainage))
    after = np.searchsorted(at, chainage)
    a, b = np.maximum(after - 1, 0), np.minimum(after, len(at) - 1)
    span, offset = at[b] - at[a], chainage - at[a]
    t = offset / np.where(span > 0, span, np.inf)
    between = (level[b] - level[a]) * t**2 * (3 - 2 * t) + offset * (1 - t) * (
        tilt[a] * (1 - t) - tilt[b] * t
    )
    return level[a] + np.where(span > 0, between, tilt[a] * fading * np.tanh(offset / fading))
