"""CSA Z662, in the numbering of 2007 and later: clause 4, and the strain limits of Annex C."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from pipebed.record.arrays import Array
from pipebed.record.checks import Check, Term, verify
from pipebed.sections.codes import en1993
from pipebed.sections.codes.allowable import AllowableStress, Limit, Rule
from pipebed.sections.codes.base import SectionForces
from pipebed.sections.codes.nominal_stress import AXIAL, Stresses, equivalent
from pipebed.sections.codes.service import Place
from pipebed.sections.pipe import Pipe

Fluid = Literal["gas", "sour", "hvp", "lvp"]

_ROAD, _RAILWAY = (0.75, 0.625, 0.625, 0.5), (0.625, 0.625, 0.625, 0.5)
# L in classes 1 to 4: in general, at roads, at railways and in stations. For liquids, only the first is
# confirmed.
_LOCATION_FACTORS: dict[Fluid, tuple[tuple[float, ...], ...]] = {
    "gas": ((1.0, 0.9, 0.7, 0.55), _ROAD, _RAILWAY, _RAILWAY),
    "sour": ((0.9, 0.75, 0.625, 0.5), _ROAD, _RAILWAY, _RAILWAY),
    "hvp": ((1.0, 0.8, 0.8, 0.8), (0.8,) * 4, (0.625,) * 4, (0.8,) * 4),
    "lvp": ((1.0,) * 4, (1.0,) * 4, (0.625,) * 4, (1.0,) * 4),
}
_ROWS = {"general": 0, "road": 1, "railway": 2, "station": 3, "platform": 3}
_WELD, _TENSION, _COMPRESSION = 0.0075, 0.7, 0.8  # ε_t without data, and the resistance factors
_OVALITY = 0.03
_SPAN = 0.8  # the share of its buckling load that the pipe may carry (4.7.2)
_THINNEST = 120  # D/t
_COMBINED = Rule("combined", "combined hoop and longitudinal stress", "4.7.1")
_WITH_BENDING = Rule("combined_bending", "combined stress with bending", "4.7.2")
_UNRESTRAINED = Rule("sustained", "unrestrained longitudinal stress", "4.8", "from memory")


@dataclass(frozen=True)
class Code(AllowableStress):
    design_factor: float = 0.8
    fluid: Fluid = "gas"
    strain_factor: float | None = None  # Annex C's load factors, as one factor on the strain
    ovality: float = _OVALITY

    name, title = "z662", "CSA Z662"
    hoop_rule = Rule("hoop", "hoop stress", "4.3.5")
    range_rule = Rule("range", "expansion range", "4.8", "from memory")
    strain_clause = "C.6.3.1"
    derating_table = (
        tuple(celsius + 273.15 for celsius in (120, 150, 180, 200, 230)),
        (1.0, 0.97, 0.93, 0.91, 0.87),
    )

    @property
    def tensile_strain(self) -> float:
        return _TENSION * (self.weld_strain or _WELD) / (self.strain_factor or 1.0)

    def cautions(self, pipe: Pipe, least_tension: float) -> Iterator[str]:
        yield from super().cautions(pipe, least_tension)
        if self.fluid != "lvp":
            yield from self.service.class_taken()
        if pipe.outside_diameter / pipe.wall > _THINNEST * (1 + 1e-9):
            yield (
                f"D/t is above {_THINNEST}, where CSA Z662's critical strain falls to nothing. It is held at "
                "0.2 t/D, as EN 1993-4-3 has it."
            )
        if self.service.strain_based and self.strain_factor is None:
            yield (
                "The load factors of CSA Z662 Annex C are not applied. Give design values in the stages, or "
                "put the factors on the strain with checks.z662.strain_factor."
            )

    def is_from_memory(self, place: Place) -> bool:
        return place.location == "platform" or (place.location != "general" and self.fluid in ("hvp", "lvp"))

    def _location_factor(self, place: Place) -> float:
        return _LOCATION_FACTORS[self.fluid][_ROWS[place.location]][place.location_class - 1]

    def _limit(self, at: SectionForces) -> Limit:
        value, _, terms = self.of_yield(at, self.design_factor, "F")
        location = self.service.along(at, self._location_factor)
        return Limit(
            location * value, "F L S_y T", [self.location_class(at), ("L", location, "number"), *terms]
        )

    def hoop_limit(self, at: SectionForces) -> Limit:
        value, _, terms = self._limit(at)
        joint: Term = ("J", self.joint_factor, "number")
        return Limit(value * self.joint_factor, "F L J S_y T", [*terms, joint])

    def restrained(self, stresses: Stresses) -> list[Check]:
        at, axial, bending = stresses.at, stresses.restrained_axial, stresses.fitting_bending
        return [
            self.judged_restrained(
                _COMBINED,
                stresses,
                f"S_H − S_a ≤ {{}}, where S_a is compressive; {AXIAL}",
                np.maximum(stresses.hoop - np.minimum(axial, 0.0), 0.0),
                self.of_yield(at, 0.9),
                0 * bending,
            ),
            # The clause has only the compressed side. Tresca's other terms keep a pull from escaping.
            self.judged_restrained(
                _WITH_BENDING,
                stresses,
                f"max(|S_H − S_a| + S_B, |S_a| + S_B, |S_H|) ≤ {{}}; {AXIAL}; S_B = M/Z, and in a fitting "
                "as in ASME B31.8",
                equivalent(stresses.hoop, axial, bending, 0.0, "tresca"),
                self.of_yield(at, 1.0),
                bending,
            ),
        ]

    def unrestrained(self, stresses: Stresses) -> Check:
        return self.sustained(_UNRESTRAINED, stresses, self._limit(stresses.at))

    def range_limit(self, at: SectionForces, sustained: Array) -> Limit:
        return self.of_yield(at, 0.72)

    def check_stability(self, nearness: float, force: float, note: str) -> Check:
        check = en1993.check_overall_buckling(en1993.Factors(buckling=1 / _SPAN), nearness, force, note)
        return self._own(check, "overall_buckling", "4.7.2")

    def _own(self, check: Check, key: str, clause: str) -> Check:
        title = f"Z662 {key.replace('_', ' ')}"
        return replace(check, id=f"z662.{key}", title=title, clause=f"CSA Z662 {clause}", basis="from memory")

    def check_ovalisation(self, at: SectionForces) -> Check:
        check = self.ovalisation(at, self.ovality / 4)
        note = f"2 (D_max − D_min)/(D_max + D_min) = 4a/D ≤ {self.ovality:g}. {check.note}".strip()
        return self._own(replace(check, note=note), "ovalisation", "C.6.3.3")

    def _hoop_strain(self, at: SectionForces) -> Array:
        """S_H/E, capped as C.6.3.3 asks. Outside pressure counts in full."""
        steel = at.pipe.material
        return np.minimum(self.stresses(at).hoop, 0.4 * steel.yield_strength) / steel.young_modulus

    def compressive_strain(self, at: SectionForces) -> Array:
        thinness, hoop = at.pipe.wall / at.pipe.outside_diameter, self._hoop_strain(at)
        critical = max(0.5 * thinness - 0.0025, 0.2 * thinness) + 3000 * hoop * np.abs(hoop)
        return _COMPRESSION * critical / (self.strain_factor or 1.0)

    def check_local_buckling(self, at: SectionForces) -> Check:
        return verify(
            "z662.local_buckling",
            "Z662 local buckling",
            clause="CSA Z662 C.6.3.3",
            formula="|ε_min| ≤ 0.8 ε_c/γ; ε_c = max(0.5 t/D − 0.0025, 0.2 t/D) ± 3000 (S_H/E)²; "
            "S_H ≤ 0.4 S_y",
            demand=np.maximum(-at.min_strain, 0.0) + 0.0,
            limit=self.compressive_strain(at),
            measure="ratio",
            terms=[
                ("ε_min", at.min_strain, "ratio"),
                ("t", at.pipe.wall, "small_length"),
                ("D", at.pipe.outside_diameter, "small_length"),
                ("S_H/E", self._hoop_strain(at), "ratio"),
                ("γ", self.strain_factor or 1.0, "number"),
            ],
            chainage=at.place,
            basis="from memory",
            note="Pressure raises the limit, so the line must pass at its least pressure too.",
        )

    def check_strain(self, at: SectionForces) -> Check:
        return verify(
            "z662.strain",
            "Z662 tensile strain",
            clause=f"CSA Z662 {self.strain_clause}",
            formula="ε_max ≤ 0.7 ε_t/γ",
            demand=np.maximum(at.max_strain, 0.0),
            limit=self.tensile_strain,
            measure="ratio",
            terms=[
                ("ε_max", at.max_strain, "ratio"),
                ("ε_t", self.weld_strain or _WELD, "ratio"),
                ("γ", self.strain_factor or 1.0, "number"),
            ],
            chainage=at.place,
            basis="from memory",
            note="ε_t is the strain capacity of the girth welds.",
        )
