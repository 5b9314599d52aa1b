"""Finds the factor on a stage's ground movement at which each check reaches its limit."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from pipebed.fem.analysis import Run, Settings, solve
from pipebed.fem.assessment import MESH_CHECK, Assessed, Criteria, merged
from pipebed.fem.axial_yield import with_axial_yield
from pipebed.fem.combinations import Combination
from pipebed.fem.model import Model, Stage
from pipebed.fem.stops import Event, Stop
from pipebed.record.arrays import Array
from pipebed.record.checks import Check
from pipebed.record.progress import silent
from pipebed.soil.movement import scaled

_STOPS = {
    "section_spent": ("The section reaches its bending capacity", "EN 1993-4-3 Annex A"),
    "ring_failed": ("The ring fails", "EN 1993-4-3 A.2.4"),
    "not_converged": ("No equilibrium is found", ""),
}
# A limit is found again in small steps within this window round its first estimate.
_BELOW, _ABOVE, _TRIES = 0.95, 1.05, 6
_BRACKET = 1.01  # a bisection ends when its factors are this close
_ROUGH = 1  # the first run refines its mesh only this often
_JUMP = 0.1  # in utilisation, over one small step: the limit then lies at the step before


class Limit(NamedTuple):
    id: str
    title: str
    clause: str
    factor: float  # infinite if not reached
    chainage: float | None
    stage: str | None = None  # if it is a later one
    combination: str | None = None
    line: str | None = None

    @classmethod
    def of(cls, check: Check, factor: float) -> "Limit":
        where = check.chainage, check.stage, check.combination, check.line
        return cls(check.id, check.title, check.clause, factor, *where)

    def at(self, place: Check | Event | None) -> "Limit":
        return self._replace(chainage=place.chainage if place else None, line=place.line if place else None)


class Curves(NamedTuple):
    """One run. The first row is the worst that happened before the ground moved."""

    factors: Array
    used: dict[str, Array]
    limits: dict[str, Limit]
    error_estimate: float


class Search:
    def __init__(self, combination: Combination, stage: int, options: Settings, furthest: float) -> None:
        self.combination, self.stage, self.options = combination, stage, options
        self.described: dict[str, Check] = {}
        self.warnings: list[str] = []
        self._close: dict[float, Curves] = {}
        # One run over the whole range tells roughly where each limit lies.
        rough = replace(options, max_refinements=_ROUGH)
        self.curves = self._run(rough, furthest / 16, furthest / 4, furthest / 2, furthest)

    def model_at(self, *factors: float) -> Model:
        """The earlier stages, this stage's other loads, and then its movement up to each factor in turn."""
        return self.combination.model.each(lambda line: self._line_at(line, *factors))

    def _line_at(self, model: Model, *factors: float) -> Model:
        stage = model.stages[self.stage]
        kept: dict[str, Any] = {
            "traffic": stage.traffic,
            "pressure_factor": stage.pressure_factor,
            "test": stage.test,
        }
        moves = [
            Stage(stage.name, ground=tuple(scaled(one, b - a) for one in stage.ground), **kept)
            for a, b in pairwise((0.0, *factors))
        ]
        before = replace(stage, name=f"{stage.name}, before the ground moves", ground=())
        stages = (*model.stages[: self.stage], before, *moves)
        return replace(model, stages=tuple(replace(one, blowdown=None) for one in stages))

    def sharpened(self, limit: Limit) -> Limit:
        """The limit as found by a run that ends there, so that the mesh is converged for that movement."""
        guess, close = limit.factor, self._close
        for _ in range(_TRIES if 0 < guess < np.inf else 0):
            guess = next((tried for tried in close if abs(guess / tried - 1) < 0.03), guess)
            curves = close[guess] = close.get(guess) or self._run(
                self.options, _BELOW * guess, _ABOVE * guess
            )
            again = curves.limits.get(limit.id, limit._replace(factor=np.inf))
            if _BELOW * guess <= again.factor <= _ABOVE * guess:
                if curves.error_estimate > self.options.mesh_tolerance:
                    self.warnings.append(f"The movement for “{limit.title}” still depends on the mesh.")
                return again
            guess = again.factor if 0 < again.factor < np.inf else 1.1 * guess
        return limit

    def afterwards(self, safe: float) -> Iterator[Limit]:
        """The limits that the whole history reaches with a movement short of `safe`, each by bisection.

        These are the limits of later stages and blowdowns, and any that the rough curves have missed.
        """
        if safe == 0:
            return
        top = safe / _BRACKET
        # More movement may relieve a later stage, so the given movement and none are tried too.
        later = self.stage + 1 < len(self.combination.model.stages)
        tried = {factor: self._failures(factor) for factor in {top, min(top, 1.0), 0.0 if later else top}}
        for key in sorted({key for failures in tried.values() for key in failures}):
            for probe in (_BELOW * top, 0.0):
                if probe not in tried and all(key in failures for failures in tried.values()):
                    tried[probe] = self._failures(probe)
            high = min(factor for factor, failures in tried.items() if key in failures)
            low = max((factor for factor in tried if factor < high), default=0.0)
            while high > _BRACKET * low + 1e-3 * safe:
                middle = (low + high) / 2
                tried[middle] = self._failures(middle)
                low, high = (low, middle) if key in tried[middle] else (middle, high)
            yield tried[high][key]._replace(factor=low)
        # A stop hides the checks behind it, which may fail at less.
        stops = [
            factor for factor, failures in tried.items() if any(key.startswith("stop.") for key in failures)
        ]
        if stops and (below := max((factor for factor in tried if factor < min(stops)), default=0.0)):
            yield from self.afterwards(below)

    def _failures(self, factor: float) -> dict[str, Limit]:
        stages, criteria = self.combination.model.stages, self.combination.criteria

        def whole_history(line: Model) -> Model:
            own, moved = line.stages, self._line_at(line, factor).stages[-2:]
            blown = [replace(one, blowdown=own[self.stage].blowdown) for one in moved]
            return replace(line, stages=(*own[: self.stage], *blown, *own[self.stage + 1 :]))

        model = self.combination.model.each(whole_history)
        stage, before = stages[self.stage], model.stages[self.stage]
        run = solve(model, self.options, criteria.assess)
        failures = {
            check.id: Limit.of(check, factor)._replace(
                stage=stage.name if check.stage == before.name else check.stage
            )
            for check in reversed(limit_checks(run, criteria, self.options))
            if not check.passed
        }
        if run.stop and run.stop.reason != "unstable":
            limit = stop_limit(run.stop, factor)._replace(
                stage=stages[run.stop.at.stage - (run.stop.at.stage > self.stage)].name
            )
            failures[limit.id] = limit
        return failures

    def _run(self, options: Settings, *factors: float) -> Curves:
        criteria, first = self.combination.criteria, self.stage + 1
        run = solve(self.model_at(*factors), options, criteria.assess, silent)

        def factor(stage: int, share: Array | float) -> Array:
            return np.interp(stage - first + np.asarray(share), np.arange(len(factors) + 1), (0.0, *factors))

        assessed = merged(run)
        for check in (c for one in sorted(assessed, key=lambda one: one.stage < first) for c in one.checks):
            self.described.setdefault(check.id, check)
        along = np.concatenate([factor(one.stage, one.shares) for one in assessed])
        start = int(np.searchsorted(along, 0.0, side="right")) - 1
        along, used, limits = along[start:], {}, {}
        for key, check in self.described.items():
            # A check may apply in only some stages, as does one of side support or of a cushion.
            history = np.concatenate([one.history.get(key, 0 * one.shares) for one in assessed])
            # Not from the history, whose steps after a test still shed its pressure.
            earlier = (
                c.utilisation for one in assessed if one.stage < first for c in one.checks if c.id == key
            )
            used[key] = np.append(max(earlier, default=0.0), history[start + 1 :])
            # The place is that of the first steps in which the check fails.
            failed = ([c for c in one.checks if c.id == key and not c.passed] for one in assessed)
            where = max(next(filter(None, failed), []), key=lambda c: c.utilisation, default=None)
            limits[key] = Limit.of(check, _crossing(along, used[key])).at(where)._replace(stage=None)

        lost = run.bifurcation or (run.stop.at if run.stop and run.stop.reason == "unstable" else None)
        nearness = np.array([0.0, *(end.buckling for end in run.stages[first:])])
        reach = np.array(
            [0.0, *(factor(first + i, end.completed) for i, end in enumerate(run.stages[first:]))]
        )
        nearness[0] = max(end.buckling for end in run.stages[:first])
        buckles, place = np.inf, None
        at_buckling = criteria.overall_buckling(1.0, 0.0, lost=True)  # its utilisation is the code's factor
        assert at_buckling
        if at_buckling.utilisation > 1:
            buckles = _crossing(reach, nearness * at_buckling.utilisation, np.inf)
            place = run.stages[-1].buckle if buckles < np.inf else None
        if lost and factor(lost.stage, lost.share) < buckles:
            buckles, place = float(factor(lost.stage, lost.share)), lost
        limits[at_buckling.id] = Limit.of(at_buckling, buckles).at(place)
        if run.stop and run.stop.reason != "unstable":
            limit = stop_limit(run.stop, float(factor(run.stop.at.stage, run.stop.at.share)))
            limits[limit.id] = limit
        return Curves(along, used, limits, run.error_estimate)


def limit_checks(run: Run[Assessed], criteria: Criteria, options: Settings) -> list[Check]:
    """The checks of a whole history, as the verdict has them. The mesh is no limit of the pipe."""
    checks = (*criteria.checks(run), *with_axial_yield(run, criteria, options))
    return [check for check in checks if check.id != MESH_CHECK]


def regardless(combination: Combination, options: Settings) -> Iterator[Limit]:
    """The limits that a run without movement has passed: they leave no capacity at all."""
    run = solve(combination.model, options, combination.criteria.assess)
    yield from (Limit.of(check, 0.0) for check in combination.criteria.checks(run) if not check.passed)
    if run.stop and run.stop.reason != "unstable":
        yield stop_limit(run.stop, 0.0)._replace(combination=combination.name)


def stop_limit(stop: Stop, factor: float) -> Limit:
    title, clause = _STOPS.get(stop.reason, (stop.reason.capitalize(), ""))
    return Limit(f"stop.{stop.reason}", title, clause, factor, stop.at.chainage, line=stop.at.line)


def _crossing(factors: Array, used: Array, jump: float = _JUMP) -> float:
    if used.max() <= 1:
        return np.inf
    step = int(np.argmax(used > 1))
    if step == 0:
        return 0.0
    (low, high), (below, above) = factors[step - 1 : step + 1], used[step - 1 : step + 1]
    if above - below > jump and high - low < 0.02 * high:
        return float(low)
    return float(low + (high - low) * (1 - below) / (above - below))
