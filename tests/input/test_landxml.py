"""LandXML alignments, against circles, parabolas and Fresnel's integrals."""

import os

import numpy as np
import pytest
from scipy.special import fresnel

from pipebed import CaseError
from pipebed.case.route import Route, readings
from pipebed.fem.route import Axis
from pipebed.kinds.hdd.bore import SurveyedBore

METRIC = '<Units><Metric linearUnit="meter"/></Units>'


def points(**places):
    """Each is east + i north. They are rounded to 0.1 mm, as exports are."""
    return "".join(
        f"<{tag}>{complex(at).imag:.4f} {complex(at).real:.4f}</{tag}>" for tag, at in places.items()
    )


def line(start, end):
    return f"<Line>{points(Start=start, End=end)}</Line>"


def alignment(plan, profile="", name="gas", start=0, more=""):
    profile = f"<Profile>{profile and f'<ProfAlign>{profile}</ProfAlign>'}{more}</Profile>"
    return f'<Alignment name="{name}" staStart="{start}"><CoordGeom>{plan}</CoordGeom>{profile}</Alignment>'


def document(*alignments, units=METRIC):
    return f"<LandXML>{units}<Alignments>{''.join(alignments)}</Alignments></LandXML>"


@pytest.fixture
def file(tmp_path):
    def save(*alignments, units=METRIC, **options):
        (tmp_path / "a.xml").write_text(document(*alignments, units=units))
        return {"file": str(tmp_path / "a.xml"), **options}

    return save


def axis_of(file):
    return Axis.through(*Route(unit="m", points=file, cover="1 m").corners())


def at_stations(axis, stations):
    return axis.origin + axis.position(np.interp(stations, *axis.plan_distances()))


BEND = line(0, 90) + f'<Curve rot="ccw">{points(Start=90, Center=90 + 10j, End=100 + 10j)}</Curve>'
BEND += line(100 + 10j, 100 + 50j)
SAG = '<PVI>0 0</PVI><CircCurve radius="-500">100 -10</CircCurve><PVI>200 0</PVI>'


def test_a_level_arc_is_one_bend(file):
    corners, radii, _ = Route(unit="m", points=file(alignment(BEND)), cover="1 m").corners()
    np.testing.assert_allclose(corners, [[0, 0, 0], [100, 0, 0], [100, 50, 0]], atol=1e-9)
    np.testing.assert_allclose(radii, [0, 10, 0])


def spiral(side, length=80.0, radius=200.0):
    scale = np.sqrt(np.pi * radius * length)
    across, ahead = scale * np.array(fresnel(length / scale))
    places = points(Start=0, PI=ahead - across / np.tan(length / radius / 2), End=ahead + 1j * side * across)
    rot = "ccw" if side > 0 else "cw"
    return (
        f'<Spiral length="{length}" radiusStart="INF" radiusEnd="{radius}" rot="{rot}">{places}</Spiral>',
        scale,
    )


@pytest.mark.parametrize("side", [1, -1])
def test_a_clothoid(file, side):
    text, scale = spiral(side)
    axis, along = axis_of(file(alignment(line(-50, 0) + text))), np.linspace(0, 80, 23)
    across, ahead = scale * np.array(fresnel(along / scale))
    np.testing.assert_allclose(
        (axis.origin + axis.position(50 + along))[:, :2].T, [ahead, side * across], atol=1e-3
    )
    assert axis.curvature.max() == pytest.approx(1 / 200, rel=0.03) and not len(axis.kinks)


@pytest.mark.parametrize(
    ("curve", "level", "radius"),
    [
        ('<CircCurve radius="-500">100 -10</CircCurve>', -10 + 500 * (1.01**0.5 - 1), 500),
        ('<ParaCurve length="80">100 -10</ParaCurve>', -10 + 0.2 * 80 / 8, 400),
        (
            '<UnsymParaCurve lengthIn="20" lengthOut="60">100 -10</UnsymParaCurve>',
            -10 + 0.2 * 1200 / 160,
            400 / 3,
        ),
    ],
)
def test_vertical_curves(file, curve, level, radius):
    """A parabola's radius is least at its vertex, and its arcs average that over their length."""
    named = file(alignment(line(0, 200j), f"<PVI>0 0</PVI>{curve}<PVI>200 0</PVI>"))
    axis = axis_of(named)
    np.testing.assert_allclose(at_stations(axis, [100, 200]), [[0, 100, level], [0, 200, 0]], atol=1e-3)
    assert 1 / axis.curvature.max() == pytest.approx(radius, rel=0.01)
    assert SurveyedBore(unit="m", points=named).build().length == pytest.approx(axis.length, abs=1e-2)


def test_a_bend_on_a_grade_is_a_helix(file):
    length = 130 + 5 * np.pi
    axis = axis_of(
        file(alignment(BEND, f"<PVI>1000 0</PVI><PVI>{1000 + length} {0.1 * length}</PVI>", start=1000))
    )
    assert axis.length == pytest.approx(length * 1.01**0.5, abs=1e-3)
    assert 1 / axis.curvature.max() == pytest.approx(10 * 1.01, rel=0.002)  # R (1 + g²)


def test_feet_and_names(file):
    feet = '<Units><Imperial linearUnit="USSurveyFoot"/></Units>'
    both = (alignment(line(0, 50), name="road"), alignment(line(0, 3937)))
    assert axis_of(file(*both, units=feet, layer="GAS")).length == pytest.approx(1200)
    with pytest.raises(CaseError, match=r"several alignments.*'road', 'gas'"):
        axis_of(file(*both))


def test_a_plan_without_levels_is_left_out_aloud(file):
    route = Route(unit="m", points=file(alignment(line(-50, 250), SAG, start=-50)), cover="1 m")
    np.testing.assert_allclose(route.corners()[0][[0, -1], 0], [0, 200], atol=1e-9)
    assert "only stations 0 to 200" in route.points.warnings[0] and "invert" in route.points.warnings[1]


@pytest.mark.parametrize("reverse", [False, True])
def test_the_ground_line(file, reverse):
    ground = "<ProfSurf><PntList2D>0 2 50 3 200 4</PntList2D></ProfSurf>"
    named = file(alignment(line(0, 200), "<PVI>0 0</PVI><PVI>200 -20</PVI>", more=ground))
    at, levels = readings(Route(points=named | {"reverse": reverse}, ground_level=named).ground_level)
    np.testing.assert_allclose(at / 1.01**0.5, [0, 150 if reverse else 50, 200], atol=1e-3)
    assert levels.tolist() == [2, 3, 4][:: -1 if reverse else 1]


@pytest.mark.parametrize(
    ("plan", "profile", "message"),
    [
        (line(0, 90) + line(91, 200), "", "starts 1 from the end"),
        (BEND.replace('rot="ccw"', 'rot="cw" length="15.708"'), "", "states a length"),
        (spiral(1)[0].replace("ccw", "cw"), "", "misses its points"),
        (line(0, 200), SAG.replace("-500", "5000"), "overlaps"),
        (line(0, 200) + "<Blend/>", "", "Blend"),
        (line(0, 200), "<PVI>0 0</PVI><PVI>200</PVI>", "a station and a level"),
    ],
    ids=range(6),
)
def test_refusals(file, plan, profile, message):
    with pytest.raises(CaseError, match=f"line 1.*{message}"):
        axis_of(file(alignment(plan, profile)))


@pytest.mark.parametrize("seed", range(int(os.environ.get("PIPEBED_FUZZ_ROUNDS", 100)) // 10))
def test_random_alignments_written_to_the_millimetre(file, seed):
    """Rounding must make no bends overlap, nor one notably sharper than the sharpest that was drawn."""
    draw = np.random.default_rng(seed)
    here, heading, plan, length = 155_000 + 463_000j, draw.uniform(0, 7), "", 0.0
    for _ in range(6):
        part, turn = draw.uniform(5, 150), draw.choice([0, 1, -1]) / draw.uniform(300, 3000)
        way = np.exp(1j * heading)
        end = here + way * ((np.exp(1j * turn * part) - 1) / (1j * turn) if turn else part)
        if turn:
            places = points(
                Start=np.round(here, 3), Center=np.round(here + 1j * way / turn, 3), End=np.round(end, 3)
            )
            plan += f'<Curve rot="{"ccw" if turn > 0 else "cw"}">{places}</Curve>'
        else:
            plan += line(np.round(here, 3), np.round(end, 3))
        here, heading, length = end, heading + turn * part, length + part
    stations, depth = length * np.array([0.3, 0.7]), length / 40
    curves = [f'<ParaCurve length="{length / 4:.3f}">{at:.3f} {-depth:.3f}</ParaCurve>' for at in stations]
    axis = axis_of(file(alignment(plan, f"<PVI>0 0</PVI>{''.join(curves)}<PVI>{length:.3f} 0</PVI>")))
    np.testing.assert_allclose(at_stations(axis, [length])[0], [here.real, here.imag, 0], atol=0.01)
    assert axis.curvature.max() < 1.1 * np.hypot(1 / 300, 1 / (3 * length))
    assert axis.kinks[:, 1].max(initial=0) < 1e-3
