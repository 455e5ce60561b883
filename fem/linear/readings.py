"""What the gauges of a row of pitches read: σ[k] = Σ S[k - j] f[j], over the loaded pitches j.

A gauge's greatest tension is (σ₁ + σ₂) / 2 + √((σ₁ - σ₂)² / 4 + τ²).
"""

import numpy as np

from skewgear.geometry.arrays import Array
from skewgear.geometry.kernels import compiled


def greatest_tension(readings: Array) -> Array:
    """The larger principal stress, from the gauges' three blocks along the last axis."""
    first, second, shear = np.split(readings, 3, axis=-1)
    return (first + second) / 2 + np.hypot((first - second) / 2, shear)


@compiled(fastmath=True, allocates=False)
def add_readings(readings: Array, stress: Array, loads: Array, closing: float) -> None:
    """`stress` is [pitches on, load, gauge], and `closing` the sign with which it repeats."""
    for loaded in range(len(loads)):
        for load in range(loads.shape[1]):
            for pitch in range(len(readings) if loads[loaded, load] else 0):
                laps, place = divmod(pitch - loaded, len(stress))
                size, total, own = (
                    loads[loaded, load] * (closing if laps % 2 else 1.0),
                    readings[pitch],
                    stress[place, load],
                )
                for gauge in range(len(total)):
                    total[gauge] += size * own[gauge]
