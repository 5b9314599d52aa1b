"""The ground round a deep excavation, by the sections of Hsieh and Ou (1998)."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from pipebed.record.arrays import Array
from pipebed.soil.causes.base import Cause, Line, Places, bell

# In depths of the pit. Behind a propped wall the settlement is 0.5, 1 and 0.1 of its greatest at 0, 0.5 and
# 2 depths. Two half Gaussians of these widths pass through those points without a kink.
_DEEPEST, TOWARDS_WALL, _AWAY, _FELT = 0.5, 0.425, 0.699, 4.0
_ELEMENT = 0.1


@dataclass(frozen=True)
class Pit(Cause):
    """A rectangle about the origin of its line. The movement follows the distance to the nearest wall."""

    assumption: ClassVar[str] = (
        "Round an excavation the pipe has the movement of the surface, without that from lowering the "
        "water table."
    )

    line: Line
    width: float
    length: float
    depth: float
    settlement: float  # the greatest
    inward: float  # the horizontal movement at the wall
    propped: bool

    def _outside(self, places: Places) -> Array:
        """From the nearest point of the pit, along its line and to the left."""
        local, half = self.line.local(places.plan), np.array([[self.length], [self.width]]) / 2
        return local - np.clip(local, -half, half)

    def distance(self, places: Places) -> Array:
        """Behind the wall; 0 within the pit."""
        return np.hypot(*self._outside(places))

    def moved(self, places: Places) -> Array:
        outside = self._outside(places)
        distance = np.hypot(*outside)
        behind = np.minimum(distance / self.depth, 2 * _FELT)
        if self.propped:
            share = bell((behind - _DEEPEST) / np.where(behind < _DEEPEST, TOWARDS_WALL, _AWAY))
        else:
            root = np.sqrt(behind)
            share = np.maximum(np.maximum(1 - 0.636 * root, 0.342 - 0.171 * root), 0.0)
        # Within the pit only a support can follow the ground, and that of the nearest wall most of all.
        within = (self.line.local(places.plan) / np.array([[self.length], [self.width]]) * 2).clip(-1, 1) ** 9
        away = np.where(distance > 0, outside / np.maximum(distance, 1e-300), within)
        along, left = -self.inward * np.maximum(1 - behind / _FELT, 0.0) * away
        return self.line.vector(along, left, self.settlement * share)

    def detail(self, places: Places) -> Array:
        return np.where(self.distance(places) < 1.1 * _FELT * self.depth, _ELEMENT * self.depth, np.inf)

    @property
    def reach(self) -> float:
        return 2 * _FELT * self.depth
