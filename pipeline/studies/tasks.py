"""What a worker does. Cases arrive as plain tables, and results leave as plain values."""

from contextlib import suppress
from typing import Any

from threadpoolctl import threadpool_limits

from skewgear.analysis.hooks import Hooks
from skewgear.analysis.memory import NotEnoughMemory
from skewgear.analysis.steps import mesh_new_flanks
from skewgear.case.checking import validated
from skewgear.case.errors import CaseError
from skewgear.case.schema import Case
from skewgear.geometry.errors import NoSolution
from skewgear.results.dotted import values_in
from skewgear.results.unconverged import LISTS
from skewgear.runs.running import run
from skewgear.storage import cache
from skewgear.system import MissingLibrary

Outcome = dict[str, Any]  # status, values, warnings, and whether another try would end the same


def matrices(tables: dict[str, Any]) -> dict[str, bytes]:
    """The cache entries of a case, to hand to all that share them."""
    # After a failure, each variant fails by itself, with the cause.
    with threadpool_limits(1), cache.recording() as entries, suppress(Exception):
        mesh_new_flanks(validated(Case, tables), Hooks(cache.cached))
    return cache.read_entries(entries)


def solve(job: tuple[dict[str, Any], dict[str, bytes], str]) -> Outcome:
    """Of a case, with its cache entries and the client's `code_digest`. Only a fault of the case itself is final."""
    tables, entries, code = job
    if code != cache.code_digest():
        return failure("This worker has another version of skewgear than the client.", final=False)
    cache.limit()  # a slip in the worker's settings is no fault of the case
    cache.write_entries(entries)
    try:
        with threadpool_limits(1), cache.remembering():  # the other cores have workers of their own
            summary = run(validated(Case, tables)).summary
    except (NotEnoughMemory, MissingLibrary) as error:
        return failure(str(error), final=False)
    except (CaseError, NoSolution) as error:
        return failure(str(error), final=True)
    values = {
        name: value
        for name, value in values_in(summary).items()
        if not name.startswith(("format", "version", "libraries"))
    }
    values |= {name: " ".join(summary.get(name, ())) for name in LISTS}
    values["failed_checks"] = "; ".join(check["name"] for check in summary["verdict"] if check["passes"] is False)
    return {"status": "ok", "final": True, "values": values, "warnings": summary["warnings"]}


def failure(cause: str, final: bool) -> Outcome:
    return {"status": " ".join(cause.split()), "final": final, "values": {}, "warnings": []}
