"""The formulas of the simplified method, EN 1993-4-3 §5.1.1."""

from collections.abc import Sequence

import numpy as np

STRENGTHS = (240e6, 360e6, 415e6, 480e6)  # the f_y,d at which (3) and (13) limit D_e/t_min
STRONGEST = 700e6  # the greatest f_y in the standard's scope, 1.1 (10)


def slenderness_limit(strength: float, limits: Sequence[float]) -> float:
    """The greatest D_e/t_min at that f_y,d, from its `limits` at the four `STRENGTHS`. The limit rises with
    the strength, so it is safe to follow it down below the table, and to hold it above."""
    slope = max(limits[1] - limits[0], 0.0) / (STRENGTHS[1] - STRENGTHS[0])
    return float(np.interp(strength, STRENGTHS, limits)) - slope * max(STRENGTHS[0] - strength, 0.0)


def required_wall(pressure: float, diameter: float, strength: float, on_mean_diameter: bool) -> float:
    """The t_min at which the hoop stress is f_y,d: by (A-20), or else by Barlow's formula."""
    return pressure * diameter / (2 * strength + (pressure if on_mean_diameter else 0.0))
