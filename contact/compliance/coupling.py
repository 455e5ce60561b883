"""Compliance that passes through a few smooth loads: C = read (Σ weight G) loadᵀ, with each G symmetric.

A cell takes part in only a few loads, and most loads are idle in a phase, so the loops visit only what counts. They
are compiled, since a life asks for thousands of small products, and its two flanks then run side by side.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from skewgear.contact.compliance.window import Links
from skewgear.geometry.arrays import Array
from skewgear.geometry.kernels import compiled

if TYPE_CHECKING:
    from scipy.sparse import csr_array


@dataclass(frozen=True)
class Coupling:
    read: "csr_array"
    load: "csr_array"
    matrix: Array | None = None  # 1, if there is none
    blend: tuple[tuple[float, int], ...] = ((1.0, 0),)  # each G's weight, and where it begins on the matrix's diagonal

    def within(self, cells: Array) -> "Coupling":
        read = _taken(self.read, cells)
        return Coupling(read, read if self.load is self.read else _taken(self.load, cells), self.matrix, self.blend)

    def response(self, loaded: Array, forces: Array) -> Array:
        loads = np.zeros(self.load.shape[1])
        _spread(loads, self.load.indptr, self.load.indices, self.load.data, loaded, forces)
        if self.matrix is None:
            return loads
        response = np.zeros(len(loads))
        for weight, first in self.blend:
            _add_answer(response, weight, self.matrix, first, loads)
        return response


def _taken(matrix: "csr_array", rows: Array) -> "csr_array":
    """As `matrix[rows]`, without its checks."""
    first, starts = matrix.indptr[rows], np.zeros(len(rows) + 1, dtype=matrix.indptr.dtype)
    counts = matrix.indptr[rows + 1] - first
    counts.cumsum(out=starts[1:])
    entries = np.arange(starts[-1]) + (first - starts[:-1]).repeat(counts)
    return type(matrix)((matrix.data[entries], matrix.indices[entries], starts), shape=(len(rows), matrix.shape[1]))


def linked(couplings: Sequence[Coupling], cells: Array) -> tuple[Links, Links, Array, Array]:
    """What a `Window` of these cells keeps of the couplings."""
    none = Links(np.zeros(0, np.uint32), np.zeros(0, np.uint32), np.zeros(0))
    reads, loads, sizes, parts, read_so_far, acting_so_far = [none], [none], [], [np.zeros(0)], 0, 0
    for coupling in couplings:
        *read, at = _links(
            coupling.read.indptr, coupling.read.indices, coupling.read.data, coupling.read.shape[1], cells, read_so_far
        )
        *load, acting = _links(
            coupling.load.indptr,
            coupling.load.indices,
            coupling.load.data,
            coupling.load.shape[1],
            cells,
            acting_so_far,
        )
        reads.append(Links(*read))
        loads.append(Links(*load))
        read_so_far, acting_so_far = read_so_far + len(at), acting_so_far + len(acting)
        sizes.append((len(at), 0 if coupling.matrix is None else len(acting)))
        if coupling.matrix is not None:
            parts.append(np.zeros(len(acting) * len(at)))
            for weight, first in coupling.blend:
                _add_gathered(parts[-1], weight, coupling.matrix, first, acting, at)
    both = (Links(*map(np.concatenate, zip(*each, strict=True))) for each in (reads, loads))
    return next(both), next(both), np.array(sizes, dtype=np.int64).reshape(-1, 2), np.concatenate(parts)


@compiled(nogil=True)
def _links(
    starts: Array, columns: Array, values: Array, width: int, rows: Array, first: int
) -> tuple[Array, Array, Array, Array]:
    """The entries of some rows, with the columns that they use numbered from `first`; and those columns."""
    place, count, found = np.zeros(width, np.int64), 0, 0
    for row in rows:
        for entry in range(starts[row], starts[row + 1]):
            place[columns[entry]] = 1
            count += 1
    used = np.empty(width, np.int64)
    for column in range(width):
        if place[column]:
            place[column], used[found] = first + found, column
            found += 1
    cell, load, value = np.empty(count, np.uint32), np.empty(count, np.uint32), np.empty(count)
    count = 0
    for i in range(len(rows)):
        for entry in range(starts[rows[i]], starts[rows[i] + 1]):
            cell[count], load[count], value[count] = i, place[columns[entry]], values[entry]
            count += 1
    return cell, load, value, used[:found]


@compiled(nogil=True)
def _spread(loads: Array, starts: Array, columns: Array, values: Array, rows: Array, forces: Array) -> None:
    for i in range(len(rows)):
        for entry in range(starts[rows[i]], starts[rows[i] + 1]):
            loads[columns[entry]] += values[entry] * forces[i]


@compiled(nogil=True)
def _add_gathered(total: Array, weight: float, matrix: Array, first: int, rows: Array, columns: Array) -> None:
    for i in range(len(rows)):
        row, own = matrix[first + rows[i], first:], total[i * len(columns) :]
        for j in range(len(columns)):
            own[j] += weight * row[columns[j]]


@compiled(nogil=True, fastmath=True)
def _add_answer(response: Array, weight: float, matrix: Array, first: int, loads: Array) -> None:
    for i in range(len(loads)):
        if loads[i]:
            load, row = weight * loads[i], matrix[first + i, first:]
            for j in range(len(response)):
                response[j] += load * row[j]
