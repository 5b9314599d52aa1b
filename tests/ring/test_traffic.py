"""The pressure under wheels and drums, against the solutions of Boussinesq, Flamant and Hertz. The loads of
the lorry are those of the road crossing assessment."""

from math import pi

import numpy as np
import pytest
from pytest import approx

from pipebed import CaseError
from pipebed.case.traffic import Traffic, Vehicle
from pipebed.soil.traffic import WheelSet, drum_half_width


def test_one_wheel_gives_boussinesq():
    wheel = Traffic(vehicles={"axle_loads": ["100 kN"]}, impact_factor=1.5).load(2.0, 0.6)
    assert wheel.pressure == approx(1.5 * 3 * 100e3 / (2 * pi * 4))
    assert wheel.line_load == approx(0.6 * wheel.pressure)


def test_the_pressure_on_any_level_bears_the_vehicle():
    lorry, steps = Vehicle(name="lorry").build(), np.arange(-60, 60, 0.5)
    pressure = lorry.shares(1.5, *np.meshgrid(steps, steps))
    assert pressure.sum() * 0.25 == approx(6 * 114.19844e3, rel=1e-3)


def test_a_row_of_wheels_gives_flamants_line_load():
    row = WheelSet.of_axles([100.0] * 801, [0.1] * 800, [])
    assert row.shares(2.0, 40.0, 0.0).sum() == approx(2 * 1000 / (pi * 2.0), rel=1e-4)


@pytest.mark.parametrize("seed", range(8))
def test_no_position_is_worse_than_the_worst(seed):
    random = np.random.default_rng(seed)
    axles, lines = random.integers(1, 7), random.integers(0, 4)
    vehicle = WheelSet.of_axles(
        random.uniform(2e4, 2e5, axles), random.uniform(0.8, 3, axles - 1), random.uniform(0.4, 2.5, lines)
    )
    length, width, _ = np.max(vehicle.wheels, axis=0)
    grid = np.meshgrid(np.linspace(0, length, 150), np.linspace(0, width, 50))
    depths = np.geomspace(0.4, 12, 40)
    # Forty depths at once take the short cut of the nearest searched depth.
    together = vehicle.shares(depths, *vehicle.worst_position(depths)).sum(axis=-1)
    for depth, quick in zip(depths[::4], together[::4], strict=True):
        found = vehicle.shares(depth, *vehicle.worst_position(depth)).sum()
        assert found >= vehicle.shares(depth, *grid).sum(axis=-1).max() * (1 - 1e-4)
        assert quick == approx(found, rel=5e-3)


def test_pressure_falls_with_cover_and_is_bounded_at_the_surface():
    found = Traffic(vehicles=["lorry", "roller"]).load(np.linspace(0, 8, 81), 0.5)
    assert np.all(np.diff(found.pressure) <= 0)
    assert found.pressure[0] == approx(2 * 57099.22 / 0.35**2)
    assert "no longer a point load" in found.warnings[0]


def test_pavement_counts_as_extra_cover():
    courses = [
        {"thickness": "200 mm", "material": "sand_cement"},
        {"thickness": "300 mm", "relief_factor": 0.5},
    ]
    paved = Traffic(pavement=courses).load(1.0, 0.5)
    assert paved.pressure == approx(Traffic().load(1.0 + 0.939 * 0.2 + 0.15, 0.5).pressure)


def test_a_given_pressure_is_marked():
    found = Traffic(pressure="20 kPa").load([0.1, 3.0], 0.5)
    assert found.line_load == approx([1e4, 1e4])
    assert (found.values[0].origin, found.warnings) == ("override", ())


def test_a_drum_follows_hertz():
    # Johnson, Contact Mechanics: a² = 4 P R/(π E*), with P per length.
    assert drum_half_width(18e3, 1.2, 0.7, 1e-7) ** 2 == approx(4 * 15e3 * 0.35 * 1e-7 / pi)


@pytest.mark.parametrize(
    ("vehicle", "words"),
    [
        ("tractor", "not a known vehicle"),
        ({"name": "lorry", "axle_loads": ["90 kN"] * 2}, "one spacing fewer"),
    ],
)
def test_an_incomplete_vehicle_is_refused(vehicle, words):
    with pytest.raises(CaseError, match=words):
        Traffic(vehicles=[vehicle])
