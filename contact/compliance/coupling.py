"""Compliance that passes through a few smooth loads: C = read (Σ weight G) loadᵀ, with each G symmetric.

A cell takes part in only a few loads, and most loads are idle in a phase, so the loops visit only what counts. They
are compiled, since a life asks for thousands of small products, and its two flanks then run side by side.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from skewgear.contact.compliance.window import Links
from skewgear.geometry.arrays import Array
from skewgear.geometry.kernels import compiled
from skewgear.geometry.sparse_rows import SparseRows


@dataclass(frozen=True)
class Coupling:
    read: SparseRows
    load: SparseRows
    matrix: Array | None = None  # 1, if there is none
    blend: tuple[tuple[float, int], ...] = ((1.0, 0),)  # each G's weight, and where it begins on the matrix's diagonal

    def within(self, cells: Array) -> "Coupling":
        read = self.read[cells]
        return Coupling(read, read if self.load is self.read else self.load[cells], self.matrix, self.blend)

    def response(self, loaded: Array, forces: Array) -> Array:
        loads = self.load[loaded].summed(forces)
        if self.matrix is None:
            return loads
        response = np.zeros(len(loads))
        for weight, first in self.blend:
            _add_answer(response, weight, self.matrix, first, loads)
        return response


def linked(couplings: Sequence[Coupling], cells: Array) -> tuple[Links, Links, Array, Array]:
    """What a `Window` of these cells keeps of the couplings."""
    none = Links(np.zeros(0, np.uint32), np.zeros(0, np.uint32), np.zeros(0))
    reads, loads, sizes, parts, read_so_far, acting_so_far = [none], [none], [], [np.zeros(0)], 0, 0
    for coupling in couplings:
        *read, at = _links(coupling.read.columns, coupling.read.values, coupling.read.width, cells, read_so_far)
        *load, acting = _links(coupling.load.columns, coupling.load.values, coupling.load.width, cells, acting_so_far)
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
def _links(columns: Array, values: Array, width: int, rows: Array, first: int) -> tuple[Array, Array, Array, Array]:
    """The entries of some rows, with the columns that they use numbered from `first`; and those columns."""
    place, used, found, each = np.zeros(width, np.int64), np.empty(width, np.int64), 0, columns.shape[1]
    for row in rows:
        for k in range(each):
            place[columns[row, k]] = 1
    for column in range(width):
        if place[column]:
            place[column], used[found] = first + found, column
            found += 1
    cell, load = np.empty(each * len(rows), np.uint32), np.empty(each * len(rows), np.uint32)
    value = np.empty(each * len(rows))
    for i in range(len(rows)):
        for k in range(each):
            entry = each * i + k
            cell[entry], load[entry], value[entry] = i, place[columns[rows[i], k]], values[rows[i], k]
    return cell, load, value, used[:found]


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
