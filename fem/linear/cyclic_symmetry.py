"""A whole wheel from one condensed pitch, by cyclic symmetry.

All n pitches are alike, so a load on one of them splits into waves, in each of which a pitch's neighbour moves like the
pitch itself but for a phase φ. Each wave is a problem on the border of a single pitch:

    u = P v        Pᴴ K P v = Pᴴ f        the answer k pitches on = Σ exp(i k φ) u(φ) / n

P takes the leading nodes' motion v to their images, turned and multiplied by exp(i φ) for each pitch between them.
With φ = 2 π j / n, the sum over all waves is exact. After D. L. Thomas (1979), Dynamics of rotationally periodic
structures; seen second hand.

Many loads on the flank leave nearly the same forces on the border. So the waves are solved for an orthogonal basis of
those, which misses none by more than about 1e-6.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.sparse import bsr_array, csr_array

from skewgear.fem.bricks import Bricks
from skewgear.fem.linear.condensation import Condensed, unknowns
from skewgear.geometry import dense
from skewgear.geometry.arrays import Array
from skewgear.geometry.kernels import compiled
from skewgear.geometry.threads import side_by_side, stop_if_abandoned

_LEAST_SHARE = 1e-6  # of a singular value, against the greatest


@dataclass(frozen=True)
class Border:
    """The condensed pitch's nodes: each is the image of its `leader` among them, `shift` pitches on."""

    leader: Array
    shift: Array


def turn_back(bricks: Bricks, columns: csr_array, shift: Array, turn: Array) -> csr_array:
    """Takes each node's vectors into its leader's frame, where it follows the leader but for the phase.

    `turn` carries a pitch's vectors to the next. The bricks change in place, and the new columns are returned.
    """
    back = np.array([np.linalg.matrix_power(turn, count).T for count in range(shift.max() + 1)])[shift]
    for brick in np.flatnonzero(shift[bricks.nodes].any(axis=1)):
        stiffness, own = bricks.stiffness[brick], back[bricks.nodes[brick]]
        for _ in ("rows", "columns"):
            stiffness[:] = (own @ stiffness.reshape(27, 3, 81)).reshape(81, 81).T
    whole = csr_array(bsr_array((back, np.arange(len(back)), np.arange(len(back) + 1))))
    whole.eliminate_zeros()
    return whole @ columns


def influence(pitch: Condensed, border: Border, pitches: int) -> Array:
    """Entry [k, column, load] is what a column reads k pitches on from the loaded one. The pitch is turned back."""
    leaders, place = np.unique(border.leader, return_inverse=True)
    shift, target, size = np.repeat(border.shift, 3), unknowns(place), 3 * len(leaders)
    gather = csr_array((np.ones(len(target)), (target, np.arange(len(target)))))
    basis, shares = _basis(pitch.forces[:, : pitch.work.shape[1]].astype(float))
    waves = np.arange(pitches // 2 + 1)
    standing = 2 * waves % pitches == 0  # these are real; any other stands for its mirror image too
    spectrum = np.zeros((len(waves), 2, len(pitch.work), len(shares)), dtype=np.float32)  # real and imaginary

    def solve(some: Array) -> None:
        room = np.empty((size, size), dtype=complex)
        for wave in some:
            stop_if_abandoned()
            phase, matrix = np.exp(2j * np.pi * wave / pitches * shift), room.T
            _fold(room, pitch.stiffness.T, target, phase)
            if standing[wave]:
                phase, matrix = phase.real, np.asfortranarray(matrix.real)
            motion = phase[:, None] * _solved(matrix, gather @ (phase.conj()[:, None] * basis))[target]
            for reading, part in zip(spectrum[wave], [np.real, np.imag][: 2 - standing[wave]], strict=False):
                dense.add_product(reading.T, 1.0, part(motion).astype(np.float32, order="C").T, pitch.forces.T)

    # A real wave takes a third of the time.
    order = np.argsort(standing, kind="stable")
    middle = np.count_nonzero(np.cumsum(3 - 2 * standing[order]) <= np.sum(3 - 2 * standing) / 2 + 1)
    side_by_side(partial(solve, order[:middle]), partial(solve, order[middle:]))
    weights = np.where(standing, 1, 2) / pitches * np.exp(2j * np.pi * np.outer(np.arange(pitches), waves) / pitches)
    on_basis = np.tensordot(np.stack([weights.real, -weights.imag], axis=-1).astype(np.float32), spectrum, 2)
    result = (on_basis.reshape(-1, len(shares)) @ shares.astype(np.float32)).reshape(pitches, *pitch.work.shape)
    result[0] += pitch.work
    return result


def _basis(forces: Array) -> tuple[Array, Array]:
    """Two factors of the forces."""
    sizes = np.linalg.norm(forces, axis=0) + 1e-300
    unit = forces / sizes
    squares, modes = np.linalg.eigh(unit.T @ unit)
    modes = modes[:, squares >= _LEAST_SHARE**2 * squares[-1]]
    return unit @ modes, modes.T * sizes


def _solved(matrix: Array, loads: Array) -> Array:
    """The matrix is used up."""
    rows = np.asfortranarray(loads.conj().T)
    dense.cholesky(matrix)
    dense.divide(rows, matrix)
    dense.divide(rows, matrix, adjoint=False)
    return rows.conj().T


@compiled(allocates=False)
def _fold(matrix: Array, stiffness: Array, target: Array, phase: Array) -> None:
    """The leaders' stiffness in one wave. Both matrices come transposed, so that their upper triangles count."""
    for i in range(len(matrix)):
        for j in range(i, len(matrix)):
            matrix[i, j] = 0
    for i in range(len(target)):
        for j in range(i, len(target)):
            entry = stiffness[i, j] * phase[i] * phase[j].conjugate()
            if target[i] <= target[j]:
                matrix[target[i], target[j]] += entry
            if target[j] <= target[i] and i != j:
                matrix[target[j], target[i]] += entry.conjugate()
