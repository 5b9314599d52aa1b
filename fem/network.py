"""Several lines as one structure. It is solved as a whole, and read line by line."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pipebed.fem.bedding import Bedding
from pipebed.fem.blocks import Blocks
from pipebed.fem.contacts import Contacts
from pipebed.fem.fitted import Fitted
from pipebed.fem.restraints import Restraints
from pipebed.fem.structure import Structure
from pipebed.record.arrays import Array, Indices


class Part(NamedTuple):
    """Where the rows of one line lie in those of the whole."""

    elements: slice
    ends: slice
    nodes: Indices  # the first of a branch is one of the line that it leaves
    restraints: Indices


class Network(Structure):
    """Line follows line, so that each element still ends in the next node. The restraints are the soil at
    all element ends, and then all supports. What goes by chainage is asked of the lines."""

    def __init__(self, lines: Sequence[Structure]) -> None:
        self._lines, main = list(lines), lines[0].model
        starts = np.cumsum([0, *(line.count for line in lines)]).tolist()
        self.count = starts[-1]
        self.parts: list[Part] = []
        held = 2 * self.count
        for line, start, branch in zip(lines, starts, (None, *main.branches), strict=False):
            nodes, end = np.arange(start, start + line.count + 1), start + line.count
            if branch:
                nodes[0] = self.parts[branch.parent].nodes[lines[branch.parent].node_at(branch.at)]
            supports = len(line.held.node) - 2 * line.count
            rows = np.append(np.arange(2 * start, 2 * end), np.arange(held, held + supports))
            self.parts.append(Part(slice(start, end), slice(2 * start, 2 * end), nodes, rows))
            held += supports
        pairs = list(zip(lines, self.parts, strict=True))
        self.connectivity = np.vstack([part.nodes[line.connectivity] for line, part in pairs])
        self.end_node = self.connectivity.ravel()
        for name in ("frames", "lengths", "middle", "bend_radius", "tubes", "moment_factor"):
            setattr(self, name, np.concatenate([getattr(line, name) for line in lines]))
        routes = [np.arange(self.count)[part.elements][line.on_route] for line, part in pairs]
        self.on_route = np.concatenate(routes)  # type: ignore[assignment]

        number = {pipe: 0 for line in lines for pipe in line.model.pipes}
        number = {pipe: index for index, pipe in enumerate(number)}
        self.model, self._properties = replace(main, pipes=tuple(number)), {}
        self.pipe_of = np.concatenate(
            [np.array([number[pipe] for pipe in line.model.pipes])[line.pipe_of] for line in lines]
        )
        self.tube_bends = [(one, own + p.elements.start) for line, p in pairs for one, own in line.tube_bends]
        self.law, self.has_tubes = self._law(), bool(self.tubes.any())

        renumbered = [
            line.held._replace(
                node=part.nodes[line.held.node], element=line.held.element + part.elements.start
            )
            for line, part in pairs
        ]
        self.held = Restraints(*map(self.by_restraint, zip(*renumbered, strict=True)))
        self.fitted = Fitted.joined([line.fitted for line in lines])
        self.contacts = Contacts.joined([(line.contacts, part.restraints) for line, part in pairs])
        self.blocks = Blocks.joined([(line.blocks, part.restraints) for line, part in pairs])
        self.has_gap = any(line.has_gap for line in lines)
        self.laid_in, self.beddings = self._joined([line.laid_in for line in lines]), []
        last = self.laid_in
        for index in range(len(main.stages)):
            if any(line.model.stages[index].surroundings for line in lines):
                last = self._joined([line.beddings[index] for line in lines])
            self.beddings.append(last)

    @property
    def lines(self) -> list[Structure]:
        return self._lines

    def by_restraint(self, of_lines: Sequence[np.ndarray]) -> np.ndarray:
        pairs = list(zip(of_lines, (2 * line.count for line in self.lines), strict=True))
        return np.concatenate([rows[:ends] for rows, ends in pairs] + [rows[ends:] for rows, ends in pairs])

    def by_node(self, of_lines: Sequence[Array]) -> Array:
        """What two lines have at their tee is added."""
        whole = np.zeros((self.count + 1, *of_lines[0].shape[1:]))
        for part, rows in zip(self.parts, of_lines, strict=True):
            whole[part.nodes] += rows
        return whole

    def _joined(self, beddings: Sequence[Bedding]) -> Bedding:
        around = np.vstack([one.around for one in beddings])
        return Bedding(around, self.by_restraint([one.springs for one in beddings]))

    def hand_back(self, stage: int) -> None:
        """The soil of that stage, once the pipe's place has changed it, to the lines that are read."""
        around, springs = self.beddings[stage]
        for line, part in zip(self.lines, self.parts, strict=True):
            own = line.beddings[stage]
            own.around[:], own.springs[:] = around[part.ends], springs[part.restraints]

    def _of_each(self, method: Callable[[Structure, Array], Array], pressure: Array) -> Array:
        return np.concatenate([method(line, pressure[own]) for line, own in self.stretches])

    def intensity(self, pressure: Array) -> Array:
        return self._of_each(Structure.intensity, pressure)

    def flexibility(self, pressure: Array) -> Array:
        return self._of_each(Structure.flexibility, pressure)


def joined(lines: Sequence[Structure]) -> Structure:
    return Network(lines) if lines[1:] else lines[0]
