"""The [route] table: where the pipe lies, and the ground and water above it."""

from math import dist
from typing import TYPE_CHECKING, Annotated, Literal, Self, get_args

import numpy as np
from numpy.typing import NDArray
from pydantic import AfterValidator, Field, field_validator, model_validator

from pipebed.case.base.fields import CaseTable, Row, Stretch
from pipebed.case.base.forms import chosen
from pipebed.case.base.notes import Notes
from pipebed.case.base.quantities import Angle, Factor, Length, Size, Span
from pipebed.case.smoothing_notes import noisy, smoothed
from pipebed.fem.smoothing import scatter, smooth_route
from pipebed.readers.source import GEOGRAPHIC
from pipebed.record.arrays import Array, Mask, lengths_along
from pipebed.record.errors import CaseError, InputProblem
from pipebed.record.tables import Chart, Series
from pipebed.units.measures import UnitSystem, show
from pipebed.units.parse import parse_unit

if TYPE_CHECKING:
    from pipebed.case.base.file import Read, Request

End = Literal["infinite", "fixed", "free"]

_SAME_POINT = 1e-3


class Point(Row):
    """A corner of the route, in the route's `unit`. z is up."""

    x: float
    y: float = 0.0
    z: float = 0.0
    radius: Factor | None = None
    """Rounds the corner with a bend."""
    bend: Literal["factory", "field", "elastic", "mitre"] = "factory"
    """A factory bend is stress-free. So is a field bend, which was bent cold and buckles sooner. An elastic
    bend is straight pipe forced into the curve. A mitre is a welded corner, and has no radius."""
    pitch: Angle | None = None
    """For a measured shape: the slope, positive upwards. It then gives the vertical curvature."""
    azimuth: Angle | None = None
    """For a measured shape: the heading, clockwise. It then gives the horizontal curvature."""

    @staticmethod
    def read_rows(request: "Request") -> "Read":
        from pipebed.case.base.route_rows import route

        return route(request)


class Reading(Row):
    """A value at a chainage. Values vary linearly between readings and hold beyond them."""

    at: Length
    value: Length

    @staticmethod
    def read_rows(request: "Request") -> "Read":
        from pipebed.case.base.rows import profile

        return profile(request)


class MadeBend(Stretch):
    """A stretch of a measured shape that was bent before it was laid, and so is free of stress."""

    start: Length = Field(alias="from")
    end: Length = Field(alias="to")


def readings(profile: float | tuple[Reading, ...]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Chainages and values. One value for the whole route is one reading."""
    if isinstance(profile, float):
        return np.zeros(1), np.array([profile])
    return np.array([reading.at for reading in profile]), np.array([reading.value for reading in profile])


def _in_order(profile: float | tuple[Reading, ...]) -> float | tuple[Reading, ...]:
    if isinstance(profile, tuple) and (not profile or np.any(np.diff(readings(profile)[0]) < 0)):
        raise ValueError("The readings must run in order of chainage. Give at least one, and sort them.")
    return profile


IN_ORDER = AfterValidator(_in_order)
Profile = Annotated[Length | tuple[Reading, ...], IN_ORDER]
ABOVE_AXIS = {"axis": 0.0, "crown": 0.5, "invert": -0.5}  # in diameters, for each choice of `levels`
LEVELS = ("cover", "ground_level", "water_depth", "water_level")


class WithLevels(CaseTable):
    # A table with the keys of LEVELS. It declares them itself, each with its own help and in its own place.

    @model_validator(mode="after")
    def _one_of_each(self) -> Self:
        cover, ground_level, water_depth, water_level = (getattr(self, key) for key in LEVELS)
        if cover is not None and ground_level is not None:
            raise ValueError('Give either cover (such as "1.2 m") or ground_level, and not both.')
        if water_depth is not None and water_level is not None:
            raise ValueError("Give either water_depth or water_level, and not both.")
        return self


class Route(WithLevels):
    """The pipe's axis from its first point to its last."""

    unit: str
    """Unit of the points and their radii, such as "m" or "ft". It may be left to a file that states it."""
    points: tuple[Point, ...] = Field(min_length=2)
    """The points of the route, in order. A repeated point counts once."""
    smoothing: Size | None = None
    """For surveyed points: how far each may move (along, across and up) to take the noise out."""
    gauge_length: Span | None = None
    """The length over which the curvature of a measured shape is taken. A measured shape is three or more
    points in a row with bend = "elastic" and no radius. Unless given, the lesser of 3 m and 10 diameters."""
    made_bends: tuple[MadeBend, ...] | None = None
    """Factory or field bends, which are left out of the measured shape."""
    levels: Literal["axis", "crown", "invert"] = "axis"
    """The part of the pipe that the z of the points refers to."""
    chainage: Literal["axis", "plan"] = "axis"
    """Whether the chainages in the case are measured along the pipe's axis or in plan. Results always give
    the length along the axis."""
    cover: Profile | None = None
    """Soil above the crown: one value, or readings along the route. Give this or `ground_level`,
    unless the top of [ground] is the surface."""
    ground_level: Profile | None = None
    """The level of the ground surface. Where it is below the pipe, the pipe spans until it touches down."""
    water_depth: Profile | None = None
    """Depth of the water table below ground; negative for open water. Dry unless this or
    `water_level` is given."""
    water_level: Profile | None = None
    """The level of the water table, or of the surface of open water."""
    ends: tuple[End, End] = ("infinite", "infinite")
    """`infinite`: the pipe continues. `fixed`: clamped to the moving ground. `free`: a capped, unrestrained
    end. A single word applies to both ends."""

    @field_validator("unit")
    @classmethod
    def _a_length(cls, unit: str) -> str:
        parse_unit(unit, "length")
        return unit

    @field_validator("ends", mode="before")
    @classmethod
    def _both_alike(cls, ends: object) -> object:
        return (chosen(ends, get_args(End)),) * 2 if isinstance(ends, str) else ends

    @model_validator(mode="after")
    def _a_line_on_a_grid(self) -> Self:
        points = self._surveyed()[0]
        plan = points[:, :2] / parse_unit(self.unit, "length").size
        # A route only a few units long, off both axes and in fractions, all within the range of degrees.
        extent = np.ptp(plan, axis=0).max()
        degrees = (
            np.abs(plan).min() > 0 and 2 * extent < np.abs(plan).max() <= 180 and (plan.round(9) % 1).any()
        )
        if degrees and 0 < extent < 8 and parse_unit(self.unit, "length").size < 100:
            raise CaseError(InputProblem("points", *GEOGRAPHIC))
        if len(points) < 2:
            raise CaseError(
                InputProblem("points", "The points all lie in one place.", "Give two that lie apart.")
            )
        if np.abs(points).max() > 1e9:
            raise CaseError(
                InputProblem("points", "A coordinate is beyond any real size.", "Check it, and the unit.")
            )
        return self

    def _kept(self) -> list[Point]:
        same = max(_SAME_POINT, 2 * (self.smoothing or 0)) / parse_unit(self.unit, "length").size
        kept = list(self.points[:1])
        for point in self.points[1:]:
            if dist((point.x, point.y, point.z), (kept[-1].x, kept[-1].y, kept[-1].z)) > same:
                kept.append(point)
            elif point.radius or point.bend == "mitre" or point is self.points[-1]:
                kept[-1] = point
        return kept

    def _surveyed(self) -> tuple[Array, Array, NDArray[np.str_]]:
        size, kept = parse_unit(self.unit, "length").size, self._kept()
        table = np.array([(point.x, point.y, point.z, point.radius or 0.0) for point in kept], float)
        return size * table[:, :3], size * table[:, 3], np.array([point.bend for point in kept])

    def angles(self) -> Array:
        """The pitch and the azimuth at each corner, as two rows; NaN where not given."""
        return np.array([(point.pitch, point.azimuth) for point in self._kept()], float).T

    def corners(self) -> tuple[Array, Array, Mask]:
        """In metres: the corners (n, 3), their radii (0 for none), and which bends are elastic."""
        points, radii, kinds = self._surveyed()
        made = (radii > 0) | (kinds == "mitre")
        points = smooth_route(points, made, self.smoothing) if self.smoothing else points
        return points, radii, kinds == "elastic"

    def field_bends(self) -> Mask:
        """Which of the corners were bent cold."""
        return self._surveyed()[2] == "field"

    def mitres(self) -> Mask:
        """Which of the corners are mitres."""
        return self._surveyed()[2] == "mitre"

    readings = staticmethod(readings)  # part of the public Route

    def _lost_levels(self, place: str) -> list[str]:
        """A z that is left out between others, or a 0 that lies far off them all, is a level gone missing."""
        levels = np.array([point.z for point in self.points]) * parse_unit(self.unit, "length").size
        if not len(known := levels[levels != 0]):
            return []
        inner = np.zeros(len(levels), bool)
        inner[np.flatnonzero(levels)[0] : np.flatnonzero(levels)[-1]] = True
        omitted = np.array(["z" not in point.model_fields_set for point in self.points])
        far = len(known) > 1 and np.abs(known).min() > max(5.0, 3 * np.ptp(known))
        lost = np.flatnonzero((levels == 0) & ((inner & (omitted | far)) | (far and known[0] > 0)))
        return [
            f"{place}.points[{at + 1}] lies at z = 0, unlike those around it. Is its level missing?"
            for at in lost[:1]
        ]

    def remarks(self, place: str, units: UnitSystem) -> Notes:
        """What smoothing did, or that it is needed; and readings that miss the route."""
        surveyed, radii, _ = self._surveyed()
        at = lengths_along(surveyed)
        warnings = self._lost_levels(place)
        for key in LEVELS:
            if isinstance(profile := getattr(self, key), tuple) and hasattr(profile, "source"):
                first, last = profile[0].at, profile[-1].at
                if min(last, at[-1]) - max(first, 0) < 0.5 * at[-1]:
                    first, last, end = (show(one, "length", units) for one in (first, last, at[-1]))
                    warnings.append(
                        f"{place}.{key} runs from {first} to {last}, but the route from 0 to {end}. The end "
                        "values hold beyond. Check the unit of the chainage, and its `origin`."
                    )
        if not self.smoothing:
            if 2e-4 < (noise := scatter(at, surveyed)) < 0.2 and not radii.any():
                warnings.append(noisy(place, noise, units))
            return Notes(warnings=tuple(warnings))
        smooth = self.corners()[0]
        moves = smooth - surveyed
        way = np.gradient(smooth[:, :2], axis=0)
        way /= np.maximum(np.linalg.norm(way, axis=1, keepdims=True), 1e-300)
        across = moves[:, 1] * way[:, 0] - moves[:, 0] * way[:, 1]
        band = np.full(2, float(self.smoothing))
        series = (
            Series("tolerance", at[[0, -1]], band, "band", -band),
            Series("level", at, -moves[:, 2], "points"),
            Series("to the left", at, -across, "points"),
        )
        title = "Surveyed points, from the smoothed route"
        chart = Chart("route_smoothing", title, "Chainage", "length", "Offset", "small_length", series)
        return Notes(values=smoothed(place, at, surveyed, smooth), charts=(chart,), warnings=tuple(warnings))
