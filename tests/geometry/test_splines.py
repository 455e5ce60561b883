"""Our few lines in place of SciPy's slow imports give what SciPy does."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import CubicSpline, PchipInterpolator
from scipy.spatial.transform import Rotation

from skewgear.geometry.pose import Pose
from skewgear.geometry.splines import Spline


@given(st.integers(0, 10_000), st.sampled_from([2, 4, 5, 40]), st.booleans())
def test_splines(seed, count, monotone):
    random = np.random.default_rng(seed)
    places, values = np.cumsum(10 ** random.uniform(-1, 1, count)), random.normal(size=count).round(1)
    at = np.r_[places, np.linspace(places[0] - 1, places[-1] + 1, 50)]
    ours, theirs = Spline(places, values, monotone), (PchipInterpolator if monotone else CubicSpline)(places, values)
    for derivative in (0, 1):
        assert ours(at, derivative) == pytest.approx(theirs(at, derivative), rel=1e-10, abs=1e-10)


@given(st.integers(0, 10_000), st.sampled_from([0, 1e-4, 1]))
def test_turns(seed, size):
    turn = size * np.random.default_rng(seed).normal(size=3)
    turned = Pose(np.zeros(3), np.eye(3)).moved(np.zeros(3), turn)
    assert turned.axes == pytest.approx(Rotation.from_rotvec(turn).as_matrix(), abs=1e-15)
