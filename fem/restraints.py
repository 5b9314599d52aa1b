"""What holds the beam. The soil at each end of each element and every support are the same springs."""

from math import sqrt
from typing import NamedTuple

import numpy as np

from pipebed.fem.model import Support
from pipebed.record.arrays import Array, Indices
from pipebed.sections.pipe import Pipe
from pipebed.soil.bed import NO_SPRING, Bed, Spring
from pipebed.soil.spring_law import FORCE, TANGENT, TORSION_TANGENT
from pipebed.solvers.kernel import kernel

# A rigid support is this many times as stiff as one diameter of pipe. More would cost digits.
_RIGID = 1e4
_UNYIELDING = 1e3  # a displacement that no support reaches
# Friction follows the reaction, and a gap closes at once. A rigid support would make those too touchy for
# Newton's method, so they get this.
STIFF = 100.0
FRICTION_SLIP = 1e-3


class Restraints(NamedTuple):
    """Two for each element in order, then the supports."""

    node: Indices
    element: Indices  # whose axes it acts in, and whose matrix it is added to
    end: Indices  # which end of that element
    length: Array  # of pipe that it stands for; 1 for a support
    clamp: Array  # stiffness against bending rotation
    twists: np.ndarray  # whether it has any torsion spring


# The same as a plain tuple, which a kernel takes in a fraction of the time.
Columns = tuple[np.ndarray, ...]


def support_springs(support: Support, pipe: Pipe) -> tuple[Bed, float]:
    """A support as a bed, and its stiffness against bending rotation. Faces are left to `contacts`."""

    def linear(stiffness: float) -> Spring:
        return Spring(stiffness * _UNYIELDING, _UNYIELDING)

    firm = pipe.axial_stiffness / pipe.outside_diameter
    rigid, clamp = linear(_RIGID * firm), _RIGID * pipe.bending_stiffness / pipe.outside_diameter
    torsion, clamp = (linear(clamp), clamp) if support.type == "anchor" else (NO_SPRING, 0.0)
    if support.has_faces:
        return Bed(torsion=torsion), clamp
    if support.type == "guide":
        stiff = linear(STIFF * firm)
        return Bed(Spring(0.0, FRICTION_SLIP), stiff, stiff, stiff, wall_friction=support.friction), 0.0
    springs = [NO_SPRING] * 3
    for way in support.ways:
        if support.resistance:
            stiffness = support.stiffness[way] or STIFF * firm
            springs[way] = Spring(support.resistance[way], support.resistance[way] / stiffness)
        else:
            springs[way] = linear(support.stiffness[way]) if support.type == "spring" else rigid
    axial, lateral, vertical = springs
    return Bed(axial, lateral, vertical, vertical, torsion), clamp


def far_end(pipe: Pipe) -> Bed:
    """Where the tail of an infinite end stops: held along and about its axis, and left to the soil else."""
    anchor, _ = support_springs(Support(0.0, "anchor"), pipe)
    return Bed(axial=anchor.axial, torsion=anchor.torsion)


def against_spinning(pipe: Pipe, length: float) -> Bed:
    """Keeps a pipe with no other hold from spinning. It is too soft to carry any real torque."""
    return Bed(torsion=Spring(1e-6 * pipe.torsional_stiffness / length * _UNYIELDING, _UNYIELDING))


@kernel(error_model="numpy")
def relative_movement(held: Columns, frames: Array, position: Array, ground: Array) -> Array:
    """Pipe minus ground in the route's axes, and the sine of the rotation about the axis."""
    relative = np.empty((len(ground), 4))
    node, element = held[:2]
    for p in range(len(ground)):
        n, e = node[p], element[p]
        x, y, z = position[n, 0] - ground[p, 0], position[n, 1] - ground[p, 1], position[n, 2] - ground[p, 2]
        for k in range(3):
            relative[p, k] = frames[e, k, 0] * x + frames[e, k, 1] * y + frames[e, k, 2] * z
        along = frames[e, 0, 0] * position[n, 4] + frames[e, 0, 1] * position[n, 5]
        relative[p, 3] = 2 * position[n, 3] * (along + frames[e, 0, 2] * position[n, 6])
    return relative


@kernel(error_model="numpy", forceinline=True)
def _rotation(
    position: Array, n: int, frames: Array, e: int, k: int
) -> tuple[float, tuple[float, float, float], tuple[float, float, float]]:
    """The sine of a node's rotation about axis k, its gradient, and the gradient of q · axis, doubled."""
    q0, q1, q2, q3 = position[n, 3], position[n, 4], position[n, 5], position[n, 6]
    x, y, z = frames[e, k, 0], frames[e, k, 1], frames[e, k, 2]
    along = q1 * x + q2 * y + q3 * z
    m = (q0 * x + q2 * z - q3 * y, q0 * y + q3 * x - q1 * z, q0 * z + q1 * y - q2 * x)
    return 2 * q0 * along, (q0 * m[0] - along * q1, q0 * m[1] - along * q2, q0 * m[2] - along * q3), m


@kernel(error_model="numpy")
def add_forces(residual: Array, held: Columns, frames: Array, position: Array, response: Array) -> None:
    node, element, _, length, clamp, _ = held
    for p in range(len(response)):
        n, e = node[p], element[p]
        for i in range(3):
            force = 0.0
            for k in range(3):
                force += response[p, FORCE + k] * frames[e, k, i]
            residual[6 * n + i] += length[p] * force
        for k in range(3 if clamp[p] else 1 if response[p, FORCE + 3] else 0):
            sine, gradient, _ = _rotation(position, n, frames, e, k)
            moment = clamp[p] * sine if k else length[p] * response[p, FORCE + 3]
            for i in range(3):
                residual[6 * n + 3 + i] += moment * gradient[i]


@kernel(error_model="numpy", fastmath={"contract"})
def add_stiffness(
    matrices: Array, held: Columns, frames: Array, position: Array, response: Array, friction: float
) -> None:
    """`friction` is 1, or 0 to leave out how friction follows the reaction, which is not symmetric."""
    node, element, end, length, clamp, twists = held
    for p in range(len(response)):
        n, e, first = node[p], element[p], 6 * end[p]
        k = (
            response[p, TANGENT],
            response[p, TANGENT + 1] if friction else response[p, TANGENT + 3],
            response[p, TANGENT + 2] if friction else response[p, TANGENT + 6],
            response[p, TANGENT + 4],
            response[p, TANGENT + 5] if friction else response[p, TANGENT + 7],
            response[p, TANGENT + 7],
            response[p, TANGENT + 8],
            response[p, TANGENT + 3],
            response[p, TANGENT + 6],
        )
        for j in range(3):
            t, v, w = length[p] * frames[e, 0, j], length[p] * frames[e, 1, j], length[p] * frames[e, 2, j]
            axial, lateral, vertical = (
                k[0] * t + k[1] * v + k[2] * w,
                k[7] * t + k[3] * v + k[4] * w,
                k[8] * t + k[5] * v + k[6] * w,
            )
            for i in range(3):
                matrices[e, first + i, first + j] += (
                    frames[e, 0, i] * axial + frames[e, 1, i] * lateral + frames[e, 2, i] * vertical
                )
        q = (position[n, 4], position[n, 5], position[n, 6])
        for axis in range(3 if clamp[p] else 1 if twists[p] else 0):
            sine, gradient, m = _rotation(position, n, frames, e, axis)
            moment = clamp[p] * sine if axis else length[p] * response[p, FORCE + 3]
            slope = clamp[p] if axis else length[p] * response[p, TORSION_TANGENT]
            for i in range(3):
                for j in range(3):
                    second = q[i] * m[j] + m[i] * q[j] + (sine if i == j else 0.0)
                    matrices[e, first + 3 + i, first + 3 + j] += (
                        slope * gradient[i] * gradient[j] - 0.5 * moment * second
                    )


@kernel(error_model="numpy")
def indirect_load(frames: Array, response: Array, traffic: Array, parts: int) -> tuple[Array, Array]:
    """Q_i at each element end, and its gradient by that end's displacement. With three `parts` and not one,
    its lateral and upward components follow.

    It is the resultant of the transverse springs. The part of the bearing that merely balances the traffic
    above is left out: the ring has that as direct load already.
    """
    load, gradient = np.empty((len(traffic), parts)), np.zeros((len(traffic), parts, 3))
    for p in range(len(traffic)):
        e, lateral, vertical, borne = p // 2, response[p, FORCE + 1], response[p, FORCE + 2], False
        if vertical < 0:
            vertical += traffic[p] * frames[e, 2, 2]
            vertical, borne = min(vertical, 0.0), vertical > 0
        load[p, 0] = size = sqrt(lateral**2 + vertical**2)
        if parts > 1:
            load[p, 1], load[p, 2] = lateral, vertical
        for i in range(3):
            side, up = frames[e, 1, i], frames[e, 2, i]
            of_lateral = response[p, TANGENT + 4] * side + response[p, TANGENT + 5] * up
            of_lateral += response[p, TANGENT + 3] * frames[e, 0, i]
            of_vertical = 0.0 if borne else response[p, TANGENT + 7] * side + response[p, TANGENT + 8] * up
            if size > 0:
                gradient[p, 0, i] = (lateral * of_lateral + vertical * of_vertical) / size
            if parts > 1:
                gradient[p, 1, i], gradient[p, 2, i] = of_lateral, of_vertical
    return load, gradient
