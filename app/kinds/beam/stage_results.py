"""The stages of a run, as results."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pipebed.fem.analysis import Run
from pipebed.fem.anchor_length import anchor_length
from pipebed.fem.assessment import Assessed, stage_columns
from pipebed.fem.line_run import LineRun, StageEnd
from pipebed.fem.passage import Passed
from pipebed.fem.stations import Columns
from pipebed.record.tables import Chart, Series, Table
from pipebed.record.values import Measure
from pipebed.results import StageResult

_GREATEST = (
    *("moment", "curvature", "effective_axial_force", "wall_axial_force", "shear_force", "torsional_moment"),
    *("displacement", "ovalisation", "utilisation"),
)


def stage_results(run: Run[Assessed]) -> tuple[StageResult, ...]:
    by_stage = zip(*map(_of_line, run.lines), strict=True)
    return tuple(replace(main, branches={str(one.line): one for one in others}) for main, *others in by_stage)


def _of_line(run: LineRun[Assessed]) -> list[StageResult]:
    """A stage's envelope takes in the blowdown after it."""
    model, stages = run.structure.model, []
    used = {one.stage: one.columns["utilisation"] for one in run.assessed if one.blowdown}
    for index, (end, columns) in enumerate(zip(run.stages, stage_columns(run), strict=True)):
        envelope = extremes = _extremes(end, columns) | {"max_anchor_length": anchor_length(model, index)}
        if passed := run.passed.get(index):
            envelope = extremes = worse(extremes, _in_passing(run, index, passed))
        if after := run.blowdowns.get(index):
            envelope = worse(extremes, _extremes(after, after.columns | {"utilisation": used[index]}))
        name = model.stages[index].name
        stages.append(StageResult(name, end.completed, extremes, columns, dict(envelope), line=model.name))
    return stages


def _extremes(end: StageEnd, columns: Columns) -> dict[str, float]:
    extremes = {f"max_{name}": float(columns[name].max()) for name in _GREATEST}
    extremes["max_torsional_moment"] = float(np.abs(columns["torsional_moment"]).max())
    extremes |= {
        f"min_{name}": float(columns[name].min()) for name in ("effective_axial_force", "wall_axial_force")
    }
    return extremes | {
        "max_strain": float(columns["max_strain"].max()),
        "min_strain": float(columns["min_strain"].min()),
        "max_support_force": float(np.linalg.norm(end.support_loads[:, :3], axis=1).max(initial=0.0)),
        "max_support_moment": float(np.linalg.norm(end.support_loads[:, 3:6], axis=1).max(initial=0.0)),
    }


def _in_passing(run: LineRun[Assessed], index: int, passed: Passed) -> dict[str, float]:
    """Over all the positions of a face or a wave."""
    checks = [
        check for one in run.assessed if one.stage == index and not one.blowdown for check in one.checks
    ]
    used = np.array([check.utilisation for check in checks] or [0.0])
    end = run.stages[index]._replace(support_loads=np.vstack(passed.support_loads))
    most, least = (_extremes(end, one | {"utilisation": used}) for one in (passed.greatest, passed.least))
    return worse(most, least)


def passage_charts(run: LineRun[Assessed]) -> Iterator[Chart]:
    at = run.stations.chainage
    for index, passed in run.passed.items():
        title = f"Stage {run.structure.model.stages[index].name!r}: strain over all positions of the movement"
        series = (
            Series("greatest", at, passed.greatest["max_strain"]),
            Series("least", at, passed.least["min_strain"]),
        )
        yield Chart(f"stage_{index + 1}_passage", title, "Chainage", "length", "Strain", "ratio", series)


def worse(one: dict[str, float], other: dict[str, float]) -> dict[str, float]:
    """Of two sets of extremes."""
    pick = {name: min if name.startswith("min_") else max for name in one}
    return other | {name: pick[name](value, other.get(name, value)) for name, value in one.items()}


def mesh_summary(run: Run[Assessed]) -> dict[str, float]:
    return {
        "elements": run.whole.count,
        "error_estimate": run.error_estimate,
        "refinements": run.refinements,
        "steps": run.effort.steps,
        "iterations": run.effort.iterations,
    }


def _wall_force(columns: Columns, at: float) -> float:
    either = np.interp((at - 1e-4, at + 1e-4), columns["chainage"], columns["wall_axial_force"])
    return float(either[np.abs(either).argmax()])


def support_loads(run: LineRun[Assessed]) -> tuple[Table, ...]:
    supports = run.structure.supports
    stages = run.structure.model.stages
    ends = [(stages[index].name, end) for index, end in enumerate(run.stages)]
    ends += [(f"{stages[index].name}, then a blowdown", end) for index, end in run.blowdowns.items()]
    for index, passed in run.passed.items():
        every = np.array(passed.support_loads)
        greatest = np.take_along_axis(every, np.abs(every).argmax(axis=0)[None], 0)[0]
        name = f"{stages[index].name}, each at its greatest in passing"
        ends.append((name, run.stages[index]._replace(support_loads=greatest)))
    moves = any(one.type not in ("anchor", "pin") or one.gap or one.resistance for one in supports)
    rows = [
        (
            *(stage, one.name or one.type, float(one.chainage), *loads[:6], one.type),
            *(loads[6:] if moves else ()),
            _wall_force(end.columns, one.chainage),
        )
        for stage, end in ends
        for one, loads in zip(supports, (end.support_loads + 0.0).tolist(), strict=True)
    ]
    heads: dict[str, Measure] = {"stage": "number", "support": "number", "at": "length"}
    heads |= dict.fromkeys(("axial", "lateral", "vertical"), "force")
    heads |= dict.fromkeys(("torque", "about lateral", "about vertical"), "moment")
    heads["type"] = "number"
    if moves:
        heads |= dict.fromkeys(("moved axial", "moved lateral", "moved vertical"), "small_length")
    heads["wall force"] = "force"
    note = (
        "What the pipe puts on each support and fixed end, in the route's axes. At a fixed end the axial "
        "load is the effective force, as on a capped pipe. The wall force is that in the pipe at the "
        "support, on its worse side; tension pulls an end inward. The anchor takes that where the line goes "
        "on in pipe with push-fit joints."
    )
    return (Table.of_rows("support_loads", "Loads on the supports", heads, rows, note),) if rows else ()
