"""Passes of a loading over one flank. Pitches with like teeth under like loads are solved once.

A visit with the share s wears a cell of the area A, in n passes, by

    depth = v s n Δθ / A

with v its worn volume per radian (track.py) and Δθ the turn of one phase. Of m like pitches, a group of z teeth takes
m / z of that, which keeps the volume. The worm takes all m, spread over the thread map's nodes. The bookkeeping is our
own, and has no tolerance.
"""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from skewgear.contact.lubrication.heat_balance import Conditions
from skewgear.geometry.arrays import Array
from skewgear.wear.duty import Loading, Visit
from skewgear.wear.flank_state import CRUSH, FLATTENING, WEAR, FlankState
from skewgear.wear.flow import yielded
from skewgear.wear.track import Exposure, Outcome, Track


@dataclass(frozen=True)
class Passed:
    state: FlankState
    sliding_work: float  # sum of force x sliding path, N m
    new_dents: Array  # for each pitch, the deepest that it added


def run_passes(
    track: Track,
    state: FlankState,
    loading: Loading,
    passes: float,
    worm_speed: float | None,
    conditions: Conditions | None = None,
) -> Passed:
    """The dents of one pass, and the wear of `passes`; there may be none."""
    kinds = loading_kinds(loading)
    # A tooth's future depends on the loads and the companions of every pitch in which it is in mesh.
    situations = _numbered(np.column_stack([kinds, state.groups[track.windows] * (kinds[:, None] > 0)]))
    state = state.split(by_tooth(track, situations))
    state = replace(state, wheel_rate=np.zeros_like(state.wheel_rate), worm_rate=np.zeros_like(state.worm_rate))
    alike = defaultdict(list)
    for pitch in np.flatnonzero(kinds).tolist():
        alike[kinds[pitch], state.groups[track.windows[pitch]].tobytes()].append(pitch)

    step, work, dents = track.mesh.pair.wheel.pitch_angle / track.phase_count, 0.0, np.zeros(len(loading))
    for pitches in list(alike.values())[:: track.mesh.cells.flank]:
        for visit in loading[pitches[0]]:
            exposure = Exposure(step * visit.share * passes, len(pitches), worm_speed, visit.mix, conditions)
            outcome = track.driven(visit.aided).load(state, pitches[0], visit.phase, visit.torque, exposure)
            if track.plasticity and visit.dents:
                state, added = yielded(track, state, pitches[0], visit, outcome, exposure)
                if added:
                    dents[pitches] = max(dents[pitches[0]], added)
                    outcome = track.driven(visit.aided).load(state, pitches[0], visit.phase, visit.torque, exposure)
            state = _booked(track, state, pitches, visit, outcome, exposure, step * visit.share)
            work += len(pitches) * exposure.turn * float(outcome.loaded.force @ outcome.loaded.touch.sliding_path) / 1e3
            dents[pitches] = max(dents[pitches[0]], outcome.loaded.dent.max())
    return Passed(state, float(work), dents)


def loading_kinds(loading: Loading) -> Array:
    """A number for each pitch, shared by those that are loaded alike; 0 if it is not loaded."""
    numbers: dict[tuple[Visit, ...], int] = {(): 0}
    return np.array([numbers.setdefault(visits, len(numbers)) for visits in loading])


def by_tooth(track: Track, by_pitch: Array) -> Array:
    """[tooth, slot]: the value of the pitch in which that tooth stands there."""
    return by_pitch[np.argsort(track.windows, axis=0)]


def _numbered(rows: Array) -> Array:
    return np.unique(rows, axis=0, return_inverse=True)[1]


def _booked(
    track: Track,
    state: FlankState,
    pitches: list[int],
    visit: Visit,
    outcome: Outcome,
    exposure: Exposure,
    turn_per_pass: float,
) -> FlankState:
    """Adds to the state's own arrays."""
    loaded = outcome.loaded
    group = state.groups[track.teeth(pitches[0], visit.phase)[loaded.facing_cells]]
    share, cell = len(pitches) / state.sizes[group], loaded.touch.cell
    wear = outcome.volume_per_radian[0] / loaded.area
    added = {WEAR: wear * exposure.turn}
    if visit.dents:
        added |= {CRUSH: track.wheel.dent_share * loaded.dent, FLATTENING: outcome.flattening[0]}
    for cause, depth in added.items():
        np.add.at(state.wheel[:, cause], (group, cell), share * depth)
    np.add.at(state.wheel_rate, (group, cell), share * wear * turn_per_pass)

    dent = track.worm.dent_share * loaded.dent
    if exposure.worm_speed is None:
        marks = np.column_stack([np.full(len(dent), visit.phase), loaded.facing_cells, dent])
        return replace(state, marks=np.concatenate([state.marks, marks[dent > 0]]))
    for cause, depth in {CRUSH: dent, FLATTENING: outcome.flattening[1]}.items():
        if visit.dents and depth.any():
            state.worm[cause] += track.thread.envelope(loaded.touch, depth)
    if outcome.volume_per_radian[1].any():
        weights = track.thread_weights[visit.phase].taken(loaded.facing_cells)
        wear = len(pitches) * weights.summed(outcome.volume_per_radian[1]) / track.thread.area
        state.worm[WEAR] += wear * exposure.turn
        state.worm_rate[:] += wear * turn_per_pass
    return state
