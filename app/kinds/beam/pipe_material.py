"""The material of a beam's pipe: steel, or polyethylene by its grade."""

from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, field_validator, model_validator

from pipebed.case.base.fields import CaseTable
from pipebed.case.base.quantities import Density, Duration, Quantity, Stress, Temperature, q
from pipebed.case.pipe import Material, PlainPipe, family
from pipebed.sections import pipe as sections
from pipebed.sections.polyethylene import BRIEF, GRADES, LASTING, Creeping, grade_named


class Polyethylene(CaseTable):
    """Polyethylene creeps, so the pipe is run with a short-term and with a long-term modulus."""

    grade: Literal["PE80", "PE100", "PE4710"]
    """The grade, which sets the strength and the default properties."""
    laying_temperature: Temperature = q("20 degC")
    """The stages' temperature changes count from this."""
    load_duration: Duration = q("1 min")
    """The duration of the quickest temperature change or ground movement. It sets the short-term modulus."""
    design_life: Duration = q("50 years")
    """It sets the long-term modulus."""
    short_term_modulus: Stress | None = None
    """At 20 °C, in place of the grade's for `load_duration`."""
    long_term_modulus: Stress | None = None
    """At 20 °C, in place of the grade's for `design_life`."""
    poisson_ratio: Annotated[float, Field(ge=0, lt=0.5)] | None = None
    """0.45 unless given."""
    thermal_expansion: Annotated[float, Quantity("expansion", "not negative")] | None = None
    """The grade's unless given."""
    density: Density | None = None
    """955 kg/m³ unless given."""

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, given: Any) -> Any:
        return {"grade": given} if isinstance(given, str) else given

    @field_validator("grade", mode="before")
    @classmethod
    def _known_grade(cls, given: Any) -> Any:
        if not (grade := grade_named(str(given))):
            raise ValueError(
                f"{given!r} is not a known grade of polyethylene. Use one of {', '.join(GRADES)}."
            )
        return grade.name

    @model_validator(mode="after")
    def _creeps(self) -> Self:
        for duration, modulus in (
            ("load_duration", "short_term_modulus"),
            ("design_life", "long_term_modulus"),
        ):
            given = duration in self.model_fields_set
            if given and getattr(self, modulus):
                raise ValueError(f"{modulus} takes the place of {duration}. Give one of them.")
            if not BRIEF <= getattr(self, duration) <= LASTING * (1 + 1e-9):
                raise ValueError(
                    f"The moduli cover 1 minute to 50 years. For this {duration}, give {modulus}."
                )
        creeping = self.creeping()
        if creeping.lasting_modulus > creeping.brief_modulus:
            raise ValueError(
                "The long-term modulus is above the short-term one. Check the durations and the moduli."
            )
        return self

    def creeping(self) -> Creeping:
        grade = GRADES[self.grade]
        return Creeping(
            grade,
            float(self.short_term_modulus or grade.modulus(self.load_duration)),
            float(self.long_term_modulus or grade.modulus(self.design_life)),
            float(self.laying_temperature),
        )

    def build(self) -> sections.Material:
        """Under a brief load, as it is laid."""
        creeping = self.creeping()
        modulus, strength = creeping.under(False, 0.0)
        own = {
            key: float(getattr(creeping.grade, key) if getattr(self, key) is None else getattr(self, key))
            for key in ("poisson_ratio", "thermal_expansion", "density")
        }
        poisson, expansion, density = own.values()
        return sections.Material(modulus, poisson, strength, expansion, density, polyethylene=creeping)


WallMaterial = Annotated[
    Annotated[Material, Tag("steel")] | Annotated[Polyethylene, Tag("polyethylene")], Discriminator(family)
]


class BeamPipe(PlainPipe):
    """A pipe of steel or of polyethylene."""

    material: WallMaterial  # type: ignore[assignment]
    """A steel grade, "PE80", "PE100" or "PE4710"; or a table of either kind."""

    @property
    def surface(self) -> str | None:
        """What the soil rubs on."""
        return self.coating.type or ("polyethylene" if family(self.material) == "polyethylene" else None)
