"""The chosen codes' checks at every station and in every step of a beam."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from pipebed.fem.analysis import Run, Steps
from pipebed.fem.stations import Columns
from pipebed.record.arrays import Array
from pipebed.record.checks import Check, verify, worst
from pipebed.sections.codes import en1993, nen3650
from pipebed.sections.codes.base import DesignCode, SectionForces

_READ = (
    *("pressure", "direct_load", "indirect_load", "wall_axial_force", "effective_axial_force", "moment"),
    *("torsional_moment", "shear_force", "max_strain", "min_strain"),
    *("ovalisation", "earth_ovalisation", "ovalisation_solved"),
)


class Assessed(NamedTuple):
    """Of successive steps in one stage."""

    stage: int
    shares: Array
    checks: list[Check]  # each where and when it governs
    history: dict[str, Array]  # each check's greatest utilisation in each step
    columns: Columns  # of the last step
    yielded_force: float  # the greatest |N|/N_p of a section that has yielded
    shear: float  # the greatest shear stress over that at yield


@dataclass(frozen=True)
class Criteria:
    """The chosen codes, and the rules that span them."""

    codes: tuple[DesignCode, ...]
    left_out: tuple[DesignCode, ...] = ()  # those that a checker would look for

    @property
    def not_chosen(self) -> list[str]:
        return [f"The checks of {code.title}, which was not chosen." for code in self.left_out]

    @property
    def not_assessed(self) -> list[str]:
        return [line for code in (*self.codes, *self.left_out) for line in code.not_assessed]

    def is_serviceability(self, id: str) -> bool:
        return any(id in code.serviceability for code in self.codes)

    def assess(self, steps: Steps) -> Assessed:
        stations, count = steps.stations, len(steps.shares)
        structure, fixed = stations.structure, stations.fixed
        same = {
            "side_load": fixed["side_load"],
            "bend_radius": structure.bend_radius[stations.element],
            "stress_factor": structure.stress_factor[stations.element],
            "hoop_factor": structure.hoop_factor[stations.element],
        }
        checks: list[Check] = []
        history: dict[str, Array] = {}
        last: Columns = {"utilisation": np.zeros(len(stations.chainage))}
        yielded_force = shear = 0.0
        pipes, stage = structure.model.pipes, structure.model.stages[steps.stage].name
        for pipe in dict.fromkeys(pipes):
            own = np.flatnonzero(np.array([other == pipe for other in pipes])[stations.pipe_of])
            if not len(own):
                continue
            # The last step first: of equals, the first is named.
            flat = {name: steps.columns[name][::-1, own].ravel() for name in _READ}
            flat |= {name: np.tile(column[own], count) for name, column in same.items()}
            factor = structure.model.stages[steps.stage].pressure_factor
            at = SectionForces(pipe, structure.model.ring, factor, **flat)
            found, columns = self._sections(at, structure.law.yields)
            for name, column in columns.items():
                last.setdefault(name, np.zeros(len(stations.chainage)))[own] = column[: len(own)]
            for check in found:
                assert check.along is not None and check.chainage is not None
                used, (step, station) = check.along.reshape(count, -1), divmod(int(check.chainage), len(own))
                history[check.id] = np.maximum(history.get(check.id, 0.0), used.max(axis=1)[::-1])
                last["utilisation"][own] = np.maximum(last["utilisation"][own], used[0])
                chainage, share = float(stations.chainage[own[station]]), float(steps.shares[-1 - step])
                checks.append(replace(check, along=None, stage=stage, chainage=chainage, share=share))
            steel = pipe.material
            strained = (
                np.maximum(flat["max_strain"], -flat["min_strain"]) * steel.young_modulus
                > steel.yield_strength
            )
            force = np.abs(flat["effective_axial_force"]) / (pipe.area * steel.yield_strength)
            yielded_force = max(yielded_force, float((force * (strained | (force > 0.8))).max()))
            shear = max(shear, float(at.shear_stress.max()) * 3**0.5 / steel.yield_strength)
        return Assessed(steps.stage, steps.shares, worst(checks), history, last, yielded_force, shear)

    def _sections(self, at: SectionForces, yields: bool) -> tuple[list[Check], Columns]:
        """Each check's `chainage` is for now the index of its place."""
        rupture = next(filter(None, (code.check_rupture(at, yields) for code in self.codes)), None)
        findings = [code.check(at, yields) for code in self.codes]
        checks = [*filter(None, [rupture]), *(check for found in findings for check in found.checks)]
        own = {name: column for found in findings for name, column in found.columns.items()}
        # The stations always have the stresses of the ring, whichever codes judge it.
        ring = own if own.keys() >= nen3650.COLUMNS.keys() else nen3650.Code().check(at, yields).columns
        columns = {name: ring[name] for name in nen3650.COLUMNS} | own
        if limits := [found.strain_limits for found in findings if found.strain_limits]:
            tension, compression = zip(*limits, strict=True)
            columns["tensile_strain_limit"] = np.full(len(at.place), min(tension))
            columns["compressive_strain_limit"] = np.min(compression, axis=0)
        return checks, columns | {"hoop_stress": at.hoop_stress}

    def stability(self, nearness: float, force: float, lost: bool) -> Check | None:
        """Whatever the codes, a pipe that has lost its stability does not pass."""
        note = "The pipe lost its stability at this point of the stage." if lost else ""
        codes = (*self.codes, *[en1993.Code()] * lost)
        return next(filter(None, (code.check_stability(nearness, force, note) for code in codes)), None)

    def checks(self, run: Run[Assessed]) -> list[Check]:
        """One of each for every stage, over all its steps."""
        by_stage: list[list[Check]] = [[] for _ in run.stages]
        for assessed in run.assessed:
            by_stage[assessed.stage][:0] = assessed.checks
        for index, end in enumerate(run.stages):
            lost = run.bifurcation if run.bifurcation and run.bifurcation.stage == index else None
            if run.stop and run.stop.reason == "unstable" and run.stop.at.stage == index:
                lost = lost or run.stop.at
            nearness, at = (max(end.buckling, 1.001), lost) if lost else (end.buckling, end.buckle)
            if check := self.stability(nearness, at.axial_force, bool(lost)):
                name, share = run.structure.model.stages[index].name, 0.0 if at.laying else at.share
                by_stage[index].append(replace(check, stage=name, share=share, chainage=at.chainage))
        return [check for checks in by_stage for check in worst(checks)]


def stage_columns(run: Run[Assessed]) -> list[Columns]:
    """At the end of each stage: the beam's own columns, and those of the checks."""
    judged = {assessed.stage: assessed.columns for assessed in run.assessed}
    return [end.columns | judged[index] for index, end in enumerate(run.stages)]


_BEYOND = 1.05


def mesh_check(error_estimate: float, tolerance: float) -> list[Check]:
    """Results that still depend on the mesh do not pass."""
    if error_estimate <= tolerance:
        return []
    check = verify(
        "analysis.mesh",
        "Convergence with the mesh",
        clause="EN 1993-4-3 §5.1.2",
        formula="change of the governing results at the last refinement ≤ mesh_tolerance",
        demand=error_estimate,
        limit=tolerance,
        measure="ratio",
    )
    return [check]


def length_check(run: Run[Assessed]) -> list[Check]:
    """Nor does a route that ends before the worst place."""
    beyond = max(end.strain_beyond for end in run.stages)
    if beyond <= _BEYOND:
        return []
    check = verify(
        "analysis.length",
        "The route holds the most strained place",
        clause="EN 1993-4-3 §5.1.2",
        formula=f"greatest strain beyond an infinite end ≤ {_BEYOND:g} × the greatest on the route",
        demand=beyond,
        limit=_BEYOND,
        measure="number",
        note="The pipe beyond the route is not checked. Lengthen the route.",
    )
    return [check]
