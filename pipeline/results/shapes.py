"""The pair in space, as files and pictures show it. A left-hand pair is mirrored here, and nowhere else."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from skewgear.analysis.dimensions import Design
from skewgear.analysis.service import Served
from skewgear.contact.loaded_mesh import LoadedPhase
from skewgear.geometry.arrays import Array, turned
from skewgear.geometry.flank import Flank
from skewgear.geometry.generation.reliefs import Reliefs
from skewgear.geometry.generation.wheel import Wheel
from skewgear.geometry.mating.cells import FlankCells
from skewgear.geometry.mating.thread_map import ThreadMap
from skewgear.geometry.meshing.finished import FinishedWheel, FinishedWorm
from skewgear.geometry.meshing.skins import grid_quads, tooth_skin, worm_skin


@dataclass(frozen=True)
class Shapes:
    """Methods give points of the right-hand pair in the fixed frame; `handed` is the last step before any output."""

    design: Design
    reliefs: Reliefs

    @cached_property
    def wheel_body(self) -> FinishedWheel:
        return FinishedWheel(self.design.pair.wheel, self.design.wheel_body.rim_thickness, self.reliefs)

    @cached_property
    def worm_body(self) -> FinishedWorm:
        return FinishedWorm(self.design.pair.worm, self.reliefs)

    def handed(self, points: Array) -> Array:
        return points * [-1, 1, 1] if self.design.case.gear.hand == "left" else points

    def tooth_angle(self, tooth: Array | int, phase: float) -> Array:
        return np.asarray(tooth + phase) * self.design.pair.wheel.pitch_angle

    def thread_centre(self, phase: float) -> float:
        """With the backlash taken up on the loaded flank."""
        pair, flank = self.design.pair, self.design.flank
        return pair.thread_centre(flank, phase) - flank * pair.worm.backlash / 2 / pair.worm.stretch(flank)

    def wheel(self, phase: float, teeth: Iterable[int] | None = None) -> list[Array]:
        teeth = teeth or range(self.design.pair.wheel.teeth)
        return [turned(face, self.tooth_angle(tooth, phase)) for tooth in teeth for face in self._tooth]

    def worm(self, phase: float, step: float) -> list[Array]:
        design, pair = self.design, self.design.pair
        first, second = design.worm_bearings.positions
        shaft = min(first, pair.thread[0]), max(second, pair.thread[1])
        faces = worm_skin(self.worm_body, pair.thread, shaft, design.journal_diameter, self.thread_centre(phase), step)
        return [pair.pose.fixed(face) for face in faces]

    def wheel_flank(self, cells: FlankCells) -> tuple[Array, Array]:
        """Points and quadrilaterals of the cells, on tooth 0 before the wheel turns."""
        return _wheel_flank(self.design.pair.wheel, cells)

    def loaded_cells(self, flank: tuple[Array, Array], phase: LoadedPhase) -> Array:
        """[cell, corner, 3], on their teeth."""
        points, quads = flank
        return turned(points[quads[phase.touch.cell]], self.tooth_angle(phase.touch.tooth, phase.phase)[:, None])

    def worm_flank(
        self, thread: ThreadMap, values: Array, phase: float, lift: float = 0.0
    ) -> tuple[Array, Array, Array]:
        """Points and quadrilaterals of all starts, `lift` clear of the flank, and the map's values at the points."""
        pair, worm, flank = self.design.pair, thread.worm, thread.flank
        count = int(np.ptp(pair.thread) / worm.lead_per_radian / np.radians(4)) + 2
        axial, radius = np.meshgrid(np.linspace(*pair.thread, count), thread.radii, indexing="ij")
        body, centres = self.worm_body, self.thread_centre(phase) - flank * lift + worm.pitch * np.arange(worm.starts)
        across = body.across(flank, axial, radius)
        points = np.reshape([body.cross_sections(axial, across, radius, centre) for centre in centres], (-1, 3))
        quads = np.concatenate([grid_quads(axial.shape) + start * axial.size for start in range(worm.starts)])
        hats = thread.grid.rows(axial.ravel(), worm.depth(radius).ravel())
        sampled = np.einsum("pk,pk...->p...", hats.values, values[hats.columns])
        return pair.pose.fixed(points), quads, np.concatenate([sampled] * worm.starts)

    @cached_property
    def _tooth(self) -> list[Array]:
        return tooth_skin(self.wheel_body, 41)


@lru_cache(maxsize=4)
def _wheel_flank(wheel: Wheel, cells: FlankCells) -> tuple[Array, Array]:
    corners, quads = np.unique(cells.outline.reshape(-1, 2) @ [1, 1j], return_inverse=True)  # far faster than by rows
    face, level = corners.real, corners.imag
    return wheel.blank.points(face, level, wheel.cut(cells.flank, face, level).angle), quads.reshape(-1, 4)


def worn_shapes(served: Served, flank: Flank) -> Shapes:
    return Shapes(served.designs[flank], served.tracks[flank].mesh.flanks.reliefs)
