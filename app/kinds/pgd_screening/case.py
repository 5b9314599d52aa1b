"""A case of kind "pgd_screening": a straight pipe in a slide, by closed forms."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from pipebed.case.base.fields import BaseCase, CaseTable
from pipebed.case.base.quantities import Length, Quantity, Size, Span, Stress, q
from pipebed.case.pipe import PlainPipe
from pipebed.case.soil import AlaProperties


class ScreeningSoil(AlaProperties):
    """The native soil round the pipe."""

    model: Literal["ala"] = "ala"


class LongitudinalZone(CaseTable):
    """The ground moves along the pipe."""

    length: Span
    """L, the length of pipe in the moving ground."""
    displacement: Size | None = None
    """δ, the ground's movement. Unless given, it is large enough for the soil to slip all along."""


class TransverseZone(CaseTable):
    """The ground moves sideways, across the pipe."""

    width: Span
    """W, the length of pipe in the moving ground."""
    displacement: Size | None = None
    """δ, the peak of a smooth (cosine) profile. Unless given, the soil flows past the pipe."""


class PgdScreeningCase(BaseCase):
    """The soil springs of a pipe, and its stress in ground that slides along or across it."""

    kind: Literal["pgd_screening"] = "pgd_screening"
    pipe: PlainPipe
    soil: ScreeningSoil
    cover: Span
    """Soil above the crown."""
    water_depth: Length | None = None
    """Depth of the water table below ground; negative for open water. Dry unless given."""
    pressure: Annotated[float, Quantity("pressure", "not negative")] = q("0 MPa")
    """Maximum operating pressure."""
    design_factor: Annotated[float, Field(gt=0, le=1)] = 0.54
    """F: the longitudinal stress may reach this fraction of the yield strength."""
    allowable_stress: Stress | None = None
    """The allowable longitudinal stress, in place of `design_factor` times the yield strength."""
    longitudinal: LongitudinalZone | None = None
    transverse: TransverseZone | None = None

    @model_validator(mode="after")
    def _has_a_zone(self) -> Self:
        if self.longitudinal is None and self.transverse is None:
            raise ValueError(
                "No ground moves. Give [longitudinal] with its length, [transverse] with its width, or both."
            )
        return self
