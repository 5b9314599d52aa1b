"""The flexible pipe example with its keys changed. Bare figures are those of the AS/NZS 2566.1 worked
example, and hold to their last digit."""

import pytest
from pytest import approx
from ring.cases import check, failed, run, warns

from pipebed import CaseError

PLAIN = {"inside_diameter": None}


def flexible(**changes):
    return run("as2566", **changes)


def test_only_buckling_under_vacuum_fails():
    results = flexible()
    assert failed(results) == {"buckling_vacuum"}
    assert warns(results, "side_clearance is 96.8 mm")
    assert flexible(service={"vacuum": None}).status == "pass"
    assert check(flexible(service={"vacuum_lasts": True}), "buckling_vacuum").limit == approx(
        101.31e3, rel=1e-4
    )


@pytest.mark.parametrize("height", [-1.0, 0.0, 0.7, 1.2, 1.2001, 5.0])
def test_both_branches_of_the_buckling_load(height):
    values = flexible(trench={"water_depth": f"{1.2 - height} m"}, traffic=None).values
    buoyant, half = 19 * 1.65 / 2.65, 0.0532
    load = 19 * (1.2 - max(height, -half)) + (10 + buoyant) * (half + max(height, -half))  # 5.4(1)
    if height > 1.2:
        load = 10 * (half + height) + buoyant * (half + 1.2)  # 5.4(3)
    assert values["buckling_demand"] == approx(1e3 * load)


def test_under_shallow_cover_one_wheel_governs_and_the_soil_gives_no_support():
    results = flexible(trench={"cover": "0.4 m"})
    assert results.values["live_pressure"] == approx(1.34 * 70e3 / (0.98 * 0.78))
    assert check(results, "buckling").limit == approx(8.239e3, rel=1e-4)
    assert check(results, "buckling").basis == "unverified"
    assert "cover" in failed(results)


def test_two_lanes_under_deep_cover():
    values = flexible(trench={"cover": "3 m"}, traffic={"lanes": 2, "lane_gap": "1 m"}).values
    assert values["live_pressure"] == approx(1.1 * 8 * 70e3 / ((3.8 + 0.4 + 4.35) * (1.2 + 0.2 + 4.35)))


@pytest.mark.parametrize(("clearance", "modulus"), [("0 mm", 3e6), ("2 m", 7e6)])
def test_the_soil_modulus_runs_from_native_to_embedment(clearance, modulus):
    assert flexible(trench={"side_clearance": clearance}).values["effective_soil_modulus"] == approx(modulus)


def test_steel_has_one_modulus_and_may_be_too_stiff():
    pipe = PLAIN | {"outside_diameter": "1016 mm", "wall_thickness": "8 mm", "material": "L290"}
    results = flexible(pipe=pipe, service={"pressure": "3.2 MPa"}, trench={"side_clearance": None})
    values = results.values
    assert values["ring_stiffness_long_term"] == values["ring_stiffness_short_term"]
    assert values["ring_stiffness_long_term"] == approx(210e9 * (8 / 1008) ** 3 / 12)
    assert values["allowable_pressure"] == approx(2 * 0.72 * 290e6 * 8 / 1008)
    assert values["rerounding_coefficient"] == 0
    assert warns(results, "limits for steel") and warns(results, "those of PE100")
    stiff = flexible(pipe=PLAIN | {"material": "L290"})
    assert "flexible" in failed(stiff) and warns(stiff, "too stiff")


def test_a_profiled_wall():
    wall = {"second_moment": "900 mm4/mm", "inner_modulus": "90 mm3/mm", "outer_modulus": "45 mm3/mm"}
    pipe = PLAIN | {"outside_diameter": "600 mm", "wall_thickness": None, "wall": wall}
    values = flexible(pipe=pipe, service=None).values
    assert (values["mean_diameter"], values["effective_wall"]) == approx((0.56, 0.04))
    with pytest.raises(CaseError, match="wall's area"):
        flexible(pipe=pipe)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"pipe": {"material": "PVC"}}, "not a known material"),
        ({"pipe": {"material": {"young_modulus": "3 GPa"}}}, "needs long_term_modulus"),
        ({"pipe": {"material": {"grade": "PE100", "long_term_modulus": "2 GPa"}}}, "exceeds"),
        ({"pipe": {"outside_diameter": "250 mm"}}, "inside_diameter does not fit"),
        ({"traffic": {"lanes": 2}}, "lane_gap"),
        ({"service": {"pressure": "-1 bar"}}, "service.pressure"),
    ],
)
def test_bad_input_is_refused(changes, words):
    with pytest.raises(CaseError, match=words):
        flexible(**changes)
