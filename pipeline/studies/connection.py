"""A Dask client that notices when its workers or its scheduler are gone, and leaves the caller's process as it was."""

import logging
import math
import operator
import os
import time
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from functools import reduce
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any
from uuid import uuid4

from skewgear.analysis.memory import free_memory
from skewgear.case.errors import CaseError

if TYPE_CHECKING:
    from distributed import Client, Future

PATIENCE = 60.0  # seconds without a worker, or without an answer from the scheduler
_WORKER_MEMORY = 2e9  # bytes that a worker may need, by which their default number is capped
_GOES_ON = "The finished variants are saved, and the same command goes on from here."
# With a worker on each core, Dask's watch over itself would take a tenth of one.
_SELDOM_WATCHED = {
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.limit": "1h",
    "distributed.admin.tick.interval": "1s",
    "distributed.admin.system-monitor.interval": "10s",
}
# Dask has glibc return freed arrays to the system at once. Getting them back takes a quarter of a variant's time.
_KEEPING_FREED_MEMORY = {"MALLOC_TRIM_THRESHOLD_": 2**27, "MALLOC_MMAP_THRESHOLD_": 2**25}
_ENVIRONMENT = "distributed.nanny.pre-spawn-environ"


class Connection(ExitStack):
    def __init__(self) -> None:
        super().__init__()
        self.threads = 0  # of the workers that take tasks
        self._asked, self._last_worker = -math.inf, math.inf

    def to_scheduler(self, address: str) -> None:
        from distributed import Client

        self.enter_context(_quiet())
        try:
            self._keep(Client(address, timeout=10, set_as_default=False))
        except (OSError, ValueError) as error:
            raise CaseError(f"--scheduler {address}: cannot be reached: {error}") from None
        deadline = time.monotonic() + 2 * PATIENCE
        while not self._count_threads():
            if time.monotonic() > deadline:
                raise CaseError(f"--scheduler {address}: has had no worker for {2 * PATIENCE:g} s")
            time.sleep(0.2)

    def to_local_workers(self, asked: int | None, most: int) -> None:
        import dask
        from dask.system import CPU_COUNT
        from distributed import Client, LocalCluster

        usual = max(min(CPU_COUNT, int(free_memory() / _WORKER_MEMORY)), 1)
        self.enter_context(_quiet())
        environment = dask.config.get(_ENVIRONMENT) | _KEEPING_FREED_MEMORY
        self.enter_context(dask.config.set(_SELDOM_WATCHED | {_ENVIRONMENT: environment}))
        # Dask sets these in our own process, for the workers to inherit.
        self.enter_context(_restoring({*environment, "PYTHONHASHSEED", "__DASK_PARENT_PID"}))
        cluster = LocalCluster(
            n_workers=min(asked or usual, most),
            threads_per_worker=1,
            processes=True,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            preload=["skewgear.studies.local_worker"],
            memory_limit=0,
            silence_logs=logging.CRITICAL,
        )
        self._keep(Client(self.enter_context(cluster), set_as_default=False))
        self._count_threads()

    def submit(self, task: Callable[[Any], Any], argument: Any) -> "Future":
        """The task goes by name, as `resolve_name(name)(argument)`, so that the scheduler needs no skewgear."""
        steps = [resolve_name, f"{task.__module__}:{task.__name__}", argument]
        with self._needing_the_scheduler():
            return self._client.submit(reduce, operator.call, steps, key=f"{task.__name__}-{uuid4().hex}")

    def first_finished(self, futures: Collection["Future"]) -> tuple["Future", Any]:
        """With its value, or the exception that ended it. Raises ConnectionError rather than wait for ever."""
        self._last_worker = time.monotonic()
        while True:
            if time.monotonic() > self._asked + 1 or self._client.status != "running":
                self._watch_workers()
            for future in futures:
                if future.status in ("finished", "error", "cancelled"):
                    with self._needing_the_scheduler(), suppress(TimeoutError):
                        return future, _outcome(future)
                    break  # its worker has just gone
            time.sleep(0.03)

    def _watch_workers(self) -> None:
        before = self.threads
        if self._count_threads():
            self._last_worker = time.monotonic()
        elif time.monotonic() > self._last_worker + PATIENCE:
            raise ConnectionError(f"No Dask worker has been running for {PATIENCE:g} s. {_GOES_ON}")
        elif before:
            logging.getLogger("skewgear").warning(f"No Dask worker is running; waiting {PATIENCE:g} s for one.")

    def _count_threads(self) -> int:
        """A worker that has paused for lack of memory may never go on."""
        with self._needing_the_scheduler():
            workers = self._client.sync(self._client.scheduler.identity, callback_timeout=PATIENCE)["workers"]
        self._asked = time.monotonic()
        self.threads = sum(each["nthreads"] for each in workers.values() if each.get("status") != "paused")
        return self.threads

    @contextmanager
    def _needing_the_scheduler(self) -> Iterator[None]:
        lost = ConnectionError(f"The Dask scheduler was lost. {_GOES_ON}")
        if self._client.status != "running":
            raise lost
        try:
            yield
        except Exception as error:  # a closing client fails in many ways
            if isinstance(error, OSError | CancelledError) or self._client.status != "running":
                raise lost from None
            raise

    def _keep(self, client: "Client") -> None:
        self._client = client
        self.callback(self._close)

    def _close(self) -> None:
        with suppress(Exception):  # it has nothing left to lose
            self._client.close(timeout=5)


def _outcome(future: "Future") -> Any:
    try:
        return future.result(timeout=PATIENCE / 2)
    except Exception as error:
        if future.status == "error":
            return error
        raise


@contextmanager
def _quiet() -> Iterator[None]:
    """Dask logs tracebacks of what we tell in a line."""
    with ExitStack() as stack:
        for logger in map(logging.getLogger, ("distributed", "distributed.client")):
            stack.callback(logger.setLevel, logger.level)
            logger.setLevel(logging.CRITICAL + 1)
        yield


@contextmanager
def _restoring(variables: set[str]) -> Iterator[None]:
    before = {name: os.environ[name] for name in variables if name in os.environ}
    try:
        yield
    finally:
        for name in variables:
            os.environ.pop(name, None)
        os.environ.update(before)
