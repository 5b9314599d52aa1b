"""`pipebed run`."""

import sys

from pipebed.api.analyse import analyse
from pipebed.cli.common import (
    CaseFile,
    Colour,
    Json,
    Out,
    ResultsOnly,
    Units,
    deliver,
    read_case,
    results_folder,
    working_on,
)


def run(
    case: CaseFile,
    /,
    *,
    out: Out = None,
    json: Json = False,
    results_only: ResultsOnly = False,
    units: Units = None,
    colour: Colour = None,
) -> int:
    """Analyse a case of any kind, give the verdict, and write the report and its files."""
    from pipebed.cores import on_all_cores
    from pipebed.output.stations import column_named, drawable

    colour = colour and column_named(colour)
    model = read_case(case, units)
    folder = results_folder(case, out)
    with working_on(case) as report, on_all_cores():
        results = analyse(model, report)
    stages = drawable(results)
    if colour and not (stages and all(colour in stage.stations for stage in stages)):
        # That shows only now, and is no reason to lose the results.
        print(
            f"Note: These results have no `{colour}` along a pipe, so --colour is not used.", file=sys.stderr
        )
        colour = None
    return deliver(results, folder, json=json, results_only=results_only, colour=colour)
