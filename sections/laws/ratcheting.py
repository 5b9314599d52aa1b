"""The ovalisation of a ring under earth load while its wall flows along the pipe. Annex A has no such flow.

Von Mises' flow rule turns a small hoop bending stress σ into the plastic hoop strain ¾ σ f_y²/s³ for each
unit of plastic axial strain, with s² = f_y² − ¾ σ_hoop². So the ring creeps on in the shape of its elastic
ovalisation, until pressure rerounds it enough to carry the load.
"""

from collections.abc import Sequence

import numpy as np

from pipebed.record.arrays import Array, Indices
from pipebed.sections.pipe import Pipe


class Ratchet:
    """Its history has two rows: the plastic axial strain, and the plastic ovalisation."""

    def __init__(self, pipes: Sequence[Pipe], pipe_of: Indices) -> None:
        rows = [
            (
                pipe.mean_radius / pipe.wall,
                steel.young_modulus / (1 - steel.poisson_ratio**2),
                steel.yield_strength,
            )
            for pipe in pipes
            for steel in [pipe.material]
        ]
        self._slenderness, self._modulus, self._strength = np.array(rows)[pipe_of].T

    def initial_state(self) -> Array:
        return np.zeros((2, len(self._strength)))

    def follow(self, plastic: Array, elastic: Array, pressure: Array, history: Array) -> tuple[Array, Array]:
        """The ovalisation in each step, and the history after them. `elastic` is that by earth load."""
        stiffened = np.maximum(1 + 4 * pressure * self._slenderness**3 / self._modulus, 1e-3)
        left = np.maximum(1 - 0.75 * (pressure * self._slenderness / self._strength) ** 2, 1e-2)
        rate = 0.75 * self._modulus / (self._strength * left**1.5)
        (last, kept), found = history, np.empty(elastic.shape)
        for step, strain in enumerate(plastic):
            flow = rate[step] * np.abs(strain - last)
            # Rerounding takes a part of the ring's load as it ovalises. Outside pressure adds one.
            relief = np.clip(flow * (1 - 1 / stiffened[step]), -10.0, None) + 1e-12
            kept, last = kept * np.exp(-relief) - flow * elastic[step] * np.expm1(-relief) / relief, strain
            found[step] = elastic[step] + kept / stiffened[step]
        return found, np.array([last, kept])
