"""The two moduli that bound a polyethylene pipe: brief and cold for forces, lasting and hot for movement."""

from dataclasses import replace

from pipebed.fem.model import Model
from pipebed.sections.pipe import Pipe
from pipebed.soil.piecewise import extremes


def creeps(model: Model) -> bool:
    return any(pipe.material.polyethylene for line in model.lines for pipe in line.pipes)


def heat_range(model: Model) -> tuple[float, float]:
    """The least temperature change from laying on, and the greatest that any stage ends with."""
    changes = [
        one for line in model.lines for stage in range(len(line.stages)) for one in extremes(line.heat(stage))
    ]
    return min(0.0, *changes), max(changes)


def bounded(model: Model, lasting: bool, design_temperature: float = 0.0) -> Model:
    if not creeps(model):
        return model
    change = heat_range(model)[lasting]

    def aged(pipe: Pipe) -> Pipe:
        creeping = pipe.material.polyethylene
        own = (
            max(change, design_temperature - creeping.laying_temperature) if creeping and lasting else change
        )
        return replace(pipe, material=pipe.material.aged(lasting, own))

    return model.each(lambda line: replace(line, pipes=tuple(map(aged, line.pipes))))
