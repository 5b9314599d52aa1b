"""Warnings of a solved run about the ground that it met, and the soil that it was given later."""

from collections.abc import Iterator

import numpy as np

from pipebed.fem.assessment import Assessed
from pipebed.fem.line_run import LineRun
from pipebed.fem.model import BARE, COVER, PLACED
from pipebed.soil.spring_law import FLOOR, UPLIFT
from pipebed.soil.surface import STIFFNESS
from pipebed.units.measures import UnitSystem, show

_SHALLOWER = 0.1  # of the depth of the axis


def history_warnings(run: LineRun[Assessed], index: int, units: UnitSystem) -> Iterator[tuple[str, str]]:
    """Of one stage, each with a key by which it is said only once."""
    structure, stations, at = run.structure, run.stations, run.stages[index].columns
    around, springs = structure.beddings[index]
    before = (structure.beddings[index - 1] if index else structure.laid_in).around

    def everywhere(of_ends: np.ndarray) -> np.ndarray:
        return stations.mean(of_ends.astype(float)) == 1

    def near(station: np.intp) -> str:
        return f"near {show(at['chainage'][station], 'length', units, 5)}"

    bare = everywhere((around[:, PLACED] == BARE) & (springs[: len(around), FLOOR] > 0))
    # Where a pipe leaves the ground, the gap under it starts from nothing.
    clear = -stations.mean(around[:, COVER]) > 1.1 * at["outside_diameter"]
    if (pressed := at["soil_vertical"] * (bare & clear)).max() > 0 and not run.stages[index].buckle.laying:
        warning = (
            f"{near(pressed.argmax())}, a span comes down on the ground, which is taken to have no friction "
            f"and a stiffness of {show(STIFFNESS, 'soil_modulus', units)}. Give it a zone with "
            'model = "surface".'
        )
        yield "touchdown", warning
    covered = everywhere((before[:, UPLIFT] == 0) & (around[:, UPLIFT] > 0))
    rise = run.stages[max(index - 1, 0)].columns["relative_vertical"] * covered
    if np.any(rise > _SHALLOWER * (np.maximum(at["cover"], 0.0) + at["outside_diameter"] / 2)):
        height = show(rise.max(), "small_length", units)
        warning = (
            f"{near(rise.argmax())}, the pipe is covered while it lies {height} above its route. It has that "
            "much less cover, and weaker springs. If the fill is heaped over it, give the stage more cover "
            "there."
        )
        yield "shallower", warning
