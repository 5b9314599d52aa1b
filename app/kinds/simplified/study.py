"""`kind = "simplified"`: EN 1993-4-3 §5.1.1 and the material conditions of §3.2."""

from dataclasses import replace
from math import inf

import numpy as np

from pipebed.kinds.overrides import open_sheet
from pipebed.kinds.simplified.case import SimplifiedCase
from pipebed.record.checks import Check
from pipebed.record.progress import Progress
from pipebed.record.tables import Table
from pipebed.record.values import Measure
from pipebed.record.worksheet import Worksheet
from pipebed.results import Results
from pipebed.sections.codes.en1993_simplified import STRENGTHS, STRONGEST, required_wall, slenderness_limit
from pipebed.sections.pipe import Pipe
from pipebed.sections.ring import Ring, bend_factor
from pipebed.sections.ring_sheet import check_steel

_CODE = "EN 1993-4-3"
_LIGHTEST_COVER = 5e3  # N/m³, effective: soft clay under water
_CONDITIONS = {
    2: "Wall for pressure",
    3: "Slenderness",
    4: "Cover",
    5: "Specified wall",
    6: "Settlement from consolidation",
    7: "Construction settlement",
    8: "Fracture planes and mining",
    9: "Bend radius",
    10: "Temperature difference",
    11: "Temperature range",
    12: "Tight bends",
    13: "Bends in a building pit",
}
_MATERIAL = {2: "Spread of the strengths", 3: "Tensile over yield strength", 4: "Elongation", 5: "Toughness"}
ASSUMPTIONS = (
    "The standard gives no formula for the wall. The hoop stress under γ_F p is held to f_y,d.",
    "t_min is the nominal wall less its tolerance, and less the corrosion allowance too.",
    "Between the four strengths of (3) and (13), the limit on D_e/t_min runs in a straight line.",
)


def run(case: SimplifiedCase, progress: Progress) -> Results:
    pipe = case.pipe.build()
    with open_sheet(case.overrides) as sheet:
        sheet.heading("Material", f"{_CODE} 3.2 (1)")
        strength = pipe.material.yield_strength / case.national.material_factor
        strength = sheet.put("design_yield_strength", strength, "stress", "f_y,d", "f_y/γ_M")
        if tensile := pipe.material.tensile_strength:
            tensile /= case.national.material_factor
            sheet.show("design_tensile_strength", tensile, "stress", "f_u,d", "f_u/γ_M")
        missing = _material(case, pipe, sheet)
        _scope(pipe, sheet)
        factor = _pressure(case, pipe, strength, sheet)
        _section(case, pipe, strength, sheet)
        _ground(case, sheet)
        difference = _temperature(case, sheet)
        _bends(case, pipe, strength, factor, difference, sheet)

        # A wall too thin for the pressure, (2), needs more steel. No analysis would help it.
        failed = [f"({n})" for n in _CONDITIONS if n != 2 and _verdict(sheet.checks, _clause(n)) == "fails"]
        sheet.heading("Conclusion", _clause(1))
        walls = [one.value for one in sheet.values if one.name.endswith("required_nominal_wall")]
        formula = "nominal; the greater of pipe and bends"
        sheet.show("wall_for_pressure", max(np.array(walls, float)), "small_length", formula=formula)
        sheet.show("beam_analysis_required", bool(failed), formula="unless conditions (3) to (13) hold")
    if failed:
        sheet.warn(
            f"The simplified method does not apply, because of {', '.join(failed)}. The beam analysis of "
            "5.1.2 is required: start one with `pipebed new beam`."
        )
    if missing:
        sheet.warn("The material conditions of 3.2 are not all assessed. Give the rest in [steel].")
    _warn_of_unused(case, sheet)
    return Results(
        checks=tuple(sheet.checks),
        derived=tuple(sheet.values),
        tables=(_conditions(case, sheet.checks, missing),),
        warnings=tuple(sheet.warnings),
        assumptions=(*ASSUMPTIONS, *([] if case.bends else ["The section has no bends."])),
        not_assessed=(
            *(f"{_MATERIAL[number]}, 3.2 ({number}): a value is not given." for number in sorted(missing)),
            *_not_assessed(case),
        ),
        basis=(
            f"The wall is judged by {_CODE} 5.1.1 for inside pressure alone, and the steel by 3.2.",
            f"Partial factors: γ_F = {factor:g} on pressure, and γ_M = {case.national.material_factor:g}.",
            *(
                ["Condition (9), on the radius of bends, is waived as the case asks."]
                if _waived(case)
                else []
            ),
        ),
    )


def _conditions(case: SimplifiedCase, checks: list[Check], missing: set[int]) -> Table:
    """`missing` are the paragraphs of 3.2 that could not be assessed in full."""
    verdicts = {number: _verdict(checks, _clause(number)) for number in _CONDITIONS}
    if _waived(case):
        verdicts[9] = "waived"
    rows = [(f"5.1.1 ({n})", title, verdicts[n] or "does not apply") for n, title in _CONDITIONS.items()]
    for number, title in _MATERIAL.items():
        verdict = _verdict(checks, f"{_CODE} 3.2 ({number})")
        if number in missing and verdict != "fails":
            verdict = "not assessed"
        rows.append((f"3.2 ({number})", title, verdict))
    heads: dict[str, Measure] = dict.fromkeys(("clause", "condition", "verdict"), "number")
    return Table.of_rows("conditions", "The conditions", heads, rows)


def _not_assessed(case: SimplifiedCase) -> list[str]:
    line, missing = case.line, []
    if line.settles and line.gradual_settlement is None:
        missing.append("That the settlement is gradual, 5.1.1 (6): line.gradual_settlement is not given.")
    if line.frost_heave is None:
        missing.append("Frost heave, 5.1.1 (11): line.frost_heave is not given.")
    return [
        *missing,
        "Welds and their toughness (3.3, 3.4), and fatigue (5.2.4).",
        "The serviceability limit states (5.3), which 5.1.1 does not stand in for.",
        "Flotation, vacuum, the pressure test, construction loads and earthquakes.",
    ]


def _tight(case: SimplifiedCase) -> bool:
    return case.has_bend_tighter_than(case.national.bend_ratios[0])


def _waived(case: SimplifiedCase) -> bool:
    return bool(case.bends and case.bends.waive_radius and _tight(case))


def _warn_of_unused(case: SimplifiedCase, sheet: Worksheet) -> None:
    if case.pipe.contents_density:
        sheet.warn(
            "pipe.contents_density adds no head here, as there are no levels. Count it in line.pressure."
        )
    if case.bends and case.bends.pit != "none" and case.line.location == "cross_country":
        sheet.warn(
            "A bend lies in the pit of a crossing, but line.location is cross_country. If the section holds "
            "that crossing, say so: it takes a higher load factor."
        )


def _scope(pipe: Pipe, sheet: Worksheet) -> None:
    sheet.heading("Material", f"{_CODE} 1.1 (10)")
    strength, formula = pipe.material.yield_strength, f"f_y ≤ {STRONGEST / 1e6:g} MPa"
    sheet.check(
        "simplified.scope", "Steel within the standard's scope", formula, strength, STRONGEST, "stress"
    )
    sheet.checks += check_steel(Ring.of(pipe), "simplified.material")


def _clause(number: int) -> str:
    return f"{_CODE} 5.1.1 ({number})"


def _verdict(checks: list[Check], clause: str) -> str:
    found = [check.passed for check in checks if check.clause == clause]
    return "" if not found else "holds" if all(found) else "fails"


def _declared(sheet: Worksheet, key: str, title: str, statement: str, holds: bool) -> None:
    note = "As declared in the case: 0 if it is so, and 1 if not."
    sheet.check(f"simplified.{key}", title, statement, float(not holds), 0.0, "number", note=note)


def _material(case: SimplifiedCase, pipe: Pipe, sheet: Worksheet) -> set[int]:
    """Returns the paragraphs of 3.2 that cannot be assessed in full."""
    material, steel, national, missing = pipe.material, case.steel, case.national, set()
    sheet.heading("Material", f"{_CODE} 3.2 (2)")
    for key, f, least, most in (
        ("yield", "f_y", material.yield_strength, steel.maximum_yield_strength),
        ("tensile", "f_u", material.tensile_strength, steel.maximum_tensile_strength),
    ):
        if least and most:
            sheet.check(
                f"simplified.{key}_spread",
                f"Spread of the {key} strength",
                f"{f},max − {f},min ≤ Δf",
                most - least,
                national.strength_spread,
                "stress",
                terms=[(f"{f},max", most, "stress"), (f"{f},min", least, "stress")],
            )
        else:
            missing.add(2)
    sheet.heading("Material", f"{_CODE} 3.2 (3)")
    if tensile := material.tensile_strength:
        sheet.check(
            "simplified.strength_ratio",
            _MATERIAL[3],
            "least ratio ≤ f_u/f_y",
            national.strength_ratio,
            tensile / material.yield_strength,
            "number",
            terms=[("f_u", tensile, "stress"), ("f_y", material.yield_strength, "stress")],
        )
    sheet.heading("Material", f"{_CODE} 3.2 (4)")
    if (elongation := steel.elongation) is not None:
        sheet.check(
            "simplified.elongation", _MATERIAL[4], "ε_u,min ≤ ε_u", national.elongation, elongation, "ratio"
        )
    sheet.heading("Material", f"{_CODE} 3.2 (5)")
    if steel.tough is not None:
        _declared(
            sheet, "toughness", _MATERIAL[5], "No brittle fracture at the lowest temperature", steel.tough
        )
    return missing | {
        number for number, one in ((3, tensile), (4, elongation), (5, steel.tough)) if one is None
    }


def _pressure(case: SimplifiedCase, pipe: Pipe, strength: float, sheet: Worksheet) -> float:
    """Returns the load factor."""
    sheet.heading("Wall for pressure", _clause(2))
    index = ("cross_country", "crossing", "flood_defence").index(case.line.location)
    factor = sheet.put(
        "load_factor", case.national.load_factors[index], symbol="γ_F", formula=f"γ_F{index + 1}"
    )
    _wall(case, pipe, strength, factor, inf, sheet)
    return factor


def _wall(
    case: SimplifiedCase, pipe: Pipe, strength: float, factor: float, radius: float, sheet: Worksheet
) -> None:
    """The hoop stress in straight pipe or in a bend, and the wall that would just do."""
    key, bent = ("", "") if radius == inf else ("bend_", "f_bend ")
    ring, diameter, mean = Ring.of(pipe), pipe.outside_diameter, case.hoop_diameter == "mean"
    pressure = factor * case.line.pressure
    if bent:
        raised = float(bend_factor(diameter, radius))
        pressure *= sheet.put("bend_factor", raised, symbol="f_bend", formula="(2R − D_e/2)/(2R − D_e)")
    formula = f"{bent}γ_F p {'(D_e − t_min)' if mean else 'D_e'}/(2 t_min)"
    hoop = float(ring.hoop_stress(pressure)) * (1.0 if mean else diameter / (2 * ring.pressure_radius))
    hoop = sheet.put(f"{key}hoop_stress", hoop, "stress", "σ_h", formula)
    needed = sheet.put(
        f"{key}required_minimum_wall",
        required_wall(pressure, diameter, strength, mean),
        "small_length",
        "t_req",
        f"{bent}γ_F p D_e/(2 f_y,d{f' + {bent}γ_F p' * mean})",
    )
    nominal = (needed + pipe.corrosion_allowance) / (1 - pipe.wall_tolerance)
    formula_nominal = "(t_req + corrosion allowance)/(1 − tolerance)"
    sheet.show(f"{key}required_nominal_wall", nominal, "small_length", formula=formula_nominal)
    sheet.check(
        f"simplified.{key}pressure",
        "Wall of the bends for pressure" if bent else _CONDITIONS[2],
        f"{formula} ≤ f_y,d",
        hoop,
        strength,
        "stress",
        terms=[
            *(["bend_factor"] if bent else []),
            ("γ_F", factor, "number"),
            ("p", case.line.pressure, "pressure"),
            ("D_e", diameter, "small_length"),
            ("t_min", pipe.minimum_wall, "small_length"),
            f"{key}required_minimum_wall",
        ],
    )


def _slenderness(key: str, pipe: Pipe, strength: float, limits: tuple[float, ...], sheet: Worksheet) -> None:
    if not 0.97 * STRENGTHS[0] <= strength <= 1.02 * STRENGTHS[-1]:
        sheet.warn(
            "The standard limits D_e/t_min only for f_y,d from 240 to 480 MPa. This steel lies outside."
        )
    sheet.check(
        f"simplified.{key}",
        "Slenderness beside a building pit" if key.startswith("pit") else _CONDITIONS[3],
        "D_e/t_min ≤ its limit at f_y,d",
        pipe.outside_diameter / pipe.minimum_wall,
        sheet.put(
            f"{key}_limit", slenderness_limit(strength, limits), formula="the greatest D_e/t_min at f_y,d"
        ),
        "number",
        terms=[
            ("D_e", pipe.outside_diameter, "small_length"),
            ("t_min", pipe.minimum_wall, "small_length"),
            "design_yield_strength",
        ],
    )


def _section(case: SimplifiedCase, pipe: Pipe, strength: float, sheet: Worksheet) -> None:
    sheet.heading("Conditions", _clause(3))
    wall = min(pipe.nominal_wall, (case.bends and case.bends.wall_thickness) or inf)
    _slenderness("slenderness", replace(pipe, nominal_wall=wall), strength, case.national.slenderness, sheet)
    sheet.heading("Conditions", _clause(5))
    least = case.national.wall_thickness
    sheet.check("simplified.wall", _CONDITIONS[5], "t_spec,min ≤ t_spec", least, wall, "small_length")


def _ground(case: SimplifiedCase, sheet: Worksheet) -> None:
    line, national = case.line, case.national
    sheet.heading("Conditions", _clause(4))
    if line.effective_load is None or line.cover <= national.cover * (1 + 1e-9):
        note = "" if line.cover <= national.cover else "A small effective_load may stand in for the cover."
        sheet.check(
            "simplified.cover", "Cover", "cover ≤ D_cover", line.cover, national.cover, "length", note=note
        )
    else:
        load, most = line.effective_load, national.effective_load
        title, note = "Effective load", "The cover is over D_cover, so the load on the pipe stands in for it."
        sheet.check("simplified.cover", title, "load ≤ G_eff", load, most, "soil_pressure", note=note)
        if load < _LIGHTEST_COVER * line.cover:
            sheet.warn(
                f"line.effective_load is only {load / (_LIGHTEST_COVER * line.cover):.0%} of what this cover "
                "gives in soft clay under water. Unless the cover is peat or a light fill, check the number "
                "and its unit."
            )

    sheet.heading("Conditions", _clause(6))
    formula = "settlement ≤ d_s"
    sheet.check(
        "simplified.settlement", _CONDITIONS[6], formula, line.settlement, national.settlement, "small_length"
    )
    if line.settles and (length := line.settlement_length):
        least = 2 * national.settlement_half_length
        sheet.check(
            "simplified.settlement_length", "Length of the settlement", "2ℓ ≤ length", least, length, "length"
        )
    if line.settles and (gradual := line.gradual_settlement) is not None:
        _declared(
            sheet, "gradual_settlement", "Shape of the settlement", "It comes and goes gradually", gradual
        )
    sheet.heading("Conditions", _clause(7))
    statement, holds = "No more than in normal practice", line.normal_construction_settlement
    _declared(sheet, "construction_settlement", _CONDITIONS[7], statement, holds)
    sheet.heading("Conditions", _clause(8))
    _declared(
        sheet, "faults_or_mining", _CONDITIONS[8], "The line crosses neither", not line.faults_or_mining
    )


def _temperature(case: SimplifiedCase, sheet: Worksheet) -> float:
    """Returns the greatest difference from the installation temperature."""
    line, national = case.line, case.national
    sheet.heading("Conditions", _clause(10))
    difference = max(abs(now - then) for now in line.service_temperature for then in line.installed)
    formula = "the most that service and installation differ"
    difference = sheet.put("temperature_difference", difference, "temperature_change", "ΔT", formula)
    most = national.temperature_difference
    sheet.check("simplified.temperature", _CONDITIONS[10], "ΔT ≤ T", difference, most, "temperature_change")

    sheet.heading("Conditions", _clause(11))
    (low, high), seen = sorted(national.temperature_range), (*line.service_temperature, *line.installed)
    furthest = max(seen, key=lambda one: abs(one - (low + high) / 2))
    sheet.check(
        "simplified.temperature_range",
        _CONDITIONS[11],
        "|θ − (T_1 + T_2)/2| ≤ (T_2 − T_1)/2",
        abs(furthest - (low + high) / 2),
        (high - low) / 2,
        "temperature_change",
        terms=[("θ", furthest, "temperature"), ("T_1", low, "temperature"), ("T_2", high, "temperature")],
        note="That is, every temperature θ lies between T_1 and T_2.",
    )
    if line.frost_heave is not None:
        statement = "There is none, which would call for EN 1594"
        _declared(sheet, "frost_heave", "Frost heave", statement, not line.frost_heave)
    return difference


def _bends(
    case: SimplifiedCase, pipe: Pipe, strength: float, factor: float, difference: float, sheet: Worksheet
) -> None:
    bends, national, diameter = case.bends, case.national, pipe.outside_diameter
    if bends is None:
        return
    sheet.heading("Bends", _clause(9))
    if _waived(case):
        sheet.warn("A bend is tighter than (9) allows. As asked, (12) and (13) are read as exceptions to it.")
    else:
        sheet.check(
            "simplified.bend_radius",
            _CONDITIONS[9],
            "x D_e ≤ R",
            national.bend_ratios[0] * diameter,
            bends.radius,
            "length",
            terms=[("x", national.bend_ratios[0], "number"), ("D_e", diameter, "small_length")],
            note="bends.waive_radius reads (12) and (13) as exceptions to this." * _tight(case),
        )

    sheet.heading("Bends", _clause(12))
    if case.has_tight_horizontal_bends and diameter <= national.small_diameter * (1 + 1e-9):
        title, most = "Temperature difference with tight bends", national.bend_temperature_difference
        sheet.check("simplified.bend_temperature", title, "ΔT ≤ T_3", difference, most, "temperature_change")
    if case.bend_spacing_matters:
        # The distance must be greater than ℓ, so one equal to it fails.
        least, spacing = national.bend_spacing, (bends.spacing or 0.0) * (1 - 1e-8)
        sheet.check(
            "simplified.bend_spacing", "Distance between bends", "ℓ < distance", least, spacing, "length"
        )

    sheet.heading("Bends", _clause(13))
    if bends.pit != "none" and case.has_bend_tighter_than(national.bend_ratios[2]):
        factor = max(factor, national.pit_load_factor)
        if diameter < national.medium_diameter * (1 - 1e-9):
            holds = bends.pit == "field_side"
            _declared(sheet, "pit_side", "Place of the bend in the pit", "It lies at the field side", holds)
        _slenderness("pit_slenderness", pipe, strength, national.pit_slenderness, sheet)
    else:
        sheet.heading("Bends", _clause(2))
    bend = replace(pipe, nominal_wall=bends.wall_thickness or pipe.nominal_wall)
    _wall(case, bend, strength, factor, bends.radius, sheet)
