"""ASME B31.4, for liquids, in the numbering of 2009 and later."""

from dataclasses import dataclass

import numpy as np

from pipebed.record.arrays import Array
from pipebed.record.checks import Check, Term
from pipebed.sections.codes.allowable import AllowableStress, Limit, Rule
from pipebed.sections.codes.base import SectionForces
from pipebed.sections.codes.nominal_stress import Stresses, Theory
from pipebed.sections.codes.service import Place

_TABLE = "Table 403.3.1-1"
_THERMAL = Rule("thermal", "restrained expansion stress", f"402.5.1, {_TABLE}")
_RESTRAINED = Rule("longitudinal", "restrained longitudinal stress", f"402.6.1, {_TABLE}")
_COMBINED = Rule("combined", "combined stress", f"402.7, {_TABLE}")
_UNRESTRAINED = Rule("sustained", "unrestrained longitudinal stress", f"402.6.2, {_TABLE}", "from memory")


@dataclass(frozen=True)
class Code(AllowableStress):
    design_factor: float = 0.72
    theory: Theory = "tresca"
    cycles: float | None = None

    name, title = "b31.4", "ASME B31.4"
    hoop_rule = Rule("hoop", "hoop stress", "402.3, 403.2.1")
    range_rule = Rule("range", "expansion range", "402.5.2, 403.3.2", "from memory")
    strain_clause = "403.3.3"
    derating_table = ((243.15, 394.3), (1.0, 1.0))  # it covers −20 to 250 °F

    def of_yield(self, at: SectionForces, factor: Array | float, symbol: str = "k") -> Limit:
        value, _, terms = super().of_yield(at, factor, symbol)
        return Limit(value, f"{symbol} S_y", terms[:-1])

    def is_from_memory(self, place: Place) -> bool:
        return place.location == "platform"

    def _by_place(self, at: SectionForces, usual: float, on_platform: float) -> Array:
        return self.service.along(at, lambda place: on_platform if place.location == "platform" else usual)

    def hoop_limit(self, at: SectionForces) -> Limit:
        factor = self._by_place(at, self.design_factor, min(self.design_factor, 0.6))
        value, _, terms = self.of_yield(at, factor, "F")
        joint: Term = ("E_j", self.joint_factor, "number")
        return Limit(value * self.joint_factor, "F E_j S_y", [joint, *terms])

    def restrained(self, stresses: Stresses) -> list[Check]:
        at = stresses.at
        modulus, heat = at.pipe.material.young_modulus, at.elongation - at.axial_strain
        terms: list[Term] = [("E", modulus, "stress"), ("α ΔT", heat, "ratio")]
        usual = self._by_place(at, 0.9, 0.8)
        thermal = modulus * np.abs(heat)
        return [
            self.judged(
                _THERMAL, at, "|E α ΔT| ≤ {}", thermal, self.of_yield(at, usual), terms, stresses.restrained
            ),
            self.restrained_longitudinal(
                _RESTRAINED, stresses, self.of_yield(at, 0.9 if self.is_occasional(at) else usual)
            ),
            self.combined(_COMBINED, stresses, self.of_yield(at, 0.9), self.theory, whole=True),
        ]

    def sustained_bending(self, stresses: Stresses) -> tuple[Array, str]:
        return stresses.bending(stresses.factors), "S_B = √((i_i M_i)² + (i_o M_o)²)/Z"

    def unrestrained(self, stresses: Stresses) -> Check:
        at = stresses.at
        factor = self._by_place(at, *((0.8, 0.9) if self.is_occasional(at) else (0.75, 0.8)))
        return self.sustained(_UNRESTRAINED, stresses, self.of_yield(at, factor))

    def range_limit(self, at: SectionForces, sustained: Array) -> Limit:
        strength, factor = at.pipe.material.yield_strength, self.cycle_factor(self.cycles, 1.2)
        most = self._by_place(at, np.inf, 0.8) * strength
        return Limit(
            np.minimum(factor * (1.25 * 2 * (2 / 3 * strength) - sustained), most),
            "S_A = f (1.25 (S_c + S_h) − S_L), and 0.8 S_y on a platform; S_c = S_h = ⅔ S_y; f = 6 n^−0.2",
            [("f", factor, "number"), ("S_L", sustained, "stress"), ("S_y", strength, "stress")],
        )
