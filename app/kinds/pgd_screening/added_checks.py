"""The checks that the PGD worked example lacks, and without which its screening passes pipes that fail."""

import numpy as np

from pipebed.kinds.pgd_screening.case import PgdScreeningCase, TransverseZone
from pipebed.record.checks import Check, verify
from pipebed.record.values import Measure
from pipebed.record.worksheet import Worksheet
from pipebed.sections.codes import en1993, flotation
from pipebed.sections.pipe import Pipe
from pipebed.sections.ring import von_mises
from pipebed.soil import pgd
from pipebed.soil.bed import WATER_UNIT_WEIGHT, Spring

_CLAUSE = "Added to the PGD procedure"


def check_unclamped(zone: TransverseZone, pipe: Pipe, lateral: Spring, remaining: float) -> Check:
    """The stiff pipe without its clamps, or the flexible pipe with its stretch."""
    width, stress, young = float(zone.width), 0.0, pipe.material.young_modulus
    formula = "max(M_elastic, p_u W²/4)/Z ≤ σ_left"
    terms: list[tuple[str, float, Measure]] = [("W", width, "length")]
    if lateral.resistance:
        wavenumber = (lateral.resistance / lateral.displacement / (4 * pipe.bending_stiffness)) ** 0.25
        moment = pgd.unclamped_moment(lateral.resistance, width, wavenumber)
        stress = moment / pipe.section_modulus
        terms += [("p_u", lateral.resistance, "line_load"), ("λ", wavenumber, "curvature")]
        terms += [("M", moment, "moment")]
    if zone.displacement is not None:
        bending = pgd.flexible_pipe_strain(zone.displacement, width, pipe.outside_diameter)
        stretch = pgd.stretching_strain(zone.displacement, width)
        stress = min(stress, young * (bending + stretch))
        formula = "min(max(M_elastic, p_u W²/4)/Z, E (ε_flex + ε_s)) ≤ σ_left"
        terms += [("E", young, "stress"), ("ε_flex", bending, "ratio"), ("ε_s", stretch, "ratio")]
    return verify(
        "pgd_transverse_unclamped",
        "Ground movement across the pipe, unclamped and stretched",
        clause=_CLAUSE,
        formula=formula,
        demand=stress,
        limit=remaining,
        measure="stress",
        terms=terms,
        note="Real soil gives way at the edges of the zone, and a pipe that follows the ground is stretched. "
        "Z is the section modulus. This errs on the safe side: a beam case may still pass.",
    )


def check_yield(case: PgdScreeningCase, pipe: Pipe, of_ground: float, sheet: Worksheet) -> list[Check]:
    """The hoop stress alone, and with the ground's stress: in tension with closed ends, and in compression
    in a restrained line."""
    strength, diameter = pipe.material.yield_strength, pipe.outside_diameter
    hoop = case.pressure * diameter / (2 * pipe.minimum_wall)
    usual = en1993.PRESSURE_FACTOR
    if hoop <= strength < usual * hoop:
        sheet.warn(
            f"The pressure has no factor here. With the {usual:g} of EN 1993-4-3 the hoop stress "
            f"is {usual * hoop / strength:.2f} of yield, and the wall fails. Check it with kind = "
            '"simplified".'
        )
    axial = max(
        (hoop / 2 + of_ground, pipe.material.poisson_ratio * hoop - of_ground),
        key=lambda axial: float(von_mises(axial, hoop)),
    )
    return [
        verify(
            "pgd_hoop",
            "Hoop stress",
            clause=_CLAUSE,
            formula="σ_h = p D/(2 t_min) ≤ σ_y",
            demand=hoop,
            limit=strength,
            measure="stress",
            terms=[
                ("p", case.pressure, "pressure"),
                ("D", diameter, "small_length"),
                ("t_min", pipe.minimum_wall, "small_length"),
            ],
        ),
        verify(
            "pgd_yield",
            "Hoop stress with the ground's stress",
            clause=_CLAUSE,
            formula="√(σ_L² + σ_h² − σ_L σ_h) ≤ σ_y; σ_L = σ_h/2 + σ_g or ν σ_h − σ_g",
            demand=von_mises(axial, hoop),
            limit=strength,
            measure="stress",
            terms=[("σ_L", axial, "stress"), ("σ_h", hoop, "stress"), ("σ_g", of_ground, "stress")],
            note="The formulas are elastic, and say nothing of a pipe that yields.",
        ),
    ]


def check_under_water(case: PgdScreeningCase, pipe: Pipe, cover_weight: float) -> list[Check]:
    """Flotation and implosion of the line when it is empty and has no pressure."""
    radius = pipe.coated_diameter / 2
    if case.water_depth is None or (head := case.cover + radius - case.water_depth) <= -radius:
        return []
    buoyancy = WATER_UNIT_WEIGHT * flotation.submerged_area(np.asarray(radius), np.asarray(head))
    return [
        flotation.check_flotation(buoyancy, pipe.empty_weight, cover_weight),
        en1993.check_implosion(pipe, en1993.Factors(), np.asarray(-WATER_UNIT_WEIGHT * head), None),
    ]
