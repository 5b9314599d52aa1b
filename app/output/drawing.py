"""The job at a glance: plan, long section and ground movement, to scale."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from pipebed.output.axes import COLOURS, DASHED, Curve, Frame, drawn, fill, legend, round_step, scales, span
from pipebed.output.signs import Labels, arrow, sign
from pipebed.output.sketch import (
    INK,
    LIMIT,
    RULE,
    SOFT,
    WIDTH,
    Area,
    Box,
    Dots,
    Figure,
    Group,
    Line,
    Shape,
    Text,
    fitted,
    text_width,
)
from pipebed.output.stations import thinned
from pipebed.output.wording import headed, line_of, used
from pipebed.record.arrays import Array, lengths_along
from pipebed.record.checks import Check
from pipebed.record.site import Level, Mark, Route, Site
from pipebed.results import Results
from pipebed.units.measures import UnitSystem, shown
from pipebed.units.text import in_units, quantity

_LEFT, _ACROSS = 56.0, WIDTH - 72.0
_PIPE, _BRANCH, _WATER, _OPEN_WATER, _SURFACE = "#1b2a38", "#4d6478", "#2b7bc0", "#d6e9f7", "#6b5836"
_MOVED, _BODY = "#e08214", "#c3ccd3"
_EARTH = ("#e6dcc6", "#d3c7ab", "#d8d8cc", "#cfd8c4", "#dccbc0")
_ZONES = ("zone", "bare zone")
_TALLEST = 190.0  # of the plan, and of the section
_MOST_MARKS = 300
_UP = np.array([0.0, -1.0])
_Seen = Callable[[Any, Any], Array]  # from distances and levels to points on the section


def job_drawing(results: Results) -> Figure | None:
    """With the governing place marked. None for a kind of case that has no route."""
    site = results.site or _from_stations(results)
    local = [check for check in results.checks if check.chainage is not None and _is_local(check, results)]
    worst = max(local, key=lambda check: check.utilisation, default=None)
    return site_drawing(site, results.units, worst, worst is results.governing) if site else None


def _is_local(check: Check, results: Results) -> bool:
    """One that is the same all along, as the hoop stress often is, has no place worth a mark."""
    if check.along is not None:
        return _varies(check.along)
    # A beam's checks keep no `along`, so its stations must tell. Of equal places a check names the first.
    lines = (line for one in results.stages if one.name == check.stage for line in one.lines)
    stations = next((one.stations for one in lines if one.line == check.line), {})
    is_hoop = check.id.endswith((".hoop", ".hoop_stress"))
    names = ("hoop_stress",) if is_hoop else ("combined_stress", "utilisation")
    if not all(name in stations for name in names):
        return True
    if any(_varies(stations[name]) for name in names):
        return True
    return not is_hoop and check.chainage != 0 and check.utilisation > stations["utilisation"].max()


def _varies(numbers: Array) -> bool:
    return not len(numbers) or bool(np.ptp(numbers) > 0.01 * np.abs(numbers).max())


def site_drawing(site: Site, units: UnitSystem, check: Check | None = None, governs: bool = True) -> Figure:
    """`check` is marked at its place."""
    flag = None
    if check and check.chainage is not None:
        text = f"{'Governing' if governs else 'Worst place'}: {fitted(check.title, 330)}, {used(check)}"
        flag = Mark("check", text, check.chainage, line=line_of(check))
    plan, bottom = _plan(site, units, flag)
    section, bottom = _section(site, units, flag, bottom + 10)
    return Figure("Plan and long section", WIDTH, bottom + 4, [*plan, *section])


def _from_stations(results: Results) -> Site | None:
    """Results that were stored without their site still hold the axis and the cover."""
    held = [one.stations for one in results.stages if {"x", "y", "z"} <= one.stations.keys()]
    stations = max(held, key=lambda one: np.ptp(one["chainage"]) if len(one["x"]) else 0, default=None)
    if stations is None or len(np.unique(stations["chainage"])) < 2:
        return None
    keep = thinned(stations["chainage"], [stations[name] for name in "xyz"], 500)
    at, x, y, z = (stations[name][keep] for name in ("chainage", "x", "y", "z"))
    distance = lengths_along(np.column_stack([x, y]))
    diameter = float(stations.get("outside_diameter", np.zeros(1)).max())
    grounds = [Level("", distance, z + diameter / 2 + stations["cover"][keep])] if "cover" in stations else []
    return Site((Route("", at, distance, x, y, z, diameter),), tuple(grounds))


def _on(route: Route, points: Array, chainage: Any) -> Array:
    """Where those chainages are on the figure, for a route drawn through `points`."""
    return np.column_stack([np.interp(chainage, route.chainage, axis) for axis in points.T])


def _stretch(route: Route, points: Array, start: float, end: float) -> Array:
    inner = route.chainage[(route.chainage > start) & (route.chainage < end)]
    return _on(route, points, np.r_[start, inner, end])


def _track(route: Route, points: Array, units: UnitSystem) -> Group:
    """Lets the page's cursor follow the line."""
    rows = np.column_stack([in_units(route.chainage, "length", units), points]).round(2)
    unit = shown("length", units).label
    return Group([], role="track", data={"line": route.name, "rows": rows.tolist(), "unit": unit})


def _heading(y: float, title: str, remark: str) -> list[Shape]:
    after = _LEFT + 1.1 * text_width(title, 13) + 8
    return [Text(_LEFT, y, title, size=13, bold=True), Text(after, y, remark, SOFT, 11.5)]


def _plan(site: Site, units: UnitSystem, flag: Mark | None) -> tuple[list[Shape], float]:
    """Turned so that the route lies along the page."""
    main, unit = site.routes[0], shown("length", units)
    places = [(route.x - main.x[0]) + 1j * (route.y - main.y[0]) for route in site.routes]
    far = places[0][np.argmax(abs(places[0]))]
    turn = np.conj(far) / abs(far) if abs(far) > 1e-6 else 1.0
    every = np.concatenate(places) * turn
    width, depth = np.ptp(every.real), np.ptp(every.imag)
    scale = min((_ACROSS - 110) / max(width, 1e-9), _TALLEST / max(depth, 1e-9))
    scale = scale if max(width, depth) > 1e-6 else 20 / max(main.diameter, 0.01)
    box = Box(_LEFT, 22, _ACROSS, scale * depth + 86)
    middle = complex(every.real.min() + width / 2, every.imag.min() + depth / 2)

    def seen(place: Any) -> Array:
        local = scale * (place * turn - middle)
        return np.column_stack(
            [box.left + box.width / 2 - 14 + local.real, box.top + box.height / 2 - local.imag]
        )

    lines = {route.name: (route, seen(place)) for route, place in zip(site.routes, places, strict=True)}
    labels, shapes = Labels(box), list(_moved_in_plan(site, lines))
    for route, points in lines.values():
        axis = Line(points, _BRANCH if route.name else _PIPE, 1.2 if scale * route.diameter > 6 else 2.8)
        shapes += [Line(points, _BODY, scale * route.diameter), axis, _track(route, points, units)]
        labels.avoid(points)
    if np.ptp(lines[""][1], axis=0).max() < 3:  # a riser
        shapes.append(Dots(lines[""][1][:1], _PIPE, 10))
    shapes += _marked(site, lines, flag, labels, in_plan=True)
    for route, points in lines.values():
        if route.name:
            shapes += [Dots(points[:1], _BRANCH, 4), *labels.near(points[-1], route.name, _BRANCH)]
    step = round_step(max(70 / scale, main.chainage[-1] / 14) / unit.size)
    for value in np.arange(
        np.ceil(main.chainage[0] / unit.size / step), main.chainage[-1] / unit.size / step + 1e-6
    ):
        here, normal = _normal(*lines[""], value * step * unit.size)
        shapes.append(Line([here - 5 * normal, here + 5 * normal], INK))
        shapes += labels.near(here, f"{value * step + 0:.10g}", SOFT, below=True)

    bar = round_step(45 / scale / unit.size)
    x, y, length = box.right - 12, box.bottom - 9, bar * unit.size * scale
    north = np.array([(1j * turn).real, -(1j * turn).imag])
    rose = np.array([box.right - 26, box.top + 27])
    shapes += [
        Line([(x - length, y - 4), (x - length, y), (x, y), (x, y - 4)], INK),
        Text(x - length - 5, y + 1, f"{bar:g} {unit.label}", SOFT, 11, "end"),
        *arrow(rose - 12 * north, rose + 10 * north, SOFT),
        Text(rose[0] + 18 * north[0], rose[1] + 18 * north[1] + 3, "y", SOFT, 11, "middle"),
    ]
    remark = (
        f"true scale, with chainages in {unit.label}; length {quantity(main.chainage[-1], 'length', units)}"
    )
    remark += "; the ground moves along the band" * bool(site.shifts)
    edge = Line(box.corners[[0, 1, 2, 3, 0]], "#cfd5da")
    return [*_heading(14, "Plan", remark), Group(shapes, box, "view"), edge], box.bottom


def _normal(route: Route, points: Array, chainage: float) -> tuple[Array, Array]:
    """The place on the figure, and the unit vector to the line's left there."""
    reach = 1e-3 * route.chainage[-1]
    before, here, after = _on(route, points, chainage + np.array([-reach, 0, reach]))
    along = after - before
    size = np.hypot(*along)
    return here, np.array([along[1], -along[0]]) / size if size > 1e-9 else np.array([0.0, -1.0])


def _moved_in_plan(site: Site, lines: dict[str, tuple[Route, Array]]) -> Iterator[Shape]:
    """A band where the ground moves, and arrows where it does so horizontally."""
    sizes = [np.linalg.norm([one.axial, one.lateral, one.vertical], axis=0) for one in site.shifts]
    most = max((size.max() for size in sizes), default=0.0)
    for shift, size in zip(site.shifts, sizes, strict=True):
        route, points = lines[shift.line]
        edges = np.flatnonzero(np.diff(np.r_[False, size > 0.02 * most, False])).reshape(-1, 2)
        for first, last in edges[:_MOST_MARKS]:
            start, end = shift.chainage[[max(first - 1, 0), min(last, len(size) - 1)]]
            yield Line(_stretch(route, points, start, end), "#fbe3c2", 16)
        for at in np.linspace(route.chainage[0], route.chainage[-1], 31 if not route.name else 7)[1:-1]:
            axial, lateral = (np.interp(at, shift.chainage, part) for part in (shift.axial, shift.lateral))
            is_upright = np.ptp(np.interp([at - 0.01, at + 0.01], route.chainage, route.distance)) < 1e-3
            if np.hypot(axial, lateral) > 0.15 * most and not is_upright:  # which has no direction in plan
                here, left = _normal(route, points, at)
                way = 22 / most * (lateral * left + axial * np.array([-left[1], left[0]]))
                foot = here + (5 if lateral >= 0 else -5) * left
                yield from arrow(foot, foot + way, _MOVED)


def _marked(
    site: Site, lines: dict[str, tuple[Route, Array]], flag: Mark | None, labels: Labels, in_plan: bool
) -> list[Shape]:
    """Supports, fittings and loads with their names; and over them all, the governing place."""
    shapes: list[Shape] = []
    over: list[Shape] = []
    if flag and flag.line in lines:
        here = _on(*lines[flag.line], flag.chainage)[0]
        over = sign("check", here, _UP)
        if in_plan == bool(flag.line):  # the section may cut a branch off
            over += labels.near(here, flag.name, LIMIT, bold=True, always=True)
    others = _ZONES if in_plan else (*_ZONES, "cone test")  # the section draws those with the ground
    marks = [mark for mark in site.marks if mark.kind not in others and (in_plan or not mark.line)]
    for mark in marks[:: 1 + len(marks) // _MOST_MARKS]:
        route, points = lines[mark.line]
        if in_plan and not mark.line and (mark.kind == "load" or (mark.kind, mark.name) == ("point", "")):
            continue
        here, left = _normal(route, points, (mark.chainage + (mark.end or mark.chainage)) / 2)
        if mark.end is not None and mark.kind != "load":
            stretch = _stretch(route, points, mark.chainage, mark.end)
            shapes += [Line(stretch + side * left, COLOURS[3], 3) for side in (-6, 6)]
        elif mark.end is not None:
            stretch = _stretch(route, points, mark.chainage, mark.end)
            shapes.append(Line(stretch - (0, 20), COLOURS[3]))
            count = int(np.clip(np.ptp(stretch[:, 0]) / 14, 2, 60))
            for foot in _on(route, points, np.linspace(mark.chainage, mark.end, count)):
                shapes += sign("load", foot, left)
        else:
            shapes += sign(mark.kind, here, left)
        if not in_plan or mark.line or mark.kind == "point":
            name = f"load: {mark.name}" if mark.kind == "load" else mark.name
            name = name or mark.kind * (mark.kind != "point")
            here = here - (0, 12 * (mark.kind == "load"))  # clear of the arrows
            shapes += labels.near(here, fitted(name, 170), INK, below=mark.kind not in ("point", "load"))
    return shapes + over


def _section(site: Site, units: UnitSystem, flag: Mark | None, top: float) -> tuple[list[Shape], float]:
    main, size = site.routes[0], shown("length", units).size
    zones = [mark for mark in site.marks if mark.kind in _ZONES and not mark.line]
    low, high = _levels(site)
    start, end = span([main.distance, *(one.distance for one in (*site.grounds, *site.waters))], 0.012)
    # Where the route is steep, the height sets the scale and the section does not fill the width.
    scale = min(_ACROSS / (end - start), 1.3 * _TALLEST / (high - low))
    room = _TALLEST / (scale * (high - low))
    times = max(
        [1, *(n * 10**power for power in range(6) for n in (1, 2, 3, 4, 5, 8) if n * 10**power <= room)]
    )
    height = max(times * scale * (high - low), 110)
    low, spare = high - height / (times * scale), (_ACROSS / scale - (end - start)) / 2
    box = Box(_LEFT, top + 24 + 18 * bool(zones), _ACROSS, height)
    frame = Frame(box, ((start - spare) / size, (end + spare) / size), (low / size, high / size))

    def seen(distance: Any, level: Any) -> Array:
        return frame.at(np.divide(distance, size), np.divide(level, size))

    grid, axes = scales(frame, x_labels=not _moving(site))
    if spare > 10 * (end - start):  # a riser has ground at one place only
        ground, keys = _ground(_widened(site, start - spare, end + spare), [], seen, low)
    else:
        ground, keys = _ground(site, zones, seen, low)
    if site.routes[1:]:
        keys.append(Curve("branch, projected", np.zeros(1), np.zeros(1), "line", _BRANCH))
    pipes = _pipes(site, units, flag, seen, Labels(box), low, is_thin=times * scale * main.diameter < 5)

    remark = "true scale" if times == 1 else f"heights exaggerated {times} times"
    figure = [
        *_heading(top + 14, "Long section", remark),
        Group([*grid, *ground, *pipes], box, "view"),
        *axes,
    ]
    figure.append(
        Text(11, box.top + height / 2, headed("Level", "length", units), anchor="middle", upright=True)
    )
    points = seen(main.distance, main.z)
    figure += _zone_strip(zones, [_on(main, points, [one.chainage, one.end])[:, 0] for one in zones], box.top)
    bottom = box.bottom
    if _moving(site):
        panel, moved = _movement(site, units, frame._replace(box=Box(_LEFT, bottom + 10, _ACROSS, 72)))
        figure, keys, bottom = figure + panel, keys + moved, bottom + 82
    figure.append(Text(box.right, bottom + 32, headed("Distance in plan", "length", units), anchor="end"))
    key, tall = legend(keys, Box(_LEFT, bottom + 22, _ACROSS - 140, 0))
    return figure + key, bottom + 22 + max(tall, 14)


def _levels(site: Site) -> tuple[float, float]:
    """The lowest and the highest that the section must show."""
    main = site.routes[0]
    low, high = span(
        [main.z - main.diameter, main.z + main.diameter, *(one.level for one in site.grounds)], 0
    )
    lowest, highest = span([(low, high), *(route.z for route in site.routes)], 0)
    most = max(2 * (high - low), 5.0)  # a branch that goes further is cut off, to keep the main line legible
    low, high = max(lowest, low - most), min(highest, high + most)
    wet = span([(low, high), *(one.level for one in site.waters)], 0)
    low, high = max(wet[0], low - (high - low)), wet[1]  # deep groundwater is left off
    beneath = 2.0 if site.layers else 0.0  # soft layers under the pipe matter
    return low - max(0.3 * (high - low), beneath), high + 0.2 * (high - low)


def _widened(site: Site, start: float, end: float) -> Site:
    """With its ground, water and layers drawn out to those distances."""

    def wide(levels: tuple[Level, ...]) -> tuple[Level, ...]:
        return tuple(Level(one.name, np.array([start, end]), one.level[[0, -1]]) for one in levels)

    return Site(site.routes, wide(site.grounds), wide(site.waters), wide(site.layers))


def _pipes(
    site: Site, units: UnitSystem, flag: Mark | None, seen: _Seen, labels: Labels, low: float, is_thin: bool
) -> list[Shape]:
    """The lines on the section with their marks, and the cone tests down to the level `low`."""
    main = site.routes[0]
    points = seen(main.distance, main.z)
    labels.avoid(points)
    # The walls stand a diameter apart on the exaggerated scale; the line keeps a thin pipe visible.
    along = np.gradient(main.distance + 1j * main.z)
    out = 0.5j * main.diameter * along / np.maximum(abs(along), 1e-12)
    sides = [seen(main.distance + side * out.real, main.z + side * out.imag)[::side] for side in (1, -1)]
    walls = np.vstack(sides)
    for side in sides:
        labels.avoid(side)
    shapes: list[Shape] = []
    routes = {"": (main, points)}
    for route in site.routes[1:]:
        routes[route.name] = route, (line := seen(_projected(main, route), route.z))
        shapes += [Line(line, _BRANCH, 2.2), _track(route, line, units)]
        labels.avoid(line)
    shapes += [Area(walls, _BODY), Line(np.vstack([walls, walls[:1]]), _PIPE, 1.1)]
    if is_thin:
        shapes.append(Line(points, _PIPE, 3))
    shapes += [_track(main, points, units), *_marked(site, routes, flag, labels, in_plan=False)]
    for test in (mark for mark in site.marks if mark.kind == "cone test" and site.grounds):
        at = np.interp(test.chainage, main.chainage, main.distance)
        head, foot = seen(at, [np.interp(at, site.grounds[0].distance, site.grounds[0].level), low])
        shapes += [Line([head, foot], SOFT, 1, (4, 3)), *sign(test.kind, head + np.array([0, 3]), _UP)]
        shapes += labels.near(head, fitted(test.name, 170), INK)
    for branch in site.routes[1:]:
        here = _on(main, points, branch.tee or 0.0)[0]
        end = routes[branch.name][1][-1]
        named = labels.near(end, branch.name, _BRANCH) or labels.near(here, branch.name, _BRANCH, True)
        shapes += [*sign("tee", here, _UP), *named]
    return shapes


def _projected(main: Route, branch: Route) -> Array:
    """Its distances on the section, as seen square to the main line at its tee."""
    tee = branch.tee or 0.0
    here, left = _normal(main, np.column_stack([main.x, main.y]), tee)
    along = (np.column_stack([branch.x, branch.y]) - here) @ (-left[1], left[0])
    return np.interp(tee, main.chainage, main.distance) + along


def _ground(site: Site, zones: list[Mark], seen: _Seen, low: float) -> tuple[list[Shape], list[Curve]]:
    """Soil, water and the ground's line; and their entries in the legend."""
    shapes: list[Shape] = []
    keys: list[Curve] = []
    one = np.zeros(1)

    def between(name: str, colour: str, at: Array, upper: Array, lower: Any) -> None:
        if np.any(upper > lower):
            keys.append(Curve(name, one, one, "band", colour, low=one))
            shapes.append(drawn(keys[-1], seen(at, upper), seen(at, np.minimum(lower, upper))))

    def trace(name: str, level: Level, colour: str, dash: tuple[float, ...]) -> None:
        label = f"{name} from stage “{fitted(level.name, 150)}”" if level.name else name
        keys.append(Curve(label, one, one, "dashed", colour, dash))
        shapes.append(Line(seen(level.distance, level.level), colour, 1.4, dash))

    for laid in site.grounds[:1]:
        at, surface, main = laid.distance, laid.level, site.routes[0]
        taken: dict[str, str] = {}
        for water in site.waters[:1]:
            between("open water", _OPEN_WATER, at, np.fmax(water.level, surface), surface)
        tops: list[Any] = [surface, *(np.minimum(layer.level, surface) for layer in site.layers[1:]), low]
        for count, (layer, upper, lower) in enumerate(zip(site.layers, tops, tops[1:], strict=False), 1):
            name = layer.name or f"layer {count}"
            colour = taken.setdefault(name, fill(name, list(taken.values()), _EARTH))
            between(name, colour, at, np.maximum(upper, low), np.maximum(lower, low))
        for zone in () if site.layers else zones:
            ends = np.interp([zone.chainage, zone.end or 0.0], main.chainage, main.distance)
            part = np.r_[ends[0] + 1e-6, at[(at > ends[0]) & (at < ends[1])], ends[1] - 1e-6]
            colour = taken.setdefault(zone.name, fill(zone.name, list(taken.values()), _EARTH))
            upper = np.asarray(np.interp(part, at, surface))
            if zone.kind == "bare zone":
                upper = np.minimum(upper, np.interp(part, main.distance, main.z) - main.diameter / 2)
            between("", colour, part, upper, low)
        if not (site.layers or zones):
            between("", _EARTH[0], at, surface, low)
    for count, level in enumerate(site.grounds[:5]):
        trace("ground", level, (_SURFACE, *COLOURS[2:])[count], (3, 2) if count else ())
    for count, level in enumerate(site.waters[:3]):
        if np.any(level.level > low):
            trace("water", level, _WATER, (DASHED, (2, 2), (10, 3, 2, 3))[count])
    return shapes, keys


def _zone_strip(zones: list[Mark], ends: list[Array], bottom: float) -> Iterator[Shape]:
    for zone, (left, right) in zip(zones[:_MOST_MARKS], ends, strict=False):
        y = bottom - 4
        yield Line([(left, y - 9), (left, y), (right, y), (right, y - 9)], RULE)
        if right - left > 24:
            yield Text(
                (left + right) / 2, y - 4, fitted(zone.name, right - left - 4, 11.5), SOFT, 11.5, "middle"
            )


def _moving(site: Site) -> bool:
    return any(not shift.line for shift in site.shifts)


def _movement(site: Site, units: UnitSystem, frame: Frame) -> tuple[list[Shape], list[Curve]]:
    main, shift = site.routes[0], next(one for one in site.shifts if not one.line)
    at = in_units(np.interp(shift.chainage, main.chainage, main.distance), "length", units)
    parts = {"vertical": shift.vertical, "lateral": shift.lateral, "axial": shift.axial}
    most = max(abs(part).max() for part in parts.values())
    found = []
    for (name, part), colour in zip(parts.items(), (_MOVED, COLOURS[2], COLOURS[3]), strict=True):
        if abs(part).max() > 0.02 * most:
            keep, peak = thinned(at, [part], 500), quantity(part[np.argmax(abs(part))], "small_length", units)
            label = f"{name} ground movement, up to {peak.replace('-', '−')}"
            found.append(Curve(label, at[keep], in_units(part[keep], "small_length", units), "line", colour))
    frame = frame._replace(y=span([0.0, *(one.y for one in found)], 0.12))
    grid, axes = scales(frame)
    shapes = [*grid]
    for one in found:
        points = frame.at(one.x, one.y)
        shapes += [
            Area(np.vstack([points, frame.at(one.x[[-1, 0]], 0)]), one.colour, 0.14),
            drawn(one, points),
        ]
    label = headed("Moved", "small_length", units)
    middle = frame.box.top + frame.box.height / 2
    return [Group(shapes, frame.box), *axes, Text(11, middle, label, anchor="middle", upright=True)], found
