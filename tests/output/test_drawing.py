"""The plan and long section. Expected values are read off the case files."""

import json
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from common import EXAMPLES
from output import made_up
from output.pages import shapes

import pipebed
from pipebed.api.analyse import site_of
from pipebed.output.drawing import job_drawing, site_drawing
from pipebed.output.sketch import LIMIT, Area, Group, Line, Text


def example(name):
    return pipebed.load_case(EXAMPLES / f"{name}.toml")


def tracks(figure):
    """Rows of chainage, x and y on the figure: of the plan, then of the section."""
    return [np.array(one.data["rows"]) for one in shapes(figure, Group) if one.role == "track"]


def test_a_case_is_drawn_without_solving_it(monkeypatch):
    monkeypatch.setattr("pipebed.kinds.beam.study.solve", None)
    case = example("settlement")
    site = site_of(case)
    (route,), (ground,), (water,), (shift,) = site.routes, site.grounds, site.waters, site.shifts
    assert ground.level - route.z[0] - route.diameter / 2 == pytest.approx(1.2)
    assert ground.level - water.level == pytest.approx(2)
    assert (shift.chainage[shift.vertical.argmin()], shift.vertical.min()) == pytest.approx((80, -0.4))
    assert ("soft clay", 55, 105) in [(mark.name, mark.chainage, mark.end) for mark in site.marks]
    assert "soft clay" in "".join(ElementTree.fromstring(pipebed.drawing(case)).itertext())
    assert pipebed.drawing(example("road_crossing")) is None


@pytest.mark.parametrize("name", ["hot_line", "hdd_crossing", "hdd_steel", "landslide"])
def test_both_views_have_the_scales_that_they_state(name):
    site = site_of(example(name))
    figure, (route,) = site_drawing(site, "SI"), site.routes
    plan, section = tracks(figure)
    far = np.hypot(route.x - route.x[0], route.y - route.y[0])
    drawn = np.hypot(*(plan[:, 1:] - plan[0, 1:]).T)
    assert drawn == pytest.approx(far * drawn[-1] / far[-1], abs=0.03)  # tracks are rounded to 0.01
    stated = [one.text.split()[2] for one in shapes(figure, Text) if "exaggerated" in one.text]
    times = np.ptp(section[:, 2]) / np.ptp(route.z) / (np.ptp(section[:, 1]) / np.ptp(route.distance))
    assert times == pytest.approx(float(*stated or [1]), rel=1e-3)


def test_the_governing_place_is_ringed_in_results_that_have_no_site():
    results = made_up.beam()
    figure = job_drawing(replace(results, checks=(replace(results.checks[0], chainage=75.0),)))
    rings = [np.array(one.points)[1:].mean(axis=0) for one in shapes(figure, Line) if one.colour == LIMIT]
    for ring, track in zip(rings, tracks(figure), strict=True):
        assert ring == pytest.approx(0.75 * track[0, 1:] + 0.25 * track[-1, 1:], abs=0.02)


def test_a_site_is_stored_and_its_names_stay_text(tmp_path):
    site = site_of(example("river_scour"))
    site = replace(site, marks=tuple(replace(mark, name=made_up.AWKWARD) for mark in site.marks))
    results = made_up.beam(site=site)
    results.save(tmp_path, results_only=True)
    assert pipebed.load_results(tmp_path) == results
    picture = ElementTree.fromstring(pipebed.drawing(results))
    assert '<b id="x">' in "".join(picture.itertext()) and not picture.findall(".//{*}b")


def test_a_check_that_is_the_same_all_along_leaves_the_ring_to_the_worst_place():
    results = made_up.beam()
    hoop = replace(results.checks[0], title="Hoop", demand=0.004, chainage=0.0, along=np.full(121, 0.8))
    texts = [one.text for one in shapes(job_drawing(replace(results, checks=(hoop, *results.checks))), Text)]
    assert "Worst place: Tensile strain, 0.19" in texts


def test_cone_tests_stand_where_the_case_puts_them():
    case = example("polder")
    marks = [mark for mark in site_of(case).marks if mark.kind == "cone test"]
    assert [mark.chainage for mark in marks] == pytest.approx([test.at for test in case.ground.cpt], abs=0.1)
    assert all(mark.name in pipebed.drawing(case) for mark in marks)


def test_fittings_and_supports_are_marked_at_their_places():
    data = pipebed.case_data(example("settlement"))
    data["valve"] = [{"at": "30 m", "length": "1 m", "weight": "20 kN"}]
    data["support"] = [{"at": "120 m", "type": "stop", "name": "block"}]
    marks = [one for one in site_of(pipebed.case_from_data(data)).marks if one.kind != "zone"]
    assert {one.name: one.chainage for one in marks} == pytest.approx({"valve": 30, "block": 120})


@pytest.mark.parametrize("part", ["routes", "grounds", "shifts"])
def test_a_damaged_site_is_refused(tmp_path, part):
    document = made_up.beam(site=site_of(example("settlement"))).to_dict()
    next(cells for cells in document["site"][part][0].values() if isinstance(cells, list)).pop()
    (tmp_path / "results.json").write_text(json.dumps(document))
    with pytest.raises(pipebed.CaseError, match="site is incomplete"):
        pipebed.load_results(tmp_path)


def test_a_branch_is_projected_on_the_section_and_its_riser_settles_plumb():
    site = site_of(example("valve_station"))
    assert max(abs(np.r_[one.axial, one.lateral]).max() for one in site.shifts) < 1e-12
    assert site.shifts[1].vertical == pytest.approx(-0.08)
    offtake, vent, main = tracks(site_drawing(site, "SI"))[3:]
    metre = np.ptp(main[:, 1]) / 160
    assert (offtake[[0, -1], 1] - main[0, 1]) / metre == pytest.approx([76, 84], abs=0.01)
    assert (vent[:, 1] - main[0, 1]) / metre == pytest.approx(83, abs=0.01)
    rises = [main[0, 2] - one[-1, 2] for one in (offtake, vent)]
    assert rises[0] / rises[1] == pytest.approx(2.7 / 2.6, rel=1e-3) and rises[0] > 0


@pytest.mark.parametrize(("thinner", "label"), [(1.0, "Worst place"), (1.1, "Governing")])
def test_a_hoop_stress_of_several_runs_is_marked_only_if_it_has_a_place(thinner, label):
    results = made_up.beam()
    local, last = results.checks[0], results.stages[-1]
    hoop = replace(local, id="nen3650.hoop_stress", stage=last.name, demand=0.9 * local.limit, along=None)
    stress = np.where(last.stations["chainage"] < 50, 2e8 * thinner, 2e8)
    last = replace(last, stations=last.stations | {"hoop_stress": stress})
    figure = job_drawing(replace(results, checks=(local, hoop), stages=(last,)))
    assert [one.text.partition(":")[0] for one in shapes(figure, Text) if one.colour == LIMIT] == [label]


@pytest.mark.parametrize(("rise", "at", "marks"), [(0.0, 0.0, 0), (0.0, 12.5, 0), (0.1, 0.0, 1)])
def test_a_check_that_is_the_same_all_along_is_not_marked_at_the_first_station(rise, at, marks):
    results = made_up.beam()
    last = results.stages[-1]
    check = replace(results.checks[0], stage=last.name, chainage=at, along=None)
    flat = np.ones_like(last.stations["chainage"])
    stress = 2e8 * (flat + rise * (last.stations["chainage"] == 0))
    last = replace(last, stations=last.stations | {"combined_stress": stress, "utilisation": flat})
    figure = job_drawing(replace(results, checks=(check,), stages=(last,)))
    assert sum(one.colour == LIMIT for one in shapes(figure, Text)) == marks


def test_a_zone_without_soil_is_drawn_so_whatever_its_name():
    def outlines(name):
        data = pipebed.case_data(example("settlement"))
        data["soil"][1] = {"model": "none", "from": "55 m", "to": "105 m", "name": name}
        figure = site_drawing(site_of(pipebed.case_from_data(data)), "SI")
        return [np.array(one.points).tolist() for one in shapes(figure, Area)]

    assert outlines("washout") == outlines("no soil")
