"""A cone penetration test as its file gives it, and what every format has to be checked for."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from math import isfinite, nan

import numpy as np

from pipebed.limits import MAX_CPT_DEPTH, MAX_CPT_READINGS
from pipebed.readers.headings import unit_in
from pipebed.readers.source import Source
from pipebed.record.arrays import Array
from pipebed.record.values import Measure
from pipebed.soil.bed import WATER_UNIT_WEIGHT
from pipebed.soil.cpt import NO_SOIL, Readings

# Columns in SI, with NaN for no reading: length, depth, cone_resistance, corrected_resistance,
# sleeve_friction, friction_ratio, pore_pressure, and the inclination as `tilt` or by its two parts.
Columns = Mapping[str, Array]

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.ASCII | re.IGNORECASE)
_VOID = re.compile(r"-9{3,}(\.[09]*)?|9{4,}(\.[09]*)?|-32768(\.0*)?")
_GREATEST = {"cone_resistance": 200e6, "sleeve_friction": 10e6, "pore_pressure": 100e6}
_USUAL_RATIO = (0.001, 0.15)
_LEAST_RESISTANCE = 0.1e6


@dataclass(frozen=True)
class Sounding:
    name: str
    format: str
    readings: Readings
    ground_level: float | None = None  # of depth zero
    datum: str = ""
    position: tuple[float, float] | None = None
    area_ratio: float | None = None
    pre_excavated: float = 0.0


def is_void(text: str) -> bool:
    """Whether this is one of the numbers that loggers write for no reading."""
    return _VOID.fullmatch(text.replace(",", ".")) is not None


def number(source: Source, text: str, where: str, what: str = "The reading") -> float:
    """NaN for a blank. These formats have no thousands separators, so a comma is a decimal mark."""
    plain = text.strip().replace(",", ".").replace("−", "-")
    if plain.lower() in ("", "-", "nan"):
        return nan
    if len(plain) > 40 or not _NUMBER.fullmatch(plain) or not abs(float(plain)) < 1e100:
        raise source.refusal(f"{what}, {text.strip()[:40]!r}, is not a number.", "Correct it.", where)
    return float(plain)


def stated(source: Source, text: str, where: str, what: str) -> float | None:
    """A number of the header, if it is there."""
    value = number(source, text, where, what)
    return value if isfinite(value) and not is_void(text.strip()) else None


def unit_size(source: Source, text: str, measure: Measure, what: str, where: str) -> float:
    """By its first word, as in `MPa (megaPascal)`."""
    word = next(iter(text.replace("(", " ").split()), "")
    word = {"mpa": "MPa", "kpa": "kPa", "m": "m", "meter": "m"}.get(word.lower(), word)
    if not (unit := unit_in(word, measure)):
        cause = (
            f"The unit of {what} is {text[:30]!r}, which is not known."
            if word
            else f"There is no unit for {what}."
        )
        raise source.refusal(cause, "Correct it in the file.", where)
    return unit.size


def choose(source: Source, names: Collection[str], name: str | None) -> str:
    listed = ", ".join(repr(one[:40]) for one in list(names)[:20]) + ", …" * (len(names) > 20)
    if name is None and len(names) > 1:
        remedy = 'Pick one with name = "…" beside `file`, or with --name.'
        raise source.refusal(f"The file holds {len(names)} tests: {listed}.", remedy)
    same = [one for one in names if name in (None, one)]
    if not (same := same or [one for one in names if one.casefold() == str(name).strip().casefold()]):
        raise source.refusal(f"There is no test {name!r}.", f"The file holds {listed}.")
    return same[0]


def require_few(source: Source, count: int) -> None:
    if count > MAX_CPT_READINGS:
        raise source.refusal(f"There are more readings than the limit of {MAX_CPT_READINGS:,}.", "Thin them.")


def readings(source: Source, columns: Columns, pre_excavated: float = 0.0) -> Readings:
    """The rows that have a depth and a cone resistance, below any excavation, from the top down."""
    count = len(next(iter(columns.values())))
    require_few(source, count)
    have = {key: column for key, column in columns.items() if np.isfinite(column).any()}
    blank = np.full(count, nan)
    if "cone_resistance" not in have:  # q_t holds the pore pressure already
        have |= {"cone_resistance": have.get("corrected_resistance", blank), "pore_pressure": blank}
    for key in have.keys() & {"length", "depth"}:
        have[key] = _downward(source, have[key], is_spare=key == "depth" and "length" in have)
    along, resistance = have.get("length", have.get("depth", blank)), have["cone_resistance"]
    valid = np.isfinite(along) & np.isfinite(resistance)
    if unplaced := np.count_nonzero(np.isfinite(resistance) & ~valid):
        source.warn(f"{unplaced} readings have no depth, and are left out.")
    dug = valid & (along < pre_excavated - 1e-6)
    if dug.any():
        source.warn(f"{dug.sum()} readings in the {pre_excavated:g} m that were dug out first are left out.")
    (rows,) = np.nonzero(valid & ~dug)
    if len(rows) < 2 or not np.ptp(along[rows]):
        cause = "There are no two readings with a depth and a cone resistance."
        raise source.refusal(cause, "Check that this is a cone penetration test, and that it is whole.")
    steps = np.diff(along[rows]) * np.sign(np.median(np.diff(along[rows])) or 1.0)
    if steps.min() < -max(1.0, 0.5 * np.ptp(along[rows])) and np.mean(steps < 0) < 0.2:
        cause = (
            f"The depths start again after {along[rows][steps.argmin()]:g} m, as those of a second test do."
        )
        raise source.refusal(cause, "Keep one test in a file, or name each in a column `cpt`.")
    rows = rows[np.argsort(along[rows], kind="stable")]
    own = {key: column[rows] for key, column in have.items()}
    friction = own.get("sleeve_friction", own.get("friction_ratio", blank[rows]) * resistance[rows])
    return Readings(_depth(source, own), resistance[rows], friction, own.get("pore_pressure", blank[rows]))


def _downward(source: Source, depth: Array, is_spare: bool) -> Array:
    """Some files count downward as negative. A column that has both signs holds levels."""
    low, high = np.nanmin(depth), np.nanmax(depth)
    if min(-low, high) > 0.1 and not is_spare:  # a spare one is held against the lengths
        cause = f"The depths run from {low:g} m to {high:g} m, through zero, as levels do."
        raise source.refusal(cause, "Give depths below the ground. In a table, head levels with `level`.")
    return np.maximum(depth if high > -low else -depth, 0.0) + 0.0


def _depth(source: Source, own: Columns) -> Array:
    """Vertical: the file's own, or else the length less what the rods' inclination takes."""
    if "length" not in own:
        return own["depth"]
    length = own["length"]
    if (known := np.isfinite(own.get("depth", nan * length))).any():
        short = (length - own["depth"])[known]
        if np.all((short > -0.1) & (short < 0.1 + 0.2 * length[known])):
            return np.maximum.accumulate(
                np.maximum(length - np.interp(length, length[known], short), 0).round(9)
            )
        source.warn("its corrected depths do not fit its penetration lengths, and are not used.")
    slopes = [np.tan(np.nan_to_num(own[key])) for key in ("tilt_1", "tilt_2") if key in own]
    tilt = (
        np.abs(np.nan_to_num(own["tilt"]))
        if "tilt" in own
        else np.arctan(np.hypot.reduce([0 * length, *slopes]))
    )
    if np.mean(tilt > np.radians(45)) > 0.01:
        source.warn("its inclinations exceed 45°, and are not used. The depths are penetration lengths.")
    tilt = np.where(tilt > np.radians(45), 0.0, tilt)
    return (length[0] + np.cumsum(np.diff(length, prepend=length[0]) * np.cos(tilt))).round(9)


def tell_of_the_dug(source: Source, dug: float, logged: Iterable[tuple[str, str]]) -> None:
    """From the depth and the description of each layer. The cone never met them, and the pipe often does."""
    said = [
        f"{' '.join(what.split())[:60]!r} from {top.strip()[:10]} m" for top, what in logged if what.strip()
    ]
    if dug and said:
        source.warn(
            f"the {dug:g} m that were dug out first are logged as {', '.join(said[:10])}. "
            "That log is not used. Give it in overrides with from, to and take_as."
        )


def from_the_bed(source: Source, found: Sounding, water_depth: float) -> Sounding:
    """A test from a pontoon may count its depths from the water's surface. Soil above the bed says not."""
    depth, resistance = found.readings[:2]
    above, below = depth < water_depth - 0.1, depth >= water_depth
    if water_depth < 0.1 or below.sum() < 2:
        return found
    if above.any() and np.median(resistance[above]) > NO_SOIL + WATER_UNIT_WEIGHT * water_depth / 2:
        return found
    source.warn(
        f"it has no soil in its first {water_depth:g} m, which is its water depth. The bed is taken to lie "
        "there, and its depths and its ground level are now those of the bed."
    )
    own = Readings(*(column[below] for column in found.readings))
    return replace(
        found,
        readings=own._replace(depth=(own.depth - water_depth).round(9)),
        ground_level=None if found.ground_level is None else round(found.ground_level - water_depth, 9),
        pre_excavated=max(found.pre_excavated - water_depth, 0.0),
    )


def checked(source: Source, found: Sounding) -> Sounding:
    """Refuses what only a wrong unit or an undeclared void can explain."""
    if fault := implausible(found.readings):
        raise source.refusal(*fault)
    if found.ground_level is not None and abs(found.ground_level) > 9000:
        source.warn(f"its ground level, {found.ground_level:g} m, is not a real one, and is not used.")
        found = replace(found, ground_level=None)
    if found.area_ratio is not None and not 0.3 <= found.area_ratio <= 1:
        if np.isfinite(found.readings.pore_pressure).any():
            source.warn(f"its net area ratio, {found.area_ratio:g}, is not a real one, and is not used.")
        found = replace(found, area_ratio=None)
    return found


def implausible(found: Readings) -> tuple[str, str] | None:
    """A cause and its remedy."""
    remedy = "Check the columns and their units, and the value that stands for no reading."
    if found.depth[-1] > MAX_CPT_DEPTH:
        return f"The test is {found.depth[-1]:g} m deep, and the limit is {MAX_CPT_DEPTH:g} m.", remedy
    for key, most in _GREATEST.items():
        column = getattr(found, key)
        if (beyond := np.flatnonzero((column > most) | (column < -2e6))).size:
            value, depth = column[beyond[0]] / 1e6, found.depth[beyond[0]]
            return f"No cone measures a {key.replace('_', ' ')} of {value:g} MPa, as at {depth:g} m.", remedy
    if found.cone_resistance.max() < _LEAST_RESISTANCE:
        return "The cone resistance stays below 0.1 MPa.", remedy
    both = (found.sleeve_friction > 0) & (found.cone_resistance > 0)
    if both.any():
        ratio = np.median(found.sleeve_friction[both] / np.maximum(found.cone_resistance[both], 1.0))
        if not _USUAL_RATIO[0] <= ratio <= _USUAL_RATIO[1]:
            return (
                f"The friction is typically {100 * ratio:.3g} % of the cone resistance, as in no soil.",
                remedy,
            )
    return None
