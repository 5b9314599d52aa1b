"""ASME B31.8, for gas, in the numbering of 2018."""

from collections.abc import Iterator
from dataclasses import dataclass

from pipebed.record.arrays import Array
from pipebed.record.checks import Check, Term
from pipebed.sections.codes.allowable import AllowableStress, Limit, Rule
from pipebed.sections.codes.base import SectionForces
from pipebed.sections.codes.nominal_stress import Stresses, Theory
from pipebed.sections.codes.service import Location, Place
from pipebed.sections.pipe import Pipe

# In classes 1 to 4. The rows other than the first are those of 49 CFR 192.111, which follows the code.
_DESIGN_FACTORS: dict[Location, tuple[float, ...]] = {
    "general": (0.80, 0.60, 0.50, 0.40),
    "road": (0.60, 0.50, 0.50, 0.40),
    "railway": (0.60, 0.50, 0.50, 0.40),
    "station": (0.50, 0.50, 0.50, 0.40),
    "platform": (0.50, 0.50, 0.50, 0.40),
}
_RESTRAINED = Rule("longitudinal", "restrained longitudinal stress", "833.2, 833.3")
_COMBINED = Rule("combined", "combined stress", "833.4")
_UNRESTRAINED = Rule("sustained", "unrestrained longitudinal stress", "833.6", "from memory")


@dataclass(frozen=True)
class Code(AllowableStress):
    design_factor: float = 0.72  # the most that any class takes
    theory: Theory = "tresca"
    cycles: float | None = None

    name, title = "b31.8", "ASME B31.8"
    hoop_rule = Rule("hoop", "hoop stress", "841.1.1")
    range_rule = Rule("range", "expansion range", "833.8", "from memory")
    strain_clause = "833.5"
    derating_table = (
        tuple((fahrenheit + 459.67) / 1.8 for fahrenheit in (250, 300, 350, 400, 450)),
        (1.0, 0.967, 0.933, 0.900, 0.867),
    )

    def cautions(self, pipe: Pipe, least_tension: float) -> Iterator[str]:
        yield from super().cautions(pipe, least_tension)
        yield from self.service.class_taken()
        if pipe.material.tensile_strength is None:
            yield (
                "ASME B31.8's allowable range rests on the tensile strength, and the yield strength stands "
                "in for it. Give the material's tensile_strength."
            )

    def is_from_memory(self, place: Place) -> bool:
        return self._design_factor(place) > 0.72

    def _design_factor(self, place: Place) -> float:
        return min(_DESIGN_FACTORS[place.location][place.location_class - 1], self.design_factor)

    def hoop_limit(self, at: SectionForces) -> Limit:
        value, _, terms = self.of_yield(at, self.service.along(at, self._design_factor), "F")
        more: list[Term] = [self.location_class(at), ("E_j", self.joint_factor, "number")]
        return Limit(value * self.joint_factor, "F E_j S_y T", [*more, *terms])

    def restrained(self, stresses: Stresses) -> list[Check]:
        at, brief = stresses.at, self.is_occasional(stresses.at)
        rule = _COMBINED._replace(basis="from memory") if brief else _COMBINED
        return [
            self.restrained_longitudinal(_RESTRAINED, stresses, self.of_yield(at, 0.9)),
            self.combined(rule, stresses, self.of_yield(at, 1.0 if brief else 0.9), self.theory, whole=False),
        ]

    def unrestrained(self, stresses: Stresses) -> Check:
        return self.sustained(_UNRESTRAINED, stresses, self.of_yield(stresses.at, 0.75))

    def range_limit(self, at: SectionForces, sustained: Array) -> Limit:
        steel, factor = at.pipe.material, self.cycle_factor(self.cycles, 1.0)
        tensile = steel.tensile_strength or steel.yield_strength
        return Limit(
            factor * (1.25 * 0.33 * tensile * (1 + self.derating) - sustained),
            "S_A = f (1.25 (S_c + S_h) − S_L); S_c = 0.33 S_u; S_h = 0.33 S_u T; f = 6 n^−0.2 ≤ 1",
            [
                ("f", factor, "number"),
                ("S_L", sustained, "stress"),
                ("S_u", tensile, "stress"),
                ("T", self.derating, "number"),
            ],
        )
