"""A grid on the worm's flank, over axial position and radius, on which its dents and wear are kept.

    dA = starts √(ρ² (1 + w'(ρ)²) + p²) dρ dx / p

is a uniform flank's area at the radius ρ and the axial position x, with w the axial profile and p the lead per radian.

All starts are alike. One phase moves the contact a long way round the worm, so this grid is coarser than the wheel's:
about twelve stations to a pitch, and ten steps over the working depth. Both counts are our choice.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from skewgear.geometry.arrays import Array, midpoints
from skewgear.geometry.flank import Flank
from skewgear.geometry.generation.worm import Worm
from skewgear.geometry.mating.pair import Facing, Pair
from skewgear.geometry.mating.patterns import Patterns
from skewgear.geometry.sparse_rows import SparseRows


@dataclass(frozen=True)
class ThreadMap:
    worm: Worm
    flank: Flank
    grid: Patterns  # stations are axial positions

    @classmethod
    def for_phases(cls, pair: Pair, flank: Flank, phases: int) -> "ThreadMap":
        """Stations lie a whole number of phases apart, so that each sees the same share of them."""
        step = pair.worm.pitch * max(2, round(phases / 12)) / phases
        stations = pair.thread[0] + step * np.arange(np.ceil((pair.thread[1] - pair.thread[0]) / step) + 1)
        return cls(pair.worm, flank, Patterns(stations, np.linspace(0, 1, 11)))

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.grid.stations), len(self.grid.depths)

    @property
    def radii(self) -> Array:
        return self.worm.tip_radius + (self.worm.working_radius - self.worm.tip_radius) * self.grid.depths

    def weights(self, facing: Facing) -> SparseRows:
        return self.grid.rows(facing.axial, self.worm.depth(facing.radius))

    @cached_property
    def area(self) -> Array:
        """Of all starts together, for each node."""
        worm, (axial, radii) = self.worm, np.meshgrid(self.grid.stations, self.radii, indexing="ij")
        slant = (radii + worm.rise(axial)) * worm.normal(self.flank, axial, radii, 0 * axial)[1]
        lead = worm.flank_helix(self.flank).lead_per_radian
        return worm.starts * (np.outer(_shares(self.grid.stations) / lead, _shares(self.radii)) * slant).ravel()

    def envelope(self, facing: Facing, values: Array) -> Array:
        """The largest of the values that fall nearest to each node."""
        envelope = np.zeros(len(self.grid))
        along, down = (
            np.searchsorted(midpoints(peaks), at)
            for peaks, at in ((self.grid.stations, facing.axial), (self.grid.depths, self.worm.depth(facing.radius)))
        )
        np.maximum.at(envelope, along * len(self.grid.depths) + down, values)
        return envelope


def _shares(nodes: Array) -> Array:
    return np.convolve(np.abs(np.diff(nodes)), [0.5, 0.5])
