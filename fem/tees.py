"""The stress factors at the stations of a line: those of its bends, and those of its tees."""

import numpy as np

from pipebed.fem.structure import Structure
from pipebed.record.arrays import Array, Indices


class StressFactors:
    """The factors of a tee act on the run at either side of it, and on the branch at its start."""

    def __init__(self, structure: Structure, node: Indices, element: Indices) -> None:
        self._of_bends = structure.stress_factor[element]
        self.tees = [
            (station, structure.frames[element[station], 1:] @ tee.other, tee.in_plane, tee.out_of_plane)
            for tee in structure.model.tees
            for station in np.flatnonzero(node == structure.node_at(tee.chainage)).tolist()
        ]
        self.at_tees = np.unique([station for station, *_ in self.tees]).astype(int)

    def of(self, lateral: Array, vertical: Array) -> Array:
        """What the resultant of these moments is multiplied by: √((i_i M_i)² + (i_o M_o)²)/M at a tee.

        The last axis runs over the stations.
        """
        factors = np.broadcast_to(self._of_bends, lateral.shape).copy()
        for station, (aside, up), in_plane, out_of_plane in self.tees:
            one, two = lateral[..., station], vertical[..., station]
            # Two legs in line have no plane, and then the whole moment counts as out of it.
            within = (one * aside + two * up) ** 2 / max(aside**2 + up**2, 1e-4)
            share = within / np.maximum(one**2 + two**2, 1e-300)
            factor = np.sqrt(out_of_plane**2 + share * (in_plane**2 - out_of_plane**2))
            factors[..., station] = np.maximum(factors[..., station], factor)
        return factors
