"""Warnings about inputs that are possible but unlikely: most often a slip in the unit."""

from collections.abc import Iterable, Iterator

from pipebed.case.base.inputs import Input
from pipebed.case.base.wall_material import usual_for_wall
from pipebed.record.values import Measure
from pipebed.units.measures import UnitSystem, show

# The usual range in SI, by key and measure. Zero means "none" and is never doubted.
_USUAL: dict[tuple[str, Measure], tuple[float, float]] = {
    ("outside_diameter", "small_length"): (0.015, 8.0),
    ("wall_thickness", "small_length"): (0.8e-3, 0.3),
    ("corrosion_allowance", "small_length"): (5e-5, 0.015),
    ("wall_tolerance", "ratio"): (0.005, 0.3),
    ("yield_strength", "stress"): (3e6, 1500e6),
    ("tensile_strength", "stress"): (3e6, 2000e6),
    ("thermal_expansion", "expansion"): (1e-6, 4e-4),
    ("density", "density"): (20, 12_000),
    ("contents_density", "density"): (0.05, 3000),
    ("young_modulus", "soil_modulus"): (0.1e6, 450e6),
    ("young_modulus_bottom", "soil_modulus"): (0.1e6, 450e6),
    ("soil_modulus", "soil_modulus"): (0.1e6, 450e6),
    ("native_modulus", "soil_modulus"): (0.1e6, 450e6),
    ("embedment_modulus", "soil_modulus"): (0.1e6, 450e6),
    ("bearing_modulus", "subgrade_modulus"): (1e4, 5e9),
    ("unit_weight", "unit_weight"): (8e3, 27e3),
    ("unit_weight", "mud_weight"): (8e3, 27e3),
    ("saturated_unit_weight", "unit_weight"): (9.5e3, 27e3),
    ("water_unit_weight", "unit_weight"): (9.5e3, 12e3),
    ("fluid_unit_weight", "unit_weight"): (9.5e3, 23e3),
    ("stiffness", "soil_modulus"): (0.05e6, 2e9),
    ("surcharge", "soil_pressure"): (0.5e3, 1e6),
    ("friction_angle", "angle"): (0.03, 0.96),
    ("smoothing", "small_length"): (1e-4, 0.25),
    ("cover", "length"): (0.1, 100),
    ("pressure", "pressure"): (0, 100e6),
    ("temperature_change", "temperature_change"): (0, 250),
}
_OF_ROCK: dict[Measure, tuple[float, float]] = {"soil_modulus": (50e6, 120e9), "unit_weight": (12e3, 33e3)}
# The keys of partial, material and safety factors, where they hold a bare number.
_MARGINS = {
    *("material_factor", "test_material_factor", "implosion_factor", "buckling_factor", "flotation_factor"),
    *("pressure_factor", "pressure_alone_factor", "temperature_factor", "weight_factor", "movement_factor"),
    *("earth_load_factor", "soil_factor", "traffic_factor", "impact_factor"),
    *("load_factor", "load_factors", "pit_load_factor"),
    *("pressure", "bending", "combined", "buckling", "flotation", "implosion", "subsoil_bearing"),
}
_LARGEST_MOVEMENT = 20.0
_MOST = 10


def implausible(inputs: Iterable[Input], units: UnitSystem) -> tuple[str, ...]:
    found = [warning for one in inputs if one.given for warning in _warnings(one, units)]
    if len(found) > _MOST + 1:
        found[_MOST:] = [f"{len(found) - _MOST} more inputs lie outside their usual range."]
    return tuple(found)


def _warnings(one: Input, units: UnitSystem) -> Iterator[str]:
    entries = one.value if isinstance(one.value, tuple) else (one.value,)
    if one.key in _MARGINS and one.measure == "number":
        if low := [entry for entry in entries if isinstance(entry, float) and entry < 1]:
            yield (
                f"{one.place} = {min(low):g} is under 1, so it takes safety away. Check that it is not the "
                "inverse of the factor that is meant."
            )
        return
    usual, hint = usual_for_wall(one) or (_USUAL.get((one.key, one.measure)), "")
    moves = one.key in ("displacement", "slip", "settlement") and not hasattr(one.owner, "resistance")
    if moves or (one.key, one.measure) == ("distance", "small_length"):
        usual = (0, _LARGEST_MOVEMENT)
    if getattr(one.owner, "rock", None):
        usual = _OF_ROCK.get(one.measure, usual)
    if usual is None:
        return
    for number in (getattr(entry, "value", entry) for entry in entries):
        if isinstance(number, float) and number and not usual[0] <= abs(number) <= usual[1]:
            small = abs(number) < usual[0]
            if small and len(entries) > 1:  # a profile may well run out to nothing
                continue
            typed = getattr(number, "text", None) or show(number, one.measure, units)
            bound = show(usual[0] if small else usual[1], one.measure, units, 3)
            yield (
                f"{one.place} = {typed} is unusually {'small' if small else 'large'}: it is seldom "
                f"{'below' if small else 'above'} {bound}. Check the number and its unit.{hint}"
            )
            return
