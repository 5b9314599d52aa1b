"""Ground movement given as a table, such as a settlement survey."""

import re
from itertools import pairwise
from typing import TYPE_CHECKING, Literal

import numpy as np
from pydantic import Field, field_validator

from pipebed.case.base.fields import OnLine, Row
from pipebed.case.base.notes import Notes
from pipebed.case.base.quantities import Length, Movement, Size
from pipebed.case.smoothing_notes import noisy, smoothed
from pipebed.fem.smoothing import scatter
from pipebed.record.arrays import Array
from pipebed.record.errors import CaseError, InputProblem
from pipebed.record.tables import Chart, Series
from pipebed.solvers.spline import smoothest
from pipebed.units.measures import UnitSystem

if TYPE_CHECKING:
    from pipebed.case.base.file import Read, Request

# A smoothed curve is imposed as straight pieces, which stray from it by this fraction of the tolerance.
_STRAY, _MOST_PIECES = 0.05, 8
_LARGEST = 20.0


class SurveyPoint(Row):
    """The ground's movement at one chainage."""

    at: Length
    displacement: tuple[Movement, Movement, Movement]
    """Global x, y, z."""

    @staticmethod
    def read_rows(request: "Request") -> "Read":
        from pipebed.case.base.rows import survey

        return survey(request)


class SurveyedMovement(OnLine):
    """Linear between its points. The first and the last value hold beyond them."""

    shape: Literal["table"] = "table"
    points: tuple[SurveyPoint, ...] = Field(min_length=2)
    """In order of chainage. Two at one chainage make a step."""
    smoothing: Size | None = None
    """How far each reading may be changed to take the survey's noise out. A curve then joins them."""

    @field_validator("points")
    @classmethod
    def _in_order(cls, points: tuple[SurveyPoint, ...]) -> tuple[SurveyPoint, ...]:
        for count, (before, point) in enumerate(pairwise(points), 2):
            if point.at < before.at:
                raise CaseError(
                    InputProblem(f"[{count}].at", "The chainage runs backwards.", "Sort the points.")
                )
        return points

    def table(self) -> tuple[Array, Array]:
        """Chainages (n, never falling; a repeated one is a step) and displacements (n, 3) to impose."""
        if not self.smoothing:
            return self._surveyed()
        runs = [_curve(at, moves, self.smoothing) for at, moves in self._smoothed()]
        return np.concatenate([at for at, _ in runs]), np.concatenate([moves for _, moves in runs])

    def _surveyed(self) -> tuple[Array, Array]:
        return (
            np.array([point.at for point in self.points]),
            np.array([point.displacement for point in self.points]),
        )

    def _smoothed(self) -> list[tuple[Array, Array]]:
        """Each run between steps, at its own points."""
        at, moves = self._surveyed()
        return [
            (at[run], np.transpose([smoothest(at[run], part, self.smoothing or 0) for part in moves[run].T]))
            for run in np.split(np.arange(len(at)), np.flatnonzero(np.diff(at) < 1e-6) + 1)
        ]

    def remarks(self, place: str, units: UnitSystem) -> Notes:
        """What smoothing did, or that it is needed."""
        at, moves = self._surveyed()
        warnings = []
        if np.abs(moves).max() > _LARGEST:
            warnings.append(f"The movements of {place} are unusually large. Check their unit.")
        if not self.smoothing:
            noise = scatter(at, moves)
            return Notes(warnings=(*warnings, *[noisy(place, noise, units)] * (noise > 2e-4)))
        along, imposed = self.table()
        series: list[Series] = []
        for axis in np.flatnonzero(moves.any(axis=0)):
            series.append(Series(f"{'xyz'[axis]}, surveyed", at, moves[:, axis], "points"))
            series.append(Series(f"{'xyz'[axis]}, imposed", along, imposed[:, axis]))
        name, title = "_".join(["survey", *re.findall(r"\d+", place)]), f"The survey of {place}, smoothed"
        chart = Chart(name, title, "Chainage", "length", "Ground movement", "small_length", tuple(series))
        smooth = np.concatenate([run for _, run in self._smoothed()])
        charts = (chart,) if series else ()
        return Notes(values=smoothed(place, at, moves, smooth), charts=charts, warnings=tuple(warnings))


def _curve(at: Array, moves: Array, tolerance: float) -> tuple[Array, Array]:
    """Through the points without kinks, and without the overshoot that a spline has at a sharp edge."""
    if len(at) < 3:
        return at, moves
    from scipy.interpolate import PchipInterpolator

    curve, spans = PchipInterpolator(at, moves), np.diff(at)
    bending = np.maximum(*(np.abs(curve(at[:-1] + share * spans, 2)).max(axis=1) for share in (0.1, 0.9)))
    pieces = np.clip(np.ceil(spans * np.sqrt(bending / (8 * _STRAY * tolerance))), 1, _MOST_PIECES)
    along = np.interp(np.arange(pieces.sum() + 1), np.r_[0, np.cumsum(pieces)], at)
    return along, curve(along)
