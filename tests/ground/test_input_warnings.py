"""Warnings that follow from the input: each comes once, where it holds, and not on a sound case."""

import re

import pytest
from common import example
from ground.sites import NEN_SAND, SAND, SPRINGS, checked, stored, warnings
from pytest import approx

from pipebed.api.load import case_from_data
from pipebed.case.provenance import with_provenance
from pipebed.case.soil import AlaSoil, NenSoil, SpringSoil
from pipebed.results import Results

KINDS = (
    "settlement",
    "hdd_steel",
    "corrugated_pipe",
    "road_crossing",
    "simplified",
    "flexible_pipe",
    "pgd_screening",
)
DENSE = {"model": "ala", **SAND, "friction_angle": "38 deg"}


def said(tables, words=""):
    return [warning for warning in checked(tables).warnings if words in warning]


def of_input(tables):
    return with_provenance(Results(), case_from_data(tables)).warnings


def stretches(warning):
    return [float(at) for pair in re.findall(r"between (\S+) \w+ and (\S+)", warning) for at in pair]


def plain(length=80, **tables):
    """A sound 508 mm pipe in medium sand."""
    found = stored("steel_out_of_scope")
    found["pipe"]["material"] = "L360"
    found["route"]["points"][1]["x"] = length
    return found | tables


def made_of(material, name="settlement"):
    tables = example(name)
    tables["pipe"]["material"] = material
    tables.pop("steel", None)  # the greatest strengths of the example's own grade
    return tables


@pytest.mark.parametrize("name", ["settlement", "landslide", "hot_line", "hdd_steel", "simplified"])
def test_sound_examples_get_no_warning(name):
    assert not said(example(name))


def test_each_span_is_named():
    (warning,) = said(stored("span_warning_and_names"))
    # 18.5 ft of straight, and the bend until the invert meets the ground; the route is 651.42 ft long.
    assert stretches(warning) == approx([0, 20.83, 630.59, 651.42], abs=0.02)


def test_a_bare_crown_is_named_where_it_is_bare():
    tables = plain()
    covers = ((20, 0.2), (30, -0.2), (40, 0.2))
    tables["route"]["cover"] = [{"at": f"{at} m", "value": f"{cover} m"} for at, cover in covers]
    (warning,) = said(tables, "crown")
    assert stretches(warning) == approx([25, 35])


def test_a_soil_warning_names_its_stretches():
    zones = [{"model": "ala", **SAND}] + [
        {"model": "ala", **SAND, "friction_angle": "15 deg", "from": f"{at} m", "to": f"{at + 10} m"}
        for at in (10, 50)
    ]
    (warning,) = said(plain(soil=zones))
    assert stretches(warning) == [10, 20, 50, 60]


def test_a_long_radius():
    tables = stored("long_radius")
    (warning,) = said(tables)
    # E D/2R = 210 GPa · 0.61/400. The bend starts R tan(θ/2) before its corner, and is R θ long.
    assert "320.25 MPa" in warning and stretches(warning) == approx([80.196, 119.675], abs=0.01)
    corner = tables["route"]["points"][1]
    for given, count in (
        ({"radius": 60.9}, 0),
        ({"radius": 61.1}, 1),
        ({"bend": "factory"}, 0),
        ({"bend": "elastic"}, 0),
    ):
        tables["route"]["points"][1] = corner | given
        assert len(said(tables)) == count


def test_only_the_bend_that_is_in_doubt_is_named():
    tables = stored("long_radius")
    tables["route"]["points"][2] |= {"radius": 200, "bend": "factory"}
    tables["route"]["points"].append({"x": 300, "y": 20})
    assert stretches(*said(tables)) == approx([80.196, 119.675], abs=0.01)


@pytest.mark.parametrize(
    ("name", "table", "key"), [("road_crossing", "pipe", "bend_radius"), ("simplified", "bends", "radius")]
)
def test_a_long_radius_in_the_other_kinds(name, table, key):
    tables = example(name)
    tables[table][key] = "200 m"
    (warning,) = of_input(tables)
    assert warning.startswith(f"{table}.{key} is a long radius")


def test_the_stored_steels():
    (scope,), (modulus, codes) = said(stored("steel_out_of_scope")), said(stored("modulus_slip"))
    assert "§1.1(10)" in scope and "§3.2(3)" in scope
    assert "young_modulus = 21000 MPa" in modulus and "steel" in modulus
    assert "codes for steel judge it" in codes


@pytest.mark.parametrize("name", KINDS)
def test_every_kind_doubts_its_steel(name):
    (scope,) = of_input(made_of({"yield_strength": "701 MPa"}, name))
    *codes, slip = of_input(made_of({"yield_strength": "360 MPa", "young_modulus": "21 GPa"}, name))
    # A beam says so once its codes are known, and AS/NZS 2566.1 is for any material.
    assert ["codes for steel judge it" in one for one in codes] == [True] * (
        name not in ("settlement", "flexible_pipe")
    )
    assert "§1.1(10)" in scope and slip.startswith("pipe.material.young_modulus")
    assert not of_input(made_of({"yield_strength": "700 MPa"}, name))


def test_each_section_has_its_own_steel():
    tables = plain()
    tables["pipe"]["section"] = [
        {"to": "10 m", "material": {"yield_strength": "500 MPa", "tensile_strength": "550 MPa"}},
        {"from": "20 m", "to": "30 m", "material": {"grade": "L450", "yield_strength": "487 MPa"}},
        {"from": "40 m", "material": {"yield_strength": "360 MPa", "young_modulus": "2100 GPa"}},
    ]
    assert [warning.split()[0] for warning in said(tables)] == [
        "pipe.section[3].material.young_modulus",
        "pipe.section[2].material",
    ]


# Handbook moduli in GPa, strengths in MPa and densities: PE, PVC, two GRPs, grey and ductile iron.
@pytest.mark.parametrize(
    ("modulus", "strength", "density"),
    [(1, 23, 955), (3.2, 45, 1400), (12, 150, 1900), (25, 300, 2000), (100, 200, 7200), (170, 300, 7050)],
)
def test_other_materials_pass_and_their_slips_do_not(modulus, strength, density):
    material = {"yield_strength": f"{strength} MPa", "density": f"{density} kg/m3"}
    assert not of_input(made_of(material | {"young_modulus": f"{modulus} GPa"}))
    slip = modulus * (10 if density < 1500 else 0.1)
    assert len(of_input(made_of(material | {"young_modulus": f"{slip:g} GPa"}))) == 1


@pytest.mark.parametrize(
    ("name", "key"), [("hdd_steel", "short_term_modulus"), ("flexible_pipe", "young_modulus")]
)
def test_polyethylene_by_name(name, key):
    assert not of_input(made_of({"grade": "PE100", key: "1100 MPa"}, name))
    assert len(of_input(made_of({"grade": "PE100", key: "11000 MPa"}, name))) == 1


def test_a_plastic_that_was_left_with_the_modulus_of_steel():
    (warning,) = of_input(made_of({"yield_strength": "23 MPa"}))
    assert "give its young_modulus" in warning


@pytest.mark.parametrize(
    ("way", "sound", "slip"),
    [("axial", 30, 31), ("axial", 0.2, 0.19), ("uplift", 250, 251), ("bearing", 250, 251)],
)
def test_yield_displacements(way, sound, slip):
    def given(mm):
        return warnings(SpringSoil(**SPRINGS | {way: SPRINGS[way] | {"displacement": f"{mm} mm"}}))

    assert not given(sound) and f"{way}.displacement" in given(slip)


def test_a_slip_over_a_derived_displacement_is_told_once():
    assert "lateral.displacement" in warnings(AlaSoil(**SAND, lateral={"displacement": "500 mm"}))
    assert "axial.displacement" in warnings(NenSoil(**NEN_SAND, axial={"displacement": "40 mm"}))
    for typed in ("0.5 m", "50 m"):
        zone = {"model": "ala", **SAND, "lateral": {"displacement": typed}}
        assert len(said(plain(soil=[zone]))) == 1
        assert len(said(example("pgd_screening") | {"soil": zone}, "displacement = ")) == 0
        assert len(said(example("pgd_screening") | {"soil": zone}, "lateral")) == 1


def slide(*displacement, edges=(900, 1000)):
    ends = {"from": f"{edges[0]} m", "to": f"{edges[1]} m"} if edges else {}
    block = {"shape": "block", **ends, "displacement": [f"{part} m" for part in displacement]}
    return [{"name": "slide", "ground": [block]}]


@pytest.mark.parametrize(
    ("soil", "stage", "count"),
    [
        (DENSE, slide(0.1, 0, 0), 1),
        (DENSE, slide(0, 1, 0), 1),
        (DENSE, slide(0, 0, -0.1), 0),
        (DENSE, slide(1, 0, 0, edges=None), 0),
        (DENSE, [{"name": "hot", "temperature_change": "50 K"}], 0),
        (DENSE | {"friction_angle": "34 deg"}, slide(0.1, 0, 0), 0),
        (DENSE | {"backfill": SAND}, slide(0.1, 0, 0), 0),
        (DENSE | {"factors": {"K_0": 2}}, slide(0.1, 0, 0), 0),
        (DENSE | {"model": "nen3650", "young_modulus": "50 MPa"}, slide(0.1, 0, 0), 1),
        ({"model": "nen3650", **NEN_SAND, "compacted": True}, slide(0.1, 0, 0), 1),
    ],
)
def test_dense_sand_warns_where_friction_is_the_load(soil, stage, count):
    assert len(said(plain(2000, soil=[soil], stage=stage), "Dense sand")) == count


def test_dense_sand_is_named_only_within_reach_of_the_slide():
    zones = [{"model": "ala", **SAND}] + [
        DENSE | {"from": f"{at} m", "to": f"{at + 50} m"} for at in (10, 880, 1010)
    ]
    (warning,) = said(plain(2000, soil=zones, stage=slide(0.5, 0, 0)))
    assert stretches(warning) == [880, 930, 1010, 1060]


def test_dense_sand_in_the_screening():
    tables = example("pgd_screening") | {"soil": DENSE}
    assert len(said(tables, "Dense sand")) == 1
    del tables["longitudinal"]
    assert not said(tables, "Dense sand")


def test_a_heated_line_on_a_steep_hillside():
    tables = stored("hillside_uplift")
    assert stretches(*said(tables, "cos²β")) == approx([0, 120], abs=0.02)
    del tables["stage"][0]["temperature_change"]
    assert not said(tables)


@pytest.mark.parametrize(
    ("checks", "count"),
    [
        ({"codes": ["ala"]}, 1),
        ({"codes": ["ala"], "ala": {"tensile_strain_limit": "2 %"}}, 0),
        ({"codes": ["ala"], "ala": {"tensile_strain_limit": "2.01 %"}}, 1),
        ({"codes": ["ala", "en1993"]}, 0),
        ({"codes": ["ala", "en1993"], "en1993": {"tensile_strain_limit": "0.501 %"}}, 1),
        ({}, 0),
    ],
)
def test_welds_are_doubted_where_the_verdict_rests_on_alas_strain(checks, count):
    assert len(said(plain(checks=checks), "girth welds")) == count


@pytest.mark.parametrize(
    ("goal", "slenderness", "count"),
    [
        ("operable", 120, 0),
        ("operable", 120.2, 1),
        ("operable", 30, 0),
        ("pressure_integrity", 44, 0),
        ("pressure_integrity", 43.9, 1),
    ],
)
def test_the_range_of_alas_limits(goal, slenderness, count):
    tables = plain(checks={"codes": ["ala"], "ala": {"goal": goal}})
    tables["pipe"]["section"] = [
        {"from": "20 m", "to": "30 m", "wall_thickness": f"{508 / slenderness!r} mm"}
    ]
    assert [stretches(warning) for warning in said(tables, "D/t")] == [[20, 30]] * count
