"""A steering log: the length drilled, and the direction of the hole at each station."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pipebed.fem.traverse import directions, doglegs
from pipebed.readers.cells import Numbers, read_columns, require_filled
from pipebed.readers.names import PIPE_LEVELS
from pipebed.readers.table import Table
from pipebed.record.arrays import Array
from pipebed.record.errors import CaseError
from pipebed.units.parse import parse_unit

_SHARPEST = np.radians(45)  # between two stations


class Log(NamedTuple):
    lengths: Array
    ways: Array
    columns: dict[str, Numbers]  # the lengths first
    convention: str


def is_log(found: Collection[str]) -> bool:
    """Whether these columns give the line by its directions, and not by its points."""
    has = set(found)
    level, drilled = bool(has & set(PIPE_LEVELS)), bool(has & {"length", "joint_length"})
    if not has & {"inclination", "pitch"} or (level and (has >= {"x", "y"} or "longitude" in has)):
        return False
    if level and has & {"x", "chainage"}:
        return drilled and "inclination" in has
    return drilled or ("chainage" in has and not has & {"x", "longitude"})


def read_log(table: Table, inclination: str | None, positive: str | None) -> Log:
    along = next(key for key in ("length", "joint_length", "chainage") if key in table.columns)
    dip = "inclination" if "inclination" in table.columns else "pitch"
    columns = read_columns(table, [along, "azimuth"])
    columns[dip] = slopes(table, dip, needs_unit=dip == "pitch")
    require_filled(table, columns, *columns)
    values = {key: np.array(column.values, float) for key, column in columns.items()}
    lengths = np.cumsum(values[along]) if along == "joint_length" else values[along]
    percent = in_percent(table, dip)
    if _from_vertical(table, dip, values[dip], "from_horizontal" if percent else inclination):
        pitch, convention = values[dip] - np.pi / 2, "90° is level"
    else:
        pitch, convention = values[dip], "0 is level"
    pitch = -pitch if positive == "down" else pitch
    convention += f", and more is {positive or 'up'}"
    if "azimuth" not in values:
        table.source.warn("the log has no azimuth, so the line is taken as straight in plan, along x.")
    ways = directions(pitch, values.get("azimuth", np.full(len(pitch), np.pi / 2)))
    steps, turns = np.diff(lengths), doglegs(ways)
    repeated = (steps == 0) & (turns < 1e-9)
    rising = (
        'It must be the length from the start. For that of each rod, give columns = { joint_length = "…" }.'
    )
    for wrong, cause, remedy in (
        (np.r_[False, (steps < 1e-2) & ~repeated], "The length does not grow.", rising),
        (np.abs(pitch) > np.pi / 2 + 1e-9, f"The {dip} is beyond the vertical.", f"Here {convention}."),
        (np.r_[False, turns > _SHARPEST], "The hole turns more than 45° from the row before.", "Correct it."),
    ):
        if wrong.any():
            raise CaseError(table.problem(table.lines[int(wrong.argmax())][0], cause, remedy))
    if repeated.all():
        raise CaseError(table.problem(None, "The log has only one station.", rising))
    if pitch[0] > 0.05 and pitch[-1] < -0.05:
        table.source.warn(
            f"the line climbs at first and dives at the end, as no bore does. Here {convention}: "
            "check that, and give `positive` beside `file`."
        )
    return Log(lengths, ways, columns, convention)


def _from_vertical(table: Table, key: str, angles: Array, said: str | None) -> bool:
    if said:
        return said == "from_vertical"
    off_level = np.abs(np.degrees(angles) - 90)
    if key == "pitch" and off_level.min() > 30:
        return False
    if key == "inclination" and off_level.max() <= 60 and np.median(off_level) < 30:
        return True
    cause = f"Under {table.columns[key].heading!r}, a level hole may be 90° or 0°."
    remedy = 'Beside `file`, add inclination = "from_vertical" if it is 90°, or else "from_horizontal".'
    raise CaseError(table.problem(None, cause, remedy))


def _given_unit(table: Table, key: str) -> str:
    return table.source.unit.get(key, "") if isinstance(table.source.unit, dict) else ""


def in_percent(table: Table, key: str) -> bool:
    column = table.columns[key]
    texts = (column.heading, column.unit, _given_unit(table, key), *map(str, table.cells(key)))
    return any("%" in text or "percent" in text.lower() for text in texts)


def slopes(table: Table, key: str, needs_unit: bool = False) -> Numbers:
    """A column of angles, or of grades in percent as walkover locators give them."""
    column = table.columns[key]
    if in_percent(table, key):
        grade = replace(column, wanted=replace(column.wanted, measure="ratio"), unit="%")
        grades = read_columns(replace(table, columns={key: grade}), [key])[key].values
        return Numbers([one and float(np.arctan(one)) for one in grades], parse_unit("deg", "angle"))
    marked = any(str(cell).endswith(("°", "deg")) for cell in (column.heading, *table.cells(key)))
    if needs_unit and not (column.unit or _given_unit(table, key) or marked):
        remedy = f'Put its unit in the heading, or add unit = {{ {key} = "%" }} or "deg" beside `file`.'
        raise CaseError(table.problem(None, f"{column.heading!r} may be in percent or in degrees.", remedy))
    return read_columns(table, [key])[key]
