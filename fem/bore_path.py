"""The axis of a drilled hole: a plan, and a profile drawn along the unrolled plan."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import cos, radians, sin
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pipebed.record.arrays import Array

# Straights that come out negative by less than this are rounding in the drawing's figures.
_SLACK = 0.02
STEEPEST = radians(60)


class PathError(ValueError):
    """The parts of a path do not fit. `missing` is the length lacking at `part`."""

    def __init__(self, part: str, missing: float, index: int = 0) -> None:
        super().__init__(part, missing, index)
        self.part, self.missing, self.index = part, missing, index


@dataclass(frozen=True)
class Arcs:
    """A plane curve of straights and circular arcs: its direction is linear between the knots."""

    knots: Array
    direction: Array

    @classmethod
    def of(cls, direction: float, pieces: Sequence[tuple[float, float]]) -> "Arcs":
        """From the first direction and each piece's length and turn."""
        lengths, turns = np.array([(0.0, direction), *(piece for piece in pieces if piece[0] > 1e-9)]).T
        return cls(np.cumsum(lengths), np.cumsum(turns))

    @property
    def length(self) -> float:
        return float(self.knots[-1])

    def _piece(self, at: ArrayLike) -> NDArray[np.intp]:
        return self.knots[1:-1].searchsorted(np.asarray(at, float), side="right")

    def angle(self, at: ArrayLike) -> Array:
        return np.interp(np.asarray(at, float), self.knots, self.direction)

    def curvature(self, at: ArrayLike) -> Array:
        return (np.diff(self.direction) / np.diff(self.knots))[self._piece(at)]

    def offset(self, at: ArrayLike) -> NDArray[np.complex128]:
        """Position from the start, as x + iy."""
        piece = self._piece(at)
        beyond = np.asarray(at, float) - self.knots[piece]
        return self._corners[piece] + _chord(beyond, self.direction[piece], self.angle(at))

    @cached_property
    def _corners(self) -> NDArray[np.complex128]:
        return np.cumsum(np.r_[0, _chord(np.diff(self.knots), self.direction[:-1], self.direction[1:])])


def _chord(length: Array, first: Array, last: Array) -> NDArray[np.complex128]:
    half = (last - first) / 2 + 1e-300
    return length * (np.sin(half) / half) * np.exp(1j * (first + half))


@dataclass(frozen=True)
class BorePath:
    """Chainage is true length from the entry. The profile runs by chainage, the plan by plan distance."""

    entry: tuple[float, float, float]
    profile: Arcs
    plan: Arcs
    surveyed: bool = False

    @property
    def length(self) -> float:
        return self.profile.length

    def plan_distance(self, chainage: ArrayLike) -> Array:
        return self.profile.offset(chainage).real

    def level(self, chainage: ArrayLike) -> Array:
        return self.entry[2] + self.profile.offset(chainage).imag

    def chainage(self, plan_distance: ArrayLike) -> Array:
        target = np.asarray(plan_distance, float)
        found = np.interp(target, self.plan_distance(self.profile.knots), self.profile.knots)
        for _ in range(8):  # Newton
            found = found + (target - self.plan_distance(found)) / np.cos(self.profile.angle(found))
        return np.clip(found, 0, self.length)

    def offset(self, chainage: ArrayLike) -> Array:
        """From the entry."""
        profile = self.profile.offset(chainage)
        plan = self.plan.offset(profile.real)
        return np.stack([plan.real, plan.imag, profile.imag], axis=-1)

    def position(self, chainage: ArrayLike) -> Array:
        return self.offset(chainage) + self.entry

    def tangent(self, chainage: ArrayLike) -> Array:
        slope, heading = self.profile.angle(chainage), self.plan.angle(self.plan_distance(chainage))
        flat = np.cos(slope)
        return np.stack([flat * np.cos(heading), flat * np.sin(heading), np.sin(slope)], axis=-1)

    def curvatures(self, chainage: ArrayLike) -> Array:
        """Of the profile and of the plan. Their resultant is one over the combined radius."""
        return np.stack(
            [self.profile.curvature(chainage), self.plan.curvature(self.plan_distance(chainage))], axis=-1
        )

    def curvature_vector(self, chainage: ArrayLike) -> Array:
        """The change of the tangent. On a slope, the plan's curvature counts by the cosine squared."""
        slope, heading = self.profile.angle(chainage), self.plan.angle(self.plan_distance(chainage))
        vertical, horizontal = np.moveaxis(self.curvatures(chainage), -1, 0)
        plan = (1j * horizontal * np.cos(slope) ** 2 - vertical * np.sin(slope)) * np.exp(1j * heading)
        return np.stack([plan.real, plan.imag, vertical * np.cos(slope)], axis=-1)

    def breaks(self) -> Array:
        """Both ends, and every chainage where a curvature changes."""
        return self._breaks.copy()

    @cached_property
    def _breaks(self) -> Array:
        found = np.sort(np.r_[self.profile.knots, self.chainage(self.plan.knots)])
        found = found[np.r_[True, np.diff(found) > 1e-3]]
        found[-1] = self.length
        return found

    def pieces(self) -> tuple[Array, Array]:
        """The breaks, and the two curvatures between each pair of them."""
        breaks = self.breaks()
        return breaks, self.curvatures((breaks[1:] + breaks[:-1]) / 2)

    def deviation(self, points: Array) -> tuple[Array, Array, Array]:
        """The chainage abreast of each point, and how far the point lies to its left and above it.
        Beyond an end the path goes straight on."""
        flat = points[:, 0] - self.entry[0] + 1j * (points[:, 1] - self.entry[1])
        grid = np.linspace(0, self.plan.length, 400)
        distance = grid[np.abs(flat[:, None] - self.plan.offset(grid)).argmin(axis=1)]
        for _ in range(4):
            off = (flat - self.plan.offset(distance)) * np.exp(-1j * self.plan.angle(distance))
            foot, distance = distance, np.clip(distance + off.real, 0, self.plan.length)
        along = self.chainage(foot)
        return (
            along,
            off.imag,
            points[:, 2] - self.level(along) - off.real * np.tan(self.profile.angle(along)),
        )


class Leg(NamedTuple):
    """One end of the profile: its level, its slope below the horizontal, and the radius of its bend."""

    level: float
    angle: float
    radius: float


def lay_plan(corners: Array, radii: Sequence[float]) -> Arcs:
    """Straights from corner to corner (n, 2), with an arc at each of the n - 2 inner corners."""
    legs = np.diff(corners[:, 0] + 1j * corners[:, 1])
    if (short := np.flatnonzero(np.abs(legs) < _SLACK)).size:
        raise PathError("corner", 0.0, int(short[0]))
    turns = np.angle(legs[1:] / legs[:-1])
    tangents = np.r_[0, np.asarray(radii) * np.tan(np.abs(turns) / 2), 0]
    straights = np.abs(legs) - tangents[:-1] - tangents[1:]
    if straights.min() < -_SLACK:
        raise PathError("plan", -float(straights.min()), int(straights.argmin()))
    pieces = [(straights[0], 0.0)]
    for radius, turn, straight in zip(radii, turns, straights[1:], strict=True):
        pieces += [(radius * abs(turn), turn), (straight, 0.0)]
    return Arcs.of(float(np.angle(legs[0])), pieces)


def lay_profile(entry: Leg, exit: Leg, lowest: float, floor_angle: float, span: float) -> Arcs:
    """Straight, arc, floor, arc, straight over a plan length `span`. The floor rises by `floor_angle`."""
    if floor_angle < 0:  # the lowest point then lies in the exit's bend: draw it from there
        try:
            back = lay_profile(exit, entry, lowest, -floor_angle, span)
        except PathError as error:
            other = {"entry": "exit", "exit": "entry"}.get(error.part, error.part)
            raise PathError(other, error.missing) from None
        return Arcs(back.length - back.knots[::-1], -back.direction[::-1])
    down = (entry.level - lowest - entry.radius * (1 - cos(entry.angle))) / sin(entry.angle)
    if down < -_SLACK:
        raise PathError("entry", -down * sin(entry.angle))
    run = span - down * cos(entry.angle) - entry.radius * (sin(entry.angle) + sin(floor_angle))
    run -= exit.radius * (sin(exit.angle) - sin(floor_angle))
    rise = exit.level - lowest - entry.radius * (1 - cos(floor_angle))
    rise -= exit.radius * (cos(floor_angle) - cos(exit.angle))
    skew = sin(exit.angle - floor_angle)
    floor = (run * sin(exit.angle) - rise * cos(exit.angle)) / skew
    up = (rise * cos(floor_angle) - run * sin(floor_angle)) / skew
    if up < -_SLACK:
        raise PathError("exit", -up * skew / cos(floor_angle))
    if floor < -_SLACK:
        raise PathError("floor", -floor * skew / sin(exit.angle))
    first, second = entry.angle + floor_angle, exit.angle - floor_angle
    pieces = [(down, 0.0), (entry.radius * first, first), (floor, 0.0), (exit.radius * second, second)]
    return Arcs.of(-entry.angle, [*pieces, (up, 0.0)])


def through(points: Array, radii: Array) -> tuple[BorePath, Array]:
    """The path of surveyed points (n, 3), and by how much it misses each that has no radius.

    A point with a radius is the corner of a bend. At any other, the turn is spread from the middle of the
    straight before it to that of the straight after it, which is exact for points on a circle.
    """
    legs = np.diff(points, axis=0)
    lengths = np.linalg.norm(legs, axis=1)
    slope = np.arcsin(legs[:, 2] / lengths)
    if (steep := np.flatnonzero(np.abs(slope) > STEEPEST)).size:
        raise PathError("steep", 0.0, int(steep[0]))
    turn = np.r_[
        0, 2 * np.arcsin(np.linalg.norm(np.diff(legs / lengths[:, None], axis=0), axis=1) / 2.000001), 0
    ]
    if turn.max() > 2 * STEEPEST:
        raise PathError("back", 0.0, int(turn.argmax()))
    tangents, arcs = radii * np.tan(turn / 2), radii * turn
    straights = lengths - tangents[:-1] - tangents[1:]
    if straights.min() < -_SLACK:
        raise PathError("plan", -float(straights.min()), int(straights.argmin()))
    straights = np.maximum(straights, 0.0)
    starts = np.cumsum(np.r_[0, straights[:-1] + arcs[1:-1]])
    # Of each leg, the stretch that has its own direction.
    ends, plain = starts + straights, radii == 0
    first = np.where(np.r_[False, plain[1:-1]], (starts + ends) / 2, starts)
    last = np.where(np.r_[plain[1:-1], False], (starts + ends) / 2, ends)
    knots, index = np.unique(np.c_[first, last].round(4), return_index=True)
    heading = np.unwrap(np.arctan2(legs[:, 1], legs[:, 0]))
    profile = Arcs(knots, slope[index // 2])
    x, y, z = points[0].tolist()
    path = BorePath((x, y, z), profile, Arcs(profile.offset(knots).real, heading[index // 2]), surveyed=True)
    return path, plain * np.linalg.norm(path.position(np.r_[starts, ends[-1]]) - points, axis=1)
