"""Flexibility and stress factors of a factory bend, by ASME B31.3 Appendix D.

The hoop factor is not in its table, and is from memory.
"""

from dataclasses import dataclass

import numpy as np

from pipebed.record.arrays import Array


@dataclass(frozen=True)
class Bend:
    radius: Array
    mean_radius: Array
    wall: Array
    young_modulus: Array

    @property
    def characteristic(self) -> Array:
        """h = t R/r²."""
        return self.wall * self.radius / self.mean_radius**2

    @property
    def stress_factor(self) -> Array:
        return np.maximum(0.9 / self.characteristic ** (2 / 3), 1.0)

    @property
    def out_of_plane_factor(self) -> Array:
        return np.maximum(0.75 / self.characteristic ** (2 / 3), 1.0)

    def relief(self, pressure: Array) -> Array:
        """What inside pressure may divide both stress factors by."""
        shape = (self.mean_radius / self.wall) ** 2.5 * (self.radius / self.mean_radius) ** (2 / 3)
        return 1 + 3.25 * np.maximum(pressure, 0.0) / self.young_modulus * shape

    @property
    def hoop_factor(self) -> Array:
        """Stress round the pipe over M/W."""
        return 1.8 / self.characteristic ** (2 / 3)

    def flexibility(self, pressure: Array) -> Array:
        """Inside pressure stiffens a bend, but never beyond straight pipe."""
        shape = (self.mean_radius / self.wall) ** (7 / 3) * (self.radius / self.mean_radius) ** (1 / 3)
        stiffening = 1 + 6 * np.maximum(pressure, 0.0) / self.young_modulus * shape
        return np.maximum(1.65 / self.characteristic / stiffening, 1.0)
