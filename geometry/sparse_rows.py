"""A sparse matrix with equally many entries in each row, as when a point lies among four hats.

Kernels can take it, and choosing rows is one copy. SciPy's checks take longer than a contact solve's products.
"""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from skewgear.geometry.arrays import Array
from skewgear.geometry.kernels import compiled

if TYPE_CHECKING:
    from scipy.sparse import csr_array


class SparseRows(NamedTuple):
    columns: Array  # [row, entry]; entries in one place add up
    values: Array
    width: int

    @classmethod
    def of(cls, matrix: Array) -> "SparseRows":
        return cls(np.tile(np.arange(matrix.shape[1], dtype=np.int32), (len(matrix), 1)), matrix, matrix.shape[1])

    def taken(self, rows: Array) -> "SparseRows":
        return SparseRows(self.columns.take(rows, axis=0), self.values.take(rows, axis=0), self.width)

    def plus(self, other: "SparseRows") -> "SparseRows":
        return SparseRows(np.hstack([self.columns, other.columns]), np.hstack([self.values, other.values]), self.width)

    def __matmul__(self, vector: Array) -> Array:
        product = np.zeros(len(self.columns))
        add_product(product, self, vector)
        return product

    def summed(self, weights: Array) -> Array:
        """weights @ self"""
        return np.bincount(self.columns.ravel(), (self.values * weights[:, None]).ravel(), self.width)

    def shifted(self, onward: Array, width: int) -> "SparseRows":
        """With each row so many columns on."""
        return SparseRows(self.columns + onward.astype(np.int32)[:, None], self.values, width)

    def in_scipy(self) -> "csr_array":
        from scipy.sparse import csr_array

        count, each = self.columns.shape
        return csr_array((self.values.ravel(), self.columns.ravel(), each * np.arange(count + 1)), (count, self.width))


@compiled(allocates=False)
def add_product(total: Array, rows: SparseRows, vector: Array) -> None:
    columns, values, _ = rows
    for i in range(len(total)):
        own = 0.0
        for k in range(columns.shape[1]):
            own += values[i, k] * vector[np.uint32(columns[i, k])]
        total[i] += own


@compiled(inner=True, allocates=False)
def add_summed(total: Array, rows: SparseRows, chosen: Array, weights: Array) -> None:
    columns, values, _ = rows
    for i in range(len(chosen)):
        for k in range(columns.shape[1]):
            total[columns[chosen[i], k]] += values[chosen[i], k] * weights[i]
