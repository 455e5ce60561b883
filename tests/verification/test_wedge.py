"""The tip's image against a wedge of plain bricks, under bands as narrow as those that it serves."""

from dataclasses import replace

import numpy as np
import pytest

from skewgear.contact.compliance.halfspace import HalfSpace
from skewgear.contact.compliance.tips import Tip
from skewgear.contact.solvers.active_sets import ELASTIC, Problem, solve_window
from skewgear.contact.solvers.window import WindowMatrix
from tests.pairs import STEEL
from tests.verification.wedge import tiles_of, wedge_compliance


def pressed(matrix, gap, below):
    """The greatest pressure at the edge, and the load-weighted one."""
    one = np.ones_like(gap)
    window = WindowMatrix(((matrix + matrix.T) / 2,), True)
    force = solve_window(Problem(gap, one, one, np.inf * one, 6000.0), window, np.full(len(gap), ELASTIC)).force
    return force[below < 1].max(), force @ force / force.sum()


@pytest.mark.parametrize("degrees", [30, *(pytest.param(each, marks=pytest.mark.slow) for each in (0, 10, 20))])
def test_pressure_beside_the_edge_of_a_wedge(degrees):
    tiles, fine = tiles_of(1), tiles_of(4)
    mean = (np.abs(fine.centre - tiles.centre[:, None]) < 0.5).all(axis=-1) / 16
    tip, flat = replace(Tip.of(STEEL, np.radians(degrees), 1), reach=np.inf), HalfSpace(fine, STEEL.surface_compliance)
    bare, ours = (mean @ flat.matrix(tips) @ mean.T for tips in ((), ((tip, fine.centre[:, 1]),)))

    along, below, _ = tiles.centre.T
    gaps = along**2 / 500 + 0.004 * below, along**2 / 2000 + below**2 / 400, along**2 / 2000 + 0.01 * below
    bricks = wedge_compliance(np.radians(degrees))
    found = np.array([[pressed(matrix, gap, below) for gap in gaps] for matrix in (bricks, ours, bare)])
    errors = 100 * np.abs(found[1:] / found[0] - 1).max(axis=(1, 2))
    print(f"\n{degrees}°: the worst error is {errors[0]:.1f} %, and {errors[1]:.1f} % without the image")
    assert errors[0] < (4 if degrees else 7)
    assert errors[0] < errors[1] / 2
