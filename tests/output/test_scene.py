"""The 3-D scene: its tube never folds, and its colour bar tells the true range."""

from dataclasses import replace

import numpy as np
import pytest
from output import made_up

from pipebed.output.gallery import Gallery
from pipebed.output.scene import scene
from pipebed.results import StageResult


def bent(angle, radius, thrust):
    """300 m of 0.5 m pipe, with a bend in the middle that is pushed outward over a few metres."""
    arc = np.radians(angle) * radius
    s = np.unique(
        np.r_[np.linspace(0, 300, 121), 150 + np.linspace(-12, 12, 97), 150 + arc * np.r_[-4:5] / 8]
    )
    heading = np.radians(angle) * np.clip((s - 150) / arc, -0.5, 0.5)
    place = np.r_[0, np.cumsum(np.diff(s) * np.exp(0.5j * (heading[1:] + heading[:-1])))]
    out = -thrust * np.exp(-(((s - 150) / 3) ** 2))
    stations = {"chainage": s, "x": place.real, "y": place.imag, "z": 0 * s, "displacement_y": out}
    return StageResult("hot", 1.0, {}, stations | {"outside_diameter": 0.5 + 0 * s, "moment": 0 * s})


@pytest.mark.parametrize("thrust", [0.002, 0.03, 0.5])
@pytest.mark.parametrize(("angle", "radius"), [(5, 20), (45, 1.5), (90, 0.75), (135, 1.5)])
def test_every_point_of_a_ring_lies_ahead_of_the_ring_before(angle, radius, thrust):
    view = scene(bent(angle, radius, thrust), "moment", "SI")
    pipe, apart = view.pipe, np.diff(view.stations["chainage"]) > 1e-3
    ahead = np.einsum("rsk,rk->rs", np.diff(pipe.points(), axis=0), np.cross(pipe.first, pipe.second)[:-1])
    assert ahead[apart].min() > 0
    assert view.scale.diameter > 1 and (view.scale.displacement > 1 or thrust > 0.1)


def test_a_sharp_mitre_does_not_make_the_pipe_a_thread():
    assert scene(bent(100, 0.02, 0.002), "moment", "SI").scale.diameter >= 10


def test_the_page_states_the_whole_range_of_every_result_that_it_offers():
    stage = made_up.stage("long", count=3001, drop=0.0)
    load = np.zeros(3001)
    load[1234] = 7e3
    stage = replace(stage, stations=stage.stations | {"indirect_load": load})
    paints = Gallery(made_up.beam(stages=(stage,))).views()["stages"][0]["paints"]
    assert {one["label"]: one["range"] for one in paints}["Indirect load [kN/m]"] == "0 to 7"
