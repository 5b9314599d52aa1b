"""A warm process that solves in the background, and drops a run that is no longer wanted."""

import asyncio
import gc
import multiprocessing
import signal
import threading
import time
import traceback
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any

from pipebed.record.errors import CaseError
from pipebed.record.progress import Progress, silent

COMPILING = "Compiling the kernels, once"
_PATIENCE = 3.0  # seconds that a cancelled run may take to notice, before its process is replaced
_TELL_EVERY = 0.1  # seconds


class Failure(Exception):
    """The run ended without an answer, and not for bad input."""


class _Cancelled(BaseException):
    """Not an Exception, so that nothing in the analysis catches it."""


class Solver:
    """Runs one job at a time. To cancel the task that awaits a job cancels the job."""

    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1)
        self._closed = False
        self._start()

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self._stop = context.RawValue("b", 0)
        self._process = context.Process(target=_work, args=(theirs, self._stop), daemon=True)
        self._process.start()
        theirs.close()

    def _restart(self) -> None:
        self._process.kill()
        self._process.join()
        if not self._closed:
            self._start()

    def close(self) -> None:
        self._closed = True
        self._process.kill()
        self._thread.shutdown(cancel_futures=True)

    async def run(self, job: Callable[..., Any], *given: Any, progress: Progress = silent) -> Any:
        """`job(*given, progress)` in the other process."""
        loop, cancelled = asyncio.get_running_loop(), threading.Event()

        def tell(task: str, done: float) -> None:
            loop.call_soon_threadsafe(lambda: None if cancelled.is_set() else progress(task, done))

        try:
            return await loop.run_in_executor(self._thread, self._exchange, (job, given), tell, cancelled)
        finally:
            cancelled.set()

    def _exchange(self, job: Any, tell: Progress, cancelled: threading.Event) -> Any:
        if not self._process.is_alive():
            self._restart()
        self._stop.value, heard, task = 0, time.monotonic(), ""
        try:
            self._pipe.send(job)
            while True:
                self._stop.value = cancelled.is_set()
                if self._pipe.poll(0.01):
                    kind, content = self._pipe.recv()
                    if kind != "progress":
                        break
                    task, heard = content[0], time.monotonic()
                    tell(*content)
                elif not self._stop.value:
                    heard = time.monotonic()
                # A new process would only have to start, or compile, all over again.
                elif task not in ("", COMPILING) and time.monotonic() - heard > _PATIENCE:
                    self._restart()
                    return None
        except (EOFError, OSError):
            self._restart()
            raise Failure("The solver's process has ended, perhaps for want of memory.") from None
        if kind == "error":
            raise content
        return content


def _work(pipe: Any, stop: Any) -> None:
    from pipebed.solvers.kernel import on_compiling

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server
    gc.set_threshold(200_000)  # a full collection takes as long as a small case
    told = 0.0

    def progress(task: str, done: float) -> None:
        nonlocal told
        if stop.value:
            raise _Cancelled
        if time.monotonic() - told > _TELL_EVERY:
            told = time.monotonic()
            pipe.send(("progress", (task, done)))

    on_compiling(lambda: pipe.send(("progress", (COMPILING, 0.0))))
    with suppress(EOFError, OSError):  # the server has gone
        while True:
            job, given = pipe.recv()
            told = 0.0
            try:
                pipe.send(("done", job(*given, progress)))
            except _Cancelled:
                pipe.send(("done", None))
            except CaseError as error:
                pipe.send(("error", error))
            except Exception as error:
                traceback.print_exc()
                pipe.send(("error", Failure(f"{type(error).__name__}: {error}")))
