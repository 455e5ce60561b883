"""The conditions of `active_sets.py`, solved from products with the window's compliance alone.

In each round the elastic cells' misfit is lessened by generalised conjugate residuals (Eisenstat, Elman and Schultz,
1983; known second hand), which need no symmetry and so allow for friction. The rotation is the first direction. Each
further one is `sparse_inverse.py`'s answer to the misfit, less what would change the torque. Once the misfit has
fallen enough, all cells that break a condition change their state, and a new round begins.

It ends where no cell changes and the misfit is below 2e-11 of the largest deflection. Where it does not get there, the
dense active sets take over. So the other figures here, which are our choice, bear on the time alone.
"""

import numpy as np

from skewgear.contact.compliance.window import Window, multiply
from skewgear.contact.solvers.active_sets import CRUSHED, ELASTIC, OPEN, Answer, Problem
from skewgear.contact.solvers.sparse_inverse import WIDTH, apply, factor
from skewgear.geometry.arrays import Array
from skewgear.geometry.kernels import compiled

_TOLERANCE, _SLACK = 2e-11, 1e-9  # of the largest deflection: the misfit that is left, and a clearance that is none
_ROUNDING = 3e-7  # the share of its first misfit that a round's rough products may hide
_FALL = 0.2  # of the misfit in a round, before cells change
_MOST_ROUNDS, _MOST_DIRECTIONS = 60, 40
_STALE = 0.1  # the share of changed cells at which the sparse inverse is renewed


def iterate(problem: Problem, window: Window, state: Array, start: Array) -> Answer | None:
    force, state = start.copy(), state.copy()
    rotation = _iterate(window, *problem.parts, force, state)
    return None if np.isnan(rotation) else Answer(force, rotation, state)


@compiled(fastmath={"reassoc", "contract"}, error_model="numpy")
def _iterate(
    window: Window, gap: Array, arm: Array, lever: Array, limit: Array, torque: float, force: Array, state: Array
) -> float:
    """Changes the last two. Returns the rotation, or NaN."""
    count = len(gap)
    free, factored, push, misfit = np.empty(count), np.zeros(count), np.empty(count), np.empty(count)
    columns, values = np.empty((count, WIDTH), np.uint32), np.empty((count, WIDTH))
    # Each direction's forces and rotation; the clearance that it opens; and that on the elastic cells, orthonormal.
    directions, openings = np.empty((_MOST_DIRECTIONS, count + 1)), np.empty((_MOST_DIRECTIONS, count))
    bases, clearance = np.empty((_MOST_DIRECTIONS, count)), np.empty(count)
    for attempt in range(_MOST_ROUNDS):
        elastic = changed = 0.0
        for i in range(count):
            free[i] = state[i] == ELASTIC
            force[i] = force[i] if free[i] else limit[i] if state[i] == CRUSHED else 0.0
            misfit[i], elastic, changed = free[i] * arm[i], elastic + free[i], changed + abs(free[i] - factored[i])
        if not elastic:
            break
        if changed > _STALE * elastic:
            factor(window, free, columns, values)
            _scaled(factored, 1.0, free)
        apply(columns, values, free, misfit, push)
        _scaled(push, 1 / _dot(lever, push), push)
        _add(force, torque - _dot(lever, force), push)
        multiply(window, force, clearance, np.bool_(False))
        scale = rotation = first = 0.0
        for i in range(count):
            scale, clearance[i] = max(scale, abs(clearance[i])), clearance[i] + gap[i]
        for k in range(_MOST_DIRECTIONS):
            direction, opening, basis = directions[k], openings[k], bases[k]
            if k:
                apply(columns, values, free, misfit, direction)
                _add(direction[:count], -_dot(lever, direction), push)
                multiply(window, direction[:count], opening, np.bool_(True))
            else:
                _scaled(direction[:count], 0.0, arm)
                _scaled(opening, -1.0, arm)
            direction[count] = k == 0
            for earlier in range(k):
                share = -_dot(bases[earlier], opening)
                _add(direction, share, directions[earlier])
                _add(opening, share, openings[earlier])
            for i in range(count):
                basis[i] = free[i] * opening[i]
            size = 1 / np.sqrt(_dot(basis, basis))
            _scaled(direction, size, direction)
            _scaled(opening, size, opening)
            _scaled(basis, size, basis)
            length = -_dot(basis, clearance)
            _add(force, length, direction)
            _add(clearance, length, opening)
            rotation += length * direction[count]
            for i in range(count):
                misfit[i] = free[i] * clearance[i]
            left = np.sqrt(_dot(misfit, misfit) / elastic)
            if not left < np.inf:
                return np.nan
            first, solved = first or left, left <= _TOLERANCE * scale
            if solved or left <= first * _FALL ** (1 + attempt // 12):
                if _moved(state, force, limit, clearance, max(_SLACK * scale, left)):
                    break
                if left <= max(_TOLERANCE * scale, _ROUNDING * first):
                    if _ROUNDING * first > _TOLERANCE * scale:
                        break
                    return rotation
    return np.nan


@compiled(inner=True, allocates=False)
def _moved(state: Array, force: Array, limit: Array, clearance: Array, slack: float) -> bool:
    """Changes the state of every cell that breaks a condition. Returns whether there was one."""
    moved = False
    for i in range(len(state)):
        if state[i] == ELASTIC:
            after = OPEN if force[i] < 0 else CRUSHED if force[i] > limit[i] else ELASTIC
        else:
            after = ELASTIC if (-clearance[i] if state[i] == OPEN else clearance[i]) > slack else state[i]
        moved, state[i] = moved or after != state[i], after
    return moved


# These run over the first array's length.


@compiled(inner=True, fastmath={"reassoc", "contract"}, allocates=False)
def _dot(first: Array, second: Array) -> float:
    total = 0.0
    for i in range(len(first)):
        total += first[i] * second[i]
    return total


@compiled(inner=True, fastmath={"contract"}, allocates=False)
def _add(total: Array, scale: float, part: Array) -> None:
    for i in range(len(total)):
        total[i] += scale * part[i]


@compiled(inner=True, allocates=False)
def _scaled(result: Array, scale: float, part: Array) -> None:
    for i in range(len(result)):
        result[i] = scale * part[i]
