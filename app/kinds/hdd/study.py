"""A drilled crossing, from its case to its results."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pipebed.case.estimates import in_each_estimate
from pipebed.case.route import readings
from pipebed.case.walls import walls, worst_wall
from pipebed.case.worst_of import Pick
from pipebed.kinds.hdd import nen_study, us_study
from pipebed.kinds.hdd.bore import SurveyedBore
from pipebed.kinds.hdd.case import HddCase
from pipebed.kinds.hdd.practice import PRACTICES
from pipebed.kinds.hdd.site import site_of
from pipebed.kinds.hdd.together import together
from pipebed.kinds.hdd.unsounded import unsounded
from pipebed.record.checks import Check, verify
from pipebed.record.progress import Progress, silent
from pipebed.results import Results

_STUDIES = {"nen3650": nen_study, "prci": us_study, "f1962": us_study}
_WARM_PLASTIC = 10.0  # K
_NEGLIGIBLE_SETTLEMENT = 1e-4  # m
# The values that a rig or a path is chosen by, and so are given for the worse wall.
_WORST: dict[str, Pick] = {
    **dict.fromkeys(("pull_at_best_ballast", "smallest_radius", "smallest_roller_radius"), max),
    **dict.fromkeys(("beam_greatest_pull", "beam_greatest_reaction"), max),
    **dict.fromkeys(("allowable_pull", "beam_least_radius"), min),
}
# `together` puts a later code's name in front of its values.
_WORST |= {f"{code}_{name}": pick for code in PRACTICES for name, pick in _WORST.items()}
_WORST |= {practice.pull: max for practice in PRACTICES.values()}


def preview(case: HddCase) -> Results:
    """The path, the soil and the pull, with no checks. The formulas' checks are made and discarded, so that
    this refuses whatever `run` would."""
    run(case.model_copy(update={"analysis": case.analysis.model_copy(update={"beam": False})}), silent)
    return worst_wall({wall: _preview(one) for wall, one in walls(case).items()}, _WORST)


def run(case: HddCase, progress: Progress) -> Results:
    return in_each_estimate(case, _on_each_wall, progress, picks=_WORST)


def _on_each_wall(case: HddCase, progress: Progress) -> Results:
    return worst_wall({wall: _assess(one, progress) for wall, one in walls(case).items()}, _WORST)


def _preview(case: HddCase) -> Results:
    studies = {code: _STUDIES[code].preview(case.under(code), code) for code in case.codes}
    return _whole(case, together(studies))


def _assess(case: HddCase, progress: Progress) -> Results:
    found = together({code: _STUDIES[code].assess(case.under(code), code, progress) for code in case.codes})
    return _whole(
        case,
        replace(
            found,
            checks=(*found.checks, *_check_settlement(case)),
            warnings=(*found.warnings, *_doubts(case)),
            not_assessed=(*found.not_assessed, *_never_assessed(case)),
            basis=(*found.basis, *unsounded(case)),
        ),
    )


def _whole(case: HddCase, results: Results) -> Results:
    if isinstance(case.bore, SurveyedBore):
        from pipebed.kinds.hdd.as_drilled import with_survey

        results = with_survey(results, case.bore, case.units)
    return replace(results, site=site_of(case))


def _check_settlement(case: HddCase) -> list[Check]:
    """Only the beam takes a settlement, so without the beam there must be none that bends the pipe."""
    if case.service.settlement is None or case.analysis.beam:
        return []
    at, down = readings(case.service.settlement)
    ends = (case.bore.entry_distance or 0.0) + np.array([0.0, case.bore.build().plan.length])
    check = verify(
        "hdd.settlement",
        "Settlement, which only the beam assesses",
        clause="Scope of the formulas",
        formula="greatest less least settlement along the bore ≤ what is negligible",
        demand=np.ptp(np.interp(np.clip(np.r_[at, ends], *ends), at, down)),
        limit=_NEGLIGIBLE_SETTLEMENT,
        measure="small_length",
        note="The formulas know no settlement. Leave out analysis.beam = false to assess it.",
    )
    return [check]


def _doubts(case: HddCase) -> Iterator[str]:
    service = case.service
    if service.test_pressure < service.pressure:
        yield "service.test_pressure is below the design pressure, so the test's check says little."
    if case.pipe.is_plastic and service.temperature_change > _WARM_PLASTIC:
        yield "Warm PE is weaker and softer. Give the long-term strength and modulus at its temperature."


def _never_assessed(case: HddCase) -> tuple[str, ...]:
    rock = any(soil.rock for soil in case.ground.build().soils)
    return (
        *(["Overall buckling, which needs the beam."] * (not case.analysis.beam)),
        *(["In rock: dents from ledges, and the snaking of a compressed pipe in its open hole."] * rock),
        "The pressure test together with bending and the soil load.",
        "Traffic, vacuum, fatigue, and the tie-ins and the pipe beyond them.",
        "The spans between the rollers, the coating, the pulling head and the drill string.",
        "Seepage along the bore, and settlement of the surface.",
    )
