"""The road crossing example with its keys changed. Bare figures are those of the road crossing assessment,
recomputed without its mistakes, and hold to their last digit. verification/road_crossing.py has the rest."""

from math import pi, sqrt

import pytest
from pytest import approx
from ring.cases import check, failed, run, warns

from pipebed import CaseError

FIRM = {"soil": {"undrained_strength": "100 kPa"}, "trench": {"embedment": None}}


def crossing(**changes):
    return run("crossing", **changes)


def test_only_the_trench_floor_fails():
    results = crossing()
    assert failed(results) == {"embedment", "embedment_greatest_cover"}
    assert warns(results, "worst position gives 12 % more") and warns(results, "At the greatest")


def test_a_check_that_fails_only_at_the_greatest_cover_counts():
    firm = {"soil": {"undrained_strength": "200 kPa"}}
    assert crossing(**firm, trench={"embedment": None}).status == "pass"
    ranged = crossing(**firm, trench={"embedment": None, "greatest_cover": "12 m"})
    deep = crossing(**firm, trench={"embedment": None, "cover": "12 m", "greatest_cover": None})
    assert ranged.status == "fail"
    assert failed(ranged) == {f"{name}_greatest_cover" for name in failed(deep)}


def test_the_worst_position_and_the_least_wall():
    # The utilisation is 0.75 at most, and a stress limit is reached at about 3.1 mm of embedment.
    results = crossing(pipe={"ring_wall": None}, traffic={"vehicles": ["lorry"]})
    stresses = [one.utilisation for one in results.checks if ".case" in one.id]
    assert max(stresses) == approx(0.75, abs=0.005)
    assert failed(crossing(trench={"embedment": "3.0 mm", "greatest_cover": None})) == {"embedment"}
    assert failed(crossing(trench={"embedment": "3.2 mm", "greatest_cover": None})) == {
        "embedment",
        "case3_membrane",
    }


def test_the_embedment_is_found_where_the_floor_bears_the_load():
    results = crossing(**FIRM)
    values = results.values
    assert results.status == "pass"
    assert values["embedment_resistance"] == approx(values["total_line_load"])
    # A guided cantilever's M = √(3 z E I Q).
    moment = sqrt(3 * values["embedment"] * 210e9 * values["beam_second_moment"] * values["total_line_load"])
    assert values["laying_moment"] == approx(moment)


def test_a_floor_that_never_bears_fails():
    results = crossing(trench={"embedment": None})
    assert results.values["embedment"] == approx(0.115443 / 2)
    assert "embedment" in failed(results)


def test_water_buoys_the_pipe_and_presses_on_it():
    dry = crossing().values
    half = crossing(soil={"water_depth": f"{1.5 + 0.115443 / 2} m"}).values
    assert half["buoyancy"] == approx(9806.65 * pi * 0.115443**2 / 8)
    flood = crossing(soil={"water_depth": "-2 m"}, operation={"vacuum": "50 kPa"})
    assert flood.values["buoyancy"] == approx(2 * half["buoyancy"])
    outside = 50e3 + 2 * 9806.65
    load = flood.values["total_line_load"] / 0.1143
    assert check(flood, "buckling").demand == approx(load + outside)
    assert flood.values["bearing_capacity"] < dry["bearing_capacity"]
    # The permanent line load less the buoyancy, and the outside pressure on the mean diameter.
    hoop = -(6992.1 - 102.6 + outside * 0.1101755) / (2 * 5.2675e-3)
    assert flood.values["hoop_stress_depressurised"] == approx(hoop, rel=1e-4)


def test_a_large_shallow_pipe_floats_and_must_stand_alone():
    pipe = {"outside_diameter": "1422 mm", "wall_thickness": "9 mm", "bend_radius": None}
    results = crossing(pipe=pipe, trench={"cover": "1.1 m"}, soil={"water_depth": "0 m"})
    assert {"flotation", "buckling_unsupported"} <= failed(results)
    values = results.values
    assert values["pipe_weight_net"] < 0
    assert values["permanent_line_load"] == approx(values["soil_line_load"] + values["road_line_load"])


def test_no_traffic_no_road_and_no_pressure():
    results = crossing(
        traffic={"vehicles": None, "pressure": "0 kPa"},
        construction=None,
        road={"course": []},
        operation={"pressure": "0 bar"},
        soil={"settled": True},
    )
    values = results.values
    assert values["total_line_load"] == approx(19e3 * 1.5 * 0.115443 + values["pipe_weight"])
    assert values["ring_stress_pressurised"] == values["ring_stress"]
    assert not any("subsoil" in one.id for one in results.checks)
    assert any("bearing of the ground" in line for line in results.not_assessed)


def test_each_choice_of_method_acts():
    usual = crossing()
    assert crossing(road={"relief": True}).values["traffic_depth"] == approx(1.5804)
    assert check(crossing(limits={"subsoil_impact": True}), "subsoil_traffic").utilisation == approx(
        1.54, abs=0.005
    )
    larger = crossing(limits={"deflection": "larger"}).values
    assert larger["total_deflection"] == approx(2.286e-3 + usual.values["supported_deflection"])
    # A trench wide enough leaves the native soil out, however soft that is.
    wide = crossing(trench={"width": "3 m"}, soil={"native_modulus": "1 MPa"}).values
    assert wide["overall_soil_modulus"] == approx(7e6)


def test_clay_with_estimated_moduli_says_so():
    clay = {"type": "stiff_clay", "friction_angle": None, "undrained_strength": "90 kPa"}
    results = crossing(soil=clay | {"bearing_modulus": None, "shrinkage": None})
    flagged = {one.name for one in results.derived if one.basis == "from memory"}
    assert flagged == {"bearing_modulus", "shrinkage", "bearing_capacity"}
    assert results.values["compacted_soil_pressure"] <= results.values["passive_soil_pressure"]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"trench": {"cover": "0.6 m"}}, "whole cover"),
        ({"trench": {"greatest_cover": "1 m"}}, "Swap them"),
        ({"trench": {"embedment": "60 mm"}}, "half of the diameter"),
        ({"trench": {"width": "100 mm"}}, "narrower"),
        ({"soil": {"undrained_strength": None}}, "undrained_strength"),
        ({"soil": {"type": None}}, "sand or clay"),
        ({"pipe": {"bend_radius": "3 mm"}}, "bend_radius"),
        ({"operation": {"vacuum": "2 bar"}}, "full vacuum"),
        ({"overrides": {"embedment_bearing": "-1 kN/m"}}, "sign"),
    ],
)
def test_bad_input_is_refused(changes, words):
    with pytest.raises(CaseError, match=words):
        crossing(**changes)


@pytest.mark.parametrize(("thickness", "lift"), [(0.1, 0.1), (0.5, 0.3)])
def test_the_first_lift_is_no_thicker_than_the_road(thickness, lift):
    """NEN 3650-1 Table C.9 has 0.939 for sand cement. The cover is 1.5 m, and the lift given is 0.3 m."""
    course = {"thickness": f"{thickness} m", "material": "sand_cement", "density": "2000 kg/m3"}
    values = crossing(road={"relief": True, "course": [course]}, construction={"lift": "0.3 m"}).values
    assert values["construction_equivalent_cover"] == approx(1.5 - thickness + 0.939 * lift)


def test_a_thin_lowest_course_relieves_the_plant_by_its_own_thickness():
    stone = {"thickness": "0.5 m", "material": "crushed_stone", "density": "1900 kg/m3"}
    slab = {"thickness": "0.05 m", "relief_factor": 4, "density": "2400 kg/m3"}
    values = crossing(road={"relief": True, "course": [stone, slab]}, construction={"lift": "0.3 m"}).values
    assert values["construction_equivalent_cover"] == approx(1.5 - 0.55 + 4 * 0.05)
