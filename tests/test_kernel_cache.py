"""The cache of compiled kernels is never stale, and a damaged one is rebuilt."""

import os
import subprocess
import sys

import pytest

from pipebed.solvers import kernel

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
def run(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)

    def run():
        variables = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "NUMBA_DISABLE_JIT": "0"}
        done = subprocess.run(
            [sys.executable, "-B", "main.py"], cwd=tmp_path, env=variables, capture_output=True, text=True
        )
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout.strip()

    return run


def test_numba_still_has_the_hooks():
    assert kernel.CAN_CACHE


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
    for path in tmp_path.rglob(f"*.{suffix}"):
        path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    assert [run(), run()] == ["1111 compiled", "1111 cached"]
