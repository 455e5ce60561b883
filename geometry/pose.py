"""Where a worm or a hob stands, and points in its own frame."""

from dataclasses import dataclass
from math import cos, sin

import numpy as np

from skewgear.geometry.arrays import Array


@dataclass(frozen=True)
class Pose:
    """The worm's frame in the wheel's: `axes` has its axis, azimuth 0 and azimuth 90° as columns."""

    origin: Array
    axes: Array

    def local(self, points: Array) -> Array:
        return (points - self.origin) @ self.axes

    def fixed(self, points: Array) -> Array:
        return points @ self.axes.T + self.origin

    def moved(self, shift: Array, turn: Array) -> "Pose":
        """Shifted, and turned about its new origin by the rotation vector `turn`."""
        angle = float(np.linalg.norm(turn))
        square = angle * angle
        (x, y, z), w = (
            turn * (0.5 - square / 48 + square * square / 3840 if angle <= 1e-3 else sin(angle / 2) / angle),
            cos(angle / 2),
        )
        rotation = [  # from its quaternion
            [x * x - y * y - z * z + w * w, 2 * (x * y - z * w), 2 * (x * z + y * w)],
            [2 * (x * y + z * w), -x * x + y * y - z * z + w * w, 2 * (y * z - x * w)],
            [2 * (x * z - y * w), 2 * (y * z + x * w), -x * x - y * y + z * z + w * w],
        ]
        return Pose(self.origin + shift, np.array(rotation) @ self.axes)


def cylindrical(points: Array) -> tuple[Array, Array, Array]:
    """Axial position, radius and azimuth of points in the worm's frame."""
    x, y, z = points[..., 0], points[..., 1], points[..., 2]
    return x, np.sqrt(y * y + z * z), np.arctan2(z, y)
