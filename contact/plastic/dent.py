"""The dent that flow under the band leaves in each flank.

Flow begins below the surface, when the peak pressure reaches 1.8 yield strengths, and the elastic material around it
holds it back until the pressure is near 2.6 flow stresses. A half-space has no length of its own, so a dent's depth d
counts only against the band's width W. We take each cell as following its own pressure p:

    p = σ (c₀ + (c₁ - c₀) x / (x + x₀))        σ = flow curve(k d / W)        x = (d / W) E / ((1 - ν²) σ)

This is Tabor's idea of a representative strain, in a form of our own. c₀ is the first yield under Hertz's stresses. For
a line, c₁, x₀ and k are fitted to plane-strain sections in CalculiX; for a circle, c₁ and x₀ to Jackson and Green's
sphere (2005, doi 10.1115/1.1866166; seen second hand). Other shapes lie between the two. docs/model/plasticity.md has
what the fits leave. A dent never recedes, so a cell that has borne a pressure bears it again elastically.

Under a hardened case the core feels only the share of the pressure that Hertz's stresses keep at its depth, and the
dent is the deeper of the case's own and the core's. The two bodies' dents add up.

Bricks that flow take over as the band grows wider than the spacing h of their hats. So that nothing is counted twice,
the dent keeps only the share 1 / (1 + (W / (c h))⁴), with c fitted to the same sections.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from skewgear.geometry.arrays import Array
from skewgear.geometry.kernels import compiled
from skewgear.geometry.mating.cells import Tiles
from skewgear.geometry.strength import Strength

SHAPES = np.array([[1.79, 2.56, 0.56], [1.6, 2.9, 0.5]])  # c₀, c₁ and x₀ of a line, and of a circle
_STRAIN = 1.55  # k
_RESOLVED = 2.0  # c
_HERTZ_WIDTH = 1.85  # W over the half-width of a Hertz band
_CIRCLE = 0.42  # W² over the area of a round contact
_DEPTHS = np.r_[0, np.geomspace(1e-5, 2, 120)]  # d / W, in the tables
_RISE = 0.01  # of the flow stress per unit of d / W: keeps the pressure rising, so that each has one dent
_NEVER = 1e12  # MPa


@dataclass(frozen=True)
class Lanes:
    """For each of some cells: its tile, and its tooth, column and row, all counted from 0."""

    tiles: Tiles
    tile: Array
    tooth: Array
    column: Array
    row: Array

    def band(self, cells: Array, pressure: Array) -> Array:
        """[2, cell]: its width at each of these, and its roundness, from 0 for a line to 1 for a circle.

        Along a column or a row, W = (∫ p)² / ∫ p². A straight band at any angle has 1 / W² = the sum of theirs.
        """
        tooth, tile, pressure = self.tooth[cells], self.tile[cells], pressure + 1e-9 * pressure.max() + 1e-30

        def extent(lane: Array, size: Array) -> Array:
            return np.bincount(lane, size * pressure)[lane] ** 2 / np.bincount(lane, size * pressure**2)[lane]

        chords = (
            extent(tooth * (lane.max() + 1) + lane, np.linalg.norm(edges[tile], axis=1))
            for lane, edges in ((self.column[cells], self.tiles.across), (self.row[cells], self.tiles.along))
        )
        width, force = 1 / np.hypot(*(1 / each for each in chords)), pressure * self.tiles.area[tile]
        mean = np.bincount(tooth, force * width)[tooth] / np.bincount(tooth, force)[tooth]
        return np.array([width, np.minimum(mean**2 / extent(tooth, self.tiles.area[tile]) / _CIRCLE, 1) ** 2])


@dataclass(frozen=True)
class Dents:
    """The wheel's and the worm's. One without a strength gets none. Depths are [body, cell]."""

    strengths: tuple[Strength | None, ...]
    spacings: tuple[float, ...] = (np.inf, np.inf)  # of the hats, where the body flows too

    def usage(self, pressure: Array, band: Array) -> float:
        """The greatest pressure over that at which a new flank begins to flow."""
        first = self._pressures[..., 0] @ [1 - band[1], band[1]]
        return float((self._scales(band[0])[:, :2] * pressure / first).max())

    def depths(self, pressure: Array, band: Array, before: Array) -> Array:
        return _depths(pressure, band[1], before, self._scales(band[0]), self._pressures, _DEPTHS)

    def returned(self, trial: Array, softness: Array, band: Array, before: Array) -> tuple[Array, Array, Array]:
        """The point of the law where pressure + dent / softness = trial: that pressure, its dent and their slope."""
        return _returned(trial, softness, band[1], before, self._scales(band[0]), self._pressures, _DEPTHS)

    @cached_property
    def _pressures(self) -> Array:
        """[body, case or core, line or circle, depth]"""
        tables = np.full((len(self.strengths), 2, 2, len(_DEPTHS)), _NEVER) * (1 + _DEPTHS)
        first, full, half = SHAPES.T[..., None]
        for table, strength in zip(tables, self.strengths, strict=True):
            if strength:
                stress = strength.flow_stress(_STRAIN * _DEPTHS) + np.reshape([strength.case_excess, 0], (2, 1, 1))
                reach = _DEPTHS / (strength.elasticity.surface_compliance * stress)
                rising = stress * (first + (full - first) * reach / (reach + half) + _RISE * _DEPTHS)
                table[:] = np.maximum.accumulate(rising, axis=-1) * (1 + 1e-9 * np.arange(len(_DEPTHS)))
        return tables

    def _scales(self, width: Array) -> Array:
        """[body, 3, cell]: the shares of the pressure that case and core feel, and the dent at d / W = 1."""
        scales = np.ones((len(self.strengths), 3, len(width)))
        for scale, strength, spacing in zip(scales, self.strengths, self.spacings, strict=True):
            scale[2] = width / (1 + (width / (_RESOLVED * spacing)) ** 4)
            if strength and strength.case_depth:
                depth, core = strength.case_depth * np.linspace(0.5, 1.5, 5)[:, None], strength.stresses[0]
                felt = _hertz_stress(np.maximum(depth * _HERTZ_WIDTH / width, 0.7)) / _hertz_stress(0.7)
                scale[1] = (felt * core / (core + strength.excess(depth))).max(axis=0)
        return scales


def _hertz_stress(depth: Array | float) -> Array:
    """Von Mises' under the middle of a line contact, over the peak pressure. It is greatest 0.7 half-widths down."""
    root = np.sqrt(1 + np.square(depth))
    across, down = (1 + 2 * np.square(depth)) / root - 2 * depth, 1 / root
    along = 0.3 * (across + down)
    return np.sqrt(((across - down) ** 2 + (down - along) ** 2 + (along - across) ** 2) / 2)


@compiled(error_model="numpy")
def _dent(
    pressure: float, roundness: float, before: float, scales: Array, tables: Array, depths: Array
) -> tuple[float, float]:
    """Of one body in one cell, and its slope."""
    dent, slope = before, 0.0
    for layer in range(2):
        line, circle, felt = tables[layer, 0], tables[layer, 1], scales[layer] * pressure
        low, high = 0, len(depths) - 1
        if felt <= line[0] + roundness * (circle[0] - line[0]):
            continue
        while high - low > 1:
            at = (low + high) // 2
            low, high = (at, high) if line[at] + roundness * (circle[at] - line[at]) < felt else (low, at)
        below = line[low] + roundness * (circle[low] - line[low])
        rate = (depths[high] - depths[low]) / (line[high] + roundness * (circle[high] - line[high]) - below)
        deep = scales[2] * (depths[low] + rate * (felt - below))
        if deep > dent:
            dent, slope = deep, scales[2] * rate * scales[layer]
    return dent, slope


@compiled(error_model="numpy")
def _depths(pressure: Array, roundness: Array, before: Array, scales: Array, tables: Array, depths: Array) -> Array:
    after = np.empty(before.shape)
    for body in range(len(tables)):
        for i in range(len(pressure)):
            after[body, i] = _dent(
                pressure[i], roundness[i], before[body, i], scales[body, :, i], tables[body], depths
            )[0]
    return after


@compiled(error_model="numpy")
def _returned(
    trial: Array, softness: Array, roundness: Array, before: Array, scales: Array, tables: Array, depths: Array
) -> tuple[Array, Array, Array]:
    """Newton's method in a bracket."""
    pressure, dent, slope = np.empty(len(trial)), np.empty(len(trial)), np.empty(len(trial))
    for i in range(len(trial)):
        low, high = 0.0, trial[i] - before[:, i].sum() / softness[i]
        pressure[i] = high
        for _ in range(60):
            dent[i], slope[i] = 0.0, 0.0
            for body in range(len(tables)):
                own, rate = _dent(pressure[i], roundness[i], before[body, i], scales[body, :, i], tables[body], depths)
                dent[i], slope[i] = dent[i] + own, slope[i] + rate
            miss = pressure[i] + dent[i] / softness[i] - trial[i]
            if abs(miss) <= 1e-8 * abs(trial[i]):
                break
            low, high = (low, pressure[i]) if miss > 0 else (pressure[i], high)
            pressure[i] -= miss / (1 + slope[i] / softness[i])
            if not low < pressure[i] < high:
                pressure[i] = (low + high) / 2
    return pressure, dent, slope
