"""Gaussian elimination node by node, from the tips of a tree of elements to its root. Nothing fills in.

A node has six unknowns. Rows are never exchanged, which is stable while every pivot is positive. For a
symmetric matrix, that is also the test of being positive definite.
"""

import numpy as np

from pipebed.solvers.arrays import Array, Connectivity
from pipebed.solvers.kernel import kernel

_compiled = kernel(error_model="numpy", fastmath={"contract"})


def is_tree(connectivity: Connectivity) -> bool:
    """Whether each element leads from a node that is already joined to a new one."""
    (first, second), order = connectivity.T, np.arange(len(connectivity))
    if connectivity.max() > len(order):
        return False
    joined_by = np.full(len(order) + 1, len(order))
    joined_by[second], joined_by[first[0]] = order, -1
    return bool(np.all(joined_by[second] == order) and np.all(joined_by[first] < order))


@kernel(error_model="numpy", fastmath={"contract"}, forceinline=True)
def _pivot(matrix: Array, k: int) -> bool:
    """Take unknown k out of the rows above it. With k a constant, the compiler unrolls the loops."""
    pivot = matrix[13 * k]
    matrix[13 * k] = inverse = 1 / pivot
    for i in range(k):
        matrix[12 * i + k] = share = matrix[12 * i + k] * inverse
        for j in range(k):
            matrix[12 * i + j] -= share * matrix[12 * k + j]
    return pivot > 0


@_compiled
def eliminate(matrices: Array, connectivity: Connectivity, factors: Array) -> bool:
    """Fill in the factors of each element's second node, and in a last row those of the root.

    Both hold a matrix in each row. A pivot is stored as its inverse. False if one is not positive.
    """
    count = len(matrices)
    beyond = np.zeros((count + 1, 36))  # the stiffness of all that hangs on each node
    for step in range(count + 1):
        root = step == count
        e = count if root else count - 1 - step
        matrix, hung = factors[e], beyond[connectivity[0, 0] if root else connectivity[e, 1]]
        if root:
            matrix[:] = 0.0
        else:
            for i in range(144):
                matrix[i] = matrices[e, i]
        for i in range(6):
            for j in range(6):
                matrix[78 + 12 * i + j] += hung[6 * i + j]
        positive = _pivot(matrix, 11) & _pivot(matrix, 10) & _pivot(matrix, 9)
        if not positive & _pivot(matrix, 8) & _pivot(matrix, 7) & _pivot(matrix, 6):
            return False
        if not root:
            hung = beyond[connectivity[e, 0]]
            for i in range(6):
                for j in range(6):
                    hung[6 * i + j] += matrix[12 * i + j]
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
