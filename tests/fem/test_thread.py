"""The worm from the harmonics of its axial section, against bricks round the whole turn."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse import csr_array, hstack
from scipy.spatial import KDTree

from skewgear.fem.faces import face_points, stress_gauges, traction_loads
from skewgear.fem.linear import screw_symmetry, thread
from skewgear.fem.linear.readings import greatest_tension
from skewgear.fem.linear.tooth import inward_loads
from skewgear.geometry.flank import Flank
from skewgear.geometry.generation.worm import Worm
from skewgear.geometry.meshing.axial_section import mesh_section
from skewgear.geometry.meshing.bodies import WormBody
from skewgear.geometry.meshing.bricks import mesh_pitch
from skewgear.geometry.meshing.grading import Division, Grading, worm_grading
from tests.fem.brick_worm import balanced_response
from tests.pairs import STEEL

SECTOR, PITCHES = (-0.4, 0.8), 6
DIRECTION = np.array([0.2, -0.3, 0.5])


def harmonics(worm, grading):
    return thread.thread_influence(worm, mesh_section(WormBody(worm), grading), grading, SECTOR, STEEL, PITCHES, True)


def band(station, depth):
    """A pressure that the hats can show."""
    return np.interp(station, [-0.4, 0, 0.8], [0, 1, 0]) * (1 - depth)


def under_the_band(influence, hats):
    """Its compliance and the tensions on each pitch, balanced; also the tensions under forces along `DIRECTION`."""
    loads = np.concatenate([-influence.resultant[:, 6:] @ hats, hats])
    stress, rubbed = loads @ influence.stress, np.kron(DIRECTION, hats) @ influence.traction_stress
    return influence.compliance @ loads @ loads, greatest_tension(stress), greatest_tension(rubbed)


@pytest.mark.parametrize(("starts", "flank"), [(1, Flank.RIGHT), (4, Flank.LEFT)])
def test_the_harmonics_give_what_bricks_round_the_turn_do(starts, flank):
    worm, two = Worm(3, starts, 36, *np.radians([15, 25])), Division(2)
    body = WormBody(worm)
    # Short blocks, in which gmsh follows the helix closely.
    stations = [*np.linspace(0.2 - np.pi, -0.4, 5), 0, 0.4, *np.linspace(0.8, 0.2 + np.pi, 5)]
    sizes = [0.7] * 4 + [0.1] * 4 + [0.7] * 4
    grading = Grading(flank, tuple(zip(stations, sizes, strict=True)), 1, Division(3), two, two, Division(1))
    mesh, influence = mesh_pitch(body, grading), harmonics(worm, grading)
    faces, fillet = face_points(mesh.points, mesh.cells[1].data, 4), face_points(mesh.points, mesh.cells[2].data, 2)
    place = [each.ravel() for each in body.flank_coordinates(faces.position[:, None])]
    pressure = csr_array(band(*place)[:, None])
    columns = [inward_loads(body, flank, faces, pressure), traction_loads(faces, pressure, DIRECTION[None])]
    bricks = balanced_response(body, mesh, STEEL, csr_array(hstack([*columns, stress_gauges(fillet, STEEL)])), 2, 6)
    distance, same = KDTree(fillet.position).query(influence.gauges)
    assert distance.max() < 0.01

    hats = influence.patterns.values(*place).T @ (band(*place) * np.linalg.norm(faces.area, axis=1))
    compliance, *tensions = under_the_band(influence, hats)
    assert compliance == pytest.approx(bricks[:, 0, 0], abs=0.015 * bricks[0, 0, 0])
    for load, ours in enumerate(tensions):
        theirs = greatest_tension(bricks[:, 2:, load])[:, same]
        assert ours.max() == pytest.approx(theirs.max(), rel=0.01)
        # Beside the core's border, the bricks' section load ends at a node and not at its true place.
        assert np.quantile(np.abs(ours - theirs), 0.98) < 0.02 * theirs.max()


@pytest.mark.parametrize(("starts", "diameter"), [(1, 70), (7, 34)])
def test_more_harmonics_change_nothing(starts, diameter, monkeypatch):
    worm = Worm(3, starts, diameter, *np.radians([20, 20]))
    grading = replace(worm_grading(worm, Flank.RIGHT, SECTOR, 1), refinement=0.6)
    usual = harmonics(worm, grading)
    monkeypatch.setattr(screw_symmetry, "_CHEBYSHEV_POINTS", 36)
    monkeypatch.setattr(thread, "_WAVES_TO_A_HAT", 8)
    station, depth = np.linspace(*SECTOR, 200), np.linspace(0.1, 0.7, 200)
    hats = usual.patterns.values(station, depth).T @ band(station, depth)
    for ours, finer in zip(under_the_band(usual, hats), under_the_band(harmonics(worm, grading), hats), strict=True):
        assert ours.max() == pytest.approx(finer.max(), rel=1e-4)
        assert np.abs(ours - finer).max() < 3e-3 * finer.max()
