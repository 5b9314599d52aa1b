"""Work on the other cores, in forked processes.

Where they cannot be forked, or one fails, its work is done here. So the outcome is the same, errors included.
"""

import os
import pickle
import select
import signal
import sys
import threading
import time
import warnings
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from functools import partial
from typing import Any, TypeVar

T = TypeVar("T")
_MOST_CORES = 4
_WORTH_IT = 0.3  # seconds of work
_ALLOWED = ContextVar("allowed", default=False)


def _cores() -> int:
    # Only on Linux, and only with no other thread, can a child not inherit a lock that is held.
    if sys.platform == "linux" and threading.active_count() == 1:
        return min(len(os.sched_getaffinity(0)), _MOST_CORES)
    return 1


@contextmanager
def _forked(work: Callable[[], None]) -> Iterator[Callable[[], bool]]:
    """Yields a function that waits for the child, and tells whether it did the work."""
    children = []
    with suppress(OSError), warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # of BLAS's threads, which are made to fork
        children += [os.fork()] if _cores() > 1 else []
    if children == [0]:
        try:
            work()
            os._exit(0)
        finally:
            os._exit(1)

    def done() -> bool:
        status = 1
        with suppress(ChildProcessError):  # a host program may ignore its children
            status = os.waitpid(children[0], 0)[1] if children else 1
        children.clear()
        return status == 0

    try:
        yield done
    finally:
        for child in children:
            with suppress(OSError):
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)


@contextmanager
def beside(write: Callable[[], None]) -> Iterator[None]:
    """Write files while the block runs."""
    with _forked(write) as done:
        yield
        if not done():
            write()


@contextmanager
def on_all_cores() -> Iterator[None]:
    """Lets `in_order` fork. That is for a command to decide: a sweep or a host program has its own plans."""
    token = _ALLOWED.set(True)
    try:
        yield
    finally:
        _ALLOWED.reset(token)


def in_order(
    work: Callable[[int, bool], T], families: Sequence[Hashable], is_small: Callable[[T], bool]
) -> Iterator[T]:
    """`work(index, is_here)` for each index. Those of a family share one process, and so what it remembers.

    The first is done here. It loads what all need, and shows whether the others are worth a fork, and small
    enough to be held in memory while they wait for their turn.
    """
    start = time.process_time()
    yield (first := work(0, True))
    rest = (len(families) - 1) * (time.process_time() - start)
    lanes = _lanes(families, _cores() if _ALLOWED.get() and rest > _WORTH_IT and is_small(first) else 1)
    del first
    given = 1
    for result in _from_lanes(work, lanes) if len(lanes) > 1 else ():
        yield result
        given += 1
    for index in range(1, len(families)) if given < len(families) else ():
        result = work(index, True)  # from the start, as a child's memory is lost with it
        if index >= given:
            yield result


def _lanes(families: Sequence[Hashable], count: int) -> list[list[int]]:
    lanes: list[list[int]] = [[] for _ in range(count)]
    for family, _ in Counter(families[1:]).most_common():
        min(lanes, key=len).extend(index for index, one in enumerate(families) if index and one == family)
    return [sorted(lane) for lane in lanes if lane]


def _from_lanes(work: Callable[[int, bool], T], lanes: list[list[int]]) -> Iterator[T]:
    """Ends early if a child does."""
    from multiprocessing import Pipe

    def send(lane: list[int], pipe: Any) -> None:
        for reader in waiting:  # or it would block for ever once its parent is killed
            reader.close()
        for index in lane:
            pipe.send_bytes(pickle.dumps(work(index, False)))

    waiting: dict[Any, list[int]] = {}
    ready: dict[int, bytes] = {}
    with ExitStack() as stack:
        for lane in lanes:
            reader, writer = map(stack.enter_context, Pipe(duplex=False))
            waiting[reader] = list(lane)
            stack.enter_context(_forked(partial(send, lane, writer)))
            writer.close()
        for index in sorted(index for lane in lanes for index in lane):
            while index not in ready:
                for reader in select.select([one for one, left in waiting.items() if left], [], [])[0]:
                    try:
                        ready[waiting[reader].pop(0)] = reader.recv_bytes()
                    except (EOFError, OSError):
                        return
            yield pickle.loads(ready.pop(index))
