"""Compliance that passes through a few smooth loads: C = read (Σ weight G) loadᵀ, with each G symmetric.

A cell takes part in only a few loads, and most loads are idle in a phase, so the loops visit only what counts. They
are compiled, since a life asks for thousands of small products, and its two flanks then run side by side.
"""

from typing import NamedTuple

import numpy as np

from skewgear.contact.compliance.window import Links
from skewgear.geometry.arrays import Array
from skewgear.geometry.kernels import compiled
from skewgear.geometry.sparse_rows import SparseRows, add_product, add_summed


class Coupling(NamedTuple):
    """It may blend two G, which overlap on the matrix's diagonal."""

    read: SparseRows
    load: SparseRows
    matrix: Array = np.zeros((0, 0))  # an empty one stands for 1
    onward: float = 0.0  # the second one's weight
    shift: int = 0  # how far on it begins

    def within(self, cells: Array) -> "Coupling":
        read = self.read.taken(cells)
        return self._replace(read=read, load=read if self.load is self.read else self.load.taken(cells))

    def response(self, forces: Array) -> Array:
        return _response(self, np.arange(len(forces)), forces)


_NO_ROWS = SparseRows(np.zeros((0, 0), np.int32), np.zeros((0, 0)), 0)
UNUSED = Coupling(_NO_ROWS, _NO_ROWS)


@compiled()
def add_coupled(couplings: tuple[Coupling, ...], loaded: Array, forces: Array, deflection: Array) -> None:
    for coupling in couplings:
        if coupling.read.width:
            add_product(deflection, coupling.read, _response(coupling, loaded, forces))


@compiled(fastmath={"contract"})
def _response(coupling: Coupling, loaded: Array, forces: Array) -> Array:
    loads, response = np.zeros(coupling.load.width), np.zeros(coupling.load.width)
    add_summed(loads, coupling.load, loaded, forces)
    if not len(coupling.matrix):
        return loads
    for i in range(len(loads)):
        for weight, first in ((1 - coupling.onward, np.int64(0)), (coupling.onward, coupling.shift)):
            load, row = weight * loads[i], coupling.matrix[first + i, first:]
            if load != 0:
                for j in range(len(response)):
                    response[j] += load * row[j]
    return response


@compiled()
def linked(couplings: tuple[Coupling, ...], cells: Array) -> tuple[Links, Links, Array, Array]:
    """What a `Window` of these cells keeps of the couplings."""
    reads = loads = width = 0
    for coupling in couplings:
        reads, loads = reads + coupling.read.columns.shape[1], loads + coupling.load.columns.shape[1]
        width += coupling.read.width
    read, load = _room(reads * len(cells)), _room(loads * len(cells))
    used, sizes = np.empty((2, width), np.int64), np.zeros((len(couplings), 2), np.int64)
    count = reads = loads = read_at = acting = entries = 0
    for coupling in couplings:
        if coupling.read.width:
            sizes[count, 0] = _link(coupling.read, cells, read, reads, used[0], read_at)
            own = _link(coupling.load, cells, load, loads, used[1], acting)
            sizes[count, 1] = own if len(coupling.matrix) else 0
            reads, loads = (
                reads + len(cells) * coupling.read.columns.shape[1],
                loads + len(cells) * coupling.load.columns.shape[1],
            )
            read_at, acting, entries = (
                read_at + sizes[count, 0],
                acting + own,
                entries + sizes[count, 0] * sizes[count, 1],
            )
            count += 1
    between = np.empty(entries)
    count = read_at = acting = entries = 0
    for coupling in couplings:
        if coupling.read.width:
            matrix, onward, shift, columns = coupling.matrix, coupling.onward, coupling.shift, used[0, read_at:]
            for i in range(sizes[count, 1]):
                early, late = matrix[used[1, acting + i]], matrix[shift + used[1, acting + i], shift:]
                for j in range(sizes[count, 0]):
                    between[entries + j] = (1 - onward) * early[columns[j]] + onward * late[columns[j]]
                entries += sizes[count, 0]
            read_at, acting, count = read_at + sizes[count, 0], acting + (sizes[count, 1] or sizes[count, 0]), count + 1
    return read, load, sizes[:count], between


@compiled(inner=True)
def _room(count: int) -> Links:
    return Links(np.empty(count, np.uint32), np.empty(count, np.uint32), np.empty(count))


@compiled(inner=True)
def _link(rows: SparseRows, cells: Array, links: Links, start: int, used: Array, first: int) -> int:
    """Enters the cells' rows from `start` on, and lists the columns that they use from `first` on. Returns how many."""
    (columns, values, width), found = rows, first
    place = np.zeros(width, np.int64)
    for cell in cells:
        for k in range(columns.shape[1]):
            place[columns[cell, k]] = 1
    for column in range(width):
        if place[column]:
            place[column], used[found] = found, column
            found += 1
    for i in range(len(cells)):
        for k in range(columns.shape[1]):
            links.cell[start], links.load[start], links.value[start] = (
                i,
                place[columns[cells[i], k]],
                values[cells[i], k],
            )
            start += 1
    return found - first
