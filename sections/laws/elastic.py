"""The section that never yields."""

from collections.abc import Iterable, Sequence
from math import inf

import numpy as np

from pipebed.record.arrays import Array, Indices
from pipebed.sections.laws.base import Law, LawOptions, Response
from pipebed.sections.pipe import Pipe


class ElasticLaw:
    coupled = False
    yields = False
    ovalises = False
    has_peak = False
    most_force = inf
    has_shape = False
    assumption = "The section stays elastic and round. Annex A gives its ovalisation afterwards."

    def __init__(self, pipes: Sequence[Pipe], pipe_of: Indices) -> None:
        stiffness = [(pipe.axial_stiffness, pipe.bending_stiffness, pipe.bending_stiffness) for pipe in pipes]
        self._stiffness = np.array(stiffness)[pipe_of][:, None, :]
        self._sound = np.zeros(len(pipe_of), np.int64)

    def cautions(self, yielded_force: float, shear: float) -> Iterable[str]:
        return ()

    def initial_state(self, sections: int) -> Array:
        """There is no history, so the state is the tangent, made once."""
        return np.repeat(self._stiffness[..., None] * np.eye(3), sections, axis=1)

    def respond(self, deformation: Array, loads: Array, state: Array) -> Response:
        return Response(self._stiffness * deformation, state, state, self._sound)


def build(pipes: Sequence[Pipe], pipe_of: Indices, options: LawOptions) -> Law:
    return ElasticLaw(pipes, pipe_of)
