"""Thin layers over the hole, and ground that no cone test measured."""

from dataclasses import replace
from math import cos, inf, log, radians, sin

import pytest
from hdd.crossings import case, run
from pytest import approx

from pipebed.kinds.hdd.unsounded import unsounded
from pipebed.soil.blowout import Margins, greatest_pressure
from pipebed.soil.ground import Layer, Soil, Vertical
from pipebed.soil.hydrofracture import breaking_pressure
from pipebed.soil.nen3650 import Burial

CLAY = Soil("soft_clay", 20e3, 20e3, undrained_strength=10e3, young_modulus=2.6e6, drained=False)
SAND = Soil("dense_sand", 20e3, 20e3, radians(30), young_modulus=26e6)
ROCK = Soil("dense_sand", 20e3, 20e3, radians(40), 2e6, young_modulus=1e10, poisson_ratio=0.25, rock=True)
STRESS, RADIUS = 300e3, 0.15  # at 15 m, dry


def ground(upper, lower, above_axis):
    return Vertical((Layer(upper, 0.0, above_axis - 15), Layer(lower, above_axis - 15, -inf)))


def test_the_plastic_zone_ends_at_a_weaker_layer():
    def held(*layers):
        return breaking_pressure(ground(*layers), -15.0, RADIUS)

    def delft(plastic):
        return 1.5 * STRESS * ((RADIUS / plastic) ** 2 + 0.5 * STRESS / 10e6) ** (-1 / 3)

    assert [held(CLAY, SAND, room) for room in (0.3, 2.0, 12.0)] == approx([delft(r) for r in (0.3, 2, 10)])
    assert held(SAND, SAND, 0.3) == approx(delft(10))
    stiff = replace(CLAY, undrained_strength=150e3, young_modulus=39e6)
    assert held(stiff, SAND, 0.2) == approx(STRESS + 150e3 * (1 - log((RADIUS / 7.5) ** 2 + 0.01)))


def test_rock_holds_the_fluid_only_under_a_roof_as_thick_as_the_hole():
    def held(lower, radii):
        vertical = ground(CLAY, lower, radii * RADIUS)
        dutch = greatest_pressure(Burial(vertical, -15.0, 0.2), RADIUS, Margins(1, 1))
        return breaking_pressure(vertical, -15.0, RADIUS), *dutch

    tensile = 0.2 * 2e6 * cos(radians(40)) / (1 - sin(radians(40)))
    assert held(ROCK, 3.03) == approx([tensile] * 3)
    assert held(ROCK, 2.97) == approx(held(CLAY, 2.97)) == held(ROCK, 0.9)


@pytest.mark.parametrize("radii", [2.97, 3.03])
def test_bare_rock_with_a_thin_roof_holds_only_its_weight(radii):
    """Under 2 m of water. With ν = 0.25, 3σ_3 − σ_1 is nothing, so a whole roof holds σ_t."""
    vertical, depth = Vertical.uniform(ROCK, 0.0, 2.0, 10e3), radii * RADIUS
    dutch = greatest_pressure(Burial(vertical, -depth, 0.2), RADIUS, Margins(1, 1))
    tensile = 0.2 * 2e6 * cos(radians(40)) / (1 - sin(radians(40)))
    expected = 10e3 * (2 + depth) + (tensile if radii > 3 else 10e3 * depth)
    assert [breaking_pressure(vertical, -depth, RADIUS), *dutch] == approx([expected] * 3)


def sounded(first, last, level="1.5 m", **more):
    readings = [{"depth": at / 2, "qc": 12, "fs": 0.08} for at in range(round(2 * first), 2 * last + 1)]
    test = {"name": "S1", "ground_level": level, "readings": readings, **more}
    return {"ground": {"water_level": "0 m", "top": "1.5 m", "cpt": [test]}}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (sounded(0.5, 20), None),
        (sounded(0, 19), "down to 0.725 m below the end of S1"),
        (sounded(0, 20, "0.97 m"), "up to 0.53 m above the top of S1"),
        (sounded(0.5, 20, at="200 m"), "up to 200 m away from S1"),
        (sounded(3, 20), "from 0 m to 3 m down in S1"),
        (sounded(3, 20, "5 m"), "below the end of S1. "),
        (sounded(3, 20, override=[{"from": "0 m", "to": "3 m", "take_as": "peat"}]), None),
    ],
)
def test_ground_that_was_not_measured_is_named(changes, words):
    said = list(unsounded(case(**changes)))
    assert words in said[0] if words else not said


def test_the_verdict_says_that_it_rests_on_such_ground(few_stations):
    assert sum("no cone test measured" in one for one in run(**sounded(0, 8)).basis) == 1
