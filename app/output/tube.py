"""The deformed, ovalised pipe as a tube: an ellipse at every station."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipebed.output.stations import Stations, column, unsolved, vectors
from pipebed.record.arrays import Array

SIDES = 24
_FLATTEST = 0.45  # a/r, whatever the magnification
_SAME_PLACE = 1e-3  # m: stations this near stand on the two sides of a step in the results


class Magnification(NamedTuple):
    displacement: float = 1.0
    diameter: float = 1.0
    ovalisation: float = 1.0  # of a/r


class Tube(NamedTuple):
    """The wall at angle θ is centre + first·cos θ + second·sin θ."""

    centre: Array
    first: Array
    second: Array

    def points(self, sides: int = SIDES) -> Array:
        """(stations, sides, 3)"""
        angle = np.linspace(0, 2 * np.pi, sides, endpoint=False)[:, None]
        return (
            self.centre[:, None] + np.cos(angle) * self.first[:, None] + np.sin(angle) * self.second[:, None]
        )


def quads(rings: int, sides: int, closed: bool = True) -> NDArray[np.intp]:
    """The faces between rings of points."""
    index = np.arange(rings * sides).reshape(rings, sides)
    after = np.roll(index, -1, axis=1)
    faces = np.stack([index[:-1], after[:-1], after[1:], index[1:]], axis=-1)
    return (faces if closed else faces[:, :-1]).reshape(-1, 4)


def tube(stations: Stations, scale: Magnification) -> Tube:
    centre = vectors(stations, "") + scale.displacement * vectors(stations, "displacement_")
    radius = column(stations, "outside_diameter")[:, None] / 2
    along, left, up = frames(stations["chainage"], centre, scale.diameter * radius.max())
    # The ring flattens in the plane of bending, and under the earth load where it is straight.
    bending = column(stations, "curvature_vertical") + 1j * column(stations, "curvature_lateral")
    turn = np.angle((bending / (abs(bending).max() or 1)) ** 2 + 0.02)[:, None] / 2
    flat = np.cos(turn) * up + np.sin(turn) * left
    oval = scale.ovalisation * ovalisation(stations)[:, None] / np.maximum(radius, 1e-9)
    oval = np.clip(oval, -_FLATTEST, _FLATTEST)

    def wall(normal: Array) -> Array:
        mirrored = 2 * np.sum(normal * flat, axis=1, keepdims=True) * flat - normal
        return scale.diameter * radius * (normal - oval * mirrored)

    first = _untwisted(left, up)
    return Tube(centre, wall(first), wall(np.cross(along, first)))


def advance(stations: Stations, scale: Magnification) -> Array:
    """From each ring to the next, the least that its wall moves forward, over the length between them.

    That is 1 in a straight pipe, less inside a curve or where the rings stand askew, and negative in a fold.
    It is NaN between two rings in one place.
    """
    rings, steps = tube(stations, scale), np.diff(stations["chainage"])
    normals = _unit(np.cross(rings.first, rings.second))
    forward = _unit(normals[:-1] + normals[1:])
    centre, first, second = (np.sum(np.diff(part, axis=0) * forward, axis=1) for part in rings)
    lengths = np.maximum(steps, np.linalg.norm(np.diff(rings.centre, axis=0), axis=1))
    return (centre - np.hypot(first, second)) / np.where(steps > _SAME_PLACE, lengths, np.nan)


def ovalisation(stations: Stations) -> Array:
    """Where it is not known, the pipe is drawn round."""
    return np.where(unsolved(stations), 0.0, column(stations, "ovalisation"))


def at(chainage: Array, points: Array, wanted: Array) -> Array:
    return np.column_stack([np.interp(wanted, chainage, axis) for axis in points.T])


def frames(chainage: Array, points: Array, reach: float) -> tuple[Array, Array, Array]:
    """Unit vectors along a line, to its left and upward, from the chord over ±`reach`.

    Neighbouring stations would not do: two of them can stand 0.1 mm apart.
    """
    along = _unit(at(chainage, points, chainage + reach) - at(chainage, points, chainage - reach))
    left = np.cross((0, 0, 1), along)
    sloping = np.flatnonzero(np.linalg.norm(left, axis=1) > 0.1)
    if len(sloping):  # a vertical leg takes its left from the pipe before it
        left = left[sloping[np.maximum(np.searchsorted(sloping, np.arange(len(left)), "right") - 1, 0)]]
    else:
        left = np.tile((0.0, 1.0, 0.0), (len(left), 1))
    up = _unit(np.cross(along, left))
    return along, np.cross(up, along), up


def _untwisted(left: Array, up: Array) -> Array:
    """A normal that does not turn about the axis, so that the tube is never wrung."""
    turns = np.arctan2(np.sum(left[:-1] * up[1:], axis=1), np.sum(left[:-1] * left[1:], axis=1))
    angle = np.concatenate([[0], np.cumsum(turns)])[:, None]
    return np.cos(angle) * left + np.sin(angle) * up


def _unit(vector: Array) -> Array:
    return vector / np.maximum(np.linalg.norm(vector, axis=1, keepdims=True), 1e-300)
