"""LS4 of EN 1993-4-3 §5.2.4: Miner's sum on the S-N curves of EN 1993-1-9, which are from memory."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pipebed.record.arrays import Array
from pipebed.record.checks import Check, Term, verify
from pipebed.sections.codes.base import Ranges, SectionForces
from pipebed.sections.ring import von_mises

_REFERENCE, _KNEE, _CUT_OFF = 2e6, 5e6, 1e8  # cycles
ID = "en1993.LS4"  # with which the ids of its checks begin
_THICK = 0.025  # a thicker wall has a lower category
_GREATEST_RANGE = 1.5  # of f_y: §8(1)
_CLAUSE = "EN 1993-4-3 §5.2.4; EN 1993-1-9"
_MOST_SHOWN = 6  # cycles among the terms of a check


class Cycle(NamedTuple):
    first: str
    second: str
    times: float


def damage(stress_range: ArrayLike, category: float) -> Array:
    """1/N, the damage of one cycle. The slope is 3 up to 5 million cycles, and 5 up to the cut-off."""
    knee = category * (_REFERENCE / _KNEE) ** (1 / 3)
    ratio = np.asarray(stress_range, float) / knee
    return np.where(ratio >= 1, ratio**3, ratio**5 * (ratio**5 >= _KNEE / _CUT_OFF)) / _KNEE


class Range(NamedTuple):
    """The stress ranges between two states, each at its worst place round the pipe."""

    along: Array
    principal: Array  # the same with torsion
    around: Array
    equivalent: Array


def between(one: SectionForces, other: SectionForces) -> Range:
    """A fitting's factors are against a girth weld, so they go with that weld's category."""
    pipe = one.pipe
    bending = np.hypot(
        one.in_plane_factor * (one.in_plane_moment - other.in_plane_moment),
        one.out_of_plane_factor * (one.out_of_plane_moment - other.out_of_plane_moment),
    )
    bending /= pipe.section_modulus
    axial, hoop = (
        (one.wall_axial_force - other.wall_axial_force) / pipe.area,
        one.hoop_stress - other.hoop_stress,
    )
    torsion = (
        one.torsion_factor * (one.torsional_moment - other.torsional_moment) / (2 * pipe.section_modulus)
    )
    ring = np.abs(one.ring.moments(one.k, one.ring_loads) - other.ring.moments(other.k, other.ring_loads))
    along, around = np.abs(axial) + bending, np.abs(hoop) + ring.max(axis=0) / one.ring.wall.section_modulus
    equivalent = von_mises([axial - bending, axial + bending], hoop, torsion).max(axis=0)
    return Range(along, along / 2 + np.hypot(along / 2, torsion), around, np.maximum(equivalent, around))


def _over_yield(at: SectionForces) -> Array:
    axial, bending, _ = at.beam_stresses
    stress = von_mises([axial - bending, axial + bending], at.hoop_stress).max(axis=0)
    return stress / at.pipe.material.yield_strength


@dataclass(frozen=True)
class Fatigue:
    cycles: tuple[Cycle, ...]
    girth: float = 71e6  # detail categories: the range that lasts 2 million cycles
    seam: float = 71e6
    material: float = 1.35  # γ_Mf
    damage_limit: float = 1.0

    for_polyethylene = False
    with_movement = True

    def check_elastic(self, at: SectionForces) -> list[Check]:
        return []

    def check_ranges(
        self, states: Sequence[SectionForces], sustained: Callable[[], Sequence[SectionForces]]
    ) -> Ranges:
        """A stage in which a movement passes has several states, and the widest pair counts."""
        cycles, found, ends = [], [], []
        for cycle in self.cycles:
            own = [at for at in states if at.stage in cycle[:2]]
            if len({at.stage for at in own}) == 2:  # else the run stopped before it
                cycles.append(cycle)
                found.append(np.max([between(*pair) for pair in product(own, own)], axis=0))
                ends += own
        if not cycles:
            return Ranges([], {})
        at = next(at for at in reversed(states) if any(at is one for one in ends))
        ranges, strength = Range(*np.swapaxes(found, 0, 1)), at.pipe.material.yield_strength
        checks = [
            self._miner(at, cycles, ranges.principal, self.girth, "", "girth welds"),
            self._miner(at, cycles, ranges.around, self.seam, ".seam", "seam weld"),
            verify(
                f"{ID}.range",
                "LS4 greatest stress range",
                clause=f"{_CLAUSE} §8",
                formula=f"Δσ ≤ {_GREATEST_RANGE:g} f_y",
                demand=np.maximum(ranges.principal, ranges.around).max(axis=0),
                limit=_GREATEST_RANGE * strength,
                measure="stress",
                terms=[("f_y", strength, "stress")],
                chainage=at.place,
                basis="from memory",
                note="Beyond this the S-N curves do not hold.",
            ),
        ]
        doubt = (
            ranges.equivalent.max(axis=0) / (2 * strength),
            "the range of a cycle is not elastic: it passes twice the yield strength, so the pipe yields "
            "both ways. The S-N curves do not hold there. Assess low-cycle fatigue by strain",
        )
        if doubt[0].max() <= 1:
            doubt = (
                np.max([_over_yield(one) for one in ends], axis=0),
                "the pipe is not elastic at an end of a cycle. The range is that of elastic pipe, which "
                "holds once it has shaken down. Check that it does not ratchet, by repeating the stages",
            )
        columns = {"stress_range": ranges.along.max(axis=0)}
        return Ranges([replace(check, stage=at.stage) for check in checks], columns, (doubt,))

    def _miner(
        self, at: SectionForces, cycles: list[Cycle], ranges: Array, category: float, key: str, weld: str
    ) -> Check:
        size = min(_THICK / at.pipe.nominal_wall, 1.0) ** 0.2
        counts = np.array([cycle.times for cycle in cycles])[:, None]
        parts = counts * damage(self.material * ranges, size * category)
        terms: list[Term] = [
            ("Δσ_C", category, "stress"),
            ("k_s", size, "number"),
            ("γ_Mf", self.material, "number"),
        ]
        for index in sorted(np.argsort(-parts[:, parts.sum(axis=0).argmax()])[:_MOST_SHOWN].tolist()):
            terms += [
                (f"Δσ_{index + 1}", ranges[index], "stress"),
                (f"n_{index + 1}", cycles[index].times, "number"),
                (f"D_{index + 1}", parts[index], "number"),
            ]
        return verify(
            ID + key,
            f"LS4 fatigue of the {weld}",
            clause=f"{_CLAUSE} §7.1, Annex A",
            formula=f"D = Σ n_i/N_i ≤ {self.damage_limit:g}; N = 2·10⁶ (k_s Δσ_C/(γ_Mf Δσ))³ up to 5·10⁶, "
            "then with the power 5 up to 10⁸; k_s = (25 mm/t)^0.2 ≤ 1",
            demand=parts.sum(axis=0),
            limit=self.damage_limit,
            measure="number",
            terms=terms,
            chainage=at.place,
            basis="from memory",
            note="The pipe is elastic, and its loads are unfactored. Δσ is "
            + (
                "the range round the pipe, from pressure and ring bending."
                if key
                else "the principal range from axial force, bending and torsion, with the i of a fitting."
            ),
        )
