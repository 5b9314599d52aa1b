"""The figures of some results, as a page shows them. Each is laid out once, for its PNG and for the page."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from pipebed.output import wording
from pipebed.output.axes import COLOURS, EARLIER
from pipebed.output.choice import Choice, choose
from pipebed.output.drawing import job_drawing
from pipebed.output.panels import alike, panels
from pipebed.output.plots import chart_figure
from pipebed.output.scene import GROUND, GROUND_LINES, GROUND_OPACITY, ROUTE, Paint, paint, shown_whole
from pipebed.output.sketch import Figure
from pipebed.output.stations import MAIN_COLUMNS, drawable, telling_stage
from pipebed.results import Results, StageResult
from pipebed.units.measures import shown
from pipebed.units.text import in_units

_MOST_STAGES, _MOST_BRANCHES = 12, 6  # so that the page opens at once


class Sheet(NamedTuple):
    """Results along the pipe. The screen shows one stage at a time, and paper has the `printed` sheets."""

    figure: Figure
    stage: int | None  # its place among those plotted; None where stages share it
    printed: bool
    line: str = ""


class Gallery:
    """What an `earlier` run has under the same name is drawn beneath, in grey."""

    def __init__(self, results: Results, colour: str | None = None, earlier: Results | None = None) -> None:
        self.results, self.earlier = results, earlier
        self.stages = drawable(results)
        self.choice = choose(results, colour=colour) if self.stages else None
        self.chosen = _chosen_stages(results, self.stages)
        self.plotted = [self.stages[index] for index in self.chosen]
        self.first = self.chosen.index(self.choice.index) if self.choice else 0
        self._zoom = not shown_whole(results)
        self._charts: dict[int, Figure] = {}
        self._stages: dict[int, Figure] = {}

    def drawing(self) -> Figure | None:
        return job_drawing(self.results)

    def chart(self, index: int) -> Figure:
        if index not in self._charts:
            chart = self.results.charts[index]
            same = (
                one
                for one in (self.earlier.charts if self.earlier else ())
                if (one.name, one.x_measure, one.y_measure) == (chart.name, chart.x_measure, chart.y_measure)
            )
            self._charts[index] = chart_figure(chart, self.results.units, next(same, None))
        return self._charts[index]

    def stage(self, index: int) -> Figure:
        figure = self._stages.get(index) or self._along(self.stages[index], self._before(self.stages[index]))
        if index in self.chosen:
            self._stages[index] = figure
        return figure

    def branch(self, index: int, name: str) -> Figure:
        stage = self.stages[index]
        before = self._before(stage)
        return self._along(stage.branches[name], before.branches.get(name) if before else None, name)

    def _before(self, stage: StageResult) -> StageResult | None:
        stages = drawable(self.earlier) if self.earlier else []
        return next((one for one in stages if one.name == stage.name), None)

    def _along(self, stage: StageResult, before: StageResult | None, line: str = "") -> Figure:
        title = wording.stage_title(stage) + (f', branch "{line}"' if line else "")
        if before is None:
            return panels(title, [("", stage.stations)], self.results.units, self._zoom)
        layers = [("before", before.stations), ("now", stage.stations)]
        return panels(title, layers, self.results.units, self._zoom, (EARLIER, COLOURS[0]))

    def sheets(self) -> Iterator[Sheet]:
        """The main line's, and then each branch's."""
        held = dict.fromkeys(name for stage in self.plotted for name in stage.branches)
        by_use = (name for name in map(wording.line_of, wording.ranked(self.results)) if name in held)
        wanted = list(dict.fromkeys([*by_use, *held]))[:_MOST_BRANCHES]
        for line in ["", *(name for name in held if name in wanted)]:
            places = [n for n, stage in enumerate(self.plotted) if not line or line in stage.branches]
            stages = [self.plotted[n].branches[line] if line else self.plotted[n] for n in places]
            for group in [[n] for n in range(len(stages))] if self.earlier else alike(stages):
                for place in (places[n] for n in group):
                    index = self.chosen[place]
                    yield Sheet(
                        self.branch(index, line) if line else self.stage(index), place, len(group) == 1, line
                    )
                if len(group) > 1:
                    title = "Stages that look alike" + f', branch "{line}"' * bool(line)
                    layers = [(wording.stage_name(stages[n]), stages[n].stations) for n in group]
                    yield Sheet(panels(title, layers, self.results.units, self._zoom), None, True, line)

    @property
    def branches_left_out(self) -> int:
        return max((len(stage.branches) for stage in self.plotted), default=0) - _MOST_BRANCHES

    def views(self) -> dict[str, Any] | None:
        return _views(self.choice, self.chosen) if self.choice else None


def _chosen_stages(results: Results, stages: list[StageResult]) -> list[int]:
    """All; or of very many, the most strained, the last and those that govern checks."""
    if not stages:
        return []
    names = [stage.name for stage in stages]
    governing = (check.stage for check in wording.ranked(results))
    wanted = [names[telling_stage(stages)], names[-1], *governing]
    order = [names.index(name) for name in wanted if name in names]
    return sorted(list(dict.fromkeys(order + list(range(len(names)))))[:_MOST_STAGES])


def _views(choice: Choice, chosen: list[int]) -> dict[str, Any]:
    """What turn.js needs to turn the pipe."""
    return {
        "stages": [_view(choice.at_stage(index), choice.colour) for index in chosen],
        "unit": shown("length", choice.units).label,
        "style": {"ground": GROUND, "lines": GROUND_LINES, "route": ROUTE, "opacity": GROUND_OPACITY},
    }


def _view(choice: Choice, first_colour: str) -> dict[str, Any]:
    """Its points are whole ten-thousandths of the scene's size, which keeps the page small."""
    scene, _ = choice.drawn(bins=120)
    size, stations = np.linalg.norm(np.ptp(scene.outline(), axis=0)), scene.all_stations
    shapes = [
        one.pipe._asdict() | {"route": one.route, "ground": one.ground, "ties": one.ties}
        for one in scene.lines
    ]
    points = {name: np.vstack([one[name] for one in shapes]) / size * 1e4 for name in shapes[0]}
    colours = [name for name in dict.fromkeys((first_colour, *MAIN_COLUMNS)) if name in choice.stage.stations]
    return {name: np.round(some).astype(int).tolist() for name, some in points.items()} | {
        "chainage": in_units(stations["chainage"], "length", choice.units).round(3).tolist(),
        "lines": [(one.line, len(one.route)) for one in scene.lines],
        "caption": scene.caption,
        "marks": [mark for one in scene.lines for mark in one.marks],
        "azimuth": float(np.arctan2(scene.view[0, 1], scene.view[0, 0])),
        "elevation": float(np.arcsin(scene.view[2, 2])),
        "paints": [_levels(paint(stations, name, choice.units)) for name in colours],
    }


def _levels(one: Paint) -> dict[str, Any]:
    """A result as 256 levels of colour, with the texts of its colour bar."""
    ends = np.round((one.low, one.high), 7) + 0.0
    return {
        "label": one.label,
        "range": one.range,
        "ends": [f"{end:.4g}" if abs(end) < 1e4 else f"{end:.0f}" for end in ends],
        "colours": one.colours,
        "levels": np.round(255 * (one.values - one.low) / (one.high - one.low)).astype(int).tolist(),
    }
