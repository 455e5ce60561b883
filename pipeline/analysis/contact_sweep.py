"""From a design to its mesh under load."""

from dataclasses import replace
from math import inf
from typing import TYPE_CHECKING

from threadpoolctl import threadpool_limits

from skewgear.analysis import materials
from skewgear.analysis.dimensions import Design
from skewgear.analysis.hooks import Hooks, Progress, silent
from skewgear.analysis.oiled import Oiled, oiled
from skewgear.contact.loaded_mesh import LoadedPhase, Mesh
from skewgear.contact.resolution import Resolution, resolve
from skewgear.contact.solvers.published import relax
from skewgear.contact.sweep import Sweep, load_in_turn, phases_of
from skewgear.geometry.generation.reliefs import Reliefs
from skewgear.geometry.generation.worm import Worm
from skewgear.geometry.mating.cells import flank_cells, survey, survey_layout
from skewgear.geometry.mating.first_touch import Flanks
from skewgear.geometry.meshing.bodies import WheelBody
from skewgear.geometry.threads import side_by_side, stop_if_abandoned

if TYPE_CHECKING:
    from skewgear.analysis.finite_elements import ElasticBodies

_MOST_SIDE_BY_SIDE = 15_000  # cells in a window; two larger ones would take much memory, and whole matrices sooner


def resolution_of(design: Design, torque: float, scale: float = 1.0) -> Resolution:
    case, cells = design.case, survey(design.pair.wheel, design.flank)
    compliance, stress = materials.surface_compliance(case), materials.allowable_stress(case)
    return resolve(design.pair, cells, torque, compliance, stress, scale * case.contact.refinement)


def mesh_of(design: Design, reliefs: Reliefs, resolution: Resolution) -> Mesh:
    """With rigid bodies. The solve takes one friction for all cells, since that hardly moves the load."""
    if design.case.load.friction != "oil":
        return _mesh(design, reliefs, resolution, float(design.case.load.friction))
    found = roughly_oiled(design, reliefs, design.case.load.torque)
    return _mesh(design, reliefs, resolution, round(found.mean_friction, 5))


def roughly_oiled(design: Design, reliefs: Reliefs, torque: float) -> Oiled:
    """From two phases on the survey's grid, without friction in the solve; within a few per cent of the whole."""
    rough = replace(resolution_of(design, torque), layout=survey_layout(design.pair.wheel))
    found = oiled(design, swept(_mesh(design, reliefs, rough, 0.0), 2, torque, silent))
    assert found
    return found


def _mesh(design: Design, reliefs: Reliefs, resolution: Resolution, friction: float) -> Mesh:
    case, cells = design.case, flank_cells(design.pair.wheel, design.flank, resolution.layout)
    return Mesh(
        Flanks(design.pair, cells, reliefs),
        materials.surface_compliance(case),
        inf if case.contact.flows else materials.allowable_stress(case),
        friction,
        method=relax if case.contact.solver == "published" else None,
        wheel_drives=case.load.driver == "wheel",
    )


def bodies_of(
    design: Design, hooks: Hooks, wheel: WheelBody | None = None, worm: Worm | None = None
) -> "ElasticBodies | None":
    """Of the design's own wheel and worm, unless worn ones are given."""
    if design.case.contact.compliance != "fem":
        return None
    from skewgear.analysis.finite_elements import elastic_bodies

    return elastic_bodies(design, wheel or design.wheel_body, worm or design.pair.worm, hooks)


def swept(mesh: Mesh, phases: int, torque: float, progress: Progress) -> Sweep:
    """After the first phase, the two halves of the rest are solved side by side."""
    progress("Contact", 0)
    with threadpool_limits(1):  # the contact's matrices are too small to gain from BLAS threads
        early = list(load_in_turn(phases_of(mesh, phases, slice(1)), torque))
    late: list[LoadedPhase] = []
    expected, middle = len(early[0].guess.window), phases // 2 + 1

    def solve(part: slice, solved: list[LoadedPhase], tell: Progress) -> None:
        for loaded in load_in_turn(phases_of(mesh, phases, part), torque, expected):
            stop_if_abandoned()
            solved.append(loaded)
            if (done := len(early) + len(late)) < phases:
                tell("Contact", done / phases)

    with threadpool_limits(1 if expected * (5 if mesh.method else 1) > _MOST_SIDE_BY_SIDE else None):
        side_by_side(
            lambda: solve(slice(1, middle), early, progress), lambda: solve(slice(middle, None), late, silent), most=1
        )
    progress("Contact", 1)
    return Sweep(mesh, torque, (*early, *late))
