"""The limits of a movement that needs a whole run for each of its sizes: one that travels past the pipe, or
one that is not in proportion to its cause."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from pipebed.fem.analysis import Settings, solve
from pipebed.fem.combinations import Combination
from pipebed.fem.limit_search import Curves, Limit, Search, limit_checks, stop_limit
from pipebed.fem.model import Model
from pipebed.record.checks import Check
from pipebed.soil.movement import Caused, Movement, scaled

_BRACKET, _TRIES = 1.01, 14


def is_proportional(movement: Movement) -> bool:
    return not isinstance(movement, Caused) or movement.cause.proportional


def resized(movements: tuple[Movement, ...], factor: float) -> tuple[Movement, ...]:
    """Those that are not in proportion must have been built at that size."""
    return tuple(scaled(one, factor) if is_proportional(one) else one for one in movements)


class WholeSearch(Search):
    """`built` gives the combination's model with what is not in proportion at a multiple of its size."""

    def __init__(
        self,
        combination: Combination,
        stage: int,
        options: Settings,
        furthest: float,
        built: Callable[[float], Model],
    ) -> None:
        self._built = built
        self._tried: dict[float, tuple[dict[str, float], dict[str, Limit], float]] = {}
        super().__init__(combination, stage, options, furthest)

    def model_at(self, *factors: float) -> Model:
        """The whole history, with its later stages and its blowdowns."""
        (factor,) = factors

        def moved(line: Model) -> Model:
            stages = list(line.stages)
            stages[self.stage] = replace(
                stages[self.stage], ground=resized(stages[self.stage].ground, factor)
            )
            return replace(line, stages=tuple(stages))

        return self._built(factor).each(moved)

    def afterwards(self, safe: float) -> Iterator[Limit]:
        """Any limit short of `safe` that the rough estimates have missed, or that a stop has hidden."""
        if safe not in self._tried:
            self._try(safe)
            self.curves = self._curves()
        done: set[str] = set()
        while early := [
            key for key in self.curves.limits if key not in done and self._bracket(key)[0] < safe
        ]:
            done.add(early[0])
            if self._bracket(early[0])[1] < np.inf:
                safe = min(safe, (limit := self.sharpened(self._limit(early[0]))).factor)
                yield limit

    def _run(self, options: Settings, *factors: float) -> Curves:
        for factor in (0.0, *factors[::3]):
            self._try(factor)  # on converged meshes, as each may become a bracket's end
        return self._curves()

    def _try(self, factor: float) -> None:
        criteria, model = self.combination.criteria, self.model_at(factor)
        run = solve(model, self.options, criteria.assess)
        worst: dict[str, Check] = {}
        for check in limit_checks(run, criteria, self.options):
            self.described.setdefault(check.id, check)
            if check.id not in worst or check.utilisation > worst[check.id].utilisation:
                worst[check.id] = check
        used = {key: check.utilisation for key, check in worst.items()}
        limits = {key: Limit.of(check, factor) for key, check in worst.items()}
        if run.stop and run.stop.reason != "unstable":
            limit = stop_limit(run.stop, factor)._replace(stage=model.stages[run.stop.at.stage].name)
            used[limit.id], limits[limit.id] = np.inf, limit
        if run.stop:
            # What has not failed by then is not known.
            used = {key: one for key, one in used.items() if one > 1}
        self._tried[factor] = used, limits, run.error_estimate

    def _bracket(self, key: str) -> tuple[float, float, float]:
        """The last factor that passes, the first that fails, and the estimate between them."""
        known = {factor: used[key] for factor, (used, _, _) in self._tried.items() if key in used}
        high = min((factor for factor, used in known.items() if used > 1), default=np.inf)
        low = max((factor for factor in self._tried if factor < high), default=0.0)
        if high in (0.0, np.inf):
            return low, high, high
        below, above = known.get(low), known[high]
        share = 0.5 if below is None or above > 10 else (1 - below) / (above - below)
        return low, high, low + share * (high - low)

    def _limit(self, key: str, factor: float | None = None) -> Limit:
        _, high, estimate = self._bracket(key)
        named = [limits[key] for at, (_, limits, _) in self._tried.items() if key in limits and at == high]
        limit = named[0] if named else Limit.of(self.described[key], np.inf).at(None)._replace(stage=None)
        return limit._replace(factor=estimate if factor is None else factor)

    def _curves(self) -> Curves:
        factors = sorted(self._tried)
        keys = dict.fromkeys(key for used, _, _ in self._tried.values() for key in used)
        used = {
            key: np.maximum.accumulate([self._tried[factor][0].get(key, 0.0) for factor in factors])
            for key in keys
            if key in self.described
        }
        return Curves(np.array(factors), used, {key: self._limit(key) for key in keys}, 0.0)

    def sharpened(self, limit: Limit) -> Limit:
        """To the last factor that passes, within 1 % of one that fails."""
        if not 0 < limit.factor < np.inf:
            return limit
        for count in range(_TRIES):
            low, high, estimate = self._bracket(limit.id)
            if high <= _BRACKET * low or high == np.inf:
                break
            # A little to either side of the estimate closes the bracket; halving keeps it from creeping.
            aside = _BRACKET ** (0.45 if estimate - low < high - estimate else -0.45)
            guess = (low + high) / 2 if count % 3 == 2 else estimate * aside
            self._try(guess if low < guess < high else (low + high) / 2)
        low, high, _ = self._bracket(limit.id)
        if self._tried[low][2] > self.options.mesh_tolerance:
            self.warnings.append(f"The movement for “{limit.title}” still depends on the mesh.")
        self.curves = self._curves()
        return self._limit(limit.id, low if high < np.inf else high)
