"""The record of one verification, and how to make it."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pipebed.record.values import Basis, Measure, Value

# Stands for "no finite utilisation", so that results stay strict JSON.
UNBOUNDED = 999.0
MAIN = "main"  # the name of the route's own line, in a case with branches

Term = tuple[str, ArrayLike, Measure]  # a number that is put into a formula, after its symbol


@dataclass(frozen=True)
class Check:
    """One verification, at the place where it governs. It holds when demand <= limit."""

    id: str
    title: str
    clause: str
    formula: str
    terms: tuple[Value, ...]
    demand: float
    limit: float
    measure: Measure
    basis: Basis = ""
    note: str = ""
    stage: str | None = None
    share: float | None = None  # of the stage, where the check governs
    chainage: float | None = None
    combination: str | None = None
    # The utilisation at every station, for a check made along the pipe.
    along: NDArray[np.float64] | None = field(default=None, compare=False, repr=False)
    line: str | None = None  # "main" or a branch's name, in a case with branches

    @property
    def utilisation(self) -> float:
        return float(utilisation(self.demand, self.limit))

    @property
    def passed(self) -> bool:
        return self.utilisation <= 1.0


def utilisation(demand: ArrayLike, limit: ArrayLike) -> NDArray[np.float64]:
    """Demand over limit. A demand above a limit of 0 or less fails, and so does any NaN."""
    demand, limit = np.asarray(demand, float), np.asarray(limit, float)
    ratio = np.where(demand <= limit, 0.0, UNBOUNDED)
    np.divide(demand, limit, out=ratio, where=limit > 0)
    return np.fmin(ratio, UNBOUNDED)


def governing(used: NDArray[np.float64]) -> int:
    """The index of the greatest. Of places that differ only by rounding it is the first, so that a
    symmetric case always names the same place."""
    most = used.max()
    return int(np.argmax(used >= most - 1e-9 * abs(most)))


def verify(
    id: str,
    title: str,
    *,
    clause: str,
    formula: str,
    demand: ArrayLike,
    limit: ArrayLike,
    measure: Measure,
    terms: Sequence[Term] = (),
    chainage: NDArray[np.float64] | None = None,
    basis: Basis = "",
    note: str = "",
    among: NDArray[np.bool_] | None = None,
) -> Check:
    """Check one section, or every station at once and keep the worst.

    `among` marks the stations to which the check applies.
    """
    used = utilisation(demand, limit)
    worst = governing(used if among is None else np.where(among, used, -1.0))
    used = used if among is None else used * among

    def there(numbers: ArrayLike) -> float:
        array = np.asarray(numbers)
        return float(array[worst] if array.ndim else array)

    return Check(
        id=id,
        title=title,
        clause=clause,
        formula=formula,
        terms=tuple(Value(symbol, there(numbers), kind, symbol) for symbol, numbers, kind in terms),
        demand=there(demand),
        limit=there(limit),
        measure=measure,
        basis=basis,
        note=note,
        chainage=None if chainage is None else there(chainage),
        along=used if used.ndim else None,
    )


def in_its_stage(check: Check) -> Hashable:
    return check.stage, check.id, check.line


def worst(
    checks: Iterable[Check], key: Callable[[Check], Hashable] = in_its_stage, tie: float = 1e-9
) -> list[Check]:
    """For each key, the check of highest utilisation; of those within `tie` of each other, the first."""
    kept: dict[Hashable, Check] = {}
    for check in checks:
        other = kept.setdefault(key(check), check)
        if other is not check and check.utilisation > other.utilisation * (1 + tie):
            kept[key(check)] = check
    return list(kept.values())


def worst_along(checks: Sequence[Check]) -> Check:
    """The governing one of a check made several times at the same stations, with the envelope of them all."""
    along = [check.along for check in checks if check.along is not None]
    found = max(checks, key=lambda check: check.utilisation)
    return replace(found, along=np.max(along, axis=0)) if along else found
