"""The pipe's axis: straights and circular bends, measured by true length from the first point."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipebed.record.arrays import Array, Indices, Mask, lengths_along

_IN_LINE = 1e-9  # a corner that turns less than this is none
_VERTICAL = 1e-6
# Bends may overlap by this share of the leg between them: that is rounding in the drawing's figures.
_SLACK = 1e-4
SHORT_PIECE = 0.05  # diameters: the length of what has none, such as a hinge or a step of the axis


class RouteError(ValueError):
    """`corner` counts from 0. For "overlap", the leg after it is `has` long and its bends need `needs`."""

    def __init__(self, cause: str, corner: int, has: float = 0.0, needs: float = 0.0) -> None:
        super().__init__(f"{cause} at corner {corner}")
        self.cause, self.corner, self.has, self.needs = cause, corner, has, needs


class Measured(NamedTuple):
    """A stretch of straight pipe that was forced into its surveyed shape."""

    chainage: Array
    bending: Array  # the curvature vector at each; linear between them
    detail: float  # the longest element that shows it


class Step(NamedTuple):
    """A step of the axis, at an eccentric reducer. It adds nothing to the chainage."""

    start: float
    end: float
    rise: float


@dataclass(frozen=True)
class Axis:
    """Pieces in order. The first and the last are straights, perhaps of no length, that go on for ever."""

    origin: Array  # all else is local to this, since real coordinates are near 10⁶ m
    start: Array  # chainage
    point: Array
    tangent: Array
    bending: Array  # curvature vector at the start: towards the centre, 1/R long; zero for a straight
    elastic: Mask
    length: float
    kinks: Array  # chainage and angle of each corner that has no radius
    measured: tuple[Measured, ...] = field(default=(), kw_only=True)
    steps: tuple[Step, ...] = field(default=(), kw_only=True)

    @classmethod
    def through(cls, corners: Array, radii: Array | None = None, elastic: Mask | None = None) -> "Axis":
        local = corners - corners[0]
        radii = np.zeros(len(local)) if radii is None else radii
        elastic = np.zeros(len(local), bool) if elastic is None else elastic
        legs = np.diff(local, axis=0)
        lengths = np.linalg.norm(legs, axis=1)
        if lengths.min() < 1e-6:
            raise RouteError("repeated", int(lengths.argmin()) + 1)
        if radii[0] or radii[-1]:
            raise RouteError("radius at an end", 0 if radii[0] else len(local) - 1)
        ahead = legs / lengths[:, None]
        cosine = np.einsum("ij,ij->i", ahead[:-1], ahead[1:])
        inward = ahead[1:] - cosine[:, None] * ahead[:-1]
        sine = np.linalg.norm(inward, axis=1)
        turn = np.arctan2(sine, cosine)
        if np.any(turn > np.pi - 1e-3):
            raise RouteError("doubles back", int(turn.argmax()) + 1)
        radius = np.where(turn > _IN_LINE, radii[1:-1], 0.0)
        reach = np.concatenate([[0.0], radius * np.tan(turn / 2), [0.0]])
        straight = lengths - reach[:-1] - reach[1:]
        if np.any(straight < -_SLACK * lengths):
            leg = int(np.argmax(straight < -_SLACK * lengths))
            raise RouteError("overlap", leg, lengths[leg], reach[leg] + reach[leg + 1])

        count = 2 * len(legs) - 1
        spans, forced = np.empty(count), np.zeros(count, bool)
        point, tangent, bending = np.empty((count, 3)), np.empty((count, 3)), np.zeros((count, 3))
        spans[::2], spans[1::2] = np.maximum(straight, 0.0), radius * turn
        point[::2] = local[:-1] + reach[:-1, None] * ahead
        point[1::2] = local[1:-1] - reach[1:-1, None] * ahead[:-1]
        tangent[::2], tangent[1::2] = ahead, ahead[:-1]
        bending[1::2] = inward / np.where(radius > 0, sine * radius, np.inf)[:, None]
        forced[1::2] = elastic[1:-1]
        start = np.concatenate([[0.0], np.cumsum(spans)])
        sharp = (radius == 0) & (turn > _IN_LINE)
        kinks = np.column_stack([start[1:-1:2][sharp], turn[sharp]])
        # A point in line with its neighbours starts no new piece.
        keep = spans > 0
        keep[2::2] &= turn > _IN_LINE
        keep[0], keep[-1] = True, keep[-1] or bool(count > 1 and radius[-1] > 0)
        first, at, along, curving = (column[keep] for column in (start[:-1], point, tangent, bending))
        return cls(corners[0].copy(), first, at, along, curving, forced[keep], float(start[-1]), kinks)

    @cached_property
    def curvature(self) -> Array:
        return np.linalg.norm(self.bending, axis=1)

    @property
    def made_bends(self) -> Indices:
        """The pieces that were bent before they were laid, and so are free of stress."""
        return np.flatnonzero((self.curvature > 0) & ~self.elastic)

    def piece(self, chainage: Array) -> NDArray[np.intp]:
        return np.maximum(np.searchsorted(self.start, chainage, side="right") - 1, 0)

    def _locate(self, chainage: Array) -> tuple[Array, Array, Array, Array, Array]:
        piece = self.piece(chainage)
        beyond = (chainage - self.start[piece])[:, None]
        angle = beyond * self.curvature[piece, None]
        return self.point[piece], self.tangent[piece], self.bending[piece], beyond, angle

    def position(self, chainage: Array) -> Array:
        """The points at these chainages, local to the origin."""
        point, tangent, bending, beyond, angle = self._locate(chainage)
        inward = 0.5 * (beyond * np.sinc(angle / (2 * np.pi))) ** 2
        position = point + tangent * beyond * np.sinc(angle / np.pi) + bending * inward
        if self.steps:
            levels = np.repeat(np.cumsum([0.0, *(step.rise for step in self.steps)]), 2)[1:-1]
            position[:, 2] += np.interp(chainage, self.step_edges, levels)
        return position

    @property
    def step_edges(self) -> Array:
        return np.array([(step.start, step.end) for step in self.steps]).ravel()

    def direction(self, chainage: Array) -> Array:
        _, tangent, bending, beyond, angle = self._locate(chainage)
        return tangent * np.cos(angle) + bending * beyond * np.sinc(angle / np.pi)

    def curvature_vector(self, chainage: Array) -> Array:
        _, tangent, bending, _, angle = self._locate(chainage)
        return bending * np.cos(angle) - tangent * np.linalg.norm(bending, axis=1)[:, None] * np.sin(angle)

    def measured_bending(self, chainage: Array) -> Array:
        """The curvature vector of the measured stretches at rising chainages, and zero outside them."""
        bending = np.zeros((len(chainage), 3))
        for run in self.measured:
            part = slice(*np.searchsorted(chainage, run.chainage[[0, -1]]))
            bending[part] = np.transpose(
                [np.interp(chainage[part], run.chainage, one) for one in run.bending.T]
            )
        return bending

    def is_measured(self, chainage: Array) -> Mask:
        edges = np.ravel([run.chainage[[0, -1]] + (-1e-6, 1e-6) for run in self.measured])
        return np.searchsorted(edges, chainage) % 2 == 1

    def samples(self, turn: float) -> Array:
        """Chainages of every piece's ends, and of points in each bend no more than `turn` apart."""
        ends = np.append(self.start, self.length)
        parts = np.maximum(np.ceil(np.diff(ends) * self.curvature / turn - 1e-9), 1).astype(int)
        return np.union1d(subdivide(ends, parts), self.step_edges)

    def plan_distances(self) -> tuple[Array, Array]:
        """A table of distance in plan against chainage."""
        chainage = self.samples(0.005)
        return lengths_along(self.position(chainage)[:, :2]), chainage


def subdivide(knots: Array, parts: NDArray[np.intp]) -> Array:
    """Each interval cut into its number of equal parts."""
    return np.interp(np.arange(parts.sum() + 1), np.concatenate([[0], np.cumsum(parts)]), knots)


def frames(tangents: Array) -> Array:
    """The route's axes as rows: along, to the left (level), and square to both, upward.

    A vertical leg has no left of its own, and keeps that of the nearest leg before it, or else after it.
    """
    level = np.hypot(tangents[:, 0], tangents[:, 1])
    sloped = np.flatnonzero(level > _VERTICAL)
    lateral = np.zeros_like(tangents)
    if len(sloped):
        nearest = sloped[np.maximum(np.searchsorted(sloped, np.arange(len(level)), side="right") - 1, 0)]
        lateral[:, 0], lateral[:, 1] = -tangents[nearest, 1], tangents[nearest, 0]
    else:
        lateral[:, 1] = 1.0
    upward = np.cross(tangents, lateral)
    upward /= np.linalg.norm(upward, axis=1)[:, None]
    return np.stack([tangents, np.cross(upward, tangents), upward], axis=1)


def corner_chainages(points: Array, radii: Array, in_plan: bool) -> Array:
    """The chainage of each corner, or of the middle of its bend. In plan, a bend that also climbs is
    approximate."""
    legs = np.diff(points, axis=0)
    lengths = np.linalg.norm(legs, axis=1)
    ways = legs / np.maximum(lengths, 1e-300)[:, None]
    turn = np.arccos(np.clip(np.sum(ways[:-1] * ways[1:], axis=1), -0.999999, 1))
    cut = radii[1:-1] * (np.tan(turn / 2) - turn / 2) * (lengths[:-1] * lengths[1:] > 0)  # on each side
    if in_plan:
        cut *= np.abs(np.cross(ways[:-1], ways[1:])[:, 2]) / np.maximum(np.sin(turn), 1e-12)
        lengths = np.linalg.norm(legs[:, :2], axis=1)
    return np.r_[0.0, np.cumsum(lengths - np.r_[0.0, cut] - np.r_[cut, 0.0])]
