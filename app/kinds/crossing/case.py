"""`kind = "crossing"`: a steel pipe in a trench under a road."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from pipebed.case.base.fields import BaseCase, CaseTable
from pipebed.case.base.notes import Notes
from pipebed.case.base.quantities import (
    Density,
    Factor,
    InsidePressure,
    Length,
    Overrides,
    Ratio,
    Size,
    SoilModulus,
    Span,
    SubgradeModulus,
    Temperature,
    UnitFraction,
    Vacuum,
    q,
)
from pipebed.case.ground import ElasticSoil
from pipebed.case.pipe import PlainPipe
from pipebed.case.ring_tables import Arc
from pipebed.case.traffic import Course, Fleet, Vehicles
from pipebed.record.errors import CaseError, InputProblem
from pipebed.units.measures import UnitSystem

DesignFactor = Annotated[float, Field(gt=0, le=1.2)]
Range = tuple[Temperature, Temperature]


class CrossingPipe(PlainPipe):
    """The pipe, with its manufacturing tolerances."""

    wall_tolerance_plus: Ratio = q("0 %")
    """How much thicker than nominal the wall may be."""
    diameter_tolerance: Ratio = q("0 %")
    """How much larger or smaller than nominal the diameter may be."""
    out_of_roundness: Ratio = q("2 %")
    """The out-of-roundness from the factory, as a fraction of the diameter."""
    ring_wall: Literal["minimum", "nominal", "mean"] = "minimum"
    """The wall thickness for ring bending. "mean" lies midway between the tolerances."""
    bend_radius: Span | None = None
    """The radius of the tightest bend at the crossing. Straight unless given."""

    def remarks(self, place: str, units: UnitSystem) -> Notes:
        return self.made_bend(f"{place}.bend_radius", self.bend_radius, units)

    @model_validator(mode="after")
    def _within_reason(self) -> Self:
        least = self.outside_diameter * (1 - self.diameter_tolerance)
        if self.diameter_tolerance > 0.1 or 2 * self.wall_thickness * (1 + self.wall_tolerance_plus) >= least:
            raise ValueError(
                'The tolerances are too wide for any pipe. Write them with their sign, as "1 %".'
            )
        if self.bend_radius is not None and self.bend_radius < self.outside_diameter * (1 - 1e-9):
            raise ValueError("bend_radius is less than the pipe's diameter. Check its unit.")
        return self


class Operation(CaseTable):
    """Pressure and temperature. Each range is [lowest, highest]."""

    pressure: InsidePressure
    """The maximum operating pressure."""
    test_pressure: InsidePressure | None = None
    """1.5 times the operating pressure unless given."""
    vacuum: Vacuum = q("0 kPa")
    """The fall below atmospheric pressure that the depressurised pipe may see."""
    tie_in_temperature: Range
    operating_temperature: Range
    ground_temperature: Range
    """The ground's temperature, which the depressurised pipe takes on."""


class CrossingSoil(ElasticSoil):
    """The ground and the backfill."""

    native_modulus: SoilModulus
    """E'_3, Spangler's modulus of the native soil (BS EN 1295-1 Table NA.1)."""
    embedment_modulus: SoilModulus
    """E'_2, Spangler's modulus of the embedment (Table NA.6)."""
    deflection_coefficient: Annotated[float, Field(gt=0, le=0.2)] = 0.1
    """K_x, the bedding constant in Spangler's deflection (Table NA.6)."""
    deflection_lag: Annotated[float, Field(ge=1, le=5)] = 1.25
    """D_L, by which the deflection under permanent load grows with time (Table NA.6)."""
    bearing_modulus: SubgradeModulus | None = None
    """k_v under the pipe (NEN 3650-1 Table C.6). The highest estimate governs. Estimated unless given."""
    shrinkage: Annotated[float, Field(ge=0, le=1)] | None = None
    """μ, the settlement of fresh backfill as a fraction of the diameter. By soil type unless given."""
    compacted: bool | None = None
    """True for sand that is compacted as it is put back: μ is then 0.02, and not 0.075."""
    settled: bool = False
    """True for backfill that settled long ago, and so applies only the neutral soil load."""
    water_depth: Length | None = None
    """The depth of the water table below the road's surface; negative for a flood. Dry unless given."""

    @model_validator(mode="after")
    def _rated(self) -> Self:
        if not self.undrained_strength:
            raise ValueError(
                "The subsoil and the trench floor are rated by undrained_strength, in sand too. Give it, and "
                'give a sand its `type`, such as "medium_sand".'
            )
        if self.type is None and self.friction_angle:
            raise ValueError('Say whether this is sand or clay: give `type`, such as "medium_sand".')
        if self.compacted and not self.soil().granular and self.shrinkage is None:
            raise ValueError("`compacted` counts only in sand. For compacted clay give shrinkage.")
        return self


class Trench(CaseTable):
    """Where and how the pipe lies."""

    cover: Span
    """The least cover, from the crown to the finished surface. It includes the road."""
    greatest_cover: Span | None = None
    """The same as `cover` unless given."""
    width: Size | None = None
    """The trench's width at the crown. That of the pipe unless given."""
    embedment: Size | None = None
    """z, the depth by which the pipe sinks into the trench floor. Unless given, the depth at which the floor
    carries the load."""
    load_angle: Arc = q("180 deg")
    """α, the arc at the crown over which the load acts."""
    least_bedding_angle: Arc = q("70 deg")
    """The bedding angle β is no less than this, however hard the floor."""


class RoadCourse(Course):
    """A course of the road."""

    density: Density


class Road(CaseTable):
    """The road over the pipe."""

    width: Span
    """The road's width along the pipe. It limits the span for the laying stress."""
    course: tuple[RoadCourse, ...] = ()
    """The courses of the road, from the top down. Give none for a crossing in the open field."""
    relief: bool = False
    """Whether the courses count as extra cover against traffic (NEN 3650-1 C.5.2)."""

    @property
    def thickness(self) -> float:
        return sum(course.thickness for course in self.course)


class Construction(Vehicles):
    """Plant that builds the road. It stands on the fill, with one lift of the lowest course to spread it."""

    vehicles: Fleet = q("roller")
    """Each is "lorry", "roller" or a table."""
    lift: Size = q("300 mm")
    """The thickness of the first lift. It counts for no more than the whole road, and in the relief for
    no more than the lowest course."""


class Limits(CaseTable):
    """Design factors on the yield strength, and safety factors."""

    hoop: DesignFactor = 0.72
    """The allowable hoop stress, as a fraction of the yield strength."""
    membrane: DesignFactor = 0.8
    """The allowable combined stress without ring bending, as a fraction of the yield strength."""
    membrane_and_bending: DesignFactor = 0.9
    """The allowable combined stress with ring bending, as a fraction of the yield strength."""
    test: DesignFactor = 1.05
    """The allowable hoop stress in the pressure test, as a fraction of the yield strength."""
    ovality: UnitFraction = q("5 %")
    """The allowable ovality, including out-of-roundness, as a fraction of the diameter."""
    deflection: Literal["smaller", "larger"] = "smaller"
    """Chooses between the deflection of the unsupported ring and that with soil support."""
    buckling: Factor = 3.0
    """The safety factor against ring buckling."""
    subsoil_bearing: Factor = 2.0
    """The safety factor on the bearing capacity of the ground under the road."""
    subsoil_impact: bool = False
    """Whether the subsoil's bearing counts the impact factor."""
    flotation: Factor = 1.0
    """The safety factor against flotation. Unless given, a second check requires 1.1, as in the other
    kinds."""
    implosion: Factor | None = None
    """The safety factor against collapse of the unsupported ring under water and vacuum: 1.1 unless given."""


class CrossingCase(BaseCase):
    """The assessment of a steel pipe under a road: NEN 3650 loads, with UK gas industry limits."""

    kind: Literal["crossing"] = "crossing"
    pipe: CrossingPipe
    operation: Operation
    soil: CrossingSoil
    trench: Trench
    road: Road
    traffic: Vehicles = Field(default_factory=Vehicles)
    """The lorry unless given. For none, give pressure = "0 kPa"."""
    construction: Construction | None = None
    limits: Limits = Field(default_factory=Limits)
    overrides: Overrides = Field(default_factory=dict)
    """Values that replace calculated ones, by name. `pipebed check` lists the names."""

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        trench, diameter = self.trench, self.pipe.outside_diameter
        wrong = {
            "trench.cover": (
                trench.cover < self.road.thickness + 1e-3,
                "The road takes up the whole cover.",
                "Give the cover to the finished surface, with fill between the crown and the road.",
            ),
            "trench.greatest_cover": (
                (trench.greatest_cover or trench.cover) < trench.cover * (1 - 1e-9),
                "This is less than `cover`, which is the least.",
                "Swap them.",
            ),
            "trench.width": (
                (trench.width or diameter) < diameter * (1 - 1e-9),
                "The trench is narrower than the pipe.",
                "Check its unit.",
            ),
            "trench.embedment": (
                (trench.embedment or 0) > diameter / 2,
                "This is more than half of the diameter.",
                "Give less, or leave it out.",
            ),
        }
        if problems := [
            InputProblem(place, *words) for place, (is_wrong, *words) in wrong.items() if is_wrong
        ]:
            raise CaseError(*problems)
        return self
