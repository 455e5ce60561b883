"""The mean of 1 / distance over a tile, from the centre of one near by. It is a sum over the tile's four edges,

    ⟨1/r⟩ = Σ h ln((r₁ + r₂ + l) / (r₁ + r₂ - l)) / area

with l an edge's length, r₁ and r₂ the distances to its ends and h the signed distance to its line. For a rectangle this
is Love's formula (1929; seen second hand). The point is first laid flat into the tile's plane. The terms 1e-30 and
1e-14 only keep a point at the centre or on an edge finite.
"""

from typing import NamedTuple

import numpy as np

from skewgear.geometry.arrays import Array
from skewgear.geometry.kernels import compiled
from skewgear.geometry.mating.cells import Tiles

NEAR = 2.0  # tile diagonals within which the integral is taken exactly; beyond, its error is below 0.02 %
ROOM, BATCH = 9, 128  # rows and columns of the scratch array
_MOST_KNOWN = 8_000_000  # pairs that are remembered, since every phase and step asks for them again
_PROBES = 8


class NearPairs(NamedTuple):
    """`known` has for each tile a hash table of its pairs with those before it, and 0 in a free place.

    An entry is how far back the other tile is numbered, plus the mean times `small`. So one store writes both, and
    threads can share it.
    """

    frames: Array  # a row for each tile: centre, two axes in its plane, and its length, skew and height in these
    known: Array
    small: float  # times any mean, below 1

    @classmethod
    def of(cls, tiles: Tiles) -> "NearPairs":
        length = np.linalg.norm(tiles.along, axis=1)[:, None]
        first, height = tiles.along / length, tiles.area[:, None] / length
        skew = (first * tiles.across).sum(axis=1)[:, None]
        frames = np.hstack([tiles.centre, first, (tiles.across - skew * first) / height, length, skew, height])
        count, pairs = len(frames), np.pi * NEAR**2 / 2 * np.mean(np.minimum(tiles.spread / tiles.area, 100))
        places = 2 ** int(np.log2(max(min(3 * pairs, 2 * count, _MOST_KNOWN / count), 1)))
        return cls(frames, np.zeros((count, places)), float(np.sqrt(tiles.area.min()) / 4))


@compiled(inner=True, error_model="numpy", allocates=False)
def fill_near(pairs: NearPairs, tile: int, sources: Array, left: int, scale: float, row: Array, room: Array) -> None:
    """Gives the row's `left` negative entries `scale` times the mean of both ways round. New ones go in batches."""
    frames, known, small = pairs
    j, mask = len(row) - 1, known.shape[1] - 1
    while left:
        count = 0
        while left and count < BATCH:
            if row[j] < 0:
                left -= 1
                later, back = max(tile, sources[j]), abs(tile - sources[j])
                for probe in range(_PROBES):
                    place = ((back * 40503 >> 7) + probe) & mask
                    entry = known[later, place]
                    if entry == 0 or back < entry < back + 1:
                        break
                if back < entry < back + 1:
                    row[j] = scale * (entry - back) / small
                else:
                    for own, other in ((later, later - back), (later - back, later)):
                        u = v = square = 0.0
                        for axis in range(3):
                            apart = frames[other, axis] - frames[own, axis]
                            u, v = u + apart * frames[own, 3 + axis], v + apart * frames[own, 6 + axis]
                            square += apart * apart
                        room[0, count], room[1, count], room[2, count] = u, v, square
                        room[3, count], room[4, count], room[5, count] = (
                            frames[own, 9],
                            frames[own, 10],
                            frames[own, 11],
                        )
                        room[7, count], room[8, count] = j, place
                        count += 1
            j -= 1
        if count:
            _integrate(room, room[6, : (count + 3) // 4 * 4])  # whole vectors
        for k in range(0, count, 2):
            source, place = int(room[7, k]), int(room[8, k])
            later, back = max(tile, sources[source]), abs(tile - sources[source])
            entry = back + small * (room[6, k] + room[6, k + 1]) / 2
            for probe in range(_PROBES):  # one of this batch may have taken the place
                if known[later, (place + probe) & mask] == 0:
                    known[later, (place + probe) & mask] = entry
                    break
            row[source] = scale * (entry - back) / small


@compiled(inner=True, error_model="numpy", allocates=False)
def _integrate(room: Array, means: Array) -> None:
    """From the point's two coordinates and its distance squared, and the tile's length, skew and height."""
    us, vs, squares, lengths, skews, heights = room[0], room[1], room[2], room[3], room[4], room[5]
    for k in range(len(means)):
        length, skew, height = lengths[k], skews[k], heights[k]
        stretch = np.sqrt((squares[k] + 1e-30) / (us[k] ** 2 + vs[k] ** 2 + 1e-30))
        u, v = -us[k] * stretch - (length + skew) / 2, -vs[k] * stretch - height / 2
        slant = np.sqrt(skew * skew + height * height)
        first, second = np.sqrt(u * u + v * v), np.sqrt((u + length) ** 2 + v * v)
        third, fourth = (
            np.sqrt((u + length + skew) ** 2 + (v + height) ** 2),
            np.sqrt((u + skew) ** 2 + (v + height) ** 2),
        )
        total = (v + height) * _edge(third + fourth, length) - v * _edge(first + second, length)
        lever = u * height - v * skew
        total += (
            (lever + length * height) * _edge(second + third, slant) - lever * _edge(fourth + first, slant)
        ) / slant
        means[k] = total / (length * height)


@compiled(inner=True, fastmath={"nnan"}, error_model="numpy", forceinline=True, allocates=False)
def _edge(distances: float, length: float) -> float:
    """The formula's logarithm, to 1e-11. The library's own would keep the loop from vectorising."""
    bits = np.float64((distances + length) / max(distances - length, 1e-14 * length)).view(np.uint64)
    # As 2ⁿ m, with m between √½ and √2; then ln m = 2 artanh((m - 1) / (m + 1)).
    power = (bits - np.uint64(0x3FE6A09E667F3BCD)) >> np.uint64(52)
    rest = np.uint64(bits - (power << np.uint64(52))).view(np.float64)
    t = (rest - 1) / (rest + 1)
    s = t * t
    series = 2 + s * (2 / 3 + s * (2 / 5 + s * (2 / 7 + s * (2 / 9 + s * (2 / 11 + s * (2 / 13))))))
    return np.int32(power) * np.log(2.0) + t * series
