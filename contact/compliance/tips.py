"""How much softer than a half-space a flank is beside its tip, for loads too narrow for the finite elements.

A free edge acts nearly as the load's mirror image (Hetényi; seen only in an abstract). Between points that lie d₁ and
d₂ below the tip and r apart, the image adds

    ψ f(d₁) f(d₂) / (π E* √(r² + 4 d₁ d₂))        f(d) = (1 - (d / reach)²)²

f fades it out away from the edge, where the mesh resolves all that matters; the reach is our choice. At the very edge,
ψ is by how much a plane wedge of the tip's angle β is softer than a half-plane, under a force normal to its face:

    π (β + sin β cos β) / (β² - sin² β) - 1

We derived that from Flamant's stress field (1892; seen second hand). A band has some width, and for it three quarters
of that excess fit best: tests/verification/test_wedge.py holds this against bricks, for profile angles of 0 to 30°.
"""

from dataclasses import dataclass

import numpy as np

from skewgear.geometry.arrays import Array
from skewgear.geometry.elasticity import Elasticity
from skewgear.geometry.kernels import compiled

_SHARE_OF_EXCESS = 0.75
_REACH = 0.6  # modules


@dataclass(frozen=True)
class Tip:
    strength: float
    reach: float

    @classmethod
    def of(cls, material: Elasticity, profile_angle: float, module: float) -> "Tip":
        image = _SHARE_OF_EXCESS * _wedge_excess(np.pi / 2 + profile_angle)
        return cls(image * material.surface_compliance / np.pi, _REACH * module)


def _wedge_excess(angle: float) -> float:
    return float(np.pi * (angle + np.sin(angle) * np.cos(angle)) / (angle**2 - np.sin(angle) ** 2) - 1)


@compiled(inner=True, error_model="numpy", allocates=False)
def fading(below: float, reach: float) -> float:
    return (1 - (below / reach) ** 2) ** 2 if below < reach else 0.0


@compiled(inner=True, fastmath={"contract"}, error_model="numpy", allocates=False)
def add_images(
    row: Array,
    strength: float,
    spread: float,
    below: float,
    apart: Array,
    spreads: Array,
    depths: Array,
    fadings: Array,
) -> None:
    """Between one tile and some sources that lie so far `apart`, in single precision. `strength` has faded."""
    x, y, z, single = apart[0], apart[1], apart[2], np.float32
    own, deep, size = single(spread), single(4 * below), single(strength)
    for j in range(len(row)):
        square = x[j] * x[j] + y[j] * y[j] + z[j] * z[j] + (own + spreads[j]) * single(1 / 24) + deep * depths[j]
        row[j] += size * fadings[j] / np.sqrt(square)
