"""Supports that the pipe can leave: rests, and all that have a gap. Each is a set of flat faces.

A face pushes but does not pull, and has Coulomb friction in its plane.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pipebed.fem.model import Support
from pipebed.fem.restraints import FRICTION_SLIP, STIFF
from pipebed.record.arrays import Array, Indices
from pipebed.sections.pipe import Pipe
from pipebed.soil import floor_law
from pipebed.soil.spring_law import FORCE, TANGENT
from pipebed.solvers.kernel import kernel

# Diameters: against buckling, a gap up to this counts as closed. It is about the bow of a buckling curve.
_NARROW = 0.05
# In a check against buckling, friction has its secant stiffness at a slide of this many diameters. A long
# line on rests then buckles well below Hobbs' least force.
_SLIDE = 4.0
# Of a face's stiffness, left in the tangent so that a loose pipe has a solvable matrix. It adds no force.
_RESIDUAL = 1e-12
_TOUCHING = 1e-14
# Columns of a face's constants. `_CLOSED` is its stiffness against buckling while it is clear of the pipe.
_STIFFNESS, _FRICTION, _GAP, _CLOSED, _SECANT = range(5)


class Touch(NamedTuple):
    """The slip of each face; and for each support, the symmetric parts of its tangent."""

    slip: Array
    firm: Array  # square to its faces
    grip: Array  # of their friction
    secant: Array  # the same, after a long slide

    def sliding(self) -> "Touch":
        """Friction is limited, so its stiffness at rest would show too high a buckling load."""
        return self._replace(grip=self.secant)


class Contacts:
    def __init__(self, supports: Sequence[Support], pipes: Sequence[Pipe], frames: Array, first: int) -> None:
        """`pipes` and `frames` are those at each support, and `first` is the restraint of the first."""
        owners = [index for index, support in enumerate(supports) if support.has_faces]
        faces = [
            (count, *face)
            for count, index in enumerate(owners)
            for face in _faces(supports[index], pipes[index], frames[index])
        ]
        self.rows = first + np.array(owners, np.intp)
        self._owner = np.array([count for count, _, _ in faces], np.intp)
        self._axes = np.array([axes for _, axes, _ in faces]).reshape(-1, 3, 3)
        self._constants = np.array([constants for _, _, constants in faces]).reshape(-1, 5)
        self.has_gap, self.has_friction = (bool(self._constants[:, k].any()) for k in (_GAP, _FRICTION))

    @classmethod
    def joined(cls, of_lines: Sequence[tuple["Contacts", Indices]]) -> "Contacts":
        """Those of each line, with the places of its restraints among those of all."""
        whole, parts = cls.__new__(cls), [one for one, _ in of_lines]
        whole.rows = np.concatenate([places[one.rows] for one, places in of_lines])
        before = np.cumsum([0, *(len(one.rows) for one in parts)])
        whole._owner = np.concatenate([one._owner + count for one, count in zip(parts, before, strict=False)])
        whole._axes = np.concatenate([one._axes for one in parts])
        whole._constants = np.concatenate([one._constants for one in parts])
        whole.has_gap = any(one.has_gap for one in parts)
        whole.has_friction = any(one.has_friction for one in parts)
        return whole

    def at_rest(self) -> Touch:
        return Touch(np.zeros((len(self._owner), 2)), *np.zeros((3, len(self.rows), 3, 3)))

    def add_to(self, response: Array, relative: Array, last: Touch, opening: float) -> Touch:
        """Adds their forces and tangents to those of the restraints."""
        if not len(self.rows):
            return last
        faces = (self.rows, self._owner, self._axes, self._constants)
        return Touch(*_respond(*faces, relative, last.slip, opening, response))

    def symmetric(self, response: Array, touch: Touch) -> Array:
        """The response with the tangent that stability is judged by."""
        if not len(self.rows):
            return response
        response = response.copy()
        response[self.rows, TANGENT : TANGENT + 9] = (touch.firm + touch.grip).reshape(-1, 9)
        return response


def _faces(support: Support, pipe: Pipe, frame: Array) -> Iterator[tuple[Array, tuple[float, ...]]]:
    """Each with its axes, as rows in the route's: two in its plane, and the way into it."""
    firm, diameter = pipe.axial_stiffness / pipe.outside_diameter, pipe.outside_diameter
    gap = support.gap or ((0.0, 0.0),) * 3
    if support.type == "rest":
        down, lateral = -frame[:, 2], np.array([0.0, 1.0, 0.0])  # the lateral axis is always level
        stiffness = firm * (1 + (STIFF - 1) * down[0] ** 2)  # the pipe is far stiffer along its axis
        axes = np.array([np.cross(lateral, down), lateral, down])
        yield axes, (stiffness, support.friction, gap[2][0], 0.0, 1 / (_SLIDE * diameter))
        return
    for way in support.ways:
        stiffness = support.stiffness[way] or firm * (1.0 if way else STIFF)
        closed = stiffness / 2 * (sum(gap[way]) <= 2 * _NARROW * diameter)
        for sign, play in zip((-1, 1), gap[way], strict=True):
            axes = sign * np.roll(np.eye(3), 2 - way, axis=0)
            yield axes, (stiffness, support.friction, play, closed, 1 / (_SLIDE * diameter))


@kernel(error_model="numpy")
def _respond(
    rows: Indices,
    owner: Indices,
    axes: Array,
    constants: Array,
    relative: Array,
    slip: Array,
    opening: float,
    response: Array,
) -> tuple[Array, Array, Array, Array]:
    slipped, shape = np.empty_like(slip), (len(rows), 3, 3)
    firm, grip, secant = np.zeros(shape), np.zeros(shape), np.zeros(shape)
    for f in range(len(owner)):
        own, row = owner[f], rows[owner[f]]
        one = two = pressed = 0.0
        for i in range(3):
            one += axes[f, 0, i] * relative[row, i]
            two += axes[f, 1, i] * relative[row, i]
            pressed += axes[f, 2, i] * relative[row, i]
        pressed -= opening * constants[f, _GAP]
        stiffness, friction = constants[f, _STIFFNESS], constants[f, _FRICTION]
        touching, normal = pressed > -_TOUCHING, stiffness * max(pressed, 0.0)
        # Clear of the face, friction forgets.
        shift = (one - slip[f, 0], two - slip[f, 1]) if pressed > 0 else (0.0, 0.0)
        used, slopes = floor_law.friction(shift[0], shift[1], FRICTION_SLIP)
        slipped[f, 0], slipped[f, 1] = one - FRICTION_SLIP * used[0], two - FRICTION_SLIP * used[1]
        limit, loose = friction * normal, _RESIDUAL * stiffness
        for i in range(3):
            a, b, n = axes[f, 0, i], axes[f, 1, i], axes[f, 2, i]
            way = n + friction * (used[0] * a + used[1] * b)
            response[row, FORCE + i] += normal * way
            for j in range(3):
                c, d, m = axes[f, 0, j], axes[f, 1, j], axes[f, 2, j]
                in_plane = (a * c + b * d) * (friction > 0)
                sliding = limit * (slopes[0] * a * c + slopes[1] * (a * d + b * c) + slopes[2] * b * d)
                sliding += loose * in_plane
                response[row, TANGENT + 3 * i + j] += sliding + (stiffness if touching else loose) * way * m
                firm[own, i, j] += (stiffness if touching else loose + constants[f, _CLOSED]) * n * m
                grip[own, i, j] += sliding
                secant[own, i, j] += (loose + limit * constants[f, _SECANT]) * in_plane
    return slipped, firm, grip, secant
