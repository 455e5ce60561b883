"""Forces and dents in one phase, found on a window of likely cells that widens until none outside penetrates.

The conditions of `active_sets.py` are solved on the window, with no force outside it. If then

    deflection + gap - rotation * arm ≥ 0

in every other cell, the answer is that of the whole flank. So the window's size and growth bear on the time alone.

The method and its tolerances are our own. `TOLERANCE` bounds what an answer may leave of any condition; it lies far
below the grid's error. A torque within 0.1 % of what the flanks hold when crushed all over counts as an overload, since
next to no elastic cell is left to fix the rotation.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from skewgear.contact.compliance.cells import Compliance
from skewgear.contact.compliance.window import Window
from skewgear.contact.solvers.active_sets import CRUSHED, ELASTIC, OPEN, Answer, Problem, solve_window
from skewgear.contact.solvers.descent import descend
from skewgear.contact.solvers.iteration import iterate
from skewgear.contact.solvers.window import WindowMatrix
from skewgear.geometry.arrays import Array
from skewgear.geometry.errors import NoSolution, Overload

MOST_CELLS = 30_000  # in the window; on a single tooth they take 1.8 GB
MOST_FACTORED = 12_000  # the same for a whole matrix, which then takes 1.2 GB
TOLERANCE = 1e-6  # of the torque, and of the largest deflection

_ROUGH, _NEAR = 3e-2, 1e-3  # tolerances of the descent: to find the window, and to start a whole matrix's solve
_MOST_ROUGH_WINDOWS = 8
_CROWDED = 0.9  # a window with more of its cells loaded will grow anyway

Method = Callable[[Problem, WindowMatrix, Array], Answer]  # on a window, from a guess of the states


@dataclass(frozen=True)
class Guess:
    window: Array
    state: Array | None = None
    force: Array | None = None  # for a unit torque


@dataclass(frozen=True)
class Solution:
    loaded: Array
    force: Array
    dent: Array
    rotation: float  # of the wheel against its drive, from the position in which the gaps were taken
    guess: Guess  # for a like problem on the same cells


def solve(
    problem: Problem, compliance: Compliance, guess: Guess | None = None, method: Method | None = None
) -> Solution:
    capacity = np.where(problem.lever > 0, problem.lever, 1e-300) * problem.limit
    if capacity.sum() <= 1.001 * problem.torque:
        raise Overload(
            f"The torque is beyond what the flanks can carry: crushed all over, they hold {capacity.sum() / 1e3:.4g} "
            "N m. "
            "Lower load.torque, or raise the allowable stress."
        )
    if guess is None or capacity[guess.window].sum() <= 1.001 * problem.torque:
        guess = first_guess(problem, 400)
    cells, state, start = guess.window, guess.state, np.zeros(len(problem.gap))
    if guess.force is not None:
        start[cells] = np.minimum(problem.torque * guess.force, problem.limit[cells])
    likely = False  # that the window holds all cells that will touch
    for attempt in range(60):
        _check_size(cells, MOST_CELLS)
        window, within = compliance.window(cells), problem.within(cells)
        if state is None:
            answer = descend(within, window, start[cells], _ROUGH)
            if not likely and attempt < _MOST_ROUGH_WINDOWS:
                crowded = np.count_nonzero(answer.force) > _CROWDED * len(cells)
                clearance, slack = _clearance(problem, compliance, cells, window, answer, crowded)
            if likely or attempt >= _MOST_ROUGH_WINDOWS or _settled(clearance, cells, slack):
                state, start[cells] = answer.state, answer.force
        if state is not None:
            answer = _exactly(within, window, compliance.symmetric, state, start[cells], method)
            clearance, slack = _clearance(problem, compliance, cells, window, answer)
        del window
        loaded, full = cells[answer.force > 0], np.full(len(clearance), OPEN)
        start[:] = 0
        full[cells], start[cells] = answer.state, answer.force
        settled = _settled(clearance, cells, slack)
        cells, likely = _next_window(problem, clearance, loaded)
        if state is None:
            continue
        state = np.where(clearance[cells] < -slack / 2, np.maximum(full[cells], ELASTIC), full[cells])
        if settled:
            dent = np.where(full[loaded] == CRUSHED, np.maximum(-clearance[loaded], 0), 0)
            onward = Guess(cells, state, start[cells] / problem.torque)
            solution = Solution(loaded, start[loaded], dent, answer.rotation, onward)
            check(problem, solution, clearance, slack)
            return solution
    raise NoSolution("No convergence: the contact area did not settle.")


def _exactly(
    problem: Problem, window: Window, symmetric: bool, state: Array, start: Array, method: Method | None
) -> Answer:
    if not method and (answer := iterate(problem, window, state, start)):
        return answer
    near = descend(problem, window, start, _NEAR)
    if not method and (answer := iterate(problem, window, near.state, near.force)):
        return answer
    _check_size(state, MOST_FACTORED)
    return (method or solve_window)(problem, WindowMatrix(window.blocks(), symmetric), near.state)


def _check_size(cells: Array, most: int) -> None:
    if len(cells) > most:
        raise NoSolution(
            f"No convergence: more than {most} cells touch at once. Lower contact.refinement or load.torque."
        )


def _clearance(
    problem: Problem, compliance: Compliance, cells: Array, window: Window, answer: Answer, rough: bool = False
) -> tuple[Array, float]:
    """Of every cell, before dents; and how much of it counts as none."""
    touching = answer.force > 0
    overlap = answer.rotation * problem.arm - problem.gap
    enough = overlap.copy()
    enough[cells] = -np.inf  # the window knows these
    deflection = compliance.deflection(cells[touching], answer.force[touching], enough, rough)
    deflection[cells] = window.times(answer.force)
    return deflection - overlap, TOLERANCE * np.abs(deflection[cells[touching]]).max()


def _settled(clearance: Array, window: Array, slack: float) -> bool:
    return bool(np.delete(clearance, window).min(initial=0) >= -slack / 2)


def first_guess(problem: Problem, count: int) -> Guess:
    """The `count` cells that touch first, or as many more as it takes to carry the torque with room to spare."""
    order = np.argsort(problem.gap / problem.arm)
    carried = np.cumsum(np.where(problem.lever[order] > 0, problem.lever[order], 1e-300) * problem.limit[order])
    window = np.sort(order[: max(count, int(np.searchsorted(carried, 1.5 * problem.torque)) + 1)])
    return Guess(window)


def check(problem: Problem, solution: Solution, clearance: Array, slack: float) -> None:
    """An answer that breaks a condition is an error, never a number. `clearance` is of every cell, before dents."""
    loaded, force, limit = solution.loaded, solution.force, problem.limit[solution.loaded]
    left = clearance.copy()
    left[loaded] += solution.dent
    conditions = {
        "the torque is not in balance": abs(problem.lever[loaded] @ force - problem.torque)
        <= TOLERANCE * problem.torque,
        "the flanks penetrate": left.min() >= -slack,
        "a loaded cell does not touch": left[loaded].max() <= slack,
        "a force is outside its bounds": force.min() >= 0 and (force <= limit * (1 + TOLERANCE)).all(),
        "a cell is dented below its limit": (force >= limit * (1 - TOLERANCE))[solution.dent > 0].all(),
    }
    if broken := [condition for condition, holds in conditions.items() if not holds]:
        raise NoSolution(f"No convergence: {', and '.join(broken)}.")


def _next_window(problem: Problem, clearance: Array, loaded: Array) -> tuple[Array, bool]:
    """The loaded cells, those that penetrate, and a margin of open ones; and whether that will likely do."""
    ranking = clearance.copy()
    ranking[loaded] = -np.inf
    wanted, most = int(np.count_nonzero(ranking < 0)), 4 * len(loaded) + 50
    if wanted > 2.5 * len(loaded) + 50:
        # A window far too small sinks in too deep. The cells that touch last will then stay clear.
        ranking = np.where(ranking < 0, problem.gap / problem.arm, np.inf)
        ranking[loaded], wanted = -np.inf, wanted * 3 // 4
    count = min(min(wanted, most) + len(loaded) // 6 + 10, len(ranking))
    return np.sort(np.argpartition(ranking, count - 1)[:count]), wanted <= most
