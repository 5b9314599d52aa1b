"""How near the pipe is to buckling as a beam, also where its elements are too long to show a buckle."""

import numpy as np

from pipebed.fem.equilibrium import Equilibrium, Trial
from pipebed.fem.stops import crest
from pipebed.fem.structure import Structure
from pipebed.record.arrays import Array
from pipebed.soil.spring_law import BEARING, LATERAL, TANGENT, UPLIFT
from pipebed.solvers import stability
from pipebed.solvers.linear import LinearSolver

# An element's length in radians of the buckle's wave, (k/EI)^¼. The load comes out too high by its square/12.
_FINE, _TOO_LONG = 0.2, 0.45
_NEAR = 0.5  # of the buckling load


def nearness(problem: Equilibrium, solver: LinearSolver, trial: Trial) -> tuple[float, int]:
    """The compression over that at which the pipe, as it now is, would buckle; and in which element."""
    structure = problem.structure
    found, mode = stability.buckling(problem, solver, trial)
    soil = trial.soil[0 : 2 * structure.count : 2]
    local, waves = _on_springs(structure, trial, np.minimum(soil[:, TANGENT + 4], soil[:, TANGENT + 8]))
    local *= waves > _TOO_LONG
    if local.max() > found:
        return float(local.max()), int(np.argmax(local >= local.max() * (1 - 1e-6)))
    return found, int(trial.basic[:, 0].argmin()) if mode is None else crest(structure, mode)


def parts_to_show(structure: Structure, trial: Trial) -> Array:
    """Into how many parts each element must be cut, so that the analysis can find a buckle that is near."""
    springs = trial.springs[0 : 2 * structure.count : 2]
    modulus = np.min([springs[:, side] / springs[:, side + 1] for side in (LATERAL, UPLIFT, BEARING)], axis=0)
    local, waves = _on_springs(structure, trial, modulus)
    return np.where(local > _NEAR, np.ceil(waves / _FINE - 0.01), 1.0)


def _on_springs(structure: Structure, trial: Trial, modulus: Array) -> tuple[Array, Array]:
    """On the route, |N|/(2√(kEI)); and each element's length in radians of that buckle."""
    bending, local = structure.pipe("bending_stiffness"), np.zeros(structure.count)
    compression = np.maximum(-trial.basic[:, 0], 0.0) / np.maximum(2 * np.sqrt(modulus * bending), 1e-9)
    local[structure.on_route] = compression[structure.on_route]
    return local, structure.lengths * (modulus / bending) ** 0.25
