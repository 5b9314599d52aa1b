"""GEF-CPT: a header of keywords, and then a row of numbers for each reading."""

import re
from collections import Counter, defaultdict
from itertools import islice
from math import nan, radians

import numpy as np

from pipebed.limits import MAX_CPT_READINGS
from pipebed.readers.cpt.sounding import (
    Columns,
    Sounding,
    from_the_bed,
    is_void,
    number,
    readings,
    require_few,
    stated,
    tell_of_the_dug,
    unit_size,
)
from pipebed.readers.source import Source

# Only its quantity number identifies a column.
_LENGTHS = {1: "length", 11: "depth"}
_STRESSES = {2: "cone_resistance", 3: "sleeve_friction", 6: "pore_pressure", 13: "corrected_resistance"}
_TILTS = {8: "tilt", 9: "tilt_1", 10: "tilt_2", 21: "tilt_1", 22: "tilt_2"}
_QUANTITIES = _LENGTHS | _STRESSES | _TILTS | {4: "friction_ratio"}
_DATUMS = {"31000": "NAP", "32000": "Ostend", "32001": "TAW", "49000": "NN"}
_AREA_RATIO, _PRE_EXCAVATED, _WATER_DEPTH = 3, 13, 15
_ON_SOIL = re.compile(r"(?i)0?9\s*,[^,]*(bodem|bed|maaiveld|ground)")  # the text that names depth zero
_KEYWORD = re.compile(r"\s*#\s*(\w+)\s*(?:=(.*))?")


class _Header:
    def __init__(self, source: Source, lines: list[str]) -> None:
        self.source = source
        self.entries: dict[str, list[tuple[str, str]]] = defaultdict(list)
        for count, line in enumerate(lines, 1):
            if found := _KEYWORD.match(line):
                if found[1].upper() == "EOH":
                    self.lines = count
                    return
                self.entries[found[1].upper()].append(((found[2] or "").strip(), f"line {count}"))
        raise source.refusal("This is not a whole GEF file: no #EOH ends its header.", "Export it again.")

    def text(self, keyword: str) -> str:
        return next((text for text, _ in self.entries[keyword]), "")

    def fields(self, keyword: str) -> list[tuple[list[str], str]]:
        """Padded, so that a missing field is a blank one."""
        found = []
        for text, where in self.entries[keyword]:
            decimal_comma = re.match(r"\d+, +[-+]?\d+,\d+(, |$)", text)
            parts = text.split(", " if decimal_comma else ",")
            found.append(([part.strip() for part in parts] + [""] * (3 - len(parts)), where))
        return found

    def whole(self, text: str, where: str) -> int:
        value = number(self.source, text, where, "This field")
        if not (value.is_integer() and 0 <= value < 1e9):
            raise self.source.refusal(f"{text!r} is not a whole number.", "Correct it.", where)
        return int(value)

    def value(self, keyword: str, field: int) -> float | None:
        found = self.fields(keyword)
        return stated(self.source, found[0][0][field], found[0][1], f"#{keyword}") if found else None

    def variable(self, wanted: int) -> float | None:
        for (which, text, unit, *_), where in self.fields("MEASUREMENTVAR"):
            if which.lstrip("0") == str(wanted):
                value = stated(self.source, text, where, "The value")
                if value and wanted != _AREA_RATIO and unit not in ("", "-"):
                    value *= unit_size(self.source, unit, "length", "this depth", where)
                return value
        return None


def read_gef(source: Source, text: str, name: str | None = None) -> Sounding:
    require_few(source, text.count("\n") // 3)  # before they take up memory; some lines may be blank
    lines = text.split("\n")
    header = _Header(source, lines)
    codes = f"{header.text('REPORTCODE')} {header.text('PROCEDURECODE')}"
    if other := re.search(r"(?i)BORE|DISS|SIEVE", codes) if "CPT" not in codes.upper() else None:
        cause = f"This GEF file is a {other[0].upper()} report, and not a cone penetration test."
        raise source.refusal(cause, "Name a CPT. The layers of a borehole go in [[ground.layer]].")
    dug = abs(header.variable(_PRE_EXCAVATED) or 0.0)
    east, north = header.value("XYID", 1), header.value("XYID", 2)
    logged = (fields for fields, _ in header.fields("SPECIMENVAR"))
    tell_of_the_dug(source, dug, ((fields[1], ", ".join(fields[3:])) for fields in logged))
    found = Sounding(
        name or header.text("TESTID") or source.path.stem,
        "GEF",
        readings(source, _columns(header, lines), dug),
        header.value("ZID", 1),
        _DATUMS.get(header.text("ZID").partition(",")[0].strip(), ""),
        (east, north) if east and north else None,
        header.variable(_AREA_RATIO),
        dug,
    )
    if any(_ON_SOIL.match(text) for text, _ in header.entries["MEASUREMENTTEXT"]):
        return found
    return from_the_bed(source, found, abs(header.variable(_WATER_DEPTH) or 0.0))


def _columns(header: _Header, lines: list[str]) -> Columns:
    source, described = header.source, header.fields("COLUMNINFO")
    used: dict[str, tuple[int, float]] = {}
    for fields, where in described:
        last = next((field for field in reversed(fields[3:]) if field.isdecimal()), "")
        if not last:
            cause = "This column has no quantity number, which alone says what it holds."
            raise source.refusal(cause, "Add it: 1 for the length, 2 for q_c and 3 for f_s.", where)
        column, quantity = header.whole(fields[0], where), header.whole(last, where)
        if not (key := _QUANTITIES.get(quantity)) or (key in used and quantity in _TILTS):
            continue
        if key in used or not column or column in (one for one, _ in used.values()):
            raise source.refusal("This column or quantity is given twice, or as 0.", "Correct it.", where)
        size = radians(1) if quantity in _TILTS else 0.01
        if quantity in _LENGTHS:
            size = unit_size(source, fields[1], "length", f"column {column}", where)
        elif quantity in _STRESSES:
            size = unit_size(source, fields[1], "soil_modulus", f"column {column}", where)
        used[key] = column, size
    if not (used.keys() & _LENGTHS.values() and used.keys() & {"cone_resistance", "corrected_resistance"}):
        cause = "No #COLUMNINFO names both a penetration length (quantity 1) and a cone resistance (2)."
        raise source.refusal(cause, "Check that this is a cone penetration test.")
    voids = {
        header.whole(fields[0], where): number(source, fields[1], where, "The void")
        for fields, where in header.fields("COLUMNVOID")
    }
    rows = _rows(header, lines, max(len(described), *(column for column, _ in used.values())))
    columns = {}
    for key, (column, size) in used.items():
        values = np.array([number(source, cells[column - 1], where) for cells, where in rows])
        values[np.isclose(values, voids.get(column, nan), rtol=1e-7, atol=0)] = nan
        real = 2e8 / size if key in _STRESSES.values() else 900  # in kPa, 9999 is a reading
        suspects = np.flatnonzero((values < -900) | (values > real))
        if odd := [at for at in suspects if is_void(f"{values[at]:.10g}")]:
            source.warn(
                f"{values[odd[0]]:g} in column {column} is taken for no reading, first in {rows[odd[0]][1]}."
            )
            values[odd] = nan
        columns[key] = values * size
    return columns


def _rows(header: _Header, lines: list[str], width: int) -> list[tuple[list[str], str]]:
    source, end = header.source, header.text("RECORDSEPARATOR")[:1] or "!"
    found = (
        (record.strip(), f"line {count}")
        for count, line in enumerate(lines[header.lines :], header.lines + 1)
        for record in line.split(end)
        if record.strip(" \t;,") and not record.lstrip().startswith("#")
    )
    records = list(islice(found, MAX_CPT_READINGS + 1))
    require_few(source, len(records))
    if not records:
        raise source.refusal("There are no readings under the header.", "Export the file again.")
    marks = (mark for mark in (header.text("COLUMNSEPARATOR")[:1], ";") if mark and mark in records[0][0])
    mark = next(marks, None)
    rows = [(record.removesuffix(mark or "").split(mark), where) for record, where in records]
    has_text = bool(header.entries["COLUMNTEXT"])
    usual = Counter(len(cells) for cells, _ in rows).most_common(1)[0][0]
    if not has_text and usual > width and (mark == "," or usual != header.value("COLUMN", 0)):
        cause = f"The rows have {usual} values, and the header describes {width} columns."
        raise source.refusal(cause, "Correct #COLUMNINFO, or export the file again.")
    least = width if has_text else max(width, usual)
    if len(rows) > 1 and len(rows[-1][0]) < least:
        source.warn(f"its last row, {rows.pop()[1]}, is cut short, and is left out.")
    for cells, where in rows:
        if len(cells) < least or (len(cells) > least and not has_text):
            raise source.refusal(f"The row has {len(cells)} values, not {least}.", "Correct it.", where)
    if len(rows) < 0.95 * (promised := header.value("LASTSCAN", 0) or 0):
        source.warn(f"it has {len(rows)} rows, where #LASTSCAN says {promised:g}. Check that it is whole.")
    return rows
