"""Flexibility and stress factors of a mitre, in the forms of ASME B31.3 (from memory)."""

from dataclasses import dataclass
from math import inf, radians, sqrt, tan

from pipebed.sections.pipe import Pipe

_GENTLE = radians(22.5) + 1e-4  # a corner drawn at 45° may be a little more


@dataclass(frozen=True)
class Mitre:
    pipe: Pipe
    angle: float  # θ, half the turn
    spacing: float = inf  # to the nearest other mitre, along the axis

    @property
    def is_close(self) -> bool:
        return self.spacing < self.pipe.mean_radius * (1 + tan(self.angle))

    @property
    def radius(self) -> float:
        """Of the bend that stands for it."""
        cotangent = 1 / tan(self.angle)
        return (self.spacing * cotangent if self.is_close else self.pipe.mean_radius * (1 + cotangent)) / 2

    @property
    def characteristic(self) -> float:
        return self.pipe.wall * self.radius / self.pipe.mean_radius**2

    @property
    def flexibility(self) -> float:
        return max(1.52 / self.characteristic ** (5 / 6), 1.0)

    @property
    def stress_factor(self) -> float:
        return max(0.9 / self.characteristic ** (2 / 3), 1.0)

    @property
    def hoop_factor(self) -> float:
        """Stress round the pipe over M/W, as in a bend."""
        return 1.8 / self.characteristic ** (2 / 3)

    @property
    def pressure_factor(self) -> float:
        """The pressure that straight pipe may take, over that which the mitre may: §304.2.3."""
        r = self.pipe.mean_radius
        slope = 0.643 if self.angle <= _GENTLE else 1.25
        of_cut = 1 + slope * tan(self.angle) * sqrt(r / self.pipe.minimum_wall)
        of_torus = (self.radius - r / 2) / max(self.radius - r, 0.01 * r) if self.is_close else 1.0
        return max(of_cut, of_torus)

    @property
    def pressure_radius(self) -> float:
        """The radius of a bend with the same hoop stress. The codes check the mitre as that bend."""
        factor = self.pressure_factor
        return self.pipe.outside_diameter * (factor - 0.5) / (2 * (factor - 1))
