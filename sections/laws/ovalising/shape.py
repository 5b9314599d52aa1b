"""The shape at which a ring is in balance, by Newton's method, and the section's tangent there."""

from math import sqrt

import numpy as np

from pipebed.record.arrays import Array
from pipebed.sections.laws.ovalising.ring import INPUTS, Ring, Work, balance
from pipebed.sections.laws.ovalising.steel import fast

FAILED, ELASTIC, FLOWS = 0, 1, 2
# The rows of a shape: its rate by each input; itself; and the small step that it still lacks.
LACKING, SHAPE_ROWS = INPUTS + 1, INPUTS + 2
_ITERATIONS, _SEARCHES = 30, 8
# Of the yield strain, as a mean over the section. The last correction is still applied to the forces.
_TOLERANCE = 3e-5
_GREATEST_STEP = 0.2  # radians


@fast
def settle(
    ring: Ring,
    work: Work,
    given: Array,
    pressure: float,
    earth: Array,
    old: Array,
    new: Array,
    shape: Array,
    factor: Array,
) -> int:
    """`shape` holds the guess, and then the answer.

    That done, `work.outer` holds the forces and their rates with the shape set free.
    """
    matrix, outer, now, step = work.matrix, work.outer, shape[INPUTS], shape[LACKING]
    count = len(now)
    small = _TOLERANCE**2 * ring.steel[1, 1] ** 2 / ring.steel[0, 1] * ring.radius * ring.wall
    length, descent, searches = 0.0, 0.0, 0
    for _ in range(_ITERATIONS + _SEARCHES):
        flows = balance(ring, work, now, given, pressure, earth, old, new)
        slope = 0.0
        for m in range(count):
            slope += matrix[m, count + INPUTS] * step[m]
        # Go back while the step has overshot the least energy along it.
        if length and slope > 0.6 * descent and searches < _SEARCHES:
            shorter = length * min(max(descent / (descent + slope), 0.1), 0.7)
            for m in range(count):
                now[m] += (shorter - length) * step[m]
            length, searches = shorter, searches + 1
            continue

        shift = 0.0
        while not _eliminate(matrix, shift, factor):
            shift = max(10 * shift, 1e-3)
            if shift > 1e3:
                return FAILED
        descent = 0.0
        for m in range(count):
            descent += factor[m, count + INPUTS] ** 2
        _substitute(factor, count + INPUTS, step)
        if descent < small:
            if shift:
                return FAILED  # in balance, but not stable
            for a in range(3):
                for m in range(count):
                    for b in range(INPUTS + 1):
                        outer[a, b] -= factor[m, count + a] * factor[m, count + b]
            for b in range(INPUTS):
                _substitute(factor, count + b, shape[b])
            return FLOWS if flows else ELASTIC
        longest = _GREATEST_STEP
        for m in range(count):
            longest = max(longest, abs(step[m]))
        length, searches = _GREATEST_STEP / longest, 0
        for m in range(count):
            now[m] += length * step[m]
    return FAILED


@fast
def _eliminate(matrix: Array, shift: float, factor: Array) -> bool:
    """Cholesky's factor, with the columns beyond the square carried along. False unless definite."""
    count, wide = matrix.shape
    for i in range(count):
        first, last = np.uint64(i - i % 4), np.uint64(wide)
        for m in range(first, last):
            factor[i, m] = matrix[i, m]
        factor[i, i] += shift * abs(matrix[i, i])
        for k in range(i):
            lever = factor[k, i]
            for m in range(first, last):
                factor[i, m] -= lever * factor[k, m]
        if not factor[i, i] > 0:
            return False
        per_root = 1 / sqrt(factor[i, i])
        for m in range(first, last):
            factor[i, m] *= per_root
    return True


@fast
def _substitute(factor: Array, column: int, change: Array) -> None:
    """The change of shape that cancels one of those columns."""
    for i in range(len(change) - 1, -1, -1):
        total = factor[i, column]
        for m in range(np.uint64(i + 1), np.uint64(len(change))):
            total += factor[i, m] * change[m]
        change[i] = -total / factor[i, i]
