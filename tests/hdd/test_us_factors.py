"""The defaults of PRCI and ASTM F1962, the ends of their ranges, and the formulas for rock, each typed here
from the docs."""

from dataclasses import replace
from math import inf, pi, radians, tan

import numpy as np
import pytest
from hdd.crossings import as_bore, case, survey, terms
from hdd.us_pipes import AT, F1962, FY, PLASTIC, PRCI, PSI, STEEL, D, E
from pytest import approx

import pipebed
from pipebed.fem.bore_bends import sections
from pipebed.fem.bore_path import Arcs, BorePath
from pipebed.sections.codes import f1962, prci
from pipebed.sections.codes.nen3650_reaction import open_hole_reaction
from pipebed.soil.f1962 import arching
from pipebed.soil.ground import Layer, Soil, Vertical
from pipebed.soil.nen3650 import Burial
from pipebed.soil.nen3650_bore import under_rock

EITHER_SIDE = pytest.mark.parametrize("share", [0.99, 1.01])


def test_the_defaults():
    steel, plastic = (case(**code, fluid__unit_weight=None) for code in (PRCI, F1962))
    given, material = steel.pullback, steel.pipe.material
    assert (given.wall_friction, given.fluid_friction) == approx((0.3, 0.025 * PSI))
    assert (material.young_modulus, material.thermal_expansion) == approx((29e6 * PSI, 1.8 * 6.5e-6))
    assert (steel.fluid.unit_weight, plastic.fluid.unit_weight) == approx((14101, 14710), rel=1e-4)
    assert plastic.pullback.wall_friction == 0.3
    assert plastic.pipe.material.short_term_modulus == approx(63000 * PSI)
    assert case(bore=as_bore(survey(20))).bore.drilled().joint == 9.5


@EITHER_SIDE
def test_where_the_ranges_of_prci_end(share):
    def wall(ratio):
        return replace(STEEL, nominal_wall=D / ratio)

    for end, thick, thin in ((1.5e6, (0.75, 0), (0.84, 1.74)), (3e6, (0.84, 1.74), (0.72, 0.58))):
        ratio, (a, b) = share * end * PSI / FY, thick if share < 1 else thin
        assert prci.allowable_bending(wall(ratio)) == approx((a - b * FY * ratio / E) * FY)
    for number, end in enumerate((0.55, 1.6, 6.2)):
        x = share * end
        expected = (x, 0.45 + 0.18 * x, 1.31 / (1.15 + 1 / x), 1)[number + (share > 1)]
        assert prci.critical_hoop(wall((0.88 * E / (x * FY)) ** 0.5)) == approx(expected * FY)
    with pytest.raises(pipebed.CaseError, match="D/t"):
        case(**PRCI, pipe__wall_thickness=f"{323.9 / 303 / 0.95} mm")


@EITHER_SIDE
def test_where_the_ranges_of_f1962_end(share):
    limits = 0.03, 0.04, 0.05, 0.06, 0.075
    for number, ratio in enumerate((9, 11, 13.5, 21)):
        pipe = replace(PLASTIC, nominal_wall=0.44 * 1.02 / (share * ratio))
        assert f1962.ring_deflection(pipe, AT, AT, True, AT).limit == limits[number + (share > 1)]
    x = 2 / 3 * 5 * share * tan(radians(15))
    assert arching(5 * share, 1.0, radians(30)) == approx(1 if share < 1 else (1 - np.exp(-x)) / x)


def test_the_deflection_by_buoyancy_and_the_hydrokinetic_force():
    assert f1962.deflection(PLASTIC, 0.0, 12e3) == approx(0.1169 * 12e3 * 0.22**4 * 12 / (400e6 * 0.04**3))
    assert f1962.hydrokinetic_force(f1962.HYDROKINETIC, 3, 1) == approx(10 * PSI * pi)
    assert f1962.collapse(PLASTIC, 1.0, 1.05, None, 2, AT).limit == 0


def test_f1962_asks_a_safety_of_two(few_stations):
    found = [one for one in pipebed.analyse(case(**F1962)).checks if "collapse" in one.id]
    assert [term.value for one in found for term in one.terms if term.symbol == "N"] == [2, 2]


@EITHER_SIDE
def test_a_bend_is_one_section_up_to_45_degrees(share):
    plan = Arcs.of(0.0, [(300, share * pi / 4)])
    path = BorePath((0.0, 0.0, 0.0), Arcs.of(0.0, [(300, 0.0)]), plan)
    assert len(sections(path, 0.1, False)[1]) == 1 + (share > 1)


@EITHER_SIDE
def test_no_earth_rests_under_a_roof_of_two_diameters(share):
    sand = Soil("dense_sand", 20e3, 20e3, radians(30))
    top = -15 + 0.25 + share * 1.0
    ground = Vertical((Layer(sand, 0.0, top), Layer(replace(sand, rock=True), top, -inf)))
    assert under_rock(Burial(ground, -15.0, 0.5)) == (share > 1)


@pytest.mark.parametrize("weight", [100.0, 1e5])
def test_the_reaction_in_an_open_hole(weight):
    stiffness, reach, load = STEEL.bending_stiffness, (6 * 0.1 * 500) ** 0.5, weight + 1e5 / 500
    force = 2 * stiffness / (500 * reach) + load * min(reach, (144 * stiffness * 0.1 / load) ** 0.25)
    expected = (force * (1e9 * D / (4 * stiffness)) ** 0.25 / 2 + load) / D
    assert open_hole_reaction(STEEL, 1e9, 1 / 500, 0.1, weight, 1e5) == approx(expected)


def test_outside_pressure_takes_half_its_stress_from_the_axial_one():
    check = prci.installation(STEEL, 0.0, 0.0, 1e6)["combined"]
    assert terms(check)["a"] == approx(-1.25 * 30e6 / 2 / FY)
