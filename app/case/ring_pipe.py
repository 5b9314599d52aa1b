"""A pipe whose wall may be plain, corrugated, or known only by its properties."""

from math import acos, sin
from typing import Annotated, Self

from pydantic import model_validator

from pipebed.case.base.fields import CaseTable
from pipebed.case.base.quantities import Quantity, Ratio, Size, Thickness, q
from pipebed.sections.pipe import Material, Pipe
from pipebed.sections.ring import Ring
from pipebed.sections.ring_wall import Wall, corrugated_wall, plain_wall

SectionModulus = Annotated[float, Quantity("wall_section_modulus", "positive")]


class Corrugation(CaseTable):
    """A profile of two tangent arcs, measured to the middle of the sheet."""

    height: Size
    """The height from trough to crest."""
    crest_radius: Size
    """The radius of the arc on the outside of the pipe."""
    trough_radius: Size
    """The radius of the arc on the inside of the pipe."""

    def problem(self, thickness: float) -> str | None:
        radii = self.crest_radius, self.trough_radius
        if min(radii) < thickness / 2:
            return "A radius of the corrugation is less than half of wall_thickness. Check both."
        rise = self.height / sum(radii)
        if rise > 1 and (rise >= 2 or sum(radii) * sin(acos(1 - rise)) < max(radii) + thickness / 2):
            return "Arcs of these radii cannot reach this height. Lower the height, or widen the radii."
        return None


class WallProperties(CaseTable):
    """The properties of a profiled wall, per length of pipe."""

    second_moment: Annotated[float, Quantity("wall_second_moment", "positive")]
    """I_w, the second moment of area of the wall."""
    section_modulus: SectionModulus | None = None
    """W_w, the section modulus of the wall, if it is the same for both faces."""
    inner_modulus: SectionModulus | None = None
    """W_w of the inner face."""
    outer_modulus: SectionModulus | None = None
    """W_w of the outer face."""
    area: Size | None = None
    """The wall's area per length of pipe, which carries the pressure. `wall_thickness` unless given."""

    @model_validator(mode="after")
    def _both_faces(self) -> Self:
        faces = sum(modulus is not None for modulus in (self.inner_modulus, self.outer_modulus))
        if faces != (0 if self.section_modulus else 2):
            raise ValueError("Give either section_modulus, or both inner_modulus and outer_modulus.")
        return self

    def build(self, thickness: float | None) -> Wall:
        moduli = (self.inner_modulus, self.outer_modulus)
        inner, outer = (self.second_moment / (one or self.section_modulus or 0) for one in moduli)
        # Without an area there is no pressure for it to take, and any positive number serves.
        return Wall(float(self.area or thickness or inner + outer), float(self.second_moment), inner, outer)


class ProfiledPipe(CaseTable):
    """A pipe, as far as its cross-section goes."""

    outside_diameter: Size
    """For a profiled wall, the diameter over the crests."""
    wall_thickness: Size | None = None
    """The nominal thickness of a plain or a corrugated wall."""
    wall_tolerance: Ratio = q("0 %")
    """How much thinner than nominal the wall may be."""
    corrosion_allowance: Thickness = q("0 mm")
    corrugation: Corrugation | None = None
    wall: WallProperties | None = None
    """I_w and W_w, in place of those of a plain or a corrugated wall."""

    @model_validator(mode="after")
    def _has_one_wall(self) -> Self:
        if self.wall and (self.corrugation or self.wall_tolerance or self.corrosion_allowance):
            raise ValueError(
                "The properties in `wall` are final. Leave out corrugation, wall_tolerance and "
                "corrosion_allowance, or leave out `wall`."
            )
        if not (self.wall or self.wall_thickness):
            raise ValueError("The wall is missing. Give wall_thickness, or I_w and W_w in a table `wall`.")
        if not self.wall and self._thicknesses()[1] <= 0:
            raise ValueError("wall_tolerance and corrosion_allowance leave no wall. Reduce them.")
        if self.corrugation and (problem := self.corrugation.problem(self.wall_thickness or 0)):
            raise ValueError(problem)
        if 2 * self.walls()[0].height >= self.outside_diameter:
            raise ValueError("The wall leaves no bore. Check its units and that of outside_diameter.")
        return self

    @property
    def takes_pressure(self) -> bool:
        return bool(self.wall_thickness or (self.wall and self.wall.area))

    def _thicknesses(self) -> tuple[float, float]:
        sizes = float(self.outside_diameter), float(self.wall_thickness or 0)
        pipe = Pipe(*sizes, Material(0, 0, 0), self.wall_tolerance, self.corrosion_allowance)
        return pipe.wall, pipe.minimum_wall

    def walls(self) -> tuple[Wall, Wall]:
        """The wall that bends, and the thinnest."""
        if self.wall:
            return (self.wall.build(self.wall_thickness),) * 2
        usual, thinnest = (
            corrugated_wall(thickness, shape.height, shape.crest_radius, shape.trough_radius)
            if (shape := self.corrugation)
            else plain_wall(thickness)
            for thickness in self._thicknesses()
        )
        return usual, thinnest

    def ring(self, material: Material) -> Ring:
        wall, thinnest = self.walls()
        diameter = float(self.outside_diameter)
        return Ring(diameter, diameter / 2 - wall.outer_fibre, wall, thinnest, material)
