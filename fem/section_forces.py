"""What a design code is given of the stations."""

import numpy as np

from pipebed.fem.model import COVER
from pipebed.fem.stations import Columns, Stations
from pipebed.record.arrays import Indices
from pipebed.sections.bend import Bend
from pipebed.sections.codes.base import SectionForces
from pipebed.sections.pipe import Pipe
from pipebed.sections.ring import bend_factor
from pipebed.soil.spring_law import AXIAL

_READ = (
    *("pressure", "direct_load", "indirect_load", "side_load"),
    *("wall_axial_force", "effective_axial_force", "moment", "torsional_moment", "shear_force"),
    *("axial_strain", "elongation", "max_strain", "min_strain", "hoop_strain"),
    *("ovalisation", "earth_ovalisation", "diameter_loss", "ring_overload", "stress_factor"),
)


def section_forces(
    stations: Stations, index: int, pipe: Pipe, own: Indices, columns: Columns
) -> SectionForces:
    """The sections at the stations `own` in the stage of that index, for one step after the other."""
    structure, stage = stations.structure, stations.structure.model.stages[index]
    radius = structure.pressure_radius[stations.element]
    mitred = radius != structure.bend_radius[stations.element]
    same = {
        "chainage": stations.chainage,
        "cover": stations.mean(structure.beddings[index].around[:, COVER]),
        "gripped": (stations.mean(structure.beddings[index].springs[:, AXIAL]) > 0).astype(float),
        "mitre_factor": bend_factor(pipe.outside_diameter, np.where(mitred, radius, np.inf)),
        "bend_radius": radius,
        "hoop_factor": structure.hoop_factor[stations.element],
    }
    read = {name: columns[name] for name in _READ} | _in_planes(stations, columns)
    flat = {name: column[..., own].ravel() for name, column in read.items()}
    if len(structure.fitted.elements):
        # The checks of a pipe are not for its valves and joints, which get no forces, and factors of 1.
        is_pipe = np.resize(structure.fitted.is_pipe[stations.element[own]], len(flat["moment"]))
        idle = {name: float(name.endswith(("_factor", "_relief"))) for name in flat}
        flat = {name: np.where(is_pipe, one, idle[name]) for name, one in flat.items()}
    flat |= {name: np.tile(column[own], len(flat["moment"]) // len(own)) for name, column in same.items()}
    return SectionForces(
        pipe,
        structure.model.ring,
        stage.pressure_factor,
        stage.test,
        stage=stage.name,
        line=structure.model.name,
        **flat,
    )


def _in_planes(stations: Stations, columns: Columns) -> Columns:
    """The moments and stress factors in and out of the plane of each bend or tee, shaped as the columns.
    In straight pipe that plane is the vertical one."""
    structure, element = stations.structure, stations.element
    pressure = columns["pressure"]
    way = np.tile((0.0, 1.0), (len(element), 1))
    factors, relief = np.tile(structure.stress_factor[element], (2, 1)), np.ones(pressure.shape)
    if len(own := np.flatnonzero(np.isin(element, structure.bends))):
        bent = element[own]
        inward = structure.model.axis.curvature_vector(structure.middle[bent])
        way[own] = np.einsum("eki,ei->ek", structure.frames[bent, 1:], inward)
        sizes = (structure.pipe(name)[bent] for name in ("mean_radius", "wall", "young_modulus"))
        bend = Bend(structure.bend_radius[bent], *sizes)
        factors[1, own], relief[..., own] = bend.out_of_plane_factor, bend.relief(pressure[..., own])
    for station, other, in_plane, out_of_plane in stations.stress_factors.tees:
        # With a second fitting there, or two legs in line, no one plane holds.
        if factors[:, station].max() > 1 or np.hypot(*other) < 0.01:
            factors[:, station] = max(factors[:, station].max(), in_plane, out_of_plane)
        else:
            way[station], factors[:, station] = other, (in_plane, out_of_plane)
        relief[..., station] = 1.0
    torsion = np.ones(len(element))
    for tee in structure.model.tees:
        there = stations.node == structure.node_at(tee.chainage)
        torsion[there] = np.maximum(torsion[there], tee.torsion)
    aside, up = way.T / np.linalg.norm(way, axis=1)
    lateral, vertical = columns["moment_lateral"], columns["moment_vertical"]
    return {
        "in_plane_moment": aside * lateral + up * vertical,
        "out_of_plane_moment": up * lateral - aside * vertical,
        "in_plane_factor": np.broadcast_to(factors[0], pressure.shape),
        "out_of_plane_factor": np.broadcast_to(factors[1], pressure.shape),
        "torsion_factor": np.broadcast_to(torsion, pressure.shape),
        "bend_relief": relief,
    }
