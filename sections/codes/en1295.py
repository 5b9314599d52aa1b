"""Flexible pipe in the UK method of BS EN 1295-1, National Annex.

The standard was not read. The formulas and clause numbers are those of the road crossing assessment.
"""

from pipebed.record.checks import Check, verify

BAR = 1e5
# Under less cover than this, the pipe must also stand without the soil's support.
SHALLOW_COVER = 1.5
# In a trench of this many diameters the native soil no longer counts: C_L is 1.
_WIDE_TRENCH = 1.985 / 0.456


def modulus_adjustment(trench_ratio: float, embedment: float, native: float) -> float:
    """Leonhardt's C_L (NA.5.2.2), for a trench of that many diameters."""
    ratio = min(trench_ratio, _WIDE_TRENCH)
    return (0.985 + 0.544 * ratio) / ((1.985 - 0.456 * ratio) * embedment / native - (1 - ratio))


def pipe_soil_stiffness(stiffness: float, soil_modulus: float, lag: float) -> float:
    """η: near 0 for a rigid pipe, and above 1 for a very flexible one."""
    return soil_modulus / (105 * stiffness * lag + 0.8 * soil_modulus)


def rerounding(pressure: float) -> float:
    """What pressure leaves of the deflection (NA.6.2.5)."""
    return 1.0 if pressure < 3 * BAR else max(1 - pressure / (40 * BAR), 0.0)


def buckling_pressure(stiffness: float, soil_modulus: float) -> float:
    """P_cr with the soil's support (Eq. 21a). The exponents are the standard's, and not thirds."""
    return 0.6 * stiffness**0.33 * soil_modulus**0.67


def check_buckling(lasting: float, brief: float, critical: float, factor: float, supported: bool) -> Check:
    """Eq. 21 and 22, for a wall that does not creep. `brief` is traffic and vacuum."""
    return verify(
        "en1295.buckling" if supported else "en1295.buckling_unsupported",
        f"Buckling {'with' if supported else 'without'} soil support",
        clause=f"BS EN 1295-1 NA.6.2.3, Eq. {21 if supported else 22}",
        formula="P_e + P_s ≤ P_cr/F; P_cr = " + ("0.6 S^0.33 E'^0.67" if supported else "24 S"),
        demand=lasting + brief,
        limit=critical / factor,
        measure="soil_pressure",
        terms=[
            ("P_e", lasting, "soil_pressure"),
            ("P_s", brief, "soil_pressure"),
            ("P_cr", critical, "soil_pressure"),
            ("F", factor, "number"),
        ],
    )
