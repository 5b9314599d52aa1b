"""Contact with a floor, one point at a time. The values are n = k δ and Coulomb's law, by hand."""

import numpy as np
import pytest

from pipebed.soil.bed import Bed, Floor
from pipebed.soil.spring_law import FORCE, TANGENT, constants, respond

BED = np.array([constants(Bed(floor=Floor(stiffness=2e6, friction=0.5, slip=0.004, clearance=0.1)))])


def drive(*path):
    slip = np.zeros((1, 4))
    for relative in path:
        response, slip = respond(BED, np.array([[*relative, 0.0]]), slip, 1.0)
    return response[0]


@pytest.mark.parametrize(
    ("path", "force"),
    [
        ([(1, 1, -0.099)], (0, 0, 0)),
        ([(0.002, 0, -0.101)], (500, 0, -2000)),
        ([(0.3, 0.4, -0.101)], (600, 800, -2000)),
        ([(0.3, 0.4, -0.101), (0.3, 0.4, -0.103)], (1800, 2400, -6000)),
        ([(0, 0.4, -0.101), (0, 0.394, -0.101)], (0, -500, -2000)),
        ([(0, 0.4, -0.101), (0, 0.5, 0.2), (0, 0.5, -0.101)], (0, 0, -2000)),
    ],
    ids=["clear", "sticks", "slides", "follows the contact force", "unloads", "forgets on lifting off"],
)
def test_the_force(path, force):
    assert drive(*path)[FORCE : FORCE + 3] == pytest.approx(force, abs=1e-6)


@pytest.mark.parametrize("seed", range(30))
def test_the_tangent_is_the_derivative_clear_sticking_and_sliding(seed):
    rng = np.random.default_rng(seed)
    first = np.array([*rng.normal(0, 0.01, 2), -0.102])
    then = first + np.array([*rng.normal(0, 0.003, 2), rng.normal(0, 0.003)])
    slopes = [
        (drive(first, then + nudge) - drive(first, then - nudge))[:3] / 2e-9 for nudge in 1e-9 * np.eye(3)
    ]
    # Rounding in the differences is about 10⁻⁸ of the floor's stiffness.
    assert drive(first, then)[TANGENT : TANGENT + 9] == pytest.approx(np.transpose(slopes).ravel(), abs=1)
