"""What an answer on a window means for all other cells, and which window to try next."""

from typing import NamedTuple

import numpy as np

from skewgear.contact.compliance.cells import Compliance
from skewgear.contact.compliance.window import Window, multiply
from skewgear.contact.solvers.active_sets import ELASTIC, OPEN, Answer, Problem
from skewgear.geometry.arrays import Array
from skewgear.geometry.kernels import compiled


class Surroundings(NamedTuple):
    clearance: Array  # of every cell, before dents
    slack: float  # how much of it counts as none
    settled: bool  # no cell outside the window penetrates
    cells: Array  # the next window: the loaded cells, those that penetrate, and a margin of open ones
    state: Array  # to start it from
    force: Array
    likely: bool  # that it will do


def look_around(
    problem: Problem,
    compliance: Compliance,
    cells: Array,
    window: Window,
    answer: Answer,
    tolerance: float,
    rough: bool = False,
) -> Surroundings:
    """A `rough` look may see cells penetrate that do not."""
    on, within = answer.force.nonzero()[0], np.empty(len(cells))
    overlap = answer.rotation * problem.arm - problem.gap
    enough = overlap.copy()
    enough[cells] = -np.inf  # the window knows these
    clearance = compliance.deflection(cells[on], answer.force[on], enough, rough)
    multiply(window, answer.force, within, False)
    clearance[cells] = within
    clearance -= overlap
    slack = tolerance * float(np.abs(within[on]).max())
    return Surroundings(
        clearance, slack, *_onward(problem.gap, problem.arm, clearance, slack, cells, answer.force, answer.state)
    )


@compiled()
def _onward(
    gap: Array, arm: Array, clearance: Array, slack: float, cells: Array, force: Array, state: Array
) -> tuple[bool, Array, Array, Array, bool]:
    ranking, place, settled, count, wanted = np.empty(len(gap)), np.zeros(len(gap), np.int64), True, 0, 0
    for i in range(len(cells)):
        place[cells[i]], count = i + 1, count + (force[i] > 0)
    for cell in range(len(gap)):
        i = place[cell] - 1
        settled = settled and (i >= 0 or clearance[cell] >= -slack / 2)
        ranking[cell] = -np.inf if i >= 0 and force[i] > 0 else clearance[cell]
        wanted += ranking[cell] < 0
    if wanted > 2.5 * count + 50:
        # A window far too small sinks in too deep. The cells that touch last will then stay clear.
        wanted = wanted * 3 // 4
        for cell in range(len(gap)):
            if ranking[cell] > -np.inf:
                ranking[cell] = gap[cell] / arm[cell] if ranking[cell] < 0 else np.inf
    onward = _lowest(ranking, min(min(wanted, 4 * count + 50) + count // 6 + 10, len(gap)))
    states, forces = np.empty(len(onward), np.int64), np.zeros(len(onward))
    for k in range(len(onward)):
        i, states[k] = place[onward[k]] - 1, ELASTIC if clearance[onward[k]] < -slack / 2 else OPEN
        if i >= 0:
            states[k], forces[k] = max(states[k], state[i]), force[i]
    return settled, onward, states, forces, wanted <= 4 * count + 50


@compiled(inner=True)
def _lowest(values: Array, count: int) -> Array:
    """Where so many are, in rising order of place; by quickselect. Numba's `argpartition` takes seconds to compile."""
    left, size, ties = np.empty(len(values)), len(values), count
    for i in range(size):
        left[i] = values[i]
    while True:
        pivot, below, equal, kept = left[size * 5 // 13], 0, 0, 0
        for i in range(size):
            below, equal = below + (left[i] < pivot), equal + (left[i] == pivot)
        if below < ties <= below + equal or not equal:  # none is equal to a NaN
            break
        for i in range(size):
            left[kept] = left[i]
            kept += left[i] < pivot if ties <= below else left[i] > pivot
        size, ties = kept, ties if ties <= below else ties - below - equal
        if not size:
            break
    places, found, ties = np.empty(len(values), np.int64), 0, ties - below
    for i in range(len(values)):
        if values[i] < pivot or (values[i] == pivot and ties > 0):
            places[found], found, ties = i, found + 1, ties - (values[i] == pivot)
    return places[:found].copy()
