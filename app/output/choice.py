"""What the viewer shows, and the controls that change it. Needs no graphics."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from pipebed.output.scene import Paint, Scene, paint, scene, shown_whole
from pipebed.output.stations import (
    MAIN_COLUMNS,
    column_named,
    drawable,
    in_a_row,
    telling_column,
    telling_stage,
)
from pipebed.output.wording import words
from pipebed.record.errors import CaseError, InputProblem
from pipebed.results import Results, StageResult, stage_named
from pipebed.units.measures import UnitSystem
from pipebed.units.text import short

_MAGNIFICATIONS = (0, *(step * 10**power for power in range(4) for step in (1, 2, 5)), 10_000)


@dataclass(frozen=True, eq=False)
class Choice:
    stages: list[StageResult]
    units: UnitSystem
    index: int
    colour: str
    whole: bool
    magnification: float | None = None  # of the displacements; None fits it to the stage
    true_section: bool = False
    route: bool = True
    ground: bool = True

    @property
    def stage(self) -> StageResult:
        return self.stages[self.index]

    def drawn(self, bins: int = 300) -> tuple[Scene, Paint]:
        view = scene(
            self.stage,
            self.colour,
            self.units,
            whole=self.whole,
            magnification=self.magnification,
            true_section=self.true_section,
            bins=bins,
        )
        return view, paint(view.all_stations, self.colour, self.units)

    def at_stage(self, index: int) -> "Choice":
        stations = self.stages[index % len(self.stages)].stations
        colour = self.colour if self.colour in stations else telling_column(stations)
        return replace(self, index=index % len(self.stages), colour=colour)


def choose(
    results: Results, stage: str | None = None, colour: str | None = None, magnification: float | None = None
) -> Choice:
    """What the user asks for. Where nothing is asked, the most strained stage and what strains it."""
    stages = drawable(results)
    if not stages:
        raise CaseError(InputProblem("", "These results hold no pipe in 3-D.", "Open their report.html."))
    if magnification is not None and not 0 <= magnification <= _MAGNIFICATIONS[-1]:
        raise CaseError(InputProblem("magnification", f"This must lie between 0 and {_MAGNIFICATIONS[-1]}."))
    index = telling_stage(stages) if stage is None else stage_named(stage, stages)
    stations = in_a_row([one.stations for one in stages[index].lines])
    colour = column_named(colour, stations) if colour else telling_column(stations)
    return Choice(stages, results.units, index, colour, shown_whole(results), magnification)


class Control(NamedTuple):
    """A piece of text in the viewer's panel. A click on it, or its key, leads to the choice `then`."""

    text: str
    then: Choice | None = None
    key: str = ""


def controls(choice: Choice, magnification: float) -> Iterator[str | list[Control]]:
    """The panel from the top down: headings, and rows of controls. `magnification` is the one drawn."""

    def stepper(text: str, back: Choice, forth: Choice, *keys: str) -> list[Control]:
        return [Control("◀", back, keys[0]), Control("▶", forth, keys[1]), Control(short(text, 24))]

    def tick(text: str, on: bool, then: Choice, key: str = "", marks: str = "☐☑") -> list[Control]:
        return [Control(f"{marks[on]}  {text}", then, key)]

    yield f"Stage {choice.index + 1} of {len(choice.stages)}  (← →)"
    before, after = (choice.at_stage(choice.index + step) for step in (-1, 1))
    yield stepper(choice.stage.name, before, after, "Left", "Right")

    yield "Result  (↑ ↓)"
    main = [name for name in MAIN_COLUMNS if name in choice.stage.stations]
    names = list(dict.fromkeys([*main, *choice.stage.stations]))
    now = names.index(choice.colour)
    before, after = (replace(choice, colour=names[(now + step) % len(names)]) for step in (-1, 1))
    yield stepper(words(choice.colour), before, after, "Up", "Down")
    for name in main:
        yield tick(words(name), name == choice.colour, replace(choice, colour=name), marks="○●")

    yield "Magnification  (− +)"
    less = max((step for step in _MAGNIFICATIONS if step < magnification), default=magnification)
    more = min((step for step in _MAGNIFICATIONS if step > magnification), default=magnification)
    before, after = (replace(choice, magnification=step) for step in (less, more))
    yield stepper(f"displacement ×{magnification:g}", before, after, "minus", "plus")
    fitted = choice.magnification is None
    yield tick("automatic (a)", fitted, replace(choice, magnification=magnification if fitted else None), "a")
    yield tick(
        "true section (t)", choice.true_section, replace(choice, true_section=not choice.true_section), "t"
    )

    yield "Show"
    yield tick("undeformed route (u)", choice.route, replace(choice, route=not choice.route), "u")
    yield tick("moved ground (g)", choice.ground, replace(choice, ground=not choice.ground), "g")
    yield tick("whole length (l)", choice.whole, replace(choice, whole=not choice.whole), "l")
