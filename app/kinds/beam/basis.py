"""What the verdict on a beam rests on: the codes, the factors, and what was not assessed."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pipebed.case.base.wall_material import STEEL_CODES, is_steel
from pipebed.fem.model import DRY, HEAD, Model
from pipebed.kinds.beam import fittings
from pipebed.kinds.beam.case import Case
from pipebed.kinds.beam.check_tables import Combinations
from pipebed.kinds.beam.chosen_codes import chosen_codes, code_warnings
from pipebed.kinds.beam.line_labels import on_line
from pipebed.results import Results
from pipebed.sections.codes.base import CombinationRule, ElasticRule
from pipebed.sections.codes.column import BEAM_COLUMN_ID, COLUMN_ID, is_class_4
from pipebed.sections.codes.en1993 import FATIGUE
from pipebed.sections.codes.nominal_stress import HELD
from pipebed.units.measures import UnitSystem, show

_UNFACTORED = (
    "The stages' loads are taken as design values: there is no [combinations] table to put factors on them."
)
_FACTORS = (
    "The partial factors other than that on pressure alone are usual values of NEN 3650 practice, partly "
    "from memory. Check them against the National Annex."
)
_LIFE = (
    "A blowdown, a drained line and other estimates of the soil, unless a stage has them. [combinations] "
    "adds them."
)
_LOCAL = "Local stress in the wall at supports and point loads."
_SURCHARGE = "The settlement under a surcharge, unless a stage gives it as a ground movement."
_OTHER_WAVES = "Seismic waves of other lengths and directions, which can be worse where the pipe slips."
_BY_THRUST = "Upheaval of a measured shape that thrust has made, not the ground. Run its points unmarked too."
_NO_BLOWDOWN = "No blowdown was added: the case has no [combinations]."
_FATIGUE = "Fatigue of the welds. A [[cycle]] adds it."
_OTHER_CYCLES = "Fatigue under cycles that no [[cycle]] lists, of flaws and dents, and in a corrosive medium."
_RESTRAINT = (
    "For the ASME and CSA codes, pipe with soil friction is restrained, and other pipe is unrestrained. "
    f"That is checked as restrained too where its effective force passes {100 * HELD:g} % of A S_y. "
    "checks.restrained and checks.zone override this. The stresses are those of elastic pipe, whatever the "
    "section law."
)
_MODULI = (
    "Polyethylene is run twice: with the short-term modulus at its lowest temperature, which gives the "
    "greatest forces, and with the long-term modulus at its highest, which gives the greatest movement. The "
    "values are partly from memory."
)
_OPENING = "The reinforcement of a tee's opening against pressure, and its fatigue."
_RIGID = (
    "A tee is a rigid joint of the pipes' axes, without the flexibility factors k of ASME B31J. That mostly "
    "overstates the moments at the tee, and can understate those beside it and the movement of the branch."
)
_NOTABLE = 0.3  # utilisation of a column


def with_basis(results: Results, case: Case, model: Model) -> Results:
    chosen = list(chosen_codes(case, model).values())
    has_steel = not all(code.for_polyethylene for code in chosen)
    # A case by another country's code, or of polyethylene, is not expected to hold the European checks.
    european = any(not (code.for_polyethylene or isinstance(code, ElasticRule)) for code in chosen)
    left_out = case.checks.left_out() if european else []
    *others, last = (code.title for code in chosen)
    codes = f"Judged by {', '.join(others)} and {last}" if others else f"Judged by {last}"
    if not european:
        life = (
            "The stages were run with and without pressure and heat." if case.combinations else _NO_BLOWDOWN
        )
        basis = [f"{codes}.", f"The safety lies in the limits, so no load has a partial factor. {life}"]
    elif case.combinations:
        basis = [f"{codes}, {'each ' * bool(others)}under its load combinations, with partial factors."]
    else:
        basis = [
            f"{codes}.",
            "No partial factors acted on the loads, and no blowdown was added: the case has no "
            "[combinations].",
        ]
    if any(pipe.corrosion_allowance for line in model.lines for pipe in line.pipes):
        basis.append("Both the new and the corroded wall were run.")
    materials = [pipe.material for line in model.lines for pipe in line.pipes]
    if any(not (one.polyethylene or is_steel(one)) for one in materials):
        basis.append(STEEL_CODES)
    assumed = [(_FACTORS if case.combinations else _UNFACTORED)] * european
    assumed += [_RESTRAINT] * any(isinstance(code, ElasticRule) for code in chosen)
    assumed += [_MODULI] * any(code.for_polyethylene for code in chosen)
    assumed += [_RIGID] * bool(model.branches)
    not_assessed = (
        *(f"The checks of {code.title}, which was not chosen." for code in left_out),
        *[_LIFE] * (not case.combinations),
        *["Flotation, since analysis.self_weight is false."]
        * (
            not model.self_weight
            and any(np.any(one.rows[:, HEAD] > DRY) for line in model.lines for one in line.all_surroundings)
        ),
        *[_SURCHARGE]
        * any(stage.surcharge or any(one.surcharge for one in stage.branch or ()) for stage in case.stage),
        *[_LOCAL] * any(line.supports or one.point_loads for line in model.lines for one in line.stages),
        *[_OPENING] * bool(model.branches),
        *[_BY_THRUST] * any(line.axis.measured for line in model.lines),
        *dict.fromkeys(text for line in model.lines for text in fittings.not_assessed(line)),
        *[_OTHER_WAVES] * any(one.shape == "wave" for stage in case.stage for one in stage.ground),
        *(line for code in (*chosen, *left_out) for line in code.not_assessed if line != FATIGUE),
        *[_OTHER_CYCLES if case.cycle else FATIGUE if european else _FATIGUE] * has_steel,
    )
    return replace(
        results,
        basis=tuple(basis),
        assumptions=(*assumed, *results.assumptions),
        not_assessed=not_assessed,
        warnings=(
            *_wall_with_its_factor(results, case, model),
            *_unused_code(case, model),
            *code_warnings(case, model, results.checks),
            *results.warnings,
            *_thin_column(results, model, case.units),
        ),
    )


def _wall_with_its_factor(results: Results, case: Case, model: Model) -> Iterator[str]:
    if case.combinations:
        return
    working = {
        stage.name
        for index, stage in enumerate(model.stages)
        if not stage.test and (model.held(index, "pressure") or 0) >= 0
    }
    failures = []
    for code, combinations in Combinations().build(case.checks, chosen_codes(case, model)):
        factor = max(one.factors.pressure for one in combinations)
        walls = [
            one
            for one in results.checks
            if one.id == code.wall_check and one.stage in working and one.measure == "stress"
        ]
        wall = max(walls, key=lambda check: check.utilisation, default=None)
        if wall and wall.passed and factor * wall.utilisation > 1:
            stress, factored, limit = (
                show(one, "stress", case.units) for one in (wall.demand, factor * wall.demand, wall.limit)
            )
            failures.append(f"{factor:g} × {stress} = {factored} against {limit} by {code.title}")
    if failures:
        yield (
            f"With the partial factor on pressure alone, the wall fails: {'; '.join(failures)}. Unless the "
            "stages' pressures hold that factor already, add a [combinations] table."
        )


def _unused_code(case: Case, model: Model) -> Iterator[str]:
    table, codes = case.combinations, chosen_codes(case, model).values()
    if table and all(code.for_polyethylene or isinstance(code, ElasticRule) for code in codes):
        if idle := sorted(table.model_fields_set - {"soil", "least_pressure"}):
            yield (
                f"No chosen code has partial factors, so combinations.{', '.join(idle)} did not act. Remove "
                "that, or put the factors into the stages' loads."
            )
        return
    if not table or "code" not in table.model_fields_set or table.code in case.checks.codes:
        return
    if all(isinstance(code, CombinationRule) for code in codes):
        yield (
            f'combinations.code = "{table.code}" is not among checks.codes, so its combinations were not '
            "run, and no pressure_alone_factor acts: each code is judged under its own. Add it to "
            "checks.codes, or remove the key."
        )


def _thin_column(results: Results, model: Model, units: UnitSystem) -> Iterator[str]:
    for check in results.checks:
        if (
            check.id in (COLUMN_ID, BEAM_COLUMN_ID)
            and check.utilisation > _NOTABLE
            and is_class_4(
                (line := model.line(check.line)).pipes[line.pipe_index(np.array([check.chainage]))[0]]
            )
        ):
            yield on_line(
                check.line,
                f"The span near {show(check.chainage or 0.0, 'length', units, 5)} is a column of class 4 "
                "(D/t above 90 · 235 MPa/f_y), which EN 1993-1-1 leaves to EN 1993-1-6. Check it as a shell.",
            )
            return
