"""The flow of drilling fluid, a Bingham plastic, between the string and the wall of the hole."""

from dataclasses import dataclass
from functools import lru_cache
from math import log, pi

import numpy as np

from pipebed.solvers.roots import crossing

_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(24)


@dataclass(frozen=True)
class Annulus:
    """Concentric, with no slip at either wall."""

    inner_radius: float
    outer_radius: float
    yield_point: float
    viscosity: float

    def flow(self, gradient: float) -> float:
        """The flow that a pressure gradient drives."""
        inner, outer, stress = self.inner_radius, self.outer_radius, self.yield_point
        plug = 2 * stress / gradient  # width of the ring that moves as a solid
        if plug >= (outer - inner) * (1 - 1e-12):
            return 0.0

        def speed(r: float, wall: float, a: float) -> float:
            """Times the viscosity, in the sheared layer on `wall`, with the plug from a to a + plug."""
            driven = a * (a + plug) * log(r / wall) - (r**2 - wall**2) / 2
            return gradient / 2 * driven - stress * abs(r - wall)

        a = crossing(lambda a: speed(a, inner, a) - speed(a + plug, outer, a), inner, outer - plug, 1e-14)
        total = pi * plug * (2 * a + plug) * speed(a, inner, a)
        for wall, edge in ((inner, a), (outer, a + plug)):
            radii = (wall + edge) / 2 + (edge - wall) / 2 * _POINTS
            total += pi * abs(edge - wall) * float(_WEIGHTS @ [r * speed(r, wall, a) for r in radii.tolist()])
        return total / self.viscosity

    @lru_cache(maxsize=64)  # noqa: B019
    def gradient(self, flow: float) -> float:
        """The pressure gradient that a flow needs."""
        width = self.outer_radius - self.inner_radius
        least = 2 * self.yield_point / width
        # Twice the slot's gradient, which is above that of any annulus as wide.
        most = 2 * (1.5 * least + 12 * self.viscosity * self._mean_speed(flow) / width**2)
        return crossing(
            lambda gradient: self.flow(gradient) - flow, max(least, 1e-9 * most), most, 1e-12 * most
        )

    def turbulent_gradient(self, flow: float, density: float) -> float:
        """By Blasius's friction factor for a smooth wall, on the plastic viscosity. From memory."""
        speed, diameter = self._mean_speed(flow), 2 * (self.outer_radius - self.inner_radius)
        friction = 0.316 * (density * speed * diameter / self.viscosity) ** -0.25
        return friction * density * speed**2 / (2 * diameter)

    def reynolds(self, flow: float, density: float) -> float:
        """12 ρ v²/τ_wall: for a Newtonian fluid in a narrow annulus this is ρ v (D - d)/μ."""
        wall_shear = self.gradient(flow) * (self.outer_radius - self.inner_radius) / 2
        return 12 * density * self._mean_speed(flow) ** 2 / wall_shear

    def _mean_speed(self, flow: float) -> float:
        return flow / (pi * (self.outer_radius**2 - self.inner_radius**2))
