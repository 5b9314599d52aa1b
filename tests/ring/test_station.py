"""One station of a beam, and a ring case given the same loads."""

import json
from functools import cache
from math import pi

import numpy as np
import pytest
from pytest import approx
from ring.cases import check, ring, run

from pipebed import CaseError, analyse, load_results, ring_at
from pipebed.api.analyse import case_model
from pipebed.cli import main

PIPE = {"outside_diameter": "508 mm", "wall_thickness": "9 mm", "material": "X60"}
PIPE |= {"wall_tolerance": "8 %", "corrosion_allowance": "1 mm"}
HEAVY = {"wall_thickness": "12 mm", "material": "X52"}
ANGLES = {"load_angle": "170 deg", "bedding_angle": "90 deg", "support_angle": "110 deg"}
FACTORS = {"material_factor": 1.15, "hot_yield_strength": "340 MPa", "piggability_limit": "4 %"}
COLUMNS = ("ring_stress_bottom", "ring_stress_top", "ring_stress_side", "combined_stress", "ring_deflection")
BEND = 60.0


@cache
def beam():
    """A line with a bend and a stretch of heavier pipe, pressurised, settled and then evacuated."""
    points = [{"x": 0, "y": 0}, {"x": 60, "y": 0, "radius": 3}, {"x": 90, "y": 30}]
    settlement = {"shape": "cosine", "centre": "30 m", "width": "30 m", "settlement": "80 mm"}
    case = case_model("beam")(
        pipe=PIPE | {"law": "elastic", "section": [HEAVY | {"from": "20 m", "to": "35 m"}]},
        route={"unit": "m", "points": [point | {"z": 0} for point in points], "cover": "1.4 m"},
        soil=[
            {
                "model": "ala",
                "unit_weight": "18 kN/m3",
                "friction_angle": "32 deg",
                "side_load": "4 kN/m",
                "factors": {"coating_factor": 0.7},
            }
        ],
        stage=[
            {"name": "operation", "pressure": "60 bar", "temperature_change": "25 K", "ground": [settlement]},
            {"name": "vacuum", "pressure": "-0.8 bar"},
        ],
        ring=ANGLES,
        checks={"nen3650": FACTORS},
    )
    return analyse(case)


def as_ring_case(at):
    """From the section forces, by hand."""
    heavy = 20 < at["chainage"] < 35
    inside = 0.508 - 2 * (0.011 if heavy else 0.008)
    area, modulus = pi * (0.508**2 - inside**2) / 4, pi * (0.508**4 - inside**4) / 32 / 0.508
    bending, bent = at["moment"] / modulus, abs(at["chainage"] - BEND) < 1
    h = 0.008 * 3 / 0.25**2
    by_hand = {
        "axial_stress": at["wall_axial_force"] / area,
        "bending_stress": bending * (0.9 / h ** (2 / 3) if bent else 1),
        "bend_hoop_stress": bending * 1.8 / h ** (2 / 3) * bent,
        "shear_stress": abs(at["torsional_moment"]) / (2 * modulus) + 2 * at["shear_force"] / area,
    }
    assert {name: at[name] for name in by_hand} == approx(by_hand, rel=1e-9)
    load = {name: f"{at[name]:.17e} Pa" for name in (*by_hand, "pressure")}
    load |= {name: f"{at[name]:.17e} N/m" for name in ("direct_load", "indirect_load", "side_load")}
    pipe = PIPE | (HEAVY if heavy else {}) | ({"bend_radius": "3 m"} if bent else {})
    return ring(load, pipe, ring=ANGLES, nen3650=FACTORS)


@pytest.mark.parametrize("stage", ["operation", "vacuum"])
@pytest.mark.parametrize("chainage", [12.0, 30.0, BEND])
def test_a_station_and_a_ring_case_agree_exactly(stage, chainage):
    stations = beam().stage(stage).stations
    index = np.abs(stations["chainage"] - chainage).argmin()
    at = {name: float(column[index]) for name, column in stations.items()}
    assert min(at["direct_load"], at["indirect_load"], at["side_load"], at["moment"]) > 0

    alone, again = as_ring_case(at), ring_at(beam(), chainage, stage)
    for name in COLUMNS:
        assert at[name] == alone.values[name] == again.values[name]
    *exact, wrinkling = again.checks
    assert [(one.id, one.demand, one.limit) for one in alone.checks[: len(exact)]] == [
        (one.id, one.demand, one.limit) for one in exact
    ]
    # The ring case has its strain from the stresses, and the station from the beam.
    by_stress = check(alone, "local_buckling")
    assert (by_stress.demand, by_stress.limit) == approx((wrinkling.demand, wrinkling.limit), rel=1e-6)
    for one, other in zip(alone.charts, again.charts, strict=True):
        assert np.array_equal(one.series[0].y, other.series[0].y)


def test_without_a_chainage_it_is_the_beams_own_worst_check():
    (worst,) = (
        one for one in beam().checks if (one.id, one.stage) == ("nen3650.combined_stress", "operation")
    )
    found = check(ring_at(beam(), stage="operation"), "combined_stress")
    assert (found.chainage, found.demand, found.limit) == (worst.chainage, worst.demand, worst.limit)


@pytest.mark.parametrize(
    ("wall", "law", "status"), [(12, "elastic", "pass"), (12, "fibre", "pass"), (4, "elastic", "fail")]
)
def test_a_hot_station_has_the_verdict_of_its_beam(wall, law, status):
    # Restrained, the strain is α ΔT = 0.18 %, past yield. A wall of 4 mm wrinkles at under 0.1 t/r = 0.16 %.
    case = case_model("beam")(
        pipe={"outside_diameter": "508 mm", "wall_thickness": f"{wall} mm", "material": "L360", "law": law}
        | {"coating": {"type": "coal_tar"}},
        route={"unit": "m", "points": [{"x": x, "y": 0, "z": 0} for x in (0, 50)], "cover": "1 m"},
        soil=[{"model": "ala", "unit_weight": "18 kN/m3", "friction_angle": "32 deg"}],
        stage=[{"name": "hot", "temperature_change": "150 K"}],
        checks={"codes": ["nen3650"]},
    )
    results = analyse(case)
    station = ring_at(results, 25.0)
    assert station.status == results.status == status
    (own,) = (one for one in results.checks if one.id == "nen3650.local_buckling")
    assert check(station, "local_buckling").utilisation == approx(own.utilisation, rel=1e-3)


def test_a_combination_keeps_its_factor_on_pressure():
    case = case_model("beam")(
        pipe=PIPE | {"law": "elastic", "coating": {"type": "coal_tar"}},
        route={"unit": "m", "points": [{"x": x, "y": 0, "z": 0} for x in (0, 50)], "cover": "1 m"},
        soil=[{"model": "ala", "unit_weight": "18 kN/m3", "friction_angle": "32 deg"}],
        stage=[{"name": "operation", "pressure": "80 bar"}],
        combinations={"soil": ["mean"]},
    )
    results = analyse(case)
    found = ring_at(results, 25.0)
    terms = {term.name: term.value for term in check(found, "hoop_stress").terms}
    assert terms["p"] == approx(8e6) and terms["γ_p"] > 1
    assert found.values["hoop_stress"] == approx(results.stage().stations["hoop_stress"][0])
    assert "(b) with pressure" in found.about_stations


def test_where_the_wall_changes_the_weaker_side_is_taken():
    for chainage in (20, 35):
        assert ring_at(beam(), chainage, "operation").values["wall_thickness"] == approx(0.008)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((500.0,), "not on the route"),
        ((float("nan"),), "not on the route"),
        (("12 kg",), "chainage"),
        ((5, "test"), "No stage"),
    ],
)
def test_a_place_that_is_not_there_is_refused(arguments, words):
    with pytest.raises(CaseError, match=words):
        ring_at(beam(), *arguments)


def test_other_kinds_have_no_stations():
    with pytest.raises(CaseError, match="no stations"):
        ring_at(run("ring"), 0.0)


def test_the_command_reads_stored_results(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    beam().save("line", results_only=True)
    expected = ring_at(beam(), "100 ft", "operation")
    code = main(["ring", "line", "--at", "100", "--units", "US", "--stage", "operation", "--json"])
    assert code == (expected.status == "fail")
    assert json.loads(capsys.readouterr().out)["values"] == expected.values
    written = {path.name for path in (tmp_path / "line_ring").iterdir()}
    assert {"report.html", "chart_ring_stress.png", "chart_ring_shape.png"} <= written
    assert main(["ring", "line", "--out", "line"]) == 2
    assert load_results("line").kind == "beam"
