"""The checks between the states of one elastic run: the range of expansion stress, and fatigue."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from pipebed.fem.analysis import Run
from pipebed.fem.line_run import LineRun
from pipebed.fem.model import Model
from pipebed.fem.section_forces import section_forces
from pipebed.fem.stability_checks import placed
from pipebed.fem.stations import Columns
from pipebed.record.arrays import Indices
from pipebed.record.checks import Check, governing
from pipebed.sections.codes.base import NOWHERE, ElasticRule, SectionForces, judges
from pipebed.sections.pipe import Pipe, by_pipe


class Ranged(NamedTuple):
    """Of one stage."""

    checks: list[Check]
    columns: Columns
    doubts: list[tuple[str, float]]  # each with its chainage


def sustained_run(
    run: Run[Any], loads_alone: Callable[[Model], Model] | None
) -> Callable[[int], LineRun[Any]]:
    """By the line's number. On the same mesh, so that their difference is clean. It is solved only if it
    is asked for."""
    solved = cache(lambda: run.again(loads_alone(run.model)) if loads_alone else run)
    return lambda number: solved().lines[number]


def judge_ranges(
    run: LineRun[Any],
    pipes: Sequence[Pipe],
    rules: Sequence[tuple[ElasticRule, str | None]],
    sustained: Callable[[], LineRun[Any]],
) -> list[Ranged]:
    """`rules` have the name of their combination."""
    stations, states = run.stations, list(_states(run))
    index = {run.structure.model.stages[stage].name: stage for stage, _ in states}
    found = [Ranged([], {}, []) for _ in run.stages]

    def keep(stage: Ranged, name: str, own: Indices, values: np.ndarray) -> None:
        column = stage.columns.setdefault(name, np.zeros(len(stations.chainage)))
        column[own] = np.maximum(column[own], values)

    def loads_alone(pipe: Pipe, own: Indices) -> list[SectionForces]:
        # If that run stops, so does the one that judges the loads.
        ends = sustained().stages
        columns = (ends[min(stage, len(ends) - 1)].columns for stage, _ in states)
        here = (
            {key: np.interp(stations.chainage, one["chainage"], one[key]) for key in one} for one in columns
        )
        return [
            section_forces(stations, state[0], pipe, own, one)
            for state, one in zip(states, here, strict=True)
        ]

    for pipe, own in by_pipe(pipes, stations.pipe_of):
        if not len(own):
            continue
        forces = [section_forces(stations, stage, pipe, own, columns) for stage, columns in states]
        for rule, combination in rules:
            ranges = rule.check_ranges(forces, partial(loads_alone, pipe, own))
            for stage, (name, column) in product(found, ranges.columns.items()):
                keep(stage, name, own, column)
            if not judges(rule, pipe):
                continue
            for check in (check for check in ranges.checks if check.note != NOWHERE):
                assert check.stage and check.along is not None and check.chainage is not None
                number, chainage = index[check.stage], float(stations.chainage[own[int(check.chainage)]])
                keep(found[number], "utilisation", own, check.along)
                share = run.stages[number].completed
                found[number].checks.append(placed(check, combination, check.stage, share, chainage, False))
            found[-1].doubts.extend(
                (words, float(stations.chainage[own[governing(size)]]))
                for size, words in ranges.doubts
                if size.max() > 1
            )
    return found


def _states(run: LineRun[Any]) -> Iterator[tuple[int, Columns]]:
    """The end of each stage; and where a movement passes, the corners of what it sweeps."""
    for stage, end in enumerate(run.stages):
        if passed := run.passed.get(stage):
            for one, other in product((passed.greatest, passed.least), repeat=2):
                yield stage, end.columns | one | {"moment_lateral": other["moment_lateral"]}
        yield stage, end.columns
