"""Forces and deformations at both ends of every element, and the loads on the supports."""

from math import sqrt

import numpy as np

from pipebed.fem import beam
from pipebed.fem.equilibrium import Trial
from pipebed.fem.ring_loads import RingLoads
from pipebed.fem.structure import Structure
from pipebed.record.arrays import Array
from pipebed.sections.laws import base
from pipebed.soil.spring_law import FORCE
from pipebed.solvers.kernel import kernel

# Columns. Shear, moment and curvature are lateral, then vertical; soil and relative start with the axial.
AXIAL_FORCE, SHEAR, TORQUE, MOMENT, EFFECTIVE_STRAIN, CURVATURE, TWIST = 0, 1, 3, 4, 6, 7, 9
SOIL, RELATIVE, ROTATION, INTENSITY, AXIAL_STRAIN, THERMAL = 10, 13, 16, 17, 18, 19
PRESSURE, THRUST, DIRECT, INDIRECT, RING_LOAD, DISPLACEMENT, GROUND = 20, 21, 22, 23, 24, 25, 28
# The columns of `Response.wall` follow from here, if any element is a tube.
WALL = 31

_SLIGHT = 0.05  # the route counts as strained by at least this share of the yield strain
_EXTRAPOLATE = (sqrt(3) - 1) / 2  # from the two Gauss points to an end


def element_ends(structure: Structure, trial: Trial, ring_loads: RingLoads | None = None) -> Array:
    """Two rows for each element. Without `ring_loads`, their two columns are left out as NaN."""
    loading, wall = trial.loading, trial.section.wall
    count = 2 * structure.count
    ends = np.empty((count, WALL + base.WALL * (wall is not None)))
    if wall is not None:
        at_ends = wall + _EXTRAPOLATE * (wall - wall[:, ::-1])
        ends[:, WALL:] = np.maximum(at_ends, 0.0).reshape(count, base.WALL)
    ends[:, RELATIVE : ROTATION + 1] = trial.relative[:count]
    ends[:, PRESSURE], ends[:, THRUST], ends[:, DIRECT] = loading.pressure, loading.thrust, loading.direct
    ends[:, DISPLACEMENT:GROUND], ends[:, GROUND:WALL] = (
        trial.position[structure.end_node, :3],
        loading.ground[:count],
    )
    if ring_loads:
        ends[:, INDIRECT], on_ring, _ = ring_loads.of(trial.soil, loading)
        ends[:, RING_LOAD] = on_ring[:, 0]
    else:
        ends[:, INDIRECT : RING_LOAD + 1] = np.nan
    _fill(
        *(ends, trial.basic, trial.deformation, trial.twist, trial.intensity, trial.soil, loading.line),
        *(
            loading.free,
            loading.thermal,
            structure.frames,
            structure.lengths,
            structure.pipe("axial_stiffness"),
        ),
        *beam.chords(trial.geometry),
        np.ascontiguousarray(beam.turned_axes(trial.geometry)),
    )
    if len(fitted := structure.fitted.elements):
        ends.reshape(structure.count, 2, -1)[fitted[:, None], :, [EFFECTIVE_STRAIN, AXIAL_STRAIN]] = 0.0
    return ends


def greatest_strains(structure: Structure, trial: Trial) -> tuple[float, float]:
    """The greatest strain in a tail, and that on the route. Both are measured from the strain of fully
    restrained pipe, and divided by the yield strain."""
    stretch = np.abs(trial.deformation[:, 0, 0] + trial.loading.free[:, 0])
    bending = np.linalg.norm(trial.deformation[:, :, 1:], axis=2).max(axis=1)
    bending *= structure.pipe("outside_diameter") / 2
    if trial.section.wall is not None:
        bending = np.where(structure.tubes, trial.section.wall[..., base.ABOVE :].max(axis=(1, 2)), bending)
    strain = (stretch + bending) * structure.fitted.is_pipe
    strain *= structure.pipe("young_modulus") / structure.pipe("yield_strength")
    on_route = max(float(strain[structure.on_route].max()), _SLIGHT)
    strain[structure.on_route] = 0.0
    return float(strain.max()), on_route


def support_loads(structure: Structure, trial: Trial) -> Array:
    """A row for each support, in the route's axes: the three forces and three moments that the pipe puts on
    it, and the pipe's three movements over it."""
    held, own = structure.held, slice(2 * structure.count, 2 * structure.count + len(structure.supports))
    turn = trial.position[held.node[own], 3:]
    sines = 2 * turn[:, :1] * np.einsum("pki,pi->pk", structure.frames[held.element[own], 1:], turn[:, 1:])
    return np.hstack(
        [trial.soil[own, FORCE : FORCE + 4], held.clamp[own, None] * sines, trial.relative[own, :3]]
    )


@kernel(error_model="numpy")
def _fill(
    ends: Array,
    basic: Array,
    deformation: Array,
    twist: Array,
    intensity: Array,
    soil: Array,
    line: Array,
    free: Array,
    thermal: Array,
    frames: Array,
    lengths: Array,
    axial_stiffness: Array,
    chord: Array,
    now: Array,
    axes: Array,
) -> None:
    """Soil and line loads are lumped at the nodes. Spread out again, they carry N and V on to the ends."""
    for e in range(len(lengths)):
        for end in range(2):
            row, outward = 2 * e + end, 2 * end - 1
            along = across = upward = 0.0
            for i in range(3):
                load = line[row, i]
                for k in range(3):
                    load -= soil[row, FORCE + k] * frames[e, k, i]
                load *= 0.5 * outward * lengths[e]
                along += load * chord[e, i]
                across += load * axes[e, end, 0, i]
                upward += load * axes[e, end, 1, i]
                ends[row, SOIL + i] = 0.0 - soil[row, FORCE + i]
            ends[row, AXIAL_FORCE] = basic[e, 0] - along
            ends[row, EFFECTIVE_STRAIN] = deformation[e, 0, 0] - along / axial_stiffness[e]
            ends[row, AXIAL_STRAIN] = ends[row, EFFECTIVE_STRAIN] + free[e, 0] - thermal[e]
            for plane in range(2):
                first, last = basic[e, 1 + 2 * plane], basic[e, 2 + 2 * plane]
                ends[row, MOMENT + plane] = last if end else 0.0 - first
                # The axial force acts along the chord, and so partly across the section at its end.
                tilt = 0.0
                for i in range(3):
                    tilt += chord[e, i] * axes[e, end, plane, i]
                ends[row, SHEAR + plane] = (
                    (first + last) / now[e] + (upward if plane else across) - basic[e, 0] * tilt
                )
                near, far = deformation[e, end, 1 + plane], deformation[e, 1 - end, 1 + plane]
                ends[row, CURVATURE + plane] = (near + _EXTRAPOLATE * (near - far)) / intensity[e]
            ends[row, TORQUE], ends[row, TWIST] = basic[e, 5], twist[e]
            ends[row, INTENSITY], ends[row, THERMAL] = intensity[e], thermal[e]
