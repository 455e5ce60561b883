"""The first run after installing compiles the kernels. A second process takes those that it will need last."""

from contextlib import suppress
from functools import cache
from threading import Thread
from typing import cast

import numpy as np

from skewgear.contact.compliance.coupling import UNUSED, add_coupled, linked
from skewgear.contact.compliance.window import Window, multiply
from skewgear.contact.solvers.active_sets import Problem
from skewgear.contact.solvers.descent import descend
from skewgear.contact.solvers.iteration import iterate
from skewgear.geometry.kernels import Kernel
from skewgear.geometry.side_process import SideProcess
from skewgear.geometry.threads import has_second_core


@cache
def compile_ahead() -> None:
    """Returns at once. What that process has not finished in time, the run compiles itself."""
    if cast(Kernel, linked).never_compiled and has_second_core():
        Thread(target=_elsewhere, daemon=True).start()


def _elsewhere() -> None:
    process = SideProcess("Numba")
    with suppress(ChildProcessError, MemoryError):
        process.call(_solve_one_cell)
    process.stop()


def _solve_one_cell() -> None:
    one, cells, couplings = np.ones(1), np.arange(1), (UNUSED,) * 4
    problem = Problem(0 * one, one, one, np.inf * one, 1.0)
    window = Window(np.arange(2), one.astype(np.float32), 0 * one, *linked(couplings, cells))
    start = descend(problem, window, 0 * one, 0.1)
    iterate(problem, window, start.state, start.force)
    multiply(window, one, 0 * one, False)
    add_coupled(couplings, cells, one, 0 * one)
