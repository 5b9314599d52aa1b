"""Settlement of layered ground under long embankments: elastic stress, and compression slice by slice."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import pi
from typing import ClassVar, NamedTuple

import numpy as np

from pipebed.record.arrays import Array
from pipebed.soil.causes.base import Cause, Line, Places
from pipebed.soil.compression import Compression, LoadStep, Preconsolidation
from pipebed.soil.ground import GroundProfile

SLICES = 24  # of each layer
_LEAST_STRESS = 100.0  # the logarithm has no bound at the surface
_NARROWEST = 1e-3  # the width of a slope, so that a vertical side can be integrated
_FELT = 4.0  # depths of the compressible ground, beyond the toe


class Fill(NamedTuple):
    """A trapezium of pressure on the surface, about its line."""

    line: Line
    pressure: float
    crest: float
    slope: float  # the width of each

    @property
    def toe(self) -> float:
        return self.crest / 2 + self.slope

    def stress(self, left: Array, depth: Array) -> Array:
        """Vertical, from Flamant's line load on an elastic half-space."""
        depth, half = np.maximum(depth, 1e-6), self.crest / 2
        toe = half + max(self.slope, _NARROWEST)
        total = np.zeros(np.broadcast_shapes(left.shape, depth.shape))
        for (a, first), (b, last) in pairwise(((-toe, 0.0), (-half, 1.0), (half, 1.0), (toe, 0.0))):
            rise = (last - first) / (b - a) if b > a else 0.0
            for sign, edge in ((1, b - left), (-1, a - left)):
                square = edge**2 + depth**2
                spread = np.arctan(edge / depth) + edge * depth / square
                total += sign * ((first + rise * (left - a)) * spread - rise * depth**3 / square)
        return self.pressure / pi * np.maximum(total, 0.0)


def added_stress(fills: Sequence[Fill], plan: Array, depth: Array) -> Array:
    return np.sum([fill.stress(fill.line.local(plan)[1], depth) for fill in fills], axis=0)


class Lift(NamedTuple):
    """What one stage places, and for how long it then lies."""

    fills: tuple[Fill, ...]
    duration: float


class Slices(NamedTuple):
    """Of one layer below the pipe: a row for each slice, and a column for each place."""

    layer: int
    thickness: Array
    initial: Array
    preconsolidation: Array
    added: Array  # by all lifts
    strain: Array


@dataclass(frozen=True)
class Embankment(Cause):
    """The movement is what the last lift adds to that of the earlier ones."""

    proportional: ClassVar[bool] = False
    assumption: ClassVar[str] = (
        "Under an embankment the excess pore pressure has gone. Undrained settlement, squeezing at the "
        "toe and fill that sinks below the water table are left out."
    )

    ground: GroundProfile
    layers: tuple[tuple[Compression, Preconsolidation] | None, ...]  # None does not settle
    lifts: tuple[Lift, ...]
    seat: float  # the depth of the middle of the compressible ground
    pipe_depth: float
    spreading: float  # the greatest outward movement over the settlement under the centre
    background_creep: bool

    def slices(self, places: Places, lifts: tuple[Lift, ...]) -> Iterator[Slices]:
        bounds = np.minimum(self.ground.boundaries(places.section), places.surface)
        # Ground above the first layer is more of the soil at the top.
        bounds[bounds >= bounds[0]] = np.broadcast_to(places.surface, bounds.shape)[bounds >= bounds[0]]
        invert = np.minimum(places.level - places.diameter / 2, places.surface)
        for index, layer in enumerate(self.layers):
            if layer is None:
                continue
            top, bottom = np.minimum(bounds[index : index + 2], invert)
            # Thinner at the top, where stress changes most.
            edges = top + np.linspace(0, 1, SLICES + 1)[:, None] ** 1.5 * (bottom - top)
            level = 0.5 * (edges[:-1] + edges[1:])
            stress = initial = np.maximum(self._effective(level, bounds, places.water), _LEAST_STRESS)
            steps = []
            for fills, duration in lifts:
                stress = stress + added_stress(fills, places.plan, places.surface - level)
                steps.append(LoadStep(stress, duration))
            preconsolidation = layer[1].at(initial)
            strain = layer[0].strain(initial, preconsolidation, steps)
            if not self.background_creep:
                unloaded = [step._replace(stress=initial) for step in steps]
                strain = strain - layer[0].strain(initial, preconsolidation, unloaded)
            yield Slices(index, -np.diff(edges, axis=0), initial, preconsolidation, stress - initial, strain)

    def _effective(self, level: Array, bounds: Array, water: Array) -> Array:
        stress = np.zeros_like(level)
        for soil, top, bottom in zip(self.ground.soils, bounds, bounds[1:], strict=False):
            bottom = np.minimum(np.maximum(bottom, level), top)
            table = np.clip(water, bottom, top)
            stress += (top - table) * soil.unit_weight
            stress += (table - bottom) * max(soil.saturated_unit_weight - self.ground.water_unit_weight, 0.0)
        return stress

    def settlement(self, places: Places, lifts: tuple[Lift, ...]) -> Array:
        total = np.zeros(len(places.level))
        for part in self.slices(places, lifts) if lifts else ():
            total += (part.thickness * part.strain).sum(axis=0)
        return total

    def moved(self, places: Places) -> Array:
        return self._total(places, self.lifts) - self._total(places, self.lifts[:-1])

    def _total(self, places: Places, lifts: tuple[Lift, ...]) -> Array:
        moved = np.zeros((len(places.level), 3))
        moved[:, 2] = -self.settlement(places, lifts)
        fills = [fill for lift in lifts for fill in lift.fills if fill.pressure]
        if fills and self.spreading:
            moved[:, :2] = self._outward(places, lifts, fills)
        return moved

    def _outward(self, places: Places, lifts: tuple[Lift, ...], fills: list[Fill]) -> Array:
        """Down the gradient of the added stress at the depth of the seat, which peaks under the slopes.

        Its size is set by what the soil of each place would settle under the heaviest part of the load.
        """

        def stress(plan: Array) -> Array:
            return added_stress(fills, plan, np.array(self.seat))

        def falling(plan: Array) -> Array:
            return np.column_stack([stress(plan - way) - stress(plan + way) for way in 0.01 * np.eye(2)])

        across = np.linspace(-1, 1, 201)
        sections = np.vstack(
            [
                fill.line.origin
                + fill.line.vector(0 * across, (fill.toe + self.seat) * across, across)[:, :2]
                for fill in fills
            ]
        )
        heaviest = places._replace(plan=np.tile(sections[stress(sections).argmax()], (len(places.level), 1)))
        sinking = replace(self, background_creep=False).settlement(heaviest, lifts)
        steepest = np.linalg.norm(falling(sections), axis=1).max()
        return self.spreading * sinking[:, None] * falling(places.plan) / steepest

    def detail(self, places: Places) -> Array:
        sizes = np.full(len(places.level), np.inf)
        for fill in (fill for lift in self.lifts for fill in lift.fills):
            left = np.abs(fill.line.local(places.plan)[1])
            # Stress spreads with depth, so nothing is sharper than the pipe is deep or the slope is far.
            from_slope = np.maximum(np.maximum(left - fill.toe, fill.crest / 2 - left), 0.0)
            sharpest = max(self.pipe_depth, fill.slope / 4) / 2
            own = np.where(from_slope < 2 * self.seat, sharpest, max(sharpest, self.seat / 2))
            sizes = np.minimum(sizes, np.where(left < fill.toe + 2 * _FELT * self.seat, own, np.inf))
        return sizes

    @property
    def reach(self) -> float:
        return max(fill.toe for lift in self.lifts for fill in lift.fills) + 2 * _FELT * self.seat
