"""The chosen codes' checks at every station and in every step of a beam."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import product
from typing import NamedTuple, cast

import numpy as np

from pipebed.fem import infinite_ends
from pipebed.fem.analysis import Run
from pipebed.fem.fitting_checks import fitting_checks
from pipebed.fem.line_run import LineRun, Steps
from pipebed.fem.model import Model
from pipebed.fem.ranges import Ranged, judge_ranges, sustained_run
from pipebed.fem.section_forces import section_forces
from pipebed.fem.stability_checks import Stability, placed
from pipebed.fem.stations import Columns
from pipebed.record.arrays import Array, Indices
from pipebed.record.checks import Check, governing, verify, worst
from pipebed.sections.codes import en1993, flattening, nen3650, nen3650_beam
from pipebed.sections.codes.base import (
    NOWHERE,
    DesignCode,
    ElasticRule,
    Findings,
    SectionForces,
    Stable,
    judges,
)
from pipebed.sections.pipe import Pipe, by_pipe

MESH_CHECK = "analysis.mesh"
_AT_REST = 1e-6  # an elongation below this is that of fully restrained pipe
_NEAR_SQUASH = 0.8  # above this share of N_p, pressure may yield a section whose strain does not show it
_BEYOND = 1.05  # how many times the greatest strain on the route may occur beyond an infinite end


class Assessed(NamedTuple):
    """The checks of successive steps in one stage."""

    stage: int
    blowdown: bool
    shares: Array
    checks: list[Check]  # each where and when it governs
    history: dict[str, Array]  # each check's greatest utilisation in each step
    columns: Columns  # of the last step
    yielded_force: float  # the greatest |N|/N_p of a section that has yielded
    shear: float  # the greatest shear stress over that at yield
    doubts: tuple[tuple[str, float], ...] = ()  # of the ranges, each with its chainage


class Duty(NamedTuple):
    """What one code judges in a run."""

    code: DesignCode | ElasticRule
    combination: str | None = None
    loads_alone: bool = False  # only what yielding does not relieve
    ultimate_only: bool = False
    with_ring: bool = False  # it also judges whether the ring stands
    elastic: bool = False  # only the limits that presume an elastic analysis

    @property
    def is_whole(self) -> bool:
        """Whether it makes the code's checks under all actions."""
        return not (self.loads_alone or self.elastic)

    def judge(self, at: SectionForces, yields: bool) -> Findings:
        code = cast(DesignCode, self.code)
        if not judges(code, at.pipe):
            found = Findings([], {})
        elif self.elastic:
            found = Findings(cast(ElasticRule, code).check_elastic(at), {})
        else:
            found = Findings(code.check_loads(at), {}) if self.loads_alone else code.check(at, yields)
        left_out = code.serviceability if self.ultimate_only else ()
        checks = [check for check in found.checks if check.id not in left_out]
        if self.with_ring and flattening.applies_to(at.pipe):
            checks.append(flattening.check_ring(at))
        return found._replace(checks=checks)


def with_ring(duties: Sequence[Duty]) -> tuple[Duty, ...]:
    """The duties of one run. Unless a code of theirs judges the ring's collapse, the first does."""
    whole = [duty for duty in duties if duty.is_whole]
    if not whole or any(flattening.is_judged_by(cast(DesignCode, duty.code)) for duty in whole):
        return tuple(duties)
    return tuple(duty._replace(with_ring=duty is whole[0]) for duty in duties)


@dataclass(frozen=True)
class Criteria:
    """How one run is judged: the codes' duties, and the rules that span codes."""

    duties: tuple[Duty, ...]
    stability: Stability
    # The pipes of each line, by its name. They have their nominal steel, even if the model's is weakened.
    pipes: Mapping[str | None, tuple[Pipe, ...]] = field(default_factory=dict)
    sustained: Callable[[Model], Model] | None = None  # gives a model its loads alone

    def _pipes(self, line: Model) -> tuple[Pipe, ...]:
        return self.pipes.get(line.name, line.pipes)

    def assess(self, steps: Steps) -> Assessed:
        stations, model = steps.stations, steps.stations.structure.model
        tally, whole = _Tally(steps), [duty for duty in self.duties if duty.is_whole]
        # The last step comes first, so that it is the one named among equals.
        columns = {name: rows[::-1] for name, rows in steps.columns.items()}
        for pipe, own in by_pipe(self._pipes(model), stations.pipe_of):
            if not len(own):
                continue
            at = section_forces(stations, steps.stage, pipe, own, columns)
            findings = [duty.judge(at, stations.structure.law.yields) for duty in self.duties]
            if whole:
                tally.add_columns(_columns(at, findings), own)
            for duty, found in zip(self.duties, findings, strict=True):
                tally.add_checks(duty, found.checks, at, own)
            tally.add_forces(at)
        if whole:
            tally.add_fittings(whole[0])
        return tally.assessed()

    def overall_buckling(self, nearness: float, force: float, lost: bool) -> Check | None:
        """The strictest check of all the duties."""
        checks = self._overall_buckling(nearness, force, lost)
        return max(checks, key=lambda check: check.utilisation, default=None)

    def _overall_buckling(self, nearness: float, force: float, lost: bool) -> list[Check]:
        """Whatever the codes, a pipe that has lost its stability does not pass."""
        note = "The pipe lost its stability at this point of the stage." if lost else ""
        checks = [
            replace(check, combination=duty.combination)
            for duty in self.duties
            if (duty.is_whole or (lost and isinstance(duty.code, Stable)))
            and (check := cast(Stable, duty.code).check_stability(nearness, force, note))
        ]
        if lost and not checks:
            check = en1993.Code().check_stability(nearness, force, note)
            return [replace(check, combination=self.duties[0].combination)]
        return checks

    def _add_ranges(self, run: Run[Assessed]) -> None:
        """The checks between stages, and their columns, join those of the stages' last steps."""
        rules = [(cast(ElasticRule, duty.code), duty.combination) for duty in self.duties if duty.elastic]
        if not rules:
            return
        sustained = sustained_run(run, self.sustained)
        for number, line in enumerate(run.lines):
            pipes = self._pipes(line.structure.model)
            self._join(line, judge_ranges(line, pipes, rules, partial(sustained, number)))

    @staticmethod
    def _join(run: LineRun[Assessed], found: list[Ranged]) -> None:
        last = {one.stage: index for index, one in enumerate(run.assessed) if not one.blowdown}
        for stage, index in last.items():
            one, ranged = run.assessed[index], found[stage]
            columns = {
                name: np.maximum(one.columns.get(name, 0.0), more) for name, more in ranged.columns.items()
            }
            run.assessed[index] = one._replace(
                checks=[*one.checks, *_on(run.structure.model.name, ranged.checks)],
                columns=one.columns | columns,
                doubts=tuple(ranged.doubts),
            )

    def checks(self, run: Run[Assessed]) -> list[Check]:
        """The worst of each check for every stage and line, over its steps and the blowdown after it."""
        self._add_ranges(run)
        stages = run.structure.model.stages
        by_stage: dict[str | None, list[Check]] = {stage.name: [] for stage in stages}
        for assessed in merged(run):
            checks = by_stage[stages[assessed.stage].name]
            where = len(checks) if assessed.blowdown else 0
            checks[where:where] = assessed.checks
        events = [run.bifurcation, run.stop.at if run.stop and run.stop.reason == "unstable" else None]
        for end in (*run.stages, *run.blowdowns.values()):
            leg = end.buckle.stage, end.buckle.blowdown
            lost = next((event for event in events if event and (event.stage, event.blowdown) == leg), None)
            nearness, at = (max(end.buckling, 1.001), lost) if lost else (end.buckling, end.buckle)
            for check in self._overall_buckling(nearness, at.axial_force, bool(lost)):
                name, share = stages[at.stage].name, 0.0 if at.laying else at.share
                check = placed(check, check.combination, name, share, at.chainage, at.blowdown)
                by_stage[name] += _on(at.line, [check])
        # Stability is checked for the first duty with all actions, and the first with the primary loads.
        first = {duty.loads_alone: duty for duty in reversed(self.duties) if not duty.elastic}
        for line in run.lines:
            pipes = self._pipes(line.structure.model)
            found = list(self._beyond_the_ends(line, pipes))
            for loads_alone, duty in first.items():
                found += self.stability.checks(line, pipes, duty.combination, loads_alone)
            for check in _on(line.structure.model.name, found):
                by_stage[check.stage].append(check)
        return [check for checks in by_stage.values() for check in worst(checks)]

    def _beyond_the_ends(self, run: LineRun[Assessed], pipes: Sequence[Pipe]) -> Iterator[Check]:
        """The checks that fail far beyond an infinite end, where friction holds the pipe fast."""
        stations, ends = run.stations, (*run.stages, *run.blowdowns.values())
        for end, station in product(ends, infinite_ends.end_stations(stations)):
            if abs(end.columns["elongation"][station]) < _AT_REST:
                continue
            event, pipe = end.buckle, pipes[stations.pipe_of[station]]
            at = infinite_ends.fully_restrained(stations, event.stage, pipe, station, end.columns)
            chainage = float(stations.chainage[station])
            for duty in self.duties:
                for check in infinite_ends.failures(duty.judge(at, run.structure.law.yields).checks):
                    yield placed(check, duty.combination, at.stage, end.completed, chainage, event.blowdown)


class _Tally:
    """What successive steps add up to, over the pipes of a line. The arrays of a section have the last step
    first, and the stations `own` within each step."""

    def __init__(self, steps: Steps) -> None:
        self._steps, self._chainage = steps, steps.stations.chainage
        self._checks: list[Check] = []
        self._history: dict[str, Array] = {}
        self._last: Columns = {"utilisation": np.zeros(len(self._chainage))}
        self._yielded_force = self._shear = 0.0

    def add_columns(self, columns: Columns, own: Indices) -> None:
        for name, column in columns.items():
            self._last.setdefault(name, np.zeros(len(self._chainage)))[own] = column[: len(own)]

    def add_checks(self, duty: Duty, checks: list[Check], at: SectionForces, own: Indices) -> None:
        for check in checks:
            assert check.along is not None
            used = check.along.reshape(-1, len(own))
            self._add_history(check, used.max(axis=1)[::-1])
            self._last["utilisation"][own] = np.maximum(self._last["utilisation"][own], used[0])
        for check, place in _without_shedding(duty, checks, self._steps, at, own):
            if check.note != NOWHERE:
                from_last, station = divmod(place, len(own))
                self._place(check, duty, -1 - from_last, float(self._chainage[own[station]]))

    def add_fittings(self, duty: Duty) -> None:
        steps = self._steps
        for check, chainage in fitting_checks(steps.stations, steps.stage, steps.columns):
            assert check.along is not None and check.chainage is not None
            self._add_history(check, check.along)
            self._place(check, duty, int(check.chainage), chainage)

    def add_forces(self, at: SectionForces) -> None:
        """Keeps the axial force and the shear that tell whether the section law still holds."""
        steel = at.pipe.material
        strained = np.maximum(at.max_strain, -at.min_strain) * steel.young_modulus > steel.yield_strength
        force = np.abs(at.effective_axial_force) / (at.pipe.area * steel.yield_strength)
        yielded = strained | (force > _NEAR_SQUASH)
        self._yielded_force = max(self._yielded_force, float((force * yielded).max()))
        self._shear = max(self._shear, float(at.shear_stress.max()) * 3**0.5 / steel.yield_strength)

    def assessed(self) -> Assessed:
        steps = self._steps
        checks = _on(steps.stations.structure.model.name, worst(self._checks))
        found = checks, self._history, self._last, self._yielded_force, self._shear
        return Assessed(steps.stage, steps.blowdown, steps.shares, *found)

    def _add_history(self, check: Check, by_step: Array) -> None:
        self._history[check.id] = np.maximum(self._history.get(check.id, 0.0), by_step)

    def _place(self, check: Check, duty: Duty, step: int, chainage: float) -> None:
        steps = self._steps
        stage, share = steps.stations.structure.model.stages[steps.stage].name, float(steps.shares[step])
        self._checks.append(placed(check, duty.combination, stage, share, chainage, steps.blowdown))


def _on(line: str | None, checks: list[Check]) -> list[Check]:
    return [replace(check, line=line) for check in checks] if line else checks


def merged(run: Run[Assessed]) -> list[Assessed]:
    """The worst of all lines in the same steps. The columns are those of the main line."""
    found = []
    for same in zip(*(line.assessed for line in run.lines), strict=True):
        history: dict[str, Array] = {}
        for key, used in (pair for one in same for pair in one.history.items()):
            history[key] = np.maximum(history.get(key, used), used)
        found.append(
            same[0]._replace(
                checks=[check for one in same for check in one.checks],
                history=history,
                yielded_force=max(one.yielded_force for one in same),
                shear=max(one.shear for one in same),
            )
        )
    return found


def _columns(at: SectionForces, findings: list[Findings]) -> Columns:
    own = {name: column for found in findings for name, column in found.columns.items()}
    # The stations always have the stresses of the ring, whichever codes judge it.
    ring = own if own.keys() >= nen3650.COLUMNS.keys() else nen3650_beam.Code().check(at, False).columns
    columns = {name: ring[name] for name in nen3650.COLUMNS} | own
    if limits := [found.strain_limits for found in findings if found.strain_limits]:
        tension, compression = zip(*limits, strict=True)
        columns["tensile_strain_limit"] = np.full(len(at.place), min(tension))
        columns["compressive_strain_limit"] = np.min(compression, axis=0)
    return columns | {"hoop_stress": at.hoop_stress, "stress_range": np.zeros(len(at.place))}


def _without_shedding(
    duty: Duty, checks: list[Check], steps: Steps, at: SectionForces, own: Indices
) -> Iterator[tuple[Check, int]]:
    """Each check where it governs, with the index of that place.

    Short of a stage's end, a step at which a utilisation falls does not count: that load is still the
    earlier stage's, which has been judged on all of it.
    """
    yields, first_step = steps.stations.structure.law.yields, len(at.place) - len(own)
    before: dict[str, Array | None] = {}
    single: dict[int, list[Check]] = {}
    for check in checks:
        assert check.along is not None and check.chainage is not None
        place = int(check.chainage)
        # A peak in a later step has not fallen from the step before it.
        if steps.before is None or place < max(first_step, len(own) * steps.ends_stage):
            yield check, place
            continue
        if not before:
            earlier = section_forces(steps.stations, steps.stage, at.pipe, own, steps.before)
            before = {one.id: one.along for one in duty.judge(earlier, yields).checks}
        # A check may be new in this stage, as is one that needs side support.
        previous = np.asarray(before.get(check.id, np.zeros(len(own))))
        counts = check.along >= np.append(check.along[len(own) :], previous)
        counts[: len(own)] |= steps.ends_stage
        if counts[place]:
            yield check, place
        elif counts.any():
            place = governing(np.where(counts, check.along, -1.0))
            single[place] = single.get(place) or duty.judge(at.only(place), yields).checks
            yield from ((one, place) for one in single[place] if one.id == check.id)


def stage_columns(run: LineRun[Assessed]) -> list[Columns]:
    """At the end of each stage: the beam's own columns, and those of the checks."""
    judged = {assessed.stage: assessed.columns for assessed in run.assessed if not assessed.blowdown}
    return [end.columns | judged[index] for index, end in enumerate(run.stages)]


def mesh_check(error_estimate: float, tolerance: float) -> list[Check]:
    """Results that still depend on the mesh do not pass."""
    if error_estimate <= tolerance:
        return []
    check = verify(
        MESH_CHECK,
        "Convergence with the mesh",
        clause="EN 1993-4-3 §5.1.2",
        formula="change of the governing results at the last refinement ≤ mesh_tolerance",
        demand=error_estimate,
        limit=tolerance,
        measure="ratio",
    )
    return [check]


def length_check(run: LineRun[Assessed]) -> list[Check]:
    """A route that ends before the worst place does not pass."""
    beyond = max(end.strain_beyond for end in run.stages)
    if beyond <= _BEYOND:
        return []
    check = verify(
        "analysis.length",
        "The greatest strain lies within the route",
        clause="EN 1993-4-3 §5.1.2",
        formula=f"greatest strain beyond an infinite end ≤ {_BEYOND:g} × the greatest on the route",
        demand=beyond,
        limit=_BEYOND,
        measure="number",
        note="The pipe beyond the route is not checked. Lengthen the route.",
    )
    return _on(run.structure.model.name, [check])
