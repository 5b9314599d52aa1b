"""Steel pipe in a drilled crossing by the method of PRCI's design guide, PR-227-9424. No load has a factor.

The guide was not read. Its limits are those of API RP 2A-WSD with the factors for a storm.
"""

from collections.abc import Sequence
from math import cos, cosh, pi, sin, sqrt, tanh
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pipebed.record.arrays import Array
from pipebed.record.checks import Check, Term, verify
from pipebed.sections.grades import PSI
from pipebed.sections.pipe import Pipe

CLAUSE = "PRCI PR-227-9424, cited from memory"
THINNEST = 300  # D/t


class Section(NamedTuple):
    """A straight or a whole bend in one plane, by length from where the pipe enters."""

    first: float
    last: float
    slope: float  # the mean, upward in the direction of the pull
    turn: float  # positive in a sag; 0 on a straight
    wander: float = 0.0  # the sum of the slight turns of a straight that was surveyed


class Drag(NamedTuple):
    weight: float  # net, per length in the hole; negative if the pipe floats
    wall: float  # μ
    fluid: float  # τ
    rollers: float  # per length of pipe outside
    spare: float  # the length that stays outside
    gap: float = 0.0  # round the pipe


def normal_force(stiffness: float, length: float, turn: float, tension: float, weight: float) -> float:
    """N, at the middle of a simply supported beam under tension, that bends it to the arc. `weight` is per
    length, and acts towards the outside of the bend."""
    rise = length / turn * (1 - cos(turn / 2))
    half = length / 2 * sqrt(max(tension, 0.0) / stiffness)  # U/2
    if half < 1e-2:  # X and Y cancel to nothing
        return 48 * stiffness * rise / length**3 - 5 * weight * length / 8
    j = length / (2 * half)
    x = length / 4 - j / 2 * tanh(half)
    y = length**2 / 8 - j**2 * (1 - 1 / cosh(min(half, 50.0)))
    return (tension * rise - weight * y) / x


def pull(pipe: Pipe, profile: Sequence[Section], plan: Sequence[Section], drag: Drag) -> tuple[Array, Array]:
    """The length in the hole at the end of each section, and the force at the head there. A bend in plan
    adds its friction to that of the profile. A pipe that would slide in by itself has no tension."""
    at = np.unique(np.round([0.0, *(one.last for one in (*profile, *plan))], 6))
    force, stiffness = np.zeros(len(at)), pipe.bending_stiffness
    parts = [(one, 1.0) for one in profile] + [(one, 0.0) for one in plan]
    shares = np.array([np.clip((at - one.first) / (one.last - one.first), 0, 1) for one, _ in parts])
    ends = np.array([(one.first, one.last) for one, _ in parts])
    steady = pi * pipe.coated_diameter * drag.fluid * at + drag.rollers * (at[-1] + drag.spare - at)

    def gained(one: Section, weight: float, tension: float) -> float:
        length, across = one.last - one.first, weight * cos(one.slope)
        pressed = abs(across) * length + tension * (one.wander + abs(one.turn))
        if one.turn:
            # N grows without bound as a bend gets shorter, but one that fits in the gap bends no pipe.
            share = min(abs(one.turn) * length / 8 / drag.gap, 1.0) ** 2 if drag.gap else 1.0
            outward = across if one.turn > 0 else -across
            bent = 2 * abs(normal_force(stiffness, length, abs(one.turn), tension, outward))
            pressed += share * (bent - pressed)
        return drag.wall * pressed + weight * length * sin(one.slope)

    for _ in range(500):
        means = np.interp(ends, at, force).mean(axis=1).tolist()
        gains = [gained(one, w * drag.weight, mean) for (one, w), mean in zip(parts, means, strict=True)]
        total = steady + gains @ shares
        before, force = force, total - np.minimum.accumulate(np.minimum(total, 0.0))
        if np.abs(force - before).max() <= 1e-9 * max(force.max(), 1.0):
            return at, force
    return at, np.full(len(at), np.inf)  # the friction in the bends locks the pipe


def allowable_bending(pipe: Pipe) -> float:
    strength, ratio = pipe.material.yield_strength, pipe.outside_diameter / pipe.minimum_wall
    slender = strength * ratio / pipe.material.young_modulus
    if ratio * strength <= 1.5e6 * PSI:
        return 0.75 * strength
    return (0.84 - 1.74 * slender if ratio * strength <= 3e6 * PSI else 0.72 - 0.58 * slender) * strength


def critical_hoop(pipe: Pipe) -> float:
    """F_hc."""
    strength = pipe.material.yield_strength
    elastic = 0.88 * pipe.material.young_modulus * (pipe.minimum_wall / pipe.outside_diameter) ** 2
    if elastic <= 0.55 * strength:
        return elastic
    if elastic <= 1.6 * strength:
        return 0.45 * strength + 0.18 * elastic
    return 1.31 * strength / (1.15 + strength / elastic) if elastic <= 6.2 * strength else strength


def hoop_stress(pipe: Pipe, pressure: ArrayLike) -> Array:
    return np.asarray(pressure, float) * pipe.outside_diameter / (2 * pipe.minimum_wall)


def bending_stress(pipe: Pipe, curvature: ArrayLike) -> Array:
    return np.asarray(curvature, float) * pipe.material.young_modulus * pipe.outside_diameter / 2


def least_area(pipe: Pipe) -> float:
    return pi * (pipe.outside_diameter - pipe.minimum_wall) * pipe.minimum_wall


def _check(
    key: str, title: str, formula: str, demand: ArrayLike, limit: float, terms: list[Term], at: Array | None
) -> Check:
    return verify(
        f"prci.{key}",
        title,
        clause=CLAUSE,
        formula=formula,
        demand=demand,
        limit=limit,
        measure="number" if limit == 1 else "stress",
        terms=terms,
        chainage=at,
        basis="from memory",
    )


def _wall(pipe: Pipe) -> list[Term]:
    return [
        ("D", pipe.outside_diameter, "small_length"),
        ("t", pipe.minimum_wall, "small_length"),
        ("E", pipe.material.young_modulus, "stress"),
        ("F_y", pipe.material.yield_strength, "stress"),
    ]


def collapse(pipe: Pipe, outside: ArrayLike, at: Array | None) -> Check:
    hoop, critical = hoop_stress(pipe, outside), critical_hoop(pipe)
    terms: list[Term] = [("p", outside, "fluid_pressure"), ("F_hc", critical, "stress"), *_wall(pipe)]
    formula = "f_h = p D/(2t) ≤ F_hc/1.5; F_hc from F_he = 0.88 E (t/D)²"
    return _check("hoop", "Outside pressure in the pullback", formula, hoop, critical / 1.5, terms, at)


def installation(
    pipe: Pipe, tension: ArrayLike, curvature: ArrayLike, outside: ArrayLike, at: Array | None = None
) -> dict[str, Check]:
    strength, allowed, critical = pipe.material.yield_strength, allowable_bending(pipe), critical_hoop(pipe)
    f_t, f_b = np.abs(tension) / least_area(pipe), bending_stress(pipe, curvature)
    f_h = hoop_stress(pipe, outside)
    a, b = 1.25 * (f_t + f_b - 0.5 * f_h) / strength, 1.5 * f_h / critical
    pulled: list[Term] = [("T", tension, "force"), ("A", least_area(pipe), "area"), ("f_t", f_t, "stress")]
    bent: list[Term] = [("κ", curvature, "curvature"), ("f_b", f_b, "stress"), ("F_b", allowed, "stress")]
    pressed: list[Term] = [
        ("p", outside, "fluid_pressure"),
        ("f_h", f_h, "stress"),
        ("F_hc", critical, "stress"),
    ]
    pressed += [("a", a, "number"), ("b", b, "number")]
    rows: dict[str, tuple[str, str, ArrayLike, float, list[Term]]] = {
        "tension": ("Tension in the pullback", "f_t = T/A ≤ 0.9 F_y", f_t, 0.9 * strength, pulled),
        "bending": ("Bending in the pullback", "f_b = E D κ/2 ≤ F_b, by D/t", f_b, allowed, bent),
        "tension_bending": (
            "Tension and bending",
            "f_t/(0.9 F_y) + f_b/F_b ≤ 1",
            f_t / (0.9 * strength) + f_b / allowed,
            1,
            pulled + bent,
        ),
        "combined": (
            "Tension, bending and outside pressure",
            "a² + b² + 0.6 |a| b ≤ 1; a = 1.25 (f_t + f_b − f_h/2)/F_y; b = 1.5 f_h/F_hc",
            a**2 + b**2 + 0.6 * np.abs(a) * b,
            1,
            pulled + bent + pressed,
        ),
    }
    found = {key: _check(key, *row[:4], row[4] + _wall(pipe), at) for key, row in rows.items()}
    return found | {"hoop": collapse(pipe, outside, at)}


def service(pipe: Pipe, pressure: ArrayLike, curvature: ArrayLike, axial: ArrayLike, at: Array) -> Check:
    """`pressure` is that inside less that outside. `axial` is the stress along the pipe without bending."""
    f_h, f_b = hoop_stress(pipe, pressure), bending_stress(pipe, curvature)
    shear = np.maximum(np.maximum(np.abs(np.subtract(f_h, axial)), np.abs(axial)) + f_b, np.abs(f_h)) / 2
    terms: list[Term] = [("p", pressure, "pressure"), ("f_h", f_h, "stress"), ("f_a", axial, "stress")]
    terms += [("κ", curvature, "curvature"), ("f_b", f_b, "stress"), *_wall(pipe)]
    formula = "max(|f_h − f_l|, |f_l|, |f_h|)/2 ≤ 0.45 F_y; f_l = f_a ± f_b; f_h = p D/(2t)"
    return _check(
        "service", "Shear in service", formula, shear, 0.45 * pipe.material.yield_strength, terms, at
    )
