"""The open case and what is known of it. Every tab of the browser shows the one session."""

import asyncio
import time
import traceback
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal

import pipebed
from pipebed.readers.text import Stamp, stamp
from pipebed.record.errors import BUG, CaseError, InputProblem
from pipebed.results import Results
from pipebed.workbench import jobs
from pipebed.workbench.document import Document
from pipebed.workbench.solver import COMPILING, Failure, Solver

Topic = Literal["case", "text", "file", "taken_in", "problems", "drawing", "progress", "verdict", "capacity"]
_PAUSE = 0.005  # seconds, in which the page is told and edits that waited are taken
_QUICK = 0.4  # seconds: a run shows no progress before this, since to show it would hold it up
_SEEN = 1.5  # seconds: a result that stood for less was only on the way to the value that was meant


class Session:
    def __init__(self, folder: Path, solver: Solver) -> None:
        self.folder, self.solver = folder, solver
        self.document: Document | None = None
        self.wanted_name: str | None = None  # for a new case, from the command line
        self.listeners: list[Callable[[Topic], None]] = []
        self._reader = ThreadPoolExecutor(1)
        self._run: asyncio.Task[None] | None = None
        self._search: asyncio.Task[None] | None = None
        self._forget()

    def _forget(self) -> None:
        self.state: Literal["solving", "invalid", "solved"] = "solving"
        self.problems: tuple[InputProblem, ...] = ()
        self.progress = "", 0.0
        self.drawing: str | None = None
        self.drawn = False  # whether the drawing is of the case as it stands
        self.last: Results | None = None  # perhaps of the case as it was
        self.previous: Results | None = None
        self.pinned = False  # `previous` then stays
        self.capacity: Results | CaseError | None = None
        self._seen: Results | None = None  # the last at which the user paused; it becomes `previous`
        self._solved_at = self._changed_at = 0.0
        self._gesture: object = None  # the same for all that is typed in one visit to a field
        self._named: dict[Path, Stamp] = {}  # the files that the case names, as they were read
        self._input: str | None = None  # what the present run was started on

    @property
    def results(self) -> Results | None:
        """Only those of the case as it stands."""
        return self.last if self.state == "solved" else None

    @property
    def searching(self) -> bool:
        return self._search is not None

    def tell(self, *topics: Topic) -> None:
        for topic in topics:
            for listener in list(self.listeners):
                try:
                    listener(topic)
                except Exception:  # a fault in one tab must not leave an old verdict standing in another
                    traceback.print_exc()

    def start(self) -> None:
        if self.document:
            self.changed()
        else:
            self._run = asyncio.create_task(self._warm_up())

    async def _warm_up(self) -> None:
        with suppress(Failure):
            await self.solver.run(jobs.warm_up, self.folder)

    def open(self, document: Document | None) -> None:
        self._cancel()
        self._forget()
        self.document = document
        self.tell("case")
        if document:
            self.changed()

    def edit(self, text: str, gesture: object = None) -> None:
        assert self.document
        self.document.change(text, gesture)
        self.changed(gesture)

    def changed(self, gesture: object = None) -> None:
        """After any change of the text. A change of its comments alone keeps the results."""
        assert self.document
        data = self.document.data
        given = self.document.text if data is None else repr(data)
        if given != self._input or self.state == "invalid":
            self._input = given
            if self.results and (
                gesture is None or gesture != self._gesture or time.monotonic() - self._solved_at > _SEEN
            ):
                self._seen = self.results
            self._gesture, self._changed_at = gesture, time.monotonic()
            self._cancel()
            self.state, self.progress, self.drawn, self.capacity = "solving", ("", 0.0), False, None
            self._run = asyncio.create_task(self._solve(self.document.text, self.document.path))
            self.tell("verdict", "capacity")
        self.tell("text", "file")

    def watch(self) -> None:
        """Notices changes to the case's file, and to the files that it names."""
        if not (document := self.document):
            return
        was, taken = (document.conflict, document.is_new), False
        with suppress(CaseError):  # another program may be in the middle of writing it
            taken = document.follow()
        if moved := any(stamp(path) != old for path, old in self._named.items()):
            self._named, self._input = {}, None
        if taken or moved:
            self.changed()
        elif was != (document.conflict, document.is_new):
            self.tell("file")
        if taken:
            self.tell("taken_in")

    def _cancel(self) -> None:
        for task in filter(None, (self._run, self._search)):
            task.cancel()
        self._run = self._search = None

    def _advance(self, task: str, done: float) -> None:
        self.progress = task, done
        if task == COMPILING or time.monotonic() - self._changed_at > _QUICK:
            self.tell("progress")

    async def _aside(self, work: Callable[..., Any], *given: Any) -> Any:
        return await asyncio.get_running_loop().run_in_executor(self._reader, work, *given)

    async def _solve(self, text: str, path: Path) -> None:
        await asyncio.sleep(_PAUSE)
        try:
            case, self._named = await self._aside(jobs.read, text, path)
            if isinstance(case, CaseError):
                raise case
            if self.problems:
                self.problems = ()
                self.tell("problems")
            run = asyncio.create_task(self.solver.run(jobs.solve, text, path, progress=self._advance))
            try:
                self.drawing, self.drawn = await self._aside(pipebed.drawing, case), True
                self.tell("drawing")
                results = await run
            finally:
                if not run.cancel() and not run.cancelled():
                    run.exception()  # or asyncio reports it as overlooked
        except Exception as error:
            self.state, self.problems = "invalid", problems_of(error)
            self.tell("problems", "verdict")
            return
        if self._seen and not self.pinned and self._seen.input_hash != results.input_hash:
            self.previous = self._seen
        self.state, self.last, self._solved_at = "solved", results, time.monotonic()
        self.tell("verdict")
        with suppress(CaseError):
            self.drawing = await self._aside(pipebed.drawing, results)
            self.tell("drawing")

    def pin(self, pinned: bool) -> None:
        """Later runs are compared with the present one."""
        self.pinned = pinned
        if pinned and self.last:
            self.previous = self.last
        self.tell("verdict")

    def find_capacity(self) -> None:
        async def search(text: str, path: Path) -> None:
            try:
                self.capacity = await self.solver.run(jobs.capacity, text, path, progress=self._advance)
            except (CaseError, Failure) as error:
                self.capacity = CaseError(*problems_of(error))
            self._search = None
            self.tell("capacity")

        if self.document and not (self._search or self.capacity):
            self._search = asyncio.create_task(search(self.document.text, self.document.path))
            self.progress = "", 0.0
            self.tell("capacity")

    async def report(self, of: str) -> str:
        """Writes the folder of `results` or of `capacity` beside the case, and returns its report."""
        self.watch()
        while self._run and not self._run.done():
            await asyncio.wait([self._run])
        results = self.capacity if of == "capacity" else self.results
        if not (self.document and isinstance(results, Results)):
            cause = "There are no results for the case as it stands."
            raise CaseError(InputProblem("", cause), *self.problems)
        return await self.solver.run(jobs.write, results, self.folder / f"{self.document.path.stem}_{of}")


def problems_of(error: Exception) -> tuple[InputProblem, ...]:
    if isinstance(error, CaseError):
        return error.problems
    if not isinstance(error, Failure):
        traceback.print_exception(error)
    return (InputProblem("", str(error) or type(error).__name__, BUG),)
