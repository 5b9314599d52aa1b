"""What a beam run has to say in words: why it stopped, how well it converged, and what it assumed."""

from collections.abc import Iterator

import numpy as np

from pipebed.fem.analysis import Run
from pipebed.fem.assessment import Assessed
from pipebed.fem.model import Model
from pipebed.fem.stops import Event
from pipebed.kinds.beam import fittings, section_notes
from pipebed.results import Stop
from pipebed.sections.laws.base import Law
from pipebed.soil.movement import Caused, passing
from pipebed.soil.piecewise import Profile
from pipebed.soil.spring_law import FLOOR
from pipebed.units.measures import UnitSystem, show

_STOPS = {
    "section_spent": "The section has reached its bending capacity by Annex A, under its curvature, "
    "pressure, earth load and an effective axial force of {force}. Annex A has no hardening, and keeps the "
    'axial strain elastic. law = "tube" includes hardening, axial yield and ovalisation, so it usually goes '
    "further.",
    "ring_failed": "The ring fails: earth load and soil reaction make plastic hinges in the wall (Annex "
    "A.2.4).",
    "burst": "The hoop stress reaches the strength of the steel.",
    "imploded": "The outside pressure reaches the collapse pressure of the ring.",
    "unstable": "The pipe loses its stability under an effective axial force of {force}: it buckles or snaps "
    "through as a beam.",
    "collapse": "Pipe, soil and supports cannot carry more load: the pipe floats, sinks, slides, turns or "
    "hinges without bound. Check weight, buoyancy and loads, and that the supports leave nothing free.",
    "not_converged": "No equilibrium was found, and no physical cause for that. Try a smaller "
    "analysis.max_step.",
}


def _when(model: Model, event: Event) -> str:
    share, stage = f"{100 * event.share:.3g} %", f"stage {model.stages[event.stage].name!r}"
    if event.laying:
        return f"Before {stage}, at {share} of the laying of the pipe (weight, overburden and elastic bends)"
    return f"At {share} of {'the blowdown after ' * event.blowdown}{stage}"


def _load(model: Model, event: Event, units: UnitSystem) -> str:
    """What the stage has brought about by then."""
    if event.laying or event.blowdown:
        return ""
    stage, parts = model.stages[event.stage], []
    if passing(stage.ground):
        return " (of its other loads, or else of the passage of its face or wave)"

    def reached(*values: float | Profile) -> float:
        there = np.array([event.chainage])
        start, end = (float(one.at(there, there)[0]) if isinstance(one, Profile) else one for one in values)
        return start + event.share * (end - start)

    if stage.pressure is not None:
        pressure = reached(model.pressure(event.stage - 1), stage.pressure)
        parts.append(f"pressure {show(pressure, 'pressure', units)}")
    if stage.temperature_change is not None:
        heat = reached(model.heat(event.stage - 1), stage.temperature_change)
        parts.append(f"temperature change {show(heat, 'temperature_change', units)}")
    if stage.ground:
        parts.append(
            f"ground movement {show(event.share * max(m.peak for m in stage.ground), 'small_length', units)}"
        )
    return f" ({', '.join(parts)})" if parts else ""


def describe(model: Model, event: Event, units: UnitSystem) -> str:
    line = model.line(event.line)
    near = show(event.chainage, "length", units, 5) + f' of branch "{line.name}"' * (line is not model)
    return f"{_when(line, event)}{_load(line, event, units)}, near {near}"


def stop(run: Run[Assessed], units: UnitSystem) -> Stop | None:
    if run.stop is None:
        return None
    model, (reason, at, _) = run.structure.model, run.stop
    force = show(at.axial_force, "force", units)
    why = section_notes.why_stopped(run.whole, run.stop, force) or _STOPS[reason].format(force=force)
    name, share = model.stages[at.stage].name, 1.0 if at.blowdown else 0.0 if at.laying else at.share
    return Stop(name, share, at.chainage, reason, f"{describe(model, at, units)}. {why}", at.line)


def assumptions(model: Model, law: Law) -> Iterator[str]:
    yield from dict.fromkeys(text for line in model.lines for text in _of_line(line, law))
    if model.branches:
        yield (
            "A tee is a rigid joint at the axis of the run. Its stress factors multiply the bending "
            "stress and strain of the run on both sides, and of the branch at the joint."
        )
        yield (
            "A branch has the soil, levels, pressure and temperature of its run at the tee, unless it is "
            "given its own, and the layers of [ground] that lie under the main line there."
        )


def _of_line(model: Model, law: Law) -> Iterator[str]:
    yield law.assumption
    if law.yields:
        yield (
            "As the section may yield, imposed deformation is judged by strain and ovalisation. The stress "
            "from weight, pressure and loads is judged in an elastic run without movement, heat or elastic "
            "bends."
        )
    yield (
        "Each check is the worst of all stations and all steps of its stage, less those that only shed the "
        "load of the stage before. Strains are at the outer surface."
    )
    yield (
        "The soil springs are elastic, then perfectly plastic, independent of each other, and act in the "
        "route's initial axes. The overburden loads the ring but not the beam."
    )
    if any(stage.surroundings for stage in model.stages):
        yield (
            "Soil that a stage brings starts unloaded, where the pipe lies, and is packed all round it. Soil "
            "that it takes away sheds its force over the stage. Cover is counted from the route."
        )
    if any(around.rows[:, FLOOR].any() for around in model.all_surroundings):
        yield (
            "A floor, or the ground under a span, is elastic and level across the pipe. It pushes but does "
            "not pull. Where it or a prop on it moves and leaves the pipe hanging, that counts as a load."
        )
    if not model.self_weight:
        yield "Weight and buoyancy are left out."
    elif np.ptp(model.axis.point[:, 2]) > 0 or model.axis.tangent[:, 2].any():
        where = (
            f"the {'system' if model.name else 'route'}'s highest point"
            if model.pressure_level is None
            else "the given pressure_level"
        )
        yield f"A stage's pressure is that at {where}. Below it the head of the contents adds to it."
    if np.abs(model.axis.tangent[:, 2]).max() > 0.1:
        yield (
            "On a slope θ, the uplift and bearing springs take the share sin²θ of their values from the "
            "lateral spring. The overburden on the ring falls with cos²θ, and K_0 σ' sin²θ presses evenly on "
            "it. The friction falls towards that of K_0 σ' all round."
        )
    yield from section_notes.assumptions(model, law)
    yield from fittings.assumptions(model)
    if model.axis.measured:
        yield (
            "The measured shape is that of straight, stress-free pipe that was forced into it before the "
            "first stage. A survey shows no axial strain, so any from the pipe's past is not included."
        )
    causes = [one.cause for stage in model.stages for one in stage.ground if isinstance(one, Caused)]
    if causes:
        yield "Movement from a cause is that of the ground without the pipe."
    yield from dict.fromkeys(cause.assumption for cause in causes)
    if any(stage.traffic for stage in model.stages):
        yield "Traffic loads the ring as Q_d. The bearing that merely balances it is left out of Q_i."
    if "infinite" in model.ends:
        yield "Beyond an infinite end the pipe is solved but not checked."
