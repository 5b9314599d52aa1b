"""From a soil zone and a place on the route to the bed that the pipe lies in there."""

from dataclasses import dataclass, replace
from typing import Literal

from pipebed.case.ground import Ground
from pipebed.case.soil import AlaSoil, BuriedZone, NenSoil, NoSoil, SoilZone, SpringSoil, Uncertainty
from pipebed.record.errors import CaseError, InputProblem
from pipebed.record.values import Value
from pipebed.record.worksheet import Worksheet
from pipebed.soil.bed import WATER_UNIT_WEIGHT, Bed, Spring
from pipebed.soil.ground import Soil, Vertical
from pipebed.soil.models.ala import ala_springs
from pipebed.soil.models.base import DIRECTIONS, Site, spring_overrides
from pipebed.soil.models.nen3650 import nen_springs
from pipebed.soil.plausibility import doubt_given_springs, doubt_soils

__all__ = ["Derived", "Site", "bed_at"]

Estimate = Literal["mean", "low", "high"]

# How far a level of [route] may lie from the same level in [ground] without a warning.
_LEVELS_AGREE = 0.25


@dataclass(frozen=True)
class Derived:
    bed: Bed
    values: tuple[Value, ...]  # names are unique
    warnings: tuple[str, ...]  # free of the site's own numbers, so that neighbours repeat them exactly


def bed_at(zone: SoilZone, site: Site, ground: Ground | None = None, estimate: Estimate = "mean") -> Derived:
    """Overrides count as mean values: a low or high estimate scales them too."""
    if isinstance(zone, NoSoil):
        return Derived(Bed(), (), ())
    overrides = {"direct_load": zone.direct_load, "side_load": zone.side_load}
    if zone.torsion:
        overrides |= {f"torsion_{key}": value for key, value in vars(zone.torsion).items()}
    if not isinstance(zone, SpringSoil):
        overrides |= vars(zone.factors) | spring_overrides(zone)
    sheet = Worksheet(overrides)
    cased = zone.gap > 0 and not (isinstance(zone, NenSoil) and zone.installation == "bore")

    native = _native(zone, site, ground, sheet)
    filled = native
    if not isinstance(zone, SpringSoil) and zone.backfill:
        filled = native.filled_with(zone.backfill.soil())
        doubt_soils(sheet, filled)
    doubt_soils(sheet, native)

    if isinstance(zone, NenSoil):
        bed, top_load = nen_springs(zone, site, native, filled, sheet, cased)
    else:
        if isinstance(zone, AlaSoil):
            bed = ala_springs(zone, site, native, filled, sheet, cased)
        else:
            bed = _given_springs(zone, sheet)
            doubt_given_springs(sheet, bed)
        sheet.heading("Load on the ring")
        top_load = filled.effective_stress(site.crown)
        top_load = sheet.put("top_load", top_load, "soil_pressure", "q", "effective stress at the crown")

    bed = _with_ring_loads(bed, zone, top_load * site.pipe.coated_diameter, cased, sheet)
    if zone.torsion or not isinstance(zone, SpringSoil):
        bed = replace(bed, torsion=_torsion(bed.axial, site.pipe.coated_diameter / 2, sheet))
    if estimate != "mean":
        bed = _estimated(bed, zone.uncertainty, estimate, sheet)
    where = f"Soil {zone.name!r}: " if zone.name else "Soil: "
    return Derived(bed, tuple(sheet.values), tuple(where + warning for warning in sheet.warnings))


def _native(
    zone: SpringSoil | AlaSoil | NenSoil, site: Site, ground: Ground | None, sheet: Worksheet
) -> Vertical:
    """The undisturbed ground at the site. The route's surface and water table go before those of [ground]."""
    water_weight, water = WATER_UNIT_WEIGHT, site.water_level
    if ground is not None:
        profile = ground.build()
        water_weight, table = profile.water_unit_weight, profile.water_level(site.chainage)
        if water is None:
            water = table
        elif table is not None and abs(table - water) > _LEVELS_AGREE:
            sheet.warn("[route] and [ground] give different water tables. That of [route] is used.")

    if isinstance(zone, SpringSoil):
        weight = float(zone.unit_weight)
        soil = Soil("medium_sand", weight, float(zone.saturated_unit_weight or weight))
    elif zone.unit_weight is not None:
        soil = zone.soil()
    elif ground is None:
        raise CaseError(
            InputProblem(
                "soil",
                f'A zone with model = "{zone.model}" has no soil properties, and there is no [ground].',
                "Give the zone its unit_weight and strength, or describe the layers in [[ground.layer]].",
            )
        )
    else:
        layers = profile.vertical(site.chainage)
        if abs(layers.surface - site.surface) > _LEVELS_AGREE:
            sheet.warn(
                "The top of [ground] is not at the ground level that [route] gives. The layers are dug down "
                "or the top one is filled up to it. Check that both use the same datum."
            )
        return replace(layers.with_surface(site.surface), water_level=water)
    return Vertical.uniform(soil, site.surface, water, water_weight)


def _given_springs(zone: SpringSoil, sheet: Worksheet) -> Bed:
    springs = []
    for direction in DIRECTIONS:
        given = getattr(zone, direction)
        spring = Spring(float(given.resistance), float(given.displacement))
        sheet.heading(f"{direction.capitalize()} spring")
        sheet.choice(f"{direction}_resistance", spring.resistance, True, "line_load")
        sheet.choice(f"{direction}_displacement", spring.displacement, True, "small_length")
        springs.append(spring)
    axial, lateral, uplift, bearing = springs
    return Bed(axial, lateral, uplift, bearing)


def _torsion(axial: Spring, radius: float, sheet: Worksheet) -> Spring:
    sheet.heading("Torsion spring")
    return Spring(
        sheet.put("torsion_resistance", axial.resistance * radius, "line_moment", "m_u", "t_u D/2"),
        sheet.put("torsion_rotation", axial.displacement / radius, "angle", "θ_u", "2 Δ_t/D"),
    )


def _with_ring_loads(bed: Bed, zone: BuriedZone, overburden: float, cased: bool, sheet: Worksheet) -> Bed:
    sheet.heading("Load on the ring")
    if cased:
        direct = sheet.put("direct_load", 0.0, "line_load", "Q_d", "the casing carries the overburden")
        if zone.direct_load is None:
            sheet.warn(
                "The gap is taken for a casing, which carries the overburden and is not checked. "
                "Give direct_load if soil rests on the pipe."
            )
    else:
        direct = sheet.put("direct_load", overburden, "line_load", "Q_d", "q D")
    side = sheet.put("side_load", zone.side_support * direct, "line_load", "Q_h", "side_support · Q_d")
    if zone.gap or zone.wall_friction:
        sheet.heading("Gap")
        sheet.setting(zone, "gap", zone.model_fields_set, "small_length")
        sheet.setting(zone, "wall_friction", zone.model_fields_set)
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
    springs = []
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
        springs.append(spring)
    load = spread.direct_load**power
    direct = sheet.put(
        f"{estimate}_direct_load",
        bed.direct_load * load,
        "line_load",
        formula=f"mean {sign} {spread.direct_load:g}",
    )
    axial, lateral, uplift, bearing = springs
    torsion = scaled(bed.torsion, *friction)
    return Bed(
        axial, lateral, uplift, bearing, torsion, bed.gap, bed.wall_friction, direct, bed.side_load * load
    )
