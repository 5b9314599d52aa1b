"""The root of a function of one number. Importing SciPy's would take longer than most studies do."""

from collections.abc import Callable
from functools import cache


def crossing(of: Callable[[float], float], low: float, high: float, tolerance: float) -> float:
    """Where the sign changes between `low` and `high`, on the side of `low`. By Anderson and Björck's false
    position, with a bisection whenever three steps have not halved the bracket."""
    at_low, at_high, side, widths = of(low), of(high), 0, [float("inf")] * 3
    if at_low == 0 or (at_low > 0) == (at_high > 0):
        return low if abs(at_low) <= abs(at_high) else high
    while (width := abs(high - low)) > tolerance:
        share = 0.5 if width > widths[-3] / 2 else at_low / (at_low - at_high)
        margin = tolerance / (2 * width)
        middle = low + (high - low) * min(max(share, margin), 1 - margin)
        if middle in (low, high):
            break
        widths.append(width)
        if (found := of(middle)) == 0:
            return middle
        if (found > 0) == (at_low > 0):
            at_high *= max(1 - found / at_low, 0.1) if side < 0 else 1.0
            low, at_low, side = middle, found, -1
        else:
            at_low *= max(1 - found / at_high, 0.1) if side > 0 and at_high else 1.0
            high, at_high, side = middle, found, 1
    return low


def greatest(used: Callable[[float], float], guess: float, most: float) -> float | None:
    """The greatest value up to `most` whose utilisation is at most 1, to four digits; None if not even a
    millionth of that holds."""
    over, least = cache(lambda at: used(at) - 1), 1e-6 * most
    low = high = min(max(guess, least), most)
    while over(low) > 0:
        if low == least:
            return None
        low, high = max(low / 8, least), low
    while over(high) <= 0:
        if high == most:
            return most
        low, high = high, min(4 * high, most)
    return crossing(over, low, high, 1e-4 * low)
