"""The cases of `tests/data/fittings`, and the pipe that most of them and of `tests/data/history` have.
Numbers are SI."""

from math import pi

import numpy as np
from common import DATA, columns, data

D, BORE = 0.3239, 0.3049
EA, EI = 210e9 * pi * (D**2 - BORE**2) / 4, 210e9 * pi * (D**4 - BORE**4) / 64
WEIGHT = 7850 * 9.80665 * EA / 210e9
LAWS = ("elastic", "annex_a", "fibre", "tube")


def stored(name, law="elastic", **tables):
    case = data(DATA / "fittings" / f"{name}.toml") | tables
    case["pipe"]["law"] = law
    return case


def in_the_air(points, ends, *stages, weight=False, law="elastic", **tables):
    """Far above the ground. `points` may be a length."""
    points = points if isinstance(points, list) else [{"x": 0}, {"x": points}]
    return {
        "pipe": stored("guide_with_gap", law)["pipe"],
        "route": {"unit": "m", "points": points, "ground_level": "-100 m", "ends": ends},
        "soil": [{"model": "none"}],
        "stage": [{"name": f"stage {count}"} | stage for count, stage in enumerate(stages or [{}], 1)],
        "analysis": {"self_weight": weight},
    } | tables


def rows_of(results, name):
    cells = columns(results, name)
    return [dict(zip(cells, row, strict=True)) for row in zip(*cells.values(), strict=True)]


def load_on(results, support, stage=-1):
    """Axial, lateral and vertical."""
    row = [row for row in rows_of(results, "support_loads") if row["support"] == support][stage]
    return np.array([row["axial"], row["lateral"], row["vertical"]])
