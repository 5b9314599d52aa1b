"""How far the joints move, against what they can take."""

from collections.abc import Iterator

import numpy as np

from pipebed.fem.fittings import Bellows, Joint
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


def joint_checks(stations: Stations, columns: Columns) -> Iterator[tuple[Check, float]]:
    """Each with its place. A check's `chainage` is the index of the step in which it governs."""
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
