"""How near an equilibrium is to buckling, and in which shape."""

from typing import NamedTuple

import numpy as np

from pipebed.solvers.arrays import Array
from pipebed.solvers.linear import LinearSolver, Solve
from pipebed.solvers.newton import Problem, T

_LEAST, _MOST = 0.01, 100.0
_RESOLUTION = 1.005
_PROBE = 1e-4  # of the least jump: small enough to stay on one branch of every law


class Buckling(NamedTuple):
    utilisation: float  # present compression over the compression that makes the tangent singular
    mode: Array | None


def is_definite(problem: Problem[T], solver: LinearSolver, trial: T) -> bool:
    return not problem.can_buckle(trial) or (
        solver.factorise_definite(problem.symmetric_tangent(trial)) is not None
    )


def nearness(solver: LinearSolver, tangent: Array, softening: Array) -> tuple[float, Solve | None]:
    """The compression that `softening` stands for, over that at which `tangent` turns singular; and the
    factorisation just short of that. Unlike an eigensolver, bisection is not slowed by many equal modes."""
    scaled = np.empty_like(tangent)

    def matrices(utilisation: float) -> Array:
        np.multiply(softening, 1 - 1 / utilisation, out=scaled)
        return np.add(scaled, tangent, out=scaled)

    if solver.factorise_definite(matrices(_LEAST)):
        return _LEAST, None
    low, high = (_LEAST, 1.0) if solver.factorise_definite(tangent) else (1.0, _MOST)
    while high > _RESOLUTION * low:
        middle = (low * high) ** 0.5
        low, high = (low, middle) if solver.factorise_definite(matrices(middle)) else (middle, high)
    return high, solver.factorise_definite(matrices(high))


def buckling(problem: Problem[T], solver: LinearSolver, trial: T) -> Buckling:
    if not problem.can_buckle(trial):
        return Buckling(0.0, None)
    high, solve = nearness(solver, problem.symmetric_tangent(trial), problem.softening(trial))
    if solve is None:
        return Buckling(high, None)
    mode = np.random.default_rng(0).standard_normal(len(trial.residual))
    for _ in range(6):
        mode = solve(mode)
        mode /= problem.size(mode)
    return Buckling(high, mode)


def gives_way(problem: Problem[T], trial: T, share: float, mode: Array) -> bool:
    """Whether a nudge along the mode, either way, releases energy. `trial` must be the accepted state.

    An indefinite tangent does not settle this: it takes every yielding fibre and spring to go on yielding,
    while a real nudge unloads some of them.
    """
    rest = problem.evaluate(trial.position, share).residual
    for nudge in (_PROBE * mode, -_PROBE * mode):
        if nudge @ (problem.evaluate(problem.move(trial.position, nudge), share).residual - rest) <= 0:
            return True
    return False
