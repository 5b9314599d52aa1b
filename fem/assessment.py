"""The chosen codes' checks at every station and in every step of a beam."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from pipebed.fem.analysis import Run, Steps
from pipebed.fem.stations import Columns
from pipebed.kinds.beam.criteria import Checks
from pipebed.record.arrays import Array
from pipebed.record.checks import Check
from pipebed.results import StageResult
from pipebed.sections.codes import ala, en1993, nen3650
from pipebed.sections.pipe import Pipe
from pipebed.sections.ring import Loads, Ring

_READ = (
    *("pressure", "direct_load", "indirect_load", "wall_axial_force", "effective_axial_force", "moment"),
    *("torsional_moment", "shear_force", "max_strain", "min_strain"),
    *("ovalisation", "earth_ovalisation", "ovalisation_solved"),
)
_GREATEST = (
    *("moment", "curvature", "effective_axial_force", "wall_axial_force", "shear_force", "torsional_moment"),
    *("displacement", "ovalisation", "utilisation"),
)
_WHOLE_STRESS = "The whole elastic stress: pressure, axial force, beam and ring bending, torsion and shear."
_PRESSURE_ALONE = (
    "The section may yield, so this takes only what yielding cannot relieve: the pressure, with its end cap. "
    "Imposed deformation is judged by LS2 and LS3."
)


class Assessed(NamedTuple):
    """Of successive steps in one stage."""

    stage: int
    shares: Array
    checks: list[Check]  # each where and when it is most used
    history: dict[str, Array]  # each check's greatest utilisation in each step
    columns: Columns  # of the last step
    yielded_force: float  # the greatest |N|/N_p of a section that has yielded
    shear: float  # the greatest shear stress over that at yield


@dataclass(frozen=True)
class Criteria:
    """A code that is None is not applied. NEN 3650's stresses are always worked out, for the stations."""

    en: en1993.Factors | None = None
    nen: nen3650.Factors | None = None
    strains: ala.Limits | None = None

    @classmethod
    def of(cls, checks: Checks) -> "Criteria":
        return cls(
            checks.en1993.build() if "en1993" in checks.codes else None,
            checks.nen3650.build() if "nen3650" in checks.codes else None,
            checks.ala.build() if "ala" in checks.codes else None,
        )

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
            found, columns = self._sections(pipe, steps, flat)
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
            shear = max(shear, float(_shear_stress(pipe, flat).max()) * 3**0.5 / steel.yield_strength)
        return Assessed(steps.stage, steps.shares, worst(checks), history, last, yielded_force, shear)

    def _sections(self, pipe: Pipe, steps: Steps, at: Columns) -> tuple[list[Check], Columns]:
        """Each check's `chainage` is for now the index of its place."""
        model, ring, pressure = steps.stations.structure.model, Ring.of(pipe), at["pressure"]
        index = np.arange(len(pressure), dtype=float)
        axial, bending = at["wall_axial_force"] / pipe.area, at["moment"] / pipe.section_modulus
        shear, hoop = _shear_stress(pipe, at), ring.hoop_stress(pressure, at["bend_radius"])
        # The partial factor is in the loads already. Rerounding gets no credit for it.
        factor = model.stages[steps.stage].pressure_factor
        unfactored = np.minimum(pressure, pressure / factor)
        of_ring, columns = nen3650.check_section(
            pipe,
            model.ring,
            self.nen or nen3650.Factors(),
            direct_load=at["direct_load"],
            indirect_load=at["indirect_load"],
            side_load=at["side_load"],
            pressure=unfactored,
            pressure_factor=factor,
            axial_stress=axial,
            bending_stress=at["stress_factor"] * bending,
            bend_hoop_stress=at["hoop_factor"] * bending,
            shear_stress=shear,
            bend_radius=at["bend_radius"],
            chainage=index,
        )
        checks: list[Check] = []
        strains = {name: at[name] for name in ("max_strain", "min_strain", "pressure", "earth_ovalisation")}
        tension, compression = [], []
        # Strain limits alone would pass any pressure, and an elastic section far beyond yield.
        if self.en or self.strains:
            steel = self.en or en1993.Factors()
            if model.law == "elastic":
                loads = Loads(at["direct_load"], at["indirect_load"], at["side_load"], unfactored)
                beam = (axial, at["stress_factor"] * bending, at["hoop_factor"] * bending)
                whole = nen3650.combined_stress(ring, ring.moments(model.ring, loads), hoop, *beam)
                rupture = en1993.check_rupture(
                    pipe, steel, whole.axial, whole.hoop, shear, index, _WHOLE_STRESS
                )
            else:
                end_cap = ring.hoop_stress(pressure) / 2
                rupture = en1993.check_rupture(pipe, steel, end_cap, hoop, 0.0, index, _PRESSURE_ALONE)
            checks.append(rupture)
        if self.en:
            checks += en1993.check_deformation(
                pipe,
                self.en,
                ovalisation=at["ovalisation"],
                solved=at["ovalisation_solved"],
                chainage=index,
                **strains,
            )
            tension.append(self.en.tensile_strain)
            compression.append(en1993.critical_strain(pipe, pressure, at["earth_ovalisation"]))
            columns["ovalisation_limit"] = np.full(len(index), self.en.ovalisation * pipe.outside_diameter)
        if self.nen:
            checks += of_ring
        if self.strains:
            checks += ala.check_strains(pipe, self.strains, chainage=index, **strains)
            tension.append(self.strains.tension)
            compression.append(self.strains.compression(pipe, pressure, at["earth_ovalisation"]))
        if tension:
            columns["tensile_strain_limit"] = np.full(len(index), min(tension))
            columns["compressive_strain_limit"] = np.min(compression, axis=0)
        return checks, columns | {"hoop_stress": hoop}

    def checks(self, run: Run[Assessed]) -> list[Check]:
        """One of each for every stage, over all its steps."""
        by_stage: list[list[Check]] = [[] for _ in run.stages]
        for assessed in run.assessed:
            by_stage[assessed.stage][:0] = assessed.checks
        for index, end in enumerate(run.stages):
            lost = run.bifurcation if run.bifurcation and run.bifurcation.stage == index else None
            if run.stop and run.stop.reason == "unstable" and run.stop.at.stage == index:
                lost = lost or run.stop.at
            # Whatever the codes, a pipe that has lost its stability does not pass.
            if self.en or lost:
                nearness, at = (max(end.buckling, 1.001), lost) if lost else (end.buckling, end.buckle)
                note = "The pipe lost its stability at this point of the stage." if lost else ""
                check = en1993.check_overall_buckling(
                    self.en or en1993.Factors(), nearness, at.axial_force, note
                )
                name, share = run.structure.model.stages[index].name, 0.0 if at.laying else at.share
                by_stage[index].append(replace(check, stage=name, share=share, chainage=at.chainage))
        return [check for checks in by_stage for check in worst(checks)]


def _shear_stress(pipe: Pipe, at: Columns) -> Array:
    return np.abs(at["torsional_moment"]) / (2 * pipe.section_modulus) + 2 * at["shear_force"] / pipe.area


def worst(checks: Iterable[Check]) -> list[Check]:
    """The most used of each check in each stage; of equals, the first."""
    kept: dict[tuple[str | None, str], Check] = {}
    for check in checks:
        other = kept.setdefault((check.stage, check.id), check)
        if other is not check and check.utilisation > other.utilisation * (1 + 1e-9):
            kept[check.stage, check.id] = check
    return list(kept.values())


def stage_columns(run: Run[Assessed]) -> list[Columns]:
    """At the end of each stage: the beam's own columns, and those of the checks."""
    judged = {assessed.stage: assessed.columns for assessed in run.assessed}
    return [end.columns | judged[index] for index, end in enumerate(run.stages)]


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
