"""Smoothing, against a general optimiser and against shapes whose curvature is known."""

import numpy as np
import pytest
from scipy.interpolate import CubicSpline
from scipy.optimize import lsq_linear

from pipebed.case.route import Route
from pipebed.fem.smoothing import scatter
from pipebed.kinds.beam.survey import SurveyedMovement
from pipebed.solvers.spline import smoothest


def test_it_is_the_least_bent_spline_within_the_tolerance():
    random = np.random.default_rng(1)
    at = np.cumsum(random.uniform(0.3, 3, 30))
    values = np.sin(at / 5) + random.uniform(-0.05, 0.05, 30)
    # ∫ y″² as a sum of squares: y″ is linear in each span, so two Gauss points are exact.
    gauss = (at[:-1] + np.diff(at) * (0.5 + np.array([[-0.5], [0.5]]) / 3**0.5)).ravel()
    bending = (
        CubicSpline(at, np.eye(30), bc_type="natural")(gauss, 2) * np.tile(np.diff(at), 2)[:, None] ** 0.5
    )
    best = lsq_linear(bending, np.zeros(len(gauss)), (values - 0.05, values + 0.05), "bvls", tol=1e-14).x
    np.testing.assert_allclose(smoothest(at, values, 0.05), best, atol=1e-5)


@pytest.mark.parametrize("count", [3, 50, 5000])
def test_noise_on_a_straight_line_leaves_a_straight_line(count):
    at = np.arange(count) * 2.0
    values = 0.01 * at + np.random.default_rng(2).uniform(-0.004, 0.004, count)
    smooth = smoothest(at, values, 0.005)
    assert np.abs(smooth - values).max() <= 0.005
    assert np.abs(np.diff(smooth, 2)).max() < 1e-7


def survey(at, settlements, **more):
    rows = zip(at, settlements, strict=True)
    return SurveyedMovement(
        points=[{"at": f"{x} m", "displacement": [0, 0, f"{-w} m"]} for x, w in rows], **more
    )


def test_a_noisy_trough_gets_its_curvature_back():
    at = np.arange(0, 201, 2.0)
    noisy = 0.2 * np.exp(-((at - 100) ** 2) / (2 * 15**2)) + np.random.default_rng(3).uniform(
        -3e-3, 3e-3, 101
    )
    true = 0.2 / 15**2
    assert "add smoothing" in survey(at, noisy).remarks("survey", "SI").warnings[0]
    movement = survey(at, noisy, smoothing="3 mm")
    shown = movement.remarks("survey", "SI")
    values = {value.name: value.value for value in shown.values}
    assert values["survey.surveyed_curvature"] > 2.5 * true
    # The noise may hide 2 × 3 mm of the 80 mm that the trough sags between its inflections, and more locally.
    assert values["survey.smoothed_curvature"] == pytest.approx(true, rel=0.15)
    assert values["survey.largest_adjustment"] <= 3e-3
    along, imposed = movement.table()
    assert np.abs(np.interp(at, along, imposed[:, 2]) + noisy).max() <= 3e-3
    assert not imposed[:, :2].any()
    assert [series.label for series in shown.charts[0].series] == ["z, surveyed", "z, imposed"]


def test_a_step_stays_a_step():
    along, imposed = survey([0, 5, 10, 10, 15, 20], [0, 0, 0, 0.3, 0.3, 0.3], smoothing="5 mm").table()
    np.testing.assert_array_equal([along, imposed[:, 2]], [[0, 5, 10, 10, 15, 20], [0] * 3 + [-0.3] * 3])


def test_noise_is_measured_and_a_shape_is_not_taken_for_it():
    at = np.arange(2000.0)
    shape = np.sin(at / 50)[:, None]
    assert scatter(at, shape) == 0
    assert scatter(at, shape + np.random.default_rng(4).normal(0, 0.01, shape.shape)) == pytest.approx(
        0.01, 0.1
    )


def test_a_surveyed_route_keeps_its_corner_whichever_way_it_points():
    legs = [(x, 0, 0) for x in range(0, 100, 5)] + [(100, y, 0) for y in range(0, 101, 5)]
    points = legs + np.random.default_rng(5).uniform(-0.01, 0.01, (41, 3))

    def route(points, **more):
        return Route(unit="m", points=[dict(zip("xyz", p, strict=True)) for p in points], cover="1 m", **more)

    assert "add smoothing" in route(points).remarks("route", "SI").warnings[0]
    smooth = route(points, smoothing="20 mm").corners()[0]
    ways = np.diff(smooth, axis=0) / np.linalg.norm(np.diff(smooth, axis=0), axis=1, keepdims=True)
    turns = np.linalg.norm(np.diff(ways, axis=0), axis=1)
    assert np.flatnonzero(turns > 1e-5).tolist() == [19]
    np.testing.assert_allclose(smooth[20], points[20], atol=1e-6)
    turn = np.array([[0.6, 0.8, 0], [-0.8, 0.6, 0], [0, 0, 1]])
    moved = route(points @ turn + (155e3, 463e3, 0), smoothing="20 mm")
    # Many straight lines fit, all equally smooth, so rounding may shift the choice a little.
    np.testing.assert_allclose(moved.corners()[0] - (155e3, 463e3, 0), smooth @ turn, atol=2e-5)
    assert moved.remarks("route", "SI").charts[0].name == "route_smoothing"
