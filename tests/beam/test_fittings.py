"""Valves, joints, reducers, mitres, cushions and steep legs. `verification.beam_fittings` has more."""

from math import cos, pi, radians, sin, sqrt, tan

import numpy as np
import pytest
from beam.cases import SAND, check, fault, point_load, run_data, vector
from beam.fitted import BORE, EI, LAWS, WEIGHT, D, in_the_air, load_on, rows_of, stored
from common import at
from verification import beam_fittings

import pipebed

VALVE = {"at": "6 m", "length": "1 m", "weight": "15 kN"}
BELLOWS = {"at": "6 m", "type": "axial_bellows", "stiffness": "500 kN/m", "effective_diameter": "350 mm"}
HINGE = {"at": "6 m", "type": "hinge"}
K_0 = 1 - sin(radians(32))


@pytest.mark.parametrize("law", LAWS[1:])
def test_the_closed_forms_hold_under_every_law(law):
    assert [row for row in beam_fittings.rows(law) if not row.holds] == []


def test_a_valve_has_the_factor_of_weight():
    given, factored = (run_data(stored("valve_in_span", **more)) for more in ({}, {"combinations": {}}))
    ratio = factored.stage().envelope["max_moment"] / given.stage().extremes["max_moment"]
    assert ratio == pytest.approx(1.1, rel=0.001)


def test_the_results_name_a_valve_and_have_the_loads_at_its_ends():
    results = run_data(stored("valve_in_span", valve=[VALVE | {"name": "V1"}]))
    rows = rows_of(results, "valves")
    assert [(row["valve"], row["at"]) for row in rows] == [("V1", 5.5), ("V1", 6.5)]
    loads = 7.5e3, 15e3 * 5.5 / 4 + WEIGHT * 5.5**2 / 6
    assert [(row["shear"], row["moment"]) for row in rows] == [pytest.approx(loads, rel=0.005)] * 2
    assert [(mark.name, mark.chainage) for mark in results.site.marks if mark.kind == "valve"] == [("V1", 6)]


@pytest.mark.parametrize(
    "name", ["valve_in_span", "bellows_thrust", "guide_with_gap", "rest_slides_sideways", "mitre"]
)
def test_a_branch_takes_the_same_tables(name):
    """It leaves a short, anchored run, which stands for the fixed end. That gives way by a little."""
    alone, case = run_data(stored(name)), stored(name)
    points, end = case["route"]["points"][1:], case["route"]["ends"][1]
    case["route"] |= {"points": [{"x": 0, "y": -2}, {"x": 0, "y": 2}], "ends": ["fixed", "fixed"]}
    case["branch"] = [{"name": "leg", "at": "2 m", "points": points, "end": end}]
    loads = (load for stage in case["stage"] for load in stage.get("point_load", ()))
    for table in (*case.get("support", ()), *case.get("valve", ()), *case.get("joint", ()), *loads):
        table["line"] = "leg"
    case["support"] = [*case.get("support", ()), {"at": "2 m", "type": "anchor"}]
    found, expected = run_data(case).stage().branches["leg"].extremes, alone.stage().extremes
    for key in ("max_displacement", "max_moment", "min_effective_axial_force"):
        assert found[key] == pytest.approx(expected[key], rel=0.005, abs=1e-5 if "disp" in key else 10)


def test_a_step_of_pressure_is_factored_and_let_down():
    case = stored("closed_valve", combinations={}, valve=[VALVE | {"at": "300 m"}])
    case["stage"][0]["temperature_change"] = "10 K"
    results = run_data(case)
    hoop = 1.39 * 100e5 * (D - 0.0095) / (2 * 0.0095)
    assert check(results, "en1993.LS1.hoop").demand == pytest.approx(hoop, rel=0.001)
    assert check(results, "en1993.LS1.hoop").chainage < 299.5
    assert at(results, "pressure", 301) == 0


def test_a_closed_valve_loads_an_anchor():
    """Both ends are fixed, so each half takes half of what the pressure would stretch the first."""
    step = [{"at": "6 m", "value": "100 bar"}, {"at": "6 m", "value": "0 bar"}]
    results = run_data(in_the_air(12, ["fixed", "fixed"], {"pressure": step}))
    assert load_on(results, "last end")[0] == pytest.approx(0.2 * 100e5 * pi * BORE**2 / 4, rel=0.001)


@pytest.mark.parametrize("law", LAWS)
def test_a_hinge_makes_two_cantilevers(law):
    results = run_data(
        in_the_air(12, ["fixed", "fixed"], point_load(6, force=(0, 0, -2e3)), law=law, joint=[HINGE])
    )
    assert at(results, "displacement_z", 6) == pytest.approx(-1e3 * 6**3 / (3 * EI), rel=0.005)
    assert rows_of(results, "joints")[0]["angle"] == pytest.approx(1e3 * 6**2 / EI, rel=0.005)
    assert at(results, "moment", 6) < 0.002 * at(results, "moment", 0)


def test_a_hinge_turns_only_in_its_plane_and_against_its_stiffness():
    hinge = HINGE | {"plane": "lateral", "stiffness": "1e6 N*m/rad"}
    results = run_data(in_the_air(12, ["fixed", "free"], point_load(12, force=(0, 100, 100)), joint=[hinge]))
    plain = 100 * 12**3 / (3 * EI)
    assert at(results, "displacement_z", 12) == pytest.approx(plain, rel=0.005)
    assert at(results, "displacement_y", 12) == pytest.approx(plain + 100 * 6**2 / 1e6, rel=0.005)


@pytest.mark.parametrize(("share", "status"), [(1.02, "pass"), (0.98, "fail")])
def test_each_fitting_is_checked_on_both_sides_of_its_limit(share, status):
    """The movements are the closed forms of verification/beam_fittings.py, and of the hinge above."""
    bellows = stored("bellows_thrust", joint=[BELLOWS | {"travel": f"{share * 6.527} mm"}])
    hinge = HINGE | {"travel": f"{share * 1e3 * 6**2 / EI} rad"}
    hinged = in_the_air(12, ["fixed", "fixed"], point_load(6, force=(0, 0, -2e3)), joint=[hinge])
    padded = stored("foam_pad")
    padded["soil"][0]["cushion"]["max_compression"] = f"{100 * share * 20e3 / (250e3 * 0.3151)} %"
    for case, name in ((bellows, "bellows"), (hinged, "hinge"), (padded, "cushion")):
        results = run_data(case)
        assert (results.status, results.governing.id) == (status, f"fitting.{name}")


def test_a_bellows_without_an_anchor_is_pulled_open():
    case = stored("bellows_thrust")
    case["route"]["ends"] = ["fixed", "free"]
    found = check(run_data(case), "fitting.bellows")
    assert found.demand == pytest.approx(16e5 * pi * 0.35**2 / 4 / 500e3, rel=0.001)
    assert not found.passed


def test_the_thrust_of_a_bellows_can_buckle_the_pipe():
    """Euler's load of the clamped pipe is 4π² EI/L²."""
    case = stored("bellows_thrust", stage=[{"name": "thrust", "pressure": "16 bar"}], joint=[BELLOWS])
    case["route"]["points"][1]["x"] = 60
    results = run_data(case)
    nearness = -at(results, "effective_axial_force", 1) / (4 * pi**2 * EI / 60**2)
    assert check(results, "en1993.LS3.overall_buckling").utilisation == pytest.approx(nearness, rel=0.02)


@pytest.mark.parametrize(
    ("levels", "reducer", "axes"),
    [
        ("invert", None, (0.254, D / 2)),
        ("crown", None, (-0.254, -D / 2)),
        ("axis", "eccentric", (0.0, D / 2 - 0.254)),
        ("axis", None, (0.0, 0.0)),
    ],
)
def test_the_axis_steps_at_an_eccentric_reducer(levels, reducer, axes):
    case = stored("eccentric_reducer")
    case["route"]["levels"] = levels
    case["pipe"]["section"][0] |= {"reducer": reducer} if reducer else {}
    results = run_data(case)
    assert [at(results, "z", place) for place in (0, 299.9, 300.1, 600)] == pytest.approx(np.repeat(axes, 2))
    assert (results.stage().extremes["max_moment"] > 50e3) == (axes[0] != axes[1])


def test_a_mitre_has_the_flexibility_and_the_hoop_stress_of_asme_b31():
    """Under a pure moment the mitre turns by M (k − 1) R_e 2θ/EI more than a plain corner."""
    radius, half = 0.4025, radians(15)
    equivalent = radius * (1 + 1 / tan(half)) / 2
    flexibility = 1.52 / (0.008 * equivalent / radius**2) ** (5 / 6)
    case, plain = stored("mitre"), stored("mitre")
    del plain["route"]["points"][1]["bend"]
    for one in (case, plain):
        one["stage"].append({"name": "filled", "pressure": "10 bar"})
    results, corner = run_data(case), run_data(plain)
    turn = 100e3 * (flexibility - 1) * equivalent * 2 * half / (210e9 * pi * (0.813**4 - 0.797**4) / 64)
    more = at(results, "displacement_y", 10, "bent") - at(corner, "displacement_y", 10, "bent")
    assert more == pytest.approx(turn * 5 * cos(2 * half), rel=0.01)
    hoops = [check(one, "en1993.LS1.hoop").demand for one in (results, corner)]
    assert hoops[0] / hoops[1] == pytest.approx(1 + 0.643 * tan(half) * sqrt(radius / 0.008), rel=0.001)
    assert not results.warnings


@pytest.mark.parametrize("law", LAWS)
def test_no_law_hides_the_strain_round_a_mitre(law):
    """It is twice that along the pipe, on top of that of straight pipe under i M. The strain along the pipe
    is i M/(E W) = 171.3 MPa/E, with i = 6.908 as in verification/beam_fittings.py."""
    straight = stored("mitre", law)
    straight["route"]["points"] = [{"x": 0}, {"x": 10}]
    straight["stage"][0] |= point_load(9.99, moment=(0, 0, 6.908 * 100e3))
    expected = 2 * 171.3e6 / 210e9 + at(run_data(straight), "hoop_strain", 5)
    assert check(run_data(stored("mitre", law)), "en1993.LS2").demand == pytest.approx(expected, rel=0.02)


def test_a_route_from_a_file_has_its_mitres(tmp_path):
    (tmp_path / "route.csv").write_text("x,y,bend\n0,0,\n5,0,Miter\n9.3301,2.5,\n")
    case = stored("mitre")
    case["route"]["points"] = {"file": "route.csv"}
    results = pipebed.analyse(pipebed.case_from_data(case, tmp_path))
    assert [row["at"] for row in rows_of(results, "mitres")] == [5]


@pytest.mark.parametrize("all_round", [False, True])
def test_a_cushion_lies_at_the_sides_or_all_round(all_round):
    case = stored("foam_pad", analysis={"self_weight": False})
    case["soil"][0]["cushion"]["all_round"] = all_round
    case["stage"][0]["line_load"][0]["load"] = vector("N/m", z=-20e3)
    results, pressed = run_data(case), all_round * 20e3 / (250e3 * 0.3151)
    assert -at(results, "displacement_z", 3) == pytest.approx(0.003 + 0.08 * pressed, rel=0.001)
    assert check(results, "fitting.cushion").utilisation == pytest.approx(pressed / 0.7, abs=0.001)


@pytest.mark.parametrize("degrees", [0, 45, 70, 90])
@pytest.mark.parametrize("model", [{}, {"model": "nen3650", "young_modulus": "20 MPa"}])
def test_ring_load_and_friction_follow_the_angle_of_a_leg(degrees, model):
    def leg(angle):
        case = stored("riser_ring_load")
        case["pipe"]["outside_diameter"] = f"{D} m"
        case["soil"][0] |= model
        case["route"]["points"] = [{"x": 0, "z": -6}, {"x": 4 * cos(angle), "z": -6 + 4 * sin(angle)}]
        return run_data(case).stage().stations

    level, steep, upright = leg(0), leg(radians(degrees)), sin(radians(degrees)) ** 2
    assert steep["direct_load"][0] == pytest.approx(level["direct_load"][0] * (1 - upright), abs=1e-6)
    mean_stress = (K_0 + (1 - upright) + K_0 * upright) / (1 + K_0)  # over that on a level pipe
    assert steep["axial_capacity"][0] == pytest.approx(level["axial_capacity"][0] * mean_stress)
    assert -steep["pressure"][0] == pytest.approx(K_0 * 18e3 * 6 * upright)


def test_soil_can_implode_a_riser_but_gives_its_hoop_stress_no_relief():
    case = stored("riser_ring_load", stage=[{"name": "filled", "pressure": "10 bar"}])
    assert at(run_data(case), "pressure", 0) == pytest.approx(10e5)
    case["route"]["points"][0]["z"] = -10  # K_0 γ z = 85 kPa, against a third of 224 kPa
    assert [one.id for one in run_data(case).checks if not one.passed] == ["nen3650.implosion"]


def test_a_riser_keeps_the_loads_that_are_typed():
    case = stored("riser_ring_load")
    case["soil"][0] |= {"direct_load": "5 kN/m", "axial": {"resistance": "7 kN/m"}}
    results = run_data(case)
    assert [at(results, name, 1) for name in ("direct_load", "axial_capacity")] == pytest.approx([5e3, 7e3])


BENT = [{"x": 0}, {"x": 6.5, "radius": 1}, {"x": 6.5, "y": 6}]
MITRED = [{"x": 0}, {"x": 6.2, "bend": "mitre"}, {"x": 12, "y": 3}]


@pytest.mark.parametrize(
    ("points", "tables", "words"),
    [
        (12, {"valve": [VALVE, VALVE | {"at": "6.9 m"}]}, r"valve\[2\].*overlaps valve\[1\]"),
        (12, {"valve": [VALVE], "joint": [HINGE]}, r"joint\[1\].*overlaps valve\[1\]"),
        (12, {"joint": [HINGE, HINGE]}, r"joint\[2\].*overlaps joint\[1\]"),
        (12, {"joint": [BELLOWS], "support": [{"at": "6 m", "type": "rest"}]}, r"overlaps support\[1\]"),
        (BENT, {"valve": [VALVE]}, "overlaps a bend"),
        (MITRED, {"valve": [VALVE]}, "overlaps a mitre"),
        (12, {"valve": [VALVE | {"at": "11.8 m"}]}, "sticks out"),
        ([{"x": 0}, {"x": 6, "bend": "mitre"}, {"x": 12}], {}, "no mitre"),
        ([{"x": 0}, {"x": 6, "bend": "mitre", "radius": 1}, {"x": 12, "y": 3}], {}, "has no radius"),
    ],
)
def test_fittings_that_do_not_fit_are_refused(points, tables, words):
    with pytest.raises(pipebed.CaseError, match=f"(?s){words}"):
        run_data(in_the_air(points, ["fixed", "fixed"], **tables))


def test_valves_may_touch():
    valves = [VALVE | {"at": f"{place} m", "length": "0.5 m", "weight": "7.5 kN"} for place in (5.75, 6.25)]
    sag = run_data(stored("valve_in_span", valve=valves)).stage().extremes["max_displacement"]
    assert sag == pytest.approx((15e3 * 5.5**3 + WEIGHT * 5.5**4) / (24 * EI), rel=0.005)


def station(reverse=False, **tables):
    """A buried line with a reducer, a block and a cushion comes up to a valve, a hinge and a mitre."""
    points = [{"x": 0}, {"x": 30}, {"x": 33, "z": 4}, {"x": 48, "z": 4}, {"x": 52, "y": 3, "z": 4}]
    points[1:-1] = [point | {"bend": "mitre"} for point in points[1:-1]]

    def place(chainage):
        return f"{55 - chainage if reverse else chainage} m"

    way = -1 if reverse else 1
    moved = {"ground": [{"shape": "block", "settlement": "20 mm"}]}
    case = in_the_air(
        points[::way],
        ["infinite", "fixed"][::way],
        {"pressure": "10 bar", "temperature_change": "20 K"},
        moved,
        weight=True,
        valve=[VALVE | {"at": place(39)}],
        joint=[HINGE | {"at": place(44), "stiffness": "1 kN*m/deg"}],
        support=[
            {"at": place(20), "type": "anchor", "resistance": vector("N", 1e5, 1e5, 1e5)},
            {"at": place(39), "type": "rest", "friction": 0.3, "follows_ground": False},
            {"at": place(46), "type": "guide", "friction": 0.3, "gap": "2 mm"},
        ],
        **tables,
    )
    case["route"]["ground_level"] = "1.5 m"
    padded = dict(zip(("from", "to"), (place(26), place(31))[::way], strict=True))
    case["soil"] = [SAND, SAND | padded | {"cushion": {"thickness": "40 mm", "young_modulus": "500 kPa"}}]
    wider = {"from" if reverse else "to": place(10), "outside_diameter": "406.4 mm", "reducer": "eccentric"}
    case["pipe"]["section"] = [wider]
    return case


def test_a_station_is_the_same_reversed_and_in_smaller_steps():
    """To the tolerance of the mesh."""
    cases = station(), station(reverse=True), station(analysis={"max_step": 0.03})
    first, *others = ({(c.stage, c.id): c.utilisation for c in run_data(case).checks} for case in cases)
    assert others == [pytest.approx(first, rel=0.02, abs=0.01)] * 2


def test_capacity_finds_the_limit_of_a_hinge():
    """One end settles, and turns a hinge at a quarter of the span by 12 δ/(7 L), from the two cantilevers."""
    hinge = HINGE | {"at": "3 m", "travel": "0.002 rad"}
    case = in_the_air(12, ["fixed", "fixed"], fault(9, 0, 0, -0.01), joint=[hinge])
    first = rows_of(pipebed.capacity(pipebed.case_from_data(case)), "capacity")[0]
    assert first["limit state"] == "Angle of a hinge"
    assert 0.01 * first["of the given"] == pytest.approx(0.002 * 12 * 7 / 12, rel=0.02)
