"""The runs that a beam case asks for."""

from typing import TypeVar

from pipebed.case.base.quantities import Quantity
from pipebed.fem.combinations import Combination, plan
from pipebed.kinds.beam.build import Built, build
from pipebed.kinds.beam.case import BranchPipe, Case, Pipe
from pipebed.kinds.beam.chosen_codes import chosen_codes, fatigue
from pipebed.sections.codes.base import LoadCombination, PartialFactors
from pipebed.soil.zone import Estimate

P = TypeVar("P", Pipe, BranchPipe)

_AS_GIVEN = [LoadCombination("", PartialFactors())]


def combinations(case: Case) -> tuple[list[Combination], Built]:
    """The runs, and the model as built in the mean soil, or else in the first that is run."""
    table, checks = case.combinations, case.checks
    soils: list[Estimate] = (
        sorted(dict.fromkeys(table.soil), key=lambda soil: soil != "mean") if table else ["mean"]
    )
    walls = {False: case}
    if _corrodes(case.pipe) or any(_corrodes(one.pipe) for one in case.branch or () if one.pipe):
        walls[True] = _when_new(case)
    built = {(soil, new): build(one, soil) for soil in soils for new, one in walls.items()}
    chosen = chosen_codes(case, built[soils[0], False].model)
    codes = table.build(checks, chosen) if table else [(code, _AS_GIVEN) for code in chosen.values()]
    models = {key: one.model for key, one in built.items()}
    least_pressure = float(table.least_pressure) if table else None
    return plan(models, codes, checks.stability(chosen), least_pressure, fatigue(case)), built[
        soils[0], False
    ]


def _corrodes(pipe: Pipe | BranchPipe) -> bool:
    return bool(pipe.corrosion_allowance or any(one.corrosion_allowance for one in pipe.section))


def _when_new(case: Case) -> Case:
    """The whole wall is stiffer, and so governs thrust, upheaval and the loads on anchors."""
    branches = tuple(
        one.model_copy(update={"pipe": one.pipe and _new(one.pipe)}) for one in case.branch or ()
    )
    return case.model_copy(update={"pipe": _new(case.pipe), "branch": branches or None})


def _new(pipe: P) -> P:
    sections = tuple(one.model_copy(update={"corrosion_allowance": None}) for one in pipe.section)
    nothing = Quantity("small_length").read("0 mm")
    return pipe.model_copy(update={"corrosion_allowance": nothing, "section": sections})
