"""The screening against the formulas of its manual page, worked out again here with given springs."""

from dataclasses import replace
from math import pi

import pytest
from ring.by_hand import G, Job, mises
from ring.cases import warns


def hand(v):
    D, t, E = 0.508, 0.009, 210e9
    hoop, second = v.p * D / (2 * 0.0085), pi * (D**4 - (D - 2 * t) ** 4) / 64
    left, along = v.F * v.f_y - hoop / 2, 12e3 * v.L / (2 * pi * D * t)
    bending, stretch = E * pi**2 * D * v.moved / v.W**2, E * (pi * v.moved / (2 * v.W)) ** 2
    # Hetényi: the zone's slope at its edge is that of the semi-infinite beam beside it, under p W/2 and M.
    lam = (80e3 / 0.05 / (4 * E * second)) ** 0.25
    edge = (v.W / 2 / (2 * lam**2) - v.W**3 / 24) / (v.W / 2 + 1 / lam)
    unclamped = min(80e3 * max(v.W**2 / 8 + edge, v.W**2 / 4) * D / 2 / second, bending + stretch)
    across = min(80e3 * v.W**2 / 12 / (pi * D**2 * t / 4), bending)
    most = max(along, across, unclamped)
    return {
        "pgd_longitudinal": (along, left),
        "pgd_transverse": (across, left),
        "pgd_transverse_unclamped": (unclamped, left),
        "pgd_hoop": (hoop, v.f_y),
        "pgd_yield": (max(mises(hoop / 2 + most, hoop), mises(0.3 * hoop - most, hoop)), v.f_y),
    }


JOB = Job(
    {
        "kind": "pgd_screening",
        "cover": "1.2 m",
        "pipe": {
            "outside_diameter": "508 mm",
            "wall_thickness": "10 mm",
            "corrosion_allowance": "1 mm",
            "wall_tolerance": "5 %",
            "coating": {"type": "polyethylene"},
        },
        "soil": {
            "unit_weight": "18 kN/m3",
            "friction_angle": "32 deg",
            "axial": {"resistance": "12 kN/m"},
            "lateral": {"resistance": "80 kN/m", "displacement": "50 mm"},
        },
    },
    {
        "f_y": ("pipe.material.yield_strength", 415e6, "Pa"),
        "p": ("pressure", 4e6, "Pa"),
        "L": ("longitudinal.length", 100.0, "m"),
        "W": ("transverse.width", 2.0, "m"),
        "moved": ("transverse.displacement", 0.4, "m"),
    },
    {"F": ("design_factor", 0.54, "")},
    hand,
)


def test_every_factor_and_limit():
    assert "No partial factor acted" in JOB.agrees().basis[1]
    JOB.agrees_with_other_factors(W=8.0)
    JOB.agrees(W=120.0, p=1e5)


@pytest.mark.parametrize(
    ("id", "knob"),
    [
        ("pgd_longitudinal", ("L", 1, 1e3)),
        ("pgd_transverse", ("W", 1, 10)),
        ("pgd_transverse_unclamped", ("W", 1, 10)),
        ("pgd_transverse_unclamped", ("W", 30, 300)),
        ("pgd_hoop", ("p", 0, 1e8)),
        ("pgd_yield", ("p", 0, 1e8)),
    ],
)
def test_each_check_turns_at_its_limit(id, knob):
    JOB.turns([id], *knob)


@pytest.mark.parametrize(("share", "warned"), [(0.79, False), (0.81, True)])
def test_a_strain_near_yield_without_a_curve_is_warned_of(share, warned):
    assert warns(JOB.run(L=share * 415e6 * 2 * pi * 0.508 * 0.009 / 12e3), "no Ramberg-Osgood") == warned


@pytest.mark.parametrize(("used", "warned"), [(0.99, False), (1.01, True), (1.38, True), (1.4, False)])
def test_a_wall_that_holds_only_without_a_factor_on_pressure_is_warned_of(used, warned):
    assert warns(JOB.run(p=used / 1.39 * 415e6 * 0.017 / 0.508), "With the 1.39") == warned


def under_water(v):
    """With the water at or above the ground."""
    D, water, least = 0.508, 1000 * G, 0.0085
    steel, ratio = 7850 * G * pi * (D - 0.01) * 0.01, least / (D - least)
    collapse = min(2 * 210e9 / 0.91 * ratio**3, 2 * v.f_y * ratio)
    return hand(v) | {
        "stability.flotation": (1.1 * water * pi * D**2 / 4, steel + (18e3 - water) * v.H * D),
        "en1993.LS3.implosion": (water * (v.H + D / 2 - v.water), collapse / 1.1),
    }


WET = replace(
    JOB, given=JOB.given | {"H": ("cover", 1.2, "m"), "water": ("water_depth", -3.0, "m")}, hand=under_water
)


def test_the_empty_line_neither_floats_nor_implodes():
    WET.agrees()
    WET.turns(["stability.flotation"], "H", 0.1, 1)
    WET.turns(["en1993.LS3.implosion"], "water", -500, 0)


def test_only_the_part_under_water_is_buoyed():
    (half,) = (one for one in WET.run(water=1.2 + 0.254).checks if one.id == "stability.flotation")
    assert half.demand == pytest.approx(WET.by_hand()["stability.flotation"][0] / 2)
    dry = WET.run(water=1.71)
    assert len(dry.checks) == len(JOB.by_hand()) and "Flotation" in dry.not_assessed[-1]
