"""The checks of polyethylene pipe in a beam. No one standard has them all: see docs/references.md."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal, cast

import numpy as np

from pipebed.record.arrays import Array
from pipebed.record.checks import Check, Term, verify
from pipebed.sections import polyethylene
from pipebed.sections.codes import as2566, en1993
from pipebed.sections.codes.base import (
    NOWHERE,
    UNFACTORED,
    Findings,
    LoadCombination,
    PartialFactors,
    SectionForces,
)
from pipebed.sections.grades import PSI
from pipebed.sections.pipe import Pipe
from pipebed.sections.ring import Loads, free_buckling_pressure, ring_stiffness

Fluid = Literal["water", "gas"]

NAME = "pe"  # with which the ids of its checks begin
_DUMPED = 50 * PSI  # Howard's least E′, of fine-grained soil with no compaction. From memory
_LINEAR = 0.025  # the strain up to which a linear law serves
_BUCKLING = 2.5  # F_s of AS/NZS 2566.1
_PPI = "PPI Handbook of PE Pipe"


def _supported(stiffness: float, soil: Array | float) -> Array | float:
    """The share of its deflection that a ring keeps in soil, by the Iowa formula."""
    return 8 * stiffness / (8 * stiffness + 0.061 * soil)


def needs_soil(check: Check) -> bool:
    """Whether this is a check of the ring that counts on E′, and would fail without it."""
    terms = {term.name: cast(float, term.value) for term in check.terms}
    if check.id == "pe.deflection":
        return bool(terms["E′"] and check.utilisation > _supported(terms["S"], terms["E′"]))
    return check.id == "pe.ring_buckling" and bool(terms["E′"] and check.demand > terms["p_cr"] / _BUCKLING)


@dataclass(frozen=True)
class Code:
    """A pipe's modulus is that of its run: brief and cold in one, lasting and hot in the other."""

    fluid: Fluid = "water"
    in_doubt: bool = False  # nothing says which fluid it is
    coefficient: float | None = None
    temperature: float = polyethylene.ROOM  # the design temperature
    coldest: float = polyethylene.ROOM
    test_factor: float = 1.5
    strain: float | None = None
    bend_ratio: float | None = None
    deflection: float | None = None
    soil_modulus: float | None = None
    collapse_factor: float = 2.0

    title = "the rules for polyethylene"
    not_assessed = (
        "Polyethylene: surge and its fatigue, fused and mechanical joints, slow and rapid crack growth, "
        "crushing of the wall under earth load, and chemical attack. Creep is not followed in time: a "
        "short-term and a long-term modulus bound it.",
    )
    serviceability = frozenset[str]()
    strength_factor = 1.0
    wall_check = "pe.hoop"
    for_polyethylene = True
    tensile_strain = np.inf  # so that it silences no warning about the welds of steel

    def cautions(self, pipe: Pipe, least_tension: float) -> Iterator[str]:
        if self.in_doubt:
            yield (
                "The polyethylene is judged as a water main, but holds no liquid. Gas allows much less "
                "pressure. Give checks.pe.fluid, or the contents_density of the water."
            )
        if self.temperature > polyethylene.HOTTEST_RATED + 1e-6:
            yield (
                "The polyethylene is hotter than 40 °C, where its published derating ends. The line is "
                "carried on to 60 °C, and leaves no strength beyond. Ask the maker for the strength."
            )
        if (self.strain or 0.0) > _LINEAR:
            yield (
                "checks.pe.strain_limit is above 2.5 %, where polyethylene is far from linear. The law "
                "then understates a strain that gathers in one place: keep well within the limit."
            )
        if self.coldest < polyethylene.COLDEST - 1e-6:
            yield (
                "The polyethylene is colder than −18 °C, where its table of moduli ends. Give its "
                "short_term_modulus at 20 °C with room for that."
            )

    def combinations(self, given: PartialFactors, pressure_alone: float | None) -> Iterator[LoadCombination]:
        """The design coefficient holds the safety, so no load has a factor."""
        yield from UNFACTORED

    def _stress(self, at: SectionForces, key: str, formula: str, demand: Array, terms: list[Term]) -> Check:
        assert at.pipe.material.polyethylene
        grade = at.pipe.material.polyethylene.grade
        usual = grade.water_coefficient if self.fluid == "water" else grade.gas_coefficient
        laid = at.pipe.material.polyethylene.laying_temperature
        derating = polyethylene.derating(laid + at.warming if at.test else self.temperature)
        coefficient = self.coefficient or usual
        limit, words = grade.strength * derating / coefficient, "f_T S/C"
        terms = [
            *terms,
            ("S", grade.strength, "stress"),
            ("f_T", derating, "number"),
            ("C", coefficient, "number"),
        ]
        if at.test:
            limit, words = self.test_factor * limit, f"{self.test_factor:g} {words}"
        return verify(
            f"pe.{key}",
            f"PE {key} stress" + ", in a test" * bool(at.test),
            clause="ISO 12162; ASTM D2837" if key == "hoop" else "As the hoop stress of ISO 12162",
            formula=formula.format(words),
            demand=demand,
            limit=limit,
            measure="stress",
            terms=terms,
            chainage=at.place,
            basis="unverified" if key != "hoop" else "from memory" if at.test else "",
            note=f"{grade.name} for {self.fluid}. S is its long-term strength: the MRS, or the HDB."
            + " Weight, pressure and loads alone act, which do not relax." * (key != "hoop"),
        )

    def check_loads(self, at: SectionForces) -> list[Check]:
        axial, bending, _ = at.beam_stresses
        terms: list[Term] = [("F/A", axial, "stress"), ("i M/Z", bending, "stress")]
        return [self._stress(at, "longitudinal", "|F/A| + i M/Z ≤ {}", np.abs(axial) + bending, terms)]

    def check(self, at: SectionForces, yields: bool) -> Findings:
        pipe = at.pipe
        diameter = pipe.outside_diameter
        usual = polyethylene.least_bend_ratio(diameter / pipe.nominal_wall)
        strain, ratio = self.strain or 1 / (2 * usual), self.bend_ratio or usual
        wall: list[Term] = [
            ("p", at.pressure, "pressure"),
            ("D", diameter, "small_length"),
            ("t", pipe.minimum_wall, "small_length"),
            ("f_mitre", at.mitre_factor, "number"),
        ]
        hoop = at.mitre_factor * np.maximum(at.ring.hoop_stress(at.pressure), 0.0)
        deflection, flattened = self._check_deflection(at)
        checks = [
            self._stress(at, "hoop", "f_mitre p (D − t)/(2t) ≤ {}", hoop, wall),
            _check_strain(at, strain),
            _check_bend_radius(at, ratio),
            deflection,
            self._check_collapse(at, flattened),
            self._check_ring_buckling(at),
        ]
        return Findings(checks, {}, (strain, np.full(len(at.place), strain)))

    def _soil(self, at: SectionForces) -> Array:
        """E′ at each place."""
        return (_DUMPED if self.soil_modulus is None else self.soil_modulus) * at.gripped

    def _check_ring_buckling(self, at: SectionForces) -> Check:
        pipe, buried = at.pipe, at.direct_load > 0
        stiffness = ring_stiffness(
            pipe.material.young_modulus, at.ring.wall.second_moment, 2 * pipe.mean_radius
        )
        alone = free_buckling_pressure(stiffness, pipe.material.poisson_ratio)
        soil = self._soil(at) * (at.cover > as2566.SUPPORTING_COVER - 1e-9)
        held = np.vectorize(as2566.buckling_pressure)(stiffness, soil)
        outside = np.maximum(-at.pressure, 0.0) + 0.0
        return verify(
            "pe.ring_buckling",
            "PE ring buckling under earth load",
            clause="As AS/NZS 2566.1 5.4",
            formula="Q_d/D + p_o ≤ max(p_cr, S^⅓ E′^⅔)/F_s; p_cr = 24 S/(1 − ν²)",
            demand=(at.direct_load / pipe.outside_diameter + outside) * buried,
            limit=np.maximum(alone, held) / _BUCKLING,
            measure="soil_pressure",
            terms=[
                ("Q_d", at.direct_load, "line_load"),
                ("p_o", outside, "soil_pressure"),
                ("p_cr", alone, "soil_pressure"),
                ("S", stiffness, "ring_stiffness"),
                ("E′", soil, "soil_modulus"),
                ("F_s", _BUCKLING, "number"),
            ],
            chainage=at.place,
            basis="unverified",
            note="Every load is taken as lasting. Under less than 0.5 m of cover the soil gives no support."
            if buried.any()
            else NOWHERE,
            among=buried,
        )

    def _check_deflection(self, at: SectionForces) -> tuple[Check, Array]:
        """The check, and the deflection over D at each place."""
        pipe, modulus = at.pipe, at.pipe.material.young_modulus
        limit = self.deflection or polyethylene.allowable_deflection(
            pipe.outside_diameter / pipe.nominal_wall
        )
        stiffness = ring_stiffness(modulus, at.ring.wall.second_moment, 2 * pipe.mean_radius)
        # The soil's support counts once: by its modulus, or as a side load.
        side, outside = at.side_load * (self.soil_modulus is None), np.minimum(at.pressure, 0.0)
        soil = self._soil(at) * (side == 0)
        bare = np.abs(at.ring.deflection(at.k, Loads(at.direct_load, at.indirect_load, side, outside)))
        deflection = bare * _supported(stiffness, soil)
        check = verify(
            "pe.deflection",
            "PE ring deflection",
            clause=_PPI,
            formula="f_o |k_yd Q_d + k_yi Q_i + k_yh Q_h| r³/(E I_w) · 8S/(8S + 0.061 E′) ≤ "
            f"{100 * limit:g} % of D; S = E I_w/(2r)³",
            demand=deflection,
            limit=limit * pipe.outside_diameter,
            measure="small_length",
            terms=[
                ("Q_d", at.direct_load, "line_load"),
                ("Q_i", at.indirect_load, "line_load"),
                ("Q_h", side, "line_load"),
                ("k_yd", at.k.k_yd, "number"),
                ("k_yi", at.k.k_yi, "number"),
                ("k_yh", at.k.k_yh, "number"),
                ("f_o", at.ring.rerounding(outside, at.k.k_yd), "number"),
                ("r", pipe.mean_radius, "small_length"),
                ("E", modulus, "stress"),
                ("S", stiffness, "ring_stiffness"),
                ("E′", soil, "soil_modulus"),
            ],
            chainage=at.place,
            basis="from memory",
            note="Inside pressure is given no credit. Unless checks.pe.soil_modulus or a zone's side_support "
            "is given, E′ is that of dumped fine-grained soil. Peat and fat clay give less: there, give 0.",
        )
        return check, deflection / pipe.outside_diameter

    def _check_collapse(self, at: SectionForces, deflection: Array) -> Check:
        flat = np.minimum(deflection, 0.99)
        factor = ((1 - flat) / (1 + flat) ** 2) ** 3
        return verify(
            "pe.collapse",
            "PE collapse",
            clause=_PPI,
            formula="p_o ≤ f 2E (t/(D − t))³/((1 − ν²) γ); f = ((1 − q)/(1 + q)²)³",
            demand=np.maximum(-at.pressure, 0.0) + 0.0,
            limit=factor * at.ring.collapse_pressure / self.collapse_factor,
            measure="pressure",
            terms=[
                ("E", at.pipe.material.young_modulus, "stress"),
                ("ν", at.pipe.material.poisson_ratio, "number"),
                ("D", at.pipe.outside_diameter, "small_length"),
                ("t", at.pipe.minimum_wall, "small_length"),
                ("q", deflection, "ratio"),
                ("f", factor, "number"),
                ("γ", self.collapse_factor, "number"),
            ],
            chainage=at.place,
            basis="from memory",
            note="q is the ring's deflection. The soil gives no support, and a vacuum is taken as sustained.",
        )

    def check_stability(self, nearness: float, force: float, note: str) -> Check:
        check = en1993.check_overall_buckling(en1993.Factors(), nearness, force, note)
        return replace(
            check, id="pe.overall_buckling", title="PE overall buckling", clause="Elastic stability"
        )


def _check_strain(at: SectionForces, limit: float) -> Check:
    return verify(
        "pe.strain",
        "PE strain",
        clause=f"{_PPI}, the strain of the least bend radius",
        formula=f"max(ε_max, |ε_min|) ≤ {100 * limit:.3g} %",
        demand=np.maximum(at.max_strain, -at.min_strain),
        limit=limit,
        measure="ratio",
        terms=[
            ("ε_max", at.max_strain, "ratio"),
            ("ε_min", at.min_strain, "ratio"),
            ("E", at.pipe.material.young_modulus, "stress"),
        ],
        chainage=at.place,
        basis="unverified",
        note="No code is known to limit the strain from ground movement. This is pipebed's own.",
    )


def _check_bend_radius(at: SectionForces, ratio: float) -> Check:
    pipe = at.pipe
    return verify(
        "pe.bend_radius",
        "PE bend radius",
        clause=_PPI,
        formula=f"1/R = M/(E I) ≤ 1/({ratio:g} D)",
        demand=at.moment / pipe.bending_stiffness,
        limit=1 / (ratio * pipe.outside_diameter),
        measure="curvature",
        terms=[
            ("M", at.moment, "moment"),
            ("E I", pipe.bending_stiffness, "bending_stiffness"),
            ("D", pipe.outside_diameter, "small_length"),
        ],
        chainage=at.place,
        note="For pipe that stays bent. With a fitting in the bend, give bend_ratio = 100.",
    )
