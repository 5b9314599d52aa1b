"""A free span as a column, by EN 1993-1-1 §6.3, as EN 1993-4-3 §5.2.3(7) asks."""

from dataclasses import replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from pipebed.record.arrays import Array
from pipebed.record.checks import Check, Term, verify
from pipebed.sections.pipe import Pipe

Curve = Literal["a0", "a", "b", "c", "d"]

COLUMN_ID, BEAM_COLUMN_ID = "en1993.LS3.column", "en1993.LS3.beam_column"
_IMPERFECTION = {"a0": 0.13, "a": 0.21, "b": 0.34, "c": 0.49, "d": 0.76}  # Table 6.1
_STOCKY, _FAR_FROM_BUCKLING = 0.2, 0.04  # §6.3.1.2(4)
_CLASS_3 = 90 * 235e6  # the most D/t times f_y, of Table 5.2


def reduction(slenderness: ArrayLike, curve: Curve) -> Array:
    """χ of (6.49)."""
    square = np.square(slenderness)
    phi = 0.5 * (1 + _IMPERFECTION[curve] * (np.asarray(slenderness) - _STOCKY) + square)
    return np.minimum(1 / (phi + np.sqrt(phi**2 - square)), 1.0)


def strength_left(pipe: Pipe, pressure: Array) -> Array:
    """The yield strength that pressure leaves for the effective force. A wall with none left fails LS1."""
    hoop = pressure * pipe.mean_radius / pipe.wall
    return np.sqrt(np.maximum(pipe.material.yield_strength**2 - 0.75 * hoop**2, 1.0))


def is_class_4(pipe: Pipe) -> bool:
    return pipe.outside_diameter / pipe.wall * pipe.material.yield_strength > _CLASS_3


def check_column(
    pipe: Pipe,
    curve: Curve,
    material: float,
    *,
    nearness: float,
    compression: Array,
    pressure: Array,
    moment: Array | None,
    chainage: Array,
) -> list[Check]:
    """`nearness` is N/N_cr. With `moment`, compression and bending are checked together. The list is empty
    where §6.3.1.2(4) asks for no check."""
    if nearness <= _FAR_FROM_BUCKLING:
        return []
    strength = strength_left(pipe, pressure)
    critical = compression / nearness
    slenderness = np.sqrt(pipe.area * strength / critical)
    needed = slenderness > _STOCKY
    if not needed.any():
        return []
    chi = reduction(slenderness, curve)
    resistance = chi * pipe.area * strength / material
    terms: list[Term] = [
        ("N", compression, "force"),
        ("N_cr", critical, "force"),
        ("A", pipe.area, "area"),
        ("f", strength, "stress"),
        ("λ", slenderness, "number"),
        ("α", _IMPERFECTION[curve], "number"),
        ("χ", chi, "number"),
        ("γ_M", material, "number"),
    ]
    if moment is None:
        check = verify(
            COLUMN_ID,
            "LS3 span as a column",
            clause="EN 1993-4-3 §5.2.3(7); EN 1993-1-1 §6.3.1",
            formula="N ≤ χ A f/γ_M; χ = 1/(Φ + √(Φ² − λ²)); Φ = ½ (1 + α (λ − 0.2) + λ²); λ = √(A f/N_cr); "
            "f = √(f_y² − ¾ σ_hoop²)",
            demand=compression * needed,
            limit=resistance,
            measure="force",
            terms=terms,
            chainage=chainage,
            note=f"Buckling curve {curve}. N is the effective compression. N_cr is that of the solved pipe "
            "with elastic sections, as the compression in all its spans grows together.",
        )
    else:
        plastic = 4 * pipe.mean_radius**2 * pipe.wall * strength / material
        check = verify(
            BEAM_COLUMN_ID,
            "LS3 span in compression and bending",
            clause="EN 1993-4-3 §5.2.3(7); EN 1993-1-1 §6.3.3",
            formula="N/(χ A f/γ_M) + M/M_p ≤ 1; M_p = 4 r² t f/γ_M",
            demand=(compression / resistance + moment / plastic) * needed,
            limit=1.0,
            measure="number",
            terms=[*terms, ("M", moment, "moment"), ("M_p", plastic, "moment")],
            chainage=chainage,
            basis="unverified",
            note="Under weight, pressure and loads alone. M holds the effect of the deflection already, "
            "which stands in for the factor k of (6.61).",
        )
    return [_for_polyethylene(check) if pipe.material.polyethylene else check]


def _for_polyethylene(check: Check) -> Check:
    note = f"The buckling curve is that of steel, which stands in for one of polyethylene. {check.note}"
    key, title = check.id.rpartition(".")[2], check.title.replace("LS3", "PE")
    return replace(check, id=f"pe.{key}", title=title, basis="unverified", note=note)
