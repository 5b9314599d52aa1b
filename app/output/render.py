"""A scene in pyvista. Rendering crashes the whole process where OpenGL is missing, so it runs in a child."""

import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from pipebed.output.meshes import surfaces
from pipebed.output.scene import GROUND, GROUND_LINES, GROUND_OPACITY, ROUTE, Paint, Scene
from pipebed.output.tube import SIDES
from pipebed.record.arrays import Array

GRAPHICS_REMEDY = "On Debian or Ubuntu, install libegl1 and libgl1-mesa-dri."
# The child finds pipebed where its parent did. It leaves no core file, and skips VTK's slow teardown.
_CHILD = """
import os, pickle, sys
if os.name == "posix":
    import resource
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
answer = os.fdopen(os.dup(1), "wb")
os.dup2(2, 1)
sys.path[:] = pickle.load(sys.stdin.buffer)
work, arguments = pickle.load(sys.stdin.buffer)
pickle.dump(work(*arguments), answer)
answer.flush()
os._exit(0)
"""


class ChildFailed(Exception):
    """Carries the last thing that the child said."""


@contextmanager
def in_child(work: Callable[..., Any], *arguments: Any) -> Iterator[Callable[[float | None], Any]]:
    """Start `work` in another process, and yield a function that waits so many seconds for its answer."""
    with tempfile.TemporaryFile() as task:
        pickle.dump(sys.path, task)
        pickle.dump((work, arguments), task)
        task.seek(0)
        command = [sys.executable, "-P", "-c", _CHILD]
        with subprocess.Popen(command, stdin=task, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:

            def wait(seconds: float | None) -> Any:
                try:
                    answer, said = child.communicate(timeout=seconds)
                except subprocess.TimeoutExpired:
                    raise ChildFailed("It took too long.") from None
                if child.returncode:
                    raise ChildFailed(said.decode(errors="replace").strip().rpartition("\n")[2])
                return pickle.loads(answer)

            try:
                yield wait
            finally:
                child.kill()


def add_scene(plotter: Any, scene: Scene, paint: Paint) -> Any:
    """Add the pipe, its undeformed route and the moved ground, in place of any earlier ones."""
    import pyvista

    walls = [line.pipe.points() for line in scene.lines]
    pipe = surfaces(walls)
    # From the axis: normals from the faces would show a seam wherever two stations coincide.
    outward = np.vstack(walls) - np.vstack([line.pipe.centre for line in scene.lines])[:, None]
    outward = outward.reshape(-1, 3)
    pipe.point_data.active_normals = outward / np.linalg.norm(outward, axis=1, keepdims=True)
    pipe.point_data["result"] = np.repeat(paint.values, SIDES)
    table = pyvista.LookupTable(values=colour_table(paint), scalar_range=(paint.low, paint.high))
    quiet = {"reset_camera": False, "render": False}
    actor = plotter.add_mesh(
        pipe,
        name="pipe",
        scalars="result",
        cmap=table,
        show_scalar_bar=False,
        smooth_shading=True,
        ambient=0.25,
        diffuse=0.8,
        specular=0.35,
        specular_power=25,
        **quiet,
    )
    flat = quiet | {"lighting": False}
    plotter.add_mesh(
        surfaces([line.ground for line in scene.lines], closed=False),
        name="ground",
        color=GROUND,
        opacity=GROUND_OPACITY,
        **flat,
    )

    def segments(paths: Iterable[Array]) -> Any:
        pairs = [np.stack([path[:-1], path[1:]], axis=1) for path in paths]
        return pyvista.line_segments_from_points(np.vstack(pairs).reshape(-1, 3))

    lines = segments(path for one in scene.lines for path in (*one.ties, *one.ground.transpose(1, 0, 2)))
    plotter.add_mesh(lines, name="lines", color=GROUND_LINES, line_width=1.5, **flat)
    routes = segments(one.route for one in scene.lines)
    plotter.add_mesh(routes, name="route", color=ROUTE, line_width=2.5, **flat)
    return actor


def colour_table(paint: Paint) -> Any:
    """256 colours from low to high, as bytes with full opacity."""
    stops = np.array([list(bytes.fromhex(colour[1:] + "ff")) for colour in paint.colours])
    where = np.linspace(0, len(stops) - 1, 256)
    return np.column_stack([np.interp(where, np.arange(len(stops)), part) for part in stops.T]).astype(
        np.uint8
    )


def aim(plotter: Any, scene: Scene, extent: tuple[float, float, float, float]) -> None:
    """Point the camera so that it sees (left, right, bottom, top) of the scene's view."""
    left, right, bottom, top = extent
    focus = np.array([(left + right) / 2, (bottom + top) / 2, 0]) @ scene.view
    plotter.camera_position = [focus + 3 * (right - left) * scene.view[2], focus, (0, 0, 1)]
    plotter.camera.parallel_projection = True
    plotter.camera.parallel_scale = (top - bottom) / 2
    plotter.renderer.ResetCameraClippingRange()


def extent_of(scene: Scene, aspect: float, margin: float = 1.1) -> tuple[float, float, float, float]:
    """(left, right, bottom, top) of a view with that width over height that holds the scene."""
    seen = scene.outline() @ scene.view[:2].T
    (x, y), (width, height) = (seen.min(axis=0) + seen.max(axis=0)) / 2, np.ptp(seen, axis=0)
    half = margin * max(width / aspect, 1.06 * height) / 2
    return x - aspect * half, x + aspect * half, y - half, y + half


def photograph(scene: Scene, paint: Paint, size: tuple[int, int]) -> Any:
    """The scene as pixels. For a child process only."""
    import pyvista

    plotter = pyvista.Plotter(off_screen=True, window_size=[2 * side for side in size])
    plotter.disable_anti_aliasing()
    plotter.set_background("white")
    add_scene(plotter, scene, paint)
    aim(plotter, scene, extent_of(scene, size[0] / size[1]))
    pixels = plotter.screenshot(return_img=True)
    if np.ptp(pixels) == 0:
        raise RuntimeError("The picture is blank.")
    # Drawn at twice the size and averaged, which smooths the edges with any driver.
    return pixels.reshape(size[1], 2, size[0], 2, -1).mean(axis=(1, 3), dtype=np.float32).astype(np.uint8)
