"""How numbers, places and verdicts are put into words, alike in the terminal, the plots and the report."""

import re
from collections.abc import Iterable

import numpy as np

from pipebed.output.vocabulary import value_in_words
from pipebed.record.checks import MAIN, UNBOUNDED, Check
from pipebed.record.tables import Column
from pipebed.record.values import Basis, Measure
from pipebed.results import Results, StageResult
from pipebed.units.measures import UnitSystem, shown
from pipebed.units.text import Cell, in_units, plain, quantity


def words(key: str) -> str:
    return key.replace("_", " ")


def headed(name: str, measure: Measure, units: UnitSystem) -> str:
    """A column head or an axis label."""
    unit = shown(measure, units).label
    return f"{name} [{unit}]" if unit else name


def number(value: Cell, measure: Measure, units: UnitSystem) -> str:
    """As `quantity`, for a cell whose column head has the unit."""
    text = quantity(value, measure, units)
    return text if isinstance(value, str) else text.removesuffix(shown(measure, units).label).strip()


def cells(column: Column, most: int, units: UnitSystem) -> list[str]:
    """The first `most` cells, with equal decimals where one scale suits them, and no rounding noise."""
    given, measure = column.cells[:most], column.measure
    numbers = {
        row: in_units(cell, measure, units)
        for row, cell in enumerate(given)
        if isinstance(cell, float) and abs(cell) < 1e300
    }
    sizes = np.abs(list(numbers.values()))
    sizes = sizes[sizes > 1e-8 * sizes.max(initial=0)]
    texts = [number(cell, measure, units) for cell in given]
    if not len(sizes):
        return texts
    # Four digits of the largest, and three of the smallest.
    places = max(3 - _order(sizes.max()), 2 - _order(sizes.min()), 0)
    places = min(max(places, 2), 3) if measure == "length" else places
    alike = places + max(_order(sizes.max()), 0) <= 5 or measure == "length"
    while places and all(round(one, places - 1) == round(one, places) for one in numbers.values()):
        places -= 1
    for row, one in numbers.items():
        if alike:
            texts[row] = f"{round(one, places) + 0.0:.{places}f}"
        elif abs(one) < sizes.min():
            texts[row] = "0"
        if measure == "number" and one > 1 + 1e-9 and re.fullmatch(r"1(\.0*)?", texts[row]):
            texts[row] = f"{one:.{-_order(one - 1)}f}"  # it may be a utilisation, which fails
    return texts


def _order(size: float) -> int:
    return int(np.floor(np.log10(size)))


def used(check: Check, places: int = 2) -> str:
    """The utilisation of a check, as text."""
    if check.utilisation >= UNBOUNDED and not (check.limit > 0 and check.demand < 1e300):
        return "unbounded"
    return utilisation_text(check.utilisation, places)


def utilisation_text(utilisation: float, places: int = 2) -> str:
    """One that fails is never rounded down to 1."""
    if utilisation >= UNBOUNDED:
        return f"over {UNBOUNDED:.0f}"
    text = f"{utilisation:.{places}f}"
    return f"{max(utilisation, 1.001):.3f}" if float(text) == 1 < utilisation else text


def place(check: Check, units: UnitSystem) -> str:
    parts = []
    if check.chainage is not None:
        parts.append(f"chainage {quantity(check.chainage, 'length', units)}")
    if check.line is not None:
        parts.insert(0, f'branch "{check.line}"' if line_of(check) else "main line")
    if check.stage is not None:
        early = check.share is not None and check.share < 1
        parts.append(f'stage "{check.stage}"' + (f" at {share(check.share or 0)}" if early else ""))
    if check.combination is not None:
        parts.append(f'combination "{check.combination}"')
    return ", ".join(parts)


def line_of(placed: Check | StageResult) -> str:
    """The branch that it is on; "" for the main line."""
    return "" if placed.line in (None, MAIN) else str(placed.line)


def share(done: float) -> str:
    """Of a stage. An unfinished one is never rounded up to 100 %."""
    return f"{min(100 * done, 99.9) if done < 1 else 100:.3g} %"


def ranked(results: Results) -> list[Check]:
    """Each check in the stage and combination that govern it, the highest utilisation first."""
    by_use = sorted(results.checks, key=lambda check: -check.utilisation)
    return [family[0] for family in families(by_use)]


def families(checks: Iterable[Check]) -> list[list[Check]]:
    """Each check of a line with its repeats in other stages and combinations, highest utilisation first."""
    found: dict[tuple[str, ...], list[Check]] = {}
    for check in checks:
        found.setdefault((check.id, check.title, check.clause, check.formula, line_of(check)), []).append(
            check
        )
    return [sorted(family, key=lambda check: -check.utilisation) for family in found.values()]


def verdict(results: Results) -> str:
    """The sentence that follows PASS, FAIL or STOPPED."""
    count, failed = len(results.checks), sum(not check.passed for check in results.checks)
    failing = (
        f"{failed} of {count} checks {'fails' if failed == 1 else 'fail'}."
        if count > 1
        else "The check fails."
    )
    if stop := results.stop:
        return f"{stop.message} Up to there: {failing.lower()}" if failed else stop.message
    if failed:
        return failing
    return {0: "No check was made.", 1: "The check holds."}.get(count, f"All {count} checks hold.")


def conclusions(results: Results) -> list[str]:
    """What a study answers besides its checks: the values that it puts in the group "Conclusion"."""
    return [
        f"{words(value.name).capitalize()}: {quantity(value.value, value.measure, results.units)}"
        for value in results.derived
        if value.group == "Conclusion"
    ]


def unconfirmed(results: Results) -> list[tuple[str, Basis]]:
    """Each formula that is fitted, from memory or unverified, once however often it is used."""
    checks = ((check.title, check.basis) for check in results.checks if check.basis)
    values = ((value_in_words(value), value.basis) for value in results.derived if value.basis)
    return list(dict.fromkeys((*checks, *values)))


def stage_name(stage: StageResult) -> str:
    return stage.name if stage.completed >= 1 else f"{stage.name} ({share(stage.completed)})"


def stage_title(stage: StageResult) -> str:
    name = f'Stage "{plain(stage.name)}"'
    return name if stage.completed >= 1 else f"{name}, stopped at {share(stage.completed)}"
