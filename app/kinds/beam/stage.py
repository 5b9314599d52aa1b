"""The [[stage]] tables of a beam case: what happens to the pipe, in order."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from pipebed.case import traffic
from pipebed.case.base import quantities
from pipebed.case.base.fields import CaseTable, OnLine, Stretch
from pipebed.case.base.quantities import (
    Density,
    Force,
    Length,
    Moment,
    Pressure,
    SoilPressure,
    TemperatureChange,
)
from pipebed.case.route import IN_ORDER, LEVELS, Profile, Reading, WithLevels, readings
from pipebed.case.soil import SoilZone
from pipebed.kinds.beam.cause_tables import Embankment
from pipebed.kinds.beam.movement_tables import Displacement, GroundMovement

Intensity = tuple[quantities.LineLoad, quantities.LineLoad, quantities.LineLoad]


class LineLoad(OnLine, Stretch):
    """A load on the beam. It does not load the ring directly."""

    load: Intensity
    """The force per length of pipe, in global x, y, z."""
    load_at_end: Intensity | None = None
    """The same at `to`. The load then varies linearly from `load` at `from`."""


class PointLoad(OnLine):
    """A force, a moment or both, fixed in direction."""

    at: Length
    """The chainage at which it acts."""
    force: tuple[Force, Force, Force] | None = None
    """Global x, y, z."""
    moment: tuple[Moment, Moment, Moment] | None = None
    """About global x, y, z."""

    @model_validator(mode="after")
    def _loads(self) -> Self:
        if self.force is None and self.moment is None:
            raise ValueError('This load is empty. Give force or moment, such as ["0 kN", "0 kN", "-10 kN"].')
        return self


class SupportMovement(CaseTable):
    """Moves a support, on top of any ground movement that it follows."""

    support: str
    """The name of the support."""
    displacement: Displacement
    """Global x, y, z."""


class Traffic(traffic.Traffic, OnLine, Stretch):
    """Traffic over a crossing. It loads both the ring and the beam, in its own stage only."""

    start: Length = Field(alias="from")
    """The chainage at which the traffic starts to load the pipe."""
    end: Length = Field(alias="to")
    """The chainage at which it ends."""


class TemperatureReading(Reading):
    """A temperature change at a chainage. It varies linearly between readings and holds beyond them."""

    value: TemperatureChange


class PressureReading(Reading):
    """A pressure at a chainage. It varies linearly between readings and holds beyond them. Two readings at
    one chainage make a step, as at a closed valve."""

    value: Pressure


class SurchargeReading(Reading):
    """A pressure on the ground at a chainage. It varies linearly between readings and holds beyond them."""

    value: SoilPressure


Temperatures = Annotated[TemperatureChange | tuple[TemperatureReading, ...], IN_ORDER]
Pressures = Annotated[Pressure | tuple[PressureReading, ...], IN_ORDER]
Surcharges = Annotated[SoilPressure | tuple[SurchargeReading, ...], IN_ORDER]


class StageOnBranch(WithLevels):
    """A stage's values for one branch, in the branch's own chainage. They replace those that it would take
    from its run pipe at the tee."""

    line: str
    """The branch's name."""
    pressure: Pressures | None = None
    """The internal gauge pressure in the branch."""
    temperature_change: Temperatures | None = None
    """The change from the temperature at laying."""
    surcharge: Surcharges | None = None
    """The pressure on the ground above the branch."""
    cover: Profile | None = None
    """Replaces the branch's cover or ground level from this stage on."""
    ground_level: Profile | None = None
    """The same as `cover`, but given as a level."""
    water_depth: Profile | None = None
    """Replaces the branch's water from this stage on."""
    water_level: Profile | None = None
    """The same as `water_depth`, but given as a level."""

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        _check_vacuum(self.pressure)
        return self


def _check_vacuum(pressure: Pressures | None) -> None:
    if pressure is not None and readings(pressure)[1].min() < -110e3:
        raise ValueError(
            "The pressure is below a full vacuum. Outside pressure comes from the route's water level."
        )


class Stage(WithLevels):
    """A step in the pipe's history. Everything that a stage changes is applied together, in proportion. Its
    movements and loads add to those of earlier stages."""

    name: str = Field(min_length=1)
    pressure: Pressures | None = None
    """The internal gauge pressure: one value, or values along the route. It stays in force until changed."""
    test: bool = False
    """The pressure is a test pressure, and gets no partial factor in [combinations]."""
    temperature_change: Temperatures | None = None
    """The change from the temperature at laying: one value, or values along the route. It stays in force
    until changed."""
    contents_density: Density | None = None
    """Replaces the density of the pipe's contents, as for a water test. It stays in force until changed."""
    ground: tuple[GroundMovement, ...] = ()
    line_load: tuple[LineLoad, ...] = ()
    point_load: tuple[PointLoad, ...] = ()
    support_movement: tuple[SupportMovement, ...] = ()
    traffic: tuple[Traffic, ...] = ()
    soil: tuple[SoilZone, ...] | None = None
    """Zones that replace the soil from this stage on. Their springs start unloaded, where the pipe lies."""
    cover: Profile | None = None
    """Replaces the route's cover or ground level, along the whole route, from this stage on."""
    ground_level: Profile | None = None
    """The same as `cover`, but given as a level."""
    water_depth: Profile | None = None
    """Replaces the route's water, along the whole route, from this stage on."""
    water_level: Profile | None = None
    """The same as `water_depth`, but given as a level."""
    surcharge: Surcharges | None = None
    """Pressure on the ground: one value, or values along the route. It loads the ring and strengthens the
    springs, and stays in force until changed."""
    branch: tuple[StageOnBranch, ...] | None = None
    """Values for a branch that differ from those of its run pipe."""

    @property
    def embankments(self) -> list[Embankment]:
        return [one for one in self.ground if isinstance(one, Embankment)]

    @property
    def changes_surroundings(self) -> bool:
        return bool(self.soil or self.embankments) or any(
            getattr(self, key) is not None for key in (*LEVELS, "surcharge")
        )

    @model_validator(mode="after")
    def _one_passes(self) -> Self:
        if sum(getattr(one, "passes", False) for one in self.ground) > 1:
            raise ValueError("Only one face or wave can pass in a stage. Give each a stage of its own.")
        return self

    @model_validator(mode="after")
    def _has_a_real_pressure(self) -> Self:
        _check_vacuum(self.pressure)
        if self.test and self.pressure is None:
            raise ValueError("A test needs its pressure. Give pressure, or remove test.")
        return self
