"""A sweep's table, and what follows from that. All numbers are SI."""

from collections import Counter
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from pipebed.record.arrays import Array
from pipebed.record.tables import Column, Table
from pipebed.record.values import Measure
from pipebed.sweep.plan import Plan
from pipebed.sweep.spec import SAMPLED
from pipebed.sweep.statistics import ALL, Tally, sensitivity, tally, trusted, varies
from pipebed.sweep.variant import Row


class Response(NamedTuple):
    """A result that differs between the variants."""

    name: str
    title: str
    measure: Measure
    numbers: Array  # NaN where the analysis proves nothing
    is_limit: bool


class Summary:
    """`rows` and `limits` are for users; the rest serves the files."""

    def __init__(self, plan: Plan, as_written: Row, variants: list[Row], resumed: int) -> None:
        self.plan, self.as_written, self.variants, self.resumed = plan, as_written, variants, resumed
        self.sampled = plan.sweep.method in SAMPLED
        self.statuses = Counter(row.status for row in variants)

    @property
    def rows(self) -> list[dict[str, Any]]:
        """A dict for each variant, with the columns of sweep.csv."""
        columns = self.table.columns
        return [{column.name: column.cells[at] for column in columns} for at in range(len(self.variants))]

    @cached_property
    def limits(self) -> dict[str, Tally]:
        """By the check's id, after "all" for all of them together. The least often passed come first."""
        confidence = float(self.plan.sweep.confidence) if self.sampled else None
        found = {name: tally(self.variants, name, title, confidence) for name, title in self._titles.items()}
        order = sorted(
            found, key=lambda name: (found[name].passed, -found[name].failed, -self.max_utilisation(name))
        )
        whole = tally(self.variants, ALL, "All limits together", confidence)
        return {ALL: whole} | {name: found[name] for name in order}

    def max_utilisation(self, limit: str) -> float:
        uses = (row.used.values() if limit == ALL else [row.used.get(limit, 0.0)] for row in self.variants)
        return max((use for some in uses for use in some), default=0.0)

    @cached_property
    def _titles(self) -> dict[str, str]:
        titles = {name: row.titles[name] for row in self.variants for name in row.used}
        repeats = Counter(titles.values())
        return {name: title if repeats[title] == 1 else f"{title} ({name})" for name, title in titles.items()}

    @cached_property
    def _outputs(self) -> list[Column]:
        measures: dict[str, Measure] = dict.fromkeys(self.plan.job.outputs, "number")
        measures |= {name: value[1] for row in self.variants for name, value in row.values.items()}
        return [
            Column(name, measure, tuple(row.values.get(name, [None])[0] for row in self.variants))
            for name, measure in measures.items()
        ]

    @cached_property
    def inputs(self) -> list[Column]:
        return [
            Column(one.name, one.addresses[0].measure, tuple(setting.cell for setting in one.settings))
            for one in self.plan.inputs
        ]

    @cached_property
    def table(self) -> Table:
        rows = self.variants

        def column(name: str, cells: Any) -> Column:
            return Column(name, "number", tuple(cells))

        def known(row: Row, used: float | None) -> float | None:
            """Of a stopped run, only what has failed: the rest would pass for holding."""
            return used if row.finished or (used or 0) > 1 else None

        greatest = [known(row, max(row.used.values(), default=None)) for row in rows]
        governing = (
            None if used is None else max(row.used, key=row.used.__getitem__)
            for row, used in zip(rows, greatest, strict=True)
        )
        columns = (
            column("variant", (row.number for row in rows)),
            *([column("name", self.plan.names)] if self.plan.names else []),
            *self.inputs,
            column("status", (row.status for row in rows)),
            column("utilisation", greatest),
            column("governing", governing),
            *(column(name, (known(row, row.used.get(name)) for row in rows)) for name in self._titles),
            *self._outputs,
            column("reason", (row.reason for row in rows)),
            column("warnings", (" | ".join(row.warnings) for row in rows)),
        )
        return Table("sweep", "Variants", columns)

    @cached_property
    def responses(self) -> list[Response]:
        """The limits, in their order, and then the outputs that the sweep names."""
        good = [trusted(row) for row in self.variants]

        def numbers(cells: Any) -> Array:
            return np.where(
                good, [cell if isinstance(cell, int | float) else np.nan for cell in cells], np.nan
            )

        found = [
            Response(name, one.title, "number", numbers(row.used.get(name) for row in self.variants), True)
            for name, one in self.limits.items()
            if name != ALL and self.max_utilisation(name) > 1e-6
        ]
        titles = {name: title for row in self.variants for name, title in row.titles.items()}
        found += [
            Response(
                column.name,
                titles.get(column.name, column.name),
                column.measure,
                numbers(column.cells),
                False,
            )
            for column in self._outputs
            if column.name in self.plan.job.outputs
        ]
        return [one for one in found if varies(one.numbers)]

    @cached_property
    def sensitivities(self) -> dict[str, dict[str, Any]]:
        """By response and by input."""
        grid = self.plan.sweep.method == "grid"
        return {
            response.name: {
                column.name: found
                for column in self.inputs
                if (found := sensitivity(column.cells, response.numbers, grid))
            }
            for response in self.responses
        }
