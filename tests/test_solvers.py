"""The linear solvers against numpy's dense solve, and the search for a root."""

from math import cos

import numpy as np
import pytest
from beam.cases import assembled

from pipebed.solvers.linear import BandedSolver, SparseSolver
from pipebed.solvers.roots import crossing


@pytest.mark.parametrize("solver", [BandedSolver, SparseSolver])
def test_linear_solvers_agree_with_a_dense_solve(solver):
    rng = np.random.default_rng(0)
    chain = np.column_stack([np.arange(9), np.arange(1, 10)])
    uneven, load = rng.normal(size=(9, 12, 12)), rng.normal(size=60)
    definite = uneven @ uneven.transpose(0, 2, 1) + np.eye(12)
    solve = solver(chain)
    assert solve.factorise(uneven)(load) == pytest.approx(np.linalg.solve(assembled(uneven), load))
    assert solve.factorise_definite(definite)(load) == pytest.approx(
        np.linalg.solve(assembled(definite), load)
    )
    assert solve.factorise_definite(definite - 20 * np.eye(12)) is None
    assert solve.factorise(np.zeros((9, 12, 12))) is None


@pytest.mark.parametrize("solver", [BandedSolver, SparseSolver])
def test_linear_solvers_take_branches_of_branches(solver):
    rng = np.random.default_rng(1)
    tree = np.array([[0, 1], [1, 2], [2, 3], [1, 4], [4, 5], [4, 6], [0, 7]])
    uneven, load = rng.normal(size=(7, 12, 12)), rng.normal(size=48)
    # Positive pivots, with and without symmetry; and rows that must be exchanged.
    for matrices in (uneven @ uneven.transpose(0, 2, 1) + np.eye(12), uneven + 9 * np.eye(12), uneven):
        whole = np.zeros((48, 48))
        for nodes, matrix in zip(tree, matrices, strict=True):
            dofs = (6 * nodes[:, None] + np.arange(6)).ravel()
            whole[np.ix_(dofs, dofs)] += matrix
        assert solver(tree).factorise(matrices)(load) == pytest.approx(np.linalg.solve(whole, load))


def test_the_sparse_solver_takes_a_loop_and_the_banded_one_refuses_it():
    loop, load = np.array([[0, 1], [1, 2], [2, 0]]), np.arange(18.0)
    assert SparseSolver(loop).factorise(np.tile(np.eye(12), (3, 1, 1)))(load) == pytest.approx(load / 2)
    with pytest.raises(ValueError, match="new node"):
        BandedSolver(loop)


def test_a_root_is_found_on_the_side_that_holds():
    for of, root in (
        (cos, np.pi / 2),
        (lambda x: x**9 - 1, 1.0),
        (lambda x: 999.0 if x > 0.3 else -1.0, 0.3),
    ):
        assert 0 <= root - crossing(of, 0.0, 3.0, 1e-9) + 1e-15 <= 1.1e-9
