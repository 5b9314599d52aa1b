"""What a 3-D view shows, and from where. The picture, the report and the window all draw this."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from pipebed.catalogue import KINDS
from pipebed.output.stations import (
    MAIN_COLUMNS,
    Stations,
    column,
    in_a_row,
    measure_of,
    take,
    thinned,
    unsolved,
    vectors,
    where_it_happens,
)
from pipebed.output.tube import Magnification, Tube, advance, at, frames, ovalisation, tube
from pipebed.output.wording import headed, line_of, words
from pipebed.record.arrays import Array
from pipebed.results import Results, StageResult
from pipebed.units.measures import UnitSystem, shown
from pipebed.units.text import in_units

GROUND, GROUND_LINES, ROUTE = "#dcc79c", "#a88c5a", "#3c4650"
MARKS = "#7a6337"
GROUND_OPACITY = 0.55
_RISING = ("#3f74b0", "#62b7c9", "#c5e0a5", "#f9d45c", "#f08a35", "#c8231e")
_SIGNED = ("#1d4f9c", "#62a5d6", "#d5d9dc", "#f39b55", "#c8231e")
# As fractions of the scene's size: the drawn diameter, and the greatest drawn displacement.
_THICKNESS, _SWING = 1 / 30, 0.12
_BED_WIDTH = 4.0  # to either side, in drawn radii
# The shares of its `advance` that the tube keeps when it is thickened, and then when it is moved further.
_THICKENED, _MAGNIFIED = 0.2, 0.4
_AROUND = 40.0  # diameters: the least of the other lines that is shown round an event


@dataclass(frozen=True)
class Paint:
    """A result as colour. Numbers are in the units shown."""

    label: str
    values: Array
    low: float
    high: float
    colours: tuple[str, ...]

    @property
    def range(self) -> str:
        """Of the values, to four digits of the larger end."""
        places = 3 - int(np.floor(np.log10(max(abs(self.low), abs(self.high)))))
        ends = (round(float(end), max(places, 0)) + 0.0 for end in (self.values.min(), self.values.max()))
        return " to ".join(f"{end:.10g}" for end in ends)


@dataclass(frozen=True)
class Scene:
    """Coordinates are from the middle of the scene: graphics cannot resolve grid coordinates."""

    stations: Stations
    pipe: Tube
    route: Array  # the undeformed axis
    ground: Array  # (stations, 2, 3): the edges of a strip of moved ground under the pipe
    ties: Array  # (marks, 2, 3): lines across that strip, at round chainages
    marks: tuple[str, ...]  # their chainages; "" for those without a label
    scale: Magnification
    view: Array  # rows: to the right, upward, and towards the eye
    caption: str
    line: str = ""  # of a branch
    others: tuple["Scene", ...] = ()  # the further lines in view, with the same scale and view

    @property
    def lines(self) -> list["Scene"]:
        return [self, *self.others]

    @property
    def all_stations(self) -> Stations:
        """Line after line, as a `Paint` has them."""
        return in_a_row([line.stations for line in self.lines])

    def by_line(self, values: Array) -> list[Array]:
        return np.split(values, np.cumsum([len(line.route) for line in self.lines[:-1]], dtype=int))

    def labels(self) -> list[tuple[Array, str]]:
        """Each with its tie."""
        return [pair for line in self.lines for pair in zip(line.ties, line.marks, strict=True) if pair[1]]

    def outline(self) -> Array:
        """Points that the view must hold."""
        shapes = (shape for one in self.lines for shape in (one.pipe.points(8), one.route, one.ground))
        return np.vstack([shape.reshape(-1, 3) for shape in shapes])


def shown_whole(results: Results) -> bool:
    return results.kind in KINDS and KINDS[results.kind].shown_whole


def paint(stations: Stations, name: str, units: UnitSystem) -> Paint:
    values = in_units(column(stations, name), measure_of(name), units)
    label = headed(words(name).capitalize(), measure_of(name), units)
    low, high = float(values.min()), float(values.max())
    if min(-low, high) > 0.1 * max(-low, high) > 1e-9:
        return Paint(label, values, -max(-low, high), max(-low, high), _SIGNED)
    if high - low <= 1e-6 * max(abs(low), abs(high), 1e-3):
        return Paint(label, values, low, low + (abs(low) if abs(low) > 1e-6 else 1), _RISING)
    low, high = (0.0 if 0 < low < 0.1 * high else low), (0.0 if 0.1 * low < high < 0 else high)
    return Paint(label, values, low, high, _RISING[::-1] if -low > high else _RISING)


def scene(
    stage: StageResult,
    colour: str,
    units: UnitSystem,
    *,
    whole: bool = False,
    magnification: float | None = None,
    true_section: bool = False,
    bins: int = 300,
) -> Scene:
    parts = [(one, one.stations) for one in stage.lines] if whole else _close(stage)
    drawn = [_thinned(part, colour, max(bins // len(parts), 20)) for _, part in parts]
    routes = np.vstack([vectors(stations, "") for stations in drawn])
    middle = (routes.min(axis=0) + routes.max(axis=0)) / 2
    scale = _magnification(drawn, routes - middle)
    if whole:  # the route's own shape must stay recognisable
        thick = max(_round_down(0.6 * scale.diameter, fine=True), 1)
        scale = scale._replace(displacement=min(scale.displacement, thick), diameter=thick)
    scale = _unfolded(drawn, scale)
    if magnification is not None:
        scale = scale._replace(displacement=magnification)
    if true_section:
        scale = scale._replace(diameter=1, ovalisation=1)
    unit = shown("length", units)
    step = _round_down(max(np.ptp(stations["chainage"]) for stations in drawn) / unit.size / 4)
    first, *others = (
        _line(line_of(one), stations, middle, scale, step, units)
        for (one, _), stations in zip(parts, drawn, strict=True)
    )
    view = _view(first.route, np.vstack([one.pipe.centre for one in (first, *others)]))
    if (
        others
        and np.mean(np.vstack([one.route for one in others]) @ view[2]) > first.route.mean(axis=0) @ view[2]
    ):
        view = view * (-1, -1, 1)  # from the side where the branches do not hide their run
    return replace(first, view=view, caption=_caption(stage, parts, scale, units), others=tuple(others))


def _thinned(stations: Stations, colour: str, bins: int) -> Stations:
    """The page can colour the pipe by any main column, and states its range. So their extremes stay too."""
    shaping = [column(stations, name) for name in (colour, "displacement", "moment", "utilisation")]
    extremes = [pick(column(stations, name)) for name in MAIN_COLUMNS for pick in (np.argmin, np.argmax)]
    return take(stations, np.union1d(thinned(stations["chainage"], shaping, bins), extremes))


def _caption(
    stage: StageResult, parts: list[tuple[StageResult, Stations]], scale: Magnification, units: UnitSystem
) -> str:
    unit, (line, part) = shown("length", units), parts[0]
    caption = f"Displacement ×{scale.displacement:g}, diameter ×{scale.diameter:g}"
    caption += f", ovalisation ×{scale.ovalisation:g}." if "ovalisation" in part else "."
    if len(part["chainage"]) < len(line.stations["chainage"]):
        start, end = part["chainage"][[0, -1]] / unit.size
        length = line.stations["chainage"][-1] / unit.size
        caption += f" Chainage {start:.0f} to {end:.0f} of {length:.0f} {unit.label}"
        caption += f' of branch "{line_of(line)}".' if line_of(line) else "."
    if unseen := len(stage.lines) - len(parts):
        caption += f" Lines out of view: {unseen}."
    if any(unsolved(part).any() for _, part in parts):
        caption += " Drawn round where Annex A has no solution."
    return caption


def _close(stage: StageResult) -> list[tuple[StageResult, Stations]]:
    """Where it happens on the governing line, and as much of the others as lies round that."""
    focus = max(stage.lines, key=lambda one: column(one.stations, "utilisation").max())
    event = take(focus.stations, where_it_happens(focus.stations))
    if not stage.branches:
        return [(stage, event)]
    points = vectors(event, "")
    least = _AROUND * column(stage.stations, "outside_diameter").max()
    reach = max(float(np.linalg.norm(np.ptp(points, axis=0))) / 2, least)
    centre, found = (points.min(axis=0) + points.max(axis=0)) / 2, []
    for one in stage.lines:
        near = np.flatnonzero(np.linalg.norm(vectors(one.stations, "") - centre, axis=1) <= 1.3 * reach)
        if len(near):
            part = take(one.stations, slice(max(near[0] - 1, 0), near[-1] + 2))
            found += [(one, part)] * bool(np.ptp(part["chainage"]) > 0.01)
    return found or [(focus, event)]


def _line(
    name: str, stations: Stations, middle: Array, scale: Magnification, step: float, units: UnitSystem
) -> Scene:
    """`step` is that of the labelled chainages, in the unit shown."""
    chainage, route, pipe = stations["chainage"], vectors(stations, "") - middle, tube(stations, scale)
    pipe = pipe._replace(centre=pipe.centre - middle)
    radius = scale.diameter * column(stations, "outside_diameter").max() / 2
    _, left, up = frames(chainage, route, 1.5 * _BED_WIDTH * radius)
    bed = route + scale.displacement * vectors(stations, "ground_") - 1.05 * radius * up
    spans = stations.get("bearing_capacity", np.ones(len(route)))[:, None] == 0
    spans &= column(stations, "soil_vertical")[:, None] <= 0  # a floor shows where the pipe lies on it
    side = np.where(spans, 0.0, _BED_WIDTH * radius * left)
    bed = np.where(spans, pipe.centre, bed)  # out of sight where there is no soil
    ground = np.stack([bed - side, bed + side], axis=1)

    unit = shown("length", units)
    start, end = chainage[[0, -1]] / unit.size
    fine = step / (4 if f"{step:e}"[0] == "2" else 5)
    marks = np.arange(np.ceil(start / fine), np.floor(end / fine) + 1)
    ties = np.stack([at(chainage, ground[:, edge], marks * fine * unit.size) for edge in (0, 1)], axis=1)
    labels = tuple(
        "" if mark % round(step / fine) or np.allclose(*tie) else f"{mark * fine + 0:.10g} {unit.label}"
        for mark, tie in zip(marks, ties, strict=True)
    )
    if name:  # its chainage would be taken for that of the main line
        labels = (*[""] * len(ties), name)
        ties = np.vstack([ties, ground[-1:]])
    return Scene(stations, pipe, route, ground, ties, labels, scale, np.eye(3), "", name)


def _magnification(lines: list[Stations], routes: Array) -> Magnification:
    size, every = float(np.linalg.norm(np.ptp(routes, axis=0))), in_a_row(lines)
    diameter = max(column(every, "outside_diameter").max(), 1e-6)
    # A short branch must still stand out of its run.
    widest = min([1.3 * _THICKNESS * size, *(np.ptp(one["chainage"]) / 2.5 for one in lines[1:])])
    thick = max(_round_down(widest / diameter, fine=True), 1)
    # The movement is plain to see, yet the pipe stays near its bed and is never pushed through itself.
    demands = [1e-3]
    for stations in lines:
        moved, ground = vectors(stations, "displacement_"), vectors(stations, "ground_")
        along = frames(stations["chainage"], vectors(stations, ""), diameter)[0]
        steps = np.diff(stations["chainage"])
        shortening = -np.sum(np.diff(moved, axis=0) * along[1:], axis=1) / np.maximum(steps, 0.1 * diameter)
        demands += [
            np.linalg.norm(np.vstack([moved, ground]), axis=1).max() / (_SWING * size),
            np.linalg.norm(np.cross(moved - ground, along), axis=1).max() / (1.5 * thick * diameter),
            shortening.max() / 0.5,
        ]
    oval = max(2 * abs(ovalisation(every)).max() / diameter, 0.004)
    return Magnification(
        max(_round_down(1 / max(demands), fine=True), 1), thick, max(_round_down(0.2 / oval), 1)
    )


def _unfolded(lines: list[Stations], wanted: Magnification) -> Magnification:
    """The greatest magnifications, up to those wanted, at which the wall folds nowhere inside a curve.

    The diameter is fitted to the true shape first. Only a sharp corner is let be.
    """

    def advances(scale: Magnification) -> Array:
        return np.concatenate([advance(stations, scale) for stations in lines])

    by_line = [advance(stations, wanted._replace(displacement=1, diameter=1)) for stations in lines]
    clear = [_clear_of_corners(*pair, wanted.diameter) for pair in zip(lines, by_line, strict=True)]
    true = np.concatenate(by_line)
    counts = np.concatenate(clear) & ~np.isnan(true)
    for diameter in _steps_down(wanted.diameter):
        unmagnified = advances(wanted._replace(displacement=1, diameter=diameter))[counts]
        if np.all(unmagnified >= _THICKENED * true[counts]):
            break
    for displacement in _steps_down(wanted.displacement):
        scale = wanted._replace(displacement=displacement, diameter=diameter)
        if np.all(advances(scale)[counts] >= _MAGNIFIED * unmagnified):
            break
    return scale


def _clear_of_corners(stations: Stations, true_advance: Array, thickening: float) -> NDArray[np.bool_]:
    """Of each step between rings. At a sharp mitre even the true pipe meets itself inside."""
    middle = (stations["chainage"][:-1] + stations["chainage"][1:]) / 2
    corners = middle[true_advance <= 0]
    reach = thickening * column(stations, "outside_diameter").max()
    return np.all(abs(middle[:, None] - corners) > reach, axis=1)


def _steps_down(number: float) -> Iterator[float]:
    """That round number, and each smaller one down to 1."""
    while number > 1:
        yield number
        number = _round_down(0.99 * number, fine=True)
    yield 1.0


def _round_down(number: float, fine: bool = False) -> float:
    power = 10 ** np.floor(np.log10(number))
    steps = (1, 2, 3, 4, 5, 6, 8) if fine else (1, 2, 5)
    return float(max(step for step in steps if step * power <= number * (1 + 1e-9)) * power)


def _view(route: Array, pipe: Array) -> Array:
    """From the right of the route and a little ahead of its start; higher where it swings in plan."""
    chord = route[-1, :2] - route[0, :2]
    plan = route[:, :2] - route[:, :2].mean(axis=0)
    heading = np.linalg.eigh(plan.T @ plan)[1][:, -1]
    heading = heading if heading @ chord >= 0 else -heading
    # A dip that also curves away from the eye would look straight, so it is seen from its other side.
    bow = route.mean(axis=0) - (route[0] + route[-1]) / 2
    away, down = bow[:2] @ (-heading[1], heading[0]), -bow[2]
    if min(away, down) > 0.2 * max(away, down) > 1e-3 * np.ptp(route):
        heading = -heading
    sideways, upward = np.ptp(pipe[:, :2] @ (-heading[1], heading[0])), np.ptp(pipe[:, 2])
    elevation = np.radians(20 + 22 * sideways / (sideways + upward + 1e-9 * np.ptp(pipe)))
    azimuth = np.arctan2(heading[1], heading[0]) - np.radians(24)
    right = np.array([np.cos(azimuth), np.sin(azimuth), 0])
    eye = np.cos(elevation) * np.array([right[1], -right[0], 0]) + (0, 0, np.sin(elevation))
    return np.array([right, np.cross(eye, right), eye])
