"""Friction's part of the root stress, against the same mesh loaded point by point, without patterns."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse import csr_array, hstack, kron
from scipy.spatial import KDTree

from skewgear.analysis.materials import elasticity
from skewgear.fem.faces import face_points, stress_gauges
from skewgear.fem.linear.influence import traction_patterns
from skewgear.fem.linear.readings import greatest_tension
from skewgear.fem.linear.tooth import respond
from skewgear.geometry.arrays import turned
from skewgear.geometry.meshing.bodies import WormBody
from skewgear.geometry.meshing.bricks import mesh_unfolded
from tests.fem.brick_worm import balanced_response
from tests.runs import COARSE_FEM, result

RUBBING = COARSE_FEM | {"load.friction": 0.1}


def plainly(body, grading, material, pitches, points, forces, gauges):
    """The readings at `gauges` on the loaded pitch; on a worm, with the load balanced by its section."""
    mesh = mesh_unfolded(body, grading)[1]
    flank, fillet = face_points(mesh.points, mesh.cells[1].data, 8), face_points(mesh.points, mesh.cells[2].data, 2)
    distance, nearest = KDTree(flank.position).query(points)
    assert distance.max() < 0.3
    nodal = kron(flank.value[nearest].T, np.eye(3)) @ forces.reshape(-1, 1)
    columns = csr_array(hstack([csr_array(nodal), stress_gauges(fillet, material)]))
    response = (balanced_response if isinstance(body, WormBody) else respond)(body, mesh, material, columns, 1, pitches)
    return response[0, 1:, 0].reshape(3, -1)[:, KDTree(fillet.position).query(gauges)[1]].ravel()


@pytest.mark.parametrize("body", ["wheel", pytest.param("worm", marks=pytest.mark.slow)])
def test_the_patterns_give_what_the_cells_own_friction_does(body):
    run = result("spiroid-peak", RUBBING)._analysis
    design, bodies, phase = run.design, run.bodies, run.sweep.phases[1]
    pair, tooth = design.pair, max(phase.tooth_shares, key=phase.tooth_shares.get)
    on = phase.touch.tooth == tooth
    points, forces = phase.touch.point[on], (0.1 * phase.force[:, None] * phase.touch.sliding_direction)[on]
    normal = (phase.force[:, None] * phase.touch.normal)[on]
    if body == "wheel":
        position, cell = (tooth + phase.phase) * pair.wheel.pitch_angle, phase.touch.cell[on]
        (points, forces, normal), influence = (
            (turned(each, -position) for each in (points, forces, normal)),
            bodies.wheel,
        )
        hats = influence.patterns.rows(run.sweep.mesh.cells.face[cell], run.sweep.mesh.cells.depth[cell])
        meshed = design.wheel_body, design.wheel_grading
    else:
        centre = pair.thread_centre(design.flank, phase.phase) - tooth * pair.worm.pitch
        points, (forces, normal) = (
            pair.pose.local(points) - [centre, 0, 0],
            -np.array([forces, normal]) @ pair.pose.axes,
        )
        influence, meshed = bodies.worm.influence, (WormBody(pair.worm), design.worm_grading)
        hats = influence.patterns.rows(phase.touch.azimuth[on], pair.worm.depth(phase.touch.radius[on]))
    material = elasticity(getattr(run.case.materials, body))
    plain = plainly(*meshed, material, len(influence.stress), points, forces, influence.gauges)
    found = influence.traction_stress[0].T @ traction_patterns(hats, forces, 1)[0]
    # The patterns smooth a narrow band, so judge by what is reported: the change of the greatest tension.
    pressed = influence.traction_stress[0].T @ traction_patterns(hats, normal, 1)[0]
    none, ours, theirs = (greatest_tension(pressed + each).max() for each in (0, found, plain))
    print("friction changes the root stress by", ours / none - 1, "and plainly by", theirs / none - 1)
    assert ours - none == pytest.approx(theirs - none, abs=0.01 * float(none))
    # Of both principal stresses, which are the same in any gauge's axes.
    means = [greatest_tension(np.outer([1, -1], each)).mean(axis=1) for each in (found, plain)]
    assert means[0] == pytest.approx(means[1], abs=0.05 * float(means[1].max()))


def test_friction_moves_the_root_stress_one_way_when_the_worm_drives_and_the_other_when_the_wheel_does():
    run = result("spiroid-peak", RUBBING)._analysis
    for phase in run.sweep.phases:
        driving, none, driven = (run.bodies.tooth_stress(replace(phase, drag=drag)).stress for drag in (0.1, 0, -0.1))
        assert (driving - none) * (driven - none) < 0
        assert 0.005 < abs(driving / none - 1) < 0.2
