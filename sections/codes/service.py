"""Where a line lies and how it is run, as far as a design code asks."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from pipebed.record.arrays import Array
from pipebed.sections.codes.base import SectionForces

Location = Literal["general", "road", "railway", "station", "platform"]


class Place(NamedTuple):
    location_class: int = 1
    location: Location = "general"
    restrained: bool | None = None  # None leaves it to the model


class Zone(NamedTuple):
    start: float
    end: float
    place: Place
    line: str | None = None
    has_class: bool = True  # whether the location class was given


@dataclass(frozen=True)
class Service:
    usual: Place = field(default_factory=Place)
    zones: tuple[Zone, ...] = ()
    has_class: bool = True  # whether the location class was given for all of the pipe
    temperature: float = 293.15  # the design temperature
    thermal_cycles: float = 0.0
    occasional: frozenset[str] = frozenset()  # the stages whose loads are brief and rare
    strain_based: bool = False

    def class_taken(self) -> Iterator[str]:
        """A warning, if class 1 is assumed anywhere."""
        if not self.has_class:
            yield (
                "No location class is given for all of the pipe, so class 1 is taken, which allows the most. "
                "Give checks.location_class, and a [[checks.zone]] where it differs."
            )

    def along(self, at: SectionForces, value: Callable[[Place], float]) -> Array:
        """That value at each place, from the zone in which it lies."""
        found = np.full(len(at.chainage), value(self.usual), float)
        for zone in self.zones:
            if zone.line == at.line:
                found[(at.chainage >= zone.start) & (at.chainage <= zone.end)] = value(zone.place)
        return found
