"""A straight pipe in a drilled hole, as models for the beam analysis: being pulled in, and bedded in."""

from dataclasses import dataclass, replace

import numpy as np

from pipebed.fem.bore_path import BorePath
from pipebed.fem.model import Model, PointLoad, Stage, Support, Surroundings
from pipebed.fem.route import Axis, frames, subdivide
from pipebed.fem.stations import Columns
from pipebed.record.arrays import Array, integral
from pipebed.sections.pipe import Pipe
from pipebed.sections.ring import Coefficients
from pipebed.soil.movement import Tabulated
from pipebed.soil.spring_law import AXIAL, BEARING, GAP, LATERAL, UPLIFT

_STRETCH = 0.03  # m: a pulled pipe is stiffened to stretch no more, as its springs do not move with it


@dataclass(frozen=True)
class BoreAxis(Axis):
    """The part of a bore from chainage `first` on. The path gives its shape, as bends need not be plane."""

    path: BorePath
    first: float

    @classmethod
    def of(cls, path: BorePath, first: float, last: float) -> "BoreAxis":
        breaks = np.zeros(0) if path.surveyed else path.breaks()
        start = np.r_[first, breaks[(breaks > first + 0.01) & (breaks < last - 0.01)], last]
        origin, middle = path.position(first), np.r_[(start[1:] + start[:-1]) / 2, last]
        bending = path.curvature_vector(middle)
        bending[-1] = 0.0
        pieces = start - first, path.position(start) - origin, path.tangent(start), bending
        return cls(origin, *pieces, np.ones(len(start), bool), last - first, np.zeros((0, 2)), path, first)

    def position(self, chainage: Array) -> Array:
        return self.path.offset(self.first + chainage) - self.path.offset(self.first)

    def direction(self, chainage: Array) -> Array:
        return self.path.tangent(self.first + chainage)

    def curvature_vector(self, chainage: Array) -> Array:
        return self.path.curvature_vector(self.first + chainage)


@dataclass(frozen=True)
class _Sliding(Tabulated):
    """The wall moves along each element by `distance`."""

    axis: Axis
    distance: float

    def at(self, chainage: Array, inside: Array) -> Array:
        chords = (self.axis.position(2 * inside - chainage) - self.axis.position(chainage)) / (
            inside - chainage
        )[:, None]
        return self.distance * chords / np.linalg.norm(chords, axis=1, keepdims=True)


@dataclass(frozen=True)
class _Taut(Pipe):
    """Stiffer along its axis than it is. In steady sliding the stretch changes no force."""

    stiffer: float = 1.0

    @property
    def axial_stiffness(self) -> float:
        return self.stiffer * super().axial_stiffness


@dataclass(frozen=True)
class Hole:
    path: BorePath
    surroundings: Surroundings  # by the path's chainage, with the gap
    ring: Coefficients

    def pulled(self, pipe: Pipe, tail: float, head: float, drag: float, pull: float) -> Model:
        """The pipe between two chainages, sliding towards its head.

        The head is held in the middle of the hole and the wall slides past it, so that the pipe keeps its
        place in the curve. `drag` holds the tail back. `pull` is a rough guess of the force at the head.
        """
        axis = BoreAxis.of(self.path, min(tail, head), max(tail, head))
        ahead, rows = 1.0 if head > tail else -1.0, self.surroundings.rows
        tail, head = tail - axis.first, head - axis.first
        stiffer = max(pull * axis.length / pipe.axial_stiffness / _STRETCH, 1.0)
        breaks, curvatures = self.path.pieces()
        slack = 2 * rows[:, GAP].max() * np.hypot(*curvatures.T) @ np.diff(breaks)
        distance = 4 * (_STRETCH + slack + rows[:, AXIAL + 1].max())
        wall = _Sliding(np.array([0.0, axis.length]), np.zeros((2, 3)), axis, -ahead * distance)
        x, y, z = (-ahead * drag * axis.direction(np.array([tail]))[0]).tolist()
        sliding = Stage("sliding", ground=(wall,))
        return Model(
            axis,
            (_Taut(**vars(pipe), stiffer=stiffer),),
            replace(self.surroundings, chainage=self.surroundings.chainage - axis.first),
            (sliding,),
            self.ring,
            "elastic",
            spreads_ring_loads=False,
            ends=("free", "free"),
            supports=(
                Support(head, "pin", follows_ground=False),
                Support(tail, "guide", follows_ground=False),
            ),
            # It slides from the first: at rest, friction would compress it as the gap opens.
            laying=(replace(sliding, point_loads=(PointLoad(tail, (x, y, z)),)), sliding),
        )

    def seat(self, model: Model, pulled: Columns) -> Tabulated:
        """How far off its axis the hole closes round a pipe that has been pulled right through it: by the
        pipe's displacement, less its stretch and less what it presses into the wall."""
        at, strain = pulled["chainage"], pulled["effective_axial_force"] / model.pipes[0].axial_stiffness
        stretch = integral(at, strain)
        across = np.column_stack([pulled["relative_lateral"], pulled["relative_vertical"]])
        gap = self.surroundings.at(at, at)[:, GAP]
        pressed = across * np.maximum(1 - gap / np.maximum(np.hypot(*across.T), 1e-300), 0)[:, None]
        less = np.einsum("nk,nki->ni", np.column_stack([stretch, pressed]), frames(self.path.tangent(at)))
        return Tabulated(at, np.column_stack([pulled[f"displacement_{axis}"] for axis in "xyz"]) - less)

    def bedded(self, pipe: Pipe, seat: Tabulated, stages: tuple[Stage, ...]) -> Model:
        """The pipe in a hole that has closed round it, held at both ends."""
        rows = self.surroundings.rows.copy()
        rows[:, GAP] = 0.0
        return Model(
            BoreAxis.of(self.path, 0.0, self.path.length),
            (pipe,),
            replace(self.surroundings, rows=rows),
            (Stage("at rest"), *stages),
            self.ring,
            "elastic",
            spreads_ring_loads=False,
            ends=("free", "free"),
            supports=(Support(0.0, "pin"), Support(self.path.length, "pin")),
            laying=(Stage("seating", ground=(seat,)),),
        )


def mesh(model: Model, size: float) -> Array:
    """Nodes `size`/λ apart all along, as the pipe may touch the wall anywhere."""
    axis, around = model.axis, model.surroundings
    knots = np.unique(
        np.r_[axis.start, subdivide(axis.start, np.ceil(np.diff(axis.start) / 10).astype(np.intp))]
    )
    moduli = np.max([around.rows[:, k] / around.rows[:, k + 1] for k in (LATERAL, UPLIFT, BEARING)], axis=0)
    before = np.maximum(np.searchsorted(around.chainage, knots[:-1]) - 1, 0)
    stiffest = [
        moduli[a : b + 1].max()
        for a, b in zip(before, np.searchsorted(around.chainage, knots[1:]), strict=True)
    ]
    wavenumber = (np.array(stiffest) / (4 * model.pipes[0].bending_stiffness)) ** 0.25
    return subdivide(knots, np.ceil(np.diff(knots) * wavenumber / size).clip(1).astype(np.intp))
