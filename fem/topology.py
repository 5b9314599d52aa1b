"""A mesh: the nodes of a line, and those of its branches."""

from collections.abc import Sequence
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
    """The nodes of one line. Like a model, the mesh of the main line also lists all the others."""

    chainage: Array  # of each node
    branches: tuple["Mesh", ...] = ()

    @classmethod
    def of(cls, lines: Sequence["Mesh"]) -> "Mesh":
        return cls(lines[0].chainage, tuple(lines[1:]))

    @property
    def lines(self) -> list["Mesh"]:
        return [Mesh(self.chainage), *self.branches] if self.branches else [self]

    @property
    def count(self) -> int:
        """The number of elements in all its lines."""
        return len(self.chainage) - 1 + sum(branch.count for branch in self.branches)

    @cached_property
    def connectivity(self) -> Indices:
        """The first and the second node of each of the line's own elements."""
        first = np.arange(len(self.chainage) - 1)
        return np.column_stack([first, first + 1])

    @cached_property
    def neighbours(self) -> Neighbours:
        before = np.arange(len(self.chainage) - 2)
        return Neighbours(before, before + 1, before + 1)

    def at_ends(self, of_nodes: Array) -> tuple[Array, Array]:
        """For each element, the value at its first node and that at its second."""
        return of_nodes[:-1], of_nodes[1:]

    def greatest_beside(self, for_before: np.ndarray, for_after: np.ndarray, least: float) -> np.ndarray:
        """For each element, the most that any pair of neighbours gives it."""
        return np.maximum(np.maximum(np.append(for_before, least), np.append(least, for_after)), least)
