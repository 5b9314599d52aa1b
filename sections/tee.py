"""Stress factors of a tee, by ASME B31.3 Appendix D (to 2018). B31.4 and B31.8 have the same forms.

A welding tee can take those of B31J-2017, Table 1-1, as seen in one program.
"""

from dataclasses import dataclass
from typing import Literal

from pipebed.sections.pipe import Pipe

TeeType = Literal["welding", "welding_thick_crotch", "fabricated", "weld_on", "welding_b31j"]

THINNEST = 100.0  # the greatest D/t for which the table holds
_CHARACTERISTIC: dict[TeeType, float] = {
    "welding": 3.1,
    "welding_b31j": 3.1,
    "welding_thick_crotch": 4.4,
    "fabricated": 1.0,
    "weld_on": 3.3,
}
# c (r/t)^a (r_b/r)^b (t_b/t)^d in plane, out of plane and in torsion, with no credit for the crotch.
_B31J_RUN = ((0.98, 0.35, 0.72, -0.52), (0.61, 0.29, 1.95, -0.53), (0.34, 2 / 3, 1.0, -0.5))
_B31J_BRANCH = ((0.33, 2 / 3, 0.18, 0.7), (0.42, 2 / 3, 0.37, 0.37), (0.42, 2 / 3, 1.1, 1.1))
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
    def _ratios(self) -> tuple[float, float, float]:
        """r/t, r_b/r and t_b/t."""
        run, branch = self.run, self.branch
        return (
            run.mean_radius / run.wall,
            min(branch.mean_radius / run.mean_radius, 1.0),
            branch.wall / run.wall,
        )

    def _by_b31j(self, rows: tuple[tuple[float, ...], ...]) -> list[float]:
        x, q, walls = self._ratios
        return [max(c * x**a * q**b * walls**d, 1.0) for c, a, b, d in rows]

    @property
    def flexibility(self) -> tuple[tuple[float, float, float], tuple[float, float, float]]:
        """B31J's k of a welding tee, for the run and for the branch: in plane, out of it and in torsion.
        The leg turns as k of its diameters of pipe would. They are reported, and the joint stays rigid."""
        x, q, walls = self._ratios
        return (0.18 * x**0.8 * q**5, 1.0, 0.08 * x**0.91 * q**5.7), (
            (1.91 * q - 4.32 * q**2 + 2.7 * q**3) * x**0.77 * q**0.47 * walls,
            (0.34 * q - 0.49 * q**2 + 0.18 * q**3) * x**1.46 * walls,
            (1.08 * q - 2.44 * q**2 + 1.52 * q**3) * x**0.77 * q**1.61 * walls,
        )

    @property
    def in_torsion(self) -> tuple[float, float]:
        """On the run and on the branch."""
        if self.type != "welding_b31j":
            return 1.0, 1.0
        return self._by_b31j(_B31J_RUN)[2], self._by_b31j(_B31J_BRANCH)[2]

    @property
    def on_run(self) -> tuple[float, float]:
        """In plane and out of it."""
        if self.type == "welding_b31j":
            in_plane, out_of_plane, _ = self._by_b31j(_B31J_RUN)
            return in_plane, out_of_plane
        return self.in_plane, self.out_of_plane

    @property
    def on_branch(self) -> tuple[float, float]:
        """The same, on the branch's own section modulus. A reduced branch has Z = π r_b² min(t, i_i t_b)."""
        if self.type == "welding_b31j":
            in_plane, out_of_plane, _ = self._by_b31j(_B31J_BRANCH)
            return in_plane, out_of_plane
        ratio = self.branch.wall / min(self.run.wall, self.in_plane * self.branch.wall)
        if self.branch.outside_diameter > 0.999 * self.run.outside_diameter:
            ratio = max(ratio, 1.0)
        return max(ratio * self.in_plane, 1.0), max(ratio * self.out_of_plane, 1.0)
