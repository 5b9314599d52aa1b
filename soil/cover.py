"""ALA's uplift factors for a cover of several soils. The guideline has one soil; this is derived from it.

N_cv c D = 2 c H and N_qv γ'H D = (φ/44°) γ'H² are the shear on two vertical planes. So each layer gives its
cohesion by its thickness, and its friction by its share of ∫ σ' dz.
"""

from dataclasses import replace
from typing import NamedTuple

from pipebed.soil import ala
from pipebed.soil.ground import Layer, Soil, Vertical, drains, thickness_mean


class Cover(NamedTuple):
    cohesion: float
    n_qv: float
    displacement: float


def as_loaded(soil: Soil) -> Soil:
    """An undrained layer of [ground] has c = c_u and no friction angle."""
    return soil if drains(soil) else replace(soil, friction_angle=0.0, cohesion=soil.undrained_strength)


def _slices(ground: Vertical, top: float, bottom: float) -> list[Layer]:
    return [part._replace(soil=as_loaded(part.soil)) for part in ground.slices(top, bottom)]


def is_uniform(ground: Vertical, axis: float) -> bool:
    """Whether the soil at the axis stands for all above it."""
    return all(part.soil == ground.soil_at(axis) for part in ground.slices(ground.surface, axis))


def sheared(ground: Vertical, axis: float, diameter: float, depth: float, stress: float) -> Cover:
    """The soil down to the crown, or to the axis if that is weaker. A strong layer that only reaches the
    pipe's flanks does not hold it down: the pipe lifts out of it."""
    x = depth / diameter

    def down_to(level: float) -> Cover:
        parts = _slices(ground, ground.surface, level)
        weights = [_stress_integral(ground, part) for part in parts]
        if not sum(weights):
            weights = [1.0] * len(parts)
        factors = (ala.n_qv(part.soil.friction_angle, x) for part in parts)
        return Cover(
            thickness_mean(lambda soil: soil.cohesion, parts),
            sum(weight * factor for weight, factor in zip(weights, factors, strict=True)) / sum(weights),
            thickness_mean(lambda soil: ala.uplift_displacement(soil.type, diameter, depth), parts),
        )

    return min(
        map(down_to, (axis + diameter / 2, axis)),
        key=lambda cover: ala.n_cv(x) * cover.cohesion + cover.n_qv * stress,
    )


def _stress_integral(ground: Vertical, part: Layer) -> float:
    """∫ σ' dz, which is straight on either side of the water table."""
    water = part.bottom if ground.water_level is None else min(max(ground.water_level, part.bottom), part.top)
    return sum(
        (top - bottom) * ground.effective_stress((top + bottom) / 2)
        for top, bottom in ((part.top, water), (water, part.bottom))
    )


def flow_resistance(ground: Vertical, axis: float, diameter: float, stress: float) -> float:
    """Under a crust, soft soil flows round the pipe before the crust shears. These are the guideline's own
    caps on N_cv and N_qv, in the soil from the axis to one diameter above it."""

    def of(soil: Soil) -> float:
        of_stress = ala.n_q(soil.friction_angle) if soil.friction_angle else 0.0
        return ala.transverse_resistance(diameter, stress, soil.cohesion, ala.MAX_N_CV, of_stress)

    return thickness_mean(of, _slices(ground, axis + diameter, axis))
