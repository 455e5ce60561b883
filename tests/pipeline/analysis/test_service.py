"""A life in service against what must hold of dents, laws and limits."""

from dataclasses import replace

import numpy as np
import pytest

import skewgear
from skewgear.geometry.flank import Flank
from skewgear.wear.flank_state import WEAR
from tests.runs import COARSE_FEM, QUICK, at, case, result, serving

RUNNING = {"torque": 1000, "hours": 400}
OVERLOAD = {"kind": "overload", "torque": 6000, "position": 3.0}
VALVE = {"kind": "valve", "torque": 1000, "cycles": 100_000, "stroke": 20}
CRUSHING = {"contact__allowable_stress": 2000, "wear": None}
ROUGH = {"running_in": {"roughness_um": 1.6, "flow_pressure": 2000}}


def summary(*stages, **settings):
    return result("spiroid-wear", serving(*stages, **settings)).summary


def test_wear_hours_is_a_duty_of_one_stage():
    short = result("spiroid-wear", {"contact.phases": 8, "contact.refinement": 0.4}).summary
    assert summary(RUNNING)["wear"] == short["wear"]


def test_turns_hours_and_a_split_stage_wear_alike():
    whole = summary(RUNNING)["wear"]
    assert summary({"torque": 1000, "turns": 400 * 3600 / 46})["wear"]["volume_mm3"] == pytest.approx(
        whole["volume_mm3"]
    )
    halves = summary(*[RUNNING | {"hours": 200}] * 2)["wear"]
    assert halves["max_depth_um"] == pytest.approx(whole["max_depth_um"], rel=0.02)


def test_a_spectrum_wears_the_volume_of_its_mean(tmp_path):
    (tmp_path / "load.csv").write_text("Winch\nshare;torque_Nm\n0,75;500\n0,25;2500\n")
    mixed = summary({"spectrum": str(tmp_path / "load.csv"), "hours": 400})
    assert mixed["wear"]["volume_mm3"] == pytest.approx(summary(RUNNING)["wear"]["volume_mm3"], rel=0.02)


def test_the_same_overload_again_adds_no_crush():
    _, once, twice = summary(OVERLOAD, OVERLOAD, **CRUSHING)["service"]["stages"]
    assert once["right"]["crush_um"] > 10
    assert twice["right"] == pytest.approx(once["right"], rel=1e-4)


def test_an_overload_leaves_the_new_pairs_dent_in_that_phase():
    run = result(
        "spiroid-wear",
        serving(OVERLOAD, **CRUSHING, load__torque=6000, service__test_torque=6000, contact__refinement=0.7),
    )
    phase = run._analysis.sweep.phases[int(3.0 / 360 * 46 * 8)]
    assert 2 * run.summary["service"]["right"]["crush_um"] == pytest.approx(1e3 * phase.dent.max(), rel=0.15)


def test_an_overload_raises_pressure_and_transmission_error_in_the_phases_beside_it():
    served = result(
        "spiroid-wear", serving(OVERLOAD, **CRUSHING, contact__phases=24, contact__refinement=0.7)
    )._analysis.served
    track, (new, dented) = served.tracks[Flank.RIGHT], served.life.history
    sweeps = served.gauge.sweep(track, track.new_state()), served.sweeps[Flank.RIGHT]
    before, after = (
        np.array([np.average(each.pressure, weights=each.force) for each in sweep.phases]) for sweep in sweeps
    )
    print("pressure over the new pair's", (after / before).round(2), dented["right.transmission_error_mrad"])
    assert min((after / before)[:12].max(), (after / before)[13:].max()) > 1.03
    assert after[[0, -1]] == pytest.approx(before[[0, -1]], rel=0.005)
    assert dented["right.transmission_error_mrad"] > 2 * new["right.transmission_error_mrad"]


def test_a_valve_wears_both_flanks_of_some_teeth_by_archards_law():
    run = result("spiroid-wear", serving(VALVE))
    for state in run._analysis.served.life.states.values():
        worn = np.count_nonzero(state.wheel[:, WEAR].any(axis=1)[state.groups])
        assert 20 / 360 * 46 + 2 < worn < 20 / 360 * 46 + 8
        assert state.sizes.max() >= 46 - worn - 3  # those that never came near the thread are stored once
    running = summary(RUNNING)["wear"]["volume_mm3"] / (400 * 3600 / 46)
    assert run.summary["service"]["right"]["volume_mm3"] == pytest.approx(running * 100_000 * 20 / 360, rel=0.03)


def test_a_valve_of_a_whole_turn_is_steady_running():
    valve = summary(VALVE | {"stroke": 360, "cycles": round(400 * 3600 / 46)})["service"]["right"]
    assert valve["wear_um"] == pytest.approx(summary(RUNNING)["service"]["right"]["wear_um"], rel=0.03)


def test_running_in_lowers_roughness_and_pressure():
    stages = summary({"torque": 1000, "turns": 20}, RUNNING, **ROUGH)["service"]["stages"]
    new, pressed, worn = (stage["right"] for stage in stages)
    assert new["roughness_um"] == pytest.approx(1.6)
    assert new["roughness_um"] > pressed["roughness_um"] > worn["roughness_um"] > 0.4 - 1e-12
    assert 0 < pressed["flattening_um"] <= 4 * 1.6 + 1e-9
    assert pressed["peak_pressure_MPa"] < new["peak_pressure_MPa"]


def test_a_users_law_that_is_archards_gives_archards_wear():
    own = case("spiroid-wear", serving(RUNNING, wear={"law": "custom"}))
    wear = skewgear.run(own, wear_law=lambda rubbing: 2e-8 * rubbing.pressure / 1e3).summary["wear"]
    for key in ("volume_mm3", "max_depth_um"):
        assert wear[key] == pytest.approx(summary(RUNNING)["wear"][key], rel=0.02)
    with pytest.raises(skewgear.CaseError, match="custom"):
        skewgear.run(own)
    with pytest.raises(ValueError, match="finite depth"):
        skewgear.run(own, wear_law=lambda rubbing: -rubbing.pressure)


def test_an_intensity_wears_by_the_bands_width_whatever_the_grid():
    """Depth = intensity x path, so the volume is intensity x band area x sliding."""
    law = {"law": "intensity", "intensity": 1e-10}
    coarse, fine = (summary(RUNNING, wear=law, contact__refinement=each) for each in (0.4, 0.8))
    assert coarse["wear"]["volume_mm3"] == pytest.approx(fine["wear"]["volume_mm3"], rel=0.03)
    contact = result("spiroid-wear", QUICK | {"contact.refinement": 1.5, "wear": None}).summary["contact"]
    path = fine["wear"]["sliding_work_Nm"] * 1e3 / contact["normal_force_N"]["mean"]
    assert fine["wear"]["volume_mm3"] == pytest.approx(1e-10 * contact["area_mm2"]["mean"] * path, rel=0.12)


def test_a_table_of_intensities_is_read_at_the_torque_and_warns_beyond_it():
    constant = summary(RUNNING, wear={"law": "intensity", "intensity": 1e-10})
    within = summary(RUNNING, wear={"law": "intensity", "intensity": [[500, 0], [1500, 2e-10]]})
    beyond = summary(RUNNING, wear={"law": "intensity", "intensity": [[200, 0], [500, 1e-10]]})
    assert within["wear"]["volume_mm3"] == pytest.approx(constant["wear"]["volume_mm3"])
    assert beyond["wear"]["volume_mm3"] == pytest.approx(constant["wear"]["volume_mm3"])
    assert [any("go beyond" in warning for warning in each["warnings"]) for each in (within, beyond)] == [False, True]


def test_a_film_takes_wear_from_archards_to_none():
    thin, some, thick = (
        summary(RUNNING, **ROUGH, wear__law="film", oil={"viscosity": viscosity})["wear"]["volume_mm3"]
        for viscosity in (1, 3e3, 1e6)
    )
    assert thin == pytest.approx(summary(RUNNING, **ROUGH)["wear"]["volume_mm3"], rel=0.01)
    assert thick < 0.02 * thin < some < 0.95 * thin


@pytest.mark.parametrize(
    ("limit", "reading", "scale"),
    [("wear_depth", "right.wear_um", 1e-3), ("backlash", "backlash_mm", 1), ("tip_thickness", "tip_thickness_mm", 1)],
)
def test_a_limit_ends_the_life_when_a_shorter_duty_reaches_it(limit, reading, scale):
    value = scale * at(summary(RUNNING)["service"], reading)
    ended = summary(RUNNING | {"hours": 3000}, OVERLOAD, limits={limit: value})
    assert (ended["service"]["ended_by"], ended["service"]["stage"]) == (limit, 1)
    assert ended["service"]["hours"] == pytest.approx(400, rel=0.05)
    assert any(f"limits.{limit} was reached" in warning for warning in ended["warnings"])


def test_thinned_teeth_are_meshed_again_and_a_root_stress_ends_a_life():
    settings = serving(RUNNING | {"hours": 30_000}, service__tolerance=0.03) | COARSE_FEM | {"contact.refinement": 0.4}
    run = result("spiroid-wear", settings | {"limits.wear_depth": 0.4})
    analysis = run._analysis
    life, thinned = analysis.served.life, analysis.served.tracks[Flank.RIGHT]
    unthinned = replace(thinned, mesh=replace(thinned.mesh, structure=analysis.bodies.structure))
    soft, stiff = (track.probe(life.states[Flank.RIGHT], 0, 0, 1000) for track in (thinned, unthinned))
    assert soft.lag > stiff.lag
    assert thinned.root_stresses(soft) != pytest.approx(analysis.bodies.root_stresses(stiff), rel=0.003)
    assert any("ledge" in warning for warning in run.summary["warnings"])
    ended = result(
        "spiroid-wear", settings | {"limits.root_stress": 0.9 * life.history[1]["right.root_stress_MPa"]}
    ).summary["service"]
    assert (ended["ended_by"], ended["hours"]) == ("root_stress", 0)


def test_crush_that_keeps_growing_is_pointed_out():
    mild, harsh = (summary({"torque": torque, "turns": 1000}, **CRUSHING)["warnings"] for torque in (2000, 9000))
    assert [any("does not shake down" in warning for warning in each) for each in (mild, harsh)] == [False, True]


@pytest.mark.parametrize(
    ("settings", "limit", "value", "reading", "scale"),
    [
        (QUICK, "dent_depth", 0.01, "crush.max_depth_um", 1e-3),
        (COARSE_FEM, "root_stress", 900, "root_stress.wheel.stress_MPa.max", 1),
    ],
)
def test_a_run_at_the_permissible_torque_meets_the_limit(settings, limit, value, reading, scale):
    found = result("spiroid-peak", settings | {f"permissible.{limit}": value}).summary["permissible"]
    assert found["limited_by"] == limit
    checked = result("spiroid-peak", settings | {"load.torque": found["torque_Nm"]}).summary
    assert scale * at(checked, reading) == pytest.approx(value, rel=0.02)


def test_a_spectrum_with_swapped_columns_is_pointed_out():
    assert "Rows are torque, then share" in summary({"spectrum": [[0.8, 500], [0.2, 900]], "hours": 1})["warnings"][0]
