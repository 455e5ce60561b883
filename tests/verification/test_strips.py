"""The joined compliance against a much finer plain volume mesh, under the same strip loads."""

import numpy as np
import pytest

from tests.pairs import WHEELS
from tests.verification.cases import thread_case, tooth_case
from tests.verification.strips import joined_compliance, plain_compliance

MICRONS_AT_10_KN = 1e7
SECTORS = {"spiroid": (-0.3, 0.3), "worm": (-1, 1)}

# What the plain meshes of the slow test give.
PLAIN_THREADS = {"spiroid": [32.26, 55.99, 25.23, 16.06], "worm": [22.25, 22.81, 9.93, 6.20]}


@pytest.mark.parametrize("kind", WHEELS)
def test_the_thread_against_the_plain_meshes_figures(kind):
    body, default, _, loaded, strips = thread_case(WHEELS[kind](), SECTORS[kind])
    between = joined_compliance(body, default, loaded)[0]
    joined = [MICRONS_AT_10_KN * between([strip], 40)[0].item() for strip in strips.values()]
    assert joined == pytest.approx(PLAIN_THREADS[kind], rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("part", ["tooth", "thread"])
@pytest.mark.parametrize("kind", WHEELS)
def test_strips(kind, part):
    wheel = WHEELS[kind]()
    body, default, fine, loaded, strips = tooth_case(wheel) if part == "tooth" else thread_case(wheel, SECTORS[kind])
    between, few = joined_compliance(body, default, loaded)
    matrix, many = plain_compliance(body, fine, strips.values())
    joined = MICRONS_AT_10_KN * np.array([between([strip], 40)[0].item() for strip in strips.values()])
    plain = MICRONS_AT_10_KN * np.diag(matrix)
    print(f"\n{kind} {part}: {few} unknowns joined, {many} plain")
    for name, ours, reference in zip(strips, joined, plain, strict=True):
        print(f"  {name:32}{reference:8.2f} µm {100 * (ours / reference - 1):+5.1f} %")
    assert np.abs(joined / plain - 1).max() < 0.03
    if part == "thread":
        assert plain == pytest.approx(PLAIN_THREADS[kind], abs=0.01)
