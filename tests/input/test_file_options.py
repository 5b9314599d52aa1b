"""What stands beside a file's name, and where its readings land. The expected values are the files' own."""

import tomllib
from pathlib import Path

import pytest
from common import DATA

import pipebed
from pipebed import CaseError
from pipebed.case.ground import Ground
from pipebed.case.route import Point, Route, readings
from pipebed.kinds.beam.lines import lines
from pipebed.kinds.beam.stage import Stage

OFFTAKE = DATA / "cases" / "offtake.toml"
FILES = {
    "first.csv": "x,y,z,cover\n0,0,0,1\n100,0,0,2\n",
    "second.csv": "x,y,z,cover\n200,0,0,3\n300,0,0,4\n",
    "log.csv": "measured length (m),inclination (deg),azimuth (deg),cover (m)\n0,90,90,1\n10,90,90,2\n",
    "cover.csv": "chainage (m),cover (m)\n0,1\n300,2\n",
    "pressure.csv": "chainage (m),pressure (bar)\n0,70\n300,40\n",
    "from_tee.csv": "x,y,z,cover\n40,0,0,1\n40,10,0,2\n40,25,0,3\n",
    "after_tee.csv": "x,y,z,cover\n40,10,0,2\n40,25,0,3\n",
    "west.csv": "longitud,latitud,z\n3°42'10.00001\"O,40.4,1\n3°42'20.00001\"O,40.4,1\n",
}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text, "utf-8")


def test_pressure_along_the_route():
    at, pressure = readings(Stage(name="flow", pressure="pressure.csv").pressure)
    assert (at.tolist(), pressure.tolist()) == ([0, 300], [70e5, 40e5])


@pytest.mark.parametrize(
    ("before", "first"), [("first.csv", 200), ({"x": -30}, 230), ({"x": 200}, 0), (Point(x=170, y=40), 50)]
)
def test_values_lie_at_their_points_when_other_points_come_first(before, first):
    route = Route(unit="m", points=[before, "second.csv"], cover="second.csv")
    assert readings(route.cover)[0].tolist() == [first, first + 100]


def test_values_of_a_file_that_starts_the_route():
    route = Route(unit="m", points=["first.csv", {"x": 300}], cover="first.csv")
    assert readings(route.cover)[0].tolist() == [0, 100]


def test_values_are_not_placed_after_a_bad_point_or_in_a_log_that_comes_second():
    with pytest.raises(CaseError, match="not in plain numbers"):
        Route(unit="m", points=[{"x": "far"}, "second.csv"], cover="second.csv")
    with pytest.raises(CaseError, match="other points of the route come first"):
        Route(unit="m", points=[{"x": -20}, "log.csv"], cover="log.csv")


def test_values_of_a_branch_are_placed_from_its_tee():
    def branch(name, **route):
        data = tomllib.loads(OFFTAKE.read_text("utf-8"))
        data["branch"][0] |= {"points": name, "cover": name}
        data["route"] |= route
        return lines(pipebed.case_from_data(data))[1].layout.case.route

    assert readings(branch("from_tee.csv").cover)[0].tolist() == [0, 10, 25]
    with pytest.raises(CaseError, match=r"branch\[1\].cover.*does not start at the tee"):
        branch("after_tee.csv")
    with pytest.raises(CaseError, match='chainage = "plan" in the branch'):
        branch("from_tee.csv", chainage="plan")


@pytest.mark.parametrize(
    ("key", "options", "said"),
    [
        ("cover", {"reverse": True}, "`reverse` has no meaning"),
        ("cover", {"positive": "up"}, "`positive` has no meaning"),
        ("cover", {"positive": "down"}, None),
        ("cover", {"value": "3 m"}, "every row has its own `value`"),
        ("points", {"first_point": {"z": "3 m"}}, "`first_point` has no meaning"),
        ("points", {"z": -3}, "every row has its own `z`"),
        ("points", {"reverse": True, "bend": "elastic"}, None),
        ("points", {"file": "west.csv"}, "O is read as east"),
    ],
)
def test_what_is_not_used_or_is_in_doubt_is_said(key, options, said):
    given = {"points": {"file": "first.csv"}, "cover": {"file": "cover.csv"}}
    given[key] |= options
    warnings = getattr(Route(unit="m", **given), key).warnings
    assert [said in one for one in warnings] == [True] if said else not warnings


def test_an_override_down_to_no_depth_selects_no_layer():
    sand = [{"depth": depth / 10, "qc": 10, "fs": 0.06} for depth in range(30)]
    override = {"to": "0 m", "take_as": "peat"}
    ground = Ground(cpt=[{"readings": sand, "ground_level": "0 m"}], override=[override])
    assert any("picks out no layer" in one for one in ground.remarks("ground", "SI").warnings)
