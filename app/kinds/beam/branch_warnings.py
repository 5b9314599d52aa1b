"""Warnings of soil, loads and movement that are given for the main line, but lie over a branch too."""

from collections.abc import Iterator, Sequence

import numpy as np

from pipebed.case.base.fields import Stretch
from pipebed.fem.model import Model
from pipebed.kinds.beam.cause_tables import CauseTable
from pipebed.kinds.beam.ground_state import along
from pipebed.kinds.beam.lines import Line
from pipebed.kinds.beam.movement_tables import Fault
from pipebed.record.arrays import Array, Indices
from pipebed.soil.movement import Caused, Tabulated, Trough

_BESIDE, _ALONG_A_TRACE = 25.0, 1000.0  # to each side of the main line
_FELT = 0.1  # of the greatest movement or surcharge
_SAMPLES, _INSIDE = 17, 1e-3


class Alongside:
    """The branches in plan, to find those that run beside a stretch of the main line."""

    def __init__(self, lines: Sequence[Line]) -> None:
        self._main, self._branches = lines[0], lines[1:]
        axes = [line.layout.axis for line in self._branches]
        plans = [axis.position(axis.samples(0.2))[:, :2] for axis in axes]
        self._starts = np.vstack([plan[:-1] for plan in plans])
        self._chords = np.vstack([np.diff(plan, axis=0) for plan in plans])
        self._owner = np.repeat(np.arange(len(plans)), [len(plan) - 1 for plan in plans])

    def warnings(self, model: Model) -> Iterator[tuple[str | None, str]]:
        """Each with the name of its branch. A table that names its `line` is meant for that alone."""
        layout = self._main.layout
        for key, zone in _unplaced(layout.case.soil, "soil"):
            for line in self._beside(self._within(key, zone)):
                if not any(one.line for one in line.layout.case.soil) and not _holds(zone, line):
                    yield self._doubt(key, line, "a [[soil]]")
        for index, (given, stage) in enumerate(zip(layout.case.stage, model.stages, strict=True)):
            within = f"stage[{index + 1}]."
            shapes = [pair for pair in enumerate(given.ground, 1) if not isinstance(pair[1], CauseTable)]
            moves = [one for one in stage.ground if not isinstance(one, Caused)]
            for (count, shape), moved in zip(shapes, moves, strict=True):
                strike = shape.strike if isinstance(shape, Fault) else None
                for line in () if shape.line else self._under(moved, strike):
                    if all(isinstance(one, CauseTable) for one in line.layout.case.stage[index].ground):
                        yield self._doubt(f"{within}ground[{count}]", line, "a [[stage.ground]]")
            for key, road in _unplaced(given.traffic, f"{within}traffic"):
                at_tee = [line for line in self._branches if line.parent is self._main and _holds(road, line)]
                for line in (*at_tee, *self._beside(self._within(key, road))):
                    if not line.layout.case.stage[index].traffic:
                        yield self._doubt(key, line, "a [[stage.traffic]]")
            for key, zone in _unplaced(given.soil or (), f"{within}soil"):
                for line in self._beside(self._within(key, zone)):
                    own = line.layout.case.stage[index].soil or ()
                    if not any(one.line for one in own) and not _holds(zone, line):
                        yield self._doubt(key, line, "a [[stage.soil]]")
            if isinstance(given.surcharge, tuple):
                yield from self._surcharged(index)

    def _surcharged(self, index: int) -> Iterator[tuple[str | None, str]]:
        surcharge = self._main.layout.case.stage[index].surcharge
        assert isinstance(surcharge, tuple)
        at = self._main.layout.along(np.array([reading.at for reading in surcharge]))
        load = along(self._main.layout, surcharge).at(at, at + _INSIDE)
        for place, branch in zip(*self._crossings(at), strict=True):
            line, key = self._branches[branch], f"stage[{index + 1}].surcharge"
            own = line.layout.case.stage[index].surcharge
            if key not in line.keys and isinstance(own, float) and load[place] > own + _FELT * load.max():
                yield (
                    line.name,
                    (
                        f"It runs beside the main line where {key} is greater than at the tee, and has the "
                        "value at the tee all along. Give its own in [[stage.branch]]."
                    ),
                )

    def _doubt(self, key: str, line: Line, table: str) -> tuple[str | None, str]:
        return line.name, (
            f"{self._main.as_typed(key)} lies over it or close by, but acts on the main line only. Give the "
            f'branch {table} with its `line`, or write line = "main" there if it is not reached.'
        )

    def _within(self, key: str, stretch: Stretch) -> Array:
        start, end = self._main.layout.stretch(key, stretch)
        return np.linspace(start + _INSIDE, end - _INSIDE, _SAMPLES)

    def _under(self, moved: Tabulated | Trough, strike: float | None) -> list[Line]:
        """Those that reach into the movement from a tee that it leaves still. The tee tells of the others."""

        def felt(at: Array) -> np.ndarray:
            return np.linalg.norm(moved.at(at, at), axis=1) > _FELT * moved.peak

        if isinstance(moved, Tabulated):
            edges = moved.chainage[:: 1 + len(moved.chainage) // (4 * _SAMPLES)]
            at = np.concatenate([edges - _INSIDE, edges + _INSIDE])
        else:
            at = np.linspace(*moved.extent, 2 * _SAMPLES - 1)
        found = self._beside(at[felt(at)], strike)
        tees = self._main.layout.along(np.array([line.layout.under for line in found], float))
        return [line for line, moves in zip(found, felt(tees), strict=True) if not moves]

    def _beside(self, at: Array, strike: float | None = None) -> list[Line]:
        return [self._branches[branch] for branch in np.unique(self._crossings(at, strike)[1])]

    def _crossings(self, at: Array, strike: float | None = None) -> tuple[Indices, Indices]:
        """Which of these places have which branch square to the main line, or along a fault's trace."""
        axis = self._main.layout.axis
        way = axis.direction(np.clip(at, 0.0, axis.length))
        heading = np.arctan2(way[:, 1], way[:, 0]) - (np.pi / 2 if strike is None else strike)
        x, y = np.cos(heading)[:, None], np.sin(heading)[:, None]
        apart, chords = self._starts - axis.position(at)[:, None, :2], self._chords
        skew = x * chords[:, 1] - y * chords[:, 0]
        skew[np.abs(skew) < 1e-9] = np.nan
        share = (apart[..., 0] * y - apart[..., 1] * x) / skew
        aside = (apart[..., 0] * chords[:, 1] - apart[..., 1] * chords[:, 0]) / skew
        reach = _BESIDE if strike is None else _ALONG_A_TRACE
        place, chord = np.nonzero((share >= 0) & (share <= 1) & (np.abs(aside) < reach))
        return place, self._owner[chord]


def _unplaced(tables: Sequence[Stretch], key: str) -> Iterator[tuple[str, Stretch]]:
    """Those that have an edge and no `line`."""
    for count, table in enumerate(tables, 1):
        if getattr(table, "line", None) is None and (table.start, table.end) != (None, None):
            yield f"{key}[{count}]", table


def _holds(stretch: Stretch, line: Line) -> bool:
    """Whether the tee by which that line leaves the main line lies in the stretch."""
    assert line.layout.under is not None
    return bool((stretch.start or 0.0) <= line.layout.under <= (stretch.end or np.inf))
