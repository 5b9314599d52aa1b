"""Which files a run writes."""

from pathlib import Path
from typing import NamedTuple

from pipebed.output import document
from pipebed.output.folder import WRITING, replacing
from pipebed.record.progress import Progress
from pipebed.results import Results


class Saved(NamedTuple):
    files: list[Path]
    notes: list[str]  # about this machine, and so no part of the results


def save(results: Results, folder: Path, results_only: bool, colour: str | None, progress: Progress) -> Saved:
    notes = []
    with replacing(folder) as draft:
        if not results_only:
            from pipebed.output.files import write_files

            notes = write_files(results, draft, colour, progress)
        progress(WRITING, 0.9)
        with (draft / document.FILE).open("wb") as file:
            file.writelines(document.chunks(results))
        return Saved([folder / path.name for path in sorted(draft.iterdir())], notes)
