"""Supports that slide at a resistance, as anchor blocks do.

Pushes in several directions share it: the block slides where Σ (F/R)² = 1, square to that surface. A push
downward takes no share, since it adds to the friction under a block. That is left to the block's own spring.
"""

from collections.abc import Sequence
from math import sqrt
from typing import NamedTuple

import numpy as np

from pipebed.fem.model import Support
from pipebed.record.arrays import Array, Indices
from pipebed.soil.spring_law import AXIAL, BEARING, FORCE, LATERAL, TANGENT
from pipebed.solvers.kernel import kernel

# Of its stiffness, left in the tangent of a block that slides. It adds no force.
_RESIDUAL = 1e-9
# A block that has just slid sits on its limit; rounding must not decide whether it sticks there.
_ON_LIMIT = 1 + 1e-9
_NEARLY = 0.99
_SPRINGS = (AXIAL, LATERAL, BEARING)


class Blocks(NamedTuple):
    rows: Indices  # among the restraints
    down: Array  # of each: ±1 for the route's axis that is nearest to plumb, and 0 for the other two

    @classmethod
    def of(cls, supports: Sequence[Support], frames: Array, first: int) -> "Blocks":
        """`frames` are those at each support, and `first` is the restraint of the first."""
        own = np.array([index for index, support in enumerate(supports) if support.resistance], np.intp)
        rise = frames[own, :, 2]
        # The axes of a leg at 45° are equally steep, and rounding must not choose between them.
        plumb = (np.abs(rise) + np.array([0.0, 0.0, 1e-6])).argmax(axis=1)
        return cls(first + own, -np.sign(rise) * np.eye(3)[plumb])

    @classmethod
    def joined(cls, of_lines: Sequence[tuple["Blocks", Indices]]) -> "Blocks":
        """Those of each line, with the places of its restraints among those of all."""
        rows = np.concatenate([places[one.rows] for one, places in of_lines])
        return cls(rows, np.concatenate([one.down for one, _ in of_lines]))

    def slide(self, springs: Array, relative: Array, last: Array, response: Array, slip: Array) -> None:
        """Rewrites the response and the new slip that the springs gave each by itself."""
        if len(self.rows):
            _slide(self.rows, self.down, springs, relative, last, response, slip)

    def sliding(self, springs: Array, response: Array) -> Indices:
        """The restraints that slide, or are about to."""
        resistance, force = springs[self.rows][:, _SPRINGS], response[self.rows, FORCE : FORCE + 3]
        used = np.divide(force, resistance, out=np.zeros_like(force), where=resistance > 0)
        shared = np.linalg.norm(used * (used * self.down <= 0), axis=1)
        return self.rows[np.maximum(shared, np.abs(used).max(axis=1)) > _NEARLY]


@kernel(error_model="numpy")
def _slide(
    rows: Indices, down: Array, springs: Array, relative: Array, last: Array, response: Array, slip: Array
) -> None:
    # By direction: the elastic force over the resistance, and k/R². Both are zero if it takes no share.
    used, rate = np.empty(3), np.empty(3)
    for b in range(len(rows)):
        row = rows[b]
        for i in range(3):
            resistance, reach = springs[row, _SPRINGS[i]], springs[row, _SPRINGS[i] + 1]
            stretch = relative[row, i] - last[row, i]
            shares = resistance > 0 and stretch * down[b, i] <= 0
            used[i], rate[i] = (stretch / reach, 1 / (resistance * reach)) if shares else (0.0, 0.0)
        if sqrt(used[0] ** 2 + used[1] ** 2 + used[2] ** 2) <= _ON_LIMIT:
            continue
        # The slip is flow × F/R², which leaves F/R = used/(1 + flow × rate).
        flow = fall = 0.0
        for _ in range(60):
            square = fall = 0.0
            for i in range(3):
                lever = 1 + flow * rate[i]
                square += (used[i] / lever) ** 2
                fall += (used[i] / lever) ** 2 * rate[i] / lever
            if abs(square - 1) < 1e-14:
                break
            flow += (sqrt(square) - 1) * square / fall  # Newton on 1/√square, which is nearly straight
        for i in range(3):
            if not rate[i]:
                continue
            resistance, reach = springs[row, _SPRINGS[i]], springs[row, _SPRINGS[i] + 1]
            lever = 1 + flow * rate[i]
            response[row, FORCE + i] = resistance * used[i] / lever
            slip[row, i] = relative[row, i] - reach * used[i] / lever
            response[row, TANGENT + 4 * i] = (1 / lever + _RESIDUAL) * resistance / reach
            used[i] /= reach * lever**2
        for i in range(3):
            for j in range(3):
                response[row, TANGENT + 3 * i + j] -= used[i] * used[j] / fall
