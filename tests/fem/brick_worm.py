"""An endless worm from the bricks of one turn, to hold the axial section's harmonics against."""

import numpy as np
from scipy.linalg import solve
from scipy.sparse import csr_array

from skewgear.fem.bricks import assemble
from skewgear.fem.linear.condensation import condense, unknowns
from skewgear.fem.linear.tooth import brick_positions, rigid_motions


def balanced_response(body, mesh, material, columns, loads, pitches):
    """[pitches on, column, load], with each load balanced by a section load; so is each as a reading."""
    leader, shift = mesh.point_data["leader"], mesh.point_data["shift"]
    kept = np.union1d(np.flatnonzero(shift), leader[shift > 0])
    bricks = assemble(mesh.points, mesh.cells[0].data, material)
    pitch = condense(bricks, brick_positions(body, mesh), kept, kept[:0], columns, loads)
    stiffness = np.tril(pitch.stiffness) + np.tril(pitch.stiffness, -1).T
    holding, offset = _section_loads(body, mesh, kept)
    holding = -holding @ (rigid_motions(mesh.points).reshape(-1, 6).T @ columns)
    target = unknowns(np.unique(leader[kept], return_inverse=True)[1])
    response = np.zeros((pitches, *pitch.work.shape))
    for wave in 2 * np.pi * (np.arange(pitches // 2) + 0.5) / pitches:
        spread = csr_array((np.exp(1j * wave * np.repeat(shift[kept], 3)), (np.arange(len(target)), target)))
        forces = spread.conj().T @ (pitch.forces + holding * np.exp(-1j * wave * np.repeat(offset, 3))[:, None])
        work = forces.conj().T @ solve(spread.conj().T @ stiffness @ spread, forces[:, :loads], assume_a="pos")
        response += 2 / pitches * (np.exp(1j * wave * np.arange(pitches))[:, None, None] * work).real
    response[0] += pitch.work
    return response


def _section_loads(body, mesh, kept):
    """Unit resultants on the core's border, each node being taken from the pitch in which it is nearest to x = 0."""
    core = np.isin(mesh.cells[0].data, mesh.point_sets["side"])
    weight = np.zeros(len(mesh.points))
    for brick, on in zip(mesh.cells[0].data[core.sum(axis=1) == 9], core[core.sum(axis=1) == 9], strict=True):
        radius, azimuth = body.coordinates(mesh.points[brick[on]][None])[::-2]
        simpson = [np.where(np.abs(each - np.median(each)) < 0.1 * np.ptp(each), 4, 1) for each in (radius, azimuth)]
        weight[brick[on]] += (simpson[0] * simpson[1] * radius * np.ptp(radius) * np.ptp(azimuth)).ravel()
    offset = -np.round(mesh.points[kept, 0] / body.pitch)
    points = body.next_pitch(mesh.points[kept], offset)
    forces = (weight[kept, None, None] * rigid_motions(points * [0, 1, 1])).reshape(-1, 6)
    return forces @ np.linalg.inv(rigid_motions(points).reshape(-1, 6).T @ forces), offset
