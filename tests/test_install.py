"""What an installation needs besides its code."""

import os
import tomllib
from pathlib import Path

from pipebed import kernel_cache

ROOT = Path(__file__).parents[1]


def test_every_package_is_listed():
    tool = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]
    found = {
        ".".join((name, *path.parent.relative_to(ROOT / folder).parts))
        for name, folder in tool["package-dir"].items()
        for path in (ROOT / folder).rglob("*.py")
    }
    assert found == set(tool["packages"])


def test_kernels_get_a_folder_only_when_nothing_else_can_be_written(monkeypatch):
    monkeypatch.setattr(os, "environ", {})
    monkeypatch.setattr(os, "access", lambda path, mode: Path(path).exists())
    kernel_cache.find_room()
    assert not os.environ
    monkeypatch.setattr(os, "access", lambda path, mode: mode != os.W_OK and Path(path).exists())
    kernel_cache.find_room()
    assert Path(os.environ["NUMBA_CACHE_DIR"]).is_dir()


def test_no_folder_of_tests_has_the_name_of_a_top_folder():
    """`python -m pytest` puts the root on the path, where the top folder would be found first."""
    tops = {path.name for path in ROOT.iterdir() if path.is_dir()}
    assert not tops & {path.parent.name for path in (ROOT / "tests").glob("*/*.py")}
