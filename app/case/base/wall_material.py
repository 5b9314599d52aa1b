"""What a wall's material is taken for, in any kind of case, and the doubts that follow from that.

The bounds of the families are pipebed's own.
"""

from collections.abc import Iterable, Iterator
from typing import Literal

from pipebed.case.base.inputs import Input
from pipebed.sections.grades import GRADES
from pipebed.sections.pipe import Material
from pipebed.units.measures import UnitSystem, show

Family = Literal["steel", "metal", "laminate", "plastic", "polyethylene", "unknown"]

_MODULI: dict[Family, tuple[float, float]] = {
    "steel": (150e9, 230e9),
    "metal": (60e9, 230e9),  # grey and ductile iron, copper
    "laminate": (5e9, 400e9),  # and the light metals
    "plastic": (50e6, 6e9),
    "polyethylene": (100e6, 2e9),
    "unknown": (50e6, 400e9),
}
_STEEL_DENSITY, _HEAVY, _LIGHT = (7500, 8200), 6000, 1500
_WEAKEST_STEEL, _STRONG = 170e6, 100e6
# EN 1993-4-3 §1.1(10), and the recommended value of §3.2(3).
_STRONGEST_STEEL, _LEAST_RATIO = 700e6, 1.1

NO_STEEL = (
    "By its modulus or its density the pipe is not steel, yet codes for steel judge it, and their limits do "
    "not hold for it. For polyethylene {}. For another material, hold the forces and strains against its "
    "own standard."
)
STEEL_CODES = "These are codes for steel, and the pipe is not steel."


def is_steel(material: Material) -> bool:
    """Weightless pipe is a way to model it, and no other metal."""
    return material.young_modulus >= _MODULI["steel"][0] and not 0 < material.density < _STEEL_DENSITY[0]


def _family(material: object) -> Family:
    if grade := getattr(material, "grade", None):
        return "steel" if grade in GRADES else "polyethylene"
    strength, density = (getattr(material, key, None) for key in ("yield_strength", "density"))
    like_steel = density is None or _STEEL_DENSITY[0] <= density <= _STEEL_DENSITY[1]
    if like_steel and (strength or 0) >= _WEAKEST_STEEL:
        return "steel"
    if density and not like_steel and density > _HEAVY:
        return "metal"
    if (strength or getattr(material, "allowable_hoop_stress", None) or 0) > _STRONG:
        return "laminate"
    return "plastic" if density and density < _LIGHT else "unknown"


def usual_for_wall(one: Input) -> tuple[tuple[float, float], str] | None:
    """The usual range of a material's modulus or strength, and what else to check."""
    if one.measure != "stress":
        return None
    if one.key in ("young_modulus", "short_term_modulus", "long_term_modulus"):
        family = _family(one.owner)
        guessed = family == "steel" and not getattr(one.owner, "grade", None)
        remedy = "give its density" if hasattr(one.owner, "density") else "leave out yield_strength"
        least, most = _MODULI[family]
        if family == "laminate" and one.key == "long_term_modulus":  # it creeps
            least /= 5
        return (least, most), f" By its strength this is a steel; if it is not, {remedy}." * guessed
    if one.key == "yield_strength" and (getattr(one.owner, "young_modulus", None) or 210e9) >= 150e9:
        return (_STRONG, 1500e6), " If this is not steel, give its young_modulus."
    return None


def outside_the_standard(inputs: Iterable[Input], units: UnitSystem) -> Iterator[str]:
    """Steels that EN 1993-4-3 does not cover. Every grade that is known by name lies within it."""
    materials = {
        one.table: one.owner
        for one in inputs
        if one.given and one.key in ("yield_strength", "tensile_strength")
    }
    for place, material in materials.items():
        if _family(material) != "steel":
            continue
        grade = GRADES.get(getattr(material, "grade", None) or "")
        strength = getattr(material, "yield_strength", None) or (grade.yield_strength if grade else 0.0)
        tensile = getattr(material, "tensile_strength", None) or (grade and grade.tensile_strength)
        reasons = []
        if strength > _STRONGEST_STEEL * (1 + 1e-9):
            reasons.append(
                f"§1.1(10) stops at a yield strength of {show(_STRONGEST_STEEL, 'stress', units, 4)}"
            )
        if tensile and tensile < _LEAST_RATIO * strength * (1 - 1e-9):
            reasons.append(
                f"§3.2(3) asks for f_u/f_y ≥ {_LEAST_RATIO:g}, where this has {tensile / strength:.3f}"
            )
        if reasons:
            yield (
                f"{place} is a steel outside the scope of EN 1993-4-3: {', and '.join(reasons)}. The checks "
                "count on a ductility that it may lack. Check the strengths, or show the ductility by tests."
            )
