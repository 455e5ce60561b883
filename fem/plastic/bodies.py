"""The wheel's teeth on their rim, and the worm's thread on its core, as solids that flow.

The rim is clamped at its back and at the ends of the row. The pitches at the worm's two ends take the bearings' loads,
and stay elastic. The meshes are alike on both flanks, so that a reversed load finds the same points.

All sizes are our choice, and docs/model/plasticity.md has what finer ones change. Two hats to a brick is as many as its
quadratic faces can tell apart; with half as many, a fifth of the permanent turn is missed.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import meshio
import numpy as np
from scipy.sparse import csr_array, diags_array, eye_array, kron
from scipy.spatial import KDTree

from skewgear.fem.faces import face_points
from skewgear.fem.linear.tooth import rigid_motions
from skewgear.fem.plastic.elements import NODES, Elements, from_gauss_points, shape_functions
from skewgear.fem.plastic.factor import Row
from skewgear.fem.plastic.hardened_case import case_excess
from skewgear.fem.plastic.hat_loads import HatLoads
from skewgear.fem.plastic.return_mapping import PATH, von_mises
from skewgear.fem.plastic.solid import Solid
from skewgear.fem.supports import carried
from skewgear.geometry.arrays import Array
from skewgear.geometry.flank import Flank
from skewgear.geometry.mating.patterns import Patterns
from skewgear.geometry.meshing.bodies import Body
from skewgear.geometry.meshing.bricks import mesh_unfolded
from skewgear.geometry.meshing.curving import BRICK_NODES
from skewgear.geometry.meshing.grading import Division, Grading
from skewgear.geometry.strength import Strength

BRICK_LENGTH = 0.55  # modules, along the tooth or thread
MOST_BRICKS = 12  # along the loaded stretch, before fem.refinement
HAT_SPACING = 0.35  # modules, down the flank
SECTION = Division(5), Division(2, 8.0), Division(4)  # height, inward and fillet


@dataclass(frozen=True)
class EvenGrading(Grading):
    def of_curve(self, part: str, flank: Flank | None) -> Division:
        return super().of_curve(part, self.loaded)


def wheel_grading(body: Body, face: tuple[float, float], refinement: float) -> Grading:
    size = max(BRICK_LENGTH * body.module, (face[1] - face[0]) / MOST_BRICKS)
    stations = (face[0], 0.35 * size), (sum(face) / 2, 1.3 * size), (face[1], 0.35 * size)
    return EvenGrading(Flank.RIGHT, stations, refinement, *SECTION, rim=Division(2, 2.0))


def worm_grading(body: Body, radius: float, sector: tuple[float, float], refinement: float) -> Grading:
    finest, coarsest = max(BRICK_LENGTH * body.module / radius, (sector[1] - sector[0]) / MOST_BRICKS), np.radians(85)
    middle = sum(sector) / 2
    stations = (middle - np.pi, coarsest), (sector[0], finest), (sector[1], finest), (middle + np.pi, coarsest)
    return EvenGrading(Flank.RIGHT, stations, refinement, *SECTION, rim=Division(1))


def mesh_arrays(mesh: meshio.Mesh) -> dict[str, Array]:
    return {"points": mesh.points, "bricks": mesh.cells[0].data, "base": mesh.point_sets["base"], **mesh.point_data}


def meshed(body: Body, grading: Grading, flanks: tuple[Flank, ...]) -> dict[str, Array]:
    """One pitch as plain arrays, with the faces of these flanks and their fillets."""
    arrays: dict[str, Array] = {}
    for flank in flanks:
        _, mesh = mesh_unfolded(body, replace(grading, loaded=flank))
        arrays = arrays or mesh_arrays(mesh)
        same = KDTree(arrays["points"]).query(mesh.points)[1]
        arrays |= {f"{part} {flank.name}": same[mesh.cells[at].data] for at, part in ((1, "flank"), (2, "fillet"))}
    return arrays


class PlasticBody:
    """`pitches` are those of the row. A worm has `reaction`: from a wrench on it to that of the bearings at its end."""

    def __init__(
        self, body: Body, mesh: dict[str, Array], strength: Strength, pitches: range, reaction: Array | None = None
    ) -> None:
        self.body, self.pitches, self._mesh, self._reaction = body, pitches, mesh, reaction
        used, nodes = np.unique(mesh["bricks"][:, :NODES], return_inverse=True)
        elements = Elements.of(mesh["points"][used], nodes.reshape(-1, NODES))
        turn = (body.next_pitch(np.eye(3), 1) - body.next_pitch(np.zeros((3, 3)), 1)).T
        row = Row(len(pitches), np.searchsorted(used, mesh["leader"][used]), mesh["shift"][used], turn)
        held = np.repeat(np.isin(used, mesh["base"]) & (reaction is None), 3).reshape(-1, 3)
        station, across, level = body.coordinates(elements.points[elements.nodes])
        sideways, up = body.drift(station)
        positions = np.stack([station, across - sideways, level - up], axis=-1).mean(axis=1)
        self.solid = Solid(elements, strength, positions, row, held, (-1, 1) if reaction is None else (-1,))
        self.solid.yielding[[0, -1]] = reaction is None
        if strength.case_depth:
            self.solid.excess = case_excess(body, mesh, strength).ravel()

    def loaded_on(self, flank: Flank, stations: tuple[float, float], refinement: float) -> tuple[HatLoads, float]:
        """Also the hats' spacing in mm, in the direction in which it is the wider."""
        body, faces = self.body, self._mesh[f"flank {flank.name}"]
        middle = body.flank_coordinates(self._mesh["points"][faces[:, -1:]])[0].ravel()
        on = face_points(self._mesh["points"], faces[(middle > stations[0]) & (middle < stations[1])], 5)
        station, depth = (each.ravel() for each in body.flank_coordinates(on.position[:, None]))
        line = body.flank_points(flank, np.linspace(*stations, 17), np.full(17, 0.5))
        length = np.linalg.norm(np.diff(line, axis=0), axis=1).sum()
        height = np.linalg.norm(on.area, axis=1).sum() / length
        wanted = (
            min(2 * length / (BRICK_LENGTH * body.module), 2 * MOST_BRICKS),
            min(height / HAT_SPACING / body.module, 8),
        )
        along, down = (max(round(refinement * each), 2) for each in wanted)
        patterns = Patterns(np.linspace(*stations, along + 1), np.linspace(0, 1, down + 1))
        hats = patterns.values(station, depth)
        weighted = diags_array(np.linalg.norm(on.area, axis=1)) @ hats
        nodal, nearest = (
            csr_array(self._spread.T @ (on.value.T @ weighted)),
            np.linalg.inv((hats.T @ weighted).toarray()),
        )
        end = None
        if self._reaction is not None:
            motions = rigid_motions(self.solid.elements.points).reshape(nodal.shape[0], -1)
            wrenches = (nearest @ (nodal.T @ motions)).reshape(-1, 6).T
            at_end = [self._reaction @ carried(pitch * body.pitch) @ wrenches for pitch in self.pitches]
            end = self._end_loads, np.stack(at_end, axis=-1).reshape(6, -1).astype(np.float32)
        return HatLoads(self.solid, patterns, self.pitches, nodal, nearest, end), max(length / along, height / down)

    def root_strain(self, history: Array) -> float:
        """The longest plastic path in the surface of a fillet."""
        return max(float((self._to_fillets @ history[..., PATH]).max()), 0.0)

    def root_ceiling(self, strain: float) -> float:
        """The most tension that von Mises allows a free surface, after that strain."""
        strength = self.solid.strength
        return float(2 / np.sqrt(3) * (strength.flow_stress(strain) + strength.case_excess))

    def at_rest(self, history: Array) -> meshio.Mesh:
        """The unloaded row in the body's frame."""
        elements = self.solid.elements
        count = len(elements.points)

        def at_nodes(field: Array) -> Array:
            return np.maximum(self._to_nodes @ field, min(field.min(), 0)).T.ravel()

        stress = self.solid.stress(self.solid.at_rest(history), history)
        equivalent = von_mises(stress)
        data = {
            "plastic_strain_percent": 100 * at_nodes(history[..., PATH]),
            "residual_stress_MPa": np.minimum(at_nodes(equivalent), equivalent.max()),
            "residual_mean_stress_MPa": at_nodes(stress[..., :3].mean(axis=-1)),
        }
        points = np.concatenate([self.body.next_pitch(elements.points, pitch) for pitch in self.pitches])
        bricks = np.concatenate([elements.nodes + count * number for number in range(len(self.pitches))])
        return meshio.Mesh(points, [("hexahedron20", bricks)], point_data=data)

    @cached_property
    def _spread(self) -> csr_array:
        """From the 20 nodes of the elements to the 27 of the mesh, whose faces carry the loads."""
        nodes = self.solid.elements.nodes
        weights = np.tile(shape_functions(BRICK_NODES)[0], (len(nodes), 1))
        _, first = np.unique(self._mesh["bricks"], return_index=True)
        columns, starts = np.repeat(nodes, 27, axis=0)[first], NODES * np.arange(len(first) + 1)
        return csr_array((weights[first].ravel(), columns.ravel(), starts))

    @cached_property
    def _to_nodes(self) -> csr_array:
        """From the Gauss points. A node takes the mean of its bricks."""
        nodes = self.solid.elements.nodes
        each = kron(eye_array(len(nodes)), from_gauss_points(BRICK_NODES[:NODES]))
        shares = 1 / np.bincount(nodes.ravel())[nodes.ravel()]
        return csr_array(csr_array((shares, (nodes.ravel(), np.arange(nodes.size)))) @ each)

    @cached_property
    def _to_fillets(self) -> csr_array:
        on = np.concatenate([faces for name, faces in self._mesh.items() if name.startswith("fillet")])
        return self._to_nodes[np.unique(self.solid.elements.nodes[np.isin(self._mesh["bricks"][:, :NODES], on)])]

    @cached_property
    def _end_loads(self) -> Array:
        """The borders' y under unit forces and moments about the origin, spread over the cut at the row's far end."""
        solid, row = self.solid, self.solid.row
        on_end = row.beyond(1) & np.isin(np.arange(len(row.shift)), row.joined)[:, None]
        points = np.stack([self.body.next_pitch(solid.elements.points, pitch) for pitch in self.pitches], axis=1)
        motions = rigid_motions(points.reshape(-1, 3)).reshape(*on_end.shape, 3, 6) * on_end[..., None, None]
        motions = motions.transpose(0, 2, 1, 3).reshape(-1, 6)
        forces = (motions @ np.linalg.inv(motions.T @ motions)).T.astype(np.float32, order="C")
        return np.column_stack(
            [solid.factor.forward(each.reshape(-1, row.count))[-solid.factor.borders :] for each in forces]
        )
