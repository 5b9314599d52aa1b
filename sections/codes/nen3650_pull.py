"""The pulling force through the pullback, by the friction formulas of NEN 3650."""

from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise
from math import pi
from typing import Literal, NamedTuple

import numpy as np

from pipebed.record.arrays import Array
from pipebed.sections.codes.nen3650_reaction import PEAK, crossing_length, wavenumber
from pipebed.sections.pipe import Pipe

_STRAIGHT = 1e-9
_LONGEST_TURN = pi / 4


class Course(NamedTuple):
    """The bore, by chainage from its entry."""

    length: float
    stations: Array
    breaks: Array  # between straights and bends
    knots: Array  # both
    curvatures: Array  # in both planes, between each two knots
    surveyed: bool


class Pullback(NamedTuple):
    fluid_unit_weight: float
    ballast: float  # the fraction of the pipe's bore that is filled
    ballast_unit_weight: float
    filled_on_rollers: bool
    roller_friction: float
    wall_friction: float
    fluid_friction: float
    radius_factor: float
    spare_length: float = 0.0  # of pipe that stays on the rollers
    gap_in_rock: float = 0.0  # round the pipe, if any of the bore lies in rock


@dataclass(frozen=True, eq=False)
class Pull:
    """`modulus` is the soil's factored k_v. `tighter` multiplies the bends' curvature, not their angle."""

    pipe: Pipe
    course: Course
    given: Pullback
    modulus: float
    enters_at: Literal["entry", "exit"]
    tighter: float = 1.0

    def _inside(self, chainage: Array) -> Array:
        """The length of pipe in the hole when its head is there."""
        return chainage if self.enters_at == "entry" else self.course.length - chainage

    @property
    def uplift(self) -> float:
        return self.given.fluid_unit_weight * pi * self.pipe.coated_diameter**2 / 4

    def filling(self, ballast: float) -> float:
        return ballast * self.given.ballast_unit_weight * self.pipe.bore_area

    def net_uplift(self, ballast: float) -> float:
        return self.uplift - self.pipe.empty_weight - self.filling(ballast)

    def roller_drag(self, ballast: float) -> float:
        """Per length of pipe on the rollers."""
        given = self.given
        return given.roller_friction * (
            self.pipe.empty_weight + given.filled_on_rollers * self.filling(ballast)
        )

    @cached_property
    def _pieces(self) -> tuple[Array, Array, Array]:
        """In the order of the pull: the length in the hole at each knot; each piece's turn and T_b."""
        knots, curvatures = self.course.knots, self.course.curvatures
        length = np.diff(knots)
        combined, given = np.hypot(*curvatures.T), self.given
        # T_b = 2 q_r D (π/λ) f_3 for a whole bend, here per unit of its curvature.
        tighter = self.tighter * given.radius_factor
        per_length = 2 * pi * PEAK * float(wavenumber(self.pipe, self.modulus))
        if given.gap_in_rock:  # a couple at each end of the bend
            per_length = max(
                per_length, 4 / float(crossing_length(given.gap_in_rock, tighter * combined.max()))
            )
        per_bend = per_length * self.pipe.bending_stiffness * tighter
        shares = _changes(curvatures) if self.course.surveyed else _bends(length, curvatures)
        order = slice(None, None, 1 if self.enters_at == "entry" else -1)
        inside = self._inside(knots)[order]
        return inside, (combined * length)[order], (given.wall_friction * per_bend * shares)[order]

    @cached_property
    def _sections(self) -> list[int]:
        """The knots between straights and bends. Long bends are divided, as the formula is of first order."""
        inside, turn, _ = self._pieces
        breaks = self._inside(self.course.breaks)
        ends, turned = np.unique(np.searchsorted(inside, breaks - 1e-5)).tolist(), np.r_[0, np.cumsum(turn)]
        for first, last in pairwise(ends.copy()):
            parts = int((turned[last] - turned[first]) / _LONGEST_TURN) + 1
            ends += np.searchsorted(
                turned, np.linspace(turned[first], turned[last], parts + 1)[1:-1]
            ).tolist()
        return sorted({*ends, len(inside) - 1})

    @property
    def length_inside(self) -> Array:
        return self._pieces[0]

    def force(self, ballast: float) -> Array:
        """At the pulling head, unfactored, at each `length_inside`."""
        (inside, turn, in_bends), given = self._pieces, self.given
        drag = pi * self.pipe.coated_diameter * given.fluid_friction
        drag += given.wall_friction * abs(self.net_uplift(ballast))
        rollers = self.roller_drag(ballast)
        added = (drag - rollers) * np.diff(inside) + in_bends
        force = np.full(len(inside), rollers * (inside[-1] + given.spare_length))
        for first, last in pairwise(self._sections):
            gained, angle = np.cumsum(added[first:last]), np.cumsum(turn[first:last])
            # The tension presses the pipe into the bend with 2 T sin(ψ/2), T being that of its middle.
            pressed = 2 * (force[first] + gained / 2) * np.sin(angle / 2)
            force[first + 1 : last + 1] = force[first] + gained + given.wall_friction * pressed
        return force

    def at_stations(self, ballast: float) -> Array:
        """As the head passes each station: the greatest tension there."""
        inside = self._inside(self.course.stations)
        return np.interp(inside, self.length_inside, self.force(ballast))

    @cached_property
    def best_ballast(self) -> float:
        """The fraction of the bore to fill for the least peak pull, and then for the least final pull."""
        neutral = float(np.clip(self.net_uplift(0.0) / self.filling(1.0), 0, 1))

        def cost(ballast: float) -> tuple[float, float]:
            force = self.force(ballast).round(3)
            return force.max(), force[-1]

        return min([*np.linspace(0, 1, 101).tolist(), neutral], key=cost)


def _bends(length: Array, curvatures: Array) -> Array:
    """Each piece's share of its bend, times that bend's curvature. A vertical bend counts with its combined
    radius, and a horizontal one for the part of it that lies outside the vertical bends."""
    shares, combined = np.zeros(len(length)), np.hypot(*curvatures.T)
    for plane in (1, 0):
        rounded = np.round(curvatures[:, plane] / _STRAIGHT).tolist()
        for curvature, run in groupby(range(len(length)), rounded.__getitem__):
            if curvature:
                pieces = list(run)
                whole = combined[pieces].max() if plane == 0 else abs(curvature) * _STRAIGHT
                shares[pieces] = whole * length[pieces] / length[pieces].sum()
    return shares


def _changes(curvatures: Array) -> Array:
    """A surveyed path has no separate bends. A bend has two ends, so a change of curvature counts as half."""
    steps = np.hypot(*np.diff(curvatures, axis=0, prepend=0, append=0).T) / 2
    return np.r_[steps[0], np.zeros(len(steps) - 2)] + steps[1:]
