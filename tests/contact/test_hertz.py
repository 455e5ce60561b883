"""The solver on plain half-spaces, against closed forms and a general optimiser."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize

from skewgear.contact.solvers.active_sets import Problem
from skewgear.contact.solvers.factors import Submatrices
from skewgear.contact.solvers.widening import check, solve
from skewgear.geometry.errors import NoSolution
from tests.planes import MODULUS, plane, pressed, whole


@pytest.mark.parametrize("skew", [0, 0.5])
def test_point_contact(skew):
    radius, force = 20, 1000
    size = (3 * force * radius / (4 * MODULUS)) ** (1 / 3)
    tiles, compliance = plane(*[np.linspace(-1.3, 1.3, 52) * size] * 2, skew)
    found = solve(pressed(tiles, (tiles.centre**2).sum(axis=1) / (2 * radius), force), compliance)
    area = tiles.area[found.loaded]
    hertz = 1.5 * force / (np.pi * size**2), size, size**2 / radius
    errors = np.array([(found.force / area).max(), np.sqrt(area.sum() / np.pi), found.rotation]) / hertz - 1
    print("point contact: errors of peak, size and approach", errors)
    assert np.abs(errors).max() < 0.02


def test_line_contact():
    radius, length = 15, 40
    tiles, compliance = plane(np.linspace(-0.5, 0.5, 18) * length, np.linspace(-0.3, 0.3, 162))
    found = solve(pressed(tiles, tiles.centre[:, 1] ** 2 / (2 * radius), 300 * length), compliance)
    middle = np.abs(tiles.centre[found.loaded, 0]) < 1e-9
    area, force = tiles.area[found.loaded][middle], found.force[middle]
    line_load = force.sum() / (length / 17)  # the free ends draw a little more than their share
    half_width = np.sqrt(4 * line_load * radius / (np.pi * MODULUS))
    hertz = 2 * line_load / (np.pi * half_width), 2 * half_width
    errors = np.array([(force / area).max(), area.sum() / (length / 17)]) / hertz - 1
    print("line contact: errors of peak and width", errors)
    assert np.abs(errors).max() < 0.02


def test_a_square_sinks_as_love_says():
    _, compliance = plane([0, 2], [0, 2])
    assert whole(compliance, np.zeros(1, dtype=int))[0, 0] == pytest.approx(2 * np.arcsinh(1) / (np.pi * MODULUS))


def test_a_fully_plastic_sphere_has_the_area_of_force_over_limit():
    tiles, compliance = plane(*[np.linspace(-2, 2, 61)] * 2)
    found = solve(pressed(tiles, (tiles.centre**2).sum(axis=1) / 10, 2000, stress=300), compliance)
    assert tiles.area[found.loaded].sum() == pytest.approx(2000 / 300, rel=0.05)
    assert found.dent.max() == pytest.approx(2000 / 300 / (np.pi * 10), rel=0.1)


@given(st.integers(0, 10_000), st.floats(0.02, 0.98))
def test_rough_gaps_give_the_least_energy(seed, share):
    random = np.random.default_rng(seed)
    tiles, compliance = plane(np.arange(6.0), np.arange(5.0))
    arm, gap, limit = random.uniform(1, 2, 20), random.uniform(0, 0.02, 20), 500 * tiles.area
    problem, matrix = Problem(gap, arm, arm, limit, share * arm @ limit), whole(compliance, np.arange(20))
    found, force = solve(problem, compliance), np.zeros(20)
    force[found.loaded] = found.force
    peer = minimize(
        lambda part: (250 * part @ matrix @ part + gap @ part) * 100,
        np.full(20, share),
        bounds=[(0, 1)] * 20,
        constraints={"type": "eq", "fun": lambda part: arm @ part - share * arm.sum()},
        options={"ftol": 1e-14, "maxiter": 500},
    )
    assert force / 500 == pytest.approx(peer.x, abs=1e-4)


def test_an_overload_is_refused():
    tiles, compliance = plane(np.arange(4.0), np.arange(4.0))
    with pytest.raises(NoSolution, match="beyond what the flanks can carry"):
        solve(pressed(tiles, np.zeros(9), 901, stress=100), compliance)


@pytest.mark.parametrize(
    ("force", "stress", "clearance", "cause"),
    [
        (901, 1e3, 0, "not in balance"),
        (900, 1e3, -1e-3, "penetrate"),
        (900, 1e3, 1e-3, "does not touch"),
        (900, 90, 0, "bounds"),
    ],
)
def test_the_check_catches_each_broken_condition(force, stress, clearance, cause):
    tiles, compliance = plane(np.arange(4.0), np.arange(4.0))
    found = solve(pressed(tiles, np.zeros(9), 900), compliance)
    with pytest.raises(NoSolution, match=cause):
        check(pressed(tiles, np.zeros(9), force, stress), found, np.full(9, float(clearance)), 1e-9)


@given(st.integers(0, 10_000), st.booleans())
def test_an_updated_factor_solves_as_a_new_one(seed, symmetric):
    chance = np.random.default_rng(seed)
    noise = chance.normal(size=(80, 80))
    matrix = noise @ noise.T + np.eye(80) + (not symmetric) * noise
    submatrices, cells = Submatrices(matrix, symmetric), np.arange(5, 75)
    for _ in range(4):
        right = chance.normal(size=(len(cells), 2))
        assert matrix[np.ix_(cells, cells)] @ submatrices.solver(cells)(right) == pytest.approx(right, abs=1e-8)
        cells = np.setxor1d(cells, chance.choice(80, 3, replace=False))


@given(st.integers(0, 10_000))
def test_the_quick_bound_on_the_deflection_is_never_too_high(seed):
    chance = np.random.default_rng(seed)
    tiles, compliance = plane(
        np.cumsum(chance.uniform(0.05, 1, 20)), np.cumsum(chance.uniform(0.05, 0.3, 15)), chance.uniform(-1, 1)
    )
    cells = np.arange(len(tiles.area))
    loaded = np.sort(chance.choice(cells, count := chance.integers(1, 100), replace=False))
    forces = chance.uniform(0.01, 1, count) ** 3
    bound, exact = (compliance.deflection(loaded, forces, np.full(len(cells), enough)) for enough in (0.0, np.inf))
    assert exact == pytest.approx(whole(compliance, cells)[:, loaded] @ forces)
    assert (bound <= exact).all()
