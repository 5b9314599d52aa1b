"""The staged analysis on one mesh, and again on finer ones until the governing results stand still."""

from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

from pipebed.fem import buckling, floor_buckling, passage, refinement, snap_through, stops
from pipebed.fem.equilibrium import Equilibrium, Trial
from pipebed.fem.line_run import LineRun, Steps
from pipebed.fem.loading import Leg, legs
from pipebed.fem.measured import held_in_shape
from pipebed.fem.mesh import MeshTooLargeError, first_mesh
from pipebed.fem.model import Model
from pipebed.fem.network import joined
from pipebed.fem.structure import Structure
from pipebed.fem.topology import Mesh
from pipebed.record.arrays import Array
from pipebed.record.progress import Progress, silent
from pipebed.solvers.arrays import Connectivity
from pipebed.solvers.linear import BandedSolver, LinearSolver
from pipebed.solvers.newton import newton
from pipebed.solvers.path import Effort, PathEndsError, follow
from pipebed.solvers.stability import is_definite

A = TypeVar("A")
R = TypeVar("R", buckling.Spans, floor_buckling.OnFloor)

_ALIKE = 1.5  # the most that the greatest error of an element may grow on the mesh of a like model
# Steps wait to be read until they hold this many elements. Those of a discarded mesh mostly never are.
# With several lines more wait, as each line pays for each reading.
_WAITING = 100_000


@dataclass(frozen=True)
class Settings:
    mesh_tolerance: float = 0.02
    max_step: float = 0.1  # share of a stage
    max_element_size: float | None = None
    max_elements: int = 1_000_000
    max_refinements: int = 7
    linear_solver: Callable[[Connectivity], LinearSolver] = BandedSolver
    greatest_thrust: float = 2.0  # the factor on heat and pressure up to which a snap-through is sought


class Precedent(NamedTuple):
    """A mesh on which a like model has converged."""

    mesh: Mesh
    element_error: float  # the greatest
    error_estimate: float


class _Step(NamedTuple):
    """An accepted step that waits to be read."""

    leg: Leg
    share: float
    trial: Trial
    ends_stage: bool


class Run(LineRun[A]):
    """The model on one mesh. It is the record of its main line, and `lines` has that of every line."""

    def __init__(self, model: Model, mesh: Mesh, settings: Settings, assess: Callable[[Steps], A]) -> None:
        self.model, self.mesh, self._settings = model, mesh, settings
        main, *others = (
            Structure(held_in_shape(line, own, settings.linear_solver), own)
            for line, own in zip(model.lines, mesh.lines, strict=True)
        )
        super().__init__(main, assess)
        self.branches = [LineRun(line, assess) for line in others]
        self.whole = joined([main, *others])
        # Where the tangent first turned indefinite, though the equilibrium held.
        self.bifurcation: stops.Event | None = None
        self.effort = Effort()
        self.governing: list[refinement.Governing] = []  # of each line in turn, for each stage
        self.error_estimate, self.refinements = 0.0, 0
        self._problem = Equilibrium(self.whole)
        self._solver = settings.linear_solver(self.whole.connectivity)
        self._waiting: list[_Step] = []
        self._in_passing: dict[int, list[tuple[float, stops.Event]]] = {}  # the buckling loads, by stage
        # What finds the load of a snap-through, by stage and blowdown. It waits, as the steps do.
        self._snaps: dict[tuple[int, bool], list[Callable[[], snap_through.Margin]]] = {}
        self.needs_fibres = 0.0  # the greatest `Margin.needs_fibres` of any stage
        self._pressed: dict[object, Array] = {}  # each line's greatest compression in the last step read
        self._reach = (0, 0.0)

    @property
    def lines(self) -> list[LineRun[A]]:
        return [self, *self.branches]

    @property
    def element_error(self) -> float:
        """The greatest error of any element."""
        return max(float(line.errors.max()) for line in self.lines)

    def solve(self, progress: Progress = silent) -> "Run[A]":
        model, whole, reached = self.model, self.whole, None
        for number, leg in enumerate(legs(whole)):
            # Accepting a step replaces the state, and never writes into it.
            problem = copy(self._problem) if leg.blowdown or leg.transient else self._problem
            problem.begin(leg)
            share, last = 0.0, reached or problem.evaluate(problem.position, 0.0)
            max_step = min(
                self._settings.max_step * leg.pace, 1 / leg.passage.positions if leg.passage else 1
            )
            watch = passage.Watch(whole, [line.stations for line in self.lines])
            goes_on = leg.laying or leg.continued
            hardest, pressed = None, 0.0  # where a passing movement presses the pipe most against its soil
            path = follow(
                problem, self._solver, problem.position, max_step, self.effort, bool(self.bifurcation)
            )
            try:
                for step in path:
                    share, last = step.share, step.trial
                    if step.bifurcation is not None:
                        crest = stops.crest(whole, step.bifurcation)
                        self.bifurcation = stops.event(whole, leg, share, last, crest)
                    if leg.passage:
                        watch.see(last)
                        if (now := snap_through.pressing(whole, last, -last.basic[:, 0])) > pressed:
                            hardest, pressed = (copy(problem), last), now
                    if share < 1 or goes_on:
                        self._keep(leg, share, last, False)
                    progress(
                        model.stages[leg.stage].name,
                        (leg.stage + max(share * (not leg.laying), leg.blowdown)) / len(model.stages),
                    )
            except PathEndsError as end:
                self.stop = stops.diagnose(problem, self._solver, leg, last, end)
            self._reach, reached = (number, share), reached if leg.blowdown or leg.transient else last
            if self.stop or not goes_on:
                seen = watch.see(last)
                self._keep_for_snap(leg, *((self._problem, reached) if leg.transient else (problem, last)))
                if hardest:
                    self._keep_for_snap(leg, *hardest)
                # What leaves nothing behind is shown where it strains the pipe most.
                self._keep(leg, share, watch.worst if leg.transient and not self.stop else last, True)
                self.governing += [] if self.stop else refinement.together([one.governing for one in seen])
                for line, (_, errors, parts) in zip(self.lines, seen, strict=True):
                    line.errors = np.maximum(line.errors, errors)
                    line.least_parts, line.stop = np.maximum(line.least_parts, parts), self.stop
            if self.stop:
                break
        return self

    def leap(self, guess: Array) -> bool:
        """Straight to the end of a model of one stage, whose state does not depend on the way there. If no
        stable equilibrium is found near the guess, nothing has changed, and `solve` can follow the path."""
        *earlier, leg = legs(self.structure)
        self._problem.begin(leg)
        attempt = newton(self._problem, self._solver, guess, 1.0)
        self.effort.iterations += attempt.iterations
        trial = attempt.trial
        if not (attempt.converged and trial.admissible and is_definite(self._problem, self._solver, trial)):
            return False
        self._problem.accept(trial)
        self.effort.steps += 1
        self._reach = len(earlier), 1.0
        self._keep(leg, 1.0, trial, True)
        return True

    def _keep_for_snap(self, leg: Leg, problem: Equilibrium, last: Trial | None) -> None:
        greatest, stable = self._settings.greatest_thrust, not (self.stop or self.bifurcation)
        if greatest > 1 and stable and last and snap_through.presses_on_soil(self.whole, last):
            find = partial(snap_through.margin, copy(problem), self._solver, leg, last, greatest)
            self._snaps.setdefault((leg.stage, leg.blowdown), []).append(find)

    def _keep(self, leg: Leg, share: float, trial: Trial, ends_stage: bool) -> None:
        # The section's history is its largest part, and no result is read from it.
        light = trial._replace(section=trial.section._replace(state=None), indirect_gradient=np.empty(0))
        self._waiting.append(_Step(leg, share, light, ends_stage))
        if len(self._waiting) * self.whole.count > _WAITING * len(self.lines) ** 0.5:
            self.read()

    def read(self) -> "Run[A]":
        """Turn the steps that are waiting into stations."""
        while self._waiting:
            count = next(
                (i + 1 for i, step in enumerate(self._waiting) if step.ends_stage), len(self._waiting)
            )
            batch, self._waiting = self._waiting[:count], self._waiting[count:]
            legs = [step.leg for step in batch]
            shares = np.array([0.0 if leg.laying else share for leg, share, _, _ in batch])
            buckle = self._buckle(batch)
            by_line = zip(*(trial.by_line(self.whole) for _, _, trial, _ in batch), strict=True)
            for line, trials in zip(self.lines, by_line, strict=True):
                line.take(legs, shares, trials, buckle)
            self._read_spans(batch)
        return self

    def _buckle(self, batch: list[_Step]) -> tuple[float, stops.Event] | None:
        """How near the pipe is to buckling, and where, if these steps end their stage."""
        leg, share, last, ends_stage = batch[-1]
        passed = self._in_passing.setdefault(leg.stage, []) if leg.passage else []
        if leg.passage:
            steps = [step[:3] for step in batch if step.leg.passage]
            passed.append(passage.nearest_buckling(self._problem, self._solver, steps))
        if not ends_stage:
            return None
        nearness, element = buckling.nearness(self._problem, self._solver, last)
        for find in self._snaps.pop((leg.stage, leg.blowdown), ()):
            snap = find()
            self.needs_fibres = max(self.needs_fibres, snap.needs_fibres)
            if snap.nearness > nearness:
                nearness, element = snap.nearness, snap.element
        at_end = nearness, stops.event(self.whole, leg, share, last, element)
        return max(at_end, *passed, key=lambda one: one[0]) if passed else at_end

    def _read_spans(self, batch: list[_Step]) -> None:
        """Spans are read at the last step and at any peak before it, as one that bows sheds compression."""

        def read(
            compression: Callable[[Structure, Trial], Array],
            reader: Callable[[Equilibrium, LinearSolver, Trial, Leg, float], R | None],
        ) -> Iterator[R]:
            pressed = np.array([compression(self.whole, step.trial) for step in batch])
            by_line: Array = np.array([pressed[:, own].max(axis=1) for _, own in self.whole.stretches])
            before: Array | float = self._pressed.get(compression, 0.0)
            if not batch[-1].leg.blowdown:
                self._pressed[compression] = by_line[:, -1]
            if not by_line.any():
                return
            # Compression that only falls from the step before has no peak here.
            steps = {len(batch) - 1, *by_line.argmax(axis=1)[by_line.max(axis=1) > before].tolist()}
            if batch[-1].leg.passage:
                steps |= passage.peaks(pressed)
            for index in sorted(steps):
                leg, share, trial, _ = batch[index]
                if found := reader(self._problem, self._solver, trial, leg, share):
                    yield found

        spans, on_floors = list(read(buckling.span_compression, buckling.spans)), []
        if self.whole.has_friction:
            on_floors = list(read(floor_buckling.floor_compression, floor_buckling.on_floor))
        for line, (_, own) in zip(self.lines, self.whole.stretches, strict=True):
            line.spans += _within(spans, own)
            line.on_floors += _within(on_floors, own)

    def again(self, model: Model) -> "Run[None]":
        """Another loading of the same pipe on the same mesh, which nothing assesses."""
        settings = replace(self._settings, greatest_thrust=1.0)
        return Run(model, self.mesh, settings, lambda steps: None).solve().read()

    def reach(self) -> tuple[int, float]:
        """How far it came: the number of the leg, and the share of that."""
        return self._reach

    def precedent(self, tolerance: float) -> Precedent | None:
        if self.stop or self.bifurcation or self.error_estimate >= tolerance:
            return None
        return Precedent(self.mesh, self.element_error, self.error_estimate)


def _within(found: list[R], elements: slice) -> Iterator[R]:
    """As far as each lies in those elements, and counted from the first of them."""
    for one in found:
        own = slice(*np.searchsorted(one.elements, (elements.start, elements.stop)))
        if own.start < own.stop:
            rows: list[Any] = [part[own] if isinstance(part, np.ndarray) else part for part in one]
            yield type(one)(*rows)._replace(elements=one.elements[own] - elements.start)


def starting_mesh(model: Model, settings: Settings) -> Mesh:
    meshes: list[Mesh] = []
    for line in model.lines:
        meshes.append(Mesh(first_mesh(line, settings.max_element_size, settings.max_elements)))
        if (count := sum(mesh.count for mesh in meshes)) > settings.max_elements:
            raise MeshTooLargeError(count)
    return Mesh.of(meshes)


def solve(
    model: Model,
    settings: Settings,
    assess: Callable[[Steps], A],
    progress: Progress = silent,
    like: Precedent | None = None,
) -> Run[A]:
    """The run on the last mesh. Its `error_estimate` is above the tolerance if results never stood still.

    The mesh of `like` serves, with no second solve, if its elements' own errors show that it suits.
    """

    def solved(mesh: Mesh, number: int) -> Run[A]:
        return Run(model, mesh, settings, assess).solve(
            lambda stage, done: progress(f"Mesh {number}: {stage}", done)
        )

    def refined(mesh: Mesh, run: Run[A]) -> Mesh | None:
        finer = Mesh.of(
            [refinement.refined(one.stations, one.errors, one.least_parts, tolerance) for one in run.lines]
        )
        return finer if mesh.count < finer.count <= settings.max_elements else None

    def change_from(coarse: Run[A]) -> Callable[[Run[A]], float]:
        return partial(_change, coarse.governing, coarse.reach())

    tolerance = settings.mesh_tolerance
    if like:
        run, negligible = solved(like.mesh, 1), refinement.HALVE * tolerance
        growth = max(run.element_error / max(like.element_error, negligible), 1.0)
        run.error_estimate = growth * like.error_estimate
        shows_buckles = all(line.least_parts.max() <= 1 for line in run.lines)
        if growth <= _ALIKE and shows_buckles and run.precedent(tolerance):
            return run.read()
        del run
    first = starting_mesh(model, settings)
    found = refinement.converge(first, solved, refined, change_from, tolerance, settings.max_refinements)
    run = found.run
    run.refinements, run.error_estimate = found.refinements, found.error or 0.0
    if found.exhausted:
        # With nothing to refine, or no room to, the elements' own errors are all there is to go by.
        worst = run.element_error
        run.error_estimate = max(run.error_estimate, worst) if worst > tolerance * refinement.HALVE else worst
    return run.read()


def _change(governing: list[refinement.Governing], reach: tuple[int, float], run: Run[A]) -> float:
    """Where a stage stops, strains run away, and what must stand still is the load at which it does."""
    (stage, share), (later, further) = sorted([reach, run.reach()])
    moved = (
        (further - share) / max(further, 0.01)
        if stage == later
        else min(1 - share + further + later - stage - 1, 1.0)
    )
    return max([moved, *map(refinement.change, governing, run.governing)])
