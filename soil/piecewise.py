"""Values along the route: linear between knots, with a step where a knot is repeated."""

from dataclasses import dataclass

import numpy as np

from pipebed.record.arrays import Array


@dataclass(frozen=True, eq=False)
class Profile:
    """One quantity along the route. Like a number, it can be scaled, and is false if it is nothing."""

    chainage: Array
    values: Array

    def at(self, chainage: Array, inside: Array) -> Array:
        return interpolate(self.chainage, self.values[:, None], chainage, inside)[:, 0]

    def __rmul__(self, factor: float) -> "Profile":
        return Profile(self.chainage, factor * self.values)

    def __bool__(self) -> bool:
        return bool(self.values.any())


def extremes(quantity: float | Profile | None) -> tuple[float, float]:
    """The least and the greatest."""
    if isinstance(quantity, Profile):
        return float(quantity.values.min()), float(quantity.values.max())
    return quantity or 0.0, quantity or 0.0


def at_most(quantity: float | Profile, limit: float) -> float | Profile:
    if isinstance(quantity, Profile):
        return Profile(quantity.chainage, np.minimum(quantity.values, limit))
    return min(quantity, limit)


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
