"""The pressure that the drilling fluid needs in each pass, and that which the ground holds."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

import numpy as np

from pipebed.record.arrays import Array
from pipebed.soil.annulus import Annulus

End = Literal["entry", "exit"]
OTHER: dict[End, End] = {"entry": "exit", "exit": "entry"}
LAMINAR = 2100  # Reynolds number


class Window(NamedTuple):
    """The pressures of one pass, at each station."""

    key: str
    title: str
    start: End
    hole_radius: float
    gradient: float
    reynolds: float
    least: dict[End, Array]  # by the end where the pass starts
    deformation: Array
    cover: Array

    @property
    def needed(self) -> Array:
        return self.least[self.start]

    @property
    def greatest(self) -> Array:
        return np.minimum(self.deformation, self.cover)


class Pass(NamedTuple):
    key: str
    title: str
    start: End
    annulus: Annulus
    flow: float  # that returns
    held: Array  # by the ground, a row for each station: as a `blowout.Blowout`


class Hole(NamedTuple):
    """At each station: the lift and the length to each end."""

    lift: Mapping[End, Array]
    length: Mapping[End, Array]

    def windows(self, passes: Sequence[Pass], unit_weight: float, density: float) -> list[Window]:
        def to_return(end: End, gradient: float) -> Array:
            return np.maximum(unit_weight * self.lift[end] + gradient * self.length[end], 0.0)

        found: list[Window] = []
        for one in passes:
            gradient = max(one.annulus.gradient(one.flow), one.annulus.turbulent_gradient(one.flow, density))
            least = {end: to_return(end, gradient) for end in OTHER}
            if found:  # the hole is open ahead too, as the pass before left it
                least = {
                    end: np.minimum(least[end], to_return(OTHER[end], found[-1].gradient)) for end in OTHER
                }
            reynolds = one.annulus.reynolds(one.flow, density)
            named = one.key, one.title, one.start, one.annulus.outer_radius
            found.append(Window(*named, gradient, reynolds, least, *one.held.T))
        return found
