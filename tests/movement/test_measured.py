"""A measured shape is the pipe's strained state. The shape is a cosine sag of 0.3 m over 30 m."""

from math import pi

import numpy as np
import pytest
from beam.cases import AIR, EI, SAND, WEIGHT, D, case, check, run, straight
from common import used
from movement.moves import analysed, stored

import pipebed

WAVE = 2 * pi / 30
CURVATURE = 0.15 * WAVE**2
X = np.arange(0, 100.1, 0.5)


def sag(x, depth=0.3):
    """The level and the slope."""
    phase = WAVE * np.clip(x - 50, -15, 15)
    return -depth / 2 * (1 + np.cos(phase)), depth / 2 * WAVE * np.sin(phase)


def surveyed(x=X, y=0.0, z=0.0, **more):
    rows = np.transpose(np.broadcast_arrays(x, y, z)).tolist()
    return straight(0, **more) | {
        "points": [dict(zip("xyz", row, strict=True), bend="elastic") for row in rows]
    }


def at(results, column, chainage=50.0, stage=0):
    stations = results.stages[stage].stations
    return np.interp(chainage, stations["chainage"], stations[column])


def test_a_noisy_file_gives_the_stress_of_its_sag():
    """223.8 MPa without noise. Noise of 0.45 mm at 0.5 m is 6 % of that over a gauge of 3 m."""
    results = analysed(stored("measured_shape"))
    assert results.stages[0].extremes["max_curvature"] * 210e9 * 0.3239 / 2 == pytest.approx(
        223.8e6, rel=0.06
    )
    assert (results.values["gauge_length"], results.warnings) == (3.0, ())


@pytest.mark.parametrize("law", ["elastic", "annex_a", "fibre"])
@pytest.mark.parametrize(("depth", "gauge"), [(0.3, 3.0), (0.3, 8.0), (0.6, 1.0)])
def test_the_pipe_keeps_the_curvature_of_the_gauge_even_past_yield(law, depth, gauge):
    """A gauge passes sin(x)/x of a wave. The chords lose 0.2 % more, and the slope 0.4 %."""
    route = surveyed(z=sag(X, depth)[0], gauge_length=f"{gauge} m")
    results = run(route, SAND, {}, law=law, weight=True)
    expected = CURVATURE * depth / 0.3 * np.sinc(gauge / 30)
    assert at(results, "curvature_vertical") == pytest.approx(expected, rel=0.015)
    assert abs(at(results, "displacement_z")) < 1e-4


def test_the_soil_that_holds_a_sag_down_has_that_much_less_left():
    """At the bottom of the cosine it bears EI κ k², give or take the spread of the couples at its ends."""
    results = run(surveyed(z=sag(X, 0.1)[0]), SAND, {})
    assert 0.6 < -at(results, "soil_vertical") / (EI * CURVATURE / 3 * WAVE**2) < 1.4


def test_the_sag_of_a_span_under_its_weight_is_not_counted_twice():
    x = np.linspace(0, 30, 61)
    z = -WEIGHT * x**2 * (30 - x) ** 2 / (24 * EI)
    results = run(surveyed(x, z=z, ends="fixed", gauge_length="1 m"), AIR, {}, weight=True)
    assert at(results, "moment", 15) == pytest.approx(WEIGHT * 30**2 / 24, rel=0.02)


def test_later_movement_adds_to_it():
    trough = {"ground": [{"shape": "cosine", "centre": "50 m", "width": "30 m", "settlement": "20 mm"}]}
    results = run(surveyed(z=sag(X, 0.1)[0]), SAND, {}, trough)
    added = at(results, "curvature", stage=1) - at(results, "curvature")
    assert added == pytest.approx(at(run(straight(100), SAND, trough), "curvature"), rel=0.05)


@pytest.mark.parametrize("reverse", [False, True])
def test_pitch_and_azimuth_take_the_place_of_rough_coordinates(tmp_path, reverse):
    offset, slope = sag(X)
    rough = np.round(offset, 2)
    # Eastwards; the azimuth passes through 360° as a tool's own zero may.
    rows = np.column_stack(
        [X, rough, rough, np.degrees(np.arctan(slope)), -np.degrees(np.arctan(slope)) % 360]
    )
    path = tmp_path / "survey.csv"
    np.savetxt(path, rows, "%.5f", ",", header="x (m),y (m),z (m),pitch (deg),azimuth (deg)", comments="")
    results = run(
        straight(0) | {"points": {"file": str(path), "bend": "elastic", "reverse": reverse}}, SAND, {}
    )
    expected = CURVATURE * np.sinc(0.1)
    assert at(results, "curvature_vertical") == pytest.approx(expected, rel=0.02)
    assert at(results, "curvature_lateral") == pytest.approx(-expected if reverse else expected, rel=0.02)
    assert not [warning for warning in results.warnings if "does not bend" in warning]
    unmarked = run(straight(0) | {"points": str(path)}, SAND, {})
    assert any("pitch and azimuth are not read" in warning for warning in unmarked.warnings)


def test_a_pitch_beside_the_measured_shape_is_not_dropped_in_silence():
    route = surveyed(z=sag(X)[0])
    route["points"].append({"x": X[-1] + 10, "pitch": "1 deg"})
    assert any("pitch and azimuth of 1 point" in warning for warning in run(route, SAND, {}).warnings)


def test_a_pitch_in_the_wrong_unit_is_doubted():
    route = surveyed(z=sag(X)[0])
    for point, slope in zip(route["points"], sag(X)[1], strict=True):
        point["pitch"] = f"{slope} deg"
    assert any("pitch does not bend" in warning for warning in run(route, SAND, {}).warnings)


@pytest.mark.parametrize("listed", [False, True])
def test_a_made_bend_is_left_out_and_the_sag_beside_it_is_not(listed):
    turn = np.clip((X - 80) / 20, 0, 0.25)
    x, y = (np.r_[0, np.cumsum(0.5 * part(turn[1:]))] for part in (np.cos, np.sin))
    route = surveyed(x, y, sag(X)[0])
    assert any("made_bends" in warning for warning in run(route, SAND, {}).warnings)
    if listed:
        route["made_bends"] = [{"from": "79.9 m", "to": "85.1 m"}]
    for point in () if listed else route["points"][160:171]:
        del point["bend"]
    results = run(route, SAND, {})
    assert results.stages[0].extremes["max_curvature"] == pytest.approx(CURVATURE * np.sinc(0.1), rel=0.02)
    assert at(results, "curvature", 82.5) < 0.01 * CURVATURE


def test_it_is_an_imposed_deformation_in_the_combinations():
    route, stage = surveyed(z=sag(X, 0.5)[0]), {"pressure": "30 bar"}
    results = run(route, SAND, stage, law="fibre", combinations={"soil": ["mean"]})
    assert "blowdown" in check(results, "en1993.LS3.local_buckling").combination
    assert check(results, "en1993.LS1").passed
    assert check(results, "en1993.LS2").demand > 0.98 * CURVATURE / 0.3 * 0.5 * D / 2


@pytest.mark.parametrize("seed", range(3))
def test_a_reversed_survey_changes_nothing(seed):
    random = np.random.default_rng(seed)
    x = np.cumsum(random.uniform(0.3, 1.5, 120))
    route = surveyed(x, sag(x + 9, random.uniform(0, 0.1))[0], sag(x, random.uniform(0.1, 0.2))[0])
    stage = {"pressure": "30 bar", "temperature_change": "20 K"}
    there, back = (used(run(route | {"points": route["points"][::way]}, SAND, stage)) for way in (1, -1))
    assert back == pytest.approx(there, rel=0.02, abs=2e-3)


@pytest.mark.parametrize(
    ("route", "place"),
    [
        (straight(100, gauge_length="3 m"), "route.gauge_length"),
        (straight(0) | {"points": [{"x": 0}, {"x": 9, "pitch": "1 deg"}]}, "route.points"),
        (
            straight(0) | {"points": [{"x": 0}, {"x": 9, "bend": "elastic"}, {"x": 9, "y": 9}]},
            "route.points[2]",
        ),
        (surveyed(made_bends=[{"from": "200 m", "to": "205 m"}]), "route.made_bends[1]"),
    ],
)
def test_what_would_be_dropped_is_refused(route, place):
    with pytest.raises(pipebed.CaseError) as error:
        pipebed.analyse(case(route, SAND, {}))
    assert error.value.problems[0].place == place


@pytest.mark.parametrize("below", [None, "-9 m"])
def test_a_span_is_judged_on_its_weight_as_it_would_be_without_the_survey(below):
    """The sag of 2 m, if free of stress, would carry most of the weight as a cable."""
    x = np.linspace(0, 70, 71)
    z = -2.0 * (1 - (x / 35 - 1) ** 2) ** 2
    ground = {"cover": None, "ground_level": below} if below else {}
    routes = surveyed(x, z=z, ends="fixed", **ground), straight(70, ends="fixed", **ground)
    sagged, level = (
        check(run(route, AIR, {}, law="fibre", weight=True), "nen3650.primary_stress") for route in routes
    )
    assert sagged.utilisation == pytest.approx(level.utilisation, rel=0.02)
