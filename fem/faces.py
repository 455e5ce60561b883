"""Pressure loads and strain gauges on the nine-node faces of a mesh.

    force on node a = ∫ Nₐ p n dA        σ₁ = E (ε₁ + ν ε₂) / (1 - ν²), σ₂ likewise        τ = G γ

An unloaded surface is in plane stress, so its own strains give its stress.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, diags_array, hstack
from scipy.spatial import KDTree
from skfem import ElementQuad2
from skfem.quadrature import get_quadrature

from skewgear.geometry.arrays import Array
from skewgear.geometry.elasticity import Elasticity
from skewgear.geometry.meshing.curving import QUAD_NODES

QUAD_ORDER = KDTree(QUAD_NODES).query(ElementQuad2.doflocs)[1]


@dataclass(frozen=True)
class FacePoints:
    """Gauss points of some faces. The sparse matrices take values at the mesh's nodes to these points."""

    position: Array
    area: Array  # as a vector along the normal, whose sense is not yet known
    tangents: tuple[Array, Array]
    value: csr_array
    slopes: tuple[csr_array, csr_array]


def face_points(points: Array, faces: Array, per_side: int) -> FacePoints:
    element = ElementQuad2()
    where, weight = get_quadrature(element.refdom, 2 * per_side - 1)
    shape = [element.lbasis(where, node) for node in range(9)]
    columns = np.repeat(faces[:, QUAD_ORDER], len(weight), axis=0).ravel()

    def spread(table: list[Array]) -> csr_array:
        data = np.tile(np.transpose(table).ravel(), len(faces))
        return csr_array((data, columns, np.arange(0, len(data) + 1, 9)), shape=(len(data) // 9, len(points)))

    value = spread([value for value, _ in shape])
    first, second = (spread([slope[axis] for _, slope in shape]) for axis in (0, 1))
    tangents = first @ points, second @ points
    return FacePoints(
        value @ points, np.cross(*tangents) * np.tile(weight, len(faces))[:, None], tangents, value, (first, second)
    )


def pressure_loads(faces: FacePoints, pressure: csr_array, inward: Array) -> csr_array:
    """Nodal forces, one column for each column of pressures at the points. `inward` need only point into the body."""
    area = faces.area * np.sign(np.einsum("ij,ij->i", faces.area, inward))[:, None]
    return _along(faces.value, area).T @ pressure


def traction_loads(faces: FacePoints, size: csr_array, directions: Array) -> csr_array:
    """Nodal forces, one column for each column of tractions at the points. Each column has its own direction."""
    nodal = (faces.value.T @ diags_array(np.linalg.norm(faces.area, axis=1)) @ size).T
    return csr_array(_along(csr_array(nodal), directions).T)


def stress_gauges(faces: FacePoints, material: Elasticity) -> csr_array:
    """Columns that read the two normal stresses and the shear in an unloaded surface, in three blocks.

    Like a strain gauge, they use the surface's own stretch, which converges faster than the bricks' stress.
    """
    first = faces.tangents[0] / np.linalg.norm(faces.tangents[0], axis=1)[:, None]
    second = np.cross(faces.area / np.linalg.norm(faces.area, axis=1)[:, None], first)
    inverse = np.linalg.inv(np.einsum("apc,bpc->pab", faces.tangents, [first, second]))
    by_first, by_second = (
        sum(diags_array(inverse[:, axis, own]) @ faces.slopes[own] for own in (0, 1)) for axis in (0, 1)
    )
    stretch, spread = _along(by_first, first), _along(by_second, second)
    shear = _along(by_first, second) + _along(by_second, first)
    return csr_array(hstack([stress.T for stress in plane_stress(stretch, spread, shear, material)]))


def plane_stress(stretch: Array, spread: Array, shear: Array, material: Elasticity) -> tuple[Array, Array, Array]:
    modulus, ratio = 1 / material.surface_compliance, material.poisson_ratio
    return modulus * (stretch + ratio * spread), modulus * (spread + ratio * stretch), material.shear_modulus * shear


def _along(scalar: csr_array, direction: Array) -> csr_array:
    """From nodal vectors to their interpolated component along a direction at each point."""
    entries = scalar.tocoo()
    data = entries.data[:, None] * direction[entries.row]
    index = np.repeat(entries.row, 3), (3 * entries.col[:, None] + np.arange(3)).ravel()
    return csr_array((data.ravel(), index), shape=(scalar.shape[0], 3 * scalar.shape[1]))
