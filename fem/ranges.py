"""The checks between the states of one elastic run: the range of expansion stress, and fatigue."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from pipebed.fem import infinite_ends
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

Rule = tuple[ElasticRule, str | None]  # with the name of its combination


class Ranged(NamedTuple):
    """What the checks of ranges add to one stage."""

    checks: list[Check]
    columns: Columns
    doubts: list[tuple[str, float]]  # each with its chainage


def sustained_run(
    run: Run[Any], loads_alone: Callable[[Model], Model] | None
) -> Callable[[int], LineRun[Any]]:
    """Gives a line, by its number, under the primary loads. That run is solved only if it is asked for, and
    on the same mesh, so that the difference between the two runs is free of mesh error."""
    solved = cache(lambda: run.again(loads_alone(run.model)) if loads_alone else run)
    return lambda number: solved().lines[number]


def judge_ranges(
    run: LineRun[Any], pipes: Sequence[Pipe], rules: Sequence[Rule], sustained: Callable[[], LineRun[Any]]
) -> list[Ranged]:
    """What the rules find in each stage. `sustained` solves the line under its primary loads."""
    stations, states = run.stations, list(_states(run))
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
                assert check.along is not None and check.chainage is not None
                number, there = _placed(run, check, combination, own[int(check.chainage)])
                keep(found[number], "utilisation", own, check.along)
                found[number].checks.append(there)
            found[-1].doubts.extend(
                (words, float(stations.chainage[own[governing(size)]]))
                for size, words in ranges.doubts
                if size.max() > 1
            )
    for number, check in _beyond_the_ends(run, pipes, rules, states):
        found[number].checks.append(check)
    return found


def _beyond_the_ends(
    run: LineRun[Any], pipes: Sequence[Pipe], rules: Sequence[Rule], states: Sequence[tuple[int, Columns]]
) -> Iterator[tuple[int, Check]]:
    """Fully restrained pipe has the whole range of heat, which a bend or a free end relieves on the route."""
    stations = run.stations
    for station in infinite_ends.end_stations(stations):
        pipe = pipes[stations.pipe_of[station]]
        held = [infinite_ends.fully_restrained(stations, stage, pipe, station, one) for stage, one in states]
        for rule, combination in rules:
            if judges(rule, pipe):
                # It has no moments, so heat adds none to those of the primary loads.
                for check in infinite_ends.failures(rule.check_ranges(held, held.copy).checks):
                    yield _placed(run, check, combination, station)


def _placed(run: LineRun[Any], check: Check, combination: str | None, station: int) -> tuple[int, Check]:
    """The index of the check's stage, and the check at the end of that stage."""
    assert check.stage
    number = [stage.name for stage in run.structure.model.stages].index(check.stage)
    share, chainage = run.stages[number].completed, float(run.stations.chainage[station])
    return number, placed(check, combination, check.stage, share, chainage, False)


def _states(run: LineRun[Any]) -> Iterator[tuple[int, Columns]]:
    """The end of each stage; and where a movement passes, the corners of what it sweeps."""
    for stage, end in enumerate(run.stages):
        if passed := run.passed.get(stage):
            for one, other in product((passed.greatest, passed.least), repeat=2):
                yield stage, end.columns | one | {"moment_lateral": other["moment_lateral"]}
        yield stage, end.columns
