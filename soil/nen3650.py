"""Soil loads, capacities and stiffnesses in the manner of NEN 3650-1 Annex C: a pipe in a trench,
and what it shares with a pipe in a bore (see `nen3650_bore`).

Loads and capacities are pressures on the pipe's width; times D they are per length. Stiffnesses are
subgrade moduli (N/m³). Nothing here is factored. The text of the standard was not at hand, so each
docstring says what its formula rests on.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import atan, cos, exp, pi, sin, sqrt, tan
from typing import NamedTuple

from pipebed.soil.ala import at_rest, n_q
from pipebed.soil.ground import Layer, Soil, SoilType, Vertical, drains, thickness_mean

MARSTON_FACTOR = 0.3
# From memory: the middle of each range of slip at full friction, and the shrinkage μ of loose backfill.
SLIP: dict[SoilType, float] = {
    "dense_sand": 2e-3,
    "medium_sand": 4e-3,
    "loose_sand": 6.5e-3,
    "stiff_clay": 3e-3,
    "medium_clay": 5e-3,
    "soft_clay": 8e-3,
    "peat": 12.5e-3,
}
SHRINKAGE: dict[SoilType, float] = {
    "dense_sand": 0.075,
    "medium_sand": 0.075,
    "loose_sand": 0.075,
    "stiff_clay": 0.15,
    "medium_clay": 0.2,
    "soft_clay": 0.2,
    "peat": 0.2,
}
_COMPACTED_SAND = 0.02
_MPA = 1e6
# The formulas in cot φ have finite limits at φ = 0; this angle gives them to five figures.
_LEAST_ANGLE = 1e-6


@dataclass(frozen=True)
class Burial:
    """A pipe in the ground at one vertical."""

    vertical: Vertical
    axis: float  # its level
    diameter: float  # with the coating

    @property
    def crown(self) -> float:
        return self.axis + self.diameter / 2

    @property
    def invert(self) -> float:
        return self.axis - self.diameter / 2

    @property
    def cover(self) -> float:
        """h. Under open water it counts from the bed."""
        return max(self.vertical.surface - self.crown, 0.0)

    @property
    def depth(self) -> float:
        """Z, of the axis."""
        return max(self.vertical.surface - self.axis, 0.0)

    @property
    def stress(self) -> float:
        """σ' at the axis."""
        return self.vertical.effective_stress(self.axis)


def neutral_load(pipe: Burial) -> float:
    """q_n = σ'(crown) + (1/2 − π/8) γ' D: the soil above the pipe, its shoulders included."""
    over = pipe.vertical.effective_stress(pipe.crown)
    return over + (1 - pi / 4) * (pipe.stress - over)


def passive_load(neutral: float, cover: float, diameter: float, marston: float = MARSTON_FACTOR) -> float:
    """q_p = q_n (1 + f_m h/D): the most that the cover can bear down with."""
    return neutral * (1 + marston * cover / diameter)


def top_displacement(diameter: float, cover: float, young_modulus: float, granular: bool) -> float:
    """z_max, which mobilises q_p: 0.20 D/(E^0.5 √(h/D)) in sand and 0.25 D/(E^1.5 √(h/D)) in clay and
    peat. E goes in as Pa and is used as a number of MPa. The cover must be positive."""
    modulus = young_modulus / _MPA
    return diameter / sqrt(cover / diameter) * (0.20 / modulus**0.5 if granular else 0.25 / modulus**1.5)


def top_modulus(pipe: Burial, neutral: float, passive: float) -> float:
    """k_top = (q_p − q_n)/z_max, over the soil above the crown."""
    if pipe.cover <= 0 or passive <= neutral:
        return 0.0

    def of(layers: list[Layer]) -> float:
        modulus = thickness_mean(lambda soil: soil.young_modulus, layers)
        lift = top_displacement(pipe.diameter, pipe.cover, modulus, layers[0].soil.granular)
        return (passive - neutral) / lift

    return _mixed(of, pipe.vertical.slices(pipe.vertical.surface, pipe.crown), lambda soil: soil.granular)


def ring_modulus(wall_stiffness: float, radius: float, diameter: float, k_y: float = 0.1) -> float:
    """k_ring = E I_w/(k_y r³ D): the top load per unit of the ring's deflection. From memory."""
    return wall_stiffness / (k_y * radius**3 * diameter)


def shrinkage(soil: Soil, compacted: bool) -> float:
    """μ. However dense a sand was in the ground, it goes back into the trench loose."""
    return _COMPACTED_SAND if compacted and soil.granular else SHRINKAGE[soil.type]


def real_top_load(neutral: float, passive: float, shrinkage: float, diameter: float, *moduli: float) -> float:
    """q_k = q_n + μ D k_tot ≤ q_p, as fresh backfill settles past the pipe. The `moduli` act in series:
    k_top, k_v and, if the ring's own give is counted, k_ring. The form and the cap are unverified."""
    if min(moduli) <= 0:
        return neutral
    return min(neutral + shrinkage * diameter / sum(1 / k for k in moduli), max(passive, neutral))


class BearingFactors(NamedTuple):
    n_q: float
    n_gamma: float
    s_q: float
    s_gamma: float
    d_q: float


def bearing_factors(
    friction_angle: float, depth: float, width: float, s_gamma: float = 0.96, aspect: float = 0.1
) -> BearingFactors:
    """Brinch Hansen's, for a strip of B/L = `aspect` at depth Z. s_γ = 0.96 is 1 − 0.4 B/L."""
    angle = max(friction_angle, _LEAST_ANGLE)
    of_stress = n_q(angle)
    return BearingFactors(
        n_q=of_stress,
        n_gamma=1.5 * (of_stress - 1) * tan(angle),
        s_q=1 + aspect * sin(angle),
        s_gamma=s_gamma,
        d_q=1 + 2 * tan(angle) * (1 - sin(angle)) ** 2 * atan(depth / width),
    )


def drained_bearing_capacity(
    factors: BearingFactors,
    friction_angle: float,
    cohesion: float,
    unit_weight: float,
    stress: float,
    width: float,
) -> float:
    """P_we = 0.95 [γ' B N_γ s_γ/2 + s_q N_q d_q (σ' + c' cot φ) − c' cot φ], with effective γ' and σ'."""
    attraction = cohesion / tan(max(friction_angle, _LEAST_ANGLE))
    of_weight = unit_weight * width * factors.n_gamma * factors.s_gamma / 2
    return 0.95 * (of_weight + factors.s_q * factors.n_q * factors.d_q * (stress + attraction) - attraction)


def undrained_bearing_capacity(strength: float, depth: float, width: float) -> float:
    """P_we = 0.85 c_u (π + 2)(1.02 + 0.4 atan(Z/B)). From memory."""
    return 0.85 * strength * (pi + 2) * (1.02 + 0.4 * atan(depth / width))


def bearing_capacity(pipe: Burial, drained: bool = False) -> float:
    """P_we of the soil at the invert. `drained`, as in a bore, takes clay and peat as drained too."""
    soil = pipe.vertical.soil_at(pipe.invert)
    if not drains(soil, drained):
        return undrained_bearing_capacity(soil.undrained_strength, pipe.depth, pipe.diameter)
    return drained_bearing_capacity(
        bearing_factors(soil.friction_angle, pipe.depth, pipe.diameter),
        soil.friction_angle,
        soil.cohesion,
        pipe.vertical.effective_unit_weight(pipe.invert),
        pipe.stress,
        pipe.diameter,
    )


def bearing_modulus(pipe: Burial, capacity: float) -> float:
    """k_v in a trench: 0.5 E P_we/D in sand and 250 c_u P_we/D in clay and peat, with E and c_u as
    numbers of MPa, over 1.5 D below the axis. The form is from memory."""

    def of(soil: Soil) -> float:
        return (0.5 * soil.young_modulus if soil.granular else 250 * soil.undrained_strength) / _MPA

    return pipe.vertical.mean(of, pipe.axis, pipe.axis - 1.5 * pipe.diameter) * capacity / pipe.diameter


def horizontal_factors(friction_angle: float, depth_ratio: float) -> tuple[float, float]:
    """Brinch Hansen's K_q and K_c at Z/D. K_c at φ = 0 is K_cu. From memory."""
    angle = max(friction_angle, _LEAST_ANGLE)
    slope, wedge, k_0 = tan(angle), pi / 4 + angle / 2, at_rest(angle)
    passive = exp((pi / 2 + angle) * slope) * cos(angle) * tan(wedge)
    active = exp(-(pi / 2 - angle) * slope) * cos(angle) / tan(wedge)
    deep = (n_q(angle) - 1) / slope * (1.58 + 4.09 * slope**4)

    def between(at_surface: float, at_depth: float, rate: float) -> float:
        a = at_surface / (at_depth - at_surface) * rate * depth_ratio
        return (at_surface + at_depth * a) / (1 + a)

    return (
        between(passive - active, deep * k_0 * slope, k_0 * sin(angle) / sin(wedge)),
        between((passive - 1) / slope, deep, 2 * sin(wedge)),
    )


def horizontal_capacity(pipe: Burial) -> float:
    """q_he = K_q σ' + 0.7 α K_c c' in drained soil and 0.7 α K_cu c_u in undrained, from the surface to
    the invert, with α = 0.6 for a trench. The form is from memory."""

    def of(layers: list[Layer]) -> float:
        angle, cohesion = 0.0, thickness_mean(lambda soil: soil.undrained_strength, layers)
        if drains(layers[0].soil):
            angle = thickness_mean(lambda soil: soil.friction_angle, layers)
            cohesion = thickness_mean(lambda soil: soil.cohesion, layers)
        k_q, k_c = horizontal_factors(angle, pipe.depth / pipe.diameter)
        return k_q * pipe.stress + 0.7 * 0.6 * k_c * cohesion

    return _mixed(of, pipe.vertical.slices(pipe.vertical.surface, pipe.invert), drains)


def horizontal_modulus(capacity: float, diameter: float) -> float:
    """k_h = 33 q_he/D in a trench. Unverified."""
    return 33 * capacity / diameter


def wall_shear(stress: float, k_0: float, interface_angle: float, adhesion: float) -> float:
    """τ = σ' (1 + K_0)/2 · tan δ + 0.6 a, round the pipe in a trench. From memory."""
    return stress * (1 + k_0) / 2 * tan(interface_angle) + 0.6 * adhesion


def _mixed(
    formula: Callable[[list[Layer]], float], layers: list[Layer], kind: Callable[[Soil], bool]
) -> float:
    """The formula on each kind's own layers, weighted by their thickness."""
    parts = [part for one in (True, False) if (part := [x for x in layers if kind(x.soil) == one])]
    if len(parts) == 1:
        return formula(layers)
    weights = [sum(layer.thickness for layer in part) for part in parts]
    return sum(weight * formula(part) for weight, part in zip(weights, parts, strict=True)) / sum(weights)
