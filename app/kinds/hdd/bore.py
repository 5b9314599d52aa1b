"""The [bore] table: the axis of the hole, as designed or as surveyed."""

from contextlib import suppress
from functools import lru_cache
from math import asin, radians
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

import numpy as np
from pydantic import AfterValidator, Discriminator, Field, Tag, model_validator

from pipebed.case.base.fields import CaseTable
from pipebed.case.base.notes import Notes
from pipebed.case.base.quantities import Angle, Length, Size, Span, q
from pipebed.case.route import Point, Route
from pipebed.fem.bore_drilled import Drilled, PointError, drilled
from pipebed.fem.bore_path import STEEPEST, Arcs, BorePath, Leg, PathError, lay_plan, lay_profile
from pipebed.kinds.hdd.survey_notes import survey_notes
from pipebed.record.errors import CaseError, InputProblem
from pipebed.units.measures import UnitSystem, show
from pipebed.units.parse import parse_unit

if TYPE_CHECKING:
    from pipebed.case.base.file import Read, Request


def _a_joint(length: float) -> float:
    if not 1 <= length <= 15:
        raise ValueError('A joint of drill pipe is 1 to 15 m (3 to 49 ft) long. Give it as "31 ft".')
    return length


def _steep(angle: float) -> float:
    if not radians(1) <= angle <= STEEPEST:
        raise ValueError('The angle must lie between 1° and 60° below the horizontal. Give it as "12 deg".')
    return angle


class BoreEnd(CaseTable):
    """Where the axis of the hole meets the ground, and how it leaves from there."""

    x: Length
    y: Length = q("0 m")
    level: Length
    angle: Annotated[Angle, AfterValidator(_steep)]
    """The angle below the horizontal, into the ground."""
    radius: Span
    """The radius of the vertical bend between this leg and the floor."""


class PlanBend(CaseTable):
    """A horizontal bend, by the corner where its two straights would meet."""

    x: Length
    y: Length
    radius: Span


class PlanArc(CaseTable):
    """One horizontal bend all the way from the entry to the exit."""

    radius: Span
    turn: Literal["left", "right"]
    """The direction of the turn, going from the entry to the exit."""


class _Bore(CaseTable):
    entry_distance: Length | None = None
    """Where the entry lies on the section of [ground], whose `at` is distance along the bore's plan.
    Needed unless the entry is at x = 0."""

    def _placed(self, entry_x: float) -> None:
        if self.entry_distance is None and entry_x != 0:
            remedy = 'Give the `at` of the entry in the readings of [ground], such as "0 m".'
            raise CaseError(
                InputProblem("entry_distance", "This is needed, as the entry is not at x = 0.", remedy)
            )


class DesignedBore(_Bore):
    """A straight, a bend, the floor, a bend and a straight, drawn along a plan that may bend too."""

    entry: BoreEnd
    exit: BoreEnd
    lowest_level: Length
    """The lowest level of the axis."""
    floor_angle: Angle = q("0 deg")
    """The angle at which the floor rises towards the exit."""
    bend: tuple[PlanBend, ...] = ()
    """Horizontal bends, in order from the entry."""
    arc: PlanArc | None = None
    """Makes the whole plan one arc, in place of `bend`."""

    @model_validator(mode="after")
    def _fits(self) -> Self:
        self._placed(self.entry.x)
        if self.bend and self.arc:
            raise ValueError("Give either `bend` or `arc`, and not both.")
        if self.lowest_level >= min(self.entry.level, self.exit.level):
            remedy = "Give it as a level (z is up), not as a depth."
            raise CaseError(
                InputProblem("lowest_level", "This must lie below the entry and the exit.", remedy)
            )
        if not -self.entry.angle < self.floor_angle < self.exit.angle:
            raise CaseError(InputProblem("floor_angle", "The floor is steeper than a leg.", "Flatten it."))
        try:
            self.build()
        except PathError as error:
            raise CaseError(self._problem(error)) from None
        return self

    def build(self) -> BorePath:
        plan = self._plan()
        legs = (Leg(end.level, end.angle, end.radius) for end in (self.entry, self.exit))
        profile = lay_profile(next(legs), next(legs), self.lowest_level, self.floor_angle, plan.length)
        return BorePath((float(self.entry.x), float(self.entry.y), float(self.entry.level)), profile, plan)

    def _plan(self) -> Arcs:
        points: list[BoreEnd | PlanBend] = [self.entry, *self.bend, self.exit]
        corners = np.array([(point.x, point.y) for point in points])
        plan = lay_plan(corners, [bend.radius for bend in self.bend])
        if self.arc is None:
            return plan
        if plan.length > 2 * self.arc.radius:
            raise PathError("arc", plan.length / 2)
        turn = 2 * asin(plan.length / (2 * self.arc.radius))
        signed = turn if self.arc.turn == "left" else -turn
        return Arcs.of(plan.direction[0] - signed / 2, [(self.arc.radius * turn, signed)])

    def _problem(self, error: PathError) -> InputProblem:
        in_feet = "ft" in getattr(self.lowest_level, "text", "")
        missing = show(error.missing, "length", "US" if in_feet else "SI", 3)
        points = ["the entry", *(f"bend[{n + 1}]" for n in range(len(self.bend))), "the exit"]
        between = " and ".join(points[error.index : error.index + 2])
        if error.part == "arc":
            return InputProblem(
                "arc.radius", "No such arc joins the ends.", f"It must be at least {missing}."
            )
        if error.part == "corner":
            return InputProblem("", f"In plan, {between} are at the same place.", "Check their x and y.")
        if error.part == "plan":
            cause = f"The horizontal bends need {missing} more room between {between}."
            return InputProblem("bend", cause, "Use a smaller radius, or move the corner.")
        if error.part == "floor":
            cause = f"The entry and the exit are {missing} too close for this depth, angles and radii."
            return InputProblem(
                "", cause, "Move them apart, or raise the floor, steepen the legs or tighten a bend."
            )
        cause = f"This bend needs {missing} more depth than there is between the {error.part} and the floor."
        return InputProblem(
            f"{error.part}.radius", cause, "Lower the floor, or use a smaller angle or radius."
        )


class BorePoint(Point):
    """A point on the axis of the hole, in the bore's `unit`. z is up."""

    @staticmethod
    def read_rows(request: "Request") -> "Read":
        """A steering log keeps its angles under smoothing, and starts at the entry of a design."""
        from pipebed.case.base.file import FirstPoint

        table = {key: value for key, value in request.table.items() if key != "smoothing"}
        start = None
        if request.file.first_point is None and isinstance(entry := table.get("entry"), dict):
            with suppress(CaseError):  # a bad entry is reported when the table is validated
                end = BoreEnd.model_validate(entry)
                start = FirstPoint(x=end.x, y=end.y, z=end.level)
        return Point.read_rows(request._replace(table=table, first_point=start))


class SurveyedBore(_Bore):
    """Points on the axis of the hole, from the entry to the exit; and the design, if that is to be shown."""

    unit: str
    """Unit of the points and their radii, such as "m" or "ft". It may be left to a file that states it."""
    points: tuple[BorePoint, ...] = Field(min_length=3)
    """Surveyed points or a steering log. Straights and arcs are fitted through them. A point with a radius is
    the corner of a bend instead."""
    smoothing: Size | None = None
    """How far the path may pass from a point, if that is more than rounding and noise explain. The radii are
    still checked as they were measured."""
    levels: Literal["axis"] = "axis"
    """What z refers to. In a bore it is always the axis of the hole."""
    joint_length: Annotated[Span, AfterValidator(_a_joint)] | None = None
    """The length of a joint of drill pipe. Unless given it is 9.5 m (31 ft), or a steering log's own spacing
    if that is within 20 % of it."""
    least_one_joint_radius: Span | None = None
    """The least radius over one joint that the project's specification allows, if it has such a limit."""
    least_three_joint_radius: Span | None = None
    """The least radius over three joints that the project's specification allows, if it has such a limit."""
    entry: BoreEnd | None = None
    """This and the next five keys are those of the design, which is shown beside the points."""
    exit: BoreEnd | None = None
    lowest_level: Length | None = None
    floor_angle: Angle | None = None
    bend: tuple[PlanBend, ...] | None = None
    arc: PlanArc | None = None

    @model_validator(mode="after")
    def _is_a_bore(self) -> Self:
        self._placed(self.points[0].x)
        if any(point.pitch is not None or point.azimuth is not None for point in self.points):
            raise CaseError(
                InputProblem("points", "A bore follows its points alone.", "Remove pitch and azimuth.")
            )
        self.design()
        try:
            self.drilled()
        except PointError as error:
            cause, remedy = {
                "steep": ("the bore is steeper than 60°", "Check that z is a level, in the same unit."),
                "back": ("the bore turns back", "List the points in order, from the entry to the exit."),
                "plan": ("the bends overlap", "Use a smaller radius."),
                "fit": ("no path could be laid through the points", "Check them, or give fewer."),
                "apart": (
                    "the points lie too far apart to show the curve, or scatter too much",
                    "Give more points, or give each corner its radius.",
                ),
            }[error.part]
            x, y, _ = error.point / parse_unit(self.unit, "length").size
            raise CaseError(
                InputProblem("points", f"Near x = {x:.1f}, y = {y:.1f} {cause}.", remedy)
            ) from None
        return self

    def design(self) -> BorePath | None:
        keys = DesignedBore.model_fields.keys() - {"entry_distance"}
        given = {key: value for key in keys if (value := getattr(self, key)) is not None}
        return DesignedBore.model_validate(given | {"entry_distance": "0 m"}).build() if given else None

    def drilled(self) -> Drilled:
        return _drilled(self)

    def build(self) -> BorePath:
        return self.drilled().path

    def remarks(self, place: str, units: UnitSystem) -> Notes:
        """What the path makes of its points."""
        return survey_notes(self.drilled(), self.smoothing, place, units)


@lru_cache(maxsize=4)
def _drilled(bore: SurveyedBore) -> Drilled:
    # A beam's route has the same points, and drops those that repeat.
    corners = Route.model_validate({"unit": bore.unit, "points": bore.points}).corners()
    return drilled(*corners, bore.smoothing or 0.0, bore.joint_length)


def _way(given: Any) -> str:
    surveyed = "points" in given if isinstance(given, dict) else isinstance(given, SurveyedBore)
    return "surveyed" if surveyed else "designed"


AnyBore = Annotated[
    Annotated[DesignedBore, Tag("designed")] | Annotated[SurveyedBore, Tag("surveyed")], Discriminator(_way)
]
