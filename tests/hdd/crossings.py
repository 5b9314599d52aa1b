"""Crossings for the tests: the steel example, with some of its keys changed."""

import numpy as np
from common import columns, example

import pipebed
from pipebed.api.load import case_from_data

BEND = [{"x": "160 m", "y": "12 m", "radius": "600 m"}]
PE = {
    "pipe": {"outside_diameter": "315 mm", "wall_thickness": "28.6 mm", "material": "PE100"},
    "service": {"pressure": "8 bar", "test_pressure": "12 bar", "temperature_change": "-10 K"},
    "pullback__roller_radius": "30 m",
}


def case(beam=False, folder=".", **changes):
    """A key's tables are joined by two underscores. None removes a key."""
    data = example("hdd_steel")
    data["analysis"] = {"beam": beam}
    del data["service"]["settlement"]
    for key, value in changes.items():
        *tables, last = key.split("__")
        table = data
        for name in tables:
            table = table[int(name)] if name.isdigit() else table.setdefault(name, {})
        if value is None:
            del table[last]
        else:
            table[last] = dict(value) if isinstance(value, dict) else value
    return case_from_data(data, folder)


def run(**changes):
    return pipebed.analyse(case(**changes))


def checks(results):
    return {check.id.removeprefix("hdd."): check for check in results.checks}


def terms(check):
    return {term.symbol: term.value for term in check.terms}


def column(results, table, name):
    return np.array(columns(results, table)[name])


def survey(spacing=5.0, noise=0.0):
    path = case(bore__bend=BEND).bore.build()
    points = path.position(np.linspace(0, path.length, round(path.length / spacing)))
    points[1:] += np.random.default_rng(3).uniform(-noise, noise, (len(points) - 1, 3))
    return points


def as_bore(points, **more):
    return {
        "unit": "m",
        "points": [dict(zip("xyz", point, strict=True)) for point in points.tolist()],
        **more,
    }
