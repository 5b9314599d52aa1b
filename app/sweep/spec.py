"""The tables of a sweep file."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from pipebed.case.base.fields import CaseTable
from pipebed.case.base.quantities import Factor, Ratio, q
from pipebed.record.errors import CaseError, InputProblem
from pipebed.units.numbers import DecimalMark

MAX_VARIANTS = 100_000
Method = Literal["grid", "table", "random", "latin_hypercube"]
SAMPLED = ("random", "latin_hypercube")

# The sets of keys that define each distribution. Without a distribution, they define the levels.
_WAYS: dict[str | None, tuple[tuple[str, ...], ...]] = {
    None: (("values",), ("min", "max", "count")),
    "uniform": (("min", "max"),),
    "triangular": (("min", "mode", "max"),),
    "normal": (("mean", "standard_deviation"), ("mean", "variation")),
    "lognormal": (("mean", "standard_deviation"), ("mean", "variation"), ("median", "log_deviation")),
}


class Vary(CaseTable):
    """One input and its values. They are typed as in the case, and read once the input is known."""

    input: tuple[str, ...] = Field(min_length=1)
    """The input's key, or several keys that take the same value."""
    values: Annotated[tuple[Any, ...], Field(min_length=1)] | None = None
    count: Annotated[int, Field(ge=2, le=MAX_VARIANTS)] | None = None
    distribution: Literal["uniform", "normal", "lognormal", "triangular"] | None = None
    min: Any = None
    max: Any = None
    mode: Any = None
    mean: Any = None
    standard_deviation: Any = None
    variation: Ratio | None = None
    """The coefficient of variation: the standard deviation divided by the mean."""
    median: Any = None
    log_deviation: Factor | None = None
    """The standard deviation of the natural logarithm."""

    @field_validator("input", mode="before")
    @classmethod
    def _one_or_several(cls, given: Any) -> Any:
        return [given] if isinstance(given, str) else given

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        given = {key for key, value in self if value is not None} - {"input", "distribution"}
        cut = self.distribution in ("normal", "lognormal")
        ways = _WAYS[self.distribution]
        if (given - {"min", "max"} if cut else given) not in map(set, ways):
            name = f"a {self.distribution} distribution" if self.distribution else "the values"
            more = ". `min` and `max` may cut it off" * cut + "; or a distribution" * (not self.distribution)
            remedy = f"Give {'; or '.join(', '.join(way) for way in ways)}{more}."
            raise ValueError(f"These keys do not define {name}. {remedy}")
        return self


class TableFile(CaseTable):
    file: str
    sheet: str | None = None
    decimal: DecimalMark | None = None
    encoding: str | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, given: Any) -> Any:
        return {"file": given} if isinstance(given, str) else given


class Sweep(CaseTable):
    format: Literal[1] = 1
    case: str
    title: str = ""
    method: Method
    vary: tuple[Vary, ...] = ()
    table: TableFile | None = None
    samples: Annotated[int, Field(ge=2, le=MAX_VARIANTS)] | None = None
    seed: Annotated[int, Field(ge=0)] = 1
    confidence: Ratio = q("95 %")
    outputs: tuple[str, ...] = ()
    """Values of the case to tabulate and plot, besides the utilisations."""

    @model_validator(mode="after")
    def _fits_its_method(self) -> Self:
        sampled, method = self.method in SAMPLED, f'method = "{self.method}"'
        needed = ("table",) if self.method == "table" else ("vary", "samples") if sampled else ("vary",)
        problems = [
            InputProblem(key, "This is missing.", f"{method} needs it.")
            for key in needed
            if not getattr(self, key)
        ]
        unused = {"table", "vary", "samples", *(() if sampled else ("seed", "confidence"))} - set(needed)
        problems += [
            InputProblem(key, f"{method} has no use for this.", "Remove it, or choose another method.")
            for key in sorted(unused & self.model_fields_set)
        ]
        problems += [
            InputProblem(
                f"vary[{count}].distribution", "A grid has no distributions.", "Give values, or take samples."
            )
            for count, one in enumerate(self.vary, 1)
            if one.distribution and self.method == "grid"
        ]
        if not 0.5 <= self.confidence < 1:
            problems.append(
                InputProblem(
                    "confidence", "This is out of range.", "It must be 50 % or more, and under 100 %."
                )
            )
        if problems:
            raise CaseError(*problems)
        return self
