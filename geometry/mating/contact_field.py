"""The field of contact of the conjugate pair: where on the worm it lies, and how its contact lines run.

With g(x, φ) the gap at the point x of the flank when the wheel stands at φ, the line of contact passes x at the φ(x)
where g = ∂g/∂φ = 0: the equation of meshing. Differentiating that along the flank gives

    ∇φ = -∇(∂g/∂φ) / (∂²g/∂φ²)        relative curvature across the line = ∂²g/∂φ² |∇φ|²

The derivation is our own, and so are the tolerances. Derivatives are central differences over 1e-4 rad and 1e-3
modules, between rounding and curvature. The floor of ∂²g/∂φ² only keeps cells that are not conjugate finite. The
sector takes in gaps up to 0.03 modules, or 0.12 round a point of contact, which wear spreads; a warning comes if over
5 % of the load falls outside it.
"""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from skewgear.geometry.arrays import Array, turned
from skewgear.geometry.errors import NoSolution
from skewgear.geometry.flank import Flank
from skewgear.geometry.generation.wheel import Wheel
from skewgear.geometry.mating.cells import FlankCells, survey
from skewgear.geometry.mating.pair import Facing, Pair
from skewgear.geometry.mating.path import path_of_contact


@dataclass(frozen=True)
class ContactLines:
    """Per cell, how the line of contact passes over it."""

    opening: Array  # second derivative of the gap in the wheel's position, mm/rad²
    gradient: Array  # of the position at which the line passes, along the flank, rad/mm
    touch: Facing  # each cell at the moment of its contact
    cells: FlankCells

    @cached_property
    def nearest_conjugate(self) -> Array:
        """The cell itself, or the one whose line stands in for it in a fillet or an undercut."""
        conjugate, centre = self.cells.cut.conjugate, self.cells.tiles.centre
        nearest, lost = np.arange(len(conjugate)), np.flatnonzero(~conjugate)
        border = np.flatnonzero(conjugate & self.cells.at_a_border(conjugate))
        border = border if len(border) else np.flatnonzero(conjugate)
        for some in np.array_split(lost, 1 + len(lost) // 1000):
            nearest[some] = border[
                ((centre[border] ** 2).sum(axis=1) - 2 * centre[some] @ centre[border].T).argmin(axis=1)
            ]
        return nearest

    @property
    def curvature(self) -> Array:
        """Relative curvature of the flanks across the line."""
        return self.opening * np.einsum("ij,ij->i", self.gradient, self.gradient)


def contact_lines(pair: Pair, cells: FlankCells) -> ContactLines:
    """From the gap's derivatives at each cell's moment of contact. Valid where the cell is conjugate."""
    pair.teeth_near(cells.flank)  # refuses a flank without contact
    index, step = np.arange(len(cells)), 1e-4

    def facing(shift: Array | float, turn: float) -> Facing:
        position = cells.cut.position + turn
        return pair.face_thread(cells.flank, 0 * index, index, turned(cells.tiles.centre + shift, position), position)

    touch, before, after = facing(0.0, 0.0), facing(0.0, -step), facing(0.0, step)
    opening = np.maximum((before.gap - 2 * touch.gap + after.gap) / step**2, 1e-9)
    # Along the line the gap's rate stays zero, so the line's position changes by -(change of that rate) / opening.
    normal = turned(touch.normal, -cells.cut.position)
    first = cells.tiles.along - normal * np.einsum("ij,ij->i", cells.tiles.along, normal)[:, None]
    first /= np.linalg.norm(first, axis=1)[:, None]
    gradient = np.zeros_like(first)
    for tangent in (first, np.cross(normal, first)):
        shift = 1e-3 * pair.worm.module
        ahead, behind = (facing(s * tangent, step).gap - facing(s * tangent, -step).gap for s in (shift, -shift))
        gradient -= tangent * ((ahead - behind) / (4 * step * shift) / opening)[:, None]
    return ContactLines(opening, gradient, touch, cells)


def touching_points(wheel: Wheel, cells: FlankCells) -> Array:
    """Where the conjugate cells touch, in the frame of the worm mounted without errors."""
    return touches(wheel, cells)[0]


def touches(wheel: Wheel, cells: FlankCells) -> tuple[Array, Array]:
    """Those points, and the wheel's positions. Of a pair that touches in a point, they are its path."""
    if path := path_of_contact(wheel, cells.flank):
        return wheel.blank.worm_pose.local(path.points), path.position
    on = cells.cut.conjugate
    return wheel.blank.worm_pose.local(turned(cells.tiles.centre, cells.cut.position)[on]), cells.cut.position[on]


def whole_thread(wheel: Wheel) -> tuple[float, float]:
    """Ends of a thread that covers the field of contact of both flanks, with half a pitch to spare."""
    fields = [np.array([wheel.blank.mesh_centre])]
    for flank in Flank:
        with suppress(NoSolution):  # the flank that bears is refused later
            fields.append(touching_points(wheel, survey(wheel, flank))[:, 0])
    axial = np.concatenate(fields)
    start, end = float(axial.min() - wheel.worm.pitch / 2), float(axial.max() + wheel.worm.pitch / 2)
    return max(start, wheel.blank.thread_start), end


@lru_cache(maxsize=8)
def contact_sector(wheel: Wheel, flank: Flank) -> tuple[float, float]:
    """The worm's azimuths within which the flanks come close, in steps of 5° so that like pairs share matrices."""
    pair, cells = Pair(wheel, (-np.inf, np.inf)), survey(wheel, flank)
    phases = [pair.facing(cells, phase) for phase in np.linspace(0, 1, 6, endpoint=False)]
    near = (0.12 if wheel.cutter.involutes else 0.03) * wheel.worm.module
    azimuth = np.concatenate(
        [facing.azimuth[(facing.gap < near) & cells.cut.conjugate[facing.cell]] for facing in phases]
    )
    step = np.radians(5)
    return float(step * np.floor(azimuth.min() / step - 0.2)), float(step * np.ceil(azimuth.max() / step + 0.2))
