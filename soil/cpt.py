"""From the readings of a cone penetration test to its layers."""

import heapq
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple, get_args

import numpy as np

from pipebed.record.arrays import Array, Indices, Mask
from pipebed.soil.bed import WATER_UNIT_WEIGHT

# From the softest to the densest.
SoilClass = Literal["peat", "organic_clay", "clay", "silty_clay", "silty_sand", "sand", "gravelly_sand"]
CLASSES: tuple[SoilClass, ...] = get_args(SoilClass)

ATMOSPHERE = 100e3
AREA_RATIO = 0.8  # of a cone that states none
WATER_DEPTH = 1.0  # where none is known
LEAST_THICKNESS = 0.3
STRESS_FACTOR_CAP = 1.7
NO_SOIL = 30e3  # a cone resistance: a c_u of under 2 kPa
_INDEX_BOUNDS = (1.31, 2.05, 2.60, 2.95, 3.60)
_LEAST_STRESS = 1e3
# The greatest ratio of strengths within a layer. The middle of such a band is 1.375 times its foot, and the
# weak cone factor covers that, as it is 20/14 of the strong one.
_BAND = 1.75


class Readings(NamedTuple):
    """By increasing depth. NaN is a reading that was not taken."""

    depth: Array
    cone_resistance: Array
    sleeve_friction: Array
    pore_pressure: Array  # u2, behind the tip

    @property
    def has_friction(self) -> bool:
        return bool(np.any(self.sleeve_friction > 0))


class Behaviour(NamedTuple):
    """Of each reading."""

    cone_resistance: Array
    corrected_resistance: Array  # q_t
    net_resistance: Array  # q_t − σ_v
    friction_ratio: Array  # R_f, as a fraction
    unit_weight: Array  # saturated
    effective_stress: Array
    behaviour_index: Array  # I_c


@dataclass(frozen=True)
class Stratum:
    """A layer between two depths, with the medians of its readings."""

    top: float
    bottom: float
    soil: SoilClass
    cone_resistance: float
    corrected_resistance: float
    net_resistance: float
    friction_ratio: float
    unit_weight: float
    effective_stress: float
    behaviour_index: float


def unit_weight(corrected: Array, friction_ratio: Array) -> Array:
    """Saturated, by Lengkeek et al. (2018). The formula is singular at a friction ratio of 30 %."""
    slope = 4.12e3 / np.log10(0.30 / np.clip(friction_ratio, 0.001, 0.20))
    return np.clip(19e3 - slope * np.log10(5e6 / corrected), 10.5e3, 22e3)


def behaviour_index(net: Array, friction: Array, effective: Array, cap: float = STRESS_FACTOR_CAP) -> Array:
    """I_c of Robertson (2009). Without the cap, soft clay near the surface would pass for sand."""
    across = 1.22 + np.log10(np.maximum(100 * friction / net, 0.1))
    exponent = np.ones_like(net)
    for _ in range(25):
        normalised = net / ATMOSPHERE * np.minimum((ATMOSPHERE / effective) ** exponent, cap)
        index = np.hypot(3.47 - np.log10(np.maximum(normalised, 1.0)), across)
        exponent = np.minimum(0.381 * index + 0.05 * effective / ATMOSPHERE - 0.15, 1.0)
    return index


def behaviour(
    readings: Readings, area_ratio: float, water_depth: float, water_weight: float = WATER_UNIT_WEIGHT
) -> Behaviour:
    """Needs some friction. Where that is missing, the friction ratio is that of the readings around."""
    depth, measured, friction, pore = readings
    corrected = np.maximum(measured + (1 - area_ratio) * np.nan_to_num(pore), _LEAST_STRESS)
    known = friction > 0  # a sleeve that reads nothing would make sand of clay
    ratio = np.interp(depth, depth[known], friction[known] / corrected[known])
    weight = unit_weight(corrected, ratio)
    # The first readings are disturbed by the start, and so do not stand alone for the soil above them.
    above = depth[0] * np.median(weight[depth <= depth[0] + LEAST_THICKNESS])
    total = above + np.cumsum(weight * np.diff(depth, prepend=depth[0]))
    effective = np.maximum(
        total - water_weight * np.maximum(depth - max(water_depth, 0.0), 0.0), _LEAST_STRESS
    )
    # A cone that reads far less than the open water above it was zeroed on the bed, as is usual at sea.
    water = water_weight * max(-water_depth, 0.0)
    if stretches(depth, corrected - total < water / 2, 0.2):
        water = 0.0
    net = np.maximum(corrected - total - water, _LEAST_STRESS)
    index = behaviour_index(net, ratio * corrected, effective)
    return Behaviour(np.maximum(measured, _LEAST_STRESS), corrected, net, ratio, weight, effective, index)


def classes(found: Behaviour) -> Indices:
    """Places in CLASSES. I_c takes peat for clay, so Lengkeek's bounds for organic soil go first."""
    percent, resistance = 100 * found.friction_ratio, found.corrected_resistance / ATMOSPHERE

    def within(size: float, power: float, least: float) -> Array:
        return np.asarray(resistance <= size * np.maximum(percent - least, 0.0) ** power)

    by_index = len(CLASSES) - 1 - np.searchsorted(_INDEX_BOUNDS, found.behaviour_index, side="right")
    return np.where(within(16.7, 0.25, 5.1), 0, np.where(within(10.3, 0.15, 2.7), 1, by_index))


def boundaries(depth: Array, grade: Array, least: float) -> list[float]:
    """The depths between layers of one grade. The thinnest layer joins the neighbour that is most like
    it, until none is thinner than `least`."""
    starts = np.flatnonzero(np.diff(grade, prepend=np.nan))
    edges = [float(depth[0]), *((depth[starts[1:] - 1] + depth[starts[1:]]) / 2).tolist(), float(depth[-1])]
    top, bottom, grades = edges[:-1], edges[1:], grade[starts].tolist()
    count = len(top)
    above, below, kept = list(range(-1, count - 1)), list(range(1, count + 1)), set(range(count))

    def thickness(layer: int) -> float:
        return round(bottom[layer] - top[layer], 9)

    def join(layer: int, into: int) -> None:
        top[into], bottom[into] = min(top[into], top[layer]), max(bottom[into], bottom[layer])
        kept.remove(layer)
        if above[layer] >= 0:
            below[above[layer]] = below[layer]
        if below[layer] < count:
            above[below[layer]] = above[layer]

    waiting = sorted((thickness(layer), layer) for layer in range(count))
    while len(kept) > 1 and waiting[0][0] < least:
        was, layer = heapq.heappop(waiting)
        if layer not in kept or was != thickness(layer):
            continue
        beside = [one for one in (above[layer], below[layer]) if 0 <= one < count]
        into, *others = sorted(beside, key=lambda one: (abs(grades[one] - grades[layer]), -thickness(one)))
        join(layer, into)
        if others and grades[others[0]] == grades[into]:
            join(others[0], into)
        heapq.heappush(waiting, (thickness(into), into))
    return [top[layer] for layer in sorted(kept)[1:]]


def divided(depth: Array, found: Behaviour, between: Sequence[float], least: float) -> list[float]:
    """With more boundaries, where the median of a layer would hide a softer or a stronger part of it."""
    strength, more = np.log(found.net_resistance) / np.log(_BAND), list(between)
    for top, bottom in pairwise([depth[0], *between, depth[-1]]):
        own = slice(np.searchsorted(depth, top), np.searchsorted(depth, bottom, side="right"))
        if own.stop - own.start > 1:
            more += boundaries(depth[own], np.round(strength[own] - np.median(strength[own])), least)
    return sorted(more)


def stratum(depth: Array, found: Behaviour, top: float, bottom: float) -> Stratum:
    """Of the class that most of its readings have. Without readings of its own, the nearest stand in."""
    first, last = np.searchsorted(depth, top), np.searchsorted(depth, bottom, side="right")
    if first == last or bottom <= depth[0]:
        nearest = depth[min(int(first), len(depth) - 1)]
        first, last = np.searchsorted(depth, [nearest - LEAST_THICKNESS, nearest + LEAST_THICKNESS])
    own = Behaviour(*(column[first:last] for column in found))
    kinds = classes(own)
    usual = int(np.bincount(kinds).argmax())
    return Stratum(top, bottom, CLASSES[usual], *(float(np.median(one[kinds == usual])) for one in own))


def stretches(depth: Array, where: Mask, least: float) -> list[tuple[float, float]]:
    """The runs of readings for which `where` holds, over at least that length."""
    starts, ends = np.flatnonzero(np.diff(where, prepend=False, append=False)).reshape(-1, 2).T
    found = zip(depth[starts].tolist(), depth[ends - 1].tolist(), strict=True)
    return [(top, bottom) for top, bottom in found if bottom - top >= least - 1e-9]


def hidden_soft_soil(depth: Array, found: Behaviour, strata: Sequence[Stratum]) -> list[tuple[float, float]]:
    """Peat of 0.1 m or more that lies in a layer of mineral soil, and clay of that size in sand."""
    firmness = np.array([0, 1, 2, 2, 4, 4, 4])  # of each of CLASSES
    layer = np.searchsorted([one.top for one in strata[1:]], depth, side="right")
    taken_for = np.array([CLASSES.index(one.soil) for one in strata])[layer]
    return stretches(depth, firmness[taken_for] - firmness[classes(found)] >= 2, 0.1)


def gaps(depth: Iterable[float], least: float) -> list[tuple[float, float]]:
    """Where there is no reading, from the surface down."""
    return [(top, bottom) for top, bottom in pairwise([0.0, *depth]) if bottom - top > least + 1e-9]
