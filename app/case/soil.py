"""The [[soil]] zones of a beam case."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from pipebed.case.base.fields import CaseTable, OnLine, Stretch
from pipebed.case.base.forms import chosen
from pipebed.case.base.quantities import (
    Factor,
    Quantity,
    Resistance,
    Size,
    SoilModulus,
    SoilPressure,
    Span,
    SubgradeModulus,
    Thickness,
    UnitFraction,
    UnitWeight,
    q,
)
from pipebed.case.ground import BasicSoil, ElasticSoil, FrictionAngle
from pipebed.case.route import Profile, WithLevels
from pipebed.soil import cushion, surface, zone
from pipebed.soil.bed import Bed, Spring
from pipebed.soil.ground import Soil
from pipebed.soil.models import ala, given, nen3650
from pipebed.soil.models.base import DIRECTIONS, SoilModel
from pipebed.soil.nen3650_bore import ShapeFactor

Coefficient = Annotated[float, Field(ge=0)]
Spread = Annotated[float, Field(ge=1)]

_OF_A_TRENCH = ("backfill", "compacted")


class GivenSpring(CaseTable):
    """Elastic up to its resistance, then perfectly plastic."""

    resistance: Resistance
    """The greatest force, per length of pipe."""
    displacement: Size
    """The displacement at which the resistance is reached."""

    def build(self) -> Spring:
        return Spring(float(self.resistance), float(self.displacement))


class SpringOverride(CaseTable):
    """Replaces either or both values of a derived spring."""

    resistance: Resistance | None = None
    """The greatest force, per length of pipe."""
    displacement: Size | None = None
    """The displacement at which the resistance is reached."""


class TorsionSpring(CaseTable):
    """The soil's resistance to the pipe turning about its axis."""

    resistance: Annotated[float, Quantity("line_moment", "not negative")] | None = None
    """Moment per length of pipe. The axial resistance times the radius unless given."""
    rotation: Annotated[float, Quantity("angle", "positive")] | None = None
    """The rotation at which the resistance is reached. The axial displacement divided by the radius unless
    given."""


class Uncertainty(CaseTable):
    """The high estimate of the soil multiplies by these, and the low estimate divides."""

    axial_resistance: Spread = 1.375
    axial_displacement: Spread = 1.6
    """This factor acts the other way: the high estimate slips at a smaller displacement."""
    lateral_resistance: Spread = 1.6
    lateral_stiffness: Spread = 1.7
    uplift_resistance: Spread = 1.5
    uplift_stiffness: Spread = 1.4
    bearing_resistance: Spread = 2.0
    bearing_stiffness: Spread = 2.0
    direct_load: Spread = 1.1


class Cushion(CaseTable):
    """Foam between pipe and soil, which gives a heating pipe room to expand."""

    thickness: Size
    young_modulus: Annotated[float, Quantity("soil_modulus", "positive")]
    """The secant modulus, at the compression that you expect."""
    max_compression: UnitFraction = q("70 %")
    """The allowable compression, as a fraction of the thickness. Beyond it foam is much stiffer, and the
    check on the cushion fails."""
    all_round: bool = False
    """True if it also lies above and below the pipe, and not only at its sides."""

    def build(self) -> cushion.Cushion:
        sizes = float(self.thickness), float(self.young_modulus), float(self.max_compression)
        return cushion.Cushion(*sizes, self.all_round)


class Zone(OnLine, Stretch, WithLevels):
    unburied: ClassVar[str | None] = None  # what a drawing calls the zone, if the pipe is not buried in it

    name: str = ""
    """A label for the zone in the report."""
    cover: Profile | None = None
    """Replaces the route's cover or ground level within this zone."""
    ground_level: Profile | None = None
    """The same as `cover`, but given as a level."""
    water_depth: Profile | None = None
    """Replaces the route's water within this zone."""
    water_level: Profile | None = None
    """The same as `water_depth`, but given as a level."""


class NoSoil(Zone):
    """Nothing holds the pipe: it is above ground, washed out, or in liquefied soil."""

    unburied = "no soil"

    model: Literal["none"] = "none"
    fluid_unit_weight: UnitWeight | None = None
    """The unit weight of liquefied soil or slurry. It replaces the water, up to the ground level."""

    def build(self) -> None:
        return None


class FloorUncertainty(CaseTable):
    """The high estimate of the floor multiplies by these, and the low estimate divides."""

    friction: Spread = 1.375
    stiffness: Spread = 2.0


class SurfaceSoil(Zone):
    """The pipe lies on a floor: the ground where that is below it, and else at its own invert."""

    unburied = "on the surface"

    model: Literal["surface"] = "surface"
    friction: Annotated[float, Field(ge=0, le=2)]
    """The friction coefficient. It limits the resultant of the axial and lateral friction."""
    stiffness: SoilModulus = q(f"{surface.STIFFNESS / 1e6:g} MPa")
    """The floor's stiffness: the force per length of pipe, divided by the settlement into it."""
    slip: Size = q(f"{surface.SLIP * 1e3:g} mm")
    """The movement at which the friction is fully mobilised."""
    uncertainty: FloorUncertainty = Field(default_factory=FloorUncertainty)
    """The factors that give the low and high estimates of the floor in [combinations]."""

    def build(self) -> surface.Surface:
        spread, sizes = self.uncertainty, (float(self.stiffness), float(self.slip))
        return surface.Surface(self.friction, *sizes, _given(self), spread.friction, spread.stiffness)


class BuriedZone(Zone):
    gap: Thickness = q("0 mm")
    """The radial clearance before the transverse springs act. Except in a bore it represents a casing, which
    takes the overburden and the soil's friction off the pipe."""
    wall_friction: Coefficient = 0.0
    """Adds this fraction of the transverse reaction to the axial resistance."""
    side_support: Annotated[float, Field(ge=0, le=1)] = 0.0
    """The ring's horizontal support as a fraction of its direct load, Q_h/Q_d."""
    direct_load: Resistance | None = None
    """Overrides Q_d, the overburden on the ring per length of pipe."""
    side_load: Resistance | None = None
    """Overrides Q_h, the ring's horizontal support per length of pipe."""
    torsion: TorsionSpring | None = None
    """Overrides the torsion spring. With model = "springs" there is none unless this is given."""
    cushion: Cushion | None = None
    """A foam cushion, in series with the transverse soil springs."""
    uncertainty: Uncertainty = Field(default_factory=Uncertainty)
    """The factors that give the low and high estimates of the soil in [combinations]."""

    def soil_model(self) -> SoilModel:
        raise NotImplementedError

    def build(self) -> zone.Zone:
        overrides = {"direct_load": self.direct_load, "side_load": self.side_load}
        if self.torsion:
            overrides |= {f"torsion_{key}": value for key, value in vars(self.torsion).items()}
        return zone.Zone(
            name=self.name,
            model=self.soil_model(),
            gap=float(self.gap),
            wall_friction=self.wall_friction,
            side_support=self.side_support,
            has_torsion=self.torsion is not None,
            overrides=overrides,
            given=frozenset(self.model_fields_set),
            uncertainty=zone.Uncertainty(**vars(self.uncertainty)),
            cushion=self.cushion.build() if self.cushion else None,
        )


class SpringSoil(BuriedZone):
    """Springs given directly."""

    model: Literal["springs"] = "springs"
    unit_weight: UnitWeight
    """The total unit weight of the soil above the pipe. It gives the load on the ring."""
    saturated_unit_weight: UnitWeight | None = None
    """The total unit weight below the water table. The same as `unit_weight` unless given."""
    axial: GivenSpring
    """The spring along the pipe."""
    lateral: GivenSpring
    """The horizontal spring across the pipe."""
    uplift: GivenSpring
    """The spring that resists the pipe moving up."""
    bearing: GivenSpring
    """The spring that resists the pipe moving down."""

    def soil_model(self) -> SoilModel:
        weight = float(self.unit_weight)
        soil = Soil("medium_sand", weight, float(self.saturated_unit_weight or weight))
        return given.GivenSprings(soil, Bed(*(getattr(self, direction).build() for direction in DIRECTIONS)))


class DerivedSprings(CaseTable):
    axial: SpringOverride | None = None
    """Overrides the spring along the pipe."""
    lateral: SpringOverride | None = None
    """Overrides the horizontal spring across the pipe."""
    uplift: SpringOverride | None = None
    """Overrides the spring that resists the pipe moving up."""
    bearing: SpringOverride | None = None
    """Overrides the spring that resists the pipe moving down."""

    def spring_overrides(self) -> dict[str, float | None]:
        """By the names of the values that they replace."""
        springs = {direction: getattr(self, direction) for direction in DIRECTIONS}
        return {
            f"{direction}_{key}": value
            for direction, spring in springs.items()
            if spring is not None
            for key, value in vars(spring).items()
        }


class AlaFactors(CaseTable):
    """Each replaces the derived value of the same name."""

    centreline_depth: Span | None = None
    """H, the depth of the pipe's axis."""
    backfill_stress: SoilPressure | None = None
    """γ'H, the effective vertical stress at the pipe's axis, in the backfill."""
    native_stress: SoilPressure | None = None
    """γ'H, the effective vertical stress at the pipe's axis, in the native soil."""
    coating_factor: Annotated[float, Field(ge=0, le=1)] | None = None
    """The friction factor f. Unless given, the ALA guideline's value for the pipe's coating."""
    interface_angle: FrictionAngle | None = None
    """δ, the friction angle between soil and pipe."""
    K_0: Coefficient | None = None
    """The coefficient of earth pressure at rest."""
    adhesion_factor: Coefficient | None = None
    """α, the adhesion to the pipe as a fraction of the cohesion."""
    N_ch: Coefficient | None = None
    """The horizontal bearing capacity factor for cohesion."""
    N_qh: Coefficient | None = None
    """The horizontal bearing capacity factor for overburden."""
    N_cv: Coefficient | None = None
    """The uplift factor for cohesion."""
    N_qv: Coefficient | None = None
    """The uplift factor for overburden."""
    N_c: Coefficient | None = None
    """The bearing capacity factor for cohesion."""
    N_q: Coefficient | None = None
    """The bearing capacity factor for overburden."""
    N_gamma: Coefficient | None = None
    """The bearing capacity factor for the soil's weight."""


class AlaProperties(DerivedSprings, BasicSoil):
    """The native soil, for the springs of the ALA guideline's Appendix B."""

    backfill: BasicSoil | None = None
    """The soil for the axial and uplift springs and the load on the ring. The native soil unless given."""
    cohesion_scale: Literal["ksf", "kPa/100"] = "ksf"
    """The unit of c in the adhesion factor. The guideline allows both, but only ksf fits its figure."""
    table_b2: Literal["corrected", "as_printed"] = "corrected"
    """The guideline prints the coefficient e of N_qh as negative at 40° and 45°, which does not fit its own
    figure."""
    lateral_cap: Annotated[float, Field(ge=0.10, le=0.15)] = 0.10
    """The most that the lateral yield displacement can be, as a fraction of the diameter."""
    factors: AlaFactors = Field(default_factory=AlaFactors)
    """Overrides for the values from which the springs are derived."""

    def soil_model(self) -> ala.Ala:
        typed = ["backfill_type"] * ((self.backfill or self).type is not None)
        return ala.Ala(
            soil=None if self._from_ground() else self.soil(),
            backfill=self.backfill.soil() if self.backfill else None,
            overrides=vars(self.factors) | self.spring_overrides(),
            given=_given(self).union(typed),
            cohesion_scale=self.cohesion_scale,
            table_b2=self.table_b2,
            lateral_cap=self.lateral_cap,
        )


def _given(table: CaseTable) -> frozenset[str]:
    return frozenset(key for key in table.model_fields_set if getattr(table, key) is not None)


def _left_out(zone: BasicSoil, soil: type[BasicSoil]) -> bool:
    """Whether a zone gives none of the keys of its soil. Giving only some is a problem."""
    fields = soil.model_fields
    missing = [key for key, field in fields.items() if field.is_required() and getattr(zone, key) is None]
    # The defaults that are quantities, and so written as text, are all zero.
    defaults = {
        key: 0.0 if isinstance(field.default, str) else field.default for key, field in fields.items()
    }
    if missing and any(getattr(zone, key) not in (None, default) for key, default in defaults.items()):
        raise ValueError(
            f"The soil lacks {' and '.join(missing)}. Add that, or leave out all its properties to use "
            "the layers of [ground]."
        )
    return bool(missing)


class AlaSoil(BuriedZone, AlaProperties):
    """Springs by the ALA guideline's Appendix B, from the soil given here or else from [ground]."""

    model: Literal["ala"] = "ala"
    unit_weight: UnitWeight | None = None  # type: ignore[assignment]
    """The total unit weight above the water table. Needed unless the soil comes from [ground]."""

    def _from_ground(self) -> bool:
        return _left_out(self, BasicSoil)

    soil_model = AlaProperties.soil_model


class Bore(CaseTable):
    """The soil round a bored hole."""

    compression_index: Factor = 6.0
    """The compression constant C of the compressible layers above the pipe."""
    relative_displacement: Size = q("10 mm")
    """δ, the settlement of the soil over the bore relative to the soil beside it."""
    fluid_modulus: SubgradeModulus = q("500 kN/m3")
    """k_f, the subgrade modulus of the stiffened drilling fluid."""
    shape_factor: ShapeFactor = "elastic"
    """f(n) of the subgrade modulus: the elastic solution, or a fit to one D-Geo Pipeline calculation."""

    def build(self) -> nen3650.Bore:
        sizes = float(self.relative_displacement), float(self.fluid_modulus)
        return nen3650.Bore(self.compression_index, *sizes, self.shape_factor, _given(self))


class NenFactors(CaseTable):
    """Each replaces the derived value of the same name."""

    neutral_load: SoilPressure | None = None
    """q_n, the pressure of the overburden on the pipe."""
    marston_factor: Coefficient | None = None
    """Marston's factor f_m: about 0.1 in soft soil and up to 0.8 in dense sand. It is 0.3 unless given."""
    passive_load: SoilPressure | None = None
    """q_p, the greatest pressure of the soil above as the pipe moves up."""
    top_modulus: SubgradeModulus | None = None
    """k_top, the subgrade modulus above the pipe."""
    top_load: SoilPressure | None = None
    """The pressure on the ring: the real top load in a trench, the reduced load in a bore."""
    bearing_capacity: SoilPressure | None = None
    """P_we, the bearing capacity under the pipe."""
    bearing_modulus: SubgradeModulus | None = None
    """k_v, the subgrade modulus under the pipe."""
    horizontal_capacity: SoilPressure | None = None
    """q_he, the bearing capacity beside the pipe."""
    horizontal_modulus: SubgradeModulus | None = None
    """k_h, the subgrade modulus beside the pipe."""
    wall_shear: SoilPressure | None = None
    """The axial friction per area of pipe."""
    shrinkage: Coefficient | None = None
    """μ of the backfill in a trench. 0, for backfill that has long settled, gives the neutral load."""
    ring_modulus: SubgradeModulus | None = None
    """The ring's own stiffness k_ring, for the top load in a trench."""
    K_0: Coefficient | None = None
    """The coefficient of earth pressure at rest, for the friction in a trench."""
    interface_angle: FrictionAngle | None = None
    """The friction angle between soil and pipe in a trench."""
    adhesion: SoilPressure | None = None
    """The adhesion between soil and pipe in a trench."""


class NenSoil(BuriedZone, DerivedSprings, ElasticSoil):
    """Springs in the manner of NEN 3650, from the soil given here or else from [ground]."""

    model: Literal["nen3650"] = "nen3650"
    installation: Literal["trench", "bore"] = "trench"
    """Whether the pipe was laid in an open trench or pulled into a drilled hole."""
    unit_weight: UnitWeight | None = None  # type: ignore[assignment]
    """The total unit weight above the water table. Needed unless the soil comes from [ground]."""
    young_modulus: SoilModulus | None = None  # type: ignore[assignment]
    """Needed unless the soil comes from [ground]."""
    backfill: ElasticSoil | None = None
    """The soil for friction, uplift and the load on the ring in a trench. The native soil unless given."""
    compacted: bool | None = None
    """True if the sand in a trench is compacted as it is put back. It then settles less, and loads the ring
    less. It is loose unless this is given, whatever its type."""
    bore: Bore = Field(default_factory=Bore)
    factors: NenFactors = Field(default_factory=NenFactors)
    """Overrides for the values from which the springs are derived."""

    def _from_ground(self) -> bool:
        return _left_out(self, ElasticSoil)

    @classmethod
    def idle_keys(cls, given: dict[str, Any]) -> set[str]:
        return set(_OF_A_TRENCH) if chosen(given.get("installation"), ["bore"]) == "bore" else {"bore"}

    def soil_model(self) -> nen3650.Nen3650:
        return nen3650.Nen3650(
            soil=None if self._from_ground() else self.soil(),
            backfill=self.backfill.soil() if self.backfill else None,
            overrides=vars(self.factors) | self.spring_overrides(),
            given=_given(self),
            installation=self.installation,
            bore=self.bore.build(),
            compacted=bool(self.compacted),
        )

    @model_validator(mode="after")
    def _trench_or_bore(self) -> Self:
        if self.installation == "trench" and self.bore != Bore():
            raise ValueError('`bore` has no effect in a trench. Add installation = "bore", or remove it.')
        if self.installation == "bore":
            of_trench = ("shrinkage", "ring_modulus", "K_0", "interface_angle", "adhesion")
            unused = [f"factors.{key}" for key in of_trench if getattr(self.factors, key) is not None]
            unused += [key for key in _OF_A_TRENCH if getattr(self, key) is not None]
            if unused:
                raise ValueError(f"A bore has no use for {', '.join(unused)}. Remove that, or use a trench.")
        return self


SoilZone = Annotated[SpringSoil | AlaSoil | NenSoil | SurfaceSoil | NoSoil, Field(discriminator="model")]
