"""Flotation, as the loss of static equilibrium of EN 1993-4-3 §2.5(1): weights against buoyancy."""

import numpy as np
from numpy.typing import ArrayLike

from pipebed.record.arrays import Array
from pipebed.record.checks import Check, verify

# About 1/0.9, the factor of EN 1997-1 on a weight that holds a structure down.
FACTOR = 1.1


def submerged_area(radius: Array, head: Array) -> Array:
    """Of a circle whose centre lies `head` below the surface."""
    depth = np.clip(head / radius, -1.0, 1.0)
    return radius**2 * (np.arccos(-depth) + depth * np.sqrt(1 - depth**2))


def check_flotation(
    buoyancy: ArrayLike,
    weight: ArrayLike,
    cover_weight: ArrayLike,
    factor: float = FACTOR,
    chainage: Array | None = None,
) -> Check:
    """All per length. `weight` is in air, and `cover_weight` the effective weight of the soil on the pipe."""
    return verify(
        "stability.flotation",
        "Flotation",
        clause="EN 1993-4-3 §2.5(1); EN 1997-1 §2.4.7.4",
        formula="γ B ≤ W + W_s",
        demand=factor * np.asarray(buoyancy),
        limit=np.add(weight, cover_weight),
        measure="line_load",
        terms=[
            ("B", buoyancy, "line_load"),
            ("W", weight, "line_load"),
            ("W_s", cover_weight, "line_load"),
            ("γ", factor, "number"),
        ],
        chainage=chainage,
        basis="from memory",
        note="B is the buoyancy, W the weight in air with the contents, and W_s the effective weight of the "
        "soil on the pipe. The soil's shear strength is given no credit.",
    )
