"""Soil loads, capacities and stiffnesses of a pipe in a bored hole, in the manner of NEN 3650-1.

They reproduce the D-Geo Pipeline calculation, except where a docstring says otherwise.
The neutral load and the bearing capacity (always drained) are those of `nen3650`.
"""

from dataclasses import dataclass
from functools import lru_cache
from math import asinh, cos, exp, expm1, log, pi, sin, tan
from typing import Literal, NamedTuple

from pipebed.soil import nen3650
from pipebed.soil.ala import at_rest
from pipebed.soil.ground import Soil, drains
from pipebed.soil.nen3650 import Burial

ShapeFactor = Literal["elastic", "fitted"]

HORIZONTAL_FRACTION = 0.7  # k_h/k_v
FITTED_RANGE = (9.0, 38.0)  # of n


@dataclass(frozen=True)
class Arching:
    """What decides how much of the arch over a bore survives in compressible ground."""

    compression_index: float = 6.0  # C
    relative_displacement: float = 0.010  # δ
    fluid_modulus: float = 500e3  # k_f, of the stiffened drilling fluid


class ReducedLoad(NamedTuple):
    load: float
    half_width: float  # B_1, of the soil column
    # "none": too shallow for an arch. "incompressible" is from memory.
    arch: Literal["none", "compressible", "incompressible", "rock"]


def under_rock(pipe: Burial) -> bool:
    """Whether the hole lies in rock, with a roof two diameters thick. No earth then rests on the pipe."""
    ground, roof = pipe.vertical, pipe.crown + 2 * pipe.diameter
    if roof > ground.surface or not any(layer.soil.rock for layer in ground.layers):
        return False
    return all(layer.soil.rock for layer in ground.slices(roof, pipe.axis))


def reduced_load(pipe: Burial, arching: Arching) -> ReducedLoad:
    """P_v;r;n: the neutral load less what arches onto the soil beside the bore, once h > 8 B_1."""
    ground, cover = pipe.vertical, pipe.cover
    beside = ground.mean(lambda soil: soil.friction_angle, pipe.crown, pipe.invert)
    width = pipe.diameter * (0.5 + tan(pi / 4 - beside / 2))
    if under_rock(pipe):
        return ReducedLoad(0.0, width, "rock")
    if cover <= 8 * width:
        return ReducedLoad(nen3650.neutral_load(pipe), width, "none")

    firm = ground.incompressible_top
    if firm - pipe.crown > 8 * width:
        own, decay = silo(pipe, firm, width)
        return ReducedLoad(own + ground.effective_stress(firm) * decay, width, "incompressible")

    weight = ground.effective_stress(pipe.crown)
    greatest = 2 * width * (weight - silo(pipe, ground.surface, width)[0])
    # (3H − 2h)/H. With no firm ground below, H is infinite, which leaves the least arch.
    settling = 3 - 2 * cover / max(ground.surface - firm, cover)
    give = arching.relative_displacement + greatest / (2 * width * arching.fluid_modulus)
    loss = width * settling * max(log(cover), 0.0) / (2 * arching.compression_index * give)
    return ReducedLoad(weight - 0.9 * greatest / (1 + loss) / (2 * width), width, "compressible")


def silo(pipe: Burial, top: float, width: float) -> tuple[float, float]:
    """Terzaghi's pressure q_T under the soil from `top` to the crown, and the fraction of a surcharge on
    that soil that gets through."""
    ground, height = pipe.vertical, top - pipe.crown
    angle = ground.mean(lambda soil: soil.friction_angle, top, pipe.crown)
    cohesion = ground.mean(lambda soil: soil.cohesion, top, pipe.crown)
    weight = (ground.effective_stress(pipe.crown) - ground.effective_stress(top)) / height
    friction = at_rest(angle) * tan(angle)
    reach = -expm1(-friction * height / width) / friction if friction else height / width
    return max((width * weight - cohesion) * reach, 0.0), exp(-friction * height / width)


def horizontal_neutral_load(reduced: float, fluid_friction_angle: float) -> float:
    """P_h;n = P_v;r;n (1 − sin φ_fluid)."""
    return reduced * at_rest(fluid_friction_angle)


def cavity_strain(stress: float, friction_angle: float, cohesion: float, shear_modulus: float) -> float:
    """Q = (σ_0 sin φ + c cos φ)/G."""
    return (stress * sin(friction_angle) + cohesion * cos(friction_angle)) / shear_modulus


def cavity_pressure(
    stress: float, friction_angle: float, cohesion: float, shear_modulus: float, x: float
) -> float:
    """P(x), the effective pressure in a cylindrical cavity with x = (hole radius/plastic radius)², in
    soil at σ_0 = `stress`. With φ = 0 and c = c_u it is the undrained σ_0 + c_u (1 − ln(x + c_u/G))."""
    spread = x + cavity_strain(stress, friction_angle, cohesion, shear_modulus)
    if spread <= 0:
        return stress
    if friction_angle == 0:
        return stress + cohesion * (1 - log(spread))
    sine, attraction = sin(friction_angle), cohesion / tan(friction_angle)
    first_yield = stress * (1 + sine) + cohesion * cos(friction_angle)
    return (first_yield + attraction) * spread ** (-sine / (1 + sine)) - attraction


def _strength(soil: Soil) -> tuple[float, float]:
    """φ and c round a bore: drained, unless the soil has no friction angle."""
    if drains(soil, always=True):
        return soil.friction_angle, soil.cohesion
    return 0.0, soil.undrained_strength


def expansion_capacity(pipe: Burial) -> float:
    """P((D/2h)²) in the soil at the axis, with σ_0 = σ'(2 − sin φ)/2: the plastic zone is as deep as
    the cover, and never smaller than the hole."""
    soil = pipe.vertical.soil_at(pipe.axis)
    angle, cohesion = _strength(soil)
    x = (pipe.diameter / max(2 * pipe.cover, pipe.diameter)) ** 2
    stress = pipe.stress * (2 - sin(angle)) / 2
    return max(cavity_pressure(stress, angle, cohesion, soil.shear_modulus, x), 0.0)


def passive_load(
    pipe: Burial, marston: float = nen3650.MARSTON_FACTOR, neutral: float | None = None
) -> float:
    """P_v;p: `expansion_capacity`, but no more than in a trench. That limit is from memory."""
    neutral = nen3650.neutral_load(pipe) if neutral is None else neutral
    return min(expansion_capacity(pipe), nen3650.passive_load(neutral, pipe.cover, pipe.diameter, marston))


def horizontal_capacity(pipe: Burial) -> float:
    """P_h;e: `expansion_capacity`, but no more than Brinch Hansen's in the same soil. That limit is
    from memory."""
    angle, cohesion = _strength(pipe.vertical.soil_at(pipe.axis))
    k_q, k_c = nen3650.horizontal_factors(angle, pipe.depth / pipe.diameter)
    return min(expansion_capacity(pipe), k_q * pipe.stress + 0.7 * k_c * cohesion)


def shape_factor(n: float, kind: ShapeFactor = "elastic") -> float:
    """f(n) of a loaded rectangle n times as long as wide. "elastic" is the mean settlement of a
    flexible one. "fitted" was fitted to that one calculation, within `FITTED_RANGE`."""
    if kind == "fitted":
        return 1.0234 + 0.5297 * log(max(n, 1.0))
    return 2 / pi * (asinh(n) + n * asinh(1 / n) + (1 + n**3 - (1 + n**2) ** 1.5) / (3 * n))


class Subgrade(NamedTuple):
    modulus: float
    aspect: float  # n = π/(λD), the half wave over the diameter


def subgrade_modulus(
    pipe: Burial,
    bending_stiffness: float,
    side: Literal["below", "above"] = "below",
    kind: ShapeFactor = "elastic",
    modulus_factor: float = 1.0,
) -> Subgrade:
    """Schleicher's k = E/((1 − ν²) D f(n)), with λ = (kD/4EI)^¼: k_v from the soil 5 D below the
    invert, or k_v;top from that 5 D above the crown.

    `modulus_factor` multiplies E inside the iteration. A factored k_v is this result times the
    partial factor on the subgrade modulus.
    """
    diameter = pipe.diameter
    top = pipe.invert if side == "below" else pipe.crown + 5 * diameter
    young = modulus_factor * pipe.vertical.mean(lambda soil: soil.young_modulus, top, top - 5 * diameter)
    poisson = pipe.vertical.mean(lambda soil: soil.poisson_ratio, top, top - 5 * diameter)
    return _schleicher(young / ((1 - poisson**2) * diameter), diameter, bending_stiffness, kind)


@lru_cache(maxsize=64)
def _schleicher(rigid: float, diameter: float, bending_stiffness: float, kind: ShapeFactor) -> Subgrade:
    modulus = rigid
    # Each pass cuts the error at least fourfold, as n goes with the fourth root of k.
    for _ in range(50):
        aspect = pi / (diameter * (modulus * diameter / (4 * bending_stiffness)) ** 0.25)
        previous, modulus = modulus, rigid / shape_factor(aspect, kind)
        if abs(modulus - previous) < 1e-10 * modulus:
            break
    return Subgrade(modulus, aspect)
