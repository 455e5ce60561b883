"""How the flanks of a body yield to smooth pressure patterns on one of its teeth.

    compliance = M⁻¹ Fᵀ K⁻¹ F M⁻¹        stress = S K⁻¹ F M⁻¹        M = ∫ h hᵀ dA

K is the whole body's stiffness, F holds the nodal forces of the hats h as pressures, and S the gauges. M⁻¹ turns point
forces into the pressure of hats that is nearest to them in least squares, which keeps their sum and their moments.

Friction has the same hats as tractions, and only the gauges read them. On the worm each is balanced by its pitch's
section load, since the shaft has its own part. The method is our own; tooth.py and thread.py carry it out.
"""

from dataclasses import dataclass, replace

import numpy as np

from skewgear.geometry.arrays import Array
from skewgear.geometry.mating.patterns import Patterns
from skewgear.geometry.sparse_rows import SparseRows

SECTION_LOADS = 6  # forces and moments on a shaft's cross-section


@dataclass(frozen=True)
class Influence:
    """A body's answer to unit loads on one pitch, [pitches on, reading, load].

    A point force counts towards each pattern's load by that hat's value at the point. On the worm, the section loads
    come before the patterns, and the matrices hold only for loads in equilibrium.
    """

    stations: Array
    depths: Array
    compliance: Array
    stress: Array  # the gauges' readings, [pitches on, load, gauge]: most loads are idle in a phase
    gauges: Array  # their positions
    resultant: Array  # force and moment about the origin, [6, load]
    traction_stress: Array  # the gauges' readings under forces along x, y and z on each hat; empty without friction

    @property
    def patterns(self) -> Patterns:
        return Patterns(self.stations, self.depths)

    def at_gauge(self, gauge: int | None) -> "Influence":
        """With only that one, if any is named."""
        if gauge is None:
            return self
        stress, tractions = (
            each[..., gauge :: len(self.gauges)].copy() for each in (self.stress, self.traction_stress)
        )
        return replace(self, stress=stress, gauges=self.gauges[[gauge]], traction_stress=tractions)

    @property
    def local_compliance(self) -> Array:
        """Between the patterns of one tooth or one turn of thread."""
        is_shaft = self.compliance.shape[2] > len(self.patterns)
        return held_at_its_section(self.compliance[0], self.resultant) if is_shaft else self.compliance[0]


def traction_patterns(hats: SparseRows, forces: Array, pitches: int, skipped: int = 0) -> Array:
    """[pitch, load] for `Influence.traction_stress`, from point forces and their hats.

    The hats are placed pitch after pitch, each pitch's behind so many `skipped` columns.
    """
    along_axes = [hats.summed(force).reshape(pitches, -1)[:, skipped:] for force in forces.T]
    return np.hstack(along_axes, dtype=np.float32)


def held_at_its_section(compliance: Array, resultant: Array) -> Array:
    """A worm pitch's compliance between its flank loads, held in that same place, so that no length of shaft bends."""
    balanced = np.vstack([-resultant[:, SECTION_LOADS:], np.eye(len(compliance) - SECTION_LOADS)])
    return balanced.T @ compliance @ balanced
