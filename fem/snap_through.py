"""How much more thrust a buried pipe takes before it snaps through its soil, as in upheaval.

The tangent stiffness does not show that margin: it stays high until the soil at an imperfection yields, and
then collapses within a few per cent of the load. So the thrust is raised, on a side branch, until it does.
"""

from copy import copy
from typing import NamedTuple

import numpy as np

from pipebed.fem import beam, buckling, stops
from pipebed.fem.equilibrium import Equilibrium, Trial
from pipebed.fem.loading import Leg
from pipebed.fem.structure import Structure
from pipebed.record.arrays import Array
from pipebed.sections.ring import von_mises
from pipebed.soil.spring_law import BEARING, LATERAL, UPLIFT
from pipebed.solvers.linear import LinearSolver
from pipebed.solvers.path import Effort, PathEndsError, follow

_FELT = 0.02  # of the soil's resistance
_STEP, _LOCATE = 0.25, 0.005  # of the present thrust
# A step short of a snap, the tangent need not show it yet. Then all that shows is that the path ends.
_SNAPS = ("unstable", "collapse", "not_converged")


def presses_on_soil(structure: Structure, trial: Trial) -> bool:
    """Whether heat and pressure push curved pipe against its soil, with N κ per length."""
    thrust = np.minimum(trial.loading.free[:, 0] * structure.pipe("axial_stiffness"), -trial.basic[:, 0])
    return bool(thrust.max() > 0) and pressing(structure, trial, thrust) > _FELT


def pressing(structure: Structure, trial: Trial, compression: Array) -> float:
    """The greatest N κ over the soil's resistance."""
    springs = trial.springs[0 : 2 * structure.count : 2]
    resistance = springs[:, [LATERAL, UPLIFT, BEARING]].min(axis=1)
    # Each element starts where an earlier one ends, the first of a branch included.
    before = np.maximum(structure.connectivity[:, 0] - 1, 0)
    chords, lengths = beam.chords(trial.geometry)
    curvature = 2 * np.linalg.norm(chords - chords[before], axis=1) / (lengths + lengths[before])
    buried = resistance > 0
    return float(np.max((compression * curvature)[buried] / resistance[buried], initial=0.0))


class Margin(NamedTuple):
    """Each share is the present thrust over a greater one, and 0 if that was not reached."""

    nearness: float = 0.0  # where the pipe loses its stability
    element: int = 0
    needs_fibres: float = 0.0  # where the law no longer shows how yield brings a snap nearer


def margin(ended: Equilibrium, solver: LinearSolver, leg: Leg, last: Trial, greatest: float) -> Margin:
    """Heats the pipe up to `greatest` times its thrust. `ended` has accepted `last`, and is left as it is."""
    added, free = greatest - 1, last.loading.free.copy()
    free[:, 0] += added * np.maximum(free[:, 0], 0.0)
    hotter = Leg(leg.stage, last.loading, last.loading._replace(free=free), False, 1.0, leg.bedding)
    problem, structure = copy(ended), ended.structure
    problem.begin(hotter)
    reached, needs_fibres = 1.0, 0.0
    try:
        for step in follow(
            problem, solver, last.position, _STEP / added, Effort(), least_step=_LOCATE / added
        ):
            if not needs_fibres and _ignores_yield(structure, step.trial):
                needs_fibres = reached
            if step.bifurcation is not None:
                return Margin(reached, stops.crest(structure, step.bifurcation), needs_fibres)
            reached, last = 1 / (1 + added * step.share), step.trial
    except PathEndsError as end:
        stop = stops.diagnose(problem, solver, hotter, last, end)
        if stop.reason in _SNAPS:
            element = stop.element if end.cause == "unstable" else _giving_way(last, end.attempt.first)
            return Margin(reached, element, needs_fibres)
        # The section fails first, as Annex A's does on the verge of upheaval. The tangent there tells most.
        nearness, element = buckling.nearness(problem, solver, last)
        cut_short = reached if structure.law.most_force < np.inf else needs_fibres
        return Margin(reached * min(nearness, 1.0), element, cut_short)
    return Margin(needs_fibres=needs_fibres)


def _ignores_yield(structure: Structure, trial: Trial) -> bool:
    """Whether the law is elastic, and the beam stress of a steel pipe is past yield."""
    if structure.law.yields or structure.pipe("polyethylene").any():
        return False
    basic, loading = trial.basic, trial.loading
    moment = np.maximum(np.hypot(basic[:, 1], basic[:, 3]), np.hypot(basic[:, 2], basic[:, 4]))
    axial = (basic[:, 0] + loading.thrust[0::2]) / structure.pipe("area")
    bending = moment / structure.pipe("section_modulus")
    hoop = loading.pressure[0::2] * structure.pipe("mean_radius") / structure.pipe("wall")
    stress = von_mises([axial - bending, axial + bending], hoop)
    return bool(np.any((stress > structure.pipe("yield_strength")) & structure.fitted.is_pipe))


def _giving_way(last: Trial, guess: Trial) -> int:
    """The element that moves sideways through its soil fastest. A diverged iteration shows no such place."""
    across = (guess.relative - last.relative)[: 2 * len(last.basic), 1:3]
    return int(np.linalg.norm(across, axis=1).argmax()) // 2
