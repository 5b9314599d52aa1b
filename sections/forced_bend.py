"""Straight pipe that is laid to a radius, and so is not free of stress as a made bend is."""

from pipebed.sections.pipe import Material

# In diameters. Cold field bends have about 40; nobody makes one much gentler. The bound is pipebed's own.
_LONGEST_MADE = 100
_NEGLIGIBLE = 0.01  # of the yield strength


def forced_stress(material: Material, diameter: float, radius: float) -> float:
    return material.young_modulus * diameter / (2 * radius)


def may_be_forced(material: Material, diameter: float, radius: float) -> bool:
    """Whether a bend is too gentle to be taken for a made one, and its stress would matter."""
    share = forced_stress(material, diameter, radius) / material.yield_strength
    return share > _NEGLIGIBLE and radius > _LONGEST_MADE * diameter * (1 + 1e-9)
