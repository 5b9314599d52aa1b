"""The types of arrays, and the few operations on them that every layer needs."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.int64]
Mask = NDArray[np.bool_]


def runs(mask: Mask) -> list[slice]:
    """The stretches of consecutive true entries."""
    edges = np.flatnonzero(np.diff(np.r_[False, mask, False])).reshape(-1, 2)
    return [slice(first, last) for first, last in edges.tolist()]


def lengths_along(points: Array) -> Array:
    """The length along a polyline from its first point to each."""
    return np.r_[0.0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))]


def integral(at: Array, values: Array) -> Array:
    """The integral from the first place to each, by the trapezoidal rule."""
    return np.r_[0.0, np.cumsum(np.diff(at) * (values[1:] + values[:-1]) / 2)]
