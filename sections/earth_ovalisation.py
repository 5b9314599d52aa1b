"""The ovalisation of EN 1993-4-3 Annex A by earth load alone: the a of (5.14). It knows no side support."""

import numpy as np
from numpy.typing import ArrayLike

from pipebed.record.arrays import Array
from pipebed.sections.pipe import Pipe
from pipebed.sections.ring import Coefficients, Loads

# At a = r/3 the flattened side is straight (5.14).
FLAT = 1 / 3


def compliance(radius: ArrayLike, wall_stiffness: ArrayLike, pressure: ArrayLike) -> Array:
    """a/r of the round pipe for each unit of k_y Q: (A-43), (A-44), (A-46)."""
    r = np.asarray(radius, float)
    return 0.5 / np.maximum(np.divide(wall_stiffness, r**2) + np.multiply(pressure, r) / 3, 1e-9)


def amplified(of_round: Array) -> Array:
    """a/r, from that of the round pipe."""
    return np.minimum(of_round / np.maximum(1 - 3 * of_round, 1e-9), FLAT)


def earth_ovalisation(pipe: Pipe, k: Coefficients, loads: Loads) -> Array:
    stiffness = pipe.wall_stiffness / (1 - pipe.material.poisson_ratio**2)
    load = k.k_yd * np.asarray(loads.direct) + k.k_yi * np.abs(loads.indirect)
    return pipe.mean_radius * amplified(load * compliance(pipe.mean_radius, stiffness, loads.pressure))
