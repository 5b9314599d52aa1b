"""What every soil model takes and gives."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

from pipebed.record.worksheet import Worksheet
from pipebed.soil.bed import Bed
from pipebed.soil.ground import Soil, Vertical

DIRECTIONS = ("axial", "lateral", "uplift", "bearing")


class BuriedPipe(Protocol):
    """What the soil needs to know of a pipe."""

    @property
    def coated_diameter(self) -> float: ...
    @property
    def mean_radius(self) -> float: ...
    @property
    def bending_stiffness(self) -> float: ...
    @property
    def wall_stiffness(self) -> float: ...


@dataclass(frozen=True)
class Site:
    """One place on the route."""

    pipe: BuriedPipe
    coating: str | None  # Coating.type
    chainage: float
    axis_level: float
    cover: float  # above the crown of the coated pipe; not negative
    water_depth: float | None  # below ground; negative is open water; None is dry
    clearance: float = 0.0  # of the invert above the ground
    surcharge: float = 0.0  # the stress that a load on the ground adds at the crown
    bared: float = 0.0  # how far the crown stands above the ground
    lost: float = 0.0  # how far the ground has been lowered since the zone was given; negative if raised

    @property
    def crown(self) -> float:
        return self.axis_level + self.pipe.coated_diameter / 2

    @property
    def surface(self) -> float:
        return self.crown + self.cover

    @property
    def water_level(self) -> float | None:
        return None if self.water_depth is None else self.surface - self.water_depth


class SoilModel(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def soil(self) -> Soil | None:
        """None for the layers of [ground]."""

    @property
    def backfill(self) -> Soil | None: ...
    @property
    def overrides(self) -> Mapping[str, float | None]:
        """By the names of the values that they replace."""

    @property
    def is_bored(self) -> bool:
        """A gap is then the hole round the pipe. In any other model it is a casing."""

    @property
    def derives_torsion(self) -> bool: ...
    @property
    def follows_cover(self) -> bool:
        """Whether the springs are worked out from the cover, and not given."""

    def springs(
        self, site: Site, native: Vertical, filled: Vertical, sheet: Worksheet, cased: bool
    ) -> tuple[Bed, float]:
        """The springs, and the pressure on top of the ring. `filled` is the trench."""


def overburden(site: Site, filled: Vertical, sheet: Worksheet) -> float:
    """The top load of a model that has no rule of its own for it."""
    sheet.heading("Load on the ring")
    stress = filled.effective_stress(site.crown)
    return sheet.put("top_load", stress, "soil_pressure", "q", "effective stress at the crown")
