"""A measured span without its sag. If free of stress, the sag would carry the weight as a cable does."""

from dataclasses import replace

import numpy as np

from pipebed.fem.model import SPRINGS, Model, Surroundings
from pipebed.record.arrays import runs
from pipebed.soil.spring_law import BEARING, CLEARANCE, FLOOR

_CLEAR = 1e-3


def unsagged(model: Model) -> Model:
    """Each measured span is raised to the chord between the places that hold it. The ground stays."""
    axis = model.axis
    if not axis.measured:
        return model
    at, level = axis.start, axis.point[:, 2]
    springs = model.surroundings.at(at, at)[:, SPRINGS]
    free = (springs[:, BEARING] == 0) & ((springs[:, FLOOR] == 0) | (springs[:, CLEARANCE] > _CLEAR))
    free &= axis.is_measured(at) & (axis.curvature == 0) & (np.roll(axis.curvature, 1) == 0)
    free[[0, *(np.abs(at - support.chainage).argmin() for support in model.supports)]] = False
    at, level = np.append(at, axis.length), np.append(level, axis.position(np.array([axis.length]))[:, 2])
    lift = np.zeros(len(at))
    for span in runs(free):
        ends = [span.start - 1, span.stop]
        lift[span] = np.maximum(np.interp(at[span], at[ends], level[ends]) - level[span], 0.0)
    if not lift.any():
        return model

    point, tangent = axis.point.copy(), axis.tangent.copy()
    point[:, 2] += lift[:-1]
    tangent[:, 2] += np.diff(lift) / np.maximum(np.diff(at), 1e-9)

    def further_below(around: Surroundings) -> Surroundings:
        rows = around.rows.copy()
        rows[:, CLEARANCE] += np.interp(around.chainage, at, lift) * (rows[:, FLOOR] > 0)
        return replace(around, rows=rows)

    stages = (
        replace(one, surroundings=one.surroundings and further_below(one.surroundings))
        for one in model.stages
    )
    return replace(
        model,
        axis=replace(axis, point=point, tangent=tangent),
        surroundings=further_below(model.surroundings),
        stages=tuple(stages),
    )
