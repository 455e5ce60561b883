"""The wheel's torque, where the load is given on the worm's side."""

from dataclasses import replace

import numpy as np

from skewgear.analysis.contact_sweep import bodies_of, mesh_of, resolution_of, roughly_oiled, swept
from skewgear.analysis.dimensions import Design
from skewgear.analysis.hooks import Hooks, silent
from skewgear.analysis.oiled import oiled
from skewgear.analysis.reliefs import finished_design
from skewgear.case.keys.load import TORQUES
from skewgear.case.loading import changed
from skewgear.case.schema import Case
from skewgear.contact.lubrication.heat_balance import Conditions
from skewgear.contact.power import PowerFlow, phase_power, power_flow
from skewgear.geometry.errors import NoSolution
from skewgear.geometry.generation.reliefs import Reliefs
from skewgear.geometry.mating.cells import survey
from skewgear.geometry.mating.contact_field import contact_lines
from skewgear.geometry.roots import root_between

_SETTLED = 0.003  # of the torque; the efficiency changes far less than the torque does, so little is left


def with_wheel_torque(case: Case, hooks: Hooks | None) -> Case:
    """Without `hooks` nothing is solved, and the efficiency is that of an even load on the lines of contact."""
    if not (on_worm := case.load.on_the_worm):
        return case
    design, reliefs = finished_design(case)
    if case.oil and case.oil.kind:
        return _through_the_gearbox(case, design, reliefs, on_worm, hooks)
    cells, wheel_drives = survey(design.pair.wheel, design.flank), case.load.driver == "wheel"
    lines, on = contact_lines(design.pair, cells), cells.cut.conjugate
    length = (cells.tiles.area * np.linalg.norm(lines.gradient, axis=1))[on]

    def through(flows: list[PowerFlow]) -> float:
        check_turns(case, flows)
        gain = np.mean([each.backdrive_efficiency if wheel_drives else 1 / each.efficiency for each in flows])
        return float(f"{on_worm * design.pair.ratio / gain:.6g}")

    torque = through([power_flow(design.flank, lines.touch[on], length, float(case.load.friction), wheel_drives)])
    bodies = hooks and bodies_of(design, hooks)
    for _ in range(6 if hooks else 0):
        resolution = resolution_of(design, torque)
        mesh = replace(mesh_of(design, reliefs, resolution), structure=bodies.structure if bodies else None)
        phases = swept(mesh, case.contact.phases or resolution.phases, torque, silent).phases
        before, torque = torque, through([phase_power(mesh, phase) for phase in phases])
        if abs(torque / before - 1) < _SETTLED:
            break
    return _at(case, torque)


def _through_the_gearbox(case: Case, design: Design, reliefs: Reliefs, on_worm: float, hooks: Hooks | None) -> Case:
    """With the losses of bearings, seals and churning too."""
    torque = 0.7 * on_worm * design.pair.ratio
    bodies = hooks and bodies_of(design, hooks)
    for whole in (False, False, *[True] * (6 if hooks else 0)):
        trial = replace(design, case=_at(design.case, torque))
        if whole:
            resolution = resolution_of(trial, torque)
            mesh = replace(mesh_of(trial, reliefs, resolution), structure=bodies.structure if bodies else None)
            found = oiled(trial, swept(mesh, case.contact.phases or resolution.phases, torque, silent))
        else:
            found = roughly_oiled(trial, reliefs, torque)
        assert found
        check_turns(case, found.flows)
        before, torque = torque, _balancing(found.conditions, on_worm * design.pair.ratio)
        if whole and abs(torque / before - 1) < _SETTLED:
            break
    return _at(case, torque)


def _balancing(conditions: Conditions, lossless: float) -> float:
    """The wheel's torque that goes with this one, which is the worm's times the ratio."""
    oil = conditions.lubrication

    def excess(torque: float) -> float:
        lost = sum(conditions.losses(torque)) / oil.gearbox.wheel_power(1.0, conditions.spell.worm_speed)
        return torque + (-lost if oil.wheel_drives else lost) - lossless

    low, high = (lossless, 1e3 * lossless) if oil.wheel_drives else (1e-4 * lossless, lossless)
    if excess(low) * excess(high) > 0:
        raise NoSolution(
            "The gearbox's own losses take up all of the load that is given on the worm's side. Check its units, and "
            "housing.seals."
        )
    return float(f"{root_between(excess, low, high, rtol=1e-7):.6g}")


def _at(case: Case, torque: float) -> Case:
    return changed(case, dict.fromkeys(f"load.{name}" for name in TORQUES) | {"load.torque": torque})


def check_turns(case: Case, flows: list[PowerFlow]) -> None:
    if case.load.driver == "wheel" and not all(flow.backdrive_efficiency for flow in flows):
        raise NoSolution(
            f"The wheel cannot drive the worm: the mesh is self-locking from a friction of "
            f"{min(flow.locking_friction for flow in flows):.3g}. Change load.driver or load.friction."
        )
    if min(flow.efficiency for flow in flows) <= 0:
        raise NoSolution("The worm cannot drive the wheel: at this lead angle, load.friction jams the mesh.")
