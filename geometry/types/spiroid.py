"""A cylindrical or tapered worm on a face wheel, off its centre.

A circle of the wheel, of radius R, comes nearest to a cone of taper τ where it is tangent to it. With θ its polar
angle there, a the centre distance and ρ the cone's radius,

    R sin θ - a + ρ tan τ tan θ = 0

The left side is concave in tan θ, so Newton's method rises to the root from 0. Fourteen steps leave rounding, even
where R is within a hundredth of a. The roots follow the envelope of the hob's cone; the tips lie on a straight cone
that touches the envelope of the worm's working one.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from skewgear.geometry.arrays import Array
from skewgear.geometry.errors import ImpossibleSize
from skewgear.geometry.flank import Flank
from skewgear.geometry.types.interface import GearType

if TYPE_CHECKING:
    from skewgear.geometry.generation.wheel import Wheel
    from skewgear.geometry.generation.worm import Worm

_SOUND_ROLLING = 0.85, 1.0  # rolling over inner diameter, by our own trials on pairs like the published one


@dataclass(frozen=True)
class SpiroidPair(GearType):
    wheel_inner_diameter: float
    hob_start: float = 0.0  # from the line of centres
    taper: float | None = None  # degrees
    duplex: float | None = None

    name = "spiroid"
    usual_profile_angles = (10.0, 30.0)
    lines_along_face = False
    towards_wheel = (0.0, 0.0, -1.0)
    end_names = ("toe", "heel")

    @property
    def face_range(self) -> tuple[float, float]:
        return self.wheel_inner_diameter / 2, self.wheel_outer_diameter / 2

    @property
    def mesh_centre(self) -> float:
        return float(np.sqrt(np.mean(self.face_range) ** 2 - self.centre_distance**2))

    def section(self, face: Array, level: Array) -> tuple[Array, Array]:
        return face, level

    def level_at(self, face: Array, distance: float) -> Array:
        if not self.taper:
            return np.full_like(face, -distance)
        _, aside, rise = self._nearest(face, lambda _, rise: distance + rise)
        return -np.sqrt((distance + rise) ** 2 - aside**2)

    def distance(self, face: Array, level: Array) -> Array:
        if not self.taper:
            return -level
        _, aside, rise = self._nearest(face, lambda aside, _: np.hypot(aside, level))
        return np.hypot(aside, level) - rise

    def nearest_polar(self, face: Array, level: Array) -> Array:
        if not self.taper:
            return super().nearest_polar(face, level)
        return self._nearest(face, lambda aside, _: np.hypot(aside, level))[0]

    def _nearest(self, face: Array, radius: Callable[[Array, Array], Array]) -> tuple[Array, Array, Array]:
        """θ, the offset from the worm's axis there, and the cone's rise. `radius` gives ρ from the last two."""
        taper, middle = np.tan(np.radians(self.taper or 0)), self.mesh_centre
        tangent = aside = rise = 0 * face
        for _ in range(14):
            cos, pull = 1 / np.sqrt(1 + tangent**2), taper * radius(aside, rise)
            tangent = tangent - (face * tangent * cos - self.centre_distance + pull * tangent) / (face * cos**3 + pull)
            aside, rise = -pull * tangent, taper * (face / np.sqrt(1 + tangent**2) - middle)
        return np.arctan(tangent), aside, rise

    @property
    def face_slope(self) -> float:
        toe, heel = np.sqrt(np.square(self.face_range) - self.centre_distance**2)
        return -float(np.tan(np.radians(self.taper or 0)) * (heel - toe) / np.ptp(self.face_range)) + 0.0

    def tip(self, face: Array, worm: "Worm") -> Array:
        if not self.taper:
            return self.level_at(face, worm.working_radius)
        return np.polyval(_face_cone(self, worm.working_radius), face)

    def tip_corners(self, worm: "Worm") -> tuple[float, ...]:
        return ()

    def pass_range(self, radius: Array, reach: float) -> tuple[Array, Array]:
        near, far = (np.arcsin(np.clip((self.centre_distance + side * reach) / radius, -1, 1)) for side in (-1, 1))
        return near, np.maximum(np.minimum(far, np.arccos(np.minimum(self.hob_start / radius, 1))), near)

    def check(self, worm: "Worm") -> None:
        if self.wheel_inner_diameter <= 2 * self.centre_distance:
            raise ImpossibleSize(
                "wheel_inner_diameter",
                f"must exceed twice the centre distance ({2 * self.centre_distance:g} mm), or the worm's axis does "
                "not cross the toe",
            )
        if self.wheel_outer_diameter - self.wheel_inner_diameter < worm.module:
            raise ImpossibleSize("wheel_outer_diameter", "must exceed wheel_inner_diameter by at least one module")

    def shaped(self, worm: "Worm") -> "Worm":
        if not (self.taper or self.duplex):
            return worm
        self.check(worm)
        taper = float(np.tan(np.radians(self.taper or 0)))
        if worm.root_radius - taper * (self.mesh_centre - self._toe_along_worm) < 0.5 * worm.module:
            raise ImpossibleSize("taper", "leaves no core under the thread where it passes the toe")
        return replace(worm, taper=taper, duplex=self.duplex or 0.0, middle=self.mesh_centre)

    def short_hob_start(self, module: float) -> float:
        """A pitch and a half before the toe, which is about where the field of contact begins."""
        return max(self._toe_along_worm - 1.5 * np.pi * module, 0.0)

    @property
    def _toe_along_worm(self) -> float:
        return float(np.sqrt(self.face_range[0] ** 2 - self.centre_distance**2))

    @property
    def thread_start(self) -> float:
        return self.hob_start

    def dimensions(self, wheel: "Wheel") -> dict[str, float]:
        worm, middle = wheel.worm, np.mean(self.face_range, keepdims=True)
        found = {
            "wheel_inner_diameter_mm": self.wheel_inner_diameter,
            "tip_plane_mm": -float(self.tip(middle, worm)[0]),
            "root_plane_mm": -float(self.level_at(middle, worm.hob_radius)[0]),
        }
        if self.taper:
            angle = -float(np.degrees(np.arctan(_face_cone(self, worm.working_radius)[0])))
            found |= {"taper_deg": self.taper, "face_angle_deg": angle}
        return found

    def why_no_contact(self, worm: "Worm", teeth: int, flank: Flank) -> str:
        if worm.profile_angle_right > worm.profile_angle_left:
            return " The steep flank must be the right one. Are profile_angle_right and profile_angle_left swapped?"
        share, (low, high) = worm.module * teeth / self.wheel_inner_diameter, _SOUND_ROLLING
        if low <= share <= high:
            limit = np.degrees(np.arctan(worm.reference_radius / self.mesh_centre))
            cause = f" A spiroid's left flank needs far more than its limit angle of {limit:.0f}°." * (flank < 0)
        else:
            cause = (
                f" The module is too {'small' if share < low else 'large'} for these diameters: module × teeth is "
                f"{share:.2f} of wheel_inner_diameter, and sound pairs have about 0.9."
            )
        return cause + self.advice(worm, teeth)

    def advice(self, worm: "Worm", teeth: int) -> str:
        from skewgear.geometry.types.spiroid_remedy import remedy

        if worm.profile_angle_right > worm.profile_angle_left:
            return ""  # they are swapped, and a warning says so
        if not (changes := remedy(self, worm, teeth)):
            return ' No change of a few dimensions helps; `skewgear size` with design.type = "spiroid" draws a pair.'
        listed = " and ".join(f"gear.{name} = {value:g}" for name, value in changes.items())
        return f" The teeth are sound with {listed}."

    def warnings(self, worm: "Worm", teeth: int) -> Iterator[str]:
        if worm.profile_angle_right > worm.profile_angle_left:
            yield (
                "A spiroid's steep flank works only as the right one. Are profile_angle_right and profile_angle_left "
                "swapped?"
            )
        if self.taper and worm.form.name != "ZA":
            yield (
                f"The tapered {worm.form.name} thread is taken to keep the axial profile that it has in the middle of "
                "the mesh, and so is its hob. A real tool leaves that only on a ZA thread."
            )


@lru_cache(maxsize=8)
def _face_cone(pair: SpiroidPair, working_radius: float) -> tuple[float, float]:
    """The tips' level against the radius, as slope and offset."""
    face = np.linspace(*pair.face_range, 65)
    level = pair.level_at(face, working_radius)
    slope = (level[-1] - level[0]) / (face[-1] - face[0])
    return float(slope), float((level - slope * face).min())
