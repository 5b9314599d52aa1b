"""The plots of a profile."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pipebed.kinds.hdd.fluid import at_rest, checked_stretch
from pipebed.kinds.hdd.profile import BoreProfile
from pipebed.record.arrays import Array
from pipebed.record.checks import Check
from pipebed.record.tables import Chart, Series
from pipebed.record.values import Measure
from pipebed.sections.codes.nen3650_pull import Pull
from pipebed.soil.drilling_fluid import OTHER, Window


def along(name: str, title: str, label: str, measure: Measure, *series: Series, note: str = "") -> Chart:
    return Chart(name, title, "Chainage from the entry", "length", label, measure, series, note=note)


def section(profile: BoreProfile) -> Chart:
    ground, (first, last) = profile.case.ground.build(), profile.distance[[0, -1]]
    margin, kinks = 0.04 * (last - first), np.array(ground.chainages())
    first, last = first - margin, last + margin
    at: Array = np.r_[first, kinks[(kinks > first) & (kinks < last)], last]
    floor = profile.level.min() - 0.35 * max(np.ptp(profile.level), profile.cover.max())
    tops: Array = np.vstack([np.maximum(ground.boundaries(at)[:-1], floor), np.full(len(at), floor)])
    series = [
        Series(soil.name, at, tops[n], "band", tops[n + 1])
        for n, soil in enumerate(ground.soils)
        if np.any(tops[n] > tops[n + 1])
    ]
    if ground.water is not None:
        series.append(Series("water level", at, np.interp(at, *ground.water), "dashed"))
    series.append(Series("bore", profile.distance, profile.level))
    if not profile.path.surveyed:
        ends = profile.path.profile.knots
        distance = np.interp(ends, profile.chainage, profile.distance)
        series.append(Series("ends of straights and bends", distance, profile.path.level(ends), "points"))
    labels = "Section along the bore", "Distance along the section, from entry to exit"
    return Chart("section", *labels, "length", "Level", "length", tuple(series))


def plan(profile: BoreProfile) -> Chart:
    x, y, _ = profile.path.position(profile.chainage).T
    ends = Series("entry", x[:1], y[:1], "points"), Series("exit", x[-1:], y[-1:], "points")
    return Chart("plan", "Plan", "x", "length", "y", "length", (Series("bore", x, y), *ends), "true_scale")


def soil_loads(profile: BoreProfile) -> Chart:
    names = {"neutral_load": "neutral, P_v;n", "top_load": "reduced by arching, P_v;r;n"}
    series = (Series(label, profile.chainage, profile.soil(name)) for name, label in names.items())
    return along("soil_load", "Soil load on the pipe, unfactored", "Load", "soil_pressure", *series)


def from_either_end(pull: Pull) -> tuple[Series, ...]:
    given, other = pull.given, replace(pull, enters_at=OTHER[pull.enters_at])
    return tuple(
        Series(
            f"formulas, pipe enters at the {one.enters_at}",
            one.length_inside,
            one.force(given.ballast),
            "line" if one is pull else "dashed",
        )
        for one in (pull, other)
    )


def pulling_force(*series: Series) -> Chart:
    labels = "Pulling force at the head, unfactored", "Length of pipe in the hole"
    return Chart("pull", *labels, "length", "Force", "force", series)


def ballast(pull: Pull) -> Chart:
    best, given = pull.best_ballast, float(pull.given.ballast)
    shares = np.unique(np.r_[np.linspace(0, 1, 51), best, given])
    return against_ballast(shares, np.array([pull.force(share).max() for share in shares]), given, best)


def against_ballast(shares: Array, peaks: Array, given: float, best: float) -> Chart:
    every = Series("formulas", shares, peaks)
    marks = (
        Series(label, np.array([share], float), np.interp([share], shares, peaks), "points")
        for label, share in (("as given", given), ("least", best))
    )
    labels = "Greatest pull against ballast, unfactored", "Share of the pipe's bore filled"
    return Chart("ballast", *labels, "ratio", "Force", "force", (every, *marks))


def fluid_windows(profile: BoreProfile, found: list[Window]) -> Iterator[Chart]:
    at, part = profile.chainage, checked_stretch(profile)
    for window in found:
        room = np.maximum(window.greatest, window.needed)
        yield along(
            f"fluid_{window.key}",
            f"Drilling fluid, {window.title} from the {window.start}",
            "Pressure",
            "fluid_pressure",
            Series("window, where it is checked", at[part], room[part], "band", window.needed[part]),
            Series("least, for the fluid to return", at, window.needed),
            Series("greatest that the ground holds", at, window.greatest, "limit"),
            Series("fluid at rest", at, at_rest(profile), "dashed"),
            Series("groundwater", at, profile.pore_pressure, "dashed"),
        )


def utilisation(profile: BoreProfile, checks: list[Check]) -> Chart:
    at = profile.chainage
    series = (Series(check.title, at, check.along) for check in checks if check.along is not None)
    limit = Series("limit", at[[0, -1]], np.ones(2), "limit")
    return along("utilisation", "Each station with its own loads", "Utilisation", "number", *series, limit)
