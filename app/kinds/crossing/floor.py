"""The pipe on the trench floor: how far it sinks, what that bends it by, and its bedding angle."""

from math import sin
from typing import NamedTuple

from pipebed.kinds.crossing.case import CrossingCase
from pipebed.kinds.crossing.loads import mean_unit_weight
from pipebed.kinds.crossing.section import Section
from pipebed.record.worksheet import Worksheet
from pipebed.soil import nen3650, trench_floor
from pipebed.soil.bed import WATER_UNIT_WEIGHT
from pipebed.soil.ground import drains
from pipebed.soil.traffic import UNDRAINED_BEARING_FACTOR

_STRIP = 0.1  # B/L, the width of the bearing strip over its length


class Contact(NamedTuple):
    embedment: float
    chord: float
    bearing: float  # Q_ps
    resistance: float


def _contact(case: CrossingCase, diameter: float, embedment: float, sheet: Worksheet) -> Contact:
    strength, angle = case.soil.undrained_strength, trench_floor.contact_angle(diameter, embedment)
    arc = sheet.put("embedded_arc", angle * diameter, "small_length", "S", "θ D_o; θ = acos(1 − 2z/D_o)")
    chord = sheet.put("embedded_chord", diameter * sin(angle), "small_length", "C", "D_o sin θ")
    overburden = 2 * case.soil.unit_weight * embedment / 3
    overburden = sheet.put("embedment_overburden", overburden, "soil_pressure", "σ'_z", "2γz/3")
    ratio = sheet.put("strength_to_overburden_ratio", strength / overburden, symbol="ψ", formula="c_u/σ'_z")
    adhesion = trench_floor.adhesion_factor(ratio)
    formula = "0.5 ψ^−0.5" if ratio < 1 else "0.5 ψ^−0.25"
    adhesion = sheet.put("embedment_adhesion_factor", adhesion, symbol="a", formula=formula)
    friction = sheet.put("embedment_skin_friction", adhesion * strength * arc, "line_load", "", "a c_u S")
    bearing = UNDRAINED_BEARING_FACTOR * strength * chord
    bearing = sheet.put("embedment_bearing", bearing, "line_load", "Q_ps", "5.14 c_u C")
    resistance = sheet.put("embedment_resistance", friction + bearing, "line_load", "F", "a c_u S + Q_ps")
    return Contact(embedment, chord, bearing, resistance)


def embed(case: CrossingCase, section: Section, load: float, sheet: Worksheet) -> Contact:
    diameter, given = section.coated_diameter, case.trench.embedment

    def resistance(embedment: float) -> float:
        return _contact(case, diameter, embedment, Worksheet()).resistance

    most, needed = resistance(diameter / 2), trench_floor.embedment_under(load, resistance, diameter)
    sheet.heading("Embedment", "NEN 3650-1 C.4.4")
    embedment = given or sheet.put("embedment", needed, "small_length", "z", "at which F = Q, up to D_o/2")
    contact = _contact(case, diameter, embedment, sheet)
    sheet.show("embedment_resistance_max", most, "line_load", "F_max", "F at z = D_o/2")
    # Where z was solved for, F equals Q, and the question is whether any z is enough.
    solved = given is None and not any(name.startswith("embed") for name in sheet.overrides)
    note = "The trench floor cannot bear the load at any embedment: improve the bed." if load > most else ""
    if not solved and contact.resistance < load <= most:
        note = "The pipe sinks further than this. Leave trench.embedment out to find how far."
    check = sheet.check(
        "crossing.embedment",
        "Bearing of the trench floor",
        "Q ≤ a c_u S + 5.14 c_u C, at " + ("z = D_o/2" if solved else "the given z"),
        load,
        most if solved else contact.resistance,
        "line_load",
        terms=[
            ("z", diameter / 2 if solved else embedment, "small_length"),
            ("c_u", case.soil.undrained_strength, "soil_pressure"),
        ],
        note=note,
    )
    if not check.passed:
        sheet.warn(
            f"{note} The laying stress, and every combined stress, rests on an embedment that does not hold."
        )
    return contact


def laying_stress(
    case: CrossingCase, section: Section, load: float, embedment: float, sheet: Worksheet
) -> float:
    """Along the pipe, where it sinks by the embedment beside a hard spot."""
    sheet.heading("Laying stress", "GD/SP/GM/1 5.3.3.8", "unverified")
    stiffness = section.nominal.material.young_modulus * section.second_moment
    span = min(trench_floor.laying_span(embedment, stiffness, load), case.road.width)
    span = sheet.put("laying_span", span, "length", "L", "(3 z E I/Q)^¼ ≤ road width")
    moment = sheet.put("laying_moment", load * span**2, "moment", "M", "Q L²")
    stress = moment * section.nominal.outside_diameter / 2 / section.second_moment
    return sheet.put("laying_stress", stress, "stress", "σ_fx", "M (D/2)/I")


def bedding_angle(case: CrossingCase, section: Section, contact: Contact, sheet: Worksheet) -> float:
    soil, trench, diameter = case.soil.soil(), case.trench, section.coated_diameter
    cover = trench.greatest_cover or trench.cover
    sheet.heading("Bedding angle", "NEN 3650-1 C.4.4.2")
    depth = sheet.put("bearing_depth", cover + diameter - contact.embedment, "length", "Z", "H_max + D_o − z")
    if drains(soil):
        capacity = _drained_capacity(case, cover, depth, contact.chord, sheet)
    else:
        capacity = sheet.put(
            "bearing_capacity",
            nen3650.undrained_bearing_capacity(soil.undrained_strength, depth, contact.chord),
            "soil_pressure",
            "P_we",
            "0.85 c_u (π + 2)(1.02 + 0.4 atan(Z/C))",
            "from memory",
        )
    angle = max(trench_floor.bedding_angle(contact.bearing, capacity, diameter), trench.least_bedding_angle)
    return sheet.put(
        "bedding_angle", angle, "angle", "β", "2 asin(Q_ps/(P_we D_o)), and no less than the least"
    )


def _drained_capacity(
    case: CrossingCase, cover: float, depth: float, width: float, sheet: Worksheet
) -> float:
    soil, water = case.soil.soil(), case.soil.water_depth
    buoyed = soil.unit_weight - max(soil.saturated_unit_weight - WATER_UNIT_WEIGHT, 0.0)
    wet = 0.0 if water is None else min(max(cover - water, 0.0), cover)
    weight = max(mean_unit_weight(case) - buoyed * (water is not None and water < depth), 0.0)
    weight = sheet.put(
        "overburden_mean_unit_weight", weight, "unit_weight", "γ'", "of road and fill, effective"
    )
    stress = soil.unit_weight * cover - buoyed * wet
    stress = sheet.put("bearing_overburden", stress, "soil_pressure", "q_0", "γ H_max, effective")
    found = nen3650.bearing_factors(soil.friction_angle, depth, width, 1 - _STRIP, _STRIP)
    n_q = sheet.put("N_q", found.n_q, symbol="N_q", formula="exp(π tan φ) tan²(45° + φ/2)")
    n_gamma = found.n_gamma * (n_q - 1) / (found.n_q - 1)
    factors = nen3650.BearingFactors(
        n_q,
        sheet.put("N_gamma", n_gamma, symbol="N_γ", formula="1.5 (N_q − 1) tan φ"),
        sheet.put("S_q", found.s_q, symbol="s_q", formula="1 + (B/L) sin φ; B/L = 0.1"),
        sheet.put("S_gamma", found.s_gamma, symbol="s_γ", formula="1 − B/L"),
        sheet.put("d_q", found.d_q, symbol="d_q", formula="1 + 2 tan φ (1 − sin φ)² atan(Z/C)"),
    )
    return sheet.put(
        "bearing_capacity",
        nen3650.drained_bearing_capacity(factors, soil.friction_angle, soil.cohesion, weight, stress, width),
        "soil_pressure",
        "P_we",
        "0.95 [γ' C N_γ s_γ/2 + s_q N_q d_q (q_0 + c' cot φ) − c' cot φ]",
    )
