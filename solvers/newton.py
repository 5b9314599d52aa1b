"""Newton-Raphson with a line search."""

from dataclasses import dataclass
from math import inf, isfinite
from typing import Generic, Protocol, TypeVar

import numpy as np

from pipebed.solvers.arrays import Array
from pipebed.solvers.linear import LinearSolver, Solve

MAX_ITERATIONS = 25
_SEARCHES = 7
# A step will do once the energy's slope along it lies between these shares of the slope at its start.
_TOO_SHORT, _TOO_LONG = 0.8, -0.6
_REACH = 0.5  # jumps: the most that is kept of a step that overshot. On slipping springs it has no bound.
_ADRIFT = 1000.0  # jumps: the guess has made every spring slip, and the tangent no longer holds the pipe
_GROWTH = 3.0  # from one length to the next that is tried


class Trial(Protocol):
    """The system's answer to one guess."""

    @property
    def position(self) -> Array: ...
    @property
    def residual(self) -> Array: ...
    @property
    def error(self) -> float:
        """The residual over its tolerance."""

    @property
    def admissible(self) -> bool:
        """False where a law has been taken past its end."""


T = TypeVar("T", bound=Trial)


class Problem(Protocol[T]):
    """A system under a load that grows from share 0 to 1. Only `accept` changes its state."""

    patience: int  # how many inadmissible iterates in a row are worth passing through

    def evaluate(self, position: Array, share: float) -> T: ...
    def tangent(self, trial: T) -> Array:
        """Element matrices. They hold until the next call."""

    def secant(self, trial: T) -> Array:
        """The tangent, with each slipping spring as stiff as its force over its stretch."""

    def move(self, position: Array, change: Array) -> Array: ...
    def accept(self, trial: T) -> None: ...
    def can_buckle(self, trial: T) -> bool: ...
    def symmetric_tangent(self, trial: T) -> Array: ...
    def softening(self, trial: T) -> Array:
        """What compression takes from the tangent."""

    def size(self, change: Array) -> float:
        """Of a change in position: 1 is the least that could count as a jump."""


@dataclass(frozen=True)
class Attempt(Generic[T]):
    converged: bool
    trial: T
    first: T  # the guess
    correction: Array  # from the guess to the last trial
    iterations: int
    refused: bool = False  # given up, as the iterates stayed near the guess and inadmissible


def factorise(problem: Problem[T], solver: LinearSolver, trial: T) -> Solve | None:
    return solver.factorise(problem.tangent(trial))


def newton(problem: Problem[T], solver: LinearSolver, guess: Array, share: float) -> Attempt[T]:
    first = trial = problem.evaluate(guess, share)
    correction = np.zeros_like(trial.residual)
    iterations, beyond, length = 0, 0, 1.0
    # A guess must do better than an iterate, or its error would be extrapolated from step to step.
    while not trial.error <= (1.0 if iterations else 0.01):
        solve, beyond = None, 0 if trial.admissible else beyond + 1
        if beyond > problem.patience:
            return Attempt(False, trial, first, correction, iterations, problem.size(correction) <= 1)
        if iterations < MAX_ITERATIONS and isfinite(trial.error):
            solve = factorise(problem, solver, trial)
        if solve is None:
            return Attempt(False, trial, first, correction, iterations)
        direction = solve(-trial.residual)
        if not iterations and problem.size(direction) > _ADRIFT:
            solve = solver.factorise(problem.secant(trial))
            direction = solve(-trial.residual) if solve else direction
        trial, length = _search(problem, trial, direction, share, min(_GROWTH * length, 1.0))
        correction += length * direction
        iterations += 1
    return Attempt(True, trial, first, correction, iterations)


def _search(problem: Problem[T], start: T, direction: Array, share: float, first: float) -> tuple[T, float]:
    """The share of the step, from `first` on, that comes near the least energy along its direction."""
    descent = float(direction @ start.residual)
    low, slope_low, high, slope_high = 0.0, descent, inf, inf
    following, longest = first, 0.0
    for _ in range(_SEARCHES):
        length = following
        trial = problem.evaluate(problem.move(start.position, length * direction), share)
        slope = float(direction @ trial.residual)
        near = slope <= _TOO_LONG * descent and (length == 1 or slope >= _TOO_SHORT * descent)
        if near or descent >= 0 or trial.error <= 1:
            break
        if slope < 0:
            low, slope_low = length, slope
        else:
            high, slope_high = length, slope
        if high == inf:
            following = min(_GROWTH * low, 1.0)
            continue
        longest = longest or _REACH / max(problem.size(direction), _REACH)
        secant = slope_low / (slope_low - slope_high) if isfinite(slope_high) else 0.0
        following = low + (high - low) * min(max(secant, 0.1 if low else 0.03), 0.9)
        following = min(following, max(longest, _GROWTH * low))
    return trial, length
