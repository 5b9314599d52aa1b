"""The simplified method against EN 1993-4-3 §1.1, §3.2 and §5.1.1, worked out again here."""

from dataclasses import replace

import numpy as np
import pytest
from ring.by_hand import Job
from ring.cases import check, failed, run, warns


def hand(v):
    least, strength = 0.95 * v.t - 0.001, v.f_y / v.f_M
    hoop = v.p * (v.D - least) / (2 * least)

    def slenderness(limits):
        below = min(strength - 240e6, 0) * (limits[1] - limits[0]) / 120e6
        return v.D / least, np.interp(strength / 1e6, (240, 360, 415, 480), limits) + below

    found = {
        "scope": (v.f_y, 700e6),
        "yield_spread": (v.y_max - v.f_y, v.spread),
        "tensile_spread": (v.u_max - v.f_u, v.spread),
        "strength_ratio": (v.ratio, v.f_u / v.f_y),
        "elongation": (v.least_elongation, v.elongation),
        "pressure": (1.5 * hoop, strength),
        "bend_pressure": (max(v.f_pit, 1.5) * hoop * (2 * v.R - v.D / 2) / (2 * v.R - v.D), strength),
        "slenderness": slenderness((70, 80, 92, 106)),
        "pit_slenderness": slenderness((57, 61, 70, 81)),
        "wall": (v.least_wall, v.t),
        "cover": (v.H, v.most_cover) if v.most_cover >= v.H else (v.load, v.most_load),
        "settlement": (v.settlement, v.most_settlement),
        "settlement_length": (2 * v.half, v.length),
        "temperature": (v.installed - 273.15, v.T),
        "bend_temperature": (v.installed - 273.15, v.T_3),
        "temperature_range": (abs(v.installed - 283.15), 50),
        "bend_radius": (20 * v.D, v.R),
        "bend_spacing": (v.least_spacing, v.spacing),
        **dict.fromkeys(("construction_settlement", "faults_or_mining", "pit_side"), (0, 0)),
    }
    return {f"simplified.{key}": pair for key, pair in found.items()}


JOB = Job(
    {
        "kind": "simplified",
        "pipe": {"wall_tolerance": "5 %", "corrosion_allowance": "1 mm"},
        "line": {
            "location": "crossing",
            "normal_construction_settlement": True,
            "faults_or_mining": False,
            "service_temperature": ["0 degC", "15 degC"],
        },
        "bends": {"pit": "field_side"},
    },
    {
        "D": ("pipe.outside_diameter", 0.273, "m"),
        "t": ("pipe.wall_thickness", 0.008, "m"),
        "f_y": ("pipe.material.yield_strength", 415e6, "Pa"),
        "f_u": ("pipe.material.tensile_strength", 800e6, "Pa"),
        "y_max": ("steel.maximum_yield_strength", 760e6, "Pa"),
        "u_max": ("steel.maximum_tensile_strength", 830e6, "Pa"),
        "elongation": ("steel.elongation", 0.24, "%"),
        "p": ("line.pressure", 6e6, "Pa"),
        "H": ("line.cover", 1.5, "m"),
        "load": ("line.effective_load", 50e3, "Pa"),
        "settlement": ("line.settlement", 0.05, "m"),
        "length": ("line.settlement_length", 50.0, "m"),
        "installed": ("line.installation_temperature", 298.15, "K"),
        "R": ("bends.radius", 1.5, "m"),
        "spacing": ("bends.spacing", 5.0, "m"),
    },
    {
        "f_M": ("national.material_factor", 1.0, ""),
        "spread": ("national.strength_spread", 50e6, "Pa"),
        "ratio": ("national.strength_ratio", 1.1, ""),
        "least_elongation": ("national.elongation", 0.2, "%"),
        "most_cover": ("national.cover", 2.5, "m"),
        "most_load": ("national.effective_load", 65e3, "Pa"),
        "least_wall": ("national.wall_thickness", 0.0048, "m"),
        "most_settlement": ("national.settlement", 0.1, "m"),
        "half": ("national.settlement_half_length", 20.0, "m"),
        "T": ("national.temperature_difference", 35.0, "K"),
        "T_3": ("national.bend_temperature_difference", 20.0, "K"),
        "least_spacing": ("national.bend_spacing", 2.0, "m"),
        "f_pit": ("national.pit_load_factor", 1.82, ""),
    },
    hand,
    1e-7,  # the spacing must exceed its limit, by a hair
)


def test_every_factor_and_limit():
    assert "γ_F = 1.5" in JOB.agrees().basis[1]
    JOB.agrees(H=3.0, f_y=200e6)
    assert JOB.agrees_with_other_factors().values["design_tensile_strength"] == pytest.approx(800e6 / 1.03)
    assert "stand in" not in check(JOB.agrees(H=2.5), "cover").note
    JOB.agrees(H=2.51)
    assert "may stand in" in check(run("simplified", line={"cover": "2.51 m"}), "cover").note
    JOB.agrees_with_other_factors(H=4.0, f_pit=1.2)


@pytest.mark.parametrize(
    ("name", "knob"),
    [
        ("scope", ("f_y", 1e8, 1e9)),
        ("yield_spread", ("y_max", 415e6, 1e9)),
        ("tensile_spread", ("u_max", 800e6, 1e9)),
        ("strength_ratio", ("f_u", 415e6, 800e6)),
        ("elongation", ("elongation", 0.1, 0.3)),
        ("pressure", ("p", 0, 1e8)),
        ("bend_pressure", ("p", 0, 1e8)),
        ("pit_slenderness", ("t", 0.002, 0.02)),
    ],
)
def test_each_check_turns_at_its_limit(name, knob):
    """The conditions of 5.1.1 are met at their limits in test_simplified.py."""
    JOB.turns([f"simplified.{name}"], *knob)


@pytest.mark.parametrize(
    ("name", "applies", "does_not"),
    [
        ("bend_temperature", {"D": 0.3}, {"D": 0.301}),
        ("bend_spacing", {"D": 0.449}, {"D": 0.45}),
        ("pit_side", {"D": 0.449}, {"D": 0.45}),
        ("bend_spacing", {"R": 5.45}, {"R": 5.46}),
        ("pit_slenderness", {"R": 5.45}, {"R": 5.46}),
        ("settlement_length", {"settlement": 0.001}, {"settlement": 0.00099}),
    ],
)
def test_where_a_condition_applies(name, applies, does_not):
    found = (
        any(one.id == f"simplified.{name}" for one in JOB.run(**case).checks) for case in (applies, does_not)
    )
    assert list(found) == [True, False]


@pytest.mark.parametrize(("radius", "waived"), [(5.45, True), (5.46, False)])
def test_a_waived_condition_is_told_with_the_verdict(radius, waived):
    results = replace(JOB, fixed=JOB.fixed | {"bends": {"waive_radius": True}}).run(R=radius)
    assert ("waived" in results.basis[-1]) == ("waived" in results.tables[0].columns[2].cells) == waived


@pytest.mark.parametrize(("key", "holds"), [("gradual_settlement", True), ("frost_heave", False)])
def test_what_is_declared_is_checked_and_what_is_not_is_listed(key, holds):
    assert any(f"line.{key}" in text for text in run("simplified").not_assessed)
    results = run("simplified", line={key: holds})
    assert results.status == "pass" and not any(f"line.{key}" in text for text in results.not_assessed)
    results = run("simplified", line={key: not holds})
    assert failed(results) == {key} and results.values["beam_analysis_required"]


@pytest.mark.parametrize(("strength", "warned"), [(230, True), (235, False), (485, False), (495, True)])
def test_a_steel_beyond_the_table_of_slenderness_is_warned_of(strength, warned):
    assert warns(JOB.run(f_y=strength * 1e6), "lies outside") == warned


def test_input_that_cannot_count_is_warned_of():
    assert warns(run("simplified", pipe={"contents_density": "850 kg/m3"}), "adds no head")
    assert warns(run("simplified", bends={"pit": "field_side"}), "higher load factor")


@pytest.mark.parametrize(("load", "warned"), [("39 kPa", True), ("41 kPa", False)])
def test_a_load_far_below_that_of_its_cover_is_warned_of(load, warned):
    # 8 m at 5 kN/m³.
    assert warns(run("simplified", line={"cover": "8 m", "effective_load": load}), "soft clay") == warned
