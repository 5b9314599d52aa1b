"""The [[stage]] tables of a beam case: what happens to the pipe, in order."""

from typing import Self

from pydantic import Field, model_validator

from pipebed.case import traffic
from pipebed.case.base import quantities
from pipebed.case.base.fields import CaseTable, Stretch
from pipebed.case.base.quantities import Density, Force, Length, Moment, Pressure, TemperatureChange
from pipebed.kinds.beam.movement import Displacement, GroundMovement

Intensity = tuple[quantities.LineLoad, quantities.LineLoad, quantities.LineLoad]


class LineLoad(Stretch):
    """A load on the beam. It does not load the ring directly."""

    load: Intensity
    """Global x, y, z, per length of pipe."""
    load_at_end: Intensity | None = None
    """Makes the load vary linearly."""


class PointLoad(CaseTable):
    """A force, a moment or both, fixed in direction."""

    at: Length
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
    """Its name."""
    displacement: Displacement
    """Global x, y, z."""


class Traffic(traffic.Traffic, Stretch):
    """Traffic over a crossing. It loads both the ring and the beam, in its own stage only."""

    start: Length = Field(alias="from")
    end: Length = Field(alias="to")


class Stage(CaseTable):
    """All that a stage changes grows together. Movements and loads add to those of earlier stages."""

    name: str = Field(min_length=1)
    pressure: Pressure | None = None
    """Gauge, inside. It holds until changed."""
    test: bool = False
    """The pressure is a test pressure, and gets no partial factor in [combinations]."""
    temperature_change: TemperatureChange | None = None
    """From the temperature at laying. It holds until changed."""
    contents_density: Density | None = None
    """Replaces the pipe's, as for a water test. It holds until changed."""
    ground: tuple[GroundMovement, ...] = ()
    line_load: tuple[LineLoad, ...] = ()
    point_load: tuple[PointLoad, ...] = ()
    support_movement: tuple[SupportMovement, ...] = ()
    traffic: tuple[Traffic, ...] = ()

    @model_validator(mode="after")
    def _has_a_real_pressure(self) -> Self:
        if self.pressure is not None and self.pressure < -110e3:
            raise ValueError(
                "The pressure is below a full vacuum. Outside pressure comes from the route's water level."
            )
        if self.test and self.pressure is None:
            raise ValueError("A test needs its pressure. Give pressure, or remove test.")
        return self
