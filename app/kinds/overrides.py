"""A worksheet on which the case's [overrides] table may replace any value that is put down."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import numpy as np

from pipebed.record.errors import CaseError, InputProblem, nearest
from pipebed.record.values import Measure
from pipebed.record.worksheet import Worksheet
from pipebed.units.parse import parse_quantity


@contextmanager
def open_sheet(typed: Mapping[str, float | str]) -> Iterator[Worksheet]:
    """Raises CaseError at the end if an override was unreadable or unused, or broke the calculation."""

    def read(name: str, measure: Measure) -> float | None:
        return parse_quantity(str(typed[name]), measure) if name in typed else None

    sheet = Worksheet(read=read)
    try:
        with np.errstate(divide="raise", invalid="raise"):
            yield sheet
    except (ArithmeticError, ValueError) as error:
        if isinstance(error, CaseError) or not sheet.overrides:
            raise
        cause = f"With {', '.join(sheet.overrides)} as given, the calculation cannot go on."
        raise CaseError(
            *sheet.problems, InputProblem("overrides", cause, "Look for a zero or a wrong unit.")
        ) from None
    shown = {value.name for value in sheet.values}
    for name in (name for name in typed if name not in sheet.open):
        if name in shown:
            cause, remedy = "Nothing is worked out from this value.", "Change what leads to it."
        else:
            near = nearest(name, sheet.open)
            cause = "This case derives no value of that name."
            remedy = f"Did you mean {near}?" if near else "`pipebed check` lists the values."
        sheet.problems.append(InputProblem(f"overrides.{name}", cause, remedy))
    if sheet.problems:
        raise CaseError(*sheet.problems)
    if sheet.overrides:
        sheet.warn(f"Overridden, and so not worked out from the inputs: {', '.join(sheet.overrides)}.")
