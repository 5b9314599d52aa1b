"""The points of a route, from a table or a drawing."""

import re
from itertools import pairwise
from math import pi
from typing import Any

from pipebed.case.base.drawn_rows import drawn_route
from pipebed.case.base.file import Read, Request
from pipebed.case.base.forms import chosen
from pipebed.case.base.log_rows import logged_route
from pipebed.case.base.map_rows import degree_columns, mapped_plan
from pipebed.readers.cells import Numbers, columns_used, read_columns, require_filled
from pipebed.readers.crs import system_of, unit_name
from pipebed.readers.headings import Wanted
from pipebed.readers.lines.formats import DRAWINGS
from pipebed.readers.names import PIPE_LEVELS, PROFILES, ROUTE
from pipebed.readers.steering import is_log, slopes
from pipebed.readers.table import Table, read_table
from pipebed.readers.vertical import how_to_name_the_level, upward
from pipebed.record.errors import CaseError
from pipebed.units.parse import parse_quantity


def route(request: Request) -> Read:
    drawn = request.source.path.suffix.lower() in DRAWINGS
    read = drawn_route(request) if drawn else _tabled_route(request)
    if request.file.reverse:
        read.rows, read.places, read.reversed = read.rows[::-1], read.places[::-1], True
        _turn_round(read.rows)
    return read


def _tabled_route(request: Request) -> Read:
    def enough(found: Any) -> bool:
        levels = set(PIPE_LEVELS) & set(found)
        return (
            is_log(found)
            or {"longitude", "latitude"} <= set(found)
            or {"x", "y"} <= set(found)
            or bool(levels and {"x", "chainage"} & set(found))
        )

    source, beside = request.source, dict[str, Any]()
    others = [Wanted(key, "length", names) for key, names in PROFILES.items()]
    table = read_table(source, (*ROUTE, *others), enough, "x and y, or a chainage and a level")
    found = table.columns
    if is_log(found):
        return logged_route(request, table)
    request.has_no_use_for("layer", "inclination", "first_point")
    for key in ("length", "joint_length", "inclination"):  # of no use here, and so not read
        found.pop(key, None)
    for key in ("longitude", "latitude") if not found.keys() >= {"longitude", "latitude"} else ():
        found.pop(key, None)
    system = system_of(source)
    mapped = degree_columns(table, system)
    if system and not system.degrees and not source.unit:
        source.route_unit = unit_name(system.size)
    if "y" in found and "x" not in found and not mapped:
        raise source.refusal("There is a column for y, but none for x.", 'Name it: columns = { x = "…" }.')
    plan = [] if mapped else [key for key in "xy" if key in found] or ["chainage"]
    level = _level_column(table, request, beside)
    if len(plan) == 1 and (unread := table.unread()):
        source.warn(f"the route is taken as straight in plan. Not read: {', '.join(unread)}.")
    columns = read_columns(table, [*plan, *level, "radius"])
    require_filled(table, columns, *plan, *level)
    columns |= {key: upward(table, key, columns[key], request.file.positive) for key in level}
    beside["unit"] = request.table.get("unit") or (columns[plan[0]].unit.label if plan else "m")
    size = request.size_of(beside["unit"])
    named = {"chainage": "x"} | dict.fromkeys(level, "z")
    rows: list[dict[str, Any]] = [{} for _ in table.lines]
    for key, column in columns.items():
        for row, value in zip(rows, column.values, strict=True):
            if value is not None and (value or key != "radius"):
                row[named.get(key, key)] = float(f"{value / size:.15g}")
    how = mapped_plan(table, columns, rows, size, request)
    _bends(table, rows)
    columns |= _angles(table, rows, request)
    if "chainage" in found and "chainage" not in table.rivals:
        cells = table.cells("chainage")
        if all(re.search("[1-9]", str(cell)) for cell in (cells[0], cells[-1])):
            source.warn(
                f"its chainage starts at {cells[0]}, but those of the case count from 0 at the first point. "
                "Give `origin` with other files that use this chainage."
            )
    if plan == ["chainage"]:
        _long_section(table, rows, chosen(request.table.get("chainage"), ["plan"]) == "plan")
    places = [table.where(number) for number, _ in table.lines]
    return Read(
        rows, places, "; ".join(filter(None, (columns_used(table, columns), how))), table.grid.sheet, beside
    )


def _bends(table: Table, rows: list[dict[str, Any]]) -> None:
    """Without a radius, "elastic" marks a measured shape, and any other word a bend that was made."""
    if "bend" not in table.columns:
        return
    unknown = []
    for row, bend, (number, _) in zip(rows, table.cells("bend"), table.lines, strict=True):
        word = chosen(bend, ["elastic", "factory", "field", "mitre", "miter"])
        if word in ("mitre", "miter"):
            row["bend"] = "mitre"
        elif bend and "radius" in row:
            row["bend"] = bend
        elif bend:
            row["bend"] = "elastic" if word == "elastic" else "factory"
            unknown += [f"{bend!r} in {table.where(number)}"] * (word not in ("elastic", "factory", "field"))
    if unknown:
        table.source.warn(
            f"{len(unknown)} of its rows name no known bend, first {unknown[0]}, and are taken as free of "
            'stress. Write "elastic" for pipe that was forced into its shape.'
        )


def _angles(table: Table, rows: list[dict[str, Any]], request: Request) -> dict[str, Numbers]:
    """Pitch and azimuth, which only a measured shape has a use for."""
    keys, entries = [key for key in ("pitch", "azimuth") if key in table.columns], request.table[request.key]
    entries = entries if isinstance(entries, list | tuple) else [entries]
    marks = [one.get("bend") for one in (*entries, *rows) if isinstance(one, dict) and "radius" not in one]
    if keys and not any(chosen(mark, ["elastic"]) == "elastic" for mark in marks):
        table.source.warn(
            f"its {' and '.join(keys)} are not read, and the pipe is taken as free of stress in this shape. "
            'If it was forced into it, add bend = "elastic" beside `file`.'
        )
        return {}
    columns: dict[str, Numbers] = {key: slopes(table, key) for key in keys}
    for key, column in columns.items():
        for row, value in zip(rows, column.values, strict=True):
            row |= {} if value is None else {key: column.text(value)}
    return columns


def _turn_round(rows: list[dict[str, Any]]) -> None:
    """The angles, for a route that runs against the survey."""
    for row in rows:
        for key, sign, turn in (("pitch", -1, 0.0), ("azimuth", 1, pi)):
            if key in row:
                row[key] = f"{sign * parse_quantity(row[key], 'angle') + turn:.14f} rad"


def _level_column(table: Table, request: Request, beside: dict[str, Any]) -> list[str]:
    """A heading such as "invert level" says what the levels are of, unless the case says otherwise."""
    source, said = request.source, chosen(request.table.get("levels"), ["axis", "crown", "invert"])
    found: list[str] = [key for key in PIPE_LEVELS if key in table.columns]
    headings = " and ".join(repr(table.columns[key].heading) for key in found)
    if source.columns.get("z") or (
        found and said not in found and "z" in found and (said or len(found) == 1)
    ):
        return ["z"]
    if said in found:
        return [said]
    if said and found:
        remedy = "Correct `levels`, or leave it out."
        raise source.refusal(
            f'The levels are headed {headings}, but the route has levels = "{said}".', remedy
        )
    if len(found) > 1:
        raise source.refusal(f"There are levels under {headings}.", "Choose with `levels` in [route].")
    if found:
        beside["levels"] = found[0]
    elif "z" not in source.columns and "z" not in request.shared:
        if unread := table.unread():
            remedy = how_to_name_the_level(unread)
            raise source.refusal("No column is known to hold the pipe's level.", remedy)
        request.no_levels("there is no column of levels")
    return found


def _long_section(table: Table, rows: list[dict[str, Any]], in_plan: bool) -> None:
    """Turns each row's chainage into x."""
    if rows[-1]["x"] < rows[0]["x"]:
        rows.reverse()
        table.lines.reverse()
        _turn_round(rows)
    steps = [(b["x"] - a["x"], b["z"] - a["z"]) for a, b in pairwise(rows)]
    for (number, _), before, row, (step, rise) in zip(table.lines[1:], rows, rows[1:], steps, strict=False):
        if step < 0:
            raise CaseError(
                table.problem(number, "The chainage runs backwards.", "Correct it, or sort the rows.")
            )
        if not in_plan:
            if abs(rise) > step * (1 + 1e-9):
                cause = "The level changes by more than the length along the pipe."
                raise CaseError(
                    table.problem(number, cause, 'Correct it, or give chainage = "plan" in [route].')
                )
            row["x"] = before["x"] + max(step**2 - rise**2, 0) ** 0.5
