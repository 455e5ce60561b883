"""How far the cells of a mesh in one phase yield under forces on each other.

    C = H + Σ read G loadᵀ + diag(own)

H is the half-space of each tooth pair, with its tips' images. Each G is a body's or a bearing's compliance between a
few smooth loads. `load` takes the cells' forces to those loads and `read` takes the answer back; they differ only by
friction. `own` is what a cell yields by itself, as by wear within a step. The split is our own.
"""

from dataclasses import dataclass

import numpy as np

from skewgear.contact.compliance.coupling import UNUSED, Coupling, add_coupled, linked
from skewgear.contact.compliance.halfspace import Flats, add_local, blocks
from skewgear.contact.compliance.window import Window
from skewgear.geometry.arrays import Array

_COUPLINGS = 4  # wheel, worm, bearings and the worm's wear; each other number of them would be compiled anew


@dataclass(frozen=True)
class Compliance:
    """All that the solver knows of the bodies. Cells are always given in rising order."""

    flats: Flats
    couplings: tuple[Coupling, ...] = ()
    own: Array | None = None

    @property
    def symmetric(self) -> bool:
        return all(coupling.read is coupling.load for coupling in self.couplings)

    def window(self, cells: Array) -> Window:
        own = np.zeros(len(cells)) if self.own is None else self.own[cells]
        (bounds, entries), (read, load, sizes, between) = blocks(self.flats, cells), linked(self._all_couplings, cells)
        return Window(bounds, entries, own, read, load, sizes, between)

    def deflection(self, loaded: Array, forces: Array, enough: Array, rough: bool = False) -> Array:
        """Of every cell. Where it exceeds `enough`, any value between the two will do. A `rough` one is low."""
        deflection = np.zeros(len(enough))
        if self.own is not None:
            deflection[loaded] = self.own[loaded] * forces
        add_coupled(self._all_couplings, loaded, forces, deflection)
        add_local(self.flats, loaded, forces, enough, rough, deflection)
        return deflection

    @property
    def _all_couplings(self) -> tuple[Coupling, ...]:
        return self.couplings + (UNUSED,) * (_COUPLINGS - len(self.couplings))
