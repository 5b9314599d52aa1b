"""The greatest pressure of drilling fluid that the ground holds: cavity expansion (Luger and Hergarden).

The averaging over the layers and the choice between the drained and the undrained value were fitted to the
D-Geo Pipeline calculation. The cap on the drained value is from memory.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import atan, inf, tan
from typing import NamedTuple

from pipebed.soil.ground import Soil
from pipebed.soil.hydrofracture import ROOF, in_rock
from pipebed.soil.nen3650 import Burial
from pipebed.soil.nen3650_bore import cavity_pressure, cavity_strain

_MEAN_STRESS = 0.75  # of the vertical effective stress
_OF_LIMIT = 0.9  # fraction of the limit pressure, at which the cavity grows without bound
_WALL_STRAIN = 0.05  # the most that a drained hole may widen


@dataclass(frozen=True)
class Margins:
    """The soil's properties are divided by these."""

    unit_weight: float = 1.1
    cohesion: float = 1.4  # c' and c_u
    friction: float = 1.1  # tan φ
    modulus: float = 1.25
    plastic_share: float = 0.5  # how far the plastic zone may reach, as a fraction of the cover


class Blowout(NamedTuple):
    """Total pressures. In undrained soil the two are the same."""

    deformation: float  # the hole widens too much
    cover: float  # the plastic zone comes too near the surface


def greatest_pressure(pipe: Burial, hole_radius: float, margins: Margins) -> Blowout:
    """Every pass takes the soil from the crown of the product pipe upward."""
    ground, axis, depth = pipe.vertical, pipe.axis, pipe.depth
    water, stress = ground.pore_pressure(axis), _MEAN_STRESS * pipe.stress / margins.unit_weight
    if depth <= max(hole_radius, pipe.diameter / 2):
        return Blowout(water + stress, water + stress)
    if ground.soil_at(axis).rock:
        return _of_rock(pipe, hole_radius, margins)

    # A layer counts by 1/r at its near side less 1/r at its far side: what is near the hole matters most.
    layers = ground.slices(ground.surface, pipe.crown)
    weights = [1 / (layer.bottom - axis) - 1 / (layer.top - axis) or 1.0 for layer in layers]

    def mean(of: Callable[[Soil], float]) -> float:
        return sum(w * of(layer.soil) for w, layer in zip(weights, layers, strict=True)) / sum(weights)

    shear_modulus = mean(lambda soil: soil.shear_modulus) / margins.modulus

    def pressure(angle: float, cohesion: float, x: float) -> float:
        found, limit = (cavity_pressure(stress, angle, cohesion, shear_modulus, at) for at in (min(x, 1), 0))
        return water + max(min(found, _OF_LIMIT * limit), 0.0)

    def spread(cover: float) -> float:
        return (hole_radius / (margins.plastic_share * max(cover, hole_radius))) ** 2

    undrained = pressure(0.0, mean(lambda soil: soil.undrained_strength) / margins.cohesion, spread(depth))
    top = ground.drained_top(axis)
    if top is None:
        return Blowout(undrained, undrained)
    angle = atan(tan(mean(lambda soil: soil.friction_angle)) / margins.friction)
    cohesion = mean(lambda soil: soil.cohesion) / margins.cohesion
    widening = cavity_strain(stress, angle, cohesion, shear_modulus) / (2 * _WALL_STRAIN)
    return Blowout(*(max(pressure(angle, cohesion, x), undrained) for x in (widening, spread(top - axis))))


def _of_rock(pipe: Burial, hole_radius: float, margins: Margins) -> Blowout:
    ground, axis, stress = pipe.vertical, pipe.axis, pipe.stress / margins.unit_weight
    held = in_rock(ground.soil_at(axis), stress, pipe.depth / hole_radius, margins.cohesion)
    split = ground.pore_pressure(axis) + held
    over = [one.soil for one in ground.slices(axis + ROOF * hole_radius, axis) if not one.soil.rock]
    if not over:
        return Blowout(split, split)
    # A thin roof counts as the soil that lies on it.
    layers = [one._replace(soil=over[-1]) if one.soil.rock else one for one in ground.slices(inf, axis)]
    soft = replace(ground, layers=(*layers[:-1], layers[-1]._replace(bottom=-inf)))
    found = greatest_pressure(Burial(soft, axis, pipe.diameter), hole_radius, margins)
    return Blowout(*(min(one, split) for one in found))
