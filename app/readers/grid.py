"""The cells of a text table or a workbook, before any of them has a meaning."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from pipebed.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS
from pipebed.readers.archive import Archive
from pipebed.readers.cell import Line
from pipebed.readers.ods import CONTENT, Spreadsheet
from pipebed.readers.source import Source
from pipebed.readers.text import decoded
from pipebed.readers.xlsx import BOOK, Workbook
from pipebed.record.errors import CaseError, nearest

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# Of columns set apart by spaces. A unit in brackets stays with the word before it.
_WORD = re.compile(r'"([^"]*)"|(\S+(?: [(\[][^)\]]*[)\]])?)')


class Grid(NamedTuple):
    """One way to see the file: a sheet, or the text split at one delimiter."""

    lines: Iterable[Line]  # without the blank ones
    sheet: str = ""
    delimiter: str = ""  # " " for columns set apart by spaces
    hides_formats: bool = False  # a cell shown as 12.5% then reads as 0.125


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def grids(source: Source) -> list[Grid]:
    content = source.content()
    if is_workbook(content):
        return _sheets(content, source)
    text = decoded(content, source.path, source.encoding)
    if text.count("\n") > 2 * MAX_ROWS:
        raise too_many_rows(source)
    stated = re.match(r'"?sep=(.)"?[,;]*\n', text, re.IGNORECASE)
    delimiters = [stated[1]] if stated else [mark for mark in "\t;,|" if mark in text]
    return [
        *(Grid(_delimited(text, mark, source), delimiter=mark) for mark in delimiters),
        Grid(_spaced(text, lambda line: re.split(r"\s{2,}|\t", line)), delimiter=" "),
        Grid(_spaced(text, lambda line: ["".join(word) for word in _WORD.findall(line)]), delimiter=" "),
    ]


def too_many_rows(source: Source) -> CaseError:
    return source.refusal(f"There are more rows than the limit of {MAX_ROWS:,}.", "Thin them out.")


def _delimited(text: str, delimiter: str, source: Source) -> Iterator[Line]:
    reader, number = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True), 1
    try:
        for cells in reader:
            if len(cells) > MAX_COLUMNS and any(cells[MAX_COLUMNS:]):
                cause = f"There are more columns than the limit of {MAX_COLUMNS}."
                raise source.refusal(cause, "Put each point in a row of its own.", f"row {number}")
            # A stray quote swallows the rows that follow it.
            if reader.line_num > number and any(_holds_rows(cell, delimiter) for cell in cells):
                raise csv.Error
            if any(stripped := [cell.strip() for cell in cells]):
                yield number, list(stripped)
            number = reader.line_num + 1
    except csv.Error:
        cause = "A quote is not closed, or a cell is far too long."
        raise source.refusal(cause, 'Close or remove the ".', f"row {number}") from None


def _holds_rows(cell: str, delimiter: str) -> bool:
    return re.search(rf"\n.*?(\d{re.escape(delimiter)} *[-+]?\d)", cell[:2000]) is not None


def _spaced(text: str, split: Callable[[str], list[Any]]) -> Iterator[Line]:
    for number, line in enumerate(io.StringIO(text), 1):
        if line.strip():
            yield number, split(re.sub(r"^([#%]|//)\s+", r"\1", line.strip()[:10_000]))


def _sheets(content: bytes, source: Source) -> list[Grid]:
    try:
        archive = Archive(source, content) if content.startswith(_ZIP) else None
        if archive and {BOOK, CONTENT} & {*archive.names}:
            book = (Workbook if BOOK in archive.names else Spreadsheet)(source, archive)
            return [Grid(book.lines(name), sheet=name) for name in _named(book.names, book.visible, source)]
        return _other_sheets(content, source)
    except CaseError:
        raise
    except Exception as error:  # each layer under a workbook has errors of its own
        cause = f"The workbook cannot be read ({str(error)[:80]})."
        raise source.refusal(cause, "Save it again as .xlsx without a password, or as CSV.") from None


def _named(names: list[str], visible: list[str], source: Source) -> list[str]:
    if source.sheet is None:
        return visible
    if not (found := [name for name in names if name.strip().lower() == source.sheet.strip().lower()]):
        meant = nearest(source.sheet, names)
        remedy = f"Did you mean {meant!r}?" if meant else f"It has {', '.join(names)}."
        raise source.refusal(f"The workbook has no sheet {source.sheet!r}.", remedy)
    return found


def _other_sheets(content: bytes, source: Source) -> list[Grid]:
    """Of xls and xlsb, whose number formats cannot be seen."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    visible = [one.name for one in book.sheets_metadata if one.visible == SheetVisibleEnum.Visible]
    return [
        Grid(_cells(book.get_sheet_by_name(name), source), sheet=name, hides_formats=True)
        for name in _named(book.sheet_names, visible, source)
    ]


def _cells(sheet: Any, source: Source) -> list[Line]:
    if sheet.total_height * sheet.total_width > MAX_CELLS:
        cause = f"A sheet spans more than the limit of {MAX_CELLS:,} cells."
        raise source.refusal(cause, "Clear its stray cells, or save it as .xlsx.")
    rows = sheet.to_python(skip_empty_area=False)
    # Cells merged down a column give their value to each of their rows.
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        for row in rows[top + 1 : bottom + 1]:
            if left < len(row):
                row[left] = rows[top][left]
    lines = (
        (number, [float(cell) if type(cell) in (int, float) else str(cell).strip() for cell in row])
        for number, row in enumerate(rows, 1)
        if row.count("") < len(row)
    )
    return [(number, cells) for number, cells in lines if any(cell != "" for cell in cells)]
