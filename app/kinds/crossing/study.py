"""The road crossing from loads to verdict."""

from dataclasses import replace

from pipebed.case.traffic import Vehicles
from pipebed.case.walls import walls, worst_wall
from pipebed.kinds.crossing import floor, loads
from pipebed.kinds.crossing.case import CrossingCase
from pipebed.kinds.crossing.loads import Loading
from pipebed.kinds.crossing.section import Section, section
from pipebed.kinds.crossing.stresses import check_stresses
from pipebed.kinds.overrides import open_sheet
from pipebed.record.checks import Check
from pipebed.record.progress import Progress
from pipebed.record.worksheet import Worksheet
from pipebed.results import Results
from pipebed.sections.codes import en1295
from pipebed.sections.codes.nen3650 import check_implosion
from pipebed.sections.ring import (
    Coefficients,
    Loads,
    coefficients,
    free_buckling_pressure,
    ring_stiffness,
    spangler_deflection,
)
from pipebed.sections.ring_sheet import check_steel, put_coefficients
from pipebed.soil.bed import WATER_UNIT_WEIGHT

_IMPLOSION = 1.1  # the default safety factor
ASSUMPTIONS = (
    "The texts of NEN 3650, BS EN 1295-1 and GD/SP/GM/1 were not at hand: formulas and clause numbers are "
    "those of a worked road crossing assessment. Its span model for the laying stress is from no standard.",
    "Loads are unfactored. The fill bears with its total weight.",
    "The ring stress takes no credit for side support.",
    "The depressurised pipe takes the full thermal stress, as if it were restrained.",
    "The pressures are those at the crossing, with any head of the contents or of the test water.",
    "The subsoil bears one wheel at a time: patches that overlap are not added.",
)


def run(case: CrossingCase, progress: Progress) -> Results:
    return worst_wall({wall: _under_every_cover(one) for wall, one in walls(case).items()})


def _under_every_cover(case: CrossingCase) -> Results:
    """The results at the least cover. Checks that are worse deeper are added if they fail or govern."""
    found, trench = _assess(case), case.trench
    if trench.greatest_cover is None or trench.greatest_cover <= trench.cover:
        return found

    def under(cover: float, suffix: str, where: str) -> tuple[Results, dict[str, Check]]:
        results = _assess(case.model_copy(update={"trench": trench.model_copy(update={"cover": cover})}))
        return results, {
            check.id: replace(check, id=f"{check.id}_{suffix}", title=f"{check.title}, {where}")
            for check in results.checks
        }

    deep, deeper = under(trench.greatest_cover, "greatest_cover", "at the greatest cover")
    # The ring must stand alone down to this cover, where the fill is heavier than at the least.
    shallow, alone = en1295.SHALLOW_COVER * (1 - 1e-8), "en1295.buckling_unsupported"
    if trench.cover < shallow and alone not in deeper:
        deeper[alone] = under(shallow, "deeper", "at the greatest cover that needs it")[1][alone]
    held = {check.id for check in found.checks if check.passed}
    more_fail = any(id in held and not check.passed for id, check in deeper.items())
    top = max((*found.checks, *deeper.values()), key=lambda check: check.utilisation)
    worse = [
        deeper[check.id]
        for check in found.checks
        if check.id in deeper and deeper[check.id].utilisation > check.utilisation
    ]
    added = [check for check in worse if check is top or not check.passed]
    least, most = (float(one.values["total_line_load"] or 0.0) for one in (found, deep))
    more = most / least - 1 if least else 0.0
    warning = (
        f"The calculation shown is for the least cover. At the greatest the load is {100 * more:.0f} % "
        f"more, and {'more checks fail' if more_fail else 'no other check fails'}. "
        "Give it as `cover` to see its calculation."
    )
    return replace(
        found, checks=(*found.checks, *added), warnings=found.warnings + (warning,) * (more > 0.01)
    )


def _assess(case: CrossingCase) -> Results:
    missing = [
        "Settlement and other ground movement.",
        "Fatigue, girth welds and defects.",
        "The road itself.",
        "The pressure test together with the earth load, and the weight of the test water.",
    ]
    with open_sheet(case.overrides) as sheet:
        pipe = section(case.pipe, sheet)
        loading, tables = loads.loading(case, pipe, sheet)
        loads.check_flotation(case, pipe, sheet)
        missing += _check_subsoil(case, sheet)

        contact = floor.embed(case, pipe, loading.total, sheet)
        laying = floor.laying_stress(case, pipe, loading.total, contact.embedment, sheet)
        bedding = floor.bedding_angle(case, pipe, contact, sheet)
        k = coefficients(case.trench.load_angle, bedding, bedding)
        k = put_coefficients(sheet, k, indirect=False, side=False)

        # Water within the ground is part of the fill's total weight. A flood above it is not.
        outside = case.operation.vacuum + WATER_UNIT_WEIGHT * max(-(case.soil.water_depth or 0.0), 0.0)
        soil_modulus = _soil_modulus(case, sheet)
        pressures = _check_ovality(case, pipe, k, loading, outside, soil_modulus, sheet)
        _check_buckling(case, pipe, pressures, outside, soil_modulus, sheet)
        table, charts = check_stresses(case, pipe, k, loading, outside, laying, sheet)
        sheet.checks += [_check_implosion(case, pipe), *check_steel(pipe.ring, "crossing.material")]
    return Results(
        checks=tuple(sheet.checks),
        derived=tuple(sheet.values),
        tables=(*tables, table),
        charts=tuple(charts),
        warnings=tuple(sheet.warnings),
        assumptions=ASSUMPTIONS,
        not_assessed=tuple(missing),
        basis=(
            "Loads follow NEN 3650-1, buckling BS EN 1295-1, and the limits of stress GD/SP/GM/1.",
            "No partial factor acted on the loads. The safety lies in the limits, such as "
            f"{case.limits.hoop:g} f_y on the hoop stress.",
        ),
    )


def _check_implosion(case: CrossingCase, pipe: Section) -> Check:
    """Keeps the ring clear of collapse, near which its magnified bending stress means nothing."""
    axis, water = case.trench.cover + pipe.coated_diameter / 2, case.soil.water_depth
    outside = case.operation.vacuum + (0.0 if water is None else WATER_UNIT_WEIGHT * max(axis - water, 0.0))
    check = check_implosion(pipe.ring, outside, case.limits.implosion or _IMPLOSION)
    return replace(check, id="crossing.implosion", note="p_o is the vacuum and the water at the axis.")


def _check_subsoil(case: CrossingCase, sheet: Worksheet) -> list[str]:
    """Returns what is not assessed."""
    if not case.road.course:
        return ["The bearing of the ground under the wheels, as there is no road to spread them."]
    stages: list[tuple[str, Vehicles, float]] = [("traffic", case.traffic, case.road.thickness)]
    missing = (
        [] if case.construction else ["Plant that builds the road, as there is no [construction] table."]
    )
    if case.construction:
        stages.append(("construction", case.construction, min(case.construction.lift, case.road.thickness)))
    for name, vehicles, spread in stages:
        if vehicles.pressure is None or "vehicles" in vehicles.model_fields_set:
            loads.check_subsoil(case, name, vehicles, spread, sheet)
        else:
            missing.append(f"The bearing of the subsoil under {name}, which is given only as a pressure.")
    return missing


def _soil_modulus(case: CrossingCase, sheet: Worksheet) -> float:
    soil, diameter = case.soil, case.pipe.outside_diameter
    sheet.heading("Ovality", "BS EN 1295-1 NA.5.2.2")
    ratio = (case.trench.width or diameter) / diameter
    adjustment = sheet.put(
        "soil_modulus_adjustment",
        en1295.modulus_adjustment(ratio, soil.embedment_modulus, soil.native_modulus),
        symbol="C_L",
        formula="(0.985 + 0.544 ρ)/((1.985 − 0.456 ρ) E'_2/E'_3 − (1 − ρ)); ρ = width/D ≤ 4.35",
    )
    modulus = soil.embedment_modulus * min(adjustment, 1.0)
    return sheet.put("overall_soil_modulus", modulus, "soil_modulus", "E'", "E'_2 min(C_L, 1)")


def _check_ovality(
    case: CrossingCase,
    pipe: Section,
    k: Coefficients,
    loading: Loading,
    outside: float,
    soil_modulus: float,
    sheet: Worksheet,
) -> tuple[float, float]:
    """Returns the permanent and the live load as pressures."""
    ring, soil, diameter = pipe.ring, case.soil, case.pipe.outside_diameter
    stiffness = ring_stiffness(ring.material.young_modulus, ring.wall.second_moment, diameter)
    sheet.heading("Ovality", "BS EN 1295-1 NA.6.2.5")
    factor = en1295.pipe_soil_stiffness(stiffness, soil_modulus, soil.deflection_lag)
    sheet.show("pipe_soil_stiffness_factor", factor, "number", "η", "(E'/D_L)/(105 E I_w/D³ + 0.8 E'/D_L)")
    factor = en1295.rerounding(case.operation.pressure)
    sheet.show("deflection_rerounding", factor, formula="1 − p/(40 bar) from 3 bar on; not used")
    lasting = sheet.put(
        "permanent_pressure", loading.permanent / diameter, "soil_pressure", "P_e", "Q_perm/D"
    )
    brief = sheet.put("surcharge_pressure", loading.live / diameter, "soil_pressure", "P_s", "Q_v/D")
    load = soil.deflection_lag * lasting + brief
    held = sheet.put(
        "supported_deflection",
        diameter * spangler_deflection(load, soil.deflection_coefficient, stiffness, soil_modulus),
        "small_length",
        "δ_2",
        "D K_x (D_L P_e + P_s)/(8 E I_w/D³ + 0.061 E')",
    )
    sheet.heading("Ovality", "NEN 3650-1 D.4.1")
    free = float(ring.deflection(k, Loads(loading.total, pressure=-outside)))
    free = sheet.put(
        "ring_deflection", free, "small_length", "δ_1", "f_o " * bool(outside) + "k_y Q R_g³/(E I_w)"
    )

    sheet.heading("Ovality", "GD/SP/GM/1 8.2")
    choose = min if case.limits.deflection == "smaller" else max
    formula = f"{choose.__name__}(δ_1, δ_2) + δ_0"
    total = sheet.put(
        "total_deflection", choose(free, held) + pipe.out_of_roundness, "small_length", "δ", formula
    )
    sheet.check(
        "crossing.ovality",
        "Ovality",
        f"{formula} ≤ {100 * case.limits.ovality:g} % of D",
        total,
        case.limits.ovality * diameter,
        "small_length",
        terms=[
            "ring_deflection",
            "supported_deflection",
            "out_of_roundness",
            ("D", diameter, "small_length"),
        ],
    )
    return lasting, brief


def _check_buckling(
    case: CrossingCase,
    pipe: Section,
    pressures: tuple[float, float],
    outside: float,
    soil_modulus: float,
    sheet: Worksheet,
) -> None:
    ring, lasting, brief = pipe.ring, pressures[0], pressures[1] + outside
    stiffness = ring_stiffness(ring.material.young_modulus, ring.wall.second_moment, 2 * ring.pressure_radius)
    sheet.heading("Buckling", "BS EN 1295-1 NA.6.2.3")
    if outside:
        sheet.show("outside_pressure", outside, "soil_pressure", "p_o", "vacuum and flood; counted with P_s")
    for name, critical, formula in (
        ("supported", en1295.buckling_pressure(stiffness, soil_modulus), "0.6 (E I_w/D_g³)^0.33 E'^0.67"),
        ("unsupported", free_buckling_pressure(stiffness), "24 E I_w/D_g³"),
    ):
        supported = name == "supported"
        critical = sheet.put(f"buckling_pressure_{name}", critical, "soil_pressure", "P_cr", formula)
        sheet.show(f"buckling_safety_{name}", critical / (lasting + brief), formula="P_cr/(P_e + P_s)")
        if supported or case.trench.cover < en1295.SHALLOW_COVER * (1 - 1e-9):
            sheet.checks.append(
                en1295.check_buckling(lasting, brief, critical, case.limits.buckling, supported)
            )
