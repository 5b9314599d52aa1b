"""A model as a combination has it: factored, drained, weakened, blown down, or under its loads alone."""

from dataclasses import replace

from pipebed.fem import model as fem
from pipebed.fem.anchor_length import axial_resistance
from pipebed.fem.unsagged import unsagged
from pipebed.record.arrays import Array
from pipebed.sections.codes.base import PartialFactors
from pipebed.soil.movement import scaled
from pipebed.soil.piecewise import at_most
from pipebed.soil.spring_law import AXIAL, BEARING, FLOOR, FLOOR_FRICTION, FLOOR_SLIP, LATERAL, UPLIFT


def densities(model: fem.Model) -> list[float]:
    return [
        *(pipe.contents_density for line in model.lines for pipe in line.pipes),
        *(one.contents_density or 0.0 for line in model.lines for one in line.stages),
    ]


def has_floor(model: fem.Model) -> bool:
    return any(around.rows[:, FLOOR].any() for line in model.lines for around in line.all_surroundings)


def imposes(model: fem.Model, stages: int) -> bool:
    """Whether any deformation is imposed in the first `stages` stages."""
    return any(line.axis.elastic.any() or line.axis.measured for line in model.lines) or any(
        stage.ground or stage.support_movements or stage.temperature_change
        for line in model.lines
        for stage in line.stages[:stages]
    )


def drained(line: fem.Model) -> fem.Model:
    pipes = tuple(replace(pipe, contents_density=0.0) for pipe in line.pipes)
    return replace(
        line, pipes=pipes, stages=tuple(replace(one, contents_density=None) for one in line.stages)
    )


def weakened(line: fem.Model, factor: float) -> fem.Model:
    return replace(
        line, pipes=tuple(replace(one, material=one.material.weakened(factor)) for one in line.pipes)
    )


def loads_alone(model: fem.Model) -> fem.Model:
    """The elastic pipe with no deformation imposed on it. A floor still moves: a span that opens over it
    carries its own weight."""
    floors = has_floor(model)

    def bare(line: fem.Model) -> fem.Model:
        line = unsagged(line)
        stages = [replace(one, temperature_change=None) for one in line.stages]
        if not floors:
            stages = [replace(one, ground=(), support_movements={}) for one in stages]
        return replace(line, law="elastic", stages=tuple(stages), forced_bends=False, only_floors_move=floors)

    return model.each(bare)


def unmoved(model: fem.Model) -> fem.Model:
    """The loads alone, with heat and elastic bends. A measured shape is the ground's doing."""
    given = {line.name: line for line in model.lines}

    def heated(line: fem.Model) -> fem.Model:
        pairs = zip(line.stages, given[line.name].stages, strict=True)
        stages = tuple(replace(bare, temperature_change=own.temperature_change) for bare, own in pairs)
        return replace(line, stages=stages, forced_bends=True, axis=replace(line.axis, measured=()))

    return loads_alone(model).each(heated)


def with_blowdowns(model: fem.Model, least_pressure: float) -> fem.Model:
    """A blowdown follows each stage in which strain may have gathered under pressure. That strain stays,
    while its limit falls."""
    gathered = []
    for index in range(len(model.stages)):
        pressure = max(line.held(index, "pressure") or 0.0 for line in model.lines)
        inside = pressure > max(least_pressure, 0.0) or any(densities(model))
        gathered.append(inside and imposes(model, index + 1))

    def blown_down(line: fem.Model) -> fem.Model:
        stages = []
        for index, stage in enumerate(line.stages):
            let_down = at_most(line.pressure(index), least_pressure)
            stages.append(replace(stage, blowdown=let_down if gathered[index] else None))
        return replace(line, stages=tuple(stages))

    return model.each(blown_down)


def _still_gripped(model: fem.Model, around: fem.Surroundings, rows: Array) -> Array:
    """A combination that leaves out the weight keeps the grip of a floor, as it keeps that of the soil."""
    grip = axial_resistance(model, around)
    own = rows[:, FLOOR_FRICTION] > 0
    for way in (AXIAL, LATERAL, UPLIFT, BEARING):
        rows[own, way], rows[own, way + 1] = grip[own], rows[own, FLOOR_SLIP]
    rows[own, FLOOR : FLOOR_FRICTION + 1] = 0.0
    return rows


def factored(model: fem.Model, factors: PartialFactors, least_pressure: float) -> fem.Model:
    def times(factor: float, vector: fem.Vector) -> fem.Vector:
        return factor * vector[0], factor * vector[1], factor * vector[2]

    def with_earth(around: fem.Surroundings) -> fem.Surroundings:
        rows = around.rows.copy()
        rows[:, [fem.DIRECT_LOAD, fem.EVEN_PRESSURE]] *= factors.earth
        rows[:, fem.SIDE_LOAD] *= min(factors.earth, 1.0)  # it helps
        return replace(around, rows=rows if factors.weight else _still_gripped(model, around, rows))

    stages = []
    for index, stage in enumerate(model.stages):
        pressure = stage.pressure
        if not factors.pressure:
            pressure = at_most(model.pressure(index), least_pressure)
        heat, loads = stage.temperature_change, factors.loads
        stages.append(
            replace(
                stage,
                pressure=pressure,
                pressure_factor=1.0 if stage.test else factors.pressure or 1.0,
                test=stage.test and bool(factors.pressure),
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
                surroundings=stage.surroundings and with_earth(stage.surroundings),
            )
        )
    return replace(
        model,
        stages=tuple(stages),
        surroundings=with_earth(model.surroundings),
        weight_factor=factors.weight,
        pressure_level=model.pressure_level if factors.pressure else None,
    )
