"""The tube section against closed forms and its own derivative. The solid model is in `verification`."""

from math import pi, sqrt

import numpy as np
import pytest
from laws.solid import FY, RING, D, E, bend_section, law_of, pressure_for

from pipebed.sections.laws import base
from pipebed.sections.laws.base import ABOVE, BELOW, OVALISATION, Condition
from pipebed.sections.laws.ovalising.section import TubeSection
from pipebed.sections.laws.ovalising.tangents import Hold, elastic_hold, plastic_hold
from pipebed.sections.pipe import Material, Pipe

T = D / 60
STEELS = {
    "bilinear": Material(E, 0.3, FY, tangent_modulus=E / 100),
    "ramberg_osgood": Material(E, 0.3, FY, ramberg_osgood=(10.0, 12.0)),
}
PIPE = Pipe(D, T, STEELS["bilinear"])
R, YIELD = PIPE.mean_radius, FY / E
WALL_STIFFNESS = E * T**3 / (12 * (1 - 0.3**2))
BY = [0, 1, 2, base.TORQUE, base.TOWARDS, base.TOWARDS + 1]  # the tangent's columns


def section(pipe=PIPE, radius=np.inf, length=np.inf, inward=(0.0, 1.0)):
    hold = plastic_hold(pipe, radius, length) if np.isfinite(radius) else Hold()
    return TubeSection(pipe, RING, 1 / radius, hold, np.array([inward]))


def respond(tube, deformation=(0, 0, 0), state=None, pressure=0.0, direct=0.0, torque=0.0, towards=(0, 0)):
    loads = np.zeros((1, base.LOADS))
    loads[0, [base.PRESSURE, base.DIRECT, base.TORQUE]], loads[0, base.TOWARDS :] = (
        (pressure, direct, torque),
        towards,
    )
    return tube.respond(
        np.array([[deformation]], float), loads, tube.initial_state(1) if state is None else state
    )


@pytest.mark.parametrize("steel", STEELS)
@pytest.mark.parametrize(("radius", "length"), [(np.inf, np.inf), (3 * D, np.inf), (1.5 * D, 0.6 * D)])
def test_the_tangent_is_the_derivative_in_closed_form_and_in_flow(steel, radius, length):
    rng, regimes = np.random.default_rng(1), set()
    tube = section(Pipe(D, T, STEELS[steel]), radius, length, (0.6, -0.8))
    units = np.array([YIELD, YIELD / R, YIELD / R, 3e5, 3e4, 3e4])
    rows = np.array([1, 1 / R, 1 / R]) / (PIPE.area * FY)
    for size in np.geomspace(0.03, 2.5, 40):
        pressure, scale = rng.uniform(0, 6e6), np.where(np.arange(6) < 3, size, min(size, 1.0)) * units

        def at(x, state, pressure=pressure, size=size):
            return respond(tube, x[:3], state, pressure, 1e4 * min(size, 1), x[3], x[4:])

        state = at(scale * rng.uniform(-1, 1, 6), tube.initial_state(1)).state
        x = scale * rng.uniform(-1, 1, 6)
        response = at(x, state)
        regimes.add(response.state[0, 0, 0])
        numerical = np.array(
            [at(x + step, state).force - at(x - step, state).force for step in np.diag(1e-6 * units)]
        )
        expected = numerical[:, 0, 0].T / 2e-6
        # The shape is found to 3e-5 of the yield strain, and the tangent is that of the last iterate.
        assert rows[:, None] * (response.tangent[0, 0][:, BY] * units - expected) == pytest.approx(
            0, abs=2e-4
        )
    assert regimes >= {0, 2}


@pytest.mark.parametrize(("radius", "reach"), [(np.inf, 0.9), (3 * D, 1.8)])
def test_the_handover_leaves_no_jump_and_little_error(radius, reach):
    tube, (curvatures, step) = section(radius=radius), np.linspace(0, reach * YIELD / R, 300, retstep=True)
    found = [respond(tube, (0, 0, curvature), pressure=3e6, direct=2e4) for curvature in curvatures]
    assert {one.state[0, 0, 0] for one in found} == {0, 1}  # in closed form, and the full ring short of yield
    moment, slope = np.array([(one.force[0, 0, 2], one.tangent[0, 0, 2, 2]) for one in found]).T
    assert np.diff(moment) == pytest.approx(step * (slope[1:] + slope[:-1]) / 2, rel=5e-3)
    # The slope falls as the ring flattens, and the handover hardly disturbs that.
    assert slope == pytest.approx(np.linspace(slope[0], slope[-1], 300), rel=0.06)


@pytest.mark.parametrize("pressure", [0.0, 5e6])
def test_brazier_and_earth_load_with_rerounding(pressure):
    """(A-43) to (A-46) are the classical solutions, for a thin wall. They reround all harmonics alike."""
    rerounded, curvature = 1 / (1 + pressure * R**3 / (3 * WALL_STIFFNESS)), 0.3 * YIELD / R
    bent = respond(section(), (0, 0.6 * curvature, 0.8 * curvature), pressure=pressure)
    assert bent.wall[0, 0, OVALISATION] == pytest.approx(
        0.91 * curvature**2 * R**5 / T**2 * rerounded, rel=0.01
    )
    assert bent.force[0, 0] == pytest.approx(
        PIPE.bending_stiffness * curvature * np.array([0, 0.6, 0.8]), rel=3e-3, abs=300
    )
    assert bent.wall[0, 0, [ABOVE, BELOW]] == pytest.approx(curvature * D / 2, rel=2e-3)
    for k_y, k_x, loads in (
        (RING.k_yd, RING.k_xd, {"direct": 1e4}),
        (RING.k_yi, RING.k_xi, {"towards": (6e3, -8e3)}),
    ):
        expected = (k_y + k_x) / 4 * 1e4 * R**3 / WALL_STIFFNESS * rerounded
        assert respond(section(), pressure=pressure, **loads).wall[0, 0, OVALISATION] == pytest.approx(
            expected, rel=0.02
        )


def test_earth_load_adds_to_bending_in_its_plane_and_takes_from_it_across():
    curvature = 0.6 * YIELD / R
    earth, bending = (
        respond(section(), *one).wall[0, 0, OVALISATION]
        for one in [((0, 0, 0), None, 0, 1e4), ((0, 0, curvature),)]
    )
    sagging, sideways = (
        respond(section(), (0, *way), direct=1e4).wall[0, 0, OVALISATION]
        for way in np.eye(2)[::-1] * curvature
    )
    assert (sagging, sideways) == pytest.approx((earth + bending, earth - bending), rel=0.02)


@pytest.mark.parametrize("h", [0.1, 0.2, 0.5, 1.5])
@pytest.mark.parametrize("plane", [1, 2])
def test_von_karmans_flexibility_in_and_out_of_plane(h, plane):
    """His third approximation, with Beskin's λ = h/√(1 − ν²). It needs a small r/R, here 0.05."""
    pipe = Pipe(2 * R + h * R / 20, h * R / 20, STEELS["bilinear"])
    square = h**2 / 0.91
    k = (252 + 73912 * square + 2446176 * square**2 + 2822400 * square**3) / (
        3 + 3280 * square + 329376 * square**2 + 2822400 * square**3
    )
    tangent = respond(section(pipe, 20 * R)).tangent[0, 0]
    assert pipe.bending_stiffness / tangent[plane, plane] == pytest.approx(k, rel=0.01)


def test_a_bend_closes_towards_its_centre_and_is_softer_that_way():
    for inward in ((1.0, 0.0), (0.0, -1.0), (-0.6, 0.8)):
        tube, curvatures = section(radius=3 * D, inward=inward), np.linspace(0, 0.08, 21)
        closing, opening = (bend_section(tube, sign * curvatures, way=inward) for sign in (1, -1))
        assert not closing.sound[-1] and opening.sound[-1]
        assert closing.moment.max() == pytest.approx(418e3, rel=0.1)  # the solid model's peak


@pytest.mark.parametrize("steel", STEELS)
@pytest.mark.parametrize("hoop", [0.0, 0.5])
def test_stretched_it_follows_the_steel_as_fibres_do(steel, hoop):
    pipe = Pipe(D, T, STEELS[steel])
    loads, found = np.zeros((1, base.LOADS)), []
    loads[0, base.PRESSURE] = pressure_for(pipe, hoop)
    # Back to −2 % too, where both harden kinematically.
    strains = np.r_[
        np.linspace(0, 0.02, 41), np.linspace(0.02, -0.02, 41 * (steel == "bilinear" and not hoop))
    ]
    for law in (law_of("tube", pipe), law_of("fibre", pipe)):
        state, forces = law.initial_state(1), []
        for strain in strains:
            response = law.respond(np.array([[[strain, 0.0, 0.0]]]), loads, state)
            state = response.state
            forces.append(response.force[0, 0, 0] / (pipe.area * FY))
        found.append(forces)
    # Under pressure the two differ in how hardening shifts the hoop stress.
    assert found[0] == pytest.approx(found[1], abs=0.01 if hoop else 1e-3)


def test_reversal_unloads_elastically_and_leaves_ovalisation():
    curvatures = np.r_[np.linspace(0, 4, 21), np.linspace(3.8, -4, 40)] * YIELD / R
    bent = bend_section(section(), curvatures)
    flattened = PIPE.bending_stiffness * (1 - 1.5 * bent.wall[20, OVALISATION] / R)
    assert (bent.moment[20] - bent.moment[25]) / (YIELD / R) == pytest.approx(flattened, rel=0.04)
    assert bent.moment[-1] == pytest.approx(-bent.moment[20], rel=0.03)
    assert bent.wall[-1, OVALISATION] > bent.wall[20, OVALISATION] > 2 * bent.wall[10, OVALISATION]


def test_torsion_takes_its_part_of_von_mises():
    tube, torque = section(Pipe(D, T, Material(E, 0.3, FY))), 0.6 * 2 * pi * R**2 * T * FY / sqrt(3)
    assert respond(tube, (0.01, 0, 0), torque=torque).force[0, 0, 0] == pytest.approx(
        0.8 * PIPE.area * FY, rel=1e-3
    )


def test_it_names_what_it_cannot_carry():
    burst, collapse = FY * T / (R * sqrt(0.75)), 3 * WALL_STIFFNESS / R**3
    hinges = FY * T * T / (4 * R * RING.k_md)
    for condition, within, beyond in (
        (Condition.BURST, {"pressure": 0.99 * burst}, {"pressure": 1.01 * burst}),
        (Condition.IMPLODED, {"pressure": -0.99 * collapse}, {"pressure": -1.01 * collapse}),
        (Condition.RING_FAILED, {"direct": 0.95 * hinges}, {"direct": 2 * hinges}),
    ):
        assert respond(section(), **within).condition[0] == Condition.SOUND
        assert respond(section(), **beyond).condition[0] == condition


@pytest.mark.parametrize("seed", range(4))
def test_the_answer_does_not_depend_on_what_was_tried_before(seed):
    rng, tube = np.random.default_rng(seed), section(radius=5 * D)
    state, tries = tube.initial_state(1), rng.uniform(-1, 1, (6, 3)) * [YIELD, 0.03, 0.03]
    for deformation in tries:
        found = respond(tube, deformation, state, 4e6)
        assert found.force == pytest.approx(
            respond(section(radius=5 * D), deformation, None, 4e6).force, abs=20
        )


def test_tangents_hold_a_short_bend_most_and_a_long_one_not_at_all():
    holds = [elastic_hold(PIPE, 3 * D, length * D) for length in (0.25, 0.5, 1, 2, 5, 50)]
    assert np.all(np.diff([hold.wall for hold in holds[:5]]) < 0)
    assert holds[4] == holds[5] == Hold()
    for length, elastic in zip((0.25, 0.5, 1, 2), holds, strict=False):
        assert 0 < plastic_hold(PIPE, 3 * D, length * D).strength < elastic.strength
