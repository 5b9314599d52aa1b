"""A compressed pipe on a floor. Only friction holds it, so a straight line shows too high a buckling load."""

from typing import NamedTuple

import numpy as np

from pipebed.fem.bedding import without_grip
from pipebed.fem.equilibrium import Equilibrium, Trial
from pipebed.fem.loading import Leg
from pipebed.fem.stops import Event, event
from pipebed.fem.structure import Structure
from pipebed.record.arrays import Array
from pipebed.sections.codes import hobbs
from pipebed.soil.spring_law import FLOOR_FRICTION, FORCE
from pipebed.solvers import stability
from pipebed.solvers.linear import LinearSolver

_SLIGHT = 1e-4  # of the squash load
_PARTS = 16  # of the shortest wave that the compression can buckle


class OnFloor(NamedTuple):
    """The compressed elements that lie on a floor with friction, in one step."""

    at: Event
    compression: Array
    least: Array  # Hobbs' force
    column: Array  # that which buckles them without friction
    chainage: Array


def gripped(structure: Structure, trial: Trial) -> np.ndarray:
    """For each element, whether a floor's friction holds it."""
    ends = slice(2 * structure.count)
    touching = (trial.springs[ends, FLOOR_FRICTION] > 0) & (trial.soil[ends, FORCE + 2] < 0)
    return touching[0::2] | touching[1::2]


def floor_compression(structure: Structure, trial: Trial) -> Array:
    """For each element; zero off the floor. The pipe beyond an infinite end counts: it is held the fastest."""
    compression = -trial.basic[:, 0] * gripped(structure, trial)
    slight = _SLIGHT * structure.pipe("area") * structure.pipe("yield_strength")
    return compression * (compression > slight)


def parts_on_floor(structure: Structure, trial: Trial) -> Array:
    """Into how many parts each element must be cut to show the buckle without friction."""
    wavenumber = np.sqrt(floor_compression(structure, trial) / structure.pipe("bending_stiffness"))
    parts = np.ones(structure.count)
    parts[structure.on_route] = (structure.lengths * wavenumber * _PARTS / (2 * np.pi))[structure.on_route]
    return np.maximum(np.ceil(parts - 0.01), 1.0)


def on_floor(
    problem: Equilibrium, solver: LinearSolver, trial: Trial, leg: Leg, share: float
) -> OnFloor | None:
    structure, ends = problem.structure, slice(2 * problem.structure.count)
    compression = floor_compression(structure, trial)
    elements = np.flatnonzero(compression)
    if not len(elements):
        return None
    friction = trial.springs[ends, FLOOR_FRICTION]
    tangent = problem.symmetric_tangent(trial._replace(soil=without_grip(trial.springs, trial.soil)))
    softening = problem.softening(trial) * (compression > 0)[:, None, None]
    nearness, _ = stability.nearness(solver, tangent, softening)

    def mean(at_ends: Array) -> Array:
        return at_ends.reshape(structure.count, 2, -1).mean(axis=1)[elements]

    _, side, up = np.einsum("eki,ei->ke", structure.frames[elements], mean(trial.loading.line))
    # Weight helps here, so it has no factor above 1. With μ > 1 the pipe would sooner rise than slide.
    weight, mu = np.maximum(-up, 0.0) / max(structure.model.weight_factor, 1.0), mean(friction)[:, 0]
    lateral = np.minimum(mu, 1.0) * weight - np.abs(side)
    stiffness = (structure.pipe(name)[elements] for name in ("bending_stiffness", "axial_stiffness"))
    holds = lateral > 0
    alike, which = np.unique(
        np.array([*stiffness, mu * weight, lateral])[:, holds], axis=1, return_inverse=True
    )
    least = np.zeros(len(elements))
    least[holds] = hobbs.least_force(*alike)[which]
    at, force = event(structure, leg, share, trial, int(compression.argmax())), compression[elements]
    chainage = np.clip(structure.middle[elements], 0.0, structure.model.axis.length)
    return OnFloor(at, force, least, force / nearness, chainage)
