"""The probability of passing each limit, and how much each input matters."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

import numpy as np

from pipebed.record.arrays import Array
from pipebed.sweep.variant import Row

ALL = "all"
# A beam has these checks at least when they fail, and its other results then prove nothing.
_SPOILERS = ("analysis.mesh", "analysis.length", "en1993.LS3.overall_buckling")
_BUCKLING = re.compile(r".*\.overall_buckling|hdd\.buckling.*")  # under any code, and in a bore
_MOST_CLASSES = 10


class Tally(NamedTuple):
    """Of one limit. The probability and its bounds are None unless the variants are samples."""

    title: str
    passed: int
    failed: int
    undecided: int
    probability: float | None
    low: float | None
    high: float | None


def trusted(row: Row) -> bool:
    """Whether the analysis came to its end, on a converged mesh and with a stable pipe."""
    failed = (check for check, used in row.used.items() if used > 1)
    return row.finished and not any(check in _SPOILERS or _BUCKLING.fullmatch(check) for check in failed)


def outcome(row: Row, limit: str) -> Literal["passed", "failed", "undecided"]:
    """A variant passes a limit only where that is shown. One exceeded before a stop has failed."""
    if row.status == "pass":
        return "passed"
    if (max(row.used.values(), default=0) if limit == ALL else row.used.get(limit, 0)) > 1:
        return "failed"
    return "passed" if trusted(row) and (limit in row.used or limit in _SPOILERS) else "undecided"


def tally(rows: Sequence[Row], limit: str, title: str, confidence: float | None) -> Tally:
    counts = Counter(outcome(row, limit) for row in rows)
    passed, failed, undecided = counts["passed"], counts["failed"], counts["undecided"]
    if confidence is None:
        return Tally(title, passed, failed, undecided, None, None, None)
    # The interval holds whichever way the undecided would have gone.
    low = _lower_bound(passed, len(rows), confidence)
    high = 1 - _lower_bound(failed, len(rows), confidence)
    return Tally(title, passed, failed, undecided, passed / len(rows), low, high)


def _lower_bound(hits: int, count: int, confidence: float) -> float:
    """Of Clopper and Pearson's two-sided interval."""
    from scipy.special import betaincinv

    return float(betaincinv(hits, count - hits + 1, (1 - confidence) / 2)) if hits else 0.0


class Sensitivity(NamedTuple):
    correlation: float | None  # Spearman's; None for an input of words
    share: float  # of the variance of the result's ranks that this input explains by itself


def varies(numbers: Array) -> bool:
    """By more than rounding."""
    known = numbers[np.isfinite(numbers)]
    return len(known) > 1 and bool(np.ptp(known) > 1e-7 * np.abs(known).max())


def sensitivity(cells: Sequence[Any], result: Array, grid: bool) -> Sensitivity | None:
    """Over the variants whose result is known. Ranks, because a strain near collapse has no bound."""
    known = np.isfinite(result)
    cells = [cell for cell, keep in zip(cells, known, strict=True) if keep]
    if len(set(cells)) < 2 or not varies(result):
        return None
    ranks, count = _ranks(result[known]), len(cells)
    numeric = all(isinstance(cell, float) for cell in cells)
    classes = np.unique(cells if numeric else list(map(str, cells)), return_inverse=True)[1]
    correlation = float(np.corrcoef(_ranks(classes), ranks)[0, 1]) if numeric else None
    if numeric and not grid and classes.max() >= (most := int(np.clip(count**0.5, 2, _MOST_CLASSES))):
        classes = np.unique((_ranks(classes) * most / count).astype(int), return_inverse=True)[1]
    sizes = np.bincount(classes)
    means = np.bincount(classes, ranks) / sizes
    share = float(sizes @ (means - ranks.mean()) ** 2 / (count * ranks.var()))
    if not grid and count > len(sizes):  # less what chance alone would explain
        share = 1 - (1 - share) * (count - 1) / (count - len(sizes))
    return Sensitivity(correlation and round(correlation, 6), round(max(share, 0.0), 6))


def _ranks(numbers: Any) -> Array:
    """From 0; equals share the mean of their ranks. What differs by rounding alone is equal."""
    rounded = [float(f"{number:.9g}") for number in numbers]
    _, index, sizes = np.unique(rounded, return_inverse=True, return_counts=True)
    return (np.cumsum(sizes) - (sizes + 1) / 2)[index]
