"""The factors of the beam in the hole, against sums over its own stations and closed forms; and its checks on
each side of their limits. The formulas of the checks themselves are those of test_limits.py."""

from functools import cache
from math import pi

import numpy as np
import pytest
from hdd.crossings import checks, run, terms
from pytest import approx

from pipebed.kinds.hdd import beam

pytestmark = pytest.mark.usefixtures("few_stations")

SETTLES = [{"at": "0 m", "value": "40 mm"}, {"at": "40 m", "value": "0 mm"}]
SOFT = {"soil__factors__bearing_modulus": "8000 kN/m3", "soil__factors__top_modulus": "4000 kN/m3"}
AREA, BORE = pi * 0.3168 * 0.0071, pi * 0.3097**2 / 4


def with_beam(**changes):
    return run(beam=True, **{"analysis__positions": 1} | SOFT | changes)


@cache
def full():
    return with_beam(pipe__contents_density="1000 kg/m3", service__settlement=SETTLES)


def test_the_factors_of_service():
    stages = {stage.name: stage.stations for stage in full().stages}
    assert stages["settlement"]["ground_z"][0] == approx(-1.5 * 0.04)
    # The soil's part of the ring stress: K is 0.138 for the direct load and 0.083 for the indirect one.
    rest = stages["at rest"]
    load = 0.138 * 1.65 * rest["direct_load"] + 0.083 * 1.1 * rest["indirect_load"]
    assert rest["ring_stress_bottom"] == approx(load * 0.1584 * 6 / 0.0071**2, rel=0.005)
    # The wall's friction, where the pipe slides.
    at = stages["pullback, 100 % in"]
    friction = pi * 0.3299 * 50 + 0.2 * at["indirect_load"]
    assert np.abs(at["soil_axial"]).sum() == approx(friction.sum(), rel=0.005)
    # At the floor, 19.5 m below the exit and 19 m below the drilling fluid's level.
    for name in ("pressure", "temperature"):
        floor = np.interp(160, stages[name]["chainage"], stages[name]["pressure"])
        assert floor == approx(1.15 * (66e5 + 9806.65 * 19.5) - 11.1e3 * 19, rel=1e-4)
    # Restrained, to within what the bends give way.
    heat = stages["pressure"]["wall_axial_force"] - stages["temperature"]["wall_axial_force"]
    assert heat.mean() == approx(210e9 * AREA * 1.2e-5 * 1.1 * 20, rel=0.02)


def test_the_factors_on_the_springs_and_on_their_reaction():
    at = full().stage("pullback, 100 % in").stations
    hardest = at["indirect_load"].argmax()
    pressed = np.hypot(at["relative_lateral"], at["relative_vertical"])[hardest] - (0.45 - 0.3299) / 2
    assert at["indirect_load"][hardest] / pressed == approx(1.6 * 1.25 * 8e6 * 0.3299, rel=0.01)
    check = checks(full())["1b.beam"]
    load = at["indirect_load"][np.isclose(at["chainage"], check.chainage)].mean()
    assert terms(check)["q_r"] == approx(1.1 * load / 0.3299, rel=0.01) and load > 0
    most = max(stage.extremes["max_indirect_load"] for stage in full().stages)
    assert full().values["beam_greatest_reaction"] == approx(1.1 * most / 0.3299)


def test_the_drained_line_is_the_one_that_is_solved_without_pressure():
    # It is taken as fully restrained, and keeps its shape. The bends give way by some 4 % of the force that
    # the pressure takes with it, and the stress is good to the mesh's 2 %.
    drained = checks(full())["drained.beam"]
    solved = checks(with_beam(service__pressure="0 bar", service__settlement=SETTLES))["drained.beam"]
    assert drained.demand == approx(solved.demand, rel=0.02)
    assert terms(drained)["σ_a"] == approx(terms(solved)["σ_a"], abs=0.05 * 0.6 * 1.15 * 66e5 * BORE / AREA)


def test_every_check_of_the_beam_holds_and_fails():
    passing = {key: check for key, check in checks(full()).items() if key.endswith(".beam")}
    assert all(check.passed for check in passing.values())
    assert passing["movement.beam"].limit == approx(0.3299) and passing["buckling.beam"].limit == 1
    failing = with_beam(
        pipe__contents_density="1000 kg/m3",
        service__settlement=SETTLES,
        factors__material=1.1
        * 1.01
        / min(passing[f"{key}.beam"].utilisation for key in ("1b", "3", "4", "drained")),
        factors__deflection_limit=f"{99 * passing['deflection.beam'].demand / 0.3239} %",
        factors__piggability_limit=f"{99 * passing['piggability.beam'].demand / 0.3239} %",
    )
    assert {key for key in passing if checks(failing)[key].passed} == {
        "movement.beam",
        "buckling.beam",
        "local_buckling.beam",
    }


def test_the_beam_wrinkles_by_its_own_curvature():
    check = checks(full())["local_buckling.beam"]
    at = full().stage(check.stage).stations
    bending = 1.15 * 1.1 * 1.1 * 0.3239 / 2 * np.interp(check.chainage, at["chainage"], at["curvature"])
    # Held at both ends, the line keeps the strain of its axis as it is drained.
    axial = np.interp(check.chainage, at["chainage"], at["axial_strain"])
    assert check.demand == approx(bending - axial, rel=0.01)
    bent = with_beam(factors__moment=10, factors__installation=3)
    assert not checks(bent)["local_buckling.beam"].passed


def test_a_pipe_that_ploughs_through_the_soil_fails():
    step = [{"at": "150 m", "value": "0 m"}, {"at": "151 m", "value": "0.7 m"}]
    assert not checks(with_beam(service__settlement=step, service__pressure="0 bar"))["movement.beam"].passed


def test_a_pipe_that_passes_its_buckling_load_fails(monkeypatch):
    read = beam.Run.read

    def branching(self):
        run = read(self)
        run.bifurcation = run.stages[-1].buckle
        return run

    monkeypatch.setattr(beam.Run, "read", branching)
    assert with_beam().governing.id == "hdd.buckling.beam"


def test_the_factors_on_the_springs_do_not_hold_a_hot_pipe_in_line():
    # The seat differs a little with the factors, and the mesh is good to 2 %.
    hot = {"service__temperature_change": "140 K"}
    usual = checks(with_beam(**hot))["buckling.beam"]
    bare = checks(with_beam(**hot, factors__subgrade_modulus=1, factors__soil_modulus=1))["buckling.beam"]
    assert usual.demand == approx(bare.demand, rel=0.03) and "no factors" in usual.note


def test_a_position_that_cannot_be_solved_stops_the_run(monkeypatch):
    slide = beam.Solver._slide

    def stuck(self, found, model, size, name):
        if name.endswith(("50 % in", "100 % in")):
            return slide(self, found, model, size, name)
        found.stop = beam.Stop(name, 0.0, None, "not_converged", "No equilibrium.")
        return None

    monkeypatch.setattr(beam.Solver, "_slide", stuck)
    assert with_beam(analysis__positions=2).status == "stopped"


@pytest.mark.parametrize("name", ["greatest_pull", "beam_greatest_pull", "beam_greatest_reaction"])
def test_the_new_wall_pulls_and_presses_harder(name):
    new, both = two_walls()
    assert both.values[name] >= new.values[name]
    assert (both.values[name] == new.values[name]) == (name != "beam_greatest_pull")
    stage = both.stage("temperature")
    thrust = new.stage("temperature").extremes["min_effective_axial_force"]
    assert stage.envelope["min_effective_axial_force"] == thrust < stage.extremes["min_effective_axial_force"]
    assert "corroded governs" in both.basis[-1]


@cache
def two_walls():
    return with_beam(), with_beam(pipe__corrosion_allowance="2 mm")
