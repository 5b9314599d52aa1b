"""Cycles against closed forms, and the S-N curve against the figures that EN 1993-1-9 prints."""

import numpy as np
import pytest
from beam.cases import AIR, FY, SAND, D, T, check, pipe, point_load, straight
from codes.lines import Z, both_sides, buried, heat, judged, pressure, terms

import pipebed
from pipebed.sections.codes.fatigue import damage


def cycle(count, first=1, second=2):
    return {"between": [f"stage {first}", f"stage {second}"], "count": count}


def life(stress_range, category=71e6, factor=1.35):
    return 2e6 * (category / (factor * stress_range)) ** 3


def test_the_curve():
    """Figure 7.1: the knee is at 0.737 of the category, and the cut-off at 0.549 of that."""
    knee = 0.737 * 71
    assert 1 / damage([142, 71, knee, 0.7 * knee, 0.5495 * knee], 71) == pytest.approx(
        [2.5e5, 2e6, 5e6, 5e6 / 0.7**5, 1e8], rel=4e-3
    )
    assert damage(0.548 * knee, 71) == 0


@pytest.mark.parametrize("law", ["elastic", "annex_a"])
@pytest.mark.parametrize("more", [{}, {"combinations": {"soil": ["mean"]}}])
def test_the_range_of_a_restrained_line_is_unfactored(law, more):
    """E α × 80 K."""
    stages = {"temperature_change": "60 K"}, {"temperature_change": "-20 K"}
    results = buried("nen3650", *stages, cycle=[cycle(1000)], law=law, **more)
    for stage in results.stages:
        assert stage.stations["stress_range"] == pytest.approx(201.6e6, rel=1e-6)
    assert check(results, "en1993.LS4").demand == pytest.approx(1000 / life(201.6e6), rel=1e-5)
    assert not [one for one in results.warnings if "elastic" in one]
    assert not [one for one in results.not_assessed if "LS4" in one]


def test_miner_s_sum():
    def run(count):
        cycles = [cycle(0.4 * life(1.5e8)), cycle(count, 2, 3)]
        return buried("b31.4", {}, heat(1.5e8), heat(0.5e8), cycle=cycles)

    both_sides("en1993.LS4", run, 0.6 * life(1e8))


def test_pressure_tires_the_seam():
    """The ring's own hoop stress is on the mean diameter. No earth load bends it here."""

    def run(count):
        stages, checks = (pressure(2e8), pressure(0.5e8)), {"fatigue": {"seam_category": "90 MPa"}}
        return judged(
            "b31.4", straight(2, ["fixed", "free"]), AIR, *stages, cycle=[cycle(count)], checks=checks
        )

    both_sides("en1993.LS4.seam", run, life(1.5e8 * (D - T) / D, 90e6))


def test_traffic_tires_the_seam_by_ring_bending():
    road = {"traffic": [{"from": "15 m", "to": "25 m", "pressure": "50 kPa"}]}
    results = buried("b31.4", {}, road, cycle=[cycle(1e6)])
    quiet, loaded = (one.stations for one in results.stages)
    bending = (loaded["ring_stress_bottom"] - quiet["ring_stress_bottom"]).max()
    assert terms(check(results, "en1993.LS4.seam"))["Δσ_1"] == pytest.approx(bending, rel=0.01)


def test_a_moment_that_turns_has_the_range_of_its_vector():
    stages = point_load(2, moment=(0, 6e7 * Z, 0)), point_load(2, moment=(1e8 * Z, -6e7 * Z, 8e7 * Z))
    checks = {"fatigue": {"detail_category": "36 MPa", "material_factor": 1.0, "damage_limit": 0.1}}
    results = judged("b31.4", straight(2, ["fixed", "free"]), AIR, *stages, cycle=[cycle(1e3)], checks=checks)
    assert results.stage().stations["stress_range"] == pytest.approx(1e8, rel=3e-3)
    principal = 5e7 + np.hypot(5e7, 5e7)
    assert check(results, "en1993.LS4").utilisation == pytest.approx(1e4 / life(principal, 36e6, 1), rel=5e-3)


def test_a_thick_wall_is_weaker():
    thick = pipe() | {"wall_thickness": "50 mm"}
    found = check(buried("nen3650", {}, heat(1e8), cycle=[cycle(1e3)], pipe=thick), "en1993.LS4")
    assert found.demand == pytest.approx(1e3 / life(1e8, 71e6 * 0.5**0.2), rel=1e-5)


def test_the_greatest_range():
    def run(size):
        return buried("nen3650", heat(size / 2), heat(-size / 2), cycle=[cycle(10)])

    both_sides("en1993.LS4.range", run, 1.5 * FY)


@pytest.mark.parametrize(
    ("hot", "cold", "words"),
    [(1.1, 0.5, "not elastic at an end"), (1.1, -1.1, "range of a cycle is not elastic")],
)
def test_yield_caps_no_range_and_is_warned_of(hot, cold, words):
    results = judged(
        "en1993", straight(40), SAND, heat(hot * FY), heat(cold * FY), cycle=[cycle(10)], law="fibre"
    )
    assert results.stage().stations["stress_range"] == pytest.approx((hot - cold) * FY, rel=1e-5)
    assert sum(words in one for one in results.warnings) == 1


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (cycle(1, 1, 3), "No stage is called 'stage 3'"),
        (cycle(1, 1, 1), "two different"),
        (cycle(0), "count"),
    ],
)
def test_bad_input(given, words):
    with pytest.raises(pipebed.CaseError, match=words):
        buried("b31.4", {}, {}, cycle=[given])


def test_the_pipe_beyond_an_infinite_end_has_the_whole_range():
    """The free end relieves all of this short route. Further on, friction holds the pipe to E α ΔT."""

    def run(count):
        route = straight(20, ["free", "infinite"])
        return judged("nen3650", route, SAND, {}, heat(2e8), cycle=[cycle(count)])

    below, above = run(0.99 * life(2e8)), run(1.01 * life(2e8))
    assert (below.status, above.status) == ("pass", "fail")
    assert check(above, "en1993.LS4").demand == pytest.approx(1.01)
    assert "far beyond" in check(above, "en1993.LS4").note
