"""Follows the equilibrium path from share 0 to 1, in steps that cut and grow."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Generic, Literal

import numpy as np

from pipebed.solvers.arrays import Array
from pipebed.solvers.linear import LinearSolver
from pipebed.solvers.newton import Attempt, Problem, T, factorise, newton
from pipebed.solvers.stability import buckling, gives_way, is_definite

Cause = Literal["inadmissible", "unstable", "diverged"]

_SMALLEST_STEP = 1e-6
_LOCATE = 1e-3  # a stop is located to this part of the share reached
_MAX_ATTEMPTS = 1500
_RUNAWAY = 200.0  # jumps
_EASY, _HARD = 6, 14  # iterations


@dataclass(frozen=True)
class Step(Generic[T]):
    share: float
    trial: T
    # The buckling mode, at the step where the tangent turns indefinite though the equilibrium holds.
    bifurcation: Array | None = None


class PathEndsError(Exception, Generic[T]):
    """No stable equilibrium was found beyond `share`."""

    def __init__(self, share: float, cause: Cause, attempt: Attempt[T], mode: Array | None = None) -> None:
        super().__init__(f"{cause} at share {share:g}")
        self.share, self.cause, self.attempt, self.mode = share, cause, attempt, mode


@dataclass
class Effort:
    steps: int = 0
    iterations: int = 0


def follow(
    problem: Problem[T],
    solver: LinearSolver,
    position: Array,
    max_step: float,
    effort: Effort,
    bifurcated: bool = False,
    least_step: float = _SMALLEST_STEP,
) -> Iterator[Step[T]]:
    """Yield each accepted step. Raises PathEndsError where there is none."""
    share, step, ceiling = 0.0, max_step, np.inf
    last = problem.evaluate(position, share)
    rate = _initial_rate(problem, solver, last)
    for _ in range(max(_MAX_ATTEMPTS, int(5 / max_step))):
        # Equal steps to the end leave no sliver, from which the next guess would be poor.
        count = int(np.ceil((1 - share) / step - 1e-6))
        target = 1.0 if count <= 1 else share + (1 - share) / count
        step = target - share
        guess = step * rate
        attempt = newton(problem, solver, problem.move(last.position, guess), target)
        effort.iterations += attempt.iterations
        trial = attempt.trial
        cause = _objection(problem, attempt, guess, last)
        indefinite = cause is None and not is_definite(problem, solver, trial)
        least = max(least_step, _LOCATE * min(share, 100 * max_step) * (0.02 if cause == "diverged" else 1))
        if (cause or (indefinite and not bifurcated)) and step > least:
            step, ceiling = step / 3, target
            continue
        if cause:
            raise PathEndsError(share, cause, attempt, attempt.correction if cause == "unstable" else None)

        mode = buckling(problem, solver, trial).mode if indefinite else None
        problem.accept(trial)
        if indefinite and (mode is None or gives_way(problem, trial, target, mode)):
            raise PathEndsError(share, "unstable", attempt, mode)
        effort.steps += 1
        yield Step(target, trial, None if bifurcated else mode)
        if target == 1.0:
            return
        bifurcated = bifurcated or indefinite
        share, last, rate = target, trial, (guess + attempt.correction) / step
        # Do not grow again before the place of the last failure is behind.
        if attempt.iterations <= _EASY and (ceiling == np.inf or share >= ceiling - 1.5 * step):
            step = min(2 * step, max_step) if ceiling == np.inf else step
            ceiling = np.inf
        elif attempt.iterations >= _HARD:
            step *= 0.7
    raise PathEndsError(share, "diverged", attempt)


def _objection(problem: Problem[T], attempt: Attempt[T], guess: Array, last: T) -> Cause | None:
    if not attempt.converged:
        return "inadmissible" if attempt.refused else "diverged"
    if not attempt.trial.admissible:
        return "inadmissible"
    # Newton can leap a snap and land on a far, stable branch. A true path shrinks with the step.
    jump = problem.size(attempt.correction)
    if jump <= 1 or jump <= (stride := problem.size(guess)):
        return None
    if jump > max(_RUNAWAY, 2 * stride):
        return "diverged"  # a mechanism, whose small unbalance has passed for equilibrium
    return "unstable" if problem.can_buckle(last) or problem.can_buckle(attempt.trial) else None


def _initial_rate(problem: Problem[T], solver: LinearSolver, rest: T) -> Array:
    """How the position starts to move with the share."""
    load = (rest.residual - problem.evaluate(rest.position, _SMALLEST_STEP).residual) / _SMALLEST_STEP
    solve = factorise(problem, solver, rest) if load.any() else None
    return solve(load) if solve else np.zeros_like(load)
