"""A rough answer from products with the matrix alone, to find the window and to start the active sets.

    force ← clip(force - step K (matrix @ force + gap - rotation * arm), 0, limit)        step = |s·y| / (y·K y)

K is the inverse of the teeth's own diagonal, s the last change of the forces and y = matrix @ s. The rotation is that
which balances the torque. This is a projected gradient after Dai and Fletcher (2006, doi 10.1007/s10107-005-0595-2)
with the short step of Barzilai and Borwein (1988, doi 10.1093/imanum/8.1.141), both seen second hand. It has no line
search, and need not converge: it only gives a start, so its tolerances and its most steps bear on the time alone.
"""

import numpy as np

from skewgear.contact.compliance.window import Window, multiply
from skewgear.contact.solvers.active_sets import CRUSHED, ELASTIC, OPEN, Answer, Problem
from skewgear.geometry.arrays import Array
from skewgear.geometry.kernels import compiled

_MOST_STEPS = 100


def descend(problem: Problem, window: Window, start: Array, tolerance: float) -> Answer:
    """Until the cells' own springs would take up the misfit with less than `tolerance` of the whole force."""
    force, rotation = _descend(window, *problem.parts, start, tolerance)
    state = np.where(force <= 0, OPEN, np.where(force < problem.limit, ELASTIC, CRUSHED))
    return Answer(force, rotation, state)


@compiled(fastmath={"reassoc", "contract"}, error_model="numpy")
def _descend(
    window: Window, gap: Array, arm: Array, lever: Array, limit: Array, torque: float, start: Array, tolerance: float
) -> tuple[Array, float]:
    count, step, last = len(gap), 0.1, -1
    stiffness, push, trial = np.empty(count), np.empty(count), np.empty(count)
    change, bending, deflection = np.empty(count), np.empty(count), np.empty(count)
    for tooth in range(len(window.bounds) - 1):
        for i in range(window.bounds[tooth], window.bounds[tooth + 1]):
            last += i - window.bounds[tooth] + 1
            stiffness[i] = 1 / (window.entries[last] + window.own[i])
            push[i] = stiffness[i] * arm[i]
    force, rotation = _balanced(start, push, lever, limit, torque, 0.0)
    multiply(window, force, deflection, np.bool_(True))
    for _ in range(_MOST_STEPS):
        for i in range(count):
            trial[i], push[i] = force[i] - step * stiffness[i] * (deflection[i] + gap[i]), step * stiffness[i] * arm[i]
        after, rotation = _balanced(trial, push, lever, limit, torque, rotation)
        moved = whole = work = square = 0.0
        for i in range(count):
            change[i] = after[i] - force[i]
            moved, whole = moved + abs(change[i]), whole + after[i]
        if moved <= tolerance * step * whole:
            break
        multiply(window, change, bending, np.bool_(True))
        for i in range(count):
            deflection[i] += bending[i]
            work, square = work + change[i] * bending[i], square + (change[i] != 0) * stiffness[i] * bending[i] ** 2
        force, step = after, abs(work) / square
    return force, rotation


@compiled(inner=True, error_model="numpy")
def _balanced(force: Array, push: Array, lever: Array, limit: Array, torque: float, turn: float) -> tuple[Array, float]:
    """Force + turn * push within its bounds, for the turn that balances the torque: Newton's method in a bracket."""
    found, low, high = np.empty(len(force)), -np.inf, np.inf
    for attempt in range(60):
        missing, rate, whole_rate = torque, 0.0, 0.0
        for i in range(len(force)):
            found[i] = min(max(force[i] + turn * push[i], 0.0), limit[i])
            missing -= lever[i] * found[i]
            rate += lever[i] * push[i] * (0 < found[i] < limit[i])
            whole_rate += lever[i] * push[i]
        if abs(missing) < 1e-10 * torque:
            break
        low, high = (turn, high) if missing > 0 else (low, turn)
        turn += missing / rate if rate > 0 else 2.0**attempt * missing / whole_rate
        if not low < turn < high:
            turn = (low + high) / 2
    return found, turn
