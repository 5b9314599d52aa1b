"""A beam case: a pipe, its route and soil, and what happens to them."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from math import dist
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from pipebed.case.base.fields import BaseCase, CaseTable, OnLine, Stretch
from pipebed.case.base.forms import chosen, forms
from pipebed.case.base.notes import Notes
from pipebed.case.base.quantities import (
    Density,
    Length,
    Quantity,
    Ratio,
    Size,
    Span,
    Thickness,
    UnitFraction,
    q,
)
from pipebed.case.ground import Ground
from pipebed.case.pipe import Coating, family
from pipebed.case.ring_tables import RingAngles
from pipebed.case.route import End, Point, Profile, Route, WithLevels
from pipebed.case.soil import SoilZone
from pipebed.fem import model as fem
from pipebed.kinds.beam.check_tables import Checks, Combinations
from pipebed.kinds.beam.code_tables import Cycle
from pipebed.kinds.beam.fitting_tables import Gaps, Joint, Valve
from pipebed.kinds.beam.line_keys import wrong_lines
from pipebed.kinds.beam.pipe_material import BeamPipe, WallMaterial
from pipebed.kinds.beam.plan_route import LAID, laid, takes_levels
from pipebed.kinds.beam.stage import Stage
from pipebed.record.errors import CaseError, InputProblem
from pipebed.sections.laws.choice import LawName, yields
from pipebed.sections.tee import TeeType
from pipebed.units.measures import UnitSystem
from pipebed.units.parse import parse_unit
from pipebed.units.text import short

Stiffness = Annotated[float, Quantity("stiffness", "not negative")]
Holding = Annotated[float, Quantity("force", "positive")]


class OtherPipe(CaseTable):
    """What can differ from [pipe]."""

    outside_diameter: Size | None = None
    wall_thickness: Size | None = None
    material: WallMaterial | None = None
    wall_tolerance: Ratio | None = None
    corrosion_allowance: Thickness | None = None
    coating: Coating | None = None
    contents_density: Density | None = None


class PipeSection(OtherPipe, Stretch):
    """A stretch of different pipe. Any key that it leaves out is as in [pipe]."""

    reducer: Literal["concentric", "eccentric"] | None = None
    """How it meets pipe of another diameter. An eccentric reducer keeps the invert flat, or the crown if the
    route gives crown levels. Unless given, it is eccentric if the route gives invert or crown levels, and
    otherwise concentric."""


class Pipe(BeamPipe):
    """The pipe of a beam case."""

    law: LawName = "annex_a"
    """The section law, which is the model of the cross-section. `annex_a` is that of EN 1993-4-3. `tube`
    ovalises and hardens under any load. `fibre` hardens too and is quicker, but stays round. `elastic` never
    yields, and is the law for polyethylene."""
    section: tuple[PipeSection, ...] = ()
    """Stretches where the diameter, wall, material, coating or contents differ."""

    def in_section(self, section: PipeSection) -> BeamPipe:
        keys = BeamPipe.model_fields
        own = {key: getattr(section, key) for key in keys if getattr(section, key, None) is not None}
        return BeamPipe(**{key: getattr(self, key) for key in keys} | own)

    @model_validator(mode="before")
    @classmethod
    def _polyethylene_is_elastic(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        sections = given.get("section")
        tables = (given, *(sections if isinstance(sections, list | tuple) else (sections,)))
        materials = (
            one.get("material") if isinstance(one, dict) else getattr(one, "material", None) for one in tables
        )
        if "polyethylene" not in map(family, materials):
            return given
        if yields(given.get("law")):
            cause = "The laws that yield are those of steel, and this pipe has polyethylene."
            raise CaseError(InputProblem("law", cause, 'Give pipe.law = "elastic".'))
        return {"law": "elastic"} | given

    @model_validator(mode="after")
    def _sections_are_pipes(self) -> Self:
        for count, section in enumerate(self.section, 1):
            if section.reducer and section.outside_diameter is None:
                cause, remedy = "The diameter does not change.", "Give outside_diameter, or remove reducer."
                raise CaseError(InputProblem(f"section[{count}].reducer", cause, remedy))
            try:
                self.in_section(section)
            except CaseError as error:
                raise CaseError(
                    *(InputProblem(f"section[{count}]", one.cause, one.remedy) for one in error.problems)
                ) from None
        return self


class BranchPipe(OtherPipe):
    """The pipe of a branch. Any key that it leaves out is as in [pipe], and so is the section law."""

    section: tuple[PipeSection, ...] = ()
    """Stretches of different pipe, in the branch's own chainage."""

    def within(self, main: Pipe) -> Pipe:
        return Pipe(**vars(main) | {key: value for key, value in vars(self).items() if value is not None})


class Branch(WithLevels):
    """A line that leaves another line, the run pipe, at a tee. Unless they are given for the branch, its
    soil, levels, pressure and temperature are those of the run pipe at the tee."""

    name: str = Field(min_length=1)
    """The name by which other tables refer to it, in their `line`."""
    at: Length
    """The tee's chainage on the line that it leaves."""
    line: str | None = None
    """The branch that it leaves. The main line unless given."""
    points: tuple[Point, ...] = Field(min_length=1)
    """The points from the tee onward, in the route's coordinates. The branch's chainage is 0 at the tee."""
    end: End = "infinite"
    """`infinite`: the pipe continues. `fixed`: clamped to the moving ground. `free`: a capped, unrestrained
    end."""
    pipe: BranchPipe | None = None
    tee: TeeType | None = None
    """The type of tee, which gives the stress intensification factors. Unless given it is `fabricated`, which
    has the highest."""
    pad: Size | None = None
    """The thickness of the reinforcing pad of a fabricated tee."""
    unit: str | None = None
    """The unit of the points. As in [route] unless given."""
    levels: Literal["axis", "crown", "invert"] | None = None
    """The part of the pipe whose level the points' z gives. As in [route] unless given."""
    chainage: Literal["axis", "plan"] | None = None
    """Whether chainages on the branch are measured along its axis or in plan. As in [route] unless given, but
    along the axis if the branch is vertical."""
    cover: Profile | None = None
    """The depth of soil above the crown: one value, or readings along the branch. That of the run at the tee
    unless this or `ground_level` is given."""
    ground_level: Profile | None = None
    """The same as `cover`, but given as a level."""
    water_depth: Profile | None = None
    """The depth of the water table below the ground. As at the tee unless this or `water_level`
    is given."""
    water_level: Profile | None = None
    """The same as `water_depth`, but given as a level."""

    @field_validator("unit")
    @classmethod
    def _a_length(cls, unit: str | None) -> str | None:
        if unit is not None:
            parse_unit(unit, "length")
        return unit

    @model_validator(mode="after")
    def _fits_its_tee(self) -> Self:
        if self.pad and self.tee != "fabricated":
            raise ValueError('Only a fabricated tee has a pad. Give tee = "fabricated", or remove pad.')
        return self


# The types of support that take each of these keys.
_TAKEN_BY = {
    "stiffness": ("spring",),
    "friction": ("guide", "rest"),
    "resistance": ("anchor", "pin", "spring"),
}


class Support(OnLine):
    """Holds the pipe at one place, in the route's axes."""

    at: Length
    """The chainage of the support."""
    type: Literal["anchor", "pin", "guide", "rest", "spring", "stop"]
    """An anchor restrains all movement, and a pin all but rotation. A guide lets the pipe slide along its
    axis, and a stop restrains only that. A rest is a level surface that carries the pipe and lets it lift
    off."""
    name: str = ""
    """A name by which a stage can move the support."""
    follows_ground: bool = True
    """False for a support on piles, which stays where it is."""
    stiffness: tuple[Stiffness, Stiffness, Stiffness] | None = None
    """The axial, lateral and vertical stiffness of a spring."""
    friction: Annotated[float, Field(ge=0, le=2)] = 0.0
    """The friction coefficient of a guide or a rest, in the plane in which the pipe slides."""
    gap: Thickness | Gaps | None = None
    """The clearance before it acts: one value for each direction that it restrains, or a table of
    directions."""
    resistance: tuple[Holding, Holding, Holding] | None = None
    """The axial, lateral and vertical forces at which the support slides, as an anchor block does. Only an
    anchor, a pin or a spring takes them."""

    @classmethod
    def idle_keys(cls, given: dict[str, Any]) -> set[str]:
        kind = chosen(given.get("type"), forms(cls)["type"].choices)
        return {key for key, types in _TAKEN_BY.items() if kind and kind not in types}

    def gaps(self) -> tuple[fem.Play, fem.Play, fem.Play] | None:
        if isinstance(gap := self.gap, Gaps):
            pairs = (gap.backward, gap.forward), (gap.lateral, gap.lateral), (gap.down, gap.up)
            axial, lateral, vertical = ((float(one or 0.0), float(two or 0.0)) for one, two in pairs)
            return axial, lateral, vertical
        return None if gap is None else ((float(gap), float(gap)),) * 3

    @model_validator(mode="after")
    def _fits_its_type(self) -> Self:
        if (self.type == "spring") != (self.stiffness is not None):
            raise ValueError('A support of type "spring" needs its stiffness, and no other type takes one.')
        if self.friction and self.type not in _TAKEN_BY["friction"]:
            raise ValueError("Only a guide or a rest slides. Remove friction, or change the type.")
        if self.resistance and self.type not in _TAKEN_BY["resistance"]:
            raise ValueError("Only an anchor, a pin or a spring takes a resistance. Change the type.")
        if self.resistance and self.gap is not None:
            raise ValueError("A support has either a gap or a resistance. Remove one of them.")
        if isinstance(self.gap, Gaps):
            ways = fem.Support(0.0, self.type, stiffness=self.stiffness or (0.0, 0.0, 0.0)).ways
            names = [("forward", "backward"), ("lateral",), ("up", "down")]
            held = {"down"} if self.type == "rest" else {name for way in ways for name in names[way]}
            if idle := [name for name, gap in vars(self.gap).items() if gap is not None and name not in held]:
                raise ValueError(
                    f"This {self.type} does not hold the pipe in the direction of gap.{idle[0]}. Remove "
                    "that gap, or add another support at the same place."
                )
        return self


class Analysis(CaseTable):
    """Settings of the analysis. They are seldom needed, because the mesh and the load steps are automatic."""

    self_weight: bool = True
    """Whether weight, buoyancy and the static head of the contents act."""
    pressure_level: Length | None = None
    """The level at which a stage's pressure is given. The route's highest point unless given."""
    mesh_tolerance: UnitFraction = q("2 %")
    """The mesh is refined until the strains, the moment and the axial force change by less than this."""
    max_step: Annotated[float, Field(ge=0.001, le=1)] = 0.1
    """The greatest load step, as a fraction of a stage that moves or loads the pipe."""
    max_element_size: Span | None = None
    """The greatest length of an element on the route. 50 diameters unless given."""
    spread_ring_load: bool | None = None
    """Whether a short peak of the soil's reaction, which a slice of the ring could not carry alone, is spread
    along the pipe. True unless given. False gives the result of Annex A as it is written."""


class Case(BaseCase):
    """A pipe as a beam on soil springs, taken through stages."""

    kind: Literal["beam"] = "beam"
    pipe: Pipe
    route: Route
    branch: tuple[Branch, ...] | None = None
    soil: tuple[SoilZone, ...] = Field(min_length=1)
    """The soil zones along the route. A zone with neither `from` nor `to` applies wherever no other does."""
    ground: Ground | None = None
    """The soil profile, for zones that give no soil properties of their own."""
    support: tuple[Support, ...] = ()
    valve: tuple[Valve, ...] | None = None
    joint: tuple[Joint, ...] | None = None
    stage: tuple[Stage, ...] = Field(min_length=1)
    cycle: tuple[Cycle, ...] | None = None
    """Load cycles. They add the column `stress_range` and the fatigue checks."""
    ring: RingAngles = Field(default_factory=RingAngles)
    checks: Checks = Field(default_factory=Checks)
    combinations: Combinations | None = None
    """Without this table the stages' loads are design values, and no partial factor is put on them."""
    analysis: Analysis = Field(default_factory=Analysis)

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        problems = []
        if self.route.cover is None and self.route.ground_level is None and self.ground is None:
            remedy = 'Give cover (such as "1.2 m") or ground_level, or layers in [ground].'
            problems.append(InputProblem("route", "Nothing says how deep the pipe lies.", remedy))
        for key in ("stage", "support", "branch"):
            seen = set()
            for count, name in enumerate((table.name for table in getattr(self, key) or ()), 1):
                if name and name in seen:
                    problems.append(
                        InputProblem(f"{key}[{count}].name", f"{name!r} is used twice.", "Rename one.")
                    )
                seen.add(name)
        problems += wrong_lines(self)
        for count, branch in enumerate(self.branch or (), 1):
            try:
                if branch.pipe:
                    branch.pipe.within(self.pipe)
            except CaseError as error:
                place = f"branch[{count}].pipe"
                for one in error.problems:
                    key = "material" if one.place == "law" else one.place  # a branch has no law of its own
                    problems.append(replace(one, place=f"{place}.{key}".rstrip(".")))
        if problems := [*problems, *self._unknown_stages(), *self._strain_without_yield()]:
            raise CaseError(*problems)
        return self

    @model_validator(mode="after")
    def _under_its_cover(self) -> Self:
        if self.ground and self._takes_levels():
            vars(self)["route"] = laid(self.route, self.ground, self.pipe.build().coated_diameter)
        return self

    def _takes_levels(self) -> bool:
        # The points of a branch have levels of their own, which would no longer meet the route.
        return takes_levels(self.route, self.ground) and not self.branch

    def remarks(self, place: str, units: UnitSystem) -> Notes:
        if not (self.ground and self.ground.cpt):
            return Notes()
        length = sum(dist(*leg) for leg in pairwise(self.route.corners()[0]))
        return Notes(warnings=(*[LAID] * self._takes_levels(), *self.ground.build().unused(0.0, length)))

    def _unknown_stages(self) -> Iterator[InputProblem]:
        names = [stage.name for stage in self.stage]
        named = {f"cycle[{count}].between": one.between for count, one in enumerate(self.cycle or (), 1)}
        for place, wanted in (named | {"checks.occasional": self.checks.occasional or ()}).items():
            for name in (name for name in wanted if name not in names):
                remedy = f"Give one of: {short(', '.join(map(repr, names)), 600)}."
                yield InputProblem(place, f"No stage is called {name!r}.", remedy)

    def _strain_without_yield(self) -> Iterator[InputProblem]:
        if self.checks.strain_based and not yields(self.pipe.law):
            cause = "The elastic law understates the strain past yield."
            yield InputProblem(
                "checks.strain_based", cause, 'Give pipe.law = "fibre" or "tube", or remove this.'
            )
