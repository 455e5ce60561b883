"""Dense linear algebra for the active sets. All is SciPy's: NumPy's BLAS has its own threads, which contend.

Where few cells differ from those of the last factor A, the changes border it, and a Schur complement solves them:

    [A B] [x]   [f]
    [C D] [y] = [g]        (D - C A⁻¹ B) y = g - C A⁻¹ f        x = A⁻¹ (f - B y)

That is exact, so the share of changed cells at which we factor anew bears on the time alone.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.linalg import LinAlgError

from skewgear.geometry import dense
from skewgear.geometry.arrays import Array
from skewgear.geometry.errors import NoSolution
from skewgear.geometry.kernels import compiled

Solve = Callable[[Array], Array]  # for each column

_WORTH_AN_UPDATE = 0.08  # of the cells; with more changed, a new factor is cheaper


class Submatrices:
    """Solves with the rows and columns of some cells, from the last factor where few cells differ."""

    def __init__(self, matrix: Array, symmetric: bool) -> None:
        self._matrix, self._symmetric = matrix, symmetric
        self._base: Array = np.zeros(0, dtype=np.int64)
        self._solve: Solve

    def solver(self, cells: Array) -> Solve:
        from scipy.linalg.blas import dgemm

        matrix, base = self._matrix, self._base
        was, stays = np.zeros((2, len(matrix)), dtype=bool)
        was[base] = stays[cells] = True
        old, kept = was[cells], stays[base]
        added, removed = cells[~old], (~kept).nonzero()[0]
        if len(added) + len(removed) == 0:
            return self._solve
        if len(added) + len(removed) >= _WORTH_AN_UPDATE * len(base):
            self._base, self._solve = cells, factored(_gathered(matrix, cells, cells), self._symmetric)
            return self._solve

        # A Schur complement: added cells border the matrix, and a multiplier holds each removed one at zero.
        holding = (np.arange(len(base))[:, None] == removed).astype(float)
        border, below = (
            np.hstack([_gathered(matrix, base, added), holding]),
            np.vstack([_gathered(matrix, added, base), holding.T]),
        )

        def solve(right: Array) -> Array:
            on_base, count = np.zeros((len(base), right.shape[1])), right.shape[1]
            on_base[kept] = right[old]
            solved = self._solve(np.hstack([on_base, border]))
            reduced = -dgemm(1.0, below, solved)
            reduced[: len(added)] += np.hstack(
                [right[~old], _gathered(matrix, added, added), np.zeros((len(added), len(removed)))]
            )
            extra = factored(reduced[:, count:].copy(), False)(reduced[:, :count])
            answer = np.empty_like(right)
            answer[old], answer[~old] = (
                (solved[:, :count] - dgemm(1.0, solved[:, count:], extra))[kept],
                extra[: len(added)],
            )
            return answer

        return solve


def factored(matrix: Array, symmetric: bool) -> Solve:
    """The matrix is used up."""
    from scipy.linalg import lu_factor, lu_solve

    try:
        if symmetric:
            factor = np.asfortranarray(matrix.T)
            dense.cholesky(factor)
            return partial(dense.solved, factor)
        return partial(lu_solve, lu_factor(matrix.T, overwrite_a=True, check_finite=False), trans=1, check_finite=False)
    except LinAlgError:
        raise NoSolution(
            "No convergence: the compliance is not positive definite. Try another contact.refinement."
        ) from None


def _gathered(matrix: Array, rows: Array, columns: Array) -> Array:
    return _gather(matrix, rows, columns, np.empty((len(rows), len(columns))))  # NumPy's large arrays page in faster


@compiled()
def _gather(matrix: Array, rows: Array, columns: Array, part: Array) -> Array:
    for i in range(len(rows)):
        for j in range(len(columns)):
            part[i, j] = matrix[rows[i], columns[j]]
    return part
