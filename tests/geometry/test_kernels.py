"""Numba's cache saves time, and is never needed."""

import errno
import runpy
import subprocess
import sys
from unittest.mock import Mock

import pytest
from numba.core import caching

from skewgear.contact.compliance.coupling import add_coupled, linked
from skewgear.contact.solvers.descent import _descend
from skewgear.contact.solvers.head_start import _solve_one_cell
from skewgear.contact.solvers.iteration import _iterate
from skewgear.geometry.kernel_cache import _digest
from tests.runs import COARSE_FEM, CONFIGS, result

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


def test_a_change_to_a_kernel_that_it_calls_compiles_it_again(kernel, tmp_path):
    caller = "from skewgear.geometry.kernels import compiled\n@compiled()\ndef more(x):\n    return twice(x) + 1\n"
    (tmp_path / "caller.py").write_text(caller)
    for factor in (2, 3):
        (tmp_path / "kernel.py").write_text(SOURCE.replace("2 * x", f"{factor} * x"))
        _digest.cache_clear()
        more = runpy.run_path(tmp_path / "caller.py", {"twice": kernel()}, run_name=__name__)["more"]
        assert more(5) == 5 * factor + 1


def test_the_head_start_compiles_what_a_run_calls():
    _solve_one_cell()
    kernels = linked, add_coupled, _descend, _iterate
    result("worm-elastic", COARSE_FEM | {"load.friction": 0.05})
    assert [len(each.dispatcher.overloads) for each in kernels] == [1] * 4


def test_checking_a_case_loads_no_slow_library():
    script = "import sys; from skewgear.commands.inputs import check; from pathlib import Path; "
    script += "check(Path(sys.argv[1]), {}); print({'numba', 'scipy', 'h5py', 'gmsh'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script, CONFIGS / "valve.toml"]).strip() == b"set()"
