"""The first mesh: a node on every discontinuity, fine where something happens, and graded away from there."""

from dataclasses import dataclass, field
from itertools import pairwise, product

import numpy as np
from numpy.typing import ArrayLike

from pipebed.fem.anchor_length import axial_resistance
from pipebed.fem.model import Model, Surroundings
from pipebed.record.arrays import Array
from pipebed.soil.movement import Caused, Tabulated
from pipebed.soil.piecewise import Profile, steps
from pipebed.soil.spring_law import AXIAL, BEARING, FLOOR, FLOOR_SLIP, LATERAL, UPLIFT

_GROWTH = 0.15  # of an element's length, from one to the next
_FINE, _COARSE, _MERGE = 0.5, 50.0, 0.02  # diameters
_WAVE = 0.25  # of 1/λ, the length over which bending dies away
_TURN = np.radians(5.0)
_SHARP = 0.02  # a corner without radius that turns more than this is a place to start fine
_LONGEST_TAIL = 50e3


class MeshTooLargeError(ValueError):
    def __init__(self, elements: int) -> None:
        super().__init__(f"{elements} elements")
        self.elements = elements


@dataclass
class _Plan:
    nodes: list[Array] = field(default_factory=list)  # the first ones win where two are too close
    seeds: list[tuple[Array, float]] = field(default_factory=list)  # places, and multiples of the fine size
    caps: list[tuple[float, float, float]] = field(default_factory=list)  # from, to, greatest size
    hints: list[Array] = field(default_factory=list)  # nodes wanted unless another is near

    def seed(self, places: ArrayLike, coarseness: float = 1.0) -> None:
        self.nodes.append(np.asarray(places, float).ravel())
        self.seeds.append((self.nodes[-1], coarseness))


def discontinuities(model: Model) -> Array:
    """The chainages at which a result may jump."""
    axis = model.axis
    curving = np.flatnonzero(axis.curvature > 0)
    places: list[ArrayLike] = [
        [support.chainage for support in model.supports],
        *([load.chainage for load in stage.point_loads] for stage in model.stages),
        *(movement.steps for stage in model.stages for movement in stage.ground),
        *(traffic.chainage[[0, -1]] for stage in model.stages for traffic in stage.traffic),
        [tee.chainage for tee in model.tees],
        model.pipe_changes,
        *((zone.start, zone.end) for zone in model.zones),
        _fitting_edges(model),
        *(steps(around.chainage) for around in model.all_surroundings),
        *(steps(profile.chainage) for profile in _profiles(model)),
        axis.start[curving],
        axis.start[curving + 1],
    ]
    return np.concatenate(places)


def _fitting_edges(model: Model) -> Array:
    return np.append(model.axis.step_edges, [(one.start, one.end) for one in model.fittings])


def _profiles(model: Model) -> list[Profile]:
    """The profiles of temperature and of pressure, of all stages."""
    given = (value for one in model.stages for value in (one.temperature_change, one.pressure))
    return [value for value in given if isinstance(value, Profile)]


def first_mesh(model: Model, largest: float | None = None, most: int = 10**7) -> Array:
    """The chainage of every node. `largest` bounds the elements on the route, and `most` their number."""
    length, diameter = model.axis.length, min(pipe.outside_diameter for pipe in model.pipes)
    causes = [one for stage in model.stages for one in stage.ground if isinstance(one, Caused)]
    reach = max((one.cause.reach for one in causes if one.cause.positions), default=0.0)
    before, beyond = (max(_tail(model, around, end) for around in model.all_surroundings) for end in (0, 1))
    # A tail starts where a movement that travels has died away.
    first, last = -before - reach * (before > 0), length + beyond + reach * (beyond > 0)
    plan = _plan(model)
    plan.caps.append((0.0, length, min(largest or np.inf, _COARSE * diameter, length / 8)))
    knots = np.unique([first, 0.0, length, last])
    for places, apart in [*((nodes, _MERGE) for nodes in plan.nodes), (np.concatenate(plan.hints), _FINE)]:
        knots = _joined(knots, places[(places > first) & (places < last)], apart * diameter)

    middle = 0.5 * (knots[:-1] + knots[1:])
    cap = np.full(len(middle), last - first)
    for start, end, size in plan.caps:
        part = slice(*np.searchsorted(middle, (start, end)))
        cap[part] = np.minimum(cap[part], size)
    cap = np.minimum(cap, _TURN / np.maximum(model.axis.curvature[model.axis.piece(middle)], 1e-300))
    sizes = np.minimum(np.append(cap, np.inf), np.append(np.inf, cap))
    fine = fine_size(model, knots)
    for places, coarseness in plan.seeds:
        nearest = np.searchsorted(middle, places[(places >= first) & (places <= last)])
        sizes[nearest] = np.minimum(sizes[nearest], coarseness * fine[nearest])
    ramp = _GROWTH * knots
    onward = np.minimum.accumulate(sizes - ramp) + ramp
    sizes = np.minimum(onward, np.minimum.accumulate((sizes + ramp)[::-1])[::-1] - ramp)
    return _graded(knots, sizes, cap, most)


def fine_size(model: Model, chainage: Array) -> Array:
    """An element size that is small against the diameter, and against the wave of bending in the stiffer
    soil on either side."""
    pipes = np.array([(pipe.outside_diameter, pipe.bending_stiffness) for pipe in model.pipes])
    sizes = []
    for around, inside in product(model.all_surroundings, (chainage - 1e-6, chainage + 1e-6)):
        rows, (diameter, bending) = around.at(chainage, inside), pipes[model.pipe_index(inside)].T
        modulus = np.max([rows[:, side] / rows[:, side + 1] for side in (LATERAL, UPLIFT, BEARING)], axis=0)
        modulus += rows[:, FLOOR]
        sizes.append(np.minimum(_FINE * diameter, _WAVE * (4 * bending / np.maximum(modulus, 1e-9)) ** 0.25))
    return np.min(sizes, axis=0)


def _plan(model: Model) -> _Plan:
    plan, axis = _Plan(), model.axis
    plan.nodes.append(_fitting_edges(model))
    plan.seed(discontinuities(model))
    plan.seed([at for end, at in zip(model.ends, (0.0, axis.length), strict=True) if end == "fixed"], 3.0)
    plan.seed(axis.kinks[axis.kinks[:, 1] > _SHARP, 0])
    plan.nodes.append(axis.kinks[:, 0])
    plan.hints += [around.chainage for around in model.all_surroundings]
    for heat in _profiles(model):
        # An element has one temperature: it is short at the extremes, and spans at most 5 % of the range.
        plan.seed([0.0, axis.length, *heat.chainage[[heat.values.argmin(), heat.values.argmax()]]], 4.0)
        plan.nodes.append(heat.chainage)
        shares = np.abs(np.diff(heat.values)) / max(np.ptp(heat.values), 1e-9)
        for (start, end), share in zip(pairwise(heat.chainage.tolist()), shares.tolist(), strict=True):
            plan.caps += [(start, end, (end - start) / max(20 * share, 1.0))] * (end > start)
    for run in axis.measured:
        plan.nodes.append(run.chainage[[0, -1]])
        plan.caps.append((run.chainage[0], run.chainage[-1], run.detail))
    bent = 10 * max(pipe.outside_diameter for pipe in model.pipes)  # the length that a kink bends
    edges, kinks = [], [np.zeros(0)]
    for stage in model.stages:
        plan.seed([(load.start, load.end) for load in stage.line_loads], 2.0)
        for movement in stage.ground:
            if isinstance(movement, Tabulated):
                edges.append(_sharp_edges(movement, bent))
                kinks.append(movement.chainage)
                continue
            if isinstance(movement, Caused):
                plan.caps += movement.caps
                kinks.append(np.array(movement.caps)[:, :2].ravel())
                continue
            start, end = movement.extent
            size = movement.width / 24
            if movement.shape == "gaussian":
                size, reach = movement.width / 4, 4 * movement.width
                start, end = max(start, movement.centre - reach), min(end, movement.centre + reach)
            plan.caps.append((start, end, size))
            kinks.append(np.array([start, movement.centre, end]))
    plan.seed(np.concatenate([np.zeros(0), *edges]))
    plan.nodes.append(np.concatenate(kinks))
    return plan


def _sharp_edges(table: Tabulated, reach: float) -> Array:
    """The kinks of a table that, within `reach`, take it a fair fraction of its peak off its course."""
    spans = np.diff(table.chainage)
    slopes = np.diff(table.displacement, axis=0) / np.where(spans > 0, spans, np.inf)[:, None]
    turns = np.linalg.norm(np.diff(slopes, axis=0, prepend=0.0, append=0.0), axis=1)
    return table.chainage[turns * reach > 0.05 * table.peak]


def _tail(model: Model, around: Surroundings, end: int) -> float:
    """The length meshed beyond an infinite end: enough for friction to take more than the pipe can carry,
    and for the rest to die away."""
    if model.ends[end] != "infinite":
        return 0.0
    pipe, row = model.pipes[-end], around.rows[-end]
    friction = max(axial_resistance(model, around)[-end], 1e-9)
    slip = row[FLOOR_SLIP if row[FLOOR] else AXIAL + 1]
    slipping = 2 * pipe.area * pipe.material.yield_strength / friction
    return min(
        slipping + 8 * (pipe.axial_stiffness * slip / friction) ** 0.5 + 100 * pipe.outside_diameter,
        _LONGEST_TAIL,
    )


def _joined(knots: Array, places: Array, apart: float) -> Array:
    """`knots` and those of `places` that keep their distance from them and from each other."""
    places = np.unique(places)
    after = np.clip(np.searchsorted(knots, places), 1, len(knots) - 1)
    kept: list[float] = []
    for place in places[np.minimum(places - knots[after - 1], knots[after] - places) >= apart].tolist():
        if not kept or place - kept[-1] >= apart:
            kept.append(place)
    return np.union1d(knots, kept)


def _graded(knots: Array, sizes: Array, cap: Array, most: int) -> Array:
    """Between two knots the size grows from each, up to the cap. Nodes divide ∫ dx/size evenly."""
    spans, before, after = np.diff(knots), sizes[:-1], sizes[1:]
    top = np.maximum(np.minimum(cap, 0.5 * (before + after + _GROWTH * spans)), np.maximum(before, after))
    rising, falling = np.log(top / before) / _GROWTH, np.log(top / after) / _GROWTH
    total = rising + falling + np.maximum(spans - (2 * top - before - after) / _GROWTH, 0.0) / top
    # Round numbers are common input, so the count does not change at one.
    counts = np.maximum(np.ceil(total - 0.01), 1)
    if counts.sum() > most:
        raise MeshTooLargeError(int(counts.sum()))
    parts = counts.astype(int)
    i = np.repeat(np.arange(len(spans)), parts)
    done = (np.arange(len(i)) - np.repeat(np.cumsum(parts) - parts, parts)) * (total / parts)[i]
    grown = before[i] * np.expm1(_GROWTH * np.minimum(done, rising[i])) / _GROWTH
    offset = grown + np.maximum(done - rising[i], 0.0) * top[i]
    left = total[i] - done
    late = (left < falling[i]) & (done > 0)
    offset[late] = (spans[i] - after[i] * np.expm1(_GROWTH * np.minimum(left, falling[i])) / _GROWTH)[late]
    return np.append(knots[i] + offset, knots[-1])
