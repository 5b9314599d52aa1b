"""The run with fibres counts wherever a verdict is given, and a check that only some stages have is kept."""

from dataclasses import replace

import pytest
from beam.cases import SAND, D, T, case, check, run, straight, trough
from common import DATA

import pipebed
from pipebed.fem.analysis import Settings, solve
from pipebed.fem.axial_yield import with_axial_yield
from pipebed.fem.whole_search import WholeSearch
from pipebed.kinds.beam.combinations import combinations

NEN = {"codes": ["nen3650"]}
SIDE_SUPPORT = {"soil": [SAND | {"side_support": 0.5}]}
ROUGH = Settings(max_refinements=0)


@pytest.fixture(scope="module")
def pulled():
    """A fault that passes under Annex A. With fibres the strain is 0.53 %, and the limit is 0.5 %."""
    runs, _ = combinations(pipebed.load_case(DATA / "verdicts" / "axial_yield.toml"))
    return next(one for one in runs if one.is_real)


def test_a_search_by_whole_runs_counts_axial_yield(pulled):
    search = WholeSearch(pulled, 1, ROUGH, 1.0, lambda factor: pulled.model)
    assert search.curves.limits["en1993.LS2"].factor < 1


def test_fibres_that_depend_on_the_mesh_do_not_pass(pulled):
    solved = solve(pulled.model, ROUGH, pulled.criteria.assess)
    strict = replace(ROUGH, max_refinements=1, mesh_tolerance=1e-9, max_elements=solved.mesh.count)
    failed = [one.id for one in with_axial_yield(solved, pulled.criteria, strict) if not one.passed]
    assert "analysis.mesh" in failed


def test_side_support_may_arrive_in_a_later_stage():
    """It brings a check of its own, which the stages before it lack. A run passes, so the capacity does."""
    given = case(
        straight(40), SAND, {"pressure": "10 bar"}, SIDE_SUPPORT, trough(20, 10, 0, 0, -0.02), checks=NEN
    )
    results = pipebed.analyse(given)
    assert [one.stage for one in results.checks if one.id.endswith("_between")] == ["stage 2", "stage 3"]
    assert results.status == pipebed.capacity(given, up_to="0.02 m").status == "pass"


def test_a_factor_under_1_on_pressure_acts_once():
    factors = {"soil": ["mean"], "pressure_factor": 0.9, "pressure_alone_factor": 0.9}
    results = run(straight(40), SAND, {"pressure": "100 bar"}, checks=NEN, combinations=factors)
    assert check(results, "nen3650.hoop_stress").demand == pytest.approx(0.9 * 1e7 * (D - T) / (2 * T))
