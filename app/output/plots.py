"""Charts and stages as pictures, through matplotlib."""

import io
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import cycle
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from pipebed.output.profiles import close_charts, whole_charts
from pipebed.output.scene import INK, SOFT
from pipebed.output.stations import take, thinned, where_it_happens
from pipebed.output.wording import headed, number, stage_title
from pipebed.record.tables import Chart, Series
from pipebed.results import StageResult
from pipebed.units.measures import UnitSystem
from pipebed.units.text import in_units, short

WIDTH, DPI = 9.0, 150  # inches; the report prints this across A4
LIMIT = "#c0392b"
_LINES = ("#1f62a5", "#e08214", "#2a9d6f", "#8059a8", "#3aa6c4", "#8c6239", "#d060a0", "#6b7780")
_FILLS = ("#a8c0d6", "#d9c08c", "#c4b3cf", "#c9c9c0", "#9fcfc4", "#e0b8b0", "#b5b58a")
# As on a borehole log.
_SOILS = {
    "sand": ("#ecd98a", "#dcc060", "#f3e8b8"),
    "clay": ("#9dbb8f", "#7aa070", "#c0d4b4"),
    "peat": ("#a88468", "#c4a48c"),
    "gravel": ("#e0a868",),
}
_DASHES = ((0, (5, 2)), (0, (1.5, 1.5)), (0, (6, 2, 1.5, 2)), (0, (10, 3)))
_BINS = 700
_FAR = 6  # a limit this many times beyond the results would flatten them
_STYLE = {
    "text.parse_math": False,  # users' names stay text
    "font.size": 8.5,
    "text.color": INK,
    "axes.labelcolor": INK,
    "axes.edgecolor": "#8a949c",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 9.5,
    "axes.titleweight": "bold",
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 8),
    "grid.color": "#e3e7ea",
    "legend.fontsize": 8,
    "legend.frameon": False,
    "legend.handlelength": 1.8,
    "legend.columnspacing": 1.1,
    "legend.handletextpad": 0.5,
    "xtick.color": SOFT,
    "ytick.color": SOFT,
}


@contextmanager
def canvas(height: float, width: float = WIDTH, **options: Any) -> Iterator[Figure]:
    """A figure in our style, whatever the user's own matplotlib settings are."""
    defaults = {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"}
    with matplotlib.rc_context(defaults | _STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield Figure((width, height), DPI, **options)


def png(figure: Figure) -> bytes:
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from PIL import Image

    pixels = FigureCanvasAgg(figure)
    pixels.draw()
    file = io.BytesIO()
    Image.fromarray(np.asarray(pixels.buffer_rgba())).convert("RGB").save(
        file, "png", compress_level=3, dpi=(DPI, DPI)
    )
    return file.getvalue()


def chart_picture(chart: Chart, units: UnitSystem) -> bytes:
    share = 0.5 if chart.layout == "polar" else 1.0  # of the page's width
    with canvas(_height(chart), share * WIDTH, layout="constrained") as figure:
        axes: Any = figure.add_subplot(polar=chart.layout == "polar")
        handles = _draw(axes, chart, units)
        figure.suptitle(
            textwrap.fill(short(chart.title, 200), int(96 * share)),
            x=0.01,
            ha="left",
            weight="bold",
            size=10.5,
        )
        y_label = headed(short(chart.y_label, 70), chart.y_measure, units)
        if chart.layout == "polar":
            _polar(axes)
            axes.set_xlabel(f"{y_label}; angles from the crown")
        else:
            axes.set(xlabel=headed(short(chart.x_label, 120), chart.x_measure, units), ylabel=y_label)
        if chart.layout == "true_scale":
            axes.set_aspect("equal", adjustable="datalim")
        if handles:
            across = int(np.clip(140 * share // (max(map(len, handles)) + 8), 1, 6))
            figure.legend(handles.values(), handles.keys(), loc="outside lower center", ncols=across)
        return png(figure)


def _height(chart: Chart) -> float:
    legend = 0.17 * (len(chart.series) // 4)
    spans = [
        np.ptp(np.nan_to_num(np.concatenate(axis))) if sum(map(len, axis)) else 0
        for axis in ([line.x for line in chart.series], [line.y for line in chart.series])
    ]
    if chart.layout == "true_scale" and spans[0] > 0:
        return float(np.clip(8.2 * spans[1] / spans[0] + 1.4, 2.8, 4.8)) + legend
    return (4.6 if chart.layout == "polar" else 3.1) + legend


def _polar(axes: Any) -> None:
    axes.set_theta_zero_location("N")
    axes.set_theta_direction(-1)
    low, high = min(axes.dataLim.y0, 0), max(axes.dataLim.y1, 0)
    if low < 0:  # a hole in the middle, or compression would shrink to a point
        axes.set_ylim(low - 0.05 * (high - low), high + 0.05 * (high - low))
        axes.set_rorigin(low - 0.5 * (high - low))
        axes.plot(np.linspace(0, 2 * np.pi, 121), np.zeros(121), color=INK, linewidth=0.8)
    axes.set_rlabel_position(22.5)
    axes.tick_params(axis="y", labelsize=7.5)
    axes.yaxis.set_major_locator(matplotlib.ticker.MaxNLocator(5))


def stage_picture(stage: StageResult, units: UnitSystem, zoom: bool = True) -> bytes:
    """The results along the pipe: bending where it happens, and axial results for the whole route."""
    close = take(stage.stations, where_it_happens(stage.stations)) if zoom else stage.stations
    charts = [*close_charts(close), *whole_charts(stage.stations)]
    ends = in_units(close["chainage"][[0, -1]], "length", units)
    zoomed = len(close["chainage"]) < len(stage.stations["chainage"])
    rows, head = (len(charts) + 1) // 2, 0.35
    pitch = min(2.6, 11.6 / max(rows, 1))  # the figure fits a page
    height = head + rows * pitch + 0.05
    with canvas(height) as figure:
        figure.text(0.01, 1 - 0.22 / height, short(stage_title(stage), 60), size=11, weight="bold")
        if zoomed:
            figure.text(
                0.99, 1 - 0.22 / height, "Shaded: the stretch of the close views", ha="right", color=SOFT
            )
        for index, chart in enumerate(charts):
            row, side = divmod(index, 2)
            width = 0.905 if index == len(charts) - 1 and not side else 0.405
            bottom = height - head - (row + 1) * pitch + 0.42
            axes: Any = figure.add_axes((0.075 + 0.5 * side, bottom / height, width, (pitch - 0.92) / height))
            handles = _draw(axes, chart, units, fit=True)
            whole = len(chart.series[0].x) > len(close["chainage"])
            if whole:
                axes.axvspan(*ends, facecolor="#f3ead3", edgecolor="#e6d5a8", zorder=0)
            axes.margins(x=0)
            axes.locator_params(nbins=5)
            # Placed by hand: matplotlib would measure every tick to find room.
            axes.set_title(headed(chart.title, chart.y_measure, units), y=1 + 0.18 / (pitch - 0.92), pad=4)
            axes.set_xlabel(headed("Chainage, whole route" if whole else "Chainage", "length", units), size=8)
            axes.xaxis.set_label_coords(0.5, -0.23 / (pitch - 0.92))
            axes.legend(handles.values(), handles.keys(), loc=(-0.01, 0.99), ncols=6, **_crowding(handles))
        return png(figure)


def _crowding(labels: dict[str, Any]) -> dict[str, float]:
    length = sum(len(label) + 7 for label in labels)
    return {"fontsize": 7.5} if length < 75 else {"fontsize": 6.5, "handlelength": 1.2, "columnspacing": 0.7}


def _draw(axes: Any, chart: Chart, units: UnitSystem, fit: bool = False) -> dict[str, Any]:
    """Draw the series and return the legend's entries. `fit` only names the limits that are far away."""
    lines, dashes = cycle(_LINES), cycle(_DASHES)
    fills: dict[str, str] = {}
    handles: dict[str, Any] = {}
    colour, before = INK, ""
    dash: Any = _DASHES[0]
    reach = max(
        (np.nanmax(abs(line.y), initial=0) for line in chart.series if line.style != "limit"), default=0
    )
    for series in chart.series:
        x, y, low = _points(series, chart, units)
        label = short(series.label, 60)
        if series.style == "band":
            # Bands of one name, such as a soil that comes back at depth, share a colour.
            fill = fills.setdefault(label, _fill(label, list(fills.values())))
            handle = axes.fill_between(x, low, y, color=fill, alpha=0.65, linewidth=0)
        elif series.style == "limit":
            dash = next(dashes) if label else dash
            if fit and abs(series.y).min() > _FAR * reach:
                label = (
                    label and f"{label}: {number(series.y[np.argmin(abs(series.y))], chart.y_measure, units)}"
                )
                x = y = np.empty(0)
            (handle,) = axes.plot(x, y, color=LIMIT, linewidth=1, linestyle=dash if len(x) else "none")
        else:
            # In a stage's plots, a dashed line belongs to the full one before it.
            colour = colour if fit and (before, series.style) == ("line", "dashed") else next(lines)
            looks: dict[str, dict[str, Any]] = {
                "line": {"linewidth": 1.5},
                "dashed": {"linewidth": 1.1, "linestyle": (0, (4, 2))},
                "points": {"linestyle": "none", "marker": "o", "markersize": 4.5 if len(x) < 200 else 2},
            }
            (handle,) = axes.plot(x, y, color=colour, **looks[series.style])
        before = series.style
        if label:
            handles.setdefault(label, handle)
    if fit and reach > 0:  # a limit that varies is followed only while it is near
        nearest = (abs(line.y).min() for line in chart.series if line.style == "limit")
        bound = max([3 * reach, *(1.15 * limit for limit in nearest if limit <= _FAR * reach)])
        bound = in_units(bound, chart.y_measure, units)
        axes.set_ylim(np.clip(axes.get_ylim(), -bound, bound))
    if fit and np.ptp(axes.get_ylim()) < 1e-4:  # rounding noise is not worth a scale of its own
        middle = np.mean(axes.get_ylim())
        axes.set_ylim(middle - 0.01, middle + 0.01)
    return handles


def _fill(label: str, taken: list[str]) -> str:
    fitting = [colour for word in label.lower().split() for colour in _SOILS.get(word.strip(",;"), ())]
    return min((*fitting, *_FILLS), key=taken.count)


def _points(series: Series, chart: Chart, units: UnitSystem) -> tuple[Any, Any, Any]:
    x, y = np.asarray(series.x, float), np.asarray(series.y, float)
    low = np.zeros_like(y) if series.y_low is None else np.asarray(series.y_low, float)
    keep = slice(None) if series.style == "points" else thinned(x, (y, low), _BINS)
    x = x[keep] if chart.layout == "polar" else in_units(x[keep], chart.x_measure, units)
    return x, in_units(y[keep], chart.y_measure, units), in_units(low[keep], chart.y_measure, units)
