"""What the drawings of a beam case show: the routes, the ground, the water, and what lies along them."""

from collections.abc import Iterator

import numpy as np

from pipebed.fem.fittings import Bellows, Hinge, MitredStretch, Valve
from pipebed.fem.model import Model
from pipebed.fem.route import Axis, frames
from pipebed.kinds.beam.build import Built
from pipebed.kinds.beam.burial import ends_of
from pipebed.kinds.beam.ground_state import GroundState
from pipebed.kinds.beam.layout import Layout
from pipebed.kinds.beam.lines import Line
from pipebed.record.arrays import Array, lengths_along
from pipebed.record.site import Level, Mark, Route, Shift, Site
from pipebed.soil.movement import Tabulated, total

_TURN = 0.05  # between the points of a bend
_FITTINGS: dict[type, str] = {Valve: "valve", Bellows: "bellows", Hinge: "hinge", MitredStretch: "mitre"}
_MOST_POINTS = 4000
_MOST_SAMPLES = 120  # of one movement


def site(built: Built) -> Site:
    model, layout = built.model, built.lines[0].layout
    case, last = layout.case, built.states[max(built.states)]
    states = {case.stage[count - 1].name if count else "": state for count, state in built.states.items()}
    route = _route("", model.axis, model.pipes[0].coated_diameter)
    places = [route.chainage, last.edges, *(one.profile.chainage for one in (*last.grounds, *last.waters))]
    if case.ground:
        places.append(layout.along(np.array(case.ground.chainages())))
    chainage, inside = ends_of(_few(np.clip(np.concatenate(places), 0.0, model.axis.length)))
    distance = np.interp(chainage, route.chainage, route.distance)

    grounds: list[Level] = []
    waters: list[Level] = []
    for name, state in states.items():
        levels = state.levels(layout, chainage, inside)
        for found, level in (
            (grounds, levels.axis + levels.diameter / 2 + levels.cover),
            (waters, levels.water),
        ):
            before = found[-1].level if found else np.full(len(level), np.nan)
            if not np.allclose(level, before, rtol=0, atol=1e-3, equal_nan=True):
                found.append(Level(name, distance, level))
    layers: tuple[Level, ...] = ()
    if case.ground:
        ground = case.ground.build()
        tops = ground.boundaries(layout.as_given(chainage))
        layers = tuple(Level(soil.name, distance, top) for soil, top in zip(ground.soils, tops, strict=False))
    routes, marks, shifts = [route], [*_zones(states[""]), *_marks(model)], list(_shift(model))
    marks += _cone_tests(layout, model.axis.length)
    for line, (branch, _, _) in zip(built.lines[1:], model.branches, strict=True):
        name = str(line.name)
        routes.append(_route(name, branch.axis, branch.pipes[0].coated_diameter, _on_main(line)))
        marks += _marks(branch, name)
        shifts += _shift(branch, name)
    return Site(tuple(routes), tuple(grounds), tuple(waters), layers, tuple(marks), tuple(shifts))


def _on_main(branch: Line) -> float:
    """The tee through which it hangs on the main line."""
    return _on_main(branch.parent) if branch.parent and branch.parent.parent else branch.at


def _few(places: Array) -> Array:
    places = np.unique(places.round(6))
    return places[np.unique(np.linspace(0, len(places) - 1, _MOST_POINTS).astype(int))]


def _route(name: str, axis: Axis, diameter: float, tee: float | None = None) -> Route:
    chainage = _few(axis.samples(_TURN))
    x, y, z = (axis.position(chainage) + axis.origin).T
    distance = lengths_along(np.column_stack([x, y]))
    return Route(name, chainage, distance, x, y, z, float(diameter), tee)


def _cone_tests(layout: Layout, length: float) -> Iterator[Mark]:
    for test in (layout.case.ground and layout.case.ground.cpt) or ():
        if test.at is not None and 0 <= (at := float(layout.along(np.array([test.at]))[0])) <= length:
            yield Mark("cone test", test.name or "", at)


def _zones(state: GroundState) -> Iterator[Mark]:
    edges = state.edges.tolist()
    for start, end, owner in zip(edges, edges[1:], state.owners, strict=False):
        zone = state.zones[owner]
        bare = zone.table.unburied
        named = zone.label if zone.table.name and not zone.label.isdigit() else None
        yield Mark("bare zone" if bare else "zone", named or bare or f"soil {zone.label}", start, end)
        if getattr(zone.table, "cushion", None):
            yield Mark("cushion", "", start, end)


def _marks(model: Model, line: str = "") -> Iterator[Mark]:
    for support in model.supports:
        yield Mark(support.type, support.name, float(support.chainage), line=line)
    for end, at in zip(model.ends, (0.0, model.axis.length), strict=True):
        if end == "fixed":
            yield Mark("anchor", "fixed end", at, line=line)
    for fitting in model.fittings:
        kind, middle = _FITTINGS.get(type(fitting), "fitting"), (fitting.start + fitting.end) / 2
        name = getattr(fitting, "name", "")  # its key, such as valve[1], unless it was given one
        yield Mark(kind, name if name and not name.endswith("]") else kind, float(middle), line=line)
    for at in model.pipe_changes:
        if not any(one.start - 1e-6 <= at <= one.end + 1e-6 for one in model.fittings):
            yield Mark("change of pipe", "", float(at), line=line)
    for stage in model.stages:
        spread = [(load.start, load.end) for load in stage.line_loads]
        spread += [(load.chainage[0], load.chainage[-1]) for load in stage.traffic]
        for start, stop in np.clip(spread, 0.0, model.axis.length).tolist():
            yield Mark("load", stage.name, start, stop, line)
        for load in stage.point_loads:
            yield Mark("load", stage.name, float(load.chainage), line=line)


def _shift(model: Model, line: str = "") -> Iterator[Shift]:
    movements, axis = [one for stage in model.stages for one in stage.ground], model.axis
    if not movements:
        return
    places = [np.linspace(0.0, axis.length, _MOST_SAMPLES), axis.samples(4 * _TURN)]
    count = max(_MOST_POINTS // len(movements), 8)
    for one in movements:
        start, end = np.clip(one.extent, 0.0, axis.length)
        even = np.linspace(start, end, min(count, _MOST_SAMPLES) | 1)
        places += [one.chainage] if isinstance(one, Tabulated) else [even, one.steps]
    chainage, inside = ends_of(np.unique(np.clip(np.concatenate(places), 0.0, axis.length)))
    # Level and plumb, and not the route's axes, in which the settlement of a riser would be axial.
    left, up = frames(axis.direction(inside))[:, 1], np.tile((0.0, 0.0, 1.0), (len(inside), 1))
    axes = np.stack([np.cross(left, up), left, up], axis=1)
    moved = np.einsum("nij,nj->ni", axes, total(movements, chainage, inside))
    # Both ends of each interval were needed only where the ground steps.
    keep = np.r_[True, (np.diff(chainage) > 0) | (abs(np.diff(moved, axis=0)).max(axis=1) > 1e-4)]
    if moved.any():
        axial, lateral, vertical = moved[keep].T
        yield Shift(chainage[keep], axial, lateral, vertical, line)
