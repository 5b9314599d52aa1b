"""Warnings about soils and springs that are more likely a slip than meant. The bounds are pipebed's own."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from math import radians

from pipebed.record.worksheet import FAR_APART, Worksheet
from pipebed.soil.bed import Bed
from pipebed.soil.ground import Soil, Vertical

# From the weakest to the strongest, as they usually are. Each is well within FAR_APART of the next.
_BY_STRENGTH = ("axial", "uplift", "lateral", "bearing")
# Friction is fully roused within 15 mm even in peat, and the other springs within about 0.2 D.
_LEAST_DISPLACEMENT, _GREATEST_SLIP = 2e-4, 0.03
_GREATEST_OF_DIAMETER, _ALWAYS_PLAUSIBLE, _NEVER_PLAUSIBLE = 0.5, 0.1, 1.0

DILATION = (
    "Dense sand swells as it shears, and in full-scale tests gripped a pipe with over twice the friction "
    "used here. Run it again with factors = { K_0 = 2 } in the soil; the high estimate does not cover this."
)


def warn_of_soils(sheet: Worksheet, *verticals: Vertical) -> None:
    for vertical in verticals:
        for layer in vertical.layers:
            wet = vertical.submerged(layer.bottom)
            for warning in _warnings(layer.soil, vertical.water_unit_weight if wet else 0.0):
                sheet.warn(warning)


@lru_cache(maxsize=256)
def _warnings(soil: Soil, water: float) -> tuple[str, ...]:
    which = f"Layer {soil.name!r}" if soil.name else "This soil"
    return tuple(f"{which} {warning}" for warning in _oddities(soil, water))


def _oddities(soil: Soil, water: float) -> Iterator[str]:
    if soil.rock:
        return
    strength = max(soil.cohesion, soil.undrained_strength, soil.undrained_strength_bottom or 0.0)
    if soil.cohesion > 50e3 and (soil.granular or soil.friction_angle >= radians(20)):
        yield (
            "is a sand or has a sand's friction angle, yet has a cohesion above 50 kPa (1000 psf). Check "
            "the unit, and do not combine an undrained strength with a drained friction angle. Round a "
            "bore, rock needs rock = true."
        )
    elif strength > 600e3:
        yield "is stronger than 600 kPa (12500 psf), as only rock is. Check the unit."
    elif 0 < strength < 1e3 and not soil.friction_angle:
        yield "has no friction and a strength below 1 kPa (20 psf), as only a slurry has. Check the unit."
    if soil.granular and strength and not soil.friction_angle:
        yield "is typed as a sand but has no friction angle. Check its type."
    if soil.granular and 0 < soil.young_modulus < 1e6:
        yield "is a sand with a modulus below 1 MPa (145 psi). Check the unit."
    if soil.type == "peat" and soil.young_modulus > 20e6:
        yield "is a peat with a modulus above 20 MPa (2900 psi). Check the unit."
    if soil.type != "peat" and soil.saturated_unit_weight < 1.15 * water:
        yield (
            "weighs next to nothing below the water table. Unit weights are total weights; check that the "
            "submerged weight was not given."
        )


def warn_of_springs(sheet: Worksheet, bed: Bed) -> None:
    springs = [(name, spring) for name in _BY_STRENGTH if (spring := getattr(bed, name)).resistance]
    for (one, first), (other, second) in pairwise(springs):
        in_turn = _BY_STRENGTH.index(other) - _BY_STRENGTH.index(one) == 1
        if in_turn and not 1 / FAR_APART <= first.resistance / second.resistance <= FAR_APART:
            sheet.warn(
                f"The {one} and {other} resistances are more than {FAR_APART} times apart. Check their "
                "units: each is a force per length of pipe."
            )


def warn_of_displacements(sheet: Worksheet, bed: Bed, diameter: float) -> None:
    """Of the yield displacements that were typed, whether in a given spring or over a derived one."""
    typed = sheet.typed
    across = min(max(_GREATEST_OF_DIAMETER * diameter, _ALWAYS_PLAUSIBLE), _NEVER_PLAUSIBLE)
    keys = [
        f"{name}.displacement"
        for name in _BY_STRENGTH
        if (key := f"{name}_displacement") in typed
        and not any(key in said for said in sheet.warnings)
        and (spring := getattr(bed, name)).resistance
        and not _LEAST_DISPLACEMENT <= spring.displacement <= (_GREATEST_SLIP if name == "axial" else across)
    ]
    if keys:
        sheet.warn(
            "A spring yields outside the usual range, from 0.2 mm (0.008 in) to 30 mm (1.2 in) along the "
            f"pipe and to half a diameter across it. Check the number and unit of {', '.join(keys)}."
        )


def note_dilation(sheet: Worksheet, dense: bool) -> None:
    """Less friction is safe where it anchors the pipe, so only a study can tell whether to warn of this."""
    if dense and not sheet.overrides.keys() & {"K_0", "wall_shear", "axial_resistance"}:
        sheet.finding("dilation", "left out")


def dilates(sheet: Worksheet) -> bool:
    return any(value.name == "dilation" for value in sheet.values)


def contrast(one: Bed, other: Bed) -> tuple[str, ...]:
    """The directions in which two beds, as of neighbouring zones, are implausibly far apart in strength."""
    pairs = {name: (getattr(one, name).resistance, getattr(other, name).resistance) for name in _BY_STRENGTH}
    return tuple(name for name, pair in pairs.items() if 0 < FAR_APART * min(pair) < max(pair))
