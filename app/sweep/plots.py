"""The pictures of a sweep."""

import textwrap
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from pipebed.output.canvas import canvas, png
from pipebed.output.folder import slug
from pipebed.output.plots import chart_picture
from pipebed.output.sketch import INK, LIMIT, SOFT
from pipebed.output.wording import headed, number
from pipebed.record.arrays import Array
from pipebed.record.tables import Chart, Column, Series
from pipebed.sweep.summary import Response, Summary
from pipebed.sweep.wording import chance
from pipebed.sweep.wording import labels as input_labels
from pipebed.units.measures import UnitSystem
from pipebed.units.text import in_units, short

_BLUE, _ORANGE, _GREY = "#1f62a5", "#e08214", "#6b7780"
_MOST_LIMITS, _MOST_OUTPUTS, _MOST_INPUTS, _MOST_BARS = 3, 3, 12, 30
_HEADING: dict[str, Any] = {"x": 0.01, "ha": "left", "weight": "bold", "size": 10.5}


class Picture(NamedTuple):
    name: str
    content: bytes
    caption: str


def pictures(results: Summary, units: UnitSystem) -> Iterator[Picture]:
    limits = [one for one in results.responses if one.is_limit][:_MOST_LIMITS]
    shown = limits + [one for one in results.responses if not one.is_limit][:_MOST_OUTPUTS]
    if results.sampled:
        caption = (
            "The point counts every undecided sample as not passing; the upper end counts it as passing."
        )
        yield Picture("probability", _probabilities(results), caption)
    if results.sampled and limits:
        caption = "A curve ends below 100 % where samples lie far beyond the limit, or have no result."
        yield Picture("distribution", chart_picture(_distribution(limits), units), caption)
    if shown and len(results.inputs) > 1:
        caption = (
            "Blue: the result rises with the input. Orange: it falls. Grey: neither, or the input is a word. "
            "The figure is the rank correlation."
        )
        if results.plan.sweep.method == "table":
            caption += " Inputs that move together in the table each get the credit for the same effect."
        yield Picture("sensitivity", _shares(results, shown), caption)
    for count, response in enumerate(shown, 1):
        yield Picture(f"response_{count}_{slug(response.name)}", _response(results, response, units), "")


def _probabilities(results: Summary) -> bytes:
    limits, count = list(results.limits.values())[:_MOST_BARS], results.plan.count
    with canvas(0.95 + 0.24 * len(limits), layout="constrained") as figure:
        axes: Any = figure.add_subplot()
        for row, one in enumerate(limits):
            low, point, high = 100 * np.array((one.low, one.probability, one.high))
            colour = _BLUE if row else INK
            axes.plot((low, high), (row, row), color=colour, marker="|", linewidth=1.5, clip_on=False)
            axes.plot(point, row, "o", color=colour, markersize=5, clip_on=False)
        axes.set_yticks(range(len(limits)), [short(one.title, 55) for one in limits], color=INK)
        axes.set(ylim=(len(limits) - 0.5, -0.5), xlabel="Probability of passing [%]")
        axes.set_xlim(max(axes.get_xlim()[0], 0), 100)
        figures = axes.secondary_yaxis("right")
        figures.set_yticks(range(len(limits)), [chance(one, count) for one in limits], color=INK)
        figures.tick_params(length=0, pad=8)
        confidence = f"{100 * results.plan.sweep.confidence:g} %"
        figure.suptitle(
            f"Probability of passing each limit, with its {confidence} confidence interval", **_HEADING
        )
        return png(figure)


def _distribution(limits: list[Response]) -> Chart:
    series = []
    for one in limits:
        used = np.sort(one.numbers[np.isfinite(one.numbers)])
        shares = np.arange(1, len(used) + 1) / len(one.numbers)
        near = used <= max(3.0, np.median(used) * 3)  # a few samples near collapse would flatten the rest
        series.append(Series(one.title, used[near], shares[near]))
    series.append(Series("limit", np.ones(2), np.array([0.0, 1.0]), "limit"))
    title = "Distribution of the utilisation"
    return Chart(
        "distribution", title, "Utilisation", "number", "Samples at or below", "ratio", tuple(series)
    )


def _leading(results: Summary, responses: list[Response]) -> list[Column]:
    """The inputs, those that matter most first."""

    def weight(column: Column) -> float:
        found = (results.sensitivities[one.name].get(column.name) for one in responses)
        return max((one.share for one in found if one), default=0.0)

    return sorted(results.inputs, key=weight, reverse=True)[:_MOST_INPUTS]


def _shares(results: Summary, responses: list[Response]) -> bytes:
    names = [column.name for column in _leading(results, responses)]
    words = input_labels(results.plan)
    across = 2 if len(responses) == 4 else min(len(responses), 3)
    down = -(-len(responses) // across)
    with canvas(0.5 + down * (0.75 + 0.24 * len(names)), layout="constrained") as figure:
        for index, response in enumerate(responses):
            axes: Any = figure.add_subplot(down, across, index + 1)
            for row, name in enumerate(names):
                if one := results.sensitivities[response.name].get(name):
                    rising = one.correlation or 0.0
                    colour = _GREY if abs(rising) < 0.1 else _BLUE if rising > 0 else _ORANGE
                    bar = axes.barh(row, 100 * one.share, 0.65, color=colour)
                    text = "" if one.correlation is None else f"{round(rising, 2) + 0.0:+.2f}"
                    axes.bar_label(bar, [text], padding=3, size=7.5, color=SOFT)
            axes.set_yticks(range(len(names)), [short(words[name], 45) for name in names], color=INK)
            axes.set(xlim=(0, 120), xticks=range(0, 101, 25), ylim=(len(names) - 0.5, -0.5))
            axes.set_title(textwrap.fill(short(response.title, 70), 90 // across), size=8.5)
            axes.tick_params(labelleft=index % across == 0)
            axes.grid(False, axis="y")
        figure.suptitle(
            "Sensitivity: the share of each result's spread that one input explains [%]", **_HEADING
        )
        return png(figure)


def _positions(column: Column, units: UnitSystem) -> tuple[Array, list[str]]:
    """Where each variant lies along an axis; and for an input of words, the labels."""
    if all(isinstance(cell, float) for cell in column.cells):
        return in_units(np.array(column.cells), column.measure, units), []
    places = {cell: place for place, cell in enumerate(dict.fromkeys(column.cells))}
    labels = [short(number(cell, column.measure, units), 24) for cell in places]
    return np.array([places[cell] for cell in column.cells], float), labels


def _response(results: Summary, response: Response, units: UnitSystem) -> bytes:
    """One result against each input."""
    columns, grid = _leading(results, [response]), results.plan.sweep.method == "grid"
    y = in_units(response.numbers, response.measure, units)
    known, words = np.isfinite(y), input_labels(results.plan)
    across = 2 if len(columns) == 4 else min(len(columns), 3)
    down = -(-len(columns) // across)
    with canvas(0.7 + (2.2 if down > 1 else 2.8) * down, layout="constrained") as figure:
        legend: dict[str, Any] = {}
        for index, column in enumerate(columns):
            axes: Any = figure.add_subplot(down, across, index + 1)
            x, labels = _positions(column, units)
            other = columns[1 - index] if grid and len(columns) == 2 else None
            if other and len(set(other.cells)) <= 8:
                _family(axes, x, y, replace(other, name=words[other.name]), units, joined=not labels)
            else:
                size = 4 if len(x) < 200 else 2
                (legend["variant"],) = axes.plot(x, y, "o", color=_BLUE, markersize=size, alpha=0.6, mew=0)
                if grid or known.sum() >= 30:
                    middle = _medians(x[known], y[known], grid or bool(labels))
                    (legend["median"],) = axes.plot(*middle, "D" if labels else "-", color=_ORANGE)
            if response.is_limit and np.nanmax(y) > 0.5:
                legend["limit"] = axes.axhline(1, color=LIMIT, linewidth=1, linestyle=(0, (5, 2)))
            if y[known].min() > 0 and y[known].max() > 30 * np.median(y[known]):
                axes.set_yscale("log")
            if not known.all():
                top = {"transform": axes.get_xaxis_transform(), "clip_on": False, "markersize": 4}
                (legend["no result"],) = axes.plot(
                    x[~known], np.ones((~known).sum()), "x", color=LIMIT, **top
                )
            if labels:
                turned = {"rotation": 30, "ha": "right"} if sum(map(len, labels)) > 100 / across else {}
                axes.set_xticks(range(len(labels)), labels, **turned)
                axes.set_xlim(-0.5, len(labels) - 0.5)
            named = headed(short(words[column.name], 120 // across), column.measure, units)
            axes.set_xlabel(f"{named}\n{short(column.name, 130 // across)}", size=8)
        what = "Utilisation: " if response.is_limit else ""
        figure.suptitle(what + headed(short(response.title, 80), response.measure, units), **_HEADING)
        if legend:
            figure.legend(legend.values(), legend.keys(), loc="outside lower center", ncols=4)
        return png(figure)


def _family(axes: Any, x: Array, y: Array, other: Column, units: UnitSystem, joined: bool) -> None:
    """Of a grid over two inputs: a line for each value of the other one."""
    for level in dict.fromkeys(other.cells):
        own = np.flatnonzero([cell == level for cell in other.cells])
        own = own[np.argsort(x[own])]
        label = short(number(level, other.measure, units), 24)
        axes.plot(x[own], y[own], "o-" if joined else "o", markersize=3.5, linewidth=1.2, label=f" {label}")
    axes.legend(title=headed(short(other.name, 40), other.measure, units), title_fontsize=8, ncols=2)


def _medians(x: Array, y: Array, by_level: bool) -> tuple[Any, Any]:
    if by_level or len(np.unique(x)) <= 12:
        classes = [np.flatnonzero(x == level) for level in np.unique(x)]
    else:
        classes = np.array_split(np.argsort(x), min(len(x) // 10, 12))
    return [np.median(x[one]) for one in classes], [np.median(y[one]) for one in classes]
