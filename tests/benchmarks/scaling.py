"""Whole processes with finite elements and no report, at ten times the cells, phases, teeth and stages."""

import tempfile

from tests.benchmarks.processes import whole_run
from tests.runs import CONFIGS

# The same worm on a wheel ten times as large, under the same force on each tooth.
TEETH = {
    "gear.teeth": 460,
    "gear.centre_distance": 600,
    "gear.wheel_inner_diameter": 1380,
    "gear.wheel_outer_diameter": 1417,
    "load.torque": 130_000,
}
CELLS = {"contact.refinement": 10**0.5}
WORM = {"wear": None, "oil": None}


def stages(count):
    return {
        "wear.hours": None,
        "wear.torque": None,
        "duty": [{"torque": 600 + 200 * (each % 3), "hours": 50} for each in range(count)],
    }


# The example, its settings, and those at ten times the size.
SIZES = {
    "cells": ("spiroid-peak", {}, CELLS),
    "cells of a worm pair": ("worm-wear", WORM, WORM | CELLS),
    "phases": ("spiroid-peak", {}, {"contact.phases": 240}),
    "teeth": ("spiroid-peak", {}, TEETH),
    "stages": ("spiroid-wear", stages(3), stages(30)),
}


def main():
    print("| Ten times the | Seconds | Ratio | MB | Ratio |")
    with tempfile.TemporaryDirectory() as cache:
        for title, (name, *sizes) in SIZES.items():
            path, usual = CONFIGS / f"{name}.toml", {"contact.phases": 24}
            whole_run(path, sizes[0] | {"contact.phases": 1}, cache)  # fills the cache
            if title == "teeth":
                print("| teeth, with meshing | {:.1f} | | {:.0f} | |".format(*whole_run(path, usual | sizes[1], cache)))
            small, large = (whole_run(path, usual | settings, cache) for settings in sizes)
            print(
                f"| {title} | {large[0]:.1f} | {large[0] / small[0]:.1f} | {large[1]:.0f} | {large[1] / small[1]:.1f} |"
            )


if __name__ == "__main__":
    main()
