"""Keeps a measured shape as it was measured. Laid on unloaded springs, the pipe would spring back."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from pipebed.fem.element_ends import support_loads
from pipebed.fem.equilibrium import Equilibrium, Trial
from pipebed.fem.loading import legs
from pipebed.fem.model import Model, PointLoad, Stage, Support
from pipebed.fem.structure import Structure
from pipebed.fem.topology import Mesh
from pipebed.record.arrays import Array
from pipebed.soil.movement import Tabulated
from pipebed.soil.spring_law import UPLIFT
from pipebed.solvers.arrays import Connectivity
from pipebed.solvers.linear import LinearSolver
from pipebed.solvers.path import Effort, PathEndsError, follow

_FIRM = 100.0  # times EA/D, as a guide
_STEP = 0.25


def held_in_shape(model: Model, mesh: Mesh, solver: Callable[[Connectivity], LinearSolver]) -> Model:
    """The model with what holds the pipe, under its weight, in the measured stretches.

    The soil bears as much as it would if the pipe were laid in a trench of that shape, and so has only the
    rest of its resistance left. The remainder is a dead load: mostly the survey's noise, and in a span the
    difference between the measured sag and the worked one.
    """
    if not (model.axis.measured and model.forced_bends):
        return model
    # Each line is fitted by itself, and a branch is clamped at its tee for that.
    given, model = model, replace(model, ends=("fixed", model.ends[1])) if model.ends[0] == "tee" else model
    free = Structure(model, mesh)
    nodes = np.flatnonzero(model.axis.is_measured(mesh.chainage))
    element = np.minimum(nodes, free.count - 1)
    across = free.frames[element, 1:]
    buried = np.ones(free.count + 1, bool)
    buried[free.end_node[free.laid_in.springs[: 2 * free.count, UPLIFT] == 0]] = False
    sprung = np.einsum("nki,nkj,nj->ni", across, across, _laid(free, solver).position[nodes, :3])
    shift = np.zeros((free.count + 1, 3))
    shift[nodes] = -sprung * buried[nodes, None]
    bedding = Stage("laying", ground=(Tabulated(mesh.chainage, shift),))

    firm = _FIRM * max(pipe.axial_stiffness / pipe.outside_diameter for pipe in model.pipes)
    places = mesh.chainage[nodes].tolist()
    pins = tuple(Support(at, "spring", False, (0.0, firm, firm)) for at in places)
    pinned = Structure(replace(model, supports=(*pins, *model.supports), laying=(bedding,)), mesh)
    borne = support_loads(pinned, _laid(pinned, solver))[: len(pins)]
    forces: Array = -np.einsum("nki,nk->ni", across, borne[:, 1:3])
    loads = tuple(PointLoad(at, (x, y, z)) for at, (x, y, z) in zip(places, forces.tolist(), strict=True))
    return replace(given, laying=(replace(bedding, point_loads=loads),))


def _laid(structure: Structure, solver: Callable[[Connectivity], LinearSolver]) -> Trial:
    """As far as the laying comes. The run proper reports a stop."""
    problem, linear, last = Equilibrium(structure), solver(structure.connectivity), None
    with suppress(PathEndsError):
        for leg in legs(structure):
            problem.begin(leg)
            last = last or problem.evaluate(problem.position, 0.0)
            if not leg.laying:
                break
            for step in follow(problem, linear, problem.position, _STEP, Effort()):
                last = step.trial
    assert last
    return last
