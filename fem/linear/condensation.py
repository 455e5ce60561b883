"""Static condensation of a mesh onto some of its nodes, by nested dissection.

Eliminating the inner unknowns i leaves on the outer ones o

    K = Kₒₒ - Kₒᵢ Kᵢᵢ⁻¹ Kᵢₒ        f = fₒ - Kₒᵢ Kᵢᵢ⁻¹ fᵢ        work = fᵢᵀ Kᵢᵢ⁻¹ fᵢ

(Guyan, 1965, doi 10.2514/3.2874). The mesh is halved again and again, and each part is condensed before it joins the
other (George, 1973, doi 10.1137/0710032). Both were seen second hand. It is exact, whatever the leaves' size.

Only the work of loads on each other is wanted, never a whole displacement field. So there is no factor to keep and no
back-substitution, which a sparse solver would repeat for each of thousands of border unknowns.

The stiffness has double precision. The forces have single, which halves their time and errs by about 1e-6.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.sparse import csr_array

from skewgear.fem.bricks import Bricks
from skewgear.geometry import dense
from skewgear.geometry.arrays import Array
from skewgear.geometry.kernels import compiled
from skewgear.geometry.threads import side_by_side, stop_if_abandoned

_LEAF = 8  # bricks


@dataclass(frozen=True)
class Part:
    """Some bricks, or else the two parts that were finished last."""

    bricks: Array
    inner: Array  # the nodes that it eliminates
    outer: Array
    count: int  # of the parts that it is made of, itself included


@dataclass(frozen=True)
class Substructure:
    nodes: Array
    stiffness: Array  # its lower triangle, packed column after column
    columns: Array  # which of the load columns act on it
    forces: Array  # what they leave on its nodes


@dataclass(frozen=True)
class Condensed:
    stiffness: Array  # the lower triangle, for the kept nodes in rising order
    forces: Array  # each column, carried over to the kept nodes
    work: Array  # of each column on each load's displacement, with the kept nodes held


def condense(
    bricks: Bricks, positions: Array, kept: Array, clamped: Array, columns: csr_array, loads: int
) -> Condensed:
    """`columns` are nodal forces: first `loads` that are applied, then any that only read the displacement.

    `positions` gives each brick coordinates along which the mesh can be cut cleanly.
    """
    *parts, last = _dissected(bricks, positions, kept, clamped)
    # With the nodes in the order of their elimination, a part's lower triangle falls into that of the next.
    order = np.concatenate([*(part.inner for part in parts), last.inner, last.outer])
    ordered, middle = columns[unknowns(order)], len(parts) - (parts[-1].count if parts else 0)
    early, late = (_Fronts(bricks, order, ordered, loads) for _ in range(2))
    halves = side_by_side(partial(early.through, parts[:middle]), partial(late.through, parts[middle:]))
    size = 3 * len(last.inner)
    room = np.zeros((size + 3 * len(last.outer)) ** 2)
    front, forces, active = early.eliminated(last, [*halves[0], *halves[1]], room, side_by_side)
    left = ordered[3 * (len(order) - len(last.outer)) :].astype(np.float32).toarray()
    if len(active) == left.shape[1]:
        left += forces[size:]
    else:
        left[:, active] += forces[size:]
    return Condensed(front[size:, size:], left, early.work + late.work)


class _Fronts:
    """Eliminates parts, and adds up the work that their inner nodes take."""

    def __init__(self, bricks: Bricks, order: Array, columns: csr_array, loads: int) -> None:
        self._bricks, self._order, self._columns = bricks, order, columns
        self._rank, self._place = np.full((2, len(bricks.node_volume)), -1)
        self._rank[order] = np.arange(len(order))
        self.work = np.zeros((columns.shape[1], loads))

    def through(self, parts: list[Part]) -> list[Substructure]:
        room = np.zeros(max((3 * (len(part.inner) + len(part.outer)) for part in parts), default=0) ** 2)
        waiting: list[Substructure] = []
        for part in parts:
            stop_if_abandoned()
            halves = [] if len(part.bricks) else [waiting.pop(), waiting.pop()]
            front, forces, active = self.eliminated(part, halves, room, lambda first, second: (first(), second()))
            size, left = 3 * len(part.inner), 3 * len(part.outer)
            packed = np.empty(left * (left + 1) // 2)
            _move_out(front.T, size, packed)
            waiting.append(Substructure(self._outer(part), packed, active, forces[size:]))
        return waiting

    def eliminated(
        self, part: Part, halves: list[Substructure], room: Array, both: Callable[..., object]
    ) -> tuple[Array, Array, Array]:
        """Its front, in the cleared `room`; the forces on it; and which columns these are. `both` runs two jobs."""
        size, total = 3 * len(part.inner), 3 * (len(part.inner) + len(part.outer))
        place, columns = self._place, self._columns
        place[np.concatenate([part.inner, self._outer(part)])] = np.arange(total // 3)
        front = room[: total**2].reshape(total, total).T
        _add_bricks(front.T, place[self._bricks.nodes[part.bricks]], self._bricks.stiffness, part.bricks)
        starts = columns.indptr[3 * self._rank[part.inner[0]] if size else 0 :][: size + 1]
        applied = slice(starts[0], starts[-1])
        active = np.unique(np.concatenate([columns.indices[applied], *(half.columns for half in halves)]))
        forces = np.zeros((total, len(active)), dtype=np.float32)
        own = np.repeat(np.arange(size), np.diff(starts)), np.searchsorted(active, columns.indices[applied])
        forces[own] = columns.data[applied]
        while halves:
            half = halves.pop()
            rows, among = unknowns(place[half.nodes]), np.searchsorted(active, half.columns)
            _add_half(front.T, forces, rows.astype(np.uint32), among.astype(np.uint32), half.stiffness, half.forces)
        factor, coupling, carried = front[:size, :size], front[size:, :size], forces[:size].T
        dense.cholesky(factor)
        both(partial(dense.divide, coupling, factor), partial(self._add_work, carried, factor, active))
        both(partial(dense.subtract_square, front[size:, size:], coupling), partial(_pass_on, forces.T, coupling))
        return front, forces, active

    def _outer(self, part: Part) -> Array:
        return self._order[np.sort(self._rank[part.outer])]

    def _add_work(self, carried: Array, factor: Array, active: Array) -> None:
        if len(active):
            dense.divide(carried, factor.astype(np.float32, order="F"))
        if len(loads := active[active < self.work.shape[1]]):
            done = np.zeros((len(active), len(loads)), dtype=np.float32, order="F")
            dense.add_product(done, 1.0, carried, carried[: len(loads)])
            self.work[np.ix_(active, loads)] += done


def _pass_on(forces: Array, coupling: Array) -> None:
    """`forces` has a row for each active column."""
    if len(forces):
        size = coupling.shape[1]
        dense.add_product(forces[:, size:], -1.0, forces[:, :size], coupling.astype(np.float32, order="F"))


def unknowns(nodes: Array) -> Array:
    return (3 * nodes[:, None] + np.arange(3)).ravel()


def bisect(members: Array, nodes: Array, positions: Array) -> tuple[Array, Array]:
    """The cut through the fewest nodes that leaves two parts of like size."""
    count, best = len(members), (np.inf, members, members)
    local = np.unique(nodes, return_inverse=True)[1].reshape(nodes.shape)
    rank = np.repeat(np.arange(count), nodes.shape[1])
    below = np.arange(1, count)
    for coordinate in positions.T:
        order = np.argsort(coordinate, kind="stable")
        first, last = np.full(local.max() + 1, count), np.zeros(local.max() + 1, dtype=np.int64)
        np.minimum.at(first, local[order].ravel(), rank)
        np.maximum.at(last, local[order].ravel(), rank)
        severed = np.cumsum(np.bincount(first, minlength=count) - np.bincount(last, minlength=count))[:-1]
        cost = (severed + 1) / (below * (count - below))
        cut = int(np.argmin(cost))
        if cost[cut] < best[0]:
            best = cost[cut], members[order[: cut + 1]], members[order[cut + 1 :]]
    return best[1], best[2]


def _dissected(bricks: Bricks, positions: Array, kept: Array, clamped: Array) -> list[Part]:
    """Each part comes after its halves."""
    uses = np.bincount(bricks.nodes.ravel(), minlength=len(bricks.node_volume))
    uses[kept] += 1  # so that they never count as finished
    open_still = np.ones(len(uses), dtype=bool)
    open_still[clamped] = False
    parts: list[Part] = []

    def add(members: Array) -> None:
        before = len(parts)
        if len(members) > _LEAF:
            for half in bisect(members, bricks.nodes[members], positions[members]):
                add(half)
        nodes, seen = np.unique(bricks.nodes[members], return_counts=True)
        finished = seen == uses[nodes]
        inner, outer = (nodes[open_still[nodes] & chosen] for chosen in (finished, ~finished))
        open_still[inner] = False
        parts.append(Part(members[: 0 if len(members) > _LEAF else None], inner, outer, len(parts) + 1 - before))

    add(np.arange(len(bricks.nodes)))
    return parts


# These take the front transposed, so that its upper triangle counts.


@compiled(allocates=False)
def _add_bricks(front: Array, places: Array, stiffness: Array, bricks: Array) -> None:
    """Negative places are clamped."""
    for brick in range(len(places)):
        for i in range(81):
            row = 3 * places[brick, i // 3] + i % 3
            for node in range(27):
                for axis in range(3):
                    column = 3 * places[brick, node] + axis
                    if 0 <= row <= column:
                        front[row, column] += stiffness[bricks[brick], i, 3 * node + axis]


@compiled(allocates=False)
def _add_half(front: Array, forces: Array, rows: Array, columns: Array, packed: Array, its_forces: Array) -> None:
    start = 0
    for i in range(len(rows)):
        row, onward, entries = front[rows[i]], rows[i:], packed[start:]
        for j in range(len(onward)):
            row[onward[j]] += entries[j]
        start += len(onward)
        for j in range(len(columns)):
            forces[rows[i], columns[j]] += its_forces[i, j]


@compiled(allocates=False)
def _move_out(front: Array, size: int, packed: Array) -> None:
    """Packs what is left after `size` unknowns, and clears the front."""
    start = 0
    for i in range(len(front)):
        row, entries = front[i, i:], packed[start:]
        if i >= size:
            for j in range(len(row)):
                entries[j] = row[j]
            start += len(row)
        for j in range(len(row)):
            row[j] = 0.0
