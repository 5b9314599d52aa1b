"""Vehicles and pavements, for every kind of case that carries traffic."""

from functools import cache
from typing import Annotated, Any, Literal, Self

from numpy.typing import ArrayLike
from pydantic import Field, field_validator, model_validator

from pipebed.case.base.fields import CaseTable
from pipebed.case.base.quantities import (
    Factor,
    Length,
    Quantity,
    Size,
    SoilModulus,
    SoilPressure,
    Span,
    Stress,
    q,
)
from pipebed.soil import vehicles
from pipebed.soil.traffic import RELIEF, WheelSet, drum_half_width
from pipebed.soil.vehicles import TrafficLoad

Weight = Annotated[float, Quantity("force", "positive")]
PoissonRatio = Annotated[float, Field(ge=0, le=0.5)]

_NAMED: dict[str, dict[str, Any]] = {
    # 0.685 of the 17 t axles of an SV100 vehicle: what may use a road without special authorisation.
    "lorry": {
        "axle_loads": ["114.19844 kN"] * 6,
        "axle_spacings": ["1.2 m", "1.2 m", "2 m", "1.2 m", "1.2 m"],
        "wheel_spacings": ["3 m"],
    },
    # A tandem roller of 3650 kg.
    "roller": {"axle_loads": ["17.897136 kN"] * 2, "axle_spacings": ["1.752 m"], "drum": {}},
}


class Drum(CaseTable):
    """A roller's drum. It sets the contact area, in place of a tyre's."""

    length: Size = q("1200 mm")
    diameter: Size = q("700 mm")
    young_modulus: Stress = q("210 GPa")
    poisson_ratio: PoissonRatio = 0.3
    surface_modulus: SoilModulus = q("10 MPa")
    """Young's modulus of the course that is being rolled."""
    surface_poisson_ratio: PoissonRatio = 0.25

    def half_width(self, load: float) -> float:
        compliance = (1 - self.poisson_ratio**2) / self.young_modulus
        compliance += (1 - self.surface_poisson_ratio**2) / self.surface_modulus
        return drum_half_width(load, self.length, self.diameter, compliance)


class Position(CaseTable):
    """The point of a vehicle that stands over the crown."""

    along: Length
    """The distance behind the first axle."""
    across: Length = q("0 m")
    """The distance from the first line of wheels towards the others."""


class Vehicle(CaseTable):
    """The lorry or the roller by name, with any of its keys replaced, or a vehicle of one's own."""

    name: str = "vehicle"
    """"lorry" has six axles of 114.2 kN, with wheels 3 m apart; "roller" has two drums of 17.9 kN."""
    axle_loads: Annotated[tuple[Weight, ...], Field(min_length=1, max_length=40)] | None = None
    """The static axle loads, from the front. Each is shared equally by the wheels of its axle."""
    axle_spacings: tuple[Span, ...] | None = None
    """The distance from each axle to the next."""
    wheel_spacings: Annotated[tuple[Span, ...], Field(max_length=7)] | None = None
    """The distance from each wheel of an axle to the next. Without any, an axle is a single load."""
    contact_length: Size = q("350 mm")
    """The length of a tyre's footprint."""
    contact_width: Size = q("350 mm")
    """The width of a tyre's footprint."""
    drum: Drum | None = None
    position: Position | None = None
    """Fixes the vehicle in one position. Without it the vehicle is moved to its worst position."""

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, given: Any) -> Any:
        return {"name": given} if isinstance(given, str) else given

    @model_validator(mode="after")
    def _complete(self) -> Self:
        loads, spacings = self._key("axle_loads"), self._key("axle_spacings") or ()
        if loads is None:
            raise ValueError(
                f'{self.name!r} is not a known vehicle. Use "lorry" or "roller", or give axle_loads, '
                "axle_spacings and wheel_spacings."
            )
        if len(spacings) != len(loads) - 1:
            raise ValueError(
                f"There are {len(loads)} axle_loads and {len(spacings)} axle_spacings. "
                "Give one spacing fewer than there are axles."
            )
        return self

    def _key(self, key: str) -> Any:
        given, name = getattr(self, key), self.name.strip().lower()
        return getattr(_named(name), key) if given is None and name in _NAMED else given

    @property
    def rolls_on(self) -> Drum | None:
        return self._key("drum")

    def build(self) -> WheelSet:
        lists = (self._key(key) or () for key in ("axle_loads", "axle_spacings", "wheel_spacings"))
        return WheelSet.of_axles(*([float(number) for number in numbers] for numbers in lists))

    def footprint(self) -> tuple[float, float]:
        """Length and width of the contact under the heaviest wheel."""
        if drum := self.rolls_on:
            return 2 * drum.half_width(self.build().heaviest), float(drum.length)
        return float(self.contact_length), float(self.contact_width)

    def on_the_road(self) -> vehicles.Vehicle:
        held = (self.position.along, self.position.across) if self.position else None
        return vehicles.Vehicle(self.name, self.build(), self.footprint(), held)


@cache
def _named(name: str) -> Vehicle:
    return Vehicle.model_validate(_NAMED[name])


Fleet = Annotated[tuple[Vehicle, ...], Field(min_length=1, max_length=20)]


class Course(CaseTable):
    """A course of a pavement."""

    thickness: Size
    material: Literal["sand_cement", "crushed_stone"] | None = None
    """Sets the relief factor of NEN 3650-1 Table C.9: 0.939 or 0.134."""
    relief_factor: Annotated[float, Field(ge=0, le=10)] | None = None
    """The extra cover that the course is worth, as a fraction of its thickness. From the material unless
    given; without either there is no relief."""

    @property
    def relief(self) -> float:
        return RELIEF.get(self.material or "", 0.0) if self.relief_factor is None else self.relief_factor


class Vehicles(CaseTable):
    """Vehicles that pass one at a time. The worst governs."""

    vehicles: Fleet = q("lorry")
    """Each is "lorry", "roller" or a table."""
    impact_factor: Factor = 2.0
    """The factor on the static wheel loads."""
    pressure: SoilPressure | None = None
    """The traffic pressure q_v at the crown, impact included. It overrides that of the vehicles."""

    @field_validator("vehicles", mode="before")
    @classmethod
    def _one_or_more(cls, given: Any) -> Any:
        return [given] if isinstance(given, str | dict | Vehicle) else given

    def extra_cover(self) -> float:
        return 0.0

    def load(self, cover: ArrayLike, diameter: ArrayLike, name: str = "traffic") -> TrafficLoad:
        """The worst load on a pipe under each cover. The names of the values start with `name`."""
        fleet = tuple(one.on_the_road() for one in self.vehicles)
        traffic = vehicles.Traffic(fleet, self.impact_factor, self.extra_cover(), self.pressure)
        return traffic.load(cover, diameter, name)


class Traffic(Vehicles):
    """Traffic on the ground above the pipe."""

    pavement: tuple[Course, ...] = ()
    """Courses within the cover that spread the load better than soil (NEN 3650-1 C.5.2)."""

    def extra_cover(self) -> float:
        return sum(course.relief * course.thickness for course in self.pavement)
