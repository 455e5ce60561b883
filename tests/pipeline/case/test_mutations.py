"""Mutated files meet a result or a message, never a traceback; and limits are met at once, in little memory."""

import json
import random
import resource
import subprocess
import sys
import tomllib
from contextlib import suppress

import pytest

import skewgear
from skewgear.case.csv_files import read_numbers
from skewgear.case.loading import load
from skewgear.case.schema import Case
from skewgear.results.dotted import values_in
from skewgear.studies.plan import plan_of
from tests.manual.keys import dotted_keys
from tests.runs import CASES, CONFIGS, at, result

ODD = [
    0,
    -1,
    1,
    2,
    0.5,
    1e-9,
    1e-300,
    1e9,
    1e300,
    10**30,
    float("nan"),
    float("inf"),
    True,
    "",
    "x",
    "\0",
    [],
    [0],
    [[0, 0]],
    [[1, 2], [3]],
    {},
    {"a": 1},
    None,
]
ROUGH = {"contact.phases": 2, "contact.refinement": 0.3}
RUNNERS = {
    "worm-sizing": skewgear.size,
    "winch-life": skewgear.life,
    "mill-abrasive": skewgear.abrasive,
    "tolerance-study": plan_of,
    "crowning-study": plan_of,
    "valve": skewgear.load_case,
}


def mutation(chance, values, keys):
    key = chance.choice(keys)
    if isinstance(values.get(key), int | float) and chance.random() < 0.7:
        return {key: type(values[key])(values[key] * chance.choice([1e-3, 0.1, 0.5, 0.9, 1.1, 2, 10, 1e3]))}
    return {key: chance.choice(ODD)}


def ends_well(solve, *arguments):
    """Whether it solved, with numbers that JSON takes."""
    with suppress(skewgear.CaseError, skewgear.NoSolution):
        json.dumps(getattr(solve(*arguments), "summary", None), allow_nan=False)
        return True
    return False


@pytest.mark.parametrize("name", RUNNERS)
def test_mutated_values(name):
    chance, path = random.Random(name), CONFIGS / f"{name}.toml"
    tables = tomllib.loads(path.read_text(encoding="utf-8"))
    values = values_in(tables)
    keys = [
        *values,
        *tables,
        *(f"{table}.{key}" for table, own in tables.items() if isinstance(own, dict) for key in own),
    ]
    solved = [ends_well(RUNNERS[name], path, mutation(chance, values, keys)) for _ in range(150)]
    assert 0 < sum(solved) < len(solved)


@pytest.mark.parametrize("count", [30, pytest.param(600, marks=pytest.mark.slow)])
def test_mutated_pairs(count):
    chance, solved, faults = random.Random(count), 0, []
    for _ in range(count):
        path = CASES / chance.choice(["spiroid-peak.toml", "worm-elastic.toml"])
        values = values_in(tomllib.loads(path.read_text()))
        keys = [*values] * 3 + [
            key for key in dotted_keys(Case) if key.startswith(("gear", "errors", "modification", "supports"))
        ]
        settings = mutation(chance, values, keys) | mutation(
            chance, values, keys if chance.random() < 0.3 else ["load.torque"]
        )
        try:
            solved += ends_well(
                lambda *given: skewgear.run(skewgear.load_case(*given)),
                path,
                settings | ROUGH | {"contact.compliance": "halfspace"},
            )
        except Exception as error:
            faults.append((path.name, settings, repr(error)))
    print(f"\n{solved} of {count} mutated pairs solved; the others were refused")
    assert (faults, solved > 0) == ([], True)


def test_mutated_bytes(tmp_path):
    chance, path, outcomes = random.Random(0), tmp_path / "file", set()
    samples = [
        ((CONFIGS / "valve.toml").read_bytes(), lambda: load(Case, path)),
        (b'T\na;b\n1,5;"2"\n3;4e2\n', lambda: read_numbers(path, "ab")),
    ]
    for clean, read in samples * 400:
        data = bytearray(clean)
        for _ in range(chance.randint(1, 3)):
            place = chance.randrange(len(data))
            data[place : place + chance.randint(0, 3)] = chance.choice(
                [chance.randbytes(2), b'"', b"[", b"\n", b".", b"9" * 5000, b""]
            )
        path.write_bytes(data)
        outcomes.add(ends_well(read))
    assert outcomes == {True, False}


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (["gear.teeth=1000000000"], "gear.teeth"),
        (["contact.phases=1000000000"], "contact.phases"),
        (["contact.refinement=1000"], "contact.refinement"),
        (["wear.steps=1000000000"], "wear.steps"),
        (["contact.refinement=4", "load.torque=5000", "contact.solver=published"], "contact.refinement: the case"),
        (["contact.phases=720", "load.torque=1"], "contact.phases: the case needs"),
        (["contact.compliance=fem", "fem.refinement=2"], "fem.refinement: the case needs"),
        (
            ["contact.compliance=fem", "gear.thread_length=9000", "gear.thread_centre=4505"],
            "gear.thread_length: the case needs",
        ),
        (["errors.deviation_map=large.csv"], "larger than 5 MB"),
    ],
)
def test_a_limit_under_a_cap_on_memory_and_time(tmp_path, settings, words):
    def capped():
        resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (60, 60))

    (tmp_path / "case.toml").write_bytes((CASES / "spiroid-wear.toml").read_bytes())
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(10**10)
    command = [
        sys.executable,
        "-m",
        "skewgear",
        "run",
        "case.toml",
        "--out=out",
        "--no-report",
        *(f"--set={each}" for each in settings),
    ]
    done = subprocess.run(command, cwd=tmp_path, preexec_fn=capped, capture_output=True, text=True)
    assert (done.returncode, words in done.stderr) == (2, True), done.stderr


@pytest.mark.parametrize("torque", [1e-6, 0.01, 25_000])
def test_the_smallest_and_largest_torques_are_in_balance(torque):
    summary = result("spiroid-peak", ROUGH | {"load.torque": torque}).summary
    assert at(summary, "contact.normal_force_N.mean") == pytest.approx(80500 * torque / 5000, rel=0.01)
    assert at(summary, "contact.windup_mrad.min") > 0
