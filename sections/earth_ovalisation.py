"""The ovalisation of EN 1993-4-3 Annex A by earth load alone: the a of (5.14). It knows no side support."""

import numpy as np
from numpy.typing import ArrayLike

from pipebed.record.arrays import Array
from pipebed.sections.pipe import Pipe
from pipebed.sections.ring import Coefficients, Loads

# At a = r/3 the flattened side is straight (5.14).
FLAT = 1 / 3


def compliance(radius: ArrayLike, plate_stiffness: ArrayLike, pressure: ArrayLike) -> Array:
    """a/r of the round pipe for each unit of k_y Q: (A-43), (A-44), (A-46)."""
    r = np.asarray(radius, float)
    return 0.5 / np.maximum(np.divide(plate_stiffness, r**2) + np.multiply(pressure, r) / 3, 1e-9)


def amplified(of_round: Array) -> Array:
    """a/r, from that of the round pipe."""
    return np.minimum(of_round / np.maximum(1 - 3 * of_round, 1e-9), FLAT)


def earth_ovalisation(pipe: Pipe, k: Coefficients, loads: Loads) -> Array:
    load = k.k_yd * np.asarray(loads.direct) + k.k_yi * np.abs(loads.indirect)
    of_round = load * compliance(pipe.mean_radius, pipe.plate_stiffness, loads.pressure)
    return pipe.mean_radius * amplified(of_round)
