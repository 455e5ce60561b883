"""Boussinesq's half-space: how far the centre of one tile sinks under a unit force spread over another.

    u = ⟨1/r⟩ / (π E*)

with ⟨⟩ the mean over the loaded tile. Near by it is exact (near_pairs.py). Further off, a tile with the edges a and b
counts by its second moments:

    ⟨1/r⟩ = (1 + (3 ((a·r)² + (b·r)²) / r² - a² - b²) / (24 r²)) / r

On a curved flank r is the chord, which is our assumption. The term 1e-12 only keeps a tile's own centre finite. The
factor 0.999 keeps the clusters' bound a lower one, despite that formula's error.

A matrix keeps its entries in single precision, which is far finer than that.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from skewgear.contact.compliance.near_pairs import BATCH, NEAR, ROOM, NearPairs, fill_near
from skewgear.contact.compliance.tips import Tip, add_images, fading
from skewgear.contact.compliance.window import unpacked
from skewgear.geometry.arrays import Array
from skewgear.geometry.kernels import compiled
from skewgear.geometry.mating.cells import Tiles

_NEAR_SQUARED = 0.9999 * NEAR**2  # so that rounding decides no pair of a regular grid
_CLUSTER = 8  # tiles, at least

Tips = tuple[tuple[Tip, Array], ...]  # each with how far the cells lie below it


class _Surface(NamedTuple):
    table: Array  # a row for each tile: centre, both edges and spread
    near: NearPairs
    scale: float
    tile: Array  # of each cell
    tips: Array  # a row for each: its strength and reach
    below: Array  # [tip, cell]


@dataclass(frozen=True)
class HalfSpace:
    tiles: Tiles
    surface_compliance: float  # 1 / E*, of one body or of both

    def under(self, tile: Array, tooth: Array, tips: Tips = ()) -> "Flats":
        """For cells that lie on these tiles of these teeth, with the teeth in rising order."""
        scale = self.surface_compliance / np.pi
        images = np.array([(tip.strength, tip.reach) for tip, _ in tips], dtype=float).reshape(-1, 2)
        below = np.array([below for _, below in tips], dtype=float).reshape(len(tips), len(tile))
        tile, tooth = (np.ascontiguousarray(each, dtype=np.int64) for each in (tile, tooth))
        return Flats(_Surface(self._table, self._near, scale, tile, images, below), tooth)

    def matrix(self, tips: Tips = ()) -> Array:
        """Between all tiles."""
        every = np.arange(len(self._table))
        return unpacked(self.under(every, 0 * every, tips).blocks(every)[1], len(every))

    @cached_property
    def _table(self) -> Array:
        tiles = self.tiles
        return np.column_stack([tiles.centre, tiles.along, tiles.across, tiles.spread])

    @cached_property
    def _near(self) -> NearPairs:
        return NearPairs.of(self.tiles)


@dataclass(frozen=True)
class Flats:
    """A half-space under each tooth, with its tips' images. Cells are always given in rising order."""

    surface: _Surface
    tooth: Array

    def blocks(self, cells: Array) -> tuple[Array, Array]:
        """The bounds of each tooth's cells among these; and the teeth's lower triangles, row after row.

        They are symmetric, as the mean of the two ways round.
        """
        bounds = _bounds(self.tooth, cells)
        sizes = np.diff(bounds)
        entries = np.empty(sizes @ (sizes + 1) // 2, dtype=np.float32)
        _fill_blocks(self.surface, cells, bounds, entries)
        return bounds, entries

    def add_deflection(self, deflection: Array, loaded: Array, forces: Array, enough: Array, rough: bool) -> None:
        """Where the sum exceeds `enough`, it may be any value between the two. A `rough` one may be low anywhere."""
        bounds = _bounds(self.tooth, loaded)
        teeth = self.tooth[loaded[bounds[:-1]]]
        spans = self.tooth.searchsorted(teeth), self.tooth.searchsorted(teeth, "right")
        _add_deflection(self.surface, loaded, bounds, *spans, forces, enough, rough, deflection)


def _bounds(tooth: Array, cells: Array) -> Array:
    teeth, changes = tooth[cells], np.ones(len(cells) + 1, dtype=bool)
    np.not_equal(teeth[1:], teeth[:-1], out=changes[1:-1])
    return changes.nonzero()[0]


@compiled(nogil=True)
def _sources(surface: _Surface, cells: Array) -> tuple[Array, Array, Array]:
    """Their tiles, centres and the rest of their table, transposed so that loops over them vectorise.

    Each tip adds two rows to the rest: the depth below it, and the fading. The last three are scratch.
    """
    tiles, centres = np.empty(len(cells), np.int64), np.empty((3, len(cells)))
    rest = np.empty((10 + 2 * len(surface.tips), len(cells)), np.float32)
    for j in range(len(cells)):
        tiles[j] = surface.tile[cells[j]]
        for part in range(3):
            centres[part, j] = surface.table[tiles[j], part]
        for part in range(7):
            rest[part, j] = surface.table[tiles[j], 3 + part]
        for tip in range(len(surface.tips)):
            rest[7 + 2 * tip, j] = surface.below[tip, cells[j]]
            rest[8 + 2 * tip, j] = fading(surface.below[tip, cells[j]], surface.tips[tip, 1])
    return tiles, centres, rest


@compiled(nogil=True, fastmath={"contract", "nnan", "nsz"}, error_model="numpy")
def _row(surface: _Surface, cell: int, sources: tuple[Array, Array, Array], row: Array, room: Array) -> None:
    """A cell against the first sources. Only the differences of centres need double precision."""
    tiles, centres, rest = sources
    own, apart = surface.table[surface.tile[cell]], rest[-3:]
    for axis in range(3):
        here, there, difference = own[axis], centres[axis], apart[axis]
        for j in range(len(row)):
            difference[j] = here - there[j]
    count = _far(row, surface.scale, own, apart[0], apart[1], apart[2], rest)
    fill_near(surface.near, surface.tile[cell], tiles, count, surface.scale, row, room)
    for tip in range(len(surface.tips)):
        below = surface.below[tip, cell]
        strength = fading(below, surface.tips[tip, 1]) * surface.tips[tip, 0]
        if strength > 0:
            add_images(row, strength, own[9], below, apart, rest[6], rest[7 + 2 * tip], rest[8 + 2 * tip])


@compiled(nogil=True, fastmath={"contract", "nnan", "nsz"}, error_model="numpy")
def _far(row: Array, scale: float, own: Array, xs: Array, ys: Array, zs: Array, rest: Array) -> int:
    """Near sources get -1. Returns how many there are."""
    single = np.float32
    ax, ay, az, spread = single(own[3]), single(own[4]), single(own[5]), single(own[9])
    bx, by, bz, size = single(own[6]), single(own[7]), single(own[8]), single(scale)
    cx, cy, cz, dx, dy, dz, spreads = rest[0], rest[1], rest[2], rest[3], rest[4], rest[5], rest[6]
    count = np.int32(0)
    for j in range(len(row)):
        x, y, z = xs[j], ys[j], zs[j]
        square, a, b = x * x + y * y + z * z, ax * x + ay * y + az * z, bx * x + by * y + bz * z
        c, d = cx[j] * x + cy[j] * y + cz[j] * z, dx[j] * x + dy[j] * y + dz[j] * z
        inverse = single(1) / (square + single(1e-12))
        moments = single(3) * (a * a + b * b + (c * c + d * d)) * inverse - (spread + spreads[j])
        far = size * np.sqrt(inverse) * (single(1) + moments * inverse * single(1 / 48))
        near = square < single(_NEAR_SQUARED) * max(spread, spreads[j])
        row[j], count = single(-1) if near else far, np.int32(count + near)
    return int(count)


@compiled(nogil=True)
def _fill_blocks(surface: _Surface, cells: Array, bounds: Array, entries: Array) -> None:
    start, room = 0, np.ones((ROOM, BATCH))
    for tooth in range(len(bounds) - 1):
        own = cells[bounds[tooth] : bounds[tooth + 1]]
        sources = _sources(surface, own)
        for i in range(len(own)):
            _row(surface, own[i], sources, entries[start : start + i + 1], room)
            start += i + 1


@compiled(nogil=True, fastmath=True, error_model="numpy")
def _add_deflection(
    surface: _Surface,
    loaded: Array,
    bounds: Array,
    firsts: Array,
    ends: Array,
    all_forces: Array,
    enough: Array,
    rough: bool,
    deflection: Array,
) -> None:
    """A cluster of forces sinks a tile by at least their sum over their root-mean-square distance (Jensen)."""
    tiles, room = surface.table, np.ones((ROOM, BATCH))
    for tooth in range(len(firsts)):
        sources = _, centres, rest = _sources(surface, loaded[bounds[tooth] : bounds[tooth + 1]])
        forces, row = all_forces[bounds[tooth] : bounds[tooth + 1]], np.empty(centres.shape[1], np.float32)
        size = max(_CLUSTER, int(np.sqrt(len(row))) // 2)
        clusters = np.zeros((5, (len(row) + size - 1) // size))  # centre, its mean square spread, and force
        for j in range(len(row)):
            clusters[4, j // size] += forces[j]
        for j in range(len(row)):
            for axis in range(3):
                clusters[axis, j // size] += centres[axis, j] * forces[j] / clusters[4, j // size]
        for j in range(len(row)):
            square = rest[6, j] / 12
            for axis in range(3):
                square += (centres[axis, j] - clusters[axis, j // size]) ** 2
            clusters[3, j // size] += square * forces[j] / clusters[4, j // size]
        for cell in range(firsts[tooth], ends[tooth]):
            # A half-space only ever yields, so it cannot close a cell that is clear without it.
            if deflection[cell] > enough[cell]:
                continue
            i, total = surface.tile[cell], 0.0
            for k in range(clusters.shape[1]):
                x, y, z = tiles[i, 0] - clusters[0, k], tiles[i, 1] - clusters[1, k], tiles[i, 2] - clusters[2, k]
                total += (
                    0.999
                    * surface.scale
                    * clusters[4, k]
                    / np.sqrt(x * x + y * y + z * z + clusters[3, k] + tiles[i, 9] / 12)
                )
            if not rough and deflection[cell] + total <= enough[cell]:
                _row(surface, cell, sources, row, room)
                total = 0.0
                for j in range(len(row)):
                    total += forces[j] * row[j]
            deflection[cell] += total
