"""Where a solved mesh is too coarse, and how far the governing results move when it is refined."""

from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from pipebed.fem import element_ends as at
from pipebed.fem.equilibrium import Trial
from pipebed.fem.route import subdivide
from pipebed.fem.stations import Stations
from pipebed.fem.topology import Mesh
from pipebed.record.arrays import Array

# An element is halved where its own error may be this fraction of the tolerance; far above that, quartered.
HALVE, _QUARTER = 0.05, 2.0
_SHORTEST = 1 / 64  # diameters: no beam theory holds below
# Results below these fractions of yield are not worth converging, nor one extreme that the other dwarfs.
_SMALL, _DWARFED = 0.005, 0.1
_WORSE = np.array([1.0, -1.0, 1.0, 1.0])  # the sign in which each governing result is worse


M = TypeVar("M")
R = TypeVar("R")


class Converged(NamedTuple, Generic[M, R]):
    mesh: M
    run: R
    error: float | None  # the change at the last refinement, if there was one
    refinements: int
    exhausted: bool  # the error was too great, but there was no finer mesh


def converge(
    first: M,
    solve: Callable[[M, int], R],
    refine: Callable[[M, R], M | None],
    change_from: Callable[[R], Callable[[R], float]],
    tolerance: float,
    most: int,
) -> Converged[M, R]:
    """Solve on ever finer meshes until the results stand still, or `most` refinements are made.

    `solve` is told the mesh's number. `change_from` keeps what it needs of the coarse run, which is then
    freed before the fine one is solved.
    """
    mesh, run, error = first, solve(first, 1), None
    for refinements in range(most):
        if (finer := refine(mesh, run)) is None:
            return Converged(mesh, run, error, refinements, True)
        change_to = change_from(run)
        del run
        mesh, run = finer, solve(finer, refinements + 2)
        if (error := change_to(run)) < tolerance:
            return Converged(mesh, run, error, refinements + 1, False)
    return Converged(mesh, run, error, most, False)


class Governing(NamedTuple):
    """Of one stage: greatest and least strain, moment and axial force; and the size to judge each by."""

    values: Array
    scales: Array


def survey(stations: Stations, trial: Trial, earlier: Governing | None = None) -> tuple[Governing, Array]:
    """A stage's governing results, and for each element a rough measure of its error against them.

    Those of `earlier` steps stand where they are worse.
    """
    structure = stations.structure
    ends = at.element_ends(structure, trial)
    values = stations.mean(ends).T
    most, least = stations.surface_strains(values)
    moment, force = (
        np.hypot(values[at.MOMENT], values[at.MOMENT + 1]).max(),
        np.abs(values[at.AXIAL_FORCE]).max(),
    )
    governing = np.array([most.max(), least.min(), moment, force])
    if earlier:
        governing = _WORSE * np.maximum(_WORSE * governing, _WORSE * earlier.values)
    pipe = structure.model.pipes[0]
    strength = pipe.material.yield_strength
    strain = max(_SMALL * strength / pipe.material.young_modulus, _DWARFED * np.abs(governing[:2]).max())
    floors = (strain, strain, _SMALL * strength * pipe.section_modulus, 10 * _SMALL * strength * pipe.area)
    scales = np.maximum(np.abs(governing), floors)

    length, radius = structure.lengths, structure.pipe("outside_diameter") / 2
    first, last = ends[0::2], ends[1::2]

    def across(columns: slice) -> Array:
        return np.linalg.norm(last[:, columns] - first[:, columns], axis=1)

    before, after, between = structure.mesh.neighbours

    def at_nodes(jump: Array) -> Array:
        jump = np.where(stations.split[between], 0.0, jump)
        return structure.mesh.greatest_beside(jump, jump, 0.0)

    # The moment is linear in an element, where in truth the change of shear curves it.
    bulge = across(slice(at.SHEAR, at.SHEAR + 2)) * length / 8 / scales[2]
    # Neighbours that yield disagree about the strain at their common node.
    jumps = first[after] - last[before]
    curving = np.hypot(jumps[:, at.CURVATURE], jumps[:, at.CURVATURE + 1]) * radius[after]
    mismatch = at_nodes(curving + np.abs(jumps[:, at.EFFECTIVE_STRAIN])) / 4 / scales[:2].max()
    # Friction that changes within an element, as where slipping ends, misplaces some axial force.
    slipping = across(slice(at.SOIL, at.SOIL + 1)) * length / 24 / scales[3]
    # The chord of a bowed element is shorter than its arc.
    curvature = np.linalg.norm(trial.deformation[:, :, 1:].mean(axis=1), axis=1) / trial.intensity
    bowed = (curvature * length) ** 2 / 12
    errors = np.max([bulge, mismatch, slipping, bowed], axis=0)
    return Governing(governing, scales), errors * structure.fitted.is_pipe


def together(of_lines: list[Governing]) -> list[Governing]:
    """The strain of one line can dwarf that of another too. Each line's forces count by themselves."""
    floor = _DWARFED * max(np.abs(one.values[:2]).max() for one in of_lines)
    return [one._replace(scales=np.maximum(one.scales, (floor, floor, 0.0, 0.0))) for one in of_lines]


def change(coarse: Governing, fine: Governing) -> float:
    return float((np.abs(fine.values - coarse.values) / fine.scales).max())


def refined(stations: Stations, errors: Array, least_parts: Array, tolerance: float) -> Mesh:
    """The next mesh."""
    structure = stations.structure
    parts = 1 + (errors > HALVE * tolerance) + 2 * (errors > _QUARTER * tolerance)
    # Neighbours go along, so that what is refined is not judged at its own edge.
    before, after, _ = structure.mesh.neighbours
    beside = structure.mesh.greatest_beside(parts[after], parts[before], 1)
    parts = np.max([parts, np.minimum(beside, 2), least_parts.astype(int)], axis=0)
    room = structure.fitted.is_pipe * structure.lengths / (_SHORTEST * structure.pipe("outside_diameter"))
    return Mesh(subdivide(structure.chainage, np.maximum(np.minimum(parts, (room + 0.01).astype(int)), 1)))
