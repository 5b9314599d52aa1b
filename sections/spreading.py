"""How a short load on the ring spreads along the pipe.

The pipe on either side holds a loaded ring round. In Vlasov's theory of the long shell, each harmonic of the
load then acts like a load on a beam on springs, and the higher ones die away sooner.
"""

from cmath import exp
from math import pi

import numpy as np
from numpy.typing import ArrayLike

from pipebed.record.arrays import Array
from pipebed.sections.pipe import Pipe
from pipebed.sections.ring import Coefficients
from pipebed.solvers.kernel import kernel

# The harmonics that spread. The higher ones stay where the load is.
HARMONICS = np.arange(2.0, 6.0)
# The change of diameter up to which a slice of the ring is left to carry its own load.
_DEFLECTION = 0.03


def _rerounding(pipe: Pipe, pressure: ArrayLike, n: ArrayLike) -> Array:
    """The stiffness of harmonic n over that without pressure. Outside pressure gets no credit."""
    return 1 + np.maximum(pressure, 0.0) * pipe.mean_radius**3 / (pipe.plate_stiffness * (np.square(n) - 1))


def decay(pipe: Pipe, pressure: ArrayLike, n: ArrayLike) -> Array:
    """λ of harmonic n. For the second, λ⁴ = 4 (9 E I_w/r⁴ + 3 p/r)/(E t r²)."""
    r, square = pipe.mean_radius, np.square(n)
    springs = pipe.plate_stiffness * (square - 1) ** 2 / r**4 * _rerounding(pipe, pressure, n)
    return (square**2 * springs / (4 * pipe.material.young_modulus * pipe.wall * r**2)) ** 0.25


def arc_moments(angle: float, n: Array) -> Array:
    """M/(Q r) under the middle of a loaded arc, from each harmonic."""
    half = max(angle / 2, 1e-6)
    series = [(np.sinc((k - 1) * half / pi) + np.sinc((k + 1) * half / pi)) for k in (n - 1, n + 1)]
    return half / (4 * pi * np.sin(half)) * (series[0] / (n - 1) + series[1] / (n + 1)) / n


def parts(pipe: Pipe, pressure: Array, moments: Array) -> Array:
    """Each spreading harmonic's part in a ring moment, given the `moments` of harmonics 2, 3, and so on.

    There is a row for each pressure.
    """
    rerounded = moments / _rerounding(pipe, pressure[:, None], 2.0 + np.arange(len(moments)))
    spreading = rerounded[:, : len(HARMONICS)]
    return spreading / np.maximum(rerounded.sum(axis=1), spreading.sum(axis=1))[:, None]


def carried_alone(pipe: Pipe, k: Coefficients, pressure: Array, direct: Array) -> Array:
    """The Q_i under which a slice of the ring first yields, or deflects by 3 %."""
    r, t, stiffened = pipe.mean_radius, pipe.wall, _rerounding(pipe, pressure, 2)
    spare = pipe.material.yield_strength * t / r - np.abs(pressure)
    yields = t / (6 * k.k_mi) * spare * stiffened - k.k_md / k.k_mi * direct
    deflects = 2 * _DEFLECTION * pipe.plate_stiffness / (r**2 * k.k_yi) * stiffened - k.k_yd / k.k_yi * direct
    return np.maximum(np.minimum(yields, deflects), 0.0)


@kernel(error_model="numpy")
def spread(load: Array, lengths: Array, decays: Array, weights: Array) -> Array:
    """The load on an endless length of ring that would bend it as much, at both ends of each length in a row.

    `load` has those two values for each length, and is linear between them. `decays` and `weights` have a row
    for each length, and a column for each harmonic.
    """
    count, even = len(lengths), load.copy()
    left, along = np.empty(count, np.complex128), np.empty(count, np.complex128)
    for n in range(decays.shape[1]):
        # A load at the distance x counts with the real part of z exp(−z x)/2, where z = (1 − i) λ.
        for e in range(count):
            reach = complex(1, -1) * decays[e, n] * lengths[e]
            left[e] = exp(-reach)
            along[e] = (1 - left[e]) / reach - left[e]
        for back in range(2):
            behind = complex(load[-back])
            for step in range(count):
                e = count - 1 - step if back else step
                first, last = 2 * e + back, 2 * e + 1 - back
                even[first] += 0.5 * weights[e, n] * (behind.real - load[first])
                behind = left[e] * behind + (1 - left[e]) * load[last] + along[e] * (load[first] - load[last])
                even[last] += 0.5 * weights[e, n] * (behind.real - load[last])
    return even
