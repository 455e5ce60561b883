"""The mesh of 9-node quadrilaterals over one pitch of a worm's axial section. Its bricks have the same section."""

from dataclasses import astuple, dataclass

import numpy as np
from scipy.spatial import KDTree

from skewgear.geometry.arrays import Array
from skewgear.geometry.errors import NoSolution
from skewgear.geometry.flank import Flank
from skewgear.geometry.meshing.blocks import Block, mesh_patches
from skewgear.geometry.meshing.bodies import WormBody
from skewgear.geometry.meshing.cad import GMSH, face_through
from skewgear.geometry.meshing.grading import Grading
from skewgear.geometry.meshing.sections import BLOCKS, coons, name, section_curves

_EDGES = np.array([[0, 1, 4], [1, 2, 5], [2, 3, 6], [3, 0, 7]])
_BORDERS = (1, 0), (0, 1), (1, 1), (0, 0)  # of a patch's four curves: which parameter is constant there, and its value


@dataclass(frozen=True)
class SectionMesh:
    points: Array  # axial position and radius
    quads: Array
    flank: Array  # the loaded one's edges: two ends, then the middle
    fillet: Array
    side: Array  # the edges of its border under the right flank's space
    leaders: Array  # their nodes
    images: Array  # the same, a pitch on


def mesh_section(body: WormBody, grading: Grading) -> SectionMesh:
    curves = {key: np.pad(curve[0], ((0, 0), (0, 1))) for key, curve in section_curves(body, np.zeros(1)).items()}
    outlines = [(flank, parts) for flank in Flank for parts in BLOCKS.values()]
    patches = [
        Block(
            faces={"patch": face_through(coons(*(curves[name(part, flank)] for part in parts)))},
            ends=np.array([curves[name(part, flank)][[0, -1]] for part in parts]),
            divisions=[astuple(grading.of_curve(part, flank)) for part in parts],
        )
        for flank, parts in outlines
    ]
    meshed = GMSH.call(mesh_patches, patches)
    faces = [named["patch"] for named in meshed["faces"]]
    tagged = np.concatenate([face["quads"] for face in faces])
    points, index = _merged_nodes(meshed["tags"], meshed["points"][:, :2], tagged)

    def edges(flank: Flank, *wanted: str) -> Array:
        found = []
        for (own, parts), face in zip(outlines, faces, strict=True):
            for part, (axis, value) in zip(parts, _BORDERS, strict=True):
                if own is flank and part in wanted:
                    on = (np.abs(face["parameters"][:, _EDGES[:, :2], axis] - value) < 1e-6).all(axis=-1)
                    found.append(index[face["quads"][:, _EDGES][on]])
        return np.concatenate(found)

    sides = [edges(flank, "side", "rim side") for flank in (Flank.RIGHT, Flank.LEFT)]
    leaders, images = (nodes[np.argsort(points[nodes, 1])] for nodes in map(np.unique, sides))
    if len(leaders) != len(images) or np.abs(points[images, 1] - points[leaders, 1]).max() > 0.05 * body.module:
        raise NoSolution("The volume mesh does not close on its neighbouring pitch; try another fem.refinement.")
    points[images] = points[leaders] + [body.pitch, 0]
    loaded = edges(grading.loaded, "flank"), edges(grading.loaded, "fillet")
    return SectionMesh(points, index[tagged], *loaded, sides[0], leaders, images)


def _merged_nodes(tags: Array, points: Array, quads: Array) -> tuple[Array, Array]:
    """Each patch is meshed alike where it touches another. Returns points, and an index by tag."""
    by_tag = np.zeros((int(tags.max()) + 1, 2))
    by_tag[tags] = points
    shortest = np.linalg.norm(by_tag[quads[:, _EDGES[:, 0]]] - by_tag[quads[:, _EDGES[:, 2]]], axis=-1).min()
    used = np.unique(quads)
    twins, first = KDTree(by_tag[used]).query_pairs(0.3 * shortest, output_type="ndarray"), used.copy()
    np.minimum.at(first, twins[:, 1], used[twins[:, 0]])
    index = np.zeros(len(by_tag), dtype=np.int64)
    kept, index[used] = np.unique(first, return_inverse=True)
    return by_tag[kept], index
