"""Liquefied soil or slurry round a pipe, in place of the water."""

import numpy as np

from pipebed.record.arrays import Array


def slurry_head(
    unit_weight: Array, depth: Array, diameter: Array, water_head: Array, water_unit_weight: Array
) -> Array:
    """The height of slurry that gives the pressure at the pipe's axis, which lies `depth` below the ground.

    The slurry stands up to the ground. Round an exposed pipe it also takes the place of any water, up to the
    crown. Water above that counts by its weight.
    """
    top = np.maximum(depth, np.minimum(water_head, diameter / 2))
    return top + np.maximum(water_head - top, 0.0) * water_unit_weight / unit_weight
