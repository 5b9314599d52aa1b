"""The tables of the ASME and CSA codes, of polyethylene and of fatigue in a beam case."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from pipebed.case.base.fields import CaseTable, OnLine, Stretch
from pipebed.case.base.quantities import Factor, Quantity, Stress, UnitFraction, q
from pipebed.sections.codes import b31_4, b31_8, fatigue, pe, z662
from pipebed.sections.codes.nominal_stress import Theory
from pipebed.sections.codes.service import Location, Place, Service

Share = Annotated[float, Field(gt=0, le=1)]
LocationClass = Annotated[int, Field(ge=1, le=4)]


class CodeZone(OnLine, Stretch):
    """A stretch with its own location or restraint, for B31.4, B31.8 and Z662. Any key that it leaves out is
    as in the zone without `from` and `to`, if its line has one, and otherwise as in [checks]."""

    location_class: LocationClass | None = None
    """The location class, from 1 to 4, for B31.8 and Z662."""
    location: Location | None = None
    """What the pipe crosses or lies in. `road` and `railway` are crossings without a casing, and `platform`
    includes the riser."""
    restrained: bool | None = None
    """Whether the pipe is checked as restrained. It follows from the model unless given."""

    @property
    def given(self) -> dict[str, Any]:
        return {key: value for key in Place._fields if (value := getattr(self, key)) is not None}

    @model_validator(mode="after")
    def _differs(self) -> Self:
        if not self.given:
            raise ValueError("This zone changes nothing. Give location_class, location or restrained.")
        return self


class StressLimits(CaseTable):
    # The keys of [checks] itself that the code reads.
    reads: ClassVar[tuple[str, ...]] = ("restrained", "zone", "strain_based", "design_temperature")
    # The keys of this table that act only with `strain_based`.
    strain_keys: ClassVar[tuple[str, ...]] = ("tensile_strain_limit",)

    joint_factor: Share = 1.0
    """The joint factor of the longitudinal seam."""
    test_factor: Annotated[float, Field(gt=0, le=1.1)] = 1.0
    """The limit of every stress in a stage with `test = true`, as a fraction of the yield strength."""
    collapse_factor: Factor = 1.5
    """The safety factor on the collapse pressure."""
    pressure_relieves_bends: bool = False
    """Whether pressure lowers the stress factors of a bend, as the codes allow for large, thin pipe."""

    def shared(self, service: Service, strain: float | None) -> dict[str, Any]:
        return {
            "service": service,
            "joint_factor": self.joint_factor,
            "test_factor": self.test_factor,
            "collapse_factor": self.collapse_factor,
            "stiffened": self.pressure_relieves_bends,
            "weld_strain": strain and float(strain),
        }


class _AsmeLimits(StressLimits):
    combined_stress: Theory = "tresca"
    """The yield criterion by which the hoop, longitudinal and shear stresses are combined."""
    cycles: Annotated[float, Field(ge=1)] | None = None
    """The number of full thermal cycles, for the factor f. Unless given, it is that of [[cycle]] but at least
    7000, and f is at most 1."""
    tensile_strain_limit: Annotated[UnitFraction, Field(le=0.02)] | None = None
    """With `strain_based`: the strain that the welds are shown to tolerate. 2 % unless given."""

    def own(self, service: Service) -> dict[str, Any]:
        own = {"theory": self.combined_stress, "cycles": self.cycles}
        return self.shared(service, self.tensile_strain_limit) | own


class B314Limits(_AsmeLimits):
    """The factors of ASME B31.4."""

    reads = (*StressLimits.reads, "occasional")

    design_factor: Annotated[float, Field(gt=0, le=0.72)] = 0.72
    """F. On a platform it is at most 0.6."""

    def code(self, service: Service) -> b31_4.Code:
        return b31_4.Code(design_factor=self.design_factor, **self.own(service))


class B318Limits(_AsmeLimits):
    """The factors of ASME B31.8."""

    reads = (*StressLimits.reads, "occasional", "location_class")

    design_factor: Annotated[float, Field(gt=0, le=0.8)] = 0.72
    """The greatest F, which the location may lower. 0.8 is that of class 1, division 1."""

    def code(self, service: Service) -> b31_8.Code:
        return b31_8.Code(design_factor=self.design_factor, **self.own(service))


class Z662Limits(StressLimits):
    """The factors of CSA Z662."""

    reads = (*StressLimits.reads, "location_class")
    strain_keys = ("tensile_strain_limit", "strain_factor", "ovality_limit")

    design_factor: Annotated[float, Field(gt=0, le=0.8)] = 0.8
    """The design factor F."""
    fluid: z662.Fluid = "gas"
    """For the location factor: gas, sour service, or a liquid of high or low vapour pressure."""
    tensile_strain_limit: UnitFraction | None = None
    """With `strain_based`: ε_t, the capacity of the welds, of which 0.7 is allowed. 0.75 % unless given."""
    strain_factor: Annotated[float, Field(ge=1)] | None = None
    """The load factors of Annex C, as one factor on the strain. 1 unless given."""
    ovality_limit: Annotated[UnitFraction, Field(le=0.06)] = q("3 %")
    """With `strain_based`: 2 (D_max − D_min)/(D_max + D_min)."""

    def code(self, service: Service) -> z662.Code:
        return z662.Code(
            design_factor=self.design_factor,
            fluid=self.fluid,
            strain_factor=self.strain_factor,
            ovality=float(self.ovality_limit),
            **self.shared(service, self.tensile_strain_limit),
        )


class PeLimits(CaseTable):
    """The limits of polyethylene pipe."""

    fluid: Literal["water", "gas"] | None = None
    """The fluid sets the design coefficient. Water unless given."""
    design_coefficient: Annotated[float, Field(ge=1)] | None = None
    """C. Unless given, 1.25 for water and 2 for gas; for PE4710, 1.6 and 3.125."""
    test_factor: Annotated[float, Field(gt=0, le=2)] = 1.5
    """The allowable stress in a stage with `test = true`, divided by that in service at its temperature."""
    strain_limit: UnitFraction | None = None
    """The allowable longitudinal strain. That of the usual minimum bend radius unless given."""
    bend_ratio: Annotated[float, Field(ge=1)] | None = None
    """The minimum bend radius divided by the diameter. From 20 to 52, by D/t, unless given."""
    deflection_limit: UnitFraction | None = None
    """The allowable deflection, as a fraction of the outside diameter. From 3 % to 7.5 %, by D/t, unless
    given."""
    soil_modulus: Annotated[float, Quantity("soil_modulus", "not negative")] | None = None
    """E′ of the embedment, which supports the ring. 0.345 MPa (50 psi) unless given."""
    collapse_factor: Factor = 2.0
    """The safety factor on the collapse pressure."""

    def code(self, coldest: float, hottest: float, holds_liquid: bool) -> pe.Code:
        return pe.Code(
            fluid=self.fluid or "water",
            in_doubt=not (self.fluid or self.design_coefficient or holds_liquid),
            coefficient=self.design_coefficient,
            temperature=hottest,
            coldest=coldest,
            test_factor=self.test_factor,
            strain=self.strain_limit and float(self.strain_limit),
            bend_ratio=self.bend_ratio,
            deflection=self.deflection_limit and float(self.deflection_limit),
            soil_modulus=self.soil_modulus and float(self.soil_modulus),
            collapse_factor=self.collapse_factor,
        )


class Cycle(CaseTable):
    """A load cycle. The pipe goes from the end of one stage to the end of another, and back."""

    between: tuple[str, str]
    """The names of the two stages."""
    count: Annotated[float, Field(gt=0, le=1e12)]
    """The number of cycles in the pipe's life."""

    @model_validator(mode="after")
    def _two_stages(self) -> Self:
        if self.between[0] == self.between[1]:
            raise ValueError("A cycle needs two different stages. Add a stage for its other end.")
        return self


class FatigueLimits(CaseTable):
    """The S-N curves of EN 1993-1-9, for [[cycle]]."""

    detail_category: Stress = q("71 MPa")
    """The stress range that the girth welds endure for 2 million cycles. It is 71 MPa for an inspected
    full-penetration weld, and 36 MPa for a single-sided weld whose root is not inspected."""
    seam_category: Stress | None = None
    """The same for the longitudinal seam, under the circumferential stress range. `detail_category` unless
    given."""
    material_factor: Factor = 1.35
    """γ_Mf, on the range. 1.35 is for a safe life and a high consequence."""
    damage_limit: Share = 1.0
    """The allowable Miner's sum."""

    def rule(self, cycles: tuple[Cycle, ...]) -> fatigue.Fatigue:
        return fatigue.Fatigue(
            tuple(fatigue.Cycle(*one.between, one.count) for one in cycles),
            float(self.detail_category),
            float(self.seam_category or self.detail_category),
            self.material_factor,
            self.damage_limit,
        )
