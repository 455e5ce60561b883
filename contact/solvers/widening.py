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
from skewgear.contact.solvers.active_sets import CRUSHED, Answer, Problem, solve_window
from skewgear.contact.solvers.descent import descend
from skewgear.contact.solvers.iteration import iterate
from skewgear.contact.solvers.surroundings import look_around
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
    capacity = _capacity(problem)
    if capacity.sum() <= 1.001 * problem.torque:
        raise Overload(
            f"The torque is beyond what the flanks can carry: crushed all over, they hold {capacity.sum() / 1e3:.4g} "
            "N m. "
            "Lower load.torque, or raise the allowable stress."
        )
    if guess is None or capacity[guess.window].sum() <= 1.001 * problem.torque:
        guess = first_guess(problem, 400)
    cells, state = guess.window, guess.state
    start = (
        np.zeros(len(cells)) if guess.force is None else np.minimum(problem.torque * guess.force, problem.limit[cells])
    )
    likely = False  # that the window holds all cells that will touch
    for attempt in range(60):
        _check_size(cells, MOST_CELLS)
        window, within = compliance.window(cells), problem.within(cells)
        if state is None:
            answer = descend(within, window, start, _ROUGH)
            if not (sure := likely or attempt >= _MOST_ROUGH_WINDOWS):
                crowded = bool(np.count_nonzero(answer.force) > _CROWDED * len(cells))
                around = look_around(problem, compliance, cells, window, answer, TOLERANCE, crowded)
            if sure or around.settled:
                state, start = answer.state, answer.force
        if state is not None:
            answer = _exactly(within, window, compliance.symmetric, state, start, method)
            around = look_around(problem, compliance, cells, window, answer, TOLERANCE)
            if around.settled:
                on = answer.force.nonzero()[0]
                dent = np.maximum(-around.clearance[cells[on]], 0) * (answer.state[on] == CRUSHED)
                onward = Guess(around.cells, around.state, around.force / problem.torque)
                solution = Solution(cells[on], answer.force[on], dent, answer.rotation, onward)
                check(problem, solution, around.clearance, around.slack)
                return solution
            state = around.state
        del window
        cells, start, likely = around.cells, around.force, around.likely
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


def _capacity(problem: Problem) -> Array:
    return np.maximum(problem.lever, 1e-300) * problem.limit


def first_guess(problem: Problem, count: int) -> Guess:
    """The `count` cells that touch first, or as many more as it takes to carry the torque with room to spare."""
    lags, capacity = problem.gap / problem.arm, _capacity(problem)
    order = np.argpartition(lags, count)[:count] if count < len(lags) else np.arange(len(lags))
    if capacity[order].sum() < 1.5 * problem.torque:
        order = np.argsort(lags)
    carried = np.cumsum(capacity[order])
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
