"""The rows of a profile, a survey or a list of zones, from a table."""

from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import Any

import numpy as np

from pipebed.case.base.drawn_rows import drawn_ground
from pipebed.case.base.file import Read, Request
from pipebed.case.base.forms import Form, chosen, forms, keys
from pipebed.fem.route import corner_chainages
from pipebed.readers.cells import Numbers, columns_used, read_columns, require_filled
from pipebed.readers.headings import Wanted
from pipebed.readers.names import FLOOR_KEYS, LEVEL, LOADS, PROFILES, SURVEY, ZONE_NAMES, Y, levels_of
from pipebed.readers.table import Table, read_table
from pipebed.readers.vertical import upward
from pipebed.record.errors import CaseError
from pipebed.units.parse import parse_unit

_TRUTH = dict.fromkeys(("true", "yes", "y", "1"), True) | dict.fromkeys(("false", "no", "n", "0"), False)
_CHAINAGE, _SETTLEMENT = SURVEY[:2]
_DEPTHS = ("cover", "water_depth")
_OF_A_ROUTE = ("layer", "crs", "reverse", "inclination", "first_point")  # options that only points use


def _in_order(table: Table, along: list[Any], values: list[Any]) -> list[tuple[float, Any, str]]:
    """Chainage, value and place of the rows that have a value, sorted, and each only once."""
    rows = [(at, one, table.where(line[0])) for at, one, line in zip(along, values, table.lines, strict=True)]
    if blank := [place for at, one, place in rows if None in (at, one)]:
        if len(blank) == len(rows):
            raise CaseError(table.problem(None, "No row has a value.", "Fill them in."))
        table.source.warn(f"{len(blank)} of its rows have no value and are left out, first {blank[0]}.")
    rows = [row for row in rows if None not in row]
    rows = rows[::-1] if rows[-1][0] < rows[0][0] else rows
    if back := [b[2] for a, b in pairwise(rows) if b[0] < a[0]]:
        table.source.warn(f"the chainage runs backwards at {back[0]}. The rows have been sorted.")
    return [next(same) for _, same in groupby(sorted(rows, key=lambda row: row[0]), lambda row: row[:2])]


def profile(request: Request) -> Read:
    source, key = request.source, request.key
    if key in ("ground_level", "water_level") and source.path.suffix.lower() in (".xml", ".landxml"):
        return drawn_ground(request)
    route = request.route[1] if request.route and request.route[0].path == source.path else None
    own_table = route is not None and (source.sheet or route.sheet).lower() == route.sheet.lower()
    logged = own_table and route and route.chainages

    def enough(found: Any) -> bool:
        return key in found and bool(logged or {"chainage", "y" if route else ""} & set(found))

    wanted = (_column_of(request, own_table), _CHAINAGE, Y)
    table = read_table(source, wanted, enough, f"a chainage and the {key.replace('_', ' ')}")
    by_point = route is not None and route.sheet == table.grid.sheet
    if route and by_point:
        columns = read_columns(table, [key])
        along = Numbers([], parse_unit(request.table["unit"], "length"))
        chainages = _chainages_of_points(request, route, along.unit.size)
        at = [chainages.get(table.where(number)) for number, _ in table.lines]
    else:
        request.has_no_use_for(*_OF_A_ROUTE)
        _not_coordinates(table)
        columns = read_columns(table, ["chainage", key])
        require_filled(table, columns, "chainage")
        along = columns["chainage"]
        at = [one - request.file.origin for one in along.values if one is not None]
    values, sign = columns[key], 1
    if key == "settlement":
        sign = -1 if _sense(request, values) == "up" else 1
    elif key not in (*_DEPTHS, *LOADS):
        values = upward(table, key, values, request.file.positive)
    elif not by_point and request.file.positive != ("down" if key in _DEPTHS else None):
        request.has_no_use_for("positive")
    rows = _in_order(table, at, values.values)
    return Read(
        [{"at": along.text(at), "value": values.text(sign * one)} for at, one, _ in rows],
        [place for _, _, place in rows],
        columns_used(table, columns),
        by_point=by_point,
    )


def _column_of(request: Request, own_table: bool) -> Wanted:
    """The column of a profile's values. In the route's own table, a plain "level" is that of the pipe."""
    key = request.key
    if key == "settlement":
        return _SETTLEMENT
    if key in LOADS:
        return Wanted(key, forms(request.form.tables[0])["value"].measure, LOADS[key], "value")
    vague = "value,depth" if key in _DEPTHS else f"value,z,{LEVEL}"
    return Wanted(key, "length", PROFILES.get(key, levels_of(key)), "" if own_table else vague)


def _chainages_of_points(request: Request, route: Read, size: float) -> dict[str, float]:
    """By their places in the file. `size` is that of the route's unit."""
    if route.chainages:
        request.require_first()
        return route.chainages
    try:  # points may come before and after those of the file, and none is validated yet
        points = [dict(one) for one in request.table["points"]]
        corners = np.array(
            [[float(one.get(key) or 0) for key in ("x", "y", "z", "radius")] for one in points]
        )
    except (TypeError, ValueError, OverflowError):
        raise request.source.refusal(
            "Its values cannot be placed, because a point of the route is not in plain numbers.",
            "Correct that point.",
        ) from None
    in_plan = chosen(request.table.get("chainage"), ["plan"]) == "plan"
    chainages = size * corner_chainages(corners[:, :3], corners[:, 3], in_plan)
    own = chainages[route.before : route.before + len(route.rows)]
    return dict(zip(route.places, own.round(3).tolist(), strict=True))


def _not_coordinates(table: Table) -> None:
    if "y" in table.columns and (
        "chainage" not in table.columns or table.columns["chainage"].heading.lower().startswith("x")
    ):
        remedy = "Add a column of chainages along the route."
        raise table.source.refusal("The rows are placed by x and y, but a chainage is needed.", remedy)


def _sense(request: Request, settlements: Numbers) -> str:
    known = [value for value in settlements.values if value is not None]
    if not request.file.positive and known and -min(known) > max(known):
        cause = "The settlements are mostly negative, which may mean down, or heave."
        remedy = 'Beside `file`, add positive = "up" if negative is down, or else positive = "down".'
        raise request.source.refusal(cause, remedy)
    return request.file.positive or "down"


def survey(request: Request) -> Read:
    def enough(found: Any) -> bool:
        return "chainage" in found and bool({"settlement", "dx", "dy", "dz"} & set(found))

    source = request.source
    request.has_no_use_for(*_OF_A_ROUTE)
    table = read_table(source, (*SURVEY, Y), enough, "a chainage and a settlement (or dx, dy, dz)")
    _not_coordinates(table)
    if {"settlement", "dz"} <= table.columns.keys():
        remedy = 'Leave one out, as in columns = { dz = "" }.'
        raise source.refusal("There are two vertical columns, a settlement and dz.", remedy)
    columns = read_columns(table, [one.key for one in SURVEY])
    require_filled(table, columns, "chainage")
    if unread := table.unread():
        source.warn(f"these columns are not read: {', '.join(unread)}.")
    sense = (
        _sense(request, columns["settlement"]) if "settlement" in columns else request.file.positive or "up"
    )
    parts = [columns.get("dx"), columns.get("dy"), columns.get("dz") or columns.get("settlement")]
    signs = (1, 1, 1 if sense == "up" else -1)
    moves = zip(*(part.values if part else [0.0] * len(table.lines) for part in parts), strict=True)
    along = [one - request.file.origin for one in columns["chainage"].values if one is not None]
    ordered = _in_order(table, along, [None if None in move else move for move in moves])
    rows, places = [], []
    for at, group in groupby(ordered, lambda row: row[0]):
        same = list(group)
        if len(same) > 1:
            source.warn(f"{same[0][2]} and {same[1][2]} differ at one chainage. Their mean is used.")
        mean = [sign * sum(row[1][axis] for row in same) / len(same) for axis, sign in enumerate(signs)]
        texts = [part.text(one) if part else "0 mm" for part, one in zip(parts, mean, strict=True)]
        rows.append({"at": columns["chainage"].text(at), "displacement": texts})
        places.append(same[0][2])
    return Read(rows, places, f"{columns_used(table, columns)}; positive {sense}")


def _zone_columns(tables: list[Any], outer: str = "") -> Iterator[tuple[Wanted, Form]]:
    for table in tables:
        for key in keys(table).values():
            form, path = forms(table)[key], outer + key
            if key in PROFILES:  # such a column is most often a note on the zone, and no level to replace
                continue
            if form.measure or form.scalars or form.choices:
                measure = form.measure or ("number" if float in form.scalars else None)
                names = ",".join(f"{outer} {name}" for name in ZONE_NAMES.get(key, key).split(","))
                yield Wanted(path, measure, names, "soil,description" if path == "name" else ""), form
            elif not outer:
                yield from _zone_columns(form.tables, f"{key}.")


def zones(request: Request) -> Read:
    """A column for each key; that of an inner table is headed as in "axial resistance (kN/m)"."""
    known = {one.key: (one, form) for one, form in _zone_columns(request.form.tables)}
    wanted = [one for one, _ in known.values()]

    def enough(found: Any) -> bool:
        numbers = [key for key in found if known[key][0].measure]
        return len(found) > 1 and bool(numbers) and ("from" not in known or {"from", "to"} <= set(found))

    request.has_no_use_for(*_OF_A_ROUTE, "positive")
    needs = "from and to" if "from" in known else "their keys"
    table = read_table(request.source, [one for one in wanted if one.key not in FLOOR_KEYS], enough, needs)
    if "model" in table.columns and any(
        str(cell).strip().lower() == "surface" for cell in table.cells("model")
    ):
        table = read_table(request.source, wanted, enough, needs)
    if unread := table.unread():
        remedy = 'Name each by its key, as in columns = { cohesion = "…" }, or take it out of the file.'
        request.source.warn(f"these columns are not read: {', '.join(unread)}. {remedy}")
    columns = read_columns(table, [key for key in table.columns if known[key][0].measure])
    rows: list[dict[str, Any]] = [{} for _ in table.lines]
    for key in table.columns:
        *outer, name = key.split(".")
        cells: list[Any] = [
            f"{cell:g}" if isinstance(cell, float) else " ".join(cell.split()) for cell in table.cells(key)
        ]
        if column := columns.get(key):
            for (number, _), cell in zip(table.lines, cells, strict=True):
                if cell.lower() in ("nan", "#n/a", "?"):  # a blank would take the key's default
                    raise CaseError(table.problem(number, f"{key} is {cell}.", "Give it, or empty the cell."))
            origin = request.file.origin if key in ("from", "to") else 0.0
            plain = known[key][0].measure == "number"
            cells = ["" if v is None else v if plain else column.text(v - origin) for v in column.values]
        elif bool in known[key][1].scalars:
            cells = [_TRUTH.get(cell.lower(), cell) for cell in cells]
        for row, cell in zip(rows, cells, strict=True):
            if cell != "":
                (row.setdefault(outer[0], {}) if outer else row)[name] = cell
    return Read(rows, [table.where(number) for number, _ in table.lines], table.where())
