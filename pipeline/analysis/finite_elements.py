"""The finite elements of both bodies, joined to the half-space, and what they tell of a loaded phase.

A fillet's stress is the sum of its answers to the pattern loads Rᵀ force on every tooth or pitch, friction included,
and the root stress is the greatest tension at any gauge. `contact/compliance/joining.py` has the compliance. Where
the teeth flow, it is at most what the fillet can hold after its plastic strain.

Where a tip bears right beside the fillet, the tension at that contact's rim adds to the bending, and bricks resolve it
only slowly. We call a root stress that of an edge contact where the load within 0.25 modules of its gauge makes 40 % of
it. Both figures are our choice, from the finer meshes in docs/model/verification.md.
"""

from dataclasses import dataclass, replace

import numpy as np

from skewgear.analysis.dimensions import Design
from skewgear.analysis.hooks import Hooks
from skewgear.analysis.influences import Model, influences
from skewgear.analysis.materials import elasticity
from skewgear.contact.compliance.structure import Structure
from skewgear.contact.loaded_mesh import LoadedPhase
from skewgear.fem.linear.influence import SECTION_LOADS, Influence, traction_patterns
from skewgear.fem.linear.readings import add_readings, greatest_tension
from skewgear.fem.linear.shaft import HeldWorm, Shaft
from skewgear.fem.supports import WHEEL_AXES
from skewgear.geometry.arrays import Array, turned
from skewgear.geometry.generation.worm import Worm
from skewgear.geometry.meshing.bodies import WheelBody, WormBody

NEAR_FILLET = 0.25  # modules
EDGE_SHARE = 0.4


@dataclass(frozen=True)
class RootStress:
    """The greatest tension in a loaded fillet."""

    stress: float
    phase: float
    place: dict[str, float]
    pitch: int  # the row and the column of that body's tensions
    gauge: int
    point: Array  # in the fixed frame


@dataclass(frozen=True)
class ElasticBodies:
    design: Design
    wheel: Influence
    worm: HeldWorm
    structure: Structure
    smoothed: bool  # the meshed tooth, because of an undercut

    def tooth_tensions(self, phase: LoadedPhase, gauge: int | None = None) -> Array:
        """[tooth near the mesh, gauge], of all gauges or of one."""
        loads = phase.couplings[0].load.summed(phase.force)
        by_tooth = loads.reshape(len(self.structure.teeth), -1).astype(np.float32)
        wheel = self.wheel.at_gauge(gauge)
        sets = [(wheel.stress, by_tooth)]
        if phase.drag:
            position = (phase.touch.tooth + phase.phase) * self.design.pair.wheel.pitch_angle
            forces = turned(_friction(phase), -position)
            sets.append((wheel.traction_stress, traction_patterns(phase.couplings[0].read, forces, len(by_tooth))))
        readings = np.zeros((len(by_tooth), wheel.stress.shape[2]))
        for stress, own in sets:
            add_readings(readings, stress, own, 1.0)
        return greatest_tension(readings)

    def thread_tensions(self, phase: LoadedPhase, gauge: int | None = None) -> Array:
        """[pitch, gauge], likewise. Some lie beyond the thread's ends."""
        coupling, influence = phase.couplings[1], self.worm.influence.at_gauge(gauge)
        loads, spare = coupling.load.summed(phase.force), np.zeros(self.worm.loads_per_pitch)
        before, onward = (self.worm.balanced(np.concatenate(parts)) for parts in ((loads, spare), (spare, loads)))
        # In the onward position the loads lie a pitch later, so the sum of both has a pitch more at its start.
        both = np.vstack([coupling.onward * onward, spare]) + np.vstack([spare, (1 - coupling.onward) * before])
        readings = self.worm.readings(influence.stress, both.astype(np.float32))[1:-1]
        if phase.drag:
            forces = -_friction(phase) @ self.design.pair.pose.axes
            tractions = traction_patterns(coupling.read, forces, len(readings), SECTION_LOADS)
            readings += self.worm.readings(influence.traction_stress, tractions)
        return greatest_tension(readings)

    def thread_gauges(self, phase: LoadedPhase) -> tuple[Array, Array]:
        """Their places in the worm's frame, and whether they lie on the thread."""
        worm, centres = self.design.pair.worm, self._centres(phase)
        points = self.worm.influence.gauges + np.multiply.outer(centres, [1, 0, 0])[:, None]
        points[..., 0] += worm.beyond_cylinder(self.design.flank, worm.working_radius)
        points = WormBody(worm).as_made(points, centres[0])
        return points, (points[..., 0] >= self.design.pair.thread[0]) & (points[..., 0] <= self.design.pair.thread[1])

    def tooth_stress(self, phase: LoadedPhase, tensions: Array | None = None) -> RootStress:
        tensions = self.tooth_tensions(phase) if tensions is None else tensions
        tooth, gauge = divmod(int(tensions.argmax()), tensions.shape[1])
        x, y, z = self.wheel.gauges[gauge].tolist()
        number = self.design.tooth_number(self.structure.teeth[tooth])
        place = {"tooth": number, "radius_mm": float(np.hypot(x, y)), "z_mm": z}
        position = (self.structure.teeth[tooth] + phase.phase) * self.design.pair.wheel.pitch_angle
        point = turned(self.wheel.gauges[gauge], position)
        return RootStress(min(float(tensions.max()), phase.root_ceilings[0]), phase.phase, place, tooth, gauge, point)

    def thread_stress(self, phase: LoadedPhase, tensions: Array | None = None) -> RootStress:
        tensions = self.thread_tensions(phase) if tensions is None else tensions
        points, on = self.thread_gauges(phase)
        at = divmod(int(np.where(on, tensions, -np.inf).argmax()), tensions.shape[1])
        x, y, z = points[at].tolist()
        place = {"axial_mm": x, "azimuth_deg": float(np.degrees(np.arctan2(z, y)))}
        stress = min(float(tensions[at]), phase.root_ceilings[1])
        return RootStress(stress, phase.phase, place, at[0], at[1], self.design.pair.pose.fixed(points[at]))

    def near_share(self, body: str, phase: LoadedPhase, root: RootStress) -> float:
        """How much of this root stress the load right beside its gauge makes."""
        far = np.linalg.norm(phase.touch.point - root.point, axis=1) > NEAR_FILLET * self.design.pair.worm.module
        if far.all():
            return 0.0
        read = self.tooth_tensions if body == "wheel" else self.thread_tensions
        return float(1 - read(replace(phase, force=phase.force * far), root.gauge)[root.pitch, 0] / root.stress)

    def from_edge_contact(self, body: str, phase: LoadedPhase, known: RootStress | None = None) -> bool:
        root = known or (self.tooth_stress(phase) if body == "wheel" else self.thread_stress(phase))
        return root.stress not in phase.root_ceilings and self.near_share(body, phase, root) >= EDGE_SHARE

    def root_stresses(self, phase: LoadedPhase) -> tuple[float, float]:
        return self.tooth_stress(phase).stress, self.thread_stress(phase).stress

    def worm_deflection(self, phase: LoadedPhase) -> float:
        return float(np.linalg.norm(self.worm_axis(phase), axis=1).max())

    def worm_axis(self, phase: LoadedPhase) -> Array:
        """Its sideways movement in the worm's frame, bearings included, at even steps along the thread."""
        motion = phase.couplings[1].response(phase.force).reshape(-1, self.worm.loads_per_pitch)
        along = np.linspace(*self.design.pair.thread, 33)
        return np.column_stack([np.interp(along, self._centres(phase), motion[:, axis]) for axis in (1, 2)])

    def tooth_bending(self, phase: LoadedPhase) -> Array:
        """[tooth near the mesh, pattern]: how far the flank gives way, beyond a half-space."""
        return phase.couplings[0].response(phase.force).reshape(len(self.structure.teeth), -1)

    def _centres(self, phase: LoadedPhase) -> Array:
        return (np.array(self.worm.pitches[:-1]) + phase.couplings[1].onward) * self.design.pair.worm.pitch


def _friction(phase: LoadedPhase) -> Array:
    """On the wheel, in the fixed frame."""
    return phase.drag * phase.force[:, None] * phase.touch.sliding_direction


def elastic_bodies(design: Design, body: WheelBody, threaded: Worm, hooks: Hooks) -> ElasticBodies:
    case, pair, teeth = design.case, design.pair, design.teeth
    wheel_material, worm_material = elasticity(case.materials.wheel), elasticity(case.materials.worm)
    tip, rubs = (pair.worm.cylinder.profile_angle(design.flank), pair.worm.module), bool(case.load.friction)

    # A held rim passes a load on for only a few teeth, so a shorter ring stands in for a large wheel.
    ring = min(pair.wheel.teeth, len(teeth) + 2 * int(np.ceil(body.rim_thickness / pair.worm.pitch)) + 3)
    shaft = Shaft(pair.worm, worm_material, pair.thread, design.worm_bearings, design.journal_diameter)
    of_wheel = Model(body, design.wheel_grading, pair.wheel.face_range, wheel_material, *tip, ring, rubs)
    of_worm = Model(
        WormBody(threaded.cylinder), design.worm_grading, design.sector, worm_material, *tip, shaft.period, rubs
    )
    tooth, thread = influences(of_wheel, of_worm, hooks)

    wheel, worm = tooth.influence, HeldWorm(shaft, thread.influence)
    wheel_matrix = np.block(
        [[wheel.compliance[(read - load) % ring] - tooth.twice * (read == load) for load in teeth] for read in teeth]
    )
    worm_matrix, hats = worm.compliance(), len(thread.twice)
    for end in range(worm.loads_per_pitch, len(worm_matrix) + 1, worm.loads_per_pitch):
        worm_matrix[end - hats : end, end - hats : end] -= thread.twice

    springs = design.wheel_bearings.compliance()
    bearings = WHEEL_AXES.T @ springs @ WHEEL_AXES if springs.any() else None
    patterns, tips = thread.influence.patterns, (of_wheel.tip, of_worm.tip)
    structure = Structure(teeth, wheel.patterns, wheel_matrix, worm.pitches, patterns, worm_matrix, bearings, tips)
    return ElasticBodies(design, wheel, worm, structure, tooth.smoothed)
