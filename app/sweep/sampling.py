"""From [[vary]] to each variant's values: a grid, or samples."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from pipebed.record.arrays import Array
from pipebed.record.errors import CaseError, InputProblem
from pipebed.sweep.address import Address, Setting
from pipebed.sweep.spec import MAX_VARIANTS, Sweep, Vary

_LEAST_KEPT = 1e-3  # of a distribution between its cuts; less is a slip of the units


class Varied(NamedTuple):
    """One column of inputs."""

    addresses: tuple[Address, ...]  # all take the same value
    settings: list[Setting]  # one for each variant
    description: str

    @property
    def name(self) -> str:
        return " = ".join(address.key for address in self.addresses)


@contextmanager
def problems_at(place: str, problems: list[InputProblem]) -> Iterator[None]:
    """Collect what is wrong, so that all is told at once."""
    try:
        yield
    except CaseError as error:
        problems += error.problems
    except ValueError as error:
        problems.append(InputProblem(place, str(error)))


def varied(sweep: Sweep, find: Callable[[str], Address]) -> list[Varied]:
    problems: list[InputProblem] = []
    columns = []
    shares = _shares(sweep)
    for index, vary in enumerate(sweep.vary):
        place = f"vary[{index + 1}]"
        with problems_at(f"{place}.input", problems):
            addresses = tuple(map(find, vary.input))
            if len({(one.numeric, one.continuous, one.measure) for one in addresses}) > 1:
                raise ValueError("These inputs cannot take the same value. Give each its own [[vary]].")
            with problems_at(place, problems):
                settings = _settings(vary, addresses[0], place, None if shares is None else shares[:, index])
                columns.append(Varied(addresses, settings, _described(vary, shares is not None)))
    if problems:
        raise CaseError(*problems)
    if shares is not None:
        return columns
    if (count := math.prod(len(column.settings) for column in columns)) > MAX_VARIANTS:
        cause = f"The grid has {count:,} variants, and the limit is {MAX_VARIANTS:,}."
        raise CaseError(InputProblem("vary", cause, "Give fewer values, or take samples."))
    grid = zip(*product(*(column.settings for column in columns)), strict=True)
    return [column._replace(settings=list(one)) for column, one in zip(columns, grid, strict=True)]


def _shares(sweep: Sweep) -> Array | None:
    """For each sample and input, the fraction of the distribution that lies below its value."""
    if not sweep.samples:
        return None
    from scipy.stats import qmc

    generator = np.random.default_rng(sweep.seed)
    if sweep.method == "random":
        return generator.random((sweep.samples, len(sweep.vary)))
    return qmc.LatinHypercube(len(sweep.vary), seed=generator).random(sweep.samples)


def _settings(vary: Vary, address: Address, place: str, shares: Array | None) -> list[Setting]:
    problems: list[InputProblem] = []
    levels, numbers = [], {}
    for count, value in enumerate(vary.values or (), 1):
        with problems_at(f"{place}.values[{count}]", problems):
            levels.append(address.read(value))
    if not vary.values and not (address.continuous if vary.distribution else address.numeric):
        entry = f", or name one entry, as in {address.key}[1]" if address.form.items else ""
        raise ValueError(
            f"{address.key} has no range of numbers to take values from. List its `values`{entry}."
        )
    for key in ("min", "max", "mode", "mean", "median", "standard_deviation"):
        if (given := getattr(vary, key)) is not None:
            change = key == "standard_deviation" and address.measure == "temperature"
            with problems_at(f"{place}.{key}", problems):
                numbers[key] = address.number(given, "temperature_change" if change else None)
    if problems:
        raise CaseError(*problems)
    if numbers.get("min", -math.inf) >= numbers.get("max", math.inf):
        raise ValueError("`max` must be more than `min`. Swap them, or check their units.")
    if vary.count:
        levels = [address.at(one) for one in np.linspace(numbers["min"], numbers["max"], vary.count).tolist()]
    if shares is None:
        return levels
    if levels:
        return [levels[int(share * len(levels)) % len(levels)] for share in shares]
    if address.measure == "temperature" and (vary.variation or vary.distribution == "lognormal"):
        raise ValueError(
            "A temperature's zero is arbitrary. Use a normal distribution with standard_deviation."
        )
    return [address.at(one) for one in _quantiles(vary, numbers, shares).tolist()]


def _quantiles(vary: Vary, numbers: dict[str, float], shares: Array) -> Array:
    low, high = numbers.get("min", -math.inf), numbers.get("max", math.inf)
    law = _distribution(vary, numbers, low, high)
    below, kept = law.cdf(low), law.cdf(high) - law.cdf(low)
    if not kept >= _LEAST_KEPT:
        raise ValueError(
            "`min` and `max` cut off nearly all of the distribution. Check them and their units."
        )
    return np.clip(law.ppf(np.clip(below + kept * shares, 1e-15, 1 - 1e-15)), low, high)


def _distribution(vary: Vary, numbers: dict[str, float], low: float, high: float) -> Any:
    from scipy import stats

    if vary.distribution == "uniform":
        return stats.uniform(low, high - low)
    if vary.distribution == "triangular":
        if not low <= numbers["mode"] <= high:
            raise ValueError("`mode` must lie between `min` and `max`. Check them and their units.")
        return stats.triang((numbers["mode"] - low) / (high - low), low, high - low)
    centre = numbers.get("mean", numbers.get("median", 0.0))
    if vary.distribution == "lognormal" and centre <= 0:
        raise ValueError("A lognormal value is more than zero. Give a positive mean or median.")
    if vary.log_deviation:
        return stats.lognorm(vary.log_deviation, scale=centre)
    deviation = numbers.get("standard_deviation", abs(centre) * (vary.variation or 0))
    if deviation <= 0:
        raise ValueError(
            "The standard deviation must be more than zero. Put a fixed value in the case itself."
        )
    if vary.distribution == "normal":
        return stats.norm(centre, deviation)
    spread = 1 + (deviation / centre) ** 2
    return stats.lognorm(math.sqrt(math.log(spread)), scale=centre / math.sqrt(spread))


def _described(vary: Vary, sampled: bool) -> str:
    given = [
        (key, value) for key, value in vary if value is not None and key not in ("input", "distribution")
    ]
    words = ", ".join(
        _listed(value) if key == "values" else f"{key.replace('_', ' ')} {getattr(value, 'text', value)}"
        for key, value in sorted(given, key=lambda pair: pair[0] in ("min", "max"))
    )
    lead = vary.distribution or ("equally likely" if sampled else "")
    return f"{lead}: {words}" if lead else words


def _listed(values: Sequence[Any]) -> str:
    return ", ".join(map(str, values if len(values) <= 12 else (*values[:10], "…", values[-1])))
