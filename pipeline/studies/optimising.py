"""The best design within bounds and constraints, by SciPy's differential evolution.

It is seeded, so a resumed study asks for the same designs again, and finds them in the journal.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from skewgear.case.errors import CaseError
from skewgear.geometry.arrays import Array
from skewgear.results.unconverged import may_decide
from skewgear.studies.keys import Optimise
from skewgear.studies.plan import Variant, rounded

Rows = list[dict[str, Any]]
_REFUSED = 1e30  # worse than any design that meets the constraints


@dataclass(frozen=True)
class Judged:
    design: Variant
    objective: float | None  # None if one of its variants failed
    violation: float  # of the constraints, relative to their bounds
    decisive: Variant  # its worst variant

    def cost(self, optimise: Optimise) -> float:
        if self.objective is None:
            return _REFUSED**2
        return _REFUSED * (1 + self.violation) if self.violation else self.objective * (1 if optimise.minimise else -1)


def optimised(optimise: Optimise, variants: list[Variant], solve: Callable[[list[Variant]], Rows]) -> list[Judged]:
    """Every design that was tried, in order. Each is run in all `variants`."""
    tried: dict[tuple[float, ...], Judged] = {}

    def costs(population: Array) -> Array:
        designs = [tuple(map(rounded, optimise.bounds, values)) for values in population.T]
        new = {values: dict(zip(optimise.bounds, values, strict=True)) for values in designs if values not in tried}
        rows = iter(solve([design | variant for design in new.values() for variant in variants]))
        tried.update(
            {
                values: _judged(optimise, design, variants, [next(rows) for _ in variants])
                for values, design in new.items()
            }
        )
        return np.array([tried[values].cost(optimise) for values in designs])

    bounds = np.array(list(optimise.bounds.values()))
    from scipy.optimize import differential_evolution  # other studies need not wait for these
    from scipy.stats import qmc

    first = qmc.scale(qmc.LatinHypercube(len(bounds), seed=optimise.seed).random(optimise.population), *bounds.T)
    differential_evolution(
        costs,
        bounds,
        maxiter=optimise.generations,
        tol=0,
        seed=optimise.seed,
        polish=False,
        init=first,
        updating="deferred",
        vectorized=True,
    )
    return list(tried.values())


def _judged(optimise: Optimise, design: Variant, variants: list[Variant], rows: Rows) -> Judged:
    if any(row["status"] != "ok" for row in rows):
        return Judged(design, None, 0.0, design)
    # A life that is cut short has worn less, but is no better.
    by_life = (optimise.minimise or optimise.maximise) in ("service.hours", "service.cycles")
    violation = 0.0 if by_life else float(sum(map(ended_early, rows)))
    # A figure that decides nothing meets no constraint, and shows no design to be good.
    violation += sum(not may_decide(row, name) for row in rows for name in deciding(optimise))
    for name, constraint in optimise.constraints.items():
        for sense, bound in ((-1, constraint.at_least), (1, constraint.at_most)):
            if bound is not None:
                violation += max(float((sense * (column(rows, name, "optimise") - bound)).max()), 0) / (abs(bound) or 1)
    values = column(rows, optimise.minimise or optimise.maximise or "", "optimise")
    worst = int(values.argmax() if optimise.minimise else values.argmin())
    return Judged(
        design, float(values[worst] if optimise.over == "worst" else values.mean()), violation, design | variants[worst]
    )


def deciding(optimise: Optimise) -> list[str]:
    """The objective, then the constrained results."""
    return [optimise.minimise or optimise.maximise or "", *optimise.constraints]


def ended_early(row: dict[str, Any]) -> bool:
    return row.get("service.ended_by", "duty") != "duty"


def column(rows: Rows, name: str, for_key: str) -> Array:
    if not all(isinstance(row.get(name), int | float) for row in rows):
        hint = "; add .min, .mean or .max" if f"{name}.mean" in rows[0] else ""
        raise CaseError(f"{for_key}: this case gives no number for {name}{hint}")
    return np.array([row[name] for row in rows], dtype=float)
