"""A sparse factor F, for which Fᵀ F is nearly the inverse of the teeth's own compliance between some cells.

The cells are taken in an order that spreads them evenly, coarse before fine. Each row of F joins a cell to the few
earlier ones that it moves most, and is exact between those: with A their matrix and the cell last,

    row = A⁻¹ e / √(eᵀ A⁻¹ e)

Early cells have far neighbours, so long waves are caught as well as short ones. This is the factorised approximate
inverse of Kolotilina and Yeremin (1993), which we know only second hand. It bears on the time alone.
"""

import numpy as np

from skewgear.contact.compliance.window import Window
from skewgear.geometry.arrays import Array
from skewgear.geometry.kernels import compiled

WIDTH = 8  # entries of a row
_SEARCH = 1.5  # neighbours are sought this many times the root of the cells' number away, each way


@compiled(inner=True, fastmath=True, error_model="numpy")
def factor(window: Window, free: Array, columns: Array, values: Array) -> None:
    """Fills both [cell, WIDTH]. A cell that is not `free` gets its diagonal alone."""
    start, small, near, sizes = 0, np.empty((WIDTH, WIDTH)), np.empty(WIDTH, np.int64), np.empty(WIDTH)
    for tooth in range(len(window.bounds) - 1):
        first, count = window.bounds[tooth], window.bounds[tooth + 1] - window.bounds[tooth]
        entries, own = window.entries[start:], window.own[first:]
        start += count * (count + 1) // 2
        # The free cells that are still to come, as a chain in their own order.
        chain, links, left = np.empty(count, np.int64), np.empty((2, count), np.int64), 0
        for i in range(count):
            for k in range(WIDTH):
                columns[first + i, k], values[first + i, k] = first + i, 0.0
            values[first + i, 0] = 1 / np.sqrt(_entry(entries, i, i) + own[i])
            if free[first + i]:
                chain[left], links[0, left], links[1, left] = i, left - 1, left + 1
                left += 1
        total, stride = left, _stride(left)
        for turn in range(total):
            place, found = turn * stride % total, 0
            i, before, after = chain[place], links[0, place], links[1, place]
            if before >= 0:
                links[1, before] = after
            if after < total:
                links[0, after] = before
            for _ in range(6 + int(_SEARCH * np.sqrt(total - turn))):
                if before >= 0:
                    found = _rank(near, sizes, found, chain[before], _entry(entries, i, chain[before]))
                    before = links[0, before]
                if after < total:
                    found = _rank(near, sizes, found, chain[after], _entry(entries, i, chain[after]))
                    after = links[1, after]
            near[found] = i
            for row in range(found + 1):  # Cholesky's factor, with its diagonal inverted
                for column in range(row + 1):
                    rest = _entry(entries, near[row], near[column]) + (row == column) * own[near[row]]
                    for k in range(column):
                        rest -= small[row, k] * small[column, k]
                    if column < row:
                        small[row, column] = rest * small[column, column]
                    else:  # any positive pivot will do, since the factor only guides the iteration
                        small[row, row] = 1 / np.sqrt(max(rest, 1e-3 * _entry(entries, i, i)))
            for row in range(found, -1, -1):
                rest = 1.0 * (row == found)
                for k in range(row + 1, found + 1):
                    rest -= small[k, row] * values[first + i, k]
                columns[first + i, row], values[first + i, row] = first + near[row], rest * small[row, row]


@compiled(inner=True, fastmath=True, allocates=False)
def apply(columns: Array, values: Array, free: Array, misfit: Array, force: Array) -> None:
    """force = Fᵀ F misfit on the free cells, and 0 elsewhere; so must `misfit` be."""
    for i in range(len(free)):
        force[i] = 0.0
    for i in range(len(free)):
        total = 0.0
        for k in range(WIDTH):
            total += values[i, k] * misfit[columns[i, k]]
        for k in range(WIDTH):
            force[columns[i, k]] += values[i, k] * total
    for i in range(len(free)):
        force[i] *= free[i]


@compiled(inner=True, allocates=False)
def _entry(entries: Array, i: int, j: int) -> float:
    return entries[np.uint64((max(i, j) * (max(i, j) + 1) >> 1) + min(i, j))]


@compiled(inner=True, allocates=False)
def _stride(count: int) -> int:
    """Steps of it reach every place, and spread as evenly as the golden ratio's."""
    stride = int(0.618034 * count) + 1
    while True:
        divisor, rest = stride, count
        while rest:
            divisor, rest = rest, divisor % rest
        if divisor == 1:
            return stride
        stride += 1


@compiled(inner=True, allocates=False)
def _rank(near: Array, sizes: Array, found: int, cell: int, size: float) -> int:
    """Keeps the cells with the greatest sizes, in falling order. Returns how many there are."""
    if found == WIDTH - 1 and size <= sizes[found - 1]:
        return found
    place = min(found, WIDTH - 2)
    while place and sizes[place - 1] < size:
        near[place], sizes[place] = near[place - 1], sizes[place - 1]
        place -= 1
    near[place], sizes[place] = cell, size
    return min(found + 1, WIDTH - 1)
