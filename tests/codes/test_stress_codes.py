"""ASME B31.4, B31.8 and CSA Z662 against closed forms. Each limit is tried 0.2 % to either side, which is
room for the beam's second-order effects, and each factor is typed here a second time. docs/references.md
says how directly those are known."""

import numpy as np
import pytest
from beam.cases import (
    AIR,
    AREA,
    EI,
    FY,
    SAND,
    D,
    E,
    R,
    T,
    case,
    check,
    fault,
    pipe,
    point_load,
    straight,
    trough,
)
from codes.lines import FU, STRESS_CODES, Z, both_sides, buried, heat, judged, pressure, terms
from codes.sections import CODES, found, section
from common import ids

import pipebed
from pipebed.sections.codes import b31_4, b31_8, z662
from pipebed.sections.codes.service import Place, Service

HOOP = {"b31.4": 0.72, "b31.8": 0.72, "z662": 0.8}


def cantilever(code, *stages, length=2.0, **more):
    return judged(code, straight(length, ["fixed", "free"]), AIR, *stages, **more)


@pytest.mark.parametrize("code", STRESS_CODES)
def test_hoop_stress(code):
    below = both_sides(f"{code}.hoop", lambda hoop: buried(code, pressure(hoop)), HOOP[code] * FY)
    assert below.status == "pass"
    assert all(one.startswith((f"{code}.", "stability.")) for one in ids(below))


@pytest.mark.parametrize(
    ("name", "hoop", "limit"),
    [
        ("b31.4.thermal", 0.0, 0.9),
        ("b31.4.longitudinal", 0.5, 0.9 + 0.15),
        ("b31.4.longitudinal", 0.5, -0.9 + 0.15),
        ("b31.4.combined", 0.5, 0.9 - 0.35),
        ("b31.4.combined", 0.5, -0.9 + 0.15),  # in tension, where S_H − S_L is too low
        ("b31.8.longitudinal", 0.5, 0.9 + 0.15),
        ("b31.8.combined", 0.5, 0.9 - 0.35),
        ("z662.combined", 0.5, 0.9 - 0.35),
        ("z662.combined_bending", 0.5, 1.0 - 0.35),
        ("z662.combined_bending", 0.5, -1.0 + 0.15),
    ],
)
def test_restrained_stress(name, hoop, limit):
    """S_L = 0.3 S_H − E α ΔT. `limit` is E α ΔT over S_y. The design temperature keeps T at 1."""
    code, cold = name.rpartition(".")[0], {"design_temperature": "100 degC"}
    both_sides(name, lambda size: buried(code, pressure(hoop * FY) | heat(size * FY), checks=cold), limit)


@pytest.mark.parametrize("law", ["annex_a", "fibre"])
def test_a_law_that_yields_hides_no_stress(law):
    """The elastic stress is 1.35 S_y, which yield would cap."""
    results = buried("b31.4", pressure(0.5 * FY) | heat(FY), law=law)
    assert check(results, "b31.4.combined").demand == pytest.approx(1.35 * FY, rel=1e-6)
    assert results.stage().stations["utilisation"] == pytest.approx(1.5, rel=1e-5)
    assert results.stage().stations["axial_stress"].min() > -0.8 * FY  # the stations keep the case's law


@pytest.mark.parametrize("code", STRESS_CODES)
def test_unrestrained_stress(code):
    """A capped cantilever has S_H/2 + M/Z. It is short, so that it hardly deflects."""
    limit = {"b31.4": 0.75, "b31.8": 0.75, "z662": 0.8}[code]

    def loaded(bending):
        return cantilever(code, pressure(0.4 * FY) | point_load(2, force=(0, 0, -bending * FY * Z / 2)))

    below = both_sides(f"{code}.sustained", loaded, limit - 0.2)
    assert f"{code}.combined" not in ids(below)


@pytest.mark.parametrize(
    ("code", "soil"), [("b31.4", AIR), ("b31.8", AIR), ("z662", AIR), ("b31.8", SAND), ("z662", SAND)]
)
def test_torsion_does_not_escape(code, soil):
    """The free end has S_H and S_H/2, so von Mises leaves 3 τ² = S_y² − ¾ S_H²."""

    def twisted(shear):
        stage = pressure(0.2 * FY) | point_load(2, moment=(2 * Z * shear * FY, 0, 0))
        return judged(code, straight(2, ["fixed", "free"]), soil, stage)

    both_sides(f"{code}.yield", twisted, ((1 - 0.75 * 0.2**2) / 3) ** 0.5)


def test_torsion_by_heat_or_movement_is_left_to_the_range_in_unrestrained_pipe():
    for gripped, shear in ((1.0, 0.051), (1.0, 0.049), (0.0, 0.5)):
        at = section(torsional_moment=2 * Z * shear * FY, in_plane_moment=0.1 * FY * Z, gripped=gripped)
        expected = (0.01 + 3 * shear**2) ** 0.5 * (shear == 0.051)
        assert b31_8.Code().check_elastic(at)[-1].utilisation == pytest.approx(expected)


@pytest.mark.parametrize("code", STRESS_CODES)
def test_pipe_that_is_called_unrestrained_may_not_yield_by_its_thrust(code):
    """S_H = 0.6 S_y and S_L = 0.18 S_y − E α ΔT, on von Mises' ellipse."""

    def heated(size):
        checks = {"restrained": False, "design_temperature": "100 degC"}
        return buried(code, pressure(0.6 * FY) | heat(size * FY), checks=checks)

    both_sides(f"{code}.yield", heated, 0.18 - 0.3 + (1 - 0.75 * 0.36) ** 0.5)


def swayed(code, *stresses, **more):
    """A cantilever whose tip is moved, in turn to each bending stress: M = 3 E I δ/L²."""
    supports = [{"at": "10 m", "type": "guide", "name": "tip"}]
    stages, last = [], 0.0
    for stress in stresses:
        move = (stress - last) * Z * 10**2 / (3 * EI)
        stages.append(
            {"support_movement": [{"support": "tip", "displacement": ["0 m", "0 m", f"{move!r} m"]}]}
        )
        last = stress
    stages[0] |= pressure(0.4 * FY)
    return cantilever(code, *stages, length=10, support=supports, **more)


RANGES = {"b31.4": 1.25 * 4 / 3 * FY - 0.2 * FY, "b31.8": 1.25 * 0.66 * FU - 0.2 * FY, "z662": 0.72 * FY}


@pytest.mark.parametrize("code", STRESS_CODES)
def test_expansion_range(code):
    """Half of it to either side, so that no one stage shows it."""
    both_sides(f"{code}.range", lambda size: swayed(code, size / 2, -size / 2), RANGES[code])


def test_the_range_leaves_out_the_loads_and_they_lower_its_limit():
    loaded = point_load(2, force=(0, 0, -0.3 * FY * Z / 2))
    found = check(cantilever("b31.8", loaded, heat(50e6)), "b31.8.range")
    assert found.demand < 1e-3 * FY
    assert found.limit == pytest.approx(1.25 * 0.66 * FU - 0.3 * FY, rel=1e-3)


@pytest.mark.parametrize(
    ("code", "cycles", "factor"),
    [("b31.4", 100, 1.2), ("b31.4", 1e5, 0.6), ("b31.8", 100, 1.0), ("b31.8", 1e5, 0.6)],
)
def test_the_cycle_factor(code, cycles, factor):
    found = check(swayed(code, 1e8, checks={code.replace(".", "_"): {"cycles": cycles}}), f"{code}.range")
    assert found.limit == pytest.approx(factor * RANGES[code], rel=1e-4)


def test_cycles_of_heat_count_and_those_of_pressure_do_not():
    cycles = [
        {"between": ["stage 1", "stage 2"], "count": 1e5},
        {"between": ["stage 2", "stage 3"], "count": 1e7},
    ]
    results = cantilever("b31.8", {}, heat(1e7), pressure(1e6), cycle=cycles)
    assert terms(check(results, "b31.8.range"))["f"] == pytest.approx(0.6)


def test_a_span_that_cannot_lengthen_is_restrained_unless_that_is_overridden():
    def span(**checks):
        return judged(
            "b31.8",
            straight(3, "fixed"),
            AIR,
            heat(0.95 * FY),
            checks=checks | {"design_temperature": "50 degC"},
        )

    assert check(span(), "b31.8.longitudinal").utilisation == pytest.approx(0.95 / 0.9, rel=1e-4)
    assert "b31.8.sustained" in ids(span())
    assert "b31.8.sustained" not in ids(span(restrained=True))
    assert "b31.8.longitudinal" not in ids(span(restrained=False))


@pytest.mark.parametrize("chainage", ["along", "plan"])
def test_the_location_class_changes_along_the_route(chainage):
    route, stretch = straight(2000), 1.0
    if chainage == "plan":
        route, stretch = route | {"points": [{"x": 0}, {"x": 2000, "z": 200}], "chainage": "plan"}, 1.01**0.5
    zones = [{"from": "700 m", "to": "703 m", "location": "road"}, {"from": "1500 m", "location_class": 3}]
    results = judged("b31.8", route, SAND, pressure(0.45 * FY), checks={"location_class": 1, "zone": zones})
    at = results.stage().stations
    for place, factor in (
        (699.9, 0.72),
        (700.1, 0.6),
        (702.9, 0.6),
        (703.1, 0.72),
        (1499.9, 0.72),
        (1500.1, 0.5),
    ):
        assert np.interp(place * stretch, at["chainage"], at["utilisation"]) == pytest.approx(0.45 / factor)
    assert check(results, "b31.8.hoop").chainage == pytest.approx(1500 * stretch, abs=0.01)
    assert not [warning for warning in results.warnings if "class" in warning]


@pytest.mark.parametrize(
    ("code", "options", "location", "factors"),
    [
        ("b31.4", {}, "road", (0.72,) * 4),
        ("b31.4", {}, "platform", (0.6,) * 4),
        ("b31.4", {"joint_factor": 0.8, "design_factor": 0.5}, "platform", (0.4,) * 4),
        ("b31.8", {}, "general", (0.72, 0.6, 0.5, 0.4)),
        ("b31.8", {"design_factor": 0.8, "joint_factor": 0.5}, "general", (0.4, 0.3, 0.25, 0.2)),
        ("b31.8", {}, "road", (0.6, 0.5, 0.5, 0.4)),
        ("b31.8", {}, "railway", (0.6, 0.5, 0.5, 0.4)),
        ("b31.8", {}, "station", (0.5, 0.5, 0.5, 0.4)),
        ("z662", {}, "general", (0.8, 0.72, 0.56, 0.44)),
        ("z662", {}, "road", (0.6, 0.5, 0.5, 0.4)),
        ("z662", {}, "railway", (0.5, 0.5, 0.5, 0.4)),
        ("z662", {"joint_factor": 0.6}, "station", (0.3, 0.3, 0.3, 0.24)),
        ("z662", {"fluid": "sour"}, "general", (0.72, 0.6, 0.5, 0.4)),
        ("z662", {"fluid": "hvp"}, "general", (0.8, 0.64, 0.64, 0.64)),
        ("z662", {"fluid": "lvp"}, "general", (0.8,) * 4),
        ("z662", {"fluid": "lvp"}, "railway", (0.5,) * 4),
    ],
)
def test_design_factors(code, options, location, factors):
    codes = (CODES[code](Service(Place(number, location)), **options) for number in (1, 2, 3, 4))
    assert [found(one, section())["hoop"].limit / FY for one in codes] == pytest.approx(factors)


@pytest.mark.parametrize(
    ("code", "celsius", "derating"),
    [
        ("b31.4", 150, 1),
        ("b31.8", 121, 1),
        ("b31.8", 162.78, 0.95),
        ("b31.8", 232.22, 0.867),
        ("z662", 165, 0.95),
    ],
)
def test_heat_derates_every_limit(code, celsius, derating):
    cold, hot = (found(CODES[code](Service(temperature=273.15 + one)), section()) for one in (20, celsius))
    for key in cold.keys() - {"collapse", "local_buckling"}:
        assert hot[key].limit / cold[key].limit == pytest.approx(derating, abs=1e-4)


def test_the_design_temperature_follows_the_stages():
    results = buried("z662", {"temperature_change": "130 K"})
    assert terms(check(results, "z662.hoop"))["T"] == pytest.approx(0.97)
    assert any("beyond the range" in one for one in buried("b31.4", {"temperature_change": "130 K"}).warnings)


def test_brief_loads_and_platforms():
    def limits(code, location, stage):
        checks = found(
            CODES[code](Service(Place(1, location), occasional=frozenset({"quake"}))), section(stage)
        )
        return [checks[key].limit / FY for key in ("longitudinal", "combined", "sustained")]

    assert limits("b31.4", "general", "") == pytest.approx([0.9, 0.9, 0.75])
    assert limits("b31.4", "general", "quake") == pytest.approx([0.9, 0.9, 0.8])
    assert limits("b31.4", "platform", "") == pytest.approx([0.8, 0.9, 0.8])
    assert limits("b31.4", "platform", "quake") == pytest.approx([0.9, 0.9, 0.9])
    assert limits("b31.8", "general", "quake") == pytest.approx([0.9, 1.0, 0.75])


def test_fittings_enter_with_their_two_factors():
    moments = {"in_plane_moment": 30e6 * Z, "out_of_plane_moment": -40e6 * Z, "torsional_moment": 20e6 * Z}
    at = section(in_plane_factor=4.0, out_of_plane_factor=1.2, **moments)
    liquid, gas, csa = (found(code(), at) for code in CODES.values())
    with_floor = np.linalg.norm([90e6, 40e6, 20e6])  # 0.75 × 1.2 is held at 1
    for one in (liquid["longitudinal"], gas["longitudinal"], csa["combined_bending"]):
        assert one.demand == pytest.approx(with_floor)
    assert liquid["combined"].demand == pytest.approx(np.hypot(np.hypot(90e6, 40e6), 2 * 10e6))
    assert gas["combined"].demand == pytest.approx(50e6)
    assert found(b31_4.Code(theory="von_mises"), at)["combined"].demand == pytest.approx(1e8)
    at = section(in_plane_factor=4.0, out_of_plane_factor=1.2, gripped=0.0, **moments)
    liquid, gas, csa = (found(code(), at)["sustained"].demand for code in CODES.values())
    assert (liquid, gas, csa) == pytest.approx((np.hypot(120e6, 48e6), with_floor, with_floor))


@pytest.mark.parametrize("relieved", [False, True])
@pytest.mark.parametrize(("axis", "factor"), [(2, 0.9), (0, 0.75)])
def test_a_bend_has_one_factor_in_its_plane_and_another_out_of_it(axis, factor, relieved):
    """A moment at the free end of an L in plan. About x it twists the first leg, and bends the second."""
    route = straight(1, ["fixed", "free"]) | {
        "points": [{"x": 0}, {"x": 3, "radius": 0.75}, {"x": 3, "y": 3}]
    }
    stage = pressure(0.1 * FY) | point_load(5.6, moment=np.eye(3)[axis] * 1e7 * Z)
    results = judged("b31.4", route, AIR, stage, checks={"b31_4": {"pressure_relieves_bends": relieved}})
    factor /= (T * 0.75 / R**2) ** (2 / 3)
    factor /= 1 + relieved * 3.25 * 0.2 * FY * T / D / E * (R / T) ** 2.5 * (0.75 / R) ** (2 / 3)
    # The last station of the bend lies half an element short of its end.
    assert terms(check(results, "b31.4.sustained"))["S_B"] == pytest.approx(factor * 1e7, rel=5e-3)


def test_a_buried_bend_has_its_range_checked():
    route = straight(1) | {"points": [{"x": 0}, {"x": 60, "radius": 1.5}, {"x": 60, "y": 60}]}
    results = judged("z662", route, SAND, {"temperature_change": "20 K"})
    at, found = results.stage().stations, check(results, "z662.range")
    bending = (at["moment"] * at["stress_factor"]).max() / Z
    assert found.demand == pytest.approx(bending, rel=1e-3) and bending > 2e7


def test_a_mitre_raises_the_hoop_stress():
    """ASME B31.3 §304.2.3: 1 + 0.643 tan θ √(r/t)."""
    route = straight(1) | {"points": [{"x": 0}, {"x": 30, "bend": "mitre"}, {"x": 60, "y": 30 * np.tan(0.2)}]}
    found = check(judged("b31.8", route, SAND, pressure(1e8)), "b31.8.hoop")
    assert found.demand == pytest.approx(1e8 * (1 + 0.643 * np.tan(0.1) * (R / T) ** 0.5))


@pytest.mark.parametrize("code", STRESS_CODES)
def test_a_strength_test_may_reach_yield(code):
    def tested(hoop):
        return buried(code, pressure(hoop) | {"test": True}, pressure(0.7 * FY))

    assert both_sides(f"{code}.hoop", tested, FY).status == "pass"


@pytest.mark.parametrize(("change", "derating"), [(0, 1.0), (160, 0.93)])
def test_a_test_is_derated_by_its_own_heat(change, derating):
    test = pressure(0.5 * FY) | {"test": True, "temperature_change": f"{change} K"}
    results = cantilever("z662", test, pressure(0.1 * FY) | {"temperature_change": "200 K"})
    assert check(results, "z662.hoop").limit == pytest.approx(derating * FY)


def test_a_case_that_has_only_a_test_is_warned_of():
    for later, warned in (({}, True), (pressure(0.0), True), (pressure(1e7), False)):
        results = buried("b31.4", pressure(0.9 * FY) | {"test": True}, later)
        assert any("not judged for service" in one for one in results.warnings) == warned


@pytest.mark.parametrize("change", [89, 91])
def test_a_design_temperature_that_the_stages_belie(change):
    results = buried("b31.8", {"temperature_change": f"{change} K"}, checks={"design_temperature": "50 degC"})
    assert any("gets hotter than" in one for one in results.warnings) == (change > 90)


def test_a_zone_without_ends_holds_where_the_others_do_not_say():
    zones = [{"location_class": 3}, {"from": "0.1 m", "to": "9 m", "location": "road"}]
    results = buried("z662", pressure(0.25 * FY), checks={"zone": zones})
    at = results.stage().stations
    assert np.interp([5, 20], at["chainage"], at["utilisation"]) == pytest.approx([0.25 / 0.5, 0.25 / 0.56])
    assert not results.warnings


@pytest.mark.parametrize("code", STRESS_CODES)
@pytest.mark.parametrize("side", [0.999, 1.001])
def test_the_limits_that_no_stress_stands_for(code, side):
    judge, csa = CODES[code](Service(strain_based=True)), code == "z662"
    hoop = min(5e6 * D / (2 * T), 0.4 * FY) if csa else 5e6 * R / T
    wrinkle = 0.8 * (0.5 * T / D - 0.0025) if csa else 0.25 * T / R - 0.0025
    wrinkle += (0.8 if csa else 1) * 3000 * (hoop / E) ** 2
    for key, given in {
        "collapse": {"pressure": -2 * E * (T / (D - T)) ** 3 / 0.91 / 1.5 * side},
        "local_buckling": {"pressure": 5e6, "min_strain": -wrinkle * side},
        "strain": {"max_strain": (0.7 * 0.0075 if csa else 0.02) * side},
        "ovalisation": {"ovalisation": (0.03 / 4 if csa else 0.05) * D * side},
    }.items():
        assert found(judge, section(**given))[key].utilisation == pytest.approx(side), key
    assert judge.check_stability(side * (0.8 if csa else 1), -1e6, "").utilisation == pytest.approx(side)


def test_z662_s_strain_factors():
    judge = z662.Code(Service(strain_based=True), weld_strain=0.02, strain_factor=1.25)
    checks = found(judge, section(pressure=1e7))
    assert checks["strain"].limit == pytest.approx(0.7 * 0.02 / 1.25)
    assert checks["local_buckling"].limit == pytest.approx(0.8 * (0.0075 + 3000 * (0.4 * FY / E) ** 2) / 1.25)


def test_a_further_code_does_not_hide_z662_s_limit_on_a_span():
    """Euler's load of a span with fixed ends, 4π² EI/L²."""
    stage = heat(0.9 * 4 * np.pi**2 * EI / 40**2 / AREA)
    results = judged("z662", straight(40, "fixed"), AIR, stage, checks={"codes": ["en1993", "z662"]})
    assert check(results, "z662.overall_buckling").utilisation == pytest.approx(0.9 / 0.8, rel=0.02)


@pytest.mark.parametrize("code", STRESS_CODES)
def test_ground_movement_is_judged_by_strain_only_if_that_is_asked_for(code):
    def moved(service, **checks):
        return judged(
            code, straight(60), SAND, service, trough(30, 20, 0, 0.15, 0), law="fibre", checks=checks
        )

    assert moved(pressure(0.6 * FY)).status == "fail"
    results = moved(pressure(0.6 * FY), strain_based=True)
    assert results.status == "pass" and any("girth welds" in one for one in results.warnings)
    assert check(results, f"{code}.strain").demand == pytest.approx(
        results.stage().extremes["max_strain"], rel=0.2
    )
    # Heat is no ground movement, and stays with the stress.
    hot = moved(pressure(0.6 * FY) | heat(0.6 * FY), strain_based=True)
    assert check(hot, f"{code}.combined").demand == pytest.approx(1.02 * FY, rel=1e-5)


def test_the_capacity_is_where_the_stress_reaches_its_limit():
    def built(size):
        stages = pressure(0.95 * FY) | {"test": True}, pressure(0.5 * FY), fault(30, 0, size, 0)
        return case(straight(60), SAND, *stages, law="fibre", checks={"codes": ["b31.8"]})

    found = pipebed.capacity(built(0.02), up_to="0.3 m").values
    assert found["first_limit"] == "B31.8 combined stress"
    assert pipebed.analyse(built(found["greatest_movement"])).governing.utilisation == pytest.approx(
        1, abs=0.02
    )


def test_no_code_takes_the_factors_of_another():
    stage, codes = pressure(0.5 * FY) | heat(0.3 * FY), ["en1993", "nen3650", *STRESS_CODES]
    checks = {"codes": codes, "en1993": {"material_factor": 1.2}}
    together = buried("", stage, checks=checks, combinations={"soil": ["mean"]})
    (table,) = (one for one in together.tables if one.name == "codes")
    cells = {one.name: dict(zip(table.columns[0].cells, one.cells, strict=True)) for one in table.columns}
    for code, title in zip(STRESS_CODES, ("ASME B31.4", "ASME B31.8", "CSA Z662"), strict=True):
        assert check(together, f"{code}.combined").demand == pytest.approx(0.65 * FY, rel=1e-6)
        assert cells[title]["Hoop stress"] == pytest.approx(0.5 / HOOP[code])
        assert cells[title]["Greatest"] == pytest.approx(0.65 / 0.9, rel=1e-6)
    assert cells["EN 1993-4-3"]["Hoop stress"] == pytest.approx(0.5 * 0.98 * 1.39 * 1.2)


def test_both_walls_are_judged_and_the_tolerance_is_in_the_design_factor():
    worn = pipe() | {"corrosion_allowance": "2 mm", "wall_tolerance": "10 %"}
    found = check(buried("b31.4", pressure(1e8), pipe=worn), "b31.4.hoop")
    assert (found.demand, found.combination) == (pytest.approx(1.25e8), "corroded wall")


@pytest.mark.parametrize(
    ("checks", "words"),
    [
        ({"codes": ["b31.8"]}, "No location class is given"),
        ({"codes": ["z662"], "zone": [{"to": "39 m", "location_class": 3}]}, "No location class is given"),
        ({"codes": ["b31.4"], "b31_8": {}}, "No check of the beam reads checks.b31_8"),
        ({"codes": ["en1993"], "location_class": 2}, "reads checks.location_class"),
        ({"fatigue": {}}, "reads checks.fatigue"),
        ({"codes": ["en1993"], "ala": {"tensile_strain_limit": "0.2 %"}}, "reads checks.ala"),
        ({"codes": ["ala"], "en1993": {"material_factor": 1.1}}, "reads checks.en1993"),
        ({"codes": ["b31.4"], "location_class": 3}, "reads checks.location_class"),
        ({"codes": ["b31.4"], "zone": [{"location_class": 3}]}, "reads checks.zone[1].location_class"),
        ({"codes": ["z662"], "occasional": ["stage 1"]}, "reads checks.occasional"),
        ({"codes": ["z662"], "z662": {"ovality_limit": "1 %"}}, "z662.ovality_limit acts only with"),
    ],
)
def test_warnings(checks, words):
    assert any(words in one for one in buried("b31.4", {}, checks=checks).warnings)


@pytest.mark.parametrize(
    ("checks", "words"),
    [
        ({"strain_based": True}, "checks.strain_based: The elastic law"),
        ({"occasional": ["quake"]}, "No stage is called 'quake'"),
        ({"location_class": 5}, "checks.location_class"),
        ({"zone": [{"from": "5 m"}]}, "changes nothing"),
        ({"zone": [{"from": "50 m", "location_class": 2}]}, "off the route"),
        ({"zone": [{"from": "5 m", "to": "5.1 m", "location_class": 2}]}, "shorter than"),
        ({"zone": [{"to": "9 m", "location_class": 2}, {"from": "5 m", "location_class": 3}]}, "overlaps"),
    ],
)
def test_bad_input(checks, words):
    with pytest.raises(pipebed.CaseError, match=words):
        buried("b31.8", {}, checks=checks)


def test_each_rule_says_how_well_it_is_known():
    plain = {key: one.basis for key, one in found(b31_4.Code(), section(pressure=1e6)).items()}
    assert plain == dict.fromkeys(("hoop", "thermal", "longitudinal", "combined"), "") | {
        "sustained": "from memory",
        "collapse": "unverified",
        "yield": "unverified",
        "local_buckling": "unverified",
    }
    assert found(b31_4.Code(), section(torsional_moment=1e4))["combined"].basis == "from memory"
    assert found(b31_8.Code(), section(in_plane_factor=2.0))["longitudinal"].basis == "from memory"
    assert found(b31_4.Code(Service(Place(1, "platform"))), section())["hoop"].basis == "from memory"
