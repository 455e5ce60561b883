"""How fine the volume meshes are, and where.

Between two stations a length L apart, the elements grow geometrically from the size a to b, so their number is

    refinement × L ln(b / a) / (b - a)

All sizes are our choice, and go by the module. docs/model/verification.md gives what finer meshes change.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from skewgear.geometry.flank import Flank
from skewgear.geometry.generation.wheel import Wheel
from skewgear.geometry.generation.worm import Worm


@dataclass(frozen=True)
class Division:
    """Elements along a curve. `growth` is the last one's size over the first's; with `both_ends`, the middle one's."""

    count: int
    growth: float = 1.0
    both_ends: bool = False

    def refined(self, factor: float) -> "Division":
        return Division(max(1, int(np.ceil(self.count * factor - 0.5))), self.growth, self.both_ends)


@dataclass(frozen=True)
class Grading:
    """`stations` are pairs of a station and the element size there; the mesh has a section at each."""

    loaded: Flank
    stations: tuple[tuple[float, float], ...]
    refinement: float = 1.0
    height: Division = Division(7, 3.0, both_ends=True)
    inward: Division = Division(3, 30.0)  # the root stress needs a first layer thinner than the fillet's radius
    fillet: Division = Division(4, 1.0)
    rim: Division = Division(2, 2.0)

    def along(self) -> list[tuple[float, float, Division]]:
        segments = []
        for (start, first), (end, last) in pairwise(self.stations):
            mean = first if np.isclose(first, last) else (last - first) / np.log(last / first)
            count = int(np.ceil((end - start) / mean * self.refinement - 0.2))
            segments.append((start, end, Division(max(count, 1), last / first)))
        return segments

    def of_curve(self, part: str, flank: Flank | None) -> Division:
        fillet = self.fillet if flank is self.loaded else Division(2)
        inward = self.inward if flank is self.loaded else Division(self.inward.count)
        divisions = {
            "top": Division(inward.count, inward.growth**0.5),
            "cut": inward,
            "side": self.inward,
            "flank": self.height,
            "centre": Division(self.height.count, 2 * self.height.growth),
            "fillet": fillet,
            "floor": Division(fillet.count),
            "bottom": Division(fillet.count),
            "spine": self.rim,
            "rim side": self.rim,
        }
        return divisions[part].refined(self.refinement)


def wheel_grading(wheel: Wheel, loaded: Flank, rim_thickness: float, refinement: float) -> Grading:
    """Fine towards both ends of the tooth, whose free edges change the compliance fastest."""
    module, (toe, heel) = wheel.worm.module, wheel.face_range
    finest, coarsest = 0.12 * module, max(0.55 * module, (heel - toe) / 16)
    zone = min(4 * coarsest, (heel - toe) / 2.5)
    corners = [at for at in wheel.blank.tip_corners(wheel.worm) if toe + finest < at < heel - finest]
    if len(corners) == 2 and corners[1] - corners[0] < finest:
        corners = []
    breaks = [at for at in (toe + zone, heel - zone) if all(abs(at - corner) > coarsest for corner in corners)]
    stations = sorted([toe, heel, *corners, *breaks])
    sizes = np.interp(stations, [toe, toe + zone, heel - zone, heel], [finest, coarsest, coarsest, finest])
    layers = 2 + int(max(0, np.log2(rim_thickness / (4 * module)) + 0.5))
    return Grading(
        loaded,
        tuple(zip(stations, sizes.tolist(), strict=True)),
        refinement,
        height=Division(7, 3.5, both_ends=True),  # chosen on the toe's peak pressure, in `make verify`
        fillet=Division(6, 1.3),
        rim=Division(layers, 2.0 ** (layers - 1)),
    )


def worm_grading(worm: Worm, loaded: Flank, sector: tuple[float, float], refinement: float) -> Grading:
    """Fine over the sector of azimuths that touches the wheel, and coarse round the back."""
    finest = max(0.45 * worm.module / worm.reference_radius, (sector[1] - sector[0]) / 16)
    coarsest, middle = np.radians(80), sum(sector) / 2
    stations = (middle - np.pi, coarsest), (sector[0], finest), (sector[1], finest), (middle + np.pi, coarsest)
    layers = 2 + int(worm.root_radius > 8 * worm.module)
    return Grading(loaded, stations, refinement, rim=Division(layers, 1.5 ** (layers - 1)))
