"""From a cause's table to its movement, with each step written down."""

from collections.abc import Callable, Mapping
from math import exp, pi
from typing import Any

import numpy as np

from pipebed.fem.model import Surroundings
from pipebed.kinds.beam import cause_tables as given
from pipebed.kinds.beam.burial import Burial
from pipebed.kinds.beam.embankments import Embankments
from pipebed.kinds.beam.layout import Layout
from pipebed.kinds.beam.route_places import RoutePlaces
from pipebed.record.checks import MAIN
from pipebed.record.tables import Chart, Table
from pipebed.record.values import Measure
from pipebed.record.worksheet import Worksheet
from pipebed.soil.causes.base import Line, Places
from pipebed.soil.causes.excavation import TOWARDS_WALL, Pit
from pipebed.soil.causes.mining import Panel
from pipebed.soil.causes.tunnel import Tunnel
from pipebed.soil.causes.wave import Wave
from pipebed.soil.movement import Caused
from pipebed.soil.spring_law import LATERAL

Row = tuple[str, float, Measure, str, str]

_ONE_WAY = np.radians(8.0)  # between legs that one wave serves: cos² is 0.98
_USUAL_WIDTH = (0.2, 0.7)


class Causes:
    """Takes the stages in order, as an embankment builds on those before it."""

    def __init__(
        self, layout: Layout, histories: Mapping[str, Mapping[int, Burial]], sheet: Worksheet
    ) -> None:
        """`histories` are those of all lines, by name."""
        self.layout, self._histories, self.sheet = layout, histories, sheet
        self._line_places: dict[tuple[str, int], tuple[RoutePlaces, Surroundings]] = {}
        self.elsewhere: list[
            tuple[str, int, Caused]
        ] = []  # another line, the stage's index, and its movement
        self.embankments = Embankments(layout, sheet)
        self.charts: list[Chart] = []

    @property
    def tables(self) -> list[Table]:
        return self.embankments.tables

    def movements(self, count: int, number: int) -> list[Caused]:
        """Of that entry in that stage, both counted from 1. Empty if it is refused, part of another, or
        placed from another line."""
        stage = self.layout.case.stage[count - 1]
        table, key = stage.ground[number - 1], f"stage[{count}].ground[{number}]"
        self._name, self._group = f"stage_{count}_ground_{number}", f"Stage {stage.name!r}, {table.shape}"
        self._group += f" {number}" * (len(stage.ground) > 1)
        if (table.line or MAIN) != self.layout.name:
            return []
        self._all = {name: self._in_stage(name, count) for name in self._histories}
        self._places = self._all[self.layout.name][0]
        builders: dict[type, Callable[[Any, str], Caused | None]] = {
            given.Tunnel: self._tunnel,
            given.Mining: self._mining,
            given.Excavation: self._excavation,
            given.Wave: self._wave,
            given.Embankment: lambda *_: self.embankments.placed(
                self._places, count, number, self._name, self._group
            ),
        }
        if (movement := builders[type(table)](table, key)) is None:
            return []
        title = self._group + ": the ground's movement" + ", in one position" * movement.cause.transient
        self.charts.append(self._places.summary(movement, self._name, title, self.sheet))
        self.elsewhere += [
            (name, count - 1, places.movement_of(movement.cause, []))
            for name, (places, _) in self._all.items()
            if places is not self._places and places.is_moved_by(movement.cause)
        ]
        return [movement]

    def _in_stage(self, name: str, count: int) -> tuple[RoutePlaces, Surroundings]:
        history = self._histories[name]
        latest = max(one for one in history if one <= count)
        if (name, latest) not in self._line_places:
            buried = history[latest]
            self._line_places[name, latest] = (
                RoutePlaces(self.layout.lines[name], buried.state),
                buried.surroundings,
            )
        return self._line_places[name, latest]

    @property
    def _everywhere(self) -> Places:
        routes = (places.route for places, _ in self._all.values())
        return Places(*map(np.concatenate, zip(*routes, strict=True)))

    def _first(self, where: np.ndarray) -> str:
        """Of the places in `_everywhere`."""
        line_places = [places for places, _ in self._all.values()]
        first = int(where.argmax())
        name = np.repeat(list(self._all), [len(one.samples) for one in line_places])[first]
        at = self.layout.show(np.concatenate([one.samples for one in line_places])[first])
        return at if name == self.layout.name else f'{at} of "{name}"'

    def _show(self, *rows: Row) -> None:
        for name, value, measure, symbol, formula in rows:
            self.sheet.show(f"{self._name}_{name}", value, measure, symbol, formula)

    def _tunnel(self, table: given.Tunnel, key: str) -> Caused | None:
        layout, route = self.layout, self._everywhere
        at, line = self._places.line(table, key)
        there = self._places.place(at)
        level = float(there.surface[0]) - table.depth
        tunnel = Tunnel(line, level, table.depth, table.diameter, table.volume_loss, table.trough_width)
        low = route.in_ground - route.diameter / 2 <= level + table.diameter / 2
        if (low := low & (np.abs(line.local(route.plan)[1]) < table.diameter + 2 * table.depth)).any():
            cause = (
                f"At {self._first(low)} the pipe is not above the tunnel's crown, "
                "and the trough's formulas hold only there."
            )
            layout.refuse(f"{key}.depth", cause, "Give the depth of the tunnel's axis below the ground.")
        if low.any() or not self._places.reaches(tunnel, key):
            return None
        if table.volume_loss > table.terms.trusted:
            layout.warnings.append(
                f"{key}.volume_loss is above 5 %, where the ground caves and the trough is narrower than a "
                "Gaussian. Check the number, or give the measured trough as a table."
            )
        if not _USUAL_WIDTH[0] <= table.trough_width <= _USUAL_WIDTH[1]:
            layout.warnings.append(f"{key}.trough_width is outside the usual 0.2 to 0.7. Check it.")
        height, width = float(tunnel.height(there)[0]), float(tunnel.inflection(there)[0])
        deepest = float(tunnel.greatest_settlement(there)[0])
        self.sheet.heading(self._group, "Peck; O'Reilly and New")
        self._show(
            ("trough_volume", tunnel.volume, "volume_per_length", "V", "V_L π d²/4"),
            ("pipe_depth", table.depth - height, "length", "z", "of the pipe's axis at `at`"),
            ("inflection", width, "length", "i", "K (z₀ − z)"),
            ("greatest_settlement", deepest, "small_length", "S_max", "V/(√(2π) i); S = S_max exp(−y²/2i²)"),
            (
                "greatest_horizontal",
                exp(-0.5) * width * deepest / height,
                "small_length",
                "u_max",
                "u = −y S/(z₀ − z), towards the tunnel, at y = i",
            ),
            ("ground_curvature", deepest / width**2, "curvature", "κ", "S_max/i², square to the tunnel"),
            ("ground_strain", deepest / height, "ratio", "ε", "S_max/(z₀ − z), square to the tunnel"),
        )
        if table.passes:
            tunnel = tunnel.driven_past(route)
            self.sheet.heading(self._group, "Attewell")
            self._show(
                ("settlement_at_face", deepest / 2, "small_length", "S_f", "S Φ(−x/i), at x = 0"),
                (
                    "drag_at_face",
                    tunnel.volume / (2 * pi * height),
                    "small_length",
                    "u_x",
                    "V/(2π (z₀ − z)) exp(−(x² + y²)/2i²), against the drive, at x = y = 0",
                ),
                ("positions", tunnel.positions, "number", "", "of the face, at most i/6 apart"),
            )
        return self._places.movement_of(tunnel, [at])

    def _mining(self, table: given.Mining, key: str) -> Caused | None:
        at, line = self._places.line(table, key)
        sizes = (table.width, table.length or np.inf, table.depth, table.thickness)
        panel = Panel(line, *sizes, table.subsidence_factor, table.influence_angle, table.horizontal_factor)
        if not self._places.reaches(panel, key):
            return None
        if table.influence_angle < pi / 4:
            self.layout.warnings.append(
                f"{key}.influence_angle is under 45°, which spreads the trough widely. If it is an angle of "
                "draw, from the vertical, give 90° less that."
            )
        full, radius, b = panel.full_subsidence, panel.radius, table.horizontal_factor
        self.sheet.heading(self._group, "Knothe", "from memory")
        wide = "at the edge of a wide panel"
        self._show(
            (
                "full_subsidence",
                full,
                "small_length",
                "W₀",
                "q m; S = W₀/2 [erf(√π x/r) − erf(√π (x − B)/r)]",
            ),
            ("influence_radius", radius, "length", "r", "Z/tan β"),
            ("greatest_horizontal", b * full, "small_length", "u_max", f"u = b r dS/dx; b W₀ {wide}"),
            ("ground_curvature", 1.52 * full / radius**2, "curvature", "κ", f"1.52 W₀/r², {wide}"),
            ("ground_strain", 1.52 * b * full / radius, "ratio", "ε", f"1.52 b W₀/r, {wide}"),
        )
        if table.passes:
            panel = panel.driven_past(self._everywhere)
            self._show(("positions", panel.positions, "number", "", "of the face, at most r/15 apart"))
        return self._places.movement_of(panel, [at])

    def _excavation(self, table: given.Excavation, key: str) -> Caused | None:
        layout, route, samples = self.layout, self._places.route, self._places.samples
        at, line = self._places.line(table, key)
        inward = table.settlement if table.horizontal_movement is None else table.horizontal_movement
        propped = table.wall == "propped"
        pit = Pit(line, table.width, table.length, table.depth, table.settlement, inward, propped)
        if not self._places.reaches(pit, key):
            return None
        distance = pit.distance(route)
        within = np.convolve(pit.distance(self._everywhere) == 0, np.ones(5), "same") == 5
        springs = np.vstack([around.at(one.samples, one.samples) for one, around in self._all.values()])
        if (within := within & (springs[:, LATERAL] > 0)).any():
            cause = f"At {self._first(within)} the pipe lies within the pit, but in soil."
            remedy = (
                'Give the offset of the pit\'s centre; or, where the pipe crosses, a zone of model = "none".'
            )
            layout.refuse(key, cause, remedy)
            return None
        nearest = int(distance.argmin())
        if route.surface[nearest] - route.level[nearest] > table.depth / 2:
            layout.warnings.append(
                f"The pipe lies deeper than half the pit of {key}, but gets the movement of the surface. A "
                "propped wall bulges most lower down: give that as horizontal_movement."
            )
        self.sheet.heading(self._group, "Hsieh and Ou", "from memory")
        section = (
            "S_m exp(−(x − H_e/2)²/2i²), i = 0.425 H_e towards the wall and 0.699 H_e away from it"
            if propped
            else "S_m (1 − 0.636 √(x/H_e)) up to 2 H_e, then S_m (0.342 − 0.171 √(x/H_e))"
        )
        moved = pit.moved(self._places.place(float(samples[nearest])))[0]
        self._show(
            ("distance", distance[nearest], "length", "x", "the least, from the wall to the pipe"),
            ("settlement_there", -moved[2], "small_length", "S", section),
            ("at_the_wall", inward, "small_length", "u_w", "towards the pit; S_m unless given"),
            ("horizontal_there", float(np.hypot(*moved[:2])), "small_length", "u", "u_w (1 − x/4H_e)"),
        )
        if propped:
            bending = table.settlement / (TOWARDS_WALL * table.depth) ** 2
            self._show(("ground_curvature", bending, "curvature", "κ", "S_m/i², square to the wall"))
        note = "the same sections, by the distance to the corner"
        self.sheet.show(f"{self._name}_corners", "rounded", formula=note, basis="unverified")
        return self._places.movement_of(pit, [at])

    def _wave(self, table: given.Wave, key: str) -> Caused | None:
        layout, shear = self.layout, table.type == "shear"
        middle = layout.axis.length / 2
        if table.angle is not None:
            headings = [layout.heading(middle) + table.angle]
        else:
            turns = (0.0, pi / 4, -pi / 4)[: 3 if shear else 1]
            headings = _distinct(
                [leg + turn for one in layout.lines.values() for leg in _legs(one) for turn in turns]
            )
        lines = tuple(Line(self._places.place(middle).plan[0], heading) for heading in headings)
        angle = pi / 4 * shear if table.angle is None else table.angle
        wave = Wave(lines, table.peak_velocity, table.speed, table.wavelength, shear, angle)
        self.sheet.heading(self._group, "Newmark")
        self._show(
            ("ground_strain", wave.ground_strain, "ratio", "ε_g", "V/C"),
            ("amplitude", wave.amplitude, "small_length", "A", "ε_g λ/2π; u = A sin(2π x/λ − φ)"),
            ("directions", len(lines), "number", "", "in which the wave is run"),
            ("positions", wave.positions, "number", "", "128 phases φ in each direction, and its growth"),
        )
        return self._places.movement_of(wave, [middle])


def _legs(layout: Layout) -> list[float]:
    """The headings of the route, those of its longest straights first."""
    axis = layout.axis
    ends = axis.samples(_ONE_WAY)
    ways = axis.direction(0.5 * (ends[:-1] + ends[1:]))
    level = np.hypot(ways[:, 0], ways[:, 1])
    order = np.argsort(-np.round(np.diff(ends) * level, 6), kind="stable")
    return [float(np.arctan2(y, x)) for x, y, _ in ways[order[level[order] > 0.1]]] or [0.0]


def _distinct(headings: list[float]) -> list[float]:
    """A wave and its opposite have the same positions."""
    kept: list[float] = []
    for heading in headings:
        if all(abs((heading - other + pi / 2) % pi - pi / 2) > _ONE_WAY for other in kept):
            kept.append(heading)
    return kept
