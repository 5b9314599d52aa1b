"""Soil springs of the ALA guideline for buried steel pipe (2001), Appendix B.

D is the diameter that the soil sees, H the depth of the axis, x = H/D, and `stress` the effective
vertical stress γ'H at the axis. Resistances are per length of pipe. Angles are in radians.
"""

from functools import cache
from math import degrees, exp, pi, radians, sin, tan

import numpy as np

from pipebed.soil.ground import SoilType

# The coating factor f. Table numbers here are those of the PGD worked example (docs/references.md).
COATING_FACTORS = {
    "concrete": 1.0,
    "coal_tar": 0.9,
    "rough_steel": 0.8,
    "smooth_steel": 0.7,
    "fusion_bonded_epoxy": 0.6,
    "polyethylene": 0.6,
}
# The guideline allows either unit for c in the adhesion fit; only ksf matches its Figure B.2.
COHESION_SCALES = {"ksf": 47880.259, "kPa/100": 100e3}

# Where the guideline's figures end.
MAX_ADHESION_COHESION = 150e3
MAX_LATERAL_DEPTH_RATIO = 20.0
MAX_UPLIFT_DEPTH_RATIO = 10.0
MAX_N_CV = 10.0
TABLE_B2_ANGLES = (radians(20), radians(45))

# Table B2, a to e. e at 40° and 45° is printed negative; only a positive one fits Figure B.3.
_TABLE_B2 = {
    20: (2.399, 0.439, -0.030, 1.059e-3, -1.754e-5),
    25: (3.332, 0.839, -0.090, 5.606e-3, -1.319e-4),
    30: (4.565, 1.234, -0.089, 4.275e-3, -9.159e-5),
    35: (6.816, 2.019, -0.146, 7.651e-3, -1.683e-4),
    40: (10.959, 1.783, 0.045, -5.425e-3, 1.153e-4),
    45: (17.658, 3.309, 0.048, -6.443e-3, 1.299e-4),
}

_INCH = 0.0254
# Axial slip; uplift as a fraction of H; its cap and the bearing displacement as a fraction of D.
# The guideline has no medium soils (taken halfway) and no peat (taken as soft clay).
_DISPLACEMENTS: dict[SoilType, tuple[float, float, float]] = {
    "dense_sand": (0.10 * _INCH, 0.010, 0.1),
    "medium_sand": (0.15 * _INCH, 0.015, 0.1),
    "loose_sand": (0.20 * _INCH, 0.020, 0.1),
    "stiff_clay": (0.30 * _INCH, 0.10, 0.2),
    "medium_clay": (0.35 * _INCH, 0.15, 0.2),
    "soft_clay": (0.40 * _INCH, 0.20, 0.2),
    "peat": (0.40 * _INCH, 0.20, 0.2),
}


def at_rest(friction_angle: float) -> float:
    """K_0."""
    return 1 - sin(friction_angle)


def adhesion_factor(cohesion: float, scale: float = COHESION_SCALES["ksf"]) -> float:
    """α. It is held beyond the end of Figure B.2, where the fit goes on to turn negative."""
    c = min(cohesion, MAX_ADHESION_COHESION) / scale
    return 0.608 - 0.123 * c - 0.274 / (c**2 + 1) + 0.695 / (c**3 + 1)


def axial_resistance(
    diameter: float, stress: float, adhesion: float, k_0: float, interface_angle: float
) -> float:
    """t_u, with `adhesion` = α c."""
    return pi * diameter * (adhesion + stress * (1 + k_0) / 2 * tan(interface_angle))


def n_ch(x: float) -> float:
    return min(6.752 + 0.065 * x - 11.063 / (x + 1) ** 2 + 7.119 / (x + 1) ** 3, 9.0)


@cache
def _curve(angle: int, as_printed: bool) -> tuple[tuple[float, ...], float]:
    """One row of Table B2, and the H/D at which it peaks or its figure ends."""
    if angle == 0:
        return (0.0,) * 5, MAX_LATERAL_DEPTH_RATIO
    *first, e = _TABLE_B2[angle]
    row = (*first, -abs(e) if as_printed else e)
    turns = np.roots(np.polyder(row[::-1]))
    return row, min([MAX_LATERAL_DEPTH_RATIO, *(float(x.real) for x in turns if not x.imag and x.real > 0)])


def _curves(friction_angle: float, as_printed: bool) -> list[tuple[float, tuple[float, ...], float]]:
    """The rows to interpolate between: weight, coefficients and peak. Below 20° the lower one is zero."""
    angle = min(round(degrees(friction_angle), 9), 45.0)
    lower = 0 if angle < 20 else min(5 * int(angle // 5), 40)
    upper = 20 if angle < 20 else lower + 5
    fraction = (angle - lower) / (upper - lower)
    return [(w, *_curve(row, as_printed)) for w, row in ((1 - fraction, lower), (fraction, upper)) if w > 0]


def n_qh(friction_angle: float, x: float, as_printed: bool = False) -> float:
    """Linear in φ between the rows of Table B2, each held at its peak or at H/D = 20."""
    return sum(
        weight * sum(term * min(x, peak) ** power for power, term in enumerate(row))
        for weight, row, peak in _curves(friction_angle, as_printed)
    )


def n_qh_range(friction_angle: float, as_printed: bool = False) -> float:
    """The H/D beyond which `n_qh` holds a curve."""
    return min(peak for _, _, peak in _curves(friction_angle, as_printed))


def n_qh_coefficients(friction_angle: float, as_printed: bool = False) -> tuple[float, ...]:
    """a to e, interpolated in φ."""
    curves = _curves(friction_angle, as_printed)
    return tuple(sum(weight * row[power] for weight, row, _ in curves) for power in range(5))


def n_q(friction_angle: float) -> float:
    """Prandtl and Reissner's factor."""
    return exp(pi * tan(friction_angle)) * tan(pi / 4 + friction_angle / 2) ** 2


def n_c(friction_angle: float) -> float:
    """Taken at φ + 0.001°, as the guideline does, so that it is 5.14 in clay."""
    angle = friction_angle + radians(0.001)
    return (n_q(angle) - 1) / tan(angle)


def n_gamma(friction_angle: float) -> float:
    return exp(0.18 * degrees(friction_angle) - 2.5)


def n_cv(x: float) -> float:
    return min(2 * x, MAX_N_CV)


def n_qv(friction_angle: float, x: float) -> float:
    return min(degrees(friction_angle) * x / 44, n_q(friction_angle))


def transverse_resistance(
    diameter: float, stress: float, cohesion: float, cohesion_factor: float, stress_factor: float
) -> float:
    """p_u with N_ch and N_qh, or Q_u with N_cv and N_qv."""
    return (cohesion_factor * cohesion + stress_factor * stress) * diameter


def bearing_resistance(
    diameter: float, stress: float, cohesion: float, unit_weight: float, factors: tuple[float, float, float]
) -> float:
    """Q_d, from N_c, N_q and N_γ. The guideline takes the total unit weight in the last term."""
    of_cohesion, of_stress, of_weight = factors
    return (of_cohesion * cohesion + of_stress * stress + of_weight * unit_weight * diameter / 2) * diameter


def axial_displacement(soil: SoilType) -> float:
    return _DISPLACEMENTS[soil][0]


def lateral_displacement(diameter: float, depth: float, cap: float = 0.10) -> float:
    """`cap` is a fraction of D, from 0.10 to 0.15."""
    return min(0.04 * (depth + diameter / 2), cap * diameter)


def uplift_displacement(soil: SoilType, diameter: float, depth: float) -> float:
    _, of_depth, cap = _DISPLACEMENTS[soil]
    return min(of_depth * depth, cap * diameter)


def bearing_displacement(soil: SoilType, diameter: float) -> float:
    return _DISPLACEMENTS[soil][2] * diameter
