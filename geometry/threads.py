"""Work on two cores at once."""

from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from threading import Event
from typing import TypeVar

from threadpoolctl import ThreadpoolController

First = TypeVar("First")
Second = TypeVar("Second")
Key = TypeVar("Key")
_abandoned: ContextVar[Event | None] = ContextVar("abandoned", default=None)
_allowed: ContextVar[int] = ContextVar("allowed", default=0)  # threads, before they were halved


@contextmanager
def in_halves(most: int | None = None) -> Iterator[None]:
    """Linear algebra gets half of its allowed threads, or the `most` that it can use. Two jobs then share them."""
    blas = ThreadpoolController().select(user_api="blas")
    allowed = _allowed.get() or min((library["num_threads"] for library in blas.info()), default=1)
    token = _allowed.set(allowed)
    try:
        with blas.limit(limits=max(min(allowed // 2, most or allowed), 1)):
            yield
    finally:
        _allowed.reset(token)


def has_second_core() -> bool:
    with in_halves():
        return _allowed.get() > 1


def side_by_side(
    first: Callable[[], First], second: Callable[[], Second], most: int | None = None
) -> tuple[First, Second]:
    """In turn, unless linear algebra is allowed two threads. The first is the caller's, and its error comes first."""
    with in_halves(most):
        if _allowed.get() < 2:
            return first(), second()
        context, abandoned = copy_context(), Event()
        context.run(_abandoned.set, abandoned)
        with ThreadPoolExecutor(1) as pool:
            other = pool.submit(context.run, second)
            try:
                return first(), other.result()
            finally:
                abandoned.set()


def on_each(work: Callable[[Key], First], keys: list[Key]) -> dict[Key, First]:
    """In two threads, whatever is allowed: for callers that hold linear algebra to one."""
    with ThreadPoolExecutor(2) as pool:
        return dict(zip(keys, pool.map(work, keys) if len(keys) > 1 else map(work, keys), strict=True))


def stop_if_abandoned() -> None:
    """Long work calls this now and then, so that an error or Ctrl-C beside it need not wait for its end."""
    if (abandoned := _abandoned.get()) and abandoned.is_set():
        raise CancelledError
