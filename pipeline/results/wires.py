"""The wires over which the worm is measured: the case's, or those that suit it best."""

from collections.abc import Iterator
from functools import lru_cache

from skewgear.analysis.findings import Unloaded
from skewgear.geometry.generation.reliefs import Reliefs
from skewgear.geometry.mating.wires import Gauge, Wire
from skewgear.geometry.meshing.finished import FinishedWorm

_FAULTS = {
    "bottoms": "lie on the root or in its fillets",
    "rides": "ride on the edges of the thread's tips",
    "sinks": "sink below the thread's tips",
}


def wire_of(findings: Unloaded) -> Wire | None:
    """None if it cannot be measured over."""
    if not findings.worm.uniform:
        return None
    gauge, given = _gauge(findings), findings.case.gear.wire_diameter
    wire = gauge.lay(given) if given else _best(gauge)
    return None if wire and wire.fault else wire


def unfit_wire(findings: Unloaded) -> Iterator[str]:
    if (given := findings.case.gear.wire_diameter) and (fault := _gauge(findings).lay(given).fault):
        best = _best(_gauge(findings))
        yield f"Wires of gear.wire_diameter = {given:g} mm {_FAULTS[fault]}, so there is no measurement over them. " + (
            f"Take {best.diameter:g} mm." if best else "No wire suits this thread."
        )


def _gauge(findings: Unloaded) -> Gauge:
    made = findings.reliefs
    own = Reliefs(worm_tip_relief=made.worm_tip_relief, tip_relief_height=made.tip_relief_height)
    return _gauge_of(FinishedWorm(findings.worm, own), findings.wheel.chamfer)


_gauge_of, _best = lru_cache(maxsize=8)(Gauge), lru_cache(maxsize=8)(Gauge.best)  # for the variants of a study
