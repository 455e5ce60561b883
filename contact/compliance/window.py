"""The compliance between the cells of a window, kept in its parts, so that a product needs no whole matrix.

    C force = H force + read G loadᵀ force + own force

H has a block for each tooth, and G one for each coupling. Only the loads that these cells take part in are kept.
"""

from typing import NamedTuple

import numpy as np

from skewgear.geometry.arrays import Array
from skewgear.geometry.kernels import compiled


class Links(NamedTuple):
    """The entries of a sparse matrix from cells to loads."""

    cell: Array
    load: Array
    value: Array


class Window(NamedTuple):
    bounds: Array  # of each tooth's cells
    entries: Array  # the teeth's lower triangles, row after row
    own: Array
    read: Links
    load: Links
    sizes: Array  # for each coupling: how many loads it is read at, and how many act on it; 0 for G = 1
    between: Array  # their matrices, each [acting, read]

    def blocks(self) -> tuple[Array, ...]:
        """Whole matrices along the diagonal: one for each tooth, or one in all if something couples the teeth."""
        counts = np.diff(self.bounds)
        triangles = np.split(self.entries, np.cumsum(counts * (counts + 1) // 2)[:-1])
        blocks = [unpacked(triangle, count) for triangle, count in zip(triangles, counts, strict=True)]
        for block, own in zip(blocks, np.split(self.own, self.bounds[1:-1]), strict=True):
            block.flat[:: len(block) + 1] += own
        if not len(self.sizes):
            return tuple(blocks)
        whole = self._coupled()
        for block, start in zip(blocks, self.bounds, strict=False):
            whole[start : start + len(block), start : start + len(block)] += block
        return (whole,)

    def _coupled(self) -> Array:
        from scipy.linalg import block_diag
        from scipy.sparse import csr_array

        parts = np.split(self.between, np.cumsum(self.sizes.prod(axis=1))[:-1])
        between = block_diag(
            *(
                part.reshape(-1, read) if acting else np.eye(read)
                for part, (read, acting) in zip(parts, self.sizes, strict=True)
            )
        )
        load, read = (
            csr_array((links.value, (links.cell, links.load)), (len(self.own), width))
            for links, width in zip((self.load, self.read), between.shape, strict=True)
        )
        return read @ np.ascontiguousarray((load @ between).T)


def unpacked(triangle: Array, count: int) -> Array:
    matrix, lower = np.empty((count, count)), np.tri(count, dtype=bool)
    matrix[lower] = matrix.T[lower] = triangle
    return matrix


@compiled(fastmath=True)
def multiply(window: Window, force: Array, deflection: Array, rough: bool | np.bool_) -> None:
    """A `rough` product sums the teeth's blocks in single precision, in half the time.

    Kernels pass it as NumPy's, since each constant would be compiled anew.
    """
    for i in range(len(force)):
        deflection[i] = window.own[i] * force[i]
    if rough:
        single, total = np.empty(len(force), np.float32), np.zeros(len(force), np.float32)
        for i in range(len(force)):
            single[i] = force[i]
        _add_local(window.bounds, window.entries, single, total)
        for i in range(len(force)):
            deflection[i] += total[i]
    else:
        _add_local(window.bounds, window.entries, force, deflection)
    _add_coupled(window, force, deflection)


@compiled(inner=True, fastmath=True, allocates=False)
def _add_local(bounds: Array, entries: Array, force: Array, deflection: Array) -> None:
    start = 0
    for tooth in range(len(bounds) - 1):
        forces, total = force[bounds[tooth] : bounds[tooth + 1]], deflection[bounds[tooth] : bounds[tooth + 1]]
        for i in range(len(forces)):
            row, own = entries[start:], forces[i]
            answer = row[i] * own
            for j in range(i):
                answer += row[j] * forces[j]
                total[j] += row[j] * own
            total[i] += answer
            start += i + 1


@compiled(inner=True, fastmath=True)
def _add_coupled(window: Window, force: Array, deflection: Array) -> None:
    reads = actings = 0
    for read, acting in window.sizes:
        reads, actings = reads + read, actings + (acting or read)
    loads, answers = np.zeros(actings), np.zeros(reads)
    cell, load, value = window.load
    for k in range(len(cell)):
        loads[load[k]] += value[k] * force[cell[k]]
    start = reads = actings = 0
    for read, acting in window.sizes:
        own = answers[reads : reads + read]
        for i in range(acting):
            size, row = loads[actings + i], window.between[start + i * read :]
            if size != 0:
                for j in range(len(own)):
                    own[j] += size * row[j]
        for j in range(0 if acting else read):
            own[j] = loads[actings + j]
        start, reads, actings = start + read * acting, reads + read, actings + (acting or read)
    cell, load, value = window.read
    for k in range(len(cell)):
        deflection[cell[k]] += value[k] * answers[load[k]]
