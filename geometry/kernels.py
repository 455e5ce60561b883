"""Loops that Numba compiles. It loads at the first call, so work that needs no kernel does not wait for it."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property, update_wrapper
from threading import RLock
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])
_loading = RLock()


class Kernel:
    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        update_wrapper(self, function)
        self._function, self._options = function, options

    def __call__(self, *arguments: Any) -> Any:
        assert not self._options["no_cpython_wrapper"]
        return self.dispatcher(*arguments)

    @cached_property
    def dispatcher(self) -> Any:
        with _loading:
            from numba import njit

            from skewgear.geometry.kernel_cache import DispensableCache

            dispatcher = njit(**self._options)(self._function)
            if not self._options["no_cpython_wrapper"]:
                with suppress(RuntimeError, OSError):
                    dispatcher._cache = DispensableCache(self._function, set(self._files()))  # as `cache=True` does
            return dispatcher

    @property
    def never_compiled(self) -> bool:
        """Neither here nor on disk, though it could be kept there."""
        kept = self.dispatcher._cache
        return not self.dispatcher.overloads and hasattr(kept, "is_empty") and kept.is_empty()

    @property
    def _numba_type_(self) -> Any:
        """So that another kernel can call it."""
        return self.dispatcher._numba_type_

    def _files(self) -> Iterator[str]:
        """Its own, and those of the kernels that it calls."""
        yield self._function.__code__.co_filename
        for name in self._function.__code__.co_names:
            if isinstance(called := self._function.__globals__.get(name), Kernel):
                yield from called._files()


def compiled(inner: bool = False, allocates: bool = True, **options: Any) -> Callable[[Function], Function]:
    """Kept on disk where some folder can be written; otherwise compiled in each run.

    Only other kernels may call an `inner` one, which then compiles faster. So does one that `allocates` no array.
    """
    options |= {"nogil": True, "no_cpython_wrapper": inner, "no_cfunc_wrapper": True, "_nrt": allocates}

    def decorate(function: Function) -> Function:
        return cast(Function, Kernel(function, options))

    return decorate
