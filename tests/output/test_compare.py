"""`pipebed compare`, the title block, and inputs in words."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
from output import made_up
from output.made_up import settlement
from output.pages import text_of

from pipebed.cli import main
from pipebed.output.comparison import compare
from pipebed.output.gallery import Gallery
from pipebed.output.report import report
from pipebed.output.vocabulary import table_in_words, term


def test_the_command_shows_inputs_checks_and_plots(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    thinner = made_up.beam(limit=0.0005, warnings=(made_up.AWKWARD,))
    settlement(results=made_up.beam()).save("a", results_only=True)
    settlement(lambda data: data["pipe"].update(wall_thickness="9 mm"), thinner).save("b", results_only=True)
    assert main(["compare", "a", "b/results.json"]) == 0
    said, page = capsys.readouterr().out, Path("b_against_a.html").read_text("utf-8")
    # The strain is 0.3 × 0.2/64, against 0.5 % and then 0.05 %.
    for part in ("PASS", "FAIL", "(pipe.wall_thickness): 11.1 mm → 9 mm", "→ 1.875, now fails", "Gone: Mind"):
        assert part in said
    assert "11.1 mm 9 mm" in text_of(page) and '<b id="x">' not in page
    assert 'data-name="before: greatest"' in page and 'data-name="now: greatest"' in page
    assert main(["compare", "a", "b", "--json"]) == 0
    data = json.loads(capsys.readouterr().out)
    assert data["inputs"] == [
        {"name": "pipe.wall_thickness", "before": 0.0111, "after": pytest.approx(0.009)}
    ]
    assert (data["checks"][0]["before"], data["checks"][0]["after"]) == pytest.approx((0.1875, 1.875))
    for wrong in (["c"], ["b", "--out", "b/results.json"], ["b", "--out", "b/report.html"]):
        assert main(["compare", "a", *wrong]) == 2


def test_how_a_value_was_typed_is_no_change_but_its_last_digit_is():
    def cover(text):
        return settlement(lambda data: data["route"].update(cover=text))

    assert not compare(cover("1.2 m"), cover("1200 mm")).inputs
    (change,) = compare(cover("1.2 m"), cover("1200.001 mm")).inputs
    assert change.texts("SI") == ("1.2 m", "1.200001 m")


def test_a_change_inside_a_long_list_is_found():
    def route(dip):
        points = [{"x": 2 * n, "z": -dip * (n == 30)} for n in range(81)]
        return settlement(lambda data: data["route"].update(points=points))

    assert [one.key for one in compare(route(0.0), route(0.01)).inputs] == ["route.points"]


def test_the_least_turn_of_a_verdict_and_a_lost_check_are_listed():
    before, after = (made_up.beam(limit=0.0009375 * factor) for factor in (1.000001, 0.999999))
    before = replace(before, checks=(*before.checks, replace(before.checks[0], id="other", demand=0.0)))
    assert [(one.turn, *one.texts) for one in compare(before, after).checks] == [
        ("now fails", "1.000", "1.001"),
        ("no longer made", "0.000", "–"),
    ]
    assert not compare(after, after).checks


def test_the_title_block_is_printed_and_is_no_input():
    block = {"project": "Dyke", "document_number": '"}</style>', "revision": 2, "author": "A", "checker": "C"}
    plain, headed = settlement(), settlement(lambda data: data.update(title_block=block))
    assert (headed.input_hash, headed.inputs) == (plain.input_hash, plain.inputs)
    page = report(Gallery(headed), None, [])
    assert page.count("</style>") == 1
    for part in ('Project Dyke Document number "}</style> Revision 2 Author A', "Prepared A Checked C"):
        assert part in text_of(page)
    assert compare(plain, headed).remarks[0][1] == 'The project was "", and is "Dyke".'


def test_the_longest_ending_of_a_key_gives_its_words():
    assert term("soil[2].friction_angle") == ("Angle of internal friction", "φ")
    assert term("factors.friction_angle") == ("Factor on the friction angle", "")
    assert term("pipe.not_known_yet") == ("Not known yet", "")
    assert table_in_words("stage[2].ground[1]") == "Stage 2, ground movement 1"
    assert (table_in_words("soil[1]"), table_in_words("soil")) == ("Soil zone 1", "Soil")


def test_plots_of_different_combinations_are_said_to_be():
    low, high = (made_up.beam(about_stations=f"Of {soil} soil.") for soil in ("low", "high"))
    assert compare(low, low).remarks == []
    ((_, text),) = compare(low, high).remarks
    assert "not of the same combination" in text and "Of low soil." in text
