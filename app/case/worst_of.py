"""The runs of one case on several walls, or in several soils, as one verdict."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from typing import Any

from pipebed.record.checks import Check, worst
from pipebed.record.tables import Column, Table
from pipebed.record.values import Value
from pipebed.results import Results, StageResult

Pick = Callable[..., Any]  # min or max


def in_its_combination(check: Check) -> tuple[str, str | None]:
    return check.id, check.combination


def worst_of(
    runs: Mapping[str, Results], noun: str, key: Callable[[Check], Hashable], picks: Mapping[str, Pick] | None
) -> Results:
    """Each check on the wall, or in the soil, that governs it. The values are those of the first run, or of
    one that stops. `picks` names the values that are taken at their worst too."""
    name = next((name for name, run in runs.items() if run.stop), next(iter(runs)))
    shown, on = runs[name], "On the" if noun == "wall" else "In the"
    if len(runs) == 1:
        return shown
    checks = (
        replace(check, title=f"{check.title}, {which} {noun}") if which != name else check
        for which, run in runs.items()
        for check in run.checks
    )
    found = replace(shown, checks=tuple(worst(checks, key)))
    governs = next(
        (which for which, run in runs.items() if _highest(run) >= _highest(found) * (1 - 1e-9)), name
    )
    said = (
        f"The {' and the '.join(runs)} {noun} were judged, and the {name if shown.stop else governs} governs."
    )
    about = f"Stations, plots and pictures are those of the {name} {noun}."
    if noun != "wall" and shown.about_stations:
        about = f"{shown.about_stations.removesuffix('.')}, in the {name} {noun}."
    return replace(
        found,
        derived=tuple(_picked(value, runs, noun, (picks or {}).get(value.name)) for value in shown.derived),
        stages=tuple(_enveloped(stage, runs) for stage in shown.stages),
        tables=(*shown.tables, *([_side_by_side(runs, noun, key)] if found.checks else [])),
        warnings=(
            *shown.warnings,
            *(
                f"{on} {which} {noun}: {warning}"
                for which, run in runs.items()
                for warning in run.warnings
                if _gist(warning) not in map(_gist, shown.warnings)
            ),
        ),
        stop=shown.stop and replace(shown.stop, message=f"{on} {name} {noun}: {shown.stop.message}"),
        about_stations=about * bool(shown.stages),
        basis=(*shown.basis, *([f"{said} The values shown are for the {name}."] if found.checks else [])),
    )


def _highest(run: Results) -> float:
    return max((check.utilisation for check in run.checks), default=0.0)


def _gist(warning: str) -> str:
    """Without its figures, which differ from wall to wall."""
    return "".join(filter(str.isalpha, warning))


def _picked(value: Value, runs: Mapping[str, Results], noun: str, pick: Pick | None) -> Value:
    """A value that is None, as nothing holds, is worse than any number."""
    if pick is None or value.origin == "override":
        return value
    found = {wall: one for wall, run in runs.items() for one in run.derived if one.name == value.name}
    lacking = [wall for wall, one in found.items() if one.value is None]
    wall = lacking[0] if lacking else pick(found, key=lambda wall: found[wall].value)
    return replace(found[wall], formula="; ".join(filter(None, (found[wall].formula, f"{wall} {noun}"))))


def _enveloped(stage: StageResult, runs: Mapping[str, Results]) -> StageResult:
    same = [
        one.envelope or one.extremes
        for run in runs.values()
        for whole in run.stages
        for one in whole.lines
        if (one.name, one.line) == (stage.name, stage.line)
    ]
    found = {
        key: (min if key.startswith("min") else max)(one[key] for one in same if key in one)
        for key in stage.envelope or stage.extremes
    }
    branches = {name: _enveloped(one, runs) for name, one in stage.branches.items()}
    return replace(stage, envelope=found, branches=branches)


def _side_by_side(runs: Mapping[str, Results], noun: str, key: Callable[[Check], Hashable]) -> Table:
    def title(check: Check) -> str:
        told_by = [check.combination] if key is in_its_combination else [check.line, check.stage]
        load = ", ".join(filter(None, told_by))
        return f"{check.title}: {load}" if load not in check.title else check.title

    rows = {key(check): check for run in runs.values() for check in run.checks}
    columns = [Column("check", "number", tuple(map(title, rows.values())))]
    for which, run in runs.items():
        used = {key(check): check.utilisation for check in run.checks}
        columns.append(Column(f"{which}_{noun}", "number", tuple(map(used.get, rows))))
    return Table(f"{noun}s", f"Utilisation {'on' if noun == 'wall' else 'in'} each {noun}", tuple(columns))
