"""The [checks] and [combinations] tables of a beam case."""

from collections.abc import Iterable
from typing import Literal, get_args

from pydantic import Field

from pipebed.case.base.fields import CaseTable
from pipebed.case.base.quantities import Factor, Pressure, q
from pipebed.case.ring_tables import Nen3650Factors, UnitFraction
from pipebed.fem.assessment import Criteria
from pipebed.sections.codes import ala, en1993
from pipebed.sections.codes.base import CombinationRule, LoadCombination, PartialFactors


class En1993Factors(CaseTable):
    """The nationally determined parameters of EN 1993-4-3, and the limits that it leaves open."""

    material_factor: Factor = 1.0
    """γ_M of §3.2(1)."""
    tensile_strain_limit: UnitFraction = q("0.5 %")
    """ε_l,Rk of LS2."""
    ovalisation_limit: UnitFraction = q("5 %")
    """x of (5.11): a over the outside diameter."""
    deflection_limit: UnitFraction = q("5 %")
    """LS6: the loss of diameter, 2a, over the outside diameter. For designer and client to agree."""
    implosion_factor: Factor = 1.1
    """On the collapse pressure."""
    buckling_factor: Factor = 1.0
    """On the load of overall buckling."""

    def code(self) -> en1993.Code:
        factors = en1993.Factors(
            material=self.material_factor,
            tensile_strain=float(self.tensile_strain_limit),
            ovalisation=float(self.ovalisation_limit),
            deflection=float(self.deflection_limit),
            implosion=self.implosion_factor,
            buckling=self.buckling_factor,
        )
        return en1993.Code(factors)


class AlaLimits(CaseTable):
    """The strain limits of the ALA guideline."""

    goal: Literal["operable", "pressure_integrity"] = "operable"
    """Whether the line must stay in service, or only hold its contents."""
    tensile_strain_limit: UnitFraction | None = None
    """2 % or 4 %, by the goal, unless given."""

    def code(self) -> ala.Code:
        return ala.Code(ala.Limits(self.goal, self.tensile_strain_limit and float(self.tensile_strain_limit)))


# In the order of their checks. Each has its table, of that name, in [checks].
CodeName = Literal["en1993", "nen3650", "ala"]
_USUAL: tuple[CodeName, ...] = ("en1993", "nen3650")


class Checks(CaseTable):
    """Which codes judge the pipe, and their factors."""

    codes: tuple[CodeName, ...] = Field(default=_USUAL, min_length=1)
    en1993: En1993Factors = Field(default_factory=En1993Factors)
    nen3650: Nen3650Factors = Field(default_factory=Nen3650Factors)
    ala: AlaLimits = Field(default_factory=AlaLimits)

    def build(self) -> Criteria:
        codes = {name: getattr(self, name).code() for name in get_args(CodeName)}
        return Criteria(
            tuple(code for name, code in codes.items() if name in self.codes),
            tuple(codes[name] for name in _USUAL if name not in self.codes),
        )


class Combinations(CaseTable):
    """Runs the stages in each load combination and soil estimate, and reports the envelope.

    EN 1993-4-3 recommends only the factor on pressure alone. The other defaults are NEN 3650 practice.
    """

    code: Literal["en1993", "nen3650"] = "en1993"
    """EN 1993-4-3 §4.3 and §4.4, (a) to (f) without (d); or NEN 3650's combinations 2, 3 and 4."""
    soil: tuple[Literal["low", "mean", "high"], ...] = Field(default=("low", "mean", "high"), min_length=1)
    """The estimates to run. Each zone's `uncertainty` sets their spread."""
    least_pressure: Pressure = q("0 bar")
    """Inside, in the combinations without pressure. Negative for a vacuum."""
    pressure_alone_factor: Factor | None = None
    """1.39 for en1993 (γ_F1; 1.50 or 1.82 at crossings) and 1.25 for nen3650, unless given."""
    pressure_factor: Factor = 1.15
    """With the other loads."""
    temperature_factor: Factor = 1.1
    weight_factor: Factor = 1.1
    """On weight less buoyancy, whichever way that acts."""
    earth_load_factor: Factor = 1.0
    """On the overburden, besides the soil's uncertainty."""
    traffic_factor: Factor = 1.35
    movement_factor: Factor = 1.1
    """On the movement of ground and supports."""
    load_factor: Factor = 1.35
    """On line and point loads."""

    def build(self, checks: Checks) -> Iterable[LoadCombination]:
        rule: CombinationRule = getattr(checks, self.code).code()
        given = PartialFactors(
            self.pressure_factor,
            self.temperature_factor,
            self.weight_factor,
            self.earth_load_factor,
            self.traffic_factor,
            self.movement_factor,
            self.load_factor,
        )
        return rule.combinations(given, self.pressure_alone_factor)
