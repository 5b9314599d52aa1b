"""report.html as text, in a browser and on paper; and the notebook's short form."""

import html
import json
import re
from dataclasses import replace

import pytest
from output import made_up
from output.pages import chromium, needs_chromium, text_of

from pipebed.output.gallery import Gallery
from pipebed.output.report import report
from pipebed.output.wording import cells
from pipebed.record.tables import Column
from pipebed.results import Stop

# Works the page as a reader would, and leaves what it saw in the title.
READER = """<script>
window.onload = async () => {
  const canvas = document.querySelector("canvas"), seen = [];
  const look = () => seen.push(canvas.toDataURL());
  const pick = (id, index) => {
    const list = document.getElementById(id);
    list.selectedIndex = index;
    list.dispatchEvent(new Event("change"));
  };
  window.requestAnimationFrame = (draw) => queueMicrotask(draw);
  look();
  for (const [type, clientX] of [["pointerdown", 0], ["pointermove", 90], ["pointerup", 90]])
    canvas.dispatchEvent(new PointerEvent(type, { clientX }));
  await null;
  look();
  document.getElementById("reset").click();
  look();
  pick("result", 4);
  look();
  pick("stage", 0);
  document.title = JSON.stringify({
    views: seen.map((view) => seen.indexOf(view)),
    range: document.getElementById("range").textContent,
    heading: document.querySelector("h1").textContent,
    injected: !!document.getElementById("x"),
    images: [...document.images].map((image) => image.naturalWidth),
    fetched: performance.getEntriesByType("resource").length,
    overflow: document.documentElement.scrollWidth > innerWidth,
  });
};
</script>"""


def test_the_report_has_all_that_a_checking_engineer_needs_in_order(saved):
    text = text_of((saved / "report.html").read_text("utf-8"))
    for part in (
        "US customary", "PASS", "Governing: Tensile strain", "utilisation 0.19", "chainage 492.13 ft",
        "Long section", "Mind =1+1", "The ground is dry.", "Not assessed Fatigue.", "from memory",
        "Outside diameter outside_diameter D 23.62 in",
        "Poisson's ratio material.poisson_ratio default ν 0.3",
        "Uplift resistance override Qu 1370 lb/ft",
        "EN 1993-4-3 §5.2.3", "ε ≤ εlim", "ε = 0.09375 %", "0.09375 % ≤ limit 0.5 %",
        "Plots", "Mesh error", "0.4 %", "Newton iterations 31", "pipebed 0.1.0", "0123abcd", "Checked",
    ):  # fmt: skip
        assert part in text
        text = text[text.index(part) :]


def test_the_report_needs_no_other_file(saved):
    page = (saved / "report.html").read_text("utf-8")
    assert all(link.startswith(("#", "data:")) for link in re.findall(r'(?:src|href)="([^"]*)', page))
    assert not re.search(r"@import|url\(|https?://(?!www.w3.org/2000/svg)", page)


@needs_chromium
def test_in_a_browser_the_pipe_turns_and_names_stay_text(saved, tmp_path):
    page = tmp_path / "report.html"
    page.write_text(
        (saved / "report.html").read_text("utf-8").replace("</body>", READER + "</body>"), "utf-8"
    )
    dom = chromium(tmp_path, "--virtual-time-budget=20000", "--dump-dom", page.as_uri())
    assert json.loads(html.unescape(re.search(r"<title>(.*?)</title>", dom)[1])) == {
        "views": [0, 1, 0, 3],  # turned, reset, coloured anew
        "range": "Effective axial force [kip]: 0 to 0.4496",
        "heading": made_up.AWKWARD.replace("\x1b", " "),
        "injected": False,
        "images": [1350],
        "fetched": 0,
        "overflow": False,
    }


@needs_chromium
def test_it_prints_on_a4(saved, tmp_path):
    chromium(tmp_path, f"--print-to-pdf={tmp_path / 'report.pdf'}", (saved / "report.html").as_uri())
    pages = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", (tmp_path / "report.pdf").read_bytes())
    assert 3 <= len(pages) <= 7
    assert {(round(float(width)), round(float(height))) for width, height in pages} == {(595, 842)}


def test_the_page_of_a_long_route_with_many_stages_stays_small(saved):
    long = made_up.stage("long", 100_001, 100_000.0, centres=(20_000, 70_000))
    results = made_up.beam(stages=tuple(replace(long, name=f"year {year}") for year in range(16)))
    results = replace(results, derived=results.derived * 5000)
    page = report(Gallery(results), saved / "pipe.png", ["zones"])
    assert len(page) < 5_000_000
    assert "4 more stages are left out" in page and "7500 more values are left out" in page


def test_a_check_repeated_in_many_stages_is_set_out_once_where_it_governs():
    results = made_up.beam(stages=(), charts=())
    checks = [replace(results.checks[0], stage=f"year {n}", demand=1e-4 * (n % 30)) for n in range(40)]
    text = text_of(report(Gallery(replace(results, checks=tuple(checks))), None, ["zones"]))
    assert text.count("ε ≤ εlim") == 1
    assert 'Where chainage 150 m, stage "year 29"' in text
    assert 'stage "year 28" ε = 0.09375 % 0.28 % ≤ 0.5 % 0.56' in text
    assert "15 more results are left out" in text


def test_a_failure_is_never_rounded_into_a_pass():
    text = text_of(made_up.beam(limit=0.0009375 / 1.00001)._repr_html_())
    assert text.count("FAIL") == 1 and "1.001 fails" in text


def test_a_notebook_shows_where_and_why_a_run_stopped():
    stop = Stop(made_up.AWKWARD, 0.99999, 12.0, "unstable", f"In {made_up.AWKWARD} the pipe buckles.")
    page = made_up.beam(stop=stop)._repr_html_()
    assert '<b id="x">' not in page and "<script" not in page and "PASS" not in page
    assert "the pipe buckles." in text_of(page)


def test_symbols_get_their_subscripts_and_keys_do_not():
    page = made_up.beam(
        warnings=("`K_0` σ_h,max² (R/r)^(1/3) x^0.5 < f_y; see at_rest, yield_strength",)
    )._repr_html_()
    assert (
        "<code>K_0</code> σ<sub>h,max</sub>² (R/r)<sup>1/3</sup> x<sup>0.5</sup> "
        "&lt; f<sub>y</sub>; see at_rest, yield_s" in page
    )


@pytest.mark.parametrize(
    ("given", "shown"),
    [
        ((1234.5, 56_789.0, -4e-13, None), ["1.23", "56.79", "0.00", "–"]),
        ((2000.0, 30_000.0), ["2", "30"]),
        ((0.12, 5e6, 1e-9), ["0.00012", "5000", "0"]),
    ],
)
def test_a_column_lines_up_and_keeps_its_digits(given, shown):
    assert cells(Column("force", "force", given), 10, "SI") == shown


def test_a_table_does_not_round_a_utilisation_down_to_one():
    assert cells(Column("B31.8", "number", (1.0003, 25.0, 1.0)), 9, "SI") == ["1.0003", "25", "1"]


def test_a_quoted_name_and_a_table_to_type_get_no_subscripts():
    warning = """In "P_1", 'T_max' and “a^2”, σ'_v and σ'_h need { K_0 = 2 }."""
    page = report(Gallery(made_up.beam(stages=(), charts=(), warnings=(warning,))), None, [""])
    assert warning.replace("_v", "<sub>v</sub>").replace("_h", "<sub>h</sub>") in page
