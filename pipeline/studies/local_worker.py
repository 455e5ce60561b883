"""Dask loads this into each worker that a study starts, so that all get ready at once and none at its first task."""

import gc
from importlib import import_module


def dask_setup(worker: object) -> None:
    gc.set_threshold(50_000)  # as on the command line
    for name in ("skewgear.studies.tasks", "skewgear.geometry.kernel_cache"):
        import_module(name)
    gc.freeze()
