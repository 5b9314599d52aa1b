"""A worksheet on which the case's [overrides] table may replace any value that is put down."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from math import isfinite

import numpy as np
from numpy.typing import ArrayLike

from pipebed.record.errors import CaseError
from pipebed.record.errors import Fault
from pipebed.record.errors import nearest
from pipebed.record.checks import Basis
from pipebed.record.checks import Check
from pipebed.record.checks import Measure
from pipebed.record.checks import verify
from pipebed.record.worksheet import Worksheet
from pipebed.units.parse import parse_quantity


class OpenSheet(Worksheet):
    def __init__(self, typed: Mapping[str, float | str] | None = None) -> None:
        super().__init__()
        self.typed = dict(typed or {})
        self.checks: list[Check] = []
        self.faults: list[Fault] = []
        self.open: list[str] = []

    def put(
        self,
        name: str,
        value: float,
        measure: Measure = "number",
        symbol: str = "",
        formula: str = "",
        basis: Basis | None = None,
    ) -> float:
        self.open.append(name)
        if name in self.typed:
            try:
                given = parse_quantity(str(self.typed[name]), measure)
                if given < 0 <= value or value < 0 < given:
                    raise ValueError("Its sign is not that of the derived value. Change the sign.")
                self.overrides[name] = given
            except ValueError as error:
                self.faults.append(Fault(f"overrides.{name}", str(error)))
        if not isfinite(value) and name not in self.overrides:
            raise FloatingPointError(name)
        return super().put(name, value, measure, symbol, formula, basis)

    def _term(self, name: str) -> tuple[str, ArrayLike, Measure]:
        found = next(value for value in self.values if value.name == name)
        return found.symbol or name, float(found.value or 0), found.measure

    def check(
        self,
        id: str,
        title: str,
        formula: str,
        demand: float,
        limit: float,
        measure: Measure,
        terms: Sequence[str | tuple[str, ArrayLike, Measure]] = (),
        note: str = "",
    ) -> Check:
        """A check under the present heading. A term is the name of a value, or (symbol, number, measure)."""
        # A value typed exactly at its limit must not fail by the rounding of its unit.
        demand = limit if abs(demand - limit) <= 1e-9 * abs(limit) else demand
        numbers = [self._term(term) if isinstance(term, str) else term for term in terms]
        check = verify(
            id,
            title,
            clause=self.clause,
            formula=formula,
            demand=demand,
            limit=limit,
            measure=measure,
            terms=numbers,
            basis=self.basis,
            note=note,
        )
        self.checks.append(check)
        return check


@contextmanager
def open_sheet(typed: Mapping[str, float | str]) -> Iterator[OpenSheet]:
    """Raises CaseError at the end if an override was unreadable or unused, or broke the calculation."""
    sheet = OpenSheet(typed)
    try:
        with np.errstate(divide="raise", invalid="raise"):
            yield sheet
    except (ArithmeticError, ValueError) as error:
        if isinstance(error, CaseError) or not sheet.overrides:
            raise
        cause = f"With {', '.join(sheet.overrides)} as given, the calculation cannot go on."
        raise CaseError(
            *sheet.faults, Fault("overrides", cause, "Look for a zero or a wrong unit.")
        ) from None
    shown = {value.name for value in sheet.values}
    for name in (name for name in typed if name not in sheet.open):
        if name in shown:
            cause, remedy = "Nothing is worked out from this value.", "Change what leads to it."
        else:
            near = nearest(name, sheet.open)
            cause = "This case derives no value of that name."
            remedy = f"Did you mean {near}?" if near else "`pipebed check` lists the values."
        sheet.faults.append(Fault(f"overrides.{name}", cause, remedy))
    if sheet.faults:
        raise CaseError(*sheet.faults)
    if sheet.overrides:
        sheet.warn(f"Overridden, and so not worked out from the inputs: {', '.join(sheet.overrides)}.")
