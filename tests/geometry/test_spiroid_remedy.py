"""The advice on an unsound spiroid pair is followed as a user would, and must cure it."""

import re

import numpy as np
import pytest

import skewgear
from skewgear.case.loading import changed
from skewgear.results.data_sheet import sheet_of
from tests.runs import case


def advice(given):
    try:
        told = " ".join(sheet_of(given).summary["warnings"])
    except skewgear.NoSolution as error:
        told = str(error)
    assert "No change of" not in told
    said = re.search(r"The teeth are sound with (.*?)\.( |$)", told)
    return {name: float(value) for name, value in re.findall(r"(gear\.\w+) = ([\d.]+)", said[1])} if said else {}


def assert_sound(given):
    geometry = sheet_of(given).summary["geometry"]
    assert max(geometry["undercut_percent"].values()) < 5
    assert geometry["pointed_tip_loss_mm"] == 0


@pytest.mark.parametrize(
    ("name", "key"), [("spiroid-peak", "gear.hob_start"), ("drawings/lost-flank", "gear.module")], ids=["hob", "module"]
)
def test_the_advice_cures(name, key):
    changes = advice(case(name))
    assert next(iter(changes)) == key
    assert_sound(case(name, changes))
    assert advice(case(name, changes)) == {}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_on_careless_drawings(seed):
    random = np.random.default_rng(seed)
    gear = {"module": 2.75, "centre_distance": 58, "worm_tip_diameter": 42, "profile_angle_left": 27}
    scatter = random.uniform([0.75, 0.85, 0.8, 0.7], [1.3, 1.1, 1.4, 1.1]).tolist()
    settings = {f"gear.{name}": round(value * by, 2) for (name, value), by in zip(gear.items(), scatter, strict=True)}
    given = case("spiroid-peak", settings | {"load.torque": 500, "gear.taper": 4 * (seed % 3 == 2)})
    print(changes := advice(given))
    assert_sound(changed(given, changes))
