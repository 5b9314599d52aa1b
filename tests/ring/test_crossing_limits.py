"""The road crossing against the formulas of the road crossing assessment, worked out again here."""

from math import acos, pi, sin

import pytest
from pytest import approx
from ring.by_hand import G, Job, arc, mises
from ring.cases import check, failed, run, warns


def hand(v):
    D, t, least, E, fill = v.D, v.t, 0.9 * v.t, 210e9, v.H - 0.4
    r, mean, second = (D - least) / 2, D - least, least**3 / 12
    steel = [7850 * G * pi * (D - wall) * wall for wall in (0.95 * t, least)]
    uplift = 9806.65 * pi * D**2 / 4
    lasting = 19e3 * fill * D + 2000 * G * 0.4 * D + max(steel[0] - uplift, 0)
    load, stiffness = lasting + v.q * D, E * second / mean**3
    k_b, k_y = arc(70).near + arc(180).far, arc(70).dy + arc(180).dy
    collapse = 24 * stiffness / 0.91
    growth = 1 / (1 - v.vacuum / collapse)

    angle = acos(1 - 2 * v.z / D)
    ratio = v.c_u / (2 * 19e3 * v.z / 3)
    adhesion = 0.5 * ratio ** (-0.5 if ratio < 1 else -0.25)
    floor = adhesion * v.c_u * angle * D + 5.14 * v.c_u * D * sin(angle)
    beam = pi * (D**4 - (D - 2 * least) ** 4) / 64
    laying = (3 * v.z * E * beam * load) ** 0.5 * D / 2 / beam

    soil = 7e6 * (0.985 + 0.544 * 2) / ((1.985 - 0.456 * 2) * 7 / 4 + 1)
    held = D * v.K_x * (v.lag * lasting / D + v.q) / (8 * E * second / D**3 + 0.061 * soil)
    free = growth * k_y * load * r**3 / (E * second)
    bending, inside = k_b * load * r / (least**2 / 6), v.p * mean / (2 * least)
    empty = (-lasting - v.vacuum * mean) / (2 * least), growth * bending
    full = inside - lasting / (2 * least), bending / (1 + 2 * v.p * r**3 * k_y / (E * second))
    cap, bore = v.p * (D - 2 * least) ** 2, D**2 - (D - 2 * least) ** 2
    ground, hot = 1.2e-5 * E * 12, 1.2e-5 * E * 35
    pressure = load / D + v.vacuum

    def subsoil(spread):
        return v.f_subsoil * 50e3 / (0.35 + 2 * spread) ** 2, 5.14 * 1.2 * v.c_u

    found = {
        "crossing.flotation": (v.f_float * uplift, (19e3 - 9806.65) * fill * D + steel[1]),
        "crossing.subsoil_traffic": subsoil(0.4),
        "crossing.subsoil_construction": subsoil(v.lift),
        "crossing.embedment": (load, floor),
        "crossing.ovality": (min(held, free) + v.oval * D, v.ovality * D),
        "en1295.buckling": (pressure, 0.6 * stiffness**0.33 * soil**0.67 / v.f_buckling),
        "en1295.buckling_unsupported": (pressure, 24 * stiffness / v.f_buckling),
        "crossing.implosion": (v.vacuum + 9806.65 * (v.H + D / 2 - 0.2), collapse / v.f_implosion),
        "crossing.test_pressure": (1.5 * v.p, 2 * v.test * t * v.f_y / D),
        "crossing.test_hoop_stress": (1.5 * inside, v.test * v.f_y),
        "crossing.hoop_stress": (max(inside, -empty[0]), v.hoop * v.f_y),
        "crossing.ring_bending": (empty[1], v.combined * v.f_y),
    }
    if v.f_float == 1:  # not given
        found["stability.flotation"] = 1.1 * uplift, found["crossing.flotation"][1]
    cases = (empty, 0, ground), (full, cap / bore, 0), (full, 0.3 * full[0], hot), (empty, 0, hot)
    for n, ((hoop, ring), steady, thermal) in enumerate(cases, 1):
        for key, part, share in (("membrane", 0, v.membrane), ("combined", ring, v.combined)):
            worst = max(
                mises(steady + a * (thermal + laying), hoop + b * part) for a in (1, -1) for b in (1, -1)
            )
            found[f"crossing.case{n}_{key}"] = worst, share * v.f_y
    return found


WHEEL = {"vehicles": [{"axle_loads": ["50 kN"]}]}
JOB = Job(
    {
        "kind": "crossing",
        "pipe": {"wall_tolerance": "10 %"},
        "operation": {
            "tie_in_temperature": ["5 degC", "15 degC"],
            "operating_temperature": ["5 degC", "40 degC"],
            "ground_temperature": ["3 degC", "15 degC"],
        },
        "soil": {
            "type": "stiff_clay",
            "unit_weight": "19 kN/m3",
            "young_modulus": "10 MPa",
            "native_modulus": "4 MPa",
            "embedment_modulus": "7 MPa",
            "settled": True,
            "water_depth": "0.2 m",
        },
        "trench": {"width": "1.016 m"},
        "road": {"width": "20 m", "course": [{"thickness": "0.4 m", "density": "2000 kg/m3"}]},
        "traffic": WHEEL,
        "construction": WHEEL | {"pressure": "1 kPa"},
    },
    {
        "D": ("pipe.outside_diameter", 0.508, "m"),
        "t": ("pipe.wall_thickness", 0.008, "m"),
        "f_y": ("pipe.material.yield_strength", 415e6, "Pa"),
        "p": ("operation.pressure", 5e6, "Pa"),
        "vacuum": ("operation.vacuum", 60e3, "Pa"),
        "c_u": ("soil.undrained_strength", 120e3, "Pa"),
        "H": ("trench.cover", 1.3, "m"),
        "z": ("trench.embedment", 0.002, "m"),
        "q": ("traffic.pressure", 30e3, "Pa"),
    },
    {
        "oval": ("pipe.out_of_roundness", 0.02, "%"),
        "K_x": ("soil.deflection_coefficient", 0.1, ""),
        "lag": ("soil.deflection_lag", 1.25, ""),
        "lift": ("construction.lift", 0.3, "m"),
        "hoop": ("limits.hoop", 0.72, ""),
        "membrane": ("limits.membrane", 0.8, ""),
        "combined": ("limits.membrane_and_bending", 0.9, ""),
        "test": ("limits.test", 1.05, ""),
        "ovality": ("limits.ovality", 0.05, "%"),
        "f_buckling": ("limits.buckling", 3.0, ""),
        "f_subsoil": ("limits.subsoil_bearing", 2.0, ""),
        "f_float": ("limits.flotation", 1.0, ""),
        "f_implosion": ("limits.implosion", 1.1, ""),
    },
    hand,
)
KNOBS = {
    "crossing.flotation": ("H", 0.45, 1.4),
    "stability.flotation": ("H", 0.45, 1.4),
    "crossing.subsoil_traffic": ("c_u", 1e3, 1e6),
    "crossing.subsoil_construction": ("c_u", 1e3, 1e6),
    "crossing.embedment": ("c_u", 1e3, 1e6),
    "crossing.ovality": ("q", 0, 1e6),
    "en1295.buckling": ("q", 0, 1e7),
    "en1295.buckling_unsupported": ("q", 0, 1e7),
    "crossing.implosion": ("f_implosion", 1, 100),
}


def test_every_factor_and_limit():
    assert "No partial factor acted" in JOB.agrees().basis[1]
    JOB.agrees_with_other_factors()
    weak = {"c_u": 2e3, "z": 0.2}  # a floor weaker than its overburden
    assert check(JOB.run(**weak), "embedment").limit == approx(JOB.by_hand(**weak)["crossing.embedment"][1])
    JOB.agrees(t=0.02)  # the free ring's deflection is the smaller, and the pipe is heavier than water


@pytest.mark.parametrize("id", JOB.by_hand())
def test_each_check_turns_at_its_limit(id):
    JOB.turns([id], *KNOBS.get(id, ("f_y", 1e7, 1e9)))


@pytest.mark.parametrize(("cover", "needed"), [(1.499, True), (1.5, False)])
def test_the_ring_must_stand_alone_under_less_than_1_5_m(cover, needed):
    assert any(one.id == "en1295.buckling_unsupported" for one in JOB.run(H=cover).checks) == needed


def test_a_range_of_covers_is_judged_where_the_ring_last_stands_alone():
    ranged = Job(JOB.fixed, JOB.given | {"most": ("trench.greatest_cover", 2.0, "m")}, JOB.defaults, hand)
    demand, limit = JOB.by_hand(H=1.5)["en1295.buckling_unsupported"]
    for used, fails in ((0.999, set()), (1.001, {"buckling_unsupported_deeper"})):
        found = failed(ranged.run(f_buckling=3 * used * limit / demand))
        assert {name for name in found if "unsupported" in name} == fails


def test_a_check_that_governs_at_the_greatest_cover_governs_the_verdict():
    firm = {"soil": {"undrained_strength": "200 kPa"}}
    ranged = run("crossing", **firm, trench={"embedment": None, "greatest_cover": "2.2 m"})
    deep = run("crossing", **firm, trench={"embedment": None, "cover": "2.2 m", "greatest_cover": None})
    assert (ranged.status, ranged.governing.utilisation) == ("pass", deep.governing.utilisation)


@pytest.mark.parametrize(("safety", "warned"), [(1.09, True), (1.11, False)])
def test_a_thin_margin_against_flotation_that_the_case_asks_for_is_warned_of(safety, warned):
    uplift, weight = JOB.by_hand()["crossing.flotation"]
    cover = 1.3 + (safety * uplift - weight) / ((19e3 - 9806.65) * 0.508)
    results = JOB.run(H=cover, f_float=1.0)
    assert warns(results, "stays down") == warned and "flotation" not in failed(results)


@pytest.mark.parametrize(("used", "fails"), [(0.99, False), (1.01, True)])
def test_the_test_is_judged_on_the_least_wall_inside_a_bend(used, fails):
    # In a bend of 1.5 D the hoop stress is 2.5/2 of that in straight pipe.
    test = used * 1.05 * 415e6 * 2 * 0.0072 / (0.508 - 0.0072) / 1.25
    more = {"R": ("pipe.bend_radius", 0.762, "m"), "p_t": ("operation.test_pressure", test, "Pa")}
    results = Job(JOB.fixed, JOB.given | more, JOB.defaults, hand).run()
    assert check(results, "test_hoop_stress").utilisation == approx(used)
    assert ("test_hoop_stress" in failed(results), "test_pressure" in failed(results)) == (fails, False)


@pytest.mark.parametrize(("test", "warned"), [("49 bar", True), ("50 bar", False)])
def test_a_test_below_the_operating_pressure_is_warned_of(test, warned):
    results = run("crossing", operation={"pressure": "50 bar", "test_pressure": test})
    assert warns(results, "test_pressure is below") == warned


def test_a_check_that_fails_at_both_covers_is_reported_at_the_worse():
    ranged = Job(JOB.fixed, JOB.given | {"most": ("trench.greatest_cover", 3.5, "m")}, JOB.defaults, hand)
    least, most = (JOB.by_hand(H=cover, f_y=100e6)["crossing.case1_combined"] for cover in (1.3, 3.5))
    assert least[1] < least[0] < most[0]
    assert check(ranged.run(f_y=100e6), "case1_combined_greatest_cover").demand == approx(most[0])


@pytest.mark.parametrize(("diameters", "raised"), [(9.99, True), (10, False)])
def test_a_bend_under_ten_diameters_raises_the_hoop_stress(diameters, raised):
    results = run("crossing", pipe={"bend_radius": f"{diameters * 114.3} mm"})
    assert ("hoop_stress_bend_inside" in results.values) == raised


@pytest.mark.parametrize("native", ["1 MPa", "50 MPa"])
def test_in_a_wide_trench_the_native_soil_does_not_count(native):
    # Leonhardt's C_L is 1 where its term in E'_2/E'_3 vanishes, to the rounding of its constants.
    values = run("crossing", trench={"width": "3 m"}, soil={"native_modulus": native}).values
    assert values["soil_modulus_adjustment"] == approx(1, abs=1e-4)


@pytest.mark.parametrize(("pressure", "left"), [("2.99 bar", 1), ("3 bar", 1 - 3 / 40)])
def test_pressure_rerounds_the_deflection_from_3_bar(pressure, left):
    assert run("crossing", operation={"pressure": pressure}).values["deflection_rerounding"] == approx(left)


def test_the_impact_on_the_subsoil_is_that_of_the_vehicles():
    limits, traffic = {"subsoil_impact": True}, {"impact_factor": 1.3}
    usual, hard = (
        check(run("crossing", traffic=traffic, **one), "subsoil_traffic") for one in ({}, {"limits": limits})
    )
    assert hard.demand == approx(1.3 * usual.demand)


def test_the_limits_of_steel_pass_no_plastic():
    assert "material" in failed(run("crossing", pipe={"material": {"young_modulus": "40 GPa"}}))
