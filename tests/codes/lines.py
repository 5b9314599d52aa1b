"""Lines for the tests of the design codes, and a search for both sides of a limit. Numbers are SI."""

from math import pi

import pytest
from beam.cases import INERTIA, SAND, D, T, check, pipe, run, straight

Z, BORE = 2 * INERTIA / D, pi * (D - 2 * T) ** 2 / 4
ALPHA, FU = 1.2e-5, 460e6
STRESS_CODES = ("b31.4", "b31.8", "z662")


def pressure(hoop):
    """Barlow's formula, on the outside diameter."""
    return {"pressure": f"{hoop * 2 * T / D!r} Pa"}


def heat(stress):
    return {"temperature_change": f"{stress / 210e9 / ALPHA!r} K"}


def judged(code, route, soil, *stages, law="elastic", checks=None, **tables):
    tables.setdefault("pipe", pipe(law, tensile_strength="460 MPa"))
    return run(route, soil, *stages, checks={"codes": [code]} | (checks or {}), **tables)


def buried(code, *stages, **more):
    """Straight, and held fast."""
    return judged(code, straight(40), SAND, *stages, **more)


def terms(found):
    return {term.name: term.value for term in found.terms}


def both_sides(name, at_size, limit, margin=0.002):
    """`limit` is the size at which a separate calculation puts the check at its limit."""
    below, above = (at_size(limit * (1 + way * margin)) for way in (-1, 1))
    assert check(below, name).passed and not check(above, name).passed
    assert above.status == "fail"
    assert check(above, name).utilisation == pytest.approx(1, abs=10 * margin)
    return below
