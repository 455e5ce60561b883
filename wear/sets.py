"""How far plastic strain has moved one flank of the teeth and of the thread.

It is read anew from the strain, so a tooth that was bent through its other flank stands proud on this one.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from skewgear.contact.loaded_mesh import Phase
from skewgear.contact.plastic.phase import Plasticity
from skewgear.geometry.arrays import Array
from skewgear.geometry.errors import NoSolution
from skewgear.wear.strain import History, Strain

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Row = tuple[History | None, ...]  # the wheel's has one for each tooth, and the worm's one in all


class Sets:
    """`first_tooth` and `count` are the track's."""

    def __init__(self, plasticity: Plasticity, phases: Sequence[Phase], first_tooth: int, count: int) -> None:
        self.plasticity, self._phases, self._first_tooth, self._count = plasticity, phases, first_tooth, count
        self.spread = lru_cache(None)(self._spread)
        self._on_hats, self._root_strain = lru_cache(200)(self._read), lru_cache(200)(self._at_root)
        self.per_load: dict[str, list[float]] = {body: [] for body in plasticity.flanks}  # usages of unstrained rows

    def teeth(self, pitch: int) -> Array:
        """Which stand in the wheel's row."""
        return (np.array(self.plasticity.flanks["wheel"].pitches) - self._first_tooth - pitch) % self._count

    def row(self, body: str, strain: Strain, pitch: int, phase: int) -> Row:
        return (
            tuple(map(strain.teeth.get, self.teeth(pitch).tolist()))
            if body == "wheel"
            else (strain.threads.get(phase),)
        )

    def history(self, body: str, row: Row) -> Array:
        whole = self.plasticity.flanks[body].solid.new_history()
        parts = whole.transpose(1, 0, 2) if body == "wheel" else whole.reshape(1, -1, whole.shape[-1])
        for part, own in zip(parts, row, strict=False):
            if own and own.places.max() >= len(part):
                raise NoSolution("The stored plastic strain is that of another mesh. Run without --resume.")
            if own:
                part[own.places] = own.values
        return whole

    def depth(self, body: str, strain: Strain, pitch: int, phase: int) -> Array | float:
        """In each facing cell."""
        if body not in self.plasticity.flanks or not any(row := self.row(body, strain, pitch, phase)):
            return 0.0
        return self.spread(body, phase) @ self._on_hats(body, row)

    def of_tooth(self, strain: Strain, tooth: int) -> Array | float:
        """In each cell of its flank."""
        if tooth not in strain.teeth:
            return 0.0
        cells, flank = self._phases[0].mesh.cells, self.plasticity.flanks["wheel"]
        middle = len(flank.pitches) // 2
        row = self.row("wheel", strain, int(self.teeth(0)[middle]) - tooth, 0)
        moved = self._on_hats("wheel", row).reshape(len(flank.patterns), 3, -1)[..., middle]
        normal = np.cross(cells.tiles.along, cells.tiles.across) / cells.tiles.area[:, None]
        normal *= np.sign(cells.flank * np.cross(cells.tiles.centre, normal)[:, 2].sum())
        return (flank.patterns.values(cells.face, cells.depth) @ moved * normal).sum(axis=1)

    def root_strains(self, strain: Strain) -> dict[str, float]:
        """The greatest of any tooth, and of the thread in any phase."""
        histories = {"wheel": strain.distinct, "worm": list(strain.threads.values())}
        return {
            body: max((self._root_strain(body, each) for each in histories[body]), default=0.0)
            for body in self.plasticity.flanks
        }

    def most_strained(self, strain: Strain) -> dict[str, Array]:
        """The histories of the rows round the tooth, and in the phase, whose root is strained most."""
        found = {}
        for body, histories in {"wheel": strain.teeth, "worm": strain.threads}.items():
            if histories:
                worst = max(
                    (self._root_strain(body, own), own.values[:, -1].max(), at) for at, own in histories.items()
                )[2]
                pitch = int(self.teeth(0)[len(self.teeth(0)) // 2]) - worst if body == "wheel" else 0
                found[body] = self.history(body, self.row(body, strain, pitch, worst))
        return found

    def _spread(self, body: str, phase: int) -> "csr_array":
        return self.plasticity.spread(self._phases[phase], body)

    def _read(self, body: str, row: Row) -> Array:
        flank = self.plasticity.flanks[body]
        return flank.read(flank.solid.at_rest(self.history(body, row)))

    def _at_root(self, body: str, history: History) -> float:
        return self.plasticity.roots[body].root_strain(self.history(body, (history,)))
