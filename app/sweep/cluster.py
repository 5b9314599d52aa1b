"""The variants on a dask.distributed cluster.

Each of its threads hands its variant to a process of our own, as a local sweep does. A variant that
crashes then takes no worker of the cluster with it, and a worker's threads do not share one interpreter.
"""

import logging
import pickle
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from itertools import islice
from queue import Empty, SimpleQueue
from time import monotonic
from typing import Any

import pipebed
from pipebed.record.errors import CaseError, InputProblem
from pipebed.sweep.local import PREPARING, Rows
from pipebed.sweep.plan import Plan
from pipebed.sweep.variant import Changes, Row
from pipebed.sweep.worker import Evaluate, Worker

CONNECT_SECONDS = 10.0
WORKERLESS_SECONDS = 600.0  # a batch queue may take minutes to grant the first worker
_AHEAD = 4  # variants handed in for each thread
_AGAIN = "The same command goes on from the rows that are done."

_idle: deque[Worker] = deque()  # on a worker of the cluster


def on_cluster(evaluate: Evaluate, plan: Plan, numbers: Sequence[int], address: str) -> Rows:
    with _connected(address) as client:
        try:
            yield from _rows(client, evaluate, plan, numbers)
        except (OSError, CancelledError) as error:
            raise CaseError(InputProblem(address, f"The cluster was lost ({error}).", _AGAIN)) from None
        except Exception as error:
            cause = f"The cluster cannot run the sweep ({type(error).__name__}: {str(error)[-300:]})."
            remedy = f"Its scheduler and workers all need pipebed {pipebed.__version__}. {_AGAIN}"
            raise CaseError(InputProblem(address, cause, remedy)) from None


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        cause = "A cluster needs dask.distributed, which is not installed."
        remedy = 'Install the extra pipebed[cluster]: in the clone, pip install ".[cluster]".'
        raise CaseError(InputProblem("--scheduler", cause, remedy)) from None
    # They would print tracebacks of what we put into words. The client's has a level of its own.
    levels = {log: log.level for log in map(logging.getLogger, ("distributed", "distributed.client"))}
    try:
        for log in levels:
            log.setLevel(logging.CRITICAL)
        try:
            client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except Exception as error:
            remedy = "Start one with `dask scheduler`, and give the address that it prints, with its port."
            raise CaseError(InputProblem(address, f"No scheduler answers here ({error}).", remedy)) from None
        try:
            yield client
        finally:
            with suppress(Exception):
                if client.status == "running":
                    client.run(_release, on_error="ignore", callback_timeout=CONNECT_SECONDS)
            with suppress(Exception):
                client.close(timeout=CONNECT_SECONDS)
    finally:
        for log, level in levels.items():
            log.setLevel(level)


def _rows(client: Any, evaluate: Evaluate, plan: Plan, numbers: Sequence[int]) -> Rows:
    from distributed import KilledWorker

    done: SimpleQueue[Any] = SimpleQueue()
    running: dict[Any, int | None] = {}

    def submit(number: int | None, *call: Any, **options: Any) -> None:
        future = client.submit(*call, pure=False, **options)
        running[future] = number
        future.add_done_callback(done.put)

    # A result, and not scattered data: the scheduler can make it again when its worker is lost.
    job = client.submit(bytes, pickle.dumps((evaluate, plan.job)), pure=False)
    waiting, left = iter(numbers), len(numbers)
    threads: dict[str, int] = {}
    prepared, looked, staffed = False, -1.0, monotonic()
    while left:
        if monotonic() > looked + 1:
            if client.status != "running":
                raise OSError("its scheduler no longer answers")
            threads, looked = client.nthreads(), monotonic()
            staffed = looked if threads else staffed
            if looked > staffed + WORKERLESS_SECONDS:
                raise OSError(f"it has had no workers for {WORKERLESS_SECONDS:g} s")
        if threads and not prepared:  # one worker of each machine compiles for all of them
            for worker in {name.rpartition(":")[0]: name for name in threads}.values():
                ready = (_get_ready, pipebed.__version__, plan.case.kind)
                submit(None, *ready, workers=[worker], allow_other_workers=True)
            prepared = True
        compiling = None in running.values()
        for next_up in islice(
            waiting, 0 if compiling else max(_AHEAD * sum(threads.values()) - len(running), 0)
        ):
            # As bytes, because dask would take a word among the values for the name of a task.
            submit(next_up, _row, pipebed.__version__, job, next_up, pickle.dumps(plan.changes(next_up)))
        try:
            future = done.get(timeout=0.5)
        except Empty:
            yield (
                "Waiting for a worker to join the cluster" if not threads else PREPARING if compiling else ""
            )
            continue
        number = running.pop(future)
        try:
            row = future.result()
        except KilledWorker:
            row = Row(number or 0, "crashed", "Every worker of the cluster that took it was lost.")
        if number is not None:
            left -= 1
            yield row


@contextmanager
def _borrowed(version: str) -> Iterator[Worker]:
    if version != pipebed.__version__:
        raise RuntimeError(f"a worker has pipebed {pipebed.__version__}")
    try:
        worker = _idle.pop()
    except IndexError:
        worker = Worker()
    try:
        yield worker
    finally:
        _idle.append(worker)


def _get_ready(version: str, kind: str) -> None:
    with _borrowed(version) as worker:
        worker.get_ready(kind, True)


def _row(version: str, job: bytes, number: int, changes: bytes) -> Row:
    with _borrowed(version) as worker:
        evaluate, shared = pickle.loads(job)
        own: Changes = pickle.loads(changes)
        return worker.row(evaluate, shared, number, own)


def _release() -> None:
    with suppress(IndexError):
        while True:
            _idle.pop().close()
