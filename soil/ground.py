"""Layered ground: its soils, one vertical through it, and its profile along the route."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import combinations
from math import inf, radians
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipebed.soil.bed import WATER_UNIT_WEIGHT

SoilType = Literal[
    "dense_sand", "medium_sand", "loose_sand", "stiff_clay", "medium_clay", "soft_clay", "peat"
]
# Chainages and levels. It is straight between them and level beyond.
Line = tuple[NDArray[np.float64], NDArray[np.float64]]

# Levels this close are the same level: a pipe laid on a boundary must not change layer with rounding.
_SAME_LEVEL = 1e-6


def classify(friction_angle: float, cohesion: float, undrained_strength: float = 0.0) -> SoilType:
    """The type that a soil is taken for when none is given. The bounds are pipebed's own."""
    if undrained_strength > 0 or (cohesion > 0 and friction_angle < radians(20) - 1e-9):
        strength = (undrained_strength or cohesion) * (1 + 1e-9)
        return "stiff_clay" if strength >= 75e3 else "medium_clay" if strength >= 40e3 else "soft_clay"
    angle = friction_angle + 1e-9
    return "dense_sand" if angle >= radians(35) else "medium_sand" if angle >= radians(30) else "loose_sand"


@dataclass(frozen=True)
class Soil:
    """The properties of one soil. E and c_u hold at the top of its layer, and run linearly to the
    `_bottom` values where those are given."""

    type: SoilType
    unit_weight: float
    saturated_unit_weight: float
    friction_angle: float = 0.0
    cohesion: float = 0.0
    undrained_strength: float = 0.0
    young_modulus: float = 0.0
    poisson_ratio: float = 0.3
    undrained_strength_bottom: float | None = None
    young_modulus_bottom: float | None = None
    drained: bool = True
    compressible: bool = True
    name: str = ""
    rock: bool = False  # in which a bored hole stays open

    @property
    def granular(self) -> bool:
        return self.type.endswith("sand")

    @property
    def shear_modulus(self) -> float:
        return self.young_modulus / (2 + 2 * self.poisson_ratio)


def drains(soil: Soil, always: bool = False) -> bool:
    """Whether to use φ' and c', not c_u. `always` does so in any soil that has a friction angle."""
    return soil.drained or not soil.undrained_strength or (always and soil.friction_angle > 0)


class Layer(NamedTuple):
    """A soil between two levels."""

    soil: Soil
    top: float
    bottom: float

    @property
    def thickness(self) -> float:
        return self.top - self.bottom

    def at(self, level: float) -> Soil:
        """The soil with the E and c_u of that level."""
        soil = self.soil
        strength, modulus = soil.undrained_strength_bottom, soil.young_modulus_bottom
        if strength is None and modulus is None:
            return soil
        fraction = min(max((self.top - level) / self.thickness, 0.0), 1.0)

        def between(top: float, bottom: float | None) -> float:
            return top if bottom is None else top + fraction * (bottom - top)

        return replace(
            soil,
            undrained_strength=between(soil.undrained_strength, strength),
            young_modulus=between(soil.young_modulus, modulus),
            undrained_strength_bottom=None,
            young_modulus_bottom=None,
        )


@dataclass(frozen=True)
class Vertical:
    """The ground at one place. Layers run from the surface down; the last goes on below its bottom."""

    layers: tuple[Layer, ...]
    water_level: float | None = None
    water_unit_weight: float = WATER_UNIT_WEIGHT
    surcharge: float = 0.0  # the stress that a load on the ground adds, at every level

    @classmethod
    def uniform(
        cls,
        soil: Soil,
        surface: float,
        water_level: float | None = None,
        water_unit_weight: float = WATER_UNIT_WEIGHT,
    ) -> "Vertical":
        return cls((Layer(soil, surface, -inf),), water_level, water_unit_weight)

    def filled_with(self, soil: Soil) -> "Vertical":
        """A trench at this place: one soil, under the same surface and water."""
        return self.uniform(soil, self.surface, self.water_level, self.water_unit_weight)

    @property
    def surface(self) -> float:
        """Ground level, or the bed under open water."""
        return self.layers[0].top

    def soil_at(self, level: float) -> Soil:
        """With the E and c_u of that level. A boundary belongs to the layer below it."""
        below = (layer for layer in self.layers if level > layer.bottom + _SAME_LEVEL)
        return next(below, self.layers[-1]).at(level)

    def slices(self, top: float, bottom: float) -> list[Layer]:
        """The ground between two levels, each slice with the E and c_u of its middle. Never empty:
        with no ground between them, it is one slice of no thickness."""
        found = []
        for layer in self.layers:
            upper = min(top, layer.top)
            lower = bottom if layer is self.layers[-1] else max(bottom, layer.bottom)
            if upper > lower + _SAME_LEVEL:
                found.append(Layer(layer.at((upper + lower) / 2), upper, lower))
        return found or [Layer(self.soil_at(bottom), bottom, bottom)]

    def mean(self, of: Callable[[Soil], float], top: float, bottom: float) -> float:
        """The thickness-weighted mean of a property, over the ground between two levels."""
        return thickness_mean(of, self.slices(top, bottom))

    def pore_pressure(self, level: float) -> float:
        if self.water_level is None:
            return 0.0
        return self.water_unit_weight * max(self.water_level - level, 0.0)

    def effective_stress(self, level: float) -> float:
        """Vertical. Open water adds nothing, and neither does a soil that would float."""
        water = -inf if self.water_level is None else self.water_level
        stress = self.surcharge
        for layer in self.layers:
            if layer.top <= level:
                break
            bottom = level if layer is self.layers[-1] else max(level, layer.bottom)
            table = min(max(water, bottom), layer.top)
            stress += (layer.top - table) * layer.soil.unit_weight
            stress += (table - bottom) * max(layer.soil.saturated_unit_weight - self.water_unit_weight, 0.0)
        return stress

    def submerged(self, level: float) -> bool:
        return self.water_level is not None and level <= self.water_level + _SAME_LEVEL

    def effective_unit_weight(self, level: float) -> float:
        soil = self.soil_at(level)
        if self.submerged(level):
            return max(soil.saturated_unit_weight - self.water_unit_weight, 0.0)
        return soil.unit_weight

    def drained_top(self, level: float) -> float | None:
        """The top of the unbroken run of drained layers that holds this level; None in undrained soil."""
        top = None
        for layer in self.layers:
            if layer.top + _SAME_LEVEL < level and layer is not self.layers[0]:
                break
            top = (layer.top if top is None else top) if layer.soil.drained else None
        return top

    @property
    def incompressible_top(self) -> float:
        """The level below which every layer is incompressible; -inf if the last one is not."""
        top = -inf
        for layer in reversed(self.layers):
            if layer.soil.compressible:
                break
            top = layer.top
        return top

    def with_surface(self, surface: float) -> "Vertical":
        """Dug down to this level, or filled up to it with more of the top soil."""
        kept = (layer for layer in self.layers[:-1] if layer.bottom < surface - _SAME_LEVEL)
        first, *rest = *kept, self.layers[-1]
        there = first.at(surface)
        soil = replace(
            first.soil, undrained_strength=there.undrained_strength, young_modulus=there.young_modulus
        )
        return replace(self, layers=(Layer(soil, surface, min(first.bottom, surface - _SAME_LEVEL)), *rest))


def thickness_mean(of: Callable[[Soil], float], slices: list[Layer]) -> float:
    if len(slices) == 1:
        return of(slices[0].soil)
    return sum(of(part.soil) * part.thickness for part in slices) / sum(part.thickness for part in slices)


@dataclass(frozen=True, eq=False)
class GroundProfile:
    """Soils from the top down, each with the line of its top. Where a line dips through those below
    it, as a ditch does, it cuts them off."""

    soils: tuple[Soil, ...]
    tops: tuple[Line, ...]
    bottom: Line | None = None
    water: Line | None = None
    water_unit_weight: float = WATER_UNIT_WEIGHT

    def boundaries(self, chainage: float | NDArray[np.float64]) -> NDArray[np.float64]:
        """The top of each layer and then the bottom of the last (-inf if not given), a row each."""
        levels = [np.interp(chainage, *line) for line in self.tops]
        levels.append(np.interp(chainage, *self.bottom) if self.bottom else np.full(np.shape(chainage), -inf))
        return np.minimum.accumulate(np.array(levels), axis=0)

    def water_level(self, chainage: float) -> float | None:
        return None if self.water is None else float(np.interp(chainage, *self.water))

    def vertical(self, chainage: float) -> Vertical:
        levels = self.boundaries(chainage).tolist()
        *upper, last = map(Layer, self.soils, levels, levels[1:])
        last = last._replace(bottom=min(last.bottom, last.top - _SAME_LEVEL))
        layers = (*(layer for layer in upper if layer.thickness > _SAME_LEVEL), last)
        return Vertical(layers, self.water_level(chainage), self.water_unit_weight)

    def doubts(self, chainage: float, invert: float, dry: bool) -> Iterable[str]:
        """Warnings for a pipe at this place."""
        return ()

    def unused(self, start: float, end: float) -> Iterable[str]:
        """Warnings of what was given and plays no part between these chainages."""
        return ()

    def chainages(self) -> tuple[float, ...]:
        """Where a boundary or the water table kinks, or a layer runs out."""
        lines = [*self.tops, *(line for line in (self.bottom, self.water) if line)]
        knots = np.unique(np.concatenate([[], *(at for at, _ in lines if len(at) > 1)]))
        found = [knots]
        for upper, lower in combinations(self.tops, 2):
            apart = np.interp(knots, *upper) - np.interp(knots, *lower)
            (i,) = np.nonzero(apart[:-1] * apart[1:] < -(_SAME_LEVEL**2))
            found.append(knots[i] + (knots[i + 1] - knots[i]) * apart[i] / (apart[i] - apart[i + 1]))
        return tuple(np.unique(np.concatenate(found)).tolist())
