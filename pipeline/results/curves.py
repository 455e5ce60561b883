"""The curves that a run's record keeps for the report. A chart's name begins with the section that shows it."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from skewgear.analysis.findings import Analysis
from skewgear.analysis.overload import Overloaded
from skewgear.contact.whole_turn import WholeTurn
from skewgear.results.quantities.plasticity import collapse_torque, root_strains
from skewgear.results.quantities.service import READINGS
from skewgear.results.quantities.turn import ARC_SECONDS
from skewgear.results.record import Curve
from skewgear.wear.readings import Readings

PHASE = "Phase, wheel pitches"
_WORM_TURNS = 3
_HISTORIES = {
    "life": ("wear_um", "backlash_mm", "pressure_MPa", "pattern_percent", "transmission_error_mrad", "root_stress_MPa"),
    "heat": ("friction", "efficiency", "temperature_C"),
}
_HISTORIES["life"] += "crush_um", "volume_mm3", "roughness_um"


def curves_of(analysis: Analysis) -> Iterator[Curve]:
    yield from _over_the_phases(analysis)
    if analysis.overload:
        yield from _of_the_overload(analysis, analysis.overload)
    if analysis.turn:
        yield from _through_a_turn(analysis.turn)
    if served := analysis.served:
        yield from histories(served.life.history)
        for flank, state in served.life.states.items():
            if any(len(each.wheel) > 1 for each in served.life.states.values()):
                depths, label = 1e3 * state.wheel.sum(axis=1).max(axis=1)[state.groups], f"{flank.name.lower()} flank"
                teeth = np.arange(len(depths)) + 1
                yield Curve("life.teeth", label, "Tooth", "Deepest loss of each tooth, µm", teeth, depths, "bars")


def _over_the_phases(analysis: Analysis) -> Iterator[Curve]:
    phases = analysis.sweep.phases
    at, wound, lag, first_touch = np.transpose(
        [(each.phase, each.windup, each.lag, each.first_touch) for each in phases]
    )
    for tooth in sorted({tooth for phase in phases for tooth in phase.tooth_shares}):
        shares = np.array([100 * phase.tooth_shares.get(tooth, 0) for phase in phases])
        label = f"tooth {analysis.design.tooth_number(tooth)}"
        yield Curve("load.shares", label, PHASE, "Share of the torque, %", at, shares)
    turns = {"wind-up": wound}
    if np.abs(first_touch).max() > 1e-3 * wound.max():
        turns |= {"transmission error": lag, "the same without load": first_touch}
    for label, turn in turns.items():
        yield Curve("load.windup", label, PHASE, "Wind-up of the wheel, mrad", at, 1e3 * turn)
    yield Curve("load.stiffness", "", PHASE, "Mesh stiffness, N m/mrad", at, analysis.sweep.torque / (1e3 * wound))
    for body, found in analysis.root_stresses.items():
        stresses, on_edge = np.array([each.stress for each in found]), np.array(analysis.edge_contacts[body])
        yield Curve("load.roots", body, PHASE, "Root stress, MPa", at, stresses)
        if on_edge.any():
            label = "edge contact: not converged"
            yield Curve("load.roots", label, PHASE, "Root stress, MPa", at[on_edge], stresses[on_edge], "rings")


def _of_the_overload(analysis: Analysis, found: Overloaded) -> Iterator[Curve]:
    if collapse_torque(analysis, found):
        turns, torques = np.r_[0, 1e3 * found.push.windups], np.r_[0, found.push.torques]
        yield Curve("overload.collapse", "", "Turn of the wheel, mrad", "Torque up to collapse, N m", turns, torques)
    if len(found.jams) > 1:
        at = np.array([each.phase for each in analysis.sweep.phases])
        turns = np.array([1e3 * jam.permanent_turn for jam in found.jams])
        yield Curve("overload.permanent_turn", "", PHASE, "Permanent turn, mrad", at, turns)
        for body in found.bodies.solids:
            strains = np.array(root_strains(body, analysis, found))
            yield Curve("overload.root_strain", body, PHASE, "Plastic strain at the root, %", at, strains)


def _through_a_turn(turn: WholeTurn) -> Iterator[Curve]:
    first, near = turn.angle <= 2 * np.pi, turn.angle <= 2 * np.pi * _WORM_TURNS / turn.ratio
    lag = "Lag about its mean, arc s"
    for label, curve in ("without load", turn.unloaded_lag), ("under load", turn.lag):
        error, degrees = ARC_SECONDS * (curve - curve.mean()), np.degrees(turn.angle)
        yield Curve("load.turn", label, "Turn of the wheel, °", lag, degrees[first], error[first], "dense")
        turns = degrees[near] * turn.ratio / 360
        yield Curve("load.worm_turns", label, "Turns of the worm", lag, turns, error[near], "dense")
        orders, amplitudes = turn.spectrum(curve)
        on, axes = amplitudes > 2e-3 * amplitudes.max(), ("Cycles to a turn of the wheel", "Amplitude, arc s")
        yield Curve("load.spectrum", label, *axes, orders[on], ARC_SECONDS * amplitudes[on], "stems")


def histories(history: Sequence[Readings]) -> Iterator[Curve]:
    clock = "cycles" if all(_cycles_pass(*pair) for pair in pairwise(history)) and history[-1]["cycles"] else "hours"
    clock = clock if history[-1][clock] else "stage"
    for section, names in _HISTORIES.items():
        for name in names:
            # The new pair is under no stage's torque, so it has no root stress.
            shown, title = history[name == "root_stress_MPa" :], ", ".join(filter(None, READINGS[name]))
            for key in history[-1]:
                if key.rpartition(".")[2] == name and any(each[key] for each in shown):
                    label = "." in key and f"{key.partition('.')[0]} flank"
                    times, values = np.transpose([(each[clock], each[key]) for each in shown])
                    yield Curve(f"{section}.{name}", label or "", clock.capitalize(), title, times, values)


def _cycles_pass(before: Readings, after: Readings) -> bool:
    return after["cycles"] > before["cycles"] or after["hours"] == before["hours"]
