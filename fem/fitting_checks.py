"""How far the joints move and the cushions are pressed, against what they can take."""

from collections.abc import Iterator

import numpy as np

from pipebed.fem.fittings import Bellows, Joint
from pipebed.fem.model import CUSHION, CUSHION_ROUND
from pipebed.fem.stations import Columns, Stations
from pipebed.record.arrays import Array, Indices
from pipebed.record.checks import Check, verify

_CLAUSE = "The maker's limit"


def at_joints(stations: Stations) -> Iterator[tuple[Joint, Indices]]:
    """Each joint with its stations."""
    for joint, elements in stations.structure.fitted.joints:
        yield joint, np.flatnonzero(np.isin(stations.element, elements))


def movement(joint: Joint, own: Indices, stations: Stations, columns: Columns) -> Array:
    """The opening of a bellows, or the angle of a hinge, for each step in `columns`."""
    if isinstance(joint, Bellows):
        force = columns["effective_axial_force"][..., own] + joint.area * columns["pressure"][..., own]
        at = stations.chainage[own]
        return np.asarray(np.trapezoid(force, at)) / np.ptp(at) / joint.stiffness
    # The moment is linear along the element, and the section that turns lies at its first Gauss point.
    shares = 0.5 + np.array([1.0, -1.0]) / 12**0.5
    planes = [joint.plane] if joint.plane else ["lateral", "vertical"]
    moments = [columns[f"moment_{plane}"][..., own] @ shares for plane in planes]
    return np.linalg.norm(moments, axis=0) / joint.stiffness


def fitting_checks(stations: Stations, stage: int, columns: Columns) -> Iterator[tuple[Check, float]]:
    """Each with its place. A check's `chainage` is the index of the step in which it governs."""
    yield from _of_joints(stations, columns)
    around = stations.structure.beddings[stage].around
    if not around[:, CUSHION].any():
        return
    capacity, all_round = stations.mean(around[:, [CUSHION, CUSHION_ROUND]]).T
    own = np.flatnonzero(capacity)
    load = np.hypot(columns["soil_lateral"], all_round * columns["soil_vertical"])[:, own]
    worst = (load / capacity[own]).argmax(axis=1)
    check = verify(
        "fitting.cushion",
        "Compression of a cushion",
        clause=_CLAUSE,
        formula="reaction on the cushion ≤ max_compression · E_c D",
        demand=load[np.arange(len(load)), worst],
        limit=capacity[own[worst]],
        measure="line_load",
        chainage=np.arange(len(load), dtype=float),
        note="Foam that is pressed further is much stiffer than in the model.",
    )
    yield check, float(stations.chainage[own[worst[int(check.chainage or 0)]]])


def _of_joints(stations: Stations, columns: Columns) -> Iterator[tuple[Check, float]]:
    for joint, own in at_joints(stations):
        moved, is_bellows = np.abs(movement(joint, own, stations, columns)), isinstance(joint, Bellows)
        check = verify(
            "fitting.bellows" if is_bellows else "fitting.hinge",
            "Travel of a bellows" if is_bellows else "Angle of a hinge",
            clause=_CLAUSE,
            formula="|N + p A_e|/k ≤ travel" if is_bellows else "angle ≤ travel",
            demand=moved,
            limit=joint.travel,
            measure="small_length" if is_bellows else "angle",
            chainage=np.arange(len(moved), dtype=float),
            note=f"This is {joint.name}.",
        )
        yield check, (joint.start + joint.end) / 2 if is_bellows else joint.start
