"""The loaded mesh: the contact problem of each phase, and what its solution means."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from skewgear.contact.compliance.cells import Compliance
from skewgear.contact.compliance.coupling import Coupling
from skewgear.contact.compliance.halfspace import HalfSpace
from skewgear.contact.compliance.structure import Structure
from skewgear.contact.solvers.active_sets import Problem
from skewgear.contact.solvers.widening import Guess, Method, Solution, first_guess, solve
from skewgear.geometry.arrays import Array
from skewgear.geometry.errors import NoSolution, Overload
from skewgear.geometry.mating.cells import FlankCells
from skewgear.geometry.mating.first_touch import Flanks
from skewgear.geometry.mating.pair import Facing, Pair, wheel_moment

MARKING = 0.00635  # mm: the customary thickness of marking compound, a quarter of a thousandth of an inch
DEEPEST_DENT = 0.2  # modules; beyond it, flanks that keep their shape are no fair model


@dataclass(frozen=True)
class LoadedPhase:
    """Arrays are over the loaded cells."""

    phase: float
    facing_cells: Array  # which of the phase's they are
    touch: Facing
    force: Array
    area: Array
    dent: Array  # of both bodies together
    lever: Array
    lag: float  # of the wheel behind its ideal position, in radians
    first_touch: float  # the same without load
    marked: Array  # teeth and cells that marking compound would show without load, the first to touch leading
    couplings: tuple[Coupling, ...]  # for these cells alone
    guess: Guess
    drag: float = 0.0  # as `Mesh.drag`
    wheel_dent: Array | None = None  # its part, where the flanks flow
    root_ceilings: tuple[float, float] = np.inf, np.inf  # the most tension that tooth and thread can hold, likewise

    @property
    def pressure(self) -> Array:
        return self.force / self.area

    @property
    def weighted_pressure(self) -> float:
        return float(np.average(self.pressure, weights=self.force))

    @property
    def windup(self) -> float:
        return self.lag - self.first_touch

    @property
    def tooth_shares(self) -> dict[int, float]:
        teeth, place = np.unique(self.touch.tooth, return_inverse=True)
        torques = np.bincount(place, self.force * self.lever)
        return dict(zip(teeth.tolist(), (torques / torques.sum()).tolist(), strict=True))


@dataclass(frozen=True)
class Mesh:
    flanks: Flanks
    surface_compliance: float  # 1 / E*
    allowable_stress: float = np.inf
    friction: float = 0.0
    structure: Structure | None = None
    method: Method | None = None  # in place of the usual iteration
    wheel_drives: bool = False  # the same flank bears, but the sliding is reversed

    @property
    def pair(self) -> Pair:
        return self.flanks.pair

    @property
    def cells(self) -> FlankCells:
        return self.flanks.cells

    @property
    def drag(self) -> float:
        """Friction on the wheel, along the direction in which a driving worm slides."""
        return -self.friction if self.wheel_drives else self.friction

    @cached_property
    def halfspace(self) -> HalfSpace:
        return HalfSpace(self.cells.tiles, self.surface_compliance)

    def phase(self, phase: float) -> "Phase":
        facing, gap = self.flanks.gaps(phase)
        friction = self.drag * facing.sliding_direction if self.friction else None
        lever = facing.arm if friction is None else facing.arm + wheel_moment(self.cells.flank, facing.point, friction)
        if np.median(lever) <= 0.02 * np.median(facing.arm):
            raise NoSolution("The worm cannot drive the wheel: at this lead angle, load.friction jams the mesh.")
        couplings = self.structure.couplings(self.pair, self.cells, phase, facing, friction) if self.structure else ()
        tips = self.structure.tips_over(self.pair, self.cells, facing) if self.structure else ()
        compliance = Compliance(self.halfspace.under(facing.cell, facing.tooth, tips), couplings)
        return Phase(self, phase, facing, gap, lever, compliance, self.cells.tiles.area[facing.cell])


@dataclass(frozen=True)
class Phase:
    mesh: Mesh
    phase: float
    facing: Facing
    gap: Array
    lever: Array
    compliance: Compliance
    area: Array

    @cached_property
    def first_touch(self) -> float:
        return float((self.gap / self.facing.arm).min())

    def deepened(self, depth: Array) -> "Phase":
        return replace(self, gap=self.gap + depth)

    def loaded(self, torque: float, guess: Guess | int = 400) -> LoadedPhase:
        """Under `torque` in N m. The guess is from this same phase, or is the number of cells expected to touch."""
        area, module = self.area, self.mesh.pair.worm.module
        problem = Problem(self.gap, self.facing.arm, self.lever, self.mesh.allowable_stress * area, 1e3 * torque)
        found = solve(
            problem, self.compliance, first_guess(problem, guess) if isinstance(guess, int) else guess, self.mesh.method
        )
        closed = self.gap[found.loaded] - self.first_touch * self.facing.arm[found.loaded]
        if max(found.dent.max(), closed.max()) > DEEPEST_DENT * module:
            raise Overload(
                "The torque is beyond what the flanks can carry: they would be flattened by more than "
                f"{DEEPEST_DENT * module:.2g} mm, "
                "a fifth of the module. Lower load.torque."
            )
        return self.solved(found)

    def solved(self, found: Solution) -> LoadedPhase:
        loaded, first_touch = found.loaded, self.first_touch
        unloaded = self.gap - first_touch * self.facing.arm
        marked = np.flatnonzero(unloaded <= MARKING)
        marked = marked[np.argsort(unloaded[marked])]
        return LoadedPhase(
            self.phase,
            loaded,
            self.facing[loaded],
            found.force,
            self.area[loaded],
            found.dent,
            self.lever[loaded],
            found.rotation,
            first_touch,
            np.array([self.facing.tooth[marked], self.facing.cell[marked]]),
            tuple(each.within(loaded) for each in self.compliance.couplings),
            found.guess,
            self.mesh.drag,
        )
