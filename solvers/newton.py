"""Newton-Raphson with a line search."""

from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

import numpy as np

from pipebed.solvers.arrays import Array
from pipebed.solvers.linear import LinearSolver, Solve

MAX_ITERATIONS = 25
_SEARCHES = 6
# A step is long enough, and not too long, once the energy's slope along it is down to this share.
_SLOPE = 0.6
# The most, in jumps, that a step that overshot keeps. On springs that all slip, it can be of any length.
_REACH = 0.5
_GROWTH = 4.0  # from a length that proved too short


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
    iterations = beyond = 0
    # A guess must do better than an iterate, or its error would be extrapolated from step to step.
    while not trial.error <= (1.0 if iterations else 0.01):
        solve, beyond = None, 0 if trial.admissible else beyond + 1
        if beyond > problem.patience:
            return Attempt(False, trial, first, correction, iterations, problem.size(correction) <= 1)
        if iterations < MAX_ITERATIONS and np.isfinite(trial.error):
            solve = factorise(problem, solver, trial)
        if solve is None:
            return Attempt(False, trial, first, correction, iterations)
        trial, change = _search(problem, trial, solve(-trial.residual), share)
        correction += change
        iterations += 1
    return Attempt(True, trial, first, correction, iterations)


def _search(problem: Problem[T], start: T, direction: Array, share: float) -> tuple[T, Array]:
    """Shorten the step until it no longer overshoots the least energy along its direction."""
    descent = float(direction @ start.residual)
    low, slope_low = 0.0, descent
    high = length = 1.0
    trial = problem.evaluate(problem.move(start.position, direction), share)
    slope_high = float(direction @ trial.residual)
    if descent >= 0 or slope_high <= -_SLOPE * descent or trial.error <= 1:
        return trial, direction
    longest = _REACH / max(problem.size(direction), _REACH)
    for _ in range(_SEARCHES):
        secant = slope_low / (slope_low - slope_high) if np.isfinite(slope_high) else 0.0
        length = min(low + (high - low) * min(max(secant, 0.1), 0.9), max(longest, _GROWTH * low))
        trial = problem.evaluate(problem.move(start.position, length * direction), share)
        slope = float(direction @ trial.residual)
        if abs(slope) <= -_SLOPE * descent:
            break
        if slope < 0:
            low, slope_low = length, slope
        else:
            high, slope_high = length, slope
    return trial, length * direction
