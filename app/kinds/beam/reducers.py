"""The steps of the axis where the pipe's diameter changes and its invert or its crown runs on."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pipebed.fem.route import SHORT_PIECE, Axis, Step
from pipebed.kinds.beam.case import Case
from pipebed.record.arrays import Array

_STEEP = 3**0.5 / 2  # the sine of a slope beyond which a pipe has no invert to keep flat


def lifts(case: Case) -> list[float]:
    """For [pipe] and each section: how far an eccentric reducer puts its axis above that of [pipe]."""
    levels, diameter = case.route.levels, case.pipe.outside_diameter
    found = [0.0]
    for section in case.pipe.section:
        eccentric = section.reducer == "eccentric" if section.reducer else levels != "axis"
        growth = (section.outside_diameter or diameter) - diameter
        found.append(eccentric * growth * (-0.5 if levels == "crown" else 0.5))
    return found


def with_steps(axis: Axis, case: Case, edges: Array, pipe_of: Sequence[int]) -> tuple[Axis, list[float]]:
    """And the places on steep legs, where a reducer is taken as concentric."""
    lift, steps, steep = np.array(lifts(case))[list(pipe_of)], [], []
    diameters = [case.pipe.outside_diameter, *(one.outside_diameter or 0.0 for one in case.pipe.section)]
    for index in np.flatnonzero(np.abs(np.diff(lift)) > 1e-6).tolist():
        before, at = edges[index : index + 2].tolist()
        if abs(axis.direction(np.array([at]))[0, 2]) > _STEEP:
            steep.append(at)
            continue
        length = min(SHORT_PIECE * (diameters[pipe_of[index]] or diameters[0]), (at - before) / 2)
        steps.append(Step(at - length, at, float(lift[index + 1] - lift[index])))
    return replace(axis, origin=axis.origin + np.array([0.0, 0.0, lift[0]]), steps=tuple(steps)), steep
