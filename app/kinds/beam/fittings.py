"""The case's valves, joints and mitres at their places, and what the report says of them."""

from collections.abc import Iterator
from itertools import product
from math import pi, radians
from typing import Any, NamedTuple

import numpy as np

from pipebed.fem import fittings as fem
from pipebed.fem.assessment import Assessed
from pipebed.fem.fitting_checks import at_joints, movement
from pipebed.fem.line_run import LineRun
from pipebed.fem.model import CUSHION, Model
from pipebed.fem.route import SHORT_PIECE
from pipebed.kinds.beam import fitting_tables as given
from pipebed.kinds.beam.layout import Layout
from pipebed.record.tables import Table
from pipebed.record.values import Measure
from pipebed.sections.mitre import Mitre

_TOUCHING = 1e-3
_LEAST_BELLOWS, _HINGE_TRAVEL = 0.5, radians(20.0)
_WIDEST_BELLOWS = 2.0  # times the pipe's diameter


class _Placed(NamedTuple):
    key: str
    fitting: fem.Valve | fem.Joint


def fittings(layout: Layout) -> tuple[fem.Fitting, ...]:
    case = layout.case
    placed = [_valve(layout, f"valve[{count}]", one) for count, one in enumerate(case.valve or (), 1)]
    placed += [_joint(layout, f"joint[{count}]", one) for count, one in enumerate(case.joint or (), 1)]
    _check_room(layout, placed)
    if case.valve and not case.analysis.self_weight and any(one.weight for one in case.valve):
        layout.warnings.append("analysis.self_weight is false, so the weight of the valves is left out too.")
    return (*(one.fitting for one in placed), *_mitres(layout))


def _valve(layout: Layout, key: str, valve: given.Valve) -> _Placed:
    at = layout.place(f"{key}.at", valve.at)
    start, end = at - valve.length / 2, at + valve.length / 2
    if valve.length < (least := SHORT_PIECE * layout.pipe_at(at).outside_diameter):
        cause = f"A beam cannot tell a valve shorter than {layout.show(least, 'small_length')}."
        layout.refuse(f"{key}.length", cause, "Check it and its unit.")
    if min(start, layout.axis.length - end) < -_TOUCHING and 0 <= valve.at <= layout.length + _TOUCHING:
        remedy = "`at` is its middle. Move it, or lengthen the route."
        layout.refuse(key, "The valve sticks out beyond the end of the route.", remedy)
    start, end = max(start, 0.0), min(end, layout.axis.length)
    return _Placed(key, fem.Valve(start, end, float(valve.weight), valve.name or ""))


def _joint(layout: Layout, key: str, joint: given.AxialBellows | given.Hinge) -> _Placed:
    at, name = layout.place(f"{key}.at", joint.at), joint.name or key
    pipe, whole = layout.pipe_at(at), layout.axis.length
    if isinstance(joint, given.Hinge):
        length = SHORT_PIECE * pipe.outside_diameter
        start, travel = min(at, whole - length), float(joint.travel or _HINGE_TRAVEL)
        stiffness = float(joint.stiffness or 0.0)
        return _Placed(key, fem.Hinge(start, start + length, name, stiffness, travel, joint.plane))
    length = joint.length or max(pipe.outside_diameter, _LEAST_BELLOWS, 2 * (joint.travel or 0.0))
    if length > whole or length < SHORT_PIECE * pipe.outside_diameter:
        cause = f"A bellows of {layout.show(length)} does not suit this pipe and route."
        layout.refuse(f"{key}.length", cause, "Give its real length, and check the unit.")
    if (joint.travel or 0.0) >= length:
        layout.refuse(
            f"{key}.travel", "The travel is not less than the length.", "Check both, and their units."
        )
    bore = pipe.outside_diameter - 2 * pipe.nominal_wall
    if not bore * (1 - 1e-6) <= joint.effective_diameter <= _WIDEST_BELLOWS * pipe.outside_diameter:
        layout.warnings.append(
            f"{key}.effective_diameter is less than the pipe's bore, or more than twice its diameter. The "
            "thrust follows from it: check the number and its unit."
        )
    start, area = max(min(at - length / 2, whole - length), 0.0), pi * joint.effective_diameter**2 / 4
    stiffness, travel = float(joint.stiffness), float(joint.travel or length / 2)
    return _Placed(
        key, fem.Bellows(start, start + length, name, stiffness, area, travel, joint.rotational_stiffness)
    )


def _check_room(layout: Layout, placed: list[_Placed]) -> None:
    """A fitting is straight, and has its stretch to itself."""
    axis = layout.axis
    bends = axis.made_bends
    fixed = [("a bend", axis.start[piece], axis.start[piece + 1]) for piece in bends]
    fixed += [("a mitre", at, at) for at in layout.mitres]
    of_joints = [("a change of the pipe", at, at) for at in layout.pipe_edges[1:-1].tolist()]
    of_joints += [("an eccentric reducer", step.start, step.end) for step in axis.steps]
    of_bellows = [
        (f"support[{count}]", layout.at(support.at), layout.at(support.at))
        for count, support in enumerate(layout.case.support, 1)
    ]
    for (support, at, _), step in product(of_bellows, axis.steps):
        if step.start + _TOUCHING < at < step.end - _TOUCHING:
            cause = (
                f"It stands on the step of the eccentric reducer {_stretch(layout, step.start, step.end)}."
            )
            layout.refuse(f"{support}.at", cause, "Move it to either side.")
    for index, (key, fitting) in enumerate(placed):
        others = [*fixed, *((one.key, one.fitting.start, one.fitting.end) for one in placed[:index])]
        others += of_joints * (not isinstance(fitting, fem.Valve))
        others += of_bellows * isinstance(fitting, fem.Bellows)
        for other, start, end in others:
            if fitting.start + _TOUCHING < end and start < fitting.end - _TOUCHING:
                own, there = _stretch(layout, fitting.start, fitting.end), _stretch(layout, start, end)
                remedy = "Move them apart" + ", or give the bellows its length" * isinstance(
                    fitting, fem.Bellows
                )
                layout.refuse(key, f"It lies {own}, and so overlaps {other} {there}.", f"{remedy}.")
                break


def _stretch(layout: Layout, start: float, end: float) -> str:
    first, last = (layout.show(at) for at in layout.as_given(np.array([start, end])).tolist())
    return f"at {first}" if start == end else f"from {first} to {last}"


def _mitres(layout: Layout) -> Iterator[fem.MitredStretch]:
    kinks, places = layout.axis.kinks, np.array(layout.mitres)
    apart = np.diff(places, prepend=-np.inf, append=np.inf)
    for at, spacing in zip(layout.mitres, np.minimum(apart[:-1], apart[1:]).tolist(), strict=True):
        angle = float(kinks[np.abs(kinks[:, 0] - at).argmin(), 1]) / 2
        # Where the pipe changes at the weld, the weaker side counts.
        sides = (Mitre(layout.pipe_at(at + side), angle, spacing) for side in (-0.01, 0.01))
        mitre = max(sides, key=lambda one: one.stress_factor)
        reach = min(mitre.radius * angle, spacing / 2)
        yield fem.MitredStretch(max(at - reach, 0.0), min(at + reach, layout.axis.length), mitre)


def _table(name: str, title: str, heads: dict[str, Measure], rows: list[Any], note: str) -> list[Table]:
    return [Table.of_rows(name, title, heads, rows, note)] if rows else []


def geometry_tables(layout: Layout, model: Model) -> list[Table]:
    """What follows from the input."""
    mitres = [one.mitre for one in model.fittings if isinstance(one, fem.MitredStretch)]
    factors = ("characteristic", "flexibility", "stress_factor", "hoop_factor", "pressure_factor")
    heads: dict[str, Measure] = {"at": "length", "angle": "angle", "R_e": "length"}
    tables = _table(
        "mitres",
        "Mitres",
        heads | dict.fromkeys(("h", "k", "i along", "i around", "on pressure"), "number"),
        [
            (at, 2 * one.angle, one.radius, *(getattr(one, name) for name in factors))
            for at, one in zip(layout.mitres, mitres, strict=True)
        ],
        "θ is half the angle. R_e = r (1 + cot θ)/2, or s cot θ/2 at a spacing s < r (1 + tan θ); "
        "h = t R_e/r²; k = 1.52/h^⅚; i = 0.9/h^⅔ and 1.8/h^⅔. The hoop stress from pressure is "
        "1 + 0.643 tan θ √(r/t) times that of straight pipe, with 1.25 above θ = 22.5°. ASME B31.3's forms, "
        "from memory.",
    )
    return tables + _table(
        "reducers",
        "Eccentric reducers",
        {"at": "length", "rise of the axis": "small_length"},
        [(step.end, step.rise) for step in model.axis.steps],
        "The effective axial force N changes the moment there by N times the rise.",
    )


def fitting_loads(run: LineRun[Assessed]) -> list[Table]:
    """What the maker of each joint and valve needs to know."""
    stages, rows = run.structure.model.stages, []
    forces = ("effective_axial_force", "shear_force", "moment", "torsional_moment")
    for stage, end in zip(stages, run.stages, strict=False):
        for joint, own in at_joints(run.stations):
            moved = float(movement(joint, own, run.stations, end.columns))
            is_bellows = isinstance(joint, fem.Bellows)
            at = (joint.start + joint.end) / 2 if is_bellows else joint.start
            loads = (float(max(end.columns[name][own], key=abs)) for name in forces)
            rows.append(
                (stage.name, joint.name, at, *((moved, None) if is_bellows else (None, moved)), *loads)
            )
    heads: dict[str, Measure] = {"stage": "number", "joint": "number", "at": "length"}
    heads |= {"opening": "small_length", "angle": "angle", "effective force": "force", "shear": "force"}
    heads |= {"moment": "moment", "torque": "moment"}
    note = "At the end of each stage. A negative opening is a closing."
    return _table("joints", "Movements and loads of the joints", heads, rows, note) + _valve_loads(run)


def _valve_loads(run: LineRun[Assessed]) -> list[Table]:
    model, chainage, rows = run.structure.model, run.stations.chainage, []
    forces = ("wall_axial_force", "shear_force", "moment", "torsional_moment", "pressure")
    valves = [one for one in model.fittings if isinstance(one, fem.Valve)]
    for (stage, end), valve in product(zip(model.stages, run.stages, strict=False), valves):
        for at, inward in ((valve.start, _TOUCHING), (valve.end, -_TOUCHING)):
            station = np.abs(chainage - at - inward).argmin()
            rows.append(
                (stage.name, valve.name or "valve", at, *(float(end.columns[one][station]) for one in forces))
            )
    heads: dict[str, Measure] = {"stage": "number", "valve": "number", "at": "length", "wall force": "force"}
    heads |= {"shear": "force", "moment": "moment", "torque": "moment", "pressure": "pressure"}
    return _table("valves", "Loads at the ends of the valves", heads, rows, "At the end of each stage.")


def assumptions(model: Model) -> Iterator[str]:
    kinds = {type(one) for one in model.fittings}
    if fem.Valve in kinds:
        yield "A valve is rigid, lengthens with heat, and meets soil and water with the pipe's diameter."
    if any(isinstance(one, fem.Bellows) and not one.rotational_stiffness for one in model.fittings):
        yield "A bellows without rotational_stiffness is guided inside, and bends as the pipe does."
    if fem.MitredStretch in kinds:
        yield (
            "A mitre is straight pipe under i times the moment, with k times its flexibility, and with the "
            "factors of ASME B31.3 (from memory)."
        )
    if any(one.type == "rest" for one in model.supports):
        yield "A rest is a level face without an edge. It pushes straight up, and does not pull."
    if any(one.has_faces and one.friction for one in model.supports):
        yield "Against buckling as a column, a support's friction has its secant stiffness at a slide of 4 D."
    if any(one.gap for one in model.supports):
        yield (
            "The gap of a support is closed while the pipe is laid, and then opens. Against buckling, a gap "
            "of up to D/20 to each side counts as closed."
        )
    if any(one.resistance for one in model.supports):
        yield (
            "A support slides where Σ (F/R)² = 1 over its directions, with a downward force judged by "
            "itself. Its resistance R has no partial factor."
        )
    if any(around.rows[:, CUSHION].any() for around in model.all_surroundings):
        yield "A cushion is linear and does not creep. It leaves the friction and the load on the ring alone."


def not_assessed(model: Model) -> Iterator[str]:
    if any(not isinstance(one, fem.MitredStretch) for one in model.fittings):
        yield "The strength and tightness of valves, flanges and joints. Take their loads to the maker."
    if any(isinstance(one, fem.Bellows) for one in model.fittings):
        yield "The squirm and the fatigue of a bellows."
    if len({pipe.outside_diameter for pipe in model.pipes}) > 1:
        yield "Local stress in the cone of a reducer."
