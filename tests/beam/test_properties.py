"""What must hold for any beam: equilibrium, and the same answer however the case is put."""

import re
from copy import deepcopy

import numpy as np
import pytest
from beam.cases import CASES, SAND, WEIGHT, case, fault, point_load, run, run_data, straight, trough, vector
from common import EXAMPLES, analysed_example, data

import pipebed
from pipebed.columns import COLUMNS
from pipebed.fem.analysis import Settings, solve
from pipebed.kinds.beam.build import build
from pipebed.sections.laws.annex_a import AnnexALaw
from pipebed.solvers.linear import SparseSolver

LAWS = ("elastic", "annex_a", "fibre", "tube")
FOOT, POUND = 0.3048, 4.4482216152605
US = {
    "m": ("ft", FOOT),
    "mm": ("in", 25.4),
    "kN/m3": ("pcf", POUND / FOOT**3 / 1e3),
    "kPa": ("psf", POUND / FOOT**2 / 1e3),
    "bar": ("psi", POUND / 0.0254**2 / 1e5),
    "kg/m3": ("lb/ft3", 0.45359237 / FOOT**3),
    "K": ("degF", 5 / 9),
}


def same(one, other, tolerance=1e-5):
    assert one.status == other.status
    for stage, twin in zip(one.stages, other.stages, strict=True):
        for key in (
            "max_moment",
            "min_effective_axial_force",
            "max_displacement",
            "max_strain",
            "max_ovalisation",
        ):
            assert twin.extremes[key] == pytest.approx(
                stage.extremes[key], rel=tolerance, abs=1e-2 if key.endswith(("force", "moment")) else 1e-12
            )
    assert [c.utilisation for c in other.checks] == pytest.approx(
        [c.utilisation for c in one.checks], abs=1e-3
    )


def in_us_units(part):
    if isinstance(part, dict):
        return {key: in_us_units(value) for key, value in part.items()}
    if isinstance(part, list):
        return list(map(in_us_units, part))
    if isinstance(part, str) and (typed := re.fullmatch(r"([-\d.]+) (\S+)", part)) and typed[2] in US:
        unit, size = US[typed[2]]
        return f"{float(typed[1]) / size!r} {unit}"
    return part


def test_us_units_give_the_same_answer():
    metric = data(EXAMPLES / "settlement.toml")
    customary = in_us_units(metric) | {"units": "US"}
    customary["route"] |= {
        "unit": "ft",
        "points": [{k: v / FOOT for k, v in p.items()} for p in metric["route"]["points"]],
    }
    assert customary["stage"][1]["pressure"].endswith("psi")
    same(analysed_example("settlement"), run_data(customary))


@pytest.mark.parametrize(
    "path", [EXAMPLES / "settlement.toml", CASES / "hot_bend.toml", CASES / "oblique_fault.toml"]
)
def test_turned_and_moved_to_a_national_grid(path):
    local = data(path)
    grid, turn = deepcopy(local), np.exp(2.2j)
    for point in grid["route"]["points"]:
        moved = complex(point["x"], point["y"]) * turn + complex(155_000.25, 5_463_000.75)
        point |= {"x": moved.real, "y": moved.imag, "z": point["z"] + 312}
    for shape in grid["stage"][-1].get("ground", ()):
        if "displacement" in shape:
            x, y, z = (float(part.split()[0]) for part in shape["displacement"])
            shape["displacement"] = vector("m", (complex(x, y) * turn).real, (complex(x, y) * turn).imag, z)
    same(analysed_example(path.stem) if path.parent == EXAMPLES else run_data(local), run_data(grid))


@pytest.mark.parametrize("law", LAWS)
def test_mirror_images(law):
    service = {"pressure": "5 MPa"}
    left, right = (
        run(straight(100), SAND, service, trough(40, 30, 0.02, y, -0.1), law=law, weight=True)
        for y in (0.2, -0.2)
    )
    same(left, right)
    assert left.stage().stations["displacement_y"] == pytest.approx(
        -right.stage().stations["displacement_y"], abs=1e-8
    )
    same(left, run(straight(100), SAND, service, trough(60, 30, -0.02, 0.2, -0.1), law=law, weight=True))


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("seed", range(3))
def test_the_soil_carries_the_loads(law, seed):
    rng = np.random.default_rng(seed)
    force, line = rng.uniform(-1e5, 1e5, 3), rng.uniform(-3e3, 3e3, 3)
    loads = point_load(25, force=force) | {
        "line_load": [{"from": "30 m", "to": "50 m", "load": vector("N/m", *line)}]
    }
    stages = (
        {"pressure": "4 MPa", "temperature_change": "20 K"},
        loads | trough(40, 30, *rng.uniform(-0.1, 0.1, 3)),
    )
    at = run(straight(80, "free"), SAND, *stages, law=law, weight=True).stage().stations
    carried = [np.trapezoid(at[f"soil_{way}"], at["chainage"]) for way in ("axial", "lateral", "vertical")]
    assert carried == pytest.approx(-force - 20 * line + (0, 0, 80 * WEIGHT), abs=20)
    assert at["effective_axial_force"][[0, -1]] == pytest.approx(0, abs=5)
    assert at["moment"][[0, -1]] == pytest.approx(0, abs=5)


def test_ground_that_moves_as_a_whole_strains_nothing():
    whole = {"ground": [{"shape": "block", "displacement": vector("m", 1, -2, 0.5)}]}
    most = run(straight(60, ["fixed", "infinite"]), SAND, whole, law="fibre").stage().extremes
    assert most["max_displacement"] == pytest.approx(5.25**0.5)
    assert most["max_strain"] < 1e-8


@pytest.mark.parametrize("law", ["elastic", "fibre"])
def test_infinite_ends_on_a_short_model_match_a_very_long_one(law):
    service = {"pressure": "5 MPa", "temperature_change": "30 K"}
    short = run(straight(60), SAND, service, fault(30, 0.8, 0.5, 0), law=law)
    long = run(straight(6000, "fixed"), SAND, service, fault(3000, 0.8, 0.5, 0), law=law)
    assert not [warning for warning in short.warnings + long.warnings if "too short" in warning]
    # The meshes differ, and each is converged to 2 %; the axial force converges much sooner.
    for key, tolerance in (("max_effective_axial_force", 0.003), ("max_moment", 0.01), ("max_strain", 0.02)):
        assert short.stage().extremes[key] == pytest.approx(long.stage().extremes[key], rel=tolerance)


def test_the_sparse_solver_gives_the_banded_one_s_answer():
    model = build(case(straight(60), SAND, fault(30, 0.1, 0.2, -0.1), law="annex_a")).model
    banded, sparse = (solve(model, s, len) for s in (Settings(), Settings(linear_solver=SparseSolver)))
    assert sparse.stages[-1].columns["moment"] == pytest.approx(banded.stages[-1].columns["moment"], abs=1)


def test_the_error_estimate_covers_the_distance_to_a_much_finer_mesh():
    table = data(CASES / "oblique_fault.toml")
    usual, fine = (
        run_data(table),
        run_data(table | {"analysis": table["analysis"] | {"mesh_tolerance": "0.1 %"}}),
    )
    assert fine.mesh["elements"] > 2 * usual.mesh["elements"]
    assert 0 < usual.mesh["error_estimate"] < 0.02
    assert usual.stage().extremes["max_strain"] == pytest.approx(
        fine.stage().extremes["max_strain"], rel=usual.mesh["error_estimate"]
    )


def test_each_station_s_moment_is_that_of_annex_a_for_its_own_state():
    table = data(EXAMPLES / "settlement.toml")
    del table["combinations"]
    table["stage"][-1]["ground"][0]["settlement"] = "1300 mm"
    solved = pipebed.case_from_data(table)
    at, model = pipebed.analyse(solved).stage().stations, build(solved).model
    count, line = len(at["chainage"]), model.pipes[0]
    assert at["curvature"].max() * line.mean_radius > 1.5 * line.material.yield_strength / 210e9
    law = AnnexALaw([line], np.zeros(count, np.int64), model.ring)
    deformation = np.column_stack(
        [at["effective_axial_force"] / line.axial_stiffness, at["curvature"], np.zeros(count)]
    )
    loads = [at[name] for name in ("pressure", "direct_load", "shear_force", "torsional_moment", "ring_load")]
    response = law.respond(deformation[:, None], np.column_stack(loads), law.initial_state(1))
    # A fresh section has no history, where the beam's has a little: its axial force grew as it yielded.
    assert at["moment"] == pytest.approx(response.force[:, 0, 1], abs=0.005 * at["moment"].max())
    assert at["ovalisation"] == pytest.approx(response.state[:, 0, 4] * line.mean_radius, rel=0.02)

    # The same moments are in equilibrium with the soil: M'' = p + N κ.
    shear = at["shear_vertical"]
    integral = np.append(0, np.cumsum(np.diff(at["chainage"]) * (shear[1:] + shear[:-1]) / 2))
    assert at["moment_vertical"] - at["moment_vertical"][0] == pytest.approx(
        integral, abs=0.01 * at["moment"].max()
    )


def test_every_column_is_there_and_finite():
    stage = analysed_example("settlement").stage()
    assert set(stage.stations) == set(COLUMNS)
    assert all(np.isfinite(column).all() for column in stage.stations.values())
    assert np.all(np.diff(stage.stations["chainage"]) > 0)


def test_results_do_not_depend_on_how_steps_are_batched(monkeypatch):
    beam = pipebed.load_case(EXAMPLES / "settlement.toml")
    whole = analysed_example("settlement")
    monkeypatch.setattr("pipebed.fem.analysis._WAITING", 1)
    assert pipebed.analyse(beam) == whole
