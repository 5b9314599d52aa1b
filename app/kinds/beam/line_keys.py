"""Every `line` of a case must name a line, and every branch must lead back to the main one."""

from collections.abc import Iterator
from typing import Any

from pipebed.case.base.fields import OnLine
from pipebed.kinds.beam.cause_tables import Embankment
from pipebed.kinds.beam.stage import StageOnBranch
from pipebed.record.checks import MAIN
from pipebed.record.errors import InputProblem, nearest


def wrong_lines(case: Any) -> Iterator[InputProblem]:
    leaves = {branch.name: branch.line or MAIN for branch in case.branch or ()}
    tables = [*_listed(case, ""), *_listed(case.checks, "checks.")]
    tables += [
        pair for count, stage in enumerate(case.stage, 1) for pair in _listed(stage, f"stage[{count}].")
    ]
    for place, table in tables:
        known = [*leaves] if isinstance(table, StageOnBranch) else [MAIN, *leaves]
        if table.line is not None and table.line not in known:
            meant = nearest(table.line, known)
            remedy = f"Did you mean {meant!r}?" if meant else "Give the name of a [[branch]]."
            yield InputProblem(f"{place}.line", f"No branch is called {table.line!r}.", remedy)
    for count, branch in enumerate(case.branch or (), 1):
        if branch.name == MAIN:
            yield InputProblem(
                f"branch[{count}].name", f"{MAIN!r} is the route's own line.", "Rename the branch."
            )
            continue
        name = branch.name
        for _ in leaves:
            name = leaves.get(name, MAIN) if name != MAIN else MAIN
        if name != MAIN:
            cause = "This leads round in a circle, and never to the main line."
            yield InputProblem(f"branch[{count}].line", cause, "Name the line that the branch leaves.")
    if all(zone.line in leaves for zone in case.soil):
        yield InputProblem("soil", "The main line has no soil.", "Add a zone without `line`.")
    fills = [(place, table.line or MAIN) for place, table in tables if isinstance(table, Embankment)]
    for place in (place for place, line in fills if line != fills[0][1]):
        cause = "The embankments of a case load the same ground, and are placed from one line."
        yield InputProblem(f"{place}.line", cause, f"Place this one from {fills[0][1]!r} too.")
    for count, stage in enumerate(case.stage, 1):
        names = [one.line for one in stage.branch or ()]
        for name in {name for name in names if names.count(name) > 1}:
            yield InputProblem(f"stage[{count}].branch", f"{name!r} is given twice.", "Join the two tables.")


def _listed(table: Any, within: str) -> Iterator[tuple[str, Any]]:
    for key, entries in vars(table).items():
        if entries and isinstance(entries, tuple) and (key == "branch" or isinstance(entries[0], OnLine)):
            yield from ((f"{within}{key}[{count}]", one) for count, one in enumerate(entries, 1))
