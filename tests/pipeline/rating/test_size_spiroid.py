"""`size` draws sound spiroid pairs, and their own runs bear its figures out."""

import re
import time

import numpy as np
import pytest

import skewgear
from skewgear.rating.size.spiroid import search
from tests.runs import CONFIGS

SPIROID = CONFIGS / "spiroid-sizing.toml"
ROUGH = {"contact.phases": 3, "contact.refinement": 0.6}


def duty(seed):
    random = np.random.default_rng(seed)
    torque, ratio, speed, hours = np.exp(random.uniform(*np.log([[50, 20, 30, 500], [1e4, 100, 1500, 2e4]]))).tolist()
    given = {"torque": round(torque), "ratio": round(ratio, 1), "worm_speed": round(speed), "hours": round(hours)}
    design = {"type": "spiroid"} | ({"taper": 5} if seed % 5 == 4 else {})
    return {"duty": given | {"reversing": seed % 3 == 2}, "design": design}


def checked(given, folder, settings, report=False):
    """The summaries of `size`, and of the run of the case that it wrote."""
    sized = skewgear.size(given)
    sized.write(folder, report=report)
    size, run = sized.summary["size"], skewgear.run(skewgear.load_case(folder / "case.toml", settings)).summary
    geometry = run["geometry"]
    assert max(geometry["undercut_percent"].values()) < 5
    assert geometry["pointed_tip_loss_mm"] == 0
    assert geometry["contact_ratio"] > 2
    assert geometry["ratio"] == pytest.approx(given["duty"]["ratio"], rel=0.02)
    assert size["passes"]
    assert size["limited_by"]
    assert {check["passes"] for check in run["verdict"]} - {None} == {True}
    # `size` gives no tip relief, so edges and tips may bear.
    assert not [each for each in run["warnings"] if not re.search("band|edge|tip bears|hob undercuts", each)]
    if not given["duty"]["reversing"]:  # bending, which `size` leaves out, moves the load a little
        assert size["mesh_efficiency"] == pytest.approx(run["contact"]["efficiency"]["mean"], abs=0.01)
        assert size["sliding_speed_m_per_s"] == pytest.approx(run["contact"]["sliding_speed_m_per_s"]["mean"], rel=0.05)
    return size, run


def hertz_ratio(size, run):
    peak = 3 * np.pi / 8 * run["contact"]["load_weighted_pressure_MPa"]["mean"]
    return peak * np.sqrt(size["dynamic_factor"]) / size["contact_stress_MPa"]


def test_a_short_search(tmp_path, monkeypatch):
    monkeypatch.setattr(search, "_ROUNDS", ((4, 0.5),))
    monkeypatch.setattr(search, "_SHOWN", 1)
    given = {"duty": {"torque": 300, "ratio": 36, "worm_speed": 200, "hours": 2000, "reversing": False}}
    size, run = checked(given | {"design": {"type": "spiroid"}}, tmp_path, ROUGH | {"contact.compliance": "halfspace"})
    assert hertz_ratio(size, run) == pytest.approx(1, abs=0.05)
    assert 0.9 < max(check["value"] / check["limit"] for check in size["checks"].values()) <= 1


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(30))
def test_thirty_duties(seed, tmp_path):
    """Every fifth is run with finite elements."""
    start, compliance = time.process_time(), "halfspace" if seed % 5 != seed // 5 % 5 else "fem"
    size, run = checked(duty(seed), tmp_path, ROUGH | {"contact.compliance": compliance})
    roots = [each["stress_MPa"]["max"] * size["dynamic_factor"] for each in run.get("root_stress", {}).values()]
    shown = {name: size[name] for name in ("teeth", "wheel_outer_diameter_mm", "limited_by", "contact_ratio")}
    print(duty(seed), shown, hertz_ratio(size, run), np.divide(roots, size["root_stress_MPa"]))
    print(f"{time.process_time() - start:.0f} s with its run")
    sizes = [each["wheel_outer_diameter_mm"] for each in (size, *size["alternatives"])]
    assert sizes == sorted(sizes)
    assert max(roots, default=0) < size["root_stress_MPa"]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"design.flank_form": "ZK"}, "design.flank_form: a spiroid pair is sized as ZA"),
        ({"design.type": "worm", "design.taper": 5}, "design.taper: applies only to a spiroid pair"),
        ({"charts.torque": [10, 100]}, "charts: applies only to a worm pair"),
        ({"design.wheel_material": "16MnCr5"}, "design.allowable_stress: is needed"),
    ],
)
def test_refusals(settings, message):
    with pytest.raises(skewgear.CaseError, match=message):
        skewgear.size(SPIROID, settings)
