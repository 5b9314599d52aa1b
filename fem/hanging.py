"""The part of a movement that leaves a pipe on a floor to carry its own weight.

What holds the pipe both ways imposes a deformation, which yielding relieves. A floor or a prop that moves
away from the shape so imposed opens a span, and that is a matter of load.
"""

import numpy as np

from pipebed.fem.bedding import Bedding
from pipebed.fem.model import BARE, PLACED
from pipebed.fem.structure import Structure
from pipebed.record.arrays import Array
from pipebed.soil.spring_law import BEARING, FLOOR, LATERAL

_FADING = 100.0  # diameters, over which the tilt of the last held place dies away


def floor_movement(structure: Structure, bedding: Bedding, whole: Array, so_far: Array) -> Array:
    """Under each restraint: floors, and the supports on a given floor, move up or down by as much as they
    leave the imposed shape. All else stays at `so_far`. `whole` is the real movement."""
    held, ends = structure.held, len(bedding.around)
    end, own = 2 * held.element + held.end, slice(ends, ends + len(structure.model.supports))
    floor = bedding.springs[:ends, FLOOR] > 0
    moves, holds = np.zeros((2, len(whole)), bool)
    moves[:ends], holds[:ends] = floor, bedding.springs[:ends][:, [LATERAL, BEARING]].any(axis=1)
    moves[own] = (floor & (bedding.around[:, PLACED] != BARE))[end[own]]
    holds[ends : ends + len(structure.supports)] = True
    holds &= ~moves

    chainage, imposed = structure.chainage[held.node], (whole - so_far)[:, 2]
    tilt = (np.diff(whole[:ends, 2])[::2] / structure.lengths)[held.element]
    order = np.flatnonzero(holds)[np.lexsort((end[holds], chainage[holds]))]
    fading = _FADING * float(structure.pipe("outside_diameter").max())
    inside = chainage + 1e-6 * (1 - 2 * held.end)
    shape = _weightless(chainage[order], imposed[order], tilt[order], inside[moves], fading)
    moved = so_far.copy()
    moved[moves, 2] = whole[moves, 2] - shape
    return moved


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
