"""`kind = "as2566"`: a buried flexible pipe to AS/NZS 2566.1."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from pipebed.case.base.fields import BaseCase, CaseTable
from pipebed.case.base.quantities import (
    Density,
    Factor,
    InsidePressure,
    Length,
    Overrides,
    Size,
    SoilModulus,
    SoilPressure,
    Span,
    Stress,
    Thickness,
    UnitFraction,
    UnitWeight,
    Vacuum,
    q,
)
from pipebed.case.pipe import Material
from pipebed.case.ring_pipe import ProfiledPipe
from pipebed.case.traffic import Vehicle
from pipebed.record.errors import CaseError, InputProblem

# AS/NZS 2566.1 Table 2.1.
PE100 = {
    "young_modulus": 950e6,
    "long_term_modulus": 260e6,
    "poisson_ratio": 0.4,
    "allowable_hoop_stress": 8e6,
    "allowable_deflection": 0.075,
    "allowable_strain": 0.04,
}
_STEEL_DESIGN_FACTOR, _STEEL_DEFLECTION = 0.72, 0.05
_PE_DENSITY, _STEEL_DENSITY = 955.0, 7850.0


class FlexibleMaterial(CaseTable):
    """PE100 or a steel grade by name, with any property replaced, or another material in full."""

    grade: str | None = None
    """PE100, or a steel grade such as X42."""
    yield_strength: Stress | None = None
    """The yield strength of a steel whose grade is not built in."""
    young_modulus: Stress | None = None
    """E_b, the short-term (three-minute) modulus in ring bending."""
    long_term_modulus: Stress | None = None
    """E_bL, the long-term (50-year) modulus in ring bending."""
    poisson_ratio: Annotated[float, Field(ge=0, lt=0.5)] | None = None
    allowable_hoop_stress: Stress | None = None
    """The long-term allowable hoop stress. For steel, 0.72 of the yield strength unless given."""
    allowable_deflection: UnitFraction | None = None
    """The long-term allowable deflection, as a fraction of the diameter. For steel 5 % unless given; a rigid
    lining allows less."""
    allowable_strain: UnitFraction | None = None
    """The long-term allowable ring-bending strain. For steel, the yield strain unless given."""
    density: Density | None = None
    """For the flotation check. Unless given, 955 kg/m3 for PE100 and 7850 kg/m3 for steel; any other wall is
    weightless."""

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, given: Any) -> Any:
        return {"grade": given} if isinstance(given, str) else given

    @field_validator("grade")
    @classmethod
    def _known_grade(cls, grade: str | None) -> str | None:
        if grade is None or "".join(grade.upper().split()).replace("-", "") == "PE100":
            return grade and "PE100"
        try:
            return Material(grade=grade).grade
        except CaseError:
            raise ValueError(
                f'{grade!r} is not a known material. Use "PE100" or a steel grade such as "X42", or leave '
                f"the grade out and give {', '.join(PE100)}."
            ) from None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.grade == "PE100" and self.yield_strength:
            raise ValueError("yield_strength is for steel. For PE100 give allowable_hoop_stress.")
        found = self.properties()
        if missing := [key for key in PE100 if key not in found]:
            raise ValueError(f"A material without a grade needs {', '.join(missing)}. Give each.")
        if found["long_term_modulus"] > found["young_modulus"]:
            raise ValueError("long_term_modulus exceeds young_modulus. Check both.")
        return self

    @property
    def is_steel(self) -> bool:
        return self.grade != "PE100" and bool(self.grade or self.yield_strength)

    @property
    def wall_density(self) -> float:
        usual = _STEEL_DENSITY if self.is_steel else _PE_DENSITY if self.grade else 0.0
        return usual if self.density is None else float(self.density)

    def properties(self) -> dict[str, float]:
        usual = PE100 if self.grade == "PE100" else {}
        if self.is_steel:
            steel = Material(grade=self.grade).build() if self.grade else None
            strength = self.yield_strength or (steel.yield_strength if steel else 0.0)
            modulus = self.young_modulus or 210e9
            usual = {
                "young_modulus": modulus,
                "long_term_modulus": modulus,
                "poisson_ratio": 0.3,
                "allowable_hoop_stress": _STEEL_DESIGN_FACTOR * strength,
                "allowable_deflection": _STEEL_DEFLECTION,
                "allowable_strain": strength / modulus,
            }
        given = {key: float(value) for key in PE100 if (value := getattr(self, key)) is not None}
        return usual | given


class FlexiblePipe(ProfiledPipe):
    """The pipe. Its minimum wall is checked, and so are the uncorroded and the nominal wall."""

    material: FlexibleMaterial
    """A table, or just the name of a grade."""
    inside_diameter: Size | None = None
    """From the outside diameter and the wall unless given. It sets the mean diameter."""

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if self.inside_diameter is not None:
            wall = (self.outside_diameter - self.inside_diameter) / 2
            if not 0.8 <= wall / self.walls()[1].height <= 2:
                raise ValueError(
                    "inside_diameter does not fit outside_diameter and the wall. Check it, or leave it out."
                )
        return self


class Trench(CaseTable):
    """The embedment round the pipe, and the fill above it."""

    cover: Span
    """H, the cover above the crown."""
    unit_weight: UnitWeight
    """γ, the unit weight of the fill."""
    embedment_modulus: SoilModulus
    """E'_e, the modulus of the embedment (Table 3.2)."""
    native_modulus: SoilModulus
    """E'_n, the modulus of the native soil (Table 3.2)."""
    side_clearance: Thickness | None = None
    """l_c, on each side at the springline. The least of Fig. 3.1 unless given."""
    bedding: Thickness | None = None
    """l_b, under the pipe. The least of Fig. 3.1 unless given."""
    overlay: Thickness | None = None
    """l_o, over the pipe. The least of Fig. 3.1 unless given."""
    required_cover: Span = q("0.6 m")
    """The least cover of Table 3.1; 0.6 m is that under a sealed road."""
    water_depth: Length | None = None
    """The depth of the water table below ground; negative for water above ground. Dry unless given."""
    water_unit_weight: UnitWeight = q("10 kN/m3")
    specific_gravity: Annotated[float, Field(gt=1, le=6)] = 2.65
    """The specific gravity of the soil's grains."""
    bedding_constant: Annotated[float, Field(gt=0, le=0.2)] = 0.1
    """K, the bedding constant in the deflection (clause 5.2)."""


class Service(CaseTable):
    """What acts on the pipe besides the fill and traffic."""

    pressure: InsidePressure = q("0 MPa")
    """P_w, the working pressure."""
    vacuum: Vacuum = q("0 kPa")
    """q_v, the fall below atmospheric pressure."""
    vacuum_lasts: bool = False
    """True for a sustained vacuum, which is checked with the long-term stiffness and not the three-minute
    one."""
    surcharge: SoilPressure = q("0 kPa")
    """w_gs, the superimposed dead load at the crown: uniform and concentrated together."""


class RoadLoad(CaseTable):
    """Road vehicles, spread through the cover as in 4.7.2."""

    vehicle: Vehicle
    """A table, or "lorry" or "roller"."""
    lanes: Annotated[int, Field(ge=1, le=4)] = 1
    """How many such vehicles stand side by side."""
    lane_gap: Span | None = None
    """The distance between the nearest wheels of two vehicles, centre to centre."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.lanes > 1 and self.lane_gap is None:
            raise ValueError('More than one lane needs lane_gap, such as "1 m".')
        if self.vehicle.position:
            raise ValueError(
                "This method spreads the wheels evenly, so a position has no meaning. Leave it out."
            )
        return self


class SafetyFactors(CaseTable):
    """The defaults are those of PE100 (Table 2.1)."""

    pressure: Factor = 1.25
    """η_p, the safety margin that `allowable_hoop_stress` already contains."""
    bending: Factor = 2.0
    """η_b, the safety margin that `allowable_strain` already contains."""
    combined: Factor = 1.25
    """η, the safety factor for pressure with bending."""
    buckling: Factor = 2.5
    """F_s, the safety factor against buckling."""
    flotation: Factor | None = None
    """The safety factor on the buoyancy of the empty pipe: 1.1 unless given."""


class As2566Case(BaseCase):
    """Deflection, strain, pressure and buckling of a flexible pipe in a trench."""

    kind: Literal["as2566"] = "as2566"
    pipe: FlexiblePipe
    trench: Trench
    service: Service = Field(default_factory=Service)
    traffic: RoadLoad | None = None
    """No live load unless given."""
    factors: SafetyFactors = Field(default_factory=SafetyFactors)
    overrides: Overrides = Field(default_factory=dict)
    """Values that replace calculated ones, by name. `pipebed check` lists the names."""

    @model_validator(mode="after")
    def _takes_pressure(self) -> Self:
        if self.service.pressure and not self.pipe.takes_pressure:
            remedy = "Give pipe.wall.area or pipe.wall_thickness."
            raise CaseError(InputProblem("service.pressure", "Pressure needs the wall's area.", remedy))
        return self
