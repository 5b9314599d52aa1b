"""The picture of the deformed pipe: painted here, or rendered by pyvista for `pipebed view`."""

import textwrap
from collections.abc import Iterator
from typing import Literal

import numpy as np
from PIL import Image, ImageDraw

from pipebed.output.axes import Curve, Frame, legend, ticks
from pipebed.output.choice import Choice
from pipebed.output.raster import FINE, SCALE, encoded, painted
from pipebed.output.render import GRAPHICS_REMEDY, ChildFailed, colour_table, extent_of, in_child, photograph
from pipebed.output.scene import GROUND, GROUND_LINES, GROUND_OPACITY, MARKS, ROUTE, Paint, Scene
from pipebed.output.sketch import SOFT, WIDTH, Area, Box, Figure, Group, Line, Shape, Text, fitted
from pipebed.output.tube import Tube, quads
from pipebed.output.wording import stage_title
from pipebed.record.arrays import lengths_along
from pipebed.units.text import short

_SIZE = (1350, 558)  # pixels of the scene itself
_BOX = Box(0, 54, WIDTH, _SIZE[1] / SCALE)
_SIDES = 36
_ENDS: tuple[Literal["left"], Literal["right"]] = ("left", "right")
_PATIENCE = 60.0  # seconds
_NO_GRAPHICS = f"pyvista cannot render on this machine, so the pipe is drawn without it. {GRAPHICS_REMEDY}"


def pipe_picture(choice: Choice, title: str) -> bytes:
    """Needs no graphics, and takes a twentieth of the time that VTK takes to start."""
    scene, paint = choice.drawn(bins=160)
    return _compose(scene, paint, _paint_by_depth(scene, paint), title, choice)


def rendered(choice: Choice, title: str) -> tuple[bytes, list[str]]:
    """The PNG, and notes for the user."""
    scene, paint = choice.drawn()
    try:
        with in_child(photograph, scene, paint, _SIZE) as wait:
            return _compose(scene, paint, Image.fromarray(wait(_PATIENCE)), title, choice), []
    except ChildFailed:
        return pipe_picture(choice, title), [_NO_GRAPHICS]


def _frame(scene: Scene, box: Box) -> Frame:
    left, right, bottom, top = extent_of(scene, _SIZE[0] / _SIZE[1])
    return Frame(box, (left, right), (bottom, top))


def _compose(scene: Scene, paint: Paint, pixels: Image.Image, title: str, choice: Choice) -> bytes:
    caption = textwrap.wrap(f"{short(stage_title(choice.stage), 70)}. {scene.caption}", 150)
    shapes: list[Shape] = [Text(18, 24, fitted(title or "The deformed pipe", 790, 16), size=16, bold=True)]
    shapes += [Text(18, 42 + 15 * n, row, SOFT) for n, row in enumerate(caption)]
    frame = _frame(scene, _BOX)
    for tie, label in scene.labels():
        x, y = frame.at(*min(tie @ scene.view[:2].T, key=lambda end: end[1]))[0]
        shapes.append(Text(x + 4, y + 15, label, MARKS, 11))
    one = np.zeros(1)
    keys = [
        Curve("undeformed axis", one, one, "dashed", ROUTE),
        Curve("moved ground under the pipe", one, one, "band", GROUND, low=one),
    ]
    shapes += [*legend(keys, Box(18, _BOX.bottom + 26, 500, 0))[0], *_colour_bar(paint)]
    figure = Figure(title, WIDTH, _BOX.bottom + 64, shapes)
    image = Image.new("RGB", (_SIZE[0], round(SCALE * figure.height)), "white")
    image.paste(pixels, (0, round(SCALE * _BOX.top)))
    return encoded(painted(figure, image))


def _colour_bar(paint: Paint) -> Iterator[Shape]:
    box = Box(540, _BOX.bottom + 27, 324, 10)
    bar = Frame(box, (paint.low, paint.high), (0, 1))
    for level, colour in enumerate(colour_table(paint)[::2, :3]):
        part = box._replace(left=box.left + level * box.width / 128, width=box.width / 128)
        yield Area(part.corners, f"#{colour.tobytes().hex()}")
    yield Text(box.right, box.top - 7, f"{paint.label}: {paint.range}", anchor="end")
    for value, text in ticks(bar.x, 6):
        yield Text(bar.at(value, 0)[0, 0], box.bottom + 15, text, SOFT, anchor="middle")


def _paint_by_depth(scene: Scene, paint: Paint) -> Image.Image:
    frame = _frame(scene, _BOX._replace(top=0))

    def seen(points: np.ndarray) -> np.ndarray:
        return frame.at(*(points.reshape(-1, 3) @ scene.view[:2].T).T)

    under: list[Shape] = []
    for one in scene.lines:
        edges = [seen(one.ground[:, side]) for side in (0, 1)]
        under.append(Area(np.vstack([edges[0], edges[1][::-1]]), GROUND, GROUND_OPACITY))
        under += [Line(line, GROUND_LINES, 0.6) for line in (*edges, *map(seen, one.ties))]
    under += [Line(seen(one.route), ROUTE) for one in scene.lines]
    image = painted(Figure("", WIDTH, _BOX.height, [Group(under)]), scale=FINE * SCALE)

    pipe = Tube(*map(np.vstack, zip(*(one.pipe for one in scene.lines), strict=True)))
    line = np.repeat(np.arange(len(scene.lines)), [len(one.route) for one in scene.lines])
    faces, points = quads(len(line), _SIDES), pipe.points(_SIDES)
    outward = ((points - pipe.centre[:, None]).reshape(-1, 3) @ scene.view.T)[faces].mean(axis=1)
    outward /= np.maximum(np.linalg.norm(outward, axis=1, keepdims=True), 1e-300)
    light = np.clip(outward @ (-0.2, 0.6, 0.77), 0, 1)[:, None]
    value = np.nan_to_num(np.repeat(paint.values, _SIDES)[faces].mean(axis=1))
    level = np.clip(255 * (value - paint.low) / (paint.high - paint.low), 0, 255).astype(int)
    colours = (colour_table(paint)[level, :3] * (0.42 + 0.58 * light) + 30 * light**24).clip(0, 255)
    depth = (points.reshape(-1, 3) @ scene.view[2])[faces].mean(axis=1)
    # The far wall shows only through the open ends.
    along = lengths_along(pipe.centre)
    first, last = (along[np.searchsorted(line, line[1:], side) - (side == "right")] for side in _ENDS)
    near_end = np.minimum(along[:-1] - first, last - along[1:]) < 4 * np.linalg.norm(pipe.first[0])
    facing = outward[:, 2] > -0.1
    order = np.lexsort((depth, facing))
    order = order[(facing | np.repeat(near_end, _SIDES))[order] & (np.diff(line) == 0)[order // _SIDES]]
    corners = (FINE * SCALE * seen(points))[faces[order]].reshape(-1, 8)
    pen = ImageDraw.Draw(image)
    for face, colour in zip(
        corners.tolist(), (colours[order].astype(int) @ (1, 256, 65536)).tolist(), strict=True
    ):
        pen.polygon(face, colour)
    return image.reduce(FINE)
