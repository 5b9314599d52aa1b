"""The pipe and its material."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import pi

import numpy as np

from pipebed.record.arrays import Indices
from pipebed.sections.polyethylene import Creeping

GRAVITY = 9.80665
# Lighter contents are a gas, which leaves with its pressure.
LEAST_LIQUID_DENSITY = 400.0
# A softer wall is a plastic, which the limits for steel do not suit.
LEAST_METAL_MODULUS = 50e9


@dataclass(frozen=True)
class Material:
    young_modulus: float
    poisson_ratio: float
    yield_strength: float
    thermal_expansion: float = 1.2e-5
    density: float = 7850.0
    tensile_strength: float | None = None
    tangent_modulus: float = 0.0
    ramberg_osgood: tuple[float, float] | None = None  # n and r; bilinear without them
    polyethylene: Creeping | None = None

    def aged(self, lasting: bool, temperature_change: float) -> "Material":
        """Under a brief or a lasting load. Only polyethylene tells them apart."""
        if self.polyethylene is None:
            return self
        modulus, strength = self.polyethylene.under(lasting, temperature_change)
        return replace(self, young_modulus=modulus, yield_strength=strength)

    @property
    def shear_modulus(self) -> float:
        return self.young_modulus / (2 * (1 + self.poisson_ratio))

    def weakened(self, factor: float) -> "Material":
        """With its strengths over γ_M: (3.1) and (3.2) of EN 1993-4-3."""
        return replace(
            self,
            yield_strength=self.yield_strength / factor,
            tensile_strength=self.tensile_strength and self.tensile_strength / factor,
            tangent_modulus=self.tangent_modulus / factor,
        )


@dataclass(frozen=True)
class Pipe:
    """A plain-walled pipe. It has three walls: nominal for weight, `wall` for stiffness and
    strength as a beam and a ring, and `minimum_wall` for pressure."""

    outside_diameter: float
    nominal_wall: float
    material: Material
    wall_tolerance: float = 0.0  # fraction of the nominal wall
    corrosion_allowance: float = 0.0
    coating_thickness: float = 0.0
    coating_density: float = 0.0
    contents_density: float = 0.0

    @property
    def wall(self) -> float:
        return self.nominal_wall - self.corrosion_allowance

    @property
    def minimum_wall(self) -> float:
        return self.nominal_wall * (1 - self.wall_tolerance) - self.corrosion_allowance

    @property
    def mean_radius(self) -> float:
        return (self.outside_diameter - self.wall) / 2

    @property
    def coated_diameter(self) -> float:
        """The diameter that the soil and the water see."""
        return self.outside_diameter + 2 * self.coating_thickness

    @property
    def area(self) -> float:
        return 2 * pi * self.mean_radius * self.wall

    @property
    def outside_area(self) -> float:
        return pi * self.outside_diameter**2 / 4

    @property
    def inside_area(self) -> float:
        return self.outside_area - self.area

    @property
    def second_moment(self) -> float:
        return self.area * (self.mean_radius**2 + self.wall**2 / 4) / 2

    @property
    def section_modulus(self) -> float:
        return 2 * self.second_moment / self.outside_diameter

    @property
    def axial_stiffness(self) -> float:
        return self.material.young_modulus * self.area

    @property
    def bending_stiffness(self) -> float:
        return self.material.young_modulus * self.second_moment

    @property
    def wall_stiffness(self) -> float:
        """E I_w, per length, without a Poisson term, as NEN 3650 has it."""
        return self.material.young_modulus * self.wall**3 / 12

    @property
    def plate_stiffness(self) -> float:
        """E I_w/(1 − ν²): the wall in plane strain, as in (A-48) of EN 1993-4-3."""
        return self.material.young_modulus * self.wall**3 / (12 * (1 - self.material.poisson_ratio**2))

    @property
    def torsional_stiffness(self) -> float:
        return 2 * self.material.shear_modulus * self.second_moment

    @property
    def empty_weight(self) -> float:
        """Wall and coating, per length."""
        wall = pi * (self.outside_diameter - self.nominal_wall) * self.nominal_wall
        coating = pi * (self.outside_diameter + self.coating_thickness) * self.coating_thickness
        return GRAVITY * (wall * self.material.density + coating * self.coating_density)

    @property
    def bore_area(self) -> float:
        """What the contents fill, inside the nominal wall."""
        return pi * (self.outside_diameter - 2 * self.nominal_wall) ** 2 / 4

    @property
    def weight(self) -> float:
        """Wall, coating and contents, per length."""
        return self.empty_weight + GRAVITY * self.contents_density * self.bore_area


def by_pipe(pipes: Sequence[Pipe], pipe_of: Indices) -> Iterator[tuple[Pipe, Indices]]:
    """Each different pipe with the places that have it, which may be none. `pipe_of` points into `pipes`."""
    for pipe in dict.fromkeys(pipes):
        yield pipe, np.flatnonzero(np.array([other == pipe for other in pipes])[pipe_of])
