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
    drained: bool
    strength_factor: float
    loads_alone: bool  # the pipe is elastic, and nothing is imposed on it
    lasting: bool = False  # the modulus of polyethylene
    elastic: bool = False  # in place of a law that yields
    unmoved: bool = False  # by the ground and the supports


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
    """`models` are by soil estimate and by whether the wall is new; the first soil stands for all where
    only pressure acts. Without `least_pressure` the stages are taken as they are, with no blowdown."""
    some, walls = next(iter(models.values())), sorted({new for _, new in models})
    soils = list(dict.fromkeys(soil for soil, _ in models))
    acts, densest = _acting(some, least_pressure or 0.0), max(variants.densities(some))
    # An elastic pipe on which nothing is imposed needs no second run for its loads.
    is_bare = variants.loads_alone(some).law == some.law and not variants.imposes(some, len(some.stages))
    imposed = ["temperature"] + ["movement"] * (not variants.has_floor(some))
    wanted: dict[State, dict[tuple[int, bool, bool], Duty]] = {}
    given: dict[State, PartialFactors] = {}

    def ask(state: State, duty: Duty, factors: PartialFactors) -> None:
        left_out = dict.fromkeys(imposed, 0.0) if state.loads_alone else {}
        state = state._replace(
            factors=PartialFactors(*np.multiply(factors, acts).tolist())._replace(**left_out)
        )
        given.setdefault(state, factors._replace(**left_out))
        duties, key = wanted.setdefault(state, {}), (id(duty.code), duty.loads_alone, duty.elastic)
        if key not in duties or duties[key].ultimate_only > duty.ultimate_only:
            duties[key] = duty

    def ask_elastic(state: State, rule: ElasticRule, words: list[str], factors: PartialFactors) -> None:
        stands_in, unmoved = yields(some.law), not rule.with_movement
        name = _name(*words, "elastic pipe" * stands_in + " without movement" * unmoved)
        ask(state._replace(elastic=stands_in, unmoved=unmoved), Duty(rule, name, elastic=True), factors)

    def wall(new_wall: bool, lasting: bool) -> list[str]:
        return [
            ("corroded wall", "new wall")[new_wall] * (len(walls) > 1),
            ("short-term modulus", "long-term modulus")[lasting] * (len(terms) > 1),
        ]

    terms = [False, True][: 1 + creeps(some)]
    for (code, combinations), new_wall, lasting in product(codes, walls, terms):
        for title, factors, ultimate_only, in_service in combinations:
            alone = factors.is_pressure_alone
            if alone and not acts.pressure:
                continue
            fillings = (
                [False]
                if factors.pressure or not densest
                else [False, True][densest < LEAST_LIQUID_DENSITY :]
            )
            for soil, drained in product(soils[:1] if alone else soils, fillings):
                words = [
                    title,
                    "drained" * (drained and len(fillings) > 1),
                    f"{soil} soil" * bool(title and not alone),
                    *wall(new_wall, lasting),
                ]
                # Pressure alone passes only while the pipe is elastic.
                state = State(factors, soil, new_wall, drained, 1.0, alone, lasting)
                ask(state, Duty(code, _name(*words), False, ultimate_only), factors)
                if isinstance(code, ElasticRule):
                    ask_elastic(state, code, words, factors)
                if in_service:
                    continue
                # The nominal steel is run too, as a weaker one would lessen the thrust.
                if code.strength_factor != 1 and not alone:
                    duty = Duty(code, _name(*words, "design strength"), False, ultimate_only)
                    ask(state._replace(strength_factor=code.strength_factor), duty, factors)
                own_run = not (alone or is_bare)
                duty = Duty(code, _name(*words, _LOADS_ALONE * own_run), True)
                ask(state._replace(loads_alone=alone or own_run), duty, factors)
                if title and not alone and (acts.loads or acts.traffic):  # a factor may have helped
                    duty = Duty(code, _name(*words, f"unfactored {_LOADS_ALONE}"), True)
                    ask(
                        state._replace(loads_alone=True),
                        duty,
                        PartialFactors(pressure=float(factors.pressure > 0)),
                    )
    for soil, new_wall, lasting in product(soils, walls, terms):
        words = [f"(d) cycles, {soil} soil" * (least_pressure is not None), *wall(new_wall, lasting)]
        if fatigue:
            ask_elastic(
                State(PartialFactors(), soil, new_wall, False, 1.0, False, lasting),
                fatigue,
                words,
                PartialFactors(),
            )

    runs = []
    hottest = next((code.temperature for code, _ in codes if isinstance(code, pe.Code)), 0.0)
    for state, duties in wanted.items():
        nominal = bounded(models[state.soil, state.new_wall], state.lasting, hottest)
        criteria = Criteria(
            with_ring(list(duties.values())),
            stability,
            {line.name: line.pipes for line in nominal.lines},
            None if is_bare else variants.loads_alone,
        )
        name = "; ".join(dict.fromkeys(duty.combination or "" for duty in criteria.duties)) or None
        runs.append(
            Combination(
                name, _model(nominal, state, given[state], least_pressure), criteria, given[state], state
            )
        )
    return runs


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
