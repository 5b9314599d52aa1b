"""Small jobs on which a verdict can go wrong. Each value is a hand calculation, or that of a second case
in which the missing state is spelt out as a stage."""

from math import pi

import pytest
from beam.cases import SAND, case, check, fault, pipe, run_data, straight
from common import DATA, columns, data

import pipebed
from pipebed.cli import main

FOLDER = DATA / "verdicts"
KIP = 4448.2216


def job(name):
    return data(FOLDER / f"{name}.toml")


def test_heat_is_judged_without_any_pressure():
    results = run_data(job("heat_without_pressure"))
    assert not check(results, "nen3650.combined_stress").passed
    terms = {term.name: term.value for term in check(results, "en1993.LS1").terms}
    assert terms["σ_x"] == pytest.approx(-1.1 * 210e9 * 1.2e-5 * 140, rel=1e-3)


def test_the_factors_of_two_codes_do_not_multiply():
    results = run_data(job("factors_of_two_codes"))
    used = [check(results, id).utilisation for id in ("en1993.LS1.hoop", "nen3650.hoop_stress")]
    assert results.status == "pass" and used == pytest.approx([1.39 * 250 / 360, 1.25 * 250 * 1.1 / 360])
    assert "with partial factors" in results.basis[0]


@pytest.mark.parametrize("put_back", [False, True])
def test_a_blowdown_follows_each_movement(put_back):
    given, spelt = job("blowdown_after_settlement"), job("blowdown_after_settlement")
    del spelt["combinations"]
    spelt["stage"][0]["pressure"], spelt["stage"][1]["ground"][0]["displacement"][2] = "80.5 bar", "-0.88 m"
    spelt["stage"].append({"name": "blowdown", "pressure": "0 bar"})
    given["stage"] += [{"name": "back"} | fault(40, 0, 0, 0.2)] * put_back
    results, id = run_data(given), "en1993.LS3.local_buckling"
    found = next(one for one in results.checks if (one.id, one.stage) == (id, "settlement"))
    assert not found.passed and found.combination.endswith("then a blowdown")
    assert found.utilisation == pytest.approx(check(run_data(spelt), id).utilisation, rel=0.02)
    assert [stage.name for stage in results.stages] == [stage["name"] for stage in given["stage"]]


def test_a_blowdown_leaves_the_next_stage_alone():
    stages = {"pressure": "7 MPa"}, fault(50, 0, 0.2, 0), fault(50, 0, 0.1, 0)
    ones = dict.fromkeys(("pressure_factor", "movement_factor"), 1.0)
    plain, branched = (
        pipebed.analyse(
            case(straight(100), SAND, *stages, law="annex_a", checks={"codes": "en1993"}, **tables)
        )
        for tables in ({}, {"combinations": {"soil": "mean"} | ones})
    )
    assert branched.stage().envelope["max_displacement"] == pytest.approx(
        plain.stage().extremes["max_displacement"], rel=0.01
    )
    assert branched.stage().envelope["max_strain"] >= 0.98 * plain.stage().extremes["max_strain"]


def test_the_drained_line_implodes():
    found = check(run_data(job("never_drained")), "nen3650.implosion")
    assert (found.demand, found.limit) == pytest.approx(
        (13 * 9806.65, 2 * 210e9 / 0.91 * (8 / 1008) ** 3 / 3), rel=1e-3
    )


@pytest.mark.parametrize("max_step", [0.1, 0.02])
def test_a_test_has_its_own_limit_and_is_not_carried_into_service(max_step):
    given = job("test_then_operation")
    given["analysis"]["max_step"] = max_step
    results = run_data(given)
    used = [one.utilisation for one in results.checks if one.id == "nen3650.hoop_stress"]
    hoop = 1e5 * (52 * 25.4 - 20.5) / 41 / (65e3 * 6894.757)
    assert results.status == "pass" and used == pytest.approx([139 * hoop, 1.1 * 95 * hoop], rel=1e-3)
    assert pipebed.ring_at(results, 0.0, "test").status == "pass"


def test_the_verdict_says_that_no_factor_acted(tmp_path, capsys):
    assert main(["run", str(FOLDER / "pressure_unfactored.toml"), "--out", str(tmp_path)]) == 0
    page = (tmp_path / "report.html").read_text("utf-8")
    for text in (capsys.readouterr().out, page[: page.index('id="inputs"')]):
        assert "No partial factors acted" in text and "1.25 × 287.5 MPa = 359.4 MPa against 327.3 MPa" in text
    # 1.39 × 259.4 MPa is just over 360, and 1.39 × 256.3 just under.
    for pressure, warned in (("83 bar", True), ("82 bar", False)):
        given = job("pressure_unfactored") | {"stage": [{"name": "operation", "pressure": pressure}]}
        assert bool(run_data(given).warnings) == warned


def test_the_new_wall_loads_the_anchor():
    results = run_data(job("corrosion_anchor_load"))
    load = 29500 * pi * 17.594 * 0.406 * 6.5e-6 * 105 + 0.4 * 1.35 * pi * 17.188**2 / 4
    assert results.stage().envelope["max_support_force"] == pytest.approx(load * KIP, rel=2e-3)
    assert columns(results, "greatest_support_loads")["axial"] == pytest.approx([-load * KIP], rel=2e-3)


def test_the_new_wall_heaves():
    given = job("corrosion_overbend")
    results = run_data(given)
    del given["pipe"]["corrosion_allowance"]
    new = run_data(given)
    force = results.stage().envelope["min_effective_axial_force"]
    assert force == pytest.approx(new.stage().extremes["min_effective_axial_force"], rel=0.01)
    # A regression value. Full restraint of the new wall would give 1,914 kN, and of the corroded 1,363.
    assert force == pytest.approx(-1863e3, rel=0.01)
    assert results.status == new.status != "pass"


def test_nen_3650_alone_does_not_pass_a_stress_that_yield_has_capped():
    results = run_data(job("nen_alone_far_past_yield"))
    assert results.status != "pass" and check(results, "nen3650.strain").demand > 0.01
    assert "lower bound" in check(results, "nen3650.combined_stress").note


@pytest.mark.parametrize(
    ("code", "id"), [("en1993", "en1993.LS1"), ("ala", "en1993.LS1"), ("nen3650", "nen3650.primary_stress")]
)
def test_a_load_is_judged_by_stress_beside_a_movement(code, id):
    given = job("yield_under_load") | {"checks": {"codes": code}}
    found = check(run_data(given), id)
    given["pipe"]["law"], given["stage"][0]["ground"] = "elastic", []
    # The load alone gives M/W = 426 MPa.
    assert found.demand > 426e6 and found.demand == pytest.approx(check(run_data(given), id).demand, rel=0.01)


@pytest.mark.parametrize("law", ["annex_a", "fibre"])
def test_the_material_factor_enters_the_section_law(law):
    given, spelt = job("material_factor"), job("material_factor")
    given["pipe"]["law"] = spelt["pipe"]["law"] = law
    spelt["pipe"]["material"] = {"yield_strength": f"{360 / 1.1} MPa", "tangent_modulus": f"{1050 / 1.1} MPa"}
    del spelt["checks"]["en1993"]
    found, expected = (check(run_data(one), "en1993.LS2") for one in (given, spelt))
    assert not found.passed and found.demand == pytest.approx(expected.demand, rel=0.02)


def test_hoop_strain_counts():
    results = run_data(job("hoop_strain"))
    at = results.stage().stations
    assert check(results, "en1993.LS2").demand == pytest.approx(at["hoop_strain"].max())
    assert at["hoop_strain"].max() > at["max_strain"].max() and results.status == "fail"


def test_a_pipe_floats_in_the_open_trench():
    """With its concrete coat it displaces 3,667 N/m, and weighs 3,302."""
    found = check(run_data(job("flotation_open_trench")), "stability.flotation")
    assert (found.demand, found.limit) == pytest.approx((1.1 * 3667, 3302), rel=1e-3)


def test_a_column_fails_below_eulers_load():
    """At 0.94 of that load. By EN 1993-1-1 its slenderness is 1.24, which gives 1.47 on curve c."""
    assert check(run_data(job("column")), "en1993.LS3.column").utilisation == pytest.approx(1.47, abs=0.01)


def test_the_envelope_has_the_greatest_movement(tmp_path):
    results = run_data(job("greatest_movement"))
    stage = results.stage()
    # N²/(2 t_u EA) is 129 mm. The springs' own give adds half of their 6 mm.
    assert stage.envelope["max_displacement"] == pytest.approx(0.132, rel=0.01)
    assert stage.envelope.keys() == stage.extremes.keys()
    # The restrained force over t_u = 6,390 N/m. With its factors that force is 1,535 kN.
    assert results.values["anchor_length"] == pytest.approx(217, rel=0.01)
    assert stage.envelope["max_anchor_length"] == pytest.approx(1535e3 / (6390 / 1.375), rel=0.01)
    results.save(tmp_path)
    assert "The worst of all runs" in (tmp_path / "report.html").read_text("utf-8")
    assert pipebed.load_results(tmp_path).stage().envelope == stage.envelope


def test_supports_go_by_their_names():
    loads = columns(run_data(job("span_warning_and_names")), "support_loads")
    assert (loads["support"], loads["type"]) == (("road block", "first end", "last end"), ("anchor",) * 3)


def test_a_warning_comes_once_from_all_runs():
    results = pipebed.analyse(case(straight(100), SAND, fault(50, 0, 0.5, 0), combinations={}))
    assert sum("elastic law understates" in warning for warning in results.warnings) == 1


def test_capacity_counts_the_blowdown():
    given = job("blowdown_after_settlement")
    found = pipebed.capacity(pipebed.case_from_data(given), up_to="0.8 m")
    assert found.status == "fail" and "blowdown" in found.governing.combination
    for side, status in ((0.97, "pass"), (1.04, "fail")):
        given["stage"][1]["ground"][0]["displacement"][2] = f"{-side * found.values['greatest_movement']} m"
        assert run_data(given).status == status


@pytest.mark.parametrize(
    ("stage", "tables", "id"),
    [
        ({"pressure": "11 MPa"}, {"combinations": {"soil": "mean"}}, "en1993.LS1.hoop"),
        (
            {"point_load": [{"at": "20 m", "force": ["0 kN", "700 kN", "0 kN"]}]},
            {"pipe": pipe("fibre")},
            "en1993.LS1",
        ),
        (
            {},
            {"weight": True, "route": straight(100, cover="0.1 m", water_depth="0 m")},
            "stability.flotation",
        ),
    ],
)
def test_there_is_no_capacity_where_the_pipe_fails_without_movement(stage, tables, id):
    tables = {"route": straight(100)} | tables
    found = pipebed.capacity(
        case(tables.pop("route"), SAND, stage, fault(70, 0, 0.01, 0), **tables), up_to="20 mm"
    )
    assert (found.status, found.values["greatest_movement"], found.values[id]) == ("fail", 0, 0)


@pytest.mark.parametrize(
    ("name", "id", "why"),
    [
        ("slide_through_yield", "nen3650.axial_yield", "the drag gives 390 MPa, and the steel yields at 360"),
        ("implosion_under_ala", "en1993.LS3.implosion", "284 kPa outside, and it collapses at 231"),
        ("hot_and_short", "en1993.LS1", "441 MPa where it is held fast, against 360"),
        ("buoyant_with_one_anchor", "stability.flotation", "it weighs 3715 N/m and displaces 3839"),
        ("load_that_helps", "nen3650.primary_stress", "249 MPa without factors, against 245"),
        ("axial_yield", "en1993.LS2", "with fibres the strain is 0.53 %"),
        ("column_in_a_casing", "en1993.LS3.column", "1.29 as a free span"),
        ("column_in_feeble_soil", "en1993.LS3.column", "1.23 as a free span"),
        ("stretched_when_cold", "en1993.LS1", "it passes yield once it has cooled"),
    ],
)
def test_a_pipe_that_must_not_pass(name, id, why):
    assert not check(run_data(job(name)), id).passed, why


def test_capacity_fails_where_the_given_movement_does_though_more_would_pass():
    given = pipebed.case_from_data(job("later_stage_relieved"))
    assert pipebed.capacity(given).status == pipebed.analyse(given).status == "fail"
