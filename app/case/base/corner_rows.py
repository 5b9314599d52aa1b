"""A line's corners, as the points of a case."""

from typing import Any

from pipebed.record.arrays import Array, runs


def corner_rows(corners: Array) -> list[dict[str, Any]]:
    """From rows of x, y, z and radius. A `bend` beside `file` is not meant for the ends of the arcs."""
    rows: list[dict[str, Any]] = [
        {"x": x, "y": y, "z": z} | ({"radius": radius} if radius else {})
        for x, y, z, radius in corners.tolist()
    ]
    for run in runs(corners[:, 3] == 0) if corners[:, 3].any() else ():
        for row in rows[run] if run.stop - run.start < 3 else ():
            row["bend"] = "factory"
    return rows
