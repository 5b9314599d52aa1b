"""What the workbench asks of pipebed. Each job keeps to the case's folder."""

from pathlib import Path

import pipebed
from pipebed.api.examples import shipped_files
from pipebed.api.load import case_from_text
from pipebed.case.base.fields import BaseCase
from pipebed.catalogue import KINDS
from pipebed.output.save import save
from pipebed.readers.text import Stamp, confined_to, refusal, require_within
from pipebed.record.errors import CaseError
from pipebed.record.progress import Progress
from pipebed.results import Results


def read(text: str, path: Path) -> tuple[BaseCase | CaseError, dict[Path, Stamp]]:
    """The case or its problems, and the files that it names."""
    with confined_to(path.parent) as named:
        try:
            return case_from_text(text, path), named
        except CaseError as error:
            return error, named


def _case(text: str, path: Path) -> BaseCase:
    with confined_to(path.parent):
        return case_from_text(text, path)


def solve(text: str, path: Path, progress: Progress) -> Results:
    return pipebed.analyse(_case(text, path), progress)


def capacity(text: str, path: Path, progress: Progress) -> Results:
    return pipebed.capacity(_case(text, path), progress=progress)


def warm_up(folder: Path, progress: Progress) -> None:
    """Loads the kernels while the user is still choosing a case."""
    solve(shipped_files()[KINDS["beam"].example].read_text("utf-8"), folder / "example.toml", progress)


def write(results: Results, folder: Path, progress: Progress) -> str:
    """All that `pipebed run` writes. Returns the report."""
    require_within(folder.parent, folder)
    try:
        save(results, folder, False, None, progress)
        return (folder / "report.html").read_text("utf-8")
    except OSError as error:
        cause = f"Cannot write: {error.strerror}."
        raise refusal(Path(error.filename or folder), cause, "Earlier results are untouched.") from None
