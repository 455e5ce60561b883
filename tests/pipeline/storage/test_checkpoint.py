"""A run that is stopped and resumed ends as one that was not."""

import json
import subprocess
import sys
import time
import tomllib
from dataclasses import replace

import h5py
import pytest
import tomli_w

import skewgear
from skewgear.case.loading import case_text
from skewgear.results.dotted import numbers_in
from skewgear.storage.checkpoint import load_life, save_life
from tests.runs import case, result, serving

STAGES = (
    {"kind": "valve", "torque": 2000, "cycles": 20_000, "stroke": 10},
    {"kind": "overload", "torque": 5000},
    {"torque": 1000, "hours": 50},
)
FIXED = {
    "contact__allowable_stress": 2000,
    "contact__phases": 4,
    "service__test_torque": 1000,
    "wear__worm_coefficient": 1e-9,
}
SETTINGS = serving(*STAGES, **FIXED)


def assert_as_uninterrupted(summary):
    assert numbers_in(summary) == pytest.approx(
        numbers_in(result("spiroid-wear", SETTINGS).summary), rel=1e-5, abs=1e-9
    )


@pytest.mark.parametrize("stop_at", [2, 4, pytest.param(7, marks=pytest.mark.slow)])
def test_after_an_interruption(tmp_path, stop_at):
    calls = []

    def interrupt(stage, _):
        calls.append(stage)
        if calls.count("Service") > stop_at:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        skewgear.run(case("spiroid-wear", SETTINGS), progress=interrupt, checkpoint=tmp_path / "life.h5")
    assert_as_uninterrupted(
        skewgear.run(case("spiroid-wear", SETTINGS), checkpoint=tmp_path / "life.h5", resume=True).summary
    )


def test_after_a_kill(tmp_path):
    (tmp_path / "valve.toml").write_text(case_text(case("spiroid-wear", SETTINGS)))
    command = [
        sys.executable,
        "-m",
        "skewgear",
        "run",
        tmp_path / "valve.toml",
        "--out",
        tmp_path,
        "--no-report",
        "--resume",
    ]
    with subprocess.Popen(command) as process:
        while not (tmp_path / "checkpoint.h5").exists() and process.poll() is None:
            time.sleep(0.01)
        time.sleep(0.5)
        process.kill()
    subprocess.run(command, check=True)
    assert_as_uninterrupted(json.loads((tmp_path / "summary.json").read_text()))


def test_added_stages_go_on_and_other_changes_are_refused(tmp_path):
    path = tmp_path / "life.h5"
    skewgear.run(case("spiroid-wear", serving(STAGES[0], **FIXED)), checkpoint=path)
    with pytest.raises(skewgear.CaseError, match=r"wear\.coefficient: not as in the checkpoint"):
        skewgear.run(case("spiroid-wear", SETTINGS | {"wear.coefficient": 1e-8}), checkpoint=path, resume=True)
    assert_as_uninterrupted(skewgear.run(case("spiroid-wear", SETTINGS), checkpoint=path, resume=True).summary)

    finished = path.read_bytes()
    skewgear.run(case("spiroid-wear", serving(STAGES[1], **FIXED)), checkpoint=path)
    assert (tmp_path / "life.previous.h5").read_bytes() == finished

    with h5py.File(path, "r+") as file:
        file.attrs["format"] = 99
    with pytest.raises(skewgear.CaseError, match="later skewgear"):
        skewgear.run(case("spiroid-wear", SETTINGS), checkpoint=path, resume=True)
    path.write_bytes(finished[: len(finished) // 2])
    with pytest.raises(skewgear.CaseError, match="no whole checkpoint"):
        skewgear.run(case("spiroid-wear", SETTINGS), checkpoint=path, resume=True)


def test_a_limit_that_the_checkpoint_has_passed_is_refused(tmp_path):
    skewgear.run(case("spiroid-wear", serving(STAGES[2], **FIXED)), checkpoint=tmp_path / "life.h5")
    longer = case("spiroid-wear", serving(STAGES[2], STAGES[2], **FIXED, limits__wear_depth=1e-4))
    with pytest.raises(skewgear.CaseError, match="already past"):
        skewgear.run(longer, checkpoint=tmp_path / "life.h5", resume=True)


def test_a_case_stored_before_a_default_existed_goes_on(tmp_path):
    path, stage = tmp_path / "life.h5", {"torque": 1000, "hours": 5}
    skewgear.run(case("spiroid-wear", serving(stage, **FIXED)), checkpoint=path)
    with h5py.File(path, "r+") as file:
        tables = tomllib.loads(file["case"].asstr()[()])
        del tables["gear"]["rim_thickness"], tables["service"]["test_position"], tables["contact"]["solver"]
        file["case"][()] = tomli_w.dumps(tables | {"format": 1})
    with pytest.raises(skewgear.CaseError, match="rim_thickness: not as"):
        skewgear.run(
            case("spiroid-wear", serving(stage, **FIXED, gear__rim_thickness=12)), checkpoint=path, resume=True
        )

    # The added stage is the first to load `load.flank`'s opposite.
    longer = case("spiroid-wear", serving(stage, stage | {"torque": -1000}, **FIXED))
    resumed = skewgear.run(longer, checkpoint=path, resume=True).summary
    assert numbers_in(resumed) == pytest.approx(numbers_in(skewgear.run(longer).summary), rel=1e-5, abs=1e-9)
    assert resumed["service"]["stages"][0]["left"]["lag_mrad"] > 0


@pytest.mark.parametrize("steps", [None, 2])
def test_rare_loads_and_a_limit_within_a_step_after_an_interruption(tmp_path, steps):
    stage = {"spectrum": [[150, 11], [30, 299_989]], "turns": 300_000}
    settings = {"contact.refinement": 0.3, "contact.phases": 2, "wear.steps": steps, "service.tolerance": 0.05}
    free = result("duties/one-stall", settings | {"duty": [stage]}).summary
    given = case(
        "duties/one-stall", settings | {"duty": [stage], "limits.wear_depth": 9e-4 * free["wear"]["max_depth_um"]}
    )
    whole, calls = skewgear.run(given).summary, []

    def interrupt(name, _):
        calls.append(name)
        if calls.count("Service") > whole["wear"]["steps"] + 1:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        skewgear.run(given, progress=interrupt, checkpoint=tmp_path / "life.h5")
    resumed = skewgear.run(given, checkpoint=tmp_path / "life.h5", resume=True).summary
    assert resumed["service"]["ended_by"] == "wear_depth"
    assert numbers_in(resumed) == pytest.approx(numbers_in(whole), rel=1e-5, abs=1e-9)


def test_a_checkpoint_on_another_grid_is_refused(tmp_path):
    rough, path = case("spiroid-wear", {"contact.refinement": 0.3, "contact.phases": 4}), tmp_path / "life.h5"
    skewgear.run(rough, checkpoint=path)
    stored, life = load_life(path)
    states = {flank: replace(state, wheel=state.wheel[..., :-1]) for flank, state in life.states.items()}
    save_life(path, stored, replace(life, states=states))
    with pytest.raises(skewgear.CaseError, match="cells on the right flank"):
        skewgear.run(rough, checkpoint=path, resume=True)
