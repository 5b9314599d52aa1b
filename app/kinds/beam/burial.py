"""The bed, cover and water along the route, from the case's soil zones and levels."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pipebed.case.route import Profile, readings
from pipebed.fem.model import DRY, Surroundings
from pipebed.fem.route import Flags, subdivide
from pipebed.kinds.beam.layout import Layout
from pipebed.kinds.beam.stretches import Interval, joined, named
from pipebed.record.arrays import Array
from pipebed.record.worksheet import FAR_APART
from pipebed.soil.bed import WATER_UNIT_WEIGHT
from pipebed.soil.models.base import Site
from pipebed.soil.piecewise import interpolate
from pipebed.soil.plausibility import contrast
from pipebed.soil.zone import Derived, Estimate, bed_at

# Springs are worked out again wherever cover or water has changed by this fraction of the pipe's depth.
_CHANGE, _MOST_PARTS = 0.05, 40


class Sample(NamedTuple):
    chainage: float
    zone: int
    cover: float
    derived: Derived


class Burial(NamedTuple):
    surroundings: Surroundings
    samples: list[Sample]
    warnings: tuple[str, ...]


class _Levels(NamedTuple):
    axis: Array
    diameter: Array
    cover: Array
    water: Array  # level; NaN where dry


def burial(layout: Layout, estimate: Estimate = "mean") -> Burial:
    case = layout.case
    edges, owners = layout.partition("soil", case.soil)
    knots = _knots(layout, edges)
    chainage, inside = ends_of(knots)
    levels, exposed = (
        _levels(layout, chainage, inside),
        np.repeat(_clearance(layout, knots).mean(axis=1) > 1e-9, 2),
    )
    zones = np.array(owners)[np.searchsorted(edges, inside) - 1]
    pipes = np.array(layout.pipe_of)[np.searchsorted(layout.pipe_edges, inside) - 1]
    built = [pipe.build() for pipe in layout.pipes]
    soils, ground = [zone.build() for zone in case.soil], case.ground.build() if case.ground else None
    head = np.nan_to_num(levels.water - levels.axis, nan=DRY)
    cover = np.maximum(levels.cover, 0.0)
    water_depth = levels.diameter / 2 + cover - head

    known: dict[tuple[object, ...], Derived] = {}
    samples, heads, last = [], [], None
    columns = (
        chainage,
        layout.as_given(chainage),
        zones,
        pipes,
        levels.axis,
        levels.cover,
        water_depth,
        head,
        exposed,
    )
    for along, given, zone, pipe, level, over, water, above, bare in zip(
        *(c.tolist() for c in columns), strict=True
    ):
        # Only layered ground depends on the place itself.
        key = (zone, pipe, round(over, 9), round(water, 6), bare, given if case.ground else None)
        if (along, key) == last:
            continue
        if key not in known:
            depth = None if above == DRY else water
            site = Site(built[pipe], layout.pipes[pipe].coating.type, given, level, max(over, 0.0), depth)
            known[key] = bed_at(None if bare else soils[zone], site, ground, estimate)
        samples.append(Sample(along, zone, over, known[key]))
        heads.append(above)
        last = (along, key)

    soil = np.array([zone is not None for zone in soils])[zones]
    warnings = [*_of_the_soil(layout, samples), *_of_the_cover(layout, knots, levels, soil, exposed)]
    for before, after in pairwise(samples):
        if before.zone != after.zone and (ways := contrast(before.derived.bed, after.derived.bed)):
            warnings.append(
                f"The {' and '.join(ways)} springs of soil[{before.zone + 1}] and soil[{after.zone + 1}] "
                f"are more than {FAR_APART:g} times apart, and meet. Check their units."
            )
    surroundings = Surroundings.of(
        [sample.chainage for sample in samples],
        [sample.derived.bed for sample in samples],
        np.array([sample.cover for sample in samples]),
        np.array(heads),
        float(case.ground.water_unit_weight) if case.ground else WATER_UNIT_WEIGHT,
    )
    return Burial(surroundings, samples, tuple(dict.fromkeys(warnings)))


def _of_the_soil(layout: Layout, samples: list[Sample]) -> Iterator[str]:
    """Each warning of the soil models once, with its stretches unless it holds all along."""
    places: dict[str, list[Interval]] = {}
    for before, after in pairwise(samples):
        for warning in (*before.derived.warnings, *after.derived.warnings):
            places.setdefault(warning, []).append((before.chainage, after.chainage))
    for warning, intervals in places.items():
        stretches = joined(intervals, -1.0)
        whole = stretches == [(samples[0].chainage, samples[-1].chainage)]
        yield warning if whole else f"{warning} This holds {named(layout, stretches)}."


def _of_the_cover(
    layout: Layout, knots: Array, levels: _Levels, soil: Flags, exposed: Flags
) -> Iterator[str]:
    cover = levels.cover.reshape(-1, 2)
    # Where in each interval the crown passes through the surface.
    fall = cover[:, 0] - cover[:, 1]
    crossing = knots[:-1] + np.diff(knots) * np.clip(cover[:, 0] / np.where(fall, fall, np.inf), 0, 1)
    bare = cover < -1e-6
    whole = np.column_stack([knots[:-1], knots[1:]])
    for where, intervals, warning in (
        (
            exposed[::2],
            whole,
            "The ground lies below the pipe {}. It is taken to span freely there, and never to touch down. "
            'Check the levels; if the span is meant, give it a zone with model = "none".',
        ),
        (
            ~exposed[::2] & bare.any(axis=1),
            np.where(bare, whole, crossing[:, None]),
            "The crown stands above the ground {}. The springs are those of no cover, and too strong. "
            "Check the levels, or give the springs there directly.",
        ),
    ):
        # A riser passes through the surface within a diameter or two, which needs no word.
        if found := joined(map(tuple, intervals[where & soil[::2]].tolist()), 5 * levels.diameter.max()):
            yield warning.format(named(layout, found))


def ends_of(knots: Array) -> tuple[Array, Array]:
    """Both ends of each interval, and its middle for each."""
    return np.column_stack([knots[:-1], knots[1:]]).ravel(), np.repeat(0.5 * (knots[:-1] + knots[1:]), 2)


def _water(layout: Layout) -> Profile | None:
    """The water's level, unless it is given by its depth."""
    route, ground = layout.case.route, layout.case.ground
    if route.water_level is None and route.water_depth is None and ground:
        return ground.water_level
    return route.water_level


def _levels(layout: Layout, chainage: Array, inside: Array) -> _Levels:
    route, axis = layout.case.route, layout.axis

    def read(profile: Profile) -> Array:
        at, values = readings(profile)
        return interpolate(layout.along(at), values[:, None], chainage, inside)[:, 0]

    level = axis.position(chainage)[:, 2] + axis.origin[2]
    diameters = np.array([pipe.build().coated_diameter for pipe in layout.pipes])[layout.pipe_of]
    diameter = diameters[np.searchsorted(layout.pipe_edges, inside) - 1]
    crown = level + diameter / 2
    ground, surface = layout.case.ground, route.ground_level
    if surface is None and ground:
        surface = ground.layer[0].top
    cover = read(route.cover) if route.cover is not None else read(surface or 0.0) - crown
    if route.water_depth is not None:
        return _Levels(level, diameter, cover, crown + cover - read(route.water_depth))
    water = _water(layout)
    return _Levels(level, diameter, cover, np.full(len(level), np.nan) if water is None else read(water))


def _clearance(layout: Layout, knots: Array) -> Array:
    """Of the invert above the ground, at both ends of each interval."""
    levels = _levels(layout, *ends_of(knots))
    return (-levels.cover - levels.diameter).reshape(-1, 2)


def _knots(layout: Layout, edges: Array) -> Array:
    """Chainages between which the bed may be taken as linear."""
    case, route, length = layout.case, layout.case.route, layout.axis.length
    places = [edges, layout.pipe_edges]
    profiles = (route.cover, route.ground_level, route.water_depth, _water(layout))
    places += [layout.along(readings(profile)[0]) for profile in profiles if profile is not None]
    if case.ground:
        places.append(layout.along(np.array(case.ground.chainages())))
    if case.ground or route.ground_level is not None or _water(layout) is not None:
        places.append(layout.axis.samples(0.1))
    knots = _distinct(np.concatenate(places), length)

    before, after = _clearance(layout, knots).T
    leaves = before * after < 0
    crossings = knots[:-1][leaves] + np.diff(knots)[leaves] * before[leaves] / (before - after)[leaves]
    knots = _distinct(np.concatenate([knots, crossings]), length)

    chainage, inside = ends_of(knots)
    levels = _levels(layout, chainage, inside)
    depth = np.maximum(levels.cover, 0.0) + levels.diameter
    wet = np.clip(np.nan_to_num(levels.water - levels.axis, nan=DRY), -2 * levels.diameter, depth)
    measures = [depth, wet]
    if case.ground:
        layers = case.ground.build().boundaries(layout.as_given(chainage)) - levels.axis
        measures += list(np.clip(np.nan_to_num(layers), -3 * levels.diameter, depth))
    change = np.abs(np.diff(np.reshape(measures, (len(measures), -1, 2)))).max(axis=(0, 2))
    parts = np.ceil(change / (_CHANGE * depth.reshape(-1, 2).mean(axis=1)) - 1e-6)
    return subdivide(knots, np.clip(parts, 1, _MOST_PARTS).astype(int))


def _distinct(places: Array, length: float) -> Array:
    inner = np.unique(places[(places > 1e-6) & (places < length - 1e-6)])
    return np.concatenate([[0.0], inner[np.diff(inner, prepend=0.0) > 1e-6], [length]])
