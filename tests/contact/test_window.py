"""The short cuts of the solver give what the plain way does."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from skewgear.contact.compliance.coupling import Coupling
from skewgear.contact.solvers import widening
from skewgear.contact.solvers.active_sets import ELASTIC, Problem, solve_window
from skewgear.contact.solvers.descent import descend
from skewgear.contact.solvers.widening import solve
from skewgear.contact.solvers.window import WindowMatrix
from skewgear.geometry.sparse_rows import SparseRows
from tests.planes import MODULUS, plane, whole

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


def coupled(seed, share):
    """The three teeth, joined through a few loads on which friction acts too; some cells yield on their own."""
    problem, compliance, _ = three_teeth(seed, share)
    random = np.random.default_rng(seed)
    read = SparseRows(random.integers(12, size=(600, 4), dtype=np.int32), random.uniform(0, 0.5, (600, 4)), 12)
    load, noise = read._replace(values=read.values * random.uniform(0.9, 1.1, (600, 4))), random.normal(size=(15, 15))
    matrix, own = 1e-7 * noise @ noise.T, 1e-5 * random.integers(2, size=600)
    thread = read._replace(values=1e-3 * read.values)
    left, right, spread = (each.in_scipy().toarray() for each in (read, load, thread))
    plain = whole(compliance, CELLS) + np.diag(own) + spread @ spread.T
    plain += left @ (0.7 * matrix[:12, :12] + 0.3 * matrix[3:, 3:]) @ right.T
    couplings = Coupling(read, load, matrix, 0.3, 3), Coupling(thread, thread)
    return problem, replace(compliance, couplings=couplings, own=own), plain


@given(st.integers(0, 10_000), st.floats(1e-6, 0.98))
def test_products_with_the_parts_give_the_whole_matrixs_forces(seed, share):
    problem, compliance, plain = coupled(seed, share)
    assert np.abs(whole(compliance, CELLS) - plain).max() < 1e-12 * plain.max()
    force = solve_window(problem, WindowMatrix((plain,), False), np.full(600, ELASTIC)).force
    found = solve(problem, compliance)
    assert np.bincount(found.loaded, found.force, 600) == pytest.approx(force, abs=1e-5 * force.max())


def test_a_guess_moves_only_the_last_digits():
    problem, compliance, _ = coupled(1, 0.3)
    cold = solve(problem, compliance)
    warm = solve(problem, compliance, solve(replace(problem, torque=problem.torque / 3), compliance).guess)
    assert warm.force == pytest.approx(cold.force, abs=1e-8 * cold.force.max())


def test_the_whole_matrix_takes_over_where_the_iteration_gives_up(monkeypatch):
    problem, compliance, _ = coupled(2, 0.3)
    usual = solve(problem, compliance)
    monkeypatch.setattr(widening, "iterate", lambda *_: None)
    assert solve(problem, compliance).force == pytest.approx(usual.force, abs=1e-8 * usual.force.max())


@given(st.integers(0, 10_000), st.floats(-1, 1), st.floats(0.02, 5))
def test_near_pairs_against_quadrature(seed, skew, aspect):
    tiles, compliance = plane(np.arange(4.0), aspect * np.arange(4.0), skew)
    first, second = np.random.default_rng(seed).choice(9, 2, replace=False)
    where, weight = np.polynomial.legendre.leggauss(400)
    points = (where[:, None, None] * tiles.along[0] + where[:, None] * tiles.across[0]) / 2
    mean = weight @ (1 / np.linalg.norm(points + tiles.centre[first] - tiles.centre[second], axis=-1)) @ weight / 4
    assert np.pi * MODULUS * whole(compliance, np.arange(9))[first, second] == pytest.approx(mean, rel=3e-4)
