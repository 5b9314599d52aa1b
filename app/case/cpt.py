"""The [[ground.cpt]] table: a cone penetration test, and what replaces the values that it gives."""

from dataclasses import replace
from math import isfinite
from typing import TYPE_CHECKING, Annotated, Any, Self

import numpy as np
from pydantic import Field, PositiveInt, field_validator, model_validator

from pipebed.case.base.fields import CaseTable, Row, Stretch
from pipebed.case.base.quantities import (
    Distance,
    FrictionAngle,
    Length,
    SoilModulus,
    SoilPressure,
    Span,
    UnitWeight,
)
from pipebed.case.compression import Compressible
from pipebed.limits import MAX_CPT_READINGS
from pipebed.record.errors import CaseError, InputProblem
from pipebed.soil.cpt import Readings, SoilClass
from pipebed.soil.ground import SoilType

if TYPE_CHECKING:
    from pipebed.case.base.file import Read, Request
    from pipebed.readers.cpt.sounding import Sounding

_OF_THE_FILE = ("file", "sheet", "columns", "unit", "decimal", "encoding")
_MEGAPASCAL = 1e6


class CptReading(Row):
    """One reading of a cone penetration test, in metres and MPa."""

    depth: Annotated[float, Field(ge=0)]
    """The depth below the test's ground level."""
    qc: float
    """The cone resistance."""
    fs: float | None = None
    """The sleeve friction."""
    u2: float | None = None
    """The pore pressure behind the cone."""

    @staticmethod
    def read_rows(request: "Request") -> "Read":
        from pipebed.case.base.file import Read
        from pipebed.readers.cpt import read_cpt

        given = {key: request.table[key] for key in ("name", "ground_level") if key in request.table}
        wanted = _Named.model_validate(given)
        found = read_cpt(request.source, wanted.name, wanted.ground_level)
        beside = {key: value for key, value in keys_of(found).items() if request.table.get(key) is None}
        return Read(rows_of(found.readings), how=found.format, beside=beside)


def rows_of(readings: Readings) -> list[dict[str, float]]:
    columns = np.column_stack([readings.depth, *(column / _MEGAPASCAL for column in readings[1:])])
    return [
        {key: value for key, value in zip(CptReading.model_fields, row, strict=True) if isfinite(value)}
        for row in columns.round(9).tolist()
    ]


def keys_of(found: "Sounding") -> dict[str, Any]:
    """The keys of a [[ground.cpt]] that its file settles."""
    level = None if found.ground_level is None else f"{found.ground_level:.10g} m"
    given = {"name": found.name, "ground_level": level, "datum": found.datum, "area_ratio": found.area_ratio}
    return {key: value for key, value in given.items() if value}


class CptOverride(Compressible, Stretch):
    """Values that replace those of the correlations, in both estimates. They apply to each layer that
    `soil`, `from` and `to` select. A later override takes precedence over an earlier one."""

    soil: SoilClass | None = None
    """Selects the layers of this soil class. All classes unless given."""
    start: Distance | None = Field(None, alias="from")
    """Selects from this depth below the test's ground level. The layers are cut there."""
    end: Distance | None = Field(None, alias="to")
    """Selects down to this depth below the test's ground level. The layers are cut there."""
    take_as: SoilClass | None = None
    """The class whose correlations are used instead."""
    type: SoilType | None = None
    unit_weight: UnitWeight | None = None
    saturated_unit_weight: UnitWeight | None = None
    friction_angle: FrictionAngle | None = None
    cohesion: SoilPressure | None = None
    undrained_strength: SoilPressure | None = None
    young_modulus: SoilModulus | None = None
    poisson_ratio: Annotated[float, Field(ge=0, le=0.5)] | None = None
    drained: bool | None = None
    compressible: bool | None = None

    @model_validator(mode="after")
    def _replaces_something(self) -> Self:
        if not (self.take_as or self.values()):
            raise ValueError("This replaces nothing. Give take_as, or a value such as undrained_strength.")
        return self

    def values(self) -> dict[str, Any]:
        """By the keys of a [[ground.layer]]."""
        picks = ("soil", "start", "end", "take_as")
        return {key: value for key, value in vars(self).items() if key not in picks and value is not None}


class _Named(CaseTable):
    name: str | None = None
    """Selects one test from a file that has several. The name in the file unless given."""
    ground_level: Length | None = None
    """The level of depth zero, in the route's datum. The level in the file unless given."""


class Cpt(_Named):
    """A cone penetration test. Its layers hold up to halfway to the next test."""

    file: str | None = None
    """A GEF, BRO XML or AGS4 file or a table, relative to the case file's folder."""
    at: Length | None = None
    """Its chainage; along a bore, its distance in plan. A single test needs none."""
    datum: str | None = None
    """The name of its datum. It is only compared with those of the other tests."""
    area_ratio: Annotated[float, Field(ge=0.3, le=1)] | None = None
    """The cone's net area ratio a, in q_t = q_c + (1 − a) u₂. That in the file unless given, or else 0.8."""
    least_thickness: Span | None = None
    """The least thickness of a layer. 0.3 m unless given."""
    cone_factor: Annotated[float, Field(ge=5, le=80)] | None = None
    """The cone factor N_kt, if it is known for the site. It then gives c_u in both estimates."""
    override: tuple[CptOverride, ...] | None = None
    """Overrides for this test. They take precedence over those of [ground]."""
    sheet: str | None = None
    """The sheet of a workbook, if several hold such a table."""
    columns: dict[str, PositiveInt | str] | None = None
    """For a table: the heading or number of `depth`, `length`, `level`, `qc`, `qt`, `fs`, `rf` or `u2`."""
    unit: str | dict[str, str] | None = None
    """For a table: the unit of each column whose heading has none."""
    decimal: str | None = None
    """For a table: the decimal mark, if the numbers do not show it."""
    encoding: str | None = None
    """The text encoding. Found from the file unless given."""
    readings: tuple[CptReading, ...] = Field(default=(), min_length=2, max_length=MAX_CPT_READINGS)
    """Needed only in place of `file`."""

    @classmethod
    def _validated(cls, given: dict[str, Any], validate: Any) -> Self:
        """The readings take the place of the file, so that the case no longer depends on it."""
        file = {key: given[key] for key in _OF_THE_FILE if given.get(key) is not None}
        if ("file" in file) == ("readings" in given) or (file and "file" not in file):
            cause = "A test needs its file, or else its readings with none of the file's options."
            raise CaseError(InputProblem("file", cause, 'Give it as in file = "cpt1.gef".'))
        if not file:
            return super()._validated(given, validate)
        rest = {key: value for key, value in given.items() if key not in _OF_THE_FILE}
        try:
            return super()._validated(rest | {"readings": file}, validate)
        except CaseError as error:
            moved = (replace(one, place=_as_typed(one.place)) for one in error.problems)
            raise CaseError(*dict.fromkeys(moved)) from None

    @field_validator("readings")
    @classmethod
    def _downward(cls, rows: tuple[CptReading, ...]) -> tuple[CptReading, ...]:
        from pipebed.readers.cpt.sounding import implausible

        found = _arrays(rows)
        if np.any(np.diff(found.depth) < 0) or not np.ptp(found.depth):
            raise ValueError("The readings must run from the top down. Sort them.")
        if fault := implausible(found):
            raise ValueError(" ".join(fault))
        return rows

    def arrays(self) -> Readings:
        return _arrays(self.readings)


def _as_typed(place: str) -> str:
    return "file" if place == "readings" or place.startswith("readings[") else place.removeprefix("readings.")


def _arrays(rows: tuple[CptReading, ...]) -> Readings:
    depth, *stresses = np.array([(row.depth, row.qc, row.fs, row.u2) for row in rows], float).T
    return Readings(depth, *(_MEGAPASCAL * column for column in stresses))
