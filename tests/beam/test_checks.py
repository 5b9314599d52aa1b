"""Limit states against hand calculations, combinations, and the capacity."""

from math import pi, sqrt

import numpy as np
import pytest
from beam.cases import (
    AIR,
    AREA,
    FY,
    INERTIA,
    LAMBDA,
    SAND,
    D,
    K,
    R,
    T,
    case,
    check,
    fault,
    linear_soil,
    pipe,
    point_load,
    run,
    straight,
    trough,
)
from common import EXAMPLES

import pipebed
from pipebed.cli import main
from pipebed.sections.codes import ala, en1993
from pipebed.sections.pipe import Material, Pipe

CANTILEVER = straight(2, ["fixed", "free"])


def test_ls1_takes_the_whole_stress_of_a_load_under_every_law():
    stages = {"pressure": "5 MPa"}, point_load(2, moment=(5e4, 2e5, 0))
    hoop, modulus = 5e6 * R / T, 2 * INERTIA / D
    axial, shear = 5e6 * pi * (D / 2 - T) ** 2 / AREA - 2e5 / modulus, 5e4 / (2 * modulus)
    whole = sqrt(axial**2 - axial * hoop + hoop**2 + 3 * shear**2)
    for law in ("elastic", "annex_a", "fibre"):
        assert check(run(CANTILEVER, AIR, *stages, law=law), "en1993.LS1").demand == pytest.approx(
            whole, rel=1e-3
        )


@pytest.mark.parametrize(
    ("wall", "pressure", "oval", "expected"),
    [
        (0.01, 0, 0, 0.25 * 0.01 / 0.3 - 0.0025),
        (0.005, 0, 0, 0.1 / 60),
        (0.004, 0, 0, 0.1 * 0.004 / 0.3),
        (0.01, 7e6, 0, 0.25 / 30 - 0.0025 + 3000 * 1e-3**2),
        (0.01, -0.7e6, 0, 0.25 / 30 - 0.0025 - 3000 * 1e-4**2),
        (0.01, 0, 0.02, 0.25 * 0.01 / 0.375 - 0.0025),
    ],
)
def test_critical_strain_of_5_12_to_5_14(wall, pressure, oval, expected):
    pipe = Pipe(0.6 + wall, wall, Material(210e9, 0.3, 400e6))
    assert en1993.critical_strain(pipe, pressure, oval) == pytest.approx(expected)


def test_ala_limits():
    pipe, pressure, oval = Pipe(0.6, 0.01, Material(210e9, 0.3, 400e6)), np.array([7e6]), np.array([0.02])
    of_pressure = 3000 * (160 / 210e3) ** 2  # the hoop stress of 210 MPa counts as 0.4 f_y
    assert ala.Limits().compression(pipe, pressure, oval) == pytest.approx(
        0.005 / 0.75 - 0.0025 + of_pressure
    )
    assert ala.Limits("pressure_integrity").compression(pipe, pressure, oval) == pytest.approx(1.76 / 60)
    results = run(CANTILEVER, AIR, {}, checks={"codes": ["ala"], "ala": {"goal": "pressure_integrity"}})
    assert {one.id: one.limit for one in results.checks if one.id.startswith("ala.")} == pytest.approx(
        {"ala.tension": 0.04, "ala.compression": 0.0352}
    )


def test_a_peak_in_the_middle_of_a_stage_is_checked_and_a_load_that_is_shed_is_not():
    there, back = trough(50, 20, 0, 0.1, 0), trough(50, 20, 0, -0.1, 0)
    results = run(straight(100), linear_soil(K), there, back)
    first, second = (one for one in results.checks if one.id == "en1993.LS2")
    assert second.share == 1 and second.demand < 1e-3 * first.demand
    # Pressure raises ε_cr with its square, and the strain falls evenly: their ratio peaks on the way.
    stages = there | {"pressure": "4 MPa"}, trough(50, 20, 0, -0.05, 0) | {"pressure": "0 bar"}
    thin = pipe() | {"wall_thickness": "5 mm", "material": {"yield_strength": "700 MPa"}}
    results = run(straight(100), linear_soil(K), *stages, pipe=thin)
    peak = next(
        one for one in results.checks if (one.id, one.stage) == ("en1993.LS3.local_buckling", "stage 2")
    )
    at = results.stage().stations
    assert (
        0.5 < peak.share < 1 and peak.utilisation > (-at["min_strain"] / at["compressive_strain_limit"]).max()
    )


def test_national_parameters_are_inputs():
    factors = {"material_factor": 1.1, "tensile_strain_limit": "1 %", "ovalisation_limit": "3 %"}
    results = run(CANTILEVER, AIR, {}, checks={"en1993": factors})
    limits = [check(results, f"en1993.{name}").limit for name in ("LS1", "LS2", "LS3.ovalisation")]
    assert limits == pytest.approx([FY / 1.1, 0.01, 0.03 * D])


@pytest.mark.parametrize("code", ["en1993", "nen3650"])
def test_combinations_name_what_governs(code):
    soil = linear_soil(K) | {"direct_load": "20 kN/m"}
    results = run(
        straight(100), soil, {"pressure": "5 MPa"}, fault(50, 0, 0.01, 0), combinations={"code": code}
    )
    hoop = check(results, "nen3650.hoop_stress")
    assert (hoop.demand, "pressure alone" in hoop.combination) == (pytest.approx(1.25 * 5e6 * R / T), True)
    assert "high soil" in check(results, "nen3650.ring_bending").combination
    # Hetényi's step, factored, in soil 1.7 times as stiff.
    squeezed = check(results, "en1993.LS3.local_buckling")
    assert "high soil" in squeezed.combination
    assert squeezed.demand == pytest.approx(0.3224 * sqrt(1.7) * LAMBDA**2 * 0.011 * D / 2, rel=0.005)
    assert "in service" in check(results, "en1993.LS6").combination


def test_the_pressure_factor_takes_in_the_head_but_spares_a_test():
    hill = straight(1) | {"points": [{"x": 0}, {"x": 300, "z": -100}]}
    stages = {"pressure": "9 MPa", "test": True, "contents_density": "1000 kg/m3"}, {"pressure": "5 MPa"}
    results = run(hill, SAND, *stages, weight=True, combinations={"soil": "mean"})
    hoop = [one.demand for one in results.checks if one.id == "nen3650.hoop_stress"]
    assert hoop[0] == pytest.approx(9.980665e6 * R / T)
    assert hoop[1] == pytest.approx(1.25 * 5.980665e6 * R / T)


def test_strain_limits_alone_do_not_pass_an_elastic_section_beyond_yield():
    results = run(straight(100), SAND, fault(50, 0, 2, 0), checks={"codes": ["ala"]})
    assert [one.id for one in results.checks if not one.passed] == ["en1993.LS1"]
    assert any("elastic law understates" in warning for warning in results.warnings)


def test_capacity_counts_a_later_shutdown():
    def beam(depth):
        stages = {"pressure": "9 MPa"}, trough(50, 20, 0, 0, -depth), {"pressure": "0 bar"}
        thin = pipe("fibre") | {"wall_thickness": "7.5 mm"}
        limits = {"codes": ["ala"], "ala": {"tensile_strain_limit": "4 %"}}
        return case(straight(100), SAND, *stages, pipe=thin, checks=limits)

    found = pipebed.capacity(beam(0.5))
    depth = found.values["greatest_movement"]
    assert (found.governing.id, found.governing.stage) == ("ala.compression", "stage 3")
    assert [pipebed.analyse(beam(share * depth)).status for share in (0.98, 1.03)] == ["pass", "fail"]


def test_one_combination_that_stops_stops_the_case():
    stages = {"pressure": "7 MPa"}, fault(50, 0, 0.55, 0)
    results = run(straight(100), SAND, *stages, law="annex_a", combinations={"soil": ["low", "high"]})
    assert results.status == "stopped"
    assert "high soil" in results.stop.message


def test_capacity_of_a_linear_beam():
    limits = {"codes": ["ala"], "ala": {"tensile_strain_limit": "0.05 %"}}
    found = pipebed.capacity(
        case(straight(100), linear_soil(K), fault(50, 0, 0.01, 0), checks=limits), up_to="0.2 m"
    )
    assert found.status == "pass"
    assert found.values["first_limit"] == "ALA tensile strain"
    assert found.values["greatest_movement"] == pytest.approx(5e-4 / (0.3224 * LAMBDA**2 * D / 2), rel=0.005)
    assert "ala.compression" not in found.values


@pytest.mark.parametrize("law", ["annex_a", "fibre"])
def test_a_run_passes_just_below_the_capacity_and_fails_just_above(law):
    def beam(offset):
        return case(
            straight(100),
            SAND,
            fault(50, 0.2 * offset, offset, 0) | {"pressure": "0 bar"},
            law=law,
            weight=True,
        )

    found = pipebed.capacity(beam(1.0))
    share = found.values["share_of_given_movement"]
    assert found.status == "fail"
    assert len(found.checks) > 1
    assert pipebed.analyse(beam(0.98 * share)).status == "pass"
    assert pipebed.analyse(beam(1.02 * share)).governing.id == found.governing.id
    assert pipebed.analyse(beam(1.02 * share)).status == "fail"


def test_capacity_that_is_not_reached_or_gone_already():
    slight = pipebed.capacity(case(straight(100), linear_soil(K), fault(50, 0, 0.001, 0)), up_to="5 mm")
    assert (slight.status, slight.values["greatest_movement_at_least"]) == ("pass", pytest.approx(0.005))
    spent = pipebed.capacity(
        case(straight(100), linear_soil(K), {"pressure": "14 MPa"}, fault(50, 0, 0.001, 0))
    )
    assert (spent.status, spent.values["greatest_movement"]) == ("fail", 0)


def test_capacity_command(tmp_path, capsys):
    unfactored = tmp_path / "unfactored.toml"
    unfactored.write_text(
        (EXAMPLES / "settlement.toml").read_text("utf-8").replace("[combinations]", ""), "utf-8"
    )
    assert main(["capacity", str(unfactored), "--out", str(tmp_path), "--results-only"]) == 0
    assert "LS2 tensile strain" in capsys.readouterr().out
    assert pipebed.load_results(tmp_path).charts[0].name == "capacity"
    series = pipebed.load_results(tmp_path).charts[0].series
    assert {"LS2 tensile strain", "LS3 local buckling"} <= {one.label for one in series}  # as released
    drawn = [(one.y.tobytes(), one.style) for one in series]
    assert len(set(drawn)) == len(drawn)  # of a check that both codes make, neither curve hides the other
    for name, more in (("hot_line", []), ("simplified", []), ("settlement", ["--stage", "setlement"])):
        assert main(["capacity", str(EXAMPLES / f"{name}.toml"), "--out", str(tmp_path), *more]) == 2
    assert "Did you mean 'settlement'" in capsys.readouterr().err
