"""Sideways buckling of a pipe on a floor with friction, after Hobbs (1984)."""

import numpy as np

from pipebed.record.arrays import Array
from pipebed.record.checks import Check, verify
from pipebed.sections.codes.column import Curve, reduction, strength_left
from pipebed.sections.pipe import Pipe

# k_1, k_2 and k_3 of the four modes.
MODES = ((80.76, 6.391e-5, 0.5), (39.478, 1.743e-4, 1.0), (34.06, 1.668e-4, 1.294), (28.20, 2.144e-4, 1.608))
# Lobes, in units of (EI³/(q² EA))^⅛. The least force is flat enough for these steps to find it to 0.1 %.
_LOBES = np.geomspace(1.0, 16.0, 121)[:, None]


def holding_force(
    mode: int, lobe: Array, bending: Array, stretching: Array, axial: Array, lateral: Array
) -> Array:
    """P_0: the compression far from a buckle with lobes of this length. The frictions are per length."""
    k_1, k_2, k_3 = MODES[mode - 1]
    feed = np.sqrt(1 + k_2 * stretching * lateral**2 * lobe**5 / (axial * bending**2)) - 1
    return k_1 * bending / lobe**2 + k_3 * axial * lobe * feed


def least_force(bending: Array, stretching: Array, axial: Array, lateral: Array) -> Array:
    """Below this compression a straight line can hold no buckle, whatever starts one."""
    lobes = _LOBES * (bending**3 / (lateral**2 * stretching)) ** 0.125
    forces = [holding_force(mode, lobes, bending, stretching, axial, lateral) for mode in (1, 2, 3, 4)]
    return np.min(forces, axis=(0, 1))


def check_lateral_buckling(
    pipe: Pipe,
    curve: Curve,
    material: float,
    *,
    nearness: float,
    compression: Array,
    pressure: Array,
    least: Array,
    chainage: Array,
) -> Check:
    """`nearness` is N/N_cr without friction. A short stretch needs no friction: it stands as a column."""
    squash, critical = pipe.area * strength_left(pipe, pressure), compression / nearness
    column = reduction(np.sqrt(squash / critical), curve) * squash / material
    return verify(
        "stability.lateral_buckling",
        "Sideways buckling on the floor",
        clause="EN 1993-4-3 §5.2.3(7); Hobbs (1984)",
        formula="N ≤ max(P_0, N_b); N_b = χ A f/γ_M",
        demand=compression,
        limit=np.maximum(least, column),
        measure="force",
        terms=[("P_0", least, "force"), ("N_cr", critical, "force"), ("N_b", column, "force")],
        chainage=chainage,
        note="P_0 is the least compression that holds a buckle against the friction, of Hobbs' four modes. "
        f"N_b is the resistance as a column without friction, by curve {curve}. Above both, an imperfection "
        "that the route does not show can throw the pipe aside.",
    )
