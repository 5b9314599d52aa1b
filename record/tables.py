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
