"""CSV files: units in the header, and text that no spreadsheet takes for a formula."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from pipebed.output.stations import measure_of
from pipebed.output.wording import headed
from pipebed.record.tables import Table
from pipebed.record.values import Measure
from pipebed.results import Results
from pipebed.units.measures import UnitSystem, shown
from pipebed.units.text import Cell, in_units, plain

_ASCII = str.maketrans({"·": "*", "°": "deg", "²": "2", "³": "3", "⁴": "4"})
_ROWS_AT_ONCE = 5000
# Spreadsheets read columns by their place. So a column that is added goes here, and to the end of the file.
_ADDED = ("diameter_loss", "ring_overload", "stress_factor", "ring_load", "stress_range")
_AFTER_COVER = ("side_load", "lateral_capacity")


def write_stations(results: Results, path: Path) -> None:
    """One row for each station of each stage. With branches, a column names the line."""
    units, stages = results.units, [line for stage in results.stages for line in stage.lines]
    names = _in_order(list(dict.fromkeys(name for stage in stages for name in stage.stations)))
    first = ["stage", "line"][: 1 + any(stage.line for stage in stages)]
    labels = [_line([_text(one.name), _text(one.line or "")][: len(first)]).rstrip("\r\n") for one in stages]
    with path.open("w", encoding=_encoding("".join(labels)), newline="") as file:
        file.write(_line([*first, *(_head(name, measure_of(name), units) for name in names)]))
        for stage, label in zip(stages, labels, strict=True):
            forms = (_form(measure_of(name)) if name in stage.stations else "" for name in names)
            row = ",".join([label.replace("%", "%%"), *forms]) + "\r\n"
            held = [(stage.stations[name], measure_of(name)) for name in names if name in stage.stations]
            for start in range(0, len(held[0][0]) if held else 0, _ROWS_AT_ONCE):
                part = slice(start, start + _ROWS_AT_ONCE)
                block = np.column_stack([in_units(values[part], measure, units) for values, measure in held])
                file.write(row * len(block) % tuple(block.ravel().tolist()))


def _in_order(names: list[str]) -> list[str]:
    lead = names[: names.index("cover") + 1] if "cover" in names else []
    first = [name for name in (*lead, *_AFTER_COVER, *names) if name in names and name not in _ADDED]
    return [*dict.fromkeys(first), *(name for name in _ADDED if name in names)]


def write_checks(results: Results, path: Path) -> None:
    units = results.units
    head = ["id", "title", "clause", "stage", "combination", _head("chainage", "length", units)]
    head += ["demand", "limit", "unit", "utilisation", "passed", "formula", "basis", "note"]
    head += ["line"] * (lines := any(check.line for check in results.checks))
    rows = (
        [
            *map(_text, (check.id, check.title, check.clause, check.stage or "", check.combination or "")),
            _cell(check.chainage, "length", units),
            _cell(check.demand, check.measure, units),
            _cell(check.limit, check.measure, units),
            shown(check.measure, units).label.translate(_ASCII),
            _cell(check.utilisation, "number", units),
            _cell(check.passed, "number", units),
            *map(_text, (check.formula, check.basis, check.note)),
            *[_text(check.line or "")] * lines,
        ]
        for check in results.checks
    )
    _write(path, head, rows)


def write_values(results: Results, path: Path) -> None:
    units = results.units
    rows = (
        [
            _text(value.name),
            _cell(value.value, value.measure, units),
            shown(value.measure, units).label.translate(_ASCII),
            *map(_text, (value.group, value.symbol, value.formula, value.clause, value.origin, value.basis)),
        ]
        for value in results.derived
    )
    _write(path, ["name", "value", "unit", "group", "symbol", "formula", "clause", "origin", "basis"], rows)


def write_table(table: Table, units: UnitSystem, path: Path) -> None:
    columns = [[_cell(cell, column.measure, units) for cell in column.cells] for column in table.columns]
    head = [_head(column.name, column.measure, units) for column in table.columns]
    _write(path, head, zip(*columns, strict=True))


def _write(path: Path, head: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    text = "".join(map(_line, (head, *rows)))
    path.write_text(text, _encoding(text), newline="")


def _encoding(text: str) -> str:
    """Excel needs a byte-order mark to read UTF-8. Scripts are spared it where it makes no difference."""
    return "ascii" if text.isascii() else "utf-8-sig"


def _line(cells: Sequence[str]) -> str:
    line = io.StringIO()
    csv.writer(line).writerow(cells)
    return line.getvalue()


def _head(name: str, measure: Measure, units: UnitSystem) -> str:
    return _text(headed(name, measure, units).translate(_ASCII))


def _form(measure: Measure) -> str:
    return "%.12g" if measure == "length" else "%.8g"  # grid coordinates need the digits


def _cell(cell: Cell, measure: Measure, units: UnitSystem) -> str:
    if isinstance(cell, str):
        return _text(cell)
    if isinstance(cell, bool | np.bool_):
        return "true" if cell else "false"
    return "" if cell is None or cell != cell else _form(measure) % in_units(cell, measure, units)


def _text(text: str) -> str:
    # Where the list separator is a semicolon, a spreadsheet starts a new cell there.
    return re.sub(r"(^|;)(?=[\s\"]*[-=+@])", r"\1'", plain(text))
