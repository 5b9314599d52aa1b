"""The limit states of EN 1993-4-3 §5.2 and §5.3, for every station of a beam at once."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from pipebed.record.arrays import Array
from pipebed.record.checks import Check, Term, verify
from pipebed.sections.codes.base import Findings, LoadCombination, PartialFactors, SectionForces
from pipebed.sections.codes.nen3650 import combined_stress
from pipebed.sections.pipe import Pipe
from pipebed.sections.ring import Ring, bend_factor, von_mises

PRESSURE_FACTOR = 1.39  # γ_F1 of §5.1.1 (2), on the pressure alone
FATIGUE = "LS4, fatigue (EN 1993-4-3 §5.2.4), and with it load combination (d). A [[cycle]] adds it."
# Every requirement of §5 that no check covers.
NOT_ASSESSED = (
    FATIGUE,
    "LS5 and LS8, leakage (§5.2.5, §5.3).",
    "LS6 for the deflection of the pipe as a beam, which has no limit unless one is agreed (§5.3).",
    "LS7, vibration (§5.3).",
    "The strain capacity of welds and the toughness of the steel (§3.3, §3.4, §5.2.2(2)).",
    "Implosion by EN 1993-1-6 itself, with its imperfections (§5.2.3(6)).",
    "Overall buckling of buried pipe from imperfections that the route does not show (§5.2.3(7)).",
    "Yielding in torsion and shear (§5.1.2): the beam twists elastically.",
    "The strength and stability of supports (§2.5(1)), construction loads and earthquakes (§4.1).",
)


@dataclass(frozen=True)
class Factors:
    material: float = 1.0  # γ_M of §3.2(1)
    tensile_strain: float = 0.005  # z of (3.3)
    ovalisation: float = 0.05  # x of (5.11)
    deflection: float = 0.05  # LS6, of the outside diameter
    implosion: float = 1.1
    buckling: float = 1.0


_WHOLE_STRESS = "The whole elastic stress: pressure, axial force, beam and ring bending, torsion and shear."
_PRESSURE_ALONE = (
    "The section may yield, so this takes the pressure, with its end cap. Weight and loads are judged in an "
    "elastic run of their own, and imposed deformation by LS2 and LS3."
)
_LOADS_ALONE = (
    "The whole elastic stress from weight, pressure, earth and applied loads, which yielding does not "
    "relieve. Movement, heat and elastic bends are left out."
)


@dataclass(frozen=True)
class Code:
    factors: Factors = Factors()

    title = "EN 1993-4-3"
    not_assessed = NOT_ASSESSED
    serviceability = frozenset({"en1993.LS6"})
    wall_check = "en1993.LS1.hoop"
    for_polyethylene = False

    @property
    def strength_factor(self) -> float:
        """A.2.1 takes f_y as f_y,d."""
        return self.factors.material

    @property
    def tensile_strain(self) -> float:
        return self.factors.tensile_strain

    def cautions(self, pipe: Pipe, least_tension: float) -> tuple[str, ...]:
        return ()

    def check(self, at: SectionForces, yields: bool) -> Findings:
        pipe, factors = at.pipe, self.factors
        checks = [
            *self.check_stresses(at, yields),
            _check_tensile_strain(at, factors),
            check_ovalisation(pipe, factors, at.ovalisation, at.ring_overload, at.place),
            check_local_buckling(pipe, at.min_strain, at.pressure, at.earth_ovalisation, at.place),
            check_implosion(pipe, factors, at.pressure, at.place),
            _check_deflection(at, factors),
        ]
        columns = {"ovalisation_limit": np.full(len(at.place), factors.ovalisation * pipe.outside_diameter)}
        return Findings(
            checks,
            columns,
            (factors.tensile_strain, critical_strain(pipe, at.pressure, at.earth_ovalisation)),
        )

    def check_stresses(self, at: SectionForces, yields: bool) -> list[Check]:
        """LS1: the whole stress of an elastic section, or that from pressure of one that may yield."""
        if yields:
            end_cap = at.ring.hoop_stress(at.pressure) / 2
            rupture = check_rupture(
                at.pipe, self.factors, end_cap, at.hoop_stress, 0.0, at.place, _PRESSURE_ALONE
            )
        else:
            rupture = self._whole_stress(at, _WHOLE_STRESS)
        return [rupture, check_wall(at, self.factors)]

    def check_loads(self, at: SectionForces) -> list[Check]:
        return [self._whole_stress(at, _LOADS_ALONE)]

    def _whole_stress(self, at: SectionForces, note: str) -> Check:
        whole = combined_stress(
            at.ring, at.ring.moments(at.k, at.ring_loads), at.hoop_stress, *at.beam_stresses
        )
        return check_rupture(at.pipe, self.factors, whole.axial, whole.hoop, at.shear_stress, at.place, note)

    def check_stability(self, nearness: float, force: float, note: str) -> Check:
        return check_overall_buckling(self.factors, nearness, force, note)

    def combinations(self, given: PartialFactors, pressure_alone: float | None) -> Iterator[LoadCombination]:
        """§4.3 and §4.4."""
        yield LoadCombination(
            "(a) pressure alone", PartialFactors.on_pressure_alone(pressure_alone or PRESSURE_FACTOR), True
        )
        yield LoadCombination("(b) with pressure", given, True)
        yield LoadCombination("(c) without pressure", given._replace(pressure=0), True)
        # Heat may help, as against a pull, and a line that is shut in cools.
        yield LoadCombination("(b) with pressure, cold", given._replace(temperature=0), True)
        yield LoadCombination("(c) without pressure, cold", given._replace(pressure=0, temperature=0), True)
        # Every check is made under the unfactored loads too, in case a factor has helped.
        yield LoadCombination("(e) in service with pressure", PartialFactors(), in_service=True)
        yield LoadCombination("(f) in service without pressure", PartialFactors(pressure=0), in_service=True)


def flattened_radius(pipe: Pipe, earth_ovalisation: ArrayLike) -> Array:
    """r_o of (5.14). It has no bound as a nears r/3, and is held at 100 r."""
    return pipe.mean_radius / np.maximum(1 - 3 * np.asarray(earth_ovalisation) / pipe.mean_radius, 0.01)


def pressure_strain(pipe: Pipe, pressure: ArrayLike, radius: ArrayLike) -> Array:
    """What inside pressure adds to the critical strain, or outside pressure takes."""
    hoop = np.asarray(pressure) * radius / (pipe.material.young_modulus * pipe.wall)
    # A flattened ring has a large r_o, but no wall takes a hoop strain beyond yield.
    hoop = np.minimum(hoop, pipe.material.yield_strength / pipe.material.young_modulus)
    return 3000 * hoop * np.abs(hoop)


def critical_strain(pipe: Pipe, pressure: ArrayLike, earth_ovalisation: ArrayLike) -> Array:
    """(5.12) and (5.13), which meet at r_o/t = 60."""
    radius = flattened_radius(pipe, earth_ovalisation)
    thinness = pipe.wall / radius
    return np.maximum(0.25 * thinness - 0.0025, 0.10 * thinness) + pressure_strain(pipe, pressure, radius)


def check_rupture(
    pipe: Pipe,
    factors: Factors,
    axial: ArrayLike,
    hoop: ArrayLike,
    shear: ArrayLike,
    chainage: Array | None,
    note: str,
) -> Check:
    strength = pipe.material.yield_strength
    return verify(
        "en1993.LS1",
        "LS1 rupture",
        clause="EN 1993-4-3 §5.2.1 (5.9)",
        formula="√(σ_x² + σ_y² − σ_x σ_y + 3τ²) ≤ f_y/γ_M",
        demand=von_mises(axial, hoop, shear),
        limit=strength / factors.material,
        measure="stress",
        terms=[
            ("σ_x", axial, "stress"),
            ("σ_y", hoop, "stress"),
            ("τ", shear, "stress"),
            ("f_y", strength, "stress"),
            ("γ_M", factors.material, "number"),
        ],
        chainage=chainage,
        note=note,
    )


def check_wall(at: SectionForces, factors: Factors) -> Check:
    """γ_F is 1 over a design factor on the hoop stress, so the end cap's help in (5.9) is not counted."""
    pipe = at.pipe
    return verify(
        "en1993.LS1.hoop",
        "LS1 wall for pressure",
        clause="EN 1993-4-3 §4.3 (a), §5.1.1",
        formula="f_bend p D/(2 t_min) ≤ f_y/γ_M",
        demand=np.maximum(at.hoop_stress, 0.0),
        limit=pipe.material.yield_strength / factors.material,
        measure="stress",
        terms=[
            ("p", at.pressure, "pressure"),
            ("D", 2 * at.ring.pressure_radius, "small_length"),
            ("t_min", pipe.minimum_wall, "small_length"),
            ("f_bend", bend_factor(pipe.outside_diameter, at.bend_radius), "number"),
            ("f_y", pipe.material.yield_strength, "stress"),
            ("γ_M", factors.material, "number"),
        ],
        chainage=at.place,
        note="p is the design pressure: inside, with its partial factor, less outside.",
    )


def check_local_buckling(
    pipe: Pipe, min_strain: Array, pressure: Array, earth_ovalisation: Array, chainage: Array | None
) -> Check:
    return verify(
        "en1993.LS3.local_buckling",
        "LS3 local buckling",
        clause="EN 1993-4-3 §5.2.3 (5.12) to (5.15)",
        formula="|ε_min| ≤ ε_cr = max(0.25 t/r_o − 0.0025, 0.10 t/r_o) ± 3000 (p r_o/(E t))²; "
        "r_o = r/(1 − 3a/r)",
        demand=np.maximum(-min_strain, 0.0) + 0.0,
        limit=critical_strain(pipe, pressure, earth_ovalisation),
        measure="ratio",
        terms=[
            ("ε_min", min_strain, "ratio"),
            ("t", pipe.wall, "small_length"),
            ("r", pipe.mean_radius, "small_length"),
            ("a", earth_ovalisation, "small_length"),
            ("r_o", flattened_radius(pipe, earth_ovalisation), "small_length"),
            ("p", pressure, "pressure"),
            ("E", pipe.material.young_modulus, "stress"),
        ],
        note="Here a is the ovalisation by earth pressure alone, as §5.2.3(3) says.",
        chainage=chainage,
    )


def check_implosion(pipe: Pipe, factors: Factors, pressure: Array, chainage: Array | None) -> Check:
    ring = Ring.of(pipe)
    return verify(
        "en1993.LS3.implosion",
        "LS3 implosion",
        clause="EN 1993-4-3 §5.2.3(6)",
        formula="p_o ≤ min(2E (t/D)³/(1 − ν²), 2 (f_y/γ_M) t/D)/γ, on the minimum wall and its mean diameter",
        demand=np.maximum(-pressure, 0.0) + 0.0,
        limit=min(
            ring.collapse_pressure,
            pipe.material.yield_strength / factors.material / float(ring.hoop_stress(1.0)),
        )
        / factors.implosion,
        measure="pressure",
        terms=[
            ("E", pipe.material.young_modulus, "stress"),
            ("ν", pipe.material.poisson_ratio, "number"),
            ("f_y", pipe.material.yield_strength, "stress"),
            ("t", pipe.minimum_wall, "small_length"),
            ("D", 2 * ring.pressure_radius, "small_length"),
            ("γ_M", factors.material, "number"),
            ("γ", factors.implosion, "number"),
        ],
        basis="unverified",
        note="The collapse of a long round pipe without soil support stands in for EN 1993-1-6.",
        chainage=chainage,
    )


def check_ovalisation(
    pipe: Pipe, factors: Factors, ovalisation: Array, overload: Array, chainage: Array | None
) -> Check:
    """`overload` is 0 where Annex A has a solution, and else the actions over the greatest that have one."""
    check = partial(verify, "en1993.LS3.ovalisation", clause="EN 1993-4-3 §5.2.3 (5.10), (5.11); Annex A")
    limit = factors.ovalisation * pipe.outside_diameter
    terms: list[Term] = [
        ("a", ovalisation, "small_length"),
        ("D_e", pipe.outside_diameter, "small_length"),
        ("x", factors.ovalisation, "number"),
    ]
    if not overload.any():
        return check(
            "LS3 ovalisation",
            formula="a ≤ x D_e",
            demand=ovalisation,
            limit=limit,
            measure="small_length",
            terms=terms,
            chainage=chainage,
        )
    return check(
        "LS3 ovalisation: Annex A has no solution",
        formula="max(S/S_max, a/(x D_e)) ≤ 1",
        demand=np.maximum(overload, ovalisation / limit),
        limit=1.0,
        measure="number",
        terms=[("S/S_max", overload, "number"), *terms],
        chainage=chainage,
        note="Annex A has no solution beyond the part S_max of the section's actions S, and a is that at "
        'S_max. law = "tube" follows the ovalisation with hardening.',
    )


def _check_tensile_strain(at: SectionForces, factors: Factors) -> Check:
    return verify(
        "en1993.LS2",
        "LS2 tensile strain",
        clause="EN 1993-4-3 §5.2.2, (3.3); A.2.5",
        formula="max(ε_max, ε_y) ≤ ε_l,Rk",
        demand=np.maximum(at.max_strain, at.hoop_strain),
        limit=factors.tensile_strain,
        measure="ratio",
        terms=[
            ("ε_max", at.max_strain, "ratio"),
            ("ε_y", at.hoop_strain, "ratio"),
            ("ε_l,Rk", factors.tensile_strain, "ratio"),
        ],
        chainage=at.place,
        note="ε_max is along the pipe, and ε_y round it.",
    )


def _check_deflection(at: SectionForces, factors: Factors) -> Check:
    return verify(
        "en1993.LS6",
        "LS6 deflection of the section",
        clause="EN 1993-4-3 §5.3",
        formula=f"ΔD ≤ {100 * factors.deflection:g} % of D_e",
        demand=at.lost,
        limit=factors.deflection * at.pipe.outside_diameter,
        measure="small_length",
        terms=[
            ("ΔD", at.lost, "small_length"),
            ("a", at.ovalisation, "small_length"),
            ("D_e", at.pipe.outside_diameter, "small_length"),
        ],
        chainage=at.place,
        note="The standard leaves this limit to designer and client, as for pigging. ΔD is what the least "
        "diameter has lost, and at least 2a.",
    )


def check_overall_buckling(factors: Factors, nearness: float, axial_force: float, note: str = "") -> Check:
    """`nearness` is the compression over that at which the pipe buckles or snaps through."""
    compression = max(-axial_force, 0.0)
    critical: list[Term] = [("N_cr", compression / nearness, "force")] if nearness > 0 else []
    return verify(
        "en1993.LS3.overall_buckling",
        "LS3 overall buckling",
        clause="EN 1993-4-3 §5.2.3(7)",
        formula="|N|/N_cr ≤ 1/γ; N_cr of pipe and soil in the finite-element model",
        demand=nearness,
        limit=1 / factors.buckling,
        measure="number",
        terms=[("N", axial_force, "force"), *critical, ("γ", factors.buckling, "number")],
        note=note
        or "For the route as given and as deformed. No further imperfection is added. N_cr comes from the "
        "tangent stiffness or, if that is lower, from heating the pipe until it snaps through its soil.",
    )
