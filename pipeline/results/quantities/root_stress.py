"""Tension in the loaded fillets, with finite elements."""

from functools import partial

from skewgear.analysis.findings import Analysis
from skewgear.results.quantities.declaration import Divergence, declare
from skewgear.results.quantities.edges import EDGE_ROOT


def _stress(body: str, run: Analysis) -> list[float] | None:
    return [each.stress for each in run.root_stresses[body]] if run.bodies else None


def _edge_contacts(body: str, run: Analysis) -> list[bool]:
    return run.edge_contacts.get(body, [])


def _place(body: str, run: Analysis) -> dict[str, float] | None:
    worst = max(run.root_stresses.get(body, ()), key=lambda each: each.stress, default=None)
    return {"phase": worst.phase, **worst.place} if worst else None


for _body, _part, _where in (
    ("wheel", "tooth", "`tooth`, `radius_mm` and `z_mm`"),
    ("worm", "thread", "`axial_mm` and `azimuth_deg`"),
):
    declare(
        f"root_stress.{_body}.stress_MPa",
        f"Root stress of the {_part}",
        "MPa",
        "The greatest elastic tension in the loaded fillets; with `flow`, at most what they can hold.",
        partial(_stress, _body),
        by_phase=True,
        headline=True,
        watched="max",
        diverges=Divergence(EDGE_ROOT, partial(_edge_contacts, _body)),
    )
    declare(
        f"root_stress.{_body}.peak_at", "Greatest at", "", f"`phase`, {_where}.", partial(_place, _body), gridded=False
    )
