"""NEN 3650 checks of a steel cross-section, for one section or for every station of a beam at once.

The standard was not read. The formulas and limits are those of the D-Geo Pipeline calculation, the
corrugated-pipe design calculation and the road crossing assessment: see docs/references.md.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pipebed.record.arrays import Array
from pipebed.record.checks import Check, Term, verify
from pipebed.record.values import Measure
from pipebed.sections.pipe import Pipe
from pipebed.sections.ring import Coefficients, Loads, Ring, bend_factor, von_mises

# The station columns that `check_section` returns.
COLUMNS: dict[str, tuple[Measure, str]] = {
    "ring_stress_bottom": ("stress", "Ring bending stress at the invert, on the worse face"),
    "ring_stress_top": ("stress", "Ring bending stress at the crown, on the worse face"),
    "ring_stress_side": ("stress", "Ring bending stress at the sides, on the worse face"),
    "combined_stress": ("stress", "Greatest von Mises stress of NEN 3650"),
    "ring_deflection": ("small_length", "Shortening of the vertical diameter, without rerounding"),
    # What the checks were given, so that the ring of any station can be had again from stored results.
    "axial_stress": ("stress", "Stress from the axial force in the wall"),
    "bending_stress": ("stress", "Stress from the bending moment, with a bend's stress factor"),
    "bend_hoop_stress": ("stress", "Stress round a bend from the bending moment"),
    "shear_stress": ("stress", "Stress from torsion and shear"),
    "rerounding_pressure": ("pressure", "The pressure that rerounds the ring: without its partial factor"),
    "bend_radius": (
        "length",
        "Radius of a factory bend, or of one with the hoop stress of a mitre; 0 elsewhere",
    ),
    "minimum_wall": ("small_length", "Wall less tolerance and corrosion allowance"),
    "young_modulus": ("stress", "Young's modulus"),
    "poisson_ratio": ("number", "Poisson's ratio"),
    "yield_strength": ("stress", "Specified yield strength"),
}
_PLACES = ("bottom", "top", "side")


@dataclass(frozen=True)
class Factors:
    material: float = 1.1
    shakedown: float = 0.85
    hot_yield_strength: float | None = None  # at the design temperature, where that lowers it
    deflection: float = 0.15  # of the outside diameter
    piggability: float = 0.06
    implosion: float = 3.0

    def hot(self, yield_strength: float) -> float:
        """R_eθ. Heat never raises it, as it might seem to where the grade changes along a route."""
        return min(self.hot_yield_strength or yield_strength, yield_strength)

    def membrane_limit(self, yield_strength: float) -> float:
        return self.hot(yield_strength) / self.material

    def combined_limit(self, yield_strength: float) -> float:
        return self.shakedown * (yield_strength + self.hot(yield_strength)) / self.material

    @property
    def combined_formula(self) -> str:
        return f"{self.shakedown:g} (R_e + R_eθ)/γ_m"


class Combined(NamedTuple):
    """The greatest von Mises stress in a section, and its parts."""

    stress: Array
    axial: Array
    hoop: Array
    point: Array  # 0 at the bottom, 1 at the top, 2 at the side


def combined_stress(
    ring: Ring,
    moments: Array,
    hoop_stress: ArrayLike,
    axial_stress: ArrayLike,
    bending_stress: ArrayLike,
    bend_hoop_stress: ArrayLike = 0.0,
    shear_stress: ArrayLike = 0.0,
    sagging: bool = False,
) -> Combined:
    """The worst of bottom, top and side, on both faces. `moments` are those of `Ring.moments`.

    Beam bending counts in full and with either sign at each point, as its plane is free. With `sagging`
    it stretches the bottom, shortens the top and leaves the sides alone, as in a bore.
    """
    shape = np.broadcast(moments[0], hoop_stress, axial_stress, bending_stress, bend_hoop_stress).shape
    moments = moments.reshape(3, *(1,) * (len(shape) + 1 - moments.ndim), *moments.shape[1:])
    inner, outer = ring.face_stresses(moments)
    extra, bending = np.abs(bend_hoop_stress), np.asarray(bending_stress, float)
    # The von Mises stress is convex, so the extremes of each component are enough.
    hoop = np.empty((2, 3, *shape))
    hoop[0] = np.maximum(inner, outer) + (hoop_stress + extra)
    hoop[1] = np.minimum(inner, outer) + (hoop_stress - extra)
    if sagging:
        signs = np.reshape((1.0, -1.0, 0.0), (3, *(1,) * len(shape)))
        axial = np.broadcast_to(axial_stress + signs * bending, hoop.shape)
    else:
        axial = axial_stress + np.copysign(bending, np.subtract(axial_stress, hoop / 2))
    hoop, axial = hoop.reshape(6, -1), axial.reshape(6, -1)
    worst = np.argmax(axial * (axial - hoop) + hoop * hoop, axis=0)
    stations = np.arange(worst.size)
    x, y = axial[worst, stations].reshape(shape), hoop[worst, stations].reshape(shape)
    return Combined(von_mises(x, y, shear_stress), x, y, (worst % 3.0).reshape(shape))


def factored(pressure: ArrayLike, factor: float) -> Array:
    """Only inside pressure is factored. Outside pressure has its safety in the implosion check."""
    p = np.asarray(pressure, float)
    return p if factor == 1 else np.where(p > 0, factor * p, p)


def check_section(
    pipe: Pipe | Ring,
    k: Coefficients,
    factors: Factors,
    *,
    direct_load: ArrayLike = 0.0,
    indirect_load: ArrayLike = 0.0,
    side_load: ArrayLike = 0.0,
    pressure: ArrayLike = 0.0,
    axial_stress: ArrayLike = 0.0,
    bending_stress: ArrayLike = 0.0,
    bend_hoop_stress: ArrayLike = 0.0,
    shear_stress: ArrayLike = 0.0,
    bend_radius: ArrayLike = np.inf,
    chainage: Array | None = None,
    pressure_factor: float = 1.0,
) -> tuple[list[Check], dict[str, Array]]:
    """Every check of the cross-section, and the station columns of `COLUMNS`.

    Loads and stresses are design values. `pressure` is inside less outside; `pressure_factor` raises the
    hoop stress of inside pressure, but not the rerounding, which helps. `axial_stress` is that of the wall,
    pressure included.

    The indirect load is a resultant, and is put on the invert whichever way it points. There its moment
    adds to that of the direct load, as it does in EN 1993-4-3 Annex A.
    """
    ring = pipe if isinstance(pipe, Ring) else Ring.of(pipe)
    direct, indirect, side, p, axial, bending, extra, shear, radius, _ = np.broadcast_arrays(
        *(direct_load, np.abs(indirect_load), side_load, pressure),
        *(axial_stress, bending_stress, bend_hoop_stress, shear_stress, bend_radius),
        0.0 if chainage is None else chainage,
    )
    section = _Section(ring, k, factors, Loads(direct, indirect, side, p), chainage)
    moments = ring.moments(k, section.loads)
    ring_stress = np.abs(moments) / ring.wall.section_modulus
    hoop = ring.hoop_stress(factored(p, pressure_factor), radius)
    combined = combined_stress(ring, moments, hoop, axial, bending, extra, shear)
    parts = {"τ": shear, "σ_a": axial, "σ_b": bending, "σ_p": hoop, "σ_bend": extra}
    # The line may lose its pressure, so only outside pressure counts in the deflection.
    outside = np.maximum(-p, 0.0) + 0.0
    deflection = ring.deflection(k, Loads(direct, indirect, side, -outside))
    checks = [
        section.check_ring_bending(ring_stress),
        section.check_combined_stress(combined, parts),
        section.check_hoop_stress(hoop, pressure_factor, radius),
        section.check_deflection("deflection", factors.deflection, deflection, outside),
        section.check_deflection("piggability", factors.piggability, deflection, outside),
        check_implosion(ring, outside, factors.implosion, chainage),
    ]
    material = ring.material.young_modulus, ring.material.poisson_ratio, ring.material.yield_strength
    columns = (
        *(*ring_stress, combined.stress, deflection),
        *(axial, bending, extra, shear, p, np.where(np.isinf(radius), 0.0, radius)),
        *(np.broadcast_to(value, p.shape) for value in (ring.thinnest.area, *material)),
    )
    return checks, dict(zip(COLUMNS, columns, strict=True))


@dataclass(frozen=True)
class _Section:
    """What the checks of `check_section` share."""

    ring: Ring
    k: Coefficients
    factors: Factors
    loads: Loads
    chainage: Array | None

    @property
    def earth_terms(self) -> list[Term]:
        return [
            ("Q_d", self.loads.direct, "line_load"),
            ("Q_i", self.loads.indirect, "line_load"),
            ("Q_h", self.loads.side, "line_load"),
            ("r", self.ring.radius, "small_length"),
        ]

    @property
    def steel_terms(self) -> list[Term]:
        strength = self.ring.material.yield_strength
        return [
            ("R_e", strength, "stress"),
            ("R_eθ", self.factors.hot(strength), "stress"),
            ("γ_m", self.factors.material, "number"),
        ]

    def check_ring_bending(self, stress: Array) -> Check:
        """`stress` has the bottom, the top and the side on its first axis."""
        ring, k, greatest = self.ring, self.k, stress.max(axis=0)
        place = int(stress.reshape(3, -1)[:, greatest.argmax()].argmax())
        return verify(
            "nen3650.ring_bending",
            "Ring bending",
            clause="NEN 3650-1 D.1, D.3",
            formula=f"|f_rr (K_d Q_d + K_h Q_h) + f'_rr K_i Q_i| r/W_w ≤ {self.factors.combined_formula}",
            demand=greatest,
            limit=self.factors.combined_limit(ring.material.yield_strength),
            measure="stress",
            terms=[
                *self.earth_terms,
                ("K_d", k.direct[place], "number"),
                ("K_i", k.indirect[place], "number"),
                ("K_h", k.side_support[place], "number"),
                ("f_rr", ring.rerounding(self.loads.pressure, k.k_yd), "number"),
                ("f'_rr", ring.rerounding(self.loads.pressure, k.k_yi), "number"),
                ("W_w", ring.wall.section_modulus, "wall_section_modulus"),
                *self.steel_terms,
            ],
            chainage=self.chainage,
            note=f"Of bottom, top and side, the {_PLACES[place]} governs.",
        )

    def check_combined_stress(self, combined: Combined, parts: dict[str, Array]) -> Check:
        """`parts` are the stresses that were combined, by their symbols."""
        stresses = {"σ_x": combined.axial, "σ_y": combined.hoop, **parts}
        terms: list[Term] = [(symbol, stress, "stress") for symbol, stress in stresses.items()]
        place = int(combined.point.flat[combined.stress.argmax()])
        return verify(
            "nen3650.combined_stress",
            "Combined stress",
            clause="NEN 3650, combined stress",
            formula=f"√(σ_x² + σ_y² − σ_x σ_y + 3τ²) ≤ {self.factors.combined_formula}; "
            "σ_x = σ_a ± σ_b; σ_y = σ_p ± σ_q ± σ_bend",
            demand=combined.stress,
            limit=self.factors.combined_limit(self.ring.material.yield_strength),
            measure="stress",
            terms=[*terms, *self.steel_terms],
            chainage=self.chainage,
            note=f"The worst of bottom, top and side, on both faces: the {_PLACES[place]}.",
        )

    def check_hoop_stress(self, hoop: Array, pressure_factor: float, bend_radius: Array) -> Check:
        ring = self.ring
        return verify(
            "nen3650.hoop_stress",
            "Hoop stress from pressure",
            clause="NEN 3650-1 D.1",
            formula="f_bend γ_p |p| D_g/(2 t_min) ≤ R_eθ/γ_m; f_bend = (2R − D/2)/(2R − D)",
            demand=np.abs(hoop),
            limit=self.factors.membrane_limit(ring.material.yield_strength),
            measure="stress",
            terms=[
                ("p", self.loads.pressure, "pressure"),
                ("γ_p", pressure_factor, "number"),
                ("D_g", 2 * ring.pressure_radius, "small_length"),
                ("t_min", ring.thinnest.area, "small_length"),
                ("f_bend", bend_factor(ring.outside_diameter, bend_radius), "number"),
                *self.steel_terms[1:],
            ],
            chainage=self.chainage,
        )

    def check_deflection(self, name: str, fraction: float, deflection: Array, outside: Array) -> Check:
        ring, k = self.ring, self.k
        return verify(
            f"nen3650.{name}",
            name.capitalize(),
            clause="NEN 3650-1 D.4",
            formula=f"f_o |k_yd Q_d + k_yi Q_i + k_yh Q_h| r³/(E I_w) ≤ {100 * fraction:g} % of D",
            demand=np.abs(deflection),
            limit=fraction * ring.outside_diameter,
            measure="small_length",
            terms=[
                *self.earth_terms,
                ("k_yd", k.k_yd, "number"),
                ("k_yi", k.k_yi, "number"),
                ("k_yh", k.k_yh, "number"),
                ("f_o", ring.rerounding(-outside, k.k_yd), "number"),
                ("E", ring.material.young_modulus, "stress"),
                ("I_w", ring.wall.second_moment, "wall_second_moment"),
                ("D", ring.outside_diameter, "small_length"),
            ],
            chainage=self.chainage,
            note="Inside pressure is given no credit; f_o is the magnification by outside pressure.",
        )


def check_implosion(ring: Ring, outside: ArrayLike, factor: float, chainage: Array | None = None) -> Check:
    """Elastic collapse under net outside pressure, with no help from the soil."""
    return verify(
        "nen3650.implosion",
        "Implosion",
        clause="NEN 3650, radial stability",
        formula="p_o ≤ 24 E I_w/(γ_imp (1 − ν²) D_g³), on the minimum wall",
        demand=outside,
        limit=ring.collapse_pressure / factor,
        measure="pressure",
        terms=[
            ("E", ring.material.young_modulus, "stress"),
            ("I_w", ring.thinnest.second_moment, "wall_second_moment"),
            ("ν", ring.material.poisson_ratio, "number"),
            ("D_g", 2 * ring.pressure_radius, "small_length"),
            ("γ_imp", factor, "number"),
        ],
        chainage=chainage,
        basis="from memory",
    )
