"""A figure as a PNG, through Pillow. A plotting library would take ten times as long."""

import struct
import zlib
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from PIL import Image, ImageColor, ImageDraw, ImageFont

from pipebed.output.sketch import Area, Dash, Dots, Figure, Group, Line, Shape, Text, pieces
from pipebed.record.arrays import Array, lengths_along
from pipebed.units.text import plain

SCALE, DPI = 1.5, 150
FINE = 2  # a window is drawn this many times larger and averaged, which smooths its edges
_AS_ARIAL = 0.88  # DejaVu is the wider font


def png(figure: Figure) -> bytes:
    return encoded(painted(figure))


def painted(figure: Figure, image: Image.Image | None = None, scale: float = SCALE) -> Image.Image:
    """On white, or over an image of the figure's size. Text needs the usual scale."""
    image = image or Image.new("RGB", (round(scale * figure.width), round(scale * figure.height)), "white")
    texts: list[Text] = []
    _paint(image, figure.shapes, scale, np.zeros(2), texts)
    for text in texts:
        _write(image, text)
    return image


def encoded(image: Image.Image) -> bytes:
    """An RGB image as PNG. Pillow would try five filters on every row, which flat colours do not need."""

    def chunk(name: bytes, content: bytes) -> bytes:
        return (
            struct.pack(">I", len(content)) + name + content + struct.pack(">I", zlib.crc32(name + content))
        )

    rows = np.zeros((image.height, 1 + 3 * image.width), np.uint8)
    rows[:, 1:] = np.asarray(image).reshape(image.height, -1)
    per_metre = round(DPI / 0.0254)
    chunks = {
        b"IHDR": struct.pack(">2I5B", *image.size, 8, 2, 0, 0, 0),
        b"pHYs": struct.pack(">2IB", per_metre, per_metre, 1),
        b"IDAT": zlib.compress(rows.data, 1),
        b"IEND": b"",
    }
    return b"\x89PNG\r\n\x1a\n" + b"".join(map(chunk, chunks, chunks.values()))


def _paint(
    image: Image.Image, shapes: Iterable[Shape], scale: float, origin: Array, texts: list[Text]
) -> None:
    pen = ImageDraw.Draw(image, "RGBA")
    size = np.array(image.size)
    for shape in shapes:
        if isinstance(shape, Text):
            texts.append(shape)
        elif isinstance(shape, Group) and shape.window and scale == SCALE:
            left, top, right, bottom = (
                np.round(SCALE * shape.window.corners[::2]).astype(int).ravel().tolist()
            )
            part = Image.new("RGB", (FINE * max(right - left, 1), FINE * max(bottom - top, 1)), "white")
            _paint(part, shape.shapes, FINE * SCALE, FINE * np.array([left, top]), texts)
            image.paste(part.reduce(FINE), (left, top))
        elif isinstance(shape, Group):
            _paint(image, shape.shapes, scale, origin, texts)
        else:
            points = scale * np.asarray(shape.points, float).reshape(-1, 2) - origin
            strays = isinstance(shape, Line) and np.any((points < -9) | (points > size + 9))
            for piece in pieces(points):
                _stroke(pen, shape, _near(piece, size) if strays else piece, scale)


def _near(points: Array, size: Array) -> Array:
    """Without the ends of a curve that lie far to either side."""
    x = points[:, 0]
    seen = np.flatnonzero((np.maximum(x[:-1], x[1:]) >= 0) & (np.minimum(x[:-1], x[1:]) <= size[0]))
    if not len(seen):
        return points[:0]
    points = points[seen[0] : seen[-1] + 2].copy()
    for end, inner in ((0, 1), (-1, -2)):
        edge, span = np.clip(points[end, 0], -9, size[0] + 9), points[inner] - points[end]
        if edge != points[end, 0] and span[0]:
            points[end] += span * (edge - points[end, 0]) / span[0]
    points[:, 1] = np.clip(points[:, 1], -20 * size[1], 20 * size[1])
    return points


def _stroke(pen: ImageDraw.ImageDraw, shape: Line | Area | Dots, points: Array, scale: float) -> None:
    if isinstance(shape, Dots):
        radius = scale * shape.radius
        for box in np.hstack([points - radius, points + radius]).clip(-1e5, 1e5).tolist():
            pen.ellipse(box, shape.colour)
    elif isinstance(shape, Area) and len(points) > 2:
        colour = (*ImageColor.getrgb(shape.colour), round(255 * shape.opacity))
        pen.polygon(points.clip(-1e6, 1e6).ravel().tolist(), colour)
    elif isinstance(shape, Line) and len(points) > 1:
        width = max(int(scale * shape.width + 0.4), 1)
        for part in _dashes(points, tuple(scale * one for one in shape.dash)):
            pen.line(part, shape.colour, width)


def _dashes(points: Array, dash: Dash) -> Iterator[list[float]]:
    if not dash:
        yield points.ravel().tolist()
        return
    along = lengths_along(points)
    cuts = np.r_[0.0, np.cumsum(np.tile(dash, min(int(along[-1] / sum(dash)) + 1, 20_000)))][:-1]
    ends = np.column_stack([np.interp(cuts, along, axis) for axis in points.T]).tolist()
    flat, index = points.ravel().tolist(), (2 * np.searchsorted(along, cuts)).tolist()
    for n in range(0, len(cuts), 2):
        yield ends[n] + flat[index[n] : index[n + 1]] + ends[n + 1]


@cache
def _font(size: float, bold: bool) -> ImageFont.FreeTypeFont:
    """DejaVu has the Greek letters and signs. It comes with matplotlib, which need not be imported for it."""
    package = find_spec("matplotlib")
    name = "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"
    file = Path((package and package.origin) or "").with_name("mpl-data") / "fonts" / "ttf" / name
    return ImageFont.truetype(
        str(file if file.exists() else name), size, layout_engine=ImageFont.Layout.BASIC
    )


@lru_cache(maxsize=2000)
def _glyph(sign: str, size: float, bold: bool) -> tuple[Image.Image, int, int, float]:
    font = _font(size, bold)
    left, top, right, bottom = map(int, font.getbbox(sign, anchor="ls"))
    mask = Image.new("L", (right - left, bottom - top))
    ImageDraw.Draw(mask).text((-left, -top), sign, 255, font, "ls")
    return mask, left, top, font.getlength(sign)


@lru_cache(maxsize=2000)
def _lettering(text: str, size: float, bold: bool) -> tuple[Image.Image, int]:
    """The text as a mask, and its baseline. FreeType would draw each letter anew every time."""
    glyphs = [_glyph(sign, size, bold) for sign in text]
    base, x = int(1.1 * size), 1.0
    mask = Image.new("L", (int(sum(glyph[3] for glyph in glyphs)) + 3, int(1.5 * size)))
    for glyph, left, top, advance in glyphs:
        mask.paste(255, (round(x) + left, base + top), glyph)
        x += advance
    return mask, base


def _write(image: Image.Image, text: Text) -> None:
    mask, base = _lettering(plain(text.text), round(SCALE * _AS_ARIAL * text.size), text.bold)
    back = {"start": 0, "middle": mask.width // 2, "end": mask.width}[text.anchor]
    x, y = round(SCALE * text.x), round(SCALE * text.y)
    if text.upright:
        mask, corner = mask.transpose(Image.Transpose.ROTATE_90), (x - base, y - mask.width + back)
    else:
        corner = (x - back, y - base)
    for across, down in ((-1, 0), (1, 0), (0, -1), (0, 1)) * text.halo:
        image.paste("white", (corner[0] + across, corner[1] + down), mask)
    image.paste(text.colour, corner, mask)
