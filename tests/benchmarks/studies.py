"""Studies with finite elements: tolerances from an empty cache, then a grid on one worker and on two, five times."""

import tempfile
import threading
import tomllib
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil
import tomli_w

from tests.benchmarks.processes import timed, whole_run
from tests.runs import CONFIGS

TOLERANCES = CONFIGS / "tolerance-study.toml"
STUDY = {"case": str(CONFIGS / "spiroid-peak.toml"), "grid": {"load.torque": [3000 + 50 * step for step in range(40)]}}


def watched(*arguments, cache):
    """Seconds, and the greatest memory of all processes together in each quarter of them."""
    samples, done = [], threading.Event()

    def watch():
        while not done.wait(0.5):
            with suppress(psutil.Error):
                samples.append(
                    sum(each.memory_info().rss for each in psutil.Process().children(recursive=True)) / 2**20
                )

    threading.Thread(target=watch, daemon=True).start()
    seconds = timed(*arguments, cache=cache)[0]
    done.set()
    return seconds, [round(quarter.max()) for quarter in np.array_split(np.array(samples), 4)]


def main():
    with tempfile.TemporaryDirectory() as cache:
        whole_run(STUDY["case"], {"contact.phases": 1, "fem.refinement": 0.5}, cache)  # compiles the kernels
        study = tomllib.loads(TOLERANCES.read_text())
        study["case"], study["sampling"]["count"] = str(CONFIGS / study["case"]), 200
        for name, tables in {"tolerances": study, "grid": STUDY}.items():
            Path(cache, f"{name}.toml").write_text(tomli_w.dumps(tables))
        seconds, memory = watched("study", Path(cache, "tolerances.toml"), "--workers=2", cache=cache)
        print(f"200 samples: {seconds:.0f} s, {memory} MB")
        whole_run(STUDY["case"], {"contact.phases": 1}, cache)
        pairs = [
            [timed("study", Path(cache, "grid.toml"), f"--workers={count}", cache=cache)[0] for count in (1, 2)]
            for _ in range(5)
        ]
    one, two = np.transpose(pairs)
    print(f"One worker: {np.median(one):.1f} s, two: {np.median(two):.1f} s. Speed-up: {np.median(one / two):.2f}")


if __name__ == "__main__":
    main()
