"""The bricks on real, curved meshes: patch test, beam, and the same problem solved whole."""

from functools import cache

import numpy as np
import pytest
from scipy.sparse import coo_array, csr_array
from scipy.sparse.linalg import splu
from skfem import Basis, ElementHex2, ElementVector
from skfem.models.elasticity import lame_parameters, linear_elasticity

from skewgear.fem.bricks import assemble, brick_basis
from skewgear.fem.faces import face_points, stress_gauges
from skewgear.fem.linear.readings import greatest_tension
from skewgear.fem.linear.tooth import respond
from skewgear.geometry.flank import Flank
from skewgear.geometry.generation.worm import Worm
from skewgear.geometry.meshing.bodies import WheelBody
from skewgear.geometry.meshing.bricks import mesh_pitch, repeated
from skewgear.geometry.meshing.curving import BRICK_NODES
from skewgear.geometry.meshing.grading import Division, Grading, wheel_grading
from skewgear.geometry.types.worm import WormPair
from tests.pairs import STEEL, WHEELS, hobbed

GRADIENT = np.array([[3, 1, -2], [0.5, -1, 2], [1, 4, 2]]) * 1e-4


def stiffness(points, bricks):
    made = assemble(points, bricks, STEEL)
    unknowns = (3 * made.nodes[:, :, None] + np.arange(3)).reshape(-1, 81)
    rows, columns = np.broadcast_arrays(unknowns[:, :, None], unknowns[:, None, :])
    return coo_array((made.stiffness.ravel(), (rows.ravel(), columns.ravel()))).tocsc()


def solved(matrix, held, motion, force):
    free = np.flatnonzero(~np.repeat(held, 3))
    motion = np.where(held[:, None], motion, 0.0).ravel()
    factor = splu(matrix[free][:, free].tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    motion[free] = factor.solve((force.ravel() - matrix @ motion)[free])
    return motion.reshape(-1, 3)


@cache
def tooth(kind):
    wheel = WHEELS[kind]()
    return mesh_pitch(WheelBody(wheel, 8), wheel_grading(wheel, Flank.RIGHT, 8, 0.5))


@pytest.mark.parametrize("kind", WHEELS)
def test_patch_test_on_a_curved_tooth(kind):
    points, bricks = tooth(kind).points, tooth(kind).cells[0].data
    # A face's centre node belongs to one brick only if that face is on the skin.
    alone = np.bincount(bricks.ravel())[bricks[:, 20:26]] == 1
    on_face = np.array([((node != 0.5) & (node == BRICK_NODES)).any(axis=1) for node in BRICK_NODES[20:26]])
    skin = np.isin(np.arange(len(points)), bricks[alone.astype(int) @ on_face > 0])
    exact = (points - points.mean(axis=0)) @ GRADIENT.T
    error = np.abs(solved(stiffness(points, bricks), skin, exact, 0 * points) - exact).max() / np.abs(exact).max()
    print("patch test", kind, error)
    assert (~skin).sum() > 500
    assert error < 1e-10


def test_gauges_read_a_uniform_stress():
    mesh, pull = tooth("spiroid"), 100 / STEEL.youngs_modulus * (1 - STEEL.poisson_ratio)
    gauges = stress_gauges(face_points(mesh.points, mesh.cells[2].data, 2), STEEL)
    assert greatest_tension((pull * mesh.points).ravel() @ gauges) == pytest.approx(100)


def test_a_cantilever_bends_as_timoshenko_says():
    counts, size = np.array([20, 2, 2]), np.array([100, 4, 6.0])
    grid = np.indices(counts).reshape(3, -1).T[:, None] + BRICK_NODES
    places, bricks = np.unique(grid.reshape(-1, 3), axis=0, return_inverse=True)
    points = places * size / counts
    end, force = points[:, 0] == 100, np.zeros_like(points)
    force[end, 2] = 10 / end.sum()
    sag = solved(stiffness(points, bricks.reshape(-1, 27)), points[:, 0] == 0, 0 * points, force)[end, 2].mean()
    beam = 10 * 100**3 / (3 * STEEL.youngs_modulus * 72) + 10 * 100 / (5 / 6 * 24 * STEEL.shear_modulus)
    print("cantilever", sag / beam - 1)
    assert sag == pytest.approx(beam, rel=0.01)


def test_the_fast_assembly_is_scikit_fems_own():
    mesh = tooth("worm")
    nodes, bricks = np.unique(mesh.cells[0].data[::9], return_inverse=True)
    points, bricks = mesh.points[nodes], bricks.reshape(-1, 27)
    basis = Basis(brick_basis(points, bricks).mesh, ElementVector(ElementHex2()), intorder=4)
    stock = linear_elasticity(*lame_parameters(STEEL.youngs_modulus, STEEL.poisson_ratio)).assemble(basis)
    theirs = np.zeros(basis.N)
    for direction, unknowns in enumerate(basis.split_indices()):
        theirs[unknowns] = np.sin(basis.doflocs[:, unknowns].T @ GRADIENT.T * 1e3)[:, direction]
    ours = np.sin(points @ GRADIENT.T * 1e3).ravel()
    assert ours @ stiffness(points, bricks) @ ours == pytest.approx(theirs @ stock @ theirs, rel=1e-9)


def test_one_pitch_and_its_waves_give_the_whole_wheel():
    wheel = hobbed(WormPair(60, 88, 12), 20, Worm(4, 1, 44, *np.radians([22, 22])))
    body, one = WheelBody(wheel, 12), Division(1)
    mesh = mesh_pitch(
        body, Grading(Flank.RIGHT, ((-6, 6), (6, 6)), height=Division(2), inward=one, fillet=Division(2), rim=one)
    )
    node = mesh.cells[1].data[0, -1]
    columns = csr_array((np.ones(3), (3 * node + np.arange(3), np.arange(3))), shape=(mesh.points.size, 3))
    by_waves = respond(body, mesh, STEEL, columns, 3, 20)

    points, bricks = repeated(body, mesh, range(20))
    points, joined = np.unique(points.round(7) + 0.0, axis=0, return_inverse=True)  # closes the ring
    images = [np.linalg.norm(points - body.next_pitch(mesh.points[node], k), axis=1).argmin() for k in range(20)]
    force, radius = np.zeros_like(points), np.hypot(points[:, 0], points[:, 1])
    force[images[0], 0] = 1
    whole = solved(stiffness(points, joined[bricks]), radius < radius.min() + 0.2, 0 * points, force)
    turned_back = [body.next_pitch(whole[image], -k) for k, image in enumerate(images)]
    assert by_waves[:, :, 0] == pytest.approx(np.array(turned_back), abs=1e-5 * float(by_waves.max()))
