"""The beam in the hole as results, with the formulas beside it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pipebed.kinds.hdd import charts
from pipebed.kinds.hdd.beam import Beam, solve
from pipebed.kinds.hdd.beam_checks import Judge
from pipebed.kinds.hdd.formulas import Loading
from pipebed.kinds.hdd.profile import BoreProfile
from pipebed.kinds.hdd.tables import radii_of, table
from pipebed.record.arrays import Array
from pipebed.record.progress import Progress
from pipebed.record.tables import Chart, Series, Table
from pipebed.record.values import Measure
from pipebed.record.worksheet import Worksheet
from pipebed.results import Results
from pipebed.sections.codes.nen3650_hdd import Design
from pipebed.sections.codes.nen3650_pull import Pull

_ASSUMPTIONS = (
    "The beam is elastic, and straight before it is pulled in. Its head is held in the middle of the hole, "
    "and so is its tail where it enters the hole.",
    "In the pullback the beam slides steadily, with the annular gap round it. Its loads are unfactored.",
    "In service the pull is released, the hole has closed round the pipe where the pull left it, and both "
    "ends are held in place but free to turn.",
    "Drained, the beam keeps the shape that it has in service, and loses the pressure's part of its force.",
    "The beam's springs are as stiff all round as the stiffer of the soil above and below.",
)
_FACTORED = (
    "NEN 3650's checks of the pullback multiply the beam's force, curvature and contact load by the "
    "formulas' own factors. Settlement, pressure and temperature act with their factors.",
    "Under NEN 3650 the beam's springs have the factors on k_v. A pipe that is well compressed in service is "
    "solved without those factors too.",
)


class Formulas(NamedTuple):
    """What the beam is set beside."""

    pulls: tuple[Series, ...]  # against the length in the hole; first that of the case
    own: Loading | None = None  # at each station, if the code has a reaction


def beam_results(
    profile: BoreProfile, design: Design, judge: Judge, pull: Pull, formulas: Formulas, progress: Progress
) -> Results:
    beam = solve(profile, design, judge, pull, progress)
    found = Results(
        checks=tuple(beam.checks),
        stages=tuple(state.stage for state in beam.states),
        assumptions=_ASSUMPTIONS + _FACTORED * judge.factored,
        stop=beam.stop,
        mesh=beam.mesh,
    )
    if not beam.states:
        return found
    pulled = [state for state in beam.states if state.inside is not None]
    inside, force = np.array([(state.inside, state.pull) for state in pulled]).T
    heads = Series("beam in the hole", inside, force, "points")
    sheet = Worksheet()
    sheet.heading("Beam in the hole")
    sheet.put("beam_greatest_pull", heads.y.max(), "force", "T", "at the head, unfactored")
    sheet.put(
        "beam_least_radius",
        1 / max(_greatest(beam, "curvature").max(), 1e-9),
        "length",
        "R",
        "of the pipe itself",
    )
    reaction = (
        _greatest(beam, "indirect_load").max() * profile.case.factors.radius / design.short.coated_diameter
    )
    sheet.put(
        "beam_greatest_reaction",
        reaction,
        "soil_pressure",
        "q_r",
        "f_R times " * judge.factored + "the contact load, over D",
    )
    warnings = found.warnings
    if heads.y.max() > 1.02 * (most := formulas.pulls[0].y.max()):
        forces = [profile.show(one, "force") for one in (heads.y.max(), most)]
        warnings += (
            f"The beam needs a pull of {forces[0]}, more than the formulas' {forces[1]}: they simplify the "
            "weight along the slope, and the pipe's stiffness in a narrow hole. Size the rig on the greater.",
        )
    return replace(
        found,
        warnings=warnings,
        derived=tuple(sheet.values),
        tables=(_side_by_side(beam, profile, design, formulas),),
        charts=(charts.pulling_force(*formulas.pulls, heads), *_along(beam, profile, design, formulas.own)),
    )


def _greatest(beam: Beam, name: str) -> Array:
    return np.array([state.stage.stations[name].max() for state in beam.states])


def _side_by_side(beam: Beam, profile: BoreProfile, design: Design, formulas: Formulas) -> Table:
    inside = profile.from_end(profile.case.pullback.pipe_enters_at, profile.chainage)
    rows, pull, own = [], formulas.pulls[0], formulas.own
    for state in beam.states:
        part = inside <= (state.inside or np.inf)
        pulls = (state.pull, float(np.interp(state.inside, pull.x, pull.y))) if state.inside else (None, None)
        pressed = float(np.asarray(own[state.inside is None].reaction)[part].max()) if own else None
        rows.append((*pulls, profile.curvature[part].max(), pressed))
    by_beam, by_formulas, curvature, reaction = zip(*rows, strict=True)
    pressure = profile.case.factors.radius / design.short.coated_diameter
    return table(
        "beam",
        "The beam in the hole beside the formulas",
        ("stage", "number", [state.stage.name for state in beam.states]),
        ("pull_of_beam", "force", by_beam),
        ("pull_of_formulas", "force", by_formulas),
        ("radius_of_beam", "length", radii_of(_greatest(beam, "curvature"))),
        ("radius_of_hole", "length", radii_of(np.array(curvature))),
        ("reaction_of_beam", "soil_pressure", pressure * _greatest(beam, "indirect_load")),
        ("reaction_of_formulas", "soil_pressure", reaction),
        ("ring_stress_of_beam", "stress", _greatest(beam, "ring_stress_bottom")),
        note="The least radius and the greatest reaction and ring stress, over the pipe that is in the hole. "
        + (
            "Pulls are unfactored; reactions and ring stresses have their factors."
            if own
            else "Nothing is factored."
        ),
    )


def _along(beam: Beam, profile: BoreProfile, design: Design, own: Loading | None) -> list[Chart]:
    """At the end of the pullback, and in the last stage of service."""
    last_pulled = [state for state in beam.states if state.inside is not None][-1]
    shown = [last_pulled.stage, *([] if beam.states[-1] is last_pulled else [beam.states[-1].stage])]

    def chart(name: str, title: str, measure: Measure, column: str, scale: float, formulas: object) -> Chart:
        series = [
            Series(f"beam: {stage.name}", stage.stations["chainage"], scale * stage.stations[column])
            for stage in shown
        ]
        if formulas is not None:
            series.append(
                Series("formulas, own loads", profile.chainage, np.asarray(formulas, float), "dashed")
            )
        return charts.along(f"beam_{name}", title, name.capitalize(), measure, *series)

    pressure = profile.case.factors.radius / design.short.coated_diameter
    return [
        chart(
            "curvature",
            "Curvature of the pipe and of the hole",
            "curvature",
            "curvature",
            1.0,
            profile.curvature,
        ),
        chart(
            "reaction",
            "Reaction of the wall" + ", with its factors" * bool(own),
            "soil_pressure",
            "indirect_load",
            pressure,
            own.pulled.reaction if own else None,
        ),
    ]
