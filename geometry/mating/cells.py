"""Contact cells: a grid fixed on the wheel's flank, from end to end and from the tip to the working depth.

Columns are lines of constant face coordinate x, and rows follow

    level = constant + s₀ x + s₁ x² / 2

Each cell is the parallelogram that is tangent to the flank at its centroid. The grid is our own, and so are its counts.
Twelve strips to a column integrate what the outline leaves of a cell. One with a quarter or less left is dropped, which
moves the edge by at most a quarter of a row. Tangents are differences over 1e-6 modules.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from skewgear.geometry.arrays import Array, midpoints
from skewgear.geometry.flank import Flank
from skewgear.geometry.generation.cutter import Cut
from skewgear.geometry.generation.wheel import Wheel

_STRIPS = 12  # into which a column is sliced to find what the outline leaves of its cells
_SLIVER = 0.25


@dataclass(frozen=True)
class Tiles:
    """Flat parallelograms that cover a surface."""

    centre: Array
    along: Array  # the two edge vectors
    across: Array

    @classmethod
    def between(cls, corners: Array) -> "Tiles":
        """From a grid of corner points."""
        along, across = np.diff(corners, axis=0), np.diff(corners, axis=1)
        centre = (corners[1:, 1:] + corners[1:, :-1] + corners[:-1, 1:] + corners[:-1, :-1]) / 4
        parts = centre, (along[:, 1:] + along[:, :-1]) / 2, (across[1:] + across[:-1]) / 2
        return cls(*(part.reshape(-1, 3) for part in parts))

    @cached_property
    def area(self) -> Array:
        return np.linalg.norm(np.cross(self.along, self.across), axis=1)

    @cached_property
    def spread(self) -> Array:
        """The sum of both edges' squares."""
        return (self.along**2 + self.across**2).sum(axis=1)


@dataclass(frozen=True)
class Layout:
    """Columns of equal width along the face, and rows of equal height that may bend to follow the lines of contact.

    Cells can then be long in the lines' direction and narrow across them, which a grid that follows the flank's outline
    does not allow on a worm wheel.
    """

    columns: int
    rows: int
    slope: tuple[float, float] = (0.0, 0.0)  # of the rows' level along the face: at face 0, and its change per mm

    def rise(self, face: Array) -> Array:
        return face * (self.slope[0] + self.slope[1] * face / 2)

    def row_range(self, wheel: Wheel) -> tuple[float, float]:
        face = np.linspace(*wheel.bearing_range, 257)
        return float((wheel.bearing_tip(face) - self.rise(face)).max()), float(
            (wheel.working_level(face) - self.rise(face)).min()
        )


@dataclass(frozen=True, eq=False)
class FlankCells:
    """Arrays are over the cells, on tooth 0 before the wheel turns."""

    flank: Flank
    tiles: Tiles
    face: Array
    level: Array
    depth: Array
    cut: Cut  # as the worm meets them
    column: Array
    row: Array
    outline: Array  # (cell, 4, (face, level)): its corners, for drawing

    def __len__(self) -> int:
        return len(self.face)

    def at_a_border(self, piece: Array) -> Array:
        """Whether one of a cell's eight neighbours belongs to another piece."""
        grid = np.full((self.column.max() + 3, self.row.max() + 3), np.nan)
        grid[self.column + 1, self.row + 1] = piece
        around = np.array([grid[self.column + along, self.row + down] for along in range(3) for down in range(3)])
        return (np.abs(around - piece) > 0).any(axis=0)


@lru_cache(maxsize=8)
def flank_cells(wheel: Wheel, flank: Flank, layout: Layout) -> FlankCells:
    """A cell that the flank's outline cuts shrinks to the area and centroid of what is left; slivers are dropped."""
    faces, rows = (
        np.linspace(*wheel.bearing_range, layout.columns + 1),
        np.linspace(*layout.row_range(wheel), layout.rows + 1),
    )
    strips = midpoints(np.linspace(*wheel.bearing_range, _STRIPS * layout.columns + 1)).reshape(-1, 1, _STRIPS)
    bounds = np.clip(
        rows[:, None], *(edge(strips) - layout.rise(strips) for edge in (wheel.working_level, wheel.bearing_tip))
    )
    heights = bounds[:, :-1] - bounds[:, 1:]
    column, row = kept = np.nonzero(heights.mean(axis=-1) > _SLIVER * (rows[0] - rows[1]))
    share = heights[kept] / heights[kept].sum(axis=1, keepdims=True)
    face = (share * strips[column, 0]).sum(axis=1)
    level = (share * (bounds[column, row] + bounds[column, row + 1])).sum(axis=1) / 2 + layout.rise(face)
    width = (faces[1] - faces[0]) / _STRIPS / (share**2).sum(axis=1)
    height = heights[kept].mean(axis=1) * (faces[1] - faces[0]) / width

    cut = wheel.cut(flank, face, level)
    centre = wheel.blank.points(face, level, cut.angle)
    # The flank is tangent to the hob where that cut it, so its tangents need no further search.
    step = 1e-6 * wheel.worm.module
    along = face + step, level + layout.rise(face + step) - layout.rise(face)
    edges = [
        wheel.blank.points(*near, wheel.angle_near(flank, cut, *near)) - centre
        for near in (along, (face, level - step))
    ]
    tiles = Tiles(centre, edges[0] * (width / step)[:, None], edges[1] * (height / step)[:, None])

    corner_face = faces[column[:, None] + np.array([0, 1, 1, 0])]
    corner_level = rows[row[:, None] + np.array([0, 0, 1, 1])] + layout.rise(corner_face)
    outline = np.stack(
        [corner_face, np.clip(corner_level, wheel.working_level(corner_face), wheel.bearing_tip(corner_face))], axis=-1
    )
    cut = wheel.cutter.meeting(flank, face, level, cut)
    return FlankCells(flank, tiles, face, level, np.clip(wheel.depth(face, level), 0, 1), cut, column, row, outline)


def survey_layout(wheel: Wheel) -> Layout:
    return Layout(48, 24, (wheel.blank.face_slope, 0.0))


@lru_cache(maxsize=8)
def survey(wheel: Wheel, flank: Flank) -> FlankCells:
    """Cells that are fine enough to size the thread, the meshes and the real grid."""
    return flank_cells(wheel, flank, survey_layout(wheel))
