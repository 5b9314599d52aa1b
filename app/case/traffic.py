"""Vehicles and pavements, for every kind of case that carries traffic."""

from dataclasses import replace
from functools import cache
from typing import Annotated, Any, Literal, NamedTuple, Self

import numpy as np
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
from pipebed.record.arrays import Array
from pipebed.record.values import Value
from pipebed.soil.traffic import RELIEF, WheelSet, drum_half_width

Weight = Annotated[float, Quantity("force", "positive")]
PoissonRatio = Annotated[float, Field(ge=0, le=0.5)]

# Under less cover than this a wheel is no longer a point.
_SHALLOW = 0.5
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
    """Behind the first axle."""
    across: Length = q("0 m")
    """From the first line of wheels towards the others."""


class Vehicle(CaseTable):
    """The lorry or the roller by name, with any of its keys replaced, or a vehicle of one's own."""

    name: str = "vehicle"
    """"lorry" has six axles of 114.2 kN, with wheels 3 m apart; "roller" has two drums of 17.9 kN."""
    axle_loads: Annotated[tuple[Weight, ...], Field(min_length=1, max_length=40)] | None = None
    """Static, from the front. Each is shared equally by the wheels of its axle."""
    axle_spacings: tuple[Span, ...] | None = None
    """From each axle to the next."""
    wheel_spacings: Annotated[tuple[Span, ...], Field(max_length=7)] | None = None
    """From each wheel of an axle to the next. Without any, an axle is a single load."""
    contact_length: Size = q("350 mm")
    """Of a tyre's footprint."""
    contact_width: Size = q("350 mm")
    drum: Drum | None = None
    position: Position | None = None
    """Holds the vehicle still. Without it the vehicle is moved to its worst position."""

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

    def pressure(self, depth: Array) -> tuple[Array, Array, Array]:
        """The static pressure at each depth, and the point of the vehicle that is then above."""
        wheels = self.build()
        if self.position is None:
            along, across = wheels.worst_position(depth)
        else:
            along, across = (np.full(depth.shape, v) for v in (self.position.along, self.position.across))
        length, width = self.footprint()
        # A point load has no bound at the surface, but a wheel has.
        contact = wheels.heaviest / (length * width)
        return np.minimum(wheels.shares(depth, along, across).sum(axis=-1), contact), along, across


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
    """The extra cover that the course is worth, over its thickness. From the material unless given;
    without either there is no relief."""

    @property
    def relief(self) -> float:
        return RELIEF.get(self.material or "", 0.0) if self.relief_factor is None else self.relief_factor


class TrafficLoad(NamedTuple):
    """Both loads have the shape of the covers. The values are those of the most loaded place."""

    line_load: Array
    pressure: Array
    values: tuple[Value, ...]
    warnings: tuple[str, ...]


class Vehicles(CaseTable):
    """Vehicles that pass one at a time. The worst governs."""

    vehicles: Fleet = q("lorry")
    """Each is "lorry", "roller" or a table."""
    impact_factor: Factor = 2.0
    """On the static wheel loads."""
    pressure: SoilPressure | None = None
    """q_v at the crown, impact included. It overrides that of the vehicles."""

    @field_validator("vehicles", mode="before")
    @classmethod
    def _one_or_more(cls, given: Any) -> Any:
        return [given] if isinstance(given, str | dict | Vehicle) else given

    def extra_cover(self) -> float:
        return 0.0

    def load(self, cover: ArrayLike, diameter: ArrayLike, name: str = "traffic") -> TrafficLoad:
        """The worst load on a pipe under each cover. The names of the values start with `name`."""
        covers, diameters = np.broadcast_arrays(np.asarray(cover, float), np.asarray(diameter, float))
        depth = np.maximum(covers, 0.0) + self.extra_cover()
        static, along, across = np.stack([vehicle.pressure(depth) for vehicle in self.vehicles], axis=1)
        given = self.pressure is not None
        pressure = self.impact_factor * static.max(axis=0)
        if self.pressure is not None:
            pressure = np.full(depth.shape, float(self.pressure))
        line_load = pressure * diameters
        place = np.unravel_index(line_load.argmax(), depth.shape)
        worst = int(static[:, *place].argmax())
        vehicle, group, clause = self.vehicles[worst], name.replace("_", " ").capitalize(), "NEN 3650-1 C.5.1"

        def value(key: str, number: Any, *described: Any, **more: Any) -> Value:
            number = number if isinstance(number, str) else float(number)
            return replace(Value(f"{name}_{key}", number, *described, **more), group=group)

        moved = "as given" if vehicle.position else "worst position"
        wheels = [
            value("vehicle", vehicle.name),
            value("wheel_load", vehicle.build().heaviest, "force", "P", "heaviest wheel, static"),
            value("depth", depth[place], "length", "H", "cover + Σ β_r h" if self.extra_cover() else "cover"),
            value("position_along", along[worst][place], "length", "", f"behind the first axle; {moved}"),
            value("position_across", across[worst][place], "length", "", f"from the first wheel; {moved}"),
        ]
        formula = f"{self.impact_factor:g} · Σ 3 P H³/(2π (H² + ρ²)^2.5)"
        origin = "override" if given else "derived"
        values: tuple[Value, ...] = (
            *([] if given else wheels),
            value("pressure", pressure[place], "soil_pressure", "q_v", formula, "Boussinesq", origin=origin),
            value("line_load", line_load[place], "line_load", "Q_v", "q_v D", clause),
        )
        shallow = (
            f"{group}: the cover is under {_SHALLOW:g} m, where a wheel is no longer a point load. The "
            "pressure is overstated, up to the contact pressure of the wheel."
        )
        warnings = [shallow] * bool(not given and depth.min() < _SHALLOW)
        if not given and any(one.position for one in self.vehicles):
            free = (one.model_copy(update={"position": None}) for one in self.vehicles)
            peak = self.impact_factor * max(one.pressure(np.asarray(depth[place]))[0] for one in free)
            values += (value("pressure_worst_position", peak, "soil_pressure", "", "not used"),)
            if peak > 1.01 * pressure[place]:
                more = f"{100 * (peak / pressure[place] - 1):.0f} %" if peak < 10 * pressure[place] else "far"
                warnings.append(
                    f"{group}: the vehicle is held at a given position. Its worst position gives {more} more "
                    "pressure; leave `position` out to use that."
                )
        return TrafficLoad(line_load, pressure, values, tuple(warnings))


class Traffic(Vehicles):
    """Traffic on the ground above the pipe."""

    pavement: tuple[Course, ...] = ()
    """Courses within the cover that spread the load better than soil (NEN 3650-1 C.5.2)."""

    def extra_cover(self) -> float:
        return sum(course.relief * course.thickness for course in self.pavement)
