"""Plain half-spaces, on which the solver meets closed forms and peers."""

import numpy as np
from scipy.linalg import block_diag

from skewgear.contact.compliance.cells import Compliance
from skewgear.contact.compliance.halfspace import HalfSpace
from skewgear.contact.solvers.active_sets import Problem
from skewgear.geometry.mating.cells import Tiles

MODULUS = 115_000.0


def plane(x, y, skew=0.0):
    x, y = np.meshgrid(x, y, indexing="ij")
    tiles = Tiles.between(np.stack([x + skew * y, y, 0 * x], axis=-1).astype(float))
    cells = np.arange(len(tiles.area))
    return tiles, Compliance(HalfSpace(tiles, 1 / MODULUS).under(cells, 0 * cells))


def pressed(tiles, gap, force, stress=np.inf):
    """With arms of 1, the torque is a force and the rotation an approach."""
    return Problem(gap, np.ones_like(gap), np.ones_like(gap), stress * tiles.area, force)


def whole(compliance, cells):
    return block_diag(*compliance.window(cells).blocks())
