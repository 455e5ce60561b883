"""A worm mounted against its wheel: gaps, moment arms and velocities of all teeth in any phase."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from skewgear.geometry.arrays import Array, turned
from skewgear.geometry.errors import NoSolution
from skewgear.geometry.flank import Flank
from skewgear.geometry.generation.wheel import Wheel
from skewgear.geometry.generation.worm import Worm
from skewgear.geometry.mating.cells import FlankCells, survey
from skewgear.geometry.mating.path import path_of_contact
from skewgear.geometry.pose import Pose, cylindrical

WIDEST_GAP = 0.5  # modules; cells further than this from the thread take no part


@dataclass(frozen=True)
class AssemblyErrors:
    centre_distance: float = 0.0
    shaft_angle: float = 0.0  # radians about the line of centres; positive lowers the worm's +x end
    worm_axial: float = 0.0
    wheel_axial: float = 0.0  # along +z: on a spiroid pair, into the worm


@dataclass(frozen=True)
class Facing:
    """Points of the wheel's flanks that face the thread. Vectors are in the fixed frame."""

    tooth: Array  # counted in the wheel's positive sense
    cell: Array
    gap: Array  # along the normal
    arm: Array  # moment of a unit normal force about the wheel's axis, and the gap that a radian of wind-up closes
    point: Array
    normal: Array  # out of the thread
    sliding: Array  # of the thread over the tooth, per radian that the wheel turns while the worm drives
    axial: Array  # where on the worm, in its own frame
    radius: Array  # reduced, if it is tapered
    azimuth: Array

    def __getitem__(self, index: Array | np.integer) -> "Facing":
        places = np.flatnonzero(index) if index.dtype == bool else index
        return Facing(*[values.take(places, axis=0) for values in vars(self).values()])

    def __len__(self) -> int:
        return len(self.cell)

    @property
    def sliding_path(self) -> Array:
        return np.linalg.norm(self.sliding, axis=1)

    @property
    def sliding_direction(self) -> Array:
        return self.sliding / self.sliding_path[:, None]


@dataclass(frozen=True)
class Pair:
    wheel: Wheel
    thread: tuple[float, float]  # its two ends along the worm's own axis
    errors: AssemblyErrors = AssemblyErrors()

    @property
    def worm(self) -> Worm:
        return self.wheel.worm

    @property
    def ratio(self) -> float:
        return self.wheel.teeth / self.worm.starts

    @cached_property
    def pose(self) -> Pose:
        errors, drawn = self.errors, self.wheel.blank.worm_pose
        shift = errors.worm_axial * drawn.axes[:, 0] + [0, errors.centre_distance, -errors.wheel_axial]
        return drawn.moved(shift, np.array([0, errors.shaft_angle, 0]))

    @property
    def backlash(self) -> float:
        """What the thinner thread gives, and the axial shift of a duplex or tapered worm."""
        return self.worm.backlash + self.errors.worm_axial * sum(map(self.worm.opening, Flank))

    def rack_shift(self, flank: Flank, position: float | Array) -> float | Array:
        """Where the space that holds a tooth is centred at azimuth 0, once the tooth has turned to `position`."""
        # Moving a helicoid along its axis only turns it, so that is taken up here, flank by flank.
        worm = self.worm
        lead = worm.stretch(flank) * (1 - flank * worm.taper * np.tan(worm.profile_angle(flank)))
        return -self.wheel.rolling_radius * position - self.errors.worm_axial / lead

    def on_worm(self, point: Array) -> tuple[Array, Array, Array]:
        """Axial position, reduced radius and azimuth."""
        axial, radius, azimuth = cylindrical(self.pose.local(point))
        return axial, radius - self.worm.rise(axial) if self.worm.taper else radius, azimuth

    def thread_centre(self, flank: Flank, phase: float) -> float:
        """Where the thread that faces tooth 0 is centred, at azimuth 0. That of each further tooth is a pitch back."""
        return float(self.rack_shift(flank, phase * self.wheel.pitch_angle) + flank * self.worm.pitch / 2)

    def teeth_near(self, flank: Flank) -> range:
        """The teeth that may touch at some phase of the first pitch."""
        path_of_contact(self.wheel, flank)  # refuses a path that misses the teeth
        cells = survey(self.wheel, flank)
        positions = cells.cut.position[cells.cut.conjugate] / self.wheel.pitch_angle
        if positions.size == 0:
            raise NoSolution(_why_no_contact(self.wheel, flank))
        return range(int(np.floor(positions.min())) - 1, int(np.ceil(positions.max())) + 1)

    def facing(self, cells: FlankCells, phase: float) -> Facing:
        """All cells near the thread when the wheel has turned by `phase` pitches, with the backlash taken up."""
        teeth = np.array(self.teeth_near(cells.flank))
        position = (teeth + phase) * self.wheel.pitch_angle
        point = turned(cells.tiles.centre, position[:, None])
        axial, radius, azimuth = self.on_worm(point)
        ahead = self._ahead(cells.flank, position[:, None], axial, np.minimum(radius, self.worm.tip_radius), azimuth)
        near = np.flatnonzero(self.on_thread(axial, radius) & (ahead < WIDEST_GAP * self.worm.module))
        (tooth, cell), point = np.divmod(near, len(cells)), point.reshape(-1, 3).take(near, axis=0)
        on_worm = (each.take(near) for each in (axial, radius, azimuth))
        return self._facing(cells.flank, teeth[tooth], cell, point, position[tooth], *on_worm)

    def on_thread(self, axial: Array, radius: Array) -> Array:
        return (
            (radius <= self.worm.tip_radius - self.wheel.chamfer)
            & (axial >= self.thread[0])
            & (axial <= self.thread[1])
        )

    def face_thread(self, flank: Flank, tooth: Array, cell: Array, point: Array, position: Array) -> Facing:
        """How given points of teeth at `position` stand to the thread's flank, taken as endless."""
        return self._facing(flank, tooth, cell, point, position, *self.on_worm(point))

    def _facing(
        self, flank: Flank, tooth: Array, cell: Array, point: Array, position: Array, *on_worm: Array
    ) -> Facing:
        axial, radius, azimuth = on_worm
        normal, length = self.worm.normal(flank, axial, radius, azimuth)
        normal = normal @ self.pose.axes.T
        gap = self._ahead(flank, position, axial, radius, azimuth) / length
        sliding = point @ (flank * self._sliding[0]) + flank * self._sliding[1]
        sliding -= normal * np.einsum("ij,ij->i", sliding, normal)[:, None]
        return Facing(
            tooth, cell, gap, wheel_moment(flank, point, normal), point, normal, sliding, axial, radius, azimuth
        )

    def worm_velocity(self, flank: Flank, point: Array) -> Array:
        return flank * self.ratio * np.cross(self.pose.axes[:, 0], point - self.pose.origin)

    @cached_property
    def _sliding(self) -> tuple[Array, Array]:
        """On the right flank, the two velocities differ by point @ first + second."""
        points = np.eye(4, 3, -1)
        velocities = self.worm_velocity(Flank.RIGHT, points) - wheel_velocity(Flank.RIGHT, points)
        return velocities[1:] - velocities[0], velocities[0]

    def _ahead(self, flank: Flank, position: Array, axial: Array, radius: Array, azimuth: Array) -> Array:
        centre = self.rack_shift(flank, position) + self.worm.lead_per_radian * azimuth
        if self.worm.duplex:
            centre = self.worm.middle + self.worm.stretch(flank) * (centre - self.worm.middle)
        return flank * (centre - axial) + self.worm.profiles[flank](radius)


def wheel_velocity(flank: Flank, point: Array) -> Array:
    return flank * np.cross([0, 0, 1.0], point)


def wheel_moment(flank: Flank, point: Array, force: Array) -> Array:
    """About the wheel's axis, in the sense in which the worm drives."""
    return flank * (point[:, 0] * force[:, 1] - point[:, 1] * force[:, 0])


def _why_no_contact(wheel: Wheel, flank: Flank) -> str:
    cause = (
        f"No contact: the hob's tip or end cuts away all of the {flank.name.lower()} flank that the thread could touch."
    )
    return cause + wheel.blank.why_no_contact(wheel.worm, wheel.teeth, flank)
