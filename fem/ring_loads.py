"""What the soil's reaction puts on the ring at each element end. A short peak spreads along the pipe."""

from functools import cached_property

import numpy as np

from pipebed.fem import restraints
from pipebed.fem.loading import Loading
from pipebed.fem.structure import Structure
from pipebed.record.arrays import Array, Indices
from pipebed.sections import spreading
from pipebed.sections.pipe import Pipe, by_pipe

_SERIES = np.arange(2.0, 42.0)


class RingLoads:
    """Q_i stands as it is, as in Annex A, while a slice of the ring carries it alone. Beyond that it is
    lowered to what its spreading leaves, but not below what the slice carries."""

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        self._for: tuple[Array, Array] | None = None
        self._harmonics: Array | None = None  # their decays and their weights, once they are needed
        self._parts = 3 if structure.has_tubes else 1

    @cached_property
    def _pipes(self) -> list[tuple[Pipe, Indices | slice]]:
        """Each with its elements."""
        pipes, pipe_of = self.structure.model.pipes, self.structure.pipe_of
        if len(pipes) == 1:
            return [(pipes[0], slice(None))]
        return [*by_pipe(pipes, pipe_of)]

    def of(self, soil: Array, loading: Loading) -> tuple[Array, Array, Array]:
        """Q_i as the springs give it; the ring's loads from `INDIRECT` on; and their gradients.

        The gradients are by the end's own displacement. They leave out how a spread load follows the
        springs nearby, which would tie distant elements to each other.
        """
        loads, gradients = restraints.indirect_load(self.structure.frames, soil, loading.traffic, self._parts)
        given = loads[:, 0].copy()
        if not self.structure.model.spreads_ring_loads:
            return given, loads, gradients
        if self._for is None or self._for[0] is not loading.pressure or self._for[1] is not loading.direct:
            self._prepare(loading)
        if np.count_nonzero(given > self._alone):
            self._lower(given, np.maximum(self._alone, self._spread(given, loading)), loads, gradients)
        return given, loads, gradients

    def _prepare(self, loading: Loading) -> None:
        self._for, self._harmonics = (loading.pressure, loading.direct), None
        pressure, direct = loading.pressure.reshape(-1, 2), loading.direct.reshape(-1, 2)
        alone = np.empty(pressure.shape)
        for pipe, own in self._pipes:
            alone[own] = spreading.carried_alone(pipe, self.structure.model.ring, pressure[own], direct[own])
        self._alone = alone.ravel()

    def _spread(self, given: Array, loading: Loading) -> Array:
        if self._harmonics is None:
            pressure = 0.5 * (loading.pressure[0::2] + loading.pressure[1::2])
            self._harmonics = np.empty((2, len(pressure), len(spreading.HARMONICS)))
            moments = spreading.arc_moments(self.structure.model.ring.support_angle, _SERIES)
            for pipe, own in self._pipes:
                self._harmonics[0, own] = spreading.decay(pipe, pressure[own, None], spreading.HARMONICS)
                self._harmonics[1, own] = spreading.parts(pipe, pressure[own], moments)
        spread = given.copy()
        for line, own in self.structure.stretches:
            ends = slice(2 * own.start, 2 * own.stop)
            if np.count_nonzero(given[ends] > self._alone[ends]):
                spread[ends] = spreading.spread(given[ends], line.lengths, *self._harmonics[:, own])
        return spread

    @staticmethod
    def _lower(given: Array, greatest: Array, loads: Array, gradients: Array) -> None:
        """The load keeps its direction."""
        over = np.flatnonzero(given > greatest)
        kept, way = greatest[over] / given[over], loads[over] / given[over, None]
        gradients[over] = kept[:, None, None] * (gradients[over] - way[:, :, None] * gradients[over, :1])
        loads[over] *= kept[:, None]
