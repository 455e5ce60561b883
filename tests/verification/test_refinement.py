"""Default volume meshes against finer ones."""

import pytest

from tests.runs import at, result

TOOTH = "root_stress.wheel.stress_MPa.max"
LIMITS = {
    "contact.windup_mrad.mean": 0.02,
    TOOTH: 0.05,
    "root_stress.worm.stress_MPa.max": 0.05,
}


@pytest.mark.slow
@pytest.mark.parametrize("name", ["spiroid-peak", "worm-elastic"])
@pytest.mark.parametrize("flank", ["right", "left"])
def test_a_finer_mesh_changes_little(name, flank):
    settings = {"contact.compliance": "fem", "load.flank": flank}
    default, fine = (result(name, settings | {"fem.refinement": factor}).summary for factor in (1.0, 1.5))
    changes = {key: at(fine, key) / at(default, key) - 1 for key in LIMITS}
    print(
        f"\n{name}, {flank} flank",
        *(f"  {key}: {at(default, key):.4g}, {100 * change:+.2f} %" for key, change in changes.items()),
        sep="\n",
    )
    missed = {key for key, limit in LIMITS.items() if abs(changes[key]) >= limit}
    if (name, flank) == ("spiroid-peak", "left") and missed == {TOOTH}:
        assert TOOTH in default["unconverged"]
        pytest.xfail("an edge contact's root stress rises with every finer mesh, and the summary says so")
    assert not missed
