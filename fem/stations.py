"""The results of §5.1.2(4) at every node of the route."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from pipebed.fem import element_ends as at
from pipebed.fem.bedding import Bedding
from pipebed.fem.equilibrium import Trial
from pipebed.fem.mesh import discontinuities
from pipebed.fem.model import COVER
from pipebed.fem.ovalisation import Ovalisations
from pipebed.fem.ring_loads import RingLoads
from pipebed.fem.structure import Structure
from pipebed.fem.tees import StressFactors
from pipebed.record.arrays import Array
from pipebed.sections.laws import base
from pipebed.soil.spring_law import AXIAL, BEARING, FLOOR, FLOOR_FRICTION, LATERAL, UPLIFT, WALL_FRICTION

Columns = dict[str, Array]

_APART = 1e-4  # of the two stations at a discontinuity, so that chainage always rises
_SAME_AXES = np.cos(np.radians(8.0))


class Stations:
    """One at each node, the mean of the two element ends there; but one for each side of a discontinuity.

    `read` follows the ovalisation through the history, so it must be given every step, in order.
    """

    def __init__(self, structure: Structure) -> None:
        self.structure, route = structure, structure.on_route
        nodes = np.arange(route.start, route.stop + 1)
        split = np.zeros(structure.count + 1, bool)
        split[np.searchsorted(structure.middle, discontinuities(structure.model))] = True
        before, after, between = structure.mesh.neighbours
        alike = np.einsum("eki,eki->ek", structure.frames[before], structure.frames[after]).min(axis=1)
        split[between] |= alike < _SAME_AXES
        split[between] |= structure.tubes[before] != structure.tubes[after]
        split[[route.start, route.stop]] = False
        self.split = split
        node = np.repeat(nodes, 1 + split[nodes])
        side = np.where(split[node], np.where(np.diff(node, prepend=-1) > 0, -1, 1), 0)
        chainage = structure.chainage[node] + _APART * side
        side[[0, -1]] = 1, -1
        # The step of a reducer stands across the pipe, and its forces are not in the route's axes.
        kept = ~structure.fitted.is_step[node - (side < 0)]
        node, side = node[kept], side[kept]
        self.node, self.chainage = node, chainage[kept]
        self._before, self._after = 2 * node - (side < 1), 2 * node - (side < 0)
        self.element = self._after // 2
        self.pipe_of = structure.pipe_of[self.element]
        self.stress_factors = StressFactors(structure, node, self.element)
        self.ring_loads, self._ovalisations = RingLoads(structure), Ovalisations(structure, self.element)
        self._history = self._ovalisations.initial_state()
        # Of the sections whose ovalisation is Annex A's.
        self._tubes = structure.tubes[self.element]
        beyond = self._tubes | ~structure.fitted.is_pipe[self.element]
        self._squash_load = np.where(beyond, np.inf, self.pipe("area") * self.pipe("yield_strength"))
        bent = self._tubes & np.isfinite(structure.bend_radius[self.element])
        self._bend_yields = np.where(bent, self.pipe("yield_strength") / self.pipe("young_modulus"), np.inf)
        # For the warnings: the columns of the station and step that has most of each size in `_keep_peaks`.
        self.peaks: dict[str, dict[str, float]] = {}

    def pipe(self, name: str) -> Array:
        return self.structure.pipe(name)[self.element]

    def mean(self, ends: Array) -> Array:
        return 0.5 * (ends[self._before] + ends[self._after])

    @cached_property
    def fixed(self) -> Columns:
        """The columns that no load changes."""
        structure = self.structure
        x, y, z = (structure.coordinates[self.node] + structure.model.axis.origin).T
        return {
            "chainage": self.chainage,
            "x": x,
            "y": y,
            "z": z,
            "outside_diameter": self.pipe("outside_diameter"),
            "wall_thickness": self.pipe("wall"),
        }

    def of_bedding(self, bedding: Bedding) -> Columns:
        """The columns that change only with the soil."""
        springs = self.mean(bedding.springs)
        return {
            "cover": self.mean(bedding.around[:, COVER]),
            "uplift_capacity": springs[:, UPLIFT],
            "bearing_capacity": springs[:, BEARING],
        }

    def surface_strains(self, values: Array) -> tuple[Array, Array]:
        """The greatest and the least. `values` has the columns of `element_ends` on its first axis."""
        curvature = np.hypot(values[at.CURVATURE], values[at.CURVATURE + 1])
        bending = curvature * values[at.INTENSITY] * (self.pipe("outside_diameter") / 2)
        above = below = bending
        if self.structure.has_tubes:
            above, below = np.where(self._tubes, values[at.WALL + base.ABOVE :], bending)
        if len(tees := self.stress_factors.at_tees):
            # A tee's factor acts on the bending strain too, or a law that yields would hide the tee.
            factor = np.ones(bending.shape)
            factor[..., tees] = self.stress_factors.of(*values[at.MOMENT : at.MOMENT + 2])[..., tees]
            above, below = factor * above, factor * below
        return values[at.AXIAL_STRAIN] + above, values[at.AXIAL_STRAIN] - below

    def read(self, trials: Sequence[Trial]) -> Columns:
        """The columns that loads change, each with a row for every trial."""
        ends = (at.element_ends(self.structure, trial, self.ring_loads) for trial in trials)
        stacked = np.array([self.mean(one) for one in ends])
        values = np.ascontiguousarray(stacked.transpose(2, 0, 1))
        force, soil = values[at.AXIAL_FORCE], values[at.SOIL : at.SOIL + 3]
        shear, indirect = np.hypot(values[at.SHEAR], values[at.SHEAR + 1]), values[at.INDIRECT]
        columns, self._history = self._ovalisations.read(values, shear, self._history)
        moment, curvature = values[at.MOMENT : at.MOMENT + 2], values[at.CURVATURE : at.CURVATURE + 2]
        springs, displacement = self.mean(trials[-1].springs), values[at.DISPLACEMENT : at.GROUND]
        vertical = np.where(soil[2] > 0, springs[:, BEARING], springs[:, UPLIFT])
        used = np.maximum(
            np.abs(soil[1]) / np.maximum(springs[:, LATERAL], 1e-300),
            np.abs(soil[2]) / np.maximum(vertical, 1e-300),
        )
        grip = springs[:, FLOOR_FRICTION] * np.maximum(soil[2], 0.0)
        if (floor := springs[:, FLOOR] > 0).any():
            used = np.where(floor, np.hypot(soil[0], soil[1]) / np.maximum(grip, 1e-6), used)
        columns["side_load"] = np.array([self.mean(trial.loading.side) for trial in trials])
        columns["lateral_capacity"] = springs[:, LATERAL] + grip
        columns["max_strain"], columns["min_strain"] = self.surface_strains(values)
        if self.structure.fitted.mitres:
            self._bend_mitres(columns)
        columns["stress_factor"] = self.stress_factors.of(*moment)
        for name, first in (("displacement", at.DISPLACEMENT), ("ground", at.GROUND)):
            columns |= {f"{name}_{axis}": values[first + i] for i, axis in enumerate("xyz")}
        for name, first in (("soil", at.SOIL), ("relative", at.RELATIVE)):
            columns |= {
                f"{name}_{way}": values[first + i] for i, way in enumerate(("axial", "lateral", "vertical"))
            }
        for name, first in (("moment", at.MOMENT), ("curvature", at.CURVATURE), ("shear", at.SHEAR)):
            columns[f"{name}_lateral"], columns[f"{name}_vertical"] = values[first], values[first + 1]
        columns |= {
            "displacement": np.sqrt((displacement**2).sum(axis=0)),
            "moment": np.hypot(*moment),
            "curvature": np.hypot(*curvature),
            "torsional_moment": values[at.TORQUE],
            "twist": values[at.TWIST],
            "torsional_rotation": np.arcsin(np.clip(values[at.ROTATION], -1, 1)),
            "effective_axial_force": force,
            "wall_axial_force": force + values[at.THRUST],
            "axial_strain": values[at.AXIAL_STRAIN],
            "elongation": values[at.AXIAL_STRAIN] + values[at.THERMAL],
            "shear_force": shear,
            "shear_deformation": shear / (self.pipe("shear_modulus") * self.pipe("area") / 2),
            "axial_capacity": springs[:, AXIAL]
            + grip
            + springs[:, WALL_FRICTION] * np.hypot(soil[1], soil[2]),
            "soil_utilisation": np.minimum(used, 1.0),
            "pressure": values[at.PRESSURE],
            "direct_load": values[at.DIRECT],
            "indirect_load": indirect,
            "ring_load": values[at.RING_LOAD],
        }
        self._keep_peaks(columns)
        return columns

    def _bend_mitres(self, columns: Columns) -> None:
        """The strain round a mitre is to that along it as their stresses are, or yield would hide it."""
        structure = self.structure
        mitred = np.isin(self.element, np.concatenate([own for _, own in structure.fitted.mitres]))
        ratio = mitred * (structure.hoop_factor / structure.stress_factor)[self.element]
        bending = (columns["max_strain"] - columns["min_strain"]) / 2
        columns["hoop_strain"] = columns["hoop_strain"] + ratio * bending

    def _keep_peaks(self, columns: Columns) -> None:
        yielded = np.abs(columns["effective_axial_force"]) > self._squash_load
        ignored = columns.pop("ignored_bulging")
        for name, size in (
            ("spread", columns["indirect_load"] - columns["ring_load"]),
            ("overload", columns["ring_overload"]),
            ("yielded", columns["ovalisation"] * yielded),
            ("bend", columns["ovalisation"] * (columns["hoop_strain"] > self._bend_yields)),
            ("bulging", (columns["hoop_strain"] + ignored) * (ignored > 0)),
        ):
            if size.max() > self.peaks.get(name, {"size": 0.0})["size"]:
                step, station = np.unravel_index(size.argmax(), size.shape)
                peak = {key: float(column[step, station]) for key, column in columns.items()}
                peak |= {key: float(column[station]) for key, column in self.fixed.items()}
                self.peaks[name] = peak | {"size": float(size.max())}
