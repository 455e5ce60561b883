"""An endless worm from its axial section alone, since a screw motion leaves it as it is.

A point is given by its azimuth θ and its place (a, r) in the section, at x = a + p θ. In the directions x, r and θ, any
load splits into waves in which the next pitch moves like this one but for a phase φ, and these into harmonics:

    u = û(a, r) exp(i k θ)        k = starts φ / 2π + an integer        ∂/∂θ at constant x = i k - p ∂/∂a

Each is a problem on the section's quadrilaterals, with the stiffness K₀ + k K₁ + k² K₂. The phases are 2π (j + ½) / n:
the worm then repeats itself with a change of sign after n pitches, which holds it without a support. Loads that are in
equilibrium within that length act as on an endless one.

The low harmonics bend and twist the shaft, and are solved one by one. The answer to the others is smooth in ln k, and
is taken from a Chebyshev polynomial. The method is our own, and so are its counts; the tests hold it against bricks.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander
from skfem import ElementQuad2
from skfem.models.elasticity import lame_parameters
from skfem.quadrature import get_quadrature

from skewgear.fem.faces import QUAD_ORDER
from skewgear.fem.linear.condensation import bisect, unknowns
from skewgear.geometry import dense
from skewgear.geometry.arrays import Array
from skewgear.geometry.elasticity import Elasticity
from skewgear.geometry.errors import NoSolution
from skewgear.geometry.meshing.axial_section import SectionMesh
from skewgear.geometry.threads import stop_if_abandoned

TURNING = np.array([[0, 0, 0], [0, 0, -1.0], [0, 1, 0]])  # what the turn of the directions adds to ∂u/∂θ
_CHEBYSHEV_POINTS = 18
_LEAF = 6  # quadrilaterals


@dataclass(frozen=True)
class Harmonics:
    """Arrays are [wave, harmonic]. Each harmonic stands for its mirror image too."""

    starts: int
    pitches: int
    count: int

    @cached_property
    def phases(self) -> Array:
        return 2 * np.pi * (np.arange(self.pitches) + 0.5) / self.pitches

    @cached_property
    def orders(self) -> Array:
        """k"""
        first = self.starts * (2 * np.arange(self.pitches) + 1) % (2 * self.pitches) / (2 * self.pitches)
        return first[:, None] + np.arange(max(self.count, 2 * self._low))

    @cached_property
    def solved(self) -> Array:
        """The orders at which the section is solved."""
        low, high = self._logarithms
        smooth = np.exp(low + (high - low) * (chebpts1(_CHEBYSHEV_POINTS) + 1) / 2)
        return np.hstack([self.orders[:, : self._low], np.tile(smooth, (self.pitches, 1))])

    def summed(self, answers: Array, readers: Array, loads: Array) -> Array:
        """[pitches on, reader, load], each of these with its course along the azimuth first and its shape second.

        `answers` is [wave, solved order, reader's shape, load's shape]. The courses are given by their Fourier
        integrals, [wave, harmonic, course].
        """
        shape = readers.shape[2], loads.shape[2], *answers.shape[2:]
        by_wave = np.empty((self.pitches, shape[0] * shape[1], shape[2] * shape[3]), dtype=complex)
        for wave, shares in enumerate(self._shares):
            courses = (readers[wave, :, :, None].conj() * loads[wave, :, None]).reshape(len(shares), -1)
            weights = (shares.T @ courses.view(float)).view(complex)
            by_wave[wave] = weights.T @ answers[wave].reshape(len(weights), -1)
        angles, flat = np.outer(np.arange(self.pitches), self.phases), by_wave.reshape(self.pitches, -1)
        total = (np.exp(1j * angles) / (np.pi * self.pitches) @ flat).real.reshape(-1, *shape)
        return total.transpose(0, 1, 3, 2, 4).reshape(self.pitches, shape[0] * shape[2], -1)

    @property
    def _low(self) -> int:
        return 3 + self.starts

    @property
    def _logarithms(self) -> Array:
        return np.log([self._low, self.orders.shape[1]])

    @cached_property
    def _shares(self) -> Array:
        """[wave, harmonic, solved order]"""
        (low, high), exact, degree = self._logarithms, self._low, _CHEBYSHEV_POINTS - 1
        shares = np.zeros((*self.orders.shape, self.solved.shape[1]))
        shares[:, range(exact), range(exact)] = np.where(self.orders[:, :exact], 1, 0.5)  # 0 is its own image
        place = 2 * (np.log(self.orders[:, exact:]) - low) / (high - low) - 1
        blend = chebvander(place, degree) @ np.linalg.inv(chebvander(chebpts1(degree + 1), degree))
        shares[:, exact:, exact:] = blend * self.solved[:, None, exact:] / self.orders[:, exact:, None]  # as 1 / k
        return shares


def section_answers(
    mesh: SectionMesh, lead: float, material: Elasticity, harmonics: Harmonics, loads: Array, readers: Array
) -> Array:
    """For `Harmonics.summed`. `loads` is [unknown, shape], and `readers` [power of i k, unknown, shape]."""
    acting = np.abs(np.hstack([loads, *readers])).reshape(len(mesh.points), -1).any(axis=1)
    surface = np.setdiff1d(np.flatnonzero(acting), [mesh.leaders, mesh.images])
    kept = np.concatenate([surface, mesh.leaders, mesh.images])
    condensed = _condenser(mesh, kept)
    stiffness, loads, readers = _stiffness(mesh, lead, material), loads[unknowns(kept)], readers[:, unknowns(kept)]
    border = 3 * len(mesh.images)

    def folded(columns: Array, phase: Array) -> Array:
        """The images' rows go to their leaders."""
        rows = np.broadcast_to(columns[..., :-border, :], (len(phase), len(loads) - border, columns.shape[-1])) + 0j
        rows[:, -border:] += phase[:, None, None] * columns[..., -border:, :]
        return rows

    answers = np.empty((*harmonics.solved.shape, readers.shape[2], loads.shape[1]), dtype=complex)
    for order in np.unique(harmonics.solved):
        stop_if_abandoned()
        wave, _ = places = np.nonzero(harmonics.solved == order)
        phase, whole = np.exp(1j * harmonics.phases[wave]), condensed(np.tensordot(order ** np.arange(3), stiffness, 1))
        matrix = folded(folded(whole.T, phase).transpose(0, 2, 1), phase.conj())
        motion = np.linalg.solve(matrix, folded(loads, phase.conj()))
        answers[places] = folded(readers[0] + 1j * order * readers[1], phase).transpose(0, 2, 1) @ motion
    return answers


def _stiffness(mesh: SectionMesh, lead: float, material: Elasticity) -> Array:
    """[power of k, quad, 27, 27], for a radian of azimuth."""
    element, nodes = ElementQuad2(), mesh.points[mesh.quads[:, QUAD_ORDER]]
    where, weight = get_quadrature(element.refdom, 4)
    values, slopes = map(np.array, zip(*(element.lbasis(where, node) for node in range(9)), strict=True))
    values, slopes = values.T, slopes.transpose(2, 0, 1)  # [Gauss point, node, direction]
    jacobian = nodes.transpose(0, 2, 1)[:, None] @ slopes
    determinant, radius = np.linalg.det(jacobian), nodes[..., 1] @ values.T
    if (determinant * determinant[:, :1] <= 0).any():
        raise NoSolution(
            "The volume mesh has an inverted element; try another fem.refinement, or half-space compliance."
        )
    along, outward = np.moveaxis(slopes @ np.linalg.inv(jacobian), -1, 0)
    over_radius = values / radius[..., None]
    # [power of i k, quad, Gauss point, node, its direction, the direction that moves, the one along which]
    gradient = np.zeros((2, *along.shape, 3, 3, 3))
    for direction in range(3):
        gradient[0, ..., direction, direction, :] = np.stack([along, outward, -lead * along / radius[..., None]], -1)
        gradient[1, ..., direction, direction, 2] = over_radius
    gradient[0, ..., 2] += over_radius[..., None, None] * TURNING.T
    gradient *= np.sqrt(np.abs(determinant) * weight * radius)[..., None, None, None, None]
    lame, shear = lame_parameters(material.youngs_modulus, material.poisson_ratio)
    swelling = np.trace(gradient, axis1=-2, axis2=-1)[..., None, None]
    stress = lame * swelling * np.eye(3) + shear * (gradient + gradient.swapaxes(-1, -2))
    left, right = (np.moveaxis(each, 2, 4).reshape(2, len(nodes), 27, -1) for each in (gradient, stress))
    work = left[:, None] @ right.swapaxes(-1, -2)
    return np.array([work[0, 0], 1j * (work[0, 1] - work[1, 0]), work[1, 1]])


def _condenser(mesh: SectionMesh, kept: Array) -> Callable[[Array], Array]:
    """From the quadrilaterals' matrices to that of the kept nodes, by nested dissection as in condensation.py."""
    quads = mesh.quads[:, QUAD_ORDER]
    uses = np.bincount(quads.ravel())
    uses[kept] += 1
    centres = mesh.points[quads[:, -1]]

    def reduced(members: Array) -> tuple[Array, Callable[[Array], Array]]:
        """The nodes that are left, and what gives their matrix."""
        if len(members) > _LEAF:
            parts = [reduced(half) for half in bisect(members, quads[members], centres[members])]
            own = [nodes for nodes, _ in parts]
        else:
            parts, own = [], list(quads[members])
        nodes, seen = np.unique(np.concatenate(own)), np.bincount(quads[members].ravel(), minlength=len(uses))
        inner = nodes[seen[nodes] == uses[nodes]]
        outer = kept if len(members) == len(quads) else np.setdiff1d(nodes, inner)
        place, size, total = np.zeros_like(uses), 3 * len(inner), 3 * len(nodes)
        place[np.concatenate([inner, outer])] = np.arange(len(nodes))
        entries = [(rows[:, None] + total * rows).ravel() for rows in (unknowns(place[each]) for each in own)]

        def matrix(stiffness: Array) -> Array:
            flat = np.zeros(total**2, dtype=complex)
            for where, part in zip(entries, [of(stiffness) for _, of in parts] or stiffness[members], strict=True):
                np.add.at(flat, where, part.ravel())
            front = flat.reshape(total, total).T
            factor, coupling = front[:size, :size], front[size:, :size]
            dense.cholesky(factor)
            dense.divide(coupling, factor)
            dense.add_product(front[size:, size:], -1.0, coupling, coupling)
            return front[size:, size:]

        return outer, matrix

    return reduced(np.arange(len(quads)))[1]
