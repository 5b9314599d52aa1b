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
from pipebed.record.tables import Chart, Column, Series, Table
from pipebed.results import Results, StageResult, Stop
from pipebed.sections.codes.base import PartialFactors

# Warnings that differ only in these are one warning. The name of a line, in double quotes, is kept.
_PARTICULARS = re.compile(r"""("[^"]*")|'[^']*'|-?\d[\d.e+-]*""")
_WHICH = ("line", "support", "at")
_Profile = tuple[np.ndarray, dict[str, np.ndarray]]


def envelope(runs: Iterable[tuple[Combination, Results]], factored: bool) -> Results:
    """Each check is the worst of all runs. The stations are those of the real run that governs or stops."""
    checks: list[Check] = []
    rows, supports, real = [], [], 0
    profiles: dict[str | None, list[_Profile]] = {}
    envelopes: dict[tuple[str, str | None], dict[str, float]] = {}
    warnings: dict[str, dict[str | None, str]] = {}
    elastic: list[tuple[tuple[StageResult, ...], bool]] = []
    stops: list[tuple[str | None, Stop]] = []
    shown: tuple[tuple[bool, float, float], Combination, Results] | None = None
    for combination, results in runs:
        name, top = combination.name, results.governing
        title, used = (top.title, top.utilisation) if top else ("none applies", 0.0)
        checks += results.checks
        rows.append((name or "as given", results.status, title, used, *combination.factors))
        stops += [(name, results.stop)] if results.stop else []
        for table in results.tables:
            named = Column("combination", "number", (name or "as given",) * len(table.columns[0].cells))
            supports.append(
                replace(table, columns=(named, *table.columns) if factored else (*table.columns, named))
            )
        is_elastic = any(duty.elastic for duty in combination.criteria.duties)
        if is_elastic or combination.is_real:
            for warning in results.warnings:
                warnings.setdefault(_PARTICULARS.sub(r"\1", warning), {}).setdefault(name, warning)
        if is_elastic:
            elastic.append((results.stages, not combination.is_real))
            if not combination.is_real:
                continue
        lines = [line for stage in results.stages for line in stage.lines]
        for one in lines:
            envelopes[one.name, one.line] = worse(envelopes.get((one.name, one.line), {}), one.envelope)
        if not combination.is_real:
            continue
        real += len(results.stages)
        for one in lines:
            drawn = {key: one.stations[key] for key in ("moment", "max_strain", "min_strain")}
            profiles.setdefault(one.line, []).append((one.stations["chainage"], drawn))
        # The wall for pressure governs alike in every soil, so the other checks break the tie.
        rank = (
            results.stop is not None,
            round(used, 6),
            sum(one.utilisation for one in results.checks),
        )
        if shown is None or rank > shown[0]:
            shown = (rank, combination, results)
    assert shown is not None
    _, combination, results = shown
    name, order = (
        combination.name,
        {stage.name: index for index, stage in enumerate(combination.model.stages)},
    )
    stopped_in, stop = (name, results.stop) if results.stop else next(iter(stops), (None, None))
    said = [found.get(name) or _in(*next(iter(found.items()))) for found in warnings.values()]
    if len(stops) > 1:
        said.append(f"{len(stops) - 1} more of the runs stopped. The table of runs lists them.")

    def enveloped(stage: StageResult) -> StageResult:
        branches = {line: enveloped(one) for line, one in stage.branches.items()}
        stage = replace(stage, envelope=envelopes[stage.name, stage.line], branches=branches)
        return _with_elastic(stage, elastic)

    merged = replace(
        results,
        checks=tuple(sorted(worst(checks), key=lambda check: order.get(check.stage or "", len(order)))),
        stages=tuple(map(enveloped, results.stages)),
        warnings=tuple(said),
        stop=stop and replace(stop, message=_in(stopped_in, stop.message)),
    )
    if not factored and real == len(results.stages):
        return merged
    runs_table = _runs_table(rows, factored)
    names = dict.fromkeys(table.name for table in supports)
    loads = [table for name in names for table in _stacked([one for one in supports if one.name == name])]
    tables = (*loads, *(_greatest_loads(table) for table in loads if table.name.endswith("support_loads")))
    charts = (charts_of(line, number, _charts(own)) for number, (line, own) in enumerate(profiles.items()))
    return replace(
        merged,
        tables=(runs_table, *tables) if factored else (*tables, runs_table),
        charts=(*merged.charts, *(chart for own in charts for chart in own)),
        about_stations=f"Stations, plots and pictures are those of {name or 'the nominal steel'}.",
    )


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


def _stacked(tables: list[Table]) -> list[Table]:
    """Like tables, one under the other."""
    alike = zip(*(table.columns for table in tables), strict=True)
    columns = tuple(replace(same[0], cells=sum((one.cells for one in same), ())) for same in alike)
    return [replace(table, columns=columns) for table in tables[:1]]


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
