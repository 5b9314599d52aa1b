"""For each measure: its SI unit and the units it is shown in."""

from typing import Literal, NamedTuple

from pipebed.record.values import Measure

UnitSystem = Literal["SI", "US"]

_IN, _FT, _LBF = 0.0254, 0.3048, 4.4482216152605
_PSI, _DEG = _LBF / _IN**2, 0.017453292519943295


class Shown(NamedTuple):
    label: str
    size: float  # in SI
    zero: float = 0.0


class Units(NamedTuple):
    base: str  # as pint spells it
    si: Shown
    us: Shown


MEASURES: dict[Measure, Units] = {
    "number": Units("", Shown("", 1), Shown("", 1)),
    "ratio": Units("", Shown("%", 0.01), Shown("%", 0.01)),
    "length": Units("m", Shown("m", 1), Shown("ft", _FT)),
    "small_length": Units("m", Shown("mm", 1e-3), Shown("in", _IN)),
    "area": Units("m**2", Shown("mm²", 1e-6), Shown("in²", _IN**2)),
    "second_moment": Units("m**4", Shown("mm⁴", 1e-12), Shown("in⁴", _IN**4)),
    "wall_second_moment": Units("m**3", Shown("mm⁴/mm", 1e-9), Shown("in⁴/in", _IN**3)),
    "wall_section_modulus": Units("m**2", Shown("mm³/mm", 1e-6), Shown("in³/in", _IN**2)),
    "angle": Units("rad", Shown("°", _DEG), Shown("°", _DEG)),
    "curvature": Units("1/m", Shown("1/m", 1), Shown("1/ft", 1 / _FT)),
    "force": Units("N", Shown("kN", 1e3), Shown("kip", 1e3 * _LBF)),
    "line_load": Units("N/m", Shown("kN/m", 1e3), Shown("lb/ft", _LBF / _FT)),
    "moment": Units("N*m", Shown("kN·m", 1e3), Shown("kip·ft", 1e3 * _LBF * _FT)),
    "line_moment": Units("N", Shown("kN·m/m", 1e3), Shown("lb·in/in", _LBF)),
    "bending_stiffness": Units("N*m**2", Shown("kN·m²", 1e3), Shown("kip·ft²", 1e3 * _LBF * _FT**2)),
    "stress": Units("Pa", Shown("MPa", 1e6), Shown("psi", _PSI)),
    "pressure": Units("Pa", Shown("MPa", 1e6), Shown("psi", _PSI)),
    "soil_pressure": Units("Pa", Shown("kPa", 1e3), Shown("psf", _LBF / _FT**2)),
    "fluid_pressure": Units("Pa", Shown("kPa", 1e3), Shown("psi", _PSI)),
    "soil_modulus": Units("Pa", Shown("MPa", 1e6), Shown("psi", _PSI)),
    "ring_stiffness": Units("Pa", Shown("N/m/m", 1), Shown("psi", _PSI)),
    "stiffness": Units("N/m", Shown("kN/m", 1e3), Shown("lb/in", _LBF / _IN)),
    "rotational_stiffness": Units(
        "N*m/rad", Shown("kN·m/°", 1e3 / _DEG), Shown("lb·in/°", _LBF * _IN / _DEG)
    ),
    "subgrade_modulus": Units("N/m**3", Shown("kN/m³", 1e3), Shown("pci", _LBF / _IN**3)),
    "unit_weight": Units("N/m**3", Shown("kN/m³", 1e3), Shown("pcf", _LBF / _FT**3)),
    "mud_weight": Units("N/m**3", Shown("kN/m³", 1e3), Shown("lb/gal", _LBF / (231 * _IN**3))),
    "pressure_gradient": Units("Pa/m", Shown("kPa/m", 1e3), Shown("psi/ft", _PSI / _FT)),
    "density": Units("kg/m**3", Shown("kg/m³", 1), Shown("lb/ft³", 0.45359237 / _FT**3)),
    "temperature": Units("K", Shown("°C", 1, 273.15), Shown("°F", 5 / 9, 459.67 * 5 / 9)),
    "temperature_change": Units("K", Shown("K", 1), Shown("°F", 5 / 9)),
    "expansion": Units("1/K", Shown("1/K", 1), Shown("1/°F", 1.8)),
    "viscosity": Units("Pa*s", Shown("Pa·s", 1), Shown("cP", 1e-3)),
    "flow": Units("m**3/s", Shown("l/min", 1e-3 / 60), Shown("gal/min", 231 * _IN**3 / 60)),
    "velocity": Units("m/s", Shown("m/s", 1), Shown("ft/s", _FT)),
    "time": Units("s", Shown("days", 86400), Shown("days", 86400)),
    "volume_per_length": Units("m**2", Shown("m³/m", 1), Shown("ft³/ft", _FT**2)),
}


def shown(measure: Measure, system: UnitSystem) -> Shown:
    units = MEASURES[measure]
    return units.si if system == "SI" else units.us


def show(value: float, measure: Measure, system: UnitSystem, digits: int = 4) -> str:
    """An SI number as the user reads it, with its unit."""
    unit = shown(measure, system)
    number = (value - unit.zero) / unit.size + 0.0
    text = f"{number:.0f}" if 10**digits - 0.5 <= abs(number) < 1e9 else f"{number:.{digits}g}"
    return text + unit.label if unit.label in ("", "°") else f"{text} {unit.label}"
