"""The margin to upheaval, where yield or a passing movement brings it nearer."""

from math import cos, pi, radians, sin

import pytest
from beam.cases import SAND, check, pipe, run, spring, straight, vector

BUCKLING = "en1993.LS3.overall_buckling"


def overbend(law, factor, **stage):
    x, z = 150 * cos(radians(0.5)), 150 * sin(radians(0.5))
    points = [{"x": 0, "z": 0}, {"x": x, "z": z, "radius": 300, "bend": "elastic"}, {"x": 2 * x, "z": 0}]
    soil = {"model": "springs", "unit_weight": "18 kN/m3", "direct_load": "0 kN/m"}
    soil |= {"axial": spring(5e3, 0.003), "lateral": spring(60e3, 0.03)}
    soil |= {"uplift": spring(5e3, 0.01), "bearing": spring(150e3, 0.03)}
    return run(
        straight(300, "fixed", points=points),
        soil,
        {"temperature_change": "70 K", **stage},
        weight=True,
        pipe=pipe(law) | {"outside_diameter": "273 mm", "wall_thickness": "9.3 mm"},
        checks={"en1993": {"buckling_factor": factor}},
    )


@pytest.mark.parametrize(("law", "factor"), [("elastic", 2.0), ("elastic", 1.7), ("fibre", 2.0)])
def test_the_margin_of_an_overbend_is_that_of_steel_that_yields(law, factor):
    """A separate program, with plane corotational beams of 0.25 m, fibres and the same springs, snaps at
    126.8 K, and at 168.8 K without yield. The tolerance is that of the mesh."""
    results = overbend(law, factor)
    assert check(results, BUCKLING).utilisation == pytest.approx(factor * 70 / 126.8, rel=0.02)
    assert results.status == ("pass" if factor * 70 < 126.8 else "fail")


def test_a_passing_wave_uses_up_some_of_the_margin():
    """The pipe takes 1/(1 + (2π/λ)² EA/k) of the ground's strain V/C, which acts as so much more heat."""
    wave = {"shape": "wave", "peak_velocity": "0.06 m/s", "speed": "500 m/s", "wavelength": "1200 m"}
    stiffness = 210e9 * pi * (0.273 - 0.0093) * 0.0093
    heat = 0.06 / 500 / 12e-6 / (1 + (2 * pi / 1200) ** 2 * stiffness / (5e3 / 0.003))
    results = overbend("fibre", 1.0, ground=[wave | {"angle": "0 deg"}])
    assert check(results, BUCKLING).utilisation == pytest.approx(70 / (126.8 - heat), rel=0.02)


def test_a_section_that_fails_on_the_verge_of_upheaval_does_not_hide_it():
    def margin(law):
        oil = {"outside_diameter": "219 mm", "wall_thickness": "6.4 mm", "contents_density": "800 kg/m3"}
        results = run(
            straight(200, cover="0.9 m", water_level="20 m"),
            {"model": "surface", "friction": 0.5},
            {"support_movement": [{"support": "hump", "displacement": vector("m", z=0.1)}]},
            {"soil": [SAND | {"friction_angle": "32 deg"}]},
            {"pressure": "70 bar", "temperature_change": "62 K"},
            weight=True,
            pipe=pipe(law) | oil,
            support=[{"name": "hump", "at": "100 m", "type": "rest"}],
            checks={"en1993": {"buckling_factor": 2.0}},
        )
        return check(results, BUCKLING).utilisation

    with_fibres = margin("fibre")
    assert with_fibres > 1
    assert margin("annex_a") == pytest.approx(with_fibres, rel=0.02)
