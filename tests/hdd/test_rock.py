"""A hole that stays open in rock."""

from dataclasses import replace
from math import cos, radians, sin

import pytest
from hdd.crossings import PE, case, checks, column, run, terms
from pytest import approx

from pipebed.kinds.hdd.profile import lay_out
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
    # The formulas take one span for every bend, so they only roughly follow the beam: regression bounds.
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


def test_the_pull_of_a_bend_in_rock():
    profile = lay_out(case(ground__layer=[ROCK]))
    pull = profile.pull(0.0)
    bedded = replace(pull, given=pull.given._replace(gap_in_rock=0.0))
    pulls = [one.force(0.0).max() for one in (pull, bedded)]
    couple = 4 * 0.2 * pull.pipe.bending_stiffness * 1.1 / (450 * (6 * profile.gap * 450 / 1.1) ** 0.5)
    # The friction round what follows each bend raises its term, by up to e^(0.2 × 22°).
    assert 1 < abs(pulls[0] - pulls[1]) / (2 * couple) < 1.08


@pytest.mark.parametrize(("share", "near"), [(0.98, True), (1.02, False)])
def test_rock_counts_down_to_five_diameters(share, near):
    width = case().pipe.build().coated_diameter
    layers = [SAND, ROCK | {"top": f"{-18 - (0.5 + 5 * share) * width} m"}]
    assert lay_out(case(ground__layer=layers)).near_rock.any() == near
