"""The results of several combinations as one."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pipebed.fem.combinations import Combination
from pipebed.kinds.beam.line_labels import charts_of
from pipebed.kinds.beam.stage_results import worse
from pipebed.record.checks import Check, worst
from pipebed.record.tables import Chart, Column, Series, Table, stacked
from pipebed.results import Results, StageResult, Stop
from pipebed.sections.codes.base import PartialFactors

# Warnings that differ only in these are one warning. The name of a line, in double quotes, is kept.
_PARTICULARS = re.compile(r"""("[^"]*")|'[^']*'|-?\d[\d.e+-]*""")
_WHICH = ("line", "support", "at")  # the columns that identify a support
_Profile = tuple[np.ndarray, dict[str, np.ndarray]]


def envelope(runs: Iterable[tuple[Combination, Results]], factored: bool) -> Results:
    """Each check is the worst of all runs. The stations are those of the real run that governs or stops."""
    gathered = _Gathered(factored)
    for combination, results in runs:
        gathered.add(combination, results)
    return gathered.results()


class _Gathered:
    """Keeps of each run only what the envelope needs, since all the stations of all runs are too many."""

    def __init__(self, factored: bool) -> None:
        self.factored = factored
        self.checks: list[Check] = []
        self.rows: list[tuple[Any, ...]] = []  # of the table of runs
        self.tables: list[Table] = []
        self.stops: list[tuple[str | None, Stop]] = []
        self.warnings: dict[str, dict[str | None, str]] = {}  # by their gist, and then by run
        self.extremes: dict[tuple[str, str | None], dict[str, float]] = {}  # by stage and line
        self.profiles: dict[str | None, list[_Profile]] = {}  # by line
        self.elastic: list[tuple[tuple[StageResult, ...], bool]] = []  # see `_with_elastic`
        self.real_stages = 0
        self.shown: tuple[tuple[bool, float, float], Combination, Results] | None = None

    def add(self, combination: Combination, results: Results) -> None:
        name, top = combination.name, results.governing
        title, used = (top.title, top.utilisation) if top else ("none applies", 0.0)
        self.checks += results.checks
        self.rows.append((name or "as given", results.status, title, used, *combination.factors))
        if results.stop:
            self.stops.append((name, results.stop))
        for table in results.tables:
            named = Column("combination", "number", (name or "as given",) * len(table.columns[0].cells))
            columns = (named, *table.columns) if self.factored else (*table.columns, named)
            self.tables.append(replace(table, columns=columns))
        is_elastic = any(duty.elastic for duty in combination.criteria.duties)
        if is_elastic or combination.is_real:
            for warning in results.warnings:
                self.warnings.setdefault(_PARTICULARS.sub(r"\1", warning), {}).setdefault(name, warning)
        if is_elastic:
            self.elastic.append((results.stages, not combination.is_real))
            if not combination.is_real:
                return
        lines = [line for stage in results.stages for line in stage.lines]
        for one in lines:
            self.extremes[one.name, one.line] = worse(
                self.extremes.get((one.name, one.line), {}), one.envelope
            )
        if not combination.is_real:
            return
        self.real_stages += len(results.stages)
        for one in lines:
            drawn = {key: one.stations[key] for key in ("moment", "max_strain", "min_strain")}
            self.profiles.setdefault(one.line, []).append((one.stations["chainage"], drawn))
        # The wall for pressure governs alike in every soil, so the other checks break the tie.
        rank = (results.stop is not None, round(used, 6), sum(one.utilisation for one in results.checks))
        if self.shown is None or rank > self.shown[0]:
            self.shown = (rank, combination, results)

    def results(self) -> Results:
        assert self.shown is not None
        _, combination, shown = self.shown
        name = combination.name
        order = {stage.name: index for index, stage in enumerate(combination.model.stages)}
        stopped_in, stop = (name, shown.stop) if shown.stop else next(iter(self.stops), (None, None))
        said = [found.get(name) or _in(*next(iter(found.items()))) for found in self.warnings.values()]
        if len(self.stops) > 1:
            said.append(f"{len(self.stops) - 1} more of the runs stopped. The table of runs lists them.")
        merged = replace(
            shown,
            checks=tuple(sorted(worst(self.checks), key=lambda one: order.get(one.stage or "", len(order)))),
            stages=tuple(map(self._enveloped, shown.stages)),
            warnings=tuple(said),
            stop=stop and replace(stop, message=_in(stopped_in, stop.message)),
        )
        if not self.factored and self.real_stages == len(shown.stages):  # the only real run
            return merged
        runs, loads = _runs_table(self.rows, self.factored), stacked(self.tables)
        tables = (*loads, *(_greatest_loads(one) for one in loads if one.name.endswith("support_loads")))
        charts = (charts_of(line, n, _charts(own)) for n, (line, own) in enumerate(self.profiles.items()))
        return replace(
            merged,
            tables=(runs, *tables) if self.factored else (*tables, runs),
            charts=(*merged.charts, *(chart for own in charts for chart in own)),
            about_stations=f"Stations, plots and pictures are those of {name or 'the nominal steel'}.",
        )

    def _enveloped(self, stage: StageResult) -> StageResult:
        branches = {line: self._enveloped(one) for line, one in stage.branches.items()}
        stage = replace(stage, envelope=self.extremes[stage.name, stage.line], branches=branches)
        return _with_elastic(stage, self.elastic)


def _runs_table(rows: Sequence[tuple[Any, ...]], factored: bool) -> Table:
    """Each row ends with the run's partial factors, which are shown only if the case has any."""
    headings = ["combination", "status", "governing check", "utilisation"]
    headings += [f"γ {key}" for key in PartialFactors._fields] * factored
    return Table.of_rows(
        "combinations",
        "Load combinations" if factored else "Runs",
        dict.fromkeys(headings, "number"),
        (row[: len(headings)] for row in rows),
        "A factor of 0 leaves the action out." * factored,
    )


def _with_elastic(stage: StageResult, runs: list[tuple[tuple[StageResult, ...], bool]]) -> StageResult:
    """With the stress range of every run, and the utilisation of those that only stand in for the law."""
    for stages, stands_in in runs:
        for other in (one.branches.get(stage.line or "", one) for one in stages if one.name == stage.name):
            own, theirs = stage.stations, other.stations
            columns = {
                key: np.maximum(own[key], np.interp(own["chainage"], theirs["chainage"], theirs[key]))
                for key in ("stress_range", "utilisation")[: 1 + stands_in]
                if key in theirs
            }
            most = {"max_utilisation": other.extremes["max_utilisation"] * stands_in}
            extremes, envelope = worse(stage.extremes, most), worse(stage.envelope, most)
            stage = replace(stage, stations=own | columns, extremes=extremes, envelope=envelope)
    return stage


def _in(name: str | None, text: str) -> str:
    return f"In {name}: {text}" if name else text


def _greatest_loads(loads: Table) -> Table:
    """For each support, each component at its greatest size, with its sign."""
    cells = {column.name: column.cells for column in loads.columns}
    rows: dict[tuple[Any, ...], list[int]] = {}
    for row, support in enumerate(zip(*(cells[name] for name in _WHICH if name in cells), strict=True)):
        rows.setdefault(support, []).append(row)
    columns = [
        replace(
            column, cells=tuple(max((column.cells[row] for row in own), key=_size) for own in rows.values())
        )
        for column in loads.columns
        if column.name in _WHICH or column.measure in ("force", "moment", "small_length")
    ]
    note = "Over all runs and stages. The components of a row need not act together."
    return Table("greatest_support_loads", "Greatest loads on the supports", tuple(columns), note)


def _size(cell: object) -> float:
    return abs(cell) if isinstance(cell, float) else 0.0


def _charts(profiles: list[_Profile]) -> tuple[Chart, ...]:
    chainage = np.unique(np.concatenate([at for at, _ in profiles]))

    def extreme(label: str, column: str, pick: np.ufunc) -> Series:
        values = np.interp(chainage, profiles[0][0], profiles[0][1][column])
        for at, columns in profiles[1:]:
            values = pick(values, np.interp(chainage, at, columns[column]))
        return Series(label, chainage, values)

    over = "over all combinations, at the ends of the stages"
    moment = (extreme("greatest", "moment", np.maximum),)
    strain = (extreme("greatest", "max_strain", np.maximum), extreme("least", "min_strain", np.minimum))
    return (
        Chart("envelope_moment", f"Moment {over}", "Chainage", "length", "Moment", "moment", moment),
        Chart("envelope_strain", f"Strain {over}", "Chainage", "length", "Strain", "ratio", strain),
    )
