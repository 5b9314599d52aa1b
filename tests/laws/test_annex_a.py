"""The Annex A law against a table computed outside pipebed, and against a plain scan for the root."""

import csv
from dataclasses import replace
from math import asin, cos, pi, radians, sin, sqrt

import numpy as np
import pytest
from common import DATA
from scipy.optimize import brentq

from pipebed.sections.laws.annex_a import AnnexALaw
from pipebed.sections.laws.base import Condition
from pipebed.sections.pipe import Material, Pipe
from pipebed.sections.ring import coefficients

# The table was made with the rounded coefficients of Table A.1.
RING = replace(coefficients(pi, radians(120), radians(120)), k_yd=0.089, k_yi=0.048)
ROWS = list(csv.reader((DATA / "annex_a.csv").read_text().splitlines()))[1:]


def bend(diameter, wall, strength, pressure, direct, indirect, axial, shear, torque, curvature):
    """Moment, ovalisation and condition on first loading."""
    pipe = Pipe(diameter, wall, Material(210e9, 0.3, strength))
    law = AnnexALaw([pipe], np.zeros(1, np.int64), RING)
    loads = np.array([[pressure, direct, shear, torque, indirect]], float)
    deformation = np.array([[[axial / pipe.axial_stiffness, 0.6 * curvature, -0.8 * curvature]]])
    response = law.respond(deformation, loads, law.initial_state(1))
    return (
        np.hypot(*response.force[0, 0, 1:]),
        response.state[0, 0, 4] * pipe.mean_radius,
        Condition(response.condition[0]),
    )


@pytest.mark.parametrize("row", ROWS)
def test_reference_table(row):
    moment, oval, condition = bend(*map(float, row[:10]))
    if row[10] == "":
        assert condition > Condition.PAST_PEAK
    else:
        assert condition <= Condition.PAST_PEAK
        # The table has five or six digits, curvature included.
        assert moment == pytest.approx(float(row[10]), rel=1e-4)
        assert oval == pytest.approx(float(row[11]), rel=2e-4)


def scanned(diameter, t, fy, p, direct, indirect, axial, shear, torque, curvature):
    """The standard's equations as printed, in their own units, solved by a scan from a = 0."""
    r = (diameter - t) / 2
    plastic, wall_stiffness, s = 4 * r**2 * t * fy, 210e9 * t**3 / 12 / 0.91, sin(pi / 3)
    rerounding = 1 / (1 + p * r**3 / (3 * wall_stiffness))

    def section(a, curvature):
        resistance = plastic + 0 * a
        for _ in range(30):
            c = fy / 210e9 / r * resistance / plastic if curvature is None else curvature
            n_y = (0.25 * direct + 0.125 * indirect + 0.2 * resistance * c / r + p * r) / (t * fy)
            m_y = (
                0.25 * r * (direct * (0.75 - 0.25 * s) + indirect * (0.5 - 0.25 * s)) + 0.071 * resistance * c
            )
            m_y = (m_y * (1 + a / r) - p * r * a) / (0.25 * t**2 * fy)
            c2 = np.sqrt(4 - 3 * n_y**2)
            g = np.sqrt(np.maximum(c2**2 - 2 * sqrt(3) * abs(m_y), 0)) / 6 + c2 / 3
            left = g * np.sqrt(1 - ((shear / 4 / r + torque / 2 / pi / r**2) * sqrt(3) / t / fy / g) ** 2)
            resistance = plastic * (1 - 2 * a / 3 / r) * left
            resistance *= 1 - (abs(axial) / (left * 2 * pi * r * t * fy)) ** 1.7
        limit = fy / 210e9 / r * resistance / plastic
        elastic = 0.5 * (0.089 * direct + 0.048 * indirect) * r**3 / wall_stiffness
        elastic += np.minimum(c, limit) ** 2 * r**5 / t**2
        flowed = -2 * r**3 / t * (1 - (0.5 * c2 / g) ** 2) * np.maximum(c - limit, 0)
        return (elastic * rerounding + flowed) * (1 + 3 * a / r) - a, resistance, limit

    def root(curvature):
        grid = np.append(0, np.geomspace(1e-6, r / 3, 3000))
        below = np.flatnonzero(section(grid, curvature)[0] < 0)
        if len(below):
            return brentq(lambda a: section(a, curvature)[0], *grid[below[0] - 1 : below[0] + 1], xtol=1e-15)

    at_yield, a = root(None), root(curvature)
    if a is None or at_yield is None:
        return None
    _, resistance, limit = section(a, curvature)
    theta = asin(min(limit / curvature, 1))
    moment = min(resistance * (theta / sin(theta) + cos(theta)) / 2, 210e9 * pi * r**3 * t * curvature)
    return moment * (1 - 1.5 * at_yield / r), a


@pytest.mark.parametrize("seed", range(60))
def test_finds_the_smallest_root(seed):
    random = np.random.default_rng(seed).uniform
    diameter, fy = random(0.1, 1.4), random(240e6, 550e6)
    t = diameter / random(20, 100)
    squash = pi * diameter * t * fy
    pressure = (seed % 2) * random(0, 0.75) * 2 * t * fy / diameter
    forces = squash * random(-0.35, 0.35), squash * random(0, 0.05), squash * diameter * random(0, 0.02)
    curvature = random(0.2, 9) * 2 * fy / 210e9 / diameter
    inputs = (diameter, t, fy, pressure, 25e3 * diameter, random(0, 80e3) * diameter, *forces, curvature)
    moment, oval, condition = bend(*inputs)
    expected = scanned(*inputs)
    if expected is None:
        assert condition > Condition.PAST_PEAK
    else:
        assert (moment, oval) == pytest.approx(expected, rel=1e-7)  # both solve to more digits than this


@pytest.mark.parametrize(
    ("change", "condition"),
    [
        ({"pressure": 16e6}, Condition.BURST),
        ({"pressure": -2e6}, Condition.IMPLODED),
        ({"axial": 8e6}, Condition.EXHAUSTED),
        ({"indirect": 400e3}, Condition.RING_FAILED),
        ({"curvature": 0.03}, Condition.PAST_PEAK),
        ({"curvature": 0.07}, Condition.FLATTENED),
    ],
)
def test_names_why_a_section_can_carry_no_more(change, condition):
    quiet = dict.fromkeys(("pressure", "direct", "indirect", "axial", "shear", "torque", "curvature"), 0.0)
    assert bend(0.61, 0.0095, 415e6, **quiet | change)[2] == condition
