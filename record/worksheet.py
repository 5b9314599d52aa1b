"""A calculation written down as it goes, with the user's overrides taking the place of derived values."""

from collections.abc import Callable, Container, Mapping, Sequence
from math import isfinite

from pipebed.record.checks import Check, Term, verify
from pipebed.record.errors import InputProblem
from pipebed.record.values import Basis, Measure, Origin, Value

# Two values that should be alike and differ by more than this factor get a warning.
FAR_APART = 20

# From the name and measure of a value to the number typed for it, if any. It may raise ValueError.
ReadOverride = Callable[[str, Measure], float | None]


class Worksheet:
    """`group`, `clause` and `basis` apply to every value put down until the next heading."""

    def __init__(
        self, overrides: Mapping[str, float | None] | None = None, read: ReadOverride | None = None
    ) -> None:
        """With `read`, any value that is put down may be replaced, and so each is watched more closely."""
        self.overrides = {name: value for name, value in (overrides or {}).items() if value is not None}
        self.values: list[Value] = []
        self.checks: list[Check] = []
        self.warnings: list[str] = []
        self.problems: list[InputProblem] = []
        self.open: list[str] = []  # the names that an override could replace
        self._read = read
        self.heading("")

    @property
    def typed(self) -> set[str]:
        """The names of the values so far that the user gave or overrode."""
        return {value.name for value in self.values if value.origin in ("given", "override")}

    def heading(self, group: str, clause: str = "", basis: Basis = "") -> None:
        self.group, self.clause, self.basis = group, clause, basis

    def put(
        self,
        name: str,
        value: float,
        measure: Measure = "number",
        symbol: str = "",
        formula: str = "",
        basis: Basis | None = None,
    ) -> float:
        """Records a derived value, and returns the one to go on with."""
        self.open.append(name)
        if self._read:
            self._take_override(self._read, name, value, measure)
        if name in self.overrides:
            derived, value = value, float(self.overrides[name])
            if 0 < FAR_APART * min(derived, value) < max(derived, value):
                self.warn(
                    f"The {name} given and the one that it replaces are more than {FAR_APART} times apart. "
                    "Check the number and its unit."
                )
            self.values.append(Value(name, value, measure, symbol, origin="override", group=self.group))
        else:
            self.show(name, float(value), measure, symbol, formula, basis)
        return float(value)

    def _take_override(self, read: ReadOverride, name: str, value: float, measure: Measure) -> None:
        try:
            if (given := read(name, measure)) is not None:
                if given < 0 <= value or value < 0 < given:
                    raise ValueError("Its sign is not that of the derived value. Change the sign.")
                self.overrides[name] = given
        except ValueError as error:
            self.problems.append(InputProblem(f"overrides.{name}", str(error)))
        if not isfinite(value) and name not in self.overrides:
            raise FloatingPointError(name)

    def show(
        self,
        name: str,
        value: float | str | bool | None,
        measure: Measure = "number",
        symbol: str = "",
        formula: str = "",
        basis: Basis | None = None,
        origin: Origin = "derived",
    ) -> None:
        """Records a value from which nothing is worked out, so that an override would change nothing."""
        value = value if value is None or isinstance(value, str | bool) else float(value)
        basis = self.basis if basis is None else basis
        self.values.append(
            Value(name, value, measure, symbol, formula, self.clause, origin, basis, self.group)
        )

    def finding(self, name: str, words: str) -> None:
        """Records a result that is no number."""
        self.values.append(Value(name, words, clause=self.clause, group=self.group))

    def choice(
        self, name: str, value: float | str | bool, given: bool, measure: Measure = "number", note: str = ""
    ) -> None:
        """Records an input, as given or as its default."""
        self.values.append(
            Value(
                name, value, measure, formula=note, origin="given" if given else "default", group=self.group
            )
        )

    def setting(
        self, options: object, key: str, given: Container[str], measure: Measure = "number", note: str = ""
    ) -> None:
        """Records one attribute of `options`. `given` names those that the user gave."""
        value = getattr(options, key)
        self.choice(key, float(value) if isinstance(value, float) else value, key in given, measure, note)

    def warn(self, warning: str) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)

    def _term(self, name: str) -> Term:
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
        terms: Sequence[str | Term] = (),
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
