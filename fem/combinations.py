"""A model under the partial factors of a load combination."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pipebed.fem import model as fem
from pipebed.fem.assessment import Criteria
from pipebed.record.checks import Check
from pipebed.sections.codes.base import PartialFactors
from pipebed.soil.movement import scaled


class Combination(NamedTuple):
    """One run. `name` is None for a case without combinations."""

    name: str | None
    model: fem.Model
    criteria: Criteria
    factors: PartialFactors = PartialFactors()
    ultimate_only: bool = False

    def judges(self, check: Check) -> bool:
        return not (self.ultimate_only and self.criteria.is_serviceability(check.id))


def factored(model: fem.Model, factors: PartialFactors, least_pressure: float) -> fem.Model:
    def times(factor: float, vector: fem.Vector) -> fem.Vector:
        return factor * vector[0], factor * vector[1], factor * vector[2]

    stages, held, testing = [], np.inf, False
    for stage in model.stages:
        pressure = stage.pressure
        if pressure is not None:
            held, testing = pressure, stage.test
        if not factors.pressure:
            pressure = min(least_pressure, held)
        heat, loads = stage.temperature_change, factors.loads
        stages.append(
            replace(
                stage,
                pressure=pressure,
                pressure_factor=1.0 if testing else factors.pressure or 1.0,
                temperature_change=None if heat is None else factors.temperature * heat,
                ground=tuple(
                    scaled(movement, factors.movement) for movement in stage.ground if factors.movement
                ),
                line_loads=tuple(
                    load._replace(first=times(loads, load.first), last=times(loads, load.last))
                    for load in stage.line_loads
                ),
                point_loads=tuple(
                    load._replace(force=times(loads, load.force), moment=times(loads, load.moment))
                    for load in stage.point_loads
                ),
                support_movements={
                    i: times(factors.movement, way) for i, way in stage.support_movements.items()
                },
                traffic=tuple(road._replace(load=factors.traffic * road.load) for road in stage.traffic),
            )
        )
    rows = model.surroundings.rows.copy()
    rows[:, fem.DIRECT_LOAD] *= factors.earth
    rows[:, fem.SIDE_LOAD] *= min(factors.earth, 1.0)  # it helps
    return replace(
        model,
        stages=tuple(stages),
        surroundings=replace(model.surroundings, rows=rows),
        weight_factor=factors.weight,
        pressure_level=model.pressure_level if factors.pressure else None,
    )
