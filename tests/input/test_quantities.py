"""Quantities as people type them. Expected values follow from the definitions of the units, or pint."""

import math

import pint
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipebed.units.measures import MEASURES, show
from pipebed.units.names import UNITS
from pipebed.units.parse import parse_quantity, parse_unit, quantity_text

IN, FT, LBF, G = 0.0254, 0.3048, 4.4482216152605, 9.80665
PSI = LBF / IN**2
quick = settings(derandomize=True, max_examples=150, deadline=None, database=None)

READ = {
    "length": {
        "0,8 m": 0.8, "0,800 m": 0.8, "1,5 m": 1.5, "1.500 m": 1.5, "1 500 m": 1500, "1\u202f500,5 m": 1500.5,
        "1,500.25 m": 1500.25, "1.500,25 m": 1500.25,
        "1,500,000 mm": 1500, "1'500 m": 1500, "1500,250 m": 1500.25,
        "−2 m": -2, "– 2 m": -2, "+2 m": 2, ".5 m": 0.5, "5. m": 5,
        "10mm": 0.01, "2\xa0KM": 2000, "1e3m": 1000,
        "12 3/4 in": 12.75 * IN, "4-1/2 in.": 4.5 * IN, "-4 1/2 in": -4.5 * IN, "3/8\"": 0.375 * IN,
        "12¾″": 12.75 * IN, "12.75\"": 12.75 * IN, "12.75”": 12.75 * IN, "12''": FT, "6'": 6 * FT,
        "6 ft 3 in": 75 * IN, "6'3\"": 75 * IN, "6'-3 1/2\"": 75.5 * IN, "-0 ft 3 in": -3 * IN,
        "5 mil": 0.005 * IN, "400 µm": 4e-4, "12+50 ft": 1250 * FT, "1+250 m": 1250, "KP 1+250,5 m": 1250.5,
        "1+250 km": 1250, "-0+050 m": -50, "0": 0, "3937 US survey feet": 1200, "2 decimetres": 0.2,
    },
    "stress": {
        "360 N/mm2": 360e6, "360 N/mm²": 360e6, "360 N/mm^2": 360e6, "360 mpa": 360e6, "60 ksi": 60e3 * PSI,
        "2.1×10⁵ MPa": 2.1e11, "29,000,000 psi": 29e6 * PSI, "1 kg/cm2": G * 1e4, "1 lb/sq in": PSI,
        "3 megapascals": 3e6, "1 N mm-2": 1e6,
    },
    "pressure": {
        "19 barg": 19e5, "19 bar(g)": 19e5, "20 bara": 20e5 - 101325, "100 psig": 100 * PSI,
        "100 psia": 100 * PSI - 101325, "5 MPa g": 5e6, "5 MPa": 5e6, "5 Pa": 5, "10 mH2O": 1e4 * G,
    },
    "soil_pressure": {
        "104.5 psf": 104.5 * LBF / FT**2, "2 t/m2": 2e3 * G, "20 lb/100 ft²": 0.2 * LBF / FT**2,
    },
    "unit_weight": {
        "18 kN/m³": 18e3, "18 KN/M3": 18e3, "135 pcf": 135 * LBF / FT**3, "135 lb/ft3": 135 * LBF / FT**3,
        "1.8 t/m3": 1800 * G, "1.8 Mg/m3": 1800 * G,
    },
    "density": {
        "7.85 t/m3": 7850, "1 g/cm3": 1000, "62.4 pcf": 62.4 * LBF / G / FT**3, "9.80665 kN/m3": 1000,
    },
    "force": {"5 kip": 5e3 * LBF, "5 lb": 5 * LBF, "5 t": 5e3 * G, "2 MN": 2e6},
    "line_load": {"1307 lb/ft": 1307 * LBF / FT, "5 kN/m'": 5e3, "5 kN per m": 5e3},
    "moment": {
        "5 kNm": 5e3, "5 kN.m": 5e3, "5 kN·m": 5e3, "5 kN m": 5e3, "5 MNm": 5e6, "5 Nmm": 5e-3,
        "5 kip-ft": 5e3 * LBF * FT, "5 ft-lb": 5 * LBF * FT, "5 lbft": 5 * LBF * FT,
    },
    "bending_stiffness": {"5 kNm2": 5e3},
    "temperature": {
        "20 C": 293.15, "20 degC": 293.15, "20ºC": 293.15, "20 ℃": 293.15, "68 °F": 293.15, "5 K": 5,
    },
    "temperature_change": {"20 C": 20, "90 °F": 50, "90 deg F": 50, "-9 degrees Fahrenheit": -5},
    "expansion": {
        "6.5e-6 /degF": 11.7e-6, "1.2e-05 1/K": 12e-6, "6.5e-6 in/in/°F": 11.7e-6, "12 µm/(m·K)": 12e-6,
        "12e-6 K⁻¹": 12e-6, "0.012 mm/m°C": 12e-6,
    },
    "angle": {"30°": math.pi / 6, "30 deg": math.pi / 6, "100 gon": math.pi / 2, "22°30'": math.pi / 8},
    "ratio": {"12,5 %": 0.125, "5‰": 0.005, "5 mm/m": 0.005},
    "viscosity": {"40 mPa·s": 0.04, "0.04 Pa s": 0.04, "40 cP": 0.04},
}  # fmt: skip


@pytest.mark.parametrize("measure", READ)
def test_forms_that_people_type(measure):
    found = {text: parse_quantity(text, measure) for text in READ[measure]}
    assert found == pytest.approx(READ[measure], rel=1e-12)


@pytest.mark.parametrize(
    ("text", "measure", "cause"),
    [
        ("1,500 m", "length", "ambiguous.*1.5 or 1500"),
        ("1.5", "length", 'no unit.*"1.5 m"'),
        ("0.5", "ratio", "fraction or a percentage"),
        ("0", "temperature", "no unit"),
        ("1.2.3 m", "length", "separators"),
        ("1 50 m", "length", "not a number"),
        ("1-2 m", "length", "not a number"),
        ("1+2 m", "length", "not a number"),
        ("4 3/2 in", "length", "fraction"),
        ("nan m", "length", "not a number"),
        ("1e999 m", "length", "too large"),
        ("2**99999999 m", "length", "not a number"),
        ("9**9**9 m", "length", "not a number"),
        ("1 m**9**9**9", "length", "not a known unit"),
        ("17 ton", "force", "short, long or metric"),
        ("1.8 mt/m3", "density", "not a known unit"),
        ("360 mPa", "stress", "milli"),
        ("5 %", "angle", "not a unit of angle"),
        ("5°", "ratio", "not a unit of ratio"),
        ("20°", "temperature_change", "not a unit of temperature"),
        ("5 kN", "length", "not a unit of length"),
        ("360 psia", "stress", "not a known unit"),
        ("6 ft 3 in", "force", "not a unit of force"),
        ("12+50 kN", "force", "chainage"),
    ],
)
def test_refusals_name_the_cause(text, measure, cause):
    with pytest.raises(ValueError, match=cause):
        parse_quantity(text, measure)


@pytest.fixture(scope="module")
def registry():
    return pint.UnitRegistry()


def test_the_listed_units_agree_with_pint(registry):
    spelt = (
        "% ppm m km dm cm mm um in ft yd mi thou kg g t Mg lb s min h rad mrad deg N daN kN MN GN kgf tf lbf "
        "kip Pa hPa mbar kPa MPa GPa bar atm mH2O psi ksi l cc gal cP poise"
    )
    for name in spelt.split():
        assert UNITS[name.lower()].size == pytest.approx(registry(f"1 {name}").to_base_units().m, rel=1e-12)


def test_quantities_of_any_pint_registry(registry):
    own = pint.UnitRegistry(system="cgs")
    own.define("joint = 12 m")
    for quantity, measure, value in [
        (24 * registry.inch, "length", 24 * IN),
        (2 * own.joint, "length", 24),
        (18 * own("kN/m**3"), "unit_weight", 18e3),
        (1307 * registry("lb/ft"), "line_load", 1307 * LBF / FT),
        (registry("2 ton"), "force", 4000 * LBF),
        (registry.Quantity(90, "degF"), "temperature_change", 50),
        (registry.Quantity(90, "delta_degF"), "temperature_change", 50),
        (registry.Quantity(20, "degC"), "temperature", 293.15),
        (registry.Quantity(6.5e-6, "1/delta_degF"), "expansion", 11.7e-6),
        (registry.Quantity(0.125, ""), "ratio", 0.125),
        (30 * registry.degree, "angle", math.pi / 6),
    ]:
        assert parse_quantity(quantity_text(quantity, measure), measure) == pytest.approx(value, rel=1e-12)
    assert quantity_text(24 * registry.inch, "length") == "24.0 in"
    with pytest.raises(ValueError, match="not a unit of angle"):
        quantity_text(5 * registry.percent, "angle")


@pytest.mark.parametrize("system", ["SI", "US"])
def test_every_unit_that_is_shown_can_be_typed(system):
    for measure in MEASURES:
        assert parse_quantity(show(321.0, measure, system, 15), measure) == pytest.approx(321.0, rel=1e-9)
        assert parse_unit(MEASURES[measure].base, measure).size == 1


@quick
@given(
    hundredths=st.integers(-(10**11), 10**11),
    marks=st.sampled_from(
        [("", "."), ("", ","), (",", "."), (".", ","), (" ", ","), ("\xa0", "."), ("'", ".")]
    ),
    minus=st.sampled_from("-−–"),
    space=st.sampled_from(["", " ", "\xa0", "  "]),
)
def test_any_local_spelling_gives_the_number(hundredths, marks, minus, space):
    digits = f"{hundredths / 100:,.2f}".translate(str.maketrans({",": marks[0], ".": marks[1], "-": minus}))
    assert parse_quantity(f"{digits}{space}m", "length") == hundredths / 100


@quick
@given(st.floats(1e-15, 1e15), st.sampled_from([1, -1]))
def test_a_printed_float_returns_exactly(size, sign):
    assert parse_quantity(f"{sign * size!r} m", "length") == sign * size


@quick
@given(
    st.lists(st.sampled_from([*"0159.,+-/*^() '\"°²e%", "m", "kN", "ft", "in", "**", "nan"]), max_size=12),
    st.sampled_from(list(MEASURES)),
)
def test_any_text_gives_a_finite_number_or_a_message(pieces, measure):
    try:
        assert math.isfinite(parse_quantity("1" + "".join(pieces), measure))
    except ValueError as error:
        assert str(error).endswith(".")
