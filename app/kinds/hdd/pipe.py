"""The [pipe] of a drilled crossing: steel or polyethylene."""

from dataclasses import replace
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import Discriminator, Field, Tag, field_validator, model_validator

from pipebed.case.base.fields import CaseTable
from pipebed.case.base.quantities import Density, Quantity, Stress, q
from pipebed.case.pipe import Material, PlainPipe, family
from pipebed.sections import pipe as sections
from pipebed.sections.polyethylene import BRIEF, GRADES, LASTING


class _Grade(NamedTuple):
    short_term_modulus: float
    long_term_modulus: float
    short_term_strength: float
    long_term_strength: float


# At 20 °C. The strengths are the MRS and MRS/1.25; the moduli are usual Dutch values, from memory.
# They differ on purpose from `sections.polyethylene.GRADES`, which a beam case uses. The NEN 3650 checks of a
# crossing go with these, and they are released defaults. PE4710 has no Dutch values, so it takes
# those of the table.
_GRADES = {"PE80": _Grade(900e6, 300e6, 8e6, 6.4e6), "PE100": _Grade(975e6, 350e6, 10e6, 8e6)}
_PE4710 = GRADES["PE4710"]
_GRADES["PE4710"] = _Grade(
    _PE4710.modulus(BRIEF),
    _PE4710.modulus(LASTING),
    _PE4710.strength,
    _PE4710.strength / _PE4710.water_coefficient,
)


class Polyethylene(CaseTable):
    """PE creeps, so the pullback and the test use its short-term values, and service its long-term ones."""

    grade: Literal["PE4710", "PE80", "PE100"]
    short_term_modulus: Stress | None = None
    """Unless given 975 MPa for PE100 and 900 MPa for the others; under F1962, that for 12 hours."""
    long_term_modulus: Stress | None = None
    """Unless given 350 MPa for PE100, 300 MPa for PE80 and 200 MPa for PE4710; under F1962, that for 50
    years."""
    short_term_strength: Stress | None = None
    """Allowable stress: 10 MPa for PE100, 8 MPa for PE80 and 1600 psi for PE4710 unless given."""
    long_term_strength: Stress | None = None
    """Allowable stress: 8 MPa for PE100, 6.4 MPa for PE80 and 1000 psi for PE4710 unless given."""
    bending_share: Annotated[float, Field(gt=0, le=1)] = 0.65
    """α: the fraction of a bending stress that counts as tension."""
    poisson_ratio: Annotated[float, Field(ge=0, lt=0.5)] = 0.4
    thermal_expansion: Annotated[float, Quantity("expansion", "not negative")] = q("1.6e-4 1/K")
    density: Density = q("955 kg/m3")
    safe_pull_stress: Stress | None = None
    """For F1962: 1330 psi, or 80 % of that for PE80, unless given."""

    @model_validator(mode="after")
    def _creeps(self) -> Self:
        short, long = self.build(), self.build("long")
        if long.young_modulus > short.young_modulus or long.yield_strength > short.yield_strength:
            raise ValueError("A long-term value is above the short-term one. Give both, or check the units.")
        return self

    def build(self, term: Literal["short", "long"] = "short") -> sections.Material:
        """Its `yield_strength` is the allowable stress."""
        modulus, strength = (
            float(getattr(self, key) or getattr(_GRADES[self.grade], key))
            for key in (f"{term}_term_modulus", f"{term}_term_strength")
        )
        return sections.Material(
            modulus, self.poisson_ratio, strength, float(self.thermal_expansion), float(self.density)
        )


class BoredPipe(PlainPipe):
    """The product pipe."""

    material: Annotated[  # type: ignore[assignment]
        Annotated[Material, Tag("steel")] | Annotated[Polyethylene, Tag("polyethylene")],
        Discriminator(family),
    ]
    """A steel grade, "PE80", "PE100" or "PE4710"; or a table of either kind."""

    @field_validator("material", mode="before")
    @classmethod
    def _from_name(cls, given: Any) -> Any:
        return {"grade": given} if isinstance(given, str) and family(given) == "polyethylene" else given

    @property
    def is_plastic(self) -> bool:
        return isinstance(self.material, Polyethylene)

    def lasting(self) -> sections.Pipe:
        """The pipe under lasting load."""
        if isinstance(self.material, Polyethylene):
            return replace(self.build(), material=self.material.build("long"))
        return self.build()
