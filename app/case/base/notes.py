"""What a table made of its input, such as a survey that it smoothed."""

from typing import NamedTuple

from pipebed.record.tables import Chart, Table
from pipebed.record.values import Value


class Notes(NamedTuple):
    values: tuple[Value, ...] = ()
    warnings: tuple[str, ...] = ()
    charts: tuple[Chart, ...] = ()
    tables: tuple[Table, ...] = ()
