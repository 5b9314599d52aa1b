"""Ground movement along the route, as global x, y, z displacement."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from math import cos, sin
from typing import Literal

import numpy as np

from pipebed.record.arrays import Array
from pipebed.soil.causes.base import Cause, Places
from pipebed.soil.piecewise import interpolate, steps

# Standard deviations beyond which a Gaussian trough is nothing in double precision.
_GAUSSIAN_REACH = 8.5


@dataclass(frozen=True)
class Tabulated:
    """Linear between its points; a repeated chainage is a step. Faults and blocks are such tables."""

    chainage: Array
    displacement: Array

    @property
    def extent(self) -> tuple[float, float]:
        return float(self.chainage[0]), float(self.chainage[-1])

    @property
    def steps(self) -> Array:
        return steps(self.chainage)

    @property
    def peak(self) -> float:
        return float(np.linalg.norm(self.displacement, axis=1).max())

    def at(self, chainage: Array, inside: Array) -> Array:
        return interpolate(self.chainage, self.displacement, chainage, inside)


@dataclass(frozen=True)
class Trough:
    """A cosine over the full `width`, or a Gaussian with `width` as its standard deviation."""

    shape: Literal["cosine", "gaussian"]
    centre: float
    width: float
    displacement: Array
    half: Literal["before", "after"] | None = None  # the side that is kept, ending in a step

    @property
    def extent(self) -> tuple[float, float]:
        reach = self.width * (0.5 if self.shape == "cosine" else _GAUSSIAN_REACH)
        return self.centre - reach * (self.half != "after"), self.centre + reach * (self.half != "before")

    @property
    def steps(self) -> Array:
        return np.array([self.centre] if self.half else [])

    @property
    def peak(self) -> float:
        return float(np.linalg.norm(self.displacement))

    def at(self, chainage: Array, inside: Array) -> Array:
        offset = (chainage - self.centre) / self.width
        if self.shape == "cosine":
            share = 0.5 + 0.5 * np.cos(2 * np.pi * np.clip(offset, -0.5, 0.5))
        else:
            share = np.exp(-0.5 * offset**2)
        if self.half:
            share = share * ((inside < self.centre) == (self.half == "before"))
        return share[:, None] * self.displacement


@dataclass(frozen=True)
class Caused:
    """A cause, as one route meets it."""

    cause: Cause
    locate: Callable[[Array, Array], Places]
    caps: tuple[tuple[float, float, float], ...]  # from, to, and the longest element
    steps: Array
    greatest: float
    factor: float = 1.0  # on the movement

    @property
    def extent(self) -> tuple[float, float]:
        return self.caps[0][0], self.caps[-1][1]

    @property
    def peak(self) -> float:
        return self.greatest * self.factor

    def at(self, chainage: Array, inside: Array) -> Array:
        return self.factor * self.cause.moved(self.locate(chainage, inside))

    def passage(self, chainage: Array, inside: Array) -> Callable[[float], Array]:
        """The movement at each share of its way past the pipe."""
        places = self.locate(chainage, inside)
        return lambda share: self.factor * self.cause.passing(places, share)


Movement = Tabulated | Trough | Caused


def fault(at: float, displacement: Array, width: float = 0.0) -> Tabulated:
    """All beyond `at` moves. A zone of finite width shears evenly."""
    return Tabulated(np.array([at - width / 2, at + width / 2]), np.outer([0, 1], displacement))


def block(start: float, end: float, displacement: Array, margin: float = 0.0) -> Tabulated:
    """All between `start` and `end` moves. Each edge shears evenly over a `margin` centred on it."""
    edges = np.array([start - margin / 2, start + margin / 2, end - margin / 2, end + margin / 2])
    return Tabulated(edges, np.outer([0, 1, 1, 0], displacement))


def scaled(movement: Movement, factor: float) -> Movement:
    if isinstance(movement, Caused):
        return replace(movement, factor=factor * movement.factor)
    return replace(movement, displacement=factor * movement.displacement)


def passing(movements: Iterable[Movement]) -> Caused | None:
    """The one that travels past the pipe, if any does."""
    return next((one for one in movements if isinstance(one, Caused) and one.cause.positions), None)


def total(movements: Iterable[Movement], chainage: Array, inside: Array) -> Array:
    """The sum at rising chainages. Each is evaluated over its extent only: a long line has hundreds."""
    moved = np.zeros((len(chainage), 3))
    for movement in movements:
        if isinstance(movement, Caused):
            moved += movement.at(chainage, inside)
            continue
        first, last = np.searchsorted(inside, movement.extent)
        first, last = max(first - 2, 0), min(last + 2, len(chainage))
        part = movement.at(chainage[first:last], inside[first:last])
        moved[first:last] += part
        if part[0].any():
            moved[:first] += part[0]
        if part[-1].any():
            moved[last:] += part[-1]
    return moved


def along_bearing(distance: float, bearing: float, plunge: float) -> Array:
    """A movement on a plan bearing (anticlockwise from x) that plunges below the horizontal."""
    return distance * np.array([cos(bearing) * cos(plunge), sin(bearing) * cos(plunge), -sin(plunge)])


def fault_offset(heading: float, strike: float, dip: float, rake: float, slip: float) -> Array:
    """How the far side of a fault moves against the near side, for a pipe on a plan `heading`.

    `strike` turns clockwise from the pipe to the trace. As in Aki and Richards, the plane dips to the right
    of the strike, and the rake is that of the hanging wall: 0 left-lateral, 90° reverse, -90° normal.
    """
    trace = heading - strike
    along = along_bearing(1.0, trace, 0.0)
    down_dip = along_bearing(1.0, trace - np.pi / 2, dip)
    hanging_wall = slip * (cos(rake) * along - sin(rake) * down_dip)
    return hanging_wall if sin(strike) < 0 else -hanging_wall
