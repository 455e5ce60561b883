"""The ends of the wheel's face that bear nothing: where the grooves run out of the blank, or the teeth are cut low.

Their sections have the curves of a whole tooth, so that the skins join. What the skin calls flank and fillet there is
the hob's groove, parted in the same proportion as at the last whole section.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from skewgear.geometry.arrays import Array
from skewgear.geometry.generation.wheel import THINNEST_TIP
from skewgear.geometry.meshing.finished import FinishedWheel
from skewgear.geometry.roots import root_between

_SHALLOWEST = 0.002  # modules; a groove ends here


@dataclass(frozen=True)
class RunOut(FinishedWheel):
    end: int  # of the face: 0 or 1

    @cached_property
    def grooved(self) -> tuple[float, float]:
        """From the last whole section, to where the grooves end or the blank does."""
        wheel = self.wheel
        face = np.linspace(wheel.face_range[self.end], wheel.blank.face_range[self.end], 65)

        def depth(at: Array) -> Array:
            with np.errstate(all="ignore"):  # far beside the hob, there is no root
                deep = wheel.blank.tip(at, wheel.worm) - wheel.cutter.root(at)
            return np.nan_to_num(deep, posinf=0) - _SHALLOWEST * self.module

        if not (plain := depth(face) <= 0).any():
            return float(face[0]), float(face[-1])
        first = int(plain.argmax())
        return float(face[0]), root_between(lambda at: depth(np.array([at]))[0], face[first - 1], face[first])

    def levels(self, station: Array) -> tuple[Array, Array, Array, Array]:
        tip, working, root, base = super().levels(np.array(self.grooved[0]))
        own_root = self.wheel.cutter.root(station)
        top = own_root + (self.wheel.blank.tip(station, self.wheel.worm) - own_root) * self._standing(station)
        return top, own_root + (top - own_root) * (working - root) / (tip - root), own_root, base + 0 * station

    def _standing(self, station: Array) -> Array:
        face, share = self._ridge
        return np.interp(np.abs(station - face[0]), np.abs(face - face[0]), share)

    @cached_property
    def _ridge(self) -> tuple[Array, Array]:
        """The share of the groove's depth up to which a tooth stands: as on the rest, a pointed tip is taken off."""
        wheel, face = self.wheel, np.linspace(*self.grooved, 33)
        root, shares = wheel.cutter.root(face), np.linspace(0.03, 1, 33) ** 2
        depth = wheel.blank.tip(face, wheel.worm) - root
        spare = wheel.thickness(face[:, None], root[:, None] + depth[:, None] * shares) - THINNEST_TIP * self.module
        share = np.array([np.interp(0, -np.minimum.accumulate(each), shares) for each in spare])
        # The last whole section's tip may be lower than it need be; that fades.
        lower = (wheel.tip(face[:1]) - root[0]) / depth[0] / share[0]
        return face, share * (lower + (1 - lower) * np.linspace(0, 1, len(face)))
