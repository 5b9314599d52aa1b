"""Why a stage did not finish, in the engineer's terms."""

from typing import Literal, NamedTuple

import numpy as np

from pipebed.fem.bedding import without_grip
from pipebed.fem.equilibrium import Equilibrium, Trial
from pipebed.fem.loading import Leg
from pipebed.fem.structure import Structure
from pipebed.record.arrays import Array
from pipebed.sections.laws.base import OVALISATION, Condition
from pipebed.solvers.linear import LinearSolver
from pipebed.solvers.path import PathEndsError
from pipebed.solvers.stability import buckling

Reason = Literal["section_spent", "ring_failed", "burst", "imploded", "unstable", "collapse", "not_converged"]

_REASONS: dict[int, Reason] = {
    Condition.PAST_PEAK: "section_spent",
    Condition.FLATTENED: "section_spent",
    Condition.EXHAUSTED: "section_spent",
    Condition.RING_FAILED: "ring_failed",
    Condition.BURST: "burst",
    Condition.IMPLODED: "imploded",
}
# Of EI: what is left of a section's stiffness as its moment peaks, and in a hinge without hardening.
_AT_PEAK, _HINGE = 0.01, 0.001
_SOFT = 0.1  # a tube's stiffness falls in steps, as its points yield
_OVAL = 0.025  # a over D, of a ring that is near its collapse
_NO_LOAD, _SPUN = 1e-4, 0.5
_AT_BUCKLING = 0.9
_SLIDING = 0.5  # of a floor's friction
_RUNAWAY = 20.0  # jumps, in the least step


class Event(NamedTuple):
    """A place on the load path."""

    stage: int
    share: float  # of the stage, or of the laying of the pipe
    laying: bool
    chainage: float
    axial_force: float
    blowdown: bool = False  # the share is of the blowdown after the stage
    line: str | None = None


class Stop(NamedTuple):
    reason: Reason
    at: Event
    element: int


def event(structure: Structure, leg: Leg, share: float, trial: Trial, element: int) -> Event:
    model = next(line.model for line, own in structure.stretches if element < own.stop)
    chainage, force = (
        float(np.clip(structure.middle[element], 0.0, model.axis.length)),
        trial.basic[element, 0],
    )
    return Event(leg.stage, share, leg.laying, chainage, float(force), leg.blowdown, model.name)


def crest(structure: Structure, mode: Array) -> int:
    """The element that a mode moves most; on the route, unless a tail moves much more."""
    moved = np.linalg.norm(np.nan_to_num(mode).reshape(-1, 6)[:, :3], axis=1)
    moved = moved[structure.connectivity].sum(axis=1)
    moved[structure.on_route] *= 2
    return int(moved.argmax())


def _stiffness_left(structure: Structure, trial: Trial) -> Array:
    """For each element, the least bending stiffness of its sections over that of elastic ones."""
    tangent = trial.section.tangent
    bending = tangent[..., 1:3, 1:3].copy()
    tubes = tangent[structure.tubes]  # at a constant axial force
    bending[structure.tubes] -= tubes[..., 1:3, :1] * tubes[..., :1, 1:3] / tubes[..., :1, :1]
    elastic = structure.elastic_stiffness(trial.loading.pressure[0::2])[:, 1]
    return np.where(structure.fitted.is_pipe, np.linalg.eigvalsh(bending)[..., 0].min(axis=1) / elastic, 1.0)


def diagnose(
    problem: Equilibrium, solver: LinearSolver, leg: Leg, last: Trial, end: PathEndsError[Trial]
) -> Stop:
    """`last` is the last state in equilibrium."""
    structure, attempt = problem.structure, end.attempt

    def stop(reason: Reason, element: int) -> Stop:
        return Stop(reason, event(structure, leg, end.share, last, element), element)

    # Where Newton ran off, its last trial means nothing, but its guess does.
    condition = (attempt.trial if attempt.converged or attempt.refused else attempt.first).section.condition
    if condition.any():
        bent = np.linalg.norm(last.deformation[:, :, 1:], axis=2).max(axis=1) + 1e-12
        bent[structure.on_route] *= 2
        element = int((bent * (condition > 0)).argmax())
        return stop(_REASONS[int(condition[element])], element)
    left = _stiffness_left(structure, last)
    at_peak = (left < _AT_PEAK) & ~structure.tubes & structure.law.has_peak
    if at_peak.any():
        return stop("section_spent", int(np.where(at_peak, left, np.inf).argmin()))
    # A pipe on a floor snaps as the next lobe starts to slide, which the last tangent does not yet show.
    sliding = last._replace(soil=without_grip(last.springs, last.soil, _SLIDING))
    nearness, mode = buckling(problem, solver, sliding)
    if end.cause == "unstable" and end.mode is not None:
        return stop("unstable", crest(structure, end.mode))
    if mode is not None and (end.cause == "unstable" or nearness > _AT_BUCKLING):
        return stop("unstable", crest(structure, mode))
    # A tube hardens, and may be soft far from its peak. It is there if the search for a step went past it.
    at_peak = (left < _SOFT) & structure.tubes & (problem.went_past > 0)
    if at_peak.any():
        return stop("section_spent", int(np.where(at_peak, left, np.inf).argmin()))
    # A pipe that its supports leave free to turn takes no load at all, or spins.
    loose = end.share < _NO_LOAD or np.abs(last.relative[:, 3]).max() > _SPUN
    if loose or not problem.size(attempt.correction) < _RUNAWAY:
        return stop("collapse", crest(structure, attempt.correction))
    if left.min() < _HINGE:
        return stop("collapse", int(left.argmin()))
    # As a ring nears its collapse its shape is too soft to be found closely, and Newton stalls just short.
    if last.section.wall is not None:
        oval = last.section.wall[..., OVALISATION].max(axis=1) / structure.pipe("outside_diameter")
        element = int((oval * (problem.went_past > 0)).argmax())
        if problem.went_past[element] and oval[element] > _OVAL:
            return stop(_REASONS[int(problem.went_past[element])], element)
    if len(sliding_supports := structure.blocks.sliding(last.springs, last.soil)):
        return stop("collapse", int(structure.held.element[sliding_supports[0]]))
    return stop("not_converged", crest(structure, attempt.trial.residual))
