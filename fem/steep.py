"""The surroundings of a pipe that is steep against the ground, from those of a level one.

At an angle θ the section has the stress σ_h from the sides, and σ_v cos²θ + σ_h sin²θ from above. So the
difference that bends the ring falls with cos²θ, and an upright pipe is pressed evenly all round.
"""

import numpy as np

from pipebed.fem.model import CUSHION_ROUND, DIRECT_LOAD, EVEN_PRESSURE, FRICTION_LOST, LOAD_LOST, SIDE_LOAD
from pipebed.record.arrays import Array
from pipebed.soil.spring_law import AXIAL, TORSION


def at_angle(rows: Array, angle: Array) -> Array:
    """The columns that were for an upright pipe are then for that angle."""
    rows, upright = rows.copy(), np.sin(angle) ** 2
    rows[:, [FRICTION_LOST, LOAD_LOST, EVEN_PRESSURE]] *= upright[:, None]
    rows[:, [AXIAL, TORSION]] *= 1 - rows[:, [FRICTION_LOST]]
    rows[:, [DIRECT_LOAD, SIDE_LOAD]] *= 1 - rows[:, [LOAD_LOST]]
    rows[:, CUSHION_ROUND] = np.maximum(rows[:, CUSHION_ROUND], upright)
    return rows


def net_pressure(of_fluids: Array, of_soil: Array) -> Array:
    """Inside less outside. The soil may shrink away from a pipe, so it gives the hoop tension no relief:
    it counts in full while it leaves the wall compressed, and then fades."""
    return of_fluids - np.clip(2 * of_soil - of_fluids, 0.0, of_soil)
