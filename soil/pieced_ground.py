"""Ground that is known at a few verticals. Each holds up to halfway to the next."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf
from typing import NamedTuple

import numpy as np

from pipebed.record.arrays import Array, Indices
from pipebed.soil.ground import GroundProfile, Layer, Line, Soil, Vertical

_ASIDE = 0.005  # to either side of where two logs meet, so that each has a sample of its own
_OUT_OF_THE_WAY = 1000.0  # how far down the soils of later logs lie
FAR = 100.0


class Log(NamedTuple):
    chainage: float
    soils: tuple[Soil, ...]
    levels: tuple[float, ...]  # the top of each soil, and then the end of the log
    name: str = ""
    is_placed: bool = True


def nearest_log(logs: Sequence[Log], chainage: float | Array) -> Indices:
    return np.searchsorted(_meetings(logs), chainage)


def _meetings(logs: Sequence[Log]) -> Array:
    at = np.array([log.chainage for log in logs])
    return (at[:-1] + at[1:]) / 2


@dataclass(frozen=True, eq=False)
class PiecedGround(GroundProfile):
    """The soils are those of all logs in turn, and have no thickness outside their own log's stretch.
    Layers are level: the surface cuts them off, or the top one is filled up to it."""

    logs: tuple[Log, ...] = ()

    @classmethod
    def of(
        cls, logs: Sequence[Log], surface: Line, bottom: Line | None, water: Line | None, water_weight: float
    ) -> "PiecedGround":
        ends = [-inf, *_meetings(logs).tolist(), inf]
        high = float(surface[1].max())
        low = min(*(log.levels[-1] for log in logs), *surface[1]) - _OUT_OF_THE_WAY
        tops = []
        for log, start, end in zip(logs, ends, ends[1:], strict=False):
            for level in (high, *log.levels[1:-1]):
                steps = [(start, low), (start, level), (end, level), (end, high)]
                at, levels = zip(*[one for one in steps if abs(one[0]) < inf] or [(0.0, level)], strict=True)
                tops.append((np.array(at), np.array(levels)))
        soils = tuple(soil for log in logs for soil in log.soils)
        return cls(soils, (surface, *tops[1:]), bottom, water, water_weight, tuple(logs))

    def boundaries(self, chainage: float | Array) -> Array:
        levels = super().boundaries(chainage)
        if self.bottom is None:
            return levels
        return np.maximum(levels, np.minimum(np.interp(chainage, *self.bottom), levels[0]))

    def doubts(self, chainage: float, invert: float, dry: bool) -> Iterator[str]:
        log = self.logs[int(nearest_log(self.logs, chainage))]
        if invert < log.levels[-1]:
            yield (
                f"The pipe lies below the end of cone test {log.name}, whose last layer is taken to go on. "
                "Use a deeper test, and check the datum."
            )
        if log.is_placed and abs(chainage - log.chainage) > FAR:
            yield "The nearest cone test is over 100 m (330 ft) away. Add one, and check each `at`."
        if dry:
            yield "The ground of the cone tests is taken to be dry. Give its water_level, however deep."

    def unused(self, start: float, end: float) -> Iterator[str]:
        first, last = nearest_log(self.logs, np.array([start, end]))
        if names := [log.name for log in (*self.logs[:first], *self.logs[last + 1 :])]:
            listed = ", ".join(names)
            yield f"These cone tests lie too far beyond the route to be used: {listed}. Check each `at`."

    def vertical(self, chainage: float) -> Vertical:
        log = self.logs[int(nearest_log(self.logs, chainage))]
        layers = tuple(map(Layer, log.soils, log.levels, (*log.levels[1:-1], -inf)))
        own = Vertical(layers, self.water_level(chainage), self.water_unit_weight)
        own = own.with_surface(float(np.interp(chainage, *self.tops[0])))
        if self.bottom is None:
            return own
        floor = min(float(np.interp(chainage, *self.bottom)), own.surface - _ASIDE)
        *upper, last = (layer for layer in own.layers if layer.top > floor)
        return replace(own, layers=(*upper, last._replace(bottom=floor)))

    def chainages(self) -> tuple[float, ...]:
        return self._kinks

    @cached_property
    def _kinks(self) -> tuple[float, ...]:
        meetings, (at, surface) = _meetings(self.logs), self.tops[0]
        lines = (line for line in (self.tops[0], self.bottom, self.water) if line)
        found = [meetings - _ASIDE, meetings + _ASIDE, *(line[0] for line in lines if len(line[0]) > 1)]
        for number, log in enumerate(self.logs):
            for level in log.levels[1:-1]:
                apart = surface - level
                (i,) = np.nonzero(apart[:-1] * apart[1:] < 0)
                outcrops = at[i] + (at[i + 1] - at[i]) * apart[i] / (apart[i] - apart[i + 1])
                found.append(outcrops[nearest_log(self.logs, outcrops) == number])
        return tuple(np.unique(np.concatenate(found)).tolist())
