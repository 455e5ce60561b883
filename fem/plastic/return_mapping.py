"""Von Mises (J2) plasticity at small strain, with isotropic and kinematic hardening.

A point keeps its plastic strain εᵖ, its back stress α and the length κ of its plastic path. With the flow curve σ(κ),

    ξ = 2 G (dev ε - εᵖ) - α        q = √(3/2 ξ:ξ)        radius = σ(0) + (1 - β) (σ(κ) - σ(0))

Where q exceeds the radius, a backward Euler step returns the stress along ξ:

    q - radius = 3 G Δ + σ(κ + Δ) - σ(κ)
    κ += Δ        εᵖ += 3/2 Δ ξ / q        α += β (σ(κ + Δ) - σ(κ)) ξ / q

The curve is straight between its points, so Δ is exact after a walk along them. A steady pull follows the curve
whatever the kinematic share β is; a reversed one yields early by 2 β times the hardening so far (Bauschinger's effect).
This is the radial return of Simo and Hughes, Computational Inelasticity (1998); seen second hand. β = ½ is assumed.
"""

import numpy as np

from skewgear.geometry.arrays import Array
from skewgear.geometry.kernels import compiled

KINEMATIC_SHARE = 0.5
# A point's history. Tensors come as xx, yy, zz, xy, yz, zx, with the shear components as they stand in the tensor.
STRAIN, BACK_STRESS, PATH, HISTORY = slice(0, 6), slice(6, 12), 12, 13
PAIRS = np.array([[0, 0], [1, 1], [2, 2], [0, 1], [1, 2], [2, 0]])
TENSOR = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])


def von_mises(stress: Array) -> Array:
    normal = stress[..., :3] - stress[..., :3].mean(axis=-1, keepdims=True)
    return np.sqrt(1.5 * (normal**2).sum(axis=-1) + 3 * (stress[..., 3:] ** 2).sum(axis=-1))


@compiled(fastmath=True, error_model="numpy")
def returned(
    slopes: Array, before: Array, after: Array, excess: Array, curve: Array, shear: float, yielding: Array
) -> float:
    """Writes each point's new history into `after`. Returns the greatest q over its radius, above 1 if any flowed.

    `slopes` is the displacement's gradient, [point, 3, 3, pitch], and is replaced by 2 G εᵖ. The histories are
    [point, pitch, HISTORY], `excess` adds to each point's flow stress, and `curve` has rows of κ and σ.
    """
    trial, usage, last = np.empty(6), 0.0, len(curve) - 1
    for point in range(len(slopes)):
        slope = slopes[point]
        for pitch in range(len(yielding)):
            old, new = before[point, pitch], after[point, pitch]
            mean, square = (slope[0, 0, pitch] + slope[1, 1, pitch] + slope[2, 2, pitch]) / 3, 0.0
            for i in range(3):
                j = (i + 1) % 3
                trial[i] = 2 * shear * (slope[i, i, pitch] - mean - old[i]) - old[6 + i]
                trial[3 + i] = shear * (slope[i, j, pitch] + slope[j, i, pitch] - 2 * old[3 + i]) - old[9 + i]
                square += 1.5 * trial[i] ** 2 + 3 * trial[3 + i] ** 2
            for i in range(HISTORY):
                new[i] = old[i]

            path, at, rate = old[PATH], 0, 0.0
            while at < last and curve[at + 1, 0] <= path:
                at += 1
            stress = curve[at, 1]
            if at < last and path > 0:
                stress += (curve[at + 1, 1] - stress) * (path - curve[at, 0]) / (curve[at + 1, 0] - curve[at, 0])
            q, radius = np.sqrt(square), curve[0, 1] + excess[point] + (1 - KINEMATIC_SHARE) * (stress - curve[0, 1])
            if yielding[pitch]:
                usage = max(usage, q / radius)
            if yielding[pitch] and q > radius:
                left, flow = q - radius, 0.0
                while at < last:
                    rate = (curve[at + 1, 1] - curve[at, 1]) / (curve[at + 1, 0] - curve[at, 0])
                    room = curve[at + 1, 0] - path - flow
                    if left <= (3 * shear + rate) * room:
                        break
                    left, flow, at, rate = left - (3 * shear + rate) * room, flow + room, at + 1, 0.0
                flow += left / (3 * shear + rate)
                hardening = q - radius - 3 * shear * flow
                new[PATH] += flow
                for i in range(6):
                    new[i] += 1.5 * flow * trial[i] / q
                    new[6 + i] += KINEMATIC_SHARE * hardening * trial[i] / q
            for i in range(3):
                j = (i + 1) % 3
                slope[i, i, pitch] = 2 * shear * new[i]
                slope[i, j, pitch] = slope[j, i, pitch] = 2 * shear * new[3 + i]
    return usage
