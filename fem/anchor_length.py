"""The length over which friction takes up the thrust of heat and pressure."""

import numpy as np

from pipebed.fem.model import FLUID, HEAD, Model, Surroundings
from pipebed.record.arrays import Array
from pipebed.sections.codes.flotation import submerged_area
from pipebed.soil.piecewise import extremes
from pipebed.soil.spring_law import AXIAL, FLOOR_FRICTION


def axial_resistance(model: Model, around: Surroundings) -> Array:
    """t_u for each row. On a floor it is the friction under the net weight of the pipe as laid."""
    rows = around.rows
    if not (model.self_weight and rows[:, FLOOR_FRICTION].any()):
        return rows[:, AXIAL]
    pipes = np.array([(pipe.weight, pipe.coated_diameter / 2) for pipe in model.pipes])
    weight, radius = pipes[model.pipe_index(around.chainage)].T
    net = weight - rows[:, FLUID] * submerged_area(radius, rows[:, HEAD])
    return rows[:, AXIAL] + rows[:, FLOOR_FRICTION] * np.maximum(net, 0.0)


def anchor_length(model: Model, stage: int) -> float:
    """L_a = (EA α ΔT + (1 − 2ν) p A_i)/t_u: from whichever end of the buried pipe it is longer. Zero
    without friction. Beyond the route, the friction is the mean of that on it."""
    around, pressure = model.surroundings_in(stage), model.held(stage, "pressure") or 0.0
    pressure *= model.stages[stage].pressure_factor
    thrust = max(
        abs(
            pipe.axial_stiffness * pipe.material.thermal_expansion * heat
            + (1 - 2 * pipe.material.poisson_ratio) * pressure * pipe.inside_area
        )
        for pipe in model.pipes
        for heat in extremes(model.heat(stage))
    )
    resistance = axial_resistance(model, around)
    friction = (resistance[1:] + resistance[:-1]) / 2
    lengths = np.diff(around.chainage) * (friction > 0)
    if not lengths.any():
        return 0.0
    if thrust >= (whole := float(friction @ lengths)):
        return thrust / whole * float(lengths.sum())
    return max(
        float(
            np.interp(
                thrust, np.cumsum(np.r_[0, (friction * lengths)[way]]), np.cumsum(np.r_[0, lengths[way]])
            )
        )
        for way in (slice(None), slice(None, None, -1))
    )
