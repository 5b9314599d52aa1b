"""How far the design could go: the smallest radii, the allowable pull and the best ballast."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pipebed.kinds.hdd.formulas import Loading, bore_checks
from pipebed.record.values import Measure
from pipebed.record.worksheet import Worksheet
from pipebed.sections.codes.nen3650_hdd import Design
from pipebed.sections.codes.nen3650_pull import Pull


def advise(design: Design, methods: list[tuple[Loading, Pull]], sheet: Worksheet) -> None:
    """`methods` are those of the formulas that count. Each must hold."""
    first, pull = methods[0]
    ballast = pull.given.ballast
    tightest = max(float(np.max(first.pulled.curvature)), 1e-9)
    force = pull.force(ballast)

    def bends_hold(loading: Loading, pull: Pull, tighter: float) -> bool:
        pulled, tight = loading.pulled, replace(pull, tighter=tighter)
        if pulled.chainage is None:
            more = tight.force(ballast).max() - pull.force(ballast).max()
        else:
            more = tight.at_stations(ballast) - pull.at_stations(ballast)
        short, long = (
            one._replace(
                curvature=np.multiply(one.curvature, tighter), reaction=np.multiply(one.reaction, tighter)
            )
            for one in loading
        )
        scaled = Loading(short._replace(pull=np.add(pulled.pull, more)), long)
        return all(check.passed for check in bore_checks(design, scaled))

    def pull_holds(force: float) -> bool:
        return all(design.pullback(one.pulled._replace(pull=force)).passed for one, _ in methods)

    def found(name: str, value: float | None, measure: Measure, formula: str) -> None:
        sheet.show(name, value, measure, formula="there is none that holds" if value is None else formula)

    sheet.heading("How far the design could go")
    if tightest > 1e-6:
        most = 1 / (tightest * design.short.outside_diameter)
        tighter = _greatest(lambda at: all(bends_hold(*one, at) for one in methods), most)
        formula = "the combined radius at which 1B, 3, 4 and the deflections just hold, in the same soil"
        found("smallest_radius", tighter and 1 / (tighter * tightest), "length", formula)
    curvature = _greatest(lambda at: design.start_of_pull(force[0], 1 / at).passed, 1.0)
    found("smallest_roller_radius", curvature and 1 / curvature, "length", "at which 1A just holds")
    squash = design.short.area * design.short.material.yield_strength
    allowed = _greatest(pull_holds, squash)
    found("allowable_pull", allowed, "force", "unfactored, at which 1B just holds")
    best = pull.best_ballast()
    sheet.show("best_ballast", best, "ratio", formula="the share of the bore to fill for the least pull")
    sheet.show("pull_at_best_ballast", pull.force(best).max(), "force")


def _greatest(holds: Callable[[float], bool], most: float) -> float | None:
    """The greatest value up to `most` that holds, to four digits; None if not even a millionth of it does."""
    low, high = 1e-6 * most, most
    if not holds(low):
        return None
    while high > 1.0001 * low:
        middle = (low * high) ** 0.5
        low, high = (middle, high) if holds(middle) else (low, middle)
    return low
