"""How near the pipe is to buckling as a beam, also where its elements are too long to show a buckle."""

from typing import NamedTuple

import numpy as np

from pipebed.fem.equilibrium import Equilibrium, Trial
from pipebed.fem.floor_buckling import gripped, parts_on_floor
from pipebed.fem.loading import Leg
from pipebed.fem.stops import Event, crest, event
from pipebed.fem.structure import Structure
from pipebed.record.arrays import Array, Indices
from pipebed.soil.spring_law import BEARING, FLOOR_FRICTION, GAP, LATERAL, TANGENT, UPLIFT
from pipebed.solvers import stability
from pipebed.solvers.linear import LinearSolver

# An element's length in radians of the buckle's wave, (k/EI)^¼. The load comes out too high by its square/12.
_FINE, _TOO_LONG = 0.2, 0.45
_NEAR = 0.5  # of the buckling load
_SLIGHT = 1e-4  # of the squash load
# A pipe is a span if it buckles in its soil at this fraction of its squash load, or has this gap over D.
_FEEBLE, _WIDE = 0.5, 0.1


def nearness(problem: Equilibrium, solver: LinearSolver, trial: Trial) -> tuple[float, int]:
    """The compression over that at which the pipe, as it now is, would buckle; and in which element."""
    structure = problem.structure
    found, mode = stability.buckling(problem, solver, trial)
    soil = trial.soil[0 : 2 * structure.count : 2]
    local, waves = _on_springs(structure, trial, np.minimum(soil[:, TANGENT + 4], soil[:, TANGENT + 8]))
    local *= waves > _TOO_LONG
    if local.max() > found:
        return float(local.max()), int(np.argmax(local >= local.max() * (1 - 1e-6)))
    return found, int(trial.basic[:, 0].argmin()) if mode is None else crest(structure, mode)


class Spans(NamedTuple):
    """The elements that no soil holds and that are compressed, in one step."""

    at: Event
    nearness: float  # their compression over that which buckles them, with elastic sections
    elements: Indices
    compression: Array
    moment: Array
    pressure: Array


def span_compression(structure: Structure, trial: Trial) -> Array:
    """For each element; zero where soil, or the friction of a floor, holds it sideways."""
    springs = trial.springs[0 : 2 * structure.count : 2]
    on_springs = 2 * np.sqrt(
        springs[:, LATERAL] / springs[:, LATERAL + 1] * structure.pipe("bending_stiffness")
    )
    free = on_springs < _FEEBLE * structure.pipe("area") * structure.pipe("yield_strength")
    free |= springs[:, GAP] > _WIDE * structure.pipe("outside_diameter")
    if structure.has_friction:
        free &= ~gripped(structure, trial)
    return np.maximum(-trial.basic[:, 0], 0.0) * free


def spans(problem: Equilibrium, solver: LinearSolver, trial: Trial, leg: Leg, share: float) -> Spans | None:
    structure = problem.structure
    compression = span_compression(structure, trial)
    elements = np.flatnonzero(
        compression > _SLIGHT * structure.pipe("area") * structure.pipe("yield_strength")
    )
    if not len(elements):
        return None
    elastic = np.zeros_like(trial.section.tangent)
    stiffness = structure.elastic_stiffness(trial.loading.pressure.reshape(-1, 2).mean(axis=1))
    elastic[..., :3] = stiffness[:, None, :, None] * np.eye(3)
    structure.fitted.put_stiffness(elastic)
    section = trial.section._replace(tangent=elastic)
    tangent = problem.symmetric_tangent(trial._replace(section=section, touch=trial.touch.sliding()))
    found, _ = stability.nearness(
        solver, tangent, problem.softening(trial) * (compression > 0)[:, None, None]
    )
    basic = trial.basic[elements]
    moment = np.maximum(np.hypot(basic[:, 1], basic[:, 3]), np.hypot(basic[:, 2], basic[:, 4]))
    moment *= structure.fitted.is_pipe[elements]
    at = event(structure, leg, share, trial, int(compression.argmax()))
    return Spans(at, found, elements, compression[elements], moment, trial.loading.pressure[2 * elements])


def parts_to_show(structure: Structure, trial: Trial) -> Array:
    """Into how many parts each element must be cut, so that the analysis can find a buckle that is near."""
    springs = trial.springs[0 : 2 * structure.count : 2]
    modulus = np.min([springs[:, side] / springs[:, side + 1] for side in (LATERAL, UPLIFT, BEARING)], axis=0)
    local, waves = _on_springs(structure, trial, modulus)
    parts = np.where(local > _NEAR, np.ceil(waves / _FINE - 0.01), 1.0)
    return np.maximum(parts, parts_on_floor(structure, trial)) if springs[:, FLOOR_FRICTION].any() else parts


def _on_springs(structure: Structure, trial: Trial, modulus: Array) -> tuple[Array, Array]:
    """On the route, |N|/(2√(kEI)); and each element's length in radians of that buckle."""
    bending, local = structure.pipe("bending_stiffness"), np.zeros(structure.count)
    compression = np.maximum(-trial.basic[:, 0], 0.0) / np.maximum(2 * np.sqrt(modulus * bending), 1e-9)
    local[structure.on_route] = compression[structure.on_route]
    return local, structure.lengths * (modulus / bending) ** 0.25
