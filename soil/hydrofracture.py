"""The pressure of drilling fluid that breaks the ground: in soil by the Delft method as US practice has it,
and in rock. Both are from memory."""

from math import cos, inf, sin

from pipebed.soil.ground import Soil, Vertical
from pipebed.soil.nen3650_bore import cavity_pressure

_TENSILE = 0.1  # of rock's unconfined compressive strength
ROOF = 3.0  # radii from the axis: rock holds by its strength only under a roof as thick as the hole


def breaking_pressure(ground: Vertical, axis: float, hole_radius: float) -> float:
    """Unfactored: the lesser of that in the layer at the axis and that at the top of the hole. The plastic
    zone of either ends at a weaker layer above, unless that layer itself would hold more."""
    depth, stress = ground.surface - axis, ground.effective_stress(axis)
    water = ground.pore_pressure(axis)
    if depth <= hole_radius:
        return water + stress

    def held(soil: Soil, room: float = inf) -> float:
        if soil.rock:
            return in_rock(soil, stress, depth / hole_radius) if room >= ROOF * hole_radius else 0.0
        plastic = max(min(depth * (2 / 3 if soil.drained else 1 / 2), room), hole_radius)
        angle, cohesion = (
            (soil.friction_angle, soil.cohesion) if soil.drained else (0, soil.undrained_strength)
        )
        return max(
            cavity_pressure(stress, angle, cohesion, soil.shear_modulus, (hole_radius / plastic) ** 2), 0
        )

    around_hole = [ground.soil_at(axis + up) for up in (0, hole_radius)]
    least = min(map(held, around_hole))
    for layer in ground.slices(ground.surface, axis + hole_radius):
        if layer.bottom > axis + hole_radius and (own := held(layer.soil)) < least:
            least = min(least, max(own, min(held(soil, layer.bottom - axis) for soil in around_hole)))
    return water + least


def opening_stress(rock: Soil, stress: float) -> float:
    """The least effective stress across the hole, at which a joint opens: that of no strain sideways."""
    return stress * rock.poisson_ratio / (1 - rock.poisson_ratio)


def opens_joints(ground: Vertical, axis: float, pressure: float) -> bool:
    """Whether rock that is taken to be sound would leak at this pressure if it had a joint."""
    rock = ground.soil_at(axis)
    opening = ground.pore_pressure(axis) + opening_stress(rock, ground.effective_stress(axis))
    return rock.rock and rock.cohesion > 0 and pressure > opening


def in_rock(rock: Soil, stress: float, radii_deep: float, cohesion_factor: float = 1.0) -> float:
    """The effective pressure that rock holds. With cohesion it splits at Kirsch's 3σ_3 − σ_1 + σ_t, and
    without any it is jointed. Too near the surface for a whole roof, it holds no more than its weight."""
    least, angle = opening_stress(rock, stress), rock.friction_angle
    tensile = _TENSILE * 2 * rock.cohesion / cohesion_factor * cos(angle) / (1 - sin(angle))
    splits = max(least, 3 * least - stress + tensile) if tensile else least
    return splits if radii_deep >= ROOF else min(splits, stress)
