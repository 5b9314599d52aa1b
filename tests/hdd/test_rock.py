"""A hole that stays open in rock."""

from math import cos, radians, sin

import pytest
from hdd.crossings import PE, checks, column, run, terms
from pytest import approx

from pipebed.soil.ground import Soil, Vertical
from pipebed.soil.hydrofracture import breaking_pressure

pytestmark = pytest.mark.usefixtures("few_stations")

STONE = {"name": "Sandstone", "top": "1.5 m", "unit_weight": "24 kN/m3", "friction_angle": "40 deg"}
STONE |= {"cohesion": "2 MPa", "young_modulus": "10 GPa"}
ROCK = STONE | {"rock": True}
SAND = {"name": "Sand", "top": "1.5 m", "unit_weight": "20 kN/m3", "friction_angle": "32 deg"}
SAND |= {"young_modulus": "30 MPa"}


def test_the_reaction_is_that_which_the_beam_finds_and_no_earth_rests_on_the_pipe():
    bedded, found = run(ground__layer=[STONE]), run(beam=True, analysis__positions=2, ground__layer=[ROCK])
    # The formula takes one span for all: on six crossings it lay within 30 % of the beam.
    assert found.values["bend_reaction"] == approx(found.values["beam_greatest_reaction"], rel=0.35)
    assert found.values["bend_reaction"] < bedded.values["bend_reaction"] / 3
    assert found.values["greatest_pull"] == approx(found.values["beam_greatest_pull"], rel=0.25)
    assert not column(found, "soil_loads", "reduced_load")[1:-1].any()
    assert found.status == "pass" and not any("unit" in warning for warning in found.warnings)
    plastic = run(**PE, ground__layer=[ROCK], checks={"codes": ["f1962"]})
    assert terms(checks(plastic)["f1962.collapse.service"])["Δ"] == 0.03


def test_soil_over_rock_keeps_its_load_and_its_bed():
    soil, both = run(ground__layer=[SAND]), run(ground__layer=[SAND, ROCK | {"top": "-14 m"}])
    assert both.values["factored_subgrade_modulus"] == approx(soil.values["factored_subgrade_modulus"])
    assert both.values["bend_reaction"] >= soil.values["bend_reaction"]
    loads = column(both, "soil_loads", "reduced_load")
    assert loads[3] > 0 == loads[10]


def test_sound_rock_splits_and_jointed_rock_opens():
    def held(cohesion):
        rock = Soil("dense_sand", 24e3, 24e3, radians(40), cohesion, poisson_ratio=0.25, rock=True)
        return breaking_pressure(Vertical.uniform(rock, 0.0), -20.0, 0.15)

    # σ_3 is a third of σ_1, so Kirsch's hoop stress is zero, and the tensile strength is all that holds.
    assert held(2e6) == approx(0.1 * 2 * 2e6 * cos(radians(40)) / (1 - sin(radians(40))))
    assert held(0.0) == approx(24e3 * 20 / 3)
    thick = {"fluid__yield_point": "30 Pa"}
    sound, jointed = (run(**thick, ground__layer=[ROCK | {"cohesion": c}]) for c in ("2 MPa", "0 kPa"))
    assert checks(sound)["fluid.pilot"].passed and any("open a joint" in one for one in sound.warnings)
    assert not checks(jointed)["fluid.pilot"].passed
