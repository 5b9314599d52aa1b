"""Values along the route: linear between knots, with a step where a knot is repeated."""

import numpy as np

from pipebed.record.arrays import Array


def steps(knots: Array) -> Array:
    return knots[1:][np.diff(knots) == 0]


def interpolate(knots: Array, values: Array, chainage: Array, inside: Array) -> Array:
    """Rows of `values` at each chainage, held beyond the ends.

    At a step, `inside` says which side is meant: for an element's end, it is the element's middle.
    """
    if len(knots) == 1:
        return np.repeat(values, len(chainage), axis=0)
    jumps = np.flatnonzero(np.diff(knots) == 0)
    piece = np.searchsorted(knots[jumps], inside, side="right")
    first = np.append(0, jumps + 1)[piece]
    last = np.append(jumps, len(knots) - 1)[piece]
    before = np.clip(np.searchsorted(knots, chainage, side="right") - 1, first, last)
    after = np.minimum(before + 1, last)
    span = knots[after] - knots[before]
    share = np.clip((chainage - knots[before]) / np.where(span > 0, span, np.inf), 0, 1)
    return values[before] + share[:, None] * (values[after] - values[before])
