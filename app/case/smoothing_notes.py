"""What the report says of survey noise, and of the smoothing that took it out."""

import numpy as np

from pipebed.fem.smoothing import offsets
from pipebed.record.arrays import Array
from pipebed.record.values import Value
from pipebed.record.worksheet import Worksheet
from pipebed.units.measures import UnitSystem, show


def noisy(place: str, noise: float, units: UnitSystem) -> str:
    size, tolerance = (show(one, "small_length", units, 2) for one in (noise, 3 * noise))
    return (
        f"The points of {place} zigzag by about {size}, as survey noise does, and each kink counts as real. "
        f'If it is noise, add smoothing = "{tolerance}".'
    )


def smoothed(place: str, at: Array, surveyed: Array, smooth: Array) -> tuple[Value, ...]:
    """What smoothing did, for the report."""

    def curvature(points: Array) -> float:
        spans = (at[1:-1] - at[:-2]) * (at[2:] - at[1:-1])
        return float(
            np.max(2 * np.linalg.norm(offsets(at, points), axis=1)[spans > 0] / spans[spans > 0], initial=0)
        )

    sheet, formula = Worksheet(), "largest, through three points in a row"
    sheet.heading(f"Smoothing of {place}")
    sheet.show(f"{place}.largest_adjustment", np.linalg.norm(smooth - surveyed, axis=1).max(), "small_length")
    sheet.show(f"{place}.surveyed_curvature", curvature(surveyed), "curvature", formula=formula)
    sheet.show(f"{place}.smoothed_curvature", curvature(smooth), "curvature", formula=formula)
    return tuple(sheet.values)
