"""From a soil zone and a place on the route to the bed that the pipe lies in there."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import pi, tan
from typing import Literal, NamedTuple

from pipebed.record.errors import CaseError, InputProblem
from pipebed.record.values import Value
from pipebed.record.worksheet import Worksheet
from pipebed.soil.ala import at_rest
from pipebed.soil.bed import WATER_UNIT_WEIGHT, Bed, Spring, Upright
from pipebed.soil.cushion import Cushion, cushioned
from pipebed.soil.ground import GroundProfile, Vertical
from pipebed.soil.models.base import Site, SoilModel
from pipebed.soil.plausibility import dilates, warn_of_displacements, warn_of_soils
from pipebed.soil.shallower import POWERS, shallower_bed
from pipebed.soil.surface import Surface

Estimate = Literal["mean", "low", "high"]

# How far a level of [route] may lie from the same level in [ground] without a warning.
_LEVELS_AGREE = 0.25
_COVER_CHANGES = 0.05  # of the depth of the axis
OTHER_WATER = "[route] and [ground] give different water tables. That of [route] is used."
OTHER_SURFACE = (
    "The top of [ground] is not at the ground level that [route] gives. The layers are dug down or the top "
    "one is filled up to it. Check that both use the same datum."
)


@dataclass(frozen=True)
class Derived:
    bed: Bed
    values: tuple[Value, ...]  # names are unique
    warnings: tuple[str, ...]  # free of the site's own numbers, so that neighbours repeat them exactly
    dilates: bool = False  # the friction may be far more than `bed` has


IN_THE_AIR = Derived(Bed(), (), ())


class Uncertainty(NamedTuple):
    """The high estimate multiplies by these, and the low one divides."""

    axial_resistance: float
    axial_displacement: float  # acts the other way
    lateral_resistance: float
    lateral_stiffness: float
    uplift_resistance: float
    uplift_stiffness: float
    bearing_resistance: float
    bearing_stiffness: float
    direct_load: float


@dataclass(frozen=True)
class Zone:
    """A soil model, and what every model shares."""

    name: str
    model: SoilModel
    gap: float
    wall_friction: float
    side_support: float
    has_torsion: bool  # whether or not the model derives it
    overrides: Mapping[str, float | None]
    given: frozenset[str]  # the options that the user gave
    uncertainty: Uncertainty
    cushion: Cushion | None = None


def bed_at(
    zone: Zone | Surface | None, site: Site, ground: GroundProfile | None = None, estimate: Estimate = "mean"
) -> Derived:
    """No zone is no soil. Overrides count as mean values: a low or high estimate scales them too."""
    if zone is None:
        return IN_THE_AIR
    if isinstance(zone, Surface):
        bed = zone.bed(site.clearance, estimate, sheet := Worksheet())
        return Derived(bed, tuple(sheet.values), ())
    model = zone.model
    sheet = Worksheet({**zone.overrides, **model.overrides})
    cased = zone.gap > 0 and not model.is_bored

    native = filled = _native(model, site, ground, sheet)
    if model.backfill:
        filled = native.filled_with(model.backfill)
        warn_of_soils(sheet, filled)
    warn_of_soils(sheet, native)
    if not model.is_bored and native.soil_at(site.axis_level).rock:
        sheet.warn("`rock` counts only round a bored hole. Here the layer is taken as a soil.")

    bed, top_load = _springs(model, site, native, filled, sheet, cased)
    warn_of_displacements(sheet, bed, site.pipe.coated_diameter)
    bed = _under_less_soil(bed, site, sheet)
    bed = _with_ring_loads(bed, zone, top_load, site, cased, sheet)
    if zone.has_torsion or model.derives_torsion:
        bed = replace(bed, torsion=_torsion(bed.axial, site.pipe.coated_diameter / 2, sheet))
    if not cased:
        loaded_fill = replace(filled, surcharge=site.surcharge) if site.surcharge else filled
        bed = replace(bed, upright=_upright(site, loaded_fill, sheet))
    if estimate != "mean":
        bed = _estimated(bed, zone.uncertainty, estimate, sheet)
    if zone.cushion:
        bed = cushioned(bed, zone.cushion, site.pipe.coated_diameter, sheet)
    bed = replace(bed, cover_weight=filled.effective_stress(site.crown) * site.pipe.coated_diameter)
    where = f"Soil {zone.name!r}: " if zone.name else "Soil: "
    return Derived(
        bed, tuple(sheet.values), tuple(where + warning for warning in sheet.warnings), dilates(sheet)
    )


def _native(model: SoilModel, site: Site, ground: GroundProfile | None, sheet: Worksheet) -> Vertical:
    """The undisturbed ground at the site. The route's surface and water table go before those of [ground]."""
    water_weight, water = WATER_UNIT_WEIGHT, site.water_level
    if ground is not None:
        water_weight, table = ground.water_unit_weight, ground.water_level(site.chainage)
        if water is None:
            water = table
        elif table is not None and abs(table - water) > _LEVELS_AGREE:
            sheet.warn(OTHER_WATER)

    if model.soil:
        return Vertical.uniform(model.soil, site.surface, water, water_weight)
    if ground is None:
        raise CaseError(
            InputProblem(
                "soil",
                f'A zone with model = "{model.name}" has no soil properties, and there is no [ground].',
                "Give the zone its unit_weight and strength, or describe the layers in [[ground.layer]].",
            )
        )
    layers = ground.vertical(site.chainage)
    if abs(layers.surface - site.surface) > _LEVELS_AGREE:
        sheet.warn(OTHER_SURFACE)
    for doubt in ground.doubts(site.chainage, site.crown - site.pipe.coated_diameter, water is None):
        sheet.warn(doubt)
    return replace(layers.with_surface(site.surface), water_level=water)


def _springs(
    model: SoilModel, site: Site, native: Vertical, filled: Vertical, sheet: Worksheet, cased: bool
) -> tuple[Bed, float]:
    """The springs under the surcharge, and the top load without it: the ring takes it whole, with no arch."""
    if not site.surcharge:
        return model.springs(site, native, filled, sheet, cased)
    _, top_load = model.springs(site, native, filled, Worksheet(sheet.overrides), cased)
    sheet.heading("Surcharge")
    formula = "at the crown, in an elastic half-space; it is part of every effective stress below"
    sheet.show("surcharge_stress", site.surcharge, "soil_pressure", "Δσ", formula)
    native, filled = (replace(one, surcharge=site.surcharge) for one in (native, filled))
    bed, _ = model.springs(site, native, filled, sheet, cased)
    return bed, top_load


def _under_less_soil(bed: Bed, site: Site, sheet: Worksheet) -> Bed:
    """A model knows no crown above the ground, and a resistance that is given knows no cover at all."""
    radius = site.pipe.coated_diameter / 2
    typed = sheet.typed
    given = [way for way in POWERS if f"{way}_resistance" in typed]
    depth = site.cover - site.bared + radius
    if site.bared and (derived := [way for way in POWERS if way not in given]):
        bed = shallower_bed(bed, derived, depth / radius, "partly exposed", sheet)
    if given and site.lost > 0:
        bed = shallower_bed(bed, given, depth / max(depth + site.lost, 1e-9), "lost cover", sheet)
    if given and abs(site.lost) > _COVER_CHANGES * abs(depth):
        done = "have been scaled down with the depth" if site.lost > 0 else "stay as they are"
        sheet.warn(
            f"The cover has changed, and the resistances that are given directly {done}. Give those of the "
            "new cover in [[stage.soil]]."
        )
    return bed


def _upright(site: Site, filled: Vertical, sheet: Worksheet) -> Upright:
    """The mean stress on the wall falls from σ' (1 + K_0)/2 to K_0 σ'. Adhesion stays, and so does what
    was typed."""
    worked = {value.name: value.value for value in sheet.values if isinstance(value.value, float)}
    typed = sheet.typed
    stress = filled.effective_stress(site.axis_level)
    k_0 = worked.get("K_0", at_rest(filled.soil_at(site.axis_level).friction_angle))
    lost, whole = 0.0, worked.get("axial_resistance", 0.0)
    if whole and "interface_angle" in worked and not typed & {"axial_resistance", "wall_shear"}:
        drop = worked.get("backfill_stress", stress) * (1 - k_0) / 2
        lost = min(pi * site.pipe.coated_diameter * drop * tan(worked["interface_angle"]) / whole, 0.99)
    return Upright(lost) if "direct_load" in typed else Upright(lost, 1.0, k_0 * stress)


def _torsion(axial: Spring, radius: float, sheet: Worksheet) -> Spring:
    sheet.heading("Torsion spring")
    return Spring(
        sheet.put("torsion_resistance", axial.resistance * radius, "line_moment", "m_u", "t_u D/2"),
        sheet.put("torsion_rotation", axial.displacement / radius, "angle", "θ_u", "2 Δ_t/D"),
    )


def _with_ring_loads(bed: Bed, zone: Zone, top_load: float, site: Site, cased: bool, sheet: Worksheet) -> Bed:
    sheet.heading("Load on the ring")
    diameter = site.pipe.coated_diameter
    if cased:
        direct = sheet.put("direct_load", 0.0, "line_load", "Q_d", "the casing carries the overburden")
        if "direct_load" not in sheet.overrides:
            sheet.warn(
                "The gap is taken for a casing, which carries the overburden and is not checked. "
                "Give direct_load if soil rests on the pipe."
            )
    else:
        formula = "q D" + ", with q as it is without the surcharge" * bool(site.surcharge)
        direct = sheet.put("direct_load", top_load * diameter, "line_load", "Q_d", formula)
    if site.surcharge and (direct or not cased):
        direct += site.surcharge * diameter
        sheet.show("surcharged_load", direct, "line_load", "Q_d", "that, and Δσ D")
    side = sheet.put("side_load", zone.side_support * direct, "line_load", "Q_h", "side_support · Q_d")
    if zone.gap or zone.wall_friction:
        sheet.heading("Gap")
        sheet.setting(zone, "gap", zone.given, "small_length")
        sheet.setting(zone, "wall_friction", zone.given)
    if cased and not bed.axial.resistance and not zone.wall_friction:
        sheet.warn("The pipe slides in its casing without friction. Give wall_friction for its spacers.")
    return replace(
        bed, gap=float(zone.gap), wall_friction=zone.wall_friction, direct_load=direct, side_load=side
    )


def _estimated(bed: Bed, spread: Uncertainty, estimate: Estimate, sheet: Worksheet) -> Bed:
    power = 1 if estimate == "high" else -1
    sign = "×" if estimate == "high" else "÷"
    sheet.heading(f"{estimate.capitalize()} estimate")

    def scaled(spring: Spring, strength: float, stiffness: float) -> Spring:
        return Spring(
            spring.resistance * strength**power, spring.displacement * (strength / stiffness) ** power
        )

    friction = (spread.axial_resistance, spread.axial_resistance * spread.axial_displacement)
    factors = {
        "axial": friction,
        "lateral": (spread.lateral_resistance, spread.lateral_stiffness),
        "uplift": (spread.uplift_resistance, spread.uplift_stiffness),
        "bearing": (spread.bearing_resistance, spread.bearing_stiffness),
    }
    springs = {}
    for direction, (strength, stiffness) in factors.items():
        spring = scaled(getattr(bed, direction), strength, stiffness)
        name = f"{estimate}_{direction}"
        sheet.put(f"{name}_resistance", spring.resistance, "line_load", formula=f"mean {sign} {strength:g}")
        sheet.put(
            f"{name}_displacement",
            spring.displacement,
            "small_length",
            formula=f"so that the stiffness is the mean {sign} {stiffness:g}",
        )
        springs[direction] = spring
    load = spread.direct_load**power
    direct = sheet.put(
        f"{estimate}_direct_load",
        bed.direct_load * load,
        "line_load",
        formula=f"mean {sign} {spread.direct_load:g}",
    )
    return replace(
        bed,
        axial=springs["axial"],
        lateral=springs["lateral"],
        uplift=springs["uplift"],
        bearing=springs["bearing"],
        torsion=scaled(bed.torsion, *friction),
        direct_load=direct,
        side_load=bed.side_load * load,
        upright=bed.upright._replace(pressure=bed.upright.pressure * load),
    )
