"""The ground on which a verdict rests, and which no cone test measured."""

from collections.abc import Iterator

import numpy as np

from pipebed.kinds.hdd.case import HddCase
from pipebed.soil.cpt import gaps
from pipebed.units.measures import show

_SLIGHT = 0.5  # m


def unsounded(case: HddCase) -> Iterator[str]:
    """Below the end of the nearest test, above its top, and where it has no readings over the hole."""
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
        found += [
            f"from {length(top)} to {length(bottom)} down in {one.name}"
            for top, bottom in one.unjudged(gaps(depth.tolist(), _SLIGHT))
            if top < deepest and bottom > highest
        ]
    if found:
        yield (
            "The checks of the drilling fluid and the soil's loads rest on ground that no cone test "
            f"measured: {'; '.join(found)}. The nearest soil stands in, and the real one may hold less."
        )
