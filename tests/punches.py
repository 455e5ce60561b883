"""Elastic punches on a flat that dents, and may flow in bricks as well."""

import numpy as np
from scipy.sparse import csr_array, diags_array, kron

from skewgear.contact.compliance.cells import Compliance
from skewgear.contact.compliance.halfspace import HalfSpace
from skewgear.contact.plastic.dent import Dents, Lanes
from skewgear.contact.plastic.denting import Denting
from skewgear.contact.plastic.yielding import FlowingBody, Yielding
from skewgear.contact.solvers.widening import solve
from skewgear.fem.plastic.elements import NODES, Elements, shape_functions
from skewgear.fem.plastic.factor import Row
from skewgear.fem.plastic.hat_loads import HatLoads
from skewgear.fem.plastic.solid import Solid
from skewgear.geometry.mating.patterns import Patterns
from skewgear.geometry.meshing.curving import BRICK_NODES
from tests.planes import plane, pressed

LENGTH = 1000.0  # of a cylinder


def lattice(*counts):
    """Points in the unit cube, and bricks."""
    cells = np.stack(np.meshgrid(*map(np.arange, counts), indexing="ij"), axis=-1).reshape(-1, 1, 3)
    points, nodes = np.unique((cells + BRICK_NODES[:NODES]).reshape(-1, 3), axis=0, return_inverse=True)
    return points / counts, nodes.reshape(-1, NODES)


def punched(x, y, shape, forces, strength, punch_compliance, brick=None):
    """For each force: the contact, and the depth that stays in each cell. `shape` gives the gap from x and y."""
    tiles = plane(x, y)[0]
    cells, gap = np.arange(len(tiles.area)), shape(*tiles.centre.T[:2])
    halfspace = HalfSpace(tiles, strength.elasticity.surface_compliance + punch_compliance)
    compliance, ones = Compliance(halfspace.under(cells, 0 * cells)), np.ones_like(gap)
    law = Dents((strength, None), (brick / 2 if brick else np.inf, np.inf))
    lanes = Lanes(tiles, cells, 0 * cells, *divmod(cells, len(y) - 1))
    contact = Denting(ones, ones, tiles.area, compliance, law, lanes, np.zeros((2, len(cells))))
    contact.start(solve(pressed(tiles, gap, forces[0]), compliance))
    yielding = Yielding(gap, contact, [section(strength, brick, tiles.centre[:, 1])] if brick else [])
    for force in forces:
        yielding.step(force)
        yield contact, yielding.gap - gap + contact.dent


def cylinder(radius, line_loads, strength, punch_compliance, brick=None):
    """The depth that stays in the middle, after each load."""
    x, y, forces = [-LENGTH / 2, LENGTH / 2], np.linspace(-2.5, 2.5, 126), LENGTH * np.array(line_loads)
    steps = punched(x, y, lambda _, y: y**2 / (2 * radius), forces, strength, punch_compliance, brick)
    return np.array([depth[len(depth) // 2] for _, depth in steps])


def section(strength, brick, cells):
    """In plane strain, with bricks that grow away from the contact. As on a tooth, there are two hats to a brick."""
    half, growing = int(np.ceil(2.5 / brick)), brick * np.cumsum(1.6 ** np.arange(1, 7))
    side = np.r_[brick * np.arange(half + 1), brick * half + growing]
    across, down = np.r_[-side[:0:-1], side], np.r_[0, brick * np.cumsum(0.5 * 1.35 ** np.arange(11))]
    cube, nodes = lattice(1, len(across) - 1, len(down) - 1)
    y, z = (
        np.interp(at, np.linspace(0, 1, len(each)), each) for at, each in zip(cube.T[1:], (across, down), strict=True)
    )
    points = np.column_stack([cube[:, 0], y, z])
    held = (cube[:, 2:] == 1) | [True, False, False]
    solid = Solid(Elements.of(points, nodes), strength, points[nodes].mean(axis=1), Row.single(len(points)), held)

    patterns = Patterns(brick * np.linspace(-half, half, 4 * half + 1), np.array([0.0, 1.0]))
    top = nodes[(z[nodes].min(axis=1) == 0) & (np.abs(y[nodes].mean(axis=1)) < brick * half)]
    gauss = 0.5 + np.array([-1, 1]) / np.sqrt(12)
    places = np.array([[a, (b + part) / 2, 0] for a in gauss for part in (0, 1) for b in gauss])
    weights = np.tile(shape_functions(places)[0], (len(top), 1))
    rows = np.repeat(np.arange(len(weights)), NODES)
    value = csr_array((weights.ravel(), (rows, np.repeat(top, 8, axis=0).ravel())), (len(weights), len(points)))
    hats = patterns.values(value @ y, value @ cube[:, 0])
    weighted = diags_array(np.full(len(weights), brick / 8)) @ hats
    loads = HatLoads(solid, patterns, range(1), value.T @ weighted, np.linalg.inv((hats.T @ weighted).toarray()))
    read = csr_array(kron(patterns.values(cells, 0 * cells + 0.5), [[0, 0, 1.0]]))
    return FlowingBody(loads, read, read / LENGTH)
