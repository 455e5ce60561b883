"""Numba's cache saves time, and is never needed."""

import errno
import runpy
from unittest.mock import Mock

import pytest
from numba.core import caching

SOURCE = "from skewgear.geometry.kernels import compiled\n@compiled()\ndef twice(x):\n    return 2 * x\n"


@pytest.fixture
def kernel(tmp_path, monkeypatch):
    """As a new process would find it."""
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "kernel.py").write_text(SOURCE)
    return lambda: runpy.run_path(tmp_path / "kernel.py", run_name=__name__)["twice"]


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_file_is_replaced(kernel, tmp_path, suffix):
    assert kernel()(2) == 4
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(file.read_bytes()[:30])
    assert kernel()(2) == 4
    assert ((again := kernel())(2), again.dispatcher.stats.cache_hits.total()) == (4, 1)


def test_a_full_disk(kernel, monkeypatch):
    monkeypatch.setattr(caching.IndexDataCacheFile, "_open_for_write", full := Mock(side_effect=OSError(errno.ENOSPC)))
    assert (kernel()(2), full.called) == (4, True)
