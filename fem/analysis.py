"""The staged analysis on one mesh, and again on finer ones until the governing results stand still."""

from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import dataclass
from functools import partial
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from pipebed.fem import buckling, floor_buckling, passage, refinement, restraints, stops
from pipebed.fem.element_ends import greatest_strains
from pipebed.fem.equilibrium import Equilibrium, Trial
from pipebed.fem.loading import Leg, legs
from pipebed.fem.measured import held_in_shape
from pipebed.fem.mesh import first_mesh
from pipebed.fem.model import Model
from pipebed.fem.stations import Columns, Stations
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
R = TypeVar("R")

_ALIKE = 1.5  # the most that the greatest error of an element may grow on the mesh of a like model
# Steps wait to be read until they hold this many elements. Those of a discarded mesh mostly never are.
_WAITING = 100_000


@dataclass(frozen=True)
class Settings:
    mesh_tolerance: float = 0.02
    max_step: float = 0.1  # share of a stage
    max_element_size: float | None = None
    max_elements: int = 1_000_000
    max_refinements: int = 7
    linear_solver: Callable[[Connectivity], LinearSolver] = BandedSolver


class Steps(NamedTuple):
    """Successive steps of one stage. Each column has a row for each step."""

    stations: Stations
    stage: int
    shares: Array  # 0 while the pipe is being laid
    columns: Columns
    before: Columns | None  # of the step before the first
    ends_stage: bool
    blowdown: bool  # they are of the blowdown after the stage


class Precedent(NamedTuple):
    """A mesh on which a like model has converged."""

    mesh: Mesh
    element_error: float  # the greatest
    error_estimate: float


class StageEnd(NamedTuple):
    completed: float
    columns: Columns
    buckling: float  # the compression over that which would buckle the pipe as it then is
    buckle: stops.Event
    support_loads: Array  # a row for each of the structure's supports
    strain_beyond: float  # the greatest beyond an infinite end, over the greatest on the route


class Run(Generic[A]):
    """The model on one mesh. `assess` sees every accepted step, and what it returns is kept in `assessed`."""

    def __init__(self, model: Model, mesh: Mesh, settings: Settings, assess: Callable[[Steps], A]) -> None:
        self.model = model
        self.structure = Structure(held_in_shape(model, mesh, settings.linear_solver), mesh)
        self.stations = Stations(self.structure)
        self.stages: list[StageEnd] = []
        self.blowdowns: dict[int, StageEnd] = {}  # by the stage that each follows
        self.passed: dict[int, passage.Passed] = {}  # by the stage in which a movement travels past
        self.spans: list[buckling.Spans] = []
        self.on_floors: list[floor_buckling.OnFloor] = []
        self.assessed: list[A] = []
        self.stop: stops.Stop | None = None
        # Where the tangent first turned indefinite, though the equilibrium held.
        self.bifurcation: stops.Event | None = None
        self.effort = Effort()
        self.governing: list[refinement.Governing] = []
        self.errors, self.least_parts = np.zeros(self.structure.count), np.ones(self.structure.count)
        self.error_estimate, self.refinements = 0.0, 0
        self._settings, self._assess = settings, assess
        self._problem = Equilibrium(self.structure)
        self._solver = settings.linear_solver(self.structure.connectivity)
        self._waiting: list[tuple[Leg, float, Trial, bool]] = []
        self._reach = (0, 0.0)
        # What reads the next steps, and the step before them: of the main path, and of a blowdown.
        self._readers: dict[bool, tuple[Stations, Columns | None]] = {False: (self.stations, None)}

    def solve(self, progress: Progress = silent) -> "Run[A]":
        model, reached = self.structure.model, None
        for number, leg in enumerate(legs(self.structure)):
            # Accepting a step replaces the state, and never writes into it.
            problem = copy(self._problem) if leg.blowdown or leg.transient else self._problem
            problem.begin(leg)
            share, last = 0.0, reached or problem.evaluate(problem.position, 0.0)
            max_step = min(
                self._settings.max_step * leg.pace, 1 / leg.passage.positions if leg.passage else 1
            )
            watch, goes_on = passage.Watch(self.stations), leg.laying or leg.continued
            path = follow(
                problem, self._solver, problem.position, max_step, self.effort, bool(self.bifurcation)
            )
            try:
                for step in path:
                    share, last = step.share, step.trial
                    if step.bifurcation is not None:
                        crest = stops.crest(self.structure, step.bifurcation)
                        self.bifurcation = stops.event(self.structure, leg, share, last, crest)
                    if leg.passage:
                        watch.see(last)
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
                governing, errors, least_parts = watch.see(last)
                # What leaves nothing behind is shown where it strains the pipe most.
                self._keep(leg, share, watch.worst if leg.transient and not self.stop else last, True)
                self.governing += [] if self.stop else [governing]
                self.errors = np.maximum(self.errors, errors)
                self.least_parts = np.maximum(self.least_parts, least_parts)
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

    def _keep(self, leg: Leg, share: float, trial: Trial, ends_stage: bool) -> None:
        # The section's history is its largest part, and no result is read from it.
        light = trial._replace(section=trial.section._replace(state=None), indirect_gradient=np.empty(0))
        self._waiting.append((leg, share, light, ends_stage))
        if len(self._waiting) * self.structure.count > _WAITING:
            self.read()

    def read(self) -> "Run[A]":
        """Turn the steps that are waiting into stations."""
        while self._waiting:
            count = next((i + 1 for i, step in enumerate(self._waiting) if step[3]), len(self._waiting))
            batch, self._waiting = self._waiting[:count], self._waiting[count:]
            leg, share, last, ends_stage = batch[-1]
            shares = np.array([0.0 if leg.laying else share for leg, share, _, _ in batch])
            main, before = self._readers[False]
            reader, before = self._readers.pop(leg.blowdown, (copy(main), before))
            columns = reader.read([trial for _, _, trial, _ in batch])
            steps = Steps(self.stations, leg.stage, shares, columns, before, ends_stage, leg.blowdown)
            self.assessed.append(self._assess(steps))
            row = {name: rows[-1].copy() for name, rows in columns.items()}
            if not (leg.blowdown and ends_stage):
                self._readers[leg.blowdown] = reader, row
            self._read_spans(batch)
            if leg.passage:
                passed = self.passed.setdefault(leg.stage, passage.Passed())
                rows = [index for index, step in enumerate(batch) if step[0].passage]
                passed.add({name: column[rows] for name, column in columns.items()})
                passed.follow(self._problem, self._solver, [batch[index][:3] for index in rows])
            if ends_stage:
                nearness, element = buckling.nearness(self._problem, self._solver, last)
                at_end = self.stations.fixed | self.stations.of_bedding(leg.bedding) | row
                where = stops.event(self.structure, leg, share, last, element)
                if leg.passage and (nearest := self.passed[leg.stage].buckling) and nearest[0] > nearness:
                    nearness, where = nearest
                end = StageEnd(float(shares[-1]), at_end, nearness, where, *self._outside(last, leg))
                if leg.blowdown:
                    self.blowdowns[leg.stage] = end
                else:
                    self.stages.append(end)
        return self

    def _read_spans(self, batch: list[tuple[Leg, float, Trial, bool]]) -> None:
        """At the last step, and at any peak before it: a span that bows sheds its compression."""

        def read(
            compression: Callable[[Structure, Trial], Array],
            reader: Callable[[Equilibrium, LinearSolver, Trial, Leg, float], R | None],
        ) -> Iterator[R]:
            peak = np.argmax([compression(self.structure, step[2]).max() for step in batch])
            if not compression(self.structure, batch[peak][2]).any():
                return
            steps = {len(batch) - 1, int(peak)} - {0} or {0}
            if batch[-1][0].passage:
                steps |= passage.peaks(np.array([compression(self.structure, step[2]) for step in batch]))
            for index in sorted(steps):
                leg, share, trial, _ = batch[index]
                if found := reader(self._problem, self._solver, trial, leg, share):
                    yield found

        self.spans += read(buckling.span_compression, buckling.spans)
        if self.structure.has_friction:
            self.on_floors += read(floor_buckling.floor_compression, floor_buckling.on_floor)

    def _outside(self, trial: Trial, leg: Leg) -> tuple[Array, float]:
        s = self.structure
        supports = slice(2 * s.count, 2 * s.count + len(s.supports))
        loads = restraints.support_loads(s.held, s.frames, trial.position, trial.soil, supports)
        beyond, on_route = greatest_strains(s, trial)
        return loads, beyond / max(on_route, self.passed[leg.stage].strain if leg.passage else 0.0)

    def again(self, model: Model) -> "Run[None]":
        """Another loading of the same pipe on the same mesh, which nothing assesses."""
        return Run(model, self.structure.mesh, self._settings, lambda steps: None).solve().read()

    def reach(self) -> tuple[int, float]:
        """How far it came: the number of the leg, and the share of that."""
        return self._reach

    def precedent(self, tolerance: float) -> Precedent | None:
        if self.stop or self.bifurcation or self.error_estimate >= tolerance:
            return None
        return Precedent(self.structure.mesh, float(self.errors.max()), self.error_estimate)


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
        finer = refinement.refined(run.stations, run.errors, run.least_parts, tolerance)
        return finer if mesh.count < finer.count <= settings.max_elements else None

    def change_from(coarse: Run[A]) -> Callable[[Run[A]], float]:
        return partial(_change, coarse.governing, coarse.reach())

    tolerance = settings.mesh_tolerance
    if like:
        run, negligible = solved(like.mesh, 1), refinement.HALVE * tolerance
        growth = max(float(run.errors.max()) / max(like.element_error, negligible), 1.0)
        run.error_estimate = growth * like.error_estimate
        if growth <= _ALIKE and run.least_parts.max() <= 1 and run.precedent(tolerance):
            return run.read()
        del run
    first = Mesh.chain(first_mesh(model, settings.max_element_size, settings.max_elements))
    found = refinement.converge(first, solved, refined, change_from, tolerance, settings.max_refinements)
    run = found.run
    run.refinements, run.error_estimate = found.refinements, found.error or 0.0
    if found.exhausted:
        # With nothing to refine, or no room to, the elements' own errors are all there is to go by.
        worst = float(run.errors.max())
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
