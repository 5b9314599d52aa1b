"""The properties of a layer of a cone penetration test, in a weak and a strong estimate.

Weak soil lets a pipe rise and a bore blow out, and strong soil loads a pipe in moving ground. So the weak
estimate is the lesser of a cautious table and a correlation, and the strong estimate is the greater.
"""

from math import log10, radians, sqrt
from typing import Literal, NamedTuple, get_args

import numpy as np

from pipebed.record.arrays import Array, Indices
from pipebed.record.values import Basis
from pipebed.soil.cpt import ATMOSPHERE, CLASSES, STRESS_FACTOR_CAP, Behaviour, SoilClass, Stratum, classes
from pipebed.soil.ground import SoilType, classify

CptEstimate = Literal["weak", "strong"]
ESTIMATES: tuple[CptEstimate, ...] = get_args(CptEstimate)
_CONE_FACTOR = {"weak": 20.0, "strong": 14.0}
_DRAINED_LOSS = 2e3  # of weight, as in the table's sands


class Correlation(NamedTuple):
    mark: str  # beside each value that it gave
    formula: str
    source: str
    basis: Basis = ""


TABLE = Correlation(
    "T",
    "the highest row whose q_c is reached; sand enters with q_c (100 kPa/σ'_v)^0.67, the factor ≤ 1.7",
    "NEN 9997-1 table 2.b, from two transcriptions",
)
BELOW_TABLE = Correlation("Tq", "E_100 of the first row, times q_c over that row's", "pipebed", "unverified")
WEIGHT = Correlation(
    "L",
    "γ_sat = 19 − 4.12 log(5 MPa/q_t)/log(30 %/R_f), from 10.5 to 22 kN/m³; drained sand is 2 kN/m³ lighter",
    "Lengkeek et al. 2018",
)
FRICTION = Correlation(
    "KM", "φ' = 17.6° + 11° log(q_t/√(σ'_v · 100 kPa)), from 20° to 45°", "Kulhawy and Mayne 1990"
)
STRENGTH = Correlation(
    "N", "c_u = (q_t − σ_v)/N_kt; N_kt = 20 weak and 14 strong, unless given", "Usual range", "from memory"
)
MODULUS = Correlation(
    "R",
    "E = 0.743 M, for ν = 0.3; M = α (q_t − σ_v); α = min(Q_t, 14) if I_c > 2.2, else "
    "0.0188 · 10^(0.55 I_c + 1.68)",
    "Robertson 2009",
)
ORGANIC_MODULUS = Correlation(
    "O", "E = 2.5 q_c in organic soil, the ratio of the table's rows", "pipebed", "unverified"
)
CORRELATIONS = (TABLE, BELOW_TABLE, WEIGHT, FRICTION, STRENGTH, MODULUS, ORGANIC_MODULUS)


class Parameter(NamedTuple):
    value: float
    correlation: Correlation | None  # None if it was given


class TableRow(NamedTuple):
    """In MPa, kN/m³, degrees and kPa, as printed."""

    name: str
    cone_resistance: float
    unit_weight: float
    saturated_unit_weight: float
    young_modulus: float
    friction_angle: float
    cohesion: float
    undrained_strength: float


_CLEAN_SAND = (
    TableRow("clean sand, loose", 5, 17, 19, 15, 30, 0, 0),
    TableRow("clean sand, medium", 15, 18, 20, 45, 32.5, 0, 0),
    TableRow("clean sand, dense", 25, 19, 21, 75, 35, 0, 0),
)
ROWS: dict[SoilClass, tuple[TableRow, ...]] = {
    "peat": (
        TableRow("peat, not preloaded", 0.1, 10, 10, 0.2, 15, 1, 10),
        TableRow("peat, preloaded", 0.2, 12, 12, 0.5, 15, 2.5, 20),
    ),
    "organic_clay": (
        TableRow("organic clay, soft", 0.2, 13, 13, 0.5, 15, 0, 10),
        TableRow("organic clay, medium", 0.5, 15, 15, 1, 15, 0, 25),
    ),
    "clay": (
        TableRow("clean clay, soft", 0.5, 14, 14, 1, 17.5, 0, 25),
        TableRow("clean clay, medium", 1, 17, 17, 2, 17.5, 5, 50),
        TableRow("clean clay, stiff", 2, 19, 19, 4, 17.5, 13, 100),
    ),
    "silty_clay": (
        TableRow("slightly sandy clay, soft", 0.7, 15, 15, 1.5, 22.5, 0, 40),
        TableRow("slightly sandy clay, medium", 1.5, 18, 18, 3, 22.5, 5, 80),
        TableRow("slightly sandy clay, stiff", 2.5, 20, 20, 5, 22.5, 13, 120),
    ),
    "silty_sand": (TableRow("very silty sand", 8, 18, 20, 15, 25, 0, 0),),
    "sand": _CLEAN_SAND,
    "gravelly_sand": _CLEAN_SAND,
}


def _entry(soil: SoilClass, found: Behaviour | Stratum) -> Array:
    """The q_c, in MPa, with which the table is entered."""
    factor = np.minimum((ATMOSPHERE / found.effective_stress) ** 0.67, STRESS_FACTOR_CAP)
    return np.asarray(found.cone_resistance / 1e6 * (factor if soil.endswith("sand") else 1.0))


def _row_number(soil: SoilClass, found: Behaviour | Stratum) -> Indices:
    return np.searchsorted([row.cone_resistance for row in ROWS[soil][1:]], _entry(soil, found), side="right")


def table_row(layer: Stratum) -> TableRow:
    return ROWS[layer.soil][int(_row_number(layer.soil, layer))]


def grades(found: Behaviour) -> Array:
    """Each reading's class and row as one number, so that loose sand is kept apart from dense sand."""
    kinds = np.minimum(classes(found), CLASSES.index("sand"))
    rows = np.choose(kinds, [_row_number(soil, found) for soil in CLASSES])
    # Each class has room for three rows. The gap after the clays keeps a thin clay from joining a sand.
    return np.array([0, 3, 6, 9, 16, 19])[kinds] + rows


def friction_angle(corrected: float, effective: float) -> float:
    return radians(min(max(17.6 + 11 * log10(corrected / sqrt(effective * ATMOSPHERE)), 20.0), 45.0))


def constrained_modulus(net: float, effective: float, index: float) -> float:
    return net * (min(net / effective, 14.0) if index > 2.2 else 0.0188 * 10 ** (0.55 * index + 1.68))


def soil_type(layer: Stratum, angle: float, strength: float) -> SoilType:
    if layer.soil == "peat":
        return "peat"
    if not layer.soil.endswith("sand"):
        return classify(0.0, 0.0, max(strength, 1.0))
    # The table gives loose sand the 30° from which other sand counts as medium.
    return "loose_sand" if angle < radians(30.01) else classify(angle, 0.0)


def is_firm(layer: Stratum) -> bool:
    """Whether it will not settle onto a bore. The bound is pipebed's own: the table's loosest clean sand."""
    return layer.soil.endswith("sand") and layer.cone_resistance >= 1e6 * _CLEAN_SAND[0].cone_resistance


def parameters(
    layer: Stratum, estimate: CptEstimate, cone_factor: float | None = None
) -> dict[str, Parameter]:
    """By the fields of `Soil`. A given cone factor is the site's own, and so goes before the table."""
    row, sand = table_row(layer), layer.soil.endswith("sand")

    def either(tabled: Parameter, value: float, correlation: Correlation) -> Parameter:
        pick = min if estimate == "weak" else max
        return pick(tabled, Parameter(value, correlation), key=lambda one: one.value)

    def tabled(value: float) -> Parameter:
        return Parameter(float(value), TABLE)

    reached = float(_entry(layer.soil, layer)) / row.cone_resistance
    modulus = Parameter(1e6 * row.young_modulus * min(reached, 1.0), BELOW_TABLE if reached < 1 else TABLE)
    if layer.soil in ("peat", "organic_clay"):
        modulus = either(modulus, 2.5 * layer.cone_resistance, ORGANIC_MODULUS)
    else:
        constrained = constrained_modulus(layer.net_resistance, layer.effective_stress, layer.behaviour_index)
        modulus = either(modulus, 0.743 * constrained, MODULUS)
    angle, strength = tabled(radians(row.friction_angle)), tabled(1e3 * row.undrained_strength)
    if sand:
        angle = either(angle, friction_angle(layer.corrected_resistance, layer.effective_stress), FRICTION)
    elif cone_factor:
        strength = Parameter(layer.net_resistance / cone_factor, STRENGTH)
    else:
        strength = either(strength, layer.net_resistance / _CONE_FACTOR[estimate], STRENGTH)
    return {
        "unit_weight": either(
            tabled(1e3 * row.unit_weight), layer.unit_weight - _DRAINED_LOSS * sand, WEIGHT
        ),
        "saturated_unit_weight": either(tabled(1e3 * row.saturated_unit_weight), layer.unit_weight, WEIGHT),
        "friction_angle": angle,
        "cohesion": tabled(1e3 * row.cohesion),
        "undrained_strength": strength,
        "young_modulus": modulus,
    }
