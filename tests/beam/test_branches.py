"""Branches: what they take over, their verdict and their errors. See also verification/beam_branches."""

import csv
from copy import deepcopy
from math import pi

import numpy as np
import pytest
from beam.cases import AIR, FY, INERTIA, SAND, D, E, R, T, case, linear_soil, run, straight, vector
from pytest import approx

import pipebed
from pipebed.fem.analysis import Run, Settings, starting_mesh
from pipebed.fem.loading import legs
from pipebed.kinds.beam.build import build
from pipebed.output.choice import choose
from pipebed.soil.spring_law import AXIAL

MODULUS = 2 * INERTIA / D
SMALL = {"outside_diameter": "219.1 mm", "wall_thickness": "8.2 mm"}


def spur(at=20, to=(20, 10, 0), **more):
    point = dict(zip("xyz", to, strict=True))
    return {"name": "spur", "at": f"{at} m", "points": [point], "end": "free", "tee": "welding"} | more


def push(at, line="spur", **force):
    return {"point_load": [{"line": line, "at": f"{at} m", "force": vector("N", **force)}]}


def sink(by, line="spur"):
    return {"ground": [{"line": line, "shape": "fault", "at": "3 m", "displacement": vector("m", z=-by)}]}


def on(results, line, name):
    found = (one for one in results.checks if (one.line, one.id) == (line, name))
    return max(found, key=lambda one: one.utilisation)


def arm(stage, **more):
    return run(straight(4, "fixed"), AIR, stage, branch=[spur(2, (2, 2, 0), **more)])


@pytest.mark.parametrize(("tee", "c"), [("welding", 3.1), ("fabricated", 1.0), ("weld_on", 3.3)])
def test_the_branch_is_judged_with_the_factor_of_its_plane(tee, c):
    """ASME B31.3 Appendix D, by hand. Shear adds under 1 %."""
    out_of_plane = 0.9 / (c * T / R) ** (2 / 3)
    in_plane = out_of_plane if tee == "weld_on" else 0.75 * out_of_plane + 0.25
    for way, factor in (("x", in_plane), ("z", out_of_plane)):
        check = on(arm(push(2, **{way: 1e4}), tee=tee), "spur", "en1993.LS1")
        assert (check.demand, check.chainage) == (approx(factor * 2e4 / MODULUS, rel=0.01), 0)


@pytest.mark.parametrize(("share", "status"), [(0.97, "pass"), (1.03, "fail")])
def test_a_tee_on_both_sides_of_its_limit(share, status):
    force = share * FY * MODULUS / (0.9 / (3.1 * T / R) ** (2 / 3)) / 2
    results = arm(push(2, z=force))
    assert (results.status, results.governing.line) == (status, "spur")


def test_the_run_is_judged_at_the_tee_and_an_untyped_tee_is_the_worst():
    results = arm(push(2, "main", z=1e4), tee=None)
    check = on(results, "main", "en1993.LS1")
    assert check.demand == approx(0.9 / (T / R) ** (2 / 3) * 1e4 * 4 / 8 / MODULUS, rel=0.01)
    assert check.chainage == approx(2, abs=1e-3)
    assert any("type of the tee is not given" in warning for warning in results.warnings)


def test_the_head_counts_from_the_summit_of_all_lines():
    stage = {"pressure": "1 MPa", "contents_density": "1000 kg/m3"}
    riser = spur(2, (2, 0, 5))
    stage = run(straight(4, "fixed"), AIR, stage, branch=[riser], weight=True).stage()
    assert stage.stations["pressure"] == approx(1e6 + 5 * 9806.65)
    assert stage.branches["spur"].stations["pressure"][[0, -1]] == approx([1e6 + 5 * 9806.65, 1e6])


def test_a_branch_takes_over_what_its_run_has_at_the_tee():
    ramp = [{"at": "0 m", "value": "0 K"}, {"at": "40 m", "value": "40 K"}]
    route = straight(40, "fixed", cover=[{"at": "0 m", "value": "1 m"}, {"at": "40 m", "value": "2 m"}])
    soil = [linear_soil(1e6), linear_soil(2e6) | {"from": "5 m", "to": "15 m"}]
    twig = spur(4, (14, 4, 0), name="twig", line="spur")
    stages = {"temperature_change": ramp}, {"branch": [{"line": "spur", "temperature_change": "3 K"}]}
    results = run(route, soil, *stages, branch=[twig, spur(10, (10, 8, 0))])
    for stage, heat in zip(results.stages, (10, 3), strict=True):
        for at in (one.stations for one in stage.branches.values()):
            assert at["elongation"] - at["axial_strain"] == approx(1.2e-5 * heat)
            assert (at["cover"], at["lateral_capacity"]) == (approx(1.25), approx(2e8))
    assert results.stage().branches["twig"].stations["y"] == approx(4)


@pytest.mark.parametrize("face", ["finished", "passing"])
def test_a_cause_moves_every_line(face):
    """The tunnel runs under the branch, all of which has Peck's greatest settlement."""
    tunnel = {"shape": "tunnel", "at": "20 m", "diameter": "4 m", "depth": "11.25 m", "face": face}
    tunnel |= {"volume_loss": "1 %", "trough_width": 0.5}
    far = [{"x": 1e5, "y": 4e5}, {"x": 1e5 + 40, "y": 4e5}]
    branch = spur(20, (1e5 + 20, 4e5 + 30, 0))
    route, stage = straight(40, "free", points=far), {"ground": [tunnel]}
    results = run(route, linear_soil(1e7, 1e6), stage, branch=[branch], analysis={"mesh_tolerance": "20 %"})
    deepest = 0.01 * pi * 4 / ((2 * pi) ** 0.5 * 0.5 * 10)
    assert results.stage().branches["spur"].stations["ground_z"] == approx(-deepest, rel=1e-3)
    assert not any("apart at the tee" in warning for warning in results.warnings)


FLOOR = {"model": "surface", "friction": 0.5}


@pytest.mark.parametrize("soils", [(SAND, FLOOR), (FLOOR, SAND), (FLOOR, FLOOR)])
def test_a_tee_holds_a_line_over_its_floor(soils):
    """Ground that sinks as a whole opens no span. A floor that sinks under the branch alone does."""

    def primary(*lines):
        stage = {"ground": [{"shape": "block", "settlement": "0.3 m", "line": line} for line in lines]}
        soil, branch = [soils[0], soils[1] | {"line": "spur"}], [spur(pipe=SMALL)]
        results = run(straight(40, "fixed"), soil, stage, branch=branch, weight=True)
        return on(results, "spur", "nen3650.primary_stress").utilisation

    assert primary("main", "spur") == approx(primary(), abs=0.005)
    assert soils[1] is SAND or primary("spur") > primary() + 0.3


def test_a_branch_that_buckles_is_named():
    """A column that is clamped at its foot by a far stiffer run."""
    thin = {"outside_diameter": "60.3 mm", "wall_thickness": "4 mm"}
    euler = pi**2 * E * pi * (0.0603**4 - 0.0523**4) / 64 / (2 * 4) ** 2
    results = run(straight(2, "fixed"), AIR, push(4, z=-0.8 * euler), branch=[spur(1, (1, 0, 4), pipe=thin)])
    assert on(results, "spur", "en1993.LS3.overall_buckling").utilisation == approx(0.8, rel=0.02)
    assert on(results, "spur", "en1993.LS3.column").utilisation > 0.8
    results = run(straight(2, "fixed"), AIR, push(4, z=-2 * euler), branch=[spur(1, (1, 0, 4), pipe=thin)])
    assert (results.status, results.stop.line) == ("stopped", "spur")
    assert results.stop.share == approx(0.5, rel=0.02) and 'branch "spur"' in results.stop.message


def test_fittings_and_supports_act_on_a_branch():
    """The rest under the valve carries its weight; the stage then takes the rest away."""
    tables = {
        "valve": [{"line": "spur", "at": "5.5 m", "length": "1 m", "weight": "10 kN"}],
        "support": [{"line": "spur", "at": "5.5 m", "type": "rest", "name": "sleeper"}],
        "pipe": {"outside_diameter": f"{D} m", "wall_thickness": f"{T} m", "law": "elastic"},
    }
    tables["pipe"]["material"] = {"yield_strength": "360 MPa", "density": "1e-3 kg/m3"}
    lowered = {"support_movement": [{"support": "sleeper", "displacement": vector("m", z=-0.5)}]}
    branch = [spur(1, (1, 6, 0))]
    results = run(straight(2, "fixed"), AIR, {}, lowered, branch=branch, weight=True, **tables)
    first, second = (stage.branches["spur"].extremes for stage in results.stages)
    assert first["max_support_force"] == approx(1e4, rel=0.01)
    assert (second["max_support_force"], second["max_moment"]) == (0, approx(5.5e4, rel=0.005))


HEAT = {"pressure": "5 MPa", "temperature_change": "30 K"}


def buried(*stages, at=20, mirrored=False, pipe=SMALL, **tables):
    route = straight(60, "free", points=[{"x": 60}, {"x": 0}]) if mirrored else straight(60, "free")
    branch = spur(60 - at if mirrored else at, (at, 15, 0), pipe=pipe, end="fixed")
    return case(route, SAND, *stages, branch=[branch], **tables)


def used(results):
    found = {}
    for one in results.checks:
        found[one.line, one.id] = max(found.get((one.line, one.id), 0), one.utilisation)
    return found


@pytest.fixture(scope="module")
def settled():
    return pipebed.analyse(buried(HEAT, sink(0.02)))


def test_what_cannot_matter_changes_nothing(settled):
    for other in (buried(HEAT, sink(0.02), mirrored=True), buried(HEAT, sink(0.01), sink(0.01))):
        assert used(pipebed.analyse(other)) == approx(used(settled), rel=0.02, abs=0.005)


def test_what_cannot_help_never_helps(settled):
    corroded = pipebed.analyse(buried(HEAT, sink(0.02), pipe=SMALL | {"corrosion_allowance": "2 mm"}))
    assert "Both the new and the corroded wall were run." in corroded.basis
    assert all(used(corroded)[key] >= 0.999 * value for key, value in used(settled).items())


def test_the_combinations_take_in_a_branch(settled):
    table = {"soil": ["mean"]}
    results = pipebed.analyse(buried(HEAT, sink(0.02), combinations=table, checks={"codes": ["en1993"]}))
    hoop = on(results, "spur", "en1993.LS1.hoop")
    assert hoop.demand == approx(1.39 * 5e6 * (219.1 - 8.2) / 2 / 8.2)
    moment = results.stage().branches["spur"].envelope["max_moment"]
    assert 1.02 < moment / settled.stage().branches["spur"].extremes["max_moment"] < 1.2
    assert "branch_1_envelope_moment" in [chart.name for chart in results.charts]


def test_capacity_finds_the_limit_of_a_branch():
    found = pipebed.capacity(buried(sink(0.02), checks={"codes": ["en1993"]}), up_to="0.3 m")
    most = found.values["greatest_movement"]
    assert found.governing.line == "spur"
    statuses = [
        pipebed.analyse(buried(sink(f * most), checks={"codes": ["en1993"]})).status for f in (0.97, 1.03)
    ]
    assert statuses == ["pass", "fail"]


def test_the_tangent_of_a_tree():
    branches = [spur(2, (3, 2, 1), pipe=SMALL), spur(1, (1, 2, 0.5), name="twig", line="spur", pipe=SMALL)]
    stage = {"point_load": [{"at": "2 m", "moment": vector("N*m", 1e4, 2e4, 3e4)}]}
    model = build(case(straight(4, "free"), linear_soil(1e6, 1e5), stage, branch=branches)).model
    made = Run(model, starting_mesh(model, Settings()), Settings(), len)
    problem, rng = made._problem, np.random.default_rng(0)
    problem.begin(list(legs(made.whole))[-1])
    start, way = 1e-3 * rng.standard_normal((2, 6 * len(problem.position)))
    at = problem.move(problem.position, start)
    rows = (6 * made.whole.connectivity[:, :, None] + np.arange(6)).reshape(-1, 12)
    ours = np.zeros(len(way))
    np.add.at(ours, rows, np.einsum("eij,ej->ei", problem.tangent(problem.evaluate(at, 1.0)), way[rows]))
    ahead, behind = (problem.evaluate(problem.move(at, h * way), 1.0).residual for h in (1e-4, -1e-4))
    assert np.linalg.norm((ahead - behind) / 2e-4 - ours) < 1e-4 * np.linalg.norm(ours)


def test_the_files_hold_every_line(settled, tmp_path):
    settled.save(tmp_path)
    assert pipebed.load_results(tmp_path) == settled
    for name in ("stations", "checks", "table_springs"):
        with (tmp_path / f"{name}.csv").open(encoding="utf-8-sig") as file:
            assert {row["line"] for row in csv.DictReader(file)} == {"main", "spur"}
    assert [one.line for one in choose(settled).drawn()[0].lines] == ["", "spur"]
    ring = pipebed.ring_at(settled, 1.0, line="spur")
    assert (ring.values["outside_diameter"], ring.governing.line) == (approx(0.2191), "spur")


BENT = [{"x": 0}, {"x": 20, "radius": 5}, {"x": 40, "y": -20}]
STEP = [{"at": "20 m", "value": "1 MPa"}, {"at": "20 m", "value": "0 MPa"}]
VALVE = {"length": "1 m", "weight": "0 kN"}


@pytest.mark.parametrize(
    ("tables", "place", "words"),
    [
        ({"branch": [spur(45)]}, "branch[1].at", "misses its line"),
        ({"branch": [spur(points=[{"x": 25}, {"x": 25, "y": 9}])]}, "branch[1].points[1]", "at 25 m"),
        ({"branch": [spur(to=(30, 1, 0))]}, "branch[1].points[1]", "runs inside"),
        ({"branch": [spur(to=(20, 0, 0))]}, "branch[1].points", "lead nowhere"),
        ({"branch": [spur(points=[{"x": 20, "y": 9, "radius": 2}])]}, "branch[1].points[1]", "no corners"),
        ({"branch": [spur(line="spur")]}, "branch[1].line", "circle"),
        ({"branch": [spur(), spur()]}, "branch[2].name", "twice"),
        ({"branch": [spur(name="main")]}, "branch[1].name", "own line"),
        ({"branch": [spur(), spur(20.2, (20.2, 5, 0), name="b")]}, "branch[2].at", "overlaps 'spur'"),
        ({"branch": [spur(pipe={"wall_thickness": "0.3 m"})]}, "branch[1].pipe", "no bore"),
        ({"branch": [spur(pad="8 mm")]}, "branch[1]", "pad"),
        ({"route": straight(40, points=BENT)}, "branch[1].at", "overlaps the bend"),
        ({"valve": [VALVE | {"at": "20.6 m"}]}, "branch[1].at", "overlaps a valve on 'main'"),
        ({"valve": [VALVE | {"at": "0.5 m", "line": "spur"}]}, "branch[1].at", "overlaps a valve on 'spur'"),
        ({"support": [{"at": "1 m", "type": "pin", "line": "spar"}]}, "support[1].line", "mean 'spur'"),
        (
            {"support": [{"at": "15 m", "type": "pin"}, {"at": "15 m", "type": "pin", "line": "spur"}]},
            "support[2].at",
            'On branch "spur": 15 m lies off',
        ),
        ({"stage": [{"name": "shut", "pressure": STEP}]}, "stage[1].pressure", "steps just at the tee"),
        ({"branch": None, "stage": [{"name": "s"} | sink(0.1)]}, "stage[1].ground[1].line", "No branch"),
    ],
)
def test_bad_input_is_named(tables, place, words):
    tables = {"route": straight(40), "branch": [spur()]} | deepcopy(tables)
    with pytest.raises(pipebed.CaseError) as error:
        build(case(tables.pop("route"), SAND, {}, **tables))
    assert [(one.place, words in str(one)) for one in error.value.problems] == [(place, True)], error.value


@pytest.mark.parametrize(
    ("branch", "stage", "words"),
    [
        (spur(), {"ground": [{"shape": "block", "settlement": "5 cm"}]}, "50 mm apart at the tee"),
        (spur(to=(20, 0, 4)), {}, "buried all along"),
        (spur(to=(30, 5, 0)), {}, "under 45°"),
        (spur(pipe={"outside_diameter": "0.6 m"}), {}, "wider than the run"),
        (spur(points=[{"x": 20, "y": 5}, {"x": 30, "y": 5}, {"x": 30}]), {}, "not joined"),
        (spur(), {"soil": [AIR | {"from": "18 m", "to": "22 m"}]}, "keeps its own"),
    ],
)
def test_doubts_are_said(branch, stage, words):
    warnings = build(case(straight(40), SAND, stage, branch=[branch])).warnings
    assert sum(words in one and one.startswith('On branch "spur"') for one in warnings) == 1


BESIDE = spur(points=[{"x": 20, "y": 3, "radius": 1}, {"x": 80, "y": 3}])
OVER = {"from": "50 m", "to": "60 m"}
SKEW = {"shape": "fault", "at": "24 m", "slip": "0.1 m", "strike": "20 deg", "type": "left_lateral"}


def doubts(stage, branch=BESIDE, soil=SAND, **tables):
    warnings = build(case(straight(80), soil, stage, branch=[branch], **tables)).warnings
    return [one for one in warnings if one.startswith('On branch "spur"')]


@pytest.mark.parametrize(
    ("key", "table"),
    [
        ("ground", {"shape": "cosine", "centre": "55 m", "width": "10 m", "settlement": "5 cm"}),
        ("ground", {"shape": "gaussian", "centre": "55 m", "inflection": "3 m", "settlement": "5 cm"}),
        ("ground", {"shape": "block", "settlement": "5 cm"} | OVER),
        ("ground", {"shape": "fault", "at": "55 m", "displacement": vector("m", z=-0.1)}),
        ("traffic", {"pressure": "50 kPa"} | OVER),
        ("soil", AIR | OVER),
    ],
)
def test_what_lies_over_a_branch_beside_the_main_line_is_said(key, table):
    (said,) = doubts({key: [table]})
    assert f"stage[1].{key}[1] lies over it" in said
    assert not doubts({key: [table | {"line": "main"}]})
    assert not doubts({key: [table, table | {"line": "spur"}]})
    assert not doubts({key: [table]}, spur(to=(20, 60, 0)))
    assert not doubts({key: [table]}, spur(points=[{"x": 20, "y": 40, "radius": 1}, {"x": 80, "y": 40}]))


def test_more_that_a_branch_does_not_take_over_is_said():
    heap = [{"at": f"{at} m", "value": f"{load} kPa"} for at, load in ((45, 0), (55, 100), (65, 0))]
    sinks, square = {"ground": [{"shape": "block", "settlement": "5 cm"}]}, spur(to=(20, 30, 0))
    in_air = {"branch": square, "soil": [SAND, AIR | {"line": "spur"}]}
    for words, found in (
        ("soil[2] lies over it", doubts({}, soil=[SAND, AIR | OVER])),
        ("soil[2] lies over it", doubts({}, soil=[SAND | {"line": "main"}, AIR | OVER])),
        ("surcharge is greater", doubts({"surcharge": heap})),
        ("ground[1] lies over it", doubts({"ground": [SKEW]}, square)),
        (
            "traffic[1] lies",
            doubts({"traffic": [{"from": "15 m", "to": "24 m", "pressure": "9 kPa"}]}, square),
        ),
        (
            "apart at the tee",
            doubts(sinks, **in_air, support=[{"line": "spur", "at": "5 m", "type": "rest"}]),
        ),
        ("were shut", doubts({"pressure": "6 MPa", "branch": [{"line": "spur", "pressure": "1 MPa"}]})),
        (
            "keeps its own",
            doubts({"soil": [AIR | {"from": "18 m", "to": "22 m"}, AIR | {"line": "spur"} | OVER]}),
        ),
    ):
        assert [words in one for one in found] == [True], words
    shut = [{"at": "3 m", "value": "6 MPa"}, {"at": "3 m", "value": "1 MPa"}]
    assert not doubts({"pressure": "6 MPa", "branch": [{"line": "spur", "pressure": shut}]})
    assert not doubts({"ground": [SKEW | {"strike": "160 deg"}]}, square)
    assert not doubts(sinks, **in_air)


def test_the_soil_of_a_stage_fills_what_the_zones_of_the_branch_leave():
    stage = {"soil": [linear_soil(2e6, 1e6), linear_soil(3e6) | {"line": "spur", "from": "6 m"}]}
    at = (
        run(straight(40), linear_soil(1e6, 1e6), {}, stage, branch=[spur()]).stage().branches["spur"].stations
    )
    assert at["lateral_capacity"][[0, -1]] == approx([2e8, 3e8])


def test_polyethylene_on_a_main_that_yields_is_refused_by_a_key_that_exists():
    with pytest.raises(pipebed.CaseError) as error:
        case(straight(40), SAND, {}, law="fibre", branch=[spur(pipe={"material": "PE100"})])
    assert [one.place for one in error.value.problems] == ["branch[1].pipe.material"]


def test_a_branch_that_dips_has_the_springs_of_the_layers_that_it_passes():
    """ALA's axial spring by hand: π D H γ (1 + K_0)/2 tan(f φ), with K_0 = 1 − sin φ and f = 0.6."""
    layers = [
        {
            "name": name,
            "top": top,
            "unit_weight": "18 kN/m3",
            "friction_angle": angle,
            "young_modulus": "9 MPa",
        }
        for name, top, angle in (("loose", "1.25 m", "25 deg"), ("dense", "-2 m", "40 deg"))
    ]
    dipping = spur(to=(20, 30, -6), cover="1 m")
    given = case(straight(40), {"model": "ala"}, {}, branch=[dipping], ground={"layer": layers})
    friction = np.radians([25, 40])
    expected = pi * D * (1 + D / 2) * 18e3 * (1 - np.sin(friction) / 2) * np.tan(0.6 * friction)
    assert build(given).model.branches[0].model.surroundings.rows[[0, -1], AXIAL] == approx(expected)


def test_the_gauge_length_of_the_main_line_is_not_asked_of_a_branch():
    points = [{"x": x, "z": -1e-4 * (x - 20) ** 2, "bend": "elastic"} for x in range(0, 41, 2)]
    model = build(case(straight(40, points=points, gauge_length="4 m"), SAND, {}, branch=[spur()])).model
    assert model.axis.measured
    assert not model.branches[0].model.axis.measured
