"""The pipe as a beam in the hole: at a series of positions of the pullback, and then in service."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from pipebed.case.route import readings
from pipebed.fem.analysis import Run, Settings, StageEnd
from pipebed.fem.assessment import mesh_check
from pipebed.fem.bore import BoreAxis, Hole, mesh
from pipebed.fem.model import Model, Stage, Surroundings
from pipebed.fem.refinement import converge
from pipebed.fem.stations import Columns
from pipebed.fem.topology import Mesh
from pipebed.kinds.hdd import peaks
from pipebed.kinds.hdd.profile import BoreProfile, Place
from pipebed.record.checks import Check, worst
from pipebed.record.errors import CaseError, InputProblem
from pipebed.record.progress import Progress
from pipebed.results import StageResult, Stop
from pipebed.sections.codes import en1993
from pipebed.sections.codes.nen3650_hdd import Actions, Design
from pipebed.sections.codes.nen3650_pull import Pull
from pipebed.sections.pipe import GRAVITY
from pipebed.soil.bed import Bed, Spring
from pipebed.soil.movement import Tabulated

TOLERANCE = 0.02
# Element sizes, times λ. A long and limp pipe starts coarser, so as to start with few elements.
_FIRST_SIZE, _COARSEST, _FIRST_COUNT, _MOST_ELEMENTS, _REFINEMENTS = 0.6, 2.4, 800, 60_000, 4
_SLIGHT = 0.1  # a utilisation below this is judged against this
_PEAKS = ("most stressed", "hardest contact")  # the measures of `_severity`
_SETTINGS = Settings(max_step=0.5)
# Of Annex A, which is not used here; and the wall's slip, which says only how far the model was slid.
_LEFT_OUT = ("ovalisation", "earth_ovalisation", "ovalisation_solved", "hoop_strain", "relative_axial")
_GROUND = ("ground_x", "ground_y", "ground_z")
_REMEDY = "The formulas' checks stand; analysis.beam = false runs them alone."
_PLOUGHS = (
    "In service the pipe moves through the soil by more than its diameter. The springs hold it as if it "
    "kept its cover."
)
_STOPS = {
    "unstable": "The pipe buckles as a beam, under an effective axial force of {force}.",
    "collapse": "The soil cannot hold the pipe, which moves without bound.",
    "not_converged": f"No equilibrium was found for the beam in the hole. {_REMEDY}",
}


class State(NamedTuple):
    """The pipe at one position of the pullback, or at one stage of its service."""

    stage: StageResult
    checks: list[Check]
    inside: float | None = None  # the length of pipe in the hole, during the pullback
    pull: float = 0.0  # at the head


@dataclass
class Beam:
    states: list[State] = field(default_factory=list)
    stop: Stop | None = None
    mesh: dict[str, float] = field(default_factory=lambda: {"elements": 0, "steps": 0, "iterations": 0})
    warnings: list[str] = field(default_factory=list)
    unsettled: list[Check] = field(default_factory=list)  # fails while the results depend on the mesh

    @property
    def checks(self) -> list[Check]:
        """Each where it governs."""
        checks = (check for state in self.states for check in state.checks)
        return [*worst(checks, lambda check: check.id, tie=0.0), *self.unsettled]


def solve(profile: BoreProfile, design: Design, pull: Pull, progress: Progress) -> Beam:
    """The whole pipe on ever finer meshes until its checks stand still; then the earlier positions."""
    solver, count = _Solver(profile, design, pull), profile.case.analysis.positions
    elements = len(mesh(solver.pulled_model(1.0), _FIRST_SIZE))
    size = min(_FIRST_SIZE * max(elements / _FIRST_COUNT, 1), _COARSEST)
    if 2 * elements * _FIRST_SIZE / size > _MOST_ELEMENTS:
        cause = f"The beam in this hole would need more than {_MOST_ELEMENTS:,} elements."
        raise CaseError(
            InputProblem("analysis.beam", cause, "Check the bore's length, or set this to false.")
        )

    def solved(size: float, number: int) -> Beam:
        progress(f"Beam in the hole, mesh {number}", 0.0)
        whole = Beam()
        if pulled := solver.pull_in(whole, 1.0, size):
            solver.serve(whole, pulled, size)
        return whole

    def halved(size: float, whole: Beam) -> float | None:
        return None if 2 * whole.mesh["elements"] > _MOST_ELEMENTS else size / 2

    size, whole, change, refinements, _ = converge(
        size, solved, halved, lambda coarse: partial(_change, coarse), TOLERANCE, _REFINEMENTS
    )
    error = 1.0 if change is None else change
    beam = Beam(
        mesh=whole.mesh | {"error_estimate": error, "refinements": refinements}, warnings=whole.warnings
    )
    for position in range(1, count):
        progress("Beam in the hole, through the pullback", position / count)
        if not solver.pull_in(beam, position / count, size):
            return beam
    if count > 1 and whole.states:
        progress("Beam in the hole, the worst positions", 0.0)
        solver.add_peaks(beam, whole.states[0], size)
    beam.states, beam.stop = beam.states + whole.states, whole.stop
    if not beam.stop:
        beam.unsettled = mesh_check(error, TOLERANCE)
    return beam


def _change(coarse: Beam, fine: Beam) -> float:
    """Of the pull and of every utilisation. Two runs that stop must stop at the same load."""
    if coarse.stop or fine.stop:
        same = coarse.stop and fine.stop and coarse.stop.stage == fine.stop.stage
        return abs(coarse.stop.share - fine.stop.share) if coarse.stop and fine.stop and same else 1.0
    changes = [
        abs(one.utilisation - two.utilisation) / max(two.utilisation, _SLIGHT)
        for one, two in zip(coarse.checks, fine.checks, strict=True)
    ]
    pulls = coarse.states[0].pull, fine.states[0].pull
    return max(*changes, abs(pulls[1] - pulls[0]) / max(abs(pulls[1]), 1e3))


class _Solver:
    def __init__(self, profile: BoreProfile, design: Design, pull: Pull) -> None:
        self.profile, self.design, self.pull = profile, design, pull
        case = profile.case
        gap = (case.fluid.pullback.hole_diameter - design.short.coated_diameter) / 2
        beds = [
            replace(_bed(place), gap=gap, wall_friction=case.pullback.wall_friction)
            for place in profile.places
        ]
        head = min(profile.end_level("entry"), profile.end_level("exit")) - profile.level
        around = Surroundings.of(profile.chainage, beds, profile.cover, head, case.fluid.unit_weight)
        self.hole = Hole(profile.path, around, design.k)

    def pulled_model(self, share: float, first: float = 0.0, held: float = 0.0) -> Model:
        """The pipe in the hole, or its part from `first` on, where the rest holds it back by `held`."""
        profile, given = self.profile, self.profile.case.pullback
        length = profile.path.length
        tail, head = profile.from_end(given.pipe_enters_at, np.array([first, share * length]))
        pipe = replace(
            self.design.short, contents_density=given.ballast * given.ballast_unit_weight / GRAVITY
        )
        drag = self.pull.roller_drag(given.ballast) * (1 - share) * length + held
        return self.hole.pulled(pipe, tail, head, drag, self.pull.force(given.ballast).max())

    def add_peaks(self, beam: Beam, through: State, size: float) -> None:
        """Adds the positions that are worse than all so far. `through` is the end of the pullback."""
        profile, end, whole = self.profile, self.pull.enters_at, through.stage.stations
        length = profile.path.length

        def trial(inside: float, behind: float) -> tuple[float, float]:
            first, part = max(inside - behind, 0.0), Beam()
            tail = profile.from_end(end, np.array(first))
            held = max(float(np.interp(tail, whole["chainage"], whole["effective_axial_force"])), 0.0)
            columns = self._slide(part, self.pulled_model(inside / length, first, held), size, "")
            if columns is None:
                return 0.0, 0.0
            # Where the pipe is cut, its tail is not the real one.
            front = profile.from_end(end, columns["chainage"]) >= (first and inside - behind / 2)
            return _severity({name: values[front] for name, values in columns.items()})

        for measure, (severity, inside) in enumerate(peaks.search(profile, self.design.short, trial)):
            known = max(_severity(state.stage.stations)[measure] for state in (*beam.states, through))
            if severity > (1 + TOLERANCE / 2) * known:
                peak = Beam()
                if not self.pull_in(peak, inside / length, size, f", {_PEAKS[measure]}"):
                    peak.warnings.append(
                        f"With {profile.show(inside)} of pipe in the hole the beam may be worse off than at "
                        "the positions shown, but it could not be solved there."
                    )
                beam.states += peak.states
                beam.warnings += peak.warnings
        beam.states.sort(key=lambda state: state.inside or 0.0)

    def pull_in(self, beam: Beam, share: float, size: float, why: str = "") -> Columns | None:
        """Adds the state with that fraction of the pipe in the hole. Returns its stations."""
        return self._slide(beam, self.pulled_model(share), size, f"pullback, {100 * share:.0f} % in{why}")

    def _slide(self, beam: Beam, model: Model, size: float, name: str) -> Columns | None:
        run = self._run(beam, model, size, [name])
        if run.stop:
            return None
        columns = _in_the_bore(model, run.stages[0].columns)
        forward = 1 if self.pull.enters_at == "entry" else -1
        if np.any(-forward * columns["soil_axial"] < 0.99 * columns["axial_capacity"] - 1e-3):
            why = f"In stage {name!r} the pipe did not slide all along. {_REMEDY}"
            beam.stop = Stop(name, 1.0, None, "not_converged", why)
            return None
        pipe, force = self.design.short, columns["effective_axial_force"]
        stretch = force * (1 / pipe.axial_stiffness - 1 / model.pipes[0].axial_stiffness)
        columns |= {
            key: columns[key] + stretch for key in ("axial_strain", "elongation", "max_strain", "min_strain")
        }
        columns |= dict.fromkeys((*_GROUND, "direct_load"), np.zeros(len(force)))
        actions = self._actions(columns)._replace(pull=force, top_load=0.0, side_load=0.0)
        state = self._state(name, columns, [self.design.pullback(actions)], actions, 0.0)
        head = float(force[-1 if forward > 0 else 0])
        beam.states.append(state._replace(inside=model.axis.length, pull=head))
        return columns

    def serve(self, beam: Beam, pulled: Columns, size: float) -> None:
        design, seat = self.design, self.hole.seat(self.pulled_model(1.0), pulled)
        model = self.hole.bedded(design.long, seat, self._service())
        # The seat is known at the nodes of the pullback.
        nodes = mesh(self.pulled_model(1.0), size)
        run = self._run(beam, model, nodes, [stage.name for stage in model.stages])
        pressure = 0.0
        for stage, end in zip(model.stages, run.stages, strict=False):
            if end.completed < 1:
                break
            columns = _in_the_bore(model, end.columns)
            columns |= {name: columns[name] - run.stages[0].columns[name] for name in _GROUND}  # the seat
            actions, axial = self._actions(columns), columns["wall_axial_force"] / design.long.area
            if stage.pressure is not None or stage.temperature_change is not None:
                pressure, checks = design.pressure, [design.with_pressure(actions, axial)]
            else:
                checks = [design.without_pressure(actions, axial), *design.deflections(actions)]
            checks.append(_buckling(end))
            ploughed = np.hypot(columns["relative_lateral"], columns["relative_vertical"])
            if ploughed.max() > design.long.coated_diameter and _PLOUGHS not in beam.warnings:
                beam.warnings.append(_PLOUGHS)
            beam.states.append(self._state(stage.name, columns, checks, actions, pressure))

    def _service(self) -> tuple[Stage, ...]:
        """With their factors."""
        profile, factors, service = self.profile, self.design.factors, self.profile.case.service
        stages = []
        if service.settlement is not None:
            at, down = readings(service.settlement)
            first, last = profile.distance[[0, -1]]
            inner = (at > first) & (at < last)
            chainage = np.r_[0.0, profile.path.chainage(at[inner] - first), profile.path.length]
            down = np.r_[np.interp(first, at, down), down[inner], np.interp(last, at, down)]
            moved = Tabulated(chainage, np.outer(down, [0, 0, -profile.case.factors.settlement]))
            stages.append(Stage("settlement", ground=(moved,)))
        if service.pressure:
            stages.append(Stage("pressure", pressure=factors.combined_pressure * service.pressure))
        if service.temperature_change:
            stages.append(
                Stage("temperature", temperature_change=factors.temperature * service.temperature_change)
            )
        return tuple(stages)

    def _run(self, beam: Beam, model: Model, size: float | np.ndarray, names: list[str]) -> Run[None]:
        nodes = mesh(model, size) if isinstance(size, float) else size
        run = Run(model, Mesh.chain(nodes), _SETTINGS, lambda steps: None).solve().read()
        beam.mesh["elements"] = max(beam.mesh["elements"], run.structure.count)
        beam.mesh["steps"] += run.effort.steps
        beam.mesh["iterations"] += run.effort.iterations
        assert isinstance(model.axis, BoreAxis)
        if at := run.bifurcation:
            near = self.profile.show(model.axis.first + at.chainage)
            beam.warnings.append(
                f"In stage {names[at.stage]!r} the pipe could buckle as a beam near chainage {near}. The "
                "analysis follows the unbuckled shape, which an imperfect pipe would leave."
            )
        if run.stop:
            reason, at = run.stop
            where, share = model.axis.first + at.chainage, 0.0 if at.laying else at.share
            why = _STOPS.get(reason, _STOPS["not_converged"])
            why = why.format(force=self.profile.show(at.axial_force, "force"))
            when = f"At {100 * share:.3g} % of stage {names[at.stage]!r}, near {self.profile.show(where)}."
            beam.stop = Stop(names[at.stage], share, float(where), reason, f"{when} {why}")
        return run

    def _actions(self, columns: Columns) -> Actions:
        profile, width = self.profile, self.design.short.coated_diameter
        top = columns["direct_load"] / width
        reaction = profile.case.factors.radius * columns["indirect_load"] / width
        side = profile.side_fraction * top
        return Actions(columns["curvature"], reaction, 0.0, top, side, columns["chainage"], sagging=False)

    def _state(
        self, name: str, columns: Columns, checks: list[Check], actions: Actions, pressure: float
    ) -> State:
        columns["side_load"] = self.profile.side_fraction * columns["direct_load"]
        columns |= self.design.ring_stresses(actions, pressure)
        columns["utilisation"] = np.max([check.along for check in checks if check.along is not None], axis=0)
        return State(
            StageResult(name, 1.0, _extremes(columns), columns),
            [replace(check, stage=name) for check in checks],
        )


def _severity(columns: Columns) -> tuple[float, float]:
    return float(columns["utilisation"].max()), float(columns["indirect_load"].max())


def _bed(place: Place) -> Bed:
    """With the factors on k_v. The wall of a round hole pushes back along its radius, so it is as stiff all
    round as it is above or below, whichever is more. Each side keeps its own capacity."""
    bed, factor = place.bed, place.moduli[0] / float(place.values["bearing_modulus"].value or 1)
    moduli = (float(place.values[name].value or 0) for name in ("bearing_modulus", "top_modulus"))
    stiffness = factor * max(moduli) * place.burial.diameter

    def spring(of: Spring) -> Spring:
        resistance = max(factor * of.resistance, 1.0)
        return Spring(resistance, resistance / stiffness)

    return replace(bed, lateral=spring(bed.lateral), uplift=spring(bed.uplift), bearing=spring(bed.bearing))


def _in_the_bore(model: Model, columns: Columns) -> Columns:
    assert isinstance(model.axis, BoreAxis)
    kept = {name: values for name, values in columns.items() if name not in _LEFT_OUT}
    return kept | {"chainage": columns["chainage"] + model.axis.first}


def _buckling(end: StageEnd) -> Check:
    check = en1993.check_overall_buckling(en1993.Factors(), end.buckling, end.buckle.axial_force)
    return replace(check, id="hdd.buckling", title="Overall buckling", chainage=end.buckle.chainage)


def _extremes(columns: Columns) -> dict[str, float]:
    force = columns["effective_axial_force"]
    found = {
        f"max_{name}": columns[name].max()
        for name in ("moment", "curvature", "displacement", "indirect_load")
    }
    found |= {"max_effective_axial_force": force.max(), "min_effective_axial_force": force.min()}
    found |= {"max_strain": columns["max_strain"].max(), "min_strain": columns["min_strain"].min()}
    return {name: float(value) for name, value in found.items()}
