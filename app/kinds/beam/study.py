"""The beam study: build the model, solve it, and judge it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from pipebed.fem.analysis import Settings, solve
from pipebed.fem.assessment import Criteria, length_check, mesh_check
from pipebed.fem.combinations import Combination
from pipebed.fem.mesh import MeshTooLargeError
from pipebed.fem.model import Model
from pipebed.kinds.beam import wording
from pipebed.kinds.beam.build import build, settings
from pipebed.kinds.beam.case import Case
from pipebed.kinds.beam.combinations import combinations
from pipebed.kinds.beam.envelope import envelope
from pipebed.kinds.beam.stages import mesh_summary, stage_results, support_loads
from pipebed.kinds.beam.warnings import warnings
from pipebed.record.errors import CaseError, InputProblem
from pipebed.record.progress import Progress
from pipebed.results import Results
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
    (runs, built), options = combinations(case), settings(case)

    def judged(count: int, one: Combination) -> Results:
        def report(task: str, done: float) -> None:
            progress(one.name or task, (count + done) / len(runs))

        return judge(one.model, options, one.criteria, case.units, report)

    if case.combinations:
        results = envelope((one, judged(count, one)) for count, one in enumerate(runs))
    else:
        results = judged(0, runs[0])
        results = replace(results, assumptions=(UNFACTORED, *results.assumptions))
    return replace(
        results,
        derived=built.values,
        tables=(*results.tables, *built.tables),
        warnings=(*built.warnings, *results.warnings),
    )


@contextmanager
def within_size(options: Settings) -> Iterator[None]:
    """Tell of a mesh that is too large as of any other bad input."""
    try:
        yield
    except MeshTooLargeError as error:
        cause = f"The mesh would have {error.elements:,} elements, and the limit is {options.max_elements:,}."
        raise CaseError(
            InputProblem("route", cause, "Split the route, or raise analysis.max_element_size.")
        ) from None


def judge(model: Model, options: Settings, codes: Criteria, units: UnitSystem, progress: Progress) -> Results:
    """Solve a model on a converged mesh, and give its stages, checks and remarks."""
    with within_size(options):
        solved = solve(model, options, codes.assess, progress)
    return Results(
        checks=(
            *codes.checks(solved),
            *mesh_check(solved.error_estimate, options.mesh_tolerance),
            *length_check(solved),
        ),
        tables=support_loads(solved),
        stages=stage_results(solved),
        warnings=tuple(warnings(solved, options.mesh_tolerance, units)),
        assumptions=tuple(wording.assumptions(model, solved.structure.law)),
        not_assessed=(
            *codes.not_chosen,
            *[_LOCAL] * any(model.supports or stage.point_loads for stage in model.stages),
            *codes.not_assessed,
        ),
        stop=wording.stop(solved, units),
        mesh=mesh_summary(solved),
    )
