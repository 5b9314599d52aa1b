"""Every entry of the codes' tables, typed a second time, and each bound of a warning on both sides. This
guards them against a slip; docs/references.md says how directly they are known."""

from dataclasses import replace

import pytest
from beam.cases import AREA, FY, D, T
from codes.lines import FU, Z, terms
from codes.sections import CODES, PIPE, found, section

import pipebed
from pipebed.kinds.beam.check_tables import Checks
from pipebed.kinds.beam.code_tables import PeLimits
from pipebed.kinds.beam.pipe_material import Polyethylene
from pipebed.sections import polyethylene
from pipebed.sections.codes import b31_4, b31_8, fatigue, z662
from pipebed.sections.codes.service import Place, Service
from pipebed.sections.grades import PSI
from pipebed.sections.tee import Tee

SIDES = pytest.mark.parametrize("side", [0.999, 1.001])


def thinned(ratio, **more):
    return replace(PIPE, nominal_wall=D / ratio, **more)


def warns(code, words, pipe=PIPE):
    return any(words in one for one in code.cautions(pipe, 1.0))


@pytest.mark.parametrize(
    ("fluid", "location", "factors"),
    [
        ("hvp", "road", (0.8,) * 4),
        ("hvp", "railway", (0.625,) * 4),
        ("hvp", "station", (0.8,) * 4),
        ("lvp", "road", (1,) * 4),
        ("lvp", "station", (1,) * 4),
        ("sour", "road", (0.75, 0.625, 0.625, 0.5)),
        ("gas", "platform", (0.625, 0.625, 0.625, 0.5)),
    ],
)
def test_location_factors(fluid, location, factors):
    codes = (z662.Code(Service(Place(number, location)), fluid=fluid) for number in (1, 2, 3, 4))
    assert [found(one, section())["hoop"].limit / (0.8 * FY) for one in codes] == pytest.approx(factors)


def test_platforms():
    codes = [b31_8.Code(Service(Place(number, "platform"))) for number in (1, 2, 3, 4)]
    assert [found(one, section())["hoop"].limit / FY for one in codes] == pytest.approx((0.5, 0.5, 0.5, 0.4))
    liquid = b31_4.Code(Service(Place(1, "platform")))
    assert liquid.range_limit(section(), 0.0).value == pytest.approx(0.8 * FY)


def test_division_1_is_from_memory():
    checks = (Checks(b31_8={"design_factor": one}).code("b31.8") for one in (0.72, 0.73))
    assert [found(one, section())["hoop"].basis for one in checks] == ["", "from memory"]


def test_derating():
    gas = [b31_8.Code().derating_at((one - 32) / 1.8 + 273.15) for one in (250, 275, 300, 350, 400, 450, 500)]
    assert gas == pytest.approx([1, 0.9835, 0.967, 0.933, 0.9, 0.867, 0.834])
    csa = [z662.Code().derating_at(one + 273.15) for one in (120, 135, 150, 180, 200, 230)]
    assert csa == pytest.approx([1, 0.985, 0.97, 0.93, 0.91, 0.87])


@SIDES
def test_the_bounds_of_the_steel_codes(side):
    above = side > 1
    assert warns(b31_4.Code(), "D/t is under", thinned(20 * side)) != above
    assert warns(z662.Code(), "D/t is above", thinned(120 * side)) == above
    assert warns(b31_4.Code(Service(temperature=394.26 * side)), "beyond the range") == above
    held = b31_4.Code().stresses(section(gripped=0.0, effective_axial_force=0.05 * FY * AREA * side))
    assert held.restrained[0] == above
    twisted = section(in_plane_moment=1e8 * Z, torsional_moment=2e6 * Z * side)
    assert bool(found(b31_8.Code(), twisted)["combined"].basis) == above


@pytest.mark.parametrize("code", CODES)
def test_the_defaults_of_a_code_are_those_of_its_table(code):
    assert Checks().code(code) == CODES[code]()


def test_the_usual_cycles():
    assert b31_4.Code().cycle_factor(None, 1.2) == 1
    assert b31_4.Code(Service(thermal_cycles=8000)).cycle_factor(None, 1.2) == pytest.approx(6 / 8000**0.2)


def test_compressive_strain():
    code = b31_8.Code(Service(strain_based=True), weld_strain=0.005)
    assert found(code, section(min_strain=-0.02))["strain"].utilisation == pytest.approx(1)
    assert "ε_max ≤ 0.5 %" in found(code, section())["strain"].formula
    thin = replace(section(), pipe=thinned(150))
    assert z662.Code().compressive_strain(thin) == pytest.approx(0.8 * 0.2 / 150)


@SIDES
def test_a_cycle_is_elastic_up_to_twice_the_yield_strength(side):
    states = [section(name, wall_axial_force=way * FY * AREA * side) for name, way in (("a", 1), ("b", -1))]
    ranges = fatigue.Fatigue((fatigue.Cycle("a", "b", 1),)).check_ranges(states, list)
    ((size, words),) = ranges.doubts
    assert size == pytest.approx(side) and ("both ways" in words) == (side > 1)


def test_the_defaults_of_fatigue_and_polyethylene_are_those_of_their_tables():
    assert Checks(fatigue={}).fatigue.rule(()) == fatigue.Fatigue(())
    code = PeLimits().code(293.15, 293.15, True)
    assert code == type(code)()


def test_the_polyethylene_grades():
    rows = {"PE80": (900e6, 35, 1.6e-4), "PE100": (1e9, 46, 1.3e-4), "PE4710": (900e6, 46, 1.44e-4)}
    for name, (brief, ksi, expansion) in rows.items():
        grade = polyethylene.GRADES[name]
        ours = grade.modulus(60), grade.modulus(3.6e6), grade.thermal_expansion, grade.density
        assert ours == pytest.approx((brief, 1e3 * ksi * PSI, expansion, 955))
    assert polyethylene.GRADES["PE80"].gas_coefficient == 2
    assert polyethylene.GRADES["PE100"].modulus(120) < 0.92e9
    pulls = [one.safe_pull_stress / PSI for one in polyethylene.GRADES.values()]
    assert pulls == pytest.approx([1064, 1330, 1330])


def test_polyethylene_by_temperature():
    table = {-18: 2.18, -7: 1.835, 4: 1.49, 16: 1.18, 20: 1, 23: 1, 38: 0.73, 49: 0.58, 60: 0.43}
    assert [polyethylene.stiffening(273.15 + one) for one in table] == pytest.approx(list(table.values()))
    assert polyethylene.stiffening(273.15 + 30.5) == pytest.approx(0.865)  # halfway from 23 to 38 °C
    assert [polyethylene.derating(273.15 + one) for one in (25, 50, 60)] == pytest.approx([0.935, 0.61, 0.48])
    creeping = Polyethylene(grade="PE100").creeping()
    assert [creeping.under(True, one)[1] for one in (-16, 18)] == pytest.approx([22e6, 0.73 * 22e6])


def pe_limit(key, ratio):
    at = replace(section(), pipe=thinned(ratio, material=Polyethylene(grade="PE100").build()))
    checks = PeLimits().code(293.15, 293.15, True).check(at, False).checks
    return next(one.limit for one in checks if one.id == f"pe.{key}")


def test_polyethylene_between_two_rows_of_deflection_has_the_lesser():
    """PPI has 3 % at DR 7.3, 4 at 9, 5 at 11, 6 at 13.5 and 17, and 7.5 from 21. ISO has 7.4 and 17.6."""
    rows = {7.3: 0.03, 7.4: 0.03, 9: 0.04, 11: 0.05, 12: 0.05, 13.5: 0.06, 17.6: 0.06, 21: 0.075, 41: 0.075}
    assert [pe_limit("deflection", ratio) / D for ratio in rows] == pytest.approx(list(rows.values()))


def test_the_bend_radius_of_polyethylene_by_its_dimension_ratio():
    """Each row holds to 1 % beyond its ratio, for a wall that was rounded."""
    rows = (9, 20), (13.5, 25), (21, 27), (26, 34), (32.5, 42), (41, 52)

    def limit(ratio):
        return 1 / (pe_limit("bend_radius", ratio) * D)

    assert [limit(1.009 * ratio) for ratio, _ in rows] == pytest.approx([one for _, one in rows])
    assert [limit(1.011 * ratio) for ratio, _ in rows[:-1]] == pytest.approx([one for _, one in rows[1:]])


@SIDES
def test_the_bounds_of_polyethylene(side):
    above = side > 1
    code = PeLimits(strain_limit=f"{2.5 * side} %").code(255.15 * side, 313.15 * side, True)
    assert [warns(code, one) for one in ("far from linear", "hotter", "colder")] == [above, above, not above]


def test_b31j_with_a_thinner_and_narrower_branch():
    """x = 24.5, q = 0.8 and τ = 0.5, in the formulas of Table 1-1."""
    tee = Tee("welding_b31j", PIPE, replace(PIPE, outside_diameter=0.397, nominal_wall=T / 2))
    x, q, w = 24.5, 0.8, 0.5
    run = (
        0.98 * x**0.35 * q**0.72 / w**0.52,
        0.61 * x**0.29 * q**1.95 / w**0.53,
        0.34 * x ** (2 / 3) * q / w**0.5,
    )
    branch = [
        c * x ** (2 / 3) for c in (0.33 * q**0.18 * w**0.7, 0.42 * (q * w) ** 0.37, 0.42 * (q * w) ** 1.1)
    ]
    assert (*tee.on_run, tee.in_torsion[0]) == pytest.approx(run)
    assert (*tee.on_branch, tee.in_torsion[1]) == pytest.approx(branch)
    assert tee.flexibility[0] == pytest.approx((0.18 * x**0.8 * q**5, 1, 0.08 * x**0.91 * q**5.7))
    assert tee.flexibility[1] == pytest.approx(
        (0.1456 * x**0.77 * q**0.47 * w, 0.05056 * x**1.46 * w, 0.08064 * x**0.77 * q**1.61 * w)
    )
    assert Tee("welding_b31j", thinned(5), thinned(5)).in_torsion == (1, 1)


def test_the_limits_of_stress_and_the_factors_that_are_shown():
    gas, csa = b31_8.Code(cycles=10), z662.Code(Service(strain_based=True))
    checks = found(csa, section())
    limits = [checks[key].limit / FY for key in ("combined", "combined_bending", "yield")]
    assert limits == pytest.approx([0.9, 1, 1])
    assert [terms(checks[key])["γ"] for key in ("strain", "local_buckling")] == [1, 1]
    assert csa.range_limit(section(), 0.0).value == pytest.approx(0.72 * FY)
    assert found(gas, section())["combined"].limit == pytest.approx(0.9 * FY)
    assert gas.range_limit(section(), 0.0).value == pytest.approx(1.25 * 0.66 * FU)
    assert b31_4.Code(cycles=1e5).cycle_factor(1e5, 1.2) == pytest.approx(0.6)


def test_the_ring_of_polyethylene():
    """A ring of SDR 41 as it is laid, in soil of the default modulus."""
    pipe = thinned(41, material=Polyethylene(grade="PE100").build())
    stiffness, soil = 1e9 / 12 / 40**3, 50 * PSI

    def checks(**given):
        at = replace(section(cover=1.0, **given), pipe=pipe)
        return {one.id: one for one in PeLimits().code(293.15, 293.15, True).check(at, False).checks}

    held, bare = checks(direct_load=1e3), checks(direct_load=1e3, gripped=0.0)
    assert held["pe.ring_buckling"].limit == pytest.approx((stiffness * soil**2) ** (1 / 3) / 2.5)
    kept = held["pe.deflection"].demand / bare["pe.deflection"].demand
    assert kept == pytest.approx(8 * stiffness / (8 * stiffness + 0.061 * soil))
    flat = held["pe.deflection"].demand / D
    assert terms(held["pe.collapse"])["f"] == pytest.approx(((1 - flat) / (1 + flat) ** 2) ** 3)
    assert "≤ 7.5 %" in held["pe.deflection"].formula and "≤ 0.962 %" in held["pe.strain"].formula
    assert checks(direct_load=1e7)["pe.collapse"].limit > 0


def test_the_factors_of_fatigue():
    thick = replace(PIPE, nominal_wall=0.05)
    states = [replace(section(name), pipe=thick) for name in "ab"]
    rule = fatigue.Fatigue((fatigue.Cycle("a", "b", 1),))
    girth, _, greatest = rule.check_ranges(states, list).checks
    assert (terms(girth)["k_s"], greatest.limit) == pytest.approx((0.5**0.2, 1.5 * FY))
    assert terms(rule.check_ranges([section(name) for name in "ab"], list).checks[0])["k_s"] == 1
    assert fatigue.damage(1.05 * 0.4 ** (1 / 3), 1.0) == pytest.approx(1.05**3 / 5e6)


def test_the_allowable_stress_of_each_grade():
    grades = polyethylene.GRADES.values()
    water = [one.strength / one.water_coefficient for one in grades]
    assert water == pytest.approx([6.4e6, 8e6, 1000 * PSI])
    assert [one.strength / one.gas_coefficient for one in grades] == pytest.approx([4e6, 5e6, 512 * PSI])


def test_no_code_of_allowable_stress_weakens_the_material():
    codes = (*(one() for one in CODES.values()), PeLimits().code(293.15, 293.15, True))
    assert [one.strength_factor for one in codes] == [1] * 4


def test_the_bounds_of_a_tee():
    assert Tee("welding", PIPE, PIPE).in_torsion == (1, 1)
    wider = Tee("welding_b31j", PIPE, replace(PIPE, outside_diameter=1.2 * D))
    assert wider.on_branch == Tee("welding_b31j", PIPE, PIPE).on_branch


@pytest.mark.parametrize(
    ("table", "key", "most"),
    [
        ("b31_4", "design_factor", 0.72),
        ("b31_8", "design_factor", 0.8),
        ("z662", "design_factor", 0.8),
        ("z662", "test_factor", 1.1),
        ("z662", "ovality_limit", 0.06),
        ("b31_8", "tensile_strain_limit", 0.02),
    ],
)
def test_no_key_may_pass_what_its_code_allows(table, key, most):
    def given(value):
        return Checks(**{table: {key: f"{100 * value:g} %" if key.endswith("limit") else value}})

    given(most)
    with pytest.raises(pipebed.CaseError, match=key):
        given(1.01 * most)
