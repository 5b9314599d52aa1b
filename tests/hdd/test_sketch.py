"""What makes the beam quick must not change its results."""

import numpy as np
import pytest
from hdd.crossings import BEND, PE, checks, run
from pytest import approx

from pipebed.kinds.hdd import beam

pytestmark = pytest.mark.usefixtures("few_stations")


def test_a_leap_on_a_graded_mesh_ends_where_the_steps_on_an_even_one_do(monkeypatch):
    changes = PE | {"bore__bend": BEND, "analysis__positions": 1, "ground__layer__1__young_modulus": "5 MPa"}
    monkeypatch.setattr(beam, "_FEW", 0)
    quick = run(beam=True, **changes)
    monkeypatch.setattr(beam, "_FEW", np.inf)
    monkeypatch.setattr(beam.Run, "leap", lambda self, guess: False)
    slow = run(beam=True, **changes)
    assert quick.mesh["elements"] < slow.mesh["elements"]
    assert quick.mesh["iterations"] < slow.mesh["iterations"] / 2
    # A quarter of what the mesh may be off by.
    assert quick.values["beam_greatest_pull"] == approx(slow.values["beam_greatest_pull"], rel=0.005)
    for key, check in checks(slow).items():
        assert checks(quick)[key].utilisation == approx(check.utilisation, rel=0.005, abs=1e-4), key
