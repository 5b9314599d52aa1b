"""One variant: change the case, analyse it, and keep what its row needs. This runs in the workers."""

import math
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from pipebed.api.analyse import analyse, study
from pipebed.api.load import case_from_data
from pipebed.catalogue import KINDS
from pipebed.columns import COLUMNS, OTHER_EXTREMES
from pipebed.output.vocabulary import value_with_group
from pipebed.output.wording import ranked, unconfirmed, verdict
from pipebed.record.errors import CaseError
from pipebed.record.values import Value
from pipebed.results import Results
from pipebed.sections.laws.choice import COMPILED_AHEAD
from pipebed.sweep.address import Steps, put

Changes = list[tuple[Steps, Any]]
Status = Literal["pass", "fail", "stopped", "refused", "crashed"]


class Job(NamedTuple):
    """What all variants share."""

    as_written: dict[str, Any]
    data: dict[str, Any]  # the same, with the default tables that hold a varied input
    outputs: tuple[str, ...]


@dataclass(frozen=True)
class Row:
    """Plain data, because the journal holds it as JSON."""

    number: int
    status: Status
    reason: str = ""
    used: dict[str, float] = field(default_factory=dict)  # each check's greatest utilisation
    titles: dict[str, str] = field(default_factory=dict)  # of the checks and the sweep's outputs
    values: dict[str, list[Any]] = field(default_factory=dict)  # [value, measure]
    warnings: list[str] = field(default_factory=list)
    # The formulas that are fitted, from memory or unverified.
    unconfirmed: list[str] = field(default_factory=list)
    about: dict[str, list[str]] = field(default_factory=dict)  # of the case as written only

    @property
    def finished(self) -> bool:
        return self.status in ("pass", "fail")


def evaluate(job: Job, number: int, changes: Changes) -> Row:
    data = deepcopy(job.data if changes else job.as_written)
    try:
        for steps, value in changes:
            put(data, steps, value)
        return _row(number, analyse(case_from_data(data)), job.outputs)
    except CaseError as error:
        return Row(number, "refused", " ".join(map(str, error.problems)))
    except Exception as error:
        return Row(number, "crashed", f"A bug in pipebed: {type(error).__name__}: {error}"[:500])


def _row(number: int, results: Results, outputs: tuple[str, ...]) -> Row:
    # The highest utilisation of each id stays.
    checks = {check.id: check for check in reversed(ranked(results))}
    values: dict[str, list[Any]] = {value.name: [value.value, value.measure] for value in results.derived}
    extremes = _extremes(results)
    values |= extremes
    conclusions = [value.name for value in results.derived if value.group == "Conclusion"]
    failing = "; ".join(check.title for check in reversed(checks.values()) if not check.passed)
    named = [*results.derived, *(Value(name, None) for name in extremes)]
    titles = {value.name: value_with_group(value) for value in named if value.name in outputs}
    about = {
        "outputs": values,
        "assumptions": results.assumptions,
        "not_assessed": results.not_assessed,
        "basis": results.basis,
    }
    return Row(
        number,
        results.status,
        verdict(results) if results.stop else failing and f"Over the limit: {failing}.",
        {check.id: checks[check.id].utilisation for check in results.checks},
        titles | {name: check.title for name, check in checks.items()},
        # What a stopped run reached is not what the variant would give.
        {
            name: [_plain(values[name][0]), values[name][1]]
            for name in (*outputs, *conclusions, *extremes)
            if name in values and not (results.stop and name in extremes)
        },
        list(results.warnings),
        [f"{name} ({basis})" for name, basis in unconfirmed(results)],
        {} if number else {key: list(texts) for key, texts in about.items()},
    )


def _extremes(results: Results) -> dict[str, list[Any]]:
    """Over the ends of all stages, in all runs and on all lines."""
    stages, found = [one.envelope or one.extremes for stage in results.stages for one in stage.lines], {}
    for name in stages[0] if stages else ():
        column = COLUMNS.get(name) or COLUMNS.get(name[4:])
        if (measure := column[0] if column else OTHER_EXTREMES.get(name)) and name != "max_utilisation":
            pick = min if name.startswith("min_") else max
            found[name] = [pick(one[name] for one in stages if name in one), measure]
    return found


def _plain(value: Any) -> Any:
    value = value.item() if hasattr(value, "item") else value
    return None if isinstance(value, float) and not math.isfinite(value) else value


def get_ready(kind: str, with_kernels: bool) -> None:
    """Import the study. `with_kernels` also solves a small beam, so that they are compiled and stored."""
    study(kind)
    for law in COMPILED_AHEAD if with_kernels and KINDS[kind].solves else ():
        trough = {"shape": "cosine", "centre": "5 m", "width": "10 m", "settlement": "1 mm"}
        pipe = {"outside_diameter": "500 mm", "wall_thickness": "10 mm", "material": "X52", "law": law}
        case = {
            "pipe": pipe | {"coating": {"type": "polyethylene"}},
            "route": {"unit": "m", "points": [{"x": 0}, {"x": 10}], "cover": "1 m"},
            "soil": [{"model": "ala", "unit_weight": "18 kN/m3", "friction_angle": "30 deg"}],
            "stage": [{"name": "settlement", "ground": [trough]}],
        }
        analyse(case_from_data(case))
