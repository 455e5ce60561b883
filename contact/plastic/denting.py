"""The contact of flanks that dent, solved again and again as the bodies under them give way.

    clearance = C force + dent(force) + gap - rotation × arm

Newton's method replaces each cell's dent by its tangent, which is one more compliance of that cell, and leaves the rest
to `solvers/active_sets.py`. The tangent is taken where the cell's own spring would come to rest on the law, as in a
return mapping; taken at the last pressure, it would overshoot where the law is nearly level.

A stop may bound the rotation. It is one more cell, and takes whatever torque the teeth cannot.

The method and its tolerance are our own. It ends when no loaded cell is further from its law than 5e-4 of the largest
deflection, half of what the flow in the bodies is solved to.
"""

from dataclasses import dataclass, field

import numpy as np

from skewgear.contact.compliance.cells import Compliance
from skewgear.contact.plastic.dent import Dents, Lanes
from skewgear.contact.solvers.active_sets import ELASTIC, OPEN, Problem, solve_window
from skewgear.contact.solvers.widening import MOST_FACTORED, Solution
from skewgear.contact.solvers.window import WindowFactors, WindowMatrix
from skewgear.geometry.arrays import Array
from skewgear.geometry.errors import NoSolution

TOLERANCE = 5e-4
_STOP = 1e-3  # its compliance, against that of the stiffest cell


@dataclass
class Denting:
    """Arrays are over all cells. Each solve starts from the last."""

    arm: Array
    lever: Array
    area: Array
    compliance: Compliance
    law: Dents
    lanes: Lanes
    before: Array  # [body, cell]: the dents that earlier loads have left
    window: Array = field(init=False)
    _matrix: WindowMatrix = field(init=False)
    _last: tuple[Array, WindowFactors] | None = None  # tangent

    def start(self, elastic: Solution) -> None:
        self.force, self.rotation = np.zeros(len(self.arm)), elastic.rotation
        self.force[elastic.loaded] = elastic.force
        self.dent, self.stopped = self.before.sum(axis=0), False
        self._scale: float = 0.0  # the largest deflection
        self._open(elastic.guess.window)

    @property
    def torque(self) -> float:
        return float(self.lever @ self.force)

    def touch(self, gap: Array, torque: float, stop: float = np.inf, look_around: bool = True) -> bool:
        """Returns whether the window had to grow. Without `look_around`, cells outside it may penetrate."""
        for attempt in range(60):
            self._solve(gap, torque, stop)
            if not (look_around and self._widened(gap)):
                return attempt > 0
        raise NoSolution("No convergence: the contact area did not settle.")

    def _solve(self, gap: Array, torque: float, stop: float) -> None:
        on = self.window
        area, before, force, dent = self.area[on], self.before[:, on], self.force[on], self.dent[on]
        softness, arm = self._matrix.diagonal * area, self.arm[on].mean()
        state, band = np.r_[np.where(force > 0, ELASTIC, OPEN), ELASTIC if self.stopped else OPEN], self.band()
        for attempt in range(100):
            pressure, depth, slope = self.law.returned(force / area + dent / softness, softness, band, before)
            if attempt and np.abs(depth - dent)[force > 0].max(initial=0) <= TOLERANCE * self._scale:
                break
            slope, factors = self._tangent(slope, softness, force > 0, strict=attempt > 2)
            offset = depth - slope * pressure
            problem = Problem(
                np.r_[gap[on] + offset, arm * min(stop, 1e3)],
                np.r_[self.arm[on], arm],
                np.r_[self.lever[on], arm],
                np.full(len(state), np.inf),
                torque,
            )
            answer = solve_window(problem, factors.matrix, state, factors)
            state, force, self.rotation = answer.state, answer.force[:-1], answer.rotation
            self.force[on], self.stopped = force, bool(answer.force[-1] > 0)
            dent = np.where(force > 0, offset + slope * force / area, before.sum(axis=0))
            self._scale = float((self.rotation * self.arm[on] - gap[on]).max())
            # Where a cell comes and goes, the width may swing with it; so it follows ever more slowly.
            band += (self.band() - band) / max(1, attempt - 3)
        else:
            raise NoSolution("No convergence: the dents did not settle. Try another contact.refinement.")
        self.dent[on], self._reached = dent, (on, pressure, band)

    def _tangent(self, slope: Array, softness: Array, loaded: Array, strict: bool) -> tuple[Array, WindowFactors]:
        """The last one and its factors will do at first, unless many cells' compliance has changed by half."""
        if self._last and not strict:
            changed = np.abs(np.log((slope + softness) / (self._last[0] + softness)))[loaded] > np.log(1.5)
            if changed.mean() < 0.05:
                return self._last
        self._last = None  # frees its memory
        blocks = [block.copy() for block in self._matrix.blocks]
        for block, (_, part) in zip(blocks, self._matrix.parts(), strict=True):
            block.flat[:: len(block) + 1] += (slope / self.area[self.window])[part]
        spring = np.full((1, 1), _STOP * self._matrix.diagonal.min())
        self._last = slope, WindowFactors(WindowMatrix((*blocks, spring), self._matrix.symmetric))
        return self._last

    def _widened(self, gap: Array) -> bool:
        """Whether a cell outside the window penetrated. The window then takes it in, with a margin."""
        loaded, overlap = np.flatnonzero(self.force), self.rotation * self.arm - gap - self.dent
        clearance = self.compliance.deflection(loaded, self.force[loaded], overlap + 0.1 * self._scale) - overlap
        through = int(np.count_nonzero(np.delete(clearance, self.window) < -TOLERANCE * self._scale))
        if through or len(self.window) > 2 * len(loaded) + 50:
            clearance[loaded] = -np.inf
            count = min(len(loaded) + min(through, len(loaded) + 50) + len(loaded) // 4 + 10, len(clearance))
            self._open(np.sort(np.argpartition(clearance, count - 1)[:count]))
        return through > 0

    def keep(self) -> None:
        """The dents as they are now become those of earlier loads."""
        (on, pressure, band), self.before = self._reached, self.before.copy()
        self.before[:, on] = self.law.depths(pressure, band, self.before[:, on])
        self.dent = self.before.sum(axis=0)

    def band(self) -> Array:
        return self.lanes.band(self.window, self.force[self.window] / self.area[self.window])

    def _open(self, window: Array) -> None:
        if len(window) > MOST_FACTORED:
            raise NoSolution(
                f"No convergence: more than {MOST_FACTORED} cells touch at once. Lower contact.refinement."
            )
        self._last = None
        self.window, self._matrix = (
            window,
            WindowMatrix(self.compliance.window(window).blocks(), self.compliance.symmetric),
        )
