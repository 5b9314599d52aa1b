"""From a sweep file to its variants. All that can be found wrong without running them is found here."""

import json
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from itertools import combinations
from pathlib import Path
from typing import Any

from pipebed import __version__
from pipebed.api.load import case_data, load_case, locate
from pipebed.case.base.fields import BaseCase
from pipebed.readers import toml
from pipebed.readers.source import Source, path_in
from pipebed.record.errors import CaseError, InputProblem
from pipebed.sweep.address import Address, find
from pipebed.sweep.sampling import Varied, varied
from pipebed.sweep.spec import Sweep
from pipebed.sweep.table import from_table
from pipebed.sweep.variant import Changes, Job


@dataclass(frozen=True)
class Plan:
    sweep: Sweep
    case: BaseCase
    job: Job
    inputs: list[Varied]
    names: list[str]  # of the rows of a table, if they have any
    warnings: tuple[str, ...]

    @property
    def count(self) -> int:
        return len(self.inputs[0].settings)

    def changes(self, number: int) -> Changes:
        """Variants count from 1. Number 0 is the case as it is written."""
        return [
            (address.steps, column.settings[number - 1].typed)
            for column in (self.inputs if number else ())
            for address in column.addresses
        ]

    @cached_property
    def fingerprint(self) -> str:
        """Of all that decides the rows: the case with the files it reads, every value, and the version."""
        case = {key: value for key, value in self.job.as_written.items() if key != "title"}
        values = [(column.name, [one.typed for one in column.settings]) for column in self.inputs]
        text = json.dumps([__version__, case, values, self.job.outputs], sort_keys=True, default=str)
        return sha256(text.encode()).hexdigest()


def load_plan(path: Path) -> Plan:
    data = toml.parse(toml.read_text(path), path)
    if "case" not in data and data.keys() & {"pipe", "kind"}:
        remedy = "A sweep file names its case. For one to start from: pipebed new fault_sweep."
        raise CaseError(InputProblem("", "This is a case, not a sweep.", remedy, str(path)))
    try:
        return plan_from_data(data, path.parent)
    except CaseError as error:
        raise locate(error, path) from None


def plan_from_data(given: dict[str, Any], folder: Path) -> Plan:
    sweep = Sweep.model_validate(given)
    case = load_case(path_in(folder, sweep.case))
    data = case_data(case)

    def address(key: str) -> Address:
        return find(key, case, data)

    names: list[str] = []
    warnings: list[str] = []
    if file := sweep.table:
        path = path_in(folder, file.file)
        source = Source(path, file.sheet, decimal=file.decimal, encoding=file.encoding, warnings=warnings)
        inputs, names = from_table(source, address)
    else:
        inputs = varied(sweep, address)
    for one, other in combinations([address for column in inputs for address in column.addresses], 2):
        if all(a == b for a, b in zip(one.steps, other.steps, strict=False)):
            cause = f"`{max(one.key, other.key, key=len)}` is varied twice."
            remedy = "Vary it once: by itself, or with the table or list that holds it."
            raise CaseError(InputProblem("table" if sweep.table else "vary", cause, remedy))
    return Plan(sweep, case, Job(case_data(case), data, sweep.outputs), inputs, names, tuple(warnings))
