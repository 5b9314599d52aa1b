"""The stages of a run, as results."""

import numpy as np

from pipebed.fem.analysis import Run
from pipebed.fem.assessment import Assessed, stage_columns
from pipebed.record.tables import Column, Table
from pipebed.record.values import Measure
from pipebed.results import StageResult

_GREATEST = (
    *("moment", "curvature", "effective_axial_force", "wall_axial_force", "shear_force", "torsional_moment"),
    *("displacement", "ovalisation", "utilisation"),
)


def stage_results(run: Run[Assessed]) -> tuple[StageResult, ...]:
    stages = []
    for index, (end, columns) in enumerate(zip(run.stages, stage_columns(run), strict=True)):
        extremes = {f"max_{name}": float(columns[name].max()) for name in _GREATEST}
        extremes["max_torsional_moment"] = float(np.abs(columns["torsional_moment"]).max())
        extremes |= {
            f"min_{name}": float(columns[name].min())
            for name in ("effective_axial_force", "wall_axial_force")
        }
        extremes |= {
            "max_strain": float(columns["max_strain"].max()),
            "min_strain": float(columns["min_strain"].min()),
        }
        stages.append(StageResult(run.structure.model.stages[index].name, end.completed, extremes, columns))
    return tuple(stages)


def mesh_summary(run: Run[Assessed]) -> dict[str, float]:
    return {
        "elements": run.structure.count,
        "error_estimate": run.error_estimate,
        "refinements": run.refinements,
        "steps": run.effort.steps,
        "iterations": run.effort.iterations,
    }


def support_loads(run: Run[Assessed]) -> tuple[Table, ...]:
    supports = run.structure.supports
    rows = [
        (stage.name, support.type, float(support.chainage), *(loads + 0.0).tolist())
        for stage, end in zip(run.structure.model.stages, run.stages, strict=False)
        for support, loads in zip(supports, end.support_loads, strict=True)
    ]
    heads: list[tuple[str, Measure]] = [("stage", "number"), ("support", "number"), ("at", "length")]
    heads += [(way, "force") for way in ("axial", "lateral", "vertical")]
    heads += [(way, "moment") for way in ("torque", "about lateral", "about vertical")]
    columns = tuple(Column(*head, cells) for head, cells in zip(heads, zip(*rows, strict=True), strict=False))
    note = (
        "What the pipe puts on each support and fixed end, in the route's axes. At a fixed end the axial "
        "load is the effective force, as on a capped pipe."
    )
    return (Table("support_loads", "Loads on the supports", columns, note),) if rows else ()
