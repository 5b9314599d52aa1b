"""The path of a bore, from its design or from a survey, against plane geometry."""

from math import radians

import numpy as np
import pytest
from hdd.crossings import BEND, as_bore, case, checks, run, survey

from pipebed import CaseError
from pipebed.fem.bore_path import Leg, PathError, lay_profile

pytestmark = pytest.mark.usefixtures("few_stations")


def test_random_profiles_meet_their_ends_and_their_floor():
    random, laid = np.random.default_rng(5), 0
    for _ in range(200):
        entry, exit = (
            Leg(random.uniform(-2, 4), radians(random.uniform(6, 22)), random.uniform(50, 500)) for _ in "ab"
        )
        lowest, floor, span = (
            random.uniform(-35, -8),
            radians(random.uniform(-3, 3)),
            random.uniform(200, 900),
        )
        try:
            profile = lay_profile(entry, exit, lowest, floor, span)
        except PathError:
            continue
        laid += 1
        points = profile.offset(np.linspace(0, profile.length, 4001)) + 1j * entry.level
        assert points[-1] == pytest.approx(span + 1j * exit.level, abs=0.02)
        assert points.imag.min() == pytest.approx(lowest, abs=0.01)
        assert profile.direction[[0, -1]] == pytest.approx([-entry.angle, exit.angle])
    assert laid > 100


def test_a_bent_plan_ends_at_the_exit_and_chainage_is_true_length():
    path = case(bore__bend=BEND).bore.build()
    at = np.linspace(0, path.length, 3001)
    points = path.position(at)
    assert points[-1] == pytest.approx([320, 0, 1.5], abs=1e-6)
    steps = np.diff(points, axis=0) / np.diff(at)[:, None]
    assert steps == pytest.approx(path.tangent((at[1:] + at[:-1]) / 2), abs=1e-4)
    assert path.chainage(path.plan_distance(at)) == pytest.approx(at)


def test_radii_combine_where_bends_overlap():
    assert run(bore__bend=BEND).values["least_radius"] == pytest.approx(360)  # 450, 600, 750


@pytest.mark.parametrize(("turn", "side"), [("left", -1), ("right", 1)])
def test_an_arc_that_turns_left_bulges_to_the_right(turn, side):
    path = case(bore__arc={"radius": "200 m", "turn": turn}).bore.build()
    middle = path.chainage(path.plan.length / 2)
    assert path.position(middle)[:2] == pytest.approx([160, side * 80])  # a 3-4-5 triangle


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"bore__lowest_level": "18 m"}, "not as a depth"),
        ({"bore__exit__x": "200 m"}, "too close"),
        ({"bore__exit__x": "0 m"}, "at the same place"),
        ({"bore__entry__radius": "2000 m"}, "bore.entry.radius.*more depth"),
        ({"bore__exit__radius": "2000 m", "bore__floor_angle": "-0.5 deg"}, "bore.exit.radius"),
        ({"bore__entry__angle": "-12 deg"}, "below the horizontal"),
        ({"bore__floor_angle": "11 deg"}, "steeper than a leg"),
        ({"bore__arc": {"radius": "100 m", "turn": "left"}}, "at least 160 m"),
        ({"bore__bend": [BEND[0] | {"radius": "6000 m"}]}, r"more room between the entry and bend\[1\]"),
        ({"bore__entry__x": "10 m"}, "entry_distance"),
        (
            {"bore__lowest_level": "-4 m", "bore__entry__angle": "6 deg", "bore__exit__angle": "6 deg"},
            "breaks out",
        ),
        ({"ground__layer__0__top": "-30 m", "ground__layer__1__top": "-40 m"}, "above the ground"),
        ({"analysis__verticals": ["400 m"]}, "beyond the ends"),
        ({"fluid__pullback__hole_diameter": "320 mm"}, "no room round the pipe"),
        ({"fluid__pullback__hole_diameter": "400 mm"}, "narrower"),
        ({"pullback__ballast": "120 %"}, "100 %"),
        ({"pipe__material": "PE63"}, '"PE80" or "PE100"'),
        ({"pipe__material": "PE100", "factors__material": 1.2}, "for steel"),
        ({"soil__factors__shrinkage": 0.1}, "no use"),
    ],
)
def test_bad_input_names_its_cause(changes, words):
    with pytest.raises(CaseError, match=words):
        run(**changes)


def test_a_bore_beside_its_ground_is_warned_of():
    assert any("no reading of [ground]" in text for text in run(bore__entry_distance="1000 m").warnings)
    assert any("entry lies 3 m above" in text for text in run(bore__entry__level="4 m").warnings)


def test_a_survey_in_a_file_gives_the_results_of_its_design(tmp_path):
    rows = [f"{x + 155e3:.5f};{y + 463e3:.5f};{z:.5f}".replace(".", ",") for x, y, z in survey()]
    (tmp_path / "bore.csv").write_text("\n".join(["Easting (m);Northing (m);Level (m)", *rows]))
    surveyed = run(bore={"points": "bore.csv", "entry_distance": "0 m"}, folder=tmp_path)
    designed = run(bore__bend=BEND)
    for key, tolerance in (("bore_length", 1e-4), ("least_radius", 0.005), ("greatest_pull", 0.05)):
        assert surveyed.values[key] == pytest.approx(designed.values[key], rel=tolerance)
    assert checks(surveyed)["4.maxima"].demand == pytest.approx(
        checks(designed)["4.maxima"].demand, rel=0.005
    )


def test_survey_noise_is_warned_of_until_it_is_smoothed():
    points = survey(noise=0.02)
    raw, smooth = run(bore=as_bore(points)), run(bore=as_bore(points, smoothing="40 mm"))
    assert raw.values["one_joint_radius"] == smooth.values["one_joint_radius"] < 0.9 * 360
    assert any("zigzag" in text for text in raw.warnings)
    assert smooth.values["least_radius"] == pytest.approx(360, rel=0.1)
    assert not smooth.warnings


def test_corners_need_their_radii():
    corners = np.array([(0, 0, 1), (90, 0, -18), (210, 0, -18), (320, 0, 1.5)], float)
    bore = as_bore(corners)
    with pytest.raises(CaseError, match="too far apart"):
        case(bore=bore)
    for point in bore["points"][1:3]:
        point["radius"] = 450
    path = case(bore=bore).bore.build()
    assert path.position(path.length) == pytest.approx(corners[-1], abs=1e-3)
    assert np.abs(path.pieces()[1]).max() == pytest.approx(1 / 450, rel=1e-4)
    with pytest.raises(CaseError, match="turns back"):
        case(bore=as_bore(corners[[0, 2, 1, 3]]))
