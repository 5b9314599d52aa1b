"""Buried flexible pipe to AS/NZS 2566.1.

The standard was not read. The formulas and clause numbers are those of the AS/NZS 2566.1 worked example.
"""

from collections.abc import Sequence
from itertools import combinations_with_replacement, product
from typing import NamedTuple

SMALLEST_DIAMETER = 0.075
LEAST_INITIAL_STIFFNESS, LEAST_LONG_TERM_STIFFNESS = 1250.0, 625.0
# C1.4.6.2: S_DL in N/m/m stays below 7500 E' in MPa.
FLEXIBLE = 7500e-6
# Under less cover the soil's support against buckling is not counted.
SUPPORTING_COVER = 0.5
_SPREAD = 1.45


class Embedment(NamedTuple):
    bedding: float
    side_clearance: float
    overlay: float


def least_embedment(diameter: float) -> Embedment:
    """Fig. 3.1. Beyond 150 mm it is from memory."""
    for largest, *least in (
        (0.15, 0.075, 0.1, 0.1),
        (0.3, 0.1, 0.15, 0.15),
        (0.45, 0.1, 0.2, 0.15),
        (0.9, 0.15, 0.3, 0.15),
        (1.5, 0.15, 0.35, 0.2),
    ):
        if diameter <= largest * (1 + 1e-9):
            return Embedment(*least)
    return Embedment(0.15, diameter / 4, 0.3)


def design_factor(trench_ratio: float) -> float:
    """Δ_f of 3.4.3(3). At 1.44 the trench is so wide that the native soil no longer counts."""
    return min((trench_ratio - 1) / (1.154 + 0.444 * (trench_ratio - 1)), 1.44)


def leonhardt(factor: float, embedment: float, native: float) -> float:
    """ζ of 3.4.3(2)."""
    return 1.44 / (factor + (1.44 - factor) * embedment / native)


def impact_factor(cover: float) -> float:
    """α of 4.7.2(2), with the cover in metres."""
    return max(1.4 - 0.15 * cover, 1.1)


class WheelGroup(NamedTuple):
    load: float  # ΣP
    across: float  # L_1
    along: float  # L_2

    @property
    def pressure(self) -> float:
        return self.load / (self.across * self.along)


def worst_group(
    axles: Sequence[tuple[float, float]], lines: Sequence[float], length: float, width: float, cover: float
) -> WheelGroup:
    """4.7.2: of every block of neighbouring wheels, the one that presses hardest on the crown.

    `axles` are (position, load of one wheel), `lines` the wheels' positions across the road, and
    `length` and `width` those of a wheel's contact.
    """
    rows, columns = (list(combinations_with_replacement(range(len(one)), 2)) for one in (axles, lines))
    groups = (
        WheelGroup(
            sum(load for _, load in axles[front : back + 1]) * (right - left + 1),
            lines[right] - lines[left] + width + _SPREAD * cover,
            axles[back][0] - axles[front][0] + length + _SPREAD * cover,
        )
        for (front, back), (left, right) in product(rows, columns)
    )
    return max(groups, key=lambda group: group.pressure)


def shape_factor(stiffness: float, soil_modulus: float) -> float:
    """D_f of 5.3.1(3)."""
    ratio = stiffness / soil_modulus
    return (3.33 * ratio + 0.00136) / (1.11 * ratio + 0.000151)


def rerounding(pressure: float) -> float:
    """r_c of 5.3.3."""
    return max(1 - pressure / 3e6, 0.0)


def buckling_pressure(stiffness: float, soil_modulus: float) -> float:
    """With the soil's support: 5.4(5), before its safety factor."""
    return stiffness ** (1 / 3) * soil_modulus ** (2 / 3)


def submerged_unit_weight(unit_weight: float, specific_gravity: float) -> float:
    """γ_sub of 5.4(2)."""
    return unit_weight * (specific_gravity - 1) / specific_gravity
