"""Every tangent against central differences, at seeded states far from rest."""

from dataclasses import replace

import numpy as np
import pytest
from beam.cases import SAND, assembled, case, fault, pipe, point_load
from scipy.spatial.transform import Rotation

from pipebed.fem.equilibrium import Equilibrium
from pipebed.fem.floor_buckling import gripped
from pipebed.fem.loading import legs
from pipebed.fem.structure import Structure
from pipebed.fem.topology import Mesh
from pipebed.kinds.beam.build import build

ROUTE = {
    "unit": "m",
    "points": [{"x": 0}, {"x": 4, "y": 1, "z": 0.5, "radius": 3}, {"x": 7, "y": 4, "z": 2}],
    "cover": "1 m",
    "ends": ["fixed", "free"],
}
STEELS = {
    "elastic": pipe("elastic"),
    "bilinear": pipe("fibre"),
    "ramberg_osgood": pipe("fibre", ramberg_osgood={"n": 9, "r": 10}),
    "annex_a": pipe("annex_a"),
    "tube": pipe("tube"),
}


FLOOR = {"model": "surface", "friction": 0.6, "stiffness": "50 MPa", "slip": "0.3 mm"}


def problem_of(steel, laid_in=SAND, **stage):
    stage = {
        "pressure": "6 MPa",
        "temperature_change": "5 K",
        "traffic": [{"from": "0 m", "to": "5 m", "pressure": "20 kPa"}],
        **fault(3.5, 0.002, 0.05, -0.02),
        **stage,
    }
    rest = {"at": "6 m", "type": "rest", "friction": 0.3}
    model = build(case(ROUTE, laid_in, stage, pipe=STEELS[steel], support=[rest] * ("gap" in laid_in))).model
    structure = Structure(model, Mesh(np.linspace(0, model.axis.length, 7)))
    problem = Equilibrium(structure)
    problem.begin(list(legs(structure))[-1])
    return problem


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("steel", STEELS)
@pytest.mark.parametrize("extras", ["plain", "gap, friction and a moment", "dug out to a floor"])
def test_the_tangent_is_the_derivative_of_the_residual(steel, extras, seed):
    if extras == "plain":
        problem = problem_of(steel)
    elif extras == "dug out to a floor":
        problem = problem_of(steel, soil=[FLOOR | {"from": "1.5 m"}], **fault(3.5, 0.0002, 0.0, 0.001))
    else:
        soil = SAND | {"gap": "3 mm", "wall_friction": 0.3, "direct_load": "10 kN/m"}
        problem = problem_of(steel, soil, **point_load(8.5, moment=(1e5, -2e5, 3e5)))
    rng = np.random.default_rng(seed)
    scale = np.tile([1e-4] * 3 + [1.5e-3] * 3, 7) * (60 if steel == "elastic" else 1)
    # A first, accepted state gives the laws a history.
    problem.accept(problem.evaluate(problem.move(problem.position, scale * rng.normal(size=42)), 0.5))
    position = problem.move(problem.position, scale * rng.normal(size=42))
    share = 1.0
    if extras == "dug out to a floor":  # half way, from a strained and compressed state
        share, (first, *_, last) = 0.6, legs(problem.structure)
        for leg in (first, last):
            problem.begin(leg)
        position = problem.move(position, scale * rng.normal(size=42))
    trial = problem.evaluate(position, share)
    assert (
        steel == "elastic"
        or trial.section.tangent[..., 1, 1].min() < 0.9 * trial.section.tangent[..., 1, 1].max()
    )
    assert share == 1 or gripped(problem.structure, trial).any()
    tangent = assembled(problem.tangent(trial))
    # Spins do not commute, which adds a term in the unbalanced moment. It vanishes at equilibrium.
    for node, moment in enumerate(trial.residual.reshape(-1, 6)[:, 3:]):
        tangent[6 * node + 3 : 6 * node + 6, 6 * node + 3 : 6 * node + 6] += 0.5 * np.cross(moment, np.eye(3))

    def residual(change):
        return problem.evaluate(problem.move(position, change), share).residual

    numerical = np.array([residual(1e-8 * unit) - residual(-1e-8 * unit) for unit in np.eye(42)]).T / 2e-8
    size = np.sqrt(np.abs(np.outer(np.diag(tangent), np.diag(tangent))))
    assert np.abs((tangent - numerical) / size).max() < 2e-6

    # Positive pivots prove stability only for a matrix that really is symmetric.
    whole = assembled(problem.symmetric_tangent(trial))
    assert np.abs((whole - whole.T) / size).max() < 1e-10


@pytest.mark.parametrize("seed", range(5))
def test_rigid_motion_strains_nothing(seed):
    structure = problem_of("elastic").structure
    bare = Structure(replace(structure.model, ends=("free", "free")), structure.mesh)
    problem = Equilibrium(bare)
    problem.begin(next(legs(bare)))
    rng = np.random.default_rng(seed)
    turn, shift = Rotation.random(random_state=seed), rng.normal(size=3) * 10
    position = np.hstack(
        [
            turn.apply(bare.coordinates) + shift - bare.coordinates,
            np.tile(turn.as_quat()[[3, 0, 1, 2]], (7, 1)),
        ]
    )
    trial = problem.evaluate(position, 0.0)
    assert np.abs(trial.deformation).max() < 1e-13
    assert np.abs(trial.twist).max() < 1e-13
