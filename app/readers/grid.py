"""The cells of a text table or a workbook, before any of them has a meaning."""

import csv
import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple
from xml.etree import ElementTree

from pipebed.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, MAX_UNPACKED_BYTES, MEGABYTE
from pipebed.readers.source import Source
from pipebed.readers.text import decoded
from pipebed.record.errors import CaseError, nearest

Cell = str | float
Line = tuple[int, list[Cell]]  # its number in the file, and its cells

# In place of the cells of a workbook that would otherwise read as blank.
FAILED, UNSAVED = "a formula gives an error", "a formula has no saved value"

_CELL = re.compile(rb'[<:]c [^>]*?\br="([A-Z]+)(\d+)"([^>/]*)>(<f\b[^>]*?(?:/>|>[^<]*</f>)(?!<v>[^<]))?')
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# Of columns set apart by spaces. A unit in brackets stays with the word before it.
_WORD = re.compile(r'"([^"]*)"|(\S+(?: [(\[][^)\]]*[)\]])?)')


class Grid(NamedTuple):
    """One way to see the file: a sheet, or the text split at one delimiter."""

    lines: Iterable[Line]  # without the blank ones
    sheet: str = ""
    delimiter: str = ""  # " " for columns set apart by spaces


def grids(source: Source) -> list[Grid]:
    content = source.content()
    if content.startswith((_ZIP, _OLD_EXCEL)):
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


def _spaced(text: str, split: Any) -> Iterator[Line]:
    for number, line in enumerate(io.StringIO(text), 1):
        if line.strip():
            yield number, split(re.sub(r"^([#%]|//)\s+", r"\1", line.strip()[:10_000]))


def _sheets(content: bytes, source: Source) -> list[Grid]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    try:
        formulas = _looked_through(content, source) if content.startswith(_ZIP) else {}
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = [one.name for one in book.sheets_metadata if one.visible == SheetVisibleEnum.Visible]
        if source.sheet is not None:
            names = [
                name for name in book.sheet_names if name.strip().lower() == source.sheet.strip().lower()
            ]
            if not names:
                meant = nearest(source.sheet, book.sheet_names)
                remedy = f"Did you mean {meant!r}?" if meant else f"It has {', '.join(book.sheet_names)}."
                raise source.refusal(f"The workbook has no sheet {source.sheet!r}.", remedy)
        return [
            Grid(_cells(book.get_sheet_by_name(name), formulas.get(name, {})), sheet=name) for name in names
        ]
    except CaseError:
        raise
    except Exception as error:  # each layer under a workbook has errors of its own
        cause = f"The workbook cannot be read ({str(error)[:80]})."
        raise source.refusal(cause, "Save it again as .xlsx without a password, or as CSV.") from None


def _looked_through(content: bytes, source: Source) -> dict[str, dict[tuple[int, int], str]]:
    """Each sheet's broken formulas. Also the limits: held as a full rectangle, a sheet with one far-off
    cell would take all memory."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
        cause = f"Unpacked, the workbook is larger than the limit of {MAX_UNPACKED_BYTES // MEGABYTE} MB."
        raise source.refusal(cause, "Copy the table to a workbook of its own.")
    if "xl/workbook.xml" not in archive.namelist():
        return {}
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    parts = {link.get("Id"): link.get("Target", "").lstrip("/").removeprefix("xl/") for link in links}
    formulas: dict[str, dict[tuple[int, int], str]] = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        part = next(parts[value] for key, value in sheet.items() if key.endswith("}id"))
        broken = formulas[sheet.get("name", "")] = {}
        rows = columns = 0
        for cell in _CELL.finditer(archive.read(f"xl/{part}")):
            column = 0
            for letter in cell[1]:
                column = 26 * column + letter - 64
            rows, columns = max(rows, int(cell[2])), max(columns, column)
            if rows * columns > MAX_CELLS:
                cause = f"A sheet spans more than the limit of {MAX_CELLS:,} cells."
                raise source.refusal(cause, f"Clear stray cells, such as {(cell[1] + cell[2]).decode()}.")
            if b't="e"' in cell[3] or (cell[4] and b't="str"' not in cell[3]):
                broken[int(cell[2]) - 1, column - 1] = FAILED if b't="e"' in cell[3] else UNSAVED
    return formulas


def _cells(sheet: Any, broken: dict[tuple[int, int], str]) -> list[Line]:
    rows = sheet.to_python(skip_empty_area=False)
    for (down, across), what in broken.items():
        rows += [[] for _ in range(down + 1 - len(rows))]
        rows[down] += [""] * (across + 1 - len(rows[down]))
        rows[down][across] = rows[down][across] or what
    # Cells merged down a column give their value to each of their rows.
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        for row in rows[top + 1 : bottom + 1]:
            if left < len(row):
                row[left] = rows[top][left]
    lines = (
        (number, [float(cell) if type(cell) in (int, float) else str(cell).strip() for cell in row])
        for number, row in enumerate(rows, 1)
    )
    return [(number, cells) for number, cells in lines if any(cell != "" for cell in cells)]
