"""Load combinations with partial factors, each in every soil estimate."""

from pipebed.fem.combinations import Combination, factored
from pipebed.kinds.beam.build import Built, build
from pipebed.kinds.beam.case import Case


def combinations(case: Case) -> tuple[list[Combination], Built]:
    """The runs, and the model as built in the mean soil, or else in the first that is run."""
    criteria, table = case.checks.build(), case.combinations
    if table is None:
        built = build(case)
        return [Combination(None, built.model, criteria)], built
    soils = {estimate: build(case, estimate) for estimate in dict.fromkeys(table.soil)}
    shown = soils.get("mean") or soils[table.soil[0]]
    pressurised = any((stage.pressure or 0) > 0 for stage in case.stage)
    found = []
    for name, factors, ultimate_only in table.build(case.checks):
        if factors.pressure and not pressurised:
            continue
        alone = not factors.weight
        for built in [shown] if alone else soils.values():
            model = factored(built.model, factors, table.least_pressure)
            title = name if alone else f"{name}, {built.estimate} soil"
            found.append(Combination(title, model, criteria, factors, ultimate_only))
    return found, shown
