"""A second process, for libraries that keep global state or may crash: gmsh, and OpenGL.

Their options, models, signal handlers, locale and output stay there, and the caller's do not reach them. Arguments and
results are JSON values and arrays. `multiprocessing` would run the caller's script again.
"""

import atexit
import io
import json
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from multiprocessing.spawn import get_executable
from typing import IO, Any, TypeVar

import numpy as np

Value = TypeVar("Value")
_READY = b"skewgear is ready\n"


class SideProcess:
    """It starts at the first call, serves one call at a time, and ends with its caller."""

    _process: "subprocess.Popen[bytes] | None"
    _ready: bool

    def __init__(self, library: str, *modules: str) -> None:
        """It loads the `modules` as it starts."""
        self._library, self._modules = library, modules
        self._forget()
        atexit.register(self.stop)
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._forget)

    def call(self, function: Callable[..., Value], *arguments: Any) -> Value:
        """Of a module's function. Raises ChildProcessError if it fails or crashes."""
        with self._lock:
            if self._process and self._process.poll() is not None:
                self.stop()
            try:
                process = self._process or self._start()
                assert process.stdin and process.stdout
                # A site's start-up may print.
                if not (self._ready or any(line.endswith(_READY) for line in process.stdout)):
                    raise EOFError
                self._ready = True
                _send(process.stdin, [function.__module__, function.__name__, arguments])
                error, value = _receive(process.stdout)
            except (OSError, EOFError) as lost:
                code = self.stop(patience=5)
                cause = lost if code is None else signal.strsignal(-code) if code < 0 else f"exit code {code}"
                raise ChildProcessError(f"{self._library} ended abruptly ({cause}).") from None
            except BaseException:
                self.stop()  # or its late answer would be taken for the next call's
                raise
            if error:
                self.stop()
                if error == "MemoryError":
                    raise MemoryError(value)
                raise ChildProcessError(f"{self._library} failed ({error}: {value}).")
            return value

    def prepare(self) -> None:
        """Starts it without waiting, for a call that is sure to come. That call tells of any failure."""
        with self._lock, suppress(OSError):
            if not self._process:
                self._start()

    def stop(self, patience: float = 0) -> int | None:
        """Returns its exit code, if it had begun."""
        process, self._process = self._process, None
        if not process:
            return None
        with suppress(OSError), process:
            with suppress(subprocess.TimeoutExpired):
                process.wait(patience)
            process.kill()
        return process.wait()

    def _start(self) -> "subprocess.Popen[bytes]":
        self._process = process = subprocess.Popen(
            [get_executable(), "-P", __file__, *self._modules],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            start_new_session=True,  # the terminal's signals are for the caller to heed or ignore
        )
        self._ready = False
        return process

    def _forget(self) -> None:
        self._lock = threading.Lock()
        self._process = None


def _send(stream: IO[bytes], message: Any) -> None:
    arrays = io.BytesIO()

    def placed(array: Any) -> dict[str, int]:
        place = {"array at": arrays.tell()}
        np.save(arrays, array, allow_pickle=False)
        return place

    text = json.dumps(message, default=placed).encode()
    stream.writelines([b"%d %d\n" % (len(text), arrays.tell()), text, arrays.getvalue()])
    stream.flush()


def _receive(stream: IO[bytes]) -> Any:
    sizes = [int(size) for size in stream.readline().split()]
    parts = [stream.read(size) for size in sizes]
    if len(sizes) != 2 or [len(part) for part in parts] != sizes:
        raise EOFError
    arrays = io.BytesIO(parts[1])

    def restored(table: dict[str, Any]) -> Any:
        if "array at" not in table:
            return table
        arrays.seek(table["array at"])
        return np.load(arrays, allow_pickle=False)[()]

    return json.loads(parts[0], object_hook=restored)


def _serve() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # libraries print straight to standard output
    answers.write(_READY)
    answers.flush()
    with suppress(Exception):  # the first call will meet the same fault
        for module in sys.argv[1:]:
            import_module(module)
    with suppress(EOFError):
        while True:
            module, name, arguments = _receive(sys.stdin.buffer)
            try:
                _send(answers, [None, getattr(import_module(module), name)(*arguments)])
            except Exception as error:
                _send(answers, ["MemoryError" if isinstance(error, MemoryError) else type(error).__name__, str(error)])


if __name__ == "__main__":
    _serve()
