"""The ground on which a verdict rests, and which no cone test measured."""

from collections.abc import Iterator

import numpy as np

from pipebed.kinds.hdd.case import HddCase
from pipebed.soil.cpt import gaps
from pipebed.soil.pieced_ground import FAR
from pipebed.units.measures import show

_SLIGHT = 0.5  # m


def unsounded(case: HddCase) -> Iterator[str]:
    """A sentence for the verdict's basis, if the bore depends on ground below the end of the nearest test,
    above its top, far from it, or where it has no readings."""
    if not (tests := case.ground.cone_tests()):
        return
    path, radius = case.bore.build(), case.fluid.pullback.hole_diameter / 2
    chainage = np.linspace(0, path.length, 1001)
    distance = (case.bore.entry_distance or 0.0) + path.plan_distance(chainage)
    floor, surface = path.level(chainage) - radius, case.ground.build().boundaries(distance)[0]
    nearest = np.abs(distance[:, None] - [one.test.at or 0.0 for one in tests]).argmin(axis=1)

    def length(value: float) -> str:
        return show(value, "length", case.units, 3)

    found = []
    for number in np.unique(nearest).tolist():
        one, own = tests[number], nearest == number
        level, depth = one.test.ground_level or 0.0, one.readings.depth
        highest, deepest = level - surface[own].max(), level - floor[own].min()
        if deepest > depth[-1]:
            found.append(f"down to {length(deepest - depth[-1])} below the end of {one.name}")
        if highest < -_SLIGHT:
            found.append(f"up to {length(-highest)} above the top of {one.name}")
        if one.test.at is not None and (away := np.abs(distance[own] - one.test.at).max()) > FAR:
            found.append(f"up to {length(away)} away from {one.name}")
        found += [
            f"from {length(top)} to {length(bottom)} down in {one.name}"
            for top, bottom in one.unjudged(gaps(depth.tolist(), _SLIGHT))
            if top < deepest and bottom > highest
        ]
    if found:
        yield (
            "The checks of the drilling fluid and of the soil loads rest on assumed ground, which no cone "
            f"test measured: {'; '.join(found)}. The nearest measured soil is used there, and the real soil "
            "may be weaker."
        )
