"""`pipebed ring`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from pipebed.cli.common import Json, ResultsOnly, Units, deliver, results_folder, with_length_unit
from pipebed.record.errors import CaseError, InputProblem


def ring(
    folder: Annotated[Path, Parameter(help="The folder that `pipebed run` wrote, or its results.json.")],
    /,
    *,
    at: Annotated[
        str | None,
        Parameter(
            help='The chainage, such as 120 or "400 ft"; by default the most stressed station.',
            allow_leading_hyphen=True,
        ),
    ] = None,
    stage: Annotated[str | None, Parameter(help="Its name or number; by default the last.")] = None,
    line: Annotated[str | None, Parameter(help="The name of the branch that the station is on.")] = None,
    out: Annotated[
        Path | None, Parameter(help="Folder for the files; by default FOLDER with `_ring`.")
    ] = None,
    json: Json = False,
    results_only: ResultsOnly = False,
    units: Units = None,
) -> int:
    """Check and plot the cross-section at one station of a beam's stored results."""
    from pipebed.kinds.ring.station import ring_at
    from pipebed.output.document import load_results

    results = load_results(folder)
    results = replace(results, units=units or results.units)
    at = at and with_length_unit(at, results.units)
    source = folder.resolve() if folder.is_dir() else folder.resolve().parent
    target = out or Path(f"{source.name}_ring")
    if target.resolve() == source:
        raise CaseError(
            InputProblem(str(target), "The ring would replace the beam's results.", "Name another folder.")
        )
    section = ring_at(results, at, stage, line)
    return deliver(section, results_folder(source, target), json=json, results_only=results_only)
