"""Compiled kernels on disk."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys


class DispensableCache(FunctionCache):
    """Numba's own ends the run on a full disk or a damaged file, and misses a change to a kernel in another module."""

    def __init__(self, function: Callable[..., Any], files: set[str]) -> None:
        super().__init__(function)
        self._sources = tuple(sorted(map(_digest, files)))

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            rtsys.initialize(context)  # all that loading needs; Numba's own spends 0.2 s on readying its compiler too
            return self._load_overload(signature, context)
        except Exception:  # a damaged file fails in many ways
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, code: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, code)

    def is_empty(self) -> bool:
        try:
            return not self._cache_file._load_index()
        except Exception:
            return True

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        return super()._index_key(signature, codegen), self._sources


@cache
def _digest(file: str) -> str:
    return hashlib.sha256(Path(file).read_bytes()).hexdigest()
