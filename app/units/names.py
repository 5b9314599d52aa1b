"""The units that engineers write, by name.

Importing pint takes longer than a small analysis, so the usual names are listed here (the tests
hold them against pint) and pint is asked only about other names that are written out in full.
"""

import math
from functools import cache
from typing import Any, NamedTuple

GRAVITY = 9.80665
ATMOSPHERE = 101325.0

Dimension = tuple[int, ...]  # powers of mass, length, time, temperature and angle


class Unit(NamedTuple):
    size: float  # in SI
    dimension: Dimension = (0, 0, 0, 0, 0)

    def times(self, other: "Unit", power: int = 1) -> "Unit":
        dimension = tuple(a + power * b for a, b in zip(self.dimension, other.dimension, strict=True))
        scale = other.size ** abs(power)
        return Unit(self.size * scale if power > 0 else self.size / scale, dimension)


MASS, LENGTH, TIME = (1, 0, 0, 0, 0), (0, 1, 0, 0, 0), (0, 0, 1, 0, 0)
TEMPERATURE, ANGLE = (0, 0, 0, 1, 0), (0, 0, 0, 0, 1)
FORCE, PRESSURE = (1, 1, -2, 0, 0), (1, -1, -2, 0, 0)

_IN, _FT, _LB = 0.0254, 0.3048, 0.45359237
_LBF, _GALLON = _LB * GRAVITY, 231 * _IN**3

# Names are in lower case: letter case matters only for those in MILLI.
_SIZES: dict[Dimension, dict[str, float]] = {
    (0, 0, 0, 0, 0): {
        "% percent pct": 1e-2,
        "‰ permille": 1e-3,
        "ppm με microstrain": 1e-6,
    },
    LENGTH: {
        "m meter meters metre metres": 1,
        "km kilometer kilometers kilometre kilometres": 1e3,
        "dm": 0.1,
        "cm centimeter centimeters centimetre centimetres": 1e-2,
        "mm millimeter millimeters millimetre millimetres": 1e-3,
        "μm um micron microns": 1e-6,
        'in inch inches "': _IN,
        "ft foot feet '": _FT,
        "ftus usft": 1200 / 3937,
        "yd yard yards": 3 * _FT,
        "mi mile miles": 5280 * _FT,
        "mil mils thou": _IN / 1000,
    },
    MASS: {"kg": 1, "g": 1e-3, "t te tonne tonnes mg": 1e3, "lb lbs lbm pound pounds": _LB},
    TIME: {
        "s sec": 1,
        "min": 60,
        "h hr hour": 3600,
        "day days": 86400,
        "week weeks": 7 * 86400,
        "year years yr": 365.25 * 86400,
    },
    TEMPERATURE: {
        "k °k kelvin c °c celsius": 1,
        "f °f fahrenheit °r rankine": 5 / 9,
    },
    ANGLE: {
        "rad radian radians": 1,
        "mrad": 1e-3,
        "° deg degree degrees": math.pi / 180,
        "gon": math.pi / 200,
    },
    FORCE: {
        "n newton newtons": 1,
        "dan": 10,
        "kn": 1e3,
        "mn": 1e6,
        "gn": 1e9,
        "kgf": GRAVITY,
        "tf": 1e3 * GRAVITY,
        "lbf": _LBF,
        "kip kips klbf": 1e3 * _LBF,
    },
    PRESSURE: {
        "pa": 1,
        "hpa mbar": 100,
        "kpa": 1e3,
        "mpa": 1e6,
        "gpa": 1e9,
        "bar bars": 1e5,
        "atm": ATMOSPHERE,
        "mwc mh2o": 1e3 * GRAVITY,
        "psi": _LBF / _IN**2,
        "ksi": 1e3 * _LBF / _IN**2,
        "psf": _LBF / _FT**2,
        "ksf": 1e3 * _LBF / _FT**2,
        "tsf": 2e3 * _LBF / _FT**2,
    },
    (1, 0, -2, 0, 0): {"plf": _LBF / _FT, "klf": 1e3 * _LBF / _FT},
    (1, -2, -2, 0, 0): {"pcf": _LBF / _FT**3, "kcf": 1e3 * _LBF / _FT**3, "pci": _LBF / _IN**3},
    (1, -3, 0, 0, 0): {"ppg": _LB / _GALLON},
    (0, 2, 0, 0, 0): {"hundred_square_feet": 100 * _FT**2},
    (0, 3, 0, 0, 0): {"l liter litre": 1e-3, "cc ml": 1e-6, "gal": _GALLON, "bbl": 42 * _GALLON},
    (0, 3, -1, 0, 0): {"gpm": _GALLON / 60, "lpm": 1e-3 / 60},
    (1, -1, -1, 0, 0): {"cp cps": 1e-3, "poise": 0.1},
}
UNITS = {
    name: Unit(size, dimension)
    for dimension, sizes in _SIZES.items()
    for names, size in sizes.items()
    for name in names.split()
}

# Written just so, these are a thousand million times less than what the writer most likely means.
MILLI = {"mPa": "MPa", "mN": "MN", "mg": "Mg"}
# Where each temperature scale has its zero, in kelvin.
ZEROS = dict.fromkeys(("c", "°c", "celsius"), 273.15) | dict.fromkeys(
    ("f", "°f", "fahrenheit"), 459.67 * 5 / 9
)


def unit_named(name: str) -> Unit | None:
    if name in ("ton", "tons", "Ton", "Tons", "TON"):
        raise ValueError("A ton may be short, long or metric. Write t for 1000 kg, or use kN, kip or tsf.")
    if name in MILLI:
        raise ValueError(f"With a small m, {name} means milli. Write {MILLI[name]}.")
    return UNITS.get(name.lower())


def unit_from_pint(name: str) -> Unit | None:
    """Only full names: pint finds a meaning for most short words, and seldom the one intended."""
    if len(name) < 5 or not name.replace("_", "").isalpha():
        return None
    registry, name = _registry(), name.lower().replace("metre", "meter")
    full = [prefix + unit for prefix, unit, _ in registry.parse_unit_name(name)]
    if not full or full[0] not in (name, name.removesuffix("s")) or "degree_" in name:
        return None
    base = registry.Quantity(1.0, full[0]).to_base_units()
    powers = dict(base.unit_items())
    dimension = tuple(powers.pop(unit, 0) for unit in ("kilogram", "meter", "second", "kelvin", "radian"))
    return Unit(float(base.magnitude), dimension) if any(dimension) and not powers else None


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
