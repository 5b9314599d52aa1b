"""Results as plain text for the terminal."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from pipebed.output.wording import cells, conclusions, headed, place, ranked, used, verdict, words
from pipebed.record.tables import Table
from pipebed.results import Results
from pipebed.units.measures import UnitSystem
from pipebed.units.text import plain, quantity

_MOST_CHECKS, _MOST_ROWS = 6, 30
_SPACE = re.compile(r"(?<=[a-z]{2})_")  # between words; Q_d keeps its subscript


def summary(results: Results) -> Iterator[tuple[str, str]]:
    """The verdict, the governing check, other failures, any conclusion and the warnings, as (label, text)."""
    units = results.units
    yield results.status.upper(), verdict(results)
    yield from basis(results)
    checks = ranked(results)
    for check in checks[:1]:
        mark = f" (formula: {check.basis})" if check.basis else ""
        demand, limit = (quantity(value, check.measure, units) for value in (check.demand, check.limit))
        yield "Governing", f"{check.title}, {check.clause}{mark}"
        yield "", f"{demand} against {limit}: utilisation {used(check)}"
        if where := place(check, units):
            yield "Where", where
    failed = [check for check in checks[1:] if not check.passed]
    for check in failed[:_MOST_CHECKS]:
        yield "Also fails", ", ".join(filter(None, (f"{check.title}: {used(check)}", place(check, units))))
    if len(failed) > _MOST_CHECKS:
        yield "", f"and {len(failed) - _MOST_CHECKS} more"
    for count, text in enumerate(conclusions(results)):
        yield "" if count else "Conclusion", text
    for warning in results.warnings:
        yield "Warning", warning


def basis(results: Results) -> Iterator[tuple[str, str]]:
    for count, text in enumerate(results.basis):
        yield "" if count else "Basis", text
    if count := len(results.not_assessed):
        yield "", f"The report lists {count} {'matter' if count == 1 else 'matters'} as not assessed."


def derived(results: Results, width: int) -> Iterator[str]:
    """Every derived value and table, as lines. Tables are fitted to that width."""
    units = results.units
    for group, values in groupby(results.derived, lambda value: value.group):
        yield from ("", plain(group or "Derived values"))
        yield from _aligned(
            [
                words(value.name),
                quantity(value.value, value.measure, units),
                ", ".join(mark for mark in (value.origin, value.basis) if mark not in ("", "derived")),
            ]
            for value in values
        )
    for table in results.tables:
        yield from tabled(table, units, width)


def tabled(
    table: Table, units: UnitSystem, width: int, most: int = _MOST_ROWS, upright: bool = False
) -> Iterator[str]:
    columns = [
        [headed(_SPACE.sub(" ", column.name), column.measure, units), *cells(column, most, units)]
        for column in table.columns
    ]
    count = len(table.columns[0].cells) if columns else 0
    if len(columns) > 2 * count and not upright:  # a wide table of few rows reads better on its side
        columns = [list(row) for row in zip(*columns, strict=True)]
    yield from ("", plain(table.title))
    for index, part in enumerate(_parts(columns, width)):
        yield from [""] * bool(index)
        yield from _aligned(zip(*part, strict=True))
    if count > most:
        yield f"  and {count - most} more rows"
    yield from wrapped(table.note, width)


def wrapped(text: str, width: int, lead: str = "  ") -> list[str]:
    """Its later lines are indented as far as the `lead` of the first."""
    return textwrap.wrap(
        plain(text),
        width,
        initial_indent=lead,
        subsequent_indent=" " * len(lead),
        break_long_words=False,
        break_on_hyphens=False,
    )


def _parts(columns: list[list[str]], width: int) -> Iterator[list[list[str]]]:
    """As many columns as fit side by side. Each part repeats the first column."""
    part = columns[:1]
    for column in columns[1:]:
        if len(part) > 1 and sum(2 + max(map(len, one)) for one in (*part, column)) > width:
            yield part
            part = columns[:1]
        part.append(column)
    yield part


def _aligned(rows: Iterable[Sequence[str]]) -> Iterator[str]:
    cells = [[plain(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        yield "  " + "  ".join(map(str.ljust, row, widths)).rstrip()
