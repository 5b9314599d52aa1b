"""The [pipe] table, shared by every kind of case."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from pipebed.case.base.fields import CaseTable
from pipebed.case.base.notes import Notes
from pipebed.case.base.quantities import Density, Factor, Quantity, Ratio, Size, Stress, Thickness, q
from pipebed.sections import pipe as sections
from pipebed.sections.forced_bend import forced_stress, may_be_forced
from pipebed.sections.grades import GRADES
from pipebed.units.measures import UnitSystem, show

# Default hardening: the tensile strength is reached at this strain; without one, this fraction of E.
_UNIFORM_STRAIN, _HARDENING_FRACTION = 0.10, 0.005


class RambergOsgood(CaseTable):
    """ε = σ/E · (1 + n/(1 + r) · (σ/f_y)^r)."""

    n: Factor
    r: Annotated[float, Field(ge=2, le=200)]


class Material(CaseTable):
    """The wall's material: a steel grade by name, its properties, or a grade with some replaced."""

    grade: str | None = None
    """API 5L B, X42 to X80, L245 to L555, P235, S235 or S355."""
    yield_strength: Stress | None = None
    """The specified minimum yield strength. From the grade unless given."""
    tensile_strength: Stress | None = None
    """The specified minimum tensile strength. From the grade unless given."""
    young_modulus: Stress = q("210 GPa")
    poisson_ratio: Annotated[float, Field(ge=0, lt=0.5)] = 0.3
    thermal_expansion: Annotated[float, Quantity("expansion", "not negative")] = q("1.2e-5 1/K")
    density: Density = q("7850 kg/m3")
    curve: Literal["bilinear", "ramberg_osgood"] | None = None
    """The stress-strain curve of the `fibre` and `tube` laws. It is bilinear unless `ramberg_osgood`
    parameters are given."""
    tangent_modulus: Annotated[float, Quantity("stress", "not negative")] | None = None
    """Slope of the bilinear curve after yield. By default it reaches the tensile strength at 10 % strain,
    or is E/200 when there is none."""
    ramberg_osgood: RambergOsgood | None = None
    """The parameters n and r. They are built in for grades B, X42, X52, X60 and X70."""

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, given: Any) -> Any:
        return {"grade": given} if isinstance(given, str) else given

    @field_validator("grade")
    @classmethod
    def _known_grade(cls, grade: str | None) -> str | None:
        if grade is None:
            return None
        name = "".join(grade.upper().split()).replace("-", "").removeprefix("API5L").removeprefix("GRADE")
        if name not in GRADES:
            raise ValueError(
                f"{grade!r} is not a known grade. Use one of {', '.join(GRADES)}, or give yield_strength."
            )
        return name

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.grade is None and self.yield_strength is None:
            raise ValueError('The strength is missing. Give a grade such as "X60", or yield_strength.')
        material = self.build()
        if material.tangent_modulus >= self.young_modulus:
            raise ValueError("tangent_modulus must be less than young_modulus. Check both units.")
        if material.tensile_strength is not None and material.tensile_strength < material.yield_strength:
            raise ValueError("The tensile strength is below the yield strength. Give tensile_strength too.")
        if self.curve == "ramberg_osgood" and material.ramberg_osgood is None:
            raise ValueError(
                "Ramberg-Osgood parameters are built in for grades B, X42, X52, X60 and X70 only. "
                "Give ramberg_osgood = { n = ..., r = ... }."
            )
        if material.ramberg_osgood is not None and self.tangent_modulus is not None:
            raise ValueError("tangent_modulus belongs to the bilinear curve. Give it or Ramberg-Osgood.")
        return self

    def build(self) -> sections.Material:
        grade = GRADES[self.grade] if self.grade else None
        strength = float(self.yield_strength or (grade.yield_strength if grade else 0))
        tensile = self.tensile_strength or (grade.tensile_strength if grade else None)
        hardening = self.tangent_modulus
        if hardening is None:
            hardening = (
                (tensile - strength) / _UNIFORM_STRAIN
                if tensile
                else _HARDENING_FRACTION * self.young_modulus
            )
        curve = None
        if self.ramberg_osgood and self.curve != "bilinear":
            curve = (self.ramberg_osgood.n, self.ramberg_osgood.r)
        elif self.curve == "ramberg_osgood" and grade:
            curve = grade.ramberg_osgood
        return sections.Material(
            young_modulus=float(self.young_modulus),
            poisson_ratio=self.poisson_ratio,
            yield_strength=strength,
            thermal_expansion=float(self.thermal_expansion),
            density=float(self.density),
            tensile_strength=None if tensile is None else float(tensile),
            tangent_modulus=float(hardening),
            ramberg_osgood=curve,
        )


class Coating(CaseTable):
    """The outside coating. It adds weight, buoyancy and diameter, but no strength."""

    type: (
        Literal["concrete", "coal_tar", "rough_steel", "smooth_steel", "fusion_bonded_epoxy", "polyethylene"]
        | None
    ) = None
    """Sets the coating friction factor f of the ALA guideline."""
    thickness: Thickness = q("0 mm")
    density: Density | None = None
    """The coating's density. Needed with a thickness."""

    @model_validator(mode="after")
    def _weighs(self) -> Self:
        if self.thickness > 0 and self.density is None:
            raise ValueError('A coating with a thickness needs its density, such as "950 kg/m3".')
        return self


class PlainPipe(CaseTable):
    """A pipe with a plain wall."""

    outside_diameter: Size
    wall_thickness: Size
    """The nominal wall thickness."""
    material: Material
    """A table, or just the name of a grade."""
    wall_tolerance: Ratio = q("0 %")
    """How much thinner than nominal the wall may be. It counts in the stress from pressure."""
    corrosion_allowance: Thickness = q("0 mm")
    """Taken off the wall for stiffness and strength, but not for weight."""
    coating: Coating = Field(default_factory=Coating)
    contents_density: Density = q("0 kg/m3")
    """The density of what the pipe carries. 0 is an empty pipe."""

    @model_validator(mode="after")
    def _has_a_wall(self) -> Self:
        if 2 * self.wall_thickness >= self.outside_diameter:
            raise ValueError("wall_thickness leaves no bore. Check its unit and that of outside_diameter.")
        if self.build().minimum_wall <= 0:
            raise ValueError("wall_tolerance and corrosion_allowance leave no wall. Reduce them.")
        return self

    def build(self) -> sections.Pipe:
        return sections.Pipe(
            outside_diameter=float(self.outside_diameter),
            nominal_wall=float(self.wall_thickness),
            material=self.material.build(),
            wall_tolerance=float(self.wall_tolerance),
            corrosion_allowance=float(self.corrosion_allowance),
            coating_thickness=float(self.coating.thickness),
            coating_density=float(self.coating.density or 0),
            contents_density=float(self.contents_density),
        )

    def made_bend(self, place: str, radius: float | None, units: UnitSystem) -> Notes:
        """For a kind of case that takes every bend as free of stress."""
        material, diameter = self.material.build(), self.outside_diameter
        if radius is None or not may_be_forced(material, diameter, radius):
            return Notes()
        warning = (
            f"{place} is a long radius, and is taken for a stress-free factory bend. Straight pipe that is "
            f"laid to it carries E D/2R = {show(forced_stress(material, diameter, radius), 'stress', units)} "
            'more. Unless the pipe is bent beforehand, use a beam case with bend = "elastic".'
        )
        return Notes(warnings=(warning,))


def family(given: Any) -> str:
    """Which table a `material` is meant for: a name that only looks like polyethylene is refused as that."""
    grade = given.get("grade") if isinstance(given, dict) else getattr(given, "grade", given)
    plastic = isinstance(grade, str) and grade.strip().upper().startswith(("PE", "HDPE", "MDPE", "POLY"))
    return "polyethylene" if plastic else "steel"
