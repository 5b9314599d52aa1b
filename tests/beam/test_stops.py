"""Stages that cannot finish say why, where and when, and never pass."""

from math import sqrt

import numpy as np
import pytest
from beam.cases import (
    AIR,
    EI,
    FY,
    SAND,
    WEIGHT,
    E,
    R,
    T,
    check,
    fault,
    linear_soil,
    pipe,
    point_load,
    run,
    spring,
    straight,
    trough,
    vector,
)

HEIGHT, DOWNLOAD = 0.3, 4e3  # of a prop, and of the pipe's weight and cover over it


def over_a_prop(heat, **tables):
    soil = linear_soil(5e6) | {"uplift": spring(DOWNLOAD - WEIGHT, 0.005), "axial": spring(5e3, 0.003)}
    lift = {"support_movement": [{"support": "prop", "displacement": vector("m", z=HEIGHT)}]}
    prop = {"name": "prop", "at": "200 m", "type": "rest"}
    heated = {"temperature_change": f"{heat} K"}
    strong = pipe(yield_strength="690 MPa")  # it snaps before it yields
    return run(straight(400), soil, lift, heated, weight=True, support=[prop], pipe=strong, **tables)


@pytest.fixture(scope="module")
def overheated():
    return over_a_prop(300)


def test_upheaval_over_a_prop_is_found_with_its_load_and_place(overheated):
    results = overheated
    stop = results.stop
    assert (results.status, stop.reason, stop.stage) == ("stopped", "unstable", "stage 2")
    assert stop.chainage == pytest.approx(200, abs=5)
    assert results.stage().completed == stop.share
    assert "temperature change" in stop.message
    assert not check(results, "en1993.LS3.overall_buckling").passed
    # Lift-off from a prop on a rigid bed is at 4√(EI w/h). This one is soft, and has a memory.
    at = results.stage().stations
    force = -np.interp(200, at["chainage"], at["effective_axial_force"])
    assert force == pytest.approx(4 * sqrt(EI * DOWNLOAD / HEIGHT), rel=0.15)


@pytest.mark.parametrize(
    ("share", "factor", "passes"),
    [(0.9, 1.0, True), (0.6, 1.5, True), (0.72, 1.5, False), (0.36, 3.0, False)],
)
def test_overall_buckling_shows_the_margin_to_upheaval(overheated, share, factor, passes):
    """The reference is the run that is heated until it stops. Each has a mesh that is good to 2 %."""
    heat = share * 300 * overheated.stop.share
    found = check(
        over_a_prop(heat, checks={"en1993": {"buckling_factor": factor}}), "en1993.LS3.overall_buckling"
    )
    assert found.utilisation == pytest.approx(share * factor, rel=0.04)
    assert found.passed == passes
    # The flanks give way while the crest still lies on the prop, so anywhere in the lifted length is right.
    assert found.chainage == pytest.approx(200, abs=(72 * EI * HEIGHT / DOWNLOAD) ** 0.25)


def test_a_pipe_pushed_by_a_reverse_fault_buckles():
    thin = {"outside_diameter": "168.3 mm", "wall_thickness": "7.1 mm", "material": "X52", "law": "fibre"}
    thin["coating"] = {"type": "coal_tar"}
    thrust = {
        "shape": "fault",
        "at": "100 m",
        "type": "reverse",
        "strike": "90 deg",
        "dip": "10 deg",
        "slip": "1 m",
    }
    shares = []
    for step in (0.1, 0.025):
        route = straight(200) | {"cover": "0.5 m"}
        results = run(route, SAND, {"ground": [thrust]}, pipe=thin, weight=True, analysis={"max_step": step})
        lost = check(results, "en1993.LS3.overall_buckling")
        assert results.status != "pass"
        assert not lost.passed
        assert lost.chainage == pytest.approx(100, abs=6)
        shares.append(lost.share)
    assert shares[0] == pytest.approx(shares[1], rel=0.02)


def test_a_section_past_its_peak_stops_annex_a_and_keeps_the_earlier_stage():
    results = run(straight(100), SAND, {}, fault(50, 0, 2, 0), law="annex_a")
    assert results.stop.reason == "section_spent"
    assert 0 < abs(results.stop.chainage - 50) < 8
    assert [stage.completed for stage in results.stages] == [1, results.stop.share]
    assert results.stage().stations["ground_y"][-1] == pytest.approx(2 * results.stop.share)


def test_fibres_that_flow_along_the_pipe_ovalise_as_the_tube_does():
    """Annex A alone gives a third of this. The flow rule's closed form shares nothing with the tube but the
    yield condition; it takes a thin wall, and Q_d and Q_i in one plane."""
    fibre, tube = (run(straight(100), SAND, fault(50, 1.2, 0.1, 0), law=law) for law in ("fibre", "tube"))
    assert fibre.stage().extremes["max_ovalisation"] == pytest.approx(
        tube.stage().extremes["max_ovalisation"], rel=0.15
    )
    assert not check(fibre, "en1993.LS6").passed
    assert [one for one in fibre.warnings if "yields the whole section" in one]


@pytest.mark.parametrize("law", ["annex_a", "fibre"])
def test_burst(law):
    results = run(straight(20, ["fixed", "free"]), AIR, {"pressure": "30 MPa"}, law=law)
    assert results.stop.reason == "burst"
    assert results.stop.share * 30e6 == pytest.approx(2 / sqrt(3) * FY * T / R, rel=0.002)


def test_a_pipe_that_floats_up_stops():
    soil = linear_soil(1e6, 1e6) | {"uplift": spring(200.0, 0.01)}
    results = run(straight(100, "free", water_depth="0 m"), soil, {}, weight=True)
    assert (results.stop.reason, results.stop.share, results.stage().completed) == ("collapse", 0, 0)
    net = 9806.65 * np.pi * 0.25**2 - WEIGHT
    assert f"{100 * 200 / net:.3g} %" in results.stop.message


def test_strain_without_a_limit_does_not_pass():
    loose = {"codes": ["ala"], "ala": {"goal": "pressure_integrity", "tensile_strain_limit": "99 %"}}
    results = run(
        straight(100), SAND, fault(50, 2.5, 0, 0), pipe=pipe("fibre", tangent_modulus="0 MPa"), checks=loose
    )
    assert results.status != "pass"


def test_a_short_model_is_warned_of():
    def warnings(length, ends, *displacement):
        results = run(straight(length, ends), SAND, fault(length / 2, *displacement))
        return [warning for warning in results.warnings if "too short" in warning]

    assert len(warnings(100, "fixed", 0.2, 0, 0)) == 2
    assert len(warnings(100, "free", 0.2, 0, 0)) == 2
    assert len(warnings(10, "infinite", 0, 0.2, 0)) == 2
    hot = run(straight(50, ["free", "infinite"]), SAND, {"temperature_change": "100 K"})
    assert [f"fast, at {E * 1.2e-3 / 1e6:.0f} MPa" in warning for warning in hot.warnings] == [True]
    assert not warnings(100, "infinite", 0.2, 0.2, 0)
    assert not warnings(2000, "fixed", 0.2, 0.2, 0)


def test_annex_a_warns_of_much_axial_force_in_a_yielded_section():
    stages = {"pressure": "6 MPa"}, fault(50, 0.3, 0.3, 0)
    assert any(
        "N_p" in warning and "fibre" in warning
        for warning in run(straight(100), SAND, *stages, law="annex_a").warnings
    )
    assert not any("N_p" in warning for warning in run(straight(100), SAND, *stages, law="fibre").warnings)


def test_a_bend_that_yields_is_no_instability():
    corner = [{"x": 0}, {"x": 100, "radius": 0.75}, {"x": 100, "y": 100}]
    hot = {"pressure": "5 MPa", "temperature_change": "70 K"}
    results = run(straight(1) | {"points": corner}, SAND, hot, law="fibre")
    assert results.stop is None
    assert check(results, "en1993.LS3.overall_buckling").passed
    assert any("bend yields" in warning for warning in results.warnings)


def test_a_route_that_ends_before_the_worst_place_does_not_pass():
    assert not check(run(straight(100), SAND, trough(104, 20, 0, 0.05, 0)), "analysis.length").passed


def test_supports_that_leave_a_rotation_free():
    supports = [{"at": "0 m", "type": "pin"}, {"at": "10 m", "type": "guide"}]
    results = run(straight(10, "free"), AIR, point_load(5, moment=(1e4, 0, 0)), support=supports)
    assert results.stop.reason == "collapse"


def test_yield_under_weight_fails_and_a_cover_near_its_end_is_warned_of():
    supports = [{"at": "0 m", "type": "pin"}, {"at": "45 m", "type": "guide"}]
    full = {"contents_density": "1000 kg/m3"}
    span = run(straight(45, "free"), AIR, full, law="fibre", weight=True, support=supports)
    assert (span.status, span.governing.id) == ("fail", "en1993.LS1")
    soil = linear_soil(1e6, 1e6) | {"uplift": spring(750.0, 0.01)}
    floats = run(straight(100, water_depth="0 m"), soil, {}, weight=True)
    assert floats.stop is None
    assert any("flotation" in warning for warning in floats.warnings)
