"""The pipe as a beam in the hole: at a series of positions of the pullback, and then in service."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from pipebed.case.route import readings
from pipebed.fem.analysis import Run, Settings
from pipebed.fem.assessment import mesh_check
from pipebed.fem.bore import BoreAxis, Hole, mesh
from pipebed.fem.bore_sketch import Sketch, sketch, thinned
from pipebed.fem.model import Model, Stage, Surroundings
from pipebed.fem.refinement import converge
from pipebed.fem.stations import Columns
from pipebed.fem.stops import Event
from pipebed.fem.topology import Mesh
from pipebed.kinds.hdd import peaks
from pipebed.kinds.hdd.beam_checks import Judge, actions_of
from pipebed.kinds.hdd.profile import BoreProfile, Place
from pipebed.record.arrays import Array, Mask, integral
from pipebed.record.checks import UNBOUNDED, Check, verify, worst
from pipebed.record.errors import CaseError, InputProblem
from pipebed.record.progress import Progress
from pipebed.results import StageResult, Stop
from pipebed.sections.codes import en1993
from pipebed.sections.codes.nen3650_hdd import Design
from pipebed.sections.codes.nen3650_pull import Pull
from pipebed.sections.pipe import GRAVITY, Pipe
from pipebed.soil.bed import AS_LEVEL, Bed, Spring
from pipebed.soil.movement import Tabulated

TOLERANCE = 0.02
# Element sizes are multiples of 1/λ. A mesh of more than _FEW is thinned where the contact is calm.
_FIRST_SIZE, _FEW, _MOST_ELEMENTS, _REFINEMENTS = 0.6, 800, 60_000, 4
_ROUGH = 0.04  # the fraction by which a sketch's severity may fall short of the beam's
_SLIGHT = 0.1  # the change of a smaller utilisation between meshes is taken relative to this
_PEAKS = ("most stressed", "hardest contact")  # the measures of severity
_SETTINGS = Settings(max_step=0.5)
# Station columns that mean nothing here: those of Annex A and of a beam's ring load, and the wall's slip,
# which says only how far the model was slid.
_LEFT_OUT = (
    *("ovalisation", "earth_ovalisation", "ovalisation_solved", "hoop_strain", "diameter_loss"),
    *("ring_load", "ring_overload", "relative_axial"),
)
_GROUND = ("ground_x", "ground_y", "ground_z")
_REMEDY = "The formulas' checks stand; analysis.beam = false runs them alone."
_IN_USE = ("pressure", "temperature")  # the stages of combination 4
_BUCKLING, _BUCKLED = "hdd.buckling", 1.001
# Springs f times softer lower the buckling load f times at most. Below this share, they cannot buckle.
_FAR_FROM_BUCKLING = 0.25
_SOFT = "This is with no factors on the soil's springs."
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
    unsettled: list[Check] = field(default_factory=list)  # fails while the results depend on the mesh
    unshown: list[Check] = field(default_factory=list)  # of runs and events that have no stations

    @property
    def checks(self) -> list[Check]:
        """Each check once, in the state where it governs."""
        checks = [*(check for state in self.states for check in state.checks), *self.unshown]
        return [*worst(checks, lambda check: check.id, tie=0.0), *self.unsettled]


def set_up(profile: BoreProfile, design: Design, judge: Judge, pull: Pull) -> "Solver":
    """The solver for this hole. Raises CaseError if the hole would need too many elements."""
    solver = Solver(profile, design, judge, pull)
    if solver.elements > 2 * _MOST_ELEMENTS:
        cause = f"The beam in this hole would need more than {_MOST_ELEMENTS:,} elements."
        raise CaseError(
            InputProblem("analysis.beam", cause, "Check the bore's length, or set this to false.")
        )
    return solver


def solve(profile: BoreProfile, design: Design, judge: Judge, pull: Pull, progress: Progress) -> Beam:
    """The whole pipe on ever finer meshes until its checks stand still; then the earlier positions."""
    solver, count = set_up(profile, design, judge, pull), profile.case.analysis.positions

    def solved(size: float, number: int) -> Beam:
        progress(f"Beam in the hole, mesh {number}", 0.0)
        whole = Beam()
        if pulled := solver.pull_in(whole, 1.0, size):
            solver.serve(whole, pulled)
        return whole

    def halved(size: float, whole: Beam) -> float | None:
        return None if 2 * whole.mesh["elements"] > _MOST_ELEMENTS else size / 2

    size, whole, change, refinements, _ = converge(
        _FIRST_SIZE, solved, halved, lambda coarse: partial(_change, coarse), TOLERANCE, _REFINEMENTS
    )
    error = 1.0 if change is None else change
    beam = Beam(
        mesh=whole.mesh | {"error_estimate": error, "refinements": refinements}, unshown=whole.unshown
    )
    for position in range(1, count):
        progress("Beam in the hole, through the pullback", position / count)
        if not solver.pull_in(beam, position / count, size):
            return beam
    if count > 1 and whole.states:
        progress("Beam in the hole, the worst positions", 0.0)
        solver.add_peaks(beam, whole.states[0], size)
    beam.states, beam.stop = beam.states + whole.states, whole.stop or beam.stop
    if not beam.stop:
        beam.unsettled = mesh_check(error, TOLERANCE)
    return beam


def _change(coarse: Beam, fine: Beam) -> float:
    """The greatest relative change of the pull and the utilisations, or of the load at which both stop."""
    if coarse.stop or fine.stop:
        same = coarse.stop and fine.stop and coarse.stop.stage == fine.stop.stage
        return abs(coarse.stop.share - fine.stop.share) if coarse.stop and fine.stop and same else 1.0
    before = {check.id: check.utilisation for check in coarse.checks}
    changes = [
        abs(before.get(check.id, 0.0) - check.utilisation) / max(check.utilisation, _SLIGHT)
        for check in fine.checks
    ]
    pulls = coarse.states[0].pull, fine.states[0].pull
    return max(*changes, abs(pulls[1] - pulls[0]) / max(abs(pulls[1]), 1e3))


class Solver:
    """Builds, solves and checks the beam at each position of the pullback and in service."""

    def __init__(self, profile: BoreProfile, design: Design, judge: Judge, pull: Pull) -> None:
        self.profile, self.design, self.judge, self.pull = profile, design, judge, pull
        self.hole = self._hole(judge.factored)
        self.elements = len(mesh(self.pulled_model(1.0), _FIRST_SIZE))
        self._last: Sketch | None = None
        settlement = profile.case.service.settlement
        at = np.zeros(0) if settlement is None else readings(settlement)[0] - profile.distance[0]
        # The mesh stays fine at the readings of the settlement, and where the soil's load peaks.
        top = np.r_[-np.inf, profile.soil("top_load"), -np.inf]
        crests = (top[1:-1] > top[:-2]) & (top[1:-1] >= top[2:]) & (top[1:-1] > top.max() / 2)
        settles = np.interp(at, profile.distance - profile.distance[0], profile.chainage)
        self._kinks = np.r_[settles, profile.chainage[crests]]

    def _sketch(self, model: Model, size: float) -> Sketch:
        """The approximate position of the pipe, on the mesh for the beam. Each starts from the last."""
        assert isinstance(model.axis, BoreAxis)
        nodes = mesh(model, size)
        if len(nodes) > _FEW:
            self._last = outline = sketch(model, mesh(model, _FIRST_SIZE), self._last)
            kinks = np.r_[model.axis.start, self._kinks - model.axis.first]
            nodes = thinned(nodes, outline, kinks) if outline.settled else nodes
        self._last = sketch(model, nodes, self._last)
        return self._last

    def _hole(self, factored: bool) -> Hole:
        profile, design, case, gap = self.profile, self.design, self.profile.case, self.profile.gap
        head = min(profile.end_level("entry"), profile.end_level("exit")) - profile.level
        # The ring has the load of the crossing's own method, whatever the slope.
        beds = [
            replace(
                _bed(place, factored), gap=gap, wall_friction=case.pullback.wall_friction, upright=AS_LEVEL
            )
            for place in profile.places
        ]
        around = Surroundings.of(profile.chainage, beds, profile.cover, head, case.fluid.unit_weight)
        return Hole(profile.path, around, design.k)

    def pulled_model(self, share: float, first: float = 0.0, held: float = 0.0) -> Model:
        """The pipe in the hole, or its part from `first` on, where the rest holds it back by `held`."""
        profile, given = self.profile, self.profile.case.pullback
        length = profile.path.length
        tail, head = profile.from_end(given.pipe_enters_at, np.array([first, share * length]))
        pipe = replace(
            self.design.short, contents_density=given.ballast * given.ballast_unit_weight / GRAVITY
        )
        drag = self.pull.roller_drag(given.ballast) * ((1 - share) * length + (given.spare_length or 0.0))
        return self.hole.pulled(pipe, tail, head, drag + held, self.pull.force(given.ballast).max())

    def add_peaks(self, beam: Beam, through: State, size: float) -> None:
        """Adds the positions that are worse than all so far. `through` is the end of the pullback."""
        profile, end, whole = self.profile, self.pull.enters_at, through.stage.stations
        length = profile.path.length
        # A check whose limit is used up would hide the peaks of the others.
        hopeless = {c.id for one in (*beam.states, through) for c in one.checks if c.utilisation >= UNBOUNDED}

        def severity_of(checks: list[Check], contact: Array) -> tuple[float, float]:
            used = [check.utilisation for check in checks if check.id not in hopeless]
            return max(used, default=0.0), float(contact.max())

        def of_state(state: State) -> tuple[float, float]:
            return severity_of(state.checks, state.stage.stations["indirect_load"])

        def trial(inside: float, behind: float) -> tuple[float, float]:
            first = max(inside - behind, 0.0)
            tail = profile.from_end(end, np.array(first))
            force = whole["effective_axial_force"]
            held = max(
                float(np.interp(tail, whole["chainage"], force) - force[0 if end == "entry" else -1]), 0.0
            )
            model = self.pulled_model(inside / length, first, held)
            rough = self._sketch(model, min(2 * size, _FIRST_SIZE / 2))  # fine enough to show a peak
            if not rough.settled:
                columns = self.pull_in(part := Beam(), inside / length, size)
                beam.stop = beam.stop or part.stop
                return (0.0, 0.0) if columns is None else of_state(part.states[-1])
            chainage = rough.first + rough.nodes
            # Where the pipe is cut, its tail is not the real one.
            front = profile.from_end(end, chainage) >= (first and inside - behind / 2)
            return severity_of(*self._judge_sketch(rough, chainage, front))

        for measure, (severity, inside) in enumerate(peaks.search(profile, self.design.short, trial)):
            known = max(of_state(state)[measure] for state in (*beam.states, through))
            if severity > (1 - _ROUGH) * known:
                columns = self.pull_in(beam, inside / length, size, f", {_PEAKS[measure]}")
                if columns is not None and of_state(beam.states[-1])[measure] <= (1 + TOLERANCE / 2) * known:
                    beam.states.pop()
        beam.states.sort(key=lambda state: state.inside or 0.0)

    def _judge_sketch(self, rough: Sketch, chainage: Array, part: Mask) -> tuple[list[Check], Array]:
        contact = self._on_the_ring(chainage, rough.contact)
        columns = {"chainage": chainage, "curvature": rough.curvature, "indirect_load": contact}
        columns |= {"effective_axial_force": rough.tension, "direct_load": 0 * chainage}
        return self.judge.pulled({name: values[part] for name, values in columns.items()}), contact[part]

    def pull_in(self, beam: Beam, share: float, size: float, why: str = "") -> Columns | None:
        """Adds the state with that fraction of the pipe in the hole. Returns its stations."""
        return self._slide(beam, self.pulled_model(share), size, _pulled(share) + why)

    def _slide(self, beam: Beam, model: Model, size: float, name: str) -> Columns | None:
        rough = self._sketch(model, size)
        run = self._run(beam, model, rough.nodes, [name], rough.position(model) if rough.settled else None)
        if run.stop:
            return None
        columns = self._in_the_bore(model, run.stages[0].columns)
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
        state = self._state(name, columns, self.judge.pulled(columns), 0.0)
        head = float(force[-1 if forward > 0 else 0])
        beam.states.append(state._replace(inside=model.axis.length, pull=head))
        return columns

    def serve(self, beam: Beam, pulled: Columns) -> None:
        seat = self.hole.seat(self.pulled_model(1.0), pulled)
        assert self._last
        nodes = self._last.nodes  # of the pullback, where the seat is known
        states = self._served(beam, self.hole.bedded(self.design.long, seat, self._service()), nodes)
        beam.states += states
        # The factors on k_v make the contact harder, but they also hold a compressed pipe in line.
        nearness = max((c.demand for state in states for c in state.checks if c.id == _BUCKLING), default=0.0)
        stiffened = self.judge.factored * max(map(_stiffening, self.profile.places))
        if not beam.stop and nearness * stiffened > _FAR_FROM_BUCKLING:
            model = self._hole(factored=False).bedded(self.design.long, seat, self._service())
            soft = [check for state in self._served(beam, model, nodes) for check in state.checks]
            beam.unshown += [replace(check, note=f"{check.note} {_SOFT}".strip()) for check in soft]
            beam.stop = beam.stop and replace(beam.stop, message=f"{beam.stop.message} {_SOFT}")

    def _served(self, beam: Beam, model: Model, nodes: Array) -> list[State]:
        design, pipe, states = self.design, self.design.long, []
        run = self._run(beam, model, nodes, [stage.name for stage in model.stages])
        for stage, end in zip(model.stages, run.stages, strict=False):
            if end.completed < 1:
                break
            columns = self._in_the_bore(model, end.columns)
            columns |= {name: columns[name] - run.stages[0].columns[name] for name in _GROUND}  # the seat
            in_use, axial = stage.name in _IN_USE, columns["wall_axial_force"] / pipe.area
            pressure = design.pressure * in_use
            # Held at both ends, the pipe loses 2ν p A_i of its wall force with its inside pressure.
            drop = design.depths.at(columns["chainage"], design.depths.drop)
            inside = stage.pressure_factor * (pressure + design.contents * drop)
            empty = axial - 2 * pipe.material.poisson_ratio * inside * pipe.inside_area / pipe.area
            checks = self.judge.served(columns, in_use, axial, empty)
            checks += _ploughing(columns, pipe), _buckling(end.buckling, end.buckle, 0.0)
            states.append(self._state(stage.name, columns, checks, pressure))
        return states

    def _service(self) -> tuple[Stage, ...]:
        """The stages of service, with their partial factors."""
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
        factor = factors.combined_pressure  # on the head of the contents too
        if service.pressure or self.design.contents:
            stages.append(Stage("pressure", pressure=service.pressure, pressure_factor=factor))
        if change := factors.temperature * service.temperature_change:
            stages.append(Stage("temperature", temperature_change=change, pressure_factor=factor))
        return tuple(stages)

    def _run(
        self, beam: Beam, model: Model, nodes: Array, names: list[str], guess: Array | None = None
    ) -> Run[None]:
        run = Run(model, Mesh(nodes), _SETTINGS, lambda steps: None)
        if guess is None or not run.leap(guess):
            run.solve()
        run.read()
        beam.mesh["elements"] = max(beam.mesh["elements"], run.structure.count)
        beam.mesh["steps"] += run.effort.steps
        beam.mesh["iterations"] += run.effort.iterations
        assert isinstance(model.axis, BoreAxis)
        if at := run.bifurcation:
            # The analysis follows the unbuckled shape, which an imperfect pipe would leave.
            check = _buckling(_BUCKLED, at, model.axis.first)
            beam.unshown.append(replace(check, stage=names[at.stage], share=at.share))
        if run.stop:
            reason, at, _ = run.stop
            where, share = model.axis.first + at.chainage, 0.0 if at.laying else at.share
            why = _STOPS.get(reason, _STOPS["not_converged"])
            why = why.format(force=self.profile.show(at.axial_force, "force"))
            when = f"At {100 * share:.3g} % of stage {names[at.stage]!r}, near {self.profile.show(where)}."
            beam.stop = Stop(names[at.stage], share, float(where), reason, f"{when} {why}")
        return run

    def _in_the_bore(self, model: Model, columns: Columns) -> Columns:
        assert isinstance(model.axis, BoreAxis)
        kept = {name: values for name, values in columns.items() if name not in _LEFT_OUT}
        chainage = columns["chainage"] + model.axis.first
        return kept | {
            "chainage": chainage,
            "indirect_load": self._on_the_ring(chainage, columns["indirect_load"]),
        }

    def _on_the_ring(self, chainage: Array, contact: Array) -> Array:
        """The contact load on the ring. In rock it is averaged over a diameter, because rock touches the
        pipe over less than that, and no ring carries so short a load alone."""
        profile, width = self.profile, self.design.short.coated_diameter
        if not profile.near_rock.any():
            return contact
        total = integral(chainage, contact)
        first, last = (np.clip(chainage + way * width / 2, *chainage[[0, -1]]) for way in (-1, 1))
        mean = (np.interp(last, chainage, total) - np.interp(first, chainage, total)) / (last - first)
        return np.where(np.interp(chainage, profile.chainage, profile.near_rock) > 0.5, mean, contact)

    def _state(self, name: str, columns: Columns, checks: list[Check], pressure: float) -> State:
        columns["side_load"] = self.profile.side_fraction * columns["direct_load"]
        columns |= self.design.ring_stresses(actions_of(self.profile, columns), pressure)
        columns["utilisation"] = np.max([check.along for check in checks if check.along is not None], axis=0)
        extremes = _extremes(columns)
        return State(
            StageResult(name, 1.0, extremes, columns, extremes),
            [replace(check, stage=name) for check in checks],
        )


def _pulled(share: float) -> str:
    return f"pullback, {100 * share:.0f} % in"


def _stiffening(place: Place) -> float:
    """The factored k_v over the unfactored one."""
    return place.moduli[0] / float(place.values["bearing_modulus"].value or 1)


def _bed(place: Place, factored: bool) -> Bed:
    """The wall of a round hole pushes back along its radius, so it is as stiff all round as it is above or
    below, whichever is more. Each side keeps its own capacity."""
    bed, factor = place.bed, _stiffening(place) if factored else 1.0
    moduli = (float(place.values[name].value or 0) for name in ("bearing_modulus", "top_modulus"))
    stiffness = factor * max(moduli) * place.burial.diameter

    def spring(of: Spring) -> Spring:
        resistance = max(factor * of.resistance, 1.0)
        return Spring(resistance, resistance / stiffness)

    return replace(bed, lateral=spring(bed.lateral), uplift=spring(bed.uplift), bearing=spring(bed.bearing))


def _buckling(nearness: float, at: Event, first: float) -> Check:
    check = en1993.check_overall_buckling(en1993.Factors(), nearness, at.axial_force)
    return replace(check, id=_BUCKLING, title="Overall buckling", chainage=first + at.chainage)


def _ploughing(columns: Columns, pipe: Pipe) -> Check:
    check = verify(
        "hdd.movement",
        "Movement through the soil",
        clause="Scope of the soil springs",
        formula="movement across the hole ≤ D",
        demand=np.hypot(columns["relative_lateral"], columns["relative_vertical"]),
        limit=pipe.coated_diameter,
        measure="small_length",
        chainage=columns["chainage"],
        note="The springs hold the pipe as if it kept its cover, which beyond this it does not.",
    )
    return replace(check, along=None)


def _extremes(columns: Columns) -> dict[str, float]:
    force = columns["effective_axial_force"]
    found = {
        f"max_{name}": columns[name].max()
        for name in ("moment", "curvature", "displacement", "indirect_load")
    }
    found |= {"max_effective_axial_force": force.max(), "min_effective_axial_force": force.min()}
    found |= {"max_strain": columns["max_strain"].max(), "min_strain": columns["min_strain"].min()}
    return {name: float(value) for name, value in found.items()}
