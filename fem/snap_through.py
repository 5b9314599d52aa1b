"""How much more thrust a buried pipe takes before it snaps through its soil, as in upheaval.

The tangent stiffness does not show that margin: it stays high until the soil at an imperfection yields, and
then collapses within a few per cent of the load. So the thrust is raised, on a side branch, until it does.
"""

from copy import copy

import numpy as np

from pipebed.fem import beam, stops
from pipebed.fem.equilibrium import Equilibrium, Trial
from pipebed.fem.loading import Leg
from pipebed.fem.structure import Structure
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
    if thrust.max() <= 0:
        return False
    springs = trial.springs[0 : 2 * structure.count : 2]
    resistance = springs[:, [LATERAL, UPLIFT, BEARING]].min(axis=1)
    # Each element starts where an earlier one ends, the first of a branch included.
    before = np.maximum(structure.connectivity[:, 0] - 1, 0)
    chords, lengths = beam.chords(trial.geometry)
    curvature = 2 * np.linalg.norm(chords - chords[before], axis=1) / (lengths + lengths[before])
    return bool(np.any((resistance > 0) & (thrust * curvature > _FELT * resistance)))


def nearness(
    ended: Equilibrium, solver: LinearSolver, leg: Leg, last: Trial, greatest: float
) -> tuple[float, int] | None:
    """The thrust over that at which the pipe loses its stability, and in which element.

    There is no answer if the pipe takes `greatest` times its thrust, or its section fails first. `ended`
    has accepted `last`, and is left as it is.
    """
    added, free = greatest - 1, last.loading.free.copy()
    free[:, 0] += added * np.maximum(free[:, 0], 0.0)
    hotter = Leg(leg.stage, last.loading, last.loading._replace(free=free), False, 1.0, leg.bedding)
    problem, share = copy(ended), 0.0
    problem.begin(hotter)
    try:
        for step in follow(
            problem, solver, last.position, _STEP / added, Effort(), least_step=_LOCATE / added
        ):
            if step.bifurcation is not None:
                return 1 / (1 + added * share), stops.crest(problem.structure, step.bifurcation)
            share, last = step.share, step.trial
    except PathEndsError as end:
        stop = stops.diagnose(problem, solver, hotter, last, end)
        if stop.reason in _SNAPS:
            element = stop.element if end.cause == "unstable" else _giving_way(last, end.attempt.first)
            return 1 / (1 + added * share), element
    return None


def _giving_way(last: Trial, guess: Trial) -> int:
    """The element that moves sideways through its soil fastest. A diverged iteration shows no such place."""
    across = (guess.relative - last.relative)[: 2 * len(last.basic), 1:3]
    return int(np.linalg.norm(across, axis=1).argmax()) // 2
