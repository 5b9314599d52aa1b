"""Writing files on another core."""

import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress


@contextmanager
def beside(write: Callable[[], None]) -> Iterator[None]:
    """Do `write` in a forked process while the block runs.

    Where that cannot be done, or fails, it is done here after the block, and so raises its own errors.
    """
    child = _fork()
    if child == 0:
        try:
            write()
            os._exit(0)
        finally:
            os._exit(1)
    done = False
    try:
        yield
        if child:
            with suppress(ChildProcessError):  # a host program may ignore its children
                done = os.waitpid(child, 0)[1] == 0
            child = None
    finally:
        if child:
            with suppress(OSError):
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)
    if not done:
        write()


def _fork() -> int | None:
    # Only on Linux, and only with no other thread, can the child not inherit a lock that is held.
    if sys.platform == "linux" and threading.active_count() == 1 and len(os.sched_getaffinity(0)) > 1:
        with suppress(OSError), warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # of BLAS's threads, which are made to fork
            return os.fork()
    return None
