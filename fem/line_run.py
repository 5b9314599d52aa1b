"""What a run finds along one of its lines."""

from collections.abc import Callable, Sequence
from copy import copy
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from pipebed.fem import buckling, floor_buckling, passage, stops
from pipebed.fem.element_ends import greatest_strains, support_loads
from pipebed.fem.equilibrium import Trial
from pipebed.fem.loading import Leg
from pipebed.fem.stations import Columns, Stations
from pipebed.fem.structure import Structure
from pipebed.record.arrays import Array

A = TypeVar("A")


class Steps(NamedTuple):
    """Successive steps of one stage. Each column has a row for each step."""

    stations: Stations
    stage: int
    shares: Array  # 0 while the pipe is being laid
    columns: Columns
    before: Columns | None  # of the step before the first
    ends_stage: bool
    blowdown: bool  # they are of the blowdown after the stage


class StageEnd(NamedTuple):
    completed: float
    columns: Columns
    buckling: float  # the compression over that which would buckle the pipe as it then is, with all its lines
    buckle: stops.Event
    support_loads: Array  # a row for each of the structure's supports
    strain_beyond: float  # the greatest beyond an infinite end, over the greatest on the route


class LineRun(Generic[A]):
    """`assess` sees every accepted step, and what it returns is kept in `assessed`."""

    def __init__(self, structure: Structure, assess: Callable[[Steps], A]) -> None:
        self.structure, self.stations, self._assess = structure, Stations(structure), assess
        self.stages: list[StageEnd] = []
        self.blowdowns: dict[int, StageEnd] = {}  # by the stage that each follows
        self.passed: dict[int, passage.Passed] = {}  # by the stage in which a movement travels past
        self.spans: list[buckling.Spans] = []
        self.on_floors: list[floor_buckling.OnFloor] = []
        self.assessed: list[A] = []
        self.stop: stops.Stop | None = None  # on whichever line
        self.errors, self.least_parts = np.zeros(structure.count), np.ones(structure.count)
        # The stations that read the next steps, and the last step's columns. A blowdown (True) branches off
        # the main path (False) with a copy of its history.
        self._readers: dict[bool, tuple[Stations, Columns | None]] = {False: (self.stations, None)}

    def take(
        self,
        legs: Sequence[Leg],
        shares: Array,
        trials: Sequence[Trial],
        buckle: tuple[float, stops.Event] | None,
    ) -> None:
        """Reads and assesses successive steps of one stage. `buckle` is given with those that end it."""
        s, leg, last = self.structure, legs[-1], trials[-1]
        main, before = self._readers[False]
        reader, before = self._readers.pop(leg.blowdown, (copy(main), before))
        columns = reader.read(trials)
        steps = Steps(self.stations, leg.stage, shares, columns, before, bool(buckle), leg.blowdown)
        self.assessed.append(self._assess(steps))
        row = {name: rows[-1].copy() for name, rows in columns.items()}
        if not (leg.blowdown and buckle):
            self._readers[leg.blowdown] = reader, row
        if leg.passage:
            passed = self.passed.setdefault(leg.stage, passage.Passed())
            rows = [index for index, one in enumerate(legs) if one.passage]
            passed.add({name: column[rows] for name, column in columns.items()})
            passed.follow(s, [trials[index] for index in rows])
        if buckle:
            bedding = s.laid_in if leg.laying else s.beddings[leg.stage]
            at_end = self.stations.fixed | self.stations.of_bedding(bedding) | row
            end = StageEnd(
                float(shares[-1]), at_end, *buckle, support_loads(s, last), self._strain_beyond(last, leg)
            )
            if leg.blowdown:
                self.blowdowns[leg.stage] = end
            else:
                self.stages.append(end)

    def _strain_beyond(self, trial: Trial, leg: Leg) -> float:
        beyond, on_route = greatest_strains(self.structure, trial)
        return beyond / max(on_route, self.passed[leg.stage].strain if leg.passage else 0.0)
