"""The pipe's surroundings through the stages, and the doubts about their changes."""

from collections.abc import Iterator

import numpy as np

from pipebed.fem.model import BARE, COVER, DIRECT_LOAD, FLUID, HEAD, PLACED
from pipebed.kinds.beam.burial import Burial, burial
from pipebed.kinds.beam.ground_state import GroundState
from pipebed.kinds.beam.intervals import WHERE, in_words, merged
from pipebed.kinds.beam.layout import Layout
from pipebed.soil.spring_law import CLEARANCE, FLOOR, FLOOR_FRICTION, LATERAL
from pipebed.soil.zone import OTHER_SURFACE, OTHER_WATER, Estimate


def burials(layout: Layout, estimate: Estimate) -> dict[int, Burial]:
    """As the pipe is laid, under 0; and by its number from 1, for each stage that changes anything."""
    found = {0: (last := burial(layout, estimate, GroundState.as_laid(layout)))}
    for count, stage in enumerate(layout.case.stage, 1):
        if stage.changes_surroundings:
            found[count] = last = burial(layout, estimate, last.state.after(layout, stage, count))
    return found


def burial_warnings(layout: Layout, buried: dict[int, Burial]) -> Iterator[str]:
    """Each once, from the stage in which it first holds."""
    said: set[str] = set()
    for before, (count, one) in zip((buried[0], *buried.values()), buried.items(), strict=False):
        when = f"From stage {layout.case.stage[count - 1].name!r} on: " * bool(count)
        for warning in (*one.warnings, *_doubts(layout, one), *_left_bare(layout, before, one)):
            gist = warning.split(WHERE)[0]
            # A stage's levels are meant to differ from those of [ground].
            if gist not in said and not (count and gist.endswith((OTHER_SURFACE, OTHER_WATER))):
                said.add(gist)
                yield when + warning


def _doubts(layout: Layout, buried: Burial) -> Iterator[str]:
    rows, load = buried.surroundings.rows, buried.state.surcharge
    if load and not np.any(rows[:, DIRECT_LOAD] * load.at(*[buried.surroundings.chainage] * 2)):
        yield (
            "The surcharge does not reach the pipe, which is bare or cased under it. Check its chainages, "
            "or give a load on the pipe itself as a line_load."
        )
    slurry = rows[:, FLUID] != buried.surroundings.fluid_unit_weight
    if slurry.any() and np.all(rows[slurry, HEAD] < -layout.case.pipe.outside_diameter / 2):
        yield (
            "The fluid of fluid_unit_weight stands up to the ground or the water, and so does not reach the "
            "pipe. Check the levels."
        )
    if rows[:, FLOOR_FRICTION].any() and not layout.case.analysis.self_weight:
        yield (
            "Without its weight the pipe does not press on its floor, and gets no friction from it. Remove "
            "analysis.self_weight, or give the weight as a line_load."
        )


def _left_bare(layout: Layout, before: Burial, after: Burial) -> Iterator[str]:
    """Ground that rises over a zone without soil does not bury the pipe."""
    edges = after.surroundings.chainage
    middle = (edges[:-1] + edges[1:]) / 2
    old, new = (one.surroundings.at(middle, middle) for one in (before, after))
    risen = (new[:, COVER] > np.maximum(old[:, COVER], 0.0) + 0.01) & (new[:, LATERAL] == 0)
    risen &= before.state.zone_at(middle) == after.state.zone_at(middle)
    if found := merged(zip(edges[:-1][risen].tolist(), edges[1:][risen].tolist(), strict=True)):
        yield (
            f"The ground rises over the pipe {in_words(layout, found)}, but the zone there has no soil, so "
            "the pipe stays bare and its ring unloaded. Give the fill in [[stage.soil]]."
        )


def lies_on_a_floor(buried: Burial) -> np.ndarray:
    """For each sample, whether its zone gives a floor, or the bare ground reaches the pipe."""
    rows = buried.surroundings.rows
    return (rows[:, FLOOR] > 0) & ((rows[:, PLACED] != BARE) | (rows[:, CLEARANCE] == 0))
