"""The runs that a beam case asks for."""

from pipebed.case.base.quantities import Quantity
from pipebed.fem.combinations import Combination, plan
from pipebed.kinds.beam.build import Built, build
from pipebed.kinds.beam.case import Case
from pipebed.kinds.beam.codes import fatigue, judging
from pipebed.sections.codes.base import LoadCombination, PartialFactors
from pipebed.soil.zone import Estimate

_AS_GIVEN = [LoadCombination("", PartialFactors())]


def combinations(case: Case) -> tuple[list[Combination], Built]:
    """The runs, and the model as built in the mean soil, or else in the first that is run."""
    table, checks = case.combinations, case.checks
    soils: list[Estimate] = (
        sorted(dict.fromkeys(table.soil), key=lambda soil: soil != "mean") if table else ["mean"]
    )
    walls = {False: case}
    if case.pipe.corrosion_allowance or any(one.corrosion_allowance for one in case.pipe.section):
        walls[True] = _when_new(case)
    built = {(soil, new): build(one, soil) for soil in soils for new, one in walls.items()}
    chosen = judging(case, built[soils[0], False].model)
    codes = table.build(checks, chosen) if table else [(code, _AS_GIVEN) for code in chosen.values()]
    models = {key: one.model for key, one in built.items()}
    least_pressure = float(table.least_pressure) if table else None
    return plan(models, codes, checks.stability(chosen), least_pressure, fatigue(case)), built[
        soils[0], False
    ]


def _when_new(case: Case) -> Case:
    """The whole wall is stiffer, and so governs thrust, upheaval and the loads on anchors."""
    sections = tuple(one.model_copy(update={"corrosion_allowance": None}) for one in case.pipe.section)
    nothing = Quantity("small_length").read("0 mm")
    pipe = case.pipe.model_copy(update={"corrosion_allowance": nothing, "section": sections})
    return case.model_copy(update={"pipe": pipe})
