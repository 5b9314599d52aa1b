"""What `run` refuses, `check` refuses in the same words."""

import numpy as np
import pytest
from ring.cases import example_of

from pipebed import CaseError, analyse, case_from_data
from pipebed.api.analyse import derive


def refusal(data):
    said = []
    for command in (derive, analyse):
        with pytest.raises(CaseError) as error:
            command(case_from_data(data))
        said.append(str(error.value))
    assert said[0] == said[1]
    return said[0]


def test_a_mesh_that_is_too_large():
    data = example_of("beam") | {"analysis": {"max_element_size": "0.1 m"}}
    data["route"]["points"] = [{"x": 0}, {"x": 200_000}]
    assert "The mesh would have" in refusal(data)


def test_a_bore_that_arches_above_the_ground():
    data, along = example_of("hdd"), np.linspace(0, 160, 21)
    top = [{"at": "0 m", "value": "0 m"}, {"at": "160 m", "value": "0.8 m"}]
    data["ground"] = {"layer": [data["ground"]["layer"][0] | {"top": top}], "bottom": "-30 m"}
    data["bore"] = {
        "unit": "m",
        "points": [{"x": x, "z": 12 * np.sin(np.pi * x / 160)} for x in along.tolist()],
    }
    assert "arches 11.6 m above the ground" in refusal(data)
