"""kind = "hdd": a crossing by horizontal directional drilling."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import reduce
from typing import Annotated, Any, Literal, Self, cast, get_args

from pydantic import AfterValidator, Field, model_validator

from pipebed.case.base.fields import BaseCase, CaseTable
from pipebed.case.base.inputs import Input, inputs
from pipebed.case.base.quantities import (
    Distance,
    InsidePressure,
    Length,
    Overrides,
    Quantity,
    Ratio,
    Size,
    SoilPressure,
    Span,
    Stress,
    TemperatureChange,
    UnitFraction,
    UnitWeight,
    q,
)
from pipebed.case.ground import FrictionAngle, Ground
from pipebed.case.ring_tables import Arc, RingAngles
from pipebed.case.route import Profile
from pipebed.case.soil import Bore, NenFactors
from pipebed.kinds.hdd.bore import AnyBore
from pipebed.kinds.hdd.pipe import BoredPipe
from pipebed.kinds.hdd.practice import DEFAULT_CODES, PRACTICES, SHARED_FACTORS, Code, with_defaults
from pipebed.record.errors import CaseError, InputProblem
from pipebed.sections.ring import Coefficients, Points
from pipebed.soil.drilling_fluid import End

Margin = Annotated[float, Field(ge=1, le=10)]
Friction = Annotated[float, Field(ge=0, le=1.5)]
FluidPressure = Annotated[float, Quantity("fluid_pressure", "not negative")]


def _at_most_all(ratio: float) -> float:
    if ratio > 1:
        raise ValueError('This cannot be more than 100 %. Write it with its sign, as in "30 %".')
    return ratio


def _leaves_a_return(ratio: float) -> float:
    if ratio >= 1:
        raise ValueError('Some of the fluid must return. Give less than 100 %, as in "30 %".')
    return ratio


def _quoted(codes: Iterable[Code]) -> str:
    return " or ".join(f'"{code}"' for code in codes)


class Pullback(CaseTable):
    """How the pipe is pulled in."""

    pipe_enters_at: End = "exit"
    """The end where the pipe lies on rollers."""
    roller_radius: Span
    """The radius of the overbend on the rollers."""
    ballast: Annotated[Ratio, AfterValidator(_at_most_all)] = q("0 %")
    """The fraction of the pipe's bore that is filled, in the hole."""
    ballast_unit_weight: UnitWeight = q("9.80665 kN/m3")
    filled_on_rollers: bool = False
    """Whether the ballast is in the pipe before it enters the hole."""
    roller_friction: Friction = 0.1
    """f_1, the friction on the rollers. Under PRCI the rollers have no drag unless it is given."""
    fluid_friction: FluidPressure = q("0.05 kPa")
    """f_2, the drag of the drilling fluid on the pipe's surface. Unless given 0.025 psi under PRCI, and
    none under F1962, where only the beam can take it."""
    wall_friction: Friction = 0.2
    """f_3, between the pipe and the wall of the hole. Under PRCI and F1962 0.3 unless given."""
    spare_length: Distance | None = None
    """The length of pipe that is still on the surface at the end of the pullback. Zero unless given."""
    hydrokinetic_pressure: FluidPressure | None = None
    """For F1962, the pressure of the fluid that the pipe displaces: 10 psi unless given."""


class Pass(CaseTable):
    """One pass through the hole."""

    hole_diameter: Size
    flow: Annotated[float, Quantity("flow", "positive")]
    """The flow rate of drilling fluid."""
    loss: Annotated[Ratio, AfterValidator(_leaves_a_return)] = q("20 %")
    """The fraction of the flow that is lost to the ground."""


class Drilling(Pass):
    """The pilot, or a pass of the reamer."""

    string_diameter: Size
    """The diameter of the drill pipe."""
    starts_at: End | None = None
    """The end at which this pass starts. Unless given, the pilot starts at the entry, and a reamer where
    the pipe enters."""


class Fluid(CaseTable):
    """The drilling fluid, a Bingham plastic, and the passes in which it is pumped."""

    unit_weight: Annotated[float, Quantity("mud_weight", "positive")] = q("11.1 kN/m3")
    """The mud weight. Its default is 12 lb/gal under PRCI, and 1.5 times water's under F1962."""
    yield_point: SoilPressure = q("14 Pa")
    plastic_viscosity: Annotated[float, Quantity("viscosity", "positive")] = q("0.04 Pa*s")
    friction_angle: FrictionAngle = q("15 deg")
    """The friction angle of the fluid once it has stiffened. It sets the side support of the ring."""
    least_cover: Distance = q("5 m")
    """The fluid's pressure and flotation are not checked near either end, up to where the cover first reaches
    this depth or half the greatest cover."""
    pilot: Drilling
    ream: tuple[Drilling, ...] = Field(default=(), max_length=12)
    """The reaming passes, in order."""
    pullback: Pass


class Service(CaseTable):
    """The loads on the finished line."""

    pressure: InsidePressure = q("0 bar")
    """Design pressure, at the highest point. The head of `pipe.contents_density` is added."""
    test_pressure: InsidePressure = q("0 bar")
    """Test pressure, at the highest point. The head of the test water is added."""
    temperature_change: TemperatureChange = q("0 K")
    """The temperature change from the pullback to service."""
    settlement: Profile | None = None
    """The settlement of the ground round the bore, positive downward, by distance along the section."""


class BoreSoil(Bore):
    """How the ground bears on the pipe in the hole."""

    factors: NenFactors = Field(default_factory=NenFactors)
    """Soil values that replace the calculated ones along the whole bore."""


class BoreRing(RingAngles):
    """The arcs over which the soil presses on the ring."""

    bedding_angle: Arc = q("120 deg")
    """β: the arc at the invert over which the bed carries the direct load."""
    support_angle: Arc = q("120 deg")
    """γ: the arc over which the pipe presses on the wall of the hole."""
    rounded: bool = False
    """Round the coefficients to three decimals, as the standard's tables do."""

    def build(self) -> Coefficients:
        exact = super().build()
        if not self.rounded:
            return exact
        rounded: dict[str, Any] = {
            name: Points(*(round(k, 3) for k in value)) if isinstance(value, Points) else round(value, 3)
            for name, value in vars(exact).items()
            if not name.endswith("angle")
        }
        return replace(exact, **rounded)


class HddFactors(CaseTable):
    """Partial factors and limits. Each factor makes its check more severe."""

    material: Margin = 1.1
    """γ_m, on the yield strength of steel."""
    material_at_test: Margin = 1.0
    """γ_m in the pressure test."""
    hot_yield_strength: Stress | None = None
    """R_eθ of steel, at the design temperature. The specified yield strength unless given."""
    pressure: Margin | None = None
    """The factor on the design pressure alone: 1.25 for steel and 1 for PE unless given."""
    combined_pressure: Margin | None = None
    """The factor on the design pressure in combination 4: 1.15 for steel and 1 for PE unless given."""
    test_pressure: Margin = 1.0
    """The factor on the test pressure."""
    temperature: Margin | None = None
    """The factor on the temperature change: 1.1 for steel and 1 for PE unless given."""
    installation: Margin | None = None
    """The factor on the pull and on bending: 1.1 for steel and 1 for PE unless given."""
    pull: Margin = 1.4
    """The factor on the pulling force. It is multiplied by `installation`."""
    moment: Margin | None = None
    """f_M, the factor on the bending moment: 1.15 for steel and 1.4 for PE unless given."""
    radius: Margin = 1.1
    """f_R: the bends may be this much tighter than drawn."""
    soil_load: Margin = 1.5
    """The factor on the soil load. It is multiplied by `soil_load_uncertainty`."""
    soil_load_uncertainty: Margin = 1.1
    subgrade_modulus: Margin = 1.6
    """The factor on the subgrade modulus k_v."""
    soil_modulus: Margin = 1.25
    """Raises the soil's stiffness against the pipe, and lowers it against the fluid."""
    settlement: Margin = 1.5
    """The factor on `service.settlement`."""
    soil_weight: Margin = 1.1
    """This factor and the next two lower the fluid pressure that the ground can contain."""
    cohesion: Margin = 1.4
    friction_angle: Margin = 1.1
    """The factor on tan φ."""
    plastic_zone: UnitFraction = q("50 %")
    """How much of the cover may yield under the fluid's pressure."""
    groundwater: Margin = 1.1
    """The factor by which the fluid pressure at rest must exceed the groundwater pressure."""
    flotation: Margin | None = None
    """The safety factor on the buoyancy of the empty pipe in the groundwater: 1.1 unless given."""
    short_term_implosion: Margin = 1.5
    """The safety factor against implosion in the pullback."""
    long_term_implosion: Margin = 3.0
    """The safety factor against implosion in service."""
    deflection_limit: UnitFraction | None = None
    """The allowable deflection, as a fraction of the outside diameter: 15 % for steel and 8 % for PE unless
    given."""
    piggability_limit: UnitFraction = q("6 %")
    """The deflection up to which a pig can pass, as a fraction of the outside diameter."""


class HddChecks(CaseTable):
    """Which codes judge the crossing."""

    codes: tuple[Code, ...] = Field(default=DEFAULT_CODES, min_length=1)
    """PRCI is for steel, and F1962 for polyethylene. Each has its own defaults and factors."""
    hydrofracture_factor: Margin | None = None
    """For PRCI and F1962, the one factor of safety on the fluid's pressure: 1.5 unless given."""
    collapse_factor: Margin | None = None
    """For F1962, the factor of safety against collapse: 2 unless given."""


class Analysis(CaseTable):
    """Which methods count in the verdict. Each station is always checked with its own loads."""

    route_maxima: bool = True
    """Also combine the route's greatest loads, wherever each occurs."""
    beam: bool = True
    """Also solve the pipe as a beam in the hole."""
    positions: Annotated[int, Field(ge=1, le=50)] = 5
    """At how many positions of the pullback the beam is solved, evenly spaced. With more than one, the
    worst positions between them are searched for too."""
    verticals: tuple[Length, ...] = Field(default=(), max_length=2000)
    """Distances along the section at which soil and fluid are tabulated. If given, the route's maxima of
    the soil are taken from these alone."""


class HddCase(BaseCase):
    """A crossing by horizontal directional drilling."""

    kind: Literal["hdd"] = "hdd"
    pipe: BoredPipe
    bore: AnyBore
    ground: Ground
    pullback: Pullback
    fluid: Fluid
    service: Service = Field(default_factory=Service)
    soil: BoreSoil = Field(default_factory=BoreSoil)
    ring: BoreRing = Field(default_factory=BoreRing)
    factors: HddFactors = Field(default_factory=HddFactors)
    overrides: Overrides = Field(default_factory=dict)
    """Values that replace calculated ones, by name: `overall_moment`, and those of the route's maxima, such
    as `greatest_pull`."""
    analysis: Analysis = Field(default_factory=Analysis)
    checks: HddChecks | None = None
    """The codes that judge the crossing. NEN 3650 alone unless given."""

    @property
    def judged(self) -> HddChecks:
        return self.checks or HddChecks()

    @property
    def codes(self) -> tuple[Code, ...]:
        return tuple(code for code in get_args(Code) if code in self.judged.codes)

    def is_idle(self, place: str) -> bool:
        """Whether no chosen code reads that key: NEN 3650's factors and ring, without that code."""
        table, _, key = place.partition(".")
        of_nen = table == "ring" or (table == "factors" and key not in SHARED_FACTORS)
        return of_nen and set(DEFAULT_CODES).isdisjoint(self.codes)

    def under(self, code: Code) -> Self:
        """With that code's defaults for the keys that are not given."""
        return self.model_copy(update=with_defaults(code, self.pipe, self.pullback, self.fluid))

    def under_later_codes(self) -> list[Input]:
        """The inputs as each code but the first sees them. The input hash needs them, because a key that is
        typed at NEN's default value still replaces the default of another code."""
        return [
            one._replace(table=f"{code}.{one.table}")
            for code in self.codes[1:]
            for one in inputs(self.under(code))
            if one.table in ("pipe.material", "pullback", "fluid")
        ]

    @model_validator(mode="after")
    def _suits_its_codes(self) -> Self:
        if problems := list(self._against_the_codes()):
            raise CaseError(*problems)
        if len(self.codes) == 1:  # so that the report lists the defaults that act
            vars(self).update(with_defaults(self.codes[0], self.pipe, self.pullback, self.fluid))
        return self

    def _against_the_codes(self) -> Iterator[InputProblem]:
        pipe, material = self.pipe.build(), "polyethylene" if self.pipe.is_plastic else "steel"
        for practice in (PRACTICES[code] for code in self.codes):
            if practice.material not in (None, material):
                suits = _quoted(code for code, one in PRACTICES.items() if one.material == material)
                cause = f"The method of {practice.title} is for {practice.material}."
                yield InputProblem("checks.codes", cause, f"Use {suits} for {material}.")
            elif pipe.outside_diameter > practice.slenderest * pipe.minimum_wall:
                cause = f"{practice.title}'s limits end at a D/t of {practice.slenderest:g}."
                yield InputProblem("pipe.wall_thickness", cause, "Use a thicker wall, or check its unit.")
        for place in dict.fromkeys(key for one in PRACTICES.values() for key in one.keys):
            users = [code for code, one in PRACTICES.items() if place in one.keys]
            given = reduce(lambda table, key: getattr(table, key, None), place.split("."), cast(Any, self))
            if given is not None and set(users).isdisjoint(self.codes):
                cause = f"This is for {_quoted(users)}."
                yield InputProblem(place, cause, "Remove it, or add that to checks.codes.")

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        problems = []
        fluid, diameter, before = self.fluid, self.pipe.build().coated_diameter, 0.0
        passes: list[tuple[str, Pass]] = [("pilot", fluid.pilot)]
        passes += [(f"ream[{n + 1}]", ream) for n, ream in enumerate(fluid.ream)]
        for key, one in [*passes, ("pullback", fluid.pullback)]:
            place = f"fluid.{key}.hole_diameter"
            inside, what = (
                (one.string_diameter, "string") if isinstance(one, Drilling) else (diameter, "pipe")
            )
            if one.hole_diameter < 1.01 * inside:
                cause = f"The hole leaves no room round the {what}."
                problems.append(
                    InputProblem(place, cause, "Widen it; 1.3 to 1.5 times is usual for the pipe.")
                )
            elif one.hole_diameter < before * (1 - 1e-9):
                cause = "The hole is narrower than after the pass before."
                problems.append(InputProblem(place, cause, "List the passes in order, and check the units."))
            before = one.hole_diameter
        if self.pipe.is_plastic:
            cause = "This is for steel."
            problems += [
                InputProblem(
                    f"factors.{key}", cause, "Remove it, and give PE's allowable stresses in pipe.material."
                )
                for key in ("material", "material_at_test", "hot_yield_strength")
                if getattr(self.factors, key) != HddFactors.model_fields[key].default
            ]
        if problems:
            raise CaseError(*problems)
        return self
