"""The rows of a workbook of which only the filled cells are kept, however far apart they lie."""

from collections.abc import Iterator

from pipebed.limits import MAX_CELLS, MAX_COLUMNS
from pipebed.readers.cell import Cell, Line
from pipebed.readers.source import Source

Rows = dict[int, dict[int, Cell]]  # by row and column, from 1


class SparseBook:
    def __init__(self, source: Source) -> None:
        self._source, self._room = source, MAX_CELLS

    def _spread(self, rows: Rows, name: str) -> Iterator[Line]:
        far = [number for number, cells in rows.items() if max(cells) > MAX_COLUMNS]
        if far:
            self._source.warn(
                f"in sheet {name}, row {far[0]} has cells beyond column {MAX_COLUMNS}, which are not read."
            )
        for number, cells in sorted(rows.items()):
            if width := max((at for at in cells if at <= MAX_COLUMNS), default=0):
                self._spend(width - len(cells))
                yield number, [cells.get(at, "") for at in range(1, width + 1)]

    def _fill_down(self, rows: Rows, top: int, bottom: int, column: int) -> None:
        """Cells merged down a column give their value to each of their rows that holds anything else."""
        if column in rows.get(top, ()):
            self._spend(max(bottom - top, 0))
            for number in (one for one in range(top + 1, bottom + 1) if one in rows):
                rows[number] = rows[number] | {column: rows[top][column]}  # repeated rows share their cells

    def _spend(self, cells: int) -> None:
        self._room -= cells
        if self._room < 0:
            cause = f"The workbook has more cells than the limit of {MAX_CELLS:,}."
            raise self._source.refusal(cause, "Name the `sheet`, or copy the table to a workbook of its own.")
