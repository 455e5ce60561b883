"""gmsh's structured meshes of six-sided blocks, and of four-sided patches. This runs in gmsh's own process."""

from typing import TypedDict

import gmsh
import numpy as np

from skewgear.geometry.arrays import Array
from skewgear.geometry.meshing.cad import Face, add_face, add_solids, gmsh_model

_BRICK, _QUAD, _FLAT_QUAD = 12, 10, 3  # gmsh's numbers for 27, 9 and 4 nodes


class Block(TypedDict):
    faces: dict[str, Face]
    ends: Array  # [edge, end, 3]
    divisions: list[tuple[int, float, bool]]  # of each edge, as in `Division`


class MeshedFace(TypedDict):
    nodes: Array
    quads: Array
    parameters: Array  # [quad, corner, (u, v)]


class Meshed(TypedDict):
    """Nodes are known by their tags, and come in gmsh's order."""

    tags: Array
    points: Array
    interior: Array
    bricks: Array
    faces: list[dict[str, MeshedFace]]  # of each block
    brick_nodes: Array  # in the unit cube
    quad_nodes: Array


def mesh_blocks(blocks: list[Block]) -> Meshed:
    with gmsh_model():
        solids = add_solids([list(block["faces"].values()) for block in blocks])
        gmsh.model.occ.synchronize()
        faces = [
            _structure(gmsh.model.getAdjacencies(3, solid)[1].tolist(), block)
            for solid, block in zip(solids, blocks, strict=True)
        ]
        for solid in solids:
            gmsh.model.mesh.setTransfiniteVolume(solid)
        return _meshed(3, faces)


def mesh_patches(patches: list[Block]) -> Meshed:
    """Each has a single face, and the mesh has no bricks."""
    with gmsh_model():
        surfaces = [list(map(add_face, patch["faces"].values())) for patch in patches]
        gmsh.model.occ.synchronize()
        return _meshed(2, list(map(_structure, surfaces, patches)))


def _meshed(dimension: int, faces: list[dict[str, int]]) -> Meshed:
    mesh = gmsh.model.mesh
    gmsh.option.setNumber("Mesh.LcIntegrationPrecision", 1e-5)
    gmsh.option.setNumber("Mesh.SecondOrderLinear", 1)  # its own projection takes longer than all the rest
    mesh.generate(dimension)
    corners = {tag: _corner_parameters(tag) for named in faces for tag in named.values()}
    mesh.setOrder(2)
    tags, positions, _ = mesh.getNodes()
    points = np.zeros((int(tags.max()) + 1, 3))
    points[tags] = positions.reshape(-1, 3)
    return Meshed(
        faces=[{name: _curved_face(tag, corners[tag], points) for name, tag in named.items()} for named in faces],
        tags=tags,
        points=points[tags],
        interior=mesh.getNodes(3)[0],
        bricks=mesh.getElementsByType(_BRICK)[1].reshape(-1, 27),
        brick_nodes=(mesh.getElementProperties(_BRICK)[4].reshape(27, -1) + 1) / 2,
        quad_nodes=(mesh.getElementProperties(_QUAD)[4].reshape(9, -1) + 1) / 2,
    )


def _corner_parameters(tag: int) -> Array:
    """[quad, corner, 2]"""
    quads = gmsh.model.mesh.getElementsByType(_FLAT_QUAD, tag)[1].reshape(-1, 4)
    nodes, _, parameters = gmsh.model.mesh.getNodes(2, tag, True, True)
    order = np.argsort(nodes)
    return parameters.reshape(-1, 2)[order[np.searchsorted(nodes, quads, sorter=order)]]


def _curved_face(tag: int, start: Array, points: Array) -> MeshedFace:
    """Moves its mid-side nodes onto the surface, half-way between their corners; and the centres with them."""
    quads = gmsh.model.mesh.getElementsByType(_QUAD, tag)[1].reshape(-1, 9)
    step, first = np.roll(start, -1, axis=1) - start, points[quads[:, :4]]
    chord, share = np.roll(first, -1, axis=1) - first, np.full((len(quads), 4, 1), 0.5)

    def on_surface(places: Array) -> Array:
        return np.reshape(gmsh.model.getValue(2, tag, places.ravel()), (*places.shape[:-1], 3))

    for _ in range(2):
        reached = ((on_surface(start + share * step) - first) * chord).sum(axis=-1) / (chord**2).sum(axis=-1)
        share = np.clip(share + 0.5 - reached[..., None], 0.25, 0.75)
    sides = start + share * step
    centres = (sides / 2 - start / 4).sum(axis=1, keepdims=True)
    points[quads[:, 4:]] = on_surface(np.concatenate([sides, centres], axis=1))
    return MeshedFace(nodes=np.unique(quads), quads=quads, parameters=start)


def _structure(faces: list[int], block: Block) -> dict[str, int]:
    """Divide the block's edges. Sewing renumbers everything, so edges and faces are known again by their corners."""
    model, mesh, ends = gmsh.model, gmsh.model.mesh, block["ends"]
    either_way = np.concatenate([ends, ends[:, ::-1]]).reshape(-1, 6)
    middles = np.array([face["poles"][[0, 0, -1, -1], [0, -1, 0, -1]].mean(axis=0) for face in block["faces"].values()])
    named = {}
    for face in faces:
        corners = []
        for curve in model.getAdjacencies(2, face)[1]:
            corners.append(model.getValue(1, curve, np.ravel(model.getParametrizationBounds(1, curve))))
            backwards, edge = divmod(_nearest(either_way, corners[-1]), len(ends))
            count, growth, both_ends = block["divisions"][edge]
            if both_ends:
                mesh.setTransfiniteCurve(curve, count + 1, "Bump", 1 / growth)
            else:
                mesh.setTransfiniteCurve(curve, count + 1, "Progression", growth ** ((-1 if backwards else 1) / count))
        mesh.setTransfiniteSurface(face)
        mesh.setRecombine(2, face)
        named[list(block["faces"])[_nearest(middles, np.reshape(corners, (-1, 3)).mean(axis=0))]] = face
    return named


def _nearest(points: Array, point: Array) -> int:
    return int(np.linalg.norm(points - point, axis=1).argmin())
