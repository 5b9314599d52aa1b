"""Polyethylene in a beam, against closed forms and the tables of PPI's handbook."""

from math import pi

import pytest
from beam.cases import AIR, SAND, check, linear_soil, point_load, run, straight
from codes.lines import both_sides, terms
from common import columns, ids
from ring import cases

import pipebed

D, T, PSI = 0.44, 0.04, 6894.757293168361
AREA, BORE = pi * (D - T) * T, pi * (D - 2 * T) ** 2 / 4
INERTIA = pi * (D**4 - (D - 2 * T) ** 4) / 64
BRIEF, LASTING = 1000e6, 29e3 * PSI
BARE = linear_soil(1e7, 1e6)  # with no load on the ring


def main(*stages, material="PE100", route=None, soil=BARE, pe=None, wall=T, **more):
    pipe = {"outside_diameter": f"{D} m", "wall_thickness": f"{wall} m", "material": material}
    checks = {"pe": {"fluid": "water"} | (pe or {})} | more.pop("checks", {})
    return run(
        route or straight(20, "fixed"), soil, *stages, pipe=pipe | more.pop("pipe", {}), checks=checks, **more
    )


def cantilever(*stages, **more):
    return main(*stages, route=straight(1, ["fixed", "free"]), soil=AIR, **more)


def greatest(results, name):
    return columns(results, "greatest_support_loads")[name]


@pytest.mark.parametrize(
    ("material", "pe", "stage", "allowed"),
    [
        ("PE100", {}, {}, 8e6),
        ("pe 80", {}, {}, 6.4e6),
        ("PE4710", {}, {}, 1000 * PSI),
        ("PE100", {"fluid": "gas"}, {}, 5e6),
        ("PE4710", {"fluid": "gas"}, {}, 0.32 * 1600 * PSI),
        ("PE100", {"design_coefficient": 1.6}, {}, 6.25e6),
        ("PE100", {}, {"temperature_change": "20 K"}, 0.74 * 8e6),
        (
            {"grade": "PE100", "laying_temperature": "40 degC"},
            {},
            {"temperature_change": "-10 K"},
            0.87 * 8e6,
        ),
        ("PE100", {}, {"test": True}, 12e6),
        ({"grade": "PE100", "laying_temperature": "30 degC"}, {}, {"test": True}, 0.87 * 12e6),
        ("PE100", {}, {"test": True, "temperature_change": "20 K"}, 0.74 * 12e6),
    ],
)
def test_hoop_stress(material, pe, stage, allowed):
    def pressed(hoop):
        return main({"pressure": f"{hoop / 5!r} Pa"} | stage, material=material, pe=pe)

    below = both_sides("pe.hoop", pressed, allowed)
    assert below.status == "pass" and all(one.startswith("pe.") for one in ids(below))


def test_the_anchor_takes_poisson_s_pull_and_that_of_cooling_at_the_brief_cold_modulus():
    """F = 2ν p A_i − E A α ΔT, and N = F − p A_i. At 4 °C the modulus is 1.49 times that at 20 °C."""
    results = main({"pressure": "1 MPa", "temperature_change": "-16 K"})
    wall = 0.9 * 1e6 * BORE + 1.49 * BRIEF * AREA * 1.3e-4 * 16
    assert greatest(results, "wall force") == pytest.approx((wall, wall), rel=1e-4)
    assert greatest(results, "axial") == pytest.approx((wall - 1e6 * BORE, 1e6 * BORE - wall), rel=1e-4)


def test_the_duration_of_the_load_sets_the_modulus():
    results = main({"temperature_change": "3 K"}, material={"grade": "PE4710", "load_duration": "12 h"})
    assert greatest(results, "wall force")[0] == pytest.approx(-63e3 * PSI * AREA * 1.44e-4 * 3, rel=1e-4)


@pytest.mark.parametrize(
    "hot",
    [
        {"material": {"grade": "PE100", "laying_temperature": "38 degC"}},
        {"checks": {"design_temperature": "38 degC"}},
    ],
)
def test_a_lasting_load_deflects_with_the_lasting_hot_modulus(hot):
    """At 38 °C it is 0.73 of that at 20 °C."""
    stage = cantilever(point_load(1, force=(0, 0, -1e3)), **hot).stage()
    assert stage.envelope["max_displacement"] == pytest.approx(1e3 / (3 * 0.73 * LASTING * INERTIA), rel=1e-3)


def test_the_stress_from_loads():
    def bent(stress):
        return cantilever(point_load(1, moment=(0, stress * 2 * INERTIA / D, 0)))

    both_sides("pe.longitudinal", bent, 8e6)


@pytest.mark.parametrize(("pe", "ratio"), [({}, 25), ({"bend_ratio": 100}, 100)])
def test_the_bend_radius(pe, ratio):
    def bent(curvature):
        return cantilever(point_load(1, moment=(0, curvature * LASTING * INERTIA, 0)), pe=pe)

    both_sides("pe.bend_radius", bent, 1 / (ratio * D))


@pytest.mark.parametrize(("pe", "limit"), [({}, 0.02), ({"strain_limit": "3 %"}, 0.03)])
def test_strain(pe, limit):
    def pulled(strain):
        return cantilever(point_load(1, force=(strain * LASTING * AREA, 0, 0)), pe=pe)

    both_sides("pe.strain", pulled, limit)


def test_pipe_that_is_laid_to_a_curve():
    def laid(radius):
        points = [{"x": 0}, {"x": 20, "radius": radius, "bend": "elastic"}, {"x": 40, "y": 20}]
        return check(main({}, route=straight(1) | {"points": points}), "pe.bend_radius")

    # The soil gives way at the ends of the curve, so the curvature overshoots there by a few per cent.
    assert laid(28 * D).passed and not laid(24 * D).passed


@pytest.mark.parametrize("soil_modulus", [0.0, None, 7e6])
def test_ring_deflection(soil_modulus):
    """Spangler's bedding constant is 0.083 for a bed of 180°: 1/12 in closed form."""
    stiffness = LASTING * T**3 / 12 / (D - T) ** 3
    load = 0.05 * D * 12 * (8 * stiffness + 0.061 * (50 * PSI if soil_modulus is None else soil_modulus))

    def covered(direct):
        pe = {} if soil_modulus is None else {"soil_modulus": f"{soil_modulus} Pa"}
        soil = BARE | {"direct_load": f"{direct!r} N/m"}
        return main({}, soil=soil, pe=pe, ring={"bedding_angle": "180 deg"})

    both_sides("pe.deflection", covered, load)


@pytest.mark.parametrize(("cover", "vacuum"), [(0.5, 0.0), (0.5, 2e3), (0.49, 0.0)])
def test_ring_buckling_under_earth_load(cover, vacuum):
    """S^⅓ E′^⅔ in soil, and 24 S/(1 − ν²) under shallow cover; each over 2.5."""
    stiffness = LASTING / 12 / 40**3
    critical = (stiffness * 7e6**2) ** (1 / 3) if cover == 0.5 else 24 * stiffness / (1 - 0.45**2)

    def covered(pressure):
        return main(
            {"pressure": f"{-vacuum} Pa"},
            route=straight(20, "fixed", cover=f"{cover} m"),
            soil=BARE | {"direct_load": f"{(pressure - vacuum) * D!r} N/m"},
            pe={"soil_modulus": "7 MPa"},
            wall=D / 41,
        )

    both_sides("pe.ring_buckling", covered, critical / 2.5)


@pytest.mark.parametrize(
    ("share", "pe", "warned"),
    [(0.98, {}, False), (1.02, {}, True), (1.02, {"soil_modulus": "50 psi"}, False)],
)
@pytest.mark.parametrize("limit", ["deflection", "buckling"])
def test_a_ring_that_needs_a_soil_modulus_that_is_not_given_is_warned_of(limit, share, pe, warned):
    """`share` is of the load that the ring takes with no soil."""
    stiffness = LASTING * T**3 / 12 / (D - T) ** 3
    load = 0.05 * D * 12 * 8 * stiffness
    if limit == "buckling":
        load, pe = 24 * stiffness / (1 - 0.45**2) / 2.5 * D, pe | {"deflection_limit": "50 %"}
    soil = BARE | {"direct_load": f"{share * load!r} N/m"}
    results = main({}, soil=soil, pe=pe, ring={"bedding_angle": "180 deg"})
    assert any("soil_modulus is not given" in one for one in results.warnings) == warned


def test_a_span_as_a_column():
    """A flagpole by curve c, with the lasting modulus and a yield stress of 2.2 MRS."""
    critical, squash = pi**2 * LASTING * INERTIA / 12**2, 22e6 * AREA
    phi = (1 + 0.49 * ((squash / critical) ** 0.5 - 0.2) + squash / critical) / 2
    resistance = squash / (phi + (phi**2 - squash / critical) ** 0.5)

    def pushed(force):
        return main(point_load(6, force=(-force, 0, 0)), route=straight(6, ["fixed", "free"]), soil=AIR)

    # The margin is for the mesh's buckling load, and for a pipe that shortens by 0.15 %.
    both_sides("pe.column", pushed, resistance, margin=0.01)
    both_sides("pe.beam_column", pushed, resistance, margin=0.01)


def test_collapse():
    def emptied(vacuum):
        return main({"pressure": f"{-vacuum!r} Pa"}, wall=D / 21)

    both_sides("pe.collapse", emptied, 2 * LASTING / 20**3 / (1 - 0.45**2) / 2)
    found = terms(check(main({"pressure": "-10 kPa"}, soil=SAND), "pe.collapse"))
    assert found["f"] == pytest.approx(((1 - found["q"]) / (1 + found["q"]) ** 2) ** 3) and found["q"] > 0.01


def test_a_span_buckles_as_a_column_and_no_steel_code_is_named():
    """With fixed ends, α ΔT = 4π² I/(A L²), whatever the modulus."""
    change = 4 * pi**2 * INERTIA / (AREA * 20**2) / 1.3e-4
    below, above = (main({"temperature_change": f"{one * change} K"}, soil=AIR) for one in (0.9, 1.1))
    assert check(below, "pe.overall_buckling").utilisation == pytest.approx(0.9, rel=0.02)
    assert not check(above, "pe.overall_buckling").passed
    assert "pe.column" in ids(below) and all(one.startswith("pe.") for one in ids(above))


def test_each_part_of_a_mixed_line_has_its_own_checks():
    steel = {"section": [{"to": "8 m", "material": "L245", "wall_thickness": "8 mm"}]}
    results = main({"pressure": "1 MPa"}, pipe=steel, checks={"codes": ["b31.4"]})
    assert check(results, "b31.4.hoop").demand == pytest.approx(1e6 * D / 0.016)
    assert check(results, "pe.hoop").demand == pytest.approx(5e6)
    assert check(results, "b31.4.combined").chainage < 8 < check(results, "pe.strain").chainage


@pytest.mark.parametrize("code", ["en1993", "nen3650", "ala", "b31.4", "b31.8", "z662"])
@pytest.mark.parametrize(("modulus", "density"), [("200 MPa", 955), ("170 GPa", 7050)])
def test_a_steel_code_says_when_the_pipe_is_no_steel(code, modulus, density):
    material = {"young_modulus": modulus, "yield_strength": "8 MPa", "density": f"{density} kg/m3"}
    results = main({}, material=material, pipe={"law": "elastic"}, checks={"codes": [code]})
    assert any("is not steel" in one for one in results.warnings)
    assert any("not steel" in one for one in results.basis)


@pytest.mark.parametrize("kind", ["ring", "crossing", "simplified", "pgd_screening", "hdd"])
def test_every_other_kind_of_case_says_when_the_pipe_is_no_steel(kind):
    material = {"young_modulus": "900 MPa", "yield_strength": "20 MPa", "density": "955 kg/m3"}
    if kind == "pgd_screening":
        material["ramberg_osgood"] = {"n": 10, "r": 5}
    more = {"analysis": {"beam": False}} if kind == "hdd" else {}
    results = cases.run(kind, pipe={"material": material | {"grade": None}}, **more)
    assert sum("is not steel" in one for one in results.warnings) == 1
    assert any("not steel" in one for one in results.basis)


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"checks": {"codes": ["b31.8"]}}, "Codes for steel do not judge polyethylene"),
        ({"pe": {"fluid": None}}, "judged as a water main"),
        ({"material": {"grade": "PE80", "laying_temperature": "45 degC"}}, "hotter than 40 °C"),
        (
            {"cycle": [{"between": ["stage 1", "stage 2"], "count": 9}]},
            "fatigue of polyethylene is not assessed",
        ),
        ({"combinations": {"soil": ["mean"], "load_factor": 1.5}}, "load_factor did not act"),
    ],
)
def test_warnings(more, words):
    assert any(words in one for one in main({}, {}, **more).warnings)


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"pipe": {"law": "fibre"}}, "pipe.law: The laws that yield"),
        ({"material": "HDPE"}, "PE4710"),
        ({"material": {"grade": "PE100", "design_life": "100 years"}}, "long_term_modulus"),
        ({"material": {"grade": "PE100", "long_term_modulus": "1.5 GPa"}}, "above the short-term"),
    ],
)
def test_bad_input(more, words):
    with pytest.raises(pipebed.CaseError, match=words):
        main({}, **more)


@pytest.mark.parametrize("density", [399, 401])
def test_contents_that_are_a_liquid_leave_no_doubt_of_the_fluid(density):
    results = main({}, pe={"fluid": None}, pipe={"contents_density": f"{density} kg/m3"})
    assert any("judged as a water main" in one for one in results.warnings) == (density < 400)
