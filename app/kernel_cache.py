"""Where numba may keep the compiled kernels."""

import os
import sys
from pathlib import Path


def find_room() -> None:
    """numba writes beside the source, or else in the user's cache, and refuses to import with neither.

    A read-only install with no home then compiles into a private folder that lasts for this run.
    """
    if "NUMBA_CACHE_DIR" in os.environ or _writable(Path(__file__).parent / "__pycache__"):
        return
    if sys.platform == "win32":
        # There numba does not move on from a folder that it may not write to, but tries name after name.
        if (local := os.environ.get("LOCALAPPDATA")) and _writable(own := Path(local, "pipebed")):
            os.environ["NUMBA_CACHE_DIR"] = str(own)
            return
    # Path.home() raises for a user without a home.
    elif _writable(Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))):  # noqa: PTH111
        return
    import atexit
    import shutil
    import tempfile

    os.environ["NUMBA_CACHE_DIR"] = folder = tempfile.mkdtemp(prefix="pipebed-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)


def _writable(folder: Path) -> bool:
    """Whether it is, or could be made."""
    nearest = next((path for path in (folder, *folder.parents) if os.access(path, os.F_OK)), folder)
    if sys.platform == "win32":  # where os.access knows nothing of access rights
        try:
            (probe := nearest / f"pipebed-{os.urandom(4).hex()}").mkdir()
            probe.rmdir()
        except OSError:
            return False
    return os.access(nearest, os.W_OK) and nearest.is_dir()
