"""The pipe as a beam in its hole, against statics on its own stations. Most figures get 1 or 2 %, for the
mesh. The closed forms are in verification/hdd_beam.py."""

from math import pi

import numpy as np
import pytest
from common import EXAMPLES, analysed_example
from hdd.crossings import BEND, PE, as_bore, checks, column, run, survey
from verification.hdd_beam import solved

import pipebed
from pipebed.kinds.hdd import beam


def with_beam(**changes):
    return run(beam=True, **{"analysis__positions": 1} | changes)


@pytest.fixture(scope="module")
def example():
    return analysed_example("hdd_steel")


def test_a_gap_lowers_the_peak_reaction():
    peaks = [solved(gap=gap, drag=1e3, size=0.2)["indirect_load"].max() for gap in (0.0, 0.01, 0.05)]
    assert peaks[0] > 1.5 * peaks[1] > 1.5 * peaks[2]


def test_the_steel_example_passes_on_a_converged_mesh(example):
    assert (example.status, example.warnings) == ("pass", ())
    assert example.mesh["error_estimate"] < 0.02
    names = [stage.name for stage in example.stages]
    assert names[-5:] == ["pullback, 100 % in", "at rest", "settlement", "pressure", "temperature"]
    assert example.to_pyvista().n_points > 0


def test_the_hardest_contact_is_found_between_the_even_positions(example):
    # Regression: solving the whole pipe every 1.5 m gives 9.10 kN/m, with 195 m in the hole.
    (peak,) = (stage for stage in example.stages if stage.name.endswith("hardest contact"))
    assert peak.stations["indirect_load"].max() == pytest.approx(9.10e3, rel=0.01)
    assert np.ptp(peak.stations["chainage"]) == pytest.approx(195, abs=1.5)


def test_a_pull_above_that_of_the_formulas_is_warned_of():
    # The formulas do not know that this heavy pipe is lifted by 5.5 m.
    results = with_beam(
        pullback__wall_friction=0.0,
        pullback__roller_friction=0.0,
        pipe__wall_thickness="25 mm",
        bore__entry__level="7 m",
        ground__layer__0__top="7 m",
    )
    assert any("more than the formulas" in warning for warning in results.warnings)


def test_the_pipe_is_pulled_in_from_its_own_end(example):
    length, first = example.values["bore_length"], example.stages[0].stations
    assert first["chainage"][[0, -1]] == pytest.approx([0.8 * length, length])
    assert first["x"][-1] == pytest.approx(320)
    assert first["effective_axial_force"][-1] == pytest.approx(0.8 * example.values["first_pull"], rel=0.01)


def test_the_pull_is_the_sum_of_friction_and_of_buoyancy_along_the_slope(example):
    at = example.stage("pullback, 60 % in").stations
    friction = np.trapezoid(pi * 0.3299 * 50 + 0.2 * at["indirect_load"], at["chainage"])
    # The fluid stands at the entry's level of 1 m, and above that the pipe has its whole weight.
    lift = example.values["net_uplift"] * (1 - at["z"][0]) - example.values["pipe_weight"] * 0.5
    expected = 0.4 * example.values["first_pull"] + friction + lift
    assert column(example, "beam", "pull_of_beam")[2] == pytest.approx(expected, rel=0.01)


def test_a_buoyant_pipe_rides_along_the_top_of_a_straight_hole(example):
    at = example.stage("pullback, 100 % in").stations
    there = {name: np.interp(285, at["chainage"], values) for name, values in at.items()}
    assert there["relative_vertical"] == pytest.approx((0.45 - 0.3299) / 2, rel=0.01)
    assert there["soil_vertical"] == pytest.approx(
        -example.values["net_uplift"] * np.cos(np.radians(10)), rel=0.02
    )


def test_the_hole_closes_round_the_pipe_where_the_pull_left_it(example):
    pulled, rest = (example.stage(name).stations for name in ("pullback, 100 % in", "at rest"))
    assert rest["curvature"] == pytest.approx(pulled["curvature"], abs=0.01 / 450)
    assert (
        abs(np.trapezoid(rest["effective_axial_force"], rest["chainage"])) / 323
        < 0.01 * pulled["effective_axial_force"].max()
    )
    assert not rest["ground_z"].any()
    assert example.stage("settlement").stations["ground_z"][0] == pytest.approx(-1.5 * 0.04)


def test_in_service_the_pipe_is_restrained(example):
    before, after = (
        example.stage(name).stations["effective_axial_force"] for name in ("pressure", "temperature")
    )
    assert (before - after).mean() == pytest.approx(
        210e9 * pi * 0.3168 * 0.0071 * 1.2e-5 * 1.1 * 20, rel=0.02
    )


def test_polyethylene_relaxes_and_its_stretch_is_its_own():
    results = with_beam(**PE, ground__layer__1__young_modulus="10 MPa")
    pulled, rest = (results.stage(name).stations for name in ("pullback, 100 % in", "at rest"))
    moments = [np.interp(90, at["chainage"], at["moment"]) for at in (pulled, rest)]
    second_moment = pi / 64 * (0.315**4 - 0.2578**4)
    assert moments == pytest.approx([modulus * second_moment / 450 for modulus in (975e6, 350e6)], rel=0.005)
    strain = pulled["effective_axial_force"][0] / (975e6 * pi * 0.2864 * 0.0286)
    assert pulled["axial_strain"][0] == pytest.approx(strain, rel=0.01)


def test_a_surveyed_path_gives_the_beam_of_its_design():
    designed, surveyed = with_beam(bore__bend=BEND), with_beam(bore=as_bore(survey(spacing=3.0)))
    assert surveyed.values["beam_greatest_pull"] == pytest.approx(
        designed.values["beam_greatest_pull"], rel=0.01
    )
    assert checks(surveyed)["4.beam"].demand == pytest.approx(checks(designed)["4.beam"].demand, rel=0.01)


def test_a_pipe_that_buckles_in_service_stops_and_keeps_what_came_before():
    soft = {
        "undrained_strength": "2 kPa",
        "young_modulus": "0.1 MPa",
        "cohesion": "0 kPa",
        "friction_angle": "2 deg",
    }
    results = with_beam(
        service__temperature_change="240 K",
        ground__layer__1__top="-30 m",
        **{f"ground__layer__0__{key}": value for key, value in soft.items()},
    )
    assert (results.status, results.stop.stage, results.stop.reason) == ("stopped", "temperature", "unstable")
    assert results.stages[-1].name == "pressure"
    assert "4.maxima" in checks(results)


def test_results_that_depend_on_the_mesh_do_not_pass(monkeypatch):
    monkeypatch.setattr(beam, "TOLERANCE", 1e-9)
    monkeypatch.setattr(beam, "_REFINEMENTS", 1)
    results = with_beam()
    assert (results.status, results.governing.id) == ("fail", "analysis.mesh")


def test_the_crossing_of_the_d_geo_pipeline_calculation_fails_as_a_beam_too():
    case = pipebed.load_case(EXAMPLES / "hdd_crossing.toml")
    results = pipebed.analyse(
        case.model_copy(update={"analysis": case.analysis.model_copy(update={"positions": 1})})
    )
    assert results.status == "fail"
    assert not any(checks(results)[f"{key}.beam"].passed for key in ("1b", "3", "4"))
    assert results.values["beam_least_radius"] == pytest.approx(99.69, rel=0.05)


def test_a_check_that_has_no_limit_left_does_not_hide_the_most_stressed_position():
    """Local buckling has none here. The 61 % and the 1.90 are regression values, from the stress alone."""
    results = analysed_example("hdd_crossing")
    (stress,) = (one for one in results.checks if one.stage == "pullback, 61 % in, most stressed")
    assert stress.utilisation == pytest.approx(1.90, rel=0.02)  # the mesh tolerance
    assert any(one.limit < 0 and "pullback" in (one.stage or "") for one in results.checks)
