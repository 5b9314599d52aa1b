"""A compressed pipe on a floor. Only friction holds it, so a straight line shows too high a buckling load."""

from typing import NamedTuple

import numpy as np

from pipebed.fem.bedding import without_grip
from pipebed.fem.equilibrium import Equilibrium, Trial
from pipebed.fem.loading import Leg
from pipebed.fem.stops import Event, event
from pipebed.fem.structure import Structure
from pipebed.record.arrays import Array, Indices
from pipebed.sections.codes import hobbs
from pipebed.soil.spring_law import FLOOR_FRICTION, FORCE, LATERAL
from pipebed.solvers import stability
from pipebed.solvers.linear import LinearSolver

_SLIGHT = 1e-4  # of the squash load
_PARTS = 16  # of the shortest wave that the compression can buckle
_BUCKLE = 150.0  # diameters: about the length of a lobe


class OnFloor(NamedTuple):
    """The compressed elements that lie on a floor with friction, in one step."""

    at: Event
    nearness: float  # the compression of the bare pipe, over that which buckles it without friction
    elements: Indices
    compression: Array
    pressure: Array
    least: Array  # Hobbs' force


def gripped(structure: Structure, trial: Trial) -> np.ndarray:
    """For each element, whether a floor's friction holds it."""
    ends = slice(2 * structure.count)
    touching = (trial.springs[ends, FLOOR_FRICTION] > 0) & (trial.soil[ends, FORCE + 2] < 0)
    return touching[0::2] | touching[1::2]


def floor_compression(structure: Structure, trial: Trial) -> Array:
    """For each element; zero off the floor. The pipe beyond an infinite end counts too."""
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
    structure = problem.structure
    compression = floor_compression(structure, trial)
    elements = np.flatnonzero(compression)
    if not len(elements):
        return None
    bare = trial.springs[0 : 2 * structure.count : 2, LATERAL] == 0
    smooth = trial._replace(soil=without_grip(trial.springs, trial.soil), touch=trial.touch.sliding())
    tangent = problem.symmetric_tangent(smooth)
    nearness, _ = stability.nearness(solver, tangent, problem.softening(trial) * bare[:, None, None])
    return OnFloor(
        event(structure, leg, share, trial, int(compression.argmax())),
        nearness,
        elements,
        compression[elements],
        trial.loading.pressure[2 * elements],
        _least_force(structure, trial, bare, elements),
    )


def _least_force(structure: Structure, trial: Trial, bare: np.ndarray, elements: Indices) -> Array:
    def mean(at_ends: Array) -> Array:
        return at_ends[: 2 * structure.count].reshape(structure.count, 2, -1).mean(axis=1)

    mu, pressed = mean(trial.springs[:, FLOOR_FRICTION])[:, 0], -mean(trial.soil[:, FORCE + 2])[:, 0]
    _, side, up = np.einsum("eki,ei->ke", structure.frames, mean(trial.loading.line))
    # Banks and supports may carry some of the weight, which then gives no friction.
    nearby = [_nearby(line, pressed[own] * (mu[own] > 0), bare[own]) for line, own in structure.stretches]
    weight = np.clip(np.concatenate(nearby), 0.0, np.maximum(-up, 0.0))
    # Weight helps here, so it has no factor above 1. With μ > 1 the pipe would sooner rise than slide.
    weight /= max(structure.model.weight_factor, 1.0)
    lateral = np.minimum(mu, 1.0) * weight - np.abs(side)
    stiffness = (structure.pipe(name) for name in ("bending_stiffness", "axial_stiffness"))
    terms, holds = np.array([*stiffness, mu * weight, lateral])[:, elements], lateral[elements] > 0
    alike, which = np.unique(np.log(terms[:, holds]).round(3), axis=1, return_inverse=True)
    least = np.zeros(len(elements))
    least[holds] = hobbs.least_force(*np.exp(alike))[which.ravel()]
    return least


def _nearby(structure: Structure, values: Array, bare: np.ndarray) -> Array:
    """For each element, the mean over the length of a buckle, as far as the pipe is bare."""
    at, reach = structure.chainage, _BUCKLE / 2 * structure.pipe("outside_diameter")
    first = np.maximum.accumulate(np.where(bare, at[0], at[1:]))
    last = np.minimum.accumulate(np.where(bare, at[-1], at[:-1])[::-1])[::-1]
    start, end = np.maximum(structure.middle - reach, first), np.minimum(structure.middle + reach, last)
    summed = np.append(0.0, np.cumsum(values * np.diff(at)))
    return (np.interp(end, at, summed) - np.interp(start, at, summed)) / np.maximum(end - start, 1e-9)
