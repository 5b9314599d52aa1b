"""A process that analyses one variant after another. If it dies, it is known which variant it had.

A pool of `concurrent.futures` would break as a whole, and would import the user's script again.
"""

import gc
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, BinaryIO

from pipebed.sweep.variant import Changes, Job, Row, get_ready

Evaluate = Callable[[Job, int, Changes], Row]

_ONE_THREAD = dict.fromkeys(
    (
        *("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"),
        *("VECLIB_MAXIMUM_THREADS", "NUMBA_NUM_THREADS"),
    ),
    "1",
)
# Ctrl-C is for the parent to act on. The child finds pipebed where its parent did.
# Tasks are not read from standard input itself: on Windows a library that loads asks about that handle,
# and waits for as long as another thread is reading from it.
_START = """
import os, pickle, signal, sys
signal.signal(signal.SIGINT, signal.SIG_IGN)
orders = os.fdopen(os.dup(0), "rb")
os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
sys.path[:] = pickle.load(orders)
from pipebed.sweep.worker import serve
serve(orders)
"""


class Died(Exception):
    """Says how."""


class Worker:
    """For one thread at a time; any thread may close it. The process starts when it is needed."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._closed = False
        self._lock = threading.Lock()

    def get_ready(self, kind: str, with_kernels: bool) -> None:
        with suppress(Died):  # the variants will tell
            self._call(get_ready, kind, with_kernels)

    def row(self, evaluate: Evaluate, job: Job, number: int, changes: Changes) -> Row:
        """A variant gets a second try, in case something else killed its process."""
        with suppress(Died):
            return self._call(evaluate, job, number, changes)
        try:
            return self._call(evaluate, job, number, changes)
        except Died as how:
            return Row(number, "crashed", f"Its process died twice: {how}.")

    def close(self) -> None:
        with self._lock:
            self._closed = True
            self._stop()

    def _call(self, work: Callable[..., Any], *arguments: Any) -> Any:
        message = pickle.dumps((work, arguments))
        with self._lock:
            if self._closed:
                raise Died("the sweep has ended")
            if self._process is None:
                command, pipe = [sys.executable, "-P", "-c", _START], subprocess.PIPE
                self._process = subprocess.Popen(
                    command, stdin=pipe, stdout=pipe, env=os.environ | _ONE_THREAD
                )
                message = pickle.dumps(sys.path) + message
            process = self._process
        assert process.stdin and process.stdout
        try:
            process.stdin.write(message)
            process.stdin.flush()
            return pickle.load(process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            with suppress(subprocess.TimeoutExpired):
                process.wait(2)
            with self._lock:
                self._stop()
            raise Died(_ending(process.returncode)) from None

    def _stop(self) -> None:
        if process := self._process:
            self._process = None
            process.kill()
            with suppress(OSError), process:  # closes the pipes, and waits
                pass
            process.wait()


def _ending(code: int) -> str:
    if code >= 0:
        return f"exit code {code:#x}" if code > 255 else f"exit code {code}"  # Windows' are known in hex
    hint = ", as when memory runs out" if code == -signal.SIGKILL else ""
    return f"signal {-code} ({signal.strsignal(-code)}){hint}"


def serve(orders: BinaryIO) -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints is not an answer
    gc.set_threshold(200_000)
    tasks: SimpleQueue[Any] = SimpleQueue()

    def listen() -> None:
        """Ends the process with its parent, even in the middle of a variant."""
        try:
            while True:
                tasks.put(pickle.load(orders))
        except EOFError:
            pass
        except Exception as error:
            print(f"A worker cannot read its task: {error!r}", file=sys.stderr, flush=True)
        finally:
            os._exit(1)

    threading.Thread(target=listen, daemon=True).start()
    try:
        while True:
            work, arguments = tasks.get()
            answers.write(pickle.dumps(work(*arguments)))
            answers.flush()
    except BrokenPipeError:
        pass
    except Exception as error:
        print(f"A worker failed: {error!r}", file=sys.stderr, flush=True)
    finally:
        os._exit(1)
