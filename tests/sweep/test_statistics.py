"""Counting, intervals and sensitivities, and the files that show them."""

import math

import numpy as np
import pytest
from common import EXAMPLES, sheet
from scipy import stats
from sweep.sweeps import PRESSURE, plan, serial

import pipebed
from pipebed.case.base.inputs import inputs
from pipebed.catalogue import KINDS
from pipebed.sweep import variant, wording
from pipebed.sweep.results import SweepResults
from pipebed.sweep.statistics import ALL, outcome, sensitivity, tally
from pipebed.sweep.variant import Row


def row(status, number=1, **used):
    used = {key.replace("mesh", "analysis.mesh"): value for key, value in used.items()}
    return Row(number, status, "" if status == "pass" else "Why.", used, {key: key for key in used})


@pytest.mark.parametrize(
    ("one", "a", "b", "together"),
    [
        (row("pass", a=1.0, b=0.2), "passed", "passed", "passed"),
        (row("fail", a=1.1, b=0.2), "failed", "passed", "failed"),
        (row("fail", a=1.1), "failed", "undecided", "failed"),
        (row("fail", a=0.3, b=0.2, mesh=2), "undecided", "undecided", "failed"),
        (row("stopped", a=1.1, b=0.2), "failed", "undecided", "failed"),
        (row("stopped", a=0.1, b=0.2), "undecided", "undecided", "undecided"),
        (row("refused"), "undecided", "undecided", "undecided"),
        (row("crashed"), "undecided", "undecided", "undecided"),
    ],
)
def test_a_limit_passes_only_where_that_is_shown(one, a, b, together):
    assert [outcome(one, limit) for limit in ("a", "b", ALL)] == [a, b, together]


@pytest.mark.parametrize(
    "buckling",
    [
        "en1993.LS3.overall_buckling",
        *(f"{code}.overall_buckling" for code in ("b31.4", "b31.8", "z662", "pe")),
        "hdd.buckling.beam",
    ],
)
def test_a_pipe_that_buckles_shows_nothing_under_any_code(buckling):
    """Its other results are those of the unbuckled shape."""
    stable, buckled = (row("fail", a=1.1, b=0.2, **{buckling: used}) for used in (1.0, 1.001))
    assert outcome(stable, "b") == "passed"
    assert [outcome(buckled, limit) for limit in ("a", "b", buckling)] == ["failed", "undecided", "failed"]


@pytest.mark.parametrize(("passed", "failed"), [(8, 2), (0, 20), (1000, 0), (970, 30)])
def test_the_interval_is_the_exact_binomial_one(passed, failed):
    found = tally([row("pass", a=0.5)] * passed + [row("fail", a=2)] * failed, "a", "", 0.9)
    exact = stats.binomtest(passed, passed + failed).proportion_ci(0.9)  # by root finding on the tails
    assert (found.low, found.high) == pytest.approx(tuple(exact), abs=1e-9)


def test_undecided_samples_lower_the_probability_and_widen_the_interval():
    found = tally([row("pass", a=0.5)] * 8 + [row("stopped", a=0.5), row("crashed")], "a", "", 0.95)
    assert found[1:] == pytest.approx((8, 0, 2, 0.8, stats.binomtest(8, 10).proportion_ci().low, 1))


def test_a_probability_is_never_rounded_up():
    assert wording.percent(0.99999, 1000) == "99.9 %"
    assert wording.percent(0.99999, 100_000) == "99.999 %"
    assert wording.percent(0.29, 100) == "29.0 %"


def test_the_probability_of_a_limit_with_a_closed_form():
    """The pressure check is linear in a uniform pressure. Strata put the count within one sample."""
    results = serial(plan(PRESSURE, method="latin_hypercube", samples=200))
    allowable = pipebed.analyse(results.plan.case).values["allowable_pressure"]
    exact, found = (allowable - 2e5) / 6e5, results.limits["as2566.pressure"]
    assert 0.1 < exact < 0.9
    assert found.probability == pytest.approx(exact, abs=1 / 200)
    assert found.low < exact < found.high


def test_sensitivity_finds_what_rises_what_turns_and_what_does_not_matter():
    x, other = np.random.default_rng(1).random((2, 2000))
    noisy = x + 0.5 * other
    assert sensitivity(x.tolist(), noisy, False).correlation == pytest.approx(
        stats.spearmanr(x, noisy)[0], abs=1e-6
    )
    # Ten classes of a uniform rank leave 1/100 of its variance within them, and 4/100 when it is folded.
    assert sensitivity(x.tolist(), np.exp(-9 * x), False) == pytest.approx((-1, 0.99), abs=1e-3)
    turning = sensitivity(x.tolist(), (x - 0.5) ** 2, False)
    assert abs(turning.correlation) < 0.1 and turning.share == pytest.approx(0.96, abs=0.01)
    assert sensitivity(other.tolist(), x, False).share < 0.01
    assert sensitivity(["a", "b", "a", "b"], np.array([1, 5, 1, math.nan]), True) == (None, 1)


@pytest.mark.parametrize("kind", sorted(KINDS.keys() - {"hdd"}))
def test_a_row_of_any_kind_is_what_a_run_of_that_case_gives(kind, tmp_path):
    path = EXAMPLES / KINDS[kind].example
    wall = next(
        one for one in inputs(pipebed.load_case(path)) if one.key in ("wall_thickness", "second_moment")
    )
    size, unit = wall.value.text.split()
    thicker = f"{1.1 * float(size):.6g} {unit}"
    (found,) = serial(plan({"input": wall.place, "values": [thicker]}, case=path.stem)).rows
    (edited := tmp_path / "edited.toml").write_text(
        path.read_text("utf-8").replace(f'"{wall.value.text}"', f'"{thicker}"', 1), "utf-8"
    )
    results = pipebed.analyse(pipebed.load_case(edited))
    assert (found["status"], found["utilisation"]) == (results.status, results.governing.utilisation)
    for check in results.checks:
        assert found[check.id] == max(one.utilisation for one in results.checks if one.id == check.id)
    if results.stages:
        assert found["min_strain"] == min(stage.extremes["min_strain"] for stage in results.stages)


def test_a_beam_that_stops_is_a_row_with_its_reason_and_no_reassuring_figures():
    stopping = plan(
        {"input": "pipe.law", "values": ["annex_a"]},
        {"input": "stage[1].pressure", "values": ["0 bar"]},
        {"input": "stage[2].ground[1].strike", "values": ["110 deg"]},
        case="strike_slip",
    )
    results = serial(stopping)
    (found,) = results.rows
    assert found["status"] == "stopped" and "bending capacity" in found["reason"]
    assert found["ala.tension"] is None and found.get("max_strain") is None
    assert results.limits["ala.tension"][1:4] == (0, 0, 1)


def test_a_fault_in_pipebed_is_a_row(monkeypatch):
    monkeypatch.setattr(variant, "analyse", lambda case: 1 / 0)
    (found,) = serial(plan({"input": "trench.cover", "values": ["1 m"]})).rows
    assert found["status"] == "crashed" and "ZeroDivisionError" in found["reason"]


def test_the_files_keep_text_as_text_and_name_their_units(tmp_path):
    awkward = "=1+1<script>$x^$"
    results = serial(
        plan(
            PRESSURE | {"min": "-0.1 MPa"},
            {"input": "traffic.vehicle.name", "values": [awkward, "tandem"]},
            method="latin_hypercube",
            samples=36,
            outputs=["combined_loading"],
            title=awkward,
        )
    )
    names = {path.name for path in results.save(tmp_path, units="US")}
    assert {"sweep.csv", "probability.png", "sensitivity.png", "distribution.png"} < names
    rows = sheet(tmp_path / "sweep.csv")
    assert {one["traffic.vehicle.name"] for one in rows} == {"'" + awkward, "tandem"}
    psi = [one["service.pressure"] / 6894.757293 for one in results.rows]
    assert [float(one["service.pressure [psi]"]) for one in rows] == pytest.approx(psi, rel=1e-7)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "<script>" not in page and "&lt;script&gt;" in page
    assert "Service: Internal pressure" in page and "Nominal wall thickness" in page
    assert "default-src 'none'" in page and "script-src" not in page and "Governing limit" in page
    assert results.responses[-1].title == "Combined loading (Pressure)"
    assert sheet(tmp_path / "limits.csv")[0]["passed"] == str(results.statuses["pass"])


def test_a_sweep_in_which_nothing_finishes_still_reports(tmp_path):
    samples = plan(PRESSURE, method="random", samples=2)
    results = SweepResults(samples, row("crashed", 0), [row("refused", 1), row("stopped", 2, a=0.1)], 0)
    results.save(tmp_path)
    assert ("", "0.0 % (0.0 % to 100.0 %): All limits together") in wording.summary(results)
    assert wording.status(results) == "stopped"
    assert "They count as not passing" in (tmp_path / "report.html").read_text("utf-8")


def test_the_basis_says_that_it_is_of_the_case_as_written():
    results = serial(plan({"input": "factors.pressure", "values": [1.3, 1.5]}))
    assert "case as written" in dict(wording.summary(results))["Basis"]
