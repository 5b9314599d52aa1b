"""The length over which friction takes up the thrust of heat and pressure."""

import numpy as np

from pipebed.fem.model import Model
from pipebed.soil.spring_law import AXIAL


def anchor_length(model: Model, stage: int) -> float:
    """L_a = (EA α ΔT + (1 − 2ν) p A_i)/t_u: from whichever end of the buried pipe it is longer. Zero
    without friction. Beyond the route, the friction is the mean of that on it."""
    around, pressure = model.surroundings, model.held(stage, "pressure") or 0.0
    pressure *= model.stages[stage].pressure_factor
    heat = model.held(stage, "temperature_change") or 0.0
    thrust = max(
        abs(
            pipe.axial_stiffness * pipe.material.thermal_expansion * heat
            + (1 - 2 * pipe.material.poisson_ratio) * pressure * pipe.inside_area
        )
        for pipe in model.pipes
    )
    friction = (around.rows[1:, AXIAL] + around.rows[:-1, AXIAL]) / 2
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
