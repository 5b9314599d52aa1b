"""Surveyed bores and steering logs. The expected values are those of the path that the points were taken
from."""

import re
from functools import cache
from math import radians

import numpy as np
import pytest
from hdd.crossings import BEND, as_bore, case, checks, column, run, survey
from pytest import approx

from pipebed import CaseError
from pipebed.fem.bore_path import Arcs, BorePath
from pipebed.fem.bore_radii import Radii

pytestmark = pytest.mark.usefixtures("few_stations")

BOTH = {"checks": {"codes": ["nen3650", "prci"]}}


@cache
def designed():
    return run(bore__bend=BEND, **BOTH).values


@pytest.mark.parametrize(
    ("spacing", "unit"), [(0.3, 1e-3), (1.0, 0.01), (3.0, 0.003048), (9.5, 0.1), (20, 1e-3)]
)
def test_neither_spacing_nor_rounding_changes_the_result(spacing, unit):
    results = run(bore=as_bore((survey(spacing) / unit).round() * unit), **BOTH)
    # A decimetre is 1/4 of the rise of a bend over three joints, so the radius is known less well.
    for key, tolerance in (
        ("greatest_pull", max(unit / 2, 0.03)),
        ("prci_pull", 0.02),
        ("least_radius", max(unit, 0.02)),
    ):
        assert results.values[key] == approx(designed()[key], rel=tolerance), key
    assert (results.status, results.warnings) == ("pass", ())


def test_a_noisy_survey_does_not_stop_the_beam():
    results = run(beam=True, analysis__positions=1, bore=as_bore(survey(1.0, noise=0.05)))
    assert results.status == "pass" and "zigzag" in results.warnings[0]
    assert results.values["greatest_pull"] == approx(designed()["greatest_pull"], rel=0.05)


def humped(radius):
    """With four arcs of 15 m in its floor."""
    dip, turn = radians(12), 15 / radius
    hump = [(15, turn), (30, -2 * turn), (15, turn)]
    pieces = [(44, 0), (450 * dip, dip), (10, 0), *hump, (10, 0), (450 * dip, dip), (44, 0)]
    profile = Arcs.of(-dip, pieces)
    path = BorePath((0.0, 0.0, 1.0), profile, Arcs.of(0.0, [(profile.length, 0.0)]))
    return path.position(np.linspace(0, path.length, 76))


def test_smoothing_hides_no_dogleg():
    points = humped(140) + np.random.default_rng(2).normal(0, 0.005, (76, 3))
    results = run(bore=as_bore(points, smoothing="250 mm", entry_distance="0 m"))
    assert results.values["one_joint_radius"] == approx(140, rel=0.1)
    assert results.values["least_radius"] <= results.values["three_joint_radius"]
    assert not any(
        checks(results)[key].passed for key in ("radius.one_joint", "radius.three_joint", "1b.maxima")
    )
    assert any("more than the" in one and "Lower `smoothing`" in one for one in results.warnings)


@pytest.fixture
def log(tmp_path):
    def write(kink=0.0, azimuth=90.0, **more):
        """The example's design, logged every 9 m. `kink` turns it in one joint and back in the next."""
        path = case().bore.build()
        at = np.r_[np.arange(0, path.length, 9.0), path.length]
        azimuths = np.full(len(at), azimuth) + kink * (np.arange(len(at)) == 18)
        rows = np.column_stack([at, 90 + np.degrees(path.profile.angle(at)), azimuths])
        np.savetxt(tmp_path / "log.csv", rows, "%.3f", ",", header="MD (m),Inc,Azimuth", comments="")
        return run(
            folder=tmp_path, bore__points="log.csv", **{f"bore__{key}": one for key, one in more.items()}
        )

    return write


def test_a_log_is_set_beside_its_design(log):
    results = log(azimuth=89.0)
    values, names = results.values, {chart.name: chart for chart in results.charts}
    # The whole bore is turned 1° to the left about its entry.
    assert column(results, "as_drilled", "left_of_design")[-1] == approx(320 * np.sin(radians(1)), abs=0.01)
    assert values["exit_miss"] == approx(320 * radians(1), abs=0.02)
    assert values["greatest_vertical_deviation"] < 0.05
    radii = [values[f"{name}_radius"] for name in ("design", "one_joint", "three_joint", "least")]
    assert radii == approx([450] * 4, rel=0.01)
    assert values["greatest_pull"] == approx(run().values["greatest_pull"], rel=0.03)
    for name in ("section", "plan", "as_drilled"):
        assert "as designed" in [one.label for one in names[name].series]
    assert (results.status, results.warnings) == ("pass", ())
    assert any("same grid" in one for one in log(azimuth=0.0).warnings)


@pytest.mark.parametrize(("share", "passes"), [(0.99, True), (1.01, False)])
def test_each_radius_turns_at_its_limit(log, share, passes):
    one = 9 / radians(1.5)
    limits = {"least_one_joint_radius": f"{share * one} m", "least_three_joint_radius": f"{share * 450} m"}
    found = checks(log(1.5, smoothing="100 mm", **limits))
    assert found["radius.one_joint"].passed == found["radius.three_joint"].passed == passes
    assert found["radius.one_joint"].limit == approx(one, rel=1e-3)


def test_one_joint_shows_the_s_bend_that_three_hide(log):
    results = log(4.0, smoothing="250 mm")
    check = checks(results)["radius.one_joint"]
    assert (check.demand, check.limit) == approx(
        (results.values["smallest_radius"], 9 / radians(4)), rel=1e-3
    )
    assert not check.passed and checks(results)["radius.three_joint"].passed


def test_half_a_design_is_refused():
    with pytest.raises(CaseError, match=r"bore\.entry"):
        case(bore=as_bore(survey(), lowest_level="-18 m"))


def warned(points, **more):
    bore = case(bore=as_bore(points, **more)).bore
    return " ".join(bore.remarks("bore", "SI").warnings)


@pytest.mark.parametrize("spacing", [22, 26])
def test_noise_in_points_far_apart_is_warned_of_and_the_remedy_works(spacing):
    points = survey(spacing, noise=0.09)
    assert not warned(survey(spacing).round(3))
    assert "waver" in warned(points)
    results = run(bore=as_bore(points, smoothing="100 mm"))
    # What is left of the noise is in waves as long as a real bend.
    assert results.values["greatest_pull"] == approx(designed()["greatest_pull"], rel=0.15)
    assert "dogleg between them" in results.basis[-1]


@pytest.mark.parametrize(("share", "warns"), [(0.97, True), (1.03, False)])
def test_a_radius_that_holds_only_within_the_rounding_is_warned_of(share, warns):
    bore = as_bore(survey(9.5).round(2))
    measured = case(bore=bore).bore.drilled().one.curvature.max()
    limit = 1 / (measured + share * 4 * 0.005 / 9.5**2)
    results = run(bore=bore | {"least_one_joint_radius": f"{limit} m"})
    assert results.status == "pass" and any("could hide" in one for one in results.warnings) == warns


@pytest.mark.parametrize(("rod", "joint"), [(11.3, 11.3), (11.5, 9.5)])
def test_a_log_has_its_own_joint_within_a_fifth_of_the_usual(rod, joint, tmp_path):
    rows = "".join(f"{rod * n:.1f},{78 + 1.2 * n:.1f},90\n" for n in range(21))
    (tmp_path / "log.csv").write_text("MD (m),Inc,Azimuth\n" + rows)
    assert case(folder=tmp_path, bore={"points": "log.csv"}).bore.drilled().joint == approx(joint, rel=1e-3)


def test_the_formulas_take_a_measured_radius_that_is_tighter_than_the_path():
    measured = Radii(np.full(2, 70.0), np.full(2, 98.5), np.array([1.005, 1.02]) / 450)
    assert measured.beyond(case().bore.build()).curvature == approx([1.02 / 450])


def logged(folder, step, noise=0.0, **more):
    """The example's design as a steering log, with that standard deviation on its angles."""
    path = case().bore.build()
    at = np.linspace(0, path.length, round(path.length / step) + 1)
    angles = 90 + np.random.default_rng(4).normal(0, noise, (2, len(at)))
    rows = np.column_stack([at, angles[0] + np.degrees(path.profile.angle(at)), angles[1]])
    np.savetxt(folder / "log.csv", rows, "%.2f", ",", header="MD (m),Inc,Azimuth", comments="")
    return run(folder=folder, bore={"points": "log.csv", "entry_distance": "0 m"}, **more), at[1]


@pytest.mark.parametrize("step", [9.5, 25])
def test_the_basis_gives_the_spacing_of_a_log(step, tmp_path):
    results, apart = logged(tmp_path, step)
    (said,) = re.findall(r"up to ([\d.]+) m apart, and a dogleg between them", results.basis[-1])
    assert float(said) == approx(apart, rel=5e-3)  # it is shown to three digits
    assert not any("driving" in one for one in results.warnings)


def test_the_basis_gives_the_longest_gap_in_a_survey_or_else_the_joint():
    points = survey(3.0)
    assert "a joint of 9.5 m" in run(bore=as_bore(points)).basis[-1]
    gap = np.linalg.norm(points[61] - points[49])
    assert f"up to {gap:.3g} m apart" in run(bore=as_bore(np.delete(points, range(50, 61), 0))).basis[-1]


def test_a_pull_that_noise_raises_is_warned_of(tmp_path):
    results, true = logged(tmp_path, 9.5, noise=0.3)[0], run().values["greatest_pull"]
    (warning,) = (one for one in results.warnings if "driving" in one)
    given, steady = (1e3 * float(one) for one in re.findall(r"([\d.]+) kN", warning))
    assert given == approx(results.values["greatest_pull"], rel=0.01) and given > 1.1 * true
    # Noise moves the ends of the bends by a joint or so, a tenth of their length.
    assert steady == approx(true, rel=0.05) and "bore.smoothing" in warning
