"""The drilling fluid: its flow against closed forms, and the checks of its pressure."""

from math import log, pi

import numpy as np
import pytest
from hdd.crossings import PE, checks, column, run
from verification import hdd_crossing as dgeo

from pipebed.kinds.hdd import profile
from pipebed.soil.annulus import Annulus
from pipebed.soil.blowout import Margins, greatest_pressure
from pipebed.soil.ground import Soil, Vertical
from pipebed.soil.nen3650 import Burial


def test_without_a_yield_point_the_flow_is_lambs():
    a, b, viscosity, gradient = 0.05, 0.15, 0.04, 20.0
    flow = pi * gradient / (8 * viscosity) * (b**4 - a**4 - (b**2 - a**2) ** 2 / log(b / a))
    assert Annulus(a, b, 0.0, viscosity).gradient(flow) == pytest.approx(gradient, rel=1e-8)


def test_a_narrow_annulus_is_buckinghams_slot():
    radius, width, stress, viscosity, gradient = 1.0, 0.01, 14.0, 0.04, 5000.0
    plug = 2 * stress / (gradient * width)
    flow = 2 * pi * radius * width**3 * gradient / (12 * viscosity) * (1 - 1.5 * plug + 0.5 * plug**3)
    annulus = Annulus(radius - width / 2, radius + width / 2, stress, viscosity)
    assert annulus.flow(gradient) == pytest.approx(flow, rel=1e-4)
    assert annulus.gradient(0.0) == pytest.approx(2 * stress / width)


def test_uniform_clay_holds_the_pressure_of_undrained_cavity_expansion():
    clay = Soil(
        "medium_clay",
        18e3,
        18e3,
        undrained_strength=50e3,
        young_modulus=15e6,
        poisson_ratio=0.5,
        drained=False,
    )
    pipe = Burial(Vertical.uniform(clay, 0.0), -2.0, 0.3)
    found = greatest_pressure(pipe, 0.2, Margins(1, 1, 1, 1, 0.5))
    assert found == pytest.approx([0.75 * 36e3 + 50e3 * (1 - log(0.01 + 0.04))] * 2)


def test_no_greatest_pressure_is_above_that_of_the_d_geo_pipeline_calculation():
    """It is printed to 1 kPa. The 0.865 under peat is a regression bound."""
    for name, key in dgeo.PASSES.items():
        for theirs, by in (("deformation", "deformation"), ("soil_cover", "cover")):
            printed = np.array(dgeo.PRINTED["fluid"][name][f"max_{theirs}_kPa"])
            ours = np.array(dgeo.column(f"fluid_{key}", f"greatest_by_{by}", 1e3))
            peat = np.array(dgeo.UNDER_PEAT) - 1
            assert np.all(ours <= printed + 0.5)
            assert np.all((ours[peat] < printed[peat]) & (ours[peat] > 0.865 * printed[peat]))


def test_a_shallow_place_between_the_ends_is_checked():
    ditch = [(0, 1), (150, 1), (160, -16.5), (170, 1.5), (320, 1.5)]
    top = [{"at": f"{at} m", "value": f"{level} m"} for at, level in ditch]
    check = checks(run(ground__layer__0__top=top))["fluid.pilot"]
    assert not check.passed
    assert check.chainage == pytest.approx(162, abs=1)


def test_groundwater_above_the_lower_end_fails_the_balance():
    assert not checks(run(ground__water_level="1.5 m"))["fluid.balance"].passed


def test_a_pass_may_start_at_either_end():
    usual, back = run(), run(fluid__pilot__starts_at="exit")
    assert checks(back)["fluid.pilot"].chainage < 100 < checks(usual)["fluid.pilot"].chainage
    gradient, length = usual.values["pilot_gradient"], usual.values["bore_length"]
    assert column(usual, "fluid_pilot", "least_from_entry")[-1] == pytest.approx(
        gradient * length - 11.1e3 * 0.5
    )


def test_turbulent_flow_is_warned_of():
    assert any("not laminar" in text for text in run(fluid__pilot__flow="15000 l/min").warnings)


def test_only_a_full_pipe_is_spared_the_head_of_the_fluid():
    empty, half, full = (
        checks(run(**PE, pullback__ballast=share))["implosion.pullback"] for share in ("0 %", "50 %", "100 %")
    )
    assert half.demand == empty.demand
    head = empty.demand - full.demand
    assert 0.95 * 9806.65 * 19.5 < head <= 9806.65 * 19.5  # the two peaks lie at different depths


def test_the_stations_find_the_narrow_dip_under_a_layer_boundary(monkeypatch):
    usual = run()
    monkeypatch.setattr(profile, "_STATIONS", 1000)
    for found, dense in zip(usual.checks, run().checks, strict=True):
        assert found.utilisation == pytest.approx(dense.utilisation, rel=0.005), found.id
