"""Values from outside pipebed beside its own. The tests and docs/verification.md use the same rows.

To add a source, put a module in this folder; it is found by itself. It needs

- a docstring in Markdown, which opens its page in docs/verification: where the values come from, and why the
  tolerances are what they are;
- `TITLE`, the heading of that page;
- `rows()`, which runs pipebed and yields a `Row` for each value.

Rows with the same `source` form one table. A table of more than `LONG` rows shows only its worst row and
those with a reason, unless the module sets `IN_FULL = True`. Modules whose names start with `_` or `test_`
are left alone. `REGRESSION` lists the sources, by their first words, whose tolerance was set after seeing
the result: the page does not show it. Give the capability its line in `_capabilities.py`, write the pages,
and commit them with the module:

    python tests/write_verification.py [MODULE ...]
"""

from dataclasses import dataclass
from decimal import Decimal
from importlib import import_module
from math import inf
from pkgutil import iter_modules

LONG = 30


@dataclass(frozen=True)
class Row:
    """`ours` must agree with `reference`: numbers within the tolerance, words and verdicts exactly.

    All numbers are in `unit`. Give `printed` where the source prints a figure that is not the reference,
    or not to the same digits. Where it is not ours, rounding apart, `reason` must say why.
    """

    source: str
    quantity: str
    reference: float | str | bool
    ours: float | str | bool
    tolerance: float = 0.0  # a fraction of the reference
    absolute: float = 0.0  # allowed instead, where that is more
    unit: str = ""
    printed: float | str | bool | None = None
    reason: str = ""

    @property
    def is_number(self):
        return not isinstance(self.reference, str | bool)

    @property
    def used(self):
        """The fraction of the tolerance that the difference takes."""
        if self.ours == self.reference:
            return 0.0
        allowed = max(self.tolerance * abs(self.reference), self.absolute) if self.is_number else 0
        return abs(self.ours - self.reference) / allowed if allowed else inf

    @property
    def holds(self):
        return self.used <= 1

    @property
    def departs_from_print(self):
        if self.printed is None or self.printed == self.reference:
            return False
        if not self.is_number:
            return True
        allowed = max(self.tolerance * abs(self.printed), self.absolute, rounding(self.printed))
        return abs(self.ours - self.printed) > allowed


def rounding(printed):
    """Half a unit of the last decimal of a printed number."""
    return 0.5 * 10.0 ** min(Decimal(repr(float(printed))).as_tuple().exponent, 0) * (1 + 1e-9)


def module_names():
    return sorted(found.name for found in iter_modules(__path__) if not found.name.startswith(("_", "test_")))


def load(name):
    return import_module(f"verification.{name}")
