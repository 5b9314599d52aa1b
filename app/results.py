"""What an analysis returns, for every kind of case. All numbers are SI."""

import json
from dataclasses import dataclass, field, fields, is_dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np

from pipebed.record.arrays import Array
from pipebed.record.checks import Check
from pipebed.record.errors import CaseError, InputProblem
from pipebed.record.progress import silent
from pipebed.record.site import Site
from pipebed.record.tables import Chart, Table
from pipebed.record.values import Value
from pipebed.units.measures import UnitSystem
from pipebed.units.text import short


@dataclass(frozen=True, repr=False)
class StageResult:
    """The beam at the end of a stage, or where that stage stopped. See `pipebed.columns`."""

    name: str
    completed: float
    extremes: dict[str, float]
    stations: dict[str, Array]
    # The keys of `extremes`, each at its worst over all runs.
    envelope: dict[str, float] = field(default_factory=dict)
    # The same for each branch, by its name. All the above is of the main line.
    branches: "dict[str, StageResult]" = field(default_factory=dict)
    line: str | None = None  # "main" or a branch's name, in a case with branches

    @property
    def lines(self) -> "list[StageResult]":
        return [self, *self.branches.values()]

    def __repr__(self) -> str:
        count = len(self.stations.get("chainage", ()))
        return f"<StageResult {self.name!r}: {count} stations, {100 * self.completed:.4g} % completed>"


@dataclass(frozen=True)
class Stop:
    """Why a stage did not finish."""

    stage: str
    share: float
    chainage: float | None
    reason: str  # a key such as "unstable" or "section_spent"
    message: str  # says when and where too
    line: str | None = None


@dataclass(frozen=True, repr=False, eq=False)
class Results:
    """The verdict on a case, and everything that a checker needs to follow it."""

    checks: tuple[Check, ...] = ()
    stages: tuple[StageResult, ...] = ()
    derived: tuple[Value, ...] = ()  # names are unique, and are the keys of `values`
    tables: tuple[Table, ...] = ()
    charts: tuple[Chart, ...] = ()
    warnings: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()
    not_assessed: tuple[str, ...] = ()
    stop: Stop | None = None
    about_stations: str = ""  # which of several runs they are of
    # Of a finite-element run: elements, error_estimate, refinements, steps, iterations.
    mesh: dict[str, float] = field(default_factory=dict)
    # Filled in by `analyse`.
    kind: str = ""
    title: str = ""
    units: UnitSystem = "SI"
    inputs: tuple[Value, ...] = ()
    input_hash: str = ""
    version: str = ""
    # What the verdict rests on: the codes, and whether partial factors acted.
    basis: tuple[str, ...] = ()
    site: Site | None = None  # what the plan and the long section show
    title_block: dict[str, str] = field(default_factory=dict)

    @property
    def status(self) -> Literal["pass", "fail", "stopped"]:
        if self.stop is not None:
            return "stopped"
        return "pass" if all(check.passed for check in self.checks) else "fail"

    @property
    def governing(self) -> Check | None:
        """The check of highest utilisation."""
        return max(self.checks, key=lambda check: check.utilisation, default=None)

    @property
    def values(self) -> dict[str, float | str | bool | None]:
        return {value.name: value.value for value in self.derived}

    def stage(self, name: str | None = None) -> StageResult:
        """The stage of that name; the last one by default."""
        for stage in reversed(self.stages):
            if name in (None, stage.name):
                return stage
        names = ", ".join(repr(stage.name) for stage in self.stages)
        raise KeyError(
            f"No stage is called {name!r}. There are {names}." if names else "There are no stages."
        )

    def to_json(self) -> str:
        """The text of results.json."""
        from pipebed.output.document import chunks

        return b"".join(chunks(self)).decode()

    def to_dict(self) -> dict[str, Any]:
        """The results document as plain lists and dicts."""
        return json.loads(self.to_json())

    def save(
        self, folder: str | Path, *, results_only: bool = False, colour: str | None = None
    ) -> list[Path]:
        """Write what `pipebed run` writes, in place of an earlier run's files, and return the paths."""
        from pipebed.output.save import save

        return save(self, Path(folder), results_only, colour, silent)

    def to_pyvista(self, stage: str | None = None, magnification: float = 1.0) -> Any:
        """The deformed, ovalised pipe as a pyvista tube in the route's coordinates, with every column as
        point data. `magnification` multiplies the displacements."""
        from pipebed.output.meshes import to_pyvista

        return to_pyvista(self.stage(stage), magnification)

    def _repr_html_(self) -> str:
        from pipebed.output.report import notebook

        return notebook(self)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Results) and _same(self, other)

    def __repr__(self) -> str:
        check = self.governing
        governing = f", {check.id} governs at {check.utilisation:.3g}" if check else ""
        title = f" {self.title!r}" if self.title else ""
        counts = f"checks: {len(self.checks)}, warnings: {len(self.warnings)}"
        return f"<Results{title}: {self.status}{governing}; {counts}>"


def _same(one: Any, other: Any) -> bool:
    """Equality that looks inside arrays."""
    if isinstance(one, np.ndarray) or isinstance(other, np.ndarray):
        return np.shape(one) == np.shape(other) and np.array_equal(one, other, equal_nan=True)
    if is_dataclass(one) and type(one) is type(other):
        return all(_same(getattr(one, part.name), getattr(other, part.name)) for part in fields(one))
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(_same(one[key], other[key]) for key in one)
    if isinstance(one, tuple | list) and isinstance(other, tuple | list):
        return len(one) == len(other) and all(map(_same, one, other))
    return bool(one == other)


def stage_named(name: str, stages: list[StageResult]) -> int:
    names = [stage.name for stage in stages]
    numbers = [str(number) for number in range(1, len(names) + 1)]
    for known, wanted in (
        (names, name),
        ([one.casefold() for one in names], name.casefold()),
        (numbers, name),
    ):
        if wanted in known:
            return known.index(wanted)
    remedy = f"Give its number, or one of: {short(', '.join(map(repr, names)), 600)}."
    raise CaseError(InputProblem("stage", f"No stage is called {name!r}.", remedy))
