"""The runs that cover a pipe's life: each code's combinations, in each soil, wall, steel and filling."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from pipebed.fem import model as fem
from pipebed.fem import variants
from pipebed.fem.assessment import Criteria, Duty, with_ring
from pipebed.fem.creep import bounded, creeps
from pipebed.fem.stability_checks import Stability
from pipebed.sections.codes import pe
from pipebed.sections.codes.base import DesignCode, ElasticRule, LoadCombination, PartialFactors
from pipebed.sections.laws.choice import yields
from pipebed.sections.pipe import LEAST_LIQUID_DENSITY
from pipebed.soil.piecewise import extremes
from pipebed.soil.zone import Estimate

_LOADS_ALONE = "weight, pressure and loads alone"


class State(NamedTuple):
    """What decides the outcome of a run. Duties that ask for the same state share one run."""

    factors: PartialFactors
    soil: Estimate
    new_wall: bool
    drained: bool = False
    strength_factor: float = 1.0
    loads_alone: bool = False  # the pipe is elastic, and nothing is imposed on it
    lasting: bool = False  # polyethylene has its long-term modulus
    elastic: bool = False  # the elastic law takes the place of one that yields
    unmoved: bool = False  # the ground and the supports do not move


class Combination(NamedTuple):
    """One run. `name` is None for the only run of a case without combinations."""

    name: str | None
    model: fem.Model
    criteria: Criteria
    factors: PartialFactors
    state: State

    @property
    def is_real(self) -> bool:
        """Whether the pipe has all its actions, and so its real movements and forces."""
        return not self.state.loads_alone and any(duty.is_whole for duty in self.criteria.duties)

    @property
    def family(self) -> Hashable:
        """Runs of one family have the same discontinuities and tails, and can share a mesh."""
        return (
            self.state.soil,
            self.state.new_wall,
            self.state.loads_alone,
            self.state.lasting,
            self.state.unmoved,
        )


def plan(
    models: Mapping[tuple[Estimate, bool], fem.Model],
    codes: Sequence[tuple[DesignCode, Sequence[LoadCombination]]],
    stability: Stability,
    least_pressure: float | None,
    fatigue: ElasticRule | None = None,
) -> list[Combination]:
    """The runs that these codes ask for, each with its combinations.

    `models` are by soil estimate and by whether the wall is new. The first soil stands for all where only
    pressure acts. Without `least_pressure` the stages are taken as they are, with no blowdown.
    """
    asked = _Requests(models, least_pressure)
    for (code, combinations), new_wall, lasting in product(codes, asked.walls, asked.durations):
        for combination in combinations:
            asked.add_combination(code, combination, new_wall, lasting)
    if fatigue:
        asked.add_cycles(fatigue, least_pressure is not None)

    runs = []
    hottest = next((code.temperature for code, _ in codes if isinstance(code, pe.Code)), 0.0)
    for state, duties in asked.duties.items():
        nominal = bounded(models[state.soil, state.new_wall], state.lasting, hottest)
        criteria = Criteria(
            with_ring(list(duties.values())),
            stability,
            {line.name: line.pipes for line in nominal.lines},
            None if asked.is_bare else variants.loads_alone,
        )
        name = "; ".join(dict.fromkeys(duty.combination or "" for duty in criteria.duties)) or None
        factors = asked.factors[state]
        runs.append(
            Combination(name, _model(nominal, state, factors, least_pressure), criteria, factors, state)
        )
    return runs


class _Requests:
    """The states that the codes ask for, each with its duties."""

    def __init__(
        self, models: Mapping[tuple[Estimate, bool], fem.Model], least_pressure: float | None
    ) -> None:
        some = next(iter(models.values()))
        self.walls = sorted({new for _, new in models})
        self.durations = [False, True] if creeps(some) else [False]
        # An elastic pipe on which nothing is imposed needs no second run for its loads.
        is_elastic = variants.loads_alone(some).law == some.law
        self.is_bare = is_elastic and not variants.imposes(some, len(some.stages))
        self.duties: dict[State, dict[tuple[int, bool, bool], Duty]] = {}
        self.factors: dict[State, PartialFactors] = {}  # as they were first asked for
        self._soils = list(dict.fromkeys(soil for soil, _ in models))
        self._acts, self._densest = _acting(some, least_pressure or 0.0), max(variants.densities(some))
        self._imposed = ["temperature"] if variants.has_floor(some) else ["temperature", "movement"]
        self._yields = yields(some.law)

    def add_combination(
        self, code: DesignCode, combination: LoadCombination, new_wall: bool, lasting: bool
    ) -> None:
        """Asks for it in each soil and each filling."""
        title, factors = combination.name, combination.factors
        alone, fillings = factors.is_pressure_alone, self._fillings(factors)
        if alone and not self._acts.pressure:
            return
        for soil, drained in product(self._soils[:1] if alone else self._soils, fillings):
            words = [
                title,
                "drained" * (drained and len(fillings) > 1),
                f"{soil} soil" * bool(title and not alone),
                *self._wall_words(new_wall, lasting),
            ]
            # Pressure alone passes only while the pipe is elastic.
            state = State(factors, soil, new_wall, drained, loads_alone=alone, lasting=lasting)
            self._add_duties(code, combination, state, words)

    def add_cycles(self, fatigue: ElasticRule, in_combinations: bool) -> None:
        for soil, new_wall, lasting in product(self._soils, self.walls, self.durations):
            words = [f"(d) cycles, {soil} soil" * in_combinations, *self._wall_words(new_wall, lasting)]
            self._ask_elastic(State(PartialFactors(), soil, new_wall, lasting=lasting), fatigue, words)

    def _add_duties(
        self, code: DesignCode, combination: LoadCombination, state: State, words: list[str]
    ) -> None:
        """The state itself, and the variants of it that the code needs."""
        alone, ultimate_only = state.factors.is_pressure_alone, combination.ultimate_only
        self._ask(state, Duty(code, _name(*words), ultimate_only=ultimate_only))
        if isinstance(code, ElasticRule):
            self._ask_elastic(state, code, words)
        if combination.in_service:
            return
        # This is in addition to the nominal steel, since a weaker one lessens the thrust.
        if code.strength_factor != 1 and not alone:
            duty = Duty(code, _name(*words, "design strength"), ultimate_only=ultimate_only)
            self._ask(state._replace(strength_factor=code.strength_factor), duty)
        own_run = not (alone or self.is_bare)
        duty = Duty(code, _name(*words, _LOADS_ALONE * own_run), loads_alone=True)
        self._ask(state._replace(loads_alone=alone or own_run), duty)
        if combination.name and not alone and (self._acts.loads or self._acts.traffic):
            # A factor on a favourable load may have helped.
            unfactored = PartialFactors(pressure=float(state.factors.pressure > 0))
            duty = Duty(code, _name(*words, f"unfactored {_LOADS_ALONE}"), loads_alone=True)
            self._ask(state._replace(factors=unfactored, loads_alone=True), duty)

    def _ask_elastic(self, state: State, rule: ElasticRule, words: list[str]) -> None:
        unmoved = not rule.with_movement
        name = _name(*words, "elastic pipe" * self._yields + " without movement" * unmoved)
        self._ask(state._replace(elastic=self._yields, unmoved=unmoved), Duty(rule, name, elastic=True))

    def _ask(self, state: State, duty: Duty) -> None:
        """States that differ only in the factors on absent actions are one."""
        factors = state.factors._replace(**dict.fromkeys(self._imposed * state.loads_alone, 0.0))
        state = state._replace(factors=PartialFactors(*np.multiply(factors, self._acts).tolist()))
        self.factors.setdefault(state, factors)
        duties, key = self.duties.setdefault(state, {}), (id(duty.code), duty.loads_alone, duty.elastic)
        # Of two like duties, the one that includes the checks of serviceability is kept.
        if key not in duties or duties[key].ultimate_only > duty.ultimate_only:
            duties[key] = duty

    def _fillings(self, factors: PartialFactors) -> list[bool]:
        """Whether the line is drained, for each run. A gas leaves with its pressure; a liquid may stay."""
        if factors.pressure or not self._densest:
            return [False]
        return [True] if self._densest < LEAST_LIQUID_DENSITY else [False, True]

    def _wall_words(self, new_wall: bool, lasting: bool) -> list[str]:
        return [
            ("new wall" if new_wall else "corroded wall") * (len(self.walls) > 1),
            ("long-term modulus" if lasting else "short-term modulus") * (len(self.durations) > 1),
        ]


def _name(*words: str) -> str | None:
    return ", ".join(filter(None, words)) or None


def _acting(model: fem.Model, least_pressure: float) -> PartialFactors:
    """1 for each action that the model has, and 0 for those on which no factor can make a difference."""
    stages = [stage for line in model.lines for stage in line.stages]
    pressure = any(extremes(stage.pressure)[1] > 0 for stage in stages) or least_pressure < 0
    return PartialFactors(
        pressure=pressure or (model.self_weight and any(variants.densities(model))),
        temperature=any(stage.temperature_change for stage in stages),
        weight=1.0,
        earth=1.0,
        traffic=any(stage.traffic for stage in stages),
        movement=any(stage.ground or stage.support_movements for stage in stages),
        loads=any(stage.line_loads or stage.point_loads for stage in stages),
    )


def _model(
    model: fem.Model, state: State, factors: PartialFactors, least_pressure: float | None
) -> fem.Model:
    if state.drained:
        model = model.each(variants.drained)
    if state.strength_factor != 1:
        model = model.each(lambda line: variants.weakened(line, state.strength_factor))
    if least_pressure is not None:
        model = model.each(lambda line: variants.factored(line, factors, least_pressure))
        if factors.pressure and not (state.loads_alone or state.elastic):
            model = variants.with_blowdowns(model, least_pressure)
    if state.elastic:
        return (
            variants.unmoved(model)
            if state.unmoved
            else model.each(lambda line: replace(line, law="elastic"))
        )
    return variants.loads_alone(model) if state.loads_alone else model
