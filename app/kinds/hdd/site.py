"""A drilled crossing as it is drawn."""

import numpy as np

from pipebed.case.route import readings
from pipebed.kinds.hdd.case import HddCase
from pipebed.record.site import Level, Mark, Route, Shift, Site

_POINTS, _SURVEYED_POINTS = 161, 801
_MARGIN = 0.03  # of ground beyond each end


def site_of(case: HddCase) -> Site:
    path, ground = case.bore.build(), case.ground.build()
    chainage = np.linspace(0, path.length, _SURVEYED_POINTS if path.surveyed else _POINTS)
    distance = (case.bore.entry_distance or 0.0) + path.plan_distance(chainage)
    x, y, z = path.position(chainage).T
    route = Route("", chainage, distance, x, y, z, float(case.pipe.build().coated_diameter))

    first, last = distance[[0, -1]] + _MARGIN * np.ptp(distance) * np.array([-1, 1])
    at = np.unique(np.clip([first, *ground.chainages(), last], first, last))
    tops = ground.boundaries(at)
    layers = tuple(Level(soil.name, at, top) for soil, top in zip(ground.soils, tops, strict=False))
    waters = (Level("", at, np.interp(at, *ground.water)),) if ground.water else ()
    marks = [Mark("point", "entry", 0.0), Mark("point", "exit", float(path.length))]
    if not path.surveyed:
        marks += [Mark("point", "", float(knot)) for knot in path.profile.knots if 0 < knot < path.length]
    marks += [
        Mark("cone test", test.name or "", float(np.interp(test.at, distance, chainage)))
        for test in case.ground.cpt or ()
        if test.at is not None and distance[0] <= test.at <= distance[-1]
    ]
    shifts: tuple[Shift, ...] = ()
    if case.service.settlement is not None:
        given, down = readings(case.service.settlement)
        places = np.unique(np.clip(np.r_[given, distance[[0, -1]]], *distance[[0, -1]]))
        still = np.zeros(len(places))
        shifts = (
            Shift(np.interp(places, distance, chainage), still, still, -np.interp(places, given, down)),
        )
    return Site((route,), (Level("", at, tops[0]),), waters, layers, tuple(marks), shifts)
