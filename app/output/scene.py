"""What a 3-D view shows, and from where. The picture, the report and the window all draw this."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from pipebed.catalogue import KINDS
from pipebed.output.stations import (
    Stations,
    column,
    measure_of,
    take,
    thinned,
    unsolved,
    vectors,
    where_it_happens,
)
from pipebed.output.tube import Magnification, Tube, at, frames, ovalisation, quads, tube
from pipebed.output.wording import headed, words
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
    """Coordinates are from the middle of the scene: graphics cannot resolve grid coordinates.

    The stations, the pipe and the route hold the main line and then each branch.
    """

    stations: Stations
    pipe: Tube
    route: Array  # the undeformed axis
    ground: Array  # (stations, 2, 3): the edges of a strip of moved ground under the pipe
    ties: Array  # (marks, 2, 3): lines across that strip, at round chainages
    marks: tuple[str, ...]  # their chainages; "" for those without a label
    scale: Magnification
    view: Array  # rows: to the right, upward, and towards the eye
    caption: str
    lines: tuple[str, ...]  # of each station; "" for the main line

    @property
    def routes(self) -> list[Array]:
        return np.split(self.route, 1 + np.flatnonzero(~self._joined))

    @property
    def _joined(self) -> NDArray[np.bool_]:
        return np.array([one == other for one, other in pairwise(self.lines)])

    def faces(self, sides: int) -> NDArray[np.intp]:
        """Of the wall, among `pipe.points(sides)`."""
        return quads(len(self.route), sides)[np.repeat(self._joined, sides)]

    def outline(self) -> Array:
        """Points that the view must hold."""
        return np.vstack([self.pipe.points(8).reshape(-1, 3), self.route, self.ground.reshape(-1, 3)])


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
    part = stage.stations if whole else take(stage.stations, where_it_happens(stage.stations))

    def fewer(line: Stations, count: int) -> Stations:
        kept = [column(line, name) for name in (colour, "displacement", "moment", "utilisation")]
        return take(line, thinned(line["chainage"], kept, count))

    stations = fewer(part, bins)
    branches = {name: fewer(line, bins // 3) for name, line in _branches_beside(stage, part, whole)}
    lines = {"": stations} | branches
    chainage, route = stations["chainage"], vectors(stations, "")
    routes = np.vstack([vectors(line, "") for line in lines.values()])
    middle, size = (
        (routes.min(axis=0) + routes.max(axis=0)) / 2,
        float(np.linalg.norm(np.ptp(routes, axis=0))),
    )
    route, routes = route - middle, routes - middle
    scales = [_magnification(line, vectors(line, "") - middle, size) for line in lines.values()]
    scale = Magnification(*map(min, zip(*scales, strict=True)))
    if whole:  # the route's own shape must stay recognisable
        thick = max(_round_down(0.6 * scale.diameter, fine=True), 1)
        scale = scale._replace(displacement=min(scale.displacement, thick), diameter=thick)
    if magnification is not None:
        scale = scale._replace(displacement=magnification)
    if true_section:
        scale = scale._replace(diameter=1, ovalisation=1)
    pipe = Tube(*map(np.vstack, zip(*(tube(line, scale) for line in lines.values()), strict=True)))
    pipe = pipe._replace(centre=pipe.centre - middle)

    radius = scale.diameter * column(stations, "outside_diameter").max() / 2
    _, left, up = frames(chainage, route, 1.5 * _BED_WIDTH * radius)
    bed = route + scale.displacement * vectors(stations, "ground_") - 1.05 * radius * up
    spans = stations.get("bearing_capacity", np.ones(len(route)))[:, None] == 0
    spans &= column(stations, "soil_vertical")[:, None] <= 0  # a floor shows where the pipe lies on it
    side = np.where(spans, 0.0, _BED_WIDTH * radius * left)
    bed = np.where(spans, pipe.centre[: len(route)], bed)  # out of sight where there is no soil
    ground = np.stack([bed - side, bed + side], axis=1)

    unit = shown("length", units)
    start, end = chainage[[0, -1]] / unit.size
    step = _round_down((end - start) / 4)
    fine = step / (4 if f"{step:e}"[0] == "2" else 5)
    marks = np.arange(np.ceil(start / fine), np.floor(end / fine) + 1)
    ties = np.stack([at(chainage, ground[:, edge], marks * fine * unit.size) for edge in (0, 1)], axis=1)
    labels = tuple(
        "" if mark % round(step / fine) or np.allclose(*tie) else f"{mark * fine + 0:.10g} {unit.label}"
        for mark, tie in zip(marks, ties, strict=True)
    )
    caption = f"Displacement ×{scale.displacement:g}, diameter ×{scale.diameter:g}"
    caption += f", ovalisation ×{scale.ovalisation:g}." if "ovalisation" in stations else "."
    if len(part["chainage"]) < len(stage.stations["chainage"]):
        length = stage.stations["chainage"][-1] / unit.size
        caption += f" Chainage {start:.0f} to {end:.0f} of {length:.0f} {unit.label}."
    if unsolved(part).any():
        caption += " Drawn round where Annex A has no solution."
    view = _view(route, pipe.centre)
    every = {name: np.concatenate([column(line, name) for line in lines.values()]) for name in stations}
    names = tuple(name for name, line in lines.items() for _ in line["chainage"])
    return Scene(every, pipe, routes, ground, ties, labels, scale, view, caption, names)


def _branches_beside(stage: StageResult, part: Stations, whole: bool) -> Iterator[tuple[str, Stations]]:
    """Those that start beside this part of the main line, as far as suits its length."""
    main, (start, end) = stage.stations, part["chainage"][[0, -1]]
    for name, branch in stage.branches.items():
        line = branch.stations
        away = np.linalg.norm(vectors(main, "") - vectors(line, "")[0], axis=1)
        if start <= main["chainage"][np.argmin(away)] <= end:
            reach = np.inf if whole else (end - start) / 2
            yield name, take(line, slice(int(np.searchsorted(line["chainage"], reach)) + 1))


def _magnification(stations: Stations, route: Array, size: float) -> Magnification:
    diameter = max(column(stations, "outside_diameter").max(), 1e-6)
    thick = max(_round_down(1.3 * _THICKNESS * size / diameter, fine=True), 1)
    moved, ground = vectors(stations, "displacement_"), vectors(stations, "ground_")
    along = frames(stations["chainage"], route, diameter)[0]
    steps = np.diff(stations["chainage"])
    shortening = -np.sum(np.diff(moved, axis=0) * along[1:], axis=1) / np.maximum(steps, 0.1 * diameter)
    # The movement is plain to see, yet the pipe stays near its bed and is never pushed through itself.
    demands = (
        np.linalg.norm(np.vstack([moved, ground]), axis=1).max() / (_SWING * size),
        np.linalg.norm(np.cross(moved - ground, along), axis=1).max() / (1.5 * thick * diameter),
        shortening.max() / 0.5,
        1e-3,
    )
    oval = max(2 * abs(ovalisation(stations)).max() / diameter, 0.004)
    return Magnification(
        max(_round_down(1 / max(demands), fine=True), 1), thick, max(_round_down(0.2 / oval), 1)
    )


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
