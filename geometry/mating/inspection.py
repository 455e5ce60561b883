"""What a gear checker would look for before any load: undercut, pointed tips and interference."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from skewgear.geometry.errors import NoSolution
from skewgear.geometry.flank import Flank
from skewgear.geometry.generation.reliefs import Reliefs
from skewgear.geometry.generation.soundness import MOST_FILLET
from skewgear.geometry.generation.wheel import Wheel
from skewgear.geometry.mating.cells import survey
from skewgear.geometry.mating.contact_field import touches
from skewgear.geometry.mating.first_touch import Flanks
from skewgear.geometry.mating.pair import Pair

_PHASES = (np.arange(8) + 0.5) / 8


@dataclass(frozen=True)
class Inspection:
    undercut: dict[Flank, float]  # share of each flank's area
    tip_thickness: float  # the least, along the circumference
    contact_ratio: float  # pitches for which a tooth of the conjugate pair stays in contact
    field_cut_short: bool  # by the thread's ends
    play: float  # the least that is left between the flanks, along the worm's axis; negative if they interfere


def inspect(pair: Pair, loaded: Flank, reliefs: Reliefs) -> Inspection:
    wheel = pair.wheel
    undercut = {flank: _cut_away(wheel, flank) for flank in Flank}
    face, cells = np.linspace(*wheel.face_range, 65), survey(wheel, loaded)
    points, positions = touches(wheel, cells)
    axial = points[:, 0] - pair.errors.worm_axial
    on_thread = (axial >= pair.thread[0]) & (axial <= pair.thread[1])
    if not on_thread.any():
        raise NoSolution(
            f"No contact: the thread lies outside the field of contact, which runs from {axial.min():.4g} to "
            f"{axial.max():.4g} mm. "
            "Check gear.thread_centre and gear.thread_length."
        )
    ratio = float(np.ptp(positions[on_thread]) / wheel.pitch_angle)
    return Inspection(
        undercut,
        float(wheel.thickness(face, wheel.tip(face)).min()),
        ratio,
        not on_thread.all(),
        _play(pair, loaded, reliefs),
    )


@lru_cache(maxsize=8)
def _cut_away(wheel: Wheel, flank: Flank) -> float:
    """The cutter's tip may also take a flank before any of it is generated, which the test for undercut cannot see."""
    cells = survey(wheel, flank)
    if wheel.cutter.involutes:  # all its sections are alike, and its fillet may be large
        middle = np.zeros(1000)
        levels = np.linspace(wheel.working_level(middle)[0], wheel.tip(middle)[0], len(middle))
        return float(wheel.cutter.undercut(cells.flank, middle, levels).mean())
    lost = float(np.average(~cells.cut.conjugate, weights=cells.tiles.area))
    if lost > MOST_FILLET:
        return lost
    gone = ~cells.cut.conjugate
    if gone.any():
        gone[gone] = wheel.cutter.undercut(cells.flank, cells.face[gone], cells.level[gone])
    return float(np.average(gone, weights=cells.tiles.area))


def standing_proud(pair: Pair, loaded: Flank, reliefs: Reliefs) -> float:
    """How far a cutter unlike the worm leaves the flank standing out of the conjugate one."""
    made = replace(reliefs, deviations=None, pitch_errors=())
    flanks = Flanks(Pair(pair.wheel, pair.thread), survey(pair.wheel, loaded), made)
    return -min(float(flanks.gaps(phase)[1].min()) for phase in _PHASES)


def _play(pair: Pair, loaded: Flank, reliefs: Reliefs) -> float:
    # Modifications are made on both flanks. Measured errors are known for the loaded one only.
    sides = {loaded: reliefs, loaded.other: replace(reliefs, deviations=None, pitch_errors=())}
    lags = np.zeros(len(_PHASES))
    for flank, its_reliefs in sides.items():
        flanks = Flanks(pair, survey(pair.wheel, flank), its_reliefs)
        try:
            nearest = [facing[np.argmin(gap / facing.arm)] for facing, gap in map(flanks.gaps, _PHASES)]
        except NoSolution:
            if flank is loaded:
                raise
            continue  # the other flank has nothing to touch
        lags += flanks.first_touch(
            _PHASES, np.array([each.tooth for each in nearest]), np.array([each.cell for each in nearest]), rounds=4
        )
    return round(pair.backlash + float(lags.min()) * pair.wheel.rolling_radius, 5) + 0.0
