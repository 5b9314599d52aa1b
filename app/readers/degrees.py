"""A column of longitudes or latitudes: decimal degrees, or degrees, minutes and seconds."""

import re
import unicodedata

import numpy as np

from pipebed.readers.cell import Cell
from pipebed.readers.crs import rounding
from pipebed.readers.table import Table
from pipebed.record.arrays import Array
from pipebed.record.errors import CaseError

_PART = r"(\d{1,3}(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([NSEWO]?) ?([-+]?) ?{_PART}(?:(?: ?[°ºd:] ?| ){_PART}(?:(?: ?['′’m:] ?| ){_PART})?)?"
    r" ?(?:deg|[°º'′’\"″”]{1,2})? ?([NSEWO]?)"
)
_SIDES = {"longitude": ("EO", "W", "west"), "latitude": ("N", "S", "south")}


def _as_text(cell: Cell) -> str:
    if not isinstance(cell, str):
        return f"{cell:.12f}"
    text = " ".join(unicodedata.normalize("NFKC", cell.replace("º", "°").replace("−", "-")).split()).lstrip(
        "'"
    )
    if re.fullmatch(r"[-+]?\d[.,]\d+[eE][-+]\d\d?", text):
        return f"{float(text.replace(',', '.')):.12f}"
    return text


def read_degrees(table: Table, key: str, side: str) -> tuple[Array, float]:
    """The column `key`, which holds a longitude or latitude as `side` says; and what it was rounded to."""
    column, (positive, negative, word) = table.columns[key], _SIDES[side]
    if re.search(r"(?i)\b(rad|gon|grad|dms|ddmm|dd\.mm)", column.unit) and not any(
        re.search(r"\d[^\d.,]+\d", str(cell)) for cell in table.cells(key)
    ):
        remedy = "Give decimal degrees, or write them as in 52°06'30.5\"N."
        raise CaseError(table.problem(None, f"The column {column.heading!r} is not in degrees.", remedy))
    headed = re.search(rf"(?<![A-Za-z])({negative}|(?i:{word}))\b", column.heading) is not None
    values, last, size, has_o = [], [], 1.0, False
    for (number, _), cell in zip(table.lines, table.cells(key), strict=True):
        text = _as_text(cell)
        found = _ANGLE.fullmatch(text[:60])
        parts = [float(one.replace(",", ".")) for one in found.group(3, 4, 5) if one] if found else []
        letter = found[1] + found[6] if found else ""
        if (
            not found
            or letter not in ("", negative, *positive)
            or (found[2] == "-" and (headed or letter))
            or any(part % 1 for part in parts[:-1])
            or any(part > 60 for part in parts[1:])
        ):
            cause = f"Under {column.heading!r}, {text[:40]!r} is no {side}."
            raise CaseError(table.problem(number, cause, "Write it as in -52.108472, or 52°06'30.5\"."))
        sign = -1 if found[2] == "-" or letter == negative or (headed and not letter) else 1
        values.append(sign * sum(part / 60**at for at, part in enumerate(parts)))
        last.append(parts[-1])
        size = min(size, 60.0 ** (1 - len(parts)))
        has_o = has_o or letter == "O"
    if has_o:
        table.source.warn(
            f"under {column.heading!r}, O is read as east (Ost, oost). If it is west (ouest, oeste), the "
            "route is mirrored: write W."
        )
    return np.array(values), size * rounding(np.array(last))
