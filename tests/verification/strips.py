"""Mean deflection under a narrow strip of even pressure: by a plain volume mesh, and by the joined compliance."""

import numpy as np
from scipy.linalg import block_diag
from scipy.sparse import csr_array

from skewgear.contact.compliance.joining import counted_twice, halfspace_share, local_matrix
from skewgear.contact.compliance.tips import Tip
from skewgear.fem.faces import face_points
from skewgear.fem.linear.thread import thread_influence
from skewgear.fem.linear.tooth import inward_loads, respond, tooth_influence
from skewgear.geometry.arrays import midpoints
from skewgear.geometry.mating.cells import Tiles
from skewgear.geometry.meshing.axial_section import mesh_section
from skewgear.geometry.meshing.bricks import mesh_pitch
from tests.fem.brick_worm import balanced_response
from tests.pairs import STEEL

PITCHES = 6


def plain_compliance(body, grading, strips):
    """Between the strips, mm/N, and the unknowns. A strip is its first and last station, and the same of depth."""
    mesh = mesh_pitch(body, grading)
    faces = face_points(mesh.points, mesh.cells[1].data, 12)
    station, depth = (part.ravel() for part in body.flank_coordinates(faces.position[:, None]))
    inside = np.array([(station > s[0]) & (station < s[1]) & (depth > d[0]) & (depth < d[1]) for s, d in strips]).T
    pressure = inside / (np.linalg.norm(faces.area, axis=1) @ inside)
    loads = inward_loads(body, grading.loaded, faces, csr_array(pressure))
    response = respond if body.closing_shift is None else balanced_response
    return response(body, mesh, STEEL, csr_array(loads), len(strips), PITCHES)[0], 3 * len(mesh.points)


def joined_compliance(body, grading, loaded):
    """A function of strips, which gives the joined and the bare half-space's matrix and the areas; and the unknowns."""
    if body.closing_shift is None:
        worm, mesh = body.wheel.worm, mesh_pitch(body, grading)
        influence = tooth_influence(body, mesh, grading, loaded, STEEL, PITCHES)
    else:
        worm, mesh = body.worm, mesh_section(body, grading)
        influence = thread_influence(worm, mesh, grading, loaded, STEEL, PITCHES)
    tip = Tip.of(STEEL, worm.profile_angle(grading.loaded), worm.module)
    share = halfspace_share(body, grading.loaded, influence.patterns, STEEL, tip)
    beyond = influence.local_compliance - counted_twice(body, influence.local_compliance, share)

    def between(strips, count):
        grids = [(np.linspace(*stations, count + 1), np.linspace(*depths, count + 1)) for stations, depths in strips]
        parts = [Tiles.between(body.flank_points(grading.loaded, along[:, None], down)) for along, down in grids]
        tiles = Tiles(
            *(np.concatenate([getattr(part, name) for part in parts]) for name in ("centre", "along", "across"))
        )
        forces = block_diag(*(part.area / part.area.sum() for part in parts))
        places = np.hstack([np.reshape(np.meshgrid(*map(midpoints, grid), indexing="ij"), (2, -1)) for grid in grids])
        hats = forces @ influence.patterns.values(*places)
        local, bare = (forces @ local_matrix(body, tiles, *places, STEEL, each) @ forces.T for each in (tip, Tip(0, 1)))
        return local + hats @ beyond @ hats.T, bare, np.array([part.area.sum() for part in parts])

    return between, 3 * len(mesh.points)
