"""`kind = "ring"`: one cross-section under one or more sets of loads."""

import re
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from pipebed.case.base.fields import BaseCase, CaseTable
from pipebed.case.base.quantities import (
    Factor,
    LineLoad,
    Overrides,
    Pressure,
    Quantity,
    Resistance,
    Size,
    SoilModulus,
    SoilPressure,
    Span,
    UnitWeight,
    q,
)
from pipebed.case.pipe import Material
from pipebed.case.ring_pipe import ProfiledPipe
from pipebed.case.ring_tables import Nen3650Factors, RingAngles
from pipebed.case.traffic import Traffic
from pipebed.record.errors import CaseError, InputProblem

SignedStress = Annotated[float, Quantity("stress")]


class RingPipe(ProfiledPipe):
    """The pipe's cross-section."""

    material: Material
    """A table, or just the name of a grade."""
    bend_radius: Span | None = None
    """The radius of the bend in which the section lies, if any. It raises the hoop stress from pressure."""


class RingLoad(CaseTable):
    """One set of loads on the ring. The direct load is the sum of soil, traffic and `direct_load`."""

    name: str = ""
    """The name of the load case. Needed where there are several."""
    soil_pressure: SoilPressure | None = None
    """The effective soil pressure on the crown. From `cover` and `unit_weight` unless given."""
    cover: Span | None = None
    """The cover above the crown. Needed for vehicles."""
    unit_weight: UnitWeight | None = None
    """The effective unit weight of the soil in the cover."""
    width: Size | None = None
    """The width on which soil and traffic press, such as a jacket's diameter. The pipe's own unless given."""
    soil_factor: Factor = 1.0
    """The partial factor on the soil pressure."""
    traffic: Traffic | None = None
    traffic_factor: Factor = 1.0
    """The partial factor on the traffic."""
    direct_load: LineLoad = q("0 kN/m")
    """More load on the crown, such as the pipe's weight less its buoyancy. Already factored."""
    indirect_load: Resistance = q("0 kN/m")
    """Q_i, the soil's reaction to load that the pipe carries along its length as a beam. Already factored."""
    lateral_ratio: Annotated[float, Field(ge=0, le=1)] | None = None
    """The ratio of horizontal to vertical soil pressure, such as 1 − sin φ. It gives side support."""
    side_load: Resistance | None = None
    """Q_h on each side, in place of `lateral_ratio`. Without either there is no side support."""
    soil_modulus: SoilModulus | None = None
    """E', the modulus of soil reaction. With it, buckling under the earth load is checked."""
    pressure: Pressure = q("0 bar")
    """Internal less external pressure; negative for a vacuum or for groundwater round an empty pipe."""
    pressure_factor: Factor = 1.0
    """The factor on the hoop stress from internal pressure. Rerounding is favourable, and is not factored."""
    axial_stress: SignedStress | None = None
    """The axial stress in the wall, including that from pressure; tension is positive. That of closed ends
    unless given."""
    bending_stress: SignedStress = q("0 MPa")
    """The longitudinal bending stress. It counts with either sign."""
    bend_hoop_stress: SignedStress = q("0 MPa")
    """The circumferential stress from the ovalisation of a bend. It counts with either sign."""
    shear_stress: SignedStress = q("0 MPa")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.unit_weight is not None and self.soil_pressure is not None:
            raise ValueError("Give either soil_pressure or unit_weight, and not both.")
        vehicles = self.traffic is not None and self.traffic.pressure is None
        if self.cover is None and (vehicles or self.unit_weight is not None):
            raise ValueError('Vehicles and unit_weight need the cover, such as cover = "1.2 m".')
        soil = self.soil_pressure is not None or self.unit_weight is not None
        if self.cover is not None and not soil:
            raise ValueError(
                'The cover has no weight. Give unit_weight, or soil_pressure ("0 kPa" for none).'
            )
        if self.lateral_ratio is not None and (self.side_load is not None or not soil):
            raise ValueError(
                "lateral_ratio acts on the soil's pressure. Give it with soil_pressure or unit_weight, or "
                "give side_load alone."
            )
        return self

    @property
    def key(self) -> str:
        """What the names of this load's values start with."""
        return "".join(f"{word}_" for word in re.findall(r"[^\W_]+", self.name.lower()))


class RingCase(BaseCase):
    """The NEN 3650 checks of one cross-section."""

    kind: Literal["ring"] = "ring"
    pipe: RingPipe
    load: Annotated[tuple[RingLoad, ...], Field(min_length=1, max_length=50)]
    """The load cases. Each is checked by itself."""
    ring: RingAngles = Field(default_factory=RingAngles)
    nen3650: Nen3650Factors = Field(default_factory=Nen3650Factors)
    buckling_factor: Factor = 3.0
    """The safety factor against buckling under the earth load."""
    overrides: Overrides = Field(default_factory=dict)
    """Values that replace calculated ones, by name. `pipebed check` lists the names."""

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        problems, keys = [], [load.key for load in self.load]
        if self.pipe.bend_radius is not None and self.pipe.bend_radius <= self.pipe.outside_diameter / 2:
            problems.append(
                InputProblem("pipe.bend_radius", "No bend is tighter than the pipe's own radius.")
            )
        for count, load in enumerate(self.load, 1):
            if load.key in keys[: count - 1]:
                problems.append(InputProblem(f"load[{count}].name", "Each load needs a name of its own."))
            if load.pressure and not self.pipe.takes_pressure:
                remedy = "Give pipe.wall.area or pipe.wall_thickness."
                problems.append(
                    InputProblem(f"load[{count}].pressure", "Pressure needs the wall's area.", remedy)
                )
        if problems:
            raise CaseError(*problems)
        return self
