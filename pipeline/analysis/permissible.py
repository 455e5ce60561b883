"""The peak torque at which the new pair reaches a limit on dent depth, root stress or permanent turn.

    max(each of them, in its worst phase / its limit) = 1

is bracketed from load.torque, and solved in the logarithm of the torque by SciPy's Brent method. It ends within 0.2 %,
our choice: each trial has its own grid, so the left side is no smoother than that grid's error.

Where the teeth flow, a phase is costly. So the search is in the worst one, and is repeated if another then exceeds a
limit by more than 3 %, which is under 2 % of the torque.
"""

import itertools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import TYPE_CHECKING

import numpy as np
from threadpoolctl import threadpool_limits

from skewgear.analysis.contact_sweep import mesh_of, resolution_of, swept
from skewgear.analysis.dimensions import Design
from skewgear.analysis.hooks import Progress, silent
from skewgear.analysis.overload import Overloaded
from skewgear.contact.loaded_mesh import LoadedPhase, Mesh
from skewgear.contact.plastic.overload import jammed
from skewgear.geometry.errors import NoSolution, Overload
from skewgear.geometry.generation.reliefs import Reliefs
from skewgear.geometry.roots import root_between

if TYPE_CHECKING:
    from skewgear.analysis.finite_elements import ElasticBodies

_AS_BAD = 1.03


@dataclass(frozen=True)
class PermissibleTorque:
    torque: float
    limited_by: str
    converged: bool = True  # not where a limited root stress is that of an edge contact


Usage = tuple[float, str, bool]  # the greatest share of a limit, that limit's name, and whether the figure converges


def permissible_torque(
    design: Design, reliefs: Reliefs, bodies: "ElasticBodies | None", progress: Progress, overload: Overloaded | None
) -> PermissibleTorque:
    """Each trial has the grid that a run at that torque would have."""
    count, trials = design.case.contact.phases or 0, itertools.count()

    def mesh_for(torque: float) -> Mesh:
        progress("Permissible torque", min(next(trials) / 8, 0.9))
        mesh = mesh_of(design, reliefs, resolution_of(design, torque))
        return replace(mesh, structure=bodies.structure if bodies else None)

    def capped(torque: float) -> Usage:
        return _usage(design, bodies, swept(mesh_for(torque), count, torque, silent).phases, 0.0)

    def flowing(indices: Iterable[int], torque: float) -> list[Usage]:
        assert overload
        if torque > overload.push.torques[-1]:
            raise Overload
        mesh, plasticity = mesh_for(torque), overload.bodies.flanks[design.flank]
        with threadpool_limits(1):
            solved = (jammed(mesh.phase((index + 0.5) / count), plasticity, torque) for index in indices)
            return [_usage(design, bodies, [loaded], jam.permanent_turn) for loaded, jam, _ in solved]

    if not overload:
        found = _search(capped, design.case.load.torque)
    else:
        worst, start = {overload.worst}, max(design.case.load.torque, overload.first_yield)
        for _ in range(3):
            found = _search(lambda torque: max(flowing(worst, torque)), start)
            others = [index for index in range(count) if index not in worst and found.limited_by != "capacity"]
            start = found.torque
            shares = [usage[0] for usage in flowing(others, start)] if others else [0.0]
            if max(shares) < _AS_BAD:
                break
            worst.add(others[int(np.argmax(shares))])
    progress("Permissible torque", 1)
    return found


def _usage(design: Design, bodies: "ElasticBodies | None", phases: Sequence[LoadedPhase], turn: float) -> Usage:
    limits, shares = design.case.permissible, []
    assert limits
    if limits.dent_depth:
        shares.append((float(max(phase.dent.max() for phase in phases)) / limits.dent_depth, "dent_depth", True))
    if limits.permanent_turn:
        shares.append((1e3 * turn / limits.permanent_turn, "permanent_turn", True))
    if limits.root_stress and bodies:
        stresses = np.array([bodies.root_stresses(phase) for phase in phases])
        worst, body = np.unravel_index(stresses.argmax(), stresses.shape)
        edge = bodies.from_edge_contact(("wheel", "worm")[body], phases[int(worst)])
        shares.append((float(stresses.max()) / limits.root_stress, "root_stress", not edge))
    # A root stress that is only a lower bound may also be what comes first, unseen.
    return *max(shares)[:2], all(converged for _, _, converged in shares)


def _search(under: Callable[[float], Usage], start: float) -> PermissibleTorque:
    @cache
    def usage(log_torque: float) -> Usage:
        try:
            return under(float(np.exp(log_torque)))
        except Overload:
            return 3.0, "capacity", True

    low = high = float(np.log(start))
    for _ in range(20):
        if usage(low)[0] > 1:
            low, high = low - np.log(np.clip(1.1 * usage(low)[0], 1.2, 4)), low
        elif usage(high)[0] <= 1:
            low, high = high, high + np.log(np.clip(1.1 / max(usage(high)[0], 0.1), 1.2, 3))
        else:
            found = root_between(lambda at: usage(at)[0] - 1, low, high, xtol=2e-3)
            # Where the flanks give way before the limit is reached, the search ends on that step.
            share, name, converged = usage(found)
            return PermissibleTorque(
                float(np.exp(found)), "capacity" if share < 0.9 and usage(high)[1] == "capacity" else name, converged
            )
    raise NoSolution("No convergence: no torque within reach of load.torque meets the limits in [permissible].")
