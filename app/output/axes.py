"""What every plot is made of: scales, curves and a legend."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import cycle, product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pipebed.output.sketch import (
    GRID,
    LIMIT,
    RULE,
    SOFT,
    Area,
    Box,
    Dash,
    Dots,
    Group,
    Line,
    Shape,
    Text,
    fitted,
    text_width,
)
from pipebed.output.stations import thinned
from pipebed.record.arrays import Array
from pipebed.record.tables import Chart
from pipebed.units.measures import UnitSystem, shown
from pipebed.units.text import in_units, short

Span = tuple[float, float]
COLOURS = ("#1f62a5", "#e08214", "#2a9d6f", "#8059a8", "#3aa6c4", "#8c6239", "#d060a0", "#6b7780")
EARLIER = "#9aa4ab"  # of the run that is compared with
DASHED = (6, 3)
_FILLS = ("#a8c0d6", "#d9c08c", "#c4b3cf", "#c9c9c0", "#9fcfc4", "#e0b8b0", "#b5b58a")
# As on a borehole log.
_SOILS = {
    "sand": ("#ecd98a", "#dcc060", "#f3e8b8"),
    "clay": ("#9dbb8f", "#7aa070", "#c0d4b4"),
    "peat": ("#a88468", "#c4a48c"),
    "gravel": ("#e0a868",),
}
_DASHES = ((7, 3), (2, 2), (8, 3, 2, 3), (14, 4))
_DOTTED = ((2, 3), (9, 3, 2, 3))
_BINS = 350
_HUGE = 1e30  # stands for no limit


class Frame(NamedTuple):
    """A box on the figure, and the values at its edges."""

    box: Box
    x: Span
    y: Span

    def at(self, x: ArrayLike, y: ArrayLike) -> Array:
        across = (np.asarray(x, float) - self.x[0]) * (self.box.width / (self.x[1] - self.x[0]))
        up = (np.asarray(y, float) - self.y[0]) * (self.box.height / (self.y[1] - self.y[0]))
        return np.column_stack(np.broadcast_arrays(self.box.left + across, self.box.bottom - up))


class Curve(NamedTuple):
    """A series in the units shown, with its looks."""

    label: str
    x: Array
    y: Array
    style: str
    colour: str
    dash: Dash = ()
    low: Array | None = None
    owner: str = ""  # its stage or run, where several share a plot
    remark: str = ""  # in the legend, in place of a sample


def curves(
    chart: Chart, units: UnitSystem, close: Span | None = None, paired: bool = False, bins: int = _BINS
) -> list[Curve]:
    """Thinned, but less so over the stretch `close`. If `paired`, dashes take the colour before."""
    # Where the colours run out they come back dotted, so that no two curves look alike.
    looks, dashes = cycle(product(((), *_DOTTED), COLOURS)), cycle(_DASHES)
    fills: dict[str, str] = {}
    found: list[Curve] = []
    dash: Dash = _DASHES[0]
    for series in chart.series:
        x, y = np.asarray(series.x, float), np.asarray(series.y, float)
        y = np.where(abs(y) < _HUGE, y, np.nan)
        low = None
        if series.style == "band":
            low = np.zeros_like(y) if series.y_low is None else np.asarray(series.y_low, float)
        keep = slice(None) if series.style == "points" else _kept(x, y, low, close, chart.layout, bins)
        x = x[keep] if chart.layout == "polar" else in_units(x[keep], chart.x_measure, units)
        label = short(series.label, 60)
        curve = Curve(label, x, in_units(y[keep], chart.y_measure, units), series.style, LIMIT)
        if low is not None:
            # Bands of one name, such as a soil that comes back at depth, share a colour.
            colour = fills.setdefault(label, fill(label, list(fills.values())))
            curve = curve._replace(colour=colour, low=in_units(low[keep], chart.y_measure, units))
        elif series.style == "limit":
            dash = next(dashes) if label else dash
            curve = curve._replace(dash=dash)
        else:
            follows = paired and found and (found[-1].style, series.style) == ("line", "dashed")
            dots, colour = ((), found[-1].colour) if follows else next(looks)
            curve = curve._replace(colour=colour, dash=dots or (DASHED if series.style == "dashed" else ()))
        found.append(curve)
    return found


def _kept(x: Array, y: Array, low: Array | None, close: Span | None, layout: str, bins: int) -> Any:
    lines = (y,) if low is None else (y, low)
    keep = thinned(x, lines, bins)
    if close and len(keep) < len(x) and close[1] - close[0] < x[-1] - x[0]:
        start, end = np.searchsorted(x, close)
        keep = np.union1d(keep, start + thinned(x[start:end], [one[start:end] for one in lines], bins))
    if low is None and layout == "plain" and len(keep) > 2 and np.all(np.diff(x[keep]) >= 0):
        changes = np.diff(y[keep]) != 0
        keep = keep[np.r_[True, changes[:-1] | changes[1:], True]]
    return keep


def fill(label: str, taken: list[str], others: Sequence[str] = _FILLS) -> str:
    """The colour of a soil of that name, or else the least used one."""
    fitting = [colour for word in label.lower().split() for colour in _SOILS.get(word.strip(",;"), ())]
    return min((*fitting, *others), key=taken.count)


def span(values: Iterable[ArrayLike], margin: float = 0.05) -> Span:
    """The range that holds them all. Rounding noise is not worth a scale of its own."""
    known = np.concatenate([np.zeros(0), *(np.ravel(one) for one in values)])
    known = known[abs(known) < _HUGE]
    low, high = (float(known.min()), float(known.max())) if len(known) else (0.0, 0.0)
    if high - low <= max(1e-9, 1e-7 * abs(high)):
        room = max(0.01, 0.05 * abs(high))
        return low - room, high + room
    return low - margin * (high - low), high + margin * (high - low)


def round_step(rough: float) -> float:
    """The least of 1, 2, 5, 10… that is no smaller."""
    power = 10.0 ** math.floor(math.log10(rough))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= rough * (1 - 1e-9))


def ticks(ends: Span, count: float) -> list[tuple[float, str]]:
    """At most `count` round values, with their text."""
    step = round_step((ends[1] - ends[0]) / max(count, 2.5))
    places = max(-math.floor(math.log10(step) + 1e-9), 0)
    values = (
        n * step for n in range(math.ceil(ends[0] / step - 1e-9), math.floor(ends[1] / step + 1e-9) + 1)
    )
    return [
        (
            value,
            (f"{value:.{places}f}" if places < 7 and abs(value) < 1e9 else f"{value:.4g}").replace("-", "−"),
        )
        for value in values
    ]


def scales(frame: Frame, x_labels: bool = True) -> tuple[list[Shape], list[Shape]]:
    """The grid, which lies under the curves; and the axes with their numbers."""
    box, gap = frame.box, (np.nan, np.nan)
    grid: list[tuple[float, float]] = []
    labels: list[Shape] = []
    for value, text in ticks(frame.x, box.width / 60):
        x = frame.at(value, 0)[0, 0]
        grid += [(x, box.top), (x, box.bottom), gap]
        labels += [Text(x, box.bottom + 15, text, SOFT, anchor="middle")] * x_labels
    for value, text in ticks(frame.y, box.height / 22):
        y = frame.at(0, value)[0, 1]
        grid += [(box.left, y), (box.right, y), gap]
        labels.append(Text(box.left - 6, y + 4, text, SOFT, anchor="end"))
    edge = Line([(box.left, box.top), (box.left, box.bottom), (box.right, box.bottom)], RULE)
    return [Group([Line(grid, GRID)], role="grid")], [edge, Group(labels, role="numbers")]


def drawn(curve: Curve, points: Array, below: Array | None = None) -> Shape:
    if below is not None:
        outline = np.vstack([points, below[::-1]])
        return Area(outline[np.isfinite(outline).all(axis=1)], curve.colour, 0.65)
    name = curve.label and (f"{curve.owner}: {curve.label}" if curve.owner else curve.label)
    if curve.style == "points":
        return Dots(points, curve.colour, 3.2 if len(points) < 200 else 1.4, name)
    width = {"line": 1.9, "dashed": 1.4}.get(curve.style, 1.3)
    return Line(points, curve.colour, width, curve.dash, name, curve.style == "limit")


def plot(frame: Frame, found: Sequence[Curve], chart: Chart, units: UnitSystem, *under: Shape) -> Group:
    """The curves on their scales, with what the page's script needs to zoom and read them."""
    grid, axes = scales(frame)
    shapes = [
        drawn(one, frame.at(one.x, one.y), None if one.low is None else frame.at(one.x, one.low))
        for one in sorted(found, key=lambda one: one.low is None)
        if len(one.x)
    ]
    about = {
        "box": frame.box,
        "x": frame.x,
        "y": frame.y,
        "whole": span((one.x for one in found), 0),
        "units": [shown(measure, units).label for measure in (chart.x_measure, chart.y_measure)],
        "along": chart.x_label.startswith("Chainage"),
        "true": chart.layout == "true_scale",
    }
    inside = [Group(under, role="data"), *grid, Group(shapes, role="data")]
    return Group([Group(inside, frame.box), *axes], role="plot", data=about)


def legend(found: Iterable[Curve], box: Box, size: float = 11.5) -> tuple[list[Shape], float]:
    """In rows from the top left of the box. Also gives the height that they take."""
    shapes: list[Shape] = []
    x, y, pitch = box.left, box.top, size + 5
    for label, curve in _listed(found):
        key = 0 if curve.remark else 26
        label = fitted(f"{label}: {curve.remark}" if curve.remark else label, box.width - key, size)
        width = key + text_width(label, size)
        if x > box.left and x + width > box.right:
            x, y = box.left, y + pitch
        line = np.array([(x, y + 7), (x + 21, y + 7)])
        if curve.low is not None:
            sample = drawn(curve, line - np.array([0, 5]), line + np.array([0, 5]))
        else:
            sample = drawn(curve, line.mean(axis=0)[None] if curve.style == "points" else line)
        shapes += [Group([sample], Box(x, y, 22, 14))] * bool(key)
        shapes.append(Text(x + key, y + 11, label, SOFT, size))
        x += width + 13
    return shapes, y + pitch - box.top if shapes else 0.0


def _listed(found: Iterable[Curve]) -> Iterator[tuple[str, Curve]]:
    seen = {""}
    for curve in found:
        if curve.label not in seen:
            seen.add(curve.label)
            yield curve.label, curve
