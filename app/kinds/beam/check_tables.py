"""The [checks] and [combinations] tables of a beam case."""

from collections.abc import Mapping
from typing import Any, Literal, cast, get_args

from pydantic import Field

from pipebed.case.base.fields import CaseTable
from pipebed.case.base.quantities import Factor, Pressure, Temperature, UnitFraction, q
from pipebed.case.ring_tables import Nen3650Factors
from pipebed.fem.stability_checks import Stability
from pipebed.kinds.beam import code_tables as tables
from pipebed.sections.codes import ala, en1993, nen3650_beam, pe
from pipebed.sections.codes.base import CombinationRule, DesignCode, LoadCombination, PartialFactors
from pipebed.sections.codes.column import Curve
from pipebed.sections.codes.service import Service


class En1993Factors(CaseTable):
    """The nationally determined parameters of EN 1993-4-3, and the limits that it leaves open."""

    material_factor: Factor = 1.0
    """γ_M of §3.2(1)."""
    tensile_strain_limit: UnitFraction = q("0.5 %")
    """ε_l,Rk of LS2."""
    ovalisation_limit: UnitFraction = q("5 %")
    """x of (5.11): the allowable ovalisation a, as a fraction of the outside diameter."""
    deflection_limit: UnitFraction = q("5 %")
    """LS6: the allowable loss of diameter, 2a, as a fraction of the outside diameter. Designer and client
    should agree on it."""
    implosion_factor: Factor = 1.1
    """The safety factor on the collapse pressure."""
    buckling_factor: Factor = 1.0
    """The safety factor on the overall buckling load."""

    def code(self, service: Service) -> en1993.Code:
        factors = en1993.Factors(
            material=self.material_factor,
            tensile_strain=float(self.tensile_strain_limit),
            ovalisation=float(self.ovalisation_limit),
            deflection=float(self.deflection_limit),
            implosion=self.implosion_factor,
            buckling=self.buckling_factor,
        )
        return en1993.Code(factors)


class Nen3650Limits(Nen3650Factors):
    """The material factors and the limits of NEN 3650."""

    test_material_factor: Factor | None = None
    """γ_m in a stage with `test = true`. 1.0 unless given."""
    tensile_strain_limit: UnitFraction | None = None
    """The allowable tensile strain with a section law that yields. 0.5 % unless given."""

    def code(self, service: Service) -> nen3650_beam.Code:
        usual = nen3650_beam.Code()
        strain = float(self.tensile_strain_limit or usual.tensile_strain)
        return nen3650_beam.Code(self.build(), self.test_material_factor or usual.test_material, strain)


class AlaLimits(CaseTable):
    """The strain limits of the ALA guideline."""

    goal: Literal["operable", "pressure_integrity"] = "operable"
    """Whether the line must stay in service, or only hold its contents."""
    tensile_strain_limit: UnitFraction | None = None
    """2 % or 4 %, by the goal, unless given."""

    def code(self, service: Service) -> ala.Code:
        return ala.Code(ala.Limits(self.goal, self.tensile_strain_limit and float(self.tensile_strain_limit)))


# In the order of their checks.
CodeName = Literal["en1993", "nen3650", "ala", "b31.4", "b31.8", "z662"]
_OPTIONAL = {"b31_4": tables.B314Limits, "b31_8": tables.B318Limits, "z662": tables.Z662Limits}
_USUAL: tuple[CodeName, ...] = ("en1993", "nen3650")


def table_key(code: str) -> str:
    """The key of a code's own table in [checks]."""
    return code.replace(".", "_")


class Checks(CaseTable):
    """The codes to which the pipe is checked, and their factors."""

    codes: tuple[CodeName, ...] = Field(default=_USUAL, min_length=1)
    """The codes to which steel pipe is checked. Polyethylene has checks of its own."""
    en1993: En1993Factors = Field(default_factory=En1993Factors)
    nen3650: Nen3650Limits = Field(default_factory=Nen3650Limits)
    ala: AlaLimits = Field(default_factory=AlaLimits)
    b31_4: tables.B314Limits | None = None
    b31_8: tables.B318Limits | None = None
    z662: tables.Z662Limits | None = None
    pe: tables.PeLimits | None = None
    fatigue: tables.FatigueLimits | None = None
    location_class: tables.LocationClass | None = None
    """The location class for B31.8 and Z662, wherever no `zone` gives one. 1 unless given."""
    restrained: bool | None = None
    """Whether B31.4, B31.8 and Z662 check the pipe as restrained, wherever no `zone` says. It follows from
    the model unless given."""
    zone: tuple[tables.CodeZone, ...] | None = None
    """Stretches with their own location class, location or restraint."""
    design_temperature: Temperature | None = None
    """For B31.4, B31.8 and Z662: 20 °C plus the greatest temperature change unless given. Polyethylene
    takes it where it is above that of every stage."""
    occasional: tuple[str, ...] | None = None
    """For B31.4 and B31.8: the names of the stages whose loads are occasional."""
    strain_based: bool | None = None
    """Whether B31.4, B31.8 and Z662 check the movement of ground and supports by strain, not stress."""
    flotation_factor: Factor | None = None
    """The required weight of pipe, contents and cover, divided by the buoyancy. 1.1 unless given."""
    column_curve: Curve | None = None
    """EN 1993-1-1's buckling curve for a span: c, for welded pipe, unless given. Seamless pipe takes a."""

    def table(self, name: CodeName) -> Any:
        """That code's own table, with its defaults if it was not given."""
        return getattr(self, table_key(name)) or _OPTIONAL[table_key(name)]()

    def code(self, name: CodeName, service: Service | None = None) -> DesignCode:
        return self.table(name).code(service or Service())

    def chosen(self, service: Service | None = None) -> dict[str, DesignCode]:
        return {name: self.code(name, service) for name in get_args(CodeName) if name in self.codes}

    def candidates(self) -> dict[str, DesignCode]:
        """All that may judge a case with these checks. Its materials decide which of them do."""
        return self.chosen() | {pe.NAME: pe.Code()}

    def left_out(self) -> list[DesignCode]:
        """Those that a checker would look for."""
        return [self.code(name) for name in _USUAL if name not in self.codes]

    def stability(self, codes: Mapping[str, DesignCode]) -> Stability:
        usual = Stability(max(code.strength_factor for code in codes.values()))
        return Stability(
            usual.material, self.flotation_factor or usual.flotation, self.column_curve or usual.curve
        )


class Combinations(CaseTable):
    """Runs the stages in each load combination and soil estimate, and reports the envelope.

    EN 1993-4-3 recommends only the factor on pressure alone. The other defaults are NEN 3650 practice.
    """

    code: Literal["en1993", "nen3650"] = "en1993"
    """Each code is checked under its own combinations. This key chooses those for a code that has none, such
    as ALA. If it is given, `pressure_alone_factor` applies to this code only, and otherwise to all."""
    soil: tuple[Literal["low", "mean", "high"], ...] = Field(default=("low", "mean", "high"), min_length=1)
    """The estimates to run. Each zone's `uncertainty` sets their spread."""
    least_pressure: Pressure = q("0 bar")
    """The internal pressure in the combinations without pressure and after a blowdown. Negative for a
    vacuum."""
    pressure_alone_factor: Factor | None = None
    """1.39 for en1993 (γ_F1; 1.50 or 1.82 at crossings) and 1.25 for nen3650, unless given."""
    pressure_factor: Factor = 1.15
    """The partial factor on pressure when it acts with the other loads."""
    temperature_factor: Factor = 1.1
    """The partial factor on the temperature change."""
    weight_factor: Factor = 1.1
    """The partial factor on weight less buoyancy, whichever way that acts."""
    earth_load_factor: Factor = 1.0
    """The partial factor on the overburden, in addition to the soil's uncertainty."""
    traffic_factor: Factor = 1.35
    """The partial factor on traffic."""
    movement_factor: Factor = 1.1
    """The partial factor on the movement of ground and supports."""
    load_factor: Factor = 1.35
    """The partial factor on line and point loads."""

    def build(
        self, checks: Checks, codes: Mapping[str, DesignCode]
    ) -> list[tuple[DesignCode, list[LoadCombination]]]:
        """Each chosen code with the combinations that it is judged under."""
        given = PartialFactors(
            self.pressure_factor,
            self.temperature_factor,
            self.weight_factor,
            self.earth_load_factor,
            self.traffic_factor,
            self.movement_factor,
            self.load_factor,
        )
        for_all = "code" not in self.model_fields_set
        found = []
        for name, code in codes.items():
            source, rule = (
                (name, code) if isinstance(code, CombinationRule) else (self.code, checks.code(self.code))
            )
            alone = self.pressure_alone_factor if for_all or source == self.code else None
            found.append((code, list(cast(CombinationRule, rule).combinations(given, alone))))
        return found
