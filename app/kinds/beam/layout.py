"""Where things are: the case's route as an axis, and its chainages as places on that."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from pipebed.case.base.fields import Stretch
from pipebed.case.route import ABOVE_AXIS
from pipebed.fem.route import Axis, RouteError, corner_chainages
from pipebed.kinds.beam.case import Case
from pipebed.kinds.beam.cause_tables import Placed
from pipebed.kinds.beam.measured_shape import measured_shape, too_few
from pipebed.kinds.beam.pipe_material import BeamPipe
from pipebed.kinds.beam.reducers import lifts, with_steps
from pipebed.record.arrays import Array, Indices
from pipebed.record.checks import MAIN
from pipebed.record.errors import CaseError, InputProblem
from pipebed.record.values import Measure
from pipebed.sections.pipe import Pipe
from pipebed.soil.causes.base import Line
from pipebed.units.measures import show

# Chainages this near each other are meant to be the same: a route's length is seldom a round number.
_SAME = 0.01
_SHORTEST = 0.05  # of a pipe section, in diameters


class Layout:
    """The geometry of one line. It also collects the problems and warnings that are found in building that
    line, so that the user is told of all at once."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.problems: list[InputProblem] = []
        self.warnings: list[str] = []
        self.name, self.lines = MAIN, {MAIN: self}  # all those of the case
        self.under: float | None = None  # of a branch: the main line's chainage whose layers it has
        self.pipes: list[BeamPipe] = [case.pipe, *map(case.pipe.in_section, case.pipe.section)]
        self.built_pipes = [pipe.build() for pipe in self.pipes]
        self.axis = self._axis()
        self._plan = self.axis.plan_distances() if case.route.chainage == "plan" else None
        self.length = float(self._plan[0][-1]) if self._plan else self.axis.length
        self.pipe_edges, owners = self.partition("pipe.section", case.pipe.section, background=True)
        self.pipe_of = [owner + 1 for owner in owners]  # the index in `pipes` between each two edges
        self.axis, steep = with_steps(self.axis, case, self.pipe_edges, self.pipe_of)
        self.warnings += [
            f"The reducer at {self._show_as_given(at)} lies on a steep leg, and is taken as concentric. The "
            "levels beyond it are off by half the change of diameter."
            for at in steep
        ]
        shortest = max(_SHORTEST * case.pipe.outside_diameter, 2 * _SAME)
        for count, section in enumerate(case.pipe.section, 1):
            start, end = self.stretch(f"pipe.section[{count}]", section)
            if end - start < shortest:
                cause = f"A beam cannot tell a section shorter than {self.show(shortest, 'small_length')}."
                self.refuse(f"pipe.section[{count}]", cause, "Check `from` and `to`, and their units.")

    def join(self, run: "Layout", under: float) -> None:
        """Make this a branch. All lines count their plan from one origin, so that they can share a cause."""
        shift = (self.axis.origin - run.axis.origin) * (1.0, 1.0, 0.0)
        self.axis = replace(self.axis, origin=self.axis.origin - shift, point=self.axis.point + shift)
        self.under = under

    def in_layers(self, along: Array) -> Array:
        """The chainage in [ground]."""
        return self.as_given(along) if self.under is None else np.full(len(along), self.under)

    def pipe_at(self, along: float) -> Pipe:
        return self.built_pipes[self.pipe_of[np.searchsorted(self.pipe_edges[1:-1], along, side="right")]]

    def pipe_numbers(self, inside: Array) -> Indices:
        """The index in `pipes` at each place. None of the places may be a change of pipe."""
        return np.array(self.pipe_of)[np.searchsorted(self.pipe_edges[1:-1], inside)]

    def coated_diameters(self, inside: Array) -> Array:
        return np.array([pipe.coated_diameter for pipe in self.built_pipes])[self.pipe_numbers(inside)]

    @cached_property
    def _outline(self) -> tuple[Array, Array, list[tuple[float, float]]]:
        """Chainages and points on the axis, and the range of each coordinate within the pipe."""
        at, wide = self.axis.samples(0.02), max(pipe.outside_diameter for pipe in self.pipes)
        points = self.axis.origin + self.axis.position(at)
        return at, points, [(min(one) - wide, max(one) + wide) for one in points.T.tolist()]

    def holds(self, point: Array) -> float | None:
        """The place on the axis, if the point lies within the pipe."""
        at, points, box = self._outline
        if not all(low <= one <= high for one, (low, high) in zip(point.tolist(), box, strict=True)):
            return None
        chords, offsets = np.diff(points, axis=0), point - points[:-1]
        share = np.clip((offsets * chords).sum(axis=1) / np.maximum((chords**2).sum(axis=1), 1e-18), 0, 1)
        off = np.linalg.norm(share[:, None] * chords - offsets, axis=1)
        best = int(off.argmin())
        along = float(at[best] + share[best] * (at[best + 1] - at[best]))
        return along if off[best] <= self.pipe_at(along).outside_diameter / 2 else None

    def show(self, value: float, measure: Measure = "length") -> str:
        return show(value, measure, self.case.units, 5)

    def refuse(self, place: str, cause: str, remedy: str) -> None:
        self.problems.append(InputProblem(place, cause, remedy))

    def raise_problems(self) -> None:
        if self.problems:
            raise CaseError(*dict.fromkeys(self.problems))

    def along(self, chainage: Array) -> Array:
        """True length along the axis, from the case's chainage."""
        return _carried(chainage, *self._plan) if self._plan else chainage

    def as_given(self, along: Array) -> Array:
        """The case's chainage, from true length along the axis."""
        return _carried(along, *self._plan[::-1]) if self._plan else along

    def at(self, chainage: float) -> float:
        """`along`, for one chainage."""
        return float(self.along(np.array([chainage]))[0])

    def place(self, key: str, chainage: float) -> float:
        """A chainage that must lie on the route."""
        if not -_SAME <= chainage <= self.length + _SAME:
            self.refuse(key, f"{self.show(chainage)} {self._off_route()}", "Check it and its unit.")
        return min(max(self.at(chainage), 0.0), self.axis.length)

    def reach(self, key: str, start: float, end: float) -> None:
        """A stretch, in the case's chainage, that must touch the route."""
        if end < 0 or start > self.length:
            self.refuse(key, f"This {self._off_route()}", "Check its chainage and the unit.")

    def _off_route(self) -> str:
        return (
            f"lies off the route, whose chainage runs from 0 at its first point to {self.show(self.length)}."
        )

    def stretch(self, key: str, stretch: Stretch) -> tuple[float, float]:
        """The part of a stretch that lies on the route."""
        start, end = stretch.start or 0.0, self.length if stretch.end is None else stretch.end
        self.reach(key, start + _SAME, end - _SAME)
        first, last = np.clip(self.along(np.array([start, end])), 0.0, self.axis.length).tolist()
        return first if start > _SAME else 0.0, last if end < self.length - _SAME else self.axis.length

    def partition(
        self, key: str, stretches: Sequence[Stretch], background: bool = False
    ) -> tuple[Array, list[int]]:
        """Edges from 0 to the route's end, and which stretch lies between each two; −1 is the background.

        A stretch with neither end is the background, if there is not one already.
        """
        filler, parts = -1 if background else None, []
        for index, stretch in enumerate(stretches):
            if stretch.start is None and stretch.end is None and filler is None:
                filler = index
            elif stretch.start is None and stretch.end is None:
                self.refuse(
                    f"{key}[{index + 1}]", "This too covers the whole route.", "Give its `from` and `to`."
                )
            else:
                parts.append((*self.stretch(f"{key}[{index + 1}]", stretch), index))
        self.raise_problems()
        edges = [0.0]
        owners: list[int] = []
        for start, end, index in [*sorted(parts), (self.axis.length, np.nan, -1)]:
            if start < edges[-1] - _SAME:
                between = f"{self._show_as_given(start)} and {self._show_as_given(min(end, edges[-1]))}"
                cause = f"It overlaps {key}[{owners[-1] + 1}] between {between}."
                self.refuse(f"{key}[{index + 1}]", cause, "Let one end where the next begins.")
            elif start > edges[-1] + _SAME or (not owners and np.isnan(end)):
                if filler is None:
                    between = f"{self._show_as_given(edges[-1])} and {self._show_as_given(start)}"
                    cause = f"Nothing is given between {between}."
                    self.refuse(
                        key, cause, "Extend a zone, or add one without `from` and `to` to fill the gaps."
                    )
                edges.append(start)
                owners.append(filler or 0)
            if end > edges[-1]:
                edges.append(end)
                owners.append(index)
        self.raise_problems()
        return np.array([*edges[:-1], self.axis.length]), owners

    def _show_as_given(self, along: float) -> str:
        return self.show(float(self.as_given(np.array([along]))[0]))

    def heading(self, along: float) -> float:
        """Of the pipe in plan, anticlockwise from x."""
        x, y, _ = self.axis.direction(np.array([along]))[0]
        return float(np.arctan2(y, x))

    def centre_line(self, cause: Placed) -> Line:
        if (owner := self.lines[cause.line or MAIN]) is not self:
            return owner.centre_line(cause)
        at = min(max(self.at(cause.at), 0.0), self.axis.length)
        heading, there = self.heading(at), self.axis.position(np.array([at]))[0, :2]
        return Line(
            there + cause.offset * np.array([-np.sin(heading), np.cos(heading)]), heading + cause.angle
        )

    def _centred(self, corners: Array, radii: Array) -> tuple[Array, Array]:
        """The corners on the axis, whichever level the route gives; and the coated diameter at each."""
        route, sections = self.case.route, self.case.pipe.section
        diameters = np.full(len(corners), self.built_pipes[0].coated_diameter)
        lift = np.zeros(len(corners))  # the part of a corner's level that a step of the axis gives
        if sections:
            at = corner_chainages(corners, radii, route.chainage == "plan")
            for section, pipe, own in zip(sections, self.built_pipes[1:], lifts(self.case)[1:], strict=True):
                inside = (at >= (section.start or -np.inf)) & (at <= (section.end or np.inf))
                diameters[inside], lift[inside] = pipe.coated_diameter, own * (route.levels != "axis")
        return corners - np.outer(ABOVE_AXIS[route.levels] * diameters + lift, (0, 0, 1)), diameters

    def _axis(self) -> Axis:
        """It also finds `field_bends`, `mitres` and the measured `shape`."""
        route = self.case.route
        (corners, radii, elastic), cold = route.corners(), route.field_bends()
        corners, diameters = self._centred(corners, radii)
        for corner in np.flatnonzero((radii > 0) & (radii < 0.75 * diameters)).tolist():
            cause = f"A radius of {self.show(radii[corner])} is too tight for a pipe of this diameter."
            self.refuse(
                f"{self._point(corner)}.radius", cause, "Give it in the route's unit, not in diameters."
            )
        marked = elastic & (radii == 0)
        for corner in too_few(marked):
            remedy = "Give radius, or remove bend. A measured shape takes three or more such points in a row."
            self.refuse(self._point(corner), "An elastic bend needs its radius.", remedy)
        for corner in np.flatnonzero(cold & (radii == 0)).tolist():
            self.refuse(self._point(corner), "A field bend needs its radius.", "Give radius, or remove bend.")
        at = corner_chainages(corners, radii, False)
        self.field_bends = tuple(at[cold].tolist())
        try:
            axis = Axis.through(corners, radii, elastic & ~marked)
        except RouteError as error:
            raise CaseError(*self.problems, self._route_problem(error)) from None
        self.mitres = self._mitres(axis, at, radii)
        if marked.any():
            self.raise_problems()
        self.shape = measured_shape(route, corners, radii, marked, self.built_pipes[0], self.case.units)
        self.problems += self.shape.problems
        self.warnings += self.shape.warnings
        return replace(axis, measured=self.shape.runs)

    def _mitres(self, axis: Axis, at: Array, radii: Array) -> list[float]:
        found = []
        for corner in np.flatnonzero(self.case.route.mitres()).tolist():
            near = axis.kinks[np.abs(axis.kinks[:, 0] - at[corner]) < _SAME, 0]
            if radii[corner]:
                self.refuse(self._point(corner), "A mitre has no radius.", "Remove radius, or remove bend.")
            elif len(near):
                found.append(float(near[np.abs(near - at[corner]).argmin()]))
            else:
                cause = "The route does not turn here, so this is no mitre."
                self.refuse(self._point(corner), cause, "Remove bend, or check the points.")
        return found

    def _point(self, corner: int) -> str:
        """Repeated points count once, so a corner's number may lag behind the file's."""
        route = self.case.route
        corners = route.corners()[0]
        if len(corners) != len(route.points):
            return f"route.points, corner {corner + 1} (repeated points count once)"
        return f"route.points[{corner + 1}]"

    def _route_problem(self, error: RouteError) -> InputProblem:
        place = self._point(error.corner)
        if error.cause == "overlap":
            cause = (
                f"The bends overlap: the leg from here to the next point is {self.show(error.has)} long, "
                f"and the bends at its ends need {self.show(error.needs)} of it."
            )
            return InputProblem(place, cause, "Use smaller radii, or move the points apart.")
        cause, remedy = {
            "repeated": ("This point repeats the one before.", "Remove it."),
            "doubles back": ("The route doubles back on itself here.", "Check the order of the points."),
            "radius at an end": ("The first and the last point are no corners.", "Remove the radius."),
        }[error.cause]
        return InputProblem(place, cause, remedy)


def _carried(values: Array, known: Array, wanted: Array) -> Array:
    """Through a table, and one for one beyond its ends."""
    return np.interp(values, known, wanted) + values - np.clip(values, known[0], known[-1])
