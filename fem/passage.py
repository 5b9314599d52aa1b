"""The worst of all steps in which a movement travels past the pipe. Other stages need only their end."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from pipebed.fem import buckling, refinement, restraints, stops
from pipebed.fem.element_ends import greatest_strains
from pipebed.fem.equilibrium import Equilibrium, Trial
from pipebed.fem.loading import Leg
from pipebed.fem.stations import Columns, Stations
from pipebed.record.arrays import Array
from pipebed.solvers.linear import LinearSolver

_COARSE = 8  # steps between the first tries for the buckling load


class Watch:
    """What the mesh must show, over all the steps that it sees; and the step of the greatest strain."""

    worst: Trial

    def __init__(self, stations: Stations) -> None:
        self._stations, self._strain = stations, -np.inf
        self._seen: tuple[refinement.Governing, Array, Array] | None = None

    def see(self, trial: Trial) -> tuple[refinement.Governing, Array, Array]:
        """So far: the governing results, each element's error against them, and its parts for a buckle."""
        before = self._seen[0] if self._seen else None
        governing, errors = refinement.survey(self._stations, trial, before)
        parts = buckling.parts_to_show(self._stations.structure, trial)
        if (strain := float(np.abs(governing.values[:2]).max())) > self._strain:
            self.worst, self._strain = trial, strain
        if self._seen and before:
            # Errors are shares of the governing results, which have grown since.
            shrunk = self._seen[1] * (before.scales / governing.scales).max()
            errors, parts = np.maximum(errors, shrunk), np.maximum(parts, self._seen[2])
        self._seen = governing, errors, parts
        return self._seen


class Passed:
    """Of one stage: each column at its greatest and its least, and so the supports and the buckling load."""

    def __init__(self) -> None:
        self.greatest: Columns = {}
        self.least: Columns = {}
        self.support_loads: list[Array] = []  # in each step
        self.strain = 0.0  # the greatest on the route
        self.buckling: tuple[float, stops.Event] | None = None

    def add(self, columns: Columns) -> None:
        for name, rows in columns.items():
            self.greatest[name] = np.maximum(self.greatest.get(name, -np.inf), rows.max(axis=0))
            self.least[name] = np.minimum(self.least.get(name, np.inf), rows.min(axis=0))

    def follow(
        self, problem: Equilibrium, solver: LinearSolver, steps: Sequence[tuple[Leg, float, Trial]]
    ) -> None:
        s = problem.structure
        supports = slice(2 * s.count, 2 * s.count + len(s.supports))
        self.support_loads += [
            restraints.support_loads(s.held, s.frames, trial.position, trial.soil, supports)
            for _, _, trial in steps
        ]

        self.strain = max([self.strain, *(greatest_strains(s, trial)[1] for _, _, trial in steps)])

        @cache
        def nearness(index: int) -> tuple[float, int]:
            return buckling.nearness(problem, solver, steps[index][2])

        best = max((*range(0, len(steps), _COARSE), len(steps) - 1), key=nearness)
        for apart in (_COARSE // 2, _COARSE // 4, 1):
            best = max((max(best - apart, 0), best, min(best + apart, len(steps) - 1)), key=nearness)
        found, element = nearness(best)
        if not self.buckling or found > self.buckling[0]:
            self.buckling = found, stops.event(s, *steps[best], element)


def peaks(compression: Array) -> set[int]:
    """For each compressed stretch, such as a span, its worst step. There is a row for each step."""
    elements = np.flatnonzero(compression.any(axis=0))
    spans = np.split(elements, np.flatnonzero(np.diff(elements) > 1) + 1)
    return {int(compression[:, span].max(axis=1).argmax()) for span in spans if len(span)}
