"""NEN 3650 as the design code of a beam."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from pipebed.record.arrays import Array
from pipebed.record.checks import Check, verify
from pipebed.sections.codes import en1993
from pipebed.sections.codes.base import Findings, LoadCombination, PartialFactors, SectionForces
from pipebed.sections.codes.nen3650 import Factors, check_section
from pipebed.sections.earth_ovalisation import earth_ovalisation
from pipebed.sections.pipe import Pipe
from pipebed.sections.ring import Coefficients, Loads, von_mises

PRESSURE_FACTOR = 1.25  # on the design pressure alone
_PRIMARY = 1.1  # the primary stress may be this many times the limit of the hoop stress
_ANGLES = np.radians(np.arange(0, 181, 5))
_LEAST_DRAG = 0.1  # the share of N_p that is allowed in a line that heat alone has yielded
_AS_EN = "NEN 3650-2, as EN 1993-4-3 §5.2"
_TEST = "This is a strength test, with its own γ_m."
_CAPPED = (
    "Where the section has yielded this is only a lower bound, and proves nothing by holding: the limits on "
    "tensile strain and local buckling judge the pipe there."
)


@dataclass(frozen=True)
class Code:
    factors: Factors = field(default_factory=Factors)
    test_material: float = 1.0  # γ_m in a strength test
    tensile_strain: float = 0.005

    title = "NEN 3650"
    not_assessed = ()
    serviceability = frozenset({"nen3650.deflection", "nen3650.piggability", "nen3650.ovalisation"})
    strength_factor = 1.0
    for_polyethylene = False
    wall_check = "nen3650.hoop_stress"

    def _factors(self, at: SectionForces) -> Factors:
        """A test is cold, and has its own material factor."""
        if at.test:
            return replace(self.factors, material=self.test_material, hot_yield_strength=None)
        return self.factors

    def cautions(self, pipe: Pipe, least_tension: float) -> tuple[str, ...]:
        return ()

    def check(self, at: SectionForces, yields: bool) -> Findings:
        axial, bending, bend_hoop = at.beam_stresses
        checks, columns = check_section(
            at.ring,
            at.k,
            self._factors(at),
            direct_load=at.direct_load,
            indirect_load=at.indirect_load,
            side_load=at.side_load,
            pressure=at.ring_loads.pressure,
            pressure_factor=max(at.pressure_factor, 1.0),  # a lesser one is in that pressure already
            axial_stress=axial,
            bending_stress=bending,
            bend_hoop_stress=bend_hoop,
            shear_stress=at.shear_stress,
            bend_radius=at.bend_radius,
            chainage=at.place,
        )
        checks.append(_check_ovalisation(at, self.factors, columns["ring_deflection"]))
        if at.side_load.any():
            checks.append(_check_all_round(at, self._factors(at)))
        if at.test:
            checks = [_noted(check, _TEST) if "γ_m" in check.formula else check for check in checks]
        checks.append(
            check_local_buckling(at.pipe, at.min_strain, at.pressure, at.earth_ovalisation, at.place)
        )
        if not yields:
            return Findings([*checks, _check_drag(at)], columns)
        checks = [
            _noted(check, _CAPPED) if check.id == "nen3650.combined_stress" else check for check in checks
        ]
        limits = self.tensile_strain, en1993.critical_strain(at.pipe, at.pressure, at.earth_ovalisation)
        return Findings([*checks, self._check_strain(at)], columns, limits)

    def _check_strain(self, at: SectionForces) -> Check:
        return verify(
            "nen3650.strain",
            "Tensile strain",
            clause=_AS_EN,
            formula=f"max(ε_max, ε_y) ≤ {100 * self.tensile_strain:g} %",
            demand=np.maximum(at.max_strain, at.hoop_strain),
            limit=self.tensile_strain,
            measure="ratio",
            terms=[("ε_max", at.max_strain, "ratio"), ("ε_y", at.hoop_strain, "ratio")],
            chainage=at.place,
            basis="from memory",
            note="The limit on combined stress is for an elastic analysis. This takes its place past yield. "
            "ε_max is along the pipe, and ε_y round it.",
        )

    def check_loads(self, at: SectionForces) -> list[Check]:
        axial, bending, _ = at.beam_stresses
        stresses = axial, bending, at.hoop_stress, at.shear_stress
        return [check_primary(self._factors(at), at.pipe.material.yield_strength, *stresses, at.place)]

    def check_stability(self, nearness: float, force: float, note: str) -> None:
        return None

    def combinations(self, given: PartialFactors, pressure_alone: float | None) -> Iterator[LoadCombination]:
        yield LoadCombination(
            "2: pressure alone", PartialFactors.on_pressure_alone(pressure_alone or PRESSURE_FACTOR)
        )
        yield LoadCombination("3: without pressure", given._replace(pressure=0, temperature=0))
        yield LoadCombination("4: with pressure", given)
        yield LoadCombination("4: with pressure, cold", given._replace(temperature=0))


def check_primary(
    factors: Factors,
    strength: float,
    axial: ArrayLike,
    bending: ArrayLike,
    hoop: ArrayLike,
    shear: ArrayLike,
    chainage: Array | None = None,
) -> Check:
    along = np.add(axial, np.copysign(bending, np.subtract(axial, np.divide(hoop, 2))))
    return verify(
        "nen3650.primary_stress",
        "Stress from weight, pressure and loads",
        clause="NEN 3650-2 D.3.1",
        formula=f"√(σ_x² + σ_p² − σ_x σ_p + 3τ²) ≤ {_PRIMARY:g} R_eθ/γ_m; σ_x = σ_a ± σ_b",
        demand=von_mises(along, hoop, shear),
        limit=_PRIMARY * factors.membrane_limit(strength),
        measure="stress",
        terms=[
            ("σ_a", axial, "stress"),
            ("σ_b", bending, "stress"),
            ("σ_p", hoop, "stress"),
            ("τ", shear, "stress"),
            ("R_eθ", factors.hot(strength), "stress"),
            ("γ_m", factors.material, "number"),
        ],
        chainage=chainage,
        basis="unverified",
        note="These loads do not shake down, so they are held to the limit of combination 2. The pipe is "
        "elastic, and movement, heat and elastic bends are left out.",
    )


def check_local_buckling(
    pipe: Pipe,
    min_strain: ArrayLike,
    pressure: ArrayLike,
    ovalisation: ArrayLike,
    chainage: Array | None = None,
) -> Check:
    """`ovalisation` is that by earth load alone."""
    strain, p, a = (np.asarray(one, float) for one in (min_strain, pressure, ovalisation))
    check = en1993.check_local_buckling(pipe, strain, p, a, chainage)
    return replace(
        check, id="nen3650.local_buckling", title="Local buckling", clause=_AS_EN, basis="from memory"
    )


def check_elastic_buckling(
    pipe: Pipe, k: Coefficients, loads: Loads, least_stress: ArrayLike, chainage: Array | None = None
) -> Check:
    """Local buckling where no beam gives the strain. `least_stress` is along the pipe, with its bending."""
    steel, hoop = pipe.material, np.multiply(loads.pressure, 2 * pipe.inside_area / pipe.area)
    strain = (np.asarray(least_stress) - steel.poisson_ratio * hoop) / steel.young_modulus
    check = check_local_buckling(pipe, strain, loads.pressure, earth_ovalisation(pipe, k, loads), chainage)
    return _noted(
        check, "Side support is given no credit. The strain is elastic: (σ_a − σ_b − 2ν p A_i/A)/E."
    )


def _check_ovalisation(at: SectionForces, factors: Factors, deflection: Array) -> Check:
    """The standard's deflection is by earth load. A moment flattens the ring too, above all a bend."""
    earth = np.minimum(np.abs(deflection), 2 * at.earth_ovalisation)
    bending = np.maximum(at.lost - 2 * at.earth_ovalisation, 0.0)
    fraction = min(factors.piggability, factors.deflection)
    return verify(
        "nen3650.ovalisation",
        "Loss of diameter with bending",
        clause="NEN 3650-1 D.4, with the ovalisation by bending",
        formula=f"min(δ, 2 a_q) + ΔD − 2 a_q ≤ {100 * fraction:g} % of D",
        demand=earth + bending,
        limit=fraction * at.pipe.outside_diameter,
        measure="small_length",
        terms=[
            ("δ", deflection, "small_length"),
            ("a_q", at.earth_ovalisation, "small_length"),
            ("ΔD", at.lost, "small_length"),
            ("D", at.pipe.outside_diameter, "small_length"),
        ],
        chainage=at.place,
        basis="unverified",
        note="The limit is that of piggability. δ is the deflection by earth load with side support, a_q the "
        "ovalisation by earth load with rerounding, and ΔD all that the least diameter has lost.",
    )


def _check_all_round(at: SectionForces, factors: Factors) -> Check:
    """Strong side support can cancel the moments at the standard's three places, and leave those between."""
    moments = np.abs(at.ring.moments_round(at.k, at.ring_loads, _ANGLES))
    return verify(
        "nen3650.ring_bending_between",
        "Ring bending between the standard's places",
        clause="NEN 3650-1 D.3, at every angle",
        formula=f"|M|/W_w ≤ {factors.combined_formula}",
        demand=moments.max(axis=0) / at.ring.wall.section_modulus,
        limit=factors.combined_limit(at.pipe.material.yield_strength),
        measure="stress",
        terms=[("θ", _ANGLES[moments.argmax(axis=0)], "angle"), ("M", moments.max(axis=0), "line_moment")],
        chainage=at.place,
        note="θ runs from the crown. NEN 3650 checks only the bottom, the top and the side.",
    )


def _check_drag(at: SectionForces) -> Check:
    """A section that soil or a support drags into yield goes on stretching, which an elastic run hides."""
    pipe, sense = at.pipe, np.sign(at.effective_axial_force)
    hoop = at.pressure * pipe.mean_radius / pipe.wall
    plastic = pipe.area * np.sqrt(np.maximum(pipe.material.yield_strength**2 - 0.75 * hoop**2, 0.0))
    # Pipe that heat lengthens freely is not dragged, so the drag is never more than the force itself.
    drag = np.clip(sense * pipe.axial_stiffness * at.elongation, 0.0, np.abs(at.effective_axial_force))
    restrained = np.abs(at.effective_axial_force) - drag
    return verify(
        "nen3650.axial_yield",
        "Axial yield by drag",
        clause=_AS_EN,
        formula=f"N_drag ≤ max(N_p − N_restraint, {_LEAST_DRAG:g} N_p); N_p = A √(R_e² − ¾ σ_p²)",
        demand=drag,
        limit=np.maximum(plastic - restrained, _LEAST_DRAG * plastic),
        measure="force",
        terms=[
            ("N", at.effective_axial_force, "force"),
            ("N_restraint", restrained, "force"),
            ("N_p", plastic, "force"),
        ],
        chainage=at.place,
        basis="unverified",
        note="N_restraint is what heat and pressure give in pipe that keeps its length, and N_drag the rest. "
        'Beyond this an elastic analysis does not hold: use law = "fibre" to judge the strain.',
    )


def _noted(check: Check, note: str) -> Check:
    return replace(check, note=f"{check.note} {note}".strip())
