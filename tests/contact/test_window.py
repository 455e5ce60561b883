"""The short cuts of the solver give what the plain way does."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from skewgear.contact.solvers.active_sets import ELASTIC, Problem, solve_window
from skewgear.contact.solvers.descent import descend
from skewgear.contact.solvers.widening import solve
from skewgear.contact.solvers.window import WindowMatrix
from tests.planes import plane, whole

CELLS = np.arange(600)


def three_teeth(seed, share):
    """Rough flanks with friction. One tooth may stay out of contact."""
    random = np.random.default_rng(seed)
    tiles, compliance = plane(np.arange(31.0), np.arange(21.0) / 4)
    tooth, arm = np.sort(random.integers(3, size=600)), random.uniform(1, 2, 600)
    gap = random.uniform(0, 0.01, 600) + random.uniform(0, 0.03, 3)[tooth]
    lever, limit = arm * random.uniform(0.8, 1, 600), 500 * tiles.area
    problem, compliance = (
        Problem(gap, arm, lever, limit, share * lever @ limit),
        replace(compliance, flats=compliance.flats._replace(tooth=tooth)),
    )
    plain = solve_window(problem, WindowMatrix((whole(compliance, CELLS),), False), np.full(600, ELASTIC))
    return problem, compliance, plain.force


@given(st.integers(0, 10_000), st.floats(1e-6, 0.98))
def test_windows_and_blocks_give_the_whole_matrixs_forces(seed, share):
    problem, compliance, force = three_teeth(seed, share)
    found = solve(problem, compliance)
    assert np.bincount(found.loaded, found.force, 600) == pytest.approx(force, abs=1e-5 * force.max())


@given(st.integers(0, 10_000), st.floats(1e-6, 0.98))
def test_the_descent_alone_comes_near(seed, share):
    problem, compliance, force = three_teeth(seed, share)
    near = descend(problem, compliance.window(CELLS), np.zeros(600), 1e-6)
    assert np.abs(near.force - force).sum() < 1e-3 * force.sum()
