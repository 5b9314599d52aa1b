"""A second run, with fibres, where the case's law leaves out axial yield that matters."""

from dataclasses import replace

from pipebed.fem.analysis import Run, Settings, solve
from pipebed.fem.assessment import Assessed, Criteria, merged, mesh_check
from pipebed.record.checks import Check, verify


def with_axial_yield(run: Run[Assessed], criteria: Criteria, settings: Settings) -> list[Check]:
    """The checks of strain and stability in the second run, and a failed check if that run does not finish or
    converge. There are none if the run is not needed."""
    if run.stop or max(one.yielded_force for one in merged(run)) <= run.structure.law.most_force:
        return []
    fibres = solve(run.model.each(lambda line: replace(line, law="fibre")), settings, criteria.assess)
    checks = [
        check
        for check in criteria.checks(fibres)
        if check.measure == "ratio" or check.id.endswith("overall_buckling")
    ]
    checks += mesh_check(fibres.error_estimate, settings.mesh_tolerance)
    if fibres.stop:
        at, stages = fibres.stop.at, run.structure.model.stages
        stopped = verify(
            "analysis.axial_yield",
            "The stage finishes when axial yield is counted",
            clause="EN 1993-4-3 §5.1.2",
            formula="the whole stage ≤ the share of it that fibres reach",
            demand=1.0,
            limit=at.share,
            measure="ratio",
            note='Run the case with law = "fibre" to see why it stops.',
        )
        checks.append(replace(stopped, stage=stages[at.stage].name, chainage=at.chainage, line=at.line))
    return [
        replace(check, combination=", ".join(filter(None, (check.combination, "with fibres"))))
        for check in checks
    ]
