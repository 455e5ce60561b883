"""Small departures from the generated flanks, as depths along the normal: made on purpose, or left by the cutting.

    crowning: c u²        tip relief: c (1 - d / height)²        facets: 4 c t (1 - t)

c is the amount, u runs from -1 to 1 over the face or the working depth, d is the distance below the tip, and t runs
from 0 to 1 between two crests. The parabolas are our assumption. Reliefs change the gaps, not the normals or bricks.
A measured map is linear between its points, and takes the nearest one's value outside them.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from skewgear.geometry.arrays import Array
from skewgear.geometry.generation.cutter import Cut
from skewgear.geometry.generation.wheel import Wheel
from skewgear.geometry.generation.worm import Worm


@dataclass(frozen=True)
class DeviationMap:
    """Measured points of a flank: face coordinate, distance below the tip, and material in excess of the design."""

    rows: Array

    def excess(self, face: Array, below_tip: Array) -> Array:
        between, nearest = self._interpolators
        excess = between(face, below_tip)
        return np.where(np.isnan(excess), nearest(face, below_tip), excess)

    def covers(self, face: Array, below_tip: Array) -> Array:
        return ~np.isnan(self._interpolators[0](face, below_tip))

    @cached_property
    def _interpolators(self) -> tuple[Callable[[Array, Array], Array], ...]:
        from scipy.interpolate import LinearNDInterpolator, NearestNDInterpolator

        places, excess = self.rows[:, :2], self.rows[:, 2]
        return LinearNDInterpolator(places, excess, rescale=True), NearestNDInterpolator(places, excess)


@dataclass(frozen=True)
class Reliefs:
    length_crowning: float = 0.0
    profile_crowning: float = 0.0
    wheel_tip_relief: float = 0.0
    worm_tip_relief: float = 0.0
    tip_relief_height: float = 1.0
    facet_height: float = 0.0
    facet_spacing: float = 1.0  # turn of the wheel between two cuts, radians
    deviations: DeviationMap | None = None
    pitch_errors: tuple[float, ...] = ()  # how far each flank stands proud along the rolling circle, from tooth 0 on

    def designed(self, wheel: Wheel, face: Array, level: Array) -> Array:
        """The wheel's crowning and tip relief."""
        (toe, heel), worm = wheel.blank.face_range, wheel.worm
        depth = self.length_crowning * ((2 * face - toe - heel) / (heel - toe)) ** 2
        depth = depth + self.profile_crowning * (2 * worm.depth(wheel.blank.distance(face, level)) - 1) ** 2
        return depth + self._tip(self.wheel_tip_relief, wheel.tip(face) - level)

    def on_wheel(self, wheel: Wheel, face: Array, level: Array, cut: Cut) -> Array:
        depth = self.designed(wheel, face, level)
        if self.facet_height:
            # Each cut leaves the hob's own imprint along one line of contact, and crests stand between the imprints.
            between_crests = cut.position / self.facet_spacing % 1
            depth = depth + self.facet_height * 4 * between_crests * (1 - between_crests)
        return depth - self.deviations.excess(face, wheel.tip(face) - level) if self.deviations else depth

    def on_worm(self, worm: Worm, radius: Array) -> Array:
        return self._tip(self.worm_tip_relief, worm.tip_radius - radius)

    def tooth_lead(self, wheel: Wheel, tooth: Array) -> Array:
        """The angle by which teeth stand proud."""
        errors = np.array(self.pitch_errors or [0.0])
        return errors[tooth % len(errors)] / wheel.rolling_radius

    def _tip(self, relief: float, below_tip: Array) -> Array:
        return relief * np.maximum(1 - below_tip / self.tip_relief_height, 0) ** 2


def facet_spacing(height: float, opening: float) -> float:
    """The turn between cuts that leaves crests this high, where the gap opens by `opening` mm/rad²."""
    return float(np.sqrt(8 * height / opening))
