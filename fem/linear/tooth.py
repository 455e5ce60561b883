"""How a wheel's flank yields to the patterns of influence.py, from the bricks of one pitch.

Friction has the same hats as tractions, along two tangents of the flank; with the pressure, they give any direction.

The flank has four Gauss points each way, since the hats' kinks only nearly follow the faces' borders. The gauges lie at
two each way, where a quadratic face's strain is most accurate.
"""

import meshio
import numpy as np
from scipy.sparse import csr_array, diags_array, hstack

from skewgear.fem.bricks import assemble
from skewgear.fem.faces import FacePoints, face_points, pressure_loads, stress_gauges, traction_loads
from skewgear.fem.linear.condensation import condense
from skewgear.fem.linear.cyclic_symmetry import Border, influence, turn_back
from skewgear.fem.linear.influence import Influence
from skewgear.geometry.arrays import Array
from skewgear.geometry.elasticity import Elasticity
from skewgear.geometry.flank import Flank
from skewgear.geometry.mating.patterns import Patterns
from skewgear.geometry.meshing.bodies import Body, WheelBody
from skewgear.geometry.meshing.grading import Grading


def tooth_influence(
    body: WheelBody,
    mesh: meshio.Mesh,
    grading: Grading,
    loaded: tuple[float, float],
    material: Elasticity,
    pitches: int,
    friction: bool = False,
) -> Influence:
    """`loaded` is the range of stations that gets patterns and gauges; the mesh has sections at both its ends."""
    flank_faces, fillet_faces = (_within(body, mesh.points, block.data, loaded) for block in mesh.cells[1:])
    patterns = _mesh_patterns(body, mesh.points, flank_faces, grading, loaded)
    flank, fillet = face_points(mesh.points, flank_faces, 4), face_points(mesh.points, fillet_faces, 2)
    hats = patterns.values(*_flank_coordinates(body, flank.position))
    forces = inward_loads(body, grading.loaded, flank, hats)
    axes = _axes(forces)
    tractions = [traction_loads(flank, hats, tangent) for tangent in axes[1:] if friction]
    count, columns = len(patterns), csr_array(hstack([forces, *tractions, stress_gauges(fillet, material)]))
    response = respond(body, mesh, material, columns, count * (1 + len(tractions)), pitches)

    nearest = np.linalg.inv((hats.T @ diags_array(np.linalg.norm(flank.area, axis=1)) @ hats).toarray())
    compliance = nearest @ response[:, :count, :count] @ nearest
    readings = response[:, response.shape[2] :].transpose(0, 2, 1).reshape(pitches, 1 + len(tractions), count, -1)
    # From forces along each hat's own axes to forces along x, y and z.
    by_axis = np.einsum("gh,ahc->cgah", nearest, axes).reshape(3 * count, -1).astype(np.float32)
    return Influence(
        patterns.stations,
        patterns.depths,
        (compliance + compliance[-np.arange(pitches)].transpose(0, 2, 1)) / 2,  # reciprocal, despite the rounding
        nearest.astype(np.float32) @ readings[:, 0],
        fillet.position,
        rigid_motions(mesh.points).reshape(-1, 6).T @ forces @ nearest,
        by_axis @ readings.reshape(pitches, 3 * count, -1) if friction else readings[:, 0, :0],
    )


def _axes(pressures: csr_array) -> Array:
    """[3, column, 3]: along the resultant of each column of nodal forces, and two directions across it."""
    normals = np.column_stack([pressures[axis::3].sum(axis=0) for axis in range(3)])
    axes = np.linalg.svd(normals[:, None])[2].transpose(1, 0, 2)
    axes[0] = normals / np.linalg.norm(normals, axis=1)[:, None]
    return axes


def inward_loads(body: Body, flank: Flank, faces: FacePoints, pressure: csr_array) -> csr_array:
    return pressure_loads(faces, pressure, body.next_pitch(faces.position, 1e-3 * flank) - faces.position)


def respond(
    body: WheelBody, mesh: meshio.Mesh, material: Elasticity, columns: csr_array, loads: int, pitches: int
) -> Array:
    """The whole wheel's influence matrices for any nodal loads on one pitch. It is clamped at the back of its rim."""
    leader, shift, clamped = mesh.point_data["leader"], mesh.point_data["shift"], mesh.point_sets["base"]
    kept = np.setdiff1d(np.union1d(np.flatnonzero(shift), leader[shift > 0]), clamped)
    bricks = assemble(mesh.points, mesh.cells[0].data, material)
    turned = turn_back(bricks, columns, shift, body.next_pitch(np.eye(3), 1).T)
    pitch = condense(bricks, brick_positions(body, mesh), kept, clamped, turned, loads)
    del bricks
    return influence(pitch, Border(np.searchsorted(kept, leader[kept]), shift[kept]), pitches)


def brick_positions(body: Body, mesh: meshio.Mesh) -> Array:
    """In coordinates along which the mesh can be cut cleanly."""
    station, across, level = body.coordinates(mesh.points[mesh.cells[0].data])
    sideways, up = body.drift(station)
    return np.stack([station, across - sideways, level - up], axis=-1).mean(axis=1)


def rigid_motions(points: Array) -> Array:
    """[point, direction, 6]: unit shifts, then unit turns about the origin."""
    turns = np.cross(np.eye(3), points[:, None]).transpose(0, 2, 1)
    return np.concatenate([np.broadcast_to(np.eye(3), turns.shape), turns], axis=2)


def _flank_coordinates(body: Body, points: Array) -> tuple[Array, Array]:
    station, depth = body.flank_coordinates(points[:, None])
    return station.ravel(), depth.ravel()


def _within(body: Body, points: Array, faces: Array, stations: tuple[float, float]) -> Array:
    middle = _flank_coordinates(body, points[faces[:, -1]])[0]
    return faces[(middle > stations[0]) & (middle < stations[1])]


def _mesh_patterns(body: Body, points: Array, faces: Array, grading: Grading, loaded: tuple[float, float]) -> Patterns:
    """Hats that peak on the flank's corner nodes, as nearly as a regular grid can."""
    station, depth = _flank_coordinates(body, points[np.unique(faces[:, :4])])
    rows = grading.of_curve("flank", grading.loaded).count + 1
    stations, depths = np.sort(station).reshape(-1, rows).mean(axis=1), np.sort(depth).reshape(rows, -1).mean(axis=1)
    stations[[0, -1]], depths[[0, -1]] = loaded, (0, 1)
    return Patterns(stations, depths)
