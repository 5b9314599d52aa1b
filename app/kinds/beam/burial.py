"""The bed, cover and water along the route, from the case's soil zones and levels."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pipebed.fem.model import BARE, DRY, FLUID, HEAD, PLACED, Surroundings
from pipebed.fem.route import subdivide
from pipebed.kinds.beam.ground_state import GroundState, Levels
from pipebed.kinds.beam.intervals import WHERE, Interval, in_words, merged
from pipebed.kinds.beam.layout import Layout
from pipebed.record.arrays import Array, Indices, Mask, runs
from pipebed.record.worksheet import FAR_APART
from pipebed.soil import surcharge
from pipebed.soil.bed import WATER_UNIT_WEIGHT
from pipebed.soil.causes.embankment import added_stress
from pipebed.soil.models.base import Site
from pipebed.soil.plausibility import contrast
from pipebed.soil.slurry import slurry_head
from pipebed.soil.surface import Surface, bare_ground
from pipebed.soil.zone import Derived, Estimate, Zone, bed_at

# Springs are worked out again wherever cover or water has changed by this fraction of the pipe's depth.
_CHANGE, _MOST_PARTS = 0.05, 40
_BANK = 20.0  # diameters: the most over which a pipe that leaves the ground is half in it


class Sample(NamedTuple):
    """The springs at one place, with their calculation."""

    chainage: float
    zone: int
    cover: float
    derived: Derived
    surcharge: float = 0.0


class Burial(NamedTuple):
    """What surrounds one line in one state of the ground. `surroundings` has a row for each sample."""

    surroundings: Surroundings
    samples: list[Sample]
    warnings: tuple[str, ...]
    state: GroundState


class _Points(NamedTuple):
    """Both ends of each interval between the knots, and what the springs there depend on."""

    chainage: Array
    zone: Indices
    pipe: Indices
    levels: Levels
    head: Array  # of the water above the axis
    bare: Mask  # the pipe is out of the ground, and its zone gives no floor
    surcharge: Array  # the added stress at the crown


def burial(layout: Layout, estimate: Estimate, state: GroundState) -> Burial:
    knots = _knots(layout, state)
    chainage, inside = ends_of(knots)
    levels, zones = state.levels(layout, chainage, inside), state.zone_at(inside)
    soils = [zone.table.build() for zone in state.zones]
    on_floor = np.array([isinstance(zone, Surface) for zone in soils])[zones]
    in_soil = np.array([isinstance(zone, Zone) for zone in soils])[zones]
    for_any_cover = np.array([isinstance(zone, Zone) and zone.model.follows_cover for zone in soils])[zones]
    exposed = _exposed(knots, levels, in_soil & (for_any_cover | (levels.lost > 0)))
    points = _Points(
        chainage,
        zones,
        layout.pipe_numbers(inside),
        levels,
        head=np.nan_to_num(levels.water - levels.axis, nan=DRY),
        bare=exposed & ~on_floor,
        surcharge=_added_stress(layout, state, chainage, levels),
    )
    samples = _samples(layout, points, soils, estimate)
    in_order = list(samples.values())
    warnings = (
        *_of_the_soil(layout, in_order),
        *_of_the_cover(layout, knots, levels, in_soil, exposed),
        *_of_the_contrasts(state, in_order),
    )
    return Burial(
        _surroundings(layout, state, points, samples), in_order, tuple(dict.fromkeys(warnings)), state
    )


def _added_stress(layout: Layout, state: GroundState, chainage: Array, levels: Levels) -> Array:
    """At the crown, from the surcharge and the embankments."""
    added = np.zeros(len(chainage))
    if state.surcharge:
        added = surcharge.stress(state.surcharge, chainage, _crown_depth(levels))
    if state.fills:
        added = added + added_stress(state.fills, layout.axis.position(chainage)[:, :2], _crown_depth(levels))
    return added


def _samples(
    layout: Layout, points: _Points, soils: list[Zone | Surface | None], estimate: Estimate
) -> dict[int, Sample]:
    """By the index of the point. Where two intervals meet without a step, they share one sample."""
    levels, ground = points.levels, layout.case.ground.build() if layout.case.ground else None
    columns = (
        *(points.chainage, layout.in_layers(points.chainage), points.zone, points.pipe, points.head),
        *(points.bare, points.surcharge, levels.axis, levels.diameter, levels.cover, levels.lost.round(9)),
    )
    known: dict[tuple[object, ...], Derived] = {}
    samples, last = {}, None
    for index, row in enumerate(zip(*(column.tolist() for column in columns), strict=True)):
        along, in_layers, zone, pipe, head, bare, stress, level, diameter, cover, lost = row
        water_depth = diameter / 2 + max(cover, 0.0) - head
        # Only layered ground depends on the place itself. A branch or a riser changes level at one chainage.
        place = (in_layers, round(level, 9)) if ground else None
        key = (zone, pipe, round(cover, 9), round(water_depth, 6), bare, round(stress, 3), lost, place)
        if (along, key) == last:
            continue
        if key not in known:
            site = Site(
                layout.built_pipes[pipe],
                layout.pipes[pipe].surface,
                in_layers,
                level,
                max(cover, 0.0),
                None if head == DRY else water_depth,
                clearance=max(-cover - diameter, 0.0),
                surcharge=stress,
                bared=max(-round(cover, 6), 0.0),
                lost=lost,
            )
            known[key] = (
                Derived(bare_ground(site.clearance), (), ())
                if bare
                else bed_at(soils[zone], site, ground, estimate)
            )
        samples[index], last = Sample(along, zone, cover, known[key], stress), (along, key)
    return samples


def _surroundings(
    layout: Layout, state: GroundState, points: _Points, samples: dict[int, Sample]
) -> Surroundings:
    kept, ground = list(samples), layout.case.ground
    zones, cover, diameter = points.zone[kept], points.levels.cover[kept], points.levels.diameter[kept]
    surroundings = Surroundings.of(
        points.chainage[kept],
        [sample.derived.bed for sample in samples.values()],
        cover,
        points.head[kept],
        float(ground.water_unit_weight) if ground else WATER_UNIT_WEIGHT,
    )
    rows = surroundings.rows
    rows[:, PLACED] = np.where(points.bare[kept], BARE, state.soil_numbers()[zones])
    slurry = np.array([getattr(zone.table, "fluid_unit_weight", None) or 0.0 for zone in state.zones])[zones]
    at = slurry > 0
    rows[at, HEAD] = slurry_head(
        slurry[at], (cover + diameter / 2)[at], diameter[at], rows[at, HEAD], rows[at, FLUID]
    )
    rows[at, FLUID] = slurry[at]
    return surroundings


def _exposed(knots: Array, levels: Levels, in_soil: Mask) -> Mask:
    """Where the invert is clear of the ground; and where soil that does not pass the axis is only a floor."""
    bared = _bared(levels)
    exposed = bared > 1 + 1e-8
    for run in runs(~exposed & (bared > 0.5 - 1e-6) & in_soil.reshape(-1, 2).any(axis=1)):
        exposed[run] = knots[run.stop] - knots[run.start] > _BANK * levels.diameter.max()
    return np.repeat(exposed, 2)


def _bared(levels: Levels) -> Array:
    """The height of the crown above the ground in each interval, in diameters."""
    return (-levels.cover / levels.diameter).reshape(-1, 2).mean(axis=1)


def _crown_depth(levels: Levels) -> Array:
    """For the spreading of a surcharge, which needs some depth."""
    return np.maximum(levels.cover, 0.1 * levels.diameter)


def _of_the_soil(layout: Layout, samples: list[Sample]) -> Iterator[str]:
    """Each warning of the soil models once, with its stretches unless it holds all along."""
    places: dict[str, list[Interval]] = {}
    for before, after in pairwise(samples):
        for warning in (*before.derived.warnings, *after.derived.warnings):
            places.setdefault(warning, []).append((before.chainage, after.chainage))
    for warning, intervals in places.items():
        stretches = merged(intervals, -1.0)
        whole = stretches == [(samples[0].chainage, samples[-1].chainage)]
        yield warning if whole else f"{warning}{WHERE}{in_words(layout, stretches)}."


def _of_the_contrasts(state: GroundState, samples: list[Sample]) -> Iterator[str]:
    for before, after in pairwise(samples):
        if before.zone != after.zone and (ways := contrast(before.derived.bed, after.derived.bed)):
            yield (
                f"The {' and '.join(ways)} springs of {state.zones[before.zone].key} and "
                f"{state.zones[after.zone].key} are more than {FAR_APART:g} times apart, and meet. "
                "Check their units."
            )


def _of_the_cover(layout: Layout, knots: Array, levels: Levels, soil: Mask, exposed: Mask) -> Iterator[str]:
    cover = levels.cover.reshape(-1, 2)
    # Where in each interval the crown passes through the surface.
    fall = cover[:, 0] - cover[:, 1]
    crossing = knots[:-1] + np.diff(knots) * np.clip(cover[:, 0] / np.where(fall, fall, np.inf), 0, 1)
    bare, clear = cover < -1e-6, _bared(levels) > 1 + 1e-8
    whole = np.column_stack([knots[:-1], knots[1:]])
    for where, intervals, warning in (
        (
            exposed[::2] & clear,
            whole,
            "The ground lies below the pipe {}. It is taken to span freely there, until it touches down. "
            'Check the levels; if the span is meant, give it a zone with model = "surface" or "none".',
        ),
        (
            exposed[::2] & ~clear,
            whole,
            "The ground does not reach the pipe's axis {}. The pipe is taken to lie on it without friction. "
            'Check the levels; if that is meant, give it a zone with model = "surface".',
        ),
        (
            ~exposed[::2] & bare.any(axis=1),
            np.where(bare, whole, crossing[:, None]),
            "The crown stands above the ground {}. The springs there are scaled down from those of no cover. "
            "Check the levels, or give the springs there directly.",
        ),
    ):
        # A riser passes through the surface within a diameter or two, which needs no word.
        if found := merged(map(tuple, intervals[where & soil[::2]].tolist()), 5 * levels.diameter.max()):
            yield warning.format(in_words(layout, found))


def ends_of(knots: Array) -> tuple[Array, Array]:
    """Both ends of each interval, and its middle for each."""
    return np.column_stack([knots[:-1], knots[1:]]).ravel(), np.repeat(0.5 * (knots[:-1] + knots[1:]), 2)


def _crossings(layout: Layout, state: GroundState, knots: Array, below_crown: float) -> Array:
    """Where the ground passes the level that lies so many diameters below the crown."""
    levels = state.levels(layout, *ends_of(knots))
    before, after = (levels.cover + below_crown * levels.diameter).reshape(-1, 2).T
    passes = before * after < 0
    return knots[:-1][passes] + np.diff(knots)[passes] * before[passes] / (before - after)[passes]


def _knots(layout: Layout, state: GroundState) -> Array:
    """Chainages between which the bed may be taken as linear."""
    case, length = layout.case, layout.axis.length
    given = (*state.grounds, *state.waters)
    places = [state.edges, layout.pipe_edges, *(level.profile.chainage for level in given)]
    if (load := state.surcharge) and np.ptp(load.values):
        at = np.clip(load.chainage, 0.0, length)
        places.append(surcharge.places(load, _crown_depth(state.levels(layout, at, at))))
    if state.fills:
        at = np.linspace(0.0, length, int(np.clip(4 * length, 400, 400_000)))
        depth = _crown_depth(state.levels(layout, at, at))
        places.append(surcharge.chords(at, added_stress(state.fills, layout.axis.position(at)[:, :2], depth)))
    if case.ground and layout.under is None:
        places.append(layout.along(np.array(case.ground.chainages())))
    if case.ground or not all(level.is_relative for level in given):
        places.append(layout.axis.samples(0.1))
    knots = _distinct(np.concatenate(places), length)

    crossings = (_crossings(layout, state, knots, depth) for depth in (0.0, 0.5, 1.0))
    knots = _distinct(np.concatenate([knots, *crossings]), length)

    chainage, inside = ends_of(knots)
    levels = state.levels(layout, chainage, inside)
    depth = np.maximum(levels.cover, 0.0) + levels.diameter
    wet = np.clip(np.nan_to_num(levels.water - levels.axis, nan=DRY), -2 * levels.diameter, depth)
    measures = [depth, wet]
    if case.ground:
        layers = case.ground.build().boundaries(layout.in_layers(chainage)) - levels.axis
        measures += list(np.clip(np.nan_to_num(layers), -3 * levels.diameter, depth))
    change = np.abs(np.diff(np.reshape(measures, (len(measures), -1, 2)))).max(axis=(0, 2))
    parts = np.ceil(change / (_CHANGE * depth.reshape(-1, 2).mean(axis=1)) - 1e-6)
    return subdivide(knots, np.clip(parts, 1, _MOST_PARTS).astype(int))


def _distinct(places: Array, length: float) -> Array:
    inner = np.unique(places[(places > 1e-6) & (places < length - 1e-6)])
    return np.concatenate([[0.0], inner[np.diff(inner, prepend=0.0) > 1e-6], [length]])
