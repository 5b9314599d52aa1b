"""Soil that changes, floors, heat along the route and surcharge. Each case's file gives its right value.

Closed forms get 1 %, which is half the mesh tolerance, unless a test says otherwise.
"""

import numpy as np
import pytest
from beam.cases import check, run_data
from beam.fitted import EA, EI, WEIGHT, D
from scipy.integrate import quad
from verification.beam_history import at, stored

import pipebed
from pipebed.soil import surcharge
from pipebed.soil.piecewise import Profile

SAND = {"model": "ala", "unit_weight": "18 kN/m3", "friction_angle": "32 deg"}
FLOOR = {"model": "surface", "friction": 0.5}
PROP_STRESS = WEIGHT * (72 * EI * 0.3 / WEIGHT) ** 0.5 / 6 / (EI / 210e9 / (D / 2))
HOBBS = 20.9 * EA * 1.2e-5  # the least force of the four modes, worked out separately


def staged(name, *stages, **route):
    case = stored(name)
    case["route"] |= route
    return case | {"stage": [{"name": f"stage {count}"} | stage for count, stage in enumerate(stages, 1)]}


def between(start, end):
    return {"from": f"{start} m", "to": f"{end} m"}


def readings(unit, *pairs):
    return [{"at": f"{chainage} m", "value": f"{value} {unit}"} for chainage, value in pairs]


def test_liquefied_fill_lifts_the_pipe_and_fails_it():
    """A separate finite-difference beam rises 0.22 m without thrust, and 0.32 m with all of it held."""
    results = run_data(stored("liquefaction"))
    before, after = results.stages
    # A net uplift of 2.74 kN/m, on a spring that reaches 14.9 kN/m at 23.7 mm. The figure has two digits.
    assert before.extremes["max_displacement"] == pytest.approx(4.4e-3, rel=0.02)
    assert 0.22 < after.extremes["max_displacement"] < 0.32
    floats = check(results, "stability.flotation")
    assert (floats.stage, results.status) == ("liquefied", "fail")
    assert floats.demand / 1.1 - floats.limit == pytest.approx(7.39e3, rel=0.01)
    assert at(after, "pressure", 112) == pytest.approx(7e6 - 20e3 * (1.2 + 0.381))


@pytest.mark.parametrize("zone", [None, {"model": "none"}, FLOOR])
def test_any_span_comes_down_on_the_ground(zone):
    case = stored("scour_touchdown")
    case["soil"][1:], case["stage"][1:] = [zone | between(75, 125)] if zone else [], []
    results = run_data(case)
    assert results.stage().stations["displacement_z"].min() == pytest.approx(-0.098, rel=0.01)
    assert any("comes down on the ground" in warning for warning in results.warnings) == (zone is not FLOOR)


def test_scour_in_a_stage_ends_as_scour_from_the_start():
    """Nothing slides, so the path cannot matter. The water stays at its level as the bed goes."""
    case = stored("scour_touchdown")
    del case["stage"][1:]
    bed = case["soil"].pop() | {"friction": 0.0}
    direct = run_data(case | {"soil": [SAND, bed]}).stage()
    route = case["route"]
    case["stage"].append({"name": "scour", "ground_level": route["ground_level"], "soil": [bed]})
    route |= {"ground_level": "1.4 m", "water_level": None, "water_depth": "-1.6 m"}
    buried, scoured = run_data(case).stages
    assert (at(buried, "cover", 100), at(scoured, "cover", 100)) == pytest.approx((1.238, -0.422), abs=1e-3)
    for column in ("moment", "pressure", "displacement_z"):
        assert at(scoured, column, 88) == pytest.approx(at(direct, column, 88), rel=0.02)


def test_the_levels_of_a_zone_hold_within_it_and_stay_when_its_soil_is_replaced():
    dug = SAND | between(40, 60) | {"cover": "0.5 m", "water_depth": "0 m"}
    case = staged("surcharge", {"soil": [dug]}, {"soil": [SAND | {"unit_weight": "20 kN/m3"}]})
    for stage, weight in zip(run_data(case).stages, (18e3, 20e3), strict=True):
        loads = [at(stage, "direct_load", chainage) for chainage in (39, 41)]
        assert loads == pytest.approx([weight * 1.2 * D, (weight - 9806.65) * 0.5 * D])


def test_a_pipe_that_floats_in_the_open_trench_fails_though_it_is_buried_at_once():
    case = staged("prop_then_backfill", {"soil": [SAND]}, water_depth="0 m", ends="fixed") | {"support": []}
    floats = check(run_data(case), "stability.flotation")
    assert floats.utilisation == pytest.approx(1.1 * 9806.65 * np.pi * D**2 / 4 / WEIGHT, rel=1e-3)


def test_a_flood_is_judged_in_its_own_stage():
    case = staged("liquefaction", {}, {"water_level": "5 m"}, {"cover": "0.1 m"}, water_depth=None)
    floats = [one for one in run_data(case).checks if one.id == "stability.flotation"]
    assert [(one.stage, one.passed) for one in floats] == [("stage 2", True), ("stage 3", False)]


@pytest.mark.parametrize("law", ["annex_a", "fibre"])
@pytest.mark.parametrize("cause", ["the prop rises", "the floor sinks"])
def test_a_pipe_that_hangs_over_a_floor_is_judged_by_stress(law, cause):
    case = stored("prop_then_backfill")
    case["pipe"]["law"], case["stage"][1:] = law, []
    if cause == "the floor sinks":
        case["support"][0]["follows_ground"] = False
        case["stage"] = [{"name": "sinks", "ground": [{"shape": "block", "settlement": "0.3 m"}]}]
    stress = check(run_data(case), "en1993.LS1")
    assert "loads alone" in stress.combination
    assert stress.demand == pytest.approx(PROP_STRESS, rel=0.01)


def test_settlement_after_backfilling_or_of_the_whole_site_is_no_load():
    trough = {"shape": "cosine", "centre": "50 m", "width": "15 m", "settlement": "0.2 m"}
    tilt = [{"at": f"{x} m", "displacement": ["0 m", "0 m", f"{-0.5 - x / 200} m"]} for x in (-900, 900)]
    filled = staged("surcharge", {"soil": [SAND]}, {"ground": [trough]}) | {"soil": [FLOOR]}
    tilted = staged("surcharge", {"ground": [{"shape": "table", "points": tilt}]})
    tilted["soil"].append(FLOOR | between(40, 60))
    for case in (filled, tilted):
        case["pipe"]["law"] = "fibre"
        assert check(run_data(case), "nen3650.primary_stress").demand < 2e6


def test_capacity_finds_the_settlement_at_which_the_hanging_pipe_yields():
    """The moment over the prop grows with √h."""
    case = staged("prop_then_backfill", {"ground": [{"shape": "block", "settlement": "0.3 m"}]})
    case["support"][0]["follows_ground"] = False
    case["pipe"] |= {"law": "fibre", "material": {"yield_strength": "200 MPa"}}
    case["checks"] = {"codes": ["en1993"]}
    found = pipebed.capacity(pipebed.case_from_data(case), up_to="0.7 m")
    assert found.values["greatest_movement"] == pytest.approx(0.3 * (200e6 / PROP_STRESS) ** 2, rel=0.02)
    assert found.stages


@pytest.mark.parametrize(("heat", "status"), [(20, "pass"), (22, "fail")])
def test_a_straight_line_on_the_ground_is_held_to_hobbs_least_force(heat, status):
    case = staged("surface_buckling", {"temperature_change": f"{heat} K"}, points=[{"x": 0}, {"x": 300}])
    results = run_data(case)
    assert check(results, "stability.lateral_buckling").limit == pytest.approx(HOBBS, rel=0.01)
    assert results.status == status
    assert not [one for one in results.checks if one.id.endswith("column")]


def test_a_short_stretch_on_a_floor_stands_as_the_column_that_it_is_without_one():
    hot = {"temperature_change": "60 K"}
    lying, free = (
        run_data(staged("surcharge", hot, {"soil": [zone | between(45, 55)]}))
        for zone in (FLOOR, {"model": "none"})
    )
    column = check(free, "en1993.LS3.column").limit
    assert check(lying, "stability.lateral_buckling").limit == pytest.approx(column, rel=0.02)
    assert column > 2 * HOBBS


def test_a_compressed_line_can_be_dug_out_on_to_a_floor_but_not_left_in_the_air():
    """Its 355 kN are below Hobbs' force, and over twice Euler's load of 80 m between clamps."""
    hot = {"temperature_change": "15 K"}
    lying, free = (
        run_data(staged("surcharge", hot, {"soil": [zone | between(10, 90)]}))
        for zone in (FLOOR, {"model": "none"})
    )
    assert lying.status == "pass"
    assert free.status != "pass"


def test_pressure_alone_does_not_buckle_a_line_that_friction_holds():
    case = staged("surface_buckling", {"pressure": "60 bar"}, points=[{"x": 0}, {"x": 100}])
    results = run_data(case | {"combinations": {}, "checks": {"codes": ["en1993"]}})
    assert results.status == "pass"
    assert "low soil" in check(results, "stability.lateral_buckling").combination


def test_heat_along_the_route():
    """Away from its kinks, a gradient that friction can hold leaves the pipe fully restrained."""
    case = stored("temperature_along_route")
    hot = run_data(case).stage()
    for chainage in (200, 500, 800):
        force = -EA * 1.2e-5 * (80 - 0.06 * chainage)
        assert at(hot, "effective_axial_force", chainage) == pytest.approx(force, rel=0.002)
    # At a kink the springs' give takes off the gradient over 2λ, λ = √(k/EA).
    give = EA * 1.2e-5 * 0.06 / 2 / np.sqrt(hot.stations["axial_capacity"][0] / 4e-3 / EA)
    ends = hot.stations["effective_axial_force"][[0, -1]]
    assert ends == pytest.approx([-1892e3 + give, -473e3 - give], rel=0.005)
    factored = run_data(case | {"combinations": {"soil": ["mean"]}}).stage().envelope
    assert factored["min_effective_axial_force"] == pytest.approx(1.1 * ends[0], rel=0.002)


def test_a_surcharge_loads_the_ring_and_the_springs_until_it_is_changed():
    stages = run_data(staged("surcharge", {}, {"surcharge": "60 kPa"}, {}, {"surcharge": "0 kPa"})).stages
    direct, friction = ([at(one, name, 50) for one in stages] for name in ("direct_load", "axial_capacity"))
    assert np.subtract(direct, 18e3 * 1.2 * D) == pytest.approx([0, 60e3 * D, 60e3 * D, 0], abs=1e-6)
    assert friction[2] / friction[0] == pytest.approx(1 + 60 / (18 * (1.2 + D / 2)))


@pytest.mark.parametrize("zone", [{"direct_load": "5 kN/m"}, {"model": "nen3650", "young_modulus": "15 MPa"}])
def test_the_ring_takes_the_whole_surcharge_in_any_soil_with_the_factor_on_earth(zone):
    case = staged("surcharge", {}, {"surcharge": "60 kPa"}) | {"soil": [SAND | zone]}
    case |= {"combinations": {"soil": ["mean"], "earth_load_factor": 1.3}, "checks": {"codes": ["nen3650"]}}
    before, after = (at(stage, "direct_load", 50) for stage in run_data(case).stages)
    assert after - before == pytest.approx(1.3 * 60e3 * D)


@pytest.mark.parametrize("seed", range(5))
def test_a_surcharge_spreads_as_the_sum_of_line_loads(seed):
    rng = np.random.default_rng(seed)
    chainage, values = np.sort(rng.uniform(0, 20, 4))[[0, 1, 1, 2, 3]], np.r_[0, rng.uniform(0, 80, 3), 0]
    x, z = rng.uniform(0, 20), rng.uniform(0.5, 5)

    def flamant(s):
        return np.interp(s, chainage, values) * 2 * z**3 / np.pi / ((s - x) ** 2 + z**2) ** 2

    ours = surcharge.stress(Profile(chainage, values), np.array([x]), np.array([z]))
    assert ours == pytest.approx(quad(flamant, 0, 20, points=chainage)[0], rel=1e-6)


def test_profiles_and_floors_come_from_files(tmp_path):
    (tmp_path / "heat.csv").write_text("chainage (m),temperature change (°F)\n0,90\n100,45\n", "utf-8")
    (tmp_path / "fill.csv").write_text("chainage (m),surcharge (kPa)\n40,0\n45,60\n55,60\n60,0\n")
    (tmp_path / "bed.csv").write_text("from (m),to (m),model,friction,stiffness (MPa)\n5,15,surface,0.4,3\n")
    files = {"temperature_change": "heat.csv", "surcharge": "fill.csv", "soil": "bed.csv"}
    (stage,) = pipebed.case_from_data(staged("surcharge", files), tmp_path).stage
    assert [one.value for one in stage.temperature_change] == pytest.approx([50, 25])
    assert (stage.surcharge[1].value, stage.soil[0].friction, stage.soil[0].stiffness) == (60e3, 0.4, 3e6)


@pytest.mark.parametrize(
    ("stage", "words"),
    [
        ({"soil": [{"model": "none"}]}, "no soil there to hold"),
        ({"soil": [FLOOR | between(10, 30), SAND | between(20, 40)]}, "overlaps stage[1].soil[1]"),
        ({"soil": [FLOOR | between(110, 130)]}, "off the route"),
        ({"soil": [{"model": "surface"}]}, "friction"),
        ({"cover": "1 m", "ground_level": "2 m"}, "not both"),
        ({"surcharge": readings("kPa", (20, 1), (10, 1))}, "in order"),
        ({"temperature_change": readings("K", (2000, 1), (3000, 9))}, "off the route"),
    ],
)
def test_bad_input_is_named(stage, words):
    with pytest.raises(pipebed.CaseError) as error:
        run_data(staged("surcharge", stage))
    assert words in str(error.value)
    assert "stage[1]" in str(error.value)


@pytest.mark.parametrize(
    ("stage", "words"),
    [
        ({"surcharge": "60 kPa"}, "does not reach the pipe"),
        ({"cover": "1 m"}, "stays bare"),
        ({"traffic": [between(5, 9) | {"pressure": "9 kPa"}]}, "does not reach the pipe"),
    ],
)
def test_what_does_not_act_on_a_bare_pipe_is_told(stage, words):
    assert words in " ".join(run_data(staged("surface_buckling", stage)).warnings)
