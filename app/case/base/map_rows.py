"""Points in a coordinate system, as lengths on the ground."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from pipebed.case.base.file import Request
from pipebed.fem.smoothing import smooth_route
from pipebed.fem.traverse import eased
from pipebed.readers.cells import Numbers
from pipebed.readers.crs import WGS84, System, doubt_a_bare_grid, on_the_ground, rounding, system_of
from pipebed.readers.degrees import read_degrees
from pipebed.readers.table import Table
from pipebed.record.arrays import Array
from pipebed.record.errors import CaseError

_SIDES = ("longitude", "latitude")
_DEGREE = 111_320.0  # metres
_NOTABLE = 1e-4  # a curvature: 6 MPa in a steel pipe of 600 mm
_FINE, _ROUGH = 2e-3, 1.2  # metres: eight decimals of a degree, and five
_FEWEST = 10  # points from which rounding can be told from shape


def degree_columns(table: Table, system: System | None) -> tuple[str, ...]:
    """The columns of longitude and latitude, if they give the plan. A grid beside them goes first."""
    found, named = table.columns.keys(), table.source.columns
    grid, both = found >= {"x", "y"}, found >= {"longitude", "latitude"}
    if both and (not grid or named.get("longitude") or (system and system.degrees)):
        return "longitude", "latitude"
    return ("x", "y") if grid and system and system.degrees else ()


def mapped_plan(
    table: Table, columns: dict[str, Numbers], rows: list[dict[str, Any]], size: float, request: Request
) -> str:
    """Gives the rows their x and y on the ground, if the table is in a coordinate system. Says which."""
    source, system = table.source, system_of(table.source)
    corners = size * np.array([[row.get(key, 0.0) for key in ("x", "y", "z")] + [0.0] for row in rows])
    if keys := degree_columns(table, system):
        if system and not system.degrees:
            raise source.refusal(f"The table is in degrees, but {system.name} is not.", "Correct `crs`.")
        system = system or system_of(replace(source, crs=WGS84))
        (east, first), (north, second) = (read_degrees(table, *one) for one in zip(keys, _SIDES, strict=True))
        corners[:, 0], corners[:, 1], step = east, north, max(first, second)
        how = " and ".join(table.columns[key].heading for key in keys) + " in "
    elif system and columns.keys() >= {"x", "y"}:
        step, how = columns["x"].unit.size * rounding(corners[:, :2] / columns["x"].unit.size), ""
    elif system:
        raise source.refusal("A coordinate system needs both x and y.", "Remove `crs`.")
    else:
        _same_on_the_map(table, corners[:, :2])
        found = table.columns
        if columns.keys() >= {"x", "y"} and not (found["x"].unit or found.keys() >= {*_SIDES}):
            doubt_a_bare_grid(corners[:, :2] / columns["x"].unit.size, columns["x"].unit.label, source)
        return ""
    assert system
    placed, said = grounded(corners, system, step, request)
    for row, (x, y, z, _) in zip(
        rows, (placed / size).tolist() if placed is not corners else (), strict=False
    ):
        row |= {"x": x, "y": y} | ({"z": z} if "z" in row else {})
    return how + said


def _same_on_the_map(table: Table, plan: Array) -> None:
    """Longitude and latitude beside x and y show whether those are in feet, or stretched."""
    if not table.columns.keys() >= {"x", "y", *_SIDES}:
        return
    ratio, far = 1.0, int(np.linalg.norm(plan - plan[0], axis=1).argmax())
    with suppress(CaseError):
        (east, first), (north, second) = (read_degrees(table, side, side) for side in _SIDES)
        across = ((east[far] - east[0] + 180) % 360 - 180) * np.cos(np.radians(north[[0, far]].mean()))
        apart = _DEGREE * np.hypot(across, north[far] - north[0])
        if apart > 100 * _DEGREE * max(first, second) and np.abs(north).max() <= 90:
            ratio = np.linalg.norm(plan[far] - plan[0]) / apart
    if abs(ratio - 1) > 0.03:  # a sphere, and the rounding
        cause = f"By x and y the route is {ratio:.2f} times as long as by its longitude and latitude."
        remedy = (
            'Give their `unit` or `crs` beside `file`, or leave out one pair: columns = { x = "", y = "" }.'
        )
        raise table.source.refusal(cause, remedy)


def grounded(corners: Array, system: System, step: float, request: Request) -> tuple[Array, str]:
    """Corners in metres, with a plan that may be in degrees and was rounded to `step`. Also what was done."""
    # The origin is where the route starts.
    way = -1 if request.file.reverse else 1
    # A branch, or a later file of a list, must fit points that are there already.
    adrift = not request.source.centre and (request.route or "at" in request.table)
    placed = on_the_ground(corners[::way, :2], system, request.source)
    if not placed.moved:
        return corners, placed.how
    if adrift:
        cause = f"These points are in {system.name}, but the points that they join are not."
        raise request.source.refusal(cause, "Give both in one coordinate system.")
    north, scale = np.radians(corners[0, 1]), placed.scale[::way]
    cell = _DEGREE * np.array([np.cos(north), 1]) if system.degrees else np.full(2, scale.max())
    corners = np.column_stack([placed.plan[::way], corners[:, 2], corners[:, 3] * scale])
    if corners[:, 3].any():
        return eased(corners), placed.how
    corners[:, :3] = _without_rounding(corners[:, :3], step * cell, request)
    return corners, placed.how


def _without_rounding(points: Array, cell: Array, request: Request) -> Array:
    """Where rounding would pass for curvature, the plan becomes the least curved one that it could hide."""
    step, tolerance = float(cell.max()), float(np.hypot(*cell)) / 2
    legs = np.linalg.norm(np.diff(points[:, :2], axis=0), axis=1)
    legs = legs[legs > 0]
    many = len(legs) + 1 >= _FEWEST
    if step < _FINE or len(legs) < 2 or (step > _ROUGH and not many):
        return points
    if (curvature := 2 * step / np.min(legs[:-1] * legs[1:])) < _NOTABLE:
        return points
    doubt = (
        f"its coordinates are rounded to {step:.2g} m, which is too coarse to give curvature: rounding alone "
        f"can look like a radius of {1 / curvature:.0f} m."
    )
    remedy = "For the stress of a measured shape or a bore, give more decimals, or the azimuth of each point."
    if step > _ROUGH or not many:
        request.source.warn(f"{doubt} {remedy}")
        return points
    request.source.warn(
        f"{doubt} The plan is smoothed by up to {tolerance:.2g} m, which may hide a slight bend. {remedy}"
    )
    # Points within the rounding of each other count once. Those above each other stay so.
    points, kept = points.copy(), [0]
    for at in range(1, len(points)):
        apart = points[at] - points[kept[-1]]
        if np.hypot(*apart[:2]) > 2.001 * tolerance:
            kept.append(at)
        elif abs(apart[2]) < 2 * tolerance:
            points[at] = points[at - 1]
    if len(kept) > 2:
        plan = smooth_route(points[kept] * (1, 1, 0), np.zeros(len(kept), bool), tolerance)
        points[:, :2] = plan[np.searchsorted(kept, np.arange(len(points)), "right") - 1, :2]
    return points
