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


class Flats(NamedTuple):
    """A half-space under each tooth, with its tips' images. Cells are always given in rising order."""

    table: Array  # a row for each tile: centre, both edges and spread
    near: NearPairs
    scale: float
    tile: Array  # of each cell
    tooth: Array
    tips: Array  # a row for each: its strength and reach
    below: Array  # [tip, cell]


@dataclass(frozen=True)
class HalfSpace:
    tiles: Tiles
    surface_compliance: float  # 1 / E*, of one body or of both

    def under(self, tile: Array, tooth: Array, tips: Tips = ()) -> Flats:
        """For cells that lie on these tiles of these teeth, with the teeth in rising order."""
        scale = self.surface_compliance / np.pi
        images = np.array([(tip.strength, tip.reach) for tip, _ in tips], dtype=float).reshape(-1, 2)
        below = np.array([below for _, below in tips], dtype=float).reshape(len(tips), len(tile))
        tile, tooth = (np.ascontiguousarray(each, dtype=np.int64) for each in (tile, tooth))
        return Flats(self._table, self._near, scale, tile, tooth, images, below)

    def matrix(self, tips: Tips = ()) -> Array:
        """Between all tiles."""
        every = np.arange(len(self._table))
        return unpacked(blocks(self.under(every, 0 * every, tips), every)[1], len(every))

    @cached_property
    def _table(self) -> Array:
        tiles = self.tiles
        return np.column_stack([tiles.centre, tiles.along, tiles.across, tiles.spread])

    @cached_property
    def _near(self) -> NearPairs:
        return NearPairs.of(self.tiles)


@compiled(inner=True)
def _bounds(tooth: Array, cells: Array) -> Array:
    bounds, count = np.empty(len(cells) + 1, np.int64), 0
    for i in range(len(cells) + 1):
        if i == 0 or i == len(cells) or tooth[cells[i]] != tooth[cells[i - 1]]:
            bounds[count] = i
            count += 1
    return bounds[:count]


@compiled(inner=True)
def _sources(flats: Flats, cells: Array) -> tuple[Array, Array, Array]:
    """Their tiles, centres and the rest of their table, transposed so that loops over them vectorise.

    Each tip adds two rows to the rest: the depth below it, and the fading. The last three are scratch.
    """
    tiles, centres = np.empty(len(cells), np.int64), np.empty((3, len(cells)))
    rest = np.empty((10 + 2 * len(flats.tips), len(cells)), np.float32)
    for j in range(len(cells)):
        tiles[j] = flats.tile[cells[j]]
        for part in range(3):
            centres[part, j] = flats.table[tiles[j], part]
        for part in range(7):
            rest[part, j] = flats.table[tiles[j], 3 + part]
        for tip in range(len(flats.tips)):
            rest[7 + 2 * tip, j] = flats.below[tip, cells[j]]
            rest[8 + 2 * tip, j] = fading(flats.below[tip, cells[j]], flats.tips[tip, 1])
    return tiles, centres, rest


@compiled(inner=True, fastmath={"contract", "nnan", "nsz"}, error_model="numpy", allocates=False)
def _row(flats: Flats, cell: int, sources: tuple[Array, Array, Array], row: Array, room: Array) -> None:
    """A cell against the first sources. Only the differences of centres need double precision."""
    tiles, centres, rest = sources
    own, apart = flats.table[flats.tile[cell]], rest[-3:]
    for axis in range(3):
        here, there, difference = own[axis], centres[axis], apart[axis]
        for j in range(len(row)):
            difference[j] = here - there[j]
    count = _far(row, flats.scale, own, apart[0], apart[1], apart[2], rest)
    fill_near(flats.near, flats.tile[cell], tiles, count, flats.scale, row, room)
    for tip in range(len(flats.tips)):
        below = flats.below[tip, cell]
        strength = fading(below, flats.tips[tip, 1]) * flats.tips[tip, 0]
        if strength > 0:
            add_images(row, strength, own[9], below, apart, rest[6], rest[7 + 2 * tip], rest[8 + 2 * tip])


@compiled(inner=True, fastmath={"contract", "nnan", "nsz"}, error_model="numpy", allocates=False)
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


@compiled()
def blocks(flats: Flats, cells: Array) -> tuple[Array, Array]:
    """The bounds of each tooth's cells among these; and the teeth's lower triangles, row after row.

    They are symmetric, as the mean of the two ways round.
    """
    bounds, size = _bounds(flats.tooth, cells), 0
    for tooth in range(len(bounds) - 1):
        size += (bounds[tooth + 1] - bounds[tooth]) * (bounds[tooth + 1] - bounds[tooth] + 1) // 2
    entries, start, room = np.empty(size, np.float32), 0, np.zeros((ROOM, BATCH))
    for tooth in range(len(bounds) - 1):
        own = cells[bounds[tooth] : bounds[tooth + 1]]
        sources = _sources(flats, own)
        for i in range(len(own)):
            _row(flats, own[i], sources, entries[start : start + i + 1], room)
            start += i + 1
    return bounds, entries


@compiled(fastmath=True, error_model="numpy")
def add_local(flats: Flats, loaded: Array, all_forces: Array, enough: Array, rough: bool, deflection: Array) -> None:
    """Where the sum exceeds `enough`, it may be any value between the two. A `rough` one may be low anywhere.

    A cluster of forces sinks a tile by at least their sum over their root-mean-square distance (Jensen).
    """
    tiles, teeth, room, bounds = flats.table, flats.tooth, np.zeros((ROOM, BATCH)), _bounds(flats.tooth, loaded)
    for tooth in range(len(bounds) - 1):
        first = end = loaded[bounds[tooth]]
        while first and teeth[first - 1] == teeth[end]:
            first -= 1
        while end < len(teeth) and teeth[end] == teeth[first]:
            end += 1
        sources = _, centres, rest = _sources(flats, loaded[bounds[tooth] : bounds[tooth + 1]])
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
        for cell in range(first, end):
            # A half-space only ever yields, so it cannot close a cell that is clear without it.
            if deflection[cell] > enough[cell]:
                continue
            i, total = flats.tile[cell], 0.0
            for k in range(clusters.shape[1]):
                x, y, z = tiles[i, 0] - clusters[0, k], tiles[i, 1] - clusters[1, k], tiles[i, 2] - clusters[2, k]
                total += (
                    0.999
                    * flats.scale
                    * clusters[4, k]
                    / np.sqrt(x * x + y * y + z * z + clusters[3, k] + tiles[i, 9] / 12)
                )
            if not rough and deflection[cell] + total <= enough[cell]:
                _row(flats, cell, sources, row, room)
                total = 0.0
                for j in range(len(row)):
                    total += forces[j] * row[j]
            deflection[cell] += total
