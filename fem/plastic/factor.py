"""Cholesky's factor of a row of like pitches, K = L Lᵀ, for many solves.

Each pitch's inner unknowns are eliminated by nested dissection, as in `fem/linear/condensation.py`. That factor is the
same for all pitches, so they go through it together. The borders are then eliminated along the row. A front keeps

    [L⁻¹; -C L⁻ᵀ L⁻¹]        for the stiffness [A Cᵀ; C B] with A = L Lᵀ

so that either substitution is one product with a dense matrix. They are formed in double precision and kept in single,
since reading them is what takes the time. That leaves about 1e-5 of a displacement, far below the mesh's error.

y = L⁻¹ f = Lᵀ u are the coordinates in which the strain energy is ½ y·y. So the work of one load on another's
displacement is the product of their y.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.linalg import LinAlgError, cholesky
from scipy.linalg.blas import dsyrk, dtrmm
from scipy.linalg.lapack import dtrtri
from scipy.sparse import block_diag, csr_array

from skewgear.fem.linear.condensation import bisect, unknowns
from skewgear.geometry.arrays import Array
from skewgear.geometry.errors import NoSolution
from skewgear.geometry.kernels import compiled

_LEAF = 8  # bricks

Part = tuple[Array, Array]  # unknowns, and their stiffness, of which the upper triangle counts


@dataclass(frozen=True)
class Row:
    """`count` pitches. A node is the image of its `leader`, `shift` pitches on; `turn` carries vectors a pitch on."""

    count: int
    leader: Array
    shift: Array
    turn: Array

    @classmethod
    def single(cls, nodes: int) -> "Row":
        return cls(1, np.arange(nodes), np.zeros(nodes, dtype=np.int64), np.eye(3))

    @property
    def joined(self) -> Array:
        return np.union1d(np.flatnonzero(self.shift), self.leader[self.shift > 0])

    def beyond(self, side: int) -> Array:
        """[node, pitch]: whether a pitch before the row (-1) or after it (1) would share the node."""
        place = self.shift[:, None] + np.arange(self.count)
        if side > 0:
            return place >= self.count
        reach = np.zeros_like(self.shift)
        np.maximum.at(reach, self.leader, self.shift)
        return place < reach[self.leader][:, None]


@dataclass(frozen=True)
class _Front:
    unknowns: Array  # those that it eliminates come first
    matrix: Array


class Factor:
    """Forces and displacements are [unknown of a pitch, pitch], each in its pitch's own frame.

    `held` marks the unknowns that are fixed in every pitch. With `ends`, the row is clamped before (-1) or after (1).
    """

    def __init__(
        self, nodes: Array, stiffness: Array, positions: Array, row: Row, held: Array, ends: Iterable[int] = ()
    ) -> None:
        self.size, self.count, self._held = held.size, row.count, held.ravel()
        self._inner: list[_Front] = []
        self._along: list[_Front] = []
        uses = np.bincount(nodes.ravel(), minlength=len(held))
        uses[row.joined] += 1  # so that they never count as finished

        def reduce(members: Array) -> Part:
            if len(members) > _LEAF:
                parts = [reduce(half) for half in bisect(members, nodes[members], positions[members])]
            else:
                parts = [(unknowns(nodes[brick]), stiffness[brick]) for brick in members]
            own, seen = np.unique(nodes[members], return_counts=True)
            return _eliminated(parts, unknowns(own[seen == uses[own]]), self._held, self._inner)

        border, matrix = reduce(np.arange(len(nodes)))
        self._gather = self._join(row, border, np.triu(matrix) + np.triu(matrix, 1).T, ends)

    @property
    def borders(self) -> int:
        return self._gather.shape[0]

    def forward(self, forces: Array) -> Array:
        """y = L⁻¹ f. The forces are used up."""
        forces[self._held] = 0
        _forward(self._inner, forces)
        on_borders = self._gather @ forces[self._border].ravel()
        forces[self._border] = 0
        _forward(self._along, on_borders)
        return np.concatenate([forces.ravel(), on_borders])

    def backward(self, y: Array) -> Array:
        """u = L⁻ᵀ y"""
        inner, borders = y[: self.size * self.count].reshape(self.size, -1).copy(), y[self.size * self.count :].copy()
        _backward(self._along, borders)
        inner[self._border] = (self._gather.T @ borders).reshape(-1, self.count)
        _backward(self._inner, inner)
        return inner

    def _join(self, row: Row, border: Array, stiffness: Array, ends: Iterable[int]) -> csr_array:
        """Eliminates the borders, and returns the matrix that takes the pitches' forces there."""
        joined = row.joined
        self._border = unknowns(joined)
        if not len(joined):
            return csr_array((0, 0), dtype=np.float32)
        leaders, place = np.unique(row.leader[joined], return_inverse=True)
        own, merged = np.unique(place + len(leaders) * row.shift[joined], return_inverse=True)
        back = block_diag([np.linalg.matrix_power(row.turn, count).T for count in row.shift[joined]])
        named = csr_array((np.ones(len(self._border)), (unknowns(merged), np.arange(len(self._border))))) @ back
        free = csr_array(named)[:, np.searchsorted(self._border, border)]
        stiffness = np.ascontiguousarray(free @ (free @ stiffness).T)

        names = [unknowns(own + pitch * len(leaders)) for pitch in range(row.count)]
        total = int(names[-1].max()) + 1
        fixed, last = np.ones(total, dtype=bool), np.zeros(total, dtype=np.int64)
        for pitch, each in enumerate(names):
            fixed[each[unknowns(merged)]], last[each] = self._held[self._border], pitch
        for side in ends:
            for each, clamped in zip(names, row.beyond(side)[joined].T, strict=True):
                fixed[each[unknowns(merged[clamped])]] = True
        parts: list[Part] = []
        for pitch, each in enumerate(names):
            parts = [_eliminated([*parts, (each, stiffness)], np.flatnonzero(last == pitch), fixed, self._along)]

        entries = named.tocoo()
        rows = np.array(names)[:, entries.row]
        columns = entries.col * row.count + np.arange(row.count)[:, None]
        values = (entries.data * ~fixed[rows]).astype(np.float32)
        return csr_array((values.ravel(), (rows.ravel(), columns.ravel())), (total, len(self._border) * row.count))


def _eliminated(parts: list[Part], finished: Array, held: Array, fronts: list[_Front]) -> Part:
    present = np.unique(np.concatenate([own for own, _ in parts]))
    present = present[~held[present]]
    done = np.isin(present, finished)
    order, size = np.concatenate([present[done], present[~done]]), int(done.sum())
    place = np.full(len(held), -1)
    place[order] = np.arange(len(order))
    whole = np.zeros((len(order), len(order)))
    for own, stiffness in parts:
        _add(whole, place[own], stiffness)
    lower = whole.T
    if not size:
        return order, whole
    try:
        inverse = dtrtri(cholesky(lower[:size, :size], lower=True, check_finite=False), lower=1, overwrite_c=1)[0]
    except LinAlgError:
        raise NoSolution("The mesh for plastic flow is not held; try another fem.refinement.") from None
    if size == len(order):
        fronts.append(_Front(order, inverse.astype(np.float32, order="C")))
        return order[size:], whole[size:, size:]
    coupling = dtrmm(1.0, inverse, lower[size:, :size], side=1, lower=1, trans_a=1)
    rest = dsyrk(-1.0, coupling, beta=1.0, c=lower[size:, size:], lower=1)
    carried = dtrmm(-1.0, inverse, coupling, side=1, lower=1, overwrite_b=1)
    fronts.append(_Front(order, np.vstack([inverse, carried]).astype(np.float32, order="C")))
    return order[size:], rest.T


@compiled()
def _add(whole: Array, rows: Array, stiffness: Array) -> None:
    for i in range(len(rows)):
        for j in range(i, len(rows)):
            if rows[i] >= 0 and rows[j] >= 0:
                whole[min(rows[i], rows[j]), max(rows[i], rows[j])] += stiffness[i, j]


def _forward(fronts: list[_Front], values: Array) -> None:
    for front in fronts:
        inner = front.unknowns[: front.matrix.shape[1]]
        if (own := values.take(inner, axis=0)).any():  # loads and flow are local
            values[inner] = 0
            values[front.unknowns] = values.take(front.unknowns, axis=0) + front.matrix @ own


def _backward(fronts: list[_Front], values: Array) -> None:
    for front in reversed(fronts):
        values[front.unknowns[: front.matrix.shape[1]]] = front.matrix.T @ values.take(front.unknowns, axis=0)
