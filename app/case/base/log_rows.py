"""The points of a route or a bore, from a steering log."""

from dataclasses import replace

import numpy as np

from pipebed.case.base.corner_rows import corner_rows
from pipebed.case.base.file import Read, Request
from pipebed.case.base.forms import chosen
from pipebed.fem.traverse import minimum_curvature
from pipebed.readers.cells import columns_used, read_columns
from pipebed.readers.names import PIPE_LEVELS
from pipebed.readers.steering import in_percent, read_log
from pipebed.readers.table import Table
from pipebed.record.arrays import Array, lengths_along
from pipebed.units.parse import parse_unit

_AGREES = 0.005  # of the length: a log's own levels are often corrected by tracking


def logged_route(request: Request, table: Table) -> Read:
    source, file = request.source, request.file
    request.has_no_use_for("layer", "crs")
    log = read_log(table, file.inclination, file.positive)
    new = np.r_[True, np.diff(log.lengths) > 0]
    stations, corners = minimum_curvature(log.lengths[new], log.ways[new])
    if request.table.get("smoothing"):  # arcs would stay as they are
        corners = np.column_stack([stations, np.zeros(len(stations))])
    stations = stations[np.cumsum(new) - 1]
    corners[:, :3] += _start(request, table, stations[:, 2], float(np.ptp(log.lengths)))
    used = {*log.columns, *PIPE_LEVELS, *request.profiles}
    known = replace(table, columns={key: one for key, one in table.columns.items() if key in used})
    if unread := known.unread():
        source.warn(f"the line follows from its lengths and angles. Not read: {', '.join(unread)}.")
    along = next(iter(log.columns.values())).unit
    if log.lengths[0]:
        first = f"{log.lengths[0] / along.size:g} {along.label}"
        source.warn(f"the log starts at {first}. The line starts there too, at a chainage of 0.")
    unit = request.table.get("unit") or along.label
    # The hole bends the pipe, unless the case says otherwise.
    bend = {} if "bend" in request.shared else {"bend": "elastic"}
    rows = [bend | row for row in corner_rows(corners / request.size_of(unit))]
    at = log.lengths - log.lengths[0]
    if chosen(request.table.get("chainage"), ["plan"]) == "plan":
        at = lengths_along(stations[:, :2])
    at = at[-1] - at if file.reverse else at
    chainages = {table.where(number): one for (number, _), one in zip(table.lines, at.tolist(), strict=True)}
    shown = {
        key: one._replace(unit=parse_unit("%", "ratio")) if in_percent(table, key) else one
        for key, one in log.columns.items()
    }
    how = f"{columns_used(table, shown)}; {log.convention}; by minimum curvature"
    return Read(rows, how=how, sheet=table.grid.sheet, beside={"unit": unit}, chainages=chainages)


def _start(request: Request, table: Table, rise: Array, length: float) -> Array:
    """Where the first station lies: as the case says, or else at the log's own first level."""
    source, given = request.source, request.file.first_point or request.first_point
    level = given.z if given else None
    for key in [key for key in PIPE_LEVELS if key in table.columns][:1]:
        column = read_columns(table, [key])[key]
        own = np.array(column.values, float) - rise
        if len(own := own[np.isfinite(own)]):
            level = float(own[0]) if level is None else level
            if (off := np.abs(own - own[0]).max()) > _AGREES * length:
                source.warn(
                    f"the levels under {table.columns[key].heading!r} differ by up to "
                    f"{off / column.unit.size:.3g} {column.unit.label} from those that the angles give, "
                    "which are used. Check the angles' unit and sense."
                )
    if level is None:
        source.warn(
            'the log starts at z = 0. For another level, add first_point = { z = "…" } beside `file`.'
        )
    return np.array([given.x if given else 0.0, given.y if given else 0.0, level or 0.0])
