"""The fittings on a mesh. A valve, a joint or the step of a reducer is an element with a linear section."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pipebed.fem.fittings import Bellows, Hinge, MitredStretch, Valve
from pipebed.fem.model import Model
from pipebed.record.arrays import Array, Indices
from pipebed.sections.laws.base import Response, Section

# A valve is this many times as stiff as its pipe. A short element gets less, as it would cost digits.
_RIGID = 1e3
_FREE = 1e-6  # of EI/D: the stiffness of a hinge that is given none


class Fitted:
    """Arrays have a row for each element."""

    def __init__(self, model: Model, middle: Array, lengths: Array, pipe_of: Indices, in_bend: Array) -> None:
        self._middle, count = middle, len(middle)
        self.is_pipe, self.is_step = np.ones(count, bool), np.zeros(count, bool)
        self.rigidity, self.weight = np.ones(count), np.full(count, np.nan)
        self.stretch = np.zeros(count)  # the free strain of a bellows, for each unit of pressure
        self.mitres: list[tuple[MitredStretch, Indices]] = []
        self.joints: list[tuple[Bellows | Hinge, Indices]] = []
        self.elements = np.zeros(0, np.intp)  # those that are no pipe
        if not (model.fittings or model.axis.steps):
            return
        pipes = np.array([(p.axial_stiffness, p.bending_stiffness, p.outside_diameter) for p in model.pipes])
        axial, bending, diameter = pipes[pipe_of].T
        stiffness = np.repeat(np.column_stack([axial, bending, bending])[:, None], 2, axis=1)
        for step in model.axis.steps:
            own = self._between(step.start, step.end)
            self.is_pipe[own], self.is_step[own] = False, True
        for fitting in model.fittings:
            own = self._between(fitting.start, fitting.end)
            if isinstance(fitting, MitredStretch):
                self.mitres.append((fitting, own[~in_bend[own].astype(bool)]))
                continue
            self.is_pipe[own], length = False, float(lengths[own].sum())
            if isinstance(fitting, Valve):
                self.rigidity[own] = np.clip(_RIGID * (2 * lengths[own] / diameter[own]) ** 3, 1.0, _RIGID)
                stiffness[own] *= self.rigidity[own, None, None]
                lying = own[~self.is_step[own]]
                self.weight[own] = fitting.weight / float(lengths[lying].sum() or length)
                continue
            if isinstance(fitting, Bellows):
                stiffness[own, :, 0] = 1 / (1 / (fitting.stiffness * length) + 1 / axial[own, None])
                self.stretch[own] = fitting.area / (fitting.stiffness * length)
                if fitting.rotational_stiffness:
                    soft = 1 / (fitting.rotational_stiffness * length)
                    stiffness[own, :, 1:] = 1 / (soft + 1 / bending[own, None, None])
            else:
                # Only one section gives way, so the other still carries the shear force.
                first = own[0]
                turning = max(fitting.stiffness, _FREE * bending[first] / diameter[first])
                fitting, own = fitting._replace(stiffness=turning), own[:1]
                planes = {"lateral": [1], "vertical": [2], None: [1, 2]}[fitting.plane]
                stiffness[first, 0, planes] = 1 / (2 / (turning * lengths[first]) + 1 / bending[first])
            self.joints.append((fitting, own))
        self.mitres = [(stretch, own[self.is_pipe[own]]) for stretch, own in self.mitres]
        self.elements = np.flatnonzero(~self.is_pipe)
        self._stiffness = stiffness[self.elements]

    @classmethod
    def joined(cls, of_lines: Sequence["Fitted"]) -> "Fitted":
        """What equilibrium needs of several lines, one after the other."""
        whole = cls.__new__(cls)
        whole.is_pipe = np.concatenate([one.is_pipe for one in of_lines])
        whole.rigidity = np.concatenate([one.rigidity for one in of_lines])
        whole.elements = np.flatnonzero(~whole.is_pipe)
        if len(whole.elements):
            whole._stiffness = np.concatenate([one._stiffness for one in of_lines if len(one.elements)])
        return whole

    def _between(self, start: float, end: float) -> Indices:
        """At least one element."""
        first, last = np.searchsorted(self._middle, (start, end)).tolist()
        first = min(first, len(self._middle) - 1)
        return np.arange(first, max(last, first + 1))

    def respond(self, law: Section, deformation: Array, loads: Array, state: Any) -> Response:
        """The fittings' rows of `deformation` are left at zero: it is no strain of any pipe."""
        if not len(own := self.elements):
            return law.respond(deformation, loads, state)
        force, loads = self._stiffness * deformation[own], loads.copy()
        deformation[own] = loads[own] = 0.0
        response = law.respond(deformation, loads, state)
        response.force[own] = force
        self.put_stiffness(response.tangent)
        return response

    def put_stiffness(self, tangent: Array) -> None:
        if len(self.elements):
            tangent[self.elements] = self._stiffness[..., None] * np.eye(3, tangent.shape[3])
