"""Hoop, ring and axial stress, with and without pressure, and the four cases that combine them."""

from dataclasses import dataclass
from itertools import product
from math import inf

from pipebed.kinds.crossing.case import CrossingCase
from pipebed.kinds.crossing.loads import Loading
from pipebed.kinds.crossing.section import Section
from pipebed.record.tables import Chart, Column, Table
from pipebed.record.worksheet import Worksheet
from pipebed.sections.ring import Coefficients, Loads, Points, bend_factor, von_mises
from pipebed.sections.ring_sheet import polar_charts, warn_of_range

_TIGHT_BEND = 10  # diameters
_TEST_RATIO = 1.5  # the default test pressure over the operating pressure


@dataclass(frozen=True)
class State:
    """The stresses of the pipe, with or without its pressure."""

    hoop: float
    ring: float
    thermal: float


def check_stresses(
    case: CrossingCase,
    section: Section,
    k: Coefficients,
    loading: Loading,
    outside: float,
    laying: float,
    sheet: Worksheet,
) -> tuple[Table, list[Chart]]:
    """`outside` is the net outside pressure on the depressurised pipe."""
    ring, pressure = section.ring, case.operation.pressure
    _check_test(case, section, sheet)
    hoops = _hoop(case, section, loading, outside, sheet)
    loads = Loads(loading.total, pressure=-outside), Loads(loading.total, pressure=pressure)
    warn_of_range(sheet, ring, k, loads[0])
    bending = _ring_bending(section, k, *loads, sheet)
    factor, strength = case.limits.membrane_and_bending, ring.material.yield_strength
    sheet.check(
        "crossing.ring_bending",
        "Ring bending",
        f"max |K| Q R_g/W_w ≤ {factor:g} f_y",
        max(bending),
        factor * strength,
        "stress",
        terms=["K_b", "total_line_load", "mean_radius", "wall_section_modulus", ("f_y", strength, "stress")],
    )
    thermal = _thermal(case, section, sheet)
    empty, full = map(State, hoops, bending, thermal)

    bore = ring.outside_diameter - 2 * ring.thinnest.area
    cap = pressure * bore**2 / (ring.outside_diameter**2 - bore**2)
    cap = sheet.put("axial_stress_end_cap", cap, "stress", "σ_cap", "p d²/(D_max² − d²); d = D_max − 2 t_min")
    poisson = sheet.put("axial_stress_poisson", ring.material.poisson_ratio * full.hoop, "stress", "ν σ_h")
    cases = (
        ("depressurised", empty, 0.0, empty.thermal + laying, "±(σ_T + σ_fx)"),
        ("pressurised and unrestrained", full, cap, laying, "σ_cap ± σ_fx"),
        ("pressurised and restrained", full, poisson, full.thermal + laying, "ν σ_h ± (σ_T + σ_fx)"),
        # It has lost its rerounding, but not yet its temperature.
        ("just after a blowdown", empty, 0.0, full.thermal + laying, "±(σ_T + σ_fx)"),
    )
    rows = [row for number, one in enumerate(cases, 1) for row in _combine(case, number, *one, sheet)]
    names, hoop, axial, equivalent = zip(*rows, strict=True)
    columns = (
        Column("case", "number", names),
        Column("circumferential", "stress", hoop),
        Column("longitudinal", "stress", axial),
        Column("equivalent", "stress", equivalent),
    )
    charts = list(polar_charts(ring, k, loads[0], empty.hoop, "depressurised_", "depressurised"))
    if pressure:
        charts.append(polar_charts(ring, k, loads[1], full.hoop, "pressurised_", "pressurised")[0])
    return Table("combined_stress", "Combined stress, for every choice of signs", columns), charts


def _check_test(case: CrossingCase, section: Section, sheet: Worksheet) -> None:
    pipe, factor, test = section.nominal, case.limits.test, case.operation.test_pressure
    sheet.heading("Pressure test", "Barlow's formula")
    if test is None:
        test = sheet.put("test_pressure", _TEST_RATIO * case.operation.pressure, "pressure", "p_t", "1.5 p")
    limit = 2 * factor * pipe.wall * pipe.material.yield_strength / pipe.outside_diameter
    sheet.check(
        "crossing.test_pressure",
        "Test pressure",
        "p_t ≤ 2 f t f_y/D",
        test,
        sheet.put("test_pressure_limit", limit, "pressure", formula="2 f t f_y/D"),
        "pressure",
        terms=[
            ("f", factor, "number"),
            ("t", pipe.wall, "small_length"),
            ("f_y", pipe.material.yield_strength, "stress"),
            ("D", pipe.outside_diameter, "small_length"),
        ],
    )
    ring, radius = section.ring, case.pipe.bend_radius or inf
    sheet.heading("Pressure test", "NEN 3650-1 D.1")
    sheet.check(
        "crossing.test_hoop_stress",
        "Hoop stress in the test",
        f"f_bend p_t D_g/(2 t_min) ≤ {factor:g} f_y; f_bend = (2R − D_max/2)/(2R − D_max)",
        float(ring.hoop_stress(test, radius)),
        factor * pipe.material.yield_strength,
        "stress",
        terms=[
            ("p_t", test, "pressure"),
            "mean_diameter",
            "wall_min",
            ("f_bend", bend_factor(ring.outside_diameter, radius), "number"),
            ("f_y", pipe.material.yield_strength, "stress"),
        ],
        note="On the least wall, and at the inside of any bend.",
    )
    if test < case.operation.pressure * (1 - 1e-9):
        sheet.warn(
            "operation.test_pressure is below the operating pressure, so the test's checks say little. "
            "Check the number and its unit."
        )


def _hoop(
    case: CrossingCase, section: Section, loading: Loading, outside: float, sheet: Worksheet
) -> tuple[float, float]:
    ring, radius = section.ring, case.pipe.bend_radius
    sheet.heading("Hoop stress", "NEN 3650-1 D.1")
    inside = float(ring.hoop_stress(case.operation.pressure))
    inside = sheet.put("pressure_hoop_stress", inside, "stress", "σ_p", "p D_g/(2 t_min)")
    earth = sheet.put(
        "earth_hoop_stress",
        -loading.permanent / (2 * ring.thinnest.area),
        "stress",
        "σ_v",
        "−Q_perm/(2 t_min)",
    )
    formula = "σ_v − p_o D_g/(2 t_min)" if outside else "σ_v"
    empty = earth - float(ring.hoop_stress(outside))
    empty = sheet.put("hoop_stress_depressurised", empty, "stress", "σ_h0", formula)
    full = sheet.put("hoop_stress_pressurised", earth + inside, "stress", "σ_h", "σ_v + σ_p")
    name = "hoop_stress_pressurised"
    if radius is not None and radius < _TIGHT_BEND * case.pipe.outside_diameter * (1 - 1e-9):
        outer, inner = (full * float(bend_factor(ring.outside_diameter, side * radius)) for side in (-1, 1))
        sheet.show("hoop_stress_bend_outside", outer, "stress", formula="σ_h (2R + D_max/2)/(2R + D_max)")
        name = "hoop_stress_bend_inside"
        full = sheet.put(name, inner, "stress", "σ_h", "σ_h (2R − D_max/2)/(2R − D_max)")
    sheet.heading("Hoop stress", "GD/SP/GM/1 8.1.1")
    sheet.check(
        "crossing.hoop_stress",
        "Hoop stress",
        f"max(|σ_h|, |σ_h0|, σ_p) ≤ {case.limits.hoop:g} f_y",
        max(abs(full), abs(empty), inside),
        case.limits.hoop * ring.material.yield_strength,
        "stress",
        terms=[
            name,
            "hoop_stress_depressurised",
            "pressure_hoop_stress",
            ("f_y", ring.material.yield_strength, "stress"),
        ],
    )
    return empty, full


def _ring_bending(
    section: Section, k: Coefficients, empty: Loads, full: Loads, sheet: Worksheet
) -> tuple[float, float]:
    ring, stresses = section.ring, []
    sheet.heading("Ring bending", "NEN 3650-1 D.3.1")
    for place, moment in zip(Points._fields, ring.moments(k, Loads(empty.direct)), strict=True):
        mark = place[0]
        moment = sheet.put(f"ring_moment_{place}", moment, "line_moment", f"M_{mark}", f"K_{mark} Q R_g")
        stress = abs(moment) / ring.wall.section_modulus
        stresses.append(sheet.put(f"ring_stress_{place}", stress, "stress", f"σ_q{mark}", f"|M_{mark}|/W_w"))
    extra = sheet.put(
        "extra_ring_stress", 0.0, "stress", "σ_add", "from other causes: none unless overridden"
    )
    growth, formula = float(ring.rerounding(empty.pressure, k.k_yd)), "max σ_q + σ_add"
    if growth != 1:
        growth = sheet.put("outside_pressure_factor", growth, symbol="f_o", formula="1/(1 − p_o/p_collapse)")
        formula = f"f_o {formula}"
    depressurised = sheet.put("ring_stress", growth * max(stresses) + extra, "stress", "σ_q", formula)
    rerounding = float(ring.rerounding(full.pressure, k.k_yd))
    rerounding = sheet.put(
        "rerounding_factor", rerounding, symbol="f_rr", formula="1/(1 + 2 p R_g³ k_y/(E I_w))"
    )
    pressurised = rerounding * max(stresses) + extra
    return depressurised, sheet.put(
        "ring_stress_pressurised", pressurised, "stress", "σ_q", "f_rr max σ_q + σ_add"
    )


def _thermal(case: CrossingCase, section: Section, sheet: Worksheet) -> list[float]:
    operation, material, stresses = case.operation, section.nominal.material, []
    tie_in = operation.tie_in_temperature
    sheet.heading("Axial stress", "NEN 3650-1 D.1.3.1, D.2.2")
    for state, what, (one, other) in (
        ("depressurised", "ground", operation.ground_temperature),
        ("pressurised", "operating", operation.operating_temperature),
    ):
        change = max(abs(now - then) for now, then in product((one, other), tie_in))
        formula = f"the most that the {what} and the tie-in temperature differ"
        change = sheet.put(f"temperature_change_{state}", change, "temperature_change", "ΔT", formula)
        stress = material.thermal_expansion * material.young_modulus * change
        stresses.append(sheet.put(f"thermal_stress_{state}", stress, "stress", "σ_T", "α E ΔT"))
    return stresses


def _combine(
    case: CrossingCase,
    number: int,
    title: str,
    state: State,
    steady: float,
    swing: float,
    longitudinal: str,
    sheet: Worksheet,
) -> list[tuple[str, float, float, float]]:
    """The two checks of one load case, whose axial stress is `steady` ± `swing`. Returns the table's rows."""
    strength, rows = case.pipe.material.build().yield_strength, []
    sheet.heading("Combined stress", "GD/SP/GM/1 8.1.2")
    for key, kind, factor, hoops, circumferential in (
        ("membrane", "membrane", case.limits.membrane, [state.hoop], "σ_h"),
        (
            "combined",
            "membrane and bending",
            case.limits.membrane_and_bending,
            [state.hoop + state.ring, state.hoop - state.ring],
            "σ_h ± σ_q",
        ),
    ):
        pairs = product(hoops, (steady + swing, steady - swing))
        found = [(f"{number}, {kind}", hoop, axial, float(von_mises(axial, hoop))) for hoop, axial in pairs]
        _, hoop, axial, worst = max(found, key=lambda row: row[3])
        sheet.show(f"case{number}_{key}_stress", worst, "stress", "σ_e", f"{title}: {kind}")
        sheet.check(
            f"crossing.case{number}_{key}",
            f"Case {number}, {title}: {kind}",
            f"√(σ_c² + σ_L² − σ_c σ_L) ≤ {factor:g} f_y; σ_c = {circumferential}; σ_L = {longitudinal}",
            worst,
            factor * strength,
            "stress",
            terms=[("σ_c", hoop, "stress"), ("σ_L", axial, "stress"), ("f_y", strength, "stress")],
        )
        rows += found
    return rows
