"""The contact conditions on a window of cells with a dense compliance matrix.

    clearance = matrix @ force + gap - rotation * arm        lever @ force = torque

An open cell has no force and a clearance; an elastic one has no clearance; a crushed one carries its limit, and what it
lacks in clearance is its dent. The conditions are those of Sannikov (2018), doi 10.22213/2413-1172-2018-2-24-30.

The active sets solve for the elastic cells, and then move every cell that breaks a condition at once. Where six rounds
bring no fewer such cells, Mehrotra's interior point takes over (1992, doi 10.1137/0802028; seen second hand).

The tolerances are our choice. A clearance within 1e-9 of the largest deflection counts as none, so that rounding moves
no cell. The interior point ends at a duality gap of 1e-13 and a torque within 1e-10, relative to their scales, or after
80 steps. All lie far inside the 1e-6 to which `widening.check` holds every answer.
"""

from dataclasses import dataclass

import numpy as np

from skewgear.contact.solvers.factors import Solve
from skewgear.contact.solvers.window import WindowFactors, WindowMatrix
from skewgear.geometry.arrays import Array

OPEN, ELASTIC, CRUSHED = 0, 1, 2


@dataclass(frozen=True)
class Problem:
    gap: Array
    arm: Array  # the gap that a radian of wind-up closes
    lever: Array  # the torque of a unit normal force and its friction
    limit: Array  # the force at which a cell crushes; may be infinite
    torque: float  # N mm

    @property
    def parts(self) -> tuple[Array, Array, Array, Array, float]:
        return self.gap, self.arm, self.lever, self.limit, float(self.torque)

    def within(self, cells: Array) -> "Problem":
        return Problem(self.gap[cells], self.arm[cells], self.lever[cells], self.limit[cells], self.torque)


@dataclass(frozen=True)
class Answer:
    force: Array
    rotation: float
    state: Array


def solve_window(problem: Problem, matrix: WindowMatrix, state: Array, factors: WindowFactors | None = None) -> Answer:
    """Active sets are fast from a fair guess, but can cycle; an interior point always gets near enough for them."""
    answer = _active_sets(problem, factors or WindowFactors(matrix), state)
    if answer is None:
        near = _interior_point(problem, matrix)
        answer = _active_sets(problem, WindowFactors(matrix), near.state) or near
    return answer


def _active_sets(problem: Problem, factors: WindowFactors, state: Array) -> Answer | None:
    fewest, patience, matrix = len(state) + 1, 0, factors.matrix
    while patience < 6:
        elastic = np.flatnonzero(state == ELASTIC)
        if elastic.size == 0:
            break
        force = np.where(state == CRUSHED, problem.limit, 0.0)
        overlap = -(problem.gap + matrix @ force if force.any() else problem.gap)[elastic]
        force[elastic], rotation = _bordered(
            factors.solver(elastic),
            problem.arm[elastic],
            problem.lever[elastic],
            overlap,
            problem.torque - problem.lever @ force,
        )
        deflection = matrix @ force
        clearance = deflection + problem.gap - rotation * problem.arm
        slack = 1e-9 * np.abs(deflection).max()
        after = state.copy()
        after[(state == OPEN) & (clearance < -slack) | (state == CRUSHED) & (clearance > slack)] = ELASTIC
        after[force < 0] = OPEN
        after[force > problem.limit] = CRUSHED
        changes = int(np.count_nonzero(after != state))
        if changes == 0:
            return Answer(force, rotation, state)
        fewest, patience = (changes, 0) if changes < fewest else (fewest, patience + 1)
        state = after
    return None


def _interior_point(problem: Problem, matrix: WindowMatrix) -> Answer:
    """Mehrotra's predictor and corrector. Row 0 of `room` and `push` belongs to the lower bound, row 1 to the upper."""
    limit = np.minimum(problem.limit, 10 * problem.torque / np.abs(problem.lever).mean())
    force = limit * np.clip(problem.torque / (problem.lever @ limit), 1e-6, 0.9)
    deflection = matrix @ force
    rotation = float(np.median((problem.gap + deflection) / problem.arm))
    scale = np.abs(deflection).max()
    push = (scale + np.ptp(problem.gap)) * np.array([np.ones_like(force), np.minimum(force / (limit - force), 1)])
    sense = np.array([[1.0], [-1.0]])
    for _ in range(80):
        room = np.array([force, limit - force])
        clearance = matrix @ force + problem.gap - rotation * problem.arm
        missing, duality = problem.torque - problem.lever @ force, np.mean(room * push)
        if duality < 1e-13 * scale * force.mean() and abs(missing) < 1e-10 * problem.torque:
            break
        solve = matrix.solver((push / room).sum(axis=0))
        target = np.zeros_like(room)
        for _ in ("predictor", "corrector"):
            change, turn = _bordered(
                solve, problem.arm, problem.lever, (sense * target / room).sum(axis=0) - clearance, missing
            )
            widening = sense * change
            pushing = (target - push * widening) / room - push
            length = 0.995 / max(0.995, (-widening / room).max(), (-pushing / push).max())
            reached = np.mean((room + length * widening) * (push + length * pushing))
            target = reached**3 / duality**2 - widening * pushing
        force, rotation, push = force + length * change, rotation + length * turn, push + length * pushing
    bound = np.array([force, limit - force]) * matrix.diagonal < push
    state = np.where(bound[0], OPEN, np.where(bound[1], CRUSHED, ELASTIC))
    return Answer(np.where(bound[0], 0, np.where(bound[1], limit, force)), rotation, state)


def _bordered(solve: Solve, arm: Array, lever: Array, overlap: Array, torque: float) -> tuple[Array, float]:
    """Solves matrix @ force - rotation * arm = overlap with lever @ force = torque."""
    force, per_radian = solve(np.array([overlap, arm]).T).T
    rotation = (torque - lever @ force) / (lever @ per_radian)
    return force + rotation * per_radian, float(rotation)
