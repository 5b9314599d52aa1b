"""The strain limits of the ALA guideline for buried steel pipe (2001), Appendix A."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from pipebed.record.arrays import Array
from pipebed.record.checks import Check, verify
from pipebed.record.values import Measure
from pipebed.sections.codes import en1993
from pipebed.sections.codes.base import Findings, SectionForces
from pipebed.sections.codes.en1993 import pressure_strain
from pipebed.sections.pipe import Pipe

Goal = Literal["operable", "pressure_integrity"]

_TENSION = {"operable": 0.02, "pressure_integrity": 0.04}


@dataclass(frozen=True)
class Limits:
    goal: Goal = "operable"
    tensile_strain: float | None = None  # in place of the guideline's

    @property
    def tension(self) -> float:
        return self.tensile_strain or _TENSION[self.goal]

    def compression(self, pipe: Pipe, pressure: Array, earth_ovalisation: Array) -> Array:
        diameter, wall = pipe.outside_diameter, pipe.wall
        if self.goal == "pressure_integrity":
            return np.full(pressure.shape, 1.76 * wall / diameter)
        flattened = diameter / np.maximum(1 - 6 * earth_ovalisation / diameter, 0.01)
        return 0.5 * wall / flattened - 0.0025 + pressure_strain(pipe, pressure, diameter / 2)


@dataclass(frozen=True)
class Code:
    limits: Limits = Limits()

    title = "the ALA guideline"
    not_assessed = ()
    serviceability = frozenset[str]()
    strength_factor = 1.0
    wall_check = en1993.Code.wall_check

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
    clause, diameter = f"ALA Appendix A, {limits.goal.replace('_', ' ')}", pipe.outside_diameter
    formula = "|ε_min| ≤ 1.76 t/D"
    terms: list[tuple[str, ArrayLike, Measure]] = [
        ("ε_min", min_strain, "ratio"),
        ("t", pipe.wall, "small_length"),
        ("D", diameter, "small_length"),
    ]
    if limits.goal == "operable":
        formula = "|ε_min| ≤ 0.5 t/D' − 0.0025 ± 3000 (p D/(2 E t))²; D' = D/(1 − 3 (D − D_min)/D)"
        terms += [
            ("D_min", diameter - 2 * earth_ovalisation, "small_length"),
            ("p", pressure, "pressure"),
            ("E", pipe.material.young_modulus, "stress"),
        ]
    return [
        verify(
            "ala.tension",
            "ALA tensile strain",
            clause=clause,
            formula=f"ε_max ≤ {100 * limits.tension:g} %",
            demand=np.maximum(max_strain, 0.0),
            limit=limits.tension,
            measure="ratio",
            terms=[("ε_max", max_strain, "ratio")],
            chainage=chainage,
            note="For girth welds of high quality that overmatch the pipe.",
        ),
        verify(
            "ala.compression",
            "ALA compressive strain",
            clause=clause,
            formula=formula,
            demand=np.maximum(-min_strain, 0.0) + 0.0,
            limit=limits.compression(pipe, pressure, earth_ovalisation),
            measure="ratio",
            terms=terms,
            chainage=chainage,
        ),
    ]
