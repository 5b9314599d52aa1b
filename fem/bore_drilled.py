"""A hole as it was drilled, from any kind of survey: its path, and its radii as measured."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipebed.fem.bore_path import BorePath, PathError, through
from pipebed.fem.bore_radii import JOINT, Radii, of_path, of_points
from pipebed.fem.bore_survey import FEWEST, Survey, fit, spaced
from pipebed.record.arrays import Array, Mask

_FURTHEST = 0.5  # m, that a curve through the points may pass from one
_LOGGED = 5  # points with this many elastic bends are taken to come from a steering log


class PointError(ValueError):
    """A `PathError` at a surveyed point."""

    def __init__(self, part: str, point: Array) -> None:
        super().__init__(part, point)
        self.part, self.point = part, point


@dataclass(frozen=True, eq=False)
class Drilled:
    path: BorePath
    joint: float
    one: Radii
    three: Radii
    spacing: float  # the longest stretch between two measurements
    survey: Survey | None = None  # None if the path goes through the points as they are
    noise: float = 0.0  # of the points that gave the radii

    @cached_property
    def hidden(self) -> Radii:
        """Where three joints were measured tighter than the path is."""
        return self.three.beyond(self.path)


def drilled(points: Array, radii: Array, elastic: Mask, smoothing: float, joint: float | None) -> Drilled:
    """From points (n, 3), of which those with a radius are the corners of bends."""
    bends, spacing = radii > 0, float(np.linalg.norm(np.diff(points, axis=0), axis=1).max())
    if not bends.any() and len(points) >= FEWEST:
        outline = points[spaced(points, min(JOINT, np.ptp(points, axis=0).max() / FEWEST))]
        _through(outline, np.zeros(len(outline)))
        survey, joint = _fit(points, smoothing, False), joint or JOINT
        one, three = (of_points(survey.chainage, survey.points, joint, count) for count in (1, 3))
        return Drilled(survey.path, joint, one, three, spacing, survey, survey.scatter)
    path, logged = _through(points, radii), np.count_nonzero(bends & elastic) >= _LOGGED
    logged_joint = 0.0
    if logged:  # each arc runs from one station to the next, but a straight may hold several
        breaks, curvatures = path.pieces()
        lengths, arcs = np.diff(breaks), np.hypot(*curvatures.T) > 1e-9
        logged_joint, spacing = float(np.median(lengths)), float(lengths[arcs].max(initial=0.0))
    joint = joint or (logged_joint if abs(logged_joint - JOINT) < 0.2 * JOINT else JOINT)
    one, three = (of_path(path, joint, count) for count in (1, 3))
    if not (logged or smoothing or np.count_nonzero(~bends) >= FEWEST):
        return Drilled(path, joint, one, three, spacing)
    count = max(round(path.length / min(logged_joint or JOINT, JOINT)), FEWEST)
    survey = _fit(path.position(np.linspace(0, path.length, count + 1)), smoothing, True)
    return Drilled(survey.path, joint, one, three, spacing, survey)


def _through(points: Array, radii: Array) -> BorePath:
    try:
        path, misses = through(points, radii)
    except PathError as error:
        raise PointError(error.part, points[error.index]) from None
    if misses.max() > _FURTHEST:
        raise PointError("apart", points[misses.argmax()])
    return path


def _fit(points: Array, smoothing: float, logged: bool) -> Survey:
    try:
        return fit(points, smoothing, logged)
    except PathError as error:
        raise PointError(error.part, points[error.index]) from None
