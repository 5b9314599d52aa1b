"""The numbers of a table's column, in SI. What could be read in two ways is refused."""

import math
import re
from collections.abc import Iterable
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from pipebed.readers.cell import FAILED, NO_DATA, UNSAVED, Cell, Percent
from pipebed.readers.headings import folded, is_a_unit, unit_in, without_datum
from pipebed.readers.table import Column, Table
from pipebed.record.errors import CaseError, InputProblem
from pipebed.units.measures import MEASURES, Shown
from pipebed.units.numbers import NUMBER, DecimalMark, decimal_mark, either_way, tidy, value_of
from pipebed.units.parse import noun, parse_quantity, parse_unit

_BLANK = ("", "-", "--", "n/a", "n.a.", "na", "nan", "null", "none", "#n/a", "?")
_PLAIN = re.compile(r"-?\d{1,15}(?:\.\d{1,2}|\.\d{4,20})?", re.ASCII)
_WRAPPED = re.compile(r"""="(.*)"|'(.*?)'?|(?:kp|pk|ch|sta)[ .]*(\d+ ?\+.*)""", re.IGNORECASE)
_NEGATIVE = re.compile(r"\(([\d., ']+)\)|([\d., ']+)-")
_KILOMETRES = ("kp", "pk", "km", "kmp", "kilometrepoint", "kilometerpoint")
_MOST_PROBLEMS = 5  # of one column


class Numbers(NamedTuple):
    values: list[float | None]  # None where a cell is blank
    unit: Shown

    def text(self, value: float) -> str:
        """As a quantity in a case, in the column's own unit."""
        return f"{(value - self.unit.zero) / self.unit.size + 0.0:.14g} {self.unit.label}".strip()


def read_columns(table: Table, keys: Iterable[str]) -> dict[str, Numbers]:
    cells = {key: [_cleaned(cell) for cell in table.cells(key)] for key in keys if key in table.columns}
    marks = {key: _marks(column) for key, column in cells.items()}
    anywhere = set().union(*marks.values())
    if not anywhere and any(
        isinstance(c, str) and either_way(c.lstrip("-")) for v in cells.values() for c in v
    ):
        anywhere = _marks(_cleaned(cell) for _, row in table.lines[:500] for cell in row)
    columns: dict[str, Numbers] = {}
    problems: list[InputProblem] = []
    for key, column in cells.items():
        proved = marks[key] or anywhere
        decimal = table.source.decimal or (next(iter(proved)) if len(proved) == 1 else None)
        if not proved and not decimal and _points_are_decimal(table, column):
            decimal = "."
        try:
            columns[key] = _numbers(table, table.columns[key], column, decimal)
        except CaseError as error:
            problems += error.problems
        if decimal == "," and not marks[key] and not table.source.decimal:
            marked = [str(cell) for cell in column if cell not in ("", "0")]
            if marked and all("." in cell and either_way(cell.lstrip("-")) for cell in marked):
                table.source.warn(f"other columns have decimal commas, so {marked[0]} is read as thousands.")
    if problems:
        raise CaseError(*problems)
    return columns


def columns_used(table: Table, columns: dict[str, Numbers]) -> str:
    used = []
    for key, numbers in columns.items():
        heading, unit = table.columns[key].heading, numbers.unit.label
        stated = unit in re.split(r"[^\w/]+", heading)
        text = heading if stated else f"{heading} in {unit}"
        used.append(text if folded(key) in folded(heading) else f"{text} as {key}")
    return "; ".join(filter(None, (table.where(), *(" ".join(one.split()) for one in used))))


def require_filled(table: Table, columns: dict[str, Numbers], *keys: str) -> None:
    remedy = "Fill it in, or take the row out."
    problems = [
        table.problem(number, f"There is no value under {table.columns[key].heading!r}.", remedy)
        for key in keys
        for (number, _), value in zip(table.lines, columns[key].values, strict=True)
        if value is None
    ]
    if problems:
        raise CaseError(*problems[:_MOST_PROBLEMS])


def _cleaned(cell: Cell) -> Cell:
    if not isinstance(cell, str) or _PLAIN.fullmatch(cell):
        return cell
    text = tidy(cell[:100])
    if wrapped := _WRAPPED.fullmatch(text):
        text = wrapped[wrapped.lastindex or 0]
    if negative := _NEGATIVE.fullmatch(text):
        text = "-" + negative[negative.lastindex or 0].strip()
    return "" if text.lower() in _BLANK else text


def _marks(cells: Iterable[Cell]) -> set[DecimalMark]:
    """The decimal marks that these cells prove."""
    marks: set[DecimalMark | None] = set()
    for cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell):
            if _PLAIN.fullmatch(cell):
                marks.add(".")
            elif (number := NUMBER.fullmatch(cell)) and number["digits"]:
                digits = number["digits"]
                if not re.fullmatch(r"\d\d?\.\d\d?\.\d{2,4}(?<!\.\d{3})", digits):  # a date
                    marks.add(decimal_mark(digits + "0" * 4 * bool(number["e"])))
    return {mark for mark in marks if mark}


def _points_are_decimal(table: Table, cells: list[Cell]) -> bool:
    """Nothing proves the mark. 1.250 may still be thousands after a semicolon, or beside a bare 750."""
    texts = [cell.lstrip("-") for cell in cells if isinstance(cell, str)]
    if any("," in text for text in texts) or table.grid.delimiter == ";":
        return False
    return table.grid.delimiter == "," or not any(text.isdigit() and len(text) > 1 for text in texts)


def _numbers(table: Table, column: Column, cells: list[Cell], decimal: DecimalMark | None) -> Numbers:
    read: list[tuple[float, Shown | None] | None] = []
    problems: list[InputProblem] = []
    for (number, _), cell in zip(table.lines, cells, strict=True):
        try:
            read.append(None if cell == "" else _number(cell, column, decimal))
        except ValueError as error:
            cause, _, remedy = str(error).rpartition(". ")
            problems.append(table.problem(number, f"Under {column.heading!r}, {cause}.", remedy))
            if len(problems) == _MOST_PROBLEMS:
                break
    if problems:
        raise CaseError(*problems)
    own = next((one[1] for one in read if one and one[1]), None)
    bare = [one[0] for one in read if one and not one[1]]
    unit = _unit(table, column, cells, bare) if any(bare) else unit_in(column.unit, column.wanted.measure)
    if table.grid.hides_formats and unit and unit.label == "%" and 0 < max(map(abs, bare), default=0) <= 1:
        most = max(bare, key=abs)
        table.source.warn(
            f"under {column.heading!r}, {most:g} is read as {most:g} %. If the cell shows {100 * most:g}%, "
            "that is wrong: save the workbook as .xlsx, whose number formats are read."
        )
    assert column.wanted.measure
    unit = unit or own or MEASURES[column.wanted.measure].si
    return Numbers([one and one[0] * (one[1] or unit).size + (one[1] or unit).zero for one in read], unit)


def _number(cell: Cell, column: Column, decimal: DecimalMark | None) -> tuple[float, Shown | None]:
    """The number, and the unit if the cell has its own."""
    measure, unit = column.wanted.measure, None
    assert measure
    if isinstance(cell, Percent) and measure != "number":
        if not (unit := unit_in("%", measure)):
            raise ValueError(f"{cell} is not {noun(measure)}. Correct it, or its number format.")
        value = float(f"{100 * cell:.15g}")
    elif not isinstance(cell, str) or (decimal != "," and _PLAIN.fullmatch(cell)):
        value = float(cell)
    elif not (number := NUMBER.match(cell)) or re.match(r"\d+[-/.]\d+[-/.]\d\d(\d\d)?\b|\d+:\d", cell):
        if cell in (FAILED, UNSAVED):
            raise ValueError(f"{cell}. Mend or recalculate it, and save the workbook.")
        hint = "; a spreadsheet may have made a date of it" if number else ""
        raise ValueError(f"{cell!r} is not a number. Correct it{hint}.")
    elif decimal is None and either_way(number["digits"] or "") and not number["e"]:
        raise ValueError(
            f"{cell} is ambiguous: its mark may be a decimal mark or a thousands separator. "
            'Beside `file`, add decimal = "," or decimal = ".".'
        )
    else:
        if number["under"] and not number["whole"] and number.end() == len(cell):
            raise ValueError(f"{cell!r} may be a fraction or a date. Write it as a decimal number.")
        value = value_of(number, decimal)
        if rest := cell[number.end() :].strip():
            if not (unit := unit_in(rest, measure)):
                try:  # such as 6' 3"
                    unit = MEASURES[measure].si
                    value = (parse_quantity(cell, measure) - unit.zero) / unit.size
                except ValueError:
                    raise ValueError(f"{cell!r} is not {noun(measure)}. Correct it.") from None
            elif number["station"] and unit.size == 1000:
                value /= 1000
    if not math.isfinite(value) or abs(value) > 1e15:
        raise ValueError(f"{cell} is beyond any real size. Check its exponent.")
    if value in NO_DATA and column.wanted.key not in ("x", "y", "chainage"):
        raise ValueError(f"{value:g} usually stands for no data. Empty the cell, or give the real value.")
    return value, unit


def _unit(table: Table, column: Column, cells: list[Cell], bare: list[float]) -> Shown:
    """Of the bare numbers: from the heading, else from the case."""
    source, key, measure = table.source, column.wanted.key, column.wanted.measure
    assert measure
    if measure == "number":
        return Shown("", 1.0)
    lengths = measure in ("length", "small_length")
    given = source.unit.get(key) if isinstance(source.unit, dict) else source.unit if lengths else None
    stations = {len(n["plus"]) for c in cells[:50] if (n := NUMBER.match(str(c))) and n["station"]}
    example = f'unit = {{ {key} = "{MEASURES[measure].si.label}" }}'

    def refusal(cause: str) -> CaseError:
        remedy = f"Put its unit in the heading, in brackets, or add {example} beside `file`."
        return CaseError(table.problem(None, f"The column {column.heading!r} {cause}.", remedy))

    unit = unit_in(column.unit, measure)
    if not unit and is_a_unit(column.unit):
        cause = f"The column {column.heading!r} is in {column.unit.strip('()[] ')!r}, "
        cause += f"which is not a unit of {noun(measure)}."
        raise CaseError(table.problem(None, cause, "Choose another column, or correct its heading."))
    if not unit and given:
        try:
            unit = parse_unit(str(given), measure)
        except ValueError as error:
            raise CaseError(table.problem(None, f"`unit`: {error}", "")) from None
        if key == "chainage" and isinstance(source.unit, str) and unit.size < 0.1:
            raise refusal(f"has no unit, and a chainage is hardly in {given}")
    if not unit and without_datum(column.unit.strip("()[] ")):
        raise refusal(f"is in {column.unit.strip('()[] ')!r}, which is not a unit of {noun(measure)}")
    if stations and (unit.size == 1000 if unit else stations == {3}):
        if stations != {3} or not all(cell in ("", "0", 0) or "+" in str(cell) for cell in cells):
            raise refusal("mixes kilometres and stations such as 1+250")
        return parse_unit("m", measure)
    if not unit and not stations and set(re.findall("[a-z]+", column.heading.lower())) & set(_KILOMETRES):
        steps = [abs(b - a) for a, b in pairwise(bare) if a != b]
        if median(steps or bare) >= 1 and folded(column.heading) != "km":
            raise refusal("may be in kilometres or in metres")
        source.warn(f"the column {column.heading!r} has no unit, and is read as kilometres.")
        return parse_unit("km", measure)
    if not unit and measure == "angle":
        return parse_unit("deg", measure)
    unit = unit or (unit_in(source.route_unit or "", measure) if measure == "length" else None)
    if not unit:
        raise refusal("has no unit")
    if not unit_in(column.unit, measure) and not given:
        for other in table.columns.values():
            stated = unit_in(other.unit, "length") if other.wanted.measure == "length" else None
            if stated and 3 < max(stated.size / unit.size, unit.size / stated.size) < 4:  # feet and metres
                source.warn(
                    f"{column.heading!r} has no unit and is read in {unit.label}, but {other.heading!r} "
                    f"is in {stated.label}. To settle it, give `unit` beside `file`."
                )
                break
    return unit
