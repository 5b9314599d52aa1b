"""How far the design could go: the smallest radii, the allowable pull and the best ballast."""

from dataclasses import replace
from functools import partial

import numpy as np

from pipebed.kinds.hdd.formulas import Loading, bore_checks
from pipebed.record.values import Measure
from pipebed.record.worksheet import Worksheet
from pipebed.sections.codes.nen3650_hdd import Design
from pipebed.sections.codes.nen3650_pull import Pull
from pipebed.solvers.roots import greatest


def advise(design: Design, methods: list[tuple[Loading, Pull]], sheet: Worksheet) -> None:
    """`methods` are those of the formulas that count. Each must hold."""
    first, pull = methods[0]
    ballast = pull.given.ballast
    tightest = max(float(np.max(first.pulled.curvature)), 1e-9)
    force = pull.force(ballast)

    def in_bends(loading: Loading, pull: Pull, tighter: float) -> float:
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
        return max(check.utilisation for check in bore_checks(design, scaled))

    def pulled_by(force: float) -> float:
        return max(design.pullback(one.pulled._replace(pull=force)).utilisation for one, _ in methods)

    sheet.heading("How far the design could go")
    if tightest > 1e-6:
        most = 1 / (tightest * design.short.outside_diameter)
        tighter = greatest(partial(in_bends, *methods[0]), 1.0, most)
        for other in methods[1:]:
            tighter = tighter and greatest(partial(in_bends, *other), tighter, tighter)
        formula = "the combined radius at which 1B, 3, 4 and the deflections just hold, in the same soil"
        show_greatest(sheet, "smallest_radius", tighter and 1 / (tighter * tightest), "length", formula)
    curvature = greatest(lambda at: design.start_of_pull(force[0], 1 / at).utilisation, 1e-2, 1.0)
    show_greatest(
        sheet, "smallest_roller_radius", curvature and 1 / curvature, "length", "at which 1A just holds"
    )
    squash = design.short.area * design.short.material.yield_strength
    allowed = greatest(pulled_by, squash / 2, squash)
    show_greatest(sheet, "allowable_pull", allowed, "force", "unfactored, at which 1B just holds")
    best = pull.best_ballast
    sheet.show("best_ballast", best, "ratio", formula="the share of the bore to fill for the least pull")
    sheet.show("pull_at_best_ballast", pull.force(best).max(), "force")


def show_greatest(sheet: Worksheet, name: str, value: float | None, measure: Measure, formula: str) -> None:
    sheet.show(name, value, measure, formula="there is none that holds" if value is None else formula)
