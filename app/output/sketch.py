"""A figure as plain shapes, and as SVG. `raster` makes a PNG of the same shapes.

Lengths are in pixels of a figure that is `WIDTH` across the page, with y downward.
"""

import json
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pipebed.record.arrays import Array
from pipebed.units.text import plain

WIDTH = 900
INK, SOFT, RULE, GRID, LIMIT = "#22303c", "#55616b", "#8a949c", "#e3e7ea", "#c0392b"
Dash = tuple[float, ...]
_NARROW, _WIDE = frozenset(" .,:;'!|iljtfrI()[]/-·"), frozenset("mwMW%@×")
# Digits as wide as Arial's in any font, which is what `text_width` counts on.
_FONT = "font-family:Arial,'Liberation Sans',Helvetica,sans-serif;font-size-adjust:ch-width 0.556"


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    @property
    def corners(self) -> Array:
        left, top, right, bottom = self.left, self.top, self.right, self.bottom
        return np.array([(left, top), (right, top), (right, bottom), (left, bottom)])


class Line(NamedTuple):
    points: ArrayLike  # a row of NaN breaks it
    colour: str = INK
    width: float = 1.0
    dash: Dash = ()
    name: str | None = None  # makes it a curve that the page reads under the cursor
    limit: bool = False


class Area(NamedTuple):
    points: ArrayLike
    colour: str
    opacity: float = 1.0


class Dots(NamedTuple):
    points: ArrayLike
    colour: str = INK
    radius: float = 3.0
    name: str | None = None


class Text(NamedTuple):
    x: float
    y: float  # of the baseline
    text: str
    colour: str = INK
    size: float = 12.0
    anchor: Literal["start", "middle", "end"] = "start"
    bold: bool = False
    upright: bool = False  # reads from the bottom up
    halo: bool = False


class Group(NamedTuple):
    """With a `window`, its shapes are cut off there. `role` and `data` are for the page's script."""

    shapes: Sequence["Shape"]
    window: Box | None = None
    role: str = ""
    data: dict[str, Any] | None = None


Shape = Line | Area | Dots | Text | Group


class Figure(NamedTuple):
    title: str
    width: float
    height: float
    shapes: Sequence[Shape]


def text_width(text: str, size: float = 12.0) -> float:
    return size * sum(
        0.32 if sign in _NARROW else 0.87 if sign in _WIDE else 0.69 if sign.isupper() else 0.56
        for sign in text
    )


def fitted(text: str, width: float, size: float = 12.0) -> str:
    """Cut short to that width."""
    text = plain(text)
    full = text_width(text, size)
    return text if full <= width else text[: max(int(len(text) * width / full) - 1, 0)] + "…"


def pieces(points: ArrayLike) -> list[Array]:
    """The unbroken parts of a line."""
    rows = np.asarray(points, float).reshape(-1, 2)
    known = np.isfinite(rows).all(axis=1)
    if known.all():
        return [rows] if len(rows) else []
    edges = np.flatnonzero(np.diff(np.r_[False, known, False]))
    return [rows[start:end] for start, end in edges.reshape(-1, 2)]


def svg(figure: Figure, live: bool = True) -> str:
    """An element for an HTML page, or a file. It has no ids, so any number can share a page.

    A `live` figure keeps the digits and the data with which `plots.js` zooms and reads it.
    """
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {figure.width:g} {figure.height:.0f}" '
        f'role="img" aria-label="{_safe(figure.title)}" fill="none" stroke-linejoin="round" style="{_FONT}">'
        f"{''.join(_elements(figure.shapes, live))}</svg>"
    )


def _safe(text: str) -> str:
    return escape(plain(text))


def _path(points: ArrayLike, digits: int) -> str:
    pair = f"%.{digits}f,%.{digits}f "
    return "".join("M" + pair * len(part) % tuple(part.ravel().tolist()) for part in pieces(points))


def _elements(shapes: Iterable[Shape], live: bool) -> Iterator[str]:
    for shape in shapes:
        name = getattr(shape, "name", None) if live else None
        named, digits = ("", 1 + live) if name is None else (f' data-name="{_safe(name)}"', 3)
        match shape:
            case Line(points, colour, width, dash):
                looks = f' stroke-dasharray="{" ".join(map(str, dash))}"' if dash else ""
                looks += named + ' data-limit=""' * (live and shape.limit)
                looks = f'stroke="{colour}" stroke-width="{width:.3g}"{looks}'
                yield f'<path d="{_path(points, digits)}" {looks}/>'
            case Area(points, colour, opacity):
                yield f'<path d="{_path(points, digits)}" fill="{colour}" fill-opacity="{opacity:g}"/>'
            case Dots(points, colour, radius):
                dots = np.asarray(points, float).reshape(-1, 2)
                dots = dots[np.isfinite(dots).all(axis=1)]
                path = f"M%.{digits}f,%.{digits}fh0" * len(dots) % tuple(dots.ravel().tolist())
                yield (
                    f'<path d="{path}" stroke="{colour}" stroke-width="{2 * radius:g}" '
                    f'stroke-linecap="round"{named}/>'
                )
            case Text(x, y, text, colour, size, anchor, bold, upright, halo):
                looks = f' text-anchor="{anchor}"' * (anchor != "start") + ' font-weight="bold"' * bold
                looks += f' transform="rotate(-90 {x:.1f} {y:.1f})"' * upright
                looks += ' stroke="#fff" stroke-width="3" stroke-opacity=".8" paint-order="stroke"' * halo
                yield (
                    f'<text x="{x:.1f}" y="{y:.1f}" fill="{colour}" font-size="{size:g}"{looks}>'
                    f"{_safe(text)}</text>"
                )
            case Group(inner, window, role, data):
                looks = f' class="{role}"' if role and live else ""
                looks += f' data-about="{escape(json.dumps(data))}"' if data and live else ""
                if window:
                    looks += ' x="{0}" y="{1}" width="{2}" height="{3}" viewBox="{0} {1} {2} {3}"'.format(
                        *(round(float(part), 2) for part in window)
                    )
                tag = "svg" if window else "g"
                yield f"<{tag}{looks}>{''.join(_elements(inner, live))}</{tag}>"
