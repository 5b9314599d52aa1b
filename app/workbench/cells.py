"""Between what is typed or pasted into a field and the value in the case file."""

import csv
import io
import re
from contextlib import suppress
from typing import Any, NamedTuple

from pipebed.case.base.forms import Form, chosen
from pipebed.readers.names import CHAINAGE, X, Y
from pipebed.record.errors import CaseError, InputProblem
from pipebed.units.measures import UnitSystem, shown
from pipebed.units.numbers import NUMBER, DecimalMark, decimal_mark, tidy, value_of
from pipebed.units.parse import parse_unit

_HEADING = re.compile(r"(.*?)\s*(?:[(\[]([^)\]]*)[)\]])?", re.DOTALL)
_OTHER_NAMES = {"at": CHAINAGE.names, "x": X.names, "y": Y.names}
_TRUTH = {"true": True, "yes": True, "false": False, "no": False}


class Column(NamedTuple):
    key: str  # empty in a list of plain values
    part: int | None  # of a vector
    label: str
    form: Form
    unit: str  # that a bare number is given, or that a plain number is in
    size: int = 0  # of the vector
    help: str = ""


def text_of(value: Any) -> str:
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def unit_of(form: Form, units: UnitSystem, *values: Any) -> str:
    """That of the first value that has one; otherwise the report's."""
    if not form.measure:
        return ""
    for text in (tidy(value) for value in values if isinstance(value, str)):
        if (number := NUMBER.match(text)) and not re.search(
            r"^\d|\s\d", unit := text[number.end() :].strip()
        ):
            with suppress(ValueError):
                if unit and parse_unit(unit, form.measure):
                    return unit
    return shown(form.measure, units).label


def typed_value(text: str, form: Form, unit: str, decimal: DecimalMark | None = None) -> Any:
    """None for a blank. What does not fit stays text, and the case's own check then says why."""
    if not (text := text.strip()):
        return None
    if isinstance(choice := chosen(text, list(map(str, form.choices))), str):
        for one in form.choices:
            if str(one) == choice:
                return one
    if bool in form.scalars and text.lower() in _TRUTH:
        return _TRUTH[text.lower()]
    number, value = NUMBER.fullmatch(tidy(text)), None
    with suppress(ValueError, OverflowError):
        value = value_of(number, decimal) if number else None
    if form.measure and number:
        return f"{text if decimal is None or value is None else format(value, '.15g')} {unit}".strip()
    numeric = float in form.scalars or (int in form.scalars and (str not in form.scalars or text[0] != "0"))
    if value is None or not numeric or (float not in form.scalars and not text.lstrip("-").isdigit()):
        return text
    return int(value) if value.is_integer() and abs(value) < 1e15 and "." not in text else value


def pasted(
    text: str, shown: list[Column], every: list[Column], first: int
) -> tuple[bool, list[dict[Any, Any]]]:
    """A spreadsheet's cells as rows of {(key, part): value}, and whether they came under headings.

    Headings may name any of `every` column. Without them the cells go into those `shown`, from `first` on.
    """
    try:
        rows = [
            row for row in csv.reader(io.StringIO(text, newline=""), delimiter="\t") if "".join(row).strip()
        ]
    except csv.Error:
        raise _refusal("These are not cells of a spreadsheet.", "Copy them again.") from None
    if not rows:
        raise _refusal("The cells are empty.", "Copy them again.")
    width = max(at for row in rows for at, cell in enumerate(row, 1) if cell.strip())
    rows = [(row + [""] * width)[:width] for row in rows]
    named = [_named(cell, every) for cell in rows[0]]
    if headed := any(named) and not any(NUMBER.fullmatch(tidy(cell)) for cell in rows[0]):
        columns = [column for column in named if column]
        if unknown := [cell for cell, column in zip(rows[0], named, strict=True) if not column]:
            known = ", ".join(dict.fromkeys(column.label for column in every))
            raise _refusal(f'No column is called "{unknown[0][:40]}".', f"The columns are: {known}.")
        if len({column[:2] for column in columns}) < width:
            raise _refusal("Two headings name the same column.", "Leave one out.")
        if not (rows := rows[1:]):
            raise _refusal("There are headings but no rows.", "Copy the rows with them.")
    elif len(columns := shown[first : first + width]) < width:
        cause = f"There are {width} columns, and room for {len(columns)} from this cell on."
        raise _refusal(cause, "Start further left, or copy a row of headings with them.")
    numbers = (NUMBER.fullmatch(tidy(cell)) for row in rows for cell in row)
    marks = {decimal_mark(number["digits"]) for number in numbers if number and number["digits"]} - {None}
    if len(marks) > 1:
        raise _refusal("Some numbers have a decimal point, and some a decimal comma.", "Use one of them.")
    decimal: DecimalMark | None = "," if "," in marks else None
    return headed, [
        {
            (column.key, column.part): typed_value(cell, column.form, column.unit, decimal)
            for column, cell in zip(columns, row, strict=True)
        }
        for row in rows
    ]


def _folded(name: str) -> str:
    return re.sub(r"[\W_]+", "", name).casefold()


def _named(heading: str, columns: list[Column]) -> Column | None:
    found = _HEADING.fullmatch(heading.strip())
    assert found
    name, unit = _folded(found[1]), (found[2] or "").strip()
    for column in columns:
        names = [column.label, *_OTHER_NAMES.get(column.key, "").split(",")]
        if not name or name not in map(_folded, [*names, column.key if column.part is None else ""]):
            continue
        if column.form.measure:
            return column._replace(unit=unit or column.unit)
        if unit not in ("", "-", column.unit) and not _same_length(unit, column.unit):
            held = f"is in {column.unit}" if column.unit else "has no unit"
            cause = f'The heading "{heading[:40]}" gives {unit}, but that column {held}.'
            raise _refusal(cause, "Change the table's unit first, or convert the numbers.")
        return column
    return None


def _same_length(one: str, other: str) -> bool:
    with suppress(ValueError):
        return parse_unit(one, "length").size == parse_unit(other, "length").size
    return False


def _refusal(cause: str, remedy: str) -> CaseError:
    return CaseError(InputProblem("", f"Nothing was pasted. {cause}", remedy))
