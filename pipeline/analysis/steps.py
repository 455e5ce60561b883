"""The order of one analysis: the pair, its load, its permissible torque, and its life in service."""

from dataclasses import replace

import numpy as np

from skewgear.analysis import materials
from skewgear.analysis.contact_sweep import bodies_of, mesh_of, resolution_of, swept
from skewgear.analysis.defaults import Defaults
from skewgear.analysis.dimensions import Design
from skewgear.analysis.drive import check_turns, with_wheel_torque
from skewgear.analysis.duty import OwnLaws, flanks_of, listed_stages, with_service_defaults
from skewgear.analysis.fatigue import pitting_of
from skewgear.analysis.findings import Analysis, Unloaded
from skewgear.analysis.hooks import Hooks
from skewgear.analysis.lubricant import friction_law, wear_law
from skewgear.analysis.memory import check_size
from skewgear.analysis.oiled import oiled
from skewgear.analysis.overload import Overloaded, overloaded
from skewgear.analysis.permissible import permissible_torque
from skewgear.analysis.plastic_bodies import plastic_bodies
from skewgear.analysis.reliefs import finished_design
from skewgear.analysis.service import other_flank, serve, service_resolution
from skewgear.analysis.strengths import with_flow_defaults
from skewgear.analysis.warm_plastics import with_warm_plastics
from skewgear.case.schema import Case
from skewgear.contact.loaded_mesh import Mesh
from skewgear.contact.power import phase_power
from skewgear.contact.resolution import Resolution
from skewgear.contact.solvers.head_start import compile_ahead
from skewgear.contact.sweep import Sweep
from skewgear.geometry.mating.inspection import inspect
from skewgear.wear.life import Life


def prepared(case: Case, hooks: Hooks | None = None) -> tuple[Unloaded, tuple[Resolution, ...]]:
    """With every default filled in. The resolutions are for the load, then for the service.

    Without `hooks`, a load on the worm's side reaches the wheel by an estimate of the efficiency.
    """
    friction_law(case)  # refuses what cannot be predicted, before any work
    if case.wear and case.wear.law == "oil":
        wear_law(case)
    case = with_wheel_torque(case, hooks)
    design, reliefs = finished_design(with_service_defaults(with_flow_defaults(with_warm_plastics(case))))
    resolutions = [
        resolution_of(design, case.load.torque),
        *([service_resolution(design)] if listed_stages(case) else []),
    ]
    given = Defaults(design.case)
    given("contact.phases", max(resolution.phases for resolution in resolutions))
    if not case.contact.flows and case.contact.allowable_stress is None and np.isfinite(materials.lower_strength(case)):
        given("contact.crush_factor", materials.PRANDTL_FACTOR)
    for body in ("worm", "wheel") if case.oil else ():
        conductivity, capacity = materials.usual_thermal(getattr(case.materials, body))
        given(f"materials.{body}.thermal_conductivity", conductivity)
        given(f"materials.{body}.heat_capacity", capacity)
    design = replace(design, case=given.filled())
    check_size(design, tuple(resolutions))
    return Unloaded(design, reliefs, inspect(design.pair, design.flank, reliefs)), tuple(resolutions)


def analyse(pair: Unloaded, resolutions: tuple[Resolution, ...], laws: OwnLaws, life: Life, hooks: Hooks) -> Analysis:
    """The service goes on from `life`."""
    design, reliefs, case = pair.design, pair.reliefs, pair.case
    compile_ahead()
    mesh = mesh_of(design, reliefs, resolutions[0])
    hooks.progress("Geometry", 1)
    if bodies := bodies_of(design, hooks):
        mesh = replace(mesh, structure=bodies.structure)
    sweep, overload = _loaded(design, mesh, hooks)
    in_oil = oiled(design, sweep)
    check_turns(case, in_oil.flows if in_oil else [phase_power(mesh, phase) for phase in sweep.phases])
    pitting = pitting_of(design, reliefs, in_oil) if in_oil else None
    permissible = permissible_torque(design, reliefs, bodies, hooks.progress, overload) if case.permissible else None
    served = serve(design, reliefs, pair.inspection.play, laws, life, hooks) if listed_stages(case) else None
    return Analysis(
        design, reliefs, pair.inspection, resolutions, sweep, bodies, served, permissible, in_oil, pitting, overload
    )


def _loaded(design: Design, mesh: Mesh, hooks: Hooks) -> tuple[Sweep, Overloaded | None]:
    case = design.case
    if not case.contact.flows:
        return swept(mesh, case.contact.phases or 0, case.load.torque, hooks.progress).with_true_first_touch(), None
    sweep, overload = overloaded(design, mesh, plastic_bodies([design], hooks), hooks.progress)
    return sweep.with_true_first_touch(), overload


def mesh_new_flanks(case: Case, hooks: Hooks) -> None:
    """Puts the influence matrices of every flank that the case loads into the cache."""
    design = prepared(case)[0].design
    bodies_of(design, hooks)
    if design.flank.other in flanks_of(design.case):
        bodies_of(other_flank(design.case)[0], hooks)
