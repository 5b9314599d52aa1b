"""Load combinations with partial factors, each in every soil estimate."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pipebed.fem import model as fem
from pipebed.fem.assessment import Criteria
from pipebed.kinds.beam.build import Built, build
from pipebed.kinds.beam.case import Case
from pipebed.kinds.beam.criteria import Combinations
from pipebed.record.checks import Check
from pipebed.soil.movement import scaled

_PRESSURE_ALONE = {"en1993": 1.39, "nen3650": 1.25}
_SERVICEABILITY = ("en1993.LS6", "nen3650.deflection", "nen3650.piggability")


class Factors(NamedTuple):
    """A factor of 0 leaves the action out."""

    pressure: float = 1.0
    temperature: float = 1.0
    weight: float = 1.0
    earth: float = 1.0
    traffic: float = 1.0
    movement: float = 1.0
    loads: float = 1.0


class Combination(NamedTuple):
    """One run. `name` is None for a case without combinations."""

    name: str | None
    built: Built
    model: fem.Model
    criteria: Criteria
    factors: Factors = Factors()
    ultimate_only: bool = False

    def judges(self, check: Check | str) -> bool:
        return not (self.ultimate_only and getattr(check, "id", check) in _SERVICEABILITY)


def combinations(case: Case) -> list[Combination]:
    criteria, table = Criteria.of(case.checks), case.combinations
    if table is None:
        built = build(case)
        return [Combination(None, built, built.model, criteria)]
    soils = {estimate: build(case, estimate) for estimate in dict.fromkeys(table.soil)}
    pressurised = any((stage.pressure or 0) > 0 for stage in case.stage)
    found = []
    for name, factors, ultimate_only in _factor_sets(table):
        if factors.pressure and not pressurised:
            continue
        alone = not factors.weight
        for estimate in ["mean" if "mean" in soils else table.soil[0]] if alone else soils:
            built = soils[estimate]
            model = _factored(built.model, factors, case, table.least_pressure)
            title = name if alone else f"{name}, {estimate} soil"
            found.append(Combination(title, built, model, criteria, factors, ultimate_only))
    return found


def _factor_sets(table: Combinations) -> Iterator[tuple[str, Factors, bool]]:
    alone = Factors(table.pressure_alone_factor or _PRESSURE_ALONE[table.code], 0, 0, 0, 0, 0, 0)
    full = Factors(
        table.pressure_factor,
        table.temperature_factor,
        table.weight_factor,
        table.earth_load_factor,
        table.traffic_factor,
        table.movement_factor,
        table.load_factor,
    )
    if table.code == "nen3650":
        yield "2: pressure alone", alone, False
        yield "3: without pressure", full._replace(pressure=0, temperature=0), False
        yield "4: with pressure", full, False
        return
    yield "(a) pressure alone", alone, True
    yield "(b) with pressure", full, True
    yield "(c) without pressure", full._replace(pressure=0), True
    # Unfactored loads are judged by every check, in case a factor has helped.
    yield "(e) in service with pressure", Factors(), False
    yield "(f) in service without pressure", Factors(pressure=0), False


def _factored(model: fem.Model, factors: Factors, case: Case, least_pressure: float) -> fem.Model:
    def times(factor: float, vector: fem.Vector) -> fem.Vector:
        return factor * vector[0], factor * vector[1], factor * vector[2]

    stages, held, testing = [], np.inf, False
    for stage, given in zip(model.stages, case.stage, strict=True):
        pressure = stage.pressure
        if pressure is not None:
            held, testing = pressure, given.test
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
