"""A file that a case names: its options, what is asked of it, and what it gave."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from pydantic import PositiveInt

from pipebed.case.base.forms import Form, names_a_file
from pipebed.case.base.plain import PlainTable
from pipebed.case.base.quantities import Length, q
from pipebed.readers.source import Source, named
from pipebed.record.errors import CaseError, InputProblem
from pipebed.units.parse import parse_unit


class FirstPoint(PlainTable):
    """Where the first station of a steering log lies."""

    x: Length = q("0 m")
    y: Length = q("0 m")
    z: Length | None = None
    """The level of the first station. The log's own first level unless given, or else 0."""


class File(PlainTable):
    """In place of a list: a file's name, or this table. Any other key in it goes to every row."""

    file: str
    """The file's path, relative to the case file's folder."""
    sheet: str | None = None
    """The sheet of a workbook, if several hold such a table; or the name of a LandXML ground line."""
    layer: str | None = None
    """The name of the route's line, layer, alignment or element set, if the file holds others."""
    crs: str | None = None
    """The coordinate system of a route, such as "EPSG:3857", in place of the file's own; "local" for none."""
    columns: dict[str, PositiveInt | str] | None = None
    """For each column that has an unusual name, its heading or its number from 1; "" for none."""
    unit: str | dict[str, str] | None = None
    """The unit of lengths whose heading has none: one unit, or one for each column."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, if the numbers do not show it."""
    encoding: str | None = None
    """The text encoding, such as "cp1250". Found from the file unless given."""
    origin: Length = q("0 m")
    """The file's chainage at the route's first point. It is taken off every chainage in the file."""
    reverse: bool = False
    """Runs a route from the file's last point to its first."""
    positive: Literal["down", "up"] | None = None
    """The direction in which the file's levels, settlements or pitches count as positive. Unless given, it is
    down for a settlement and up for the others."""
    inclination: Literal["from_vertical", "from_horizontal"] | None = None
    """Whether a horizontal hole has 90° (`from_vertical`) or 0° (`from_horizontal`) in a steering log. Needed
    unless the angles show it."""
    first_point: FirstPoint | None = None
    """Where a steering log starts. At x = y = 0 unless given."""

    def source(self, route_unit: object) -> Source:
        source = named(self.file)
        return replace(
            source,
            sheet=self.sheet,
            layer=self.layer,
            crs=self.crs,
            columns=self.columns or {},
            unit=self.unit,
            decimal=self.decimal,
            encoding=self.encoding,
            route_unit=route_unit if isinstance(route_unit, str) else source.route_unit,
        )


@dataclass
class Read:
    """What one file gave."""

    rows: list[Any]
    places: Sequence[str] = ()  # of each row in the file
    how: str = ""  # the columns that were used
    sheet: str = ""
    beside: dict[str, Any] = field(default_factory=dict)  # keys that the file settles in the table around it
    chainages: dict[str, float] | None = None  # of each place in the file, if its rows are not the points
    reversed: bool = False
    before: int = 0  # how many rows come before these in their list
    by_point: bool = False  # readings that are placed by the file's own points, from 0 at the route's first


class Request(NamedTuple):
    file: File
    source: Source
    key: str
    form: Form  # of a row
    table: dict[str, Any]  # in which the key stands
    route: tuple[Source, Read] | None  # if this table's points came from a file
    shared: dict[str, Any]  # the keys beside `file` that go to every row
    first_point: FirstPoint | None = None  # of a steering log, unless the file's own key gives it

    @property
    def profiles(self) -> set[str]:
        """The other keys of the table, which may take their columns from the same file."""
        return {key for key, value in self.table.items() if key != self.key and names_a_file(value)}

    def has_no_use_for(self, *options: str) -> None:
        """Warns of any of these options that is given."""
        for option in options:
            if getattr(self.file, option):
                self.source.warn(f"`{option}` has no meaning for this file, and is not used. Remove it.")

    def require_first(self) -> None:
        """For readings that are placed by their own file's chainages, which must then start the route."""
        if self.route and self.route[1].before:
            raise self.source.refusal(
                "Its values cannot be placed by its points, because other points of the route come first.",
                "Put all the points in this file, or the values in another with a column of chainages.",
            )

    def no_levels(self, why: str) -> None:
        if "z" not in self.shared:
            self.source.warn(
                f"{why}, so the route is taken as level, at z = 0. For another level, give z beside `file`."
            )

    @staticmethod
    def size_of(unit: object) -> float:
        try:
            return parse_unit(str(unit), "length").size
        except ValueError as error:
            raise CaseError(InputProblem("", f"`unit`: {error}")) from None
