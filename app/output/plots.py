"""A chart as a figure."""

import textwrap
from collections.abc import Sequence

import numpy as np

from pipebed.output.axes import EARLIER, Curve, Frame, Span, curves, drawn, legend, plot, span, ticks
from pipebed.output.raster import png
from pipebed.output.sketch import GRID, INK, RULE, SOFT, WIDTH, Box, Figure, Group, Line, Shape, Text, fitted
from pipebed.output.wording import headed
from pipebed.record.arrays import Array
from pipebed.record.tables import Chart
from pipebed.units.measures import UnitSystem
from pipebed.units.text import short

_LEFT, _ACROSS, _TALL = 72.0, WIDTH - 90.0, 200.0
_RADIUS = 150.0


def chart_picture(chart: Chart, units: UnitSystem) -> bytes:
    return png(chart_figure(chart, units))


def chart_figure(chart: Chart, units: UnitSystem, earlier: Chart | None = None) -> Figure:
    """The curves of an `earlier` run lie under the chart's own, in grey."""
    found = curves(chart, units)
    if earlier:
        found[:0] = [
            one._replace(label=f"before: {one.label}".rstrip(": "), colour=EARLIER)
            for one in curves(earlier, units)
            if one.low is None and not any(_same(one, other) for other in found)
        ]
    polar = chart.layout == "polar"
    width = WIDTH / 2 if polar else WIDTH
    rows = textwrap.wrap(short(chart.title, 200), int(width / 8.2)) or [""]
    shapes: list[Shape] = [Text(8, 17 * n, row, size=14, bold=True) for n, row in enumerate(rows, 1)]
    top = 17.0 * len(rows) + 12
    y_label = headed(short(chart.y_label, 70), chart.y_measure, units)
    if polar:
        bottom, x_label = top + 2 * _RADIUS + 22, f"{y_label}; angles from the crown"
        shapes += _polar(found, np.array([width / 2, top + _RADIUS + 14]))
    else:
        frame = _frame(found, top, chart.layout == "true_scale")
        bottom, x_label = frame.box.bottom, headed(short(chart.x_label, 120), chart.x_measure, units)
        middle = top + frame.box.height / 2
        label = fitted(y_label, frame.box.height + 90)
        shapes += [plot(frame, found, chart, units), Text(14, middle, label, anchor="middle", upright=True)]
    shapes.append(Text(width / 2 + 27 * (not polar), bottom + 33, fitted(x_label, width), anchor="middle"))
    left = 16 if polar else _LEFT
    key, tall = legend(found, Box(left, bottom + 42, width - left - 16, 0))
    return Figure(chart.title, width, bottom + 46 + tall, [*shapes, *key])


def _same(one: Curve, other: Curve) -> bool:
    return np.array_equal((one.x, one.y), (other.x, other.y), equal_nan=True)


def _heights(found: Sequence[Curve]) -> list[Array]:
    return [part for one in found for part in (one.y, one.low) if part is not None]


def _frame(found: Sequence[Curve], top: float, true_scale: bool) -> Frame:
    x, y = span((one.x for one in found), 0.015), span(_heights(found))
    if not true_scale:
        return Frame(Box(_LEFT, top, _ACROSS, _TALL), x, y)
    height = float(np.clip(_ACROSS * (y[1] - y[0]) / (x[1] - x[0]), 130, 340))
    step = max((x[1] - x[0]) / _ACROSS, (y[1] - y[0]) / height)

    def widened(ends: Span, pixels: float) -> Span:
        return (sum(ends) - step * pixels) / 2, (sum(ends) + step * pixels) / 2

    return Frame(Box(_LEFT, top, _ACROSS, height), widened(x, _ACROSS), widened(y, height))


def _polar(found: Sequence[Curve], centre: Array) -> list[Shape]:
    low, high = span([0.0, *_heights(found)])
    low = low if span(_heights(found), 0)[0] < 0 else 0.0
    # A hole in the middle, or compression would shrink to a point.
    origin = low - 0.45 * (high - low) * (low < 0)

    def at(angle: Array | float, value: Array | float) -> Array:
        radius = _RADIUS * (value - origin) / (high - origin)
        return centre + np.column_stack([radius * np.sin(angle), -radius * np.cos(angle)])

    turn, rings = np.linspace(0, 2 * np.pi, 97), ticks((low, high), 6)
    shapes: list[Shape] = [Line(at(turn, value), GRID if value else INK) for value, _ in rings]
    shapes += [Line(at(angle, np.array([low, high])), GRID) for angle in turn[:-1:12]]
    shapes += [Line(at(turn, edge), RULE) for edge in (low, high)]
    for one in found:
        curve = drawn(one, at(one.x, one.y), None if one.low is None else at(one.x, one.low))
        shapes.append(curve)
    for angle in turn[:-1:12]:
        x, y = at(angle, high + 0.11 * (high - origin))[0]
        shapes.append(Text(x, y + 5, f"{np.degrees(angle):.0f}°", SOFT, anchor="middle"))
    for value, text in rings:
        x, y = at(np.pi / 8, value)[0]
        shapes.append(Text(x + 2, y, text, SOFT, 11, halo=True))
    reach = _RADIUS + 4
    return [
        Group(shapes, Box(centre[0] - reach - 40, centre[1] - reach - 20, 2 * reach + 80, 2 * reach + 40))
    ]
