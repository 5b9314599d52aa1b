"""`pipebed capacity`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from pipebed.cli.common import (
    CaseFile,
    Json,
    Out,
    ResultsOnly,
    Units,
    deliver,
    read_case,
    results_folder,
    working_on,
)

if TYPE_CHECKING:
    from pipebed.results import Results


def capacity(
    case: CaseFile,
    /,
    *,
    stage: Annotated[
        str | None, Parameter(help="The stage to scale; by default the last that moves the ground.")
    ] = None,
    up_to: Annotated[
        str | None,
        Parameter(
            help='The greatest movement to try, such as "2 m"; of a cause, such as a volume loss of "5 %".'
        ),
    ] = None,
    out: Out = None,
    json: Json = False,
    results_only: ResultsOnly = False,
    units: Units = None,
) -> int:
    """Find how much of the ground movement the pipe can take, for each limit state."""
    from pipebed.kinds.beam import capacity as study

    model = read_case(case, units)
    folder = results_folder(case, out, "capacity")
    with working_on(case) as report:
        results = study.capacity(model, stage, up_to, report)
    return deliver(results, folder, json=json, results_only=results_only, lines=_lines(results))


def _lines(results: "Results") -> Iterator[tuple[str, str]]:
    from pipebed.output.summary import basis
    from pipebed.output.wording import place
    from pipebed.units.text import quantity

    def length(movement: float) -> str:
        return quantity(movement, results.checks[0].measure, results.units)

    limits = [check for check in results.checks if not check.id.startswith("analysis.")]
    first = limits[0]
    words = results.derived[0].formula or "ground movement"  # the conclusion names a cause's own terms
    least = "at least " if first.id == "capacity" else ""  # that check says that no limit is reached
    percent = round(100 * first.limit / first.demand)
    share = f"{percent if first.passed else min(percent, 99)} % of the given {length(first.demand)}"
    yield results.status.upper(), f"The pipe takes {least}{length(first.limit)} of {words}: {share}."
    yield from basis(results)
    if results.stop:
        yield "Stopped", results.stop.message
    for count, check in enumerate(() if least else limits):
        where = place(check, results.units)
        yield ("First", "Then", "")[min(count, 2)], f"{length(check.limit)}: {check.title}, {where}"
    for check in results.checks[len(limits) :]:
        yield "Also fails", check.title
    for warning in results.warnings:
        yield "Warning", warning
