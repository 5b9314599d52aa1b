"""A case on its corroded and on its new wall, as one verdict. A thicker wall is stiffer: it presses harder
on the soil, thrusts more, and is rerounded less."""

from collections.abc import Mapping
from typing import TypeVar

from pipebed.case.base.fields import BaseCase
from pipebed.case.worst_of import Pick, in_its_combination, worst_of
from pipebed.results import Results

Case = TypeVar("Case", bound=BaseCase)


def walls(case: Case, tolerance: bool = False) -> dict[str, Case]:
    """The case as given, and without its corrosion allowance. With `tolerance`, without that too."""
    pipe = case.pipe  # type: ignore[attr-defined]
    pipes = {"corroded" if pipe.corrosion_allowance else "new": pipe}
    if pipe.corrosion_allowance:
        pipes["new"] = pipe.model_copy(update={"corrosion_allowance": 0.0})
    if tolerance and pipe.wall_tolerance:
        pipes["nominal"] = pipes["new"].model_copy(update={"wall_tolerance": 0.0})
    return {name: case.model_copy(update={"pipe": one}) for name, one in pipes.items()}


def worst_wall(runs: Mapping[str, Results], picks: Mapping[str, Pick] | None = None) -> Results:
    return worst_of(runs, "wall", in_its_combination, picks)
