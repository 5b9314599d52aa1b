"""Flotation and a span as a column, against hand calculations and on both sides of their limits."""

from math import cos, pi, sqrt

import pytest
from beam.cases import (
    AIR,
    AREA,
    EI,
    FY,
    SAND,
    WEIGHT,
    D,
    E,
    R,
    T,
    check,
    linear_soil,
    pipe,
    point_load,
    run,
    spring,
    straight,
    vector,
)
from common import ids

from pipebed.sections.codes.column import reduction

G = 9.80665
BUOYANCY, BORE = 1000 * G * pi * D**2 / 4, pi * (D - 2 * T) ** 2 / 4
PINNED = [{"at": "0 m", "type": "pin"}, {"at": "15 m", "type": "guide"}]


@pytest.mark.parametrize(("keys", "factor"), [({}, 1.1), ({"flotation_factor": 1.5}, 1.5)])
@pytest.mark.parametrize("contents", [0, 200])
def test_the_cover_that_just_holds_the_pipe_down(keys, factor, contents):
    cover = (factor * BUOYANCY - WEIGHT - contents * G * BORE) / ((18e3 - 1000 * G) * D)
    found = [
        run(
            straight(20, cover=f"{side * cover} m", water_depth="-1 m"),
            SAND,
            {},
            weight=True,
            checks=keys,
            pipe=pipe() | {"contents_density": f"{contents} kg/m3"},
        )
        for side in (1.01, 0.99)
    ]
    assert [check(one, "stability.flotation").passed for one in found] == [True, False]


def test_a_full_line_floats_when_it_is_drained():
    route, full = straight(20, cover="0.1 m", water_depth="-1 m"), pipe() | {"contents_density": "1000 kg/m3"}
    assert run(route, SAND, {}, weight=True, pipe=full).status == "pass"
    found = check(
        run(route, SAND, {}, weight=True, pipe=full, combinations={"soil": "mean"}), "stability.flotation"
    )
    assert not found.passed and "drained" in found.combination


def test_a_washed_out_span_floats_unless_a_support_holds_it_down():
    route, soil = straight(60, water_depth="-1 m"), [SAND, AIR | {"from": "25 m", "to": "35 m"}]
    found = check(run(route, soil, {}, weight=True), "stability.flotation")
    assert found.utilisation == pytest.approx(1.1 * BUOYANCY / WEIGHT) and 25 <= found.chainage <= 35
    for support, status in (("guide", "pass"), ("rest", "fail")):
        assert run(route, soil, {}, weight=True, support=[{"at": "30 m", "type": support}]).status == status


def test_a_pipe_that_is_lifted_out_of_its_cover_fails():
    # On springs of 10 kN/m², a load q lifts it by q/k. Cover and radius are 1.25 m.
    soil = linear_soil(1e4, 1e4) | {"bearing": spring(1e6, 1.0)}
    lifted = [{"line_load": [{"load": ["0 N/m", "0 N/m", f"{side * 1.25e4} N/m"]}]} for side in (0.99, 1.01)]
    assert [run(straight(20, "free"), soil, stage).status for stage in lifted] == ["pass", "fail"]


@pytest.mark.parametrize(
    ("curve", "at_1"), [("a0", 0.7253), ("a", 0.6656), ("b", 0.5970), ("c", 0.5399), ("d", 0.4671)]
)
def test_the_buckling_curves_as_they_are_tabulated(curve, at_1):
    assert reduction([0.1, 0.2, 1.0], curve) == pytest.approx([1, 1, at_1], abs=1e-4)


def resistance(length, imperfection=0.49, strength=FY):
    slenderness = sqrt(AREA * strength / (pi**2 * EI / length**2))
    phi = 0.5 * (1 + imperfection * (slenderness - 0.2) + slenderness**2)
    return AREA * strength / (phi + sqrt(phi**2 - slenderness**2))


@pytest.mark.parametrize(
    ("keys", "pressure", "limit"),
    [
        ({}, 0, resistance(15)),
        ({"column_curve": "a"}, 0, resistance(15, 0.21)),
        ({"en1993": {"material_factor": 1.1}}, 0, resistance(15) / 1.1),
        ({"codes": "nen3650"}, 0, resistance(15)),
        ({}, 1e7, resistance(15, strength=sqrt(FY**2 - 0.75 * (1e7 * R / T) ** 2))),
    ],
)
def test_a_pinned_column(keys, pressure, limit):
    # The mesh puts Euler's load up to 1 % high, and χ half that.
    for side, passed in ((0.99, True), (1.015, False)):
        stage = point_load(15, force=(-side * limit, 0, 0)) | {"pressure": f"{pressure} Pa"}
        results = run(straight(15, "free"), AIR, stage, support=PINNED, checks=keys, law="fibre")
        assert check(results, "en1993.LS3.column").passed == passed


def test_heat_makes_a_column_of_a_span_between_anchors():
    found = check(run(straight(30, "fixed"), AIR, {"temperature_change": "40 K"}), "en1993.LS3.column")
    assert (found.demand, found.limit) == pytest.approx((E * AREA * 4.8e-4, resistance(15)), rel=0.01)


def test_ala_puts_no_material_factor_on_a_column():
    stage = point_load(15, force=(-0.5 * resistance(15), 0, 0))
    results = run(straight(15, "free"), AIR, stage, support=PINNED, checks={"codes": "ala"})
    assert check(results, "en1993.LS3.column").limit == pytest.approx(resistance(15), rel=0.01)


def test_compression_and_bending_add_up():
    # Under a load q the greatest moment is (q EI/N) (sec(π/2 √(N/N_cr)) − 1), by Timoshenko.
    force, plastic = 0.6 * resistance(15), 4 * R**2 * T * FY
    load = 0.4 * plastic * force / EI / (1 / cos(pi / 2 * sqrt(force / (pi**2 * EI / 15**2))) - 1)
    for side, passed in ((0.97, True), (1.04, False)):
        stage = point_load(15, force=(-force, 0, 0)) | {
            "line_load": [{"load": vector("N/m", z=-side * load)}]
        }
        results = run(straight(15, "free"), AIR, stage, support=PINNED)
        assert check(results, "en1993.LS3.beam_column").passed == passed


@pytest.mark.parametrize(("of_euler", "checked"), [(0.038, False), (0.042, True)])
def test_no_column_is_checked_far_from_buckling(of_euler, checked):
    stage = point_load(15, force=(-of_euler * pi**2 * EI / 15**2, 0, 0))
    assert ("en1993.LS3.column" in ids(run(straight(15, "free"), AIR, stage, support=PINNED))) == checked


def test_buried_pipe_is_no_column():
    assert "en1993.LS3.column" not in ids(run(straight(50), SAND, {"temperature_change": "100 K"}))


@pytest.mark.parametrize(("wall", "warned"), [(8.6, False), (8.4, True)])
def test_a_column_of_class_4_warns(wall, warned):
    thin = pipe() | {"wall_thickness": f"{wall} mm"}
    results = run(straight(15, "free"), AIR, point_load(15, force=(-1e6, 0, 0)), support=PINNED, pipe=thin)
    assert any("class 4" in warning for warning in results.warnings) == warned


def test_the_peak_of_a_span_that_sheds_its_compression_is_found_however_the_steps_are_batched(monkeypatch):
    """A large model reads its steps a few at a time."""

    def solved():
        heated = {"temperature_change": "70 K"} | point_load(10, force=(0, 0, -1e6))
        return run(straight(20, "fixed"), AIR, heated)

    whole = solved()
    peak, elements = check(whole, "en1993.LS3.column"), whole.mesh["elements"]
    assert 0.1 < peak.share < 0.9
    for steps in (1, 2, 3):
        monkeypatch.setattr("pipebed.fem.analysis._WAITING", steps * elements)
        assert check(solved(), "en1993.LS3.column").utilisation == pytest.approx(peak.utilisation, rel=1e-9)
