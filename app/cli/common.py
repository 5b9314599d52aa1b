"""What the commands share: their options, reading the case, and showing and saving results."""

import os
import sys
import textwrap
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from cyclopts import Parameter

from pipebed.cli.terminal import line_width, progress
from pipebed.record.errors import CaseError, InputProblem
from pipebed.record.progress import Progress

if TYPE_CHECKING:
    from pipebed.case.base.fields import BaseCase
    from pipebed.results import Results
    from pipebed.units.measures import UnitSystem

CaseFile = Annotated[Path, Parameter(help="The case file.")]
Out = Annotated[
    Path | None, Parameter(help="Folder for the files; by default the case's name with `_results`, here.")
]
Json = Annotated[bool, Parameter(help="Print the results document in place of the summary.")]
ResultsOnly = Annotated[bool, Parameter(help="Write results.json and nothing else.")]
Colour = Annotated[
    str | None, Parameter(alias="--color", help="The station column that colours the pipe, such as moment.")
]
Units = Annotated[
    Literal["SI", "US"] | None,
    Parameter(help="Units to show, in place of the case's own.", converter=lambda _, given: _system(given)),
]

EXIT_CODES = {"pass": 0, "fail": 1, "stopped": 3}
_COLOURS = {"PASS": "1;32", "FAIL": "1;31", "STOPPED": "1;31", "Warning": "33"}
_MARGIN = 12


def _system(tokens: list) -> str:
    if (name := tokens[0].value.upper()) not in ("SI", "US"):
        raise ValueError("Choose SI or US.")
    return name


def with_length_unit(typed: str, units: "UnitSystem") -> str:
    """A bare number is in the unit that the summary and the plots show."""
    from pipebed.units.measures import shown

    has_unit = any(map(str.isalpha, typed)) or typed.strip()[-1:] in "'\""
    return typed if has_unit else f"{typed} {shown('length', units).label}"


def read_case(path: Path, units: str | None = None) -> "BaseCase":
    from pipebed.api.load import load_case

    case = load_case(path)
    return case.model_copy(update={"units": units}) if units else case


@contextmanager
def working_on(case: Path) -> Iterator[Progress]:
    """Show progress, and give the file and line of any problem that the analysis finds in the case."""
    from pipebed.api.load import locate

    try:
        with progress() as report:
            yield report
    except CaseError as error:
        raise locate(error, case) from None


def results_folder(case: Path, out: Path | None, suffix: str = "results") -> Path:
    """Where the files will go. Refuses a folder that cannot be written before any work is done."""
    from pipebed.output.folder import require_writable

    folder = out or Path(f"{case.stem}_{suffix}")
    with writing():
        require_writable(folder)
    return folder


@contextmanager
def writing(
    remedy: str = "Mend that, or name another folder with --out. Earlier results are untouched.",
) -> Iterator[None]:
    """Tell of a file that cannot be written as of any other bad input."""
    try:
        yield
    except OSError as error:
        raise CaseError(
            InputProblem(str(error.filename), f"Cannot write: {error.strerror}.", remedy)
        ) from None


def deliver(
    results: "Results",
    folder: Path,
    *,
    json: bool = False,
    results_only: bool = False,
    colour: str | None = None,
    lines: Iterable[tuple[str, str]] | None = None,
) -> int:
    """Print the summary (`lines`, if given), save the files, and return the exit code.

    With `json`, the document is printed in place of the summary, once the files are there.
    """
    from pipebed.output.document import chunks
    from pipebed.output.save import save
    from pipebed.output.summary import summary

    if not json:
        with suppress(OSError):  # a reader that hangs up, as `head` does, costs no files
            show_lines(results.title, lines or summary(results))
            sys.stdout.flush()
    with writing(), progress() as report:
        files = save(results, folder, results_only, colour, report)
    if json:
        sys.stdout.flush()
        sys.stdout.buffer.writelines(chunks(results))
    else:
        first = folder / "report.html" if folder / "report.html" in files else files[0]
        more = f", and {len(files) - 1} more files beside it" if len(files) > 1 else ""
        show_lines("", [("Written", f"{first}{more}")])
    return EXIT_CODES[results.status]


def show_lines(title: str, lines: Iterable[tuple[str, str]]) -> None:
    """Print (label, text) pairs under a title. On a terminal they are wrapped and coloured."""
    from pipebed.units.text import plain

    terminal = sys.stdout.isatty()
    knows_colour = os.environ.get("WT_SESSION") if os.name == "nt" else os.environ.get("TERM") != "dumb"
    coloured = terminal and knows_colour and not os.environ.get("NO_COLOR")
    width = max(40, line_width() - _MARGIN) if terminal else sys.maxsize
    if title:
        print(plain(title))
    for label, text in lines:
        head = plain(label).ljust(_MARGIN - 1)
        if coloured and label in _COLOURS:
            head = f"\x1b[{_COLOURS[label]}m{head}\x1b[0m"
        rows = textwrap.wrap(plain(text), width, break_long_words=False, break_on_hyphens=False)
        print(head, ("\n" + " " * _MARGIN).join(rows))
