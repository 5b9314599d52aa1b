"""An alignment, given as a plan and a profile, as the corners and radii of circular arcs in space."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pipebed.fem.traverse import doglegs
from pipebed.record.arrays import Array

_STRAIGHT = 1e-9
_ROUNDING = 1e-3  # a kink that is smaller, beside a curve, comes from the figures of the file
_SLIVER = 0.05  # metres
_SPIRAL_PARTS = 8  # the sharpest of its arcs is then within 3 % of a clothoid's end
_GAUSS = np.polynomial.legendre.leggauss(16)

# The integral, from 0 to u, of the share of its change that a transition's curvature has made.
TRANSITIONS: dict[str, Callable[[Array], Array]] = {
    "clothoid": lambda u: u**2 / 2,
    "bloss": lambda u: u**3 - u**4 / 2,
    "cosine": lambda u: u / 2 - np.sin(np.pi * u) / (2 * np.pi),
    "sinusoid": lambda u: u**2 / 2 + (np.cos(2 * np.pi * u) - 1) / (2 * np.pi) ** 2,
    "biquadratic": lambda u: np.where(u < 0.5, 2 * u**3 / 3, u - 0.5 + 2 * (1 - u) ** 3 / 3),
}


class PlanPart(NamedTuple):
    """A straight, an arc or a spiral. Angles and curvatures count anticlockwise from east."""

    length: float
    heading: float
    first: float = 0.0
    last: float = 0.0
    transition: str = "clothoid"

    def way(self, along: Array) -> Array:
        change = (self.last - self.first) * self.length * TRANSITIONS[self.transition](along / self.length)
        return self.heading + self.first * along + change

    def chord(self, start: float, end: float) -> complex:
        nodes, weights = _GAUSS
        return (
            complex(weights @ np.exp(1j * self.way(start + (nodes + 1) * (end - start) / 2)))
            * (end - start)
            / 2
        )


class Grade(NamedTuple):
    """A part of the profile, from its station on: a straight, a parabola or a circle."""

    station: float
    level: float
    slope: float
    bending: float = 0.0  # z″ of a parabola, or 1/R of a circle; positive in a sag
    circular: bool = False

    def at(self, station: float) -> tuple[float, float]:
        """The level and the slope."""
        run = station - self.station
        if not self.circular:
            return self.level + (self.slope + self.bending * run / 2) * run, self.slope + self.bending * run
        first = np.arctan(self.slope)
        angle = np.arcsin(np.clip(np.sin(first) + self.bending * run, -1, 1))
        return self.level + run * np.tan((first + angle) / 2), np.tan(angle)


class _Span(NamedTuple):
    start: Array
    end: Array
    ways: Array  # at both ends
    length: float
    turn: float


def corners(plan: Sequence[PlanPart], profile: Sequence[Grade], start: float, end: float) -> Array:
    """Rows of x, y, z and radius between two stations, which count from the plan's start at x = y = 0.

    A circle stays one arc. Any other curve is cut up, and each part becomes the two arcs that have its
    points and directions at both ends.
    """
    every = _spans(plan, profile, start, end)
    spans = [one for one in every if one.length > _SLIVER or one.turn > _ROUNDING] or every
    rows = [np.r_[every[0].start, 0.0, 0.0]]  # the last column is the length of a bend's tangents
    for before, span in zip([None, *spans], spans, strict=False):
        if before:
            kink = doglegs(np.array([before.ways[1], span.ways[0]]))[0]
            if kink > (_ROUNDING if max(before.turn, span.turn) > _STRAIGHT else _STRAIGHT):
                rows.append(np.r_[span.start, 0.0, 0.0])
        rows += _arcs(span) if span.turn > _STRAIGHT else []
    table = np.array([*rows, np.r_[every[-1].end, 0.0, 0.0]])
    # Rounding and the slivers have moved the legs a little. No bend may reach beyond its share of them.
    legs = np.diff(table[:, :3], axis=0)
    lengths = np.maximum(np.linalg.norm(legs, axis=1), 1e-12)
    room = lengths / np.maximum(table[:-1, 4] + table[1:, 4], 1e-12)
    reach = table[1:-1, 4] * np.minimum(room[:-1], room[1:])
    half = np.tan(doglegs(legs / lengths[:, None]) / 2)
    table[1:-1, 3] = np.minimum(table[1:-1, 3], reach / np.maximum(half, 1e-12))
    return table[:, :4]


def _spans(plan: Sequence[PlanPart], profile: Sequence[Grade], start: float, end: float) -> list[_Span]:
    """Stretches that lie within one part of the plan and one of the profile."""
    starts = np.cumsum([0.0, *(part.length for part in plan)])
    stations = np.array([grade.station for grade in profile])
    knots = np.unique(np.clip(np.r_[start, end, starts, stations], start, end))
    at = int(np.clip(np.searchsorted(starts, start, "right") - 1, 0, len(plan) - 1))
    here = sum(part.chord(0, part.length) for part in plan[:at]) + plan[at].chord(0, start - starts[at])
    spans = []
    for first, last in pairwise(knots.tolist()):
        middle = (first + last) / 2
        at = min(int(np.searchsorted(starts, middle)) - 1, len(plan) - 1)
        part, grade = plan[max(at, 0)], profile[max(int(np.searchsorted(stations, middle)) - 1, 0)]
        zero = starts[max(at, 0)]
        turn = abs(np.diff(part.way(np.array([first, last]) - zero))[0])
        tilt = abs(np.arctan(grade.at(last)[1]) - np.arctan(grade.at(first)[1]))
        circle = (not turn and grade.circular) or not (grade.slope or grade.bending)
        count = max(turn, tilt) / np.radians(91 if circle else 15)
        if part.first != part.last:
            count = max(count, _SPIRAL_PARTS * (last - first) / part.length, turn / np.radians(15))
        for ends in pairwise(np.linspace(first, last, max(int(np.ceil(count - 1e-9)), 1) + 1).tolist()):
            there = here + part.chord(ends[0] - zero, ends[1] - zero)
            levels, slopes = np.transpose([grade.at(one) for one in ends])
            headings = part.way(np.array(ends) - zero)
            ways = (
                np.column_stack([np.cos(headings), np.sin(headings), slopes]) / np.hypot(1, slopes)[:, None]
            )
            points = np.array([[here.real, here.imag, levels[0]], [there.real, there.imag, levels[1]]])
            length = float(np.linalg.norm(points[1] - points[0]))
            spans.append(_Span(points[0], points[1], ways, length, float(doglegs(ways)[0])))
            here = there
    return spans


def _arcs(span: _Span) -> list[Array]:
    (first, last), chord = span.ways, span.end - span.start
    both = first + last
    if np.linalg.norm(np.cross(chord, both)) < 1e-6 * span.turn * span.length:  # one circle
        reach = span.length / float(np.linalg.norm(both))
        return [np.r_[span.start + reach * first, reach / np.tan(span.turn / 2), reach]]
    # Tangents of one length d: |chord − d (t₀ + t₁)| = 2 d.
    along = chord @ both
    reach = span.length**2 / (along + np.sqrt(along**2 + (span.length * np.linalg.norm(first - last)) ** 2))
    points = (span.start + reach * first, span.end - reach * last)
    turns = doglegs(np.array([first, (points[1] - points[0]) / (2 * reach), last]))
    pairs = zip(points, turns, strict=True)
    return [np.r_[point, reach / np.tan(max(turn, _STRAIGHT) / 2), reach] for point, turn in pairs]
