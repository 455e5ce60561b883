"""Which dimension makes an unsound spiroid pair sound, found by cutting the wheel anew for each trial.

A shorter hob comes first, since it changes no part. Then the module, and then the other dimensions, by growing steps.
If no one of them will do, the best is kept and another is sought, up to three. The order and the steps are our choice.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from skewgear.geometry.errors import ImpossibleSize
from skewgear.geometry.generation.hob import Hob
from skewgear.geometry.generation.soundness import soundness
from skewgear.geometry.generation.worm import Worm
from skewgear.geometry.types.spiroid import SpiroidPair

_LEAST_RATIO = 1.5  # of contact
_OF_THE_BLANK = "centre_distance", "wheel_inner_diameter", "wheel_outer_diameter"
_Changes = dict[str, float]


@lru_cache(maxsize=32)
def remedy(blank: SpiroidPair, worm: Worm, teeth: int) -> _Changes:
    """New values of keys of `[gear]`; none if no cure was found."""

    def fault(changes: _Changes) -> float:
        try:
            return soundness(_hob(blank, worm, teeth, changes)).fault(_LEAST_RATIO)
        except ImpossibleSize:
            return np.inf

    def shortened(changes: _Changes) -> _Changes:
        changed = _blank(blank, changes)
        if changed.wheel_inner_diameter <= 2 * changed.centre_distance:
            return changes
        start = float(f"{changed.short_hob_start(changes.get('module', worm.module)):.2g}")
        return changes | {"hob_start": start} if start != blank.hob_start else changes

    kept: _Changes = {}
    for _ in range(3):
        faults = []
        for trial in _trials(blank, worm, kept):
            faults.append((fault(shortened(trial)), trial))
            if not faults[-1][0]:
                return shortened(trial) if not trial or fault(trial) else trial
        best = min(faults, key=lambda each: each[0])[1]
        if best == kept:
            break
        kept = best
    return {}


def _trials(blank: SpiroidPair, worm: Worm, kept: _Changes) -> Iterator[_Changes]:
    yield kept
    modules = {"module": worm.module}, (0.03, 0.06, 0.1, 0.14, 0.18, 0.23, 0.29, 0.36, 0.45)
    others = {name: getattr(blank, name) for name in _OF_THE_BLANK} | {"worm_tip_diameter": worm.tip_diameter}
    angles = {"profile_angle_left": worm.profile_angle_left, "profile_angle_right": worm.profile_angle_right}
    for values, steps in (modules, (others, (0.05, 0.12, 0.25))):
        for step in steps:
            for name in [name for name in values if name not in kept]:
                yield from (kept | {name: float(f"{values[name] * (1 + step) ** way:.3g}")} for way in (1, -1))
        for (name, angle), usual in zip(angles.items(), (30.0, 10.0), strict=True):
            if values is not others and name not in kept and abs(np.degrees(angle) - usual) > 2:
                yield kept | {name: usual}


def _blank(blank: SpiroidPair, changes: dict[str, Any]) -> SpiroidPair:
    return replace(blank, **{name: value for name, value in changes.items() if hasattr(blank, name)})


def _hob(blank: SpiroidPair, worm: Worm, teeth: int, changes: _Changes) -> Hob:
    of_worm: dict[str, Any] = {
        name.removeprefix("worm_"): float(np.radians(value)) if "angle" in name else value
        for name, value in changes.items()
        if not hasattr(blank, name)
    }
    blank, worm = _blank(blank, changes), replace(worm, **of_worm)
    blank.check(worm)
    return Hob(blank, teeth, blank.shaped(worm))
