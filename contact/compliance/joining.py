"""Joins a body's finite-element compliance to the half-space.

The mesh supplies the long waves of the load (bending, shear, rim, shaft) and the half-space the short ones. So what the
half-space makes of the mesh's own pressure patterns is taken off the mesh's answer, and nothing is counted twice:

    C = H + R (G_mesh - G_half) Rᵀ        G_half = M⁻¹ Rᵀ A H A R M⁻¹        M = Rᵀ A R

R holds the patterns' values on the tiles, and A their areas. In each mode of G_mesh v = λ G_half v, the share of G_half
that is taken off is min(λ + 1 - floor, 1), so that no mode is left with less than the floor's share of the half-space.

We found no source that we could open: the method and the floors are our own, and tests/verification/ compares them with
plain fine meshes. Four tiles between two peaks are our choice; they bound the quadrature's error in G_half.
"""

import numpy as np
from scipy.linalg import eigh
from scipy.sparse import diags_array

from skewgear.contact.compliance.halfspace import HalfSpace
from skewgear.contact.compliance.tips import Tip
from skewgear.geometry.arrays import Array, midpoints
from skewgear.geometry.elasticity import Elasticity
from skewgear.geometry.flank import Flank
from skewgear.geometry.mating.cells import Tiles
from skewgear.geometry.mating.patterns import Patterns
from skewgear.geometry.meshing.bodies import Body, WormBody

_TILES = 4  # each way between two hats' peaks
# Chosen on the strips of `make verify`. The thread's harmonics are less stiff along it than bricks are.
_TOOTH_FLOOR, _THREAD_FLOOR = 0.85, 0.8


def halfspace_share(body: Body, flank: Flank, patterns: Patterns, material: Elasticity, tip: Tip) -> Array:
    """The compliance of the half-space and its tip between the patterns, measured as `Influence.compliance` is."""
    stations, depths = (
        np.interp(np.arange((len(peaks) - 1) * _TILES + 1) / _TILES, np.arange(len(peaks)), peaks)
        for peaks in (patterns.stations, patterns.depths)
    )
    tiles = Tiles.between(body.flank_points(flank, stations[:, None], depths))
    station, depth = (grid.ravel() for grid in np.meshgrid(midpoints(stations), midpoints(depths), indexing="ij"))
    hats = patterns.values(station, depth)
    forces = diags_array(tiles.area) @ hats
    work = forces.T @ local_matrix(body, tiles, station, depth, material, tip) @ forces
    projection = np.linalg.inv((hats.T @ forces).toarray())
    return projection @ work @ projection


def local_matrix(body: Body, tiles: Tiles, station: Array, depth: Array, material: Elasticity, tip: Tip) -> Array:
    return HalfSpace(tiles, material.surface_compliance).matrix(
        ((tip, depth * np.subtract(*body.levels(station)[:2])),)
    )


def counted_twice(body: Body, local_compliance: Array, share: Array) -> Array:
    """What to take off a tooth's own block of the finite-element compliance.

    Bricks are too stiff for the shortest patterns, down to half the half-space's compliance, and a true flank is not,
    even beside its fillet. So less is taken off for those, which also keeps the sum safely positive definite.
    """
    ratios, modes = eigh((local_compliance + local_compliance.T) / 2, share)
    loads = share @ modes
    floor = _THREAD_FLOOR if isinstance(body, WormBody) else _TOOTH_FLOOR
    return (loads * np.minimum(ratios + 1 - floor, 1)) @ loads.T
