"""A mesh: its nodes, and which of them each element joins."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pipebed.record.arrays import Array, Indices


class Neighbours(NamedTuple):
    """Each two elements that follow each other in one line, and the node between them."""

    before: Indices
    after: Indices
    node: Indices


@dataclass(frozen=True, eq=False)
class Mesh:
    chainage: Array  # of each node, along its line
    connectivity: Indices  # the first and the second node of each element
    line: Indices  # of each element

    @classmethod
    def chain(cls, chainage: Array) -> "Mesh":
        """One line through these nodes."""
        first = np.arange(len(chainage) - 1)
        return cls(chainage, np.column_stack([first, first + 1]), np.zeros_like(first))

    @property
    def count(self) -> int:
        return len(self.connectivity)

    @cached_property
    def neighbours(self) -> Neighbours:
        """The elements of a line are numbered in order."""
        before = np.flatnonzero(self.line[:-1] == self.line[1:])
        return Neighbours(before, before + 1, self.connectivity[before, 1])

    def at_ends(self, of_nodes: Array) -> tuple[Array, Array]:
        """For each element, the value at its first node and that at its second."""
        return of_nodes[self.connectivity[:, 0]], of_nodes[self.connectivity[:, 1]]

    def greatest_beside(self, for_before: np.ndarray, for_after: np.ndarray, least: float) -> np.ndarray:
        """For each element, the most that any pair of neighbours gives it."""
        found = np.full(self.count, least)
        np.maximum.at(found, self.neighbours.before, for_before)
        np.maximum.at(found, self.neighbours.after, for_after)
        return found
