"""A calculation written down as it goes, with the user's overrides taking the place of derived values."""

from collections.abc import Mapping

from pipebed.case.fields import Model
from pipebed.record.checks import Basis
from pipebed.record.checks import Measure
from pipebed.record.checks import Value

# Two values that should be alike and differ by more than this factor get a warning.
FAR_APART = 20


class Worksheet:
    """`group`, `clause` and `basis` apply to every value put down until the next heading."""

    def __init__(self, overrides: Mapping[str, float | None] | None = None) -> None:
        self.overrides = {name: value for name, value in (overrides or {}).items() if value is not None}
        self.values: list[Value] = []
        self.warnings: list[str] = []
        self.heading("")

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

    def show(
        self,
        name: str,
        value: float | str | bool | None,
        measure: Measure = "number",
        symbol: str = "",
        formula: str = "",
        basis: Basis | None = None,
    ) -> None:
        """Records a value from which nothing is worked out, so that an override would change nothing."""
        value = value if value is None or isinstance(value, str | bool) else float(value)
        basis = self.basis if basis is None else basis
        self.values.append(
            Value(name, value, measure, symbol, formula, self.clause, "derived", basis, self.group)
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

    def setting(self, table: Model, key: str, measure: Measure = "number", note: str = "") -> None:
        """Records one key of a table of the case."""
        value = getattr(table, key)
        value = float(value) if isinstance(value, float) else value
        self.choice(key, value, key in table.model_fields_set, measure, note)

    def warn(self, warning: str) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)
