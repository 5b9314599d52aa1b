"""What every cause of ground movement gives, and the places at which it is asked."""

from abc import ABC, abstractmethod
from math import cos, erf, sin
from typing import ClassVar, NamedTuple

import numpy as np

from pipebed.record.arrays import Array


class Places(NamedTuple):
    """Points on the pipe's axis. Beyond the route's ends, the levels stay those of the ends."""

    plan: Array  # x and y
    level: Array
    diameter: Array
    surface: Array  # the ground level
    water: Array  # its level; -inf where dry
    section: Array  # the chainage in the layers of the ground
    beyond: Array  # how far outside the route

    @property
    def in_ground(self) -> Array:
        """The level at which the ground's movement reaches the pipe: under a span, the surface."""
        return np.minimum(self.level, self.surface)


class Line(NamedTuple):
    """The centre line of a cause, in plan."""

    origin: Array
    heading: float  # anticlockwise from x

    @property
    def _axes(self) -> Array:
        c, s = cos(self.heading), sin(self.heading)
        return np.array([[c, s], [-s, c]])

    def local(self, plan: Array) -> Array:
        """Two rows: along the line, and to its left."""
        return self._axes @ (plan - self.origin).T

    def vector(self, along: Array, left: Array, down: Array) -> Array:
        """In global x, y, z."""
        return np.column_stack([np.column_stack([along, left]) @ self._axes, -down])


class Cause(ABC):
    # A transient cause leaves nothing behind, so that each of its positions is a load case of its own.
    transient: ClassVar[bool] = False
    proportional: ClassVar[bool] = True  # whether the movement is proportional to the size of the cause
    assumption: ClassVar[str]  # for the report

    @abstractmethod
    def moved(self, places: Places) -> Array:
        """Global x, y, z when all is done; or, if transient, in one of its positions."""

    @abstractmethod
    def detail(self, places: Places) -> Array:
        """The longest element that shows the movement; infinite where the ground does not strain."""

    @property
    @abstractmethod
    def reach(self) -> float:
        """How far beyond the route's ends the movement must be followed."""

    @property
    def positions(self) -> int:
        """In how many steps it passes the pipe. 0 if it grows in place."""
        return 0

    def passing(self, places: Places, share: float) -> Array:
        """The movement at that share of the passage, starting from none."""
        return share * self.moved(places)


def normal(values: Array) -> Array:
    """The standard normal distribution function Φ."""
    share, near = (values > 0).astype(float), np.abs(values) < 8.5
    share[near] = [0.5 + 0.5 * erf(value * 0.5**0.5) for value in values[near].tolist()]
    return share


def bell(values: Array) -> Array:
    return np.exp(-0.5 * np.minimum(values**2, 200.0))
