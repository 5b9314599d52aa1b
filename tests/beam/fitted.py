"""The cases of `tests/data/fittings`, and the pipe that most of them have. Numbers are SI."""

from math import pi
from pathlib import Path

import numpy as np
from beam.cases import data

D, BORE = 0.3239, 0.3049
EA, EI = 210e9 * pi * (D**2 - BORE**2) / 4, 210e9 * pi * (D**4 - BORE**4) / 64
WEIGHT = 7850 * 9.80665 * EA / 210e9
LAWS = ("elastic", "annex_a", "fibre", "tube")


def stored(name, law="elastic", **tables):
    case = data(Path(__file__).parents[1] / "data" / "fittings" / f"{name}.toml") | tables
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


def at(results, column, chainage, stage=None):
    stations = results.stage(stage).stations
    return float(np.interp(chainage, stations["chainage"], stations[column]))


def rows_of(results, name):
    table = next(table for table in results.tables if table.name == name)
    names = [column.name for column in table.columns]
    return [
        dict(zip(names, row, strict=True)) for row in zip(*(one.cells for one in table.columns), strict=True)
    ]


def load_on(results, support, stage=-1):
    """Axial, lateral and vertical."""
    row = [row for row in rows_of(results, "support_loads") if row["support"] == support][stage]
    return np.array([row["axial"], row["lateral"], row["vertical"]])
