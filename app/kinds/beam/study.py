"""The beam study: build the model, solve it, and judge it."""

from dataclasses import replace

from pipebed.fem.analysis import Run, Settings, analyse
from pipebed.fem.assessment import Assessed, Criteria, stage_results
from pipebed.fem.mesh import MeshTooLargeError
from pipebed.fem.model import Model
from pipebed.kinds.beam import doubts, remarks
from pipebed.kinds.beam.build import build, settings
from pipebed.kinds.beam.case import Case
from pipebed.kinds.beam.combinations import Combination, combinations
from pipebed.kinds.beam.envelope import envelope
from pipebed.record.errors import CaseError, InputProblem
from pipebed.record.progress import Progress
from pipebed.results import Results
from pipebed.sections.codes import en1993
from pipebed.units.measures import UnitSystem

UNFACTORED = (
    "The stages' loads are taken as design values: there is no [combinations] table to put factors on them."
)
_LOCAL = "Local stress in the wall at supports and point loads."


def preview(case: Case) -> Results:
    """All that is derived before solving."""
    built = build(case)
    return Results(derived=built.values, tables=built.tables, warnings=built.warnings)


def run(case: Case, progress: Progress) -> Results:
    runs, options = combinations(case), settings(case)

    def judged(count: int, one: Combination) -> Results:
        def report(task: str, done: float) -> None:
            progress(one.name or task, (count + done) / len(runs))

        return judge(one.model, options, one.criteria, case.units, report)

    if case.combinations:
        results = envelope((one, judged(count, one)) for count, one in enumerate(runs))
    else:
        results = judged(0, runs[0])
        results = replace(results, assumptions=(UNFACTORED, *results.assumptions))
    built = next((one.built for one in runs if one.built.estimate == "mean"), runs[0].built)
    return replace(
        results,
        derived=built.values,
        tables=(*results.tables, *built.tables),
        warnings=(*built.warnings, *results.warnings),
    )


def solve(model: Model, options: Settings, codes: Criteria, progress: Progress) -> Run[Assessed]:
    try:
        return analyse(model, options, codes.assess, progress)
    except MeshTooLargeError as error:
        cause = f"The mesh would have {error.elements:,} elements, and the limit is {options.max_elements:,}."
        raise CaseError(
            InputProblem("route", cause, "Split the route, or raise analysis.max_element_size.")
        ) from None


def judge(model: Model, options: Settings, codes: Criteria, units: UnitSystem, progress: Progress) -> Results:
    """Solve a model on a converged mesh, and give its stages, checks and remarks."""
    solved = solve(model, options, codes, progress)
    left_out = [name for name, code in (("EN 1993-4-3", codes.en), ("NEN 3650", codes.nen)) if not code]
    return Results(
        checks=(
            *codes.checks(solved),
            *remarks.mesh_check(solved, options.mesh_tolerance),
            *remarks.length_check(solved),
        ),
        tables=remarks.support_loads(solved),
        stages=stage_results(solved),
        warnings=tuple(doubts.warnings(solved, options.mesh_tolerance, units)),
        assumptions=tuple(remarks.assumptions(model)),
        not_assessed=(
            *(f"The checks of {name}, which was not chosen." for name in left_out),
            *[_LOCAL] * any(model.supports or stage.point_loads for stage in model.stages),
            *en1993.NOT_ASSESSED,
        ),
        stop=remarks.stop(solved, units),
        mesh=remarks.mesh_summary(solved),
    )
