"""One pitch of each body, as a tooth section swept along stations.

A section has the coordinates (across, level). The right flank is on its low side, and the level falls from tip to root.
The wheel repeats its pitch by turning, the worm by sliding along its axis.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from skewgear.geometry.arrays import Array, turned
from skewgear.geometry.errors import ImpossibleSize
from skewgear.geometry.flank import Flank
from skewgear.geometry.generation.wheel import Wheel
from skewgear.geometry.generation.worm import Worm
from skewgear.geometry.pose import cylindrical
from skewgear.geometry.splines import Spline

BORE = 0.04  # of the root radius: helical bricks cannot reach the axis. It takes 0.16 % off the core's area.


class Body(ABC):
    pitch: float  # in the section's `across` coordinate
    closing_shift: int | None  # pitches by which the last section lies ahead of the first, if the two meet
    samples: int  # sections through which a segment's faces are laid

    @abstractmethod
    def across(self, flank: Flank, station: Array, level: Array) -> Array: ...

    @abstractmethod
    def levels(self, station: Array) -> tuple[Array, Array, Array, Array]:
        """Of tip, working depth, root and the body's base."""

    @abstractmethod
    def points(self, station: Array, across: Array, level: Array) -> Array: ...

    @abstractmethod
    def coordinates(self, points: Array) -> tuple[Array, Array, Array]:
        """The inverse of `points`, continuous within each group of points along the last axis but one."""

    @abstractmethod
    def drift(self, station: Array) -> tuple[Array, Array]:
        """How the section as a whole moves with the station, across and in level."""

    @abstractmethod
    def next_pitch(self, points: Array, pitches: Array | float) -> Array: ...

    @property
    @abstractmethod
    def module(self) -> float: ...

    def flank_coordinates(self, points: Array) -> tuple[Array, Array]:
        """Station, and depth from 0 at the tip to 1 at the working level."""
        station, _, level = self.coordinates(points)
        tip, working, _, _ = self.levels(station)
        return station, (tip - level) / (tip - working)

    def flank_points(self, flank: Flank, station: Array, depth: Array) -> Array:
        tip, working, _, _ = self.levels(station)
        level = tip + (working - tip) * depth
        return self.points(station, self.across(flank, station, level), level)


@dataclass(frozen=True)
class WheelBody(Body):
    """A tooth on its share of the rim. Stations are face coordinates."""

    wheel: Wheel
    rim_thickness: float

    closing_shift = None
    samples = 5  # few, so that a step left by the hob's end is smoothed to what the bricks can follow

    def __post_init__(self) -> None:
        if self.rim_thickness < 0.5 * self.module:
            raise ImpossibleSize("rim_thickness", "must be at least half a module")
        if np.min(self.wheel.blank.section(np.array(self.wheel.face_range), self._base)[0]) < 0.25 * self.module:
            raise ImpossibleSize("rim_thickness", "reaches the wheel's axis")

    @property
    def pitch(self) -> float:  # type: ignore[override]
        return self.wheel.pitch_angle

    @property
    def module(self) -> float:
        return self.wheel.worm.module

    def across(self, flank: Flank, station: Array, level: Array) -> Array:
        return self.wheel.cut(flank, station, level).angle

    def levels(self, station: Array) -> tuple[Array, Array, Array, Array]:
        return (
            self.wheel.tip(station),
            self.wheel.working_level(station),
            self.wheel.root(station),
            self._base + 0 * station,
        )

    def points(self, station: Array, across: Array, level: Array) -> Array:
        return self.wheel.blank.points(station, level, across)

    def coordinates(self, points: Array) -> tuple[Array, Array, Array]:
        station, level = self.wheel.blank.coordinates(points)
        return station, _unwrapped(np.arctan2(points[..., 1], points[..., 0])), level

    def drift(self, station: Array) -> tuple[Array, Array]:
        return self._centre_line(station), self.wheel.root(station)

    def next_pitch(self, points: Array, pitches: Array | float) -> Array:
        return turned(points, pitches * self.pitch)

    @cached_property
    def _base(self) -> Array:
        return self.wheel.root(np.linspace(*self.wheel.face_range, 33)).min() - self.rim_thickness

    @cached_property
    def _centre_line(self) -> Spline:
        station = np.linspace(*self.wheel.face_range, 9)
        right, left = (self.wheel.cut(flank, station, self.wheel.working_level(station)).angle for flank in Flank)
        return Spline(station, (right + left) / 2)


@dataclass(frozen=True)
class WormBody(Body):
    """One turn of one thread, with the core under it. Stations are azimuths, and the level is the radius.

    Of a tapered or duplex worm it is the turn in the middle of the mesh, made cylindrical and of one lead, so that it
    repeats. `as_made` and `cross_sections` give the true shape.
    """

    worm: Worm

    samples = 13

    @property
    def pitch(self) -> float:  # type: ignore[override]
        return self.worm.pitch

    @property
    def closing_shift(self) -> int:  # type: ignore[override]
        return self.worm.starts

    @property
    def module(self) -> float:
        return self.worm.module

    def across(self, flank: Flank, station: Array, level: Array) -> Array:
        return flank * (self.worm.thread_space(flank, level) - self.pitch / 2) + 0 * station

    def levels(self, station: Array) -> tuple[Array, Array, Array, Array]:
        worm, one = self.worm, np.ones_like(station)
        return worm.tip_radius * one, worm.working_radius * one, worm.root_radius * one, BORE * worm.root_radius * one

    def points(self, station: Array, across: Array, level: Array) -> Array:
        return self.worm.surface(across, level, station)

    def coordinates(self, points: Array) -> tuple[Array, Array, Array]:
        axial, radius, azimuth = cylindrical(points)
        azimuth = _unwrapped(azimuth)
        return azimuth, axial - self.worm.lead_per_radian * azimuth, radius

    def drift(self, station: Array) -> tuple[Array, Array]:
        return 0 * station, 0 * station

    def next_pitch(self, points: Array, pitches: Array | float) -> Array:
        return points + np.multiply.outer(pitches * self.pitch, [1.0, 0, 0])

    def as_made(self, points: Array, centre: float) -> Array:
        """Where points of the repeated body truly lie. A thread is centred on x = `centre` at azimuth 0."""
        if self.worm.uniform:
            return points
        axial, level, azimuth = cylindrical(points)
        across = (axial - centre - self.worm.lead_per_radian * azimuth + self.pitch / 2) % self.pitch - self.pitch / 2
        rate, offset = self._displacement(across, level)
        return self._on_cone(axial + rate * (axial - across - self.worm.middle) + offset, level, azimuth)

    def cross_sections(self, axial: Array, across: Array, level: Array, centre: float) -> Array:
        """The true points of that thread's section, screwed on until they reach these axial positions."""
        rate, offset = self._displacement(across, level)
        thread = (axial - across - offset + rate * self.worm.middle) / (1 + rate)
        return self._on_cone(axial, level, (thread - centre) / self.worm.lead_per_radian)

    def _displacement(self, across: Array, level: Array) -> tuple[Array, Array]:
        """Axial, as rate × (the thread's centre - x₀) + offset. It is linear from flank to flank."""
        worm, radius = self.worm, np.maximum(level, self.worm.root_radius)
        right, left = (
            flank * (worm.profiles[flank](radius) + (worm.backlash - self.pitch) / 2)
            for flank in (Flank.RIGHT, Flank.LEFT)
        )
        within = np.clip((across - right) / (left - right), 0, 1)
        before, beyond = (np.maximum(each, 0) / (self.pitch + right - left) for each in (right - across, across - left))
        # A flank moves with the middle of its space, half a pitch before or beyond the thread's.
        part = worm.stretch(Flank.LEFT) - 1
        return part * (2 * (within + before - beyond) - 1), part * self.pitch / 2 * (1 - 2 * (before + beyond))

    def _on_cone(self, axial: Array, level: Array, azimuth: Array) -> Array:
        radius = level + self.worm.rise(axial) * np.minimum(level / self.worm.root_radius, 1)
        return np.stack(np.broadcast_arrays(axial, radius * np.cos(azimuth), radius * np.sin(azimuth)), axis=-1)


def _unwrapped(angle: Array) -> Array:
    middle = np.angle(np.exp(1j * angle).mean(axis=-1, keepdims=True))
    return middle + (angle - middle + np.pi) % (2 * np.pi) - np.pi
