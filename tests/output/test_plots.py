"""The plots, and the page as a reader works it. Expected values follow from made_up's closed forms."""

import html
import json
import re
from dataclasses import replace

import meshio
import numpy as np
import pytest
from output import made_up
from output.pages import chromium, needs_chromium, shapes, text_of

import pipebed
from pipebed.output.axes import curves
from pipebed.output.gallery import Gallery
from pipebed.output.panels import alike
from pipebed.output.report import report
from pipebed.output.sketch import Group, Line, Text
from pipebed.output.tube import SIDES
from pipebed.record.tables import Chart, Column, Series, Table

READER = """<script>
window.onload = () => {
  const all = (selector, within = document) => [...within.querySelectorAll(selector)];
  const $ = (selector) => all(selector)[0];
  const unmarked = (kind) => all(`.chosen .plot:not(:has(.${kind}))`).length;
  const plot = () => all(".chosen .plot")[1], seen = {};
  const fire = (type, chainage, more = {}) => {
    const { box: [left, top, width], x } = JSON.parse(plot().dataset.about);
    const share = (chainage - x[0]) / (x[1] - x[0]);
    const at = new DOMPoint(left + share * width, top + 30).matrixTransform(plot().getScreenCTM());
    const given = { clientX: at.x, clientY: at.y, bubbles: true, cancelable: true, ...more };
    return plot().dispatchEvent(new (type === "wheel" ? WheelEvent : PointerEvent)(type, given));
  };
  const inView = () => {
    const { box: [left, , width], x } = JSON.parse(plot().dataset.about);
    const { a, e } = all(".data", plot())[0].transform.baseVal[0].matrix;
    return [left, left + width].map((edge) => x[0] + ((edge - e) / a - left) / width * (x[1] - x[0]));
  };
  const numbers = () => all(".chosen .numbers").map((one) =>
    all("[text-anchor=middle]", one).map((text) => +text.textContent));
  const pipe = $("canvas").toDataURL();
  fire("pointermove", 150.2);
  seen.reading = $("#reading").innerText.split("\\n");
  seen.cursors = [unmarked("cursor"), all("#job .cursor").length];
  seen.inThePipe = pipe !== $("canvas").toDataURL();
  fire("pointerdown", 146), fire("pointermove", 154), fire("pointerup", 154);
  seen.zoomed = numbers();
  $("#back").click();
  const shown = all(".sheet").filter((one) => one.offsetParent);
  seen.stage = [shown.map((one) => all("text", one)[0].textContent), numbers()[0]];
  $("a.place").click();
  seen.linked = [$("#stage").selectedIndex, unmarked("pin"), all("#job .pin").length];
  const [start, end] = JSON.parse(plot().dataset.about).x, middle = (start + end) / 2;
  seen.views = [inView()];
  fire("pointerdown", middle, { shiftKey: true }), fire("pointermove", (middle + end) / 2);
  fire("pointerup", end), seen.views.push(inView());
  seen.scrolls = [false, true].map((ctrlKey) => fire("wheel", middle, { ctrlKey, deltaY: -1 }));
  seen.views.push(inView());
  window.dispatchEvent(new Event("beforeprint"));
  seen.zoomedOnPaper = all(".zoomed").length;
  document.title = JSON.stringify(seen);
};
</script>"""


@needs_chromium
def test_a_reader_points_zooms_changes_stage_and_follows_a_check(tmp_path):
    page = report(Gallery(made_up.beam()), None, ["zones"])
    (file := tmp_path / "report.html").write_text(page.replace("</body>", READER + "</body>"), "utf-8")
    dom = chromium(tmp_path, "--virtual-time-budget=20000", "--dump-dom", file.as_uri())
    seen = json.loads(html.unescape(re.search(r"<title>(.*?)</title>", dom)[1]))
    assert seen["reading"] == ["Chainage 150 m", "vertical, sagging +: 625 kN·m"]  # 2e8 × 0.2/64
    assert (seen["cursors"], seen["inThePipe"]) == ([0, 2], True)
    first = seen["zoomed"][0]
    assert 150 in first and np.ptp(first) < 10 and all(one == first for one in seen["zoomed"][:6])
    assert seen["stage"] == [['Stage "weight"'], first]
    assert (seen["linked"], seen["zoomedOnPaper"]) == ([1, 0, 2], 0)
    # Shift drags by a quarter of the view, and Ctrl with the wheel keeps 0.8 of it. A pixel is 0.03 m.
    assert np.array(seen["views"]) == pytest.approx(
        np.array([[146, 154], [144, 152], [144.8, 151.2]]), abs=0.1
    )
    assert seen["scrolls"] == [True, False]


def test_stages_that_look_alike_share_a_printed_plot_that_loses_no_curve():
    drops = {"weight": 0.002, "test": 0.001, "trough": 0.2, "creep": 0.22}
    stages = [made_up.stage(name, drop=drop) for name, drop in drops.items()]
    stages.append(made_up.stage("elsewhere", centres=(60.0,)))
    assert alike(stages) == [[0, 1], [2, 3], [4]]
    printed = [one.figure for one in Gallery(made_up.beam(stages=tuple(stages))).sheets() if one.printed]
    assert len(printed) == 3
    moment = [one for one in shapes(printed[1], Group) if one.role == "plot"][1]
    (_, top, _, height), (low, high) = moment.data["box"], moment.data["y"]
    peaks = {
        one.name: high - (one.points[:, 1].min() - top) / height * (high - low)
        for one in shapes(moment, Line)
        if one.name
    }
    assert peaks == pytest.approx({"trough: vertical, sagging +": 625, "creep: vertical, sagging +": 687.5})


def test_a_far_limit_is_named_and_a_near_one_is_in_view():
    figure = Gallery(made_up.beam()).stage(1)
    assert "bearing capacity: 900" in [one.text for one in shapes(figure, Text)]
    strain = [one for one in shapes(figure, Group) if one.role == "plot"][2]
    assert strain.data["y"][1] > 0.5


def test_long_tables_and_light_checks_go_to_the_appendix_and_no_failure_does():
    results = made_up.beam(stages=(), charts=())
    checks = [
        replace(results.checks[0], id=str(n), title=f"Check {n}.", demand=0.006 if n < 30 else 0.001)
        for n in range(33)
    ]
    long = Table("long", "Many rows", (Column("n", "number", tuple(range(40))),))
    results = replace(results, checks=tuple(checks), tables=(*results.tables, long))
    body, appendix = map(text_of, report(Gallery(results), None, ["zones", "long"]).split('id="appendix"'))
    assert (
        re.findall(r"Check \d+\.", appendix) == [f"Check {n}." for n in (30, 31, 32)]
        and body.count("Check 29.") >= 2
    )
    assert "37 38 39" in appendix and "Two zones." in body


def test_the_plots_are_a_page_of_their_own():
    page = pipebed.plots(
        made_up.beam(), earlier=made_up.beam(stages=(made_up.stage("settlement", drop=0.1),))
    )
    assert page.lstrip().startswith("<!DOCTYPE") and "<canvas" in page
    assert 'data-name="before: greatest"' in page


def test_a_branch_has_its_own_plots_mesh_and_tube(tmp_path):
    main, spur = made_up.stage("s"), made_up.stage("s", 21, 20.0, centres=(5.0,))
    along = spur.stations["chainage"]
    spur.stations.update(x=main.stations["x"][60] - 0.8 * along, y=main.stations["y"][60] + 0.6 * along)
    stage = replace(main, line="main", branches={"spur": replace(spur, line="spur")})
    results = made_up.beam("s", stages=(stage,), charts=())
    results = replace(results, checks=(replace(results.checks[0], line="spur", chainage=5.0),))
    results.save(tmp_path)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert 'Stage "s", branch "spur"' in text_of(page) and page.count('data-line="spur"') >= 2
    assert (tmp_path / "stage_1_s_branch_spur.png").is_file()
    assert len(meshio.read(tmp_path / "stage_1_s.vtu").cells_dict["line"]) == 120 + 20
    scene = Gallery(results).choice.drawn()[0]
    first, second = (line.route for line in scene.lines)
    assert np.linalg.norm(first - second[0], axis=1).min() == pytest.approx(0, abs=1e-6)
    tube = results.to_pyvista()
    assert tube.n_cells == tube.n_points - 2 * SIDES and set(tube["line"]) == {0, 1}


def test_no_two_curves_of_a_chart_look_alike():
    series = tuple(Series(str(n), np.arange(2.0), np.full(2, n)) for n in range(20))
    found = curves(Chart("many", "", "", "number", "", "number", series), "SI")
    assert len({(one.colour, one.dash) for one in found}) == 20
