"""ALA's Appendix A, by hand, for a pipe of 600 by 10 mm with f_y = 450 MPa and E = 200 GPa.

Each limit is tried a thousandth to either side.
"""

import numpy as np
import pytest

from pipebed.sections.codes import ala
from pipebed.sections.pipe import Material, Pipe

ROUND = 0.5 / 60 - 0.0025


def passes(check, strain, limits, pressure=0.0, ovalisation=0.0, wall=0.01):
    found = ala.check_strains(
        Pipe(0.6, wall, Material(200e9, 0.3, 450e6)),
        limits,
        max_strain=np.array([strain]),
        min_strain=np.array([strain]),
        pressure=np.array([pressure]),
        earth_ovalisation=np.array([ovalisation]),
    )
    assert all(one.utilisation == 0 for one in found if one.id != check)
    return next(one for one in found if one.id == check).passed


@pytest.mark.parametrize(
    ("limits", "limit"),
    [(ala.Limits(), 0.02), (ala.Limits("pressure_integrity"), 0.04), (ala.Limits("operable", 0.007), 0.007)],
)
def test_tension(limits, limit):
    assert passes("ala.tension", 0.999 * limit, limits)
    assert not passes("ala.tension", 1.001 * limit, limits)


@pytest.mark.parametrize(
    ("goal", "given", "limit"),
    [
        ("operable", {}, ROUND),
        ("operable", {"ovalisation": 0.01}, 0.9 * 0.5 / 60 - 0.0025),  # D_min = 580 mm
        ("operable", {"pressure": 4e6}, ROUND + 0.00108),  # S_H = 120 MPa
        ("operable", {"pressure": 10.8e6}, ROUND + 0.00243),  # S_H = 0.72 f_y counts as 180 MPa
        ("operable", {"pressure": -2e6}, ROUND - 0.00027),
        ("pressure_integrity", {"pressure": 4e6}, 1.76 / 60),
        ("pressure_integrity", {"wall": 0.02}, 0.04),
    ],
)
def test_compression(goal, given, limit):
    assert passes("ala.compression", -0.999 * limit, ala.Limits(goal), **given)
    assert not passes("ala.compression", -1.001 * limit, ala.Limits(goal), **given)


def test_a_ring_that_the_earth_has_flattened_takes_no_compression():
    assert not passes("ala.compression", -1e-6, ala.Limits(), ovalisation=0.2)
