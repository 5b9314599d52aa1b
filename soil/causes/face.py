"""A cause that is made by an advancing face: a tunnel, or a longwall panel."""

from abc import abstractmethod
from typing import NamedTuple

import numpy as np

from pipebed.record.arrays import Array
from pipebed.soil.causes.base import Cause, Places

# In standard deviations of the trough. A curvature sampled at strides of 1/6 misses its peak by under 1 %.
FELT, ELEMENT, STRIDE, CLEAR = 4.5, 0.25, 1 / 6, 6.0
_OUTSIDE = 4  # the steps at each end of a drive, in which the face stands still


class Drive(NamedTuple):
    """The way of a face along its line, from before it stirs the route until it has left."""

    first: float
    last: float
    stride: float

    @property
    def positions(self) -> int:
        return int(np.ceil((self.last - self.first) / self.stride)) + 2 * _OUTSIDE

    def weights(self, share: float) -> tuple[float, float, float]:
        """Where the face is, and the weights of the movement at that place and of the finished one.

        The pipe beyond the route catches up in the first steps and in the last.
        """
        step, count = share * self.positions, self.positions
        face = float(np.interp(step, (_OUTSIDE, count - _OUTSIDE), (self.first, self.last)))
        finished = max(1 - (count - step) / _OUTSIDE, 0.0)
        return face, min(step / _OUTSIDE, 1 - finished), finished


class Driven(Cause):
    drive: Drive | None  # None if it is finished

    @abstractmethod
    def with_face(self, places: Places, face: float) -> Array:
        """The movement when the face has come so far along the line."""

    def moved(self, places: Places) -> Array:
        return self.with_face(places, np.inf)

    @property
    def positions(self) -> int:
        return self.drive.positions if self.drive else 0

    def passing(self, places: Places, share: float) -> Array:
        assert self.drive
        face, there, finished = self.drive.weights(share)
        return there * self.with_face(places, face) + (finished * self.moved(places) if finished else 0.0)
