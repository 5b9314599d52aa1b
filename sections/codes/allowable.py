"""What the codes of allowable stress share: ASME B31.4, ASME B31.8 and CSA Z662.

The standards were not read. A rule with no `basis` was seen in vendors' manuals or published calculations.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import ClassVar, NamedTuple

import numpy as np

from pipebed.record.arrays import Array, Mask
from pipebed.record.checks import Check, Term, verify
from pipebed.record.values import Basis
from pipebed.sections.codes import en1993
from pipebed.sections.codes.base import (
    NOWHERE,
    UNFACTORED,
    Findings,
    LoadCombination,
    PartialFactors,
    Ranges,
    SectionForces,
)
from pipebed.sections.codes.nominal_stress import AXIAL, BENDING, HELD, Stresses, Theory, equivalent
from pipebed.sections.codes.service import Place, Service
from pipebed.sections.pipe import Pipe

_THICKEST = 20  # D/t
_USUAL_CYCLES = 7000
_TEST = "This is a strength test. Its limit is test_factor times S_y, which is pipebed's own."
_WITH_MOVEMENT = (
    "The pipe is elastic, and has all its loads. With checks.strain_based, ground movement is judged by "
    "strain instead."
)
_WITHOUT_MOVEMENT = (
    "The pipe is elastic. The movement of ground and supports is left out, and judged by strain."
)


class Limit(NamedTuple):
    """An allowable stress, with its part of the check's formula and terms."""

    value: Array | float
    formula: str
    terms: Sequence[Term] = ()


class Rule(NamedTuple):
    """How a check is named and cited."""

    key: str
    title: str
    clause: str
    basis: Basis = ""


_YIELD = Rule("yield", "yield of the wall", "(no clause)", "unverified")


@dataclass(frozen=True)
class AllowableStress(ABC):
    """Stress is judged on the elastic pipe, whatever the section law. No load has a partial factor."""

    service: Service = field(default_factory=Service)
    joint_factor: float = 1.0
    test_factor: float = 1.0
    collapse_factor: float = 1.5
    weld_strain: float | None = None
    stiffened: bool = False  # pressure lowers a bend's stress factors

    name: ClassVar[str]
    title: ClassVar[str]
    hoop_rule: ClassVar[Rule]
    range_rule: ClassVar[Rule]
    strain_clause: ClassVar[str]
    derating_table: ClassVar[tuple[tuple[float, ...], tuple[float, ...]]]  # kelvin, and T
    serviceability = frozenset[str]()
    strength_factor = 1.0
    for_polyethylene = False

    @abstractmethod
    def hoop_limit(self, at: SectionForces) -> Limit: ...
    @abstractmethod
    def restrained(self, stresses: Stresses) -> list[Check]: ...
    @abstractmethod
    def unrestrained(self, stresses: Stresses) -> Check: ...
    @abstractmethod
    def range_limit(self, at: SectionForces, sustained: Array) -> Limit: ...
    @abstractmethod
    def is_from_memory(self, place: Place) -> bool:
        """Whether the factors of such a place are from memory."""

    @property
    def wall_check(self) -> str:
        return f"{self.name}.hoop"

    @property
    def tensile_strain(self) -> float:
        return self.weld_strain or 0.02

    @property
    def with_movement(self) -> bool:
        return not self.service.strain_based

    @property
    def derating(self) -> float:
        return self.derating_at(self.service.temperature)

    def derating_at(self, temperature: float) -> float:
        """The temperature factor T. Beyond its table, the last slope goes on."""
        (*_, before, last), (*_, more, least) = self.derating_table
        beyond = max(temperature - last, 0.0) * (more - least) / (last - before)
        return max(float(np.interp(temperature, *self.derating_table)) - beyond, 0.0)

    @property
    def not_assessed(self) -> tuple[str, ...]:
        return (
            f"{self.title}: ring bending at road and rail crossings, the least wall and cover, the pressure "
            "rating of bends, tees and flanges, fracture control, and whether the test pressure is "
            "high enough. The standard's text was not read: each check says how well its rule is known.",
        )

    def cautions(self, pipe: Pipe, least_tension: float) -> Iterator[str]:
        if pipe.outside_diameter / pipe.wall < _THICKEST * (1 - 1e-9):
            yield (
                f"D/t is under {_THICKEST}, where the hoop stress p D/(2t) of the ASME and CSA codes is too "
                "high. It is kept, on the safe side."
            )
        if self.service.temperature > self.derating_table[0][-1] + 1e-6:
            yield (
                f"The design temperature is beyond the range of {self.title}. Check "
                "checks.design_temperature, and give the strength that the steel has when so hot."
            )
        if self.service.strain_based and self.weld_strain is None:
            yield (
                f"The strain limit of {self.title} needs seams and girth welds that are shown to take it. "
                "Older or undermatched welds can break below 0.5 %. Give what they take as "
                f"checks.{self.name.replace('.', '_')}.tensile_strain_limit."
            )

    def combinations(self, given: PartialFactors, pressure_alone: float | None) -> Iterator[LoadCombination]:
        yield from UNFACTORED

    def is_occasional(self, at: SectionForces) -> bool:
        return at.stage in self.service.occasional

    def location_class(self, at: SectionForces) -> Term:
        return "class", self.service.along(at, lambda place: place.location_class), "number"

    def stresses(self, at: SectionForces) -> Stresses:
        return Stresses(at, self.service, self.stiffened)

    def of_yield(self, at: SectionForces, factor: Array | float, symbol: str = "k") -> Limit:
        strength = at.pipe.material.yield_strength
        terms: list[Term] = [(symbol, factor, "number"), ("S_y", strength, "stress")]
        limit = factor * strength * self.derating
        return Limit(limit, f"{symbol} S_y T", [*terms, ("T", self.derating, "number")])

    def _test_limit(self, at: SectionForces) -> Limit:
        """It is derated for the temperature of the test, and not for that of the design."""
        strength = at.pipe.material.yield_strength
        derating = self.derating_at(min(self.service.temperature, Service.temperature + at.warming))
        terms: list[Term] = [("k", self.test_factor, "number"), ("S_y", strength, "stress")]
        return Limit(self.test_factor * strength * derating, "k S_y T", [*terms, ("T", derating, "number")])

    def judged(
        self,
        rule: Rule,
        at: SectionForces,
        formula: str,
        demand: Array,
        limit: Limit,
        terms: Sequence[Term],
        where: Mask | None = None,
        note: str = "",
        from_memory: Mask | None = None,
    ) -> Check:
        """A check of stress at the places `where`. A strength test replaces the limit.

        `formula` has {} for the limit. `from_memory` marks the places for which the rule is not confirmed.
        """
        basis, applies = rule.basis, np.ones(len(demand), bool) if where is None else where
        if tested := at.test and rule is not self.range_rule:
            limit, basis, note = self._test_limit(at), "unverified", _TEST
        check = verify(
            f"{self.name}.{rule.key}",
            f"{self.name.upper()} {rule.title}" + ", in a test" * tested,
            clause=f"{self.title} {rule.clause}",
            formula=formula.format(limit.formula),
            demand=demand * applies,
            limit=limit.value,
            measure="stress",
            terms=[*terms, *limit.terms],
            chainage=at.place,
            basis=basis,
            note=note if applies.any() else NOWHERE,
            among=applies,
        )
        doubted = self.service.along(at, self.is_from_memory) > 0
        doubted = doubted if from_memory is None else doubted | from_memory
        return (
            replace(check, basis="from memory") if not basis and doubted[int(check.chainage or 0)] else check
        )

    def restrained_longitudinal(self, rule: Rule, stresses: Stresses, limit: Limit) -> Check:
        axial, bending = stresses.restrained_axial, stresses.fitting_bending
        formula = f"|S_L| = |S_a| + S_B ≤ {{}}; {AXIAL}; {BENDING}"
        return self.judged_restrained(rule, stresses, formula, np.abs(axial) + bending, limit, bending)

    def combined(self, rule: Rule, stresses: Stresses, limit: Limit, theory: Theory, whole: bool) -> Check:
        """The combined stress. Torsion and the factors of a fitting count only if `whole`."""
        bending = stresses.bending(np.maximum(0.75 * stresses.factors * whole, 1.0))
        demand = equivalent(
            stresses.hoop, stresses.restrained_axial, bending, stresses.torsion * whole, theory
        )
        formula = {
            ("tresca", True): "max(√((S_L − S_H)² + 4 S_t²), |S_1|, |S_2|)",
            ("tresca", False): "max(|S_H − S_L|, |S_H|, |S_L|)",
            ("von_mises", True): "√(S_H² − S_H S_L + S_L² + 3 S_t²)",
            ("von_mises", False): "√(S_H² − S_H S_L + S_L²)",
        }[theory, whole] + f" ≤ {{}}; S_L = S_a ± S_B; {AXIAL}; "
        formula += (
            "S_B = √((0.75 i_i M_i)² + (0.75 i_o M_o)²)/Z, each 0.75 i ≥ 1; S_t = M_t/(2Z); S_1 and S_2 are "
            "the principal stresses"
            if whole
            else "S_B = M/Z"
        )
        return self.judged_restrained(rule, stresses, formula, demand, limit, bending)

    def judged_restrained(
        self, rule: Rule, stresses: Stresses, formula: str, demand: Array, limit: Limit, bending: Array
    ) -> Check:
        terms = stresses.terms(stresses.restrained_axial, bending)
        # The published calculations are of straight pipe without torsion.
        from_memory = stresses.fitting | (np.abs(stresses.torsion) > 0.01 * demand)
        return self.judged(
            rule, stresses.at, formula, demand, limit, terms, stresses.restrained, "", from_memory
        )

    def sustained_bending(self, stresses: Stresses) -> tuple[Array, str]:
        return stresses.fitting_bending, BENDING

    def sustained_stress(self, stresses: Stresses) -> Array:
        return np.abs(stresses.unrestrained_axial) + self.sustained_bending(stresses)[0]

    def sustained(self, rule: Rule, stresses: Stresses, limit: Limit) -> Check:
        bending, words = self.sustained_bending(stresses)
        return self.judged(
            rule,
            stresses.at,
            f"|S_L| = |S_a| + S_B ≤ {{}}; S_a = S_H/2 + N/A; {words}",
            self.sustained_stress(stresses),
            limit,
            stresses.terms(stresses.unrestrained_axial, bending),
            stresses.unrestrained,
            "The pipe is elastic, and carries weight, pressure and loads alone.",
        )

    def check(self, at: SectionForces, yields: bool) -> Findings:
        """The checks under the case's own law: the hoop stress, collapse and deformation."""
        pipe = at.pipe
        terms: list[Term] = [
            ("p", at.pressure, "pressure"),
            ("D", pipe.outside_diameter, "small_length"),
            ("t", pipe.wall, "small_length"),
            ("f_mitre", at.mitre_factor, "number"),
        ]
        hoop = at.mitre_factor * np.maximum(self.stresses(at).hoop, 0.0)
        note = "t is the nominal wall less the corrosion allowance. The design factor covers its tolerance."
        checks = [
            self.judged(
                self.hoop_rule, at, "S_H = f_mitre p D/(2t) ≤ {}", hoop, self.hoop_limit(at), terms, note=note
            ),
            self.borrowed(
                en1993.check_implosion(
                    pipe, en1993.Factors(implosion=self.collapse_factor), at.pressure, at.place
                ),
                "collapse",
            ),
            self.check_local_buckling(at),
        ]
        if self.service.strain_based:
            checks += [self.check_strain(at), self.check_ovalisation(at)]
        return Findings(checks, {}, (self.tensile_strain, self.compressive_strain(at)))

    def borrowed(self, check: Check, key: str) -> Check:
        """A check of EN 1993-4-3, for a limit state that this code names but has no formula for."""
        note = f"{self.title} is not known to have a formula for this. It is that of {check.clause}."
        return replace(
            check,
            id=f"{self.name}.{key}",
            title=f"{self.name.upper()} {key.replace('_', ' ')}",
            clause=f"{self.title}, as EN 1993-4-3 §5.2.3",
            basis="unverified",
            note=f"{note} {check.note}".strip(),
        )

    def ovalisation(self, at: SectionForces, share: float) -> Check:
        factors = en1993.Factors(ovalisation=share)
        return en1993.check_ovalisation(at.pipe, factors, at.lost / 2, at.ring_overload, at.place)

    def check_ovalisation(self, at: SectionForces) -> Check:
        return self.borrowed(self.ovalisation(at, en1993.Factors.ovalisation), "ovalisation")

    def compressive_strain(self, at: SectionForces) -> Array:
        return en1993.critical_strain(at.pipe, at.pressure, at.earth_ovalisation)

    def check_local_buckling(self, at: SectionForces) -> Check:
        check = en1993.check_local_buckling(
            at.pipe, at.min_strain, at.pressure, at.earth_ovalisation, at.place
        )
        return self.borrowed(check, "local_buckling")

    def check_strain(self, at: SectionForces) -> Check:
        return verify(
            f"{self.name}.strain",
            f"{self.name.upper()} strain from ground movement",
            clause=f"{self.title} {self.strain_clause}",
            formula=f"ε_max ≤ {100 * self.tensile_strain:g} %, and |ε_min| ≤ 2 %",
            demand=np.maximum(at.max_strain, -at.min_strain * self.tensile_strain / 0.02),
            limit=self.tensile_strain,
            measure="ratio",
            terms=[("ε_max", at.max_strain, "ratio"), ("ε_min", at.min_strain, "ratio")],
            chainage=at.place,
            basis="from memory",
            note="For movement that does not cycle.",
        )

    def check_elastic(self, at: SectionForces) -> list[Check]:
        note = _WITH_MOVEMENT if self.with_movement else _WITHOUT_MOVEMENT
        stresses = self.stresses(at)
        checks = [*self.restrained(stresses), self.check_yield(stresses, stresses.restrained)]
        return [replace(one, note=one.note or note) for one in checks]

    def check_loads(self, at: SectionForces) -> list[Check]:
        """A line that cools is still restrained, and then heat no longer helps."""
        stresses = self.stresses(at)
        return [*self.restrained(stresses), self.unrestrained(stresses), self.check_yield(stresses, True)]

    def check_yield(self, stresses: Stresses, with_moments: Mask | bool) -> Check:
        """For what the formulas leave out: torsion, and the force in pipe that is called unrestrained.
        Moments are left out where the range judges them."""
        at = stresses.at
        torsion = with_moments * at.torsional_moment / (2 * at.pipe.section_modulus)
        axial, bending = stresses.restrained_axial, with_moments * stresses.nominal_bending
        twisted = np.abs(torsion) > HELD * at.pipe.material.yield_strength
        return self.judged(
            _YIELD,
            at,
            f"√(S_H² − S_H S_L + S_L² + 3 S_t²) ≤ {{}}; S_L = S_a ± S_B; {AXIAL}; S_B = M/Z; S_t = M_t/(2Z)",
            equivalent(stresses.hoop, axial, bending, torsion, "von_mises"),
            self.of_yield(at, 1.0),
            [*stresses.terms(axial, bending)[:5], ("S_t", torsion, "stress")],
            twisted | (stresses.held & ~stresses.restrained),
            "pipebed's own, for what the code's formulas leave out: torsion, and the axial force in pipe "
            "that is held but is called unrestrained. In unrestrained pipe the moments are those of weight, "
            "pressure and loads alone.",
        )

    def check_stability(self, nearness: float, force: float, note: str) -> Check:
        check = en1993.check_overall_buckling(en1993.Factors(), nearness, force, note)
        return self.borrowed(check, "overall_buckling")

    def cycle_factor(self, cycles: float | None, most: float) -> float:
        """The stress range factor f. It is at most 1 unless the cycles are given."""
        count = cycles or max(self.service.thermal_cycles, _USUAL_CYCLES)
        return float(min(6 * count**-0.2, most if cycles else 1.0))

    def check_ranges(
        self, states: Sequence[SectionForces], sustained: Callable[[], Sequence[SectionForces]]
    ) -> Ranges:
        """The range of the moments that heat and movement add: from zero, and from each earlier state."""
        each = [self.stresses(at) for at in states]
        # The range is checked in unrestrained pipe, and in every fitting.
        flexes = [one.unrestrained | one.fitting for one in each]
        if not np.any(flexes):
            return Ranges([], {})
        alone = [self.stresses(at) for at in sustained()]
        # These three have a first row for the unloaded pipe, and then one for each state.
        added = np.array(
            [0 * each[0].moments, *(a.moments - b.moments for a, b in zip(each, alone, strict=True))]
        )
        # A test is no part of the cycle, so its stress takes nothing from the allowable range.
        lasting = np.array(
            [0 * each[0].hoop, *(self.sustained_stress(one) * (not one.at.test) for one in alone)]
        )
        factors = np.array([np.ones_like(each[0].factors), *(one.factors for one in each)])
        checks, places = [], np.arange(len(states[0].place))
        for index, at in enumerate(states, 1):
            moments, worse = added[index] - added[:index], np.maximum(factors[index], factors[:index])
            ranges = np.sqrt(((worse * moments[:, :2]) ** 2).sum(axis=1) + moments[:, 2] ** 2)
            ranges /= at.pipe.section_modulus
            with_them = np.maximum(lasting[index], lasting[:index])
            allowed = np.maximum(self.range_limit(at, with_them).value, 1.0)
            other = (ranges / allowed).argmax(axis=0)
            names = zip(("ΔM_i", "ΔM_o", "ΔM_t"), moments[other, :, places].T, strict=True)
            terms: list[Term] = [(symbol, moment, "moment") for symbol, moment in names]
            terms += [("i_i", worse[other, 0, places], "number"), ("i_o", worse[other, 1, places], "number")]
            check = self.judged(
                self.range_rule,
                at,
                "S_E = √((i_i ΔM_i)² + (i_o ΔM_o)² + ΔM_t²)/Z ≤ {}",
                ranges[other, places],
                self.range_limit(at, with_them[other, places]),
                terms,
                np.any(flexes[:index], axis=0),
                f"ΔM is what heat, elastic bends{' and movement' * self.with_movement} add to the moment "
                "from weight, pressure and loads: from nothing or from an earlier stage, whichever is worse. "
                "Buried bends and tees are judged too.",
            )
            checks.append(replace(check, stage=at.stage))
        return Ranges(checks, {})
