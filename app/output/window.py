"""The window of `pipebed view`. For a child process only: see `render`."""

from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
import pyvista
from vtkmodules.vtkRenderingCore import vtkBillboardTextActor3D, vtkTextActor

from pipebed.output.choice import Choice, Control, controls
from pipebed.output.render import add_scene, aim, extent_of
from pipebed.output.scene import MARKS, Paint, Scene
from pipebed.output.sketch import INK, SOFT
from pipebed.output.wording import stage_title
from pipebed.units.text import short

_SIZE = (1280, 760)
_PANEL, _ROW, _ARROW, _EDGE = 290, 24, 28, 18  # pixels
_LINK = "#1f62a5"
_SAME_KEYS = {"equal": "plus", "KP_Add": "plus", "KP_Subtract": "minus"}
_HINT = "Drag to turn, Shift and drag to move, wheel to zoom; r resets the view, q closes."
# VTK's own font lacks Greek letters and arrows.
_FONT = Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf")


def show(choice: Choice, title: str) -> None:
    """Returns when the user closes the window."""
    window = Window(choice, title)
    if (
        not window.plotter.render_window.GetShowWindow()
        or "EGL" in window.plotter.render_window.GetClassName()
    ):
        raise SystemExit("The screen cannot be reached.")  # VTK would wait for ever, out of sight
    window.plotter.show(title=f"pipebed: {short(title, 80)}")


class Window:
    def __init__(self, choice: Choice, title: str) -> None:
        self.choice, self.title = choice, title
        self.plotter: Any = pyvista.Plotter(window_size=list(_SIZE), off_screen=False)
        self.plotter.set_background("white")
        self.plotter.enable_terrain_style(mouse_wheel_zooms=1.15)
        self.texts: list[Any] = []
        # Each control with its left, right and lower edge.
        self.places: list[tuple[Control, int, int, int]] = []
        events = self.plotter.iren
        events.clear_key_event_callbacks()
        events.style.AddObserver("CharEvent", lambda *_: None)  # VTK's keys: stereo, wireframe, lights
        events.add_observer("KeyPressEvent", self.on_key)
        events.add_observer("LeftButtonPressEvent", self.on_click)
        events.add_observer("ConfigureEvent", lambda *_: self.letter())
        self.draw()
        self.reset()

    def on_key(self, interactor: Any, event: str) -> None:
        key = interactor.GetKeySym() or ""
        key = key.lower() if len(key) == 1 else _SAME_KEYS.get(key, key)
        if key in ("q", "Escape"):
            interactor.TerminateApp()
        elif key == "r":
            self.reset()
        elif key:
            self.follow([control for control, *_ in self.places if control.key == key])

    def on_click(self, interactor: Any, event: str) -> None:
        x, y = interactor.GetEventPosition()
        self.follow(
            [
                control
                for control, left, right, low in self.places
                if left <= x < right and 0 <= y - low < _ROW
            ]
        )

    def follow(self, chosen: list[Control]) -> None:
        if not chosen or chosen[0].then is None:
            return
        before, stretch = self.choice, self.scene.stations["chainage"][[0, -1]]
        self.choice = chosen[0].then
        self.draw()
        if before.whole != self.choice.whole or any(stretch != self.scene.stations["chainage"][[0, -1]]):
            self.reset()
        self.plotter.renderer.ResetCameraClippingRange()
        self.plotter.render()

    def reset(self) -> None:
        """Fit the pipe into the part of the window beside the panel."""
        width, height = self.plotter.window_size
        free = max(width - _PANEL, width / 2)
        left, right, bottom, top = extent_of(self.scene, free / max(height - 160, height / 2))
        pixel = (right - left) / free
        middle = (bottom + top) / 2
        aim(
            self.plotter,
            self.scene,
            (right - width * pixel, right, middle - height * pixel / 2, middle + height * pixel / 2),
        )
        self.plotter.render()

    def draw(self) -> None:
        self.scene, paint = self.choice.drawn(bins=1000)
        self.legend = f"{paint.label}: {paint.range}"
        pipe = add_scene(self.plotter, self.scene, paint)
        actors = self.plotter.renderer.actors
        actors["route"].visibility = self.choice.route
        actors["ground"].visibility = actors["lines"].visibility = self.choice.ground
        self.colour_bar(pipe, paint)
        self.letter()

    def colour_bar(self, pipe: Any, paint: Paint) -> None:
        if self.plotter.scalar_bars:
            self.plotter.remove_scalar_bar(render=False)
        self.plotter.add_scalar_bar(
            mapper=pipe.mapper,
            n_labels=5,
            fmt="%.0f" if paint.high - paint.low >= 1000 else "%.3g",
            color=SOFT,
            label_font_size=13,
            position_x=0.6,
            position_y=0.05,
            width=0.36,
            height=0.06,
            render=False,
        )

    def letter(self) -> None:
        """All the text. It hangs from the top edge, so it is laid out anew when the window changes size."""
        for actor in self.texts:
            self.plotter.renderer.RemoveActor(actor)
        self.texts, self.places = [], []
        width, height = self.plotter.window_size
        low = height - 6
        for row in controls(self.choice, self.scene.scale.displacement):
            low -= _ROW
            if isinstance(row, str):
                low -= 10
                self.write(row, _EDGE, low, 13, SOFT)
                continue
            for count, control in enumerate(row):
                left = _EDGE + count * _ARROW
                self.write(control.text, left, low, 14, _LINK if control.then else INK)
                self.places.append(
                    (control, left - 6, _PANEL if control is row[-1] else left + _ARROW - 6, low)
                )
        self.write(short(self.title, 80), _PANEL, height - 44, 19, INK)
        self.write(short(stage_title(self.choice.stage), 100), _PANEL, height - 70, 14, SOFT)
        self.write(self.scene.caption, _PANEL, height - 92, 14, SOFT)
        self.write(self.legend, int(0.6 * width), int(0.11 * height) + 4, 14, INK)
        self.write(_HINT, _EDGE, 8, 12, SOFT)
        self.mark(self.scene)

    def mark(self, scene: Scene) -> None:
        """The chainages, at the near edge of the ground."""
        for tie, label in scene.labels():
            if self.choice.ground:
                actor = vtkBillboardTextActor3D()
                actor.SetPosition(*tie[np.argmin(tie @ scene.view[1])])
                actor.SetDisplayOffset(4, -20)
                self.add_text(actor, label, 12, MARKS)

    def write(self, text: str, left: int, low: int, size: int, colour: str) -> None:
        actor = vtkTextActor()
        actor.SetPosition(left, low + 3)
        actor.GetTextProperty().SetBackgroundColor(1, 1, 1)
        actor.GetTextProperty().SetBackgroundOpacity(0.8)
        self.add_text(actor, text, size, colour)

    def add_text(self, actor: Any, text: str, size: int, colour: str) -> None:
        # VTK would read $...$ as a formula and | as a column.
        actor.SetInput(text.replace("$", r"\$").replace("|", "∣"))
        looks = actor.GetTextProperty()
        looks.SetFontFamilyAsString("File")
        looks.SetFontFile(str(_FONT))
        looks.SetFontSize(size)
        looks.SetColor(pyvista.Color(colour).float_rgb)
        self.plotter.renderer.AddActor(actor)
        self.texts.append(actor)
