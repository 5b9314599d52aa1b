"""Linear solvers. Each takes element matrices, and is built for one connectivity."""

from collections.abc import Callable
from typing import Any, Protocol

import numpy as np
from scipy.linalg import lapack

from pipebed.solvers.arrays import Array, Connectivity
from pipebed.solvers.kernel import kernel

Solve = Callable[[Array], Array]

# A tuple with an entry for each degree of freedom of a node. Its length is known when a kernel is compiled.
_Block = tuple[int, ...]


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
        self._bands: dict[int, Array] = {}

    def _band(self, matrices: Array, width: int) -> Array:
        """A row here is a column of LAPACK's band, so the transpose is handed over without a copy."""
        if width not in self._bands:
            self._bands[width] = np.empty((_dofs(matrices) * (len(matrices) + 1), width))
        return self._bands[width]

    def factorise(self, matrices: Array) -> Solve | None:
        reach = matrices.shape[1] - 1
        full = self._band(matrices, 3 * reach + 1)
        _fill_full(matrices, full, (0,) * _dofs(matrices))
        lu, pivots, info = lapack.dgbtrf(full.T, reach, reach, overwrite_ab=True)
        return None if info else lambda load: lapack.dgbtrs(lu, reach, reach, load, pivots)[0]

    def factorise_definite(self, matrices: Array) -> Solve | None:
        lower = self._band(matrices, matrices.shape[1])
        _fill_lower(matrices, lower, (0,) * _dofs(matrices))
        factor, info = lapack.dpbtrf(lower.T, lower=True, overwrite_ab=True)
        return None if info else lambda load: lapack.dpbtrs(factor, load, lower=True)[0]


def _dofs(matrices: Array) -> int:
    """Of a node."""
    return matrices.shape[1] // 2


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

        size, width = _dofs(matrices), matrices.shape[1]
        dofs = (size * self._connectivity[:, :, None] + np.arange(size)).reshape(-1, width)
        places = np.repeat(dofs, width, axis=1).ravel(), np.tile(dofs, width).ravel()
        try:
            return splu(csc_array((matrices.ravel(), places)), **options)
        except RuntimeError:  # exactly singular
            return None


@kernel()
def _fill_lower(matrices: Array, band: Array, block: _Block) -> None:
    dofs = len(block)
    width = 2 * dofs
    band[:dofs] = 0.0
    for element in range(len(matrices)):
        first = dofs * element
        for column in range(dofs, width):
            for row in range(width):
                band[first + column, row] = 0.0
        for column in range(width):
            for row in range(column, width):
                band[first + column, row - column] += matrices[element, row, column]


@kernel()
def _fill_full(matrices: Array, band: Array, block: _Block) -> None:
    dofs = len(block)
    width = 2 * dofs
    band[:dofs] = 0.0
    for element in range(len(matrices)):
        first = dofs * element
        for column in range(dofs, width):
            for row in range(3 * width - 2):
                band[first + column, row] = 0.0
        for column in range(width):
            for row in range(width):
                band[first + column, 2 * (width - 1) + row - column] += matrices[element, row, column]
