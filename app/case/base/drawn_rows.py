"""The points of a route, from a drawing, a map, an alignment or a mesh."""

from dataclasses import replace

import numpy as np

from pipebed.case.base.corner_rows import corner_rows
from pipebed.case.base.file import Read, Request
from pipebed.case.base.forms import chosen
from pipebed.case.base.map_rows import grounded
from pipebed.fem.route import Axis, RouteError
from pipebed.readers.crs import System, doubt_a_bare_grid, rounding, system_of, unit_name
from pipebed.readers.lines.formats import read_line
from pipebed.readers.lines.landxml import ground_line
from pipebed.readers.lines.pieces import Line
from pipebed.readers.markup import read_xml

_SAME_UNIT = 1e-5  # as the foot and the US survey foot are


def drawn_route(request: Request) -> Read:
    source = request.source
    if source.columns.keys() - {"z"} or source.columns.get("z"):
        remedy = 'Choose the line with `layer`. Only columns = { z = "" } has a meaning here: the plan alone.'
        raise source.refusal("This file has no columns.", remedy)
    request.has_no_use_for("sheet", "inclination", "first_point")
    line = read_line(source)
    system = system_of(source, line.crs)
    if system and system.degrees and line.designed:  # its figures are lengths, whatever it names
        system, line = None, line._replace(crs=None)
    if line.crs and not system and source.crs is None:
        source.warn(
            f"its coordinate system {line.crs[:60]!r} is not known. Give its code as `crs` beside `file`."
        )
    across, up = _sizes(line, system, request)
    degrees = bool(system and system.degrees)
    unit = (
        request.table.get("unit")
        or source.route_unit
        or _own_unit(line, request)
        or ("m" if degrees else unit_name(across))
    )
    unit = "m" if unit.startswith("units of") else unit
    size = request.size_of(unit)
    how = [repr(line.name)] * bool(line.name)
    how += [] if degrees else [f"in {_own_unit(line, request) or (unit_name(across) if system else unit)}"]
    levels = bool(line.corners[:, 2].any())
    how += [f"levels in {unit_name(up)}"] * (levels and (degrees or up != across))
    sign = -1 if request.file.positive == "down" else 1
    corners = line.corners * (across / size, across / size, sign * up / size, across / size)
    if system:
        metres = line.corners * (across, across, sign * up, across)
        placed, said = grounded(metres, system, across * rounding(line.corners[:, :2]), request)
        corners = corners if placed is metres else placed / size
        how.append(said)
    rows = corner_rows(corners + 0.0)
    if not levels:
        request.no_levels("the line has no levels")
        rows = [{key: value for key, value in row.items() if key != "z"} for row in rows]
    elif "z" in request.shared:
        raise source.refusal("The line has levels of its own.", 'Remove z, or add columns = { z = "" }.')
    if levels and line.designed and "levels" not in request.table:
        source.warn(
            'its levels are taken as those of the axis. Say what they are of, as in levels = "invert".'
        )
    if not (system or source.unit or line.unit) and line.designed:
        source.warn(f"it states no unit, and is read in {unit}.")
    elif not (line.crs or line.unit):
        doubt_a_bare_grid(line.corners[:, :2], unit, source)
    return Read(rows, how="; ".join(how), beside={"unit": unit})


def drawn_ground(request: Request) -> Read:
    """The ground line of the alignment that is the route."""
    source, route = request.source, request.route
    root = read_xml(source)
    if root.tag != "LandXML" or not route or route[0].path != source.path or route[1].places:
        remedy = "Give a table of chainages and levels."
        raise source.refusal(
            "Readings come from XML only if it is the LandXML of the route's points.", remedy
        )
    request.require_first()
    own = replace(route[0], sheet=source.sheet, warnings=[])
    rows, stated, name = ground_line(own, root)
    line = read_line(own)
    _, up = _sizes(line, None if stated else system_of(own, line.crs), request._replace(source=own))
    table = np.array([[row.get(key, 0.0) for key in ("x", "y", "z", "radius")] for row in route[1].rows])
    table *= request.size_of(request.table["unit"])
    try:
        plan, along = Axis.through(table[:, :3], table[:, 3]).plan_distances()
        drawn = Axis.through(line.corners[:, :3], line.corners[:, 3]).plan_distances()[0][-1]
    except RouteError:
        raise source.refusal("The alignment's parts do not fit together.", "Export it again.") from None
    at = rows[:, 0] * plan[-1] / drawn
    at = plan[-1] - at if route[1].reversed else at
    if chosen(request.table.get("chainage"), ["plan"]) != "plan":
        at = np.interp(at, plan, along) + at - np.clip(at, 0, plan[-1])
    pairs = list(zip(at.tolist(), (up * rows[:, 1]).tolist(), strict=True))[:: -1 if route[1].reversed else 1]
    levels = [{"at": f"{at:.4f} m", "value": f"{level:.4f} m"} for at, level in pairs]
    return Read(levels, how=repr(name), by_point=True)


def _own_unit(line: Line, request: Request) -> str | None:
    given = request.source.unit
    return (given if isinstance(given, str) else (given or {}).get("x")) or line.unit


def _sizes(line: Line, system: System | None, request: Request) -> tuple[float, float]:
    """Of the plan's unit, in metres or degrees, and of the levels' unit."""
    source, unit, own = (
        request.source,
        request.table.get("unit") or request.source.route_unit,
        _own_unit(line, request),
    )
    given = source.unit if isinstance(source.unit, dict) else {}
    if given.keys() - {"x", "z"}:
        raise source.refusal("A line has a unit for x and one for z.", 'Write unit = { x = "ft", z = "m" }.')
    if not (own or system or unit):
        raise source.refusal("The file does not state its unit.", 'Add unit = "m", or "ft", to [route].')
    up = across = request.size_of(own or unit) if own or not system else system.size
    if system and system.degrees:
        across, up = system.size, up if source.unit and own else system.level_size or 1.0
    elif system and not own:
        if unit and abs(across / request.size_of(unit) - 1) < _SAME_UNIT:
            across = request.size_of(unit)
        up = system.level_size or across
        if across != 1 and not system.level_size and "z" not in given and line.corners[:, 2].any():
            source.warn(
                f"its levels are taken in {unit_name(across)}, as its plan is. "
                'If they are not, add unit = { z = "m" } beside `file`.'
            )
    elif (
        unit
        and not (source.unit or line.unit_is_sure)
        and abs(across / request.size_of(unit) - 1) > _SAME_UNIT
    ):
        remedy = f'Say which its numbers are in: {{ file = "{source.path.name}", unit = "{unit}" }}.'
        raise source.refusal(f"The drawing says that it is in {own}, but the route is in {unit}.", remedy)
    return across, request.size_of(given["z"]) if "z" in given else up
