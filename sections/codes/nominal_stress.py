"""The nominal stresses of ASME B31.4, ASME B31.8 and CSA Z662, from the forces in a beam."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from pipebed.record.arrays import Array
from pipebed.record.checks import Term
from pipebed.sections.codes.base import SectionForces
from pipebed.sections.codes.service import Service
from pipebed.sections.ring import von_mises

Theory = Literal["tresca", "von_mises"]

# Exposed pipe is restrained too once its effective force passes this share of A S_y. It is pipebed's own.
HELD = 0.05
AXIAL = "S_a = ν S_H + (N + (1 − 2ν) p A_i)/A"
BENDING = "S_B = √((0.75 i_i M_i)² + (0.75 i_o M_o)² + M_t²)/Z in a fitting, each 0.75 i ≥ 1; else M/Z"


class Stresses:
    """The effective force N includes the effects of heat, the end cap and Poisson's ratio, so none of them
    is added again. With `stiffened`, pressure lowers the stress factors of a bend."""

    def __init__(self, at: SectionForces, service: Service, stiffened: bool) -> None:
        pipe, self.at = at.pipe, at
        self.hoop = at.pressure * pipe.outside_diameter / (2 * pipe.wall)
        self.force = at.effective_axial_force / pipe.area
        poisson, end_cap = pipe.material.poisson_ratio, at.wall_axial_force / pipe.area - self.force
        self.restrained_axial = poisson * self.hoop + self.force + (1 - 2 * poisson) * end_cap
        self.unrestrained_axial = self.hoop / 2 + self.force
        torque = at.torsion_factor * at.torsional_moment
        self.torsion = torque / (2 * pipe.section_modulus)
        self.nominal_bending = at.moment / pipe.section_modulus
        relief = at.bend_relief if stiffened else 1.0
        self.factors = np.maximum(np.array([at.in_plane_factor, at.out_of_plane_factor]) / relief, 1.0)
        self.moments = np.array([at.in_plane_moment, at.out_of_plane_moment, torque])
        self.fitting = np.max([at.in_plane_factor, at.out_of_plane_factor, at.torsion_factor], axis=0) > 1
        given = service.along(at, lambda place: np.nan if place.restrained is None else place.restrained)
        self.held = np.abs(self.force) > HELD * pipe.material.yield_strength
        self.restrained = np.where(np.isnan(given), (at.gripped > 0) | self.held, given == 1)
        self.unrestrained = np.where(np.isnan(given), at.gripped == 0, given == 0)

    def bending(self, factors: Array) -> Array:
        """The stress from the moments in and out of plane, each times its row of `factors`."""
        return np.linalg.norm(factors * self.moments[:2], axis=0) / self.at.pipe.section_modulus

    @property
    def fitting_bending(self) -> Array:
        """S_B of B31.8 833.2."""
        return np.hypot(self.bending(np.maximum(0.75 * self.factors, 1.0)), 2 * self.torsion * self.fitting)

    def terms(self, axial: Array, bending: Array) -> list[Term]:
        at = self.at
        return [
            ("S_H", self.hoop, "stress"),
            ("S_a", axial, "stress"),
            ("S_B", bending, "stress"),
            ("N", at.effective_axial_force, "force"),
            ("A", at.pipe.area, "area"),
            ("M_i", at.in_plane_moment, "moment"),
            ("M_o", at.out_of_plane_moment, "moment"),
            ("M_t", self.moments[2], "moment"),
            ("i_i", self.factors[0], "number"),
            ("i_o", self.factors[1], "number"),
        ]


def equivalent(hoop: Array, axial: Array, bending: Array, torsion: ArrayLike, theory: Theory) -> Array:
    """The equivalent stress on the worse side of the pipe. That of Tresca counts the radial stress of zero,
    which governs in tension."""
    along = np.array([axial - bending, axial + bending])
    if theory == "von_mises":
        return von_mises(along, hoop, torsion).max(axis=0)
    radius = np.hypot((along - hoop) / 2, torsion)
    return np.maximum(2 * radius, np.abs(along + hoop) / 2 + radius).max(axis=0)
