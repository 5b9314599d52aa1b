"""One place on the route, as the soil models see it."""

from dataclasses import dataclass

from pipebed.case.soil import DerivedSprings
from pipebed.sections.pipe import Pipe

DIRECTIONS = ("axial", "lateral", "uplift", "bearing")


@dataclass(frozen=True)
class Site:
    pipe: Pipe
    coating: str | None  # Coating.type
    chainage: float
    axis_level: float
    cover: float  # above the crown of the coated pipe; not negative
    water_depth: float | None  # below ground; negative is open water; None is dry

    @property
    def crown(self) -> float:
        return self.axis_level + self.pipe.coated_diameter / 2

    @property
    def surface(self) -> float:
        return self.crown + self.cover

    @property
    def water_level(self) -> float | None:
        return None if self.water_depth is None else self.surface - self.water_depth


def spring_overrides(given: DerivedSprings) -> dict[str, float | None]:
    """By the names of the values that they replace."""
    springs = {direction: getattr(given, direction) for direction in DIRECTIONS}
    return {
        f"{direction}_{key}": value
        for direction, spring in springs.items()
        if spring is not None
        for key, value in vars(spring).items()
    }
