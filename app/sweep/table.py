"""Variants from a table: a column for each input, headed by its key and unit, and a row for each variant."""

import re
from collections.abc import Callable
from contextlib import suppress
from itertools import islice

from pipebed.readers.cell import Cell
from pipebed.readers.cells import read_columns, require_filled
from pipebed.readers.grid import Grid, grids
from pipebed.readers.headings import Wanted
from pipebed.readers.source import Source
from pipebed.readers.table import Column, Table, is_numeric
from pipebed.record.errors import CaseError, InputProblem
from pipebed.sweep.address import Address, Setting
from pipebed.sweep.sampling import Varied
from pipebed.sweep.spec import MAX_VARIANTS
from pipebed.units.parse import parse_unit, usual_units

_LABELS = ("name", "label", "variant", "id", "no", "nr", "note", "notes", "comment")
_HEADING = re.compile(r"(.*?)\s*(?:\[(?!\d+\])([^\[\]]*)\]|\((.*)\))?", re.DOTALL)
_HEADER_WITHIN = 100


def from_table(source: Source, find: Callable[[str], Address]) -> tuple[list[Varied], list[str]]:
    """The inputs, and each row's name if it has one. No row or column is passed over."""
    table = _table(source, find)
    problems: list[InputProblem] = []
    columns, labels = [], []
    for index, heading in enumerate(table.header):
        cells = [row[index] for _, row in table.lines]
        if heading.lower() in _LABELS:
            labels.append([cell if isinstance(cell, str) else f"{cell:g}" for cell in cells])
        elif heading or any(cell != "" for cell in cells):
            try:
                key, unit = _key_and_unit(heading)
                address = find(key)
                settings = _settings(
                    table, Column(Wanted(key, address.measure), index, heading, unit), address
                )
                columns.append(Varied((address,), settings, f"column {index + 1} of {source.path.name}"))
            except CaseError as error:
                problems += error.problems
            except ValueError as error:
                problems.append(table.problem(None, f"Column {index + 1}:", str(error)))
    if problems:
        raise CaseError(*problems)
    return columns, ["; ".join(filter(None, parts)) for parts in zip(*labels, strict=True)]


def _key_and_unit(heading: str) -> tuple[str, str]:
    found = _HEADING.fullmatch(heading)
    assert found
    return found[1], (found[2] or found[3] or "").strip()


def _table(source: Source, find: Callable[[str], Address]) -> Table:
    def likeness(cell: Cell) -> float:
        key = _key_and_unit(str(cell)[:300])[0]
        with suppress(ValueError):
            return 1.0 if find(key) else 0.0
        return 0.1 if re.fullmatch(r"[a-z]\w*[._\[][\w.\[\]]+", key) else 0.0  # a key that is misspelt

    found: list[tuple[float, Grid, list]] = []
    refusals = []
    for grid in grids(source):
        try:
            lines = list(islice(grid.lines, MAX_VARIANTS + _HEADER_WITHIN + 1))
        except CaseError as error:  # perhaps only with this delimiter
            refusals.append(error)
            continue
        scores = [sum(map(likeness, cells)) for _, cells in lines[:_HEADER_WITHIN]]
        if any(scores):
            found.append((max(scores), grid, lines[scores.index(max(scores)) :]))
    if not found:
        remedy = "Head each column with an input's key and unit, such as pipe.wall_thickness [mm]."
        raise refusals[0] if refusals else source.refusal("No header that names an input was found.", remedy)
    if len(sheets := [grid.sheet for score, grid, _ in found if grid.sheet and score >= 1]) > 1:
        remedy = f'Name one: table = {{ file = "{source.path.name}", sheet = "{sheets[0]}" }}.'
        raise source.refusal(f"Several sheets hold variants: {', '.join(sheets)}.", remedy)
    _, grid, ((_, head), *rows) = max(found, key=lambda one: one[0])
    table = Table(source, grid, [str(cell).strip() for cell in head], {}, {})
    if not 0 < len(rows) <= MAX_VARIANTS:
        raise CaseError(
            table.problem(None, f"A table has 1 to {MAX_VARIANTS:,} rows.", "Put them under the header.")
        )
    for number, cells in rows:
        if any(cell != "" for cell in cells[len(head) :]):
            remedy = "Give every column a heading. With decimal commas, put semicolons between the cells."
            raise CaseError(table.problem(number, "The row has more cells than the header.", remedy))
        table.lines.append((number, cells + [""] * (len(head) - len(cells))))
    return table


def _settings(table: Table, column: Column, address: Address) -> list[Setting]:
    key = column.wanted.key
    table.columns[key] = column
    cells: list = table.cells(key)
    if column.unit:
        parse_unit(column.unit, address.measure)
    elif address.measure != "number" and any(re.fullmatch(r"[-+\d.,eE ]+", str(cell)) for cell in cells):
        raise ValueError(f"{key} has no unit. Head it as in {key} [{usual_units(address.measure)[0]}].")
    take: Callable = address.read
    if address.numeric and (not address.form.choices or all(map(is_numeric, cells))):
        numbers = read_columns(table, [key])
        require_filled(table, numbers, key)
        cells, take = numbers[key].values, address.at
    elif address.numeric:  # numbers among words such as "auto"
        bare = [is_numeric(cell) and not str(cell).endswith("%") for cell in cells]
        cells = [f"{cell} {column.unit * own}".strip() for cell, own in zip(cells, bare, strict=True)]
    settings = []
    for (number, _), cell in zip(table.lines, cells, strict=True):
        try:
            if cell == "":
                raise ValueError("There is no value. Fill it in, or take the row out.")
            settings.append(take(cell))
        except ValueError as error:
            raise CaseError(table.problem(number, f"Under {column.heading!r}:", str(error))) from None
    return settings
