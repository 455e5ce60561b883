"""One phase of a mesh that may yield: its cells, joined to the hats of the solids."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Protocol

import numpy as np

from skewgear.contact.loaded_mesh import LoadedPhase, Phase
from skewgear.contact.plastic.dent import Dents, Lanes
from skewgear.contact.plastic.denting import Denting
from skewgear.contact.plastic.yielding import TOLERANCE, FlankLoads, FlowingBody, Yielding
from skewgear.contact.solvers.active_sets import Problem
from skewgear.contact.solvers.widening import Guess, Solution, solve
from skewgear.geometry.arrays import Array, turned

if TYPE_CHECKING:
    from scipy.sparse import csr_array

BODIES = "wheel", "worm"


class Roots(Protocol):
    def root_strain(self, history: Array) -> float: ...

    def root_ceiling(self, strain: float) -> float: ...


@dataclass(frozen=True)
class Plasticity:
    """Of one flank. Only the bodies that may flow have `flanks` and `roots`."""

    dents: Dents
    flanks: dict[str, FlankLoads]
    roots: dict[str, Roots]
    steps: int  # of a load that rises from nothing
    first_pitch: int = 0  # of the worm's row: the one that faces tooth 0

    def ceilings(self, strains: dict[str, float]) -> tuple[float, float]:
        wheel, worm = (self.roots[body].root_ceiling(strains[body]) if body in strains else np.inf for body in BODIES)
        return wheel, worm

    def spread(self, phase: Phase, body: str, rubbing: bool = False) -> "csr_array":
        """[facing cell, load of the body's hats], for a unit normal force; if `rubbing`, with its friction."""
        from scipy.sparse import csr_array

        mesh, facing, flank = phase.mesh, phase.facing, self.flanks[body]
        force = facing.normal + mesh.drag * facing.sliding_direction if rubbing else facing.normal
        if body == "wheel":
            hats = flank.patterns.values(mesh.cells.face[facing.cell], mesh.cells.depth[facing.cell])
            pitch, force = facing.tooth, turned(force, -(facing.tooth + phase.phase) * mesh.pair.wheel.pitch_angle)
        else:
            hats = flank.patterns.values(facing.azimuth, mesh.pair.worm.depth(facing.radius))
            pitch, force = self.first_pitch - facing.tooth, -force @ mesh.pair.pose.axes
        count = len(flank.pitches)
        columns = (3 * hats.indices.reshape(-1, 4, 1) + np.arange(3)) * count + (pitch - flank.pitches.start)[
            :, None, None
        ]
        values, starts = hats.data.reshape(-1, 4, 1) * force[:, None], 12 * np.arange(len(facing) + 1)
        return csr_array((values.ravel(), columns.ravel(), starts), (len(facing), 3 * len(flank.patterns) * count))


def lanes_of(phase: Phase) -> Lanes:
    facing, cells = phase.facing, phase.mesh.cells
    tooth = facing.tooth - facing.tooth.min()
    return Lanes(cells.tiles, facing.cell, tooth, cells.column[facing.cell], cells.row[facing.cell])


def elastic(phase: Phase, torque: float, guess: Guess | None = None) -> Solution:
    """Under `torque` in N m, however high."""
    problem = Problem(phase.gap, phase.facing.arm, phase.lever, np.inf * phase.area, 1e3 * torque)
    return solve(problem, phase.compliance, guess)


class YieldingPhase(Yielding):
    """`dents` are [body, facing cell], and `histories` are the solids'. The phase's gaps hold what both have left."""

    def __init__(
        self,
        phase: Phase,
        plasticity: Plasticity,
        dents: Array | None = None,
        histories: dict[str, Array] | None = None,
    ) -> None:
        self.phase, self._plasticity, self._started = phase, plasticity, False
        facing, lanes = phase.facing, lanes_of(phase)
        dents = np.zeros((2, len(facing))) if dents is None else dents
        self.bodies = {}
        for body, flank in plasticity.flanks.items():
            read = plasticity.spread(phase, body)
            load = plasticity.spread(phase, body, rubbing=True) if phase.mesh.drag else read
            self.bodies[body] = FlowingBody(flank, read, load, (histories or {}).get(body))
        contact = Denting(facing.arm, phase.lever, phase.area, phase.compliance, plasticity.dents, lanes, dents)
        gap = phase.gap - dents.sum(axis=0) - sum(body.set for body in self.bodies.values())
        super().__init__(gap, contact, self.bodies.values())

    @property
    def root_strains(self) -> dict[str, float]:
        return {name: self._plasticity.roots[name].root_strain(body.history) for name, body in self.bodies.items()}

    def start(self, near: Solution) -> None:
        self.contact.start(near)
        self._started = True

    def usages(self, torque: float) -> dict[str, float]:
        """The greatest elastic stress over its yield stress: under the band, and in each body."""
        self.start(elastic(self.phase, torque))
        contact = self.contact
        under_band = contact.law.usage((contact.force / contact.area)[contact.window], contact.band())
        return {"flank": under_band} | {name: body.usage(contact.force) for name, body in self.bodies.items()}

    def load(self, torque: float, stop: float = np.inf, tolerance: float = TOLERANCE) -> None:
        """One step to `torque` in N m, or until the wheel lags by `stop`."""
        if not self._started:
            self.start(elastic(self.phase, torque))
        self.step(1e3 * torque, stop, tolerance)

    def loaded(self) -> LoadedPhase:
        """Its dents are all that the flanks have given way for good, so they do not depend on the bricks' share."""
        contact = self.contact
        on = np.flatnonzero(contact.force)
        wheel, worm = (
            np.maximum(dent + (self.bodies[body].set if body in self.bodies else 0), 0)[on]
            for body, dent in zip(BODIES, contact.before, strict=True)
        )
        found = self.phase.solved(
            Solution(on, contact.force[on], wheel + worm, contact.rotation, Guess(contact.window))
        )
        return replace(found, wheel_dent=wheel, root_ceilings=self._plasticity.ceilings(self.root_strains))
