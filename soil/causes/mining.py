"""Subsidence over a worked panel in a flat seam, by Knothe's influence function."""

from dataclasses import dataclass, replace
from math import pi, sqrt, tan
from typing import ClassVar

import numpy as np

from pipebed.record.arrays import Array
from pipebed.soil.causes.base import Cause, Drive, Line, Places, bell, normal

# In standard deviations of the influence function, as for a tunnel.
_FELT, _ELEMENT, _STRIDE, _CLEAR = 4.5, 0.25, 1 / 6, 6.0


@dataclass(frozen=True)
class Panel(Cause):
    """A rectangle about the origin of its line. The pipe has the movement of the surface."""

    assumption: ClassVar[str] = (
        "A mined seam is flat, and the ground above it bends without steps or cracks. The pipe has the "
        "movement of the surface."
    )

    line: Line
    width: float
    length: float  # may be infinite
    depth: float
    thickness: float
    subsidence_factor: float
    influence_angle: float
    horizontal_factor: float
    drive: Drive | None = None

    @property
    def full_subsidence(self) -> float:
        return self.subsidence_factor * self.thickness

    @property
    def radius(self) -> float:
        return self.depth / tan(self.influence_angle)

    @property
    def _deviation(self) -> float:
        return self.radius / sqrt(2 * pi)

    def _section(self, at: Array, first: float, last: float) -> tuple[Array, Array]:
        """The share of the full subsidence over a seam worked from `first` to `last`, and r × its slope."""
        after, before = (at - first) / self._deviation, (at - last) / self._deviation
        return normal(after) - normal(before), bell(after) - bell(before)

    def moved(self, places: Places) -> Array:
        return self.with_face(places, np.inf)

    def with_face(self, places: Places, face: float) -> Array:
        along, left = self.line.local(places.plan)
        end = self.length / 2
        lengthwise, forward = self._section(along, -end, min(max(face, -end), end))
        crosswise, sideways = self._section(left, -self.width / 2, self.width / 2)
        shift = self.horizontal_factor * self.full_subsidence  # u = b r dS/dx
        return self.line.vector(
            shift * forward * crosswise,
            shift * sideways * lengthwise,
            self.full_subsidence * lengthwise * crosswise,
        )

    def detail(self, places: Places) -> Array:
        along, left = np.abs(self.line.local(places.plan))
        outside = np.maximum(along - self.length / 2, left - self.width / 2)
        return np.where(outside < _FELT * self._deviation, _ELEMENT * self._deviation, np.inf)

    @property
    def reach(self) -> float:
        return 2 * _CLEAR * self._deviation

    def driven_past(self, route: Places) -> "Panel":
        along = self.line.local(route.plan)[0][np.isfinite(self.detail(route))]
        clear, end = _CLEAR * self._deviation, self.length / 2
        first, last = max(float(along.min()) - clear, -end), min(float(along.max()) + clear, end)
        return replace(self, drive=Drive(first, last, _STRIDE * self._deviation))

    @property
    def positions(self) -> int:
        return self.drive.positions if self.drive else 0

    def passing(self, places: Places, share: float) -> Array:
        assert self.drive
        face, there, finished = self.drive.weights(share)
        return there * self.with_face(places, face) + (finished * self.moved(places) if finished else 0.0)
