"""A job that is both run and worked out by hand, so that every factor and limit is held to a separate
calculation, and every check is met on each side of its limit."""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass
from math import cos, pi, sin, sqrt
from types import SimpleNamespace

from pytest import approx
from scipy.optimize import brentq

from pipebed import analyse, case_from_data

G = 9.80665


@dataclass
class Job:
    """`given` and `defaults` go from a symbol to (key, SI value, unit). A default is left out of the case
    unless it is changed. `hand` takes the symbols, and gives (demand, limit) by the id of each check."""

    fixed: dict
    given: dict
    defaults: dict
    hand: Callable
    tolerance: float = 1e-9  # rounding, where both sides are closed forms

    def run(self, **changes):
        data = deepcopy(self.fixed)
        for symbol, (key, value, unit) in (self.given | self.defaults).items():
            if symbol in self.given or symbol in changes:
                *tables, last = key.split(".")
                table, value = data, changes.get(symbol, value)
                for name in tables:
                    table = table[int(name)] if name.isdigit() else table.setdefault(name, {})
                table[last] = f"{100 * value} %" if unit == "%" else f"{value} {unit}" if unit else value
        return analyse(case_from_data(data))

    def by_hand(self, **changes):
        usual = {symbol: value for symbol, (_, value, _) in (self.given | self.defaults).items()}
        return self.hand(SimpleNamespace(**usual | changes))

    def agrees(self, **changes):
        results, expected = self.run(**changes), self.by_hand(**changes)
        assert {check.id for check in results.checks} == expected.keys()
        for check in results.checks:
            assert (check.demand, check.limit) == approx(expected[check.id], rel=self.tolerance), check.id
        return results

    def agrees_with_other_factors(self, **changes):
        """Every default is replaced, each by another share, so that no factor can stand in for another."""
        other = {
            symbol: value * (0.97 - 0.005 * n if 0 < value < 1 else 1.03 + 0.011 * n)
            for n, (symbol, (_, value, _)) in enumerate(self.defaults.items())
        }
        return self.agrees(**other | changes)

    def turns(self, ids, symbol, low, high, **changes):
        """The checks pass at a utilisation of 0.99 by hand and fail at 1.01, as the symbol is changed."""

        def over(value, used):
            demand, limit = self.by_hand(**changes | {symbol: value})[ids[0]]
            return demand - used * limit

        for used in (0.99, 1.01):
            results = self.run(**changes | {symbol: brentq(over, low, high, args=(used,), xtol=1e-14)})
            assert [check.passed for check in results.checks if check.id in ids] == [used < 1] * len(ids)
            assert used < 1 or results.status == "fail"


def mises(x, y, shear=0.0):
    return sqrt(x * x + y * y - x * y + 3 * shear**2)


def arc(degrees):
    """Thin-ring theory for a load on one arc: K under it, opposite and at the side, and k_y and k_x."""
    a = degrees * pi / 360
    s, c = sin(a), cos(a)
    constant, harmonic = (a * s * s + a / 2 - 2 * s + 1.5 * s * c) / (4 * pi * s), s * s / (6 * pi)
    return SimpleNamespace(
        near=3 / (4 * pi) + constant + harmonic - s / 4,
        far=1 / (4 * pi) + constant - harmonic,
        side=1 / (2 * pi) - 1 / 4 + constant,
        dy=pi / 8 - 1 / pi - 2 * constant + (s * s - a * s + 2 / 3 - c + c**3 / 3) / (4 * s),
        dx=1 / pi - 1 / 4 + 2 * constant - s * s / 12,
    )


def wrinkling_strain(D, t, p, load, f_y, E=210e9, nu=0.3):
    """ε_cr of EN 1993-4-3 (5.12) to (5.15), with a by (A-43) to (A-48). `load` is Σ k_y Q."""
    r = (D - t) / 2
    a = 0.5 * load * r**3 / (E * t**3 / (12 * (1 - nu**2)) + p * r**3 / 3)
    a /= max(1 - 3 * a / r, 1e-9)
    r_o = r / max(1 - 3 * a / r, 0.01)
    hoop = min(p * r_o / (E * t), f_y / E)
    return (0.25 * t / r_o - 0.0025 if r_o / t <= 60 else 0.1 * t / r_o) + 3000 * hoop * abs(hoop)
