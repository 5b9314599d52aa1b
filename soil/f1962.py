"""The earth pressure on a pipe in a drilled hole by ASTM F1962, from secondary sources and from memory."""

from math import expm1, pi, tan

from pipebed.soil.nen3650 import Burial
from pipebed.soil.nen3650_bore import under_rock

_NO_ARCH = ("loose_sand", "soft_clay", "peat")


def arching(cover: float, hole_diameter: float, friction_angle: float) -> float:
    """κ, the share of the overburden that rests on the pipe."""
    x = 2 * tan(pi / 4 - friction_angle / 2) ** 2 * cover / hole_diameter * tan(friction_angle / 2)
    return -expm1(-x) / x if x > 0 and cover >= 5 * hole_diameter else 1.0


def earth_pressure(pipe: Burial, hole_diameter: float) -> float:
    """P_E = κ σ', on the crown."""
    if not pipe.cover or under_rock(pipe):
        return 0.0
    ground = pipe.vertical
    loose = ground.soil_at(pipe.crown).type in _NO_ARCH
    angle = 0.0 if loose else ground.mean(lambda soil: soil.friction_angle, ground.surface, pipe.crown)
    return arching(pipe.cover, hole_diameter, angle) * ground.effective_stress(pipe.crown)
