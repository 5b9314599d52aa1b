"""Polyethylene by grade: its strength, and its modulus by load duration and temperature.

A standard that fixes its own values, as NEN 3650 and AS/NZS 2566.1 do, keeps them.
"""

from dataclasses import dataclass

import numpy as np

from pipebed.sections.grades import PSI

HOUR = 3600.0
YEAR = 8766 * HOUR
BRIEF, LASTING = 60.0, 50 * YEAR  # the ends of the table of moduli
ROOM = 293.15
# The temperatures that the tables cover.
COLDEST, HOTTEST_RATED = 255.15, 313.15

_DURATIONS = (BRIEF, HOUR / 2, 2 * HOUR, 12 * HOUR, 100 * HOUR, 1000 * HOUR, YEAR, LASTING)
# PPI's Handbook of PE Pipe, chapter 3, Table B.1.1, from half an hour on. 1000 h is from memory.
_CLASS_4 = tuple(1e3 * PSI * ksi for ksi in (82, 74, 63, 55, 46, 40, 29))
_CLASS_2 = tuple(1e3 * PSI * ksi for ksi in (62, 57, 48, 42, 35, 30, 22))
# Its Table B.1.2, from memory: °C, and the factor on the modulus. The moduli hold from 20 to 23 °C.
_STIFFENING = ((-18, 4, 16, 20, 23, 38, 49, 60), (2.18, 1.49, 1.18, 1.0, 1.0, 0.73, 0.58, 0.43))
# °C, and the factor on the strength. It is published up to 40 °C, and its line goes on from there.
_DERATING = ((20, 30, 40, 60), (1.0, 0.87, 0.74, 0.48))
# The yield stress in a tensile test, over the long-term strength. From memory.
_YIELD = 2.2
# PPI: up to this D/t, the least lasting bend radius over D.
_BENDS = ((9, 20), (13.5, 25), (21, 27), (26, 34), (32.5, 42), (41, 52))
# PPI, from memory: from this D/t up, the ring deflection over D that a pressure pipe may have.
_DEFLECTIONS = ((21, 0.075), (13.5, 0.06), (11, 0.05), (9, 0.04), (0, 0.03))


@dataclass(frozen=True)
class Grade:
    name: str
    strength: float  # at 20 °C: the MRS of ISO 12162, or the HDB of ASTM D2837
    water_coefficient: float  # C: the strength over the allowable hoop stress
    gas_coefficient: float
    moduli: tuple[float, ...]  # at room temperature, for each of the durations
    thermal_expansion: float
    safe_pull_stress: float  # for 12 hours, as ASTM F1962 uses it
    poisson_ratio: float = 0.45
    density: float = 955.0

    def modulus(self, duration: float, temperature: float = ROOM) -> float:
        """The apparent modulus, in creep and in relaxation. It is linear in the logarithm of time."""
        at_room = np.interp(np.log(duration), np.log(_DURATIONS), self.moduli)
        return float(at_room * stiffening(temperature))


# Between a minute and 50 years PE100 takes the moduli of PE4710, and PE80 those of PE2708. The pull stress
# is published for PE4710 only: PE100 takes the same, and PE80 that in proportion to its strength.
GRADES = {
    one.name: one
    for one in (
        Grade("PE80", 8e6, 1.25, 2.0, (900e6, *_CLASS_2), 1.6e-4, 0.8 * 1330 * PSI),
        Grade("PE100", 10e6, 1.25, 2.0, (1000e6, *_CLASS_4), 1.3e-4, 1330 * PSI),
        Grade("PE4710", 1600 * PSI, 1.6, 1 / 0.32, (900e6, *_CLASS_4), 1.44e-4, 1330 * PSI),
    )
}


@dataclass(frozen=True)
class Creeping:
    """A grade in one pipeline."""

    grade: Grade
    brief_modulus: float  # both at room temperature
    lasting_modulus: float
    laying_temperature: float = ROOM

    def under(self, lasting: bool, temperature_change: float) -> tuple[float, float]:
        """The modulus, and the yield stress, which falls with heat as the modulus does."""
        factor = stiffening(self.laying_temperature + temperature_change)
        modulus = self.lasting_modulus if lasting else self.brief_modulus
        return factor * modulus, min(factor, 1.0) * _YIELD * self.grade.strength


def grade_named(name: str) -> Grade | None:
    """Case, spaces and hyphens do not matter."""
    return GRADES.get("".join(name.upper().split()).replace("-", ""))


def stiffening(temperature: float) -> float:
    return float(np.interp(temperature - 273.15, *_STIFFENING))


def derating(temperature: float) -> float:
    """Beyond the table no strength is left."""
    return float(np.interp(round(temperature - 273.15, 9), *_DERATING, right=0.0))


def allowable_deflection(dimension_ratio: float) -> float:
    """The ring deflection over D. A wall is rounded up from its SDR, so each row starts 2 % early."""
    return next(most for least, most in _DEFLECTIONS if 1.02 * dimension_ratio >= least)


def least_bend_ratio(dimension_ratio: float) -> float:
    """R/D of pipe that stays bent, with no fitting in the bend. Beyond the table it grows with D/t."""
    # A wall is rounded up from its SDR, and SDR 13.6 is the ISO series' name for DR 13.5.
    listed = (ratio for most, ratio in _BENDS if dimension_ratio <= 1.01 * most)
    return float(next(listed, _BENDS[-1][1] * dimension_ratio / _BENDS[-1][0]))
