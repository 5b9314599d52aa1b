"""Routes, supports, loads and shapes, each against a hand calculation. A closed form that the mesh has to
resolve gets 0.5 %, as in verification/beam_closed_forms.py."""

from math import cos, pi, radians, sin, sqrt

import numpy as np
import pytest
from beam.cases import (
    AIR,
    AREA,
    EI,
    LAMBDA,
    SAND,
    WEIGHT,
    D,
    E,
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
    vector,
)
from common import at, columns

import pipebed
from pipebed.kinds.beam.build import build


def route(*corners, **more):
    keys = ("x", "y", "z", "radius", "bend")
    return {
        "unit": "m",
        "points": [dict(zip(keys, corner, strict=False)) for corner in corners],
        "cover": "1 m",
    } | more


def test_an_elastic_bend_carries_its_moment_from_the_start_and_a_factory_bend_none():
    elastic, factory = (
        run(route((0, 0, 0), (200, 0, 0, 600, bend), (400, 60, 0)), linear_soil(K, K), {})
        for bend in ("elastic", "factory")
    )
    assert at(elastic, "moment_lateral", 200) == pytest.approx(EI / 600, rel=1e-3)
    # Hetényi: near each end of the curve the moment overshoots, most at λx = 3π/4.
    assert elastic.stage().extremes["max_moment"] == pytest.approx(
        EI / 600 * (1 + 0.5 * np.exp(-0.75 * pi) * sqrt(0.5)), rel=2e-3
    )
    assert factory.stage().extremes["max_moment"] < 1e-3


@pytest.mark.parametrize("pressure", [0.0, 8e6])
def test_a_factory_bend_is_flexible_and_less_so_under_pressure(pressure):
    radius, moment = 1.5, 1e4
    quarter = route((0, 0, 0), (radius, 0, 0, radius), (radius, radius, 0), ends=["fixed", "free"])
    results = run(
        quarter, AIR, {"pressure": f"{pressure} Pa"}, point_load(pi * radius / 2, moment=(0, 0, moment))
    )
    h = T * radius / R**2
    k = 1.65 / h / (1 + 6 * pressure / E * (R / T) ** (7 / 3) * (radius / R) ** (1 / 3))
    assert at(results, "curvature", 1) == pytest.approx(k * moment / EI, rel=1e-3)
    strain = at(results, "max_strain", 1) - at(results, "axial_strain", 1)
    assert strain == pytest.approx(0.9 / h ** (2 / 3) * moment / EI * D / 2, rel=1e-3)


def test_a_vertical_leg_has_the_lateral_spring_all_round():
    soil = linear_soil(K, K) | {"uplift": {"resistance": "1 kN/m", "displacement": "1 m"}}
    for force in ((1e4, 0, 0), (0, -1e4, 0), (-6e3, 8e3, 0)):
        results = run(route((0, 0, 0), (0, 0, 100)), soil, point_load(50, force=force))
        assert results.stage().extremes["max_moment"] == pytest.approx(1e4 / (4 * LAMBDA), rel=0.005)


def test_weight_contents_coating_and_buoyancy():
    coated = pipe() | {
        "coating": {"thickness": "50 mm", "density": "2400 kg/m3"},
        "contents_density": "800 kg/m3",
    }
    dry = WEIGHT + 9.80665 * pi * (2400 * (0.3**2 - 0.25**2) + 800 * 0.24**2)
    for depth, wet in (("5 m", 0), ("1.3 m", 0.5), ("0 m", 1)):
        results = run(straight(50, water_depth=depth), linear_soil(K, K), {}, weight=True, pipe=coated)
        assert at(results, "soil_vertical", 25) == pytest.approx(dry - wet * 9806.65 * pi * 0.09, rel=1e-5)
    assert at(results, "pressure", 25) == pytest.approx(-1.3 * 9806.65)


def test_the_head_of_the_contents_adds_below_the_highest_point():
    stage = {"pressure": "10 bar", "contents_density": "1000 kg/m3"}
    stations = run(route((0, 0, 0), (300, 0, -40)), SAND, stage, weight=True).stage().stations
    assert stations["pressure"][[0, -1]] == pytest.approx([1e6, 1e6 + 40 * 9806.65])


def test_a_pressure_given_at_the_foot_of_a_hill():
    stages = {"contents_density": "1000 kg/m3"}, {"pressure": "10 bar"}, {"pressure": "2 bar"}
    results = run(
        route((0, 0, 0), (300, 0, 40)), SAND, *stages, weight=True, analysis={"pressure_level": "0 m"}
    )
    head = 40 * 9806.65
    found = [stage.stations["pressure"][[0, -1]] for stage in results.stages]
    assert np.ravel(found) == pytest.approx([head, 0, 1e6, 1e6 - head, head, 0], abs=1e-3)
    assert ["'stage 3' cannot lift" in warning for warning in results.warnings] == [True]


def test_a_tight_bend_drawn_as_chords_is_warned_of():
    def warnings(radius):
        arc = [
            (radius * sin(turn), radius * (1 - cos(turn)), 0) for turn in np.radians(np.arange(0, 30, 2.5))
        ]
        return [text for text in run(route((-20, 0, 0), *arc), SAND, {}).warnings if "turns sharply" in text]

    assert warnings(2.5)
    assert not warnings(40)


def test_a_capped_free_pipe_stretches_under_pressure_and_heat():
    results = run(straight(10, ["fixed", "free"]), AIR, {"pressure": "5 MPa", "temperature_change": "50 K"})
    cap = 5e6 * pi * (D / 2 - T) ** 2
    assert at(results, "wall_axial_force", 5) == pytest.approx(cap)
    assert at(results, "axial_strain", 5) == pytest.approx(0.4 * cap / (E * AREA))
    assert at(results, "displacement_x", 10) == pytest.approx(10 * (0.4 * cap / (E * AREA) + 6e-4))


def test_a_washout_spans_like_hetenyi_s_beam():
    span, washout = 20, {"from": "40 m", "to": "60 m"} | AIR
    loads = {"line_load": [{"from": "40 m", "to": "60 m", "load": vector("N/m", z=-100)}]}
    results = run(straight(100), [linear_soil(K), washout], loads)
    # The span's end slope equals that of a half-infinite beam under its end shear and moment.
    end = 100 * span**2 / 12 * (1 - 6 / (LAMBDA * span) ** 2) / (1 + 2 / (LAMBDA * span))
    assert at(results, "moment_vertical", 50) == pytest.approx(100 * span**2 / 8 - end, rel=0.005)


def test_ground_below_the_pipe_leaves_it_spanning():
    levels = [
        {"at": f"{at} m", "value": f"{z} m"} for at, z in ((30, 1.25), (36, -1.75), (54, -1.75), (60, 1.25))
    ]
    valley = {key: value for key, value in straight(90).items() if key != "cover"} | {"ground_level": levels}
    results = run(valley, SAND, {}, weight=True)
    stations = results.stage().stations
    assert stations["chainage"][stations["bearing_capacity"] == 0][[0, -1]] == pytest.approx(
        [33, 57], abs=1e-3
    )
    assert at(results, "cover", 31) == pytest.approx(0.5)
    assert any("span freely" in warning for warning in results.warnings)


def test_the_top_of_layered_ground_is_the_surface():
    bare = {key: value for key, value in straight(100).items() if key != "cover"}
    top = [{"at": "0 m", "value": "1.25 m"}, {"at": "100 m", "value": "3.25 m"}]
    sand = {
        "name": "sand",
        "top": top,
        "unit_weight": "18 kN/m3",
        "friction_angle": "30 deg",
        "young_modulus": "20 MPa",
    }
    results = run(bare, {"model": "ala"}, {}, ground={"layer": [sand]})
    assert at(results, "direct_load", 50) == pytest.approx(2 * 18e3 * D)
    with pytest.raises(pipebed.CaseError, match="how deep"):
        case(bare, SAND, {})


def test_each_type_of_support_gives_the_moments_of_beam_theory():
    def span(*types, **more):
        supports = [
            {"at": f"{at} m", "type": kind, **more}
            for at, kind in zip((0, 10, 20), types, strict=True)
            if kind
        ]
        return run(straight(20, "free"), AIR, {}, weight=True, support=supports)

    assert at(span("pin", None, "guide"), "moment_vertical", 10) == pytest.approx(WEIGHT * 50, rel=0.005)
    assert at(span("pin", "rest", "guide"), "moment_vertical", 10) == pytest.approx(-WEIGHT * 12.5, rel=0.005)
    assert at(span("anchor", None, "guide"), "moment_vertical", 0) == pytest.approx(-WEIGHT * 50, rel=0.005)
    loads = columns(span("anchor", None, "guide"), "support_loads")
    assert loads["vertical"] == pytest.approx((-12.5 * WEIGHT, -7.5 * WEIGHT), rel=0.005)
    assert loads["about lateral"] == pytest.approx((50 * WEIGHT, 0), rel=0.005)
    sprung = span("spring", None, "spring", stiffness=["1 MN/m"] * 3)
    assert at(sprung, "displacement_z", 0) == pytest.approx(-WEIGHT * 10 / 1e6, rel=0.005)


def test_a_rest_lets_go_and_has_friction():
    rest = {"at": "10 m", "type": "rest", "friction": 0.3}
    stages = {"temperature_change": "50 K"}, point_load(10, force=(0, 0, 2e4))
    results = run(straight(10, ["fixed", "free"]), AIR, {}, *stages, weight=True, support=[rest])
    assert at(results, "effective_axial_force", 5, "stage 2") == pytest.approx(
        -0.3 * 3 / 8 * WEIGHT * 10, rel=0.01
    )
    assert at(results, "displacement_z", 10) == pytest.approx(
        2e4 * 1e3 / (3 * EI) - WEIGHT * 1e4 / (8 * EI), rel=0.005
    )


def test_a_piled_support_stays_as_the_ground_settles():
    sinks = {"ground": [{"shape": "block", "settlement": "10 mm"}]}
    pile = {"at": "50 m", "type": "pin", "follows_ground": False}
    results = run(straight(100), linear_soil(K), sinks, support=[pile])
    assert at(results, "moment_vertical", 50) == pytest.approx(-0.01 * K / (2 * LAMBDA**2), rel=0.005)


def test_a_casing_gives_play():
    cased = linear_soil(K) | {"gap": "50 mm", "from": "40 m", "to": "60 m"}
    stations = run(straight(100), [linear_soil(K), cased], trough(50, 16, 0, 0.03, -0.03)).stage().stations
    assert stations["displacement"].max() < 1e-9
    stations = run(straight(100), [linear_soil(K), cased], trough(50, 16, 0, 0.06, -0.08)).stage().stations
    inside = (stations["chainage"] > 40) & (stations["chainage"] < 60)
    contact = np.maximum(np.hypot(stations["relative_lateral"], stations["relative_vertical"]) - 0.05, 0)
    assert stations["indirect_load"][inside] == pytest.approx(K * contact[inside], abs=1)
    assert contact[inside].max() > 1e-3


def test_sections_change_the_pipe_along_the_route():
    heavy = pipe() | {"section": [{"from": "4 m", "wall_thickness": "20 mm", "material": "X70"}]}
    results = run(straight(10, ["fixed", "free"]), AIR, point_load(10, force=(1e6, 0, 0)), pipe=heavy)
    assert at(results, "displacement_x", 10) == pytest.approx(
        1e6 / E * (4 / AREA + 6 / (pi * 0.48 * 0.02)), rel=1e-4
    )
    assert check(results, "en1993.LS1").chainage < 4


def test_levels_of_the_crown_and_chainage_in_plan():
    slope = route((0, 0, 0), (80, 0, 60), levels="crown", chainage="plan")
    stations = run(slope, linear_soil(K, K), fault(40, 0, 0.01, 0)).stage().stations
    assert stations["z"][0] == pytest.approx(-D / 2)
    assert stations["chainage"][stations["ground_y"] > 0][0] == pytest.approx(50, abs=1e-3)


@pytest.mark.parametrize(
    ("geology", "expected"),
    [
        # Seen from the near side, the far side of a left-lateral fault goes to the left.
        ({"type": "left_lateral", "strike": "90 deg"}, (0, 1, 0)),
        ({"type": "left_lateral", "strike": "-90 deg"}, (0, 1, 0)),
        ({"type": "right_lateral", "strike": "30 deg"}, (cos(pi / 6), -0.5, 0)),
        # The far side is the hanging wall. A normal fault pulls apart, and a reverse one shortens.
        ({"type": "normal", "strike": "270 deg", "dip": "60 deg"}, (0.5, 0, -sin(pi / 3))),
        ({"type": "normal", "strike": "90 deg", "dip": "60 deg"}, (0.5, 0, sin(pi / 3))),
        ({"rake": "90 deg", "strike": "270 deg", "dip": "30 deg"}, (-cos(pi / 6), 0, 0.5)),
    ],
)
def test_faults_as_geologists_give_them(geology, expected):
    shape = {"shape": "fault", "at": "50 m", "slip": "10 mm", "width": "4 m"} | geology
    results = run(route((0, 0, 0), (0, 100, 0)), linear_soil(K, K), {"ground": [shape]})
    along, left, up = 0.01 * np.array(expected)
    for chainage, share in ((47, 0), (51, 0.75), (53, 1)):
        moved = [at(results, f"ground_{axis}", chainage) for axis in "xyz"]
        assert moved == pytest.approx(share * np.array([-left, along, up]), abs=1e-9)


@pytest.mark.parametrize(
    ("shape", "settled"),
    [
        ({"shape": "construction", "form": "trough"}, (0, 0.5, 1, 0.5, 0)),
        ({"shape": "construction", "form": "step_at_end"}, (0, sin(pi / 8) ** 2, 0.5, cos(pi / 8) ** 2, 0)),
        ({"shape": "construction", "form": "step_at_start"}, (0, cos(pi / 8) ** 2, 0.5, sin(pi / 8) ** 2, 0)),
        ({"shape": "construction", "form": "block"}, (0, 1, 1, 1, 0)),
        ({"shape": "block", "margin": "16 m"}, (7 / 16, 13 / 16, 1, 13 / 16, 7 / 16)),
    ],
)
def test_the_shapes_of_settlement(shape, settled):
    stage = {"ground": [shape | {"from": "40 m", "to": "60 m", "settlement": "10 mm"}]}
    results = run(straight(100), linear_soil(K), stage)
    assert -100 * at(results, "ground_z", [39, 45, 50, 55, 61]) == pytest.approx(settled, abs=0.005)


def test_an_oblique_slide_and_a_table_add_up_over_the_stages():
    slide = {
        "shape": "block",
        "from": "40 m",
        "to": "60 m",
        "distance": "10 mm",
        "direction": "30 deg",
        "plunge": "20 deg",
    }
    points = [{"at": f"{at} m", "displacement": vector("mm", z=z)} for at, z in ((20, 0), (70, -10))]
    results = run(
        straight(100),
        linear_soil(K, K),
        {"ground": [slide]},
        {"ground": [{"shape": "table", "points": points}]},
    )
    level = cos(radians(20))
    expected = (0.01 * level * cos(pi / 6), 0.005 * level, -0.01 * sin(radians(20)) - 0.006)
    assert [at(results, f"ground_{axis}", 50) for axis in "xyz"] == pytest.approx(expected)
    assert at(results, "ground_z", 100) == pytest.approx(-0.01)


def test_traffic_steps_where_the_cover_does():
    """Boussinesq under one wheel of 50 kN, whose twin lies far off: 3 P/(2π H²)."""
    axle = {"axle_loads": ["100 kN"], "wheel_spacings": ["40 m"]}
    road = {"traffic": [{"from": "40 m", "to": "60 m", "vehicles": [axle], "impact_factor": 1}]}
    ditch = linear_soil(K) | {"from": "45 m", "to": "55 m", "cover": "1 m"}
    results = run(straight(100, cover="3 m"), [linear_soil(K), ditch], road)
    expected = 1.5e5 / (2 * pi * np.array([3, 1, 1, 3]) ** 2) * D
    assert at(results, "direct_load", [44, 46, 54, 56]) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("stage", "ends", "warns"),
    [
        (trough(125, 40, 0, 0, -0.01), "fixed", True),
        (trough(115, 40, 0, 0, -0.01), "fixed", False),
        (fault(100, 0, 0.01, 0), "fixed", True),
        (fault(0, 0, 0.01, 0), "free", True),
        (fault(0, 0, 0.01, 0), "infinite", False),
    ],
)
def test_a_movement_that_misses_the_pipe_is_said(stage, ends, warns):
    warnings = build(case(straight(100, ends), linear_soil(K), stage)).warnings
    assert any("lies at or beyond" in one for one in warnings) == warns


@pytest.mark.parametrize(("first", "warns"), [(0, True), (40, False), (50, True)])
def test_readings_that_miss_their_zone_are_said(first, warns):
    cover = [{"at": f"{first} m", "value": "1 m"}, {"at": f"{first + 10} m", "value": "0.3 m"}]
    soil = [linear_soil(K), linear_soil(K) | {"from": "40 m", "to": "50 m", "cover": cover}]
    warnings = build(case(straight(100), soil, {})).warnings
    assert any("readings of soil[2].cover all lie outside" in one for one in warnings) == warns


def test_traffic_loads_ring_and_beam_in_its_own_stage():
    road = {
        "traffic": [
            {"from": "45 m", "to": "55 m", "vehicles": [{"axle_loads": ["100 kN"]}], "impact_factor": 1}
        ]
    }
    results = run(straight(100), linear_soil(K), road, {})
    load = 3e5 / (2 * pi) * D
    assert at(results, "direct_load", [44, 50], "stage 1") == pytest.approx([0, load])
    carried = load * (1 - np.exp(-5 * LAMBDA) * cos(5 * LAMBDA))
    assert at(results, "soil_vertical", 50, "stage 1") == pytest.approx(carried, rel=0.005)
    # The ring has the traffic as direct load. Only the bearing beyond that is indirect.
    assert at(results, "indirect_load", 50, "stage 1") == pytest.approx(
        max(carried - load, 0), abs=0.005 * load
    )
    cased = run(
        straight(100), [linear_soil(K), linear_soil(K) | {"gap": "50 mm", "from": "40 m", "to": "60 m"}], road
    )
    assert not cased.stage().stations["direct_load"].any()
    assert at(results, "direct_load", 50) == 0
    assert results.stage().extremes["max_displacement"] < 1e-9


def test_a_case_in_ten_statements_of_python():
    import pint

    units = pint.UnitRegistry()
    line = pipebed.Pipe(
        outside_diameter=500 * units.mm, wall_thickness="10 mm", material="L360", coating={"type": "coal_tar"}
    )
    way = pipebed.Route(unit="m", points=[{"x": 0}, {"x": 100}], cover="1 m")
    sand = pipebed.AlaSoil(unit_weight="18 kN/m3", friction_angle=33 * units.degree)
    sinks = pipebed.Stage(
        name="sinks", ground=[pipebed.Cosine(centre="50 m", width="40 m", settlement="0.1 m")]
    )
    results = pipebed.analyse(pipebed.Case(pipe=line, route=way, soil=[sand], stage=[sinks]))
    assert results.status == "pass"
    assert at(results, "ground_z", 50) == pytest.approx(-0.1)


def zone(start, end):
    return SAND | {"from": f"{start} m", "to": f"{end} m"}


@pytest.mark.parametrize(
    ("way", "soil", "stage", "place", "words"),
    [
        (
            route((0, 0, 0), (10, 0, 0, 8), (10, 10, 0, 8), (30, 10, 0)),
            SAND,
            {},
            "route.points[2]",
            "bends overlap",
        ),
        (route((0, 0, 0), (10, 0, 0), (5, 0, 0)), SAND, {}, "route.points[2]", "doubles back"),
        (route((0, 0, 0, 5), (10, 0, 0)), SAND, {}, "route.points[1]", "no corners"),
        (route((0, 0, 0), (10, 0, 0, 0.1), (10, 10, 0)), SAND, {}, "route.points[2].radius", "too tight"),
        (straight(100), [zone(0, 40), zone(50, 100)], {}, "soil", "between 40 m and 50 m"),
        (
            straight(100),
            [zone(0, 60), zone(50, 100)],
            {},
            "soil[2]",
            "overlaps soil[1] between 50 m and 60 m",
        ),
        (straight(100), [SAND, SAND], {}, "soil[2]", "whole route"),
        (straight(100), [SAND, zone(200, 300)], {}, "soil[2]", "off the route"),
        (straight(100), AIR, {}, "route.ends", "no soil there"),
        (straight(100, "free"), AIR, {}, "route.ends", "Nothing holds"),
        (straight(100), SAND, fault(5000, 1, 0, 0), "stage[1].ground[1].at", "off the route"),
        (straight(100), SAND, trough(5000, 10, 1, 0, 0), "stage[1].ground[1]", "off the route"),
        (straight(100), SAND, point_load(-3, force=(1, 0, 0)), "stage[1].point_load[1].at", "off the route"),
        (
            straight(100),
            SAND,
            {"support_movement": [{"support": "valve", "displacement": vector("m")}]},
            "stage[1].support_movement[1].support",
            "No support",
        ),
    ],
)
def test_what_does_not_fit_the_route_is_refused(way, soil, stage, place, words):
    with pytest.raises(pipebed.CaseError) as refusal:
        pipebed.analyse(case(way, soil, stage))
    first = refusal.value.problems[0]
    assert first.place == place
    assert words in first.cause and first.remedy
