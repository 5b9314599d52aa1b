"""The pipe far beyond an infinite end. It has no stations, but friction fully restrains it there."""

from dataclasses import replace

import numpy as np

from pipebed.fem.section_forces import section_forces
from pipebed.fem.stations import Columns, Stations
from pipebed.record.checks import Check
from pipebed.sections.codes.base import SectionForces
from pipebed.sections.pipe import Pipe

_NOTE = "This is the pipe far beyond this end of the route, where friction fully restrains it."
_VANISH = ("elongation", "moment", "moment_lateral", "moment_vertical", "torsional_moment", "shear_force")


def end_stations(stations: Stations) -> list[int]:
    """The index of the station at each infinite end."""
    ends = zip((0, len(stations.chainage) - 1), stations.structure.model.ends, strict=True)
    return [station for station, end in ends if end == "infinite"]


def fully_restrained(
    stations: Stations, stage: int, pipe: Pipe, station: int, columns: Columns
) -> SectionForces:
    """The section at that station, were it straight and unable to lengthen under its heat and pressure."""
    heat = columns["elongation"] - columns["axial_strain"]
    thrust = columns["wall_axial_force"] - columns["effective_axial_force"]
    force = -pipe.axial_stiffness * heat - (1 - 2 * pipe.material.poisson_ratio) * thrust
    held = columns | dict.fromkeys(_VANISH, 0 * heat)
    held |= dict.fromkeys(("axial_strain", "max_strain", "min_strain"), -heat)
    held |= {"effective_axial_force": force, "wall_axial_force": force + thrust}
    return section_forces(stations, stage, pipe, np.array([station]), held)


def failures(checks: list[Check]) -> list[Check]:
    """Checks of that section are listed only if they fail, with a note that says where it lies."""
    return [replace(one, note=f"{_NOTE} {one.note}".strip()) for one in checks if not one.passed]
