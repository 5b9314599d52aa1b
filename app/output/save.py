"""Which files a run writes."""

from pathlib import Path

from pipebed.output import document
from pipebed.output.folder import WRITING, replacing
from pipebed.record.progress import Progress
from pipebed.results import Results


def save(
    results: Results, folder: Path, results_only: bool, colour: str | None, progress: Progress
) -> list[Path]:
    with replacing(folder) as draft:
        if not results_only:
            from pipebed.output.files import write_files

            write_files(results, draft, colour, progress)
        progress(WRITING, 0.9)
        with (draft / document.FILE).open("wb") as file:
            file.writelines(document.chunks(results))
        return [folder / path.name for path in sorted(draft.iterdir())]
