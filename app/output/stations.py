"""Choosing among the stages, stations and columns: what is worth showing."""

from collections.abc import Collection, Iterable, Sequence
from difflib import get_close_matches

import numpy as np
from numpy.typing import NDArray

from pipebed.columns import COLUMNS
from pipebed.record.arrays import Array
from pipebed.record.errors import CaseError, InputProblem
from pipebed.record.values import Measure
from pipebed.results import Results, StageResult

Stations = dict[str, Array]

# Offered first wherever the pipe can be coloured.
MAIN_COLUMNS = (
    "moment", "utilisation", "max_strain", "min_strain", "effective_axial_force", "ovalisation",
    "displacement", "indirect_load", "soil_utilisation",
)  # fmt: skip

# In diameters: quiet pipe that parts two events, and the least and the most that a close view spans.
_GAP, _SHORTEST, _LONGEST = 150, 40, 1200
_STRONG, _QUIET = 0.15, 0.03  # of the peak: an event, and the end of its tail
_YIELDED = 0.005


def column_named(name: str, among: Collection[str] = COLUMNS) -> str:
    """The column that a user means, in any letter case and with spaces or hyphens."""
    key = name.strip().lower().replace(" ", "_").replace("-", "_")
    if key in among:
        return key
    near = get_close_matches(key, among, 3)
    remedy = f"Did you mean {' or '.join(near)}?" if near else f"Choose from {', '.join(among)}."
    raise CaseError(InputProblem("colour", f"The stations have no result called {name!r}.", remedy))


def measure_of(column: str) -> Measure:
    return COLUMNS[column][0] if column in COLUMNS else "number"


def column(stations: Stations, name: str) -> Array:
    """Zero where a study does not give it."""
    return stations[name] if name in stations else np.zeros_like(stations["chainage"])


def vectors(stations: Stations, prefix: str) -> Array:
    return np.column_stack([column(stations, prefix + axis) for axis in "xyz"])


def unsolved(stations: Stations) -> NDArray[np.bool_]:
    """Where Annex A has no solution, so that the ovalisation shown is only the last that it had."""
    return column(stations, "ovalisation_solved") < float("ovalisation_solved" in stations)


def take(stations: Stations, which: NDArray | slice) -> Stations:
    return {name: values[which] for name, values in stations.items()}


def in_a_row(lines: Sequence[Stations]) -> Stations:
    """Those of several lines, one after the other."""
    if len(lines) == 1:
        return lines[0]
    return {name: np.concatenate([column(one, name) for one in lines]) for name in lines[0]}


def drawable(results: Results) -> list[StageResult]:
    return [stage for stage in results.stages if len(np.unique(column(stage.stations, "chainage"))) > 1]


def telling_stage(stages: list[StageResult]) -> int:
    """The index of the most strained stage with the whole pipe in it; of near equals, the last."""
    lengths = np.array([np.ptp(stage.stations["chainage"]) for stage in stages])
    strains = np.array([max(_strain(line.stations).max() for line in stage.lines) for stage in stages])
    strains[lengths < 0.98 * lengths.max()] = -1
    return int(np.flatnonzero(strains >= 0.98 * strains.max())[-1])


def telling_column(stations: Stations) -> str:
    """What loads the pipe; or the strain, once the steel yields so far that the forces level off."""
    if _strain(stations).max() <= _YIELDED:
        return _main_force(stations)
    return max(("max_strain", "min_strain"), key=lambda name: abs(column(stations, name)).max())


def _main_force(stations: Stations) -> str:
    """The moment, unless the pipe is mainly pushed or pulled."""
    high, low = column(stations, "max_strain"), column(stations, "min_strain")
    axial = np.ptp(high + low) > 4 * np.ptp(high - low)
    wanted = ("effective_axial_force", "moment") if axial else ("moment", "effective_axial_force")
    return next(name for name in (*wanted, "chainage") if name in stations)


def _strain(stations: Stations) -> Array:
    return np.nan_to_num(np.fmax(abs(column(stations, "max_strain")), abs(column(stations, "min_strain"))))


def where_it_happens(stations: Stations) -> slice:
    """The stations round the greatest change in strain, with its neighbours if they are near."""
    chainage = stations["chainage"]
    diameter = column(stations, "outside_diameter").max()
    name = _main_force(stations)

    def excess(values: Array) -> Array:
        """Over the value that most of the length has; the stations themselves crowd at the events."""
        return values - np.median(np.interp(np.linspace(chainage[0], chainage[-1], 501), chainage, values))

    # A moment below the usual one, as where an elastic bend ends, is no event.
    signal = excess(stations[name]) if name == "moment" else abs(excess(stations[name]))
    section = diameter**3 if name == "moment" else diameter**2
    if not signal.max() > 10 * section:  # a stress of some kPa: nothing but rounding
        return slice(None)
    use = excess(column(stations, "utilisation"))
    use = use if use.max() > 0.05 * column(stations, "utilisation").max() else signal
    strong = (signal >= _STRONG * signal.max()) | (use >= 0.7 * use.max())
    starts, ends = (
        np.searchsorted(chainage[strong], chainage + side * _SHORTEST * diameter) for side in (-1, 1)
    )
    active = chainage[strong | ((ends > starts) & (signal >= _QUIET * signal.max()))]
    peak = chainage[np.argmax(use)]
    events = np.split(active, np.flatnonzero(np.diff(active) > _GAP * diameter) + 1)
    event = min(events, key=lambda event: abs(event - peak).min())
    if np.ptp(active) < 4 * max(np.ptp(event), _GAP * diameter):
        event = active
    margin = max(0.2 * np.ptp(event), (_SHORTEST * diameter - np.ptp(event)) / 2)
    start, end = event[0] - margin, event[-1] + margin
    if name == "moment":  # along the pipe, friction works over any length
        start, end = max(start, peak - _LONGEST * diameter / 2), min(end, peak + _LONGEST * diameter / 2)
    if end - start > 0.75 * np.ptp(chainage):
        return slice(None)
    return slice(max(int(np.searchsorted(chainage, start)) - 1, 0), int(np.searchsorted(chainage, end)) + 1)


def thinned(x: Array, curves: Iterable[Array], bins: int) -> NDArray[np.intp]:
    """The points to keep: in each of `bins` stretches the first, and every curve's highest and lowest."""
    if len(x) <= 2 * bins:
        return np.arange(len(x))
    if np.all(np.diff(x) >= 0):
        starts = np.unique(np.searchsorted(x, np.linspace(x[0], x[-1], bins, endpoint=False)))
    else:
        starts = np.linspace(0, len(x), bins, endpoint=False).astype(np.intp)
    counts = np.diff(starts, append=len(x))
    keep = [starts, np.array([len(x) - 1])]
    for curve in curves:
        for extreme in (np.fmin, np.fmax):
            hits = np.flatnonzero(curve == np.repeat(extreme.reduceat(curve, starts), counts))
            keep.append(np.append(hits, len(x) - 1)[np.searchsorted(hits, starts)])
    return np.unique(np.concatenate(keep))
