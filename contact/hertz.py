"""Hertz's ellipse (1882; seen second hand), with the complete elliptic integrals K and E of e² = 1 - b²/a².

    κ₂ / κ₁ = (E / (1 - e²) - K) / (K - E)        a³ = 3 F (K - E) / (π E* e² κ₁)

κ₁ ≤ κ₂ are the principal relative curvatures, and a ≥ b the half axes. The first equation is tabulated at 400 ratios
b/a from 1e-4 on, and read between them to 1e-5.
"""

from functools import cache

import numpy as np

from skewgear.geometry.arrays import Array

_SHAPES = np.geomspace(0.9999, 1e-4, 400)


def _integrals(square: float | Array) -> tuple[Array, Array]:
    """K and E, for this b² / a²."""
    from scipy.special import ellipe, ellipkm1

    return ellipkm1(square), ellipe(1 - square)


@cache
def _ratios() -> Array:
    first, second = _integrals(_SHAPES**2)
    return (second / _SHAPES**2 - first) / (first - second)


def half_axes(force: float | Array, lesser: Array, greater: Array, surface_compliance: float) -> tuple[Array, Array]:
    shape = np.exp(np.interp(np.log(greater / lesser), np.log(_ratios()), np.log(_SHAPES)))
    integrals = np.subtract(*_integrals(shape**2)) / (1 - shape**2)
    major = np.cbrt(3 * force * integrals * surface_compliance / (np.pi * lesser))
    return major, major * shape


def curvatures_of(force: float, major: float, minor: float, surface_compliance: float) -> tuple[float, float]:
    """The lesser and the greater, that give these half axes."""
    square = min(minor / major, _SHAPES[0]) ** 2
    first, second = _integrals(square)
    scale = 3 * force * surface_compliance / (np.pi * major**3 * (1 - square))
    return float(scale * (first - second)), float(scale * (second / square - first))
