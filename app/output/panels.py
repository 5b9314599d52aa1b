"""The results along the pipe as a figure of panels: of one stage, or of several together."""

from collections.abc import Iterator, Sequence
from itertools import cycle

import numpy as np

from pipebed.output.axes import COLOURS, EARLIER, Curve, Frame, Span, curves, legend, plot, span
from pipebed.output.profiles import close_charts, whole_charts
from pipebed.output.sketch import INK, LIMIT, SOFT, WIDTH, Area, Box, Figure, Shape, Text, fitted
from pipebed.output.stations import Stations, column, where_it_happens
from pipebed.output.wording import headed
from pipebed.record.arrays import Array
from pipebed.record.tables import Chart
from pipebed.results import StageResult
from pipebed.units.measures import UnitSystem
from pipebed.units.text import in_units

_FAR = 6  # a limit this many times beyond the results would flatten them
_LEFT, _ACROSS, _TALL = 58.0, 376.0, 132.0
_BINS = 190
_MOST_TOGETHER = 6
_PATTERNS = ((), (6, 3), (2, 2), (9, 3, 2, 3), (13, 4), (1, 5))


def alike(stages: Sequence[StageResult]) -> list[list[int]]:
    """Runs of stages that can share a plot: each bends the pipe as the one before does, or hardly."""
    peaks = [column(stage.stations, "moment").max() for stage in stages]
    groups: list[list[int]] = []
    for index, stage in enumerate(stages):
        if groups and len(groups[-1]) < _MOST_TOGETHER:
            slight = max(peaks[index - 1 : index + 1]) <= 0.05 * max(peaks)
            if slight or _bend_alike(stages[index - 1].stations, stage.stations):
                groups[-1].append(index)
                continue
        groups.append([index])
    return groups


def _bend_alike(*both: Stations) -> bool:
    start, end = max(one["chainage"][0] for one in both), min(one["chainage"][-1] for one in both)
    shared = np.linspace(start, end, 2000)
    first, second = (np.interp(shared, one["chainage"], column(one, "moment")) for one in both)
    usual = max(
        np.trapezoid(column(one, "moment"), one["chainage"]) / np.ptp(one["chainage"]) for one in both
    )
    return bool(abs(first - second).mean() <= 0.3 * usual)


def panels(
    title: str,
    layers: Sequence[tuple[str, Stations]],
    units: UnitSystem,
    zoom: bool = True,
    colours: Sequence[str] = COLOURS,
) -> Figure:
    """Bending where it happens, and axial results for the whole route. Each layer has its colour."""
    whole = span((one["chainage"] for _, one in layers), 0)
    close = span((one["chainage"][where_it_happens(one)] for _, one in layers), 0) if zoom else whole
    shapes: list[Shape] = [Text(8, 18, fitted(title, 560, 15), size=15, bold=True)]
    if close != whole:
        shapes.append(Text(WIDTH - 16, 18, "Shaded: the stretch of the close views", SOFT, anchor="end"))
    top = 28.0
    if len(layers) > 1:
        keys = (_key(name, colour) for (name, _), colour in zip(layers, cycle(colours)))
        key, tall = legend(keys, Box(8, top, WIDTH - 24, 0), 12.5)
        shapes, top = shapes + key, top + tall + 2

    wanted: list[tuple[Chart, list[Curve], Span]] = []
    for charts_of, ends in ((close_charts, close), (whole_charts, whole)):
        by_name: dict[str, list[tuple[str, str, Chart]]] = {}
        for (name, stations), colour in zip(layers, cycle(colours)):
            for chart in charts_of(stations):
                by_name.setdefault(chart.name, []).append((name, colour, chart))
        for charts in by_name.values():
            fullest = max((chart for *_, chart in charts), key=lambda chart: len(chart.series))
            if len(layers) > 1:
                found = list(_together(charts, units, close))
            else:
                found = curves(fullest, units, close, paired=True, bins=_BINS)
            wanted.append((fullest, found, ends))

    def shown(ends: Span) -> Span:
        return in_units(ends[0], "length", units), in_units(ends[1], "length", units)

    for first in range(0, len(wanted), 2):
        row = wanted[first : first + 2]
        width = _ACROSS if len(row) == 2 else _ACROSS + WIDTH / 2
        fits = [_fitted(found, shown(ends)) for _, found, ends in row]
        legends = [
            legend(map(_inked, found) if len(layers) > 1 else found, Box(left, top + 21, width + 10, 0), 11)
            for left, (found, _) in zip((_LEFT, _LEFT + WIDTH / 2), fits, strict=False)
        ]
        level = top + 25 + max(tall for _, tall in legends)
        for side, (chart, _, ends) in enumerate(row):
            box, (found, heights) = Box(_LEFT + side * WIDTH / 2, level, width, _TALL), fits[side]
            frame, wider = Frame(box, shown(ends), heights), ends != close
            shade = frame.at(np.repeat(shown(close), 2), 0)
            shade[:, 1] = -1e3, 1e4, 1e4, -1e3
            x_label = headed("Chainage, whole route" if wider else "Chainage", "length", units)
            shapes += [
                Text(box.left, top + 15, headed(chart.title, chart.y_measure, units), size=13, bold=True),
                *legends[side][0],
                plot(frame, found, chart, units, *[Area(shade, "#f3ead3")] * wider),
                Text(box.left + width / 2, box.bottom + 30, x_label, size=11.5, anchor="middle"),
            ]
        top = level + _TALL + 38
    return Figure(f"{title}: results along the pipe", WIDTH, top, shapes)


def _key(label: str, colour: str) -> Curve:
    return Curve(label, np.zeros(1), np.zeros(1), "line", colour)


def _inked(curve: Curve) -> Curve:
    """In a panel's legend only the pattern counts, because the colour tells the layer."""
    colours = {"line": INK, "dashed": INK, "limit": LIMIT}
    return curve._replace(colour=colours.get(curve.style, curve.colour))


def _together(charts: list[tuple[str, str, Chart]], units: UnitSystem, close: Span) -> Iterator[Curve]:
    labels: dict[str, int] = {}
    for name, colour, chart in charts:
        for curve in curves(chart, units, close, bins=_BINS):
            if curve.style in ("line", "dashed"):
                dash = _PATTERNS[labels.setdefault(curve.label, len(labels)) % len(_PATTERNS)]
                curve = curve._replace(colour=colour, dash=dash, style="dashed")
            yield curve._replace(owner=name, colour=EARLIER if colour == EARLIER else curve.colour)


def _fitted(found: list[Curve], ends: Span) -> tuple[list[Curve], Span]:
    """The heights that suit this stretch. A limit that lies far beyond the results is only named."""

    def seen(curve: Curve) -> Array:
        start, end = np.searchsorted(curve.x, ends[0], "right"), np.searchsorted(curve.x, ends[1])
        edges = np.interp(ends, curve.x, curve.y)
        values = np.r_[curve.y[start:end], edges]
        return values[np.isfinite(values)]

    values = [seen(curve) for curve in found]
    reach = max((abs(y).max(initial=0) for one, y in zip(found, values, strict=True) if one.style != "limit"))
    least: dict[tuple[str, tuple[float, ...]], float] = {}
    for curve, y in zip(found, values, strict=True):
        if curve.style == "limit" and len(y):
            nearest = float(y[np.argmin(abs(y))])
            least[curve.label, curve.dash] = min(
                least.get((curve.label, curve.dash), nearest), nearest, key=abs
            )
    heights: list[Array | float] = []
    kept, bound = [], 3 * reach
    for curve, y in zip(found, values, strict=True):
        if curve.style == "limit" and len(y):
            nearest = least[curve.label, curve.dash]
            if abs(nearest) > _FAR * reach:
                digits = f"{nearest:.0f}" if 1e3 < abs(nearest) < 1e9 else f"{nearest:.4g}"
                kept.append(curve._replace(remark=digits.replace("-", "−")))
                continue
            bound = max(bound, 1.15 * abs(nearest))  # one that varies is followed only while it is near
        kept.append(curve)
        heights += [y, 0.0] if curve.low is not None else [y]
    low, high = span(np.clip(one, -bound, bound) for one in heights)
    return kept, (low, high) if high - low > 1e-4 else (low - 0.01, high + 0.01)
