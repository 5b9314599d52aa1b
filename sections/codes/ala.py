"""The strain limits of the ALA guideline for buried steel pipe (2001), Appendix A."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from pipebed.record.arrays import Array
from pipebed.record.checks import Check, Term, verify
from pipebed.sections.codes import en1993
from pipebed.sections.codes.base import Findings, SectionForces
from pipebed.sections.pipe import Pipe

Goal = Literal["operable", "pressure_integrity"]

_TENSION = {"operable": 0.02, "pressure_integrity": 0.04}
# A hoop stress above this share of the yield strength earns no more strain, as in CSA Z662.
_GREATEST_HOOP = 0.4
# PRCI's guideline of 2004 caps 1.76 t/D here, which is at D/t = 44. From memory.
_GREATEST_COMPRESSION = 0.04
# EN 1993-4-3 (5.12) is the formula for an operable line, and ends at this D/t.
_THINNEST = 120
# What EN 1993-4-3 §3.3 allows a sound weld that overmatches the pipe.
_ORDINARY_WELD = 0.005


@dataclass(frozen=True)
class Limits:
    goal: Goal = "operable"
    tensile_strain: float | None = None  # in place of the guideline's

    @property
    def clause(self) -> str:
        return f"ALA Appendix A, {self.goal.replace('_', ' ')}"

    @property
    def tension(self) -> float:
        return self.tensile_strain or _TENSION[self.goal]

    def compression(self, pipe: Pipe, pressure: Array, earth_ovalisation: Array) -> Array:
        diameter, wall = pipe.outside_diameter, pipe.wall
        if self.goal == "pressure_integrity":
            return np.full(pressure.shape, min(1.76 * wall / diameter, _GREATEST_COMPRESSION))
        flattened = diameter / np.maximum(1 - 6 * earth_ovalisation / diameter, 0.01)
        strain = _hoop_stress(pipe, pressure) / pipe.material.young_modulus
        return 0.5 * wall / flattened - 0.0025 + 3000 * strain * np.abs(strain)

    def cautions(self, pipe: Pipe, least_tension: float) -> Iterator[str]:
        """The welds need no warning if another code keeps the strain small, as `least_tension` shows."""
        slenderness = pipe.outside_diameter / pipe.wall
        if slenderness > _THINNEST * (1 + 1e-9):
            yield (
                f"D/t is above {_THINNEST}, outside the range of ALA's limit on compressive strain. Judge "
                'wrinkling by EN 1993-4-3: add "en1993" to checks.codes.'
            )
        if self.goal == "pressure_integrity" and _is_capped(pipe):
            yield (
                "D/t is below 44, outside the range of ALA's limit of 1.76 t/D on compressive strain. It is "
                "held at 4 %; more needs tests or a shell analysis."
            )
        chosen = self.tensile_strain is not None and self.tensile_strain <= _TENSION[self.goal]
        if not chosen and least_tension > _ORDINARY_WELD:
            yield (
                "ALA's strain limits need sound, modern girth welds that overmatch the pipe. Older or "
                "undermatched welds can break below 0.5 % strain. Give what the welds are shown to take as "
                f"checks.ala.tensile_strain_limit, up to the guideline's {100 * _TENSION[self.goal]:g} %."
            )


def _hoop_stress(pipe: Pipe, pressure: Array) -> Array:
    """S_H, as far as it counts. Outside pressure counts in full."""
    stress = pressure * pipe.outside_diameter / (2 * pipe.wall)
    return np.minimum(stress, _GREATEST_HOOP * pipe.material.yield_strength)


def _is_capped(pipe: Pipe) -> bool:
    return 1.76 * pipe.wall / pipe.outside_diameter > _GREATEST_COMPRESSION * (1 + 1e-9)


@dataclass(frozen=True)
class Code:
    limits: Limits = Limits()

    title = "the ALA guideline"
    not_assessed = ()
    serviceability = frozenset[str]()
    strength_factor = 1.0
    for_polyethylene = False
    wall_check = en1993.Code.wall_check

    @property
    def tensile_strain(self) -> float:
        return self.limits.tension

    def cautions(self, pipe: Pipe, least_tension: float) -> tuple[str, ...]:
        return tuple(self.limits.cautions(pipe, least_tension))

    def check(self, at: SectionForces, yields: bool) -> Findings:
        # Strain limits alone would pass any pressure, and an elastic section far beyond yield.
        checks = en1993.Code().check_stresses(at, yields) + check_strains(
            at.pipe,
            self.limits,
            max_strain=at.max_strain,
            min_strain=at.min_strain,
            pressure=at.pressure,
            earth_ovalisation=at.earth_ovalisation,
            chainage=at.place,
        )
        checks.append(en1993.check_implosion(at.pipe, en1993.Factors(), at.pressure, at.place))
        compression = self.limits.compression(at.pipe, at.pressure, at.earth_ovalisation)
        return Findings(checks, {}, (self.limits.tension, compression))

    def check_loads(self, at: SectionForces) -> list[Check]:
        return en1993.Code().check_loads(at)

    def check_stability(self, nearness: float, force: float, note: str) -> None:
        return None


def check_strains(
    pipe: Pipe,
    limits: Limits,
    *,
    max_strain: Array,
    min_strain: Array,
    pressure: Array,
    earth_ovalisation: Array,
    chainage: Array | None = None,
) -> list[Check]:
    tension = verify(
        "ala.tension",
        "ALA tensile strain",
        clause=limits.clause,
        formula=f"ε_max ≤ {100 * limits.tension:g} %",
        demand=np.maximum(max_strain, 0.0),
        limit=limits.tension,
        measure="ratio",
        terms=[("ε_max", max_strain, "ratio")],
        chainage=chainage,
        note="For girth welds of high quality that overmatch the pipe.",
    )
    return [tension, _check_compression(pipe, limits, min_strain, pressure, earth_ovalisation, chainage)]


def _check_compression(
    pipe: Pipe,
    limits: Limits,
    min_strain: Array,
    pressure: Array,
    earth_ovalisation: Array,
    chainage: Array | None,
) -> Check:
    diameter = pipe.outside_diameter
    capped = limits.goal == "pressure_integrity" and _is_capped(pipe)
    formula = "|ε_min| ≤ 1.76 t/D" + " ≤ 4 %" * capped
    note = "This limit accepts a wrinkle, which a beam does not follow."
    terms: list[Term] = [
        ("ε_min", min_strain, "ratio"),
        ("t", pipe.wall, "small_length"),
        ("D", diameter, "small_length"),
    ]
    if limits.goal == "operable":
        formula = (
            "|ε_min| ≤ 0.5 t/D' − 0.0025 ± 3000 (S_H/E)²; S_H = p D/(2 t) ≤ 0.4 f_y; "
            "D' = D/(1 − 3 (D − D_min)/D)"
        )
        note = "The cap on S_H is that of CSA Z662."
        terms += [
            ("D_min", diameter - 2 * earth_ovalisation, "small_length"),
            ("p", pressure, "pressure"),
            ("S_H", _hoop_stress(pipe, pressure), "stress"),
            ("f_y", pipe.material.yield_strength, "stress"),
            ("E", pipe.material.young_modulus, "stress"),
        ]
    return verify(
        "ala.compression",
        "ALA compressive strain",
        clause=limits.clause,
        formula=formula,
        demand=np.maximum(-min_strain, 0.0) + 0.0,
        limit=limits.compression(pipe, pressure, earth_ovalisation),
        measure="ratio",
        terms=terms,
        chainage=chainage,
        basis="from memory" if capped else "",
        note=note,
    )
