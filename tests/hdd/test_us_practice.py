"""PRCI, ASTM F1962 and hydrofracture: each check 1 % to either side of a limit that is worked out here. Whole
crossings are in verification/hdd_us_practice.py."""

from dataclasses import replace
from math import cos, exp, log, pi, radians

import numpy as np
import pytest
from hdd.crossings import BEND, PE, case, checks, column, run, terms
from hdd.us_pipes import AREA, AT, F1962, FY, PLASTIC, PRCI, PSI, STEEL, D, E, T
from pytest import approx

import pipebed
from pipebed.case.provenance import with_provenance
from pipebed.results import Results
from pipebed.sections.codes import f1962, prci
from pipebed.soil.ground import Soil, Vertical
from pipebed.soil.hydrofracture import breaking_pressure
from pipebed.units.measures import show

pytestmark = pytest.mark.usefixtures("few_stations")

F_B, F_HC = (0.72 - 0.58 * FY * D / (E * T)) * FY, 0.88 * E * (T / D) ** 2
RING = 2 * 400e6 / (1 - 0.45**2) / 1000
EITHER_SIDE = pytest.mark.parametrize(("share", "passes"), [(0.99, True), (1.01, False)])


@EITHER_SIDE
def test_the_limits_of_prci(share, passes):
    def holds(key, f_t=0.0, f_b=0.0, f_h=0.0):
        loads = share * f_t * AREA, share * 2 * f_b / (E * D), share * f_h * 2 * T / D
        return prci.installation(STEEL, *loads)[key].passed

    assert holds("tension", f_t=0.9 * FY) == holds("bending", f_b=F_B) == passes
    assert holds("hoop", f_h=F_HC / 1.5) == holds("tension_bending", 0.45 * FY, F_B / 2) == passes
    both = 2.6**-0.5  # a = b
    f_h = both * F_HC / 1.5
    assert holds("combined", both * FY / 1.25 + f_h / 2 - 1e8, 1e8, f_h) == passes
    # Tresca: each of the three shear stresses in turn.
    for f_h, f_a, f_b in ((0.5, -0.2, 0.2), (0.3, 0.7, 0.2), (0.9, 0.4, 0.1)):
        loads = share * FY * np.array([[f_h * 2 * T / D], [2 * f_b / (E * D)], [f_a]])
        assert prci.service(STEEL, *loads, AT).passed == passes


@pytest.mark.parametrize(
    ("ratio", "bending", "hoop"),
    [(8, 0.75, 1.0), (15, 0.75, 0.7876), (25, 0.75, 0.5767), (40, 0.7008, 0.275), (60, 0.6504, 0.1222)],
)
def test_the_allowable_stresses_in_each_range_of_wall(ratio, bending, hoop):
    # F_y is 58,015 psi, so F_b changes at D/t = 25.9 and 51.7. F_he/F_y is 440 (t/D)².
    pipe = replace(STEEL, nominal_wall=D / ratio)
    assert prci.allowable_bending(pipe) / FY == approx(bending, rel=1e-3)
    assert prci.critical_hoop(pipe) / FY == approx(hoop, rel=2e-3)


def test_the_force_in_a_bend_is_that_of_a_beam_and_of_a_rope():
    rise = 500 * (1 - cos(0.1))
    for tension in (0.0, 1.0, 10.0):
        expected = 48 * 1e8 * rise / 100**3 - 5 * 20 * 100 / 8
        assert prci.normal_force(1e8, 100, 0.2, tension, 20) == approx(expected, rel=2e-3)
    assert prci.normal_force(1e-3, 100, 0.2, 1e5, 200) == approx(4e5 * rise / 100 - 200 * 100 / 2, rel=1e-3)


@EITHER_SIDE
def test_the_limits_of_f1962(share, passes):
    area, loaded = pi * 0.4 * 0.04, np.array([share])
    assert f1962.pull_stress(PLASTIC, 6e6 * area * share, 3e6 * share / 88e6, 9e6, None).passed == passes
    reduced = ((5.57 - 1.39**2) ** 0.5 - 1.09) * (0.97 / 1.03**2) ** 3
    assert f1962.collapse(PLASTIC, loaded * RING * reduced / 2, 0.0, 0.6, 2, AT).passed == passes
    assert f1962.collapse(PLASTIC, loaded * RING * (0.9 / 1.21) ** 3 / 3, 0.1, None, 3, AT).passed == passes
    for pressurised, limit in ((True, 0.05), (False, 0.075)):
        earth = loaded * limit * 400e6 / 150
        deflected = f1962.deflection(PLASTIC, earth, 12e3)
        assert f1962.ring_deflection(PLASTIC, earth, deflected, pressurised, AT).passed == passes
    assert f1962.service(PLASTIC, loaded * 7e6 / 5, 0.0, 0.0, AT).passed == passes
    assert f1962.service(PLASTIC, 0.0, loaded * 3e6 / 88e6, -4e6 * share, AT).passed == passes


@EITHER_SIDE
def test_the_rollers_the_test_and_the_groundwater(share, passes):
    wall, modulus = 0.95 * 0.0071, 29e6 * PSI
    allowed = (0.84 - 1.74 * 360e6 * 0.3239 / (modulus * wall)) * 360e6
    critical = 0.88 * modulus * (wall / 0.3239) ** 2
    water = share * critical / 1.5 * 2 * wall / 0.3239 / 9806.65 - 18
    found = checks(run(**PRCI, ground__water_level=f"{water} m"))
    assert found["prci.hoop_in_service"].passed == passes
    # The test water stands 1.5 m above the groundwater.
    test = share * 360e6 * 2 * wall / 0.3239 - 1.5 * 9806.65
    radius = modulus * 0.3239 / (2 * allowed * share)
    found = checks(run(**PRCI, service__test_pressure=f"{test} Pa", pullback__roller_radius=f"{radius} m"))
    assert [found[key].utilisation for key in ("test", "rollers")] == approx([share] * 2, rel=1e-4)


def test_service_takes_the_heat_and_the_groundwater():
    check = checks(run(**PRCI))["prci.service"]
    # At the top of the entry's bend, where the groundwater relieves least.
    hoop = (66e5 - 9806.65 * (18 - 450 * (1 - cos(radians(12))))) * 0.3239 / (2 * 0.95 * 0.0071)
    along = 0.3 * hoop - 29e6 * PSI * (6.5e-6 * 36 + 0.3239 / 900)
    assert check.demand == approx((hoop - along) / 2, rel=1e-4)


def test_delft_in_sand_and_in_clay():
    sand = Soil("dense_sand", 20e3, 20e3, radians(30), young_modulus=26e6)
    stress, x = (20e3 - 9806.65) * 15, (0.15 / 10) ** 2
    expected = 9806.65 * 15 + 1.5 * stress * (x + 0.5 * stress / 10e6) ** (-1 / 3)
    assert breaking_pressure(Vertical.uniform(sand, 0.0, 0.0), -15, 0.15) == approx(expected)
    clay = Soil("soft_clay", 17e3, 17e3, undrained_strength=30e3, young_modulus=7.8e6, drained=False)
    expected = 17e3 * 15 + 30e3 * (1 - log((0.15 / 7.5) ** 2 + 0.01))
    assert breaking_pressure(Vertical.uniform(clay, 0.0, 0.0), -15, 0.15) == approx(expected)


def test_hydrofracture_has_one_factor_and_turns_at_it():
    usual = run(**PRCI, fluid__unit_weight="10 lb/gal")
    assert terms(checks(usual)["hydrofracture.pilot"])["FS"] == 1.5
    assert len(column(usual, "hydrofracture_pilot", "greatest_by_nen3650")) == 21
    for key in ("pilot", "ream_1", "pullback"):
        for share, passes in ((0.99, True), (1.01, False)):
            factor = {"codes": ["prci"], "hydrofracture_factor": share * usual.values[f"{key}_safety"]}
            found = run(checks=factor, fluid__unit_weight="10 lb/gal", factors__cohesion=3)
            assert checks(found)[f"hydrofracture.{key}"].passed == passes
    assert "No check of PRCI uses factors.cohesion" in found.warnings[-1]


def test_each_code_keeps_its_own_defaults_and_its_verdict():
    unset = {"fluid__unit_weight": None}
    dutch, american = run(**unset), run(**PRCI, **unset)
    both = run(checks={"codes": ["prci", "nen3650"]}, **unset)
    assert both.values["greatest_pull"] == dutch.values["greatest_pull"]
    assert both.values["prci_pull"] == american.values["prci_pull"]
    assert list(column(both, "pulls", "formulas")) == [both.values["greatest_pull"], both.values["prci_pull"]]
    for check in (*dutch.checks, *american.checks):
        assert checks(both)[check.id.removeprefix("hdd.")].utilisation >= check.utilisation
    assert len(both.values) == len(both.derived)
    listed = {one.name: one for one in american.inputs}
    assert (listed["pullback.wall_friction"].value, listed["pullback.wall_friction"].origin) == (
        0.3,
        "default",
    )
    assert "factors.pull" not in listed and "factors.pull" in [one.name for one in both.inputs]
    assert listed["pullback.fluid_friction"].value == approx(0.025 * PSI)
    assert show(listed["fluid.unit_weight"].value, listed["fluid.unit_weight"].measure, "US") == "12 lb/gal"
    assert show(PSI, checks(dutch)["fluid.pilot"].measure, "US") == "1 psi"
    values = run(**F1962, **unset).values
    assert (values["wall_friction"], values["mud_weight"]) == approx((0.3, 1.5 * 9806.65), rel=1e-4)


def test_a_bend_in_plan_and_spare_pipe_add_to_the_pull():
    for code, name in ((PRCI, "prci_pull"), (F1962, "f1962_pull")):
        assert run(**code, bore__bend=BEND).values[name] > 1.01 * run(**code).values[name]
    short, long = (run(**F1962, pullback__spare_length=spare).values for spare in ("0 m", "50 m"))
    more = 0.1 * 50 * short["pipe_weight"]
    assert long["f1962_pull"] - short["f1962_pull"] == approx(more * exp(radians(0.1 * 10 + 0.3 * 22)))
    short, long = (run(**PE, pullback__spare_length=spare).values for spare in ("0 m", "50 m"))
    assert long["first_pull"] - short["first_pull"] == approx(more)


def test_pe4710_is_known_to_both_codes():
    changes = PE | {"pipe": PE["pipe"] | {"material": "PE4710"}}
    values = run(**changes | {"checks": {"codes": ["nen3650", "f1962"]}}).values
    names = "f1962_short_term_modulus", "f1962_long_term_modulus", "safe_pull_stress", "long_term_strength"
    assert [values[name] / PSI for name in names] == approx([63000, 29000, 1330, 1000])


@pytest.mark.parametrize(("code", "weak"), [(PRCI, {"yield_strength": "5 MPa"}), (F1962, None)])
def test_the_beam_stands_beside_the_formulas_and_is_judged_alike(code, weak):
    limp = {"grade": "PE100", "safe_pull_stress": "0.5 MPa", "long_term_strength": "1 MPa"}
    beam = code | {"beam": True, "analysis__positions": 1, "ground__layer__1__young_modulus": "10 MPa"}
    found, failing = run(**beam), run(**beam, pipe__material=weak or limp)
    (formulas,), (solved,) = (column(found, "pulls", name) for name in ("formulas", "beam"))
    # Both are friction on the same net weight. They differ in the bends, and where the hole is dry.
    assert solved == approx(formulas, rel=0.15)
    own = [
        key for key in checks(found) if key.startswith(code["checks"]["codes"][0]) and key.endswith(".beam")
    ]
    assert len(own) == (6 if weak else 3)
    assert all(checks(found)[key].passed and not checks(failing)[key].passed for key in own)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (PE | PRCI, "for steel"),
        ({"checks": {"codes": ["f1962"]}}, "for polyethylene"),
        ({"checks": {"hydrofracture_factor": 2}}, '"prci" or "f1962"'),
        (PRCI | {"pullback__hydrokinetic_pressure": "5 psi"}, 'for "f1962"'),
        (PRCI | {"pipe__wall_thickness": "1 mm"}, "D/t of 300"),
    ],
)
def test_a_key_or_a_pipe_that_does_not_suit_the_code_is_refused(changes, words):
    with pytest.raises(pipebed.CaseError, match=words):
        case(**changes)


@pytest.mark.parametrize("start", ["entry", "exit"])
def test_the_breakout_length_is_that_of_the_chart(start):
    results = run(fluid__yield_point="60 Pa", fluid__pilot__starts_at=start)
    (chart,) = (one for one in results.charts if one.name == "fluid_pilot")
    checked, needed, held = chart.series[:3]
    at, length = np.linspace(checked.x[0], checked.x[-1], 20001), results.values["bore_length"]
    broken = at[np.interp(at, needed.x, needed.y - held.y) > 0]
    expected = length - broken[0] if start == "entry" else broken[-1]
    assert results.values["pilot_breakout_length"] == approx(expected, abs=0.02)
    assert expected > 40


def test_a_bend_that_fits_in_the_gap_adds_next_to_nothing():
    nudged = run(**PRCI, bore__bend=[{"x": "160 m", "y": "1 mm", "radius": "2000 m"}])
    assert nudged.values["prci_pull"] == approx(run(**PRCI).values["prci_pull"], rel=1e-4)
    # Without tension N = 6 EI/(R L). This bend rises by 0.1 m.
    level, bend = [prci.Section(0, 20, 0, 0)], [prci.Section(0, 20, 0, 0.04)]
    for gap, share in ((0.0, 1.0), (0.05, 1.0), (0.1, 1.0), (0.2, 0.25)):
        force = prci.pull(STEEL, level, bend, prci.Drag(0, 1e-3, 0, 0, 0, gap))[1][-1]
        assert force == approx(share * 2e-3 * 6 * STEEL.bending_stiffness / (500 * 20), rel=1e-3)


def test_the_hash_follows_a_default_of_nen_that_is_typed_beside_another_code():
    def hashed(codes, **changes):
        return with_provenance(Results(), case(checks={"codes": codes}, **changes)).input_hash

    for typed in ({"pullback__wall_friction": 0.2}, {"pullback__fluid_friction": "0.05 kPa"}):
        assert hashed(["nen3650"], **typed) == hashed(["nen3650"])
        assert hashed(["nen3650", "prci"], **typed) != hashed(["nen3650", "prci"])
    same = {"pullback__ballast": "0 %"}
    assert hashed(["nen3650", "prci"], **same) == hashed(["nen3650", "prci"])
