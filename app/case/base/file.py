"""A file that a case names: its options, what is asked of it, and what it gave."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from pydantic import PositiveInt

from pipebed.case.base.forms import Form
from pipebed.case.base.plain import PlainTable
from pipebed.case.base.quantities import Length, q
from pipebed.readers.source import Source, named


class File(PlainTable):
    """In place of a list: a file's name, or this table. Any other key in it goes to every row."""

    file: str
    """From the case file's folder."""
    sheet: str | None = None
    """Of a workbook, if several hold such a table."""
    layer: str | None = None
    """The DXF layer, GeoJSON property value or element set of the route, if the file holds other lines."""
    columns: dict[str, PositiveInt | str] | None = None
    """For each column that has an unusual name, its heading or its number from 1; "" for none."""
    unit: str | dict[str, str] | None = None
    """Of lengths whose heading has none: one unit, or one for each column."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, if the numbers do not show it."""
    encoding: str | None = None
    """Such as "cp1250". Found from the file unless given."""
    origin: Length = q("0 m")
    """The file's chainage at the route's first point. It is taken off every chainage in the file."""
    reverse: bool = False
    """Runs a route from the file's last point to its first."""
    positive: Literal["down", "up"] | None = None
    """The sense of a survey's vertical column. Down for a settlement and up for dz unless given."""

    def source(self, route_unit: object) -> Source:
        source = named(self.file)
        return replace(
            source,
            sheet=self.sheet,
            layer=self.layer,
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


class Request(NamedTuple):
    file: File
    source: Source
    key: str
    form: Form  # of a row
    table: dict[str, Any]  # in which the key stands
    route: tuple[Source, Read] | None  # if this table's points came from a file
