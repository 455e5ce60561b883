"""Smooth pressure patterns on a flank: bilinear hats over its stations and depths.

    hᵢⱼ(station, depth) = aᵢ(station) bⱼ(depth)

Each factor is 1 at its own peak and falls linearly to 0 at the next. The hats sum to 1, so no force is lost.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from skewgear.geometry.arrays import Array
from skewgear.geometry.sparse_rows import SparseRows

if TYPE_CHECKING:
    from scipy.sparse import csr_array


@dataclass(frozen=True)
class Patterns:
    """The hats' peaks. Hats are numbered with the depth running fastest."""

    stations: Array
    depths: Array

    def __len__(self) -> int:
        return len(self.stations) * len(self.depths)

    def values(self, station: Array, depth: Array) -> "csr_array":
        return self.rows(station, depth).in_scipy()

    def rows(self, station: Array, depth: Array) -> SparseRows:
        """One for each point; a point outside takes the values at the nearest border."""
        (along, onward), (down, deeper), count = (
            _place(self.stations, station),
            _place(self.depths, depth),
            len(self.depths),
        )
        columns = (along * count + down).astype(np.int32)[:, None] + np.array([0, 1, count, count + 1], np.int32)
        back, higher = 1 - onward, 1 - deeper
        values = np.column_stack([back * higher, back * deeper, onward * higher, onward * deeper])
        return SparseRows(columns, values, len(self))


def _place(peaks: Array, at: Array) -> tuple[Array, Array]:
    """The peak before, and the share of the way to the next."""
    before = peaks[1:-1].searchsorted(at, side="right")
    return before, np.clip((at - peaks[before]) / np.diff(peaks)[before], 0, 1)
