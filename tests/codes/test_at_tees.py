"""The codes on several lines. A moment at the free end of a branch reaches the tee unchanged."""

import numpy as np
import pytest
from beam.cases import AIR, FY, SAND, R, T, check, pipe, run, straight, vector
from codes.lines import Z, judged, pressure, terms

OUT = 0.9 / (3.1 * T / R) ** (2 / 3)
TOWN = {"to": "5 m", "location_class": 4}


def branch(**more):
    return [
        {"name": "side", "at": "3 m", "points": [{"x": 3, "y": 3}], "end": "free", "tee": "welding"} | more
    ]


def on(results, name, line):
    return max(
        (one for one in results.checks if (one.id, one.line) == (name, line)), key=lambda one: one.utilisation
    )


@pytest.mark.parametrize(
    ("tee", "axis", "factor"),
    [
        ("welding", 2, 0.75 * (0.75 * OUT + 0.25)),
        ("welding", 0, 0.75 * OUT),
        ("welding_b31j", 1, 0.42 * (R / T) ** (2 / 3)),
    ],
)
def test_each_moment_has_its_own_factor(tee, axis, factor):
    load = {
        "point_load": [{"line": "side", "at": "3 m", "moment": vector("N*m", *np.eye(3)[axis] * 1e7 * Z)}]
    }
    cycle = [{"between": ["stage 1", "stage 2"], "count": 1}]
    results = judged(
        "b31.8", straight(6, "fixed"), AIR, {}, load, branch=branch(tee=tee), cycle=cycle, law="fibre"
    )
    found = on(results, "b31.8.sustained", "side")
    assert (terms(found)["S_B"], found.chainage) == pytest.approx((factor * 1e7, 0), rel=1e-3)
    whole = factor / 2 if axis == 1 else factor / 0.75
    assert terms(on(results, "en1993.LS4", "side"))["Δσ_1"] == pytest.approx(whole * 1e7, rel=1e-3)
    assert results.stage().branches["side"].stations["stress_range"][0] == pytest.approx(
        whole * 1e7 * (axis != 1), abs=1e5
    )


def test_a_branch_has_the_class_of_its_tee_or_its_own():
    zones = [{"from": "2 m", "to": "4 m", "location_class": 4}]
    for more, factor in (
        ([], 0.4),
        ([{"line": "side", "location_class": 2, "to": "3 m"}], 0.6),
        ([{"line": "side", "location_class": 2}], 0.6),
        ([{"line": "side", "location_class": 2, "from": "1 m"}], 0.4),
        ([{"line": "side", "location": "road", "to": "3 m"}], 0.4),
        ([{"line": "side", "restrained": False}], 0.4),
    ):
        results = judged(
            "b31.8", straight(6, "fixed"), SAND, pressure(1e8), branch=branch(), checks={"zone": zones + more}
        )
        assert on(results, "b31.8.hoop", "side").limit == pytest.approx(factor * FY)
        assert on(results, "b31.8.hoop", "main").limit == pytest.approx(0.4 * FY)


@pytest.mark.parametrize("side", ["from", "to"])
def test_a_tee_where_two_classes_meet_has_the_higher_and_no_override_of_the_restraint(side):
    checks = {"location_class": 3, "zone": [{side: "3 m", "location_class": 1, "restrained": False}]}
    results = judged("b31.8", straight(6, "fixed"), SAND, pressure(1e8), branch=branch(), checks=checks)
    assert on(results, "b31.8.hoop", "side").limit == pytest.approx(0.5 * FY)
    checks = {"zone": [{side: "3 m", "location_class": 3, "restrained": False}]}
    results = judged("b31.8", straight(6, "fixed"), SAND, pressure(1e8), branch=branch(), checks=checks)
    assert on(results, "b31.8.combined", "side").demand == pytest.approx(1e8, rel=0.01)


def test_the_report_says_that_a_tee_is_rigid():
    """An equal tee has q = τ = 1, and r/t = 24.5."""
    results = judged("b31.8", straight(6, "fixed"), AIR, {}, branch=branch(tee="welding_b31j"))
    assert any("A tee is a rigid joint" in one for one in results.assumptions)
    (table,) = (one for one in results.tables if one.name == "tees")
    assert "k = 2.33, 1.00, 1.47 for the run and 3.40, 3.20, 1.88 for the branch" in table.note


def test_a_polyethylene_branch_on_a_steel_main():
    side = branch(pipe={"material": "PE100", "outside_diameter": "110 mm"}, end="fixed")
    results = judged("b31.4", straight(6, "fixed"), SAND, {"pressure": "1 MPa"}, branch=side)
    assert (check(results, "pe.hoop").demand, check(results, "pe.hoop").line) == (pytest.approx(5e6), "side")
    assert {one.line for one in results.checks if one.id == "b31.4.hoop"} == {"main"}


@pytest.mark.parametrize(
    ("checks", "factor"),
    [
        ({"zone": [TOWN, {"line": "side", "to": "1 m", "location_class": 1}]}, 0.4),
        ({"zone": [TOWN, {"line": "side", "to": "9 m", "location": "road"}]}, 0.4),
        ({"location_class": 3, "zone": [{"to": "3 m", "location_class": 1}]}, 0.5),
        ({"zone": [{"to": "3 m", "location": "station"}, {"from": "3 m", "restrained": True}]}, 0.5),
    ],
)
def test_the_class_of_the_tee_fills_what_the_zones_of_a_branch_leave(checks, factor):
    """The design factors are those of B31.8. Where two zones meet at the tee, the stricter holds."""
    results = judged("b31.8", straight(6, "fixed"), SAND, pressure(1e8), branch=branch(), checks=checks)
    assert on(results, "b31.8.hoop", "side").limit == pytest.approx(factor * FY)


@pytest.mark.parametrize(("in_main", "in_branch", "warns"), [(1000, 0, True), (0, 1000, False)])
def test_polyethylene_is_doubted_by_its_own_contents(in_main, in_branch, warns):
    side = {"material": "PE100", "outside_diameter": "110 mm", "contents_density": f"{in_branch} kg/m3"}
    main = pipe() | {"contents_density": f"{in_main} kg/m3"}
    results = run(straight(6, "fixed"), SAND, {"pressure": "5 bar"}, pipe=main, branch=branch(pipe=side))
    assert any("holds no liquid" in one for one in results.warnings) == warns
