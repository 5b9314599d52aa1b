"""`pipebed sweep`."""

import sys
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from pipebed.cli.common import EXIT_CODES, Units, results_folder, show_lines, writing
from pipebed.cli.terminal import progress
from pipebed.record.errors import CaseError


def sweep(
    file: Annotated[Path, Parameter(help="The sweep file. For one to start from: pipebed new fault_sweep.")],
    /,
    *,
    out: Annotated[
        Path | None,
        Parameter(help="Folder for the files; by default the sweep's name with `_results`, here."),
    ] = None,
    workers: Annotated[
        int | None, Parameter(help="Processes on this machine; by default one a core.")
    ] = None,
    scheduler: Annotated[
        str | None, Parameter(help="The address of a dask.distributed scheduler, to run on its cluster.")
    ] = None,
    restart: Annotated[
        bool, Parameter(help="Drop the rows that the folder holds, and run all again.")
    ] = False,
    results_only: Annotated[bool, Parameter(help="Write the tables, and no plots or report.")] = False,
    units: Units = None,
) -> int:
    """Run many variants of a case: a grid, a table or samples. A sweep that was cut off goes on."""
    from pipebed.api.load import locate
    from pipebed.sweep import wording
    from pipebed.sweep.run import run_sweep

    folder = results_folder(file, out)
    with writing("Mend that, and give the same command again: the rows that are done are kept."):
        try:
            with progress() as report:
                results = run_sweep(
                    file, folder, workers=workers, scheduler=scheduler, restart=restart, progress=report
                )
        except CaseError as error:
            raise (locate(error, file) if error.problems[0].place.startswith("outputs") else error) from None
        except KeyboardInterrupt:
            print(
                "The rows that are done are kept. The same command, without --restart, goes on.",
                file=sys.stderr,
            )
            raise
        files = results.save(folder, units=units, results_only=results_only)
    more = "the other tables" if results_only else f"report.html and {len(files) - 2} more files"
    written = ("Written", f"{folder / 'sweep.csv'}, with {more} beside it")
    show_lines(results.plan.sweep.title or results.plan.case.title, [*wording.summary(results), written])
    return EXIT_CODES[wording.status(results)]
