"""The command line. Each command is the function of its own name in the module of that name.

A command returns its exit code and leaves errors to `main`. It imports numerical libraries inside
the function, because `--help` loads every command. `common` has the options, progress and output.
"""

import atexit
import errno
import gc
import os
import signal
import sys
from collections.abc import Sequence

from pipebed import __version__
from pipebed.cli.terminal import complain, tolerate_any_code_page
from pipebed.record.errors import BUG, CaseError

COMMANDS = (
    "edit",
    "run",
    "capacity",
    "sweep",
    "check",
    "compare",
    "view",
    "ring",
    "cpt",
    "new",
    "schema",
)
BAD_INPUT, INTERNAL_ERROR, INTERRUPTED, PIPE_CLOSED = 2, 70, 130, 141

_HELP = """Finite-element analysis and code checks for buried pipelines.

Start with `pipebed new beam`, then `pipebed run settlement.toml`; or work in the browser with `pipebed edit`.

Exit codes: 0 every check holds, 1 a check fails, 2 bad input, 3 a stage stopped.
"""


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit code."""
    if arguments is None:  # the process is ours
        atexit.register(gc.freeze)  # or Python searches every object for garbage as it exits
        arguments = sys.argv[1:]
        tolerate_any_code_page()
        signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
        gc.set_threshold(500_000)  # imports make many objects and little garbage
    try:
        code = _dispatch(list(arguments))
        sys.stdout.flush()
        return code
    except CaseError as error:
        for problem in error.problems:
            complain(str(problem))
        return BAD_INPUT
    except (KeyboardInterrupt, Exception) as error:
        if _is_closed_pipe(error):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains as it exits
            return PIPE_CLOSED
        if _is_interruption(error):
            print("Interrupted.", file=sys.stderr)
            return INTERRUPTED
        import traceback

        traceback.print_exc()
        complain(BUG)
        return INTERNAL_ERROR


def _is_closed_pipe(error: BaseException) -> bool:
    """Windows calls a write to one an invalid argument."""
    invalid = isinstance(error, OSError) and error.errno == errno.EINVAL and not error.filename
    return isinstance(error, BrokenPipeError) or (invalid and sys.platform == "win32")


def _is_interruption(error: BaseException | None) -> bool:
    """Compiled libraries wrap a Ctrl-C in errors of their own."""
    while error and not isinstance(error, KeyboardInterrupt | SystemExit):
        error = error.__cause__ or error.__context__
    return error is not None


def _dispatch(arguments: list[str]) -> int:
    from cyclopts import App, CycloptsError, Parameter

    app = App(
        name="pipebed",
        help=_HELP,
        version=f"pipebed {__version__}",
        default_parameter=Parameter(negative=()),
        result_action="return_value",
        suppress_keyboard_interrupt=False,
    )
    named = [name for name in COMMANDS if arguments[:1] == [name]]
    for order, name in enumerate(named or COMMANDS):
        module = __import__(f"pipebed.cli.{name}", fromlist=[name])
        app.command(getattr(module, name), sort_key=order)
    try:
        return app(arguments, exit_on_error=False, print_error=False) or 0
    except CycloptsError as error:
        complain(f"{error} See `{' '.join(['pipebed', *named])} --help`.")
        return BAD_INPUT
