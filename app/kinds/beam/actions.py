"""The case's stages and supports, as the analysis takes them."""

from collections.abc import Iterator, Mapping
from math import pi
from typing import NamedTuple

import numpy as np

from pipebed.case.route import LEVELS
from pipebed.fem import model as fem
from pipebed.kinds.beam import movement_tables as shapes
from pipebed.kinds.beam import stage as given
from pipebed.kinds.beam.burial import Burial, ends_of
from pipebed.kinds.beam.cause_movements import Causes
from pipebed.kinds.beam.cause_tables import CauseTable
from pipebed.kinds.beam.ground_state import along
from pipebed.kinds.beam.layout import Layout
from pipebed.kinds.beam.survey import SurveyedMovement
from pipebed.record.arrays import Array
from pipebed.record.errors import nearest
from pipebed.record.tables import Chart, Table
from pipebed.record.values import Value
from pipebed.record.worksheet import Worksheet
from pipebed.soil import movement
from pipebed.soil.spring_law import LATERAL

_NOTHING = (0.0, 0.0, 0.0)
_ENDLESS = 1e7  # a block without an edge has it beyond any tail


class Actions(NamedTuple):
    stages: tuple[fem.Stage, ...]
    supports: tuple[fem.Support, ...]
    values: tuple[Value, ...]
    tables: tuple[Table, ...]
    charts: tuple[Chart, ...]
    elsewhere: list[tuple[str, int, movement.Caused]]  # how its causes move other lines, in which stage


def actions(layout: Layout, histories: Mapping[str, Mapping[int, Burial]]) -> Actions:
    """`histories` are by line, and by the number of the stage that brings them; 0 for the laying."""
    sheet = Worksheet()
    surroundings = {count: one.surroundings for count, one in histories[layout.name].items()}
    causes = Causes(layout, histories, sheet)
    supports = tuple(
        fem.Support(
            layout.place(f"support[{count}].at", support.at),
            support.type,
            support.follows_ground,
            support.stiffness or _NOTHING,
            support.friction,
            support.name,
            support.gaps(),
            support.resistance,
        )
        for count, support in enumerate(layout.case.support, 1)
    )
    stages = tuple(
        _stage(layout, surroundings, stage, count, sheet, causes)
        for count, stage in enumerate(layout.case.stage, 1)
    )
    return Actions(
        stages, supports, tuple(sheet.values), tuple(causes.tables), tuple(causes.charts), causes.elsewhere
    )


def _stage(
    layout: Layout,
    surroundings: Mapping[int, fem.Surroundings],
    stage: given.Stage,
    count: int,
    sheet: Worksheet,
    causes: Causes,
) -> fem.Stage:
    key, heat = f"stage[{count}]", stage.temperature_change
    around = surroundings[max(number for number in surroundings if number <= count)]
    for name in ("pressure", "temperature_change", "surcharge", *LEVELS):
        if isinstance(profile := getattr(stage, name), tuple) and len(profile) > 1:
            layout.reach(f"{key}.{name}", profile[0].at, profile[-1].at)
    ground: list[movement.Movement] = []
    for number, shape in enumerate(stage.ground, 1):
        if isinstance(shape, CauseTable):
            ground += causes.movements(count, number)
            continue
        ground.append(moved := _movement(layout, shape, f"{key}.ground[{number}]"))
        layout.warnings += _beyond_an_end(layout, moved, f"{key}.ground[{number}]")
        # A movement that was given by its size and direction is shown in its parts.
        if getattr(shape, "slip", None) is not None or getattr(shape, "distance", None) is not None:
            sheet.heading(f"Stage {stage.name!r}, ground movement {number}")
            parts = (moved.displacement if moved.displacement.ndim == 1 else moved.displacement[1]).tolist()
            for axis, part in zip("xyz", parts, strict=True):
                sheet.show(f"stage_{count}_ground_{number}_{axis}", part, "small_length", f"Δ{axis}")
    traffic = tuple(
        _traffic(layout, around, road, count, number, sheet) for number, road in enumerate(stage.traffic, 1)
    )
    return fem.Stage(
        stage.name,
        along(layout, stage.pressure) if isinstance(stage.pressure, tuple) else stage.pressure,
        along(layout, heat) if isinstance(heat, tuple) else heat,
        stage.contents_density,
        tuple(ground),
        tuple(_line_load(layout, load, f"{key}.line_load[{n}]") for n, load in enumerate(stage.line_load, 1)),
        tuple(
            fem.PointLoad(
                layout.place(f"{key}.point_load[{n}].at", load.at),
                load.force or _NOTHING,
                load.moment or _NOTHING,
            )
            for n, load in enumerate(stage.point_load, 1)
        ),
        _support_movements(layout, stage, key),
        traffic,
        test=next(
            (one.test for one in reversed(layout.case.stage[:count]) if one.pressure is not None), False
        ),
        surroundings=surroundings.get(count),
    )


def _traffic(
    layout: Layout, around: fem.Surroundings, road: given.Traffic, count: int, number: int, sheet: Worksheet
) -> fem.Traffic:
    """The load is taken at both ends of each interval, so that it steps where cover or diameter does."""
    key = f"stage[{count}].traffic[{number}]"
    start, end = layout.stretch(key, road)
    within = around.chainage[(around.chainage > start + 1e-6) & (around.chainage < end - 1e-6)]
    chainage, inside = ends_of(np.array([start, *np.unique(within), end]))
    rows = around.at(chainage, inside)
    if not rows[:, [LATERAL, fem.DIRECT_LOAD]].any():
        layout.warnings.append(
            f"{key} does not reach the pipe, which has no soil there. Check its chainages, or give a load on "
            "the pipe itself as a line_load."
        )
    load = road.load(rows[:, fem.COVER], layout.coated_diameters(inside), f"stage_{count}_traffic_{number}")
    sheet.values += load.values
    layout.warnings += load.warnings
    return fem.Traffic(chainage, load.line_load)


def _beyond_an_end(layout: Layout, moved: movement.Movement, key: str) -> Iterator[str]:
    """Past a fixed or a free end there is no pipe for a step or a trough to strain."""
    (start, end), (first, last) = moved.extent, layout.case.route.ends
    for name, kind, is_beyond in (("first", first, end <= 0), ("last", last, start >= layout.axis.length)):
        if is_beyond and kind in ("fixed", "free"):
            yield (
                f"{key} lies at or beyond the {name} end, which is {kind}, so the ground does not deform "
                "along the pipe. Check its chainage, or lengthen the route."
            )


def _line_load(layout: Layout, load: given.LineLoad, key: str) -> fem.LineLoad:
    for name, at in (("from", load.start), ("to", load.end)):
        if load.load_at_end and at is not None:
            layout.place(f"{key}.{name}", at)
    return fem.LineLoad(*layout.stretch(key, load), load.load, load.load_at_end or load.load)


def _support_movements(layout: Layout, stage: given.Stage, key: str) -> dict[int, fem.Vector]:
    named = {support.name: index for index, support in enumerate(layout.case.support) if support.name}
    moves: dict[int, fem.Vector] = {}
    for number, move in enumerate(stage.support_movement, 1):
        if move.support in named:
            x, y, z = np.add(moves.get(named[move.support], _NOTHING), move.displacement)
            moves[named[move.support]] = (x, y, z)
            continue
        meant = nearest(move.support, named)
        remedy = f"Did you mean {meant!r}?" if meant else "Give a [[support]] that name."
        layout.refuse(
            f"{key}.support_movement[{number}].support", f"No support is called {move.support!r}.", remedy
        )
    return moves


def _movement(layout: Layout, shape: shapes.Shape, key: str) -> movement.Tabulated | movement.Trough:
    def span(centre: float, width: float) -> tuple[float, float]:
        """In true length: the centre and the width."""
        return layout.at(centre), layout.at(centre + width / 2) - layout.at(centre - width / 2)

    if isinstance(shape, SurveyedMovement):
        chainage, displacement = shape.table()
        layout.reach(key, chainage[0], chainage[-1])
        return movement.Tabulated(layout.along(chainage), displacement)
    if isinstance(shape, shapes.Fault):
        layout.place(f"{key}.at", shape.at)
        at, width = span(shape.at, shape.width)
        if shape.displacement is not None:
            return movement.fault(at, np.array(shape.displacement), width)
        geology = (shape.strike or 0.0, shape.dip or pi / 2, shape.slip_rake, shape.slip or 0.0)
        return movement.fault(at, movement.fault_offset(layout.heading(at), *geology), width)
    if isinstance(shape, shapes.Cosine | shapes.Gaussian):
        full = shape.width if isinstance(shape, shapes.Cosine) else 2 * shape.inflection
        layout.reach(key, shape.centre - full, shape.centre + full)
        centre, width = span(shape.centre, full)
        width *= 1.0 if isinstance(shape, shapes.Cosine) else 0.5
        return movement.Trough(shape.shape, centre, width, _displacement(layout, shape, centre))
    start, end = (
        (-_ENDLESS if shape.start is None else shape.start),
        (_ENDLESS if shape.end is None else shape.end),
    )
    layout.reach(key, start, end)
    start, end = layout.at(start), layout.at(end)
    if isinstance(shape, shapes.Block):
        middle = 0.5 * (max(start, 0.0) + min(end, layout.axis.length))
        return movement.block(start, end, _displacement(layout, shape, middle), shape.margin)
    down = np.array([0.0, 0.0, -shape.settlement])
    return {
        "trough": movement.Trough("cosine", (start + end) / 2, end - start, down),
        "step_at_start": movement.Trough("cosine", start, 2 * (end - start), down, "after"),
        "step_at_end": movement.Trough("cosine", end, 2 * (end - start), down, "before"),
    }.get(shape.form) or movement.block(start, end, down)


def _displacement(layout: Layout, shape: shapes.Moving, middle: float) -> Array:
    if shape.distance is not None:
        return movement.along_bearing(
            shape.distance, layout.heading(middle) + (shape.direction or 0.0), shape.plunge
        )
    return np.array(shape.displacement or (0.0, 0.0, -(shape.settlement or 0.0)))
