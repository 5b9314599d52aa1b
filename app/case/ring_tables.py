"""The tables about the cross-section that several kinds of case share."""

from math import pi
from typing import Annotated

from pydantic import AfterValidator, Field

from pipebed.case.base.fields import CaseTable
from pipebed.case.base.quantities import Angle, Factor, Stress, UnitFraction, q
from pipebed.sections.codes.nen3650 import Factors
from pipebed.sections.ring import Coefficients, coefficients


def _half_circle(angle: float) -> float:
    if not 0 <= angle <= pi * (1 + 1e-9):
        raise ValueError("The angle must lie between 0° and 180°. It is the whole arc that the load covers.")
    return angle


Arc = Annotated[Angle, AfterValidator(_half_circle)]


class RingAngles(CaseTable):
    """The arcs over which the soil presses on the ring."""

    load_angle: Arc = q("180 deg")
    """α: the arc at the crown over which the direct load acts."""
    bedding_angle: Arc = q("70 deg")
    """β: the arc at the invert over which the bed carries the direct load."""
    support_angle: Arc = q("70 deg")
    """γ: the arc over which the indirect load acts, which the pipe carries along its length as a beam."""
    side_angle: Arc = q("120 deg")
    """The arc on each side over which the side support acts."""

    def build(self) -> Coefficients:
        return coefficients(self.load_angle, self.bedding_angle, self.support_angle, self.side_angle)


class Nen3650Factors(CaseTable):
    """The material factor and the limits of the NEN 3650 checks on the cross-section."""

    material_factor: Factor = 1.1
    """γ_m, on the yield strength."""
    shakedown_factor: Annotated[float, Field(gt=0, le=1)] = 0.85
    """Ring bending and combined stress may reach this fraction of (R_e + R_eθ)/γ_m."""
    hot_yield_strength: Stress | None = None
    """R_eθ, at the design temperature. The specified yield strength R_e unless given."""
    deflection_limit: UnitFraction = q("15 %")
    """The allowable deflection, as a fraction of the outside diameter."""
    piggability_limit: UnitFraction = q("6 %")
    """The deflection that still lets a pig through, as a fraction of the outside diameter."""
    implosion_factor: Factor = 3.0
    """The safety factor against collapse under long-term external pressure."""

    def build(self) -> Factors:
        return Factors(
            material=self.material_factor,
            shakedown=self.shakedown_factor,
            hot_yield_strength=None if self.hot_yield_strength is None else float(self.hot_yield_strength),
            deflection=float(self.deflection_limit),
            piggability=float(self.piggability_limit),
            implosion=self.implosion_factor,
        )
