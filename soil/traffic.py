"""Pressure in the ground from wheel loads (Boussinesq), and the subsoil's bearing under a wheel."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import pi, sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pipebed.record.arrays import Array

# NEN 3650-1 Table C.9: a pavement counts as this fraction of its thickness in extra cover.
RELIEF = {"sand_cement": 0.939, "crushed_stone": 0.134}
UNDRAINED_BEARING_FACTOR = 5.14

_SEARCH_DEPTHS, _SEARCH_STEPS = 16, 200
_LEAST_DEPTH = 1e-3


class Wheel(NamedTuple):
    along: float  # behind the first axle
    across: float  # from the first wheel of its axle
    load: float


@dataclass(frozen=True)
class WheelSet:
    """The wheels of one vehicle, each a point load on an elastic half-space."""

    wheels: tuple[Wheel, ...]

    @classmethod
    def of_axles(
        cls, loads: Sequence[float], axle_spacings: Sequence[float], wheel_spacings: Sequence[float]
    ) -> "WheelSet":
        """Each axle's load is shared equally by its wheels."""
        axles, lines = np.cumsum([0.0, *axle_spacings]).tolist(), np.cumsum([0.0, *wheel_spacings]).tolist()
        pairs = list(zip(axles, loads, strict=True))
        return cls(
            tuple(Wheel(along, across, load / len(lines)) for across in lines for along, load in pairs)
        )

    @property
    def heaviest(self) -> float:
        return max(wheel.load for wheel in self.wheels)

    def shares(self, depth: ArrayLike, along: ArrayLike, across: ArrayLike) -> Array:
        """The vertical pressure from each wheel (the last axis) at a point under the vehicle."""
        x, y, load = np.array(self.wheels).T
        h, px, py = (
            np.asarray(v, float)[..., None] for v in (np.maximum(depth, _LEAST_DEPTH), along, across)
        )
        return 1.5 / pi * load * h**3 / (h**2 + (x - px) ** 2 + (y - py) ** 2) ** 2.5

    def worst_position(self, depth: ArrayLike) -> tuple[Array, Array]:
        """The point of the vehicle under which the pressure at each depth is greatest."""
        h = np.maximum(np.asarray(depth, float), _LEAST_DEPTH)
        searched = np.unique(h)
        if searched.size > _SEARCH_DEPTHS:
            # The pressure is stationary at its peak, so the peak of a nearby depth serves.
            searched = np.geomspace(searched[0], searched[-1], _SEARCH_DEPTHS)
        peaks = _peaks(self, tuple(searched.tolist()))
        best = self.shares(h[..., None], *peaks).sum(axis=-1).argmax(axis=-1)
        return peaks[0][best], peaks[1][best]


@lru_cache(maxsize=64)
def _peaks(vehicle: WheelSet, depths: tuple[float, ...]) -> tuple[Array, Array]:
    """Climb from under every wheel by mean shift, which never goes downhill, and keep the highest top."""
    x, y, load = np.array(vehicle.wheels).T
    h = np.array(depths)[:, None]
    px, py = np.tile(x, (h.size, 1)), np.tile(y, (h.size, 1))
    for _ in range(_SEARCH_STEPS):
        weight = load * (h[..., None] ** 2 + (x - px[..., None]) ** 2 + (y - py[..., None]) ** 2) ** -3.5
        weight /= weight.sum(axis=-1, keepdims=True)
        last_x, last_y, px, py = px, py, weight @ x, weight @ y
        if np.all(np.hypot(px - last_x, py - last_y) < 1e-5 * h):
            break
    pressure = vehicle.shares(h, px, py).sum(axis=-1)
    # Of peaks that are equal by symmetry, the first.
    best = np.argmax(pressure >= pressure.max(axis=-1, keepdims=True) * (1 - 1e-9), axis=-1)
    rows = np.arange(h.size)
    return px[rows, best], py[rows, best]


def drum_half_width(load: float, length: float, diameter: float, compliance: float) -> float:
    """Hertz's contact of a cylinder on a plane. `compliance` is the sum of (1 − ν²)/E of both."""
    return sqrt(2 * load / (pi * length) * diameter * compliance)


def undrained_shape_factor(side: float, other_side: float) -> float:
    """Raises the undrained bearing capacity of a strip to that of a rectangle."""
    return 1 + 0.2 * min(side, other_side) / max(side, other_side)
