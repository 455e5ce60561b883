import numpy as np
import pytest

from tests.planes import whole
from tests.runs import COARSE_FEM, result


@pytest.mark.parametrize("name", ["spiroid-peak", "worm-elastic"])
def test_the_joined_matrix_is_symmetric_and_positive_definite(name):
    phase = result(name, COARSE_FEM)._analysis.sweep.mesh.phase(0.3)
    # Whole flanks, not just the band: the smooth loads are the ones that could be counted twice.
    teeth, counts = np.unique(phase.facing.tooth, return_counts=True)
    matrix = whole(phase.compliance, np.flatnonzero(np.isin(phase.facing.tooth, teeth[counts.argsort()[-2:]])))
    assert np.abs(matrix - matrix.T).max() < 1e-9 * matrix.max()
    assert np.linalg.eigvalsh(matrix)[0] > 0


def test_the_quick_deflection_is_the_matrix_times_the_forces():
    phase = result("spiroid-peak", COARSE_FEM | {"load.friction": 0.1})._analysis.sweep.mesh.phase(0.3)
    cells = np.arange(0, len(phase.gap), 3)
    forces = np.random.default_rng(1).uniform(0, 50, len(cells))
    quick = phase.compliance.deflection(cells, forces, np.full(len(phase.gap), np.inf))
    assert quick[cells] == pytest.approx(whole(phase.compliance, cells) @ forces)
