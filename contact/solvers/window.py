"""The compliance between the cells of a window. Teeth that nothing couples keep their own blocks."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from skewgear.contact.solvers.factors import Solve, Submatrices, factored
from skewgear.geometry.arrays import Array


@dataclass(frozen=True)
class WindowMatrix:
    blocks: tuple[Array, ...]  # along the diagonal
    symmetric: bool

    def __matmul__(self, vector: Array) -> Array:
        from scipy.linalg.blas import dgemv, dsymv

        return np.concatenate(
            [
                dsymv(1.0, block.T, vector[part]) if self.symmetric else dgemv(1.0, block.T, vector[part], trans=1)
                for block, part in self.parts()
            ]
        )

    @property
    def diagonal(self) -> Array:
        return np.concatenate([block.diagonal() for block in self.blocks])

    def parts(self) -> Iterator[tuple[Array, slice]]:
        start = 0
        for block in self.blocks:
            yield block, slice(start, start := start + len(block))

    def solver(self, added: Array) -> Solve:
        """With `added` on the diagonal."""
        return _together([(factored(block + np.diag(added[at]), self.symmetric), at) for block, at in self.parts()])


class WindowFactors:
    """Solves with the rows and columns of some cells, keeping each block's last factor."""

    def __init__(self, matrix: WindowMatrix) -> None:
        self.matrix = matrix
        self._parts = [(Submatrices(block, matrix.symmetric), part) for block, part in matrix.parts()]

    def solver(self, cells: Array) -> Solve:
        solvers = []
        for submatrices, part in self._parts:
            first, last = np.searchsorted(cells, (part.start, part.stop))
            if last > first:
                solvers.append((submatrices.solver(cells[first:last] - part.start), slice(first, last)))
        return _together(solvers)


def _together(solvers: list[tuple[Solve, slice]]) -> Solve:
    return lambda right: np.vstack([solve(right[part]) for solve, part in solvers])
