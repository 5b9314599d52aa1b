"""Writing to the terminal: any code page, messages, and progress on standard error."""

import codecs
import io
import re
import shutil
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from time import monotonic
from typing import Any

from pipebed.record.progress import Progress

_SIGNS = {
    "≤": "<=",
    "≥": ">=",
    "·": "*",
    "×": "x",
    "→": "->",
    "−": "-",
    "–": "-",
    "√": "sqrt",
    "°": "deg",
    "′": "'",
    "§": "s.",
}
_QUIET_SECONDS, _BAR_SECONDS, _LOG_SECONDS = 1.0, 0.1, 5.0


def tolerate_any_code_page() -> None:
    """Spell out the signs that the console lacks: σ as sigma, ≤ as <=."""
    codecs.register_error("spell", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spell")


def _spell(error: Any) -> tuple[str, int]:
    sign = error.object[error.start]
    name = unicodedata.name(sign, "").lower()
    greek = name.split()[3].replace("lamda", "lambda") if re.match(r"greek \w+ letter", name) else ""
    bare = unicodedata.normalize("NFKD", sign).encode("ascii", "ignore").decode()
    return _SIGNS.get(sign) or greek or bare or "?", error.start + 1


def line_width() -> int:
    """The characters that fit on a line. A file or a pipe gets those of a terminal of 100 columns."""
    return min(shutil.get_terminal_size((100, 24)).columns, 120) - 1


def complain(message: str) -> None:
    print("Error:", re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", message), file=sys.stderr)


@contextmanager
def progress() -> Iterator[Progress]:
    """Yield a callback that shows long work: a bar on a terminal, a line now and then in a log."""
    due = monotonic() + (_QUIET_SECONDS if sys.stderr.isatty() else _LOG_SECONDS)
    bar: Any = None

    def report(task: str, done: float) -> None:
        from pipebed.units.text import plain

        nonlocal due, bar
        if monotonic() < due:
            return
        if sys.stderr.isatty():
            bar = bar or stack.enter_context(_bar())
            bar.update(bar.task_ids[0], description=plain(task), completed=done, refresh=True)
            due = monotonic() + _BAR_SECONDS
        else:
            print(f"{plain(task)}: {100 * done:.0f} %", file=sys.stderr, flush=True)
            due = monotonic() + _LOG_SECONDS

    with ExitStack() as stack:
        notice = _CompileNotice()
        sys.meta_path.insert(0, notice)
        stack.callback(notice.close)
        notice.find_spec()
        yield report


def _bar() -> Any:
    from rich import progress as parts
    from rich.console import Console

    bar = parts.Progress(
        parts.TextColumn("{task.description}", markup=False),
        parts.BarColumn(),
        parts.TaskProgressColumn(),
        console=Console(stderr=True),
        transient=True,
        auto_refresh=False,  # its thread would rule out a fork
        redirect_stdout=False,
    )
    bar.add_task("", total=1.0)
    return bar


class _CompileNotice:
    """Says so when numba really compiles.

    It watches imports, and starts to listen once numba is there: a kind without kernels never loads it.
    """

    listener: Any = None

    def find_spec(self, *arguments: Any, **keywords: Any) -> None:
        events = sys.modules.get("numba.core.event")
        if self.listener is not None or events is None or not hasattr(events, "register"):
            return

        class Listener(events.Listener):  # type: ignore[name-defined]
            said = False

            def on_start(self, event: Any) -> None:
                if not self.said:
                    print(
                        "The kernels are compiling, once. Later runs start at once.",
                        file=sys.stderr,
                        flush=True,
                    )
                self.said = True

            def on_end(self, event: Any) -> None:
                pass

        self.listener = Listener()
        events.register("numba:compile", self.listener)

    def close(self) -> None:
        sys.meta_path.remove(self)
        if self.listener is not None:
            sys.modules["numba.core.event"].unregister("numba:compile", self.listener)
