"""The radii of a drilled hole as they were measured: the dogleg over one joint of drill pipe, or three."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipebed.fem.bore_path import BorePath
from pipebed.record.arrays import Array

JOINT = 9.5  # m, of drill pipe


class Radii(NamedTuple):
    """The mean curvature over each stretch, in order."""

    first: Array
    last: Array
    curvature: Array

    @property
    def middle(self) -> Array:
        return (self.first + self.last) / 2

    def beyond(self, path: BorePath) -> "Radii":
        """The stretches that are tighter than the path is anywhere within them."""
        breaks, curvatures = path.pieces()
        own = np.hypot(*curvatures.T)
        begin, end = (breaks[1:-1].searchsorted(at) for at in (self.first, self.last))
        most = np.array([own[a : b + 1].max() for a, b in zip(begin, end, strict=True)])
        return Radii(*(part[self.curvature > 1.01 * most + 1e-6] for part in self))

    def at(self, chainage: Array) -> Array:
        """The greatest curvature of the stretches that hold each chainage; 0 if none does."""
        holds = (self.first <= chainage[:, None]) & (chainage[:, None] <= self.last)
        return np.max(holds * self.curvature, axis=1, initial=0.0)


def of_points(chainage: Array, points: Array, joint: float, joints: int) -> Radii:
    """Where there are no angles, the chords of one joint are the tangents at their middles. The windows are
    lengths, so that closer points do not change them."""
    first, last = _ahead(chainage, min(joint, chainage[-1] / 3))
    chords, at = points[last] - points[first], (chainage[first] + chainage[last]) / 2
    ways = chords / np.linalg.norm(chords, axis=1, keepdims=True)
    first, last = _ahead(at, joints * joint)
    return _doglegs(at[first], at[last], ways[first], ways[last])


def of_path(path: BorePath, joint: float, joints: int) -> Radii:
    """Of a path whose directions were measured. The worst stretch starts or ends where an arc does."""
    window, breaks = min(joints * joint, path.length), path.breaks()
    starts = np.r_[breaks, breaks - window, np.arange(0, path.length, joint)]
    first = np.unique(np.clip(starts, 0, path.length - window).round(2))
    return _doglegs(first, first + window, path.tangent(first), path.tangent(first + window))


def _ahead(at: Array, length: float) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Each place that has one about this far ahead, and that one."""
    later = np.rint(np.interp(at + length, at, np.arange(len(at)))).astype(np.intp)
    later = np.maximum(later, np.arange(len(at)) + 1)
    first = np.flatnonzero((later < len(at)) & (at + 0.9 * length <= at[-1]))
    return (first, later[first]) if first.size else (np.array([0]), np.array([len(at) - 1]))


def _doglegs(first: Array, last: Array, before: Array, after: Array) -> Radii:
    return Radii(first, last, 2 * np.arcsin(np.linalg.norm(after - before, axis=1) / 2) / (last - first))
