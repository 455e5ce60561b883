"""Influence matrices on disk, keyed by everything that they depend on."""

import hashlib
import os
import re
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from importlib.metadata import version
from importlib.resources import files
from importlib.resources.abc import Traversable
from io import BytesIO
from pathlib import Path
from uuid import uuid4

import numpy as np
from platformdirs import user_cache_path

from skewgear.case.errors import CaseError
from skewgear.geometry.arrays import Array

DEFAULT_LIMIT = 4000  # MB
_NUMERICAL = "geometry", "fem", "contact"
_OURS = re.compile(r"[0-9a-f]{32}\.npz(\.[0-9a-f]{32})?")  # an entry, or its draft; the folder may hold other files
_used: ContextVar[list[str] | None] = ContextVar("used", default=None)
_remembering: ContextVar[bool] = ContextVar("remembering", default=False)
_recent: dict[Path, dict[str, Array]] = {}
_MOST_RECENT = 4  # both bodies of both flanks


def cache_folder() -> Path:
    return Path(os.environ.get("SKEWGEAR_CACHE") or user_cache_path("skewgear"))


def cached(inputs: object, compute: Callable[[], dict[str, Array]]) -> dict[str, Array]:
    """`inputs` must show in its repr all that `compute` reads. A damaged entry is rebuilt."""
    key = code_digest(_NUMERICAL) + repr([*map(version, ("skewgear", "gmsh", "scikit-fem")), inputs])
    path = cache_folder() / f"{hashlib.sha256(key.encode()).hexdigest()[:32]}.npz"
    if (used := _used.get()) is not None:
        used.append(path.name)
    if not _remembering.get():
        return _from_disk(path, compute)
    arrays = _recent[path] = _recent.pop(path, {}) or _from_disk(path, compute)
    for earlier in list(_recent)[:-_MOST_RECENT]:
        _recent.pop(earlier, {})
    return arrays


@contextmanager
def remembering() -> Iterator[None]:
    """The last entries stay in memory, for a process that runs like cases one after another."""
    token = _remembering.set(True)
    try:
        yield
    finally:
        _remembering.reset(token)


def _from_disk(path: Path, compute: Callable[[], dict[str, Array]]) -> dict[str, Array]:
    # A damaged archive fails in many ways. Its checksums guard the numbers, and its name that it is the right one.
    with suppress(Exception), path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
        arrays = dict(stored)
        if arrays.pop("contents").tolist() == [path.name, *arrays]:
            with suppress(OSError):
                path.touch()
            return arrays
    arrays, data = compute(), BytesIO()
    np.savez(data, allow_pickle=False, contents=np.array([path.name, *arrays]), **arrays)
    _store(path, data.getvalue())
    return arrays


@contextmanager
def recording() -> Iterator[list[str]]:
    """The names of the entries that are used meanwhile."""
    names: list[str] = []
    token = _used.set(names)
    try:
        yield names
    finally:
        _used.reset(token)


def read_entries(names: Iterable[str]) -> dict[str, bytes]:
    entries = {}
    for name in names:
        with suppress(OSError):
            entries[name] = (cache_folder() / name).read_bytes()
    return entries


def write_entries(entries: dict[str, bytes]) -> None:
    for name, data in entries.items():
        if _OURS.fullmatch(name) and not os.path.exists(cache_folder() / name):  # Path.exists may raise
            _store(cache_folder() / name, data)


def contents() -> dict[Path, os.stat_result]:
    """The most recently used first."""
    found: dict[Path, os.stat_result] = {}
    for path in cache_folder().glob("*.npz*"):
        with suppress(OSError):
            found |= {path: path.stat()} if _OURS.fullmatch(path.name) else {}
    return dict(sorted(found.items(), key=lambda item: -item[1].st_mtime))


def limit() -> int:
    """In bytes."""
    text = os.environ.get("SKEWGEAR_CACHE_MB") or str(DEFAULT_LIMIT)
    if not text.isdecimal():
        raise CaseError(f"SKEWGEAR_CACHE_MB: should be a whole number of megabytes, but is {text!r:.40}")
    return int(text) * 10**6


def trim(room: int) -> None:
    """Remove what was used longest ago, and the drafts of killed runs."""
    for path, status in contents().items():
        room -= status.st_size
        if room < 0 or (path.suffix != ".npz" and time.time() - status.st_mtime > 3600):
            path.unlink(missing_ok=True)


@cache
def code_digest(packages: tuple[str, ...] = (*_NUMERICAL, "wear", "case", "analysis", "results", "configs")) -> str:
    """Any change to the code, or to the list of materials, retires what it has made. Line ends do not count."""
    sources = (file for package in packages for file in _sources(files(f"skewgear.{package}")))
    return hashlib.sha256(b"".join(file.read_bytes().replace(b"\r\n", b"\n") for file in sources)).hexdigest()


def _sources(folder: Traversable) -> Iterator[Traversable]:
    for member in sorted(folder.iterdir(), key=lambda each: each.name):
        if member.is_dir():
            yield from _sources(member)
        elif member.name.endswith((".py", "materials.toml")) and not member.name.startswith("."):
            yield member


def _store(path: Path, data: bytes) -> None:
    """Whole or not at all, however many processes do so at once. Without a cache, a run is only slower."""
    draft, room = path.with_name(f"{path.name}.{uuid4().hex}"), limit()
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(data)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
        trim(room)
