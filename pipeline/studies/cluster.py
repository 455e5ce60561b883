"""Runs variants on Dask. Those that share influence matrices wait for one task that computes them."""

import hashlib
import json
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import cached_property
from itertools import islice
from typing import Any

from skewgear.case.errors import CaseError
from skewgear.results.dotted import values_in
from skewgear.storage.cache import code_digest
from skewgear.storage.journal import Journal
from skewgear.studies import tasks
from skewgear.studies.connection import Connection
from skewgear.studies.plan import Plan, Variant


class Cluster(ExitStack):
    """It connects only when there is work."""

    def __init__(self, plan: Plan, journal: Journal, workers: int | None, scheduler: str | None) -> None:
        super().__init__()
        self._plan, self._journal, self._workers, self._scheduler = plan, journal, workers, scheduler
        self._waiting = 0
        self._matrices: dict[str, Any] = {}

    def solve(self, variants: list[Variant], arrived: Callable[[], None]) -> Iterator[str]:
        """Yields each variant's digest at once; then solves those that the journal lacks."""
        groups: dict[str, dict[str, Variant]] = {}
        for variant in variants:
            try:
                tables = self._plan.tables(variant)
            except CaseError as error:
                self._journal.add(digest := _digest([variant, str(error)]), tasks.failure(str(error), final=False))
            else:
                if (digest := _digest([tables, code_digest()])) not in self._journal.entries:
                    groups.setdefault(_shared(tables), {})[digest] = variant
            yield digest
        if groups:
            self._run(groups, arrived)

    def _run(self, groups: dict[str, dict[str, Variant]], arrived: Callable[[], None]) -> None:
        left = Counter({group: len(members) for group, members in groups.items()})
        self._waiting = left.total()
        queue = ((group, *member) for group, members in groups.items() for member in members.items())
        running: dict[Any, tuple[str, str]] = {}
        dask = self._connection

        def top_up() -> None:
            # A few for each worker keep all busy, and the scheduler's memory flat.
            for group, digest, variant in islice(queue, max(4 * dask.threads + 8 - len(running), 0)):
                tables = self._plan.tables(variant)
                if group and len(groups[group]) > 1 and group not in self._matrices:
                    self._matrices[group] = dask.submit(tasks.matrices, tables)
                job = [tables, self._matrices.get(group, {}), code_digest()]
                running[dask.submit(tasks.solve, job)] = group, digest

        top_up()
        while running:
            future, outcome = dask.first_finished(running)
            group, digest = running.pop(future)
            if isinstance(outcome, BaseException):  # workers died of it, or it met a fault of ours
                outcome = tasks.failure(f"{type(outcome).__name__}: {outcome}", final=False)
            self._journal.add(digest, outcome)
            left[group] -= 1
            if not left[group] and len(groups) > 1:  # a lone group may serve the next generation too
                self._matrices.pop(group, None)
            arrived()
            top_up()

    @cached_property
    def _connection(self) -> Connection:
        connection = self.enter_context(Connection())
        if self._scheduler:
            connection.to_scheduler(self._scheduler)
        else:
            connection.to_local_workers(self._workers, self._waiting)
        return connection


def _digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True, default=str).encode()).hexdigest()[:32]


def _shared(tables: dict[str, Any]) -> str:
    """The same for cases with the same influence matrices; empty for one that needs none.

    A wrong guess costs only time: each variant looks its matrices up by all that they depend on.
    """
    values = values_in(tables)
    if str(values.get("contact.compliance")).lower() == "halfspace":
        return ""
    used = ("gear.", "fem.", "load.flank", "modification.hob_oversize"), ("poisson_ratio", ".name")
    return _digest(
        {name: value for name, value in values.items() if name.startswith(used[0]) or name.endswith(used[1])}
    )
