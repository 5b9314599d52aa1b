"""Where a solved mesh is too coarse, and how far the governing results move when it is refined."""

from typing import NamedTuple

import numpy as np

from pipebed.fem import element_ends as at
from pipebed.fem.equilibrium import Trial
from pipebed.fem.route import subdivide
from pipebed.fem.stations import Stations
from pipebed.record.arrays import Array

# An element is halved where its own error may be this share of the tolerance, and quartered far above that.
HALVE, _QUARTER = 0.05, 2.0
_SHORTEST = 1 / 64  # diameters: no beam theory holds below
# Results below these shares of yield are not worth converging, nor one extreme that the other dwarfs.
_SMALL, _DWARFED = 0.005, 0.1


class Governing(NamedTuple):
    """Of one stage: greatest and least strain, moment and axial force; and the size to judge each by."""

    values: Array
    scales: Array


def survey(stations: Stations, trial: Trial) -> tuple[Governing, Array]:
    """A stage's governing results, and for each element a rough measure of its error against them."""
    structure = stations.structure
    ends = at.element_ends(structure, trial)
    values = stations.mean(ends).T
    most, least = stations.surface_strains(values)
    moment, force = (
        np.hypot(values[at.MOMENT], values[at.MOMENT + 1]).max(),
        np.abs(values[at.AXIAL_FORCE]).max(),
    )
    governing = np.array([most.max(), least.min(), moment, force])
    pipe = structure.model.pipes[0]
    strength = pipe.material.yield_strength
    strain = max(_SMALL * strength / pipe.material.young_modulus, _DWARFED * np.abs(governing[:2]).max())
    floors = (strain, strain, _SMALL * strength * pipe.section_modulus, 10 * _SMALL * strength * pipe.area)
    scales = np.maximum(np.abs(governing), floors)

    length, radius = structure.lengths, structure.pipe("outside_diameter") / 2
    first, last = ends[0::2], ends[1::2]

    def across(columns: slice) -> Array:
        return np.linalg.norm(last[:, columns] - first[:, columns], axis=1)

    def at_nodes(jump: Array) -> Array:
        jump = np.where(stations.split[1:-1], 0.0, jump)
        return np.maximum(np.append(jump, 0.0), np.append(0.0, jump))

    # The moment is linear in an element, where in truth the change of shear curves it.
    bulge = across(slice(at.SHEAR, at.SHEAR + 2)) * length / 8 / scales[2]
    # Neighbours that yield disagree about the strain at their common node.
    jumps = first[1:] - last[:-1]
    curving = np.hypot(jumps[:, at.CURVATURE], jumps[:, at.CURVATURE + 1]) * radius[1:]
    mismatch = at_nodes(curving + np.abs(jumps[:, at.EFFECTIVE_STRAIN])) / 4 / scales[:2].max()
    # Friction that changes within an element, as where slipping ends, misplaces some axial force.
    slipping = across(slice(at.SOIL, at.SOIL + 1)) * length / 24 / scales[3]
    # The chord of a bowed element is shorter than its arc.
    curvature = np.linalg.norm(trial.deformation[:, :, 1:].mean(axis=1), axis=1) / trial.intensity
    bowed = (curvature * length) ** 2 / 12
    return Governing(governing, scales), np.max([bulge, mismatch, slipping, bowed], axis=0)


def change(coarse: Governing, fine: Governing) -> float:
    return float((np.abs(fine.values - coarse.values) / fine.scales).max())


def refined(stations: Stations, errors: Array, least_parts: Array, tolerance: float) -> Array:
    """The nodes of the next mesh."""
    structure = stations.structure
    parts = 1 + (errors > HALVE * tolerance) + 2 * (errors > _QUARTER * tolerance)
    # Neighbours go along, so that what is refined is not judged at its own edge.
    beside = np.maximum(np.append(parts[1:], 1), np.append(1, parts[:-1]))
    parts = np.max([parts, np.minimum(beside, 2), least_parts.astype(int)], axis=0)
    room = structure.lengths / (_SHORTEST * structure.pipe("outside_diameter"))
    return subdivide(structure.chainage, np.maximum(np.minimum(parts, (room + 0.01).astype(int)), 1))
