"""The cubic spline through some points, with its first two and its last two pieces each one cubic ("not a knot").

Loading SciPy's takes as long as all else in `skewgear check`. This gives the same values, to the last bit where the
processor rounds alike: the grid of a checkpoint depends on them (docs/code.md).
"""

import numpy as np
from numpy.typing import ArrayLike

from skewgear.geometry.arrays import Array


class Spline:
    """Two points give a straight line; otherwise there are at least four. Beyond the ends it runs on."""

    def __init__(self, places: Array, values: Array, monotone: bool = False) -> None:
        """A `monotone` one gives up the smooth curvature, and never overshoots the points."""
        steps = np.diff(places)
        chords = np.diff(values) / steps
        if len(steps) == 1:
            slopes = np.repeat(chords, 2)
        else:
            slopes = _monotone_slopes(steps, chords) if monotone else _slopes(places, steps, chords)
        excess = (slopes[:-1] + slopes[1:] - 2 * chords) / steps
        self._places = places
        self._terms = values[:-1], slopes[:-1], (chords - slopes[:-1]) / steps - excess, excess / steps

    def __call__(self, at: ArrayLike, derivative: int = 0) -> Array:
        """Its value, or with `derivative` = 1 its slope."""
        at, (value, slope, second, third) = np.asarray(at), self._terms
        if len(value) == 1:
            return np.full(at.shape, slope[0]) if derivative else value[0] + slope[0] * (at - self._places[0])
        piece = self._places[1:-1].searchsorted(at, "right")
        onward = at - self._places[piece]
        square = onward * onward
        if derivative:
            return slope[piece] + second[piece] * onward * 2 + third[piece] * square * 3
        return value[piece] + slope[piece] * onward + second[piece] * square + third[piece] * (square * onward)


def _slopes(places: Array, steps: Array, chords: Array) -> Array:
    head, tail = places[2] - places[0], places[-1] - places[-3]
    first = ((steps[0] + 2 * head) * steps[1] * chords[0] + steps[0] ** 2 * chords[1]) / head
    last = (steps[-1] ** 2 * chords[-2] + (2 * tail + steps[-1]) * steps[-2] * chords[-1]) / tail
    sides = np.r_[first, 3 * (steps[1:] * chords[:-1] + steps[:-1] * chords[1:]), last]
    bands = (
        np.r_[0, steps[1:], tail],
        np.r_[steps[1], 2 * (steps[:-1] + steps[1:]), steps[-2]],
        np.r_[head, steps[:-1], 0],
    )
    # Gauss's elimination, with the larger of two pivots. A row is its three entries from the diagonal on, and its side.
    (_, *row), *later = np.column_stack([*bands, sides]).tolist()
    row.insert(2, 0.0)
    done = []
    for other in later:
        pivot, rest = (row, other) if abs(row[0]) >= abs(other[0]) else (other, row)
        share = rest[0] / pivot[0]
        row = [rest[1] - share * pivot[1], rest[2] - share * pivot[2], 0.0, rest[3] - share * pivot[3]]
        done.append(pivot)
    slopes = [0.0, 0.0]
    for diagonal, beside, beyond, side in reversed([*done, row]):
        slopes.append((side - beside * slopes[-1] - beyond * slopes[-2]) / diagonal)
    return np.array(slopes[:1:-1])


def _monotone_slopes(steps: Array, chords: Array) -> Array:
    """A weighted harmonic mean of the chords; at the ends a parabola's, within three times the chord."""
    before, after, along = 2 * steps[1:] + steps[:-1], steps[1:] + 2 * steps[:-1], chords[:-1] * chords[1:]
    inner = (before + after) * np.maximum(along, 0) / np.where(along > 0, before * chords[1:] + after * chords[:-1], 1)
    ends = []
    for own, next_ in ((0, 1), (-1, -2)):
        slope = chords[own] + steps[own] * (chords[own] - chords[next_]) / (steps[own] + steps[next_])
        ends.append(np.median([0, slope, 3 * chords[own]]))
    return np.r_[ends[0], inner, ends[1]]
