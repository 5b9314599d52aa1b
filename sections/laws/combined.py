"""A law in which some elements have sections of another kind."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from pipebed.record.arrays import Array, Indices
from pipebed.sections.laws.base import LOADS, WALL, Law, Response, Section


class Combined:
    """Each part is a kind of section with its elements. `like` is the law whose traits the whole has."""

    coupled = True
    yields = True

    def __init__(self, like: Law, parts: Sequence[tuple[Section, Indices]]) -> None:
        self._like, self._parts = like, [(section, own) for section, own in parts if len(own)]
        self.ovalises, self.has_peak, self.has_shape = like.ovalises, like.has_peak, like.has_shape
        self.most_force, self.assumption = like.most_force, like.assumption

    def cautions(self, yielded_force: float, shear: float) -> Iterable[str]:
        return self._like.cautions(yielded_force, shear)

    def initial_state(self, sections: int) -> Any:
        return [section.initial_state(sections) for section, _ in self._parts]

    def respond(self, deformation: Array, loads: Array, state: Any) -> Response:
        shape, states = deformation.shape[:2], []
        force, tangent, wall = np.empty((*shape, 3)), np.zeros((*shape, 3, LOADS)), np.zeros((*shape, WALL))
        condition = np.empty(len(loads), np.int64)
        for (section, own), old in zip(self._parts, state, strict=True):
            part = section.respond(deformation[own], loads[own], old)
            force[own], condition[own] = part.force, part.condition
            tangent[own, :, :, : part.tangent.shape[3]] = part.tangent
            if part.wall is not None:
                wall[own] = part.wall
            states.append(part.state)
        return Response(force, tangent, states, condition, wall)
