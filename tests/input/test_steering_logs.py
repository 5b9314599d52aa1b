"""Steering logs. The expected lines are circles, in closed form."""

import numpy as np
import pytest

from pipebed import CaseError
from pipebed.case.route import Route, readings
from pipebed.fem.route import Axis
from pipebed.kinds.hdd.bore import SurveyedBore

R, DIP = 500.0, np.radians(10)
LENGTHS = np.linspace(0, 2 * R * DIP, 21)
PITCH = LENGTHS / R - DIP


@pytest.fixture
def log(tmp_path):
    def save(header, *columns, **options):
        rows = (",".join(f"{cell:.10f}" for cell in row) for row in np.broadcast(*columns))
        (tmp_path / "log.csv").write_text("\n".join([header, *rows]))
        return {"file": str(tmp_path / "log.csv"), **options}

    return save


def test_one_joint(log):
    """30 m of a circle of 1000 m goes R sin θ ahead and R (1 − cos θ) up."""
    file = log("MD (m),Inc,Az", [0, 30], [90, 90 + np.degrees(0.03)], 0)
    points, radii, elastic = Route(points=file, cover="1 m").corners()
    np.testing.assert_allclose(points[-1], [0, 1000 * np.sin(0.03), 1000 * (1 - np.cos(0.03))], atol=1e-8)
    assert radii[1] == pytest.approx(1000) and elastic[1]


@pytest.mark.parametrize(
    ("header", "lengths", "angles", "options"),
    [
        ("Measured depth (ft),Inclination (deg)", LENGTHS / 0.3048, 90 + np.degrees(PITCH), {}),
        ("Length,Pitch (%)", LENGTHS, 100 * np.tan(PITCH), {}),
        ("Distance,Pitch %", LENGTHS, 100 * np.tan(PITCH), {}),
        ("MD,Pitch", LENGTHS, -np.degrees(PITCH), {"unit": {"pitch": "deg"}, "positive": "down"}),
        (
            "Rod length,Incl",
            np.diff(LENGTHS, prepend=0),
            np.degrees(PITCH),
            {"inclination": "from_horizontal"},
        ),
    ],
)
def test_every_convention_gives_the_same_sag(log, header, lengths, angles, options):
    file = log(f"{header},Azimuth", lengths, angles, 30, first_point={"z": "2 m"}, **options)
    axis = Axis.through(*Route(unit="m", points=file, cover="1 m").corners())
    chord = 2 * R * np.sin(DIP)
    middle, end = axis.origin + axis.position(np.array([0.5, 1]) * axis.length)
    np.testing.assert_allclose(end, [chord / 2, chord * 3**0.5 / 2, 2], atol=1e-6)
    assert middle[2] == pytest.approx(2 - R * (1 - np.cos(DIP)))
    assert (axis.length, axis.curvature.max()) == pytest.approx((LENGTHS[-1], 1 / R))
    path = SurveyedBore(unit="m", points=file).build()
    np.testing.assert_allclose(path.position(np.array([path.length]))[0], end, atol=1e-3)


def test_the_logs_own_levels_and_ground(log):
    levels = 7 - R * (np.cos(PITCH) - np.cos(DIP))
    header, angles = "MD,Inc,Az,Elevation,Ground level", 90 + np.degrees(PITCH)
    file = log(header, LENGTHS, angles, 90, levels, 9 + LENGTHS / 100)
    route = Route(unit="m", points=file, ground_level=file)
    assert (route.points[0].z, route.points.warnings) == (pytest.approx(7), ())
    np.testing.assert_allclose(readings(route.ground_level), [LENGTHS, 9 + LENGTHS / 100])
    upside_down = Route(unit="m", points=log(header, LENGTHS, 180 - angles, 90, levels, 9), cover="1 m")
    assert "as no bore does" in upside_down.points.warnings[0] and "differ" in upside_down.points.warnings[1]


@pytest.mark.parametrize(
    ("header", "lengths", "angles", "message"),
    [
        ("MD,Inc", [0, 9, 18], [-12, -11, -10], "may be 90° or 0°"),
        ("MD,Pitch", [0, 9, 18], [-12, -11, -10], "percent or in degrees"),
        ("Length,Inc", [9, 9, 9], [78, 79, 80], "row 3.*does not grow.*joint_length"),
        ("MD,Inc", [0, 9, 18], [78, 129, 80], "row 3.*turns more than"),
    ],
)
def test_a_doubtful_log_is_refused(log, header, lengths, angles, message):
    with pytest.raises(CaseError, match=message):
        Route(unit="m", points=log(header, lengths, angles), cover="1 m")
