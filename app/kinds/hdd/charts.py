"""The plots of a crossing."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pipebed.kinds.hdd.fluid import OTHER, Window, at_rest, checked_stretch
from pipebed.kinds.hdd.profile import Crossing
from pipebed.record.arrays import Array
from pipebed.record.checks import Check
from pipebed.record.tables import Chart, Series
from pipebed.record.values import Measure
from pipebed.sections.codes.nen3650_pull import Pull


def along(name: str, title: str, label: str, measure: Measure, *series: Series, note: str = "") -> Chart:
    return Chart(name, title, "Chainage from the entry", "length", label, measure, series, note=note)


def section(crossing: Crossing) -> Chart:
    ground, (first, last) = crossing.case.ground.build(), crossing.distance[[0, -1]]
    margin, kinks = 0.04 * (last - first), np.array(ground.chainages())
    first, last = first - margin, last + margin
    at: Array = np.r_[first, kinks[(kinks > first) & (kinks < last)], last]
    floor = crossing.level.min() - 0.35 * max(np.ptp(crossing.level), crossing.cover.max())
    tops: Array = np.vstack([np.maximum(ground.boundaries(at)[:-1], floor), np.full(len(at), floor)])
    series = [
        Series(soil.name, at, tops[n], "band", tops[n + 1])
        for n, soil in enumerate(ground.soils)
        if np.any(tops[n] > tops[n + 1])
    ]
    if ground.water is not None:
        series.append(Series("water level", at, np.interp(at, *ground.water), "dashed"))
    series.append(Series("bore", crossing.distance, crossing.level))
    if not crossing.path.surveyed:
        ends = crossing.path.profile.knots
        distance = np.interp(ends, crossing.chainage, crossing.distance)
        series.append(Series("ends of straights and bends", distance, crossing.path.level(ends), "points"))
    labels = "Section along the bore", "Distance along the section, from entry to exit"
    return Chart("section", *labels, "length", "Level", "length", tuple(series))


def plan(crossing: Crossing) -> Chart:
    x, y, _ = crossing.path.position(crossing.chainage).T
    ends = Series("entry", x[:1], y[:1], "points"), Series("exit", x[-1:], y[-1:], "points")
    return Chart("plan", "Plan", "x", "length", "y", "length", (Series("bore", x, y), *ends), "true_scale")


def soil_loads(crossing: Crossing) -> Chart:
    names = {"neutral_load": "neutral, P_v;n", "top_load": "reduced by arching, P_v;r;n"}
    series = (Series(label, crossing.chainage, crossing.soil(name)) for name, label in names.items())
    return along("soil_load", "Soil load on the pipe, unfactored", "Load", "soil_pressure", *series)


def pulling_force(pull: Pull, *more: Series) -> Chart:
    given, other = pull.crossing.case.pullback, replace(pull, enters_at=OTHER[pull.enters_at])
    series = [
        Series(
            f"formulas, pipe enters at the {one.enters_at}",
            one.length_inside,
            one.force(given.ballast),
            "line" if one is pull else "dashed",
        )
        for one in (pull, other)
    ]
    labels = "Pulling force at the head, unfactored", "Length of pipe in the hole"
    return Chart("pull", *labels, "length", "Force", "force", (*series, *more))


def ballast(pull: Pull) -> Chart:
    best, given = pull.best_ballast(), float(pull.crossing.case.pullback.ballast)

    def series(label: str, shares: Array) -> Series:
        peaks = np.array([pull.force(share).max() for share in shares])
        return Series(label, shares, peaks, "line" if len(shares) > 1 else "points")

    every = series("formulas", np.unique(np.r_[np.linspace(0, 1, 51), best]))
    marks = series("as given", np.array([given])), series("least", np.array([best]))
    labels = "Greatest pull against ballast, unfactored", "Share of the pipe's bore filled"
    return Chart("ballast", *labels, "ratio", "Force", "force", (every, *marks))


def fluid_windows(crossing: Crossing, found: list[Window]) -> Iterator[Chart]:
    at, part = crossing.chainage, checked_stretch(crossing)
    for window in found:
        room = np.maximum(window.greatest, window.needed)
        yield along(
            f"fluid_{window.key}",
            f"Drilling fluid, {window.title} from the {window.start}",
            "Pressure",
            "soil_pressure",
            Series("window, where it is checked", at[part], room[part], "band", window.needed[part]),
            Series("least, for the fluid to return", at, window.needed),
            Series("greatest that the ground holds", at, window.greatest, "limit"),
            Series("fluid at rest", at, at_rest(crossing), "dashed"),
            Series("groundwater", at, crossing.pore_pressure, "dashed"),
        )


def utilisation(crossing: Crossing, checks: list[Check]) -> Chart:
    at = crossing.chainage
    series = (Series(check.title, at, check.along) for check in checks if check.along is not None)
    limit = Series("limit", at[[0, -1]], np.ones(2), "limit")
    return along("utilisation", "Each station with its own loads", "Utilisation", "number", *series, limit)
