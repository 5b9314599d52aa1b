"""The stretches of the route where something holds, and their wording."""

from collections.abc import Iterable

from pipebed.kinds.beam.layout import Layout

Interval = tuple[float, float]

WHERE = " This holds "  # between a warning and its stretches
_MOST_NAMED = 20


def merged(intervals: Iterable[Interval], longer_than: float = 0.0) -> list[Interval]:
    """Those that touch or overlap become one."""
    found: list[Interval] = []
    for start, end in sorted(intervals):
        if found and start <= found[-1][1] + 1e-6:
            found[-1] = (found[-1][0], max(found[-1][1], end))
        else:
            found.append((start, end))
    return [(start, end) for start, end in found if end - start > longer_than]


def in_words(layout: Layout, stretches: list[Interval]) -> str:
    """Such as "between 0 m and 6 m, and between 40 m and 46 m"."""
    words = [f"between {layout.show(start)} and {layout.show(end)}" for start, end in stretches[:_MOST_NAMED]]
    if more := stretches[_MOST_NAMED:]:
        words.append(f"in {len(more)} more up to {layout.show(more[-1][1])}")
    return ", and ".join(filter(None, (", ".join(words[:-1]), words[-1])))
