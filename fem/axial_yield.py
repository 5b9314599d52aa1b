"""A second run, with fibres, where the case's law leaves out axial yield or bulging that matters."""

from dataclasses import replace

from pipebed.fem.analysis import Run, Settings, solve
from pipebed.fem.assessment import Assessed, Criteria, mesh_check
from pipebed.fem.line_run import LineRun
from pipebed.record.checks import Check, verify

_OF_HOOP_STRAIN = ("en1993.LS2", "nen3650.strain")
_NEAR_LIMIT = 0.8  # the bulging is estimated from Annex A's curvature, and fibres can find more


def bulges_at(line: LineRun[Assessed]) -> float | None:
    """The chainage at which the hoop strain that Annex A ignores would govern the tensile strain, near its
    limit. There is none where the axial force already calls for fibres."""
    peak = line.stations.peaks.get("bulging")
    checks = [check for one in line.assessed for check in one.checks if check.id in _OF_HOOP_STRAIN]
    if not peak or not checks or _yields_axially(line):
        return None
    matters = max(_NEAR_LIMIT * min(check.limit for check in checks), *(check.demand for check in checks))
    return float(peak["chainage"]) if peak["size"] > matters else None


def _yields_axially(line: LineRun[Assessed]) -> bool:
    return max(one.yielded_force for one in line.assessed) > line.structure.law.most_force


def _margin_is_unproven(run: Run[Assessed], criteria: Criteria) -> bool:
    """Whether the law gives out short of the thrust that a code's factor on buckling asks for."""
    check = criteria.overall_buckling(run.needs_fibres, 0.0, lost=False)
    return check is not None and not check.passed


def with_axial_yield(run: Run[Assessed], criteria: Criteria, settings: Settings) -> list[Check]:
    """The checks of strain and stability in the second run, and a failed check if that run does not finish or
    converge. There are none if the run is not needed, and only those of stability if only they need it."""
    if run.stop:
        return []
    for_strain = any(_yields_axially(line) or bulges_at(line) is not None for line in run.lines)
    if not (for_strain or _margin_is_unproven(run, criteria)):
        return []
    fibres = solve(run.model.each(lambda line: replace(line, law="fibre")), settings, criteria.assess)
    checks = [
        check
        for check in criteria.checks(fibres)
        if (for_strain and check.measure == "ratio") or check.id.endswith("overall_buckling")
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
