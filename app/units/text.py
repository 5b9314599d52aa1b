"""Numbers and texts as the user reads them."""

import re
from typing import TypeVar

import numpy as np

from pipebed.record.arrays import Array
from pipebed.record.values import Measure
from pipebed.units.measures import UnitSystem, show, shown

Cell = float | str | bool | None
Numbers = TypeVar("Numbers", float, Array)


def plain(text: str) -> str:
    """Users' text on one line, without the control characters that steer a terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]+", " ", text)


def short(text: str, length: int) -> str:
    text = plain(text)
    return text if len(text) <= length else text[: length - 1] + "…"


def in_units(numbers: Numbers, measure: Measure, units: UnitSystem) -> Numbers:
    unit = shown(measure, units)
    return (numbers - unit.zero) / unit.size + 0.0


def quantity(value: Cell, measure: Measure, units: UnitSystem) -> str:
    if isinstance(value, str):
        return value
    if value is None or value != value:
        return "–"
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if abs(in_units(value, measure, units)) < 1e-9:  # rounding noise
        value = shown(measure, units).zero
    # Coordinates and chainages keep their centimetres, however large they are.
    digits = len(f"{abs(value) / shown(measure, units).size:.0f}") + 2 if measure == "length" else 4
    return show(value, measure, units, min(max(digits, 4), 12))


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, it leaves the other letters as they are."""
    return text[:1].upper() + text[1:]
