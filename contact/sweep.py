"""The mesh through the phases of one pitch, and the envelopes that they leave on both bodies."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from skewgear.contact.loaded_mesh import LoadedPhase, Mesh, Phase
from skewgear.geometry.arrays import Array
from skewgear.geometry.mating.thread_map import ThreadMap


def phases_of(mesh: Mesh, count: int, part: slice = slice(None)) -> Iterator[Phase]:
    return (mesh.phase((index + 0.5) / count) for index in range(count)[part])


def load_in_turn(phases: Iterable[Phase], torque: float, expected: int = 400) -> Iterator[LoadedPhase]:
    """Each phase on the flanks as they are: no dent is carried from one to the next."""
    for phase in phases:
        loaded = phase.loaded(torque, expected)
        expected = len(loaded.guess.window)
        yield loaded


@dataclass(frozen=True)
class Sweep:
    mesh: Mesh
    torque: float
    phases: tuple[LoadedPhase, ...]

    def with_true_first_touch(self) -> "Sweep":
        """First touch taken from the flanks themselves, not from their cells. For new flanks only."""
        starts = np.array([phase.marked[:, 0] for phase in self.phases]).T
        lags = self.mesh.flanks.first_touch(np.array([phase.phase for phase in self.phases]), *starts)
        return replace(
            self,
            phases=tuple(replace(phase, first_touch=float(lag)) for phase, lag in zip(self.phases, lags, strict=True)),
        )

    @cached_property
    def thread_map(self) -> ThreadMap:
        return ThreadMap.for_phases(self.mesh.pair, self.mesh.cells.flank, len(self.phases))

    def wheel_envelope(self, fields: Iterable[Array]) -> Array:
        """The greatest value in each cell, of a field over the loaded cells of each phase."""
        envelope = np.zeros(len(self.mesh.cells))
        for phase, field in zip(self.phases, fields, strict=True):
            np.maximum.at(envelope, phase.touch.cell, field)
        return envelope

    def loaded_cells(self) -> Array:
        """Rows of phase, tooth, cell, pressure, dent and sliding path per radian. Phases count from 0 in the pitch."""
        tables = [
            np.broadcast_arrays(
                int(each.phase * len(self.phases)),
                each.touch.tooth,
                each.touch.cell,
                each.pressure,
                each.dent,
                each.touch.sliding_path,
            )
            for each in self.phases
        ]
        return np.hstack(tables).T.astype(np.float32)

    def pattern(self, loaded: bool) -> Array:
        """The cells that touch in any phase: under load, or through marking compound without."""
        cells = np.concatenate([phase.touch.cell if loaded else phase.marked[1] for phase in self.phases])
        return np.isin(np.arange(len(self.mesh.cells)), cells)

    def worm_envelope(self, fields: Iterable[Array]) -> Array:
        thread = self.thread_map
        return np.max(
            [thread.envelope(phase.touch, field) for phase, field in zip(self.phases, fields, strict=True)], axis=0
        )
