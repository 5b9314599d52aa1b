"""A pipe under less soil than its springs were made for."""

import pytest
from beam.cases import check, run_data, spring
from beam.fitted import D
from common import EXAMPLES, data
from verification.beam_history import at, stored

SAND = {"model": "ala", "unit_weight": "18 kN/m3", "friction_angle": "32 deg"}
GIVEN = {"model": "springs", "unit_weight": "18 kN/m3", "axial": spring(10e3, 0.004)}
GIVEN |= {"lateral": spring(60e3, 0.05), "uplift": spring(16e3, 0.02), "bearing": spring(400e3, 0.03)}
WAYS = [f"{way}_capacity" for way in ("axial", "lateral", "uplift", "bearing")]


def staged(zone, *stages, **route):
    case = stored("surcharge")
    case["route"] |= route
    return case | {"soil": [zone], "stage": [{"name": f"stage {n}"} | one for n, one in enumerate(stages, 1)]}


def capacities(stage):
    return [at(stage, way, 50) for way in WAYS]


def test_given_springs_follow_a_loss_of_cover():
    results = run_data(staged(GIVEN, {}, {"cover": "0.3 m"}, {"cover": "1.2 m"}))
    h = (0.3 + D / 2) / (1.2 + D / 2)
    assert capacities(results.stages[1]) == pytest.approx([10e3 * h, 60e3 * h, 16e3 * h**2, 400e3])
    assert capacities(results.stages[2]) == pytest.approx([10e3, 60e3, 16e3, 400e3])
    assert any("scaled down with the depth" in warning for warning in results.warnings)


def test_springs_that_are_given_with_their_cover_are_kept():
    results = run_data(staged(SAND, {}, {"cover": "0.3 m", "soil": [GIVEN]}))
    assert capacities(results.stages[1]) == pytest.approx([10e3, 60e3, 16e3, 400e3])
    assert not any("cover has changed" in warning for warning in results.warnings)


def test_an_override_falls_as_the_uplift_that_it_replaces():
    """In sand, ALA's uplift resistance is (φ/44°) γ H²."""
    full = 32 / 44 * 18e3 * (1.2 + D / 2) ** 2
    derived, given = (
        run_data(staged(SAND | more, {}, {"cover": "0.3 m"})).stages[1]
        for more in ({}, {"uplift": {"resistance": f"{full} N/m"}})
    )
    assert capacities(given) == pytest.approx(capacities(derived))


@pytest.mark.parametrize(("zone", "ends"), [(SAND, "fixed"), (GIVEN, "fixed"), (SAND, "infinite")])
def test_a_hot_pipe_that_is_bared_to_its_axis_does_not_pass(zone, ends):
    """Its 1,420 kN are three times Hobbs' force on a floor with μ = 0.5."""
    hot, scour = {"temperature_change": "60 K"}, {"ground_level": f"{-0.4 * D} m"}
    assert run_data(staged(zone, hot, ends=ends)).status == "pass"
    assert run_data(staged(zone, {}, scour, hot, ends=ends)).status != "pass"


def test_a_crown_above_the_ground_has_less_than_the_springs_of_no_cover():
    flush, bared = run_data(staged(SAND, {"cover": "0 m"}, {"ground_level": f"{D / 4} m"})).stages
    shares = [a / b for a, b in zip(capacities(bared), capacities(flush), strict=True)]
    assert shares == pytest.approx([0.5, 0.5, 0.25, 1.0], rel=1e-4)


def test_a_pipe_that_is_covered_over_a_prop_has_the_cover_that_is_left():
    results = run_data(stored("prop_then_backfill"))
    stage = results.stages[1]
    prop = stage.stations["chainage"][stage.stations["displacement_z"].argmax()]
    depth = at(stage, "cover", prop) + D / 2
    left = at(stage, "uplift_capacity", prop) / at(stage, "uplift_capacity", 1)
    assert left == pytest.approx((1 - 0.3 / depth) ** 2, rel=0.01)
    assert check(results, "en1993.LS1").passed


@pytest.mark.parametrize(("heat", "warns"), [(60, False), (96, True)])
def test_a_line_over_a_prop_is_warned_of_near_the_peak_of_its_cover(heat, warns):
    case = data(EXAMPLES / "upheaval.toml")
    case["stage"][-1]["temperature_change"] = f"{heat} K"
    results = run_data(case)
    assert (results.stage().stations["soil_utilisation"].max() > 0.9) == warns
    assert any("of the cover's resistance" in warning for warning in results.warnings) == warns
