"""`kind = "simplified"`: whether EN 1993-4-3 §5.1.1 lets a line be designed for pressure alone."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from pipebed.case.base.fields import BaseCase, CaseTable
from pipebed.case.base.notes import Notes
from pipebed.case.base.quantities import (
    Factor,
    InsidePressure,
    Overrides,
    Quantity,
    Ratio,
    Size,
    SoilPressure,
    Span,
    Stress,
    Temperature,
    Thickness,
    q,
)
from pipebed.case.pipe import PlainPipe
from pipebed.record.errors import CaseError, InputProblem
from pipebed.units.measures import UnitSystem

# Less than this is no settlement, over whatever length.
NEGLIGIBLE_SETTLEMENT = 1e-3
Difference = Annotated[float, Quantity("temperature_change", "not negative")]
ByStrength = tuple[Factor, Factor, Factor, Factor]


class Line(CaseTable):
    """The section of pipeline. The numbers in brackets are the paragraphs of EN 1993-4-3 §5.1.1."""

    pressure: InsidePressure
    """The greatest inside pressure, with the head of the contents, less the smallest outside pressure."""
    location: Literal["cross_country", "crossing", "flood_defence"]
    """(2): "crossing" is a crossing of a road, ditch, canal or watercourse; "flood_defence" is one with flood
    defences."""
    cover: Span
    """(4): the greatest cover."""
    effective_load: SoilPressure | None = None
    """(4): the effective load at the top of the pipe. It may be checked in place of the cover."""
    settlement: Thickness
    """(6): the differential settlement from consolidation."""
    settlement_length: Span | None = None
    """(6): the length over which the settlement rises and falls again. Needed with a settlement of 1 mm or
    more."""
    normal_construction_settlement: bool
    """(7): whether the settlement from construction stays within that of normal practice."""
    faults_or_mining: bool
    """(8): whether the line crosses a potential fracture plane or an area of mining subsidence."""
    installation_temperature: Temperature | tuple[Temperature, Temperature]
    """(10): one temperature, or [lowest, highest]."""
    service_temperature: tuple[Temperature, Temperature]
    """(10), (11): [lowest, highest]."""
    gradual_settlement: bool | None = None
    """(6): whether the settlement rises and falls smoothly, with no step. Not assessed unless given."""
    frost_heave: bool | None = None
    """(11): whether the ground round the pipe may heave with frost. Not assessed unless given."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.settles and self.settlement_length is None:
            raise ValueError('A settlement needs settlement_length, such as "60 m": the whole trough.')
        return self

    @property
    def settles(self) -> bool:
        return self.settlement >= NEGLIGIBLE_SETTLEMENT * (1 - 1e-9)

    @property
    def installed(self) -> tuple[float, ...]:
        given = self.installation_temperature
        return given if isinstance(given, tuple) else (given,)


class Bends(CaseTable):
    """The bends of the section."""

    radius: Span
    """The smallest bend radius."""
    wall_thickness: Size | None = None
    """The nominal wall of the bends. That of the pipe unless given."""
    horizontal: bool = True
    """(12): whether any tight bend is horizontal."""
    spacing: Annotated[float, Quantity("length", "not negative")] | None = None
    """(12): the least distance between horizontal bends."""
    pit: Literal["none", "field_side", "crossing_side"] = "none"
    """(13): where the bend lies in the building pit of a bored or jacked crossing."""
    waive_radius: bool = False
    """True reads (12) and (13) as exceptions to (9). Otherwise a tight bend always fails (9)."""


class Steel(CaseTable):
    """What the steel's specification says (§3.2). What is left out is not assessed."""

    maximum_yield_strength: Stress | None = None
    maximum_tensile_strength: Stress | None = None
    elongation: Ratio | None = None
    """The elongation at failure, on a gauge length of 5.65 √A_0."""
    tough: bool | None = None
    """Whether toughness at the lowest service temperature has been shown."""


class NationalParameters(CaseTable):
    """The values that a National Annex may set. Each has the standard's recommended value unless given."""

    material_factor: Factor = 1.0
    """γ_M, the partial factor on the steel's strength, 3.2 (1)."""
    strength_spread: Stress = q("50 MPa")
    """Δf, by which the greatest strength may exceed the specified minimum, 3.2 (2)."""
    strength_ratio: Factor = 1.1
    """The least f_u/f_y, 3.2 (3)."""
    elongation: Ratio = q("20 %")
    """ε_u,min, the least elongation at failure, 3.2 (4)."""
    load_factors: tuple[Factor, Factor, Factor] = (1.39, 1.5, 1.82)
    """γ_F on the pressure: cross-country, in a crossing, and in one with flood defences, (2)."""
    slenderness: ByStrength = (70, 80, 92, 106)
    """The greatest D_e/t_min at 240, 360, 415 and 480 MPa, (3)."""
    cover: Span = q("2.5 m")
    """D_cover, the greatest cover, (4)."""
    effective_load: SoilPressure = q("65 kPa")
    """G_eff, the greatest effective load on the pipe, (4)."""
    wall_thickness: Size = q("4.8 mm")
    """t_spec,min, the least specified wall, (5)."""
    settlement: Thickness = q("100 mm")
    """d_s, the greatest differential settlement, (6)."""
    settlement_half_length: Span = q("20 m")
    """ℓ, half of the least length of a settlement trough, (6)."""
    bend_ratios: tuple[Factor, Factor, Factor] = (20, 20, 20)
    """x, y and z of (9), (12) and (13): a bend is tight below that many diameters."""
    temperature_difference: Difference = q("35 K")
    """T, the greatest difference between service and installation, (10)."""
    temperature_range: tuple[Temperature, Temperature] = (q("-40 degC"), q("60 degC"))
    """T_1 and T_2, the lowest and the highest temperature allowed, (11)."""
    bend_temperature_difference: Difference = q("20 K")
    """T_3, the greatest temperature difference with tight horizontal bends, (12)."""
    small_diameter: Size = q("300 mm")
    """D_1, the diameter up to which T_3 applies, (12)."""
    medium_diameter: Size = q("450 mm")
    """D_2, the diameter below which the spacing and the place of bends are limited, (12) and (13)."""
    bend_spacing: Span = q("2 m")
    """ℓ, which the distance between horizontal bends must exceed, (12)."""
    pit_load_factor: Factor = 1.82
    """γ_F for a tight bend in a building pit, (13)."""
    pit_slenderness: ByStrength = (57, 61, 70, 81)
    """As `slenderness`, for (13)."""


class SimplifiedCase(BaseCase):
    """The conditions of the simplified method, and the wall that pressure needs."""

    kind: Literal["simplified"] = "simplified"
    pipe: PlainPipe
    line: Line
    bends: Bends | None = None
    """The section has no bends unless this is given."""
    steel: Steel = Field(default_factory=Steel)
    hoop_diameter: Literal["mean", "outside"] = "mean"
    """The diameter in the hoop stress. "mean" follows (A-20); "outside" is Barlow's formula, which is
    slightly safer."""
    national: NationalParameters = Field(default_factory=NationalParameters)
    overrides: Overrides = Field(default_factory=dict)
    """Values that replace calculated ones, by name. `pipebed check` lists the names."""

    def remarks(self, place: str, units: UnitSystem) -> Notes:
        return self.pipe.made_bend("bends.radius", self.bends.radius if self.bends else None, units)

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        problems, pipe, bends = [], self.pipe, self.bends
        material = pipe.material.build()
        if bends and bends.radius < pipe.outside_diameter * (1 - 1e-9):
            problems.append(
                InputProblem("bends.radius", "This is less than the pipe's diameter.", "Check its unit.")
            )
        if bends and (wall := bends.wall_thickness):
            least = wall * (1 - pipe.wall_tolerance) - pipe.corrosion_allowance
            if least <= 0 or 2 * wall >= pipe.outside_diameter:
                problems.append(
                    InputProblem(
                        "bends.wall_thickness", "This leaves no wall, or no bore.", "Check its unit."
                    )
                )
        if bends and bends.spacing is None and self.bend_spacing_matters:
            remedy = "Give it; for a single bend, give the length of the section."
            problems.append(
                InputProblem("bends.spacing", "Condition (12) needs the distance between the bends.", remedy)
            )
        for key, least in (("yield", material.yield_strength), ("tensile", material.tensile_strength or 0)):
            if (getattr(self.steel, f"maximum_{key}_strength") or least) < least * (1 - 1e-9):
                cause = "This is below the specified minimum."
                problems.append(
                    InputProblem(f"steel.maximum_{key}_strength", cause, "Check it and the grade.")
                )
        if problems:
            raise CaseError(*problems)
        return self

    def has_bend_tighter_than(self, diameters: float) -> bool:
        return self.bends is not None and self.bends.radius < diameters * self.pipe.outside_diameter * (
            1 - 1e-9
        )

    @property
    def has_tight_horizontal_bends(self) -> bool:
        return self.has_bend_tighter_than(self.national.bend_ratios[1]) and bool(
            self.bends and self.bends.horizontal
        )

    @property
    def bend_spacing_matters(self) -> bool:
        small = self.pipe.outside_diameter < self.national.medium_diameter * (1 - 1e-9)
        return small and self.has_tight_horizontal_bends
