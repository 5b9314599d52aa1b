"""Tables and plots as data."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from pipebed.record.arrays import Array
from pipebed.record.values import Measure


@dataclass(frozen=True)
class Column:
    name: str
    measure: Measure
    cells: tuple[float | str | bool | None, ...]


@dataclass(frozen=True)
class Table:
    name: str  # a key, also used for its CSV file
    title: str
    columns: tuple[Column, ...]
    note: str = ""

    @classmethod
    def of_rows(
        cls,
        name: str,
        title: str,
        heads: Mapping[str, Measure],
        rows: Iterable[Sequence[Any]],
        note: str = "",
    ) -> "Table":
        """Each row has a cell for every head."""
        columns = zip(heads.items(), list(zip(*rows, strict=True)) or [()] * len(heads), strict=True)
        return cls(name, title, tuple(Column(*head, cells) for head, cells in columns), note)


@dataclass(frozen=True)
class Series:
    label: str
    x: Array
    y: Array
    style: Literal["line", "dashed", "limit", "points", "band"] = "line"
    y_low: Array | None = None  # a band fills from here to y


@dataclass(frozen=True)
class Chart:
    """A plot as data, so that stored results can be drawn again in either unit system."""

    name: str  # a key, also used for its picture file
    title: str
    x_label: str
    x_measure: Measure
    y_label: str
    y_measure: Measure
    series: tuple[Series, ...]
    # "true_scale" draws both axes alike. In "polar", x is the angle clockwise from the crown.
    layout: Literal["plain", "true_scale", "polar"] = "plain"
    note: str = ""


def stacked(tables: Iterable[Table]) -> tuple[Table, ...]:
    """Tables of one name become one, each under the one before. A column that some lack is empty there."""
    alike: dict[str, list[Table]] = {}
    for table in tables:
        alike.setdefault(table.name, []).append(table)
    return tuple(map(_as_one, alike.values()))


def _as_one(tables: list[Table]) -> Table:
    heads = {column.name: column.measure for table in tables for column in table.columns}
    cells: dict[str, list[Any]] = {name: [] for name in heads}
    for table in tables:
        own, empty = {one.name: one.cells for one in table.columns}, (None,) * len(table.columns[0].cells)
        for name in heads:
            cells[name] += own.get(name, empty)
    columns = tuple(Column(name, measure, tuple(cells[name])) for name, measure in heads.items())
    return Table(tables[0].name, tables[0].title, columns, max((table.note for table in tables), key=len))
