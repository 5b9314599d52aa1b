"""What changed between two runs: inputs, checks and warnings."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from pipebed.output.vocabulary import entry_in_words, input_in_words
from pipebed.output.wording import line_of, ranked, used, verdict
from pipebed.record.checks import Check
from pipebed.record.values import Value
from pipebed.results import Results
from pipebed.units.measures import UnitSystem, show
from pipebed.units.text import quantity

_SLIGHT = 5e-4  # of utilisation: less is not listed, unless the verdict turns
_MOST_LINES = 20


class InputChange(NamedTuple):
    key: str
    before: Value | None
    after: Value | None

    @property
    def words(self) -> str:
        return input_in_words(self.key)

    def texts(self, units: UnitSystem) -> tuple[str, str]:
        """With as many digits as tell them apart."""
        before, after = (_input_text(one, units) for one in (self.before, self.after))
        if before != after or self.before is None or self.after is None:
            return before, after
        if isinstance(self.before.value, float) and isinstance(self.after.value, float):
            return (
                show(self.before.value, self.before.measure, units, 12),
                show(self.after.value, self.after.measure, units, 12),
            )
        return before, f"{after}, with other values"


class CheckChange(NamedTuple):
    before: Check | None
    after: Check | None

    @property
    def check(self) -> Check:
        check = self.after or self.before
        assert check is not None
        return check

    @property
    def title(self) -> str:
        return self.check.title + (f', branch "{line}"' if (line := line_of(self.check)) else "")

    @property
    def turn(self) -> str:
        if self.before is None or self.after is None:
            return (
                "no longer made" if self.after is None else "new" if self.after.passed else "new, and fails"
            )
        if self.before.passed == self.after.passed:
            return "" if self.after.passed else "still fails"
        return "now holds" if self.after.passed else "now fails"

    @property
    def texts(self) -> tuple[str, str]:
        before, after = (used(check, 3) if check else "–" for check in self)
        return before, after

    @property
    def size(self) -> float:
        """For the order: turns of the verdict first."""
        before, after = (one.utilisation if one else 0.0 for one in self)
        rank = {"now fails": 3, "new, and fails": 3, "now holds": 2, "no longer made": 1, "new": 1}
        return 1e4 * rank.get(self.turn, 0) + abs(after - before)


@dataclass(frozen=True)
class Comparison:
    before: Results
    after: Results
    inputs: list[InputChange]
    checks: list[CheckChange]
    unchanged: int  # checks
    remarks: list[tuple[str, str]]  # label and text

    def lines(self) -> Iterator[tuple[str, str]]:
        """For the terminal."""
        for label, results in (("Before", self.before), ("After", self.after)):
            yield label, outcome(results)
        inputs = [
            "{} ({}): {} → {}".format(one.words, one.key, *one.texts(self.after.units)) for one in self.inputs
        ]
        checks = [
            "{}, {}: {} → {}".format(one.title, one.check.clause, *one.texts)
            + f", {one.turn}" * bool(one.turn)
            for one in self.checks
        ]
        for label, texts in (("Inputs", inputs), ("Checks", checks)):
            more = [f"and {len(texts) - _MOST_LINES} more"] * (len(texts) > _MOST_LINES)
            for count, text in enumerate(
                [*texts[:_MOST_LINES], *more] or ["None of those listed has changed."]
            ):
                yield "" if count else label, text
        yield from self.remarks

    def data(self) -> dict[str, Any]:
        """For scripts, in SI."""

        def sides(pair: Any, part: str) -> dict[str, Any]:
            return {side: getattr(getattr(pair, side), part, None) for side in ("before", "after")}

        return {
            "status": sides(self, "status"),
            "input_hash": sides(self, "input_hash"),
            "inputs": [{"name": one.key} | sides(one, "value") for one in self.inputs],
            "checks": [
                {"id": one.check.id, "title": one.check.title, "line": one.check.line}
                | sides(one, "utilisation")
                for one in self.checks
            ],
            "remarks": [text for _, text in self.remarks],
        }


def outcome(results: Results) -> str:
    check = results.governing
    governing = f" Governing: {check.title}, {used(check)}." if check else ""
    return f"{results.status.upper()}. {verdict(results)}{governing}"


def compare(before: Results, after: Results) -> Comparison:
    old, new = ({one.name: one for one in results.inputs} for results in (before, after))
    inputs = [InputChange(key, old.get(key), new.get(key)) for key in new | old]
    inputs = [one for one in inputs if _differ(one.before, one.after)]
    # What was typed comes before the defaults that it brought along.
    inputs.sort(
        key=lambda one: all(side is None or side.origin == "default" for side in (one.before, one.after))
    )
    checks = _paired(ranked(before), ranked(after))
    changed = sorted((one for one in checks if one.size >= _SLIGHT), key=lambda one: -one.size)
    remarks = list(_remarks(before, after, bool(inputs)))
    return Comparison(before, after, inputs, changed, len(checks) - len(changed), remarks)


def _paired(before: list[Check], after: list[Check]) -> list[CheckChange]:
    """Each check where it governs. One whose formula or wording has changed is still the same check."""
    old, new, pairs = list(before), list(after), []
    for parts in (("id", "title", "clause", "formula"), ("id", "title"), ("id",)):
        for check in list(new):
            same = (
                one
                for one in old
                if line_of(one) == line_of(check) and all(getattr(one, p) == getattr(check, p) for p in parts)
            )
            if other := next(same, None):
                pairs.append(CheckChange(other, check))
                old, new = [one for one in old if one is not other], [one for one in new if one is not check]
    return [*pairs, *(CheckChange(None, one) for one in new), *(CheckChange(one, None) for one in old)]


def _differ(before: Value | None, after: Value | None) -> bool:
    if before is None or after is None:
        return True
    if isinstance(before.value, float) and isinstance(after.value, float):
        return not math.isclose(before.value, after.value, rel_tol=1e-11)
    hashed = bool(before.clause and after.clause)
    return before.value != after.value or (hashed and before.clause != after.clause)


def _input_text(value: Value | None, units: UnitSystem) -> str:
    if value is None:
        return "not given"
    text = (
        entry_in_words(value) if isinstance(value.value, str) else quantity(value.value, value.measure, units)
    )
    return f"{text} (default)" if value.origin == "default" else text


def _remarks(before: Results, after: Results, inputs_differ: bool) -> Iterator[tuple[str, str]]:
    for what in ("kind", "title", "version"):
        if getattr(before, what) != getattr(after, what):
            yield "Note", f'The {what} was "{getattr(before, what)}", and is "{getattr(after, what)}".'
    for key in after.title_block | before.title_block:
        old, new = (one.title_block.get(key, "") for one in (before, after))
        if old != new:
            yield "Note", f'The {key.replace("_", " ")} was "{old}", and is "{new}".'
    if before.input_hash != after.input_hash and not inputs_differ and before.title == after.title:
        yield (
            "Note",
            "The hashes of the inputs differ, so something has changed inside a long list or a file.",
        )
    if before.about_stations and after.about_stations and before.about_stations != after.about_stations:
        was, now = before.about_stations, after.about_stations
        yield "Note", f"The plots along the pipe are not of the same combination. Before: {was} After: {now}"
    for label, part in (("Warning", "warnings"), ("Basis", "basis"), ("Unassessed", "not_assessed")):
        was, now = getattr(before, part), getattr(after, part)
        yield from ((label, f"New: {text}") for text in now if text not in was)
        yield from ((label, f"Gone: {text}") for text in was if text not in now)
