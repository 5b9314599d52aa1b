"""A route that is only a plan, with a cover, takes its levels from the ground of the cone tests."""

from copy import copy

import numpy as np

from pipebed.case.base.tables import FileRows
from pipebed.case.ground import Ground
from pipebed.case.route import ABOVE_AXIS, Route, readings
from pipebed.record.arrays import lengths_along
from pipebed.units.parse import parse_unit

LAID = (
    "The route has no levels, so its points are laid at their cover below the ground of the cone tests. "
    "Sags and overbends between them are not modelled. If there are any, give the levels."
)


def takes_levels(route: Route, ground: Ground | None) -> bool:
    is_plan = not any("z" in point.model_fields_set for point in route.points)
    return bool(ground and ground.cpt) and route.cover is not None and is_plan


def laid(route: Route, ground: Ground, diameter: float) -> Route:
    """Its levels do not count as given, so that they follow a cover that a sweep changes."""
    assert ground.cpt and route.cover is not None
    size, top = parse_unit(route.unit, "length").size, ground.build().tops[0]
    plan = size * np.array([(point.x, point.y) for point in route.points])
    at = lengths_along(plan)
    surface = np.array(np.interp(at, *top))
    if any(point.bend == "elastic" and not point.radius for point in route.points):
        surface[:] = surface.mean()  # a kink of the ground is no curvature of a measured shape
    cover = np.interp([test.at or 0.0 for test in ground.cpt], *readings(route.cover)).mean()
    below_crown = (0.5 - ABOVE_AXIS[route.levels]) * diameter
    points = tuple(map(copy, route.points))
    for point, level in zip(points, surface - cover - below_crown, strict=True):
        vars(point)["z"] = round(float(level) / size, 6)
    if isinstance(route.points, FileRows):
        points = FileRows(points)
        vars(points).update(vars(route.points))
        points.warnings = tuple(one for one in points.warnings if "at z = 0" not in one)
    vars(route := copy(route))["points"] = points
    return route
