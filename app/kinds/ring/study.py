"""`kind = "ring"`: the NEN 3650 checks of one cross-section, for each set of loads."""

from dataclasses import replace
from math import inf, pi, radians, sin

import numpy as np

from pipebed.case.walls import walls, worst_wall
from pipebed.kinds.overrides import open_sheet
from pipebed.kinds.ring.case import RingCase, RingLoad
from pipebed.kinds.ring.section import (
    ASSUMPTIONS,
    Section,
    along_the_pipe,
    assess,
    depressurised,
    warn_of_no_factor,
)
from pipebed.record.checks import Check
from pipebed.record.errors import CaseError, InputProblem
from pipebed.record.progress import Progress
from pipebed.record.tables import Chart
from pipebed.record.worksheet import Worksheet
from pipebed.results import Results
from pipebed.sections.codes import en1295
from pipebed.sections.codes.nen3650 import factored
from pipebed.sections.pipe import Pipe
from pipebed.sections.ring import Coefficients, Loads, Ring, ring_stiffness
from pipebed.sections.ring_sheet import check_steel, put_coefficients
from pipebed.sections.ring_wall import Wall
from pipebed.soil.ground import Soil, Vertical
from pipebed.soil.nen3650 import Burial, neutral_load


def run(case: RingCase, progress: Progress) -> Results:
    return worst_wall({wall: _assess(one) for wall, one in walls(case).items()})


def _assess(case: RingCase) -> Results:
    charts: list[Chart] = []
    with open_sheet(case.overrides) as sheet:
        ring = _ring(case, sheet)
        profiled = case.pipe.wall or case.pipe.corrugation
        plain = None if profiled else Pipe(ring.outside_diameter, ring.wall.area, ring.material)
        indirect = any(load.indirect_load for load in case.load)
        side = any(load.side_load or load.lateral_ratio for load in case.load)
        k = put_coefficients(sheet, case.ring.build(), indirect, side)
        for count, load in enumerate(case.load, 1):
            sheet.heading(f"Loads: {load.name}" if load.name else "Loads", "NEN 3650-1 Annex C")
            loads, traffic = _loads(load, ring, k, sheet)
            if load.width and load.width < (1 - 1e-9) * 2 * ring.radius:
                sheet.warn(
                    f"load[{count}].width is less than the pipe's diameter, so part of the pipe gets no soil "
                    "or traffic load. Check the number and its unit."
                )
            if np.less(loads.direct, 0):
                remedy = "The ring is loaded from above: reduce the buoyancy, or give it as indirect_load."
                raise CaseError(
                    InputProblem(f"load[{count}].direct_load", "The sum of the loads is upward.", remedy)
                )
            section = Section(
                ring,
                k,
                case.nen3650.build(),
                loads,
                _axial_stress(load, ring, sheet),
                abs(load.bending_stress),
                abs(load.bend_hoop_stress),
                abs(load.shear_stress),
                case.pipe.bend_radius or inf,
                load.pressure_factor,
            )
            buckling = _buckling(case, load, section, traffic, sheet)
            checks, figures = assess(section, sheet, load.key, load.name)
            if not case.pipe.takes_pressure:
                checks = [check for check in checks if check.id != "nen3650.hoop_stress"]
            checks += [*along_the_pipe(section, plain), *buckling]
            checks += depressurised(section, plain, closed_ends=load.axial_stress is None)
            sheet.checks += [replace(check, combination=load.name or None) for check in checks]
            warn_of_no_factor(section, sheet, f"load[{count}].pressure_factor")
            charts += figures
        sheet.checks += check_steel(ring, "ring.material")
    return Results(
        checks=tuple(sheet.checks),
        derived=tuple(sheet.values),
        charts=tuple(charts),
        warnings=tuple(sheet.warnings),
        assumptions=ASSUMPTIONS,
        not_assessed=tuple(_not_assessed(case)),
        basis=tuple(_basis(case)),
    )


def _ring(case: RingCase, sheet: Worksheet) -> Ring:
    pipe = case.pipe
    ring = pipe.ring(pipe.material.build())
    sheet.heading("Wall")
    plain = not (pipe.wall or pipe.corrugation)
    source = "as given" if pipe.wall else "t³/12" if plain else "of the two arcs, over their pitch"
    second = sheet.put("wall_second_moment", ring.wall.second_moment, "wall_second_moment", "I_w", source)
    source = "as given" if pipe.wall else "t²/6" if plain else "I_w over the distance to that face"
    inner = sheet.put("inner_modulus", ring.wall.inner_modulus, "wall_section_modulus", "W_wi", source)
    outer = sheet.put("outer_modulus", ring.wall.outer_modulus, "wall_section_modulus", "W_wo", source)
    radius = sheet.put("mean_radius", ring.radius, "small_length", "r", "to the neutral axis of the wall")
    wall, thinnest = ring.wall, ring.thinnest
    if {"wall_second_moment", "inner_modulus", "outer_modulus"} & sheet.overrides.keys():
        wall = Wall(wall.area, second, second / inner, second / outer)
        thinnest = replace(thinnest, second_moment=thinnest.second_moment * second / ring.wall.second_moment)
    if pipe.takes_pressure:
        area = sheet.put(
            "wall_area", thinnest.area, "small_length", "t_min", "per length, of the thinnest wall"
        )
        thinnest = replace(thinnest, area=area)
    return replace(ring, radius=radius, wall=wall, thinnest=thinnest)


def _loads(load: RingLoad, ring: Ring, k: Coefficients, sheet: Worksheet) -> tuple[Loads, float]:
    """Also returns the part of the direct load that is traffic."""
    key, width = load.key, load.width or ring.outside_diameter
    soil = traffic = 0.0
    parts = ["direct_load"] if load.direct_load else []
    pressure = load.soil_pressure
    if load.unit_weight and load.cover:
        ground = Vertical.uniform(Soil("medium_sand", load.unit_weight, load.unit_weight, radians(30)), 0.0)
        neutral = neutral_load(Burial(ground, -load.cover - width / 2, width))
        pressure = sheet.put(f"{key}soil_pressure", neutral, "soil_pressure", "q_n", "γ' (h + (1/2 − π/8) D)")
    if pressure is not None:
        soil = load.soil_factor * pressure * width
        soil = sheet.put(f"{key}soil_load", soil, "line_load", "Q_n", f"{load.soil_factor:g} q_n · width")
        parts.insert(0, "Q_n")
    if load.traffic:
        found = load.traffic.load(load.cover or 0.0, width, f"{key}traffic")
        sheet.values += [replace(value, group=sheet.group) for value in found.values]
        sheet.warnings += found.warnings
        traffic = load.traffic_factor * float(found.line_load)
        parts.append(f"{load.traffic_factor:g} Q_v")
    direct = soil + traffic + load.direct_load
    direct = sheet.put(f"{key}direct_load", direct, "line_load", "Q_d", " + ".join(parts))
    side = float(load.side_load or 0.0)
    if load.lateral_ratio:
        side = load.lateral_ratio * soil * sin(min(k.side_angle, pi) / 2)
        side = sheet.put(f"{key}side_load", side, "line_load", "Q_h", "λ Q_n sin(side angle/2)")
    return Loads(direct, float(load.indirect_load), side, float(load.pressure)), min(traffic, direct)


def _axial_stress(load: RingLoad, ring: Ring, sheet: Worksheet) -> float:
    if load.axial_stress is not None or not load.pressure:
        return float(load.axial_stress or 0.0)
    closed = float(ring.hoop_stress(factored(load.pressure, load.pressure_factor))) / 2
    return sheet.put(f"{load.key}axial_stress", closed, "stress", "σ_a", "half the hoop stress: closed ends")


def _buckling(
    case: RingCase, load: RingLoad, section: Section, traffic: float, sheet: Worksheet
) -> list[Check]:
    if load.soil_modulus is None:
        return []
    ring, loads = section.ring, section.loads
    stiffness = ring_stiffness(ring.material.young_modulus, ring.wall.second_moment, 2 * ring.radius)
    critical = en1295.buckling_pressure(stiffness, load.soil_modulus)
    formula = "0.6 (E I_w/D_g³)^0.33 E'^0.67"
    critical = sheet.put(f"{load.key}buckling_pressure", critical, "soil_pressure", "P_cr", formula)
    # All of the load ends up on this pipe, however wide its jacket is.
    lasting = float(np.add(loads.direct, loads.indirect) - traffic) / ring.outside_diameter
    brief = traffic / ring.outside_diameter + max(-load.pressure, 0.0)
    return [en1295.check_buckling(lasting, brief, critical, case.buckling_factor, supported=True)]


def _not_assessed(case: RingCase) -> list[str]:
    missing = ["The pipe as a beam: its stresses along the axis count only as far as they are given."]
    if any(load.bending_stress for load in case.load):
        missing.append(
            "Collapse in bending by weight or loads: bending_stress is taken as imposed. Add bending that "
            "yielding does not relieve to axial_stress, in one load for each sign."
        )
    if any(load.soil_modulus is None for load in case.load):
        missing.append("Buckling under the earth load, for each load that has no soil_modulus.")
    if case.pipe.wall or case.pipe.corrugation:
        missing.append("Local bending and buckling within the profile of the wall.")
        missing.append("Local buckling under compression along the pipe, whose formula is for a plain wall.")
    return [*missing, "Flotation, and groundwater or a vacuum that no load gives.", "Fatigue."]


def _basis(case: RingCase) -> list[str]:
    buckling = any(load.soil_modulus is not None for load in case.load)
    said = [
        f"The ring is judged by NEN 3650, with γ_m = {case.nen3650.material_factor:g}"
        + (", and its buckling by BS EN 1295-1." if buckling else ".")
    ]
    factors: dict[str, list[float]] = {
        "pressure": [load.pressure_factor for load in case.load if load.pressure > 0],
        "soil": [load.soil_factor for load in case.load if load.soil_pressure or load.unit_weight],
        "traffic": [load.traffic_factor for load in case.load if load.traffic],
    }
    if all(factor == 1 for found in factors.values() for factor in found):
        return [*said, "No partial factor acted on the loads: they count as they are given."]
    acted = (
        f"{' or '.join(f'{factor:g}' for factor in sorted(set(found)))} on {action}"
        for action, found in factors.items()
        if found
    )
    return [*said, f"Partial factors: {'; '.join(acted)}. Other loads count as they are given."]
