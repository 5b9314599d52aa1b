"""Subsidence over a worked panel in a flat seam, by Knothe's influence function."""

from dataclasses import dataclass, replace
from math import pi, sqrt, tan
from typing import ClassVar

import numpy as np

from pipebed.record.arrays import Array
from pipebed.soil.causes.base import Line, Places, bell, normal
from pipebed.soil.causes.face import CLEAR, ELEMENT, FELT, STRIDE, Drive, Driven


@dataclass(frozen=True)
class Panel(Driven):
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
        return np.where(outside < FELT * self._deviation, ELEMENT * self._deviation, np.inf)

    @property
    def reach(self) -> float:
        return 2 * CLEAR * self._deviation

    def driven_past(self, route: Places) -> "Panel":
        along = self.line.local(route.plan)[0][np.isfinite(self.detail(route))]
        clear, end = CLEAR * self._deviation, self.length / 2
        first, last = max(float(along.min()) - clear, -end), min(float(along.max()) + clear, end)
        return replace(self, drive=Drive(first, last, STRIDE * self._deviation))
