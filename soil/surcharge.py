"""How a pressure on the ground spreads with depth: strips across the route on an elastic half-space."""

import numpy as np

from pipebed.record.arrays import Array
from pipebed.soil.piecewise import Profile

# In depths from a kink of the pressure. Straight lines between these follow a step to 1 % of its height.
_NEAR = np.array([0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 5.0, 10.0])


def stress(pressure: Profile, chainage: Array, depth: Array) -> Array:
    """The vertical stress. The pressure's end values hold beyond its ends."""
    at, values = pressure.chainage, pressure.values
    total = np.full(len(chainage), float(values[0]))
    for start, end, rise in zip(at[:-1], at[1:], np.diff(values), strict=True):
        if not rise:
            continue
        near, far = (chainage - start) / depth, (chainage - end) / depth
        if end - start < 1e-6:  # a step: the line load's solution, summed over a half-plane
            total += rise * (0.5 + (np.arctan(near) + near / (1 + near**2)) / np.pi)
        else:  # a ramp: the mean of such steps
            mean = (near * np.arctan(near) - far * np.arctan(far)) / (near - far)
            total += rise * (0.5 + mean / np.pi)
    return np.maximum(total, 0.0)


def places(pressure: Profile, depth: Array) -> Array:
    """Between these the stress is nearly linear. `depth` is that at each of the pressure's chainages."""
    at = pressure.chainage
    room = np.diff(at, prepend=-np.inf, append=np.inf)[:, None] / 2
    offsets = np.outer(depth, _NEAR)
    before, after = (at[:, None] - offsets)[offsets < room[:-1]], (at[:, None] + offsets)[offsets < room[1:]]
    return np.concatenate([at, before, after, (at[:-1] + at[1:]) / 2])


def chords(at: Array, stress: Array) -> Array:
    """From evenly spaced samples: the places between which straight lines follow it to 0.5 % of its peak."""
    # A chord of length h strays by h² σ″/8.
    counts = np.cumsum(np.sqrt(np.abs(np.diff(stress, 2)) / (8 * 0.005 * max(stress.max(), 1.0))))
    counts, between = np.append(0.0, counts), (at[:-1] + at[1:]) / 2
    return np.interp(np.linspace(0.0, counts[-1], int(counts[-1]) + 2)[1:-1], counts, between)
