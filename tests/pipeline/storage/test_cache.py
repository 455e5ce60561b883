import hashlib
from importlib.metadata import version

import numpy as np
import pytest

import skewgear
from skewgear.contact.compliance import joining
from skewgear.storage.cache import cache_folder, cached
from tests.runs import COARSE_FEM, case, result


@pytest.fixture
def meshed(monkeypatch):
    """The bodies that are meshed from now on, once the reference pair is in the cache."""
    result("spiroid-peak", COARSE_FEM)
    bodies, real = [], joining.halfspace_share
    monkeypatch.setattr(
        joining, "halfspace_share", lambda body, *rest: bodies.append(type(body).__name__) or real(body, *rest)
    )
    return bodies


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        (
            {
                "load.torque": 3000,
                "modification.length_crowning": 0.02,
                "errors.shaft_angle": 0.1,
            },
            [],
        ),
        ({"supports.worm.span": 130, "contact.allowable_stress": 2500}, []),
        ({"materials.wheel.poisson_ratio": 0.27}, ["WheelBody"]),
        ({"gear.rim_thickness": 7}, ["WheelBody"]),
        ({"materials.worm.poisson_ratio": 0.27}, ["WormBody"]),
        ({"materials.worm.youngs_modulus": 190000, "materials.wheel.youngs_modulus": 100000}, []),
    ],
)
def test_only_what_has_changed_is_meshed_again(meshed, settings, expected):
    skewgear.run(case("spiroid-peak", COARSE_FEM | settings))
    assert meshed == expected


def test_a_damaged_entry_is_rebuilt(meshed):
    for entry in cache_folder().glob("*.npz"):
        entry.write_bytes(entry.read_bytes()[:1000])
    again = skewgear.run(case("spiroid-peak", COARSE_FEM)).summary["contact"]
    assert len(meshed) == 2
    assert again["windup_mrad"] == pytest.approx(result("spiroid-peak", COARSE_FEM).summary["contact"]["windup_mrad"])


def test_an_entry_of_the_first_release_is_never_used(tmp_path, monkeypatch):
    """A caller's gmsh options may have spoilt it, and nothing in it tells."""
    monkeypatch.setenv("SKEWGEAR_CACHE", str(tmp_path))
    its_code = "e04d9105efbffd420066d902913f8fa38d950a6d32f663b8ee4576c710256e1d"
    key = its_code + version("gmsh") + version("scikit-fem") + repr("wheel")
    name = f"{hashlib.sha256(key.encode()).hexdigest()[:32]}.npz"
    np.savez(tmp_path / name, contents=[name, "stress"], stress=2271)
    assert cached("wheel", lambda: {"stress": np.array(2384)})["stress"] == 2384
