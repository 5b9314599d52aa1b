"""Stress factors of a tee, by ASME B31.3 Appendix D (to 2018). B31.4 and B31.8 have the same forms."""

from dataclasses import dataclass
from typing import Literal

from pipebed.sections.pipe import Pipe

TeeType = Literal["welding", "welding_thick_crotch", "fabricated", "weld_on"]

THINNEST = 100.0  # the greatest D/t for which the table holds
_CHARACTERISTIC = {"welding": 3.1, "welding_thick_crotch": 4.4, "fabricated": 1.0, "weld_on": 3.3}
_THICKEST_PAD = 1.5  # walls


@dataclass(frozen=True)
class Tee:
    """The factors are fatigue factors against a girth weld. The plane is that of run and branch."""

    type: TeeType
    run: Pipe
    branch: Pipe
    pad: float = 0.0  # thickness, on a fabricated tee

    @property
    def characteristic(self) -> float:
        """h = c (t + t_p/2)^2.5/(t^1.5 r), with the run's t and r."""
        wall = self.run.wall
        thickened = wall + min(self.pad, _THICKEST_PAD * wall) / 2
        return _CHARACTERISTIC[self.type] * thickened**2.5 / (wall**1.5 * self.run.mean_radius)

    @property
    def out_of_plane(self) -> float:
        return max(0.9 / self.characteristic ** (2 / 3), 1.0)

    @property
    def in_plane(self) -> float:
        return self.out_of_plane if self.type == "weld_on" else 0.75 * self.out_of_plane + 0.25

    @property
    def on_run(self) -> tuple[float, float]:
        """In plane and out of it."""
        return self.in_plane, self.out_of_plane

    @property
    def on_branch(self) -> tuple[float, float]:
        """The same, on the branch's own section modulus. A reduced branch has Z = π r_b² min(t, i_i t_b)."""
        ratio = self.branch.wall / min(self.run.wall, self.in_plane * self.branch.wall)
        if self.branch.outside_diameter > 0.999 * self.run.outside_diameter:
            ratio = max(ratio, 1.0)
        return max(ratio * self.in_plane, 1.0), max(ratio * self.out_of_plane, 1.0)
