"""A pipe that lies on a floor, with nothing above it."""

from dataclasses import dataclass

from pipebed.record.worksheet import Worksheet
from pipebed.soil.bed import Bed, Floor

STIFFNESS, SLIP = 5e6, 5e-3


@dataclass(frozen=True)
class Surface:
    friction: float
    stiffness: float = STIFFNESS
    slip: float = SLIP
    given: frozenset[str] = frozenset()
    # The high estimate multiplies by these, and the low one divides.
    friction_spread: float = 1.0
    stiffness_spread: float = 1.0

    def bed(self, clearance: float, estimate: str, sheet: Worksheet) -> Bed:
        sheet.heading("Floor")
        sheet.setting(self, "friction", self.given, note="times the contact force")
        sheet.setting(self, "stiffness", self.given, "soil_modulus", "force per length, over settlement")
        sheet.setting(self, "slip", self.given, "small_length", "at which the friction is mobilised")
        friction, stiffness = self.friction, self.stiffness
        if estimate != "mean":
            power, sign = (1, "×") if estimate == "high" else (-1, "÷")
            friction *= self.friction_spread**power
            stiffness *= self.stiffness_spread**power
            sheet.heading(f"{estimate.capitalize()} estimate")
            sheet.show(f"{estimate}_friction", friction, formula=f"mean {sign} {self.friction_spread:g}")
            formula = f"mean {sign} {self.stiffness_spread:g}"
            sheet.show(f"{estimate}_stiffness", stiffness, "soil_modulus", formula=formula)
        return Bed(floor=Floor(stiffness, friction, self.slip, clearance))


def bare_ground(clearance: float) -> Bed:
    """Under a span whose zone says nothing of it. No friction is the safe side for loads and buckling."""
    return Bed(floor=Floor(STIFFNESS, 0.0, SLIP, clearance))
