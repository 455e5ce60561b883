"""A right-hand worm: cylindrical, tapered or duplex.

In its own frame the worm lies along x, and the azimuth 0 points at the wheel. One thread space is centred on x = 0
there: the right flank bounds it towards +x, the left flank towards -x.

With ξ the middle of a space, which screws on by p for each radian of azimuth, the flank s = ±1 lies at

    x = x₀ + k (ξ - x₀) + s w(ρ - (x - x₀) tan τ)        k = 1 - s duplex / (2 module)

τ is the taper, and x₀ the middle of the mesh, where all dimensions hold. A radius is called reduced where the cone's
rise from there is taken off it. Tips, roots and profiles w are all in reduced radii.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from skewgear.geometry.arrays import Array
from skewgear.geometry.errors import ImpossibleSize
from skewgear.geometry.flank import Flank
from skewgear.geometry.generation.flank_forms import FlankForm, Helix, space_profile
from skewgear.geometry.splines import Spline

LEAST_CLEARANCE = 0.05  # modules


@dataclass(frozen=True)
class Worm:
    module: float
    starts: int
    tip_diameter: float
    profile_angle_right: float  # radians
    profile_angle_left: float
    addendum: float = 1.0
    dedendum: float = 1.2
    form: FlankForm = FlankForm()
    backlash: float = 0.0  # the thread is this much thinner, axially, than the hob's
    thread_share: float = 0.5  # of the pitch, on the reference cylinder, before backlash
    wheel_depths: tuple[float, float] | None = None  # addendum and dedendum of its wheel, where they differ
    taper: float = 0.0  # tan τ: the rise of its radii with x
    duplex: float = 0.0  # the left flank's axial module less the right one's
    middle: float = 0.0  # x₀

    def __post_init__(self) -> None:
        if self.dedendum < self.wheel_addendum + LEAST_CLEARANCE - 1e-9:
            raise ImpossibleSize(
                "dedendum",
                f"must leave a clearance of {LEAST_CLEARANCE} modules under the wheel's tips, for a fillet. The "
                f"wheel's addendum is {self.wheel_addendum:.4g}, and gear.wheel_addendum sets it.",
            )
        if self.wheel_dedendum < self.addendum + LEAST_CLEARANCE - 1e-9:
            raise ImpossibleSize(
                "wheel_dedendum",
                f"must leave a clearance of {LEAST_CLEARANCE} modules under the worm's tip, for a fillet",
            )
        if self.root_radius < 0.5 * self.module:
            least = 2 * (self.addendum + self.dedendum + 0.5) * self.module
            raise ImpossibleSize(
                "worm_tip_diameter",
                f"leaves no core under the thread; the tip diameter is {self.tip_diameter:.4g} mm, and must be at "
                f"least {least:.4g} mm",
            )
        steeper = "profile_angle_right" if self.profile_angle_right > self.profile_angle_left else "profile_angle_left"
        if self._hob_land < 0.02 * self.module:
            cure = "raise the thread's share, or " * (self.thread_share < 0.5) + "lower the angles or the dedendum"
            raise ImpossibleSize(steeper, f"the hob's thread comes to a point below its tip; {cure}")
        if self._space(self.root_radius) < 0.02 * self.module:
            cure = "lower the thread's share, " if self.thread_share > 0.5 else "lower "
            raise ImpossibleSize(steeper, f"the thread space closes above its root; {cure}the angles or the dedendum")
        if self.tip_thickness < 0.05 * self.module:
            raise ImpossibleSize("backlash", "thins the thread to a point below its tip")

    @property
    def wheel_addendum(self) -> float:
        return self.wheel_depths[0] if self.wheel_depths else self.addendum

    @property
    def wheel_dedendum(self) -> float:
        return self.wheel_depths[1] if self.wheel_depths else self.dedendum

    @property
    def clearances(self) -> tuple[float, float]:
        """Under the wheel's tips, and under the worm's."""
        return (self.dedendum - self.wheel_addendum) * self.module, (self.wheel_dedendum - self.addendum) * self.module

    @property
    def thickness(self) -> float:
        """Axial, on the reference cylinder."""
        return self.thread_share * self.pitch - self.backlash

    @property
    def pitch(self) -> float:
        return np.pi * self.module

    @property
    def lead_per_radian(self) -> float:
        return self.module * self.starts / 2

    @property
    def tip_radius(self) -> float:
        return self.tip_diameter / 2

    @property
    def reference_radius(self) -> float:
        return self.tip_radius - self.addendum * self.module

    @property
    def working_radius(self) -> float:
        """How near the wheel's tips come to the axis."""
        return self.reference_radius - self.wheel_addendum * self.module

    @property
    def root_radius(self) -> float:
        return self.reference_radius - self.dedendum * self.module

    @property
    def hob_radius(self) -> float:
        return self.reference_radius + self.wheel_dedendum * self.module

    @property
    def tip_thickness(self) -> float:
        return self.pitch - self._space(self.tip_radius) - self.backlash

    @property
    def helix(self) -> Helix:
        depth = max(self.dedendum, self.wheel_dedendum) * self.module
        return Helix(self.reference_radius, self.lead_per_radian, self.pitch, depth, (1 - self.thread_share) / 2)

    @property
    def uniform(self) -> bool:
        """Whether all its pitches are alike."""
        return not (self.taper or self.duplex)

    @cached_property
    def cylinder(self) -> "Worm":
        """Its section, tilted until the cone lies level: the thread then stands on its core as the true one does."""
        if not self.taper:
            return self
        right, left = (max(self.profile_angle(flank) + flank * float(np.arctan(self.taper)), 0.03) for flank in Flank)
        return replace(self, taper=0.0, profile_angle_right=right, profile_angle_left=left)

    def beyond_cylinder(self, flank: Flank, radius: float | Array) -> Array:
        """How much further along x the flank lies than that cylinder's."""
        return flank * (self.profiles[flank](radius) - self.cylinder.profiles[flank](radius))

    def stretch(self, flank: Flank) -> float:
        """The flank's own lead over the mean one."""
        return 1 - flank * self.duplex / (2 * self.module)

    def flank_helix(self, flank: Flank) -> Helix:
        return replace(self.helix, lead_per_radian=self.lead_per_radian * self.stretch(flank))

    def rise(self, axial: float | Array) -> float | Array:
        return self.taper * (axial - self.middle)

    def opening(self, flank: Flank) -> float:
        """The play that the flank gains on the rolling circle, for each mm that the worm is moved towards +x."""
        return self.duplex / (2 * self.module) + self.taper * float(np.tan(self._reduced_angle(flank)))

    def check_thread(self, thread: tuple[float, float]) -> None:
        """What holds in the middle of the mesh must hold at both ends."""
        thickening = [self.duplex / self.module * (end - self.middle) for end in thread]
        room = {
            "comes to a point at its thin": (self.tip_thickness - 0.05 * self.module, -min(thickening)),
            "closes above its root at its thick": (self._space(self.root_radius) - 0.02 * self.module, max(thickening)),
        }
        for fault, (spare, used) in room.items():
            if used > spare:
                raise ImpossibleSize(
                    "duplex",
                    f"the thread {fault} end. Keep it within {abs(self.duplex) * spare / used:.2g} mm, or shorten the "
                    "thread, or lower the profile angles",
                )
        if self.cylinder.root_radius + self.rise(thread[0]) < 0.5 * self.module:
            raise ImpossibleSize("taper", "leaves no core under the small end of the thread")

    def depth(self, radius: Array) -> Array:
        """From 0 at the thread's tip to 1 where the wheel's tips reach."""
        return (self.tip_radius - radius) / (self.tip_radius - self.working_radius)

    def profile_angle(self, flank: Flank) -> float:
        return self.profile_angle_right if flank is Flank.RIGHT else self.profile_angle_left

    @cached_property
    def profiles(self) -> dict[Flank, Spline]:
        """Half the space's axial width against the radius, without backlash."""
        return {flank: space_profile(self.form, self.flank_helix(flank), self._reduced_angle(flank)) for flank in Flank}

    @property
    def departure_from_involute(self) -> float:
        """The greatest over the working depth, axially."""
        radii, helix = np.linspace(self.working_radius, self.tip_radius, 33), self.helix
        involutes = {flank: space_profile(FlankForm("ZI"), helix, self.profile_angle(flank)) for flank in Flank}
        return float(max(np.abs(self.profiles[flank](radii) - involutes[flank](radii)).max() for flank in Flank))

    def hob_space(self, flank: Flank, radius: Array) -> Array:
        """The hob's profile: the worm's, rounded off through the clearance, and leading steeply away beyond it."""
        inside = np.minimum(radius, self.hob_radius)
        rounding = self._rounding(flank, self.tip_radius, inside - self.tip_radius, self.clearances[1], self._hob_land)
        return self.profiles[flank](inside) + rounding + 1e3 * (radius - inside)

    def thread_space(self, flank: Flank, radius: Array) -> Array:
        """The worm's profile as made: with backlash, and with a fillet through the clearance."""
        fillet = self._rounding(
            flank, self.working_radius, self.working_radius - radius, self.clearances[0], self._space(self.root_radius)
        )
        return self.profiles[flank](radius) + self.backlash / 2 - fillet

    def oversize(self, diameter_increase: float) -> "Worm":
        """A thicker hob with the same normal pitch, normal profile angles and tooth depths."""
        radius = self.reference_radius + diameter_increase / 2
        lead_angle = np.arcsin(np.sin(self.helix.lead_angle) * self.reference_radius / radius)
        scale = float(np.cos(self.helix.lead_angle) / np.cos(lead_angle))
        return replace(
            self,
            module=self.module * scale,
            tip_diameter=self.tip_diameter + diameter_increase,
            profile_angle_right=float(np.arctan(np.tan(self.profile_angle_right) * scale)),
            profile_angle_left=float(np.arctan(np.tan(self.profile_angle_left) * scale)),
            addendum=self.addendum / scale,
            dedendum=self.dedendum / scale,
            wheel_depths=self.wheel_depths and (self.wheel_addendum / scale, self.wheel_dedendum / scale),
            backlash=0.0,
            duplex=self.duplex * scale,
        )

    def normal(self, flank: Flank, axial: Array, radius: Array, azimuth: Array) -> tuple[Array, Array]:
        """Out of the thread, at a reduced radius; and by how much x - s w changes for each mm along it."""
        outward = self.profiles[flank](radius, 1)
        along = -flank - self.taper * outward
        around = flank * self.lead_per_radian * self.stretch(flank) / (radius + self.rise(axial))
        cos, sin, length = np.cos(azimuth), np.sin(azimuth), np.sqrt(along**2 + outward**2 + around**2)
        normal = np.stack([along, outward * cos - around * sin, outward * sin + around * cos], axis=-1)
        return normal / length[..., None], length

    def surface(self, axial: Array, radius: Array, azimuth: Array) -> Array:
        """Points of the axial section at azimuth 0, screwed on to `azimuth`."""
        parts = axial + self.lead_per_radian * azimuth, radius * np.cos(azimuth), radius * np.sin(azimuth)
        return np.stack(np.broadcast_arrays(*parts), axis=-1)

    def _reduced_angle(self, flank: Flank) -> float:
        """Against the reduced radius, so that the true flank has its profile angle to the radial direction."""
        angle = self.profile_angle(flank)
        return float(np.arctan(1 / (1 / np.tan(angle) - flank * self.taper))) if self.taper else angle

    def _space(self, radius: float) -> float:
        return float(sum(profile(radius) for profile in self.profiles.values()))

    @cached_property
    def _hob_land(self) -> float:
        return self.pitch - self._space(self.hob_radius)

    def _rounding(self, flank: Flank, start: float, depth: Array, clearance: float, land: float) -> Array:
        return rounding(self._angles[start], flank, depth, clearance, land)

    @cached_property
    def _angles(self) -> dict[float, dict[Flank, float]]:
        """Of the profiles, at the radii where a rounding starts."""
        starts = self.tip_radius, self.working_radius
        return {start: {side: float(np.arctan(self.profiles[side](start, 1))) for side in Flank} for start in starts}


def rounding(angles: dict[Flank, float], flank: Flank, depth: Array, clearance: float, land: float) -> Array:
    """What an arc through the clearance takes off a profile; narrowed where it would eat the whole land."""
    narrowing = min(1.0, 0.85 * land / sum(clearance / np.cos(angle) for angle in angles.values()))
    angle, depth = angles[flank], np.clip(depth, 0, clearance)
    arc = clearance / (1 - np.sin(angle))
    across = np.sqrt(np.maximum(arc**2 - (arc * np.sin(angle) + depth) ** 2, 0))
    return narrowing * (arc * np.cos(angle) - across - depth * np.tan(angle))
