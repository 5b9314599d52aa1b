"""The ring case: its loads by hand, its plots, its overrides and its refusals."""

from math import pi

import numpy as np
import pytest
from pytest import approx
from ring.cases import check, failed, ring, run, warns

from pipebed import CaseError

CORRUGATION = {"height": "9 mm", "crest_radius": "6 mm", "trough_radius": "5 mm"}


def test_a_ring_loaded_over_its_width_by_hand():
    results = ring({"soil_pressure": "50 kPa"}, ring={"bedding_angle": "180 deg"})
    load = 50e3 * 0.61
    assert results.values["ring_stress"] == approx(load * 0.3 / 8 / (0.01**2 / 6))
    assert results.values["ring_deflection"] == approx(load * 0.3**3 / 12 / (210e9 * 0.01**3 / 12))
    assert check(results, "ring_bending").limit == approx(0.85 * 2 * 360e6 / 1.1)


def test_pressure_alone_has_closed_ends():
    results = ring({"pressure": "6 MPa", "pressure_factor": 1.25}, {"bend_radius": "915 mm"})
    assert results.values["axial_stress"] == approx(1.25 * 90e6)
    assert check(results, "hoop_stress").demand == approx(1.25 * 180e6 * 1.25)


def test_soil_and_traffic_add_with_their_factors():
    wheel = {"vehicles": [{"axle_loads": ["100 kN"]}], "impact_factor": 1}
    load = {
        "cover": "2 m",
        "unit_weight": "18 kN/m3",
        "soil_factor": 1.1,
        "traffic": wheel,
        "traffic_factor": 1.35,
    }
    soil, traffic = 18e3 * (2 + (0.5 - pi / 8) * 0.61), 300e3 / (8 * pi)
    assert ring(load).values["direct_load"] == approx((1.1 * soil + 1.35 * traffic) * 0.61)


def test_a_thin_pipe_implodes_and_buckles_under_vacuum():
    load = {"pressure": "-1 bar", "soil_pressure": "40 kPa", "soil_modulus": "4 MPa"}
    assert not failed(ring(load))
    results = ring(load, {"wall_thickness": "3 mm"})
    assert {"implosion", "buckling"} <= failed(results)
    assert check(results, "buckling").demand == approx(140e3)
    assert warns(results, "collapses the ring")
    drawn, unloaded = results.charts[1].series
    assert drawn.y == approx(unloaded.y, rel=0.3)  # it is still drawn as a ring


def test_a_profile_and_its_properties_give_the_same_answer():
    load, sheet = {"direct_load": "13 kN/m", "pressure": "5 bar"}, {"wall_thickness": "1.2 mm"}
    profile = ring(load, sheet | {"corrugation": CORRUGATION}).values
    wall = {"second_moment": f"{profile['wall_second_moment']} m4/m", "area": f"{profile['wall_area']} m"}
    wall |= {face: f"{profile[face]} m3/m" for face in ("inner_modulus", "outer_modulus")}
    assert ring(load, sheet | {"wall": wall}).values == approx(profile)
    assert profile["ring_stress"] < ring({"direct_load": "13 kN/m"}, sheet).values["ring_stress"] / 10


def test_the_polar_plots_show_the_checked_values():
    results = run("ring")
    stress, shape = results.charts[:2]
    assert {chart.layout for chart in results.charts} == {"polar"}
    # The invert is stretched on the inside.
    assert stress.series[0].y[180] == approx(results.values["no_side_support_ring_stress"])
    drawn, unloaded = shape.series
    magnification = float(drawn.label.rpartition(" ")[2])
    shortening = (unloaded.y - drawn.y)[[0, 180]].sum() / magnification
    assert shortening == approx(results.values["no_side_support_ring_deflection"], rel=1e-4)
    assert drawn.y == approx(drawn.y[::-1])


def test_an_unloaded_ring_is_drawn_round():
    results = ring({})
    assert results.governing.utilisation == 0
    assert np.ptp(results.charts[1].series[0].y) == 0


@pytest.mark.parametrize(
    ("load", "pipe", "words"),
    [
        ({"direct_load": "90 kN/m"}, {"wall_thickness": "4 mm"}, "beyond linear"),
        ({}, {"wall_thickness": "80 mm"}, "thin-ring theory"),
    ],
)
def test_warnings(load, pipe, words):
    assert warns(ring(load, pipe), words)


def test_a_peak_between_the_checked_places_is_checked():
    angles = {
        "load_angle": "88 deg",
        "bedding_angle": "176 deg",
        "support_angle": "140 deg",
        "side_angle": "60 deg",
    }
    load = {"direct_load": "100 kN/m", "indirect_load": "27 kN/m"}
    assert not any("between" in one.id for one in ring(load, ring=angles).checks)
    # By thin-ring theory, with the moment integrated round the ring.
    peak = (
        np.abs(moment_round(100e3, 27e3, 86e3, *np.radians([88, 176, 140, 60]))).max() * 0.3 / (0.01**2 / 6)
    )
    for share, fails in ((1.005, set()), (0.995, {"ring_bending_between", "combined_stress_between"})):
        steel = {"material": {"yield_strength": f"{share * peak * 1.1 / 1.7} Pa"}}
        assert failed(ring(load | {"side_load": "86 kN/m"}, steel, ring=angles)) == fails


def moment_round(direct, indirect, side, alpha, beta, gamma, delta):
    """M/r. Each load is cut into line loads, whose moment is Roark's for a ring held by wall shear."""

    def arc(middle, angle):
        at = middle + np.arcsin(np.sin(angle / 2) * np.linspace(-0.999, 0.999, 1000))
        # A load along the arc's middle, off its radius, is a radial and a tangential one.
        x = (np.radians(np.arange(181))[:, None] - at) % (2 * pi)
        radial = (1 + np.cos(x) / 2 - (pi - x) * np.sin(x)) / (2 * pi)
        tangential = ((pi - x) * (1 - np.cos(x)) - 1.5 * np.sin(x)) / (2 * pi)
        return (np.cos(at - middle) * radial + np.sin(at - middle) * tangential).mean(axis=1)

    sides = arc(pi / 2, delta) + arc(-pi / 2, delta)
    return direct * (arc(0, alpha) + arc(pi, beta)) + indirect * arc(pi, gamma) + side * sides


def test_an_override_is_used_and_marked():
    results = ring({"soil_pressure": "50 kPa"}, overrides={"direct_load": "10 kN/m", "K_b": 0.2})
    assert results.values["ring_moment_bottom"] == approx(0.2 * 10e3 * 0.3)
    assert {one.name for one in results.derived if one.origin == "override"} == {"direct_load", "K_b"}
    assert warns(results, "Overridden")


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"direct_lod": "1 kN/m"}, "Did you mean direct_load"),
        ({"direct_load": 5}, "has no unit"),
        ({"direct_load": "5 mm"}, "overrides.direct_load"),
        ({"K_s": 0.14}, "sign"),
        ({"ring_stress": "5 MPa"}, "Nothing is worked out"),
        ({"inner_modulus": 0}, "cannot go on"),
    ],
)
def test_a_bad_override_is_refused(overrides, words):
    with pytest.raises(CaseError, match=words):
        ring({"soil_pressure": "50 kPa"}, overrides=overrides)


GIVEN = {"wall_thickness": None, "wall": {"second_moment": "17 mm4/mm", "section_modulus": "3 mm3/mm"}}


@pytest.mark.parametrize(
    ("load", "pipe", "words"),
    [
        ({"direct_load": "-1 kN/m"}, {}, "upward"),
        ({"cover": "1 m"}, {}, "no weight"),
        ({"traffic": {}}, {}, "need the cover"),
        ({"direct_load": "9 kN/m", "lateral_ratio": 0.5}, {}, "lateral_ratio"),
        ({"pressure": "1 bar"}, GIVEN, "wall's area"),
        ({}, GIVEN | {"corrosion_allowance": "1 mm"}, "final"),
        ({}, {"wall_thickness": None}, "wall is missing"),
        ({}, {"wall_thickness": "400 mm"}, "no bore"),
        ({}, {"wall_thickness": "1 mm", "corrugation": CORRUGATION | {"height": "21 mm"}}, "cannot reach"),
        ({}, {"bend_radius": "0.3 m"}, "No bend is tighter"),
    ],
)
def test_bad_input_is_refused(load, pipe, words):
    with pytest.raises(CaseError, match=words):
        ring(load, pipe)


def test_loads_need_their_own_names():
    with pytest.raises(CaseError, match=r"load\[2\].name"):
        run("ring", load=[{"name": "a b"}, {"name": "A-b"}])


@pytest.mark.parametrize(("width", "narrow"), [("599 mm", True), ("600 mm", False)])
def test_a_load_narrower_than_the_mean_diameter_is_warned_of(width, narrow):
    assert warns(ring({"soil_pressure": "50 kPa", "width": width}), "load[1].width") == narrow
