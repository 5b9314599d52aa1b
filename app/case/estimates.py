"""A case on cone tests, in their weak and their strong estimate. Neither is safe for every check."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from typing import Any

from pipebed.case.walls import Case
from pipebed.case.worst_of import Pick, in_its_combination, worst_of
from pipebed.record.checks import Check
from pipebed.record.progress import Progress
from pipebed.results import Results

_UNSAFE = {
    "weak": "It understates the load from moving ground, and that of the earth.",
    "strong": "It overstates what holds the pipe down and what a bore can bear.",
}


def estimates(case: Case) -> dict[str, Case]:
    """By name. A case without cone tests has one, with no name."""
    ground: Any = getattr(case, "ground", None)
    if not (ground and ground.cpt):
        return {"": case}
    return {
        name: case.model_copy(update={"ground": ground.model_copy(update={"estimate": name})})
        for name in ground.estimates()
    }


def in_each_estimate(
    case: Case,
    run: Callable[[Case, Progress], Results],
    progress: Progress,
    key: Callable[[Check], Hashable] = in_its_combination,
    picks: Mapping[str, Pick] | None = None,
) -> Results:
    """Each check in the soil that governs it. The values are those of the soil that governs the verdict."""
    cases = estimates(case)

    def judged(count: int, one: Case) -> Results:
        return run(one, lambda task, done: progress(task, (count + done) / len(cases)))

    runs = {name: judged(count, one) for count, (name, one) in enumerate(cases.items())}
    if len(runs) == 1:
        return said_to_be(*runs.popitem())
    return worst_of(dict(sorted(runs.items(), key=lambda pair: _rank(pair[1]))), "soil", key, picks)


def said_to_be(estimate: str, results: Results) -> Results:
    """Of a verdict that rests on one estimate alone."""
    if not estimate:
        return results
    said = f"Only the {estimate} estimate of the cone tests was judged. {_UNSAFE[estimate]}"
    return replace(results, basis=(*results.basis, said))


def _rank(results: Results) -> list[float]:
    """A check that no soil changes may be the highest, and the next ones then decide."""
    return sorted(-round(check.utilisation, 6) for check in results.checks)
