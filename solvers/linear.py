"""Linear solvers. Each takes element matrices, and is built for one connectivity."""

from collections.abc import Callable
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack

from pipebed.solvers.kernel import kernel

Array = NDArray[np.float64]
Connectivity = NDArray[np.int64]
Solve = Callable[[Array], Array]

FREEDOMS = 6
_WIDTH = 2 * FREEDOMS
_BAND = _WIDTH - 1


class LinearSolver(Protocol):
    """A factorisation holds until the next one of its kind."""

    def factorise(self, matrices: Array) -> Solve | None:
        """Any matrix. None if it is singular."""

    def factorise_definite(self, matrices: Array) -> Solve | None:
        """A symmetric matrix. None unless it is positive definite."""


class BandedSolver:
    """LAPACK's banded Cholesky and LU, for a chain: element i joins nodes i and i + 1."""

    def __init__(self, connectivity: Connectivity) -> None:
        first = np.arange(len(connectivity))
        if np.any(connectivity[:, 0] != first) or np.any(connectivity[:, 1] != first + 1):
            raise ValueError("The banded solver needs a chain of elements. Use SparseSolver.")
        size = FREEDOMS * (len(connectivity) + 1)
        # A row here is a column of LAPACK's band, so the transpose is handed over without a copy.
        self._lower = np.empty((size, _BAND + 1))
        self._full = np.empty((size, 3 * _BAND + 1))

    def factorise(self, matrices: Array) -> Solve | None:
        _fill_full(matrices, self._full)
        lu, pivots, info = lapack.dgbtrf(self._full.T, _BAND, _BAND, overwrite_ab=True)
        return None if info else lambda load: lapack.dgbtrs(lu, _BAND, _BAND, load, pivots)[0]

    def factorise_definite(self, matrices: Array) -> Solve | None:
        _fill_lower(matrices, self._lower)
        factor, info = lapack.dpbtrf(self._lower.T, lower=True, overwrite_ab=True)
        return None if info else lambda load: lapack.dpbtrs(factor, load, lower=True)[0]


class SparseSolver:
    """SuperLU, for any connectivity."""

    def __init__(self, connectivity: Connectivity) -> None:
        freedoms = (FREEDOMS * connectivity[:, :, None] + np.arange(FREEDOMS)).reshape(-1, _WIDTH)
        self._rows = np.repeat(freedoms, _WIDTH, axis=1).ravel()
        self._columns = np.tile(freedoms, _WIDTH).ravel()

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

        try:
            return splu(csc_array((matrices.ravel(), (self._rows, self._columns))), **options)
        except RuntimeError:  # exactly singular
            return None


@kernel()
def _fill_lower(matrices: Array, band: Array) -> None:
    band[:FREEDOMS] = 0.0
    for element in range(len(matrices)):
        first = FREEDOMS * element
        for column in range(FREEDOMS, _WIDTH):
            for row in range(_WIDTH):
                band[first + column, row] = 0.0
        for column in range(_WIDTH):
            for row in range(column, _WIDTH):
                band[first + column, row - column] += matrices[element, row, column]


@kernel()
def _fill_full(matrices: Array, band: Array) -> None:
    band[:FREEDOMS] = 0.0
    for element in range(len(matrices)):
        first = FREEDOMS * element
        for column in range(FREEDOMS, _WIDTH):
            for row in range(3 * _BAND + 1):
                band[first + column, row] = 0.0
        for column in range(_WIDTH):
            for row in range(_WIDTH):
                band[first + column, 2 * _BAND + row - column] += matrices[element, row, column]
