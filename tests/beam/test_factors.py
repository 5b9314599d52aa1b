"""Each partial factor against statics. The beams are elastic and stiff, so these hold to 0.1 %."""

from math import pi

import pytest
from beam.cases import AIR, AREA, WEIGHT, D, E, R, T, check, linear_soil, point_load, run, straight, vector

CANTILEVER, BORE = straight(2, ["fixed", "free"]), pi * (D - 2 * T) ** 2 / 4
SINKS = {"ground": [{"shape": "block", "settlement": "10 mm"}]}
ON_A_JACK = {"support": [{"at": "0 m", "type": "anchor", "name": "jack"}]}
JACKED = {"support_movement": [{"support": "jack", "displacement": vector("m", z=0.01)}]}
SLOPING = {"line_load": [{"load": vector("N/m", y=3e3), "load_at_end": vector("N/m", y=6e3)}]}

# The key and its default, the route, the stage, other tables, the extreme, and its unfactored value.
FACTORS = [
    ("pressure_factor", 1.15, CANTILEVER, {"pressure": "5 MPa"}, {}, "max_wall_axial_force", 5e6 * BORE),
    (
        "temperature_factor",
        1.1,
        straight(2, "fixed"),
        {"temperature_change": "50 K"},
        {},
        "min_effective_axial_force",
        -E * AREA * 6e-4,
    ),
    ("weight_factor", 1.1, CANTILEVER, {}, {"weight": True}, "max_moment", WEIGHT * 2),
    ("movement_factor", 1.1, CANTILEVER, SINKS, {}, "max_displacement", 0.01),
    ("movement_factor", 1.1, straight(2, "free"), JACKED, ON_A_JACK, "max_displacement", 0.01),
    ("load_factor", 1.35, CANTILEVER, point_load(2, force=(0, 1e4, 0)), {}, "max_moment", 2e4),
    ("load_factor", 1.35, CANTILEVER, point_load(2, moment=(0, 1e4, 0)), {}, "max_moment", 1e4),
    ("load_factor", 1.35, CANTILEVER, SLOPING, {}, "max_support_force", 9e3),
]


@pytest.mark.parametrize("code", ["en1993", "nen3650"])
@pytest.mark.parametrize(("key", "usual", "route", "stage", "tables", "extreme", "value"), FACTORS)
def test_a_factor_on_an_action(code, key, usual, route, stage, tables, extreme, value):
    for given, factor in (({}, usual), ({key: 1.6}, 1.6)):
        given["pressure_alone_factor"] = 1.0
        results = run(
            route, AIR, stage, combinations={"soil": "mean"} | given, checks={"codes": code}, **tables
        )
        assert results.stage().envelope[extreme] == pytest.approx(factor * value, rel=1e-3)


@pytest.mark.parametrize(("key", "usual", "route", "stage", "tables", "extreme", "value"), FACTORS[:-2])
def test_an_unfactored_combination_takes_each_action_as_given(
    key, usual, route, stage, tables, extreme, value
):
    # With every factor at a half, EN's combinations in service govern.
    halves = {one[0]: 0.5 for one in FACTORS} | {"pressure_alone_factor": 0.5, "soil": "mean"}
    results = run(route, AIR, stage, combinations=halves, checks={"codes": "en1993"}, **tables)
    assert results.stage().envelope[extreme] == pytest.approx(value, rel=1e-3)


@pytest.mark.parametrize(
    ("table", "codes", "of_en", "of_nen"),
    [
        ({}, ["en1993", "nen3650"], 1.39, 1.25),
        ({"code": "nen3650"}, ["en1993", "nen3650"], 1.39, 1.25),
        ({"pressure_alone_factor": 1.82}, ["en1993", "nen3650"], 1.82, 1.82),
        ({"pressure_alone_factor": 1.82, "code": "en1993"}, ["en1993", "nen3650"], 1.82, 1.25),
        ({"pressure_alone_factor": 1.3, "code": "nen3650"}, ["en1993", "nen3650"], 1.39, 1.3),
        ({"pressure_alone_factor": 1.3}, ["nen3650"], None, 1.3),
        ({}, ["ala"], 1.39, None),
        ({"code": "nen3650"}, ["ala"], 1.25, None),
    ],
)
def test_each_code_has_its_own_factor_on_pressure_alone(table, codes, of_en, of_nen):
    results = run(
        CANTILEVER, AIR, {"pressure": "5 MPa"}, combinations={"soil": "mean"} | table, checks={"codes": codes}
    )
    found = {one.id: one.demand / (5e6 * R / T) for one in results.checks}
    assert (found.get("en1993.LS1.hoop"), found.get("nen3650.hoop_stress")) == pytest.approx((of_en, of_nen))


def test_a_head_is_factored_without_any_pressure():
    riser = straight(1, ["fixed", "free"]) | {"points": [{"x": 0}, {"x": 0, "z": 10}]}
    results = run(riser, AIR, {"contents_density": "1000 kg/m3"}, weight=True, combinations={"soil": "mean"})
    assert check(results, "nen3650.hoop_stress").demand == pytest.approx(1.25 * 98066.5 * R / T, rel=1e-3)


@pytest.mark.parametrize(
    ("given", "earth", "traffic"),
    [
        ({}, 1.0, 1.35),
        ({"earth_load_factor": 1.5, "traffic_factor": 1.2}, 1.5, 1.2),
        ({"earth_load_factor": 0.8}, 0.8, 1.35),
    ],
)
def test_the_factors_on_the_ring(given, earth, traffic):
    soil = linear_soil(4e6, 4e6) | {"direct_load": "20 kN/m", "side_load": "5 kN/m"}
    road = {"traffic": [{"from": "0 m", "to": "20 m", "pressure": "10 kPa"}]}
    results = run(straight(20, "free"), soil, road, combinations={"soil": "mean"} | given)
    terms = {term.name: term.value for term in check(results, "nen3650.ring_bending").terms}
    # The side support helps, so it is never raised.
    assert (terms["Q_d"], terms["Q_h"]) == pytest.approx(
        (earth * 2e4 + traffic * 1e4 * D, min(earth, 1) * 5e3)
    )


def test_service_is_judged_without_factors():
    soil = linear_soil(4e6, 4e6) | {"direct_load": "20 kN/m"}
    road = {"traffic": [{"from": "0 m", "to": "20 m", "pressure": "10 kPa"}]}
    bare, factored = (
        check(run(straight(20, "free"), soil, road, **tables), "en1993.LS6")
        for tables in ({}, {"combinations": {"soil": "mean", "earth_load_factor": 1.5}})
    )
    assert factored.demand == pytest.approx(bare.demand) and "in service" in factored.combination


@pytest.mark.parametrize(
    ("stage", "table", "vacuum"),
    [
        ({"pressure": "5 MPa"}, {}, 0),
        ({"pressure": "5 MPa"}, {"least_pressure": "-0.8 bar"}, 8e4),
        ({"pressure": "-0.5 bar"}, {}, 5e4),
    ],
)
def test_a_vacuum_has_no_factor(stage, table, vacuum):
    results = run(CANTILEVER, AIR, stage, combinations={"soil": "mean"} | table)
    assert [
        check(results, id).demand for id in ("en1993.LS3.implosion", "nen3650.implosion")
    ] == pytest.approx([vacuum] * 2)


def test_combination_3_is_cold():
    # Heat lessens the pull of this movement.
    stage = {
        "temperature_change": "50 K",
        "ground": [{"shape": "fault", "at": "1 m", "displacement": vector("m", 1e-3)}],
    }
    results = run(
        straight(2, "fixed"), AIR, stage, combinations={"soil": "mean"}, checks={"codes": "nen3650"}
    )
    assert results.stage().envelope["max_effective_axial_force"] == pytest.approx(
        1.1 * E * AREA * 5e-4, rel=1e-3
    )


@pytest.mark.parametrize(("density", "full"), [(399, False), (401, True)])
def test_only_a_liquid_stays_in_a_line_without_pressure(density, full):
    stage = {"pressure": "1 MPa", "contents_density": f"{density} kg/m3"}
    names = run(CANTILEVER, AIR, stage, weight=True, combinations={"soil": "mean"}).tables[0].columns[0].cells
    assert any("drained" in name for name in names) == full
