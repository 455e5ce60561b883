"""Studies, on a real scheduler and two workers that have a cache each."""

import csv
import json
import os
import subprocess
import sys
import time
from unittest.mock import Mock

import numpy as np
import pandas
import pytest
import tomli_w
from distributed import Client
from typer.testing import CliRunner

import skewgear
from skewgear.cli import app
from skewgear.results.dotted import numbers_in
from skewgear.studies.plan import plan_of
from skewgear.studies.statistics import described
from tests.clusters import running_cluster, saved
from tests.runs import CASES, COARSE_FEM, CONFIGS, result

TINY = {"contact.phases": 2, "contact.refinement": 0.3}
BASE = {"case": str(CASES / "spiroid-peak.toml")}


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with running_cluster([tmp_path_factory.mktemp("worker") for _ in range(2)]) as (address, processes):
        with Client(address, timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
        yield address, processes


def test_each_row_equals_its_single_run_and_the_matrices_are_computed_once(cluster, tmp_path):
    def count_meshings():
        from skewgear.contact.compliance import joining

        if not isinstance(joining.halfspace_share, Mock):
            joining.halfspace_share = Mock(wraps=joining.halfspace_share)
        return joining.halfspace_share.call_count

    address = cluster[0]
    with Client(address) as client:
        client.run(count_meshings)
    found = skewgear.study(
        BASE | {"grid": {"load": {"torque": [1000, 3000, 5000, 1e6]}}},
        tmp_path,
        COARSE_FEM,
        scheduler=address,
        report=False,
    )
    table = pandas.DataFrame(found.rows)
    assert table["status"].tolist()[:3] == ["ok"] * 3
    assert "beyond what the flanks can carry" in table["status"][3]
    assert "pressure on the flanks" in table["failed_checks"][2]
    assert "pressure on the flanks" not in table["failed_checks"][0]
    pandas.testing.assert_series_equal(
        table["crush.max_depth_um"], pandas.read_csv(tmp_path / "results.csv")["crush.max_depth_um"]
    )
    for row in found.rows[:3]:
        single = numbers_in(result("spiroid-peak", COARSE_FEM | {"load.torque": row["load.torque"]}).summary)
        del single["format"]
        assert {name: row[name] for name in single} == pytest.approx(single, rel=1e-6, abs=1e-9)
    with Client(address) as client:
        assert sum(client.run(count_meshings).values()) == 2  # the wheel and the worm


def test_a_list_from_a_spreadsheet_with_a_file_that_the_workers_cannot_see(cluster, tmp_path):
    (tmp_path / "map.csv").write_text("face_mm,below_tip_mm,deviation_um\n69,0,30\n69,6,30\n88,0,0\n88,6,0")
    rows = "Variants\nName;Load.Torque;gear.flank_form;errors.deviation_map\n"
    rows += "=1+1;2500,5;zn;\n<b>$x^$;4000;;map.csv\n\nbad;-1;;\n"
    (tmp_path / "list.csv").write_text(rows, encoding="utf-16")
    (tmp_path / "study.toml").write_text(tomli_w.dumps(BASE | {"variants": "list.csv"}))
    found = skewgear.study(tmp_path / "study.toml", tmp_path, TINY, scheduler=cluster[0])
    assert [row["status"][:11] for row in found.rows] == ["ok", "ok", "load.torque"]
    assert found.rows[0]["load.torque"] == 2500.5
    with (tmp_path / "results.csv").open(encoding="utf-8-sig") as file:
        assert next(csv.DictReader(file))["name"] == "'=1+1"
    assert "<b>$" not in (tmp_path / "report.html").read_text(encoding="utf-8")
    for best in found.summary["best"]:
        assert skewgear.run(skewgear.load_case(tmp_path / best["case"])).summary["crush"][
            "max_depth_um"
        ] == pytest.approx(best["value"])


def test_the_optimiser_finds_the_torque_at_which_a_constraint_binds(cluster, tmp_path):
    windup = result("spiroid-peak", TINY | {"load.torque": 3000}).summary["contact"]["windup_mrad"]["mean"]
    optimise = {
        "maximise": "contact.normal_force_N.mean",
        "bounds": {"load.torque": [500, 5000]},
        "population": 5,
        "generations": 3,
    }
    optimise["constraints"] = {"contact.windup_mrad.mean": {"at_most": windup}}
    found, again = (
        skewgear.study(BASE | {"optimise": optimise}, tmp_path, TINY, scheduler=cluster[0], report=report).summary
        for report in (False, True)
    )
    assert 2700 < found["best"][0]["settings"]["load.torque"] <= 3000
    assert (again["solved_now"], again["best"]) == (0, found["best"])
    assert "skewgear run best-1.toml" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_the_report_names_no_case_when_every_design_fails_in_a_variant(cluster, tmp_path):
    (tmp_path / "list.csv").write_text("name,load.torque\ngood,3000\nbad,-1\n")
    optimise = {
        "minimise": "crush.max_depth_um",
        "bounds": {"modification.length_crowning": [0, 0.1]},
        "population": 5,
        "generations": 1,
    }
    given = BASE | {"variants": str(tmp_path / "list.csv"), "optimise": optimise}
    assert skewgear.study(given, tmp_path, TINY, scheduler=cluster[0]).summary["best"] == []
    assert "best-1.toml" not in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_study_outlives_its_client_and_a_worker(cluster, tmp_path):
    address, processes = cluster
    sampling = {
        "count": 10,
        "tolerances": {"load.torque": {"low": 2000, "high": 5000}, "errors.worm_axial": {"mean": 0, "deviation": 0.01}},
    }
    (tmp_path / "study.toml").write_text(tomli_w.dumps(BASE | {"sampling": sampling}))
    command = [
        sys.executable,
        "-m",
        "skewgear",
        "study",
        tmp_path / "study.toml",
        "--out",
        tmp_path,
        "--scheduler",
        address,
    ]
    command += [f"--set={name}={value}" for name, value in TINY.items()]

    def run_until(count):
        client = subprocess.Popen(command)
        while len(saved(tmp_path)) < count and client.poll() is None:
            time.sleep(0.02)
        return client

    with run_until(2) as client:
        client.kill()
    before = saved(tmp_path)
    with run_until(len(before) + 1) as client:
        processes[-1].kill()
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert (client.returncode, summary["failed"], summary["solved_now"]) == (0, 0, 10 - len(before))
    assert len(before) < 10 == len(saved(tmp_path))
    assert next(iter(summary["statistics"]["contact.windup_mrad.mean"]["ranking"])) == "load.torque"


def test_a_local_cluster_needs_no_set_up_and_leaves_none(tmp_path, monkeypatch, capfd):
    (tmp_path / "study.toml").write_text(
        tomli_w.dumps(BASE | {"grid": {"load.torque": [3000, 5000], "load.flank": ["right", "left"]}})
    )
    monkeypatch.setenv("OMP_NUM_THREADS", "7")
    monkeypatch.delenv("MKL_NUM_THREADS", raising=False)
    before = dict(os.environ)
    command = ["study", str(tmp_path / "study.toml"), "--out", str(tmp_path), "--workers", "1"]
    done = CliRunner().invoke(app, command + [f"--set={name}={value}" for name, value in TINY.items()])
    assert (done.exit_code, done.stderr + capfd.readouterr().err) == (0, "Variants ...\n")
    assert dict(os.environ) == before
    assert pandas.read_csv(tmp_path / "results.csv")["status"].tolist() == ["ok"] * 4
    assert (tmp_path / "heat_maps.png").exists()


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"grid": dict.fromkeys(("load.torque", "load.friction", "gear.backlash"), [1] * 1000)}, "the limit is 100000"),
        ({"grid": {"load.torqe": [1]}}, "did you mean torque"),
        ({"grid": {"load.torque": [1]}, "results": ["crush.depth"]}, "not a result"),
        (
            {
                "grid": {"load.torque": [1]},
                "optimise": {"minimise": "crush.max_depth_um", "bounds": {"load.torque": [1, 2]}},
            },
            "varied twice",
        ),
        ({}, "at least one of"),
    ],
)
def test_a_bad_study_is_refused_before_any_work(tables, words):
    with pytest.raises(skewgear.CaseError, match=words):
        plan_of(BASE | tables, None)


def test_a_latin_hypercube_has_a_sample_in_each_stratum_and_follows_its_seed():
    def torques(seed):
        sampling = {"count": 10, "seed": seed, "tolerances": {"load.torque": {"low": 0, "high": 1000}}}
        return [variant["load.torque"] for variant in plan_of(BASE | {"sampling": sampling}, None).variants]

    assert sorted(int(torque // 100) for torque in torques(1)) == list(range(10))
    assert torques(1) == torques(1) != torques(2)


def test_the_ranking_gives_the_known_shares_of_a_sum():
    inputs = dict(zip("abc", np.random.default_rng(0).uniform(-1, 1, (3, 4000)), strict=True))
    found = described(inputs, 3 * inputs["b"] ** 2 + inputs["a"])  # variances 4/5 and 1/3
    assert found["ranking"] == pytest.approx({"b": 12 / 17, "a": 5 / 17, "c": 0}, abs=0.03)


@pytest.mark.slow
def test_the_shipped_study_halves_the_worst_crush(tmp_path):
    best = skewgear.study(CONFIGS / "crowning-study.toml", tmp_path).summary["best"][0]
    plain = [
        result("spiroid-peak", {"contact.compliance": "fem", "errors.shaft_angle": angle}) for angle in (-0.191, 0.191)
    ]
    worst = max(each.summary["crush"]["max_depth_um"] for each in plain)
    print(f"\nWorst crush {worst:.1f} µm; {best}")
    assert best["value"] < worst / 2


def test_where_limits_end_the_lives_the_longest_is_best(cluster, tmp_path):
    tables = {"case": str(CASES / "spiroid-wear.toml"), "grid": {"wear.coefficient": [8e-8, 2e-8, 4e-8]}}
    found = skewgear.study(
        tables, tmp_path, TINY | {"limits.wear_depth": 0.005}, scheduler=cluster[0], report=False
    ).summary
    assert [best["settings"]["wear.coefficient"] for best in found["best"]] == [2e-8, 4e-8, 8e-8]
