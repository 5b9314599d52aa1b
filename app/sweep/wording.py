"""A sweep's outcome in words, alike in the terminal and the report."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator

from pipebed.case.provenance import with_provenance
from pipebed.output.vocabulary import input_in_words
from pipebed.results import Results
from pipebed.sweep.plan import Plan
from pipebed.sweep.statistics import Tally, trusted
from pipebed.sweep.summary import Summary

_METHODS = {
    "grid": "variants on a grid",
    "table": "variants from a table",
    "random": "random samples",
    "latin_hypercube": "Latin-hypercube samples",
}
_STATUSES = ("pass", "fail", "stopped", "refused", "crashed")
_MOST_LINES, _LEAST_SAMPLES = 6, 30


def status(results: Summary) -> str:
    """Of the sweep as a whole: "stopped" if any variant has no verdict."""
    if not all(row.finished for row in results.variants):
        return "stopped"
    return "fail" if results.statuses["fail"] else "pass"


def headline(results: Summary) -> str:
    sweep, counts = results.plan.sweep, {str(key): many for key, many in results.statuses.items()}
    seed = f" (seed {sweep.seed})" if results.sampled else ""
    found = ", ".join(f"{counts[key]} {key}" for key in _STATUSES if key in counts)
    return f"{results.plan.count} {_METHODS[sweep.method]}{seed}: {found}."


def percent(share: float | None, count: int, up: bool = False) -> str:
    """With the digits that so many samples can carry; rounded down, unless it is an upper bound."""
    assert share is not None
    digits = 1 if count <= 1000 else len(str(count - 1)) - 2
    scaled = round(share * 10 ** (digits + 2), 6)
    return f"{(math.ceil(scaled) if up else math.floor(scaled)) / 10**digits:.{digits}f} %"


def chance(one: Tally, count: int) -> str:
    if one.probability is None:
        return f"{one.passed} of {count}"
    interval = f"{percent(one.low, count)} to {percent(one.high, count, up=True)}"
    return f"{percent(one.probability, count)} ({interval})"


def _grouped(texts: Iterable[tuple[int, str]]) -> Iterator[tuple[int, int, str]]:
    """Texts that differ in their figures only: how many variants have them, the first one, and its text."""
    groups: dict[str, dict[int, str]] = {}
    for number, text in texts:
        groups.setdefault(re.sub(r"-?\d[\d.,]*(e[-+]?\d+)?", "#", text), {}).setdefault(number, text)
    for group in sorted(groups.values(), key=len, reverse=True):
        yield len(group), *next(iter(group.items()))


def _among(many: int, first: int) -> str:
    return f"Variant {first}" if many == 1 else f"{many} variants, such as {first}"


def troubles(results: Summary) -> list[tuple[str, str]]:
    """Why variants have no verdict."""
    return [
        (kind.capitalize(), f"{_among(many, first)}: {text}")
        for kind in ("crashed", "refused", "stopped")
        for many, first, text in _grouped((r.number, r.reason) for r in results.variants if r.status == kind)
    ]


def warnings(results: Summary) -> list[str]:
    rows, found = results.variants, []
    if open_ended := max(one.undecided for one in results.limits.values()):
        counted = "They count as not passing" if results.sampled else "They are not counted as passing"
        found.append(f"Up to {open_ended} of {len(rows)} variants leave a limit undecided. {counted}.")
    if left_out := sum(not trusted(row) for row in rows):
        found.append(
            f"The sensitivities leave out {left_out} of {len(rows)} variants, whose analysis proves nothing. "
            "These are often the worst."
        )
    if unchecked := sum(row.finished and not row.used for row in rows):
        found.append(f"In {unchecked} variants no check was made. They pass for that reason alone.")
    for name in results.plan.job.outputs:
        if not any(name in row.values for row in rows):
            found.append(f"No variant gives a value `{name}`.")
    told = Counter(text for row in rows for text in row.warnings)
    # The variants get the rows of the case's files, and so not what their readers said.
    of_files = set(with_provenance(Results(), results.plan.case).warnings) - {
        *told,
        *results.as_written.warnings,
    }
    groups = _grouped((row.number, text) for row in rows for text in row.warnings)
    found += [*results.plan.warnings, *sorted(of_files)]
    return found + [f"{_among(many, first)}: {text}" for many, first, text in groups]


def basis(results: Summary) -> tuple[str, ...]:
    """A sweep may vary the very factors that this quotes."""
    said = results.as_written.about.get("basis", [])
    return (
        ("This is of the case as written; a variant has its own values of what is varied.", *said)
        if said
        else ()
    )


def summary(results: Summary) -> Iterator[tuple[str, str]]:
    """(label, text) for the terminal."""
    count = results.plan.count
    yield "Variants", headline(results)
    for index, text in enumerate(basis(results)):
        yield "" if index else "Basis", text
    if results.resumed:
        yield "Resumed", f"{results.resumed} rows were there already."
    if results.sampled:
        yield (
            "Passing",
            f"The probability, with its {results.plan.sweep.confidence * 100:g} % confidence interval:",
        )
    whole, *limits = results.limits.values()
    alike = [one for one in limits if not one.failed and one.passed == limits[-1].passed]
    alike = alike if len(alike) > 1 else []
    lines = [f"{chance(one, count)}: {one.title}" for one in (whole, *limits) if one not in alike]
    if alike and len(alike) < len(limits):
        lines.append(f"{chance(alike[0], count)}: each of the other {len(alike)} limits")
    for index, line in enumerate(lines):
        yield "" if index or results.sampled else "Passing", line
    # A table's inputs may move together, and a few samples prove nothing: neither tells which input matters.
    telling = results.plan.sweep.method == "grid" or (results.sampled and count >= _LEAST_SAMPLES)
    for response in results.responses[:1] if telling else ():
        found = results.sensitivities[response.name]
        words = labels(results.plan)
        by_share = sorted(found, key=lambda name: -found[name].share)
        leading = [f"{words[name]} ({name})" for name in by_share if found[name].share >= 0.02]
        if leading and len(results.inputs) > 1:
            yield "Sensitive", f"{response.title} depends most on: {'; then '.join(leading[:3])}."
    for listed in (troubles(results), [("Warning", text) for text in warnings(results)]):
        yield from listed[:_MOST_LINES]
        if len(listed) > _MOST_LINES:
            yield "", f"And {len(listed) - _MOST_LINES} more; see sweep.csv."


def labels(plan: Plan) -> dict[str, str]:
    """Each varied input in a few words, by its name. Its table is named where two would read alike."""
    keys = {one.name: one.addresses[0].key for one in plan.inputs}
    brief = [input_in_words(key).rpartition(": ")[2] for key in keys.values()]
    return {
        name: words if brief.count(words) == 1 else input_in_words(key)
        for (name, key), words in zip(keys.items(), brief, strict=True)
    }
