"""Gaussian elimination node by node, from the tips of a tree of elements to its root. Nothing fills in.

A node has six unknowns. Rows are never exchanged, which is stable while every pivot is positive. For a
symmetric matrix, that is also the test of being positive definite.
"""

import numpy as np

from pipebed.solvers.arrays import Array, Connectivity
from pipebed.solvers.kernel import kernel

_compiled = kernel(error_model="numpy", fastmath={"contract"})
_inlined = kernel(error_model="numpy", fastmath={"contract"}, forceinline=True)


def is_tree(connectivity: Connectivity) -> bool:
    """Whether each element leads from a node that is already joined to a new one."""
    (first, second), order = connectivity.T, np.arange(len(connectivity))
    if connectivity.max() > len(order):
        return False
    joined_by = np.full(len(order) + 1, len(order))
    joined_by[second], joined_by[first[0]] = order, -1
    return bool(np.all(joined_by[second] == order) and np.all(joined_by[first] < order))


@_inlined
def _left(factors: Array, i: int, j: int, k: int, entry: float) -> float:
    """Of the entry in row i and column j, once the unknowns after k are taken out."""
    for m in range(11, k, -1):
        entry -= factors[12 * i + m] * factors[12 * m + j]
    return entry


@_inlined
def _pivot(matrix: Array, hung: Array, factors: Array, k: int) -> bool:
    """Crout's row and column k. With k a constant, the compiler unrolls the sums."""
    for j in range(6):
        factors[12 * k + j] = _left(factors, k, j, k, matrix[12 * k + j])
    for j in range(6, k + 1):
        factors[12 * k + j] = _left(factors, k, j, k, matrix[12 * k + j] + hung[6 * k + j - 42])
    pivot = factors[13 * k]
    factors[13 * k] = inverse = 1 / pivot
    for i in range(6, k):
        factors[12 * i + k] = inverse * _left(factors, i, k, k, matrix[12 * i + k] + hung[6 * i + k - 42])
    for i in range(6):
        factors[12 * i + k] = inverse * _left(factors, i, k, k, matrix[12 * i + k])
    return pivot > 0


@_compiled
def eliminate(matrices: Array, connectivity: Connectivity, factors: Array) -> bool:
    """Fill in the factors of each element's second node, and in a last row those of the root.

    Both hold a matrix in each row. A pivot is stored as its inverse. False if one is not positive.
    """
    count = len(matrices)
    beyond = np.zeros((count + 1, 36))  # the stiffness of all that hangs on each node
    nothing = np.zeros(144)
    for step in range(count + 1):
        root = step == count
        e = count if root else count - 1 - step
        matrix, own = nothing if root else matrices[e], factors[e]
        hung = beyond[connectivity[0, 0] if root else connectivity[e, 1]]
        positive = _pivot(matrix, hung, own, 11) & _pivot(matrix, hung, own, 10)
        positive &= _pivot(matrix, hung, own, 9) & _pivot(matrix, hung, own, 8)
        if not positive & _pivot(matrix, hung, own, 7) & _pivot(matrix, hung, own, 6):
            return False
        if not root:
            hung = beyond[connectivity[e, 0]]
            for i in range(6):
                for j in range(6):
                    hung[6 * i + j] += _left(own, i, j, 5, matrix[12 * i + j])
    return True


@_compiled
def substitute(factors: Array, connectivity: Connectivity, load: Array) -> Array:
    """The root's row is empty where it would join a first node, so any node serves as that."""
    count, x = len(connectivity), load.copy()
    for step in range(count + 1):
        e = count if step == count else count - 1 - step
        a = 6 * connectivity[e if e < count else 0, 0]
        matrix, first, second = factors[e], x[a:], x[6 * connectivity[e, 1] if e < count else a :]
        for k in range(5, -1, -1):
            for i in range(k):
                second[i] -= matrix[78 + 12 * i + k] * second[k]
        for i in range(6):
            carried = 0.0
            for k in range(6):
                carried += matrix[6 + 12 * i + k] * second[k]
            first[i] -= carried
    for step in range(count + 1):
        e = step - 1 if step else count
        a = 6 * connectivity[e if e < count else 0, 0]
        matrix, first, second = factors[e], x[a:], x[6 * connectivity[e, 1] if e < count else a :]
        for k in range(6):
            rest = second[k]
            for j in range(6):
                rest -= matrix[72 + 12 * k + j] * first[j]
            for j in range(k):
                rest -= matrix[78 + 12 * k + j] * second[j]
            second[k] = rest * matrix[78 + 13 * k]
    return x
