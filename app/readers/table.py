"""A table as people save it: finds the header under any title, and the rows of data under that."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice

from pipebed.limits import MAX_ROWS
from pipebed.readers.cell import FAILED, UNSAVED, Cell, Line
from pipebed.readers.grid import Grid, grids, too_many_rows
from pipebed.readers.headings import Wanted, folded, meaning, stated_unit, unit_in
from pipebed.readers.source import Source
from pipebed.record.errors import CaseError, InputProblem, nearest

_HEADER_WITHIN = 100  # rows that are not blank
_NUMERIC = re.compile(r"(?i)(?:(?:kp|pk|ch|sta)[ .]*(?=\d+ ?\+)|[-+−–(='\" ]*)[.,]?\d")
_SUMMARY = re.compile(
    r"(?i)(grand |sub)?(total\w*|sum\w?|som|mean|average|avg|min|max|m(in|ax)imum|count)\b[^\d]*$"
)
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?([-/.])\d\d?\1\d{4}\b")
_BEARING = re.compile(r"[NSEW] ?\d+[°º.,: ] ?\d")  # a latitude such as N 52°06'
_PLACEHOLDER = re.compile(
    r"(?i)t\.?b\.?[acd]\.?|to be \w+|n[./]?[ad]\.?|n\.?[vt]\.?[tb]\.?|nan|null|none|unknown|onbekend|missing"
    r"|not \w+|no data|pending|hold|x+|\?+"
)
_COUNTERS = ("", "id", "no", "nr", "n", "number", "point", "pt", "pointid", "pointno", "index", "fid", "row")


@dataclass
class Column:
    wanted: Wanted
    index: int
    heading: str
    unit: str  # as the heading has it


@dataclass
class Table:
    source: Source
    grid: Grid
    header: list[str]
    columns: dict[str, Column]
    rivals: dict[str, list[str]]  # headings that have the same meaning
    lines: list[Line] = field(default_factory=list)

    def where(self, number: int | None = None) -> str:
        parts = (self.grid.sheet and f"sheet {self.grid.sheet}", number and f"row {number}")
        return ", ".join(str(part) for part in parts if part)

    def problem(self, number: int | None, cause: str, remedy: str) -> InputProblem:
        return self.source.refusal(cause, remedy, self.where(number)).problems[0]

    def cells(self, key: str) -> list[Cell]:
        if key in self.rivals:
            one, other, *_ = self.rivals[key]
            remedy = f'Choose one, as in columns = {{ {key} = "{one}" }}, or by its number.'
            raise CaseError(
                self.problem(None, f"Both {one!r} and {other!r} may be the column {key}.", remedy)
            )
        index = self.columns[key].index
        return [cells[index] if index < len(cells) else "" for _, cells in self.lines]

    def unread(self) -> list[str]:
        """The headings of columns of numbers that were given no meaning."""
        used = {column.index for column in self.columns.values()}
        return [
            heading
            for index, heading in enumerate(self.header)
            if index not in used
            and folded(heading) not in _COUNTERS
            and any(index < len(cells) and is_numeric(cells[index]) for _, cells in self.lines[:200])
        ]


def is_numeric(cell: Cell) -> bool:
    return not isinstance(cell, str) or _NUMERIC.match(cell) is not None


def read_table(
    source: Source, wanted: Sequence[Wanted], enough: Callable[[Collection[str]], bool], needs: str
) -> Table:
    """`enough` tells whether these columns make the header; `needs` says the same in words."""
    by_key = {one.key: one for one in wanted}
    for key in (*source.columns, *(source.unit if isinstance(source.unit, dict) else ())):
        if key not in by_key:
            meant = nearest(key, by_key)
            remedy = f"Did you mean `{meant}`?" if meant else f"The columns are: {', '.join(by_key)}."
            raise source.refusal(f"No column `{key}` is read from this file.", remedy)
    found: list[tuple[Table, Iterator[Line]]] = []
    likeliest: tuple[tuple[int, int], list[str]] = ((0, 0), [])
    refusals: list[CaseError] = []
    for grid in grids(source):
        lines = iter(grid.lines)
        try:
            for line in islice(lines, _HEADER_WITHIN):
                table = _headed(source, grid, line[1], wanted)
                unsplit = grid.delimiter == " " and re.search(r"[;|]|,\S", " ".join(table.header))
                if enough(table.columns) and _has_all_named(table) and not unsplit:
                    found.append((table, lines if any(table.header) else chain([line], lines)))
                    break
                words = [str(cell) for cell in line[1] if cell != ""]
                if (len(table.columns), len(words)) > likeliest[0] and grid.delimiter != " ":
                    likeliest = (len(table.columns), len(words)), words
        except CaseError as error:  # perhaps only with this delimiter
            refusals.append(error)
        if found and not grid.sheet:
            break
    if not found:
        raise refusals[0] if refusals else _no_header(source, likeliest[1], wanted, needs)
    if len(found) > 1:
        sheets = [table.grid.sheet for table, _ in found]
        remedy = f'Name one, as in sheet = "{sheets[0]}".'
        raise source.refusal(f"Several sheets hold such a table: {', '.join(sheets)}.", remedy)
    table, lines = found[0]
    _take_rows(table, lines, wanted)
    return table


def _headed(source: Source, grid: Grid, cells: list[Cell], wanted: Sequence[Wanted]) -> Table:
    """This row, seen as the header. If columns are named by number, it may be the first row of data."""
    header = [cell if isinstance(cell, str) else f"{cell:g}" for cell in cells]
    table, ranks = Table(source, grid, header, {}, {}), dict[str, int]()
    for one in wanted:
        name = source.columns.get(one.key, "")
        indices = [name - 1] if isinstance(name, int) else _called(name, header)
        if indices and indices[0] < len(header):
            heading = header[indices[0]]
            table.columns[one.key] = Column(one, indices[0], heading, stated_unit(heading, one.measure))
            if len(indices) > 1:
                table.rivals[one.key] = [header[index] for index in indices]
    numbered = [column for key, column in table.columns.items() if isinstance(source.columns[key], int)]
    if numbered and all(is_numeric(cells[column.index]) for column in numbered if column.wanted.measure):
        for column in numbered:
            column.heading, column.unit = f"column {column.index + 1}", ""
        table.header = [""] * len(header)
        return table
    taken = {column.index for column in table.columns.values()}
    for index, heading in enumerate(header):
        if index in taken or is_numeric(cells[index]) or not (meant := meaning(heading, wanted)):
            continue
        one, rank, unit = meant
        if one.key in source.columns or rank < ranks.get(one.key, 0):
            continue
        if rank == ranks.get(one.key):
            table.rivals.setdefault(one.key, [table.columns[one.key].heading]).append(heading)
        else:
            table.rivals.pop(one.key, None)
            table.columns[one.key], ranks[one.key] = Column(one, index, heading, unit), rank
    return table


def _called(name: str, header: list[str]) -> list[int]:
    """By its whole heading, or else by that without its unit."""
    for forms in (header, [re.sub(r"[(\[].*", "", heading) for heading in header]):
        if found := [index for index, form in enumerate(forms) if name and folded(form) == folded(name)]:
            return found
    return []


def _has_all_named(table: Table) -> bool:
    return all(key in table.columns for key, name in table.source.columns.items() if name != "")


def _no_header(source: Source, row: list[str], wanted: Sequence[Wanted], needs: str) -> CaseError:
    if not row and not source.content().strip():
        return source.refusal("The file is empty.", f"It needs a header with {needs}, and rows under that.")
    named = [repr(name) for name in source.columns.values() if name != ""]
    asked = f" ({','.join(named)})" if named else ""
    cause = f"No header with {needs}{asked} was found."
    if row:
        cause += f" The likeliest row reads: {' | '.join(row)[:150]!r}."
    key = wanted[0].key
    remedy = f'Rename the columns, or point them out: columns = {{ {key} = "Its heading" }}, or {key} = 1.'
    return source.refusal(cause, remedy)


def _take_rows(table: Table, lines: Iterator[Line], wanted: Sequence[Wanted]) -> None:
    header = [folded(heading) for heading in table.header]
    width = max((index + 1 for index, heading in enumerate(table.header) if heading), default=len(header))
    numeric = [column for column in table.columns.values() if column.wanted.measure]
    first, delimiter = min(column.index for column in numeric), table.grid.delimiter
    units: list[Cell] = []
    notes: list[str] = []
    problems: list[InputProblem] = []
    for number, cells in lines:
        lead = next(cell for cell in cells if cell != "")
        if isinstance(lead, str) and not is_numeric(lead):
            if lead.startswith(("#", "//")) and not re.match(r"#(\d+$|N/A|[A-Z/0]+[!?])", lead):
                if re.search(r"\d[,;\t ]+-?\d", " ".join(map(str, cells))):
                    table.source.warn(f"row {number} is marked as a comment, and is left out.")
                continue
            if _SUMMARY.match(lead) and not (first < len(cells) and is_numeric(cells[first])):
                continue
            under = [str(cells[c.index]) for c in numeric if c.index < len(cells)]
            if not any((is_numeric(c) and not _DATE.match(c)) or _BEARING.match(c) for c in under):
                if not table.lines and not units and _take_units(numeric, cells):
                    units = cells
                    continue
                if cells == units or [folded(str(cell)) for cell in cells[:width]] == header[:width]:
                    continue  # the header again, on a new page
                if _is_a_header(cells, numeric, wanted):
                    cause = "A second table starts here, with another header."
                    raise CaseError(table.problem(number, cause, "Keep one table in a file or sheet."))
                if _is_a_note(cells, delimiter) and not any(map(_PLACEHOLDER.fullmatch, under)):
                    notes += [f"{number} ({lead[:40]})"] * _may_be_data(table, cells)
                    continue
            elif _SUMMARY.match(lead) and not any(
                column.wanted.key == "name" for column in table.columns.values()
            ):
                table.source.warn(f"row {number} ({lead}) is taken for a summary, and is left out.")
                continue
        spilt = delimiter and any(is_numeric(cell) for cell in cells[width:])
        if spilt or (delimiter == " " and len(cells) != width):
            remedy = "Give every column a heading and every row one cell for each."
            if delimiter == ",":
                remedy = "A comma within a number splits it: use decimal points, or semicolons between cells."
            problems.append(
                table.problem(number, f"The row has {len(cells)} cells, the header {width}.", remedy)
            )
        table.lines.append((number, cells))
        if len(table.lines) > MAX_ROWS:
            raise too_many_rows(table.source)
        if len(problems) >= 5:
            break
    if problems:
        raise CaseError(*problems)
    if notes:
        rows = ", ".join(notes[:5]) + f" and {len(notes) - 5} more" * (len(notes) > 5)
        table.source.warn(f"rows without a number are taken for notes, and left out: row {rows}.")
    if not table.lines:
        raise CaseError(table.problem(None, "There are no rows under the header.", "Add them."))


def _take_units(columns: list[Column], cells: list[Cell]) -> bool:
    """Whether this is a row of units under the header."""
    below = [(column, str(cells[column.index])) for column in columns if column.index < len(cells)]
    if not any(unit_in(text, column.wanted.measure) for column, text in below):
        return False
    for column, text in below:
        column.unit = column.unit or text
    return True


def _is_a_header(cells: list[Cell], columns: list[Column], wanted: Sequence[Wanted]) -> bool:
    """Words over two of the columns, and somewhere a column's name or unit."""
    over = [column for column in columns if column.index < len(cells) and cells[column.index] != ""]
    return len(over) > 1 and (
        any(meaning(str(cell), wanted) for cell in cells)
        or any(unit_in(str(cells[column.index]), column.wanted.measure) for column in over)
    )


def _may_be_data(table: Table, cells: list[Cell]) -> bool:
    """Whether a row of words may be an entry that lacks its values: they stand where entries have names."""
    numeric = {column.index for column in table.columns.values() if column.wanted.measure}
    filled = [index for index, cell in enumerate(cells) if cell != ""]
    if re.match(r"(?i)(notes?|remarks?|source|page|end)\b|[-=_* ]+$", str(cells[filled[0]])):
        return False
    figures = sum(at in numeric and re.search(r"\d", str(cells[at])) is not None for at in filled)
    return filled[0] not in numeric or len(str(cells[filled[0]]).split()) <= 3 or figures > 1


def _is_a_note(cells: list[Cell], delimiter: str) -> bool:
    """Words between or under the rows, but not a row that has lost its delimiters."""
    text = " ".join(map(str, cells))
    if FAILED in text or UNSAVED in text or re.search(r"#[A-Z/0]+[!?]", text):
        return False
    if re.search(r"[;\t|] *-?\d[\d.,]* *[;\t|] *-?\d|,-?\d[\d.]*,-?\d", text):
        return False
    return delimiter in (" ", ",") or sum(cell != "" for cell in cells) <= 2 or not re.search(r"\d", text)
