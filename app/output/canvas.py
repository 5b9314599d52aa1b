"""A matplotlib figure in the style of our own, for the statistical pictures of a sweep."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from pipebed.output.raster import DPI, encoded
from pipebed.output.sketch import INK, SOFT

WIDTH = 9.0  # inches; the report prints this across A4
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
    pixels = FigureCanvasAgg(figure)
    pixels.draw()
    return encoded(Image.fromarray(np.asarray(pixels.buffer_rgba())).convert("RGB"))
