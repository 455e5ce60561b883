"""What the bodies and bearings add to the half-space, brought to the cells of one phase.

    wheel: R G Rᵀ        worm: R ((1 - t) G₀ + t G₁) (R + F)ᵀ        wheel's bearings: W(n) B W(n + f)ᵀ

R holds the patterns' values at the cells. G₀ and G₁ are the worm in its meshed position and one pitch on, and t is
where this phase lies between them. W(n) is the wrench of a unit force along n, f the friction of a unit normal force,
and F its wrench on the nearest section of the shaft. We assume that the teeth's own bending by friction moves no load.
On a tapered worm, R also holds as a section load what the true force's wrench has beyond that on the meshed cylinder.
"""

from dataclasses import dataclass

import numpy as np

from skewgear.contact.compliance.coupling import Coupling
from skewgear.contact.compliance.tips import Tip
from skewgear.geometry.arrays import Array
from skewgear.geometry.flank import Flank
from skewgear.geometry.mating.cells import FlankCells
from skewgear.geometry.mating.pair import Facing, Pair
from skewgear.geometry.mating.patterns import Patterns
from skewgear.geometry.sparse_rows import SparseRows


@dataclass(frozen=True)
class Structure:
    """Finite-element compliance less the half-space's share of it.

    The worm's matrix belongs to the position in which its pitch k is centred k pitches along the axis. Each pitch has
    its six section loads and then its patterns.
    """

    teeth: range
    wheel_patterns: Patterns
    wheel: Array
    pitches: range
    worm_patterns: Patterns
    worm: Array
    wheel_bearings: Array | None  # between wrenches about the wheel's origin
    tips: tuple[Tip, Tip]  # of the tooth and of the thread

    @property
    def loads_per_pitch(self) -> int:
        return len(self.worm) // len(self.pitches)

    def tips_over(self, pair: Pair, cells: FlankCells, facing: Facing) -> tuple[tuple[Tip, Array], ...]:
        below = (pair.wheel.tip(cells.face) - cells.level)[facing.cell], pair.worm.tip_radius - facing.radius
        return tuple(zip(self.tips, below, strict=True))

    def couplings(
        self, pair: Pair, cells: FlankCells, phase: float, facing: Facing, friction: Array | None
    ) -> tuple[Coupling, ...]:
        """The wheel's first, then the worm's. `friction` is its force on the wheel for a unit normal force."""
        hats = self.wheel_patterns.rows(cells.face[facing.cell], cells.depth[facing.cell])
        on_teeth = hats.shifted((facing.tooth - self.teeth.start) * len(self.wheel_patterns), len(self.wheel))
        couplings = [
            Coupling(on_teeth, on_teeth, self.wheel),
            self._worm(pair, cells, phase, facing, friction),
        ]
        if self.wheel_bearings is not None:
            read = SparseRows.of(wrenches(facing.point, facing.normal))
            load = read if friction is None else SparseRows.of(wrenches(facing.point, facing.normal + friction))
            couplings.append(Coupling(read, load, self.wheel_bearings))
        return tuple(couplings)

    def _worm(self, pair: Pair, cells: FlankCells, phase: float, facing: Facing, friction: Array | None) -> Coupling:
        # Turning the worm slides its thread along the shaft. This phase lies between the meshed position and the same
        # one pitch on, and blending the two keeps the compliance continuous from one pitch to the next.
        worm, size = pair.worm, self.loads_per_pitch
        first, onward = divmod(pair.thread_centre(cells.flank, phase) / worm.pitch, 1)
        pitch = int(first) - facing.tooth
        width, usable = len(self.worm) - size, (self.pitches.start, self.pitches.stop - 2)
        hats = self.worm_patterns.rows(facing.azimuth, worm.depth(facing.radius))
        read = load = hats.shifted(
            (np.clip(pitch, *usable) - self.pitches.start + 1) * size - len(self.worm_patterns), width
        )
        if worm.taper:
            section = np.clip(pitch, *usable)
            beyond = _beyond_the_cylinder(pair, cells.flank, facing, (section + onward) * worm.pitch)
            read = load = read.plus(SparseRows.of(beyond).shifted((section - self.pitches.start) * size, width))
        if friction is not None:
            # Friction runs along the thread, where that is stiff; it matters through the shaft.
            section = np.clip(np.round(facing.axial / worm.pitch - onward).astype(int), *usable)
            lever = pair.pose.local(facing.point) - np.outer((section + onward) * worm.pitch, [1, 0, 0])
            load = read.plus(
                SparseRows.of(wrenches(lever, -friction @ pair.pose.axes)).shifted(
                    (section - self.pitches.start) * size, width
                )
            )
        return Coupling(read, load, self.worm, float(onward), size)


def wrenches(points: Array, forces: Array) -> Array:
    (x, y, z), (along_x, along_y, along_z) = points.T, forces.T
    return np.column_stack([forces, y * along_z - z * along_y, z * along_x - x * along_z, x * along_y - y * along_x])


def _beyond_the_cylinder(pair: Pair, flank: Flank, facing: Facing, centre: Array) -> Array:
    true = pair.pose.local(facing.point) - np.outer(centre, [1, 0, 0])
    meshed = true - np.outer(pair.worm.beyond_cylinder(flank, facing.radius), [1, 0, 0])
    meshed[:, 1:] *= (facing.radius / np.hypot(true[:, 1], true[:, 2]))[:, None]
    normal = pair.worm.cylinder.normal(flank, facing.axial, facing.radius, facing.azimuth)[0]
    return wrenches(true, -facing.normal @ pair.pose.axes) - wrenches(meshed, -normal)
