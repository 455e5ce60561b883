"""What service has done to one flank of every tooth, and to the thread's flank that faces it.

Teeth whose depths differ nowhere by more than a tolerance are merged into their mean, which keeps the volume. The wear
loop sets it to at most 5 % of the new pair's lag, so that merging moves no load to speak of. The scheme is our own.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from skewgear.geometry.arrays import Array
from skewgear.geometry.kernels import compiled
from skewgear.geometry.sparse_rows import SparseRows
from skewgear.wear.strain import Strain

CAUSES = CRUSH, FLATTENING, WEAR = 0, 1, 2


@dataclass(frozen=True)
class FlankState:
    """Depths in mm. Teeth with the same history form a group, which is stored once. All starts are alike."""

    groups: Array  # of each tooth
    wheel: Array  # [group, cause, cell]
    worm: Array  # [cause, node of the thread map]
    marks: Array  # dents of a worm that stood still, too small for that map: rows of phase, facing cell and depth
    wheel_rate: Array  # [group, cell]: wear in one pass, during the last step
    worm_rate: Array
    contact: Array  # under the gauge's test, when it was last read: as `Sweep.loaded_cells`
    strain: Strain = field(default_factory=Strain)  # where the teeth flow; those of one group have the same

    @classmethod
    def new(cls, groups: Array, cells: int, nodes: int) -> "FlankState":
        count = groups.max() + 1
        wheel, worm = np.zeros((count, len(CAUSES), cells)), np.zeros((len(CAUSES), nodes))
        return cls(groups, wheel, worm, np.zeros((0, 3)), wheel[:, WEAR].copy(), worm[WEAR].copy(), np.zeros((0, 6)))

    @property
    def sizes(self) -> Array:
        return np.bincount(self.groups)

    @property
    def most_changed(self) -> Array:
        """[cause, cell] of the tooth that has lost most in all."""
        return self.wheel[self.wheel.sum(axis=(1, 2)).argmax()]

    def of_the_deepest_tooth(self) -> "FlankState":
        """As if all teeth were like the one with the deepest place."""
        group = [self.wheel.sum(axis=1).max(axis=1).argmax()]
        return replace(self, groups=0 * self.groups, wheel=self.wheel[group], wheel_rate=self.wheel_rate[group])

    def sharing(self, strain: Strain) -> "FlankState":
        """With the plastic strain that the other flank's load has left."""
        state = replace(self, strain=strain)
        return state.split(strain.kinds(len(self.groups))) if strain.teeth else state

    def split(self, features: Array) -> "FlankState":
        """A copy in which teeth share a group only if their rows of `features` agree too."""
        _, first, groups = np.unique(
            np.column_stack([self.groups, features]), axis=0, return_index=True, return_inverse=True
        )
        parents = self.groups[first]
        return replace(
            self, groups=groups, wheel=self.wheel[parents], wheel_rate=self.wheel_rate[parents], worm=self.worm.copy()
        )

    def merged(self, features: Array, tolerance: float) -> "FlankState":
        """Groups with the same features and nearly the same depths become one, which keeps their volume."""
        features = np.column_stack([features, self.strain.kinds(len(self.groups))])
        features = features[np.unique(self.groups, return_index=True)[1]]
        leaders: list[int] = []
        joined = np.zeros(len(self.wheel), dtype=np.int64)
        for group in np.argsort(-self.sizes, kind="stable").tolist():
            alike = (
                number
                for number, leader in enumerate(leaders)
                if np.array_equal(features[leader], features[group])
                and np.abs(self.wheel[leader] - self.wheel[group]).max() <= tolerance
            )
            joined[group] = next(alike, len(leaders))
            leaders += [group] * bool(joined[group] == len(leaders))
        shares = (joined == np.arange(len(leaders))[:, None]) * self.sizes
        shares = shares / shares.sum(axis=1, keepdims=True)
        return replace(
            self,
            groups=joined[self.groups],
            wheel=np.tensordot(shares, self.wheel, 1),
            wheel_rate=shares @ self.wheel_rate,
        )


@compiled()
def depths_at(
    wheel: Array, worm: Array, groups: Array, tooth: Array, first_tooth: int, cell: Array, thread: SparseRows
) -> tuple[Array, Array, Array]:
    """In each facing cell: all that both flanks have lost; and what the wheel's and the worm's roughness have.

    `groups` are those of the teeth from `first_tooth` on, and `thread` has the cells' weights on the thread map.
    """
    total, on_wheel, on_worm = np.empty(len(cell)), np.empty(len(cell)), np.empty(len(cell))
    for i in range(len(cell)):
        group, dent, lost = groups[tooth[i] - first_tooth], 0.0, 0.0
        for k in range(thread.columns.shape[1]):
            node, weight = thread.columns[i, k], thread.values[i, k]
            dent, lost = dent + weight * worm[CRUSH, node], lost + weight * (worm[FLATTENING, node] + worm[WEAR, node])
        on_wheel[i], on_worm[i] = wheel[group, FLATTENING, cell[i]] + wheel[group, WEAR, cell[i]], lost
        total[i] = wheel[group, CRUSH, cell[i]] + on_wheel[i] + dent + lost
    return total, on_wheel, on_worm
