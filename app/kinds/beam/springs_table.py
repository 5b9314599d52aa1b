"""The table of the soil springs along the route, as the analysis uses them."""

from itertools import groupby
from typing import NamedTuple

import numpy as np

from pipebed.fem import steep
from pipebed.fem.model import COVER, DIRECT_LOAD, SPRINGS
from pipebed.kinds.beam.burial import Burial, ends_of
from pipebed.kinds.beam.layout import Layout
from pipebed.record.arrays import Array
from pipebed.record.tables import Column, Table
from pipebed.record.values import Measure
from pipebed.soil import slope
from pipebed.soil.models.base import DIRECTIONS
from pipebed.soil.spring_law import AXIAL, BEARING, CLEARANCE, FLOOR, FLOOR_FRICTION, LATERAL, UPLIFT

_NOTE = "Each spring's resistance, and the displacement at which that is reached. Linear between the rows."
_LEANING = (
    " At an angle θ to the ground, uplift and bearing hold the share sin²θ of the lateral spring, "
    "by pipebed's own rule. Q_d falls with cos²θ, and the friction towards that of K_0 σ' all round."
)
_OF_A_FLOOR: tuple[tuple[str, Measure, int], ...] = (
    ("floor", "soil_modulus", FLOOR),
    ("μ", "number", FLOOR_FRICTION),
    ("clearance", "small_length", CLEARANCE),
)


class Profile(NamedTuple):
    """Both ends of each interval in which the surroundings are linear and the pipe nearly straight."""

    chainage: Array
    inside: Array
    rows: Array
    tangents: Array
    deepening: Array


def profile(layout: Layout, buried: Burial) -> Profile:
    knots = np.unique(np.concatenate([buried.surroundings.chainage, layout.axis.samples(0.1)]))
    chainage, inside = ends_of(knots[np.diff(knots, prepend=-1.0) > 1e-6])
    rows = buried.surroundings.at(chainage, inside)
    chords = np.diff(layout.axis.position(chainage), axis=0)[::2]
    lengths = np.linalg.norm(chords, axis=1)
    tangents = chords / lengths[:, None]
    deepening = slope.deepening_of(tangents, lengths, rows[:, COVER])
    return Profile(chainage, inside, rows, np.repeat(tangents, 2, axis=0), np.repeat(deepening, 2))


def springs_table(layout: Layout, buried: Burial, stage: int = 0) -> Table:
    """`stage` is the number of that from which they hold; 0 for the laying."""
    chainage, inside, rows, tangents, deepening = profile(layout, buried)
    angle = slope.angle_to_ground(tangents, deepening)
    # Within a bend the angle turns smoothly: two chords that meet there get one row.
    smooth = (layout.axis.curvature[layout.axis.piece(inside)] > 0)[1:-1].reshape(-1, 2).all(axis=1)
    joints = angle[1:-1].reshape(-1, 2)
    joints[smooth] = joints[smooth].mean(axis=1, keepdims=True)
    angle = angle.round(6) * (rows[:, LATERAL] > 0)
    rows = steep.at_angle(rows, angle)
    springs = slope.leaning(rows[:, SPRINGS], angle)
    zones = [buried.samples[at - 1].zone for at in np.searchsorted(buried.surroundings.chainage, inside)]
    alike = np.column_stack([zones, springs, rows[:, DIRECT_LOAD]]).astype(np.float32).tolist()
    runs = [list(run) for _, run in groupby(range(len(alike)), alike.__getitem__)]
    first, last = [run[0] for run in runs], [run[-1] for run in runs]
    columns = [
        Column("zone", "number", tuple(buried.state.zones[zones[at]].label for at in first)),
        Column("from", "length", tuple(chainage[first].tolist())),
        Column("to", "length", tuple(chainage[last].tolist())),
        Column("cover", "length", tuple(rows[first, COVER].tolist())),
    ]
    for way, column in zip(DIRECTIONS, (AXIAL, LATERAL, UPLIFT, BEARING), strict=True):
        pairs = springs[first, column : column + 2].tolist()
        columns.append(Column(way, "line_load", tuple(resistance for resistance, _ in pairs)))
        slips = tuple(displacement if resistance else None for resistance, displacement in pairs)
        columns.append(Column(f"{way} at", "small_length", slips))
    columns.append(Column("Q_d", "line_load", tuple(rows[first, DIRECT_LOAD].tolist())))
    if leans := bool(angle.any()):
        columns.append(Column("θ", "angle", tuple(angle[first].tolist())))
    if rows[:, FLOOR].any():
        for heading, measure, column in _OF_A_FLOOR:
            cells = tuple(row[column] if row[FLOOR] else None for row in rows[first].tolist())
            columns.append(Column(heading, measure, cells))
    name, title = "springs", "Soil springs along the route"
    if stage:
        name, title = (
            f"springs_stage_{stage}",
            f"{title}, from stage {layout.case.stage[stage - 1].name!r} on",
        )
    return Table(name, title, tuple(columns), _NOTE + _LEANING * leans)
