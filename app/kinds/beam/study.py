"""The beam study: build the model, solve it, and judge it."""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from pipebed.case.estimates import estimates, in_each_estimate
from pipebed.cores import in_order
from pipebed.fem.analysis import Precedent, Run, Settings, solve, starting_mesh
from pipebed.fem.anchor_length import anchor_length
from pipebed.fem.assessment import Assessed, length_check, mesh_check
from pipebed.fem.axial_yield import with_axial_yield
from pipebed.fem.combinations import Combination
from pipebed.fem.mesh import MeshTooLargeError
from pipebed.kinds.beam import line_labels, wording
from pipebed.kinds.beam.basis import with_basis
from pipebed.kinds.beam.build import Built, build, settings
from pipebed.kinds.beam.case import Case
from pipebed.kinds.beam.code_comparison import with_codes_compared
from pipebed.kinds.beam.combinations import combinations
from pipebed.kinds.beam.envelope import envelope
from pipebed.kinds.beam.fittings import fitting_loads
from pipebed.kinds.beam.run_warnings import run_warnings
from pipebed.kinds.beam.site import site
from pipebed.kinds.beam.stage_results import mesh_summary, passage_charts, stage_results, support_loads
from pipebed.record.checks import in_its_stage, worst
from pipebed.record.errors import CaseError, InputProblem
from pipebed.record.progress import Progress
from pipebed.record.site import Site
from pipebed.record.values import Value
from pipebed.record.worksheet import Worksheet
from pipebed.results import Results
from pipebed.units.measures import UnitSystem, show


def preview(case: Case) -> Results:
    """All that is derived before solving. Each run is built and meshed, to refuse what `run` would."""
    options, prepared = settings(case), [combinations(one) for one in estimates(case).values()]
    for runs, _ in prepared:
        with within_size(options):
            for one in {one.family: one for one in reversed(runs)}.values():
                starting_mesh(one.model, options)
    built = build(case) if case.combinations or len(prepared) > 1 else prepared[0][1]
    return Results(
        derived=(*built.values, *_anchor_length(built)),
        tables=built.tables,
        charts=built.charts,
        warnings=built.warnings,
        site=site(built),
    )


def site_of(case: Case) -> Site:
    return site(build(case))


def run(case: Case, progress: Progress) -> Results:
    return with_codes_compared(in_each_estimate(case, _run, progress, in_its_stage), case.checks)


def _run(case: Case, progress: Progress) -> Results:
    (runs, built), options = combinations(case), settings(case)
    precedents: dict[Hashable, Precedent | None] = {}

    def judged(count: int, is_here: bool) -> Results:
        one = runs[count]

        def report(task: str, done: float) -> None:
            if is_here:
                progress(one.name or task, (count + done) / len(runs))

        judges_buckling = any(duty.is_whole for duty in one.criteria.duties)
        own = options if judges_buckling else replace(options, greatest_thrust=1.0)
        with within_size(options):
            solved = solve(one.model, own, one.criteria.assess, report, precedents.get(one.family))
        precedents[one.family] = precedents.get(one.family) or solved.precedent(options.mesh_tolerance)
        return judge(solved, one, options, case.units)

    def each() -> Iterator[tuple[Combination, Results]]:
        for count, results in enumerate(in_order(judged, [one.family for one in runs], _is_small)):
            progress(runs[count].name or "Checking", (count + 1) / len(runs))
            yield runs[count], results

    results = envelope(each(), bool(case.combinations))
    results = replace(
        results,
        derived=(*built.values, *_anchor_length(built)),
        tables=(*results.tables, *built.tables),
        charts=(*built.charts, *results.charts),
        warnings=(*built.warnings, *results.warnings),
        site=site(built),
    )
    return with_basis(results, case, built.model)


def _is_small(results: Results) -> bool:
    """Whether several such runs may be held in memory at once, and so be solved on other cores."""
    return sum(len(line.stations["chainage"]) for stage in results.stages for line in stage.lines) < 20_000


def _anchor_length(built: Built) -> list[Value]:
    sheet, model = Worksheet(), built.model
    sheet.heading("Anchor length")
    if length := max(anchor_length(model, stage) for stage in range(len(model.stages))):
        formula = f"(EA α ΔT + (1 − 2ν) p A_i)/t_u, unfactored, in {built.estimate} soil"
        sheet.show("anchor_length", length, "length", "L_a", formula)
    return sheet.values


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


def judge(solved: Run[Assessed], combination: Combination, options: Settings, units: UnitSystem) -> Results:
    """The checks of one run; and its stages and remarks, unless only its loads are judged."""
    name, criteria = combination.name, combination.criteria
    of_model = mesh_check(solved.error_estimate, options.mesh_tolerance)
    of_model += [check for line in solved.lines if combination.is_real for check in length_check(line)]
    results = Results(
        checks=(
            *worst((*criteria.checks(solved), *with_axial_yield(solved, criteria, options))),
            *(replace(check, combination=name) for check in of_model),
        ),
        stop=wording.stop(solved, units),
    )
    if all(duty.loads_alone for duty in criteria.duties):
        return results
    doubts = tuple(
        line_labels.on_line(line.structure.model.name, f"Near {show(at, 'length', units, 5)} {words}.")
        for line in solved.lines
        for one in line.assessed
        for words, at in one.doubts
    )
    if not any(duty.is_whole for duty in criteria.duties):
        return replace(results, stages=stage_results(solved), warnings=doubts)
    return replace(
        results,
        tables=line_labels.together(
            {line.structure.model.name: (*support_loads(line), *fitting_loads(line)) for line in solved.lines}
        ),
        stages=stage_results(solved),
        charts=tuple(
            chart
            for number, line in enumerate(solved.lines)
            for chart in line_labels.charts_of(line.structure.model.name, number, passage_charts(line))
        ),
        warnings=(*run_warnings(solved, options.mesh_tolerance, units), *doubts),
        assumptions=tuple(wording.assumptions(solved.model, solved.structure.law)),
        mesh=mesh_summary(solved),
    )
