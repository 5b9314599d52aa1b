"""The studies of one crossing under each of its codes, as one verdict."""

from dataclasses import replace
from typing import TypeVar

from pipebed.kinds.hdd.practice import DEFAULT_CODES, PRACTICES, Code
from pipebed.kinds.hdd.tables import table
from pipebed.record.checks import worst
from pipebed.record.tables import Chart, Table
from pipebed.results import Results

Named = TypeVar("Named", bound=Chart | Table)

_ALIKE = ("section", "plan")  # the charts that are the same under every code


def together(runs: dict[Code, Results]) -> Results:
    """The stations are the first code's. A later code's value, table or chart whose name is taken gets
    that code's name in front."""
    found, *others = runs.values()
    for code, run in zip(list(runs)[1:], others, strict=True):
        known, title = found.values, PRACTICES[code].title
        values = (
            replace(
                one,
                name=f"{code}_{one.name}",
                group=f"{one.group.removesuffix(f', for {title}')}, for {title}",
            )
            if one.name in known
            else one
            for one in run.derived
            if one.group != "Path"
        )
        found = replace(
            found,
            checks=tuple(worst((*found.checks, *run.checks), lambda check: check.id)),
            derived=(*found.derived, *values),
            tables=_joined(found.tables, run.tables, code),
            charts=_joined(found.charts, run.charts, code),
            warnings=tuple(dict.fromkeys((*found.warnings, *run.warnings))),
            assumptions=tuple(dict.fromkeys((*found.assumptions, *run.assumptions))),
            not_assessed=(
                *found.not_assessed,
                *(text for text in run.not_assessed if text not in found.not_assessed),
            ),
            basis=(*found.basis, *run.basis),
            stop=found.stop or (run.stop and replace(run.stop, message=f"Under {title}: {run.stop.message}")),
        )
    if tuple(runs) == DEFAULT_CODES:
        return found
    pulls = table(
        "pulls",
        "The greatest pull by each method",
        ("code", "number", [PRACTICES[code].title for code in runs]),
        ("formulas", "force", [run.values[PRACTICES[code].pull] for code, run in runs.items()]),
        ("beam", "force", [run.values.get("beam_greatest_pull") for run in runs.values()]),
        note="Unfactored, each with its code's frictions and mud. The beam's is that of a perfect, clean "
        "hole.",
    )
    return replace(found, tables=(pulls, *found.tables))


def _joined(first: tuple[Named, ...], more: tuple[Named, ...], code: Code) -> tuple[Named, ...]:
    taken, title, found = {one.name for one in first}, PRACTICES[code].title, list(first)
    for one in (one for one in more if one.name not in _ALIKE):
        titled = one.title if title in one.title else f"{one.title} ({title})"
        own = replace(one, name=f"{code}_{one.name}", title=titled)
        found.append(own if one.name in taken else one)
    return tuple(found)
