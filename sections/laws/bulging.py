"""The hoop strain of a wall that yields in compression along the pipe. Only the tube law follows it itself.

By von Mises' flow rule, each unit of plastic shortening lengthens the wall round the pipe by
½ + ¾ σ_hoop/s, with s² = f_y² − ¾ σ_hoop². Under pressure that is more than the shortening itself.
"""

from collections.abc import Sequence

import numpy as np

from pipebed.record.arrays import Array, Indices
from pipebed.sections.pipe import Pipe


class Bulging:
    """Its history has two rows: the greatest plastic shortening, and the plastic hoop strain."""

    def __init__(self, pipes: Sequence[Pipe], pipe_of: Indices) -> None:
        rows = [
            (
                pipe.outside_diameter / 2,
                pipe.mean_radius / (pipe.wall * steel.yield_strength),
                steel.yield_strength / steel.young_modulus,
            )
            for pipe in pipes
            for steel in [pipe.material]
        ]
        self._radius, self._hoop_by_pressure, self._yield_strain = np.array(rows)[pipe_of].T

    def initial_state(self) -> Array:
        return np.zeros((2, len(self._radius)))

    def follow(self, strain: Array, curvature: Array, pressure: Array, history: Array) -> tuple[Array, Array]:
        """The plastic hoop strain in each step, and the history after them. `strain` is the effective one."""
        hoop = np.maximum(pressure, 0.0) * self._hoop_by_pressure
        left = np.sqrt(np.maximum(1 - 0.75 * hoop**2, 1e-2))
        shortening = curvature * self._radius - strain - left * self._yield_strain
        greatest = np.maximum.accumulate(np.vstack([history[0], shortening]))
        grown = history[1] + np.cumsum((0.5 + 0.75 * hoop / left) * np.diff(greatest, axis=0), axis=0)
        return grown, np.array([greatest[-1], grown[-1]])
