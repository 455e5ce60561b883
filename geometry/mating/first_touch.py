"""The unloaded mesh: gaps of the real flanks, and where they first touch.

    gap = generated gap + reliefs - arm × tooth's lead        lag = min(gap / arm)

The minimum is sought on a stencil of 5 × 5 points that starts a cell wide each way, moves to its best point and shrinks
by 2.5. Twelve rounds leave 2e-5 of a cell. A point of contact lies in a long, slanting valley, which the cells place
badly; there the stencil follows the valley, and starts eight cells long. The search and its counts are our own.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from skewgear.geometry.arrays import Array, turned
from skewgear.geometry.errors import NoSolution
from skewgear.geometry.generation.cutter import Cut
from skewgear.geometry.generation.reliefs import Reliefs
from skewgear.geometry.mating.cells import FlankCells
from skewgear.geometry.mating.pair import Facing, Pair
from skewgear.geometry.mating.path import path_of_contact

_SMOOTH = 0.05  # radians over which the tool may cut one stencil; more hints at a crest within it


@dataclass(frozen=True)
class Flanks:
    """One flank of every tooth against the thread, with all reliefs."""

    pair: Pair
    cells: FlankCells
    reliefs: Reliefs = Reliefs()

    def gaps(self, phase: float) -> tuple[Facing, Array]:
        facing = self.pair.facing(self.cells, phase)
        facing = facing if (facing.arm > 0).all() else facing[facing.arm > 0]
        if len(facing) == 0:
            raise NoSolution(
                "No contact: in part of each pitch no tooth faces the thread. Check the thread's length and the errors."
            )
        return facing, self._gap(facing, self._cell_relief[facing.cell])

    def on_edge(self, facing: Facing) -> Array:
        """Whether cells lie at an end or the tip of the tooth or of the thread, or beside a crest of the flank."""
        wheel, worm = self.pair.wheel, self.pair.worm
        face, level = self.cells.face[facing.cell], self.cells.level[facing.cell]
        width, height = np.linalg.norm(
            [self.cells.tiles.along[facing.cell], self.cells.tiles.across[facing.cell]], axis=-1
        )
        at_end = np.abs(face[:, None] - wheel.bearing_range).min(axis=1) < width
        at_thread_end = np.abs(facing.axial[:, None] - self.pair.thread).min(axis=1) < np.minimum(width, height)
        below_tips = np.minimum(wheel.bearing_tip(face) - level, worm.tip_radius - wheel.chamfer - facing.radius)
        return at_end | at_thread_end | (below_tips < height + width / 2) | self._beside_crest[facing.cell]

    def first_touch(self, phases: Array, tooth: Array, cell: Array, rounds: int = 12, quick: bool = True) -> Array:
        """The unloaded wheel's lag in each phase, found on the true flank around the cell that touches first.

        The cells' centres alone would miss the line of contact, and an edge, by up to half a cell. A `quick`
        search follows the tool from round to round where the flank is smooth, and is checked at its end.
        """
        wheel, cells = self.pair.wheel, self.cells
        face, level, rows = cells.face[cell, None], cells.level[cell, None], np.arange(len(cell))
        size = np.ptp(cells.outline, axis=1).max(axis=0)
        stencil = np.reshape(np.meshgrid(*[np.linspace(-1, 1, 5)] * 2), (2, -1))
        slope = 0.0
        if path := path_of_contact(wheel, cells.flank):
            along, down = path.in_section(wheel, np.ones(2))[..., 0]
            slope, size = float(np.clip(np.median(down / along), -1, 1)), size * [8, 4]
        smooth, polar = np.zeros(len(cell), dtype=bool), np.zeros((len(cell), 1))
        teeth, position = (np.repeat(values, 25) for values in (tooth, (tooth + phases) * wheel.pitch_angle))
        for _ in range(rounds + 2 * bool(path)):
            face = np.clip(face + size[0] * stencil[0], *wheel.bearing_range)
            level = np.clip(
                level + size[1] * stencil[1] + slope * size[0] * stencil[0],
                wheel.working_level(face),
                wheel.bearing_tip(face),
            )
            cut = self._cut(face, level, polar, smooth)
            points = turned(wheel.blank.points(face, level, cut.angle).reshape(-1, 3), position)
            facing = self.pair.face_thread(cells.flank, teeth, teeth, points, position)
            lag = self._gap(facing, self.reliefs.on_wheel(wheel, face, level, cut).ravel()) / facing.arm
            lag = np.where(self.pair.on_thread(facing.axial, facing.radius), lag, np.inf).reshape(face.shape)
            best = lag.argmin(axis=1)
            face, level, size = face[rows, best, None], level[rows, best, None], size / 2.5
            polars = cut.position + cut.angle
            polar = polars[rows, best, None]
            smooth = quick & cut.conjugate.all(axis=1) & (np.ptp(polars, axis=1) < _SMOOTH)
        if quick and np.abs(wheel.cut(cells.flank, face, level).angle - cut.angle[rows, best, None]).max() > 1e-12:
            return self.first_touch(phases, tooth, cell, rounds, quick=False)
        return lag.min(axis=1)

    def _cut(self, face: Array, level: Array, polar: Array, smooth: Array) -> Cut:
        wheel, flank = self.pair.wheel, self.cells.flank
        if not smooth.any():
            return wheel.cut(flank, face, level)
        cut = wheel.cut_near(flank, face, level, polar)
        if not smooth.all():
            for name, values in vars(wheel.cut(flank, face[~smooth], level[~smooth])).items():
                getattr(cut, name)[~smooth] = values
        return cut

    @cached_property
    def _cell_relief(self) -> Array:
        return self.reliefs.on_wheel(self.pair.wheel, self.cells.face, self.cells.level, self.cells.cut)

    @cached_property
    def _beside_crest(self) -> Array:
        """Whether a cell's neighbour lies on another facet, or across the border of the conjugate flank."""
        cells, reliefs = self.cells, self.reliefs
        facet = cells.cut.position // reliefs.facet_spacing if reliefs.facet_height else np.zeros(len(cells))
        return cells.at_a_border(np.where(cells.cut.conjugate, facet, facet.min() - 1))

    def _gap(self, facing: Facing, wheel_relief: Array) -> Array:
        relief = wheel_relief + self.reliefs.on_worm(self.pair.worm, facing.radius)
        return facing.gap + relief - facing.arm * self.reliefs.tooth_lead(self.pair.wheel, facing.tooth)
