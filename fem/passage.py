"""The worst of all steps in which a movement travels past the pipe. Other stages need only their end."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from pipebed.fem import buckling, refinement, stops
from pipebed.fem.element_ends import greatest_strains, support_loads
from pipebed.fem.equilibrium import Equilibrium, Trial
from pipebed.fem.loading import Leg
from pipebed.fem.stations import Columns, Stations
from pipebed.fem.structure import Structure
from pipebed.record.arrays import Array
from pipebed.solvers.linear import LinearSolver

_COARSE = 8  # the buckling load is first tried at steps this far apart


class Seen(NamedTuple):
    """Of one line: the governing results, each element's error against them, and its parts for a buckle."""

    governing: refinement.Governing
    errors: Array
    parts: Array


class Watch:
    """What the mesh must show, over all the steps that it sees; and the step of the greatest strain."""

    worst: Trial

    def __init__(self, whole: Structure, stations: Sequence[Stations]) -> None:
        self._whole, self._stations, self._strain = whole, stations, -np.inf
        self._seen: Sequence[Seen | None] = [None] * len(stations)

    def see(self, trial: Trial) -> list[Seen]:
        """Takes in one more step, and returns what each line has shown so far."""
        self._seen = seen = list(map(_seen, self._stations, trial.by_line(self._whole), self._seen))
        if (strain := max(float(np.abs(one.governing.values[:2]).max()) for one in seen)) > self._strain:
            self.worst, self._strain = trial, strain
        return seen


def _seen(stations: Stations, trial: Trial, before: Seen | None) -> Seen:
    governing, errors = refinement.survey(stations, trial, before.governing if before else None)
    parts = buckling.parts_to_show(stations.structure, trial)
    if not before:
        return Seen(governing, errors, parts)
    # Errors are shares of the governing results, which have grown since.
    shrunk = before.errors * (before.governing.scales / governing.scales).max()
    return Seen(governing, np.maximum(errors, shrunk), np.maximum(parts, before.parts))


class Passed:
    """Of one stage: each column at its greatest and its least, and the loads on the supports."""

    def __init__(self) -> None:
        self.greatest: Columns = {}
        self.least: Columns = {}
        self.support_loads: list[Array] = []  # in each step
        self.strain = 0.0  # the greatest on the route

    def add(self, columns: Columns) -> None:
        for name, rows in columns.items():
            self.greatest[name] = np.maximum(self.greatest.get(name, -np.inf), rows.max(axis=0))
            self.least[name] = np.minimum(self.least.get(name, np.inf), rows.min(axis=0))

    def follow(self, structure: Structure, trials: Sequence[Trial]) -> None:
        self.support_loads += [support_loads(structure, trial) for trial in trials]
        self.strain = max([self.strain, *(greatest_strains(structure, trial)[1] for trial in trials)])


def nearest_buckling(
    problem: Equilibrium, solver: LinearSolver, steps: Sequence[tuple[Leg, float, Trial]]
) -> tuple[float, stops.Event]:
    @cache
    def nearness(index: int) -> tuple[float, int]:
        return buckling.nearness(problem, solver, steps[index][2])

    best = max((*range(0, len(steps), _COARSE), len(steps) - 1), key=nearness)
    for apart in (_COARSE // 2, _COARSE // 4, 1):
        best = max((max(best - apart, 0), best, min(best + apart, len(steps) - 1)), key=nearness)
    found, element = nearness(best)
    return found, stops.event(problem.structure, *steps[best], element)


def peaks(compression: Array) -> set[int]:
    """For each compressed stretch, such as a span, its worst step. There is a row for each step."""
    elements = np.flatnonzero(compression.any(axis=0))
    spans = np.split(elements, np.flatnonzero(np.diff(elements) > 1) + 1)
    return {int(compression[:, span].max(axis=1).argmax()) for span in spans if len(span)}
