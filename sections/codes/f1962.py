"""Polyethylene pipe in a drilled crossing by ASTM F1962, and chapter 12 of PPI's Handbook of PE Pipe. No load
has a factor. Neither was read: the formulas are second hand, as docs/references.md says."""

from collections.abc import Sequence
from math import exp, pi, sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pipebed.record.arrays import Array
from pipebed.record.checks import Check, Term, verify
from pipebed.sections.codes.prci import bending_stress, least_area
from pipebed.sections.grades import PSI
from pipebed.sections.pipe import Pipe
from pipebed.sections.polyethylene import allowable_deflection

CLAUSE = "ASTM F1962, from secondary sources"
HYDROKINETIC, COLLAPSE_SAFETY, LEAST_DEFLECTION = 10 * PSI, 2.0, 0.03
_UNPRESSURISED = 0.075


class Leg(NamedTuple):
    """The descent, the floor or the ascent, in the direction of the pull."""

    length: float  # in plan
    drop: float
    turn: float  # all that the path turns by, in any plane


class Drag(NamedTuple):
    weight: float  # w_a, in air
    uplift: float  # w_b, net
    surface: float  # v_a
    hole: float  # v_b
    spare: float  # L_1


def pull(entry_angle: float, legs: Sequence[Leg], drag: Drag) -> list[float]:
    """T_A, and the force at the end of each leg. With one bend in the first leg and one in the last, these
    are the standard's T_B, T_C and T_D."""
    outside = drag.surface * drag.weight * exp(drag.surface * entry_angle)  # per length, as the head feels it
    forces = [outside * (drag.spare + sum(leg.length for leg in legs))]
    for leg in legs:
        capstan = exp(drag.hole * leg.turn)
        gained = (drag.hole * abs(drag.uplift) - outside) * leg.length + drag.uplift * leg.drop
        forces.append(max(capstan * (forces[-1] + gained), 0.0))
        outside *= capstan
    return forces


def hydrokinetic_force(pressure: float, hole_diameter: float, diameter: float) -> float:
    return pressure * pi / 8 * (hole_diameter**2 - diameter**2)


def dimension_ratio(pipe: Pipe) -> float:
    return pipe.outside_diameter / pipe.minimum_wall


def mean_hoop_stress(pipe: Pipe, pressure: ArrayLike) -> Array:
    """On the mean diameter, as a PE pipe is rated."""
    return np.asarray(pressure) * (dimension_ratio(pipe) - 1) / 2


def deflection(pipe: Pipe, earth: ArrayLike, fluid_unit_weight: float) -> Array:
    """Over D, with no side support: the greater of that by the earth load and that by buoyancy."""
    modulus, wall = pipe.material.young_modulus, pipe.minimum_wall
    buoyed = 0.1169 * fluid_unit_weight * (pipe.outside_diameter / 2) ** 4 / (modulus * wall**3 / 12)
    return np.maximum(0.0125 * np.asarray(earth) * 12 * (dimension_ratio(pipe) - 1) ** 3 / modulus, buoyed)


def _wall(pipe: Pipe) -> list[Term]:
    return [("E", pipe.material.young_modulus, "stress"), ("DR", dimension_ratio(pipe), "number")]


def pull_stress(pipe: Pipe, force: ArrayLike, curvature: ArrayLike, safe: float, at: Array | None) -> Check:
    """`force` has the hydrokinetic one in it."""
    terms: list[Term] = [
        ("T + ΔT", force, "force"),
        ("A", least_area(pipe), "area"),
        ("κ", curvature, "curvature"),
    ]
    return verify(
        "f1962.pull",
        "Tension and bending in the pullback",
        clause=CLAUSE,
        formula="(T + ΔT)/A + E D κ/2 ≤ σ_s",
        demand=np.abs(force) / least_area(pipe) + bending_stress(pipe, curvature),
        limit=safe,
        measure="stress",
        terms=[*terms, ("D", pipe.outside_diameter, "small_length"), *_wall(pipe)],
        chainage=at,
    )


def collapse(
    pipe: Pipe, outside: ArrayLike, deflected: ArrayLike, pulled: float | None, safety: float, at: Array
) -> Check:
    """In the pullback, where `pulled` is the stress over the safe one; without it, in service."""
    oval = np.clip(deflected, LEAST_DEFLECTION, 1.0)
    f_o = ((1 - oval) / (1 + oval) ** 2) ** 3
    f_r = 1.0 if pulled is None else min(max(sqrt(max(5.57 - (pulled / 2 + 1.09) ** 2, 0)) - 1.09, 0), 1)
    poisson = pipe.material.poisson_ratio
    critical = (
        2 * pipe.material.young_modulus / (1 - poisson**2) / (dimension_ratio(pipe) - 1) ** 3 * f_o * f_r
    )
    terms: list[Term] = [("P_cr", critical, "fluid_pressure"), ("N", safety, "number"), ("Δ", oval, "ratio")]
    terms += [("f_o", f_o, "number"), ("f_R", f_r, "number"), ("ν", poisson, "number")]
    return verify(
        f"f1962.collapse.{'service' if pulled is None else 'pullback'}",
        f"Collapse in {'service' if pulled is None else 'the pullback'}",
        clause=CLAUSE,
        formula="p ≤ P_cr/N; P_cr = 2 E f_o f_R/((1 − ν²)(DR − 1)³); f_o = ((1 − Δ)/(1 + Δ)²)³"
        + "; f_R = √(5.57 − (σ/2σ_s + 1.09)²) − 1.09 ≤ 1" * (pulled is not None),
        demand=outside,
        limit=critical / safety,
        measure="fluid_pressure",
        terms=terms + _wall(pipe),
        chainage=at,
        basis="from memory",
        note="p is the earth pressure and the groundwater, on the empty pipe."
        if pulled is None
        else "p is the head of the mud and the hydrokinetic pressure, less the head in a pipe that is full "
        "of ballast. σ is the greatest stress of the pull.",
    )


def ring_deflection(pipe: Pipe, earth: Array, deflected: Array, pressurised: bool, at: Array) -> Check:
    return verify(
        "f1962.deflection",
        "Ring deflection in service",
        clause=CLAUSE,
        formula="max(0.0125 P_E · 12 (DR − 1)³/E, 0.1169 γ_m (D/2)⁴/(E t³/12)) ≤ the limit for DR; P_E = κ "
        "σ'",
        demand=deflected,
        limit=allowable_deflection(dimension_ratio(pipe)) if pressurised else _UNPRESSURISED,
        measure="ratio",
        terms=[("P_E", earth, "soil_pressure"), *_wall(pipe)],
        chainage=at,
        basis="from memory",
    )


def service(pipe: Pipe, pressure: ArrayLike, curvature: ArrayLike, axial: ArrayLike, at: Array) -> Check:
    """The standard leaves this to the pipe's rating. `pipe` has its long-term values."""
    hoop = mean_hoop_stress(pipe, np.maximum(pressure, 0.0))
    along = np.abs(axial) + bending_stress(pipe, curvature)
    terms: list[Term] = [("p", pressure, "pressure"), ("σ_h", hoop, "stress"), ("σ_a", axial, "stress")]
    return verify(
        "f1962.service",
        "Stress in service",
        clause="The pipe's pressure rating",
        formula="max(σ_h, |σ_a| + E D κ/2) ≤ σ_long; σ_h = p (DR − 1)/2",
        demand=np.maximum(hoop, along),
        limit=pipe.material.yield_strength,
        measure="stress",
        terms=[*terms, ("κ", curvature, "curvature"), *_wall(pipe)],
        chainage=at,
    )
