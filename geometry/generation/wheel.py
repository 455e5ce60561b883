"""The wheel's tooth: a polar angle for each flank over the axial section, between the blank's tip and the root."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from skewgear.geometry.arrays import Array
from skewgear.geometry.errors import ImpossibleSize, NoSolution
from skewgear.geometry.flank import Flank
from skewgear.geometry.generation.blank import Blank
from skewgear.geometry.generation.cutter import Cut, Cutter
from skewgear.geometry.generation.worm import Worm
from skewgear.geometry.splines import Spline

THINNEST_TIP = 0.1  # modules; a thinner tip counts as pointed, and is taken off
LOWEST_TOOTH = 0.4  # modules; where less of the working depth is left, the tooth has run out


@dataclass(frozen=True)
class Wheel:
    blank: Blank
    teeth: int
    worm: Worm  # its mate
    cutter: Cutter
    chamfer: float = 0.0  # on the tooth's tip and ends, and on the thread's tip

    def __post_init__(self) -> None:
        self.blank.check(self.worm)
        if self.chamfer > 0.3 * min(
            self.worm.module * min(1, self.worm.addendum, self.worm.wheel_addendum), np.ptp(self.blank.face_range)
        ):
            raise ImpossibleSize("edge_chamfer", "must be less than 0.3 of the module, the addendum and the face width")

    @property
    def pitch_angle(self) -> float:
        return 2 * np.pi / self.teeth

    @property
    def rolling_radius(self) -> float:
        """The worm acts as a rack that rolls on this circle."""
        return self.worm.module * self.teeth / 2

    def cut(self, flank: Flank, face: Array, level: Array) -> Cut:
        return self.cutter.cut(flank, face, level)

    def angle_near(self, flank: Flank, cut: Cut, face: Array, level: Array) -> Array:
        """The flank's angle close to points already cut, right to first order."""
        return self.cutter.reached(flank, face, level, cut.position + cut.angle)

    def cut_near(self, flank: Flank, face: Array, level: Array, polar: Array) -> Cut:
        """Of points that the tool's flank cuts at about this polar angle, by two steps of Newton's method."""
        step = 1e-4 * np.array([-1, 0, 1]).reshape(3, *[1] * face.ndim)
        for _ in range(2):
            before, middle, after = flank * self.cutter.reached(flank, face, level, polar + step)
            polar = polar + step[2] * np.clip(
                (after - before) / 2 / np.maximum(2 * middle - before - after, 1e-15), -500, 500
            )
        angle = self.cutter.reached(flank, face, level, polar)
        return Cut(angle, polar - angle, np.ones(face.shape, dtype=bool))

    def thickness(self, face: Array, level: Array) -> Array:
        """Along the wheel's circumference."""
        angle = self.cut(Flank.LEFT, face, level).angle - self.cut(Flank.RIGHT, face, level).angle
        return angle * self.blank.section(face, level)[0]

    def tip(self, face: Array) -> Array:
        stations, lowering = self._tip_lowering
        return self.blank.tip(face, self.worm) - np.interp(face, stations, lowering)

    def bearing_tip(self, face: Array) -> Array:
        """The flank bears from here down, under the chamfer."""
        return self.tip(face) - self.chamfer

    @property
    def bearing_range(self) -> tuple[float, float]:
        return self.face_range[0] + self.chamfer, self.face_range[1] - self.chamfer

    def working_level(self, face: Array) -> Array:
        """The deepest level that the worm's tip reaches."""
        return self.blank.level_at(face, self.worm.tip_radius)

    def depth(self, face: Array, level: Array) -> Array:
        """From 0 at the tip to 1 at the working level."""
        return (self.tip(face) - level) / (self.tip(face) - self.working_level(face))

    @cached_property
    def root(self) -> Spline:
        """The root's level against the face coordinate."""
        face = np.linspace(*self.face_range, 65)
        return Spline(face, self.cutter.root(face))

    @property
    def pointed_depth(self) -> float:
        """How much of the tooth's height is lost where its flanks meet below the blank's tip."""
        stations, lowering = self._tip_lowering
        return float(np.interp(np.linspace(*self.face_range, 65), stations, lowering).max())

    @cached_property
    def face_range(self) -> tuple[float, float]:
        """The part of the blank's face that carries a tooth."""
        face = np.linspace(*self.blank.face_range, 1025)
        stands = self.tip(face) - self.working_level(face) >= min(LOWEST_TOOTH, self.worm.addendum) * self.worm.module
        changes = np.flatnonzero(np.diff(np.concatenate([[0], stands, [0]]))).reshape(-1, 2)
        if not stands.any() or np.diff(changes).max() < 50:
            raise NoSolution(self._why_no_tooth())
        first, last = changes[np.argmax(np.diff(changes))]
        return float(face[first]), float(face[last - 1])

    @cached_property
    def _tip_lowering(self) -> tuple[Array, Array]:
        face = np.linspace(*self.blank.face_range, 65)
        tip = self.blank.tip(face, self.worm)
        height = np.maximum(tip - self.working_level(face), 0)
        lowering = np.zeros_like(face)
        there = np.flatnonzero(height > 0)
        drop = height[there, None] * np.linspace(0, 1, 17)
        spare = self.thickness(face[there, None], tip[there, None] - drop) - THINNEST_TIP * self.worm.module
        for station, drops, spares in zip(there, drop, spare, strict=True):
            if spares.min() < 0:
                last = np.flatnonzero(spares < 0)[-1]
                lowering[station] = np.interp(0, spares[last : last + 2], drops[last : last + 2])
        # A smooth outline that stays under the true one can be meshed.
        widened = np.pad(sliding_window_view(np.pad(lowering, 2, "edge"), 5).max(axis=1), 2, "edge")
        return face, (np.cumsum(np.r_[widened[:5], widened[5:] - widened[:-5]])[4:] / 5).clip(0)

    def _why_no_tooth(self) -> str:
        face = np.linspace(*self.blank.face_range, 65)
        if (self.blank.tip(face, self.worm) - self.working_level(face)).max() < LOWEST_TOOTH * self.worm.module:
            return (
                "No contact: the worm does not reach into the wheel. Check the centre distance and the wheel's "
                "outer diameter."
            )
        return (
            "No contact: the hob cuts the wheel's teeth away. Check that module, teeth and centre distance suit the "
            "wheel's "
            "diameters, and on a spiroid pair that the left flank has the larger profile angle."
        ) + self.blank.advice(self.worm, self.teeth)
