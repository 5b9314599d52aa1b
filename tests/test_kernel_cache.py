"""The cache of compiled kernels is never stale, and a damaged one is rebuilt."""

import os
import runpy
import subprocess
import sys

import numba
import pytest

from pipebed.solvers import kernel

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")

FILES = {
    "constants.py": "DIRECT = 1\nTHROUGH_MODULE = (10, 20)\nOF_CALLEE = 100\nUNUSED = 0\n",
    "callee.py": "from pipebed.solvers.kernel import kernel\n"
    "from constants import OF_CALLEE\n"
    "@kernel()\n"
    "def inner(): return OF_CALLEE + 1000\n",
    "main.py": "from pipebed.solvers.kernel import kernel\n"
    "import constants\n"
    "from callee import inner\n"
    "from constants import DIRECT\n"
    "@kernel(fastmath={'contract', 'nsz', 'reassoc'})\n"
    "def outer(): return DIRECT + constants.THROUGH_MODULE[0] + inner()\n"
    "print(outer(), 'cached' if outer.stats.cache_hits else 'compiled')\n",
}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs main.py with its modules read anew, so that only the cache on disk outlasts a run."""
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))

    def run():
        try:
            runpy.run_path(str(tmp_path / "main.py"), run_name="__main__")
        finally:
            for name in ("constants", "callee"):
                sys.modules.pop(name, None)
        return capsys.readouterr().out.strip()

    return run


def test_numba_still_has_the_hooks():
    assert kernel.CAN_CACHE


def test_another_process_finds_the_cache(run, tmp_path):
    """Its sets have another order, and its objects other addresses."""
    assert run() == "1111 compiled"
    variables = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "PYTHONHASHSEED": "random"}
    done = subprocess.run(
        [sys.executable, "-B", tmp_path / "main.py"], env=variables, capture_output=True, text=True
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, "1111 cached\n", "")


def test_a_change_in_another_file_recompiles_the_kernels_that_read_it(run, tmp_path):
    assert run() == "1111 compiled"
    for name, old, new, expected in (
        ("constants.py", "UNUSED = 0", "UNUSED = 5", "1111 cached"),
        ("constants.py", "DIRECT = 1", "DIRECT = 2", "1112 compiled"),
        ("constants.py", "(10,", "(30,", "1132 compiled"),
        ("constants.py", "= 100", "= 400", "1432 compiled"),
        ("callee.py", "1000", "5000", "5432 compiled"),
    ):
        (tmp_path / name).write_text((tmp_path / name).read_text().replace(old, new))
        assert run() == expected


@pytest.mark.parametrize("suffix", ["nbi", "nbc"], ids=["index", "data"])
def test_a_cut_off_file_is_rebuilt(run, tmp_path, suffix):
    run()
    paths = list(tmp_path.rglob(f"*.{suffix}"))
    assert paths
    for path in paths:
        path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    assert [run(), run()] == ["1111 compiled", "1111 cached"]
