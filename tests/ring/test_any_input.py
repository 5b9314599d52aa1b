"""What holds for each kind of case that checks one cross-section, whatever is typed."""

import random
import re
from math import isfinite

import pytest
from pytest import approx
from ring.cases import example_of, run

from pipebed import CaseError, load_results

OF_A_SECTION = ("ring", "crossing", "as2566", "simplified")
QUANTITY = re.compile(r"(-?[\d.]+(?:e-?\d+)?) (\S+)")
# Exact by definition.
_PSI = 4.4482216152605 / 0.0254**2
IN_US = {
    "mm": ("in", 1 / 25.4),
    "m": ("ft", 1 / 0.3048),
    "kPa": ("psf", 144e3 / _PSI),
    "MPa": ("psi", 1e6 / _PSI),
    "GPa": ("ksi", 1e6 / _PSI),
    "bar": ("psig", 1e5 / _PSI),
    "kN": ("kip", 1 / 4.4482216152605),
    "kN/m": ("lb/ft", 304.8 / 4.4482216152605),
    "kN/m3": ("pcf", 1e3 * 0.3048**3 / 4.4482216152605),
    "mm4/mm": ("in4/in", 25.4**-3),
    "mm3/mm": ("in3/in", 25.4**-2),
}


def retyped(kind, retype):
    def walk(item):
        if isinstance(item, dict):
            return {key: walk(value) for key, value in item.items()}
        if isinstance(item, list):
            return list(map(walk, item))
        found = QUANTITY.fullmatch(item) if isinstance(item, str) else None
        return retype(float(found[1]), found[2]) if found else item

    return walk({key: value for key, value in example_of(kind).items() if key != "kind"})


@pytest.mark.parametrize("kind", OF_A_SECTION)
def test_us_units_give_the_same_answer(kind):
    def in_us(number, unit):
        unit, size = IN_US.get(unit, (unit, 1))
        return f"{1.8 * number + 32} degF" if unit == "degC" else f"{number * size:.14e} {unit}"

    si, us = run(kind), run(kind, **retyped(kind, in_us), units="US")
    for name, value in si.values.items():
        assert us.values[name] == (approx(value, rel=1e-7) if isinstance(value, float) else value), name
    assert [one.passed for one in us.checks] == [one.passed for one in si.checks]


@pytest.mark.parametrize("kind", OF_A_SECTION)
def test_wild_numbers_give_a_finite_answer_or_a_message(kind):
    dice, answered = random.Random(4), 0

    def wild(number, unit):
        return f"{number * dice.choice([0, -1, 1e-6, 1e-3, 0.1, 0.5, 2, 10, 1e3, 1e6, *[1] * 90]):.6e} {unit}"

    for _ in range(120):
        try:
            results = run(kind, **retyped(kind, wild))
        except CaseError:
            continue
        answered += 1
        numbers = [value for value in results.values.values() if isinstance(value, float)]
        assert all(
            map(isfinite, numbers + [part for one in results.checks for part in (one.demand, one.limit)])
        )
    assert answered > 20


@pytest.mark.parametrize("kind", OF_A_SECTION)
def test_every_value_is_overridden_or_refused(kind):
    usual = run(kind)
    assert len(usual.values) == len(usual.derived)
    numbers = [one for one in usual.derived if isinstance(one.value, float) and one.origin == "derived"]
    for value in numbers:
        try:
            results = run(kind, overrides={value.name: 0})
        except CaseError:
            continue
        assert results.values[value.name] == 0
        assert all(isfinite(one.demand) and isfinite(one.limit) for one in results.checks)


@pytest.mark.parametrize("kind", OF_A_SECTION)
def test_stored_results_read_back(kind, tmp_path):
    results = run(kind)
    results.save(tmp_path, results_only=True)
    assert load_results(tmp_path) == results
