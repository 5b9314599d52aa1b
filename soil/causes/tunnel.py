"""The trough over a bored tunnel: Peck's Gaussian, with O'Reilly and New's rule and Attewell's face."""

from dataclasses import dataclass, replace
from math import pi, sqrt
from typing import ClassVar

import numpy as np

from pipebed.record.arrays import Array
from pipebed.soil.causes.base import Line, Places, bell, normal
from pipebed.soil.causes.face import CLEAR, ELEMENT, FELT, STRIDE, Drive, Driven


@dataclass(frozen=True)
class Tunnel(Driven):
    """Straight and level. The ground moves towards its axis."""

    assumption: ClassVar[str] = (
        "A tunnel is straight and level. Its trough is the immediate one, without later consolidation, "
        "and that of its face counts only where it is said to pass."
    )

    line: Line
    level: float  # of the axis
    depth: float  # of the axis below the ground
    diameter: float
    volume_loss: float
    trough_width: float  # K
    drive: Drive | None = None

    @property
    def volume(self) -> float:
        """Of the trough, per length of tunnel."""
        return self.volume_loss * pi * self.diameter**2 / 4

    def height(self, places: Places) -> Array:
        """Of the pipe above the axis, z₀ − z. The formulas hold above the crown only."""
        return np.maximum(places.in_ground - self.level, self.diameter / 2)

    def inflection(self, places: Places) -> Array:
        return self.trough_width * self.height(places)

    def greatest_settlement(self, places: Places) -> Array:
        return self.volume / (sqrt(2 * pi) * self.inflection(places))

    def with_face(self, places: Places, face: float) -> Array:
        (along, left), width, height = (
            self.line.local(places.plan),
            self.inflection(places),
            self.height(places),
        )
        across, ahead = bell(left / width), (along - face) / width
        down = self.greatest_settlement(places) * across * normal(-ahead)
        forward = -self.volume / (2 * pi * height) * across * bell(ahead)
        return self.line.vector(forward, -left * down / height, down)

    def detail(self, places: Places) -> Array:
        width = self.inflection(places)
        return np.where(np.abs(self.line.local(places.plan)[1]) < FELT * width, ELEMENT * width, np.inf)

    @property
    def reach(self) -> float:
        return 2 * CLEAR * self.trough_width * self.depth

    def driven_past(self, route: Places) -> "Tunnel":
        felt = np.isfinite(self.detail(route))
        along, width = self.line.local(route.plan)[0][felt], self.inflection(route)[felt]
        first, last = (along - CLEAR * width).min(), (along + CLEAR * width).max()
        return replace(self, drive=Drive(float(first), float(last), STRIDE * float(width.min())))
