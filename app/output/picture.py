"""The picture of the deformed pipe: rendered by pyvista, or by matplotlib where there are no graphics."""

import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from pipebed.output.choice import Choice
from pipebed.output.render import GRAPHICS_REMEDY, ChildFailed, colour_table, extent_of, in_child, photograph
from pipebed.output.scene import GROUND, GROUND_LINES, GROUND_OPACITY, MARKS, ROUTE, SOFT, Paint, Scene
from pipebed.output.tube import SIDES, quads
from pipebed.output.wording import stage_title
from pipebed.units.text import short

_SIZE = (1350, 560)  # pixels of the scene itself
_HEAD, _FOOT = 80, 95
_PATIENCE = 60.0  # seconds
_NO_GRAPHICS = f"pyvista cannot render on this machine, so matplotlib drew the pipe. {GRAPHICS_REMEDY}"


@contextmanager
def developing(choice: Choice, title: str) -> Iterator[Callable[[], tuple[bytes, list[str]]]]:
    """Start rendering. The function yielded waits for it, and gives the PNG and notes for the user."""
    scene, paint = choice.drawn()
    with in_child(photograph, scene, paint, _SIZE) as wait:

        def finish() -> tuple[bytes, list[str]]:
            try:
                pixels, notes = wait(_PATIENCE), []
            except ChildFailed:
                pixels, notes = None, [_NO_GRAPHICS]
            return _compose(
                scene, paint, pixels, title or "The deformed pipe", stage_title(choice.stage)
            ), notes

        yield finish


def _compose(scene: Scene, paint: Paint, pixels: Any, title: str, subtitle: str) -> bytes:
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import ListedColormap, Normalize
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    from pipebed.output.plots import DPI, canvas, png

    height = _SIZE[1] + _HEAD + _FOOT
    with canvas(height / DPI) as figure:
        axes = figure.add_axes((0, _FOOT / height, 1, _SIZE[1] / height))
        left, right, bottom, top = extent_of(scene, _SIZE[0] / _SIZE[1])
        if pixels is None:
            _paint_by_depth(axes, scene, paint)
        else:
            figure.figimage(pixels, 0, _FOOT, origin="upper", zorder=-1)
        axes.set(xlim=(left, right), ylim=(bottom, top))
        axes.set_axis_off()
        for tie, label in zip(scene.ties @ scene.view[:2].T, scene.marks, strict=True):
            if label:
                foot = tie[np.argmin(tie[:, 1])]
                axes.annotate(
                    label, foot, (3, -4), textcoords="offset points", va="top", size=7.5, color=MARKS
                )
        figure.text(0.02, 1 - 36 / height, short(title, 85), size=11.5, weight="bold")
        caption = textwrap.fill(f"{short(subtitle, 70)}. {scene.caption}", 135)
        figure.text(0.02, 1 - 48 / height, caption, color=SOFT, va="top")
        scale = ScalarMappable(Normalize(paint.low, paint.high), ListedColormap(colour_table(paint) / 255))
        bar: Any = figure.colorbar(
            scale, figure.add_axes((0.6, 40 / height, 0.36, 15 / height)), orientation="horizontal"
        )
        bar.outline.set_visible(False)
        bar.ax.locator_params(nbins=6)
        bar.ax.set_title(f"{paint.label}: {paint.range}", size=8.5, weight="normal")
        keys = [
            Line2D([], [], color=ROUTE, linewidth=1),
            Patch(facecolor=GROUND, edgecolor=GROUND_LINES, alpha=0.7),
        ]
        figure.legend(
            keys, ["undeformed axis", "moved ground under the pipe"], loc=(0.015, 30 / height), ncols=2
        )
        return png(figure)


def _paint_by_depth(axes: Any, scene: Scene, paint: Paint) -> None:
    from matplotlib.collections import LineCollection, PolyCollection

    rings = len(scene.route)
    ground = scene.ground @ scene.view[:2].T
    axes.fill(*np.vstack([ground[:, 0], ground[::-1, 1]]).T, color=GROUND, alpha=GROUND_OPACITY, linewidth=0)
    lines = [*(scene.ties @ scene.view[:2].T), ground[:, 0], ground[:, 1]]
    axes.add_collection(LineCollection(lines, colors=GROUND_LINES, linewidths=0.4, zorder=1))
    axes.plot(*(scene.route @ scene.view[:2].T).T, color=ROUTE, linewidth=0.7, zorder=2)

    faces, points = quads(rings, SIDES), scene.pipe.points()
    corners = (points.reshape(-1, 3) @ scene.view.T)[faces]
    outward = ((points - scene.pipe.centre[:, None]).reshape(-1, 3) @ scene.view.T)[faces].mean(axis=1)
    light = outward @ (-0.2, 0.6, 0.77) / np.maximum(np.linalg.norm(outward, axis=1), 1e-300)
    value = np.repeat(paint.values, SIDES)[faces].mean(axis=1)
    level = np.clip(255 * (value - paint.low) / (paint.high - paint.low), 0, 255).astype(int)
    colours = colour_table(paint)[level, :3] / 255 * (0.5 + 0.5 * np.clip(light, 0, 1))[:, None]
    order = np.argsort(corners[:, :, 2].mean(axis=1))
    axes.add_collection(
        PolyCollection(list(corners[order, :, :2]), color=colours[order], linewidths=0.3, zorder=3)
    )
