"""Where a pulled pipe lies in its hole, by small deflections and finite differences.

It is too rough to be judged, and ten times as quick as the beam. It finds the positions of the pullback that
are worth solving, and tells the beam where the pipe touches, which Newton's method is slow to find.
"""

from typing import NamedTuple

import numpy as np

from pipebed.fem.bore import BoreAxis
from pipebed.fem.model import FLUID, HEAD, SPRINGS, Model
from pipebed.fem.route import frames
from pipebed.record.arrays import Array, integral
from pipebed.sections.codes.flotation import submerged_area
from pipebed.soil import spring_law
from pipebed.soil.spring_law import AXIAL, GAP, TANGENT, WALL_FRICTION
from pipebed.solvers.kernel import kernel

_FEWEST, _COARSER = 100, 4  # nodes that are solved from nothing; each mesh starts from one this much coarser
_ITERATIONS, _SEARCHES, _SLOPE = 80, 12, 0.5
_CALM, _MARGIN, _THINNER = 0.05, 6, 8  # a change from node to node; the elements kept fine beside one
_NEAR = 0.1  # of the length
_SETTLED = 1e-3  # of the greatest contact load


class Sketch(NamedTuple):
    """At each node, by the model's chainage."""

    first: float  # where the model starts in the bore
    nodes: Array
    across: Array  # to the left of the hole's axis, and above it
    tension: Array
    curvature: Array
    contact: Array
    settled: bool

    def on(self, first: float, nodes: Array) -> Array:
        """The offsets at another model's nodes, whose ends are in the middle of the hole."""
        across = np.column_stack(
            [np.interp(first + nodes, self.first + self.nodes, w) for w in self.across.T]
        )
        across[[0, -1]] = 0.0
        return across

    def position(self, model: Model) -> Array:
        """Displacements and rotations, as the beam has them."""
        nodes, across = self.nodes, self.across
        axes = frames(model.axis.direction(nodes))
        bending = np.einsum("nki,ni->nk", axes[:, 1:], model.axis.curvature_vector(nodes))
        slope = np.gradient(across, nodes, axis=0)
        strain = self.tension / model.pipes[0].axial_stiffness + (bending * across - slope**2 / 2).sum(axis=1)
        along = integral(nodes, strain)
        along -= np.interp(model.supports[0].chainage, nodes, along)
        left, up = (slope + along[:, None] * bending).T
        half = (left[:, None] * axes[:, 2] - up[:, None] * axes[:, 1]) / 2
        moved = np.einsum("nk,nki->ni", np.column_stack([along, across]), axes)
        turned = np.column_stack([np.ones(len(nodes)), half])
        return np.hstack([moved, turned / np.linalg.norm(turned, axis=1, keepdims=True)])


def sketch(model: Model, nodes: Array, start: Sketch | None = None) -> Sketch:
    """Of a model of `Hole.pulled`. `start` serves if it is of nearly the same stretch of the hole."""
    assert isinstance(model.axis, BoreAxis)
    first = model.axis.first
    if len(nodes) < 3:
        return Sketch(first, nodes, np.zeros((2, 2)), np.zeros(2), np.zeros(2), np.zeros(2), False)
    strip = _Strip(model, first, nodes)
    if start and start.settled:
        apart = np.abs(start.first + start.nodes[[0, -1]] - first - nodes[[0, -1]]).max()
        if apart < _NEAR * nodes[-1] and (found := strip.solve(start.on(first, nodes))).settled:
            return found
    if len(nodes) <= _FEWEST:
        return strip.solve(np.zeros((len(nodes), 2)))
    return strip.solve(sketch(model, np.r_[nodes[:-2:_COARSER], nodes[-1]]).on(first, nodes))


def thinned(nodes: Array, outline: Sketch, kinks: Array) -> Array:
    """All the nodes near a kink or a change of the contact load, and every eighth between."""
    contact = outline.contact
    level = np.maximum(np.maximum(contact[1:], contact[:-1]), _CALM * contact.max())
    changes = np.abs(np.diff(contact)) > _CALM * level
    changes[np.clip(outline.nodes.searchsorted(kinks) - 1, 0, len(changes) - 1)] = True
    busy = np.convolve(changes, np.ones(2 * _MARGIN + 1))[_MARGIN:-_MARGIN] > 0
    element = np.clip(outline.nodes.searchsorted(nodes) - 1, 0, len(busy) - 1)
    return nodes[busy[element] | (np.arange(len(nodes)) % _THINNER == 0)]


class _Strip:
    """EI (κ + w″)″ − (T w′)′ − T κ + the wall's reaction = the weight, with both ends in the middle."""

    def __init__(self, model: Model, first: float, nodes: Array) -> None:
        pipe, around = model.pipes[0], model.surroundings.at(nodes, nodes)
        self.first, self.nodes, self.steps = first, nodes, np.diff(nodes)
        self.length = np.convolve(self.steps, [0.5, 0.5])
        self.springs, self.relative = np.ascontiguousarray(around[:, SPRINGS]), np.zeros((len(nodes), 4))
        self.slip = np.zeros_like(self.relative)
        middles = model.axis.direction((nodes[1:] + nodes[:-1]) / 2)
        ways = np.vstack([middles[:1], middles[1:] + middles[:-1], middles[-1:]])
        axes = frames(ways / np.linalg.norm(ways, axis=1, keepdims=True))
        self.turn = np.einsum("nki,ni->nk", axes[1:-1, 1:], np.diff(middles, axis=0))
        lift = around[:, FLUID] * submerged_area(
            np.full(len(nodes), pipe.coated_diameter / 2), around[:, HEAD]
        )
        lift = (lift - pipe.weight) * model.self_weight
        self.load = (self.length * lift)[:, None] * axes[:, 1:, 2]
        self.ahead = 1 if model.supports[0].chainage > model.supports[1].chainage else -1
        self.drag = self.springs[:, AXIAL] - self.ahead * lift * np.convolve(middles[:, 2], [0.5, 0.5])
        self.tail = float(np.linalg.norm(model.laying[0].point_loads[0].force))
        self.rigidity = pipe.bending_stiffness / self.length[1:-1]
        # The lower band of the bending stiffness, for both ways of each inner node in turn.
        before, after, rigidity = 1 / self.steps[:-1], 1 / self.steps[1:], self.rigidity
        own, band = before + after, np.zeros((5, len(nodes) - 2))
        band[0] = rigidity * own**2
        band[0, :-1] += (rigidity * before**2)[1:]
        band[0, 1:] += (rigidity * after**2)[:-1]
        band[2, :-1] = -(rigidity * own * after)[:-1] - (rigidity * own * before)[1:]
        band[4, :-2] = (rigidity * before * after)[1:-1]
        self.band = np.repeat(band, 2, axis=1)

    def _wall(self, across: Array) -> Array:
        self.relative[:, 1:3] = across
        return spring_law.respond(self.springs, self.relative, self.slip, 1.0)[0]

    def _tension(self, contact: Array) -> Array:
        """In each element."""
        gained = (self.length * (self.drag + self.springs[:, WALL_FRICTION] * contact))[:: self.ahead]
        return (self.tail + gained[:-1].cumsum())[:: self.ahead]

    def _unbalanced(self, across: Array, tension: Array) -> tuple[Array, Array]:
        """Of the pipe and its weight, without the wall; and the pipe's turn at each inner node."""
        steps = self.steps[:, None]
        slope, moment = (across[1:] - across[:-1]) / steps, np.zeros_like(across)
        turn = self.turn + slope[1:] - slope[:-1]
        moment[1:-1] = self.rigidity[:, None] * turn
        shear = (moment[1:] - moment[:-1]) / steps - tension[:, None] * slope
        pressed = (tension[1:, None] + tension[:-1, None]) / 2 * self.turn
        return shear[1:] - shear[:-1] - pressed - self.load[1:-1], turn

    def solve(self, across: Array) -> Sketch:
        length, wall, settled = self.length[1:-1], self._wall(across), False
        # Until the pipe is on the wall, its contact load says nothing of the friction.
        contact = np.hypot(*self.load.T) / self.length
        for _ in range(_ITERATIONS):
            tension = self._tension(contact)
            inner = self._unbalanced(across, tension)[0]
            residual = inner + length[:, None] * wall[1:-1, 1:3]
            band, taut = self.band.copy(), np.maximum(tension, 0.0) / self.steps
            for way in (0, 1):
                band[0, way::2] += taut[1:] + taut[:-1] + length * wall[1:-1, TANGENT + 4 + 4 * way]
                band[2, way::2] -= taut[1:]
            band[1, 0::2] = length * wall[1:-1, TANGENT + 5]
            solution = _solved(band, -residual.ravel())
            if not np.isfinite(solution).all():
                break
            change = np.zeros_like(across)
            change[1:-1] = solution.reshape(-1, 2)
            # What the wall would give, were it linear, is in balance however far the step overshoots.
            further = self._unbalanced(across + change, tension)[0]
            balanced = -further / length[:, None]
            across, wall = self._search(
                across, change, inner, further - inner, float(np.vdot(change[1:-1], residual))
            )
            before, contact = contact, np.hypot(wall[:, 1], wall[:, 2])
            contact[1:-1] = np.minimum(contact[1:-1], np.hypot(*balanced.T))
            allowed = _SETTLED * max(contact.max(), 1.0)
            still = abs(self.length @ (contact - before)) <= 10 * _SETTLED * max(self.length @ contact, 1.0)
            if settled := bool(still and np.abs(wall[1:-1, 1:3] - balanced).max() <= allowed):
                break
        tension = self._tension(contact)
        curvature = np.r_[0, np.hypot(*self._unbalanced(across, tension)[1].T) / length, 0]
        at_nodes = np.convolve(np.r_[tension[0], tension, tension[-1]], [0.5, 0.5], "valid")
        return Sketch(self.first, self.nodes, across, at_nodes, curvature, contact, settled)

    def _search(
        self, across: Array, change: Array, inner: Array, gained: Array, descent: float
    ) -> tuple[Array, Array]:
        """Shortens a step that runs far into the wall. The pipe's own forces are linear along it."""
        first, rate = np.vdot(change[1:-1], inner), np.vdot(change[1:-1], gained)
        weighted, low, high = self.length[:, None] * change, 0.0, np.inf
        share = min(1.0, 4 * self.springs[:, GAP].max() / max(np.abs(change).max(), 1e-300)) or 1.0
        for _ in range(_SEARCHES):
            wall = self._wall(moved := across + share * change)
            slope = first + share * rate + np.vdot(weighted, wall[:, 1:3])
            if slope <= -_SLOPE * descent and (high == np.inf or slope >= _SLOPE * descent):
                break
            low, high = (low, share) if slope > 0 else (share, high)
            share = (low + high) / 2
        return moved, wall


@kernel(error_model="numpy")
def _solved(band: Array, load: Array) -> Array:
    """By elimination in a symmetric matrix whose row k holds the k-th diagonal. Both are overwritten."""
    reach, count = band.shape
    for i in range(count):
        for j in range(1, min(reach, count - i)):
            factor = band[j, i] / band[0, i]
            load[i + j] -= factor * load[i]
            for k in range(j, reach):
                band[k - j, i + j] -= factor * band[k, i]
    for i in range(count - 1, -1, -1):
        for j in range(1, min(reach, count - i)):
            load[i] -= band[j, i] * load[i + j]
        load[i] /= band[0, i]
    return load
