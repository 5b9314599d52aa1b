"""Linear solvers. Each takes element matrices, and is built for one connectivity."""

from collections.abc import Callable
from functools import partial
from typing import Any, Protocol

import numpy as np

from pipebed.solvers import elimination
from pipebed.solvers.arrays import Array, Connectivity
from pipebed.solvers.kernel import kernel

Solve = Callable[[Array], Array]

_REACH = 11  # of a chain's band, to each side of the diagonal


class LinearSolver(Protocol):
    """A factorisation holds until the next one of its kind."""

    def factorise(self, matrices: Array) -> Solve | None:
        """Any matrix. None if it is singular."""

    def factorise_definite(self, matrices: Array) -> Solve | None:
        """A symmetric matrix. None unless it is positive definite."""


class BandedSolver:
    """Elimination along the elements, for one line or a tree of them: each element leads to a new node.

    A matrix with a pivot that is not positive needs rows exchanged. It goes to LAPACK's banded LU, or with
    branches to the sparse solver.
    """

    def __init__(self, connectivity: Connectivity) -> None:
        if not elimination.is_tree(connectivity):
            raise ValueError("The banded solver needs each element to lead to a new node. Use SparseSolver.")
        self._connectivity = connectivity
        self._factors: dict[bool, Array] = {}

    def factorise(self, matrices: Array) -> Solve | None:
        return self._eliminate(matrices, False) or self._with_exchanges(matrices)

    def factorise_definite(self, matrices: Array) -> Solve | None:
        return self._eliminate(matrices, True)

    def _eliminate(self, matrices: Array, definite: bool) -> Solve | None:
        connectivity, rows = self._connectivity, matrices.reshape(len(matrices), -1)
        if definite not in self._factors:
            self._factors[definite] = np.empty((len(rows) + 1, rows.shape[1]))
        factors = self._factors[definite]
        if not elimination.eliminate(rows, connectivity, factors):
            return None
        return partial(elimination.substitute, factors, connectivity)

    def _with_exchanges(self, matrices: Array) -> Solve | None:
        from scipy.linalg import lapack

        if np.any(self._connectivity != np.arange(len(matrices))[:, None] + (0, 1)):
            return SparseSolver(self._connectivity).factorise(matrices)
        lu, pivots, info = lapack.dgbtrf(_band(matrices).T, _REACH, _REACH, overwrite_ab=True)
        return None if info else lambda load: lapack.dgbtrs(lu, _REACH, _REACH, load, pivots)[0]


class SparseSolver:
    """SuperLU, for any connectivity."""

    def __init__(self, connectivity: Connectivity) -> None:
        self._connectivity = connectivity

    def factorise(self, matrices: Array) -> Solve | None:
        lu = self._lu(matrices)
        return None if lu is None else lu.solve

    def factorise_definite(self, matrices: Array) -> Solve | None:
        # With pivots on the diagonal only, their signs are those of the eigenvalues.
        lu = self._lu(
            matrices, diag_pivot_thresh=0.0, permc_spec="MMD_AT_PLUS_A", options={"SymmetricMode": True}
        )
        definite = lu is not None and np.array_equal(lu.perm_r, lu.perm_c) and np.all(lu.U.diagonal() > 0)
        return lu.solve if definite else None

    def _lu(self, matrices: Array, **options: Any) -> Any:
        from scipy.sparse import csc_array
        from scipy.sparse.linalg import splu

        size, width = matrices.shape[1] // 2, matrices.shape[1]
        dofs = (size * self._connectivity[:, :, None] + np.arange(size)).reshape(-1, width)
        places = np.repeat(dofs, width, axis=1).ravel(), np.tile(dofs, width).ravel()
        try:
            return splu(csc_array((matrices.ravel(), places)), **options)
        except RuntimeError:  # exactly singular
            return None


@kernel()
def _band(matrices: Array) -> Array:
    """A row here is a column of LAPACK's band, so the transpose is handed over without a copy."""
    band = np.zeros((6 * len(matrices) + 6, 3 * _REACH + 1))
    for element in range(len(matrices)):
        for column in range(12):
            for row in range(12):
                band[6 * element + column, 2 * _REACH + row - column] += matrices[element, row, column]
    return band
