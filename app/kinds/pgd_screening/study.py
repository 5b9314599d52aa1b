"""Screening of a straight pipe in a slide: the procedure of the PGD worked example (docs/references.md)."""

from dataclasses import replace
from math import pi, sqrt

import numpy as np

from pipebed.kinds.pgd_screening.added_checks import check_unclamped, check_under_water, check_yield
from pipebed.kinds.pgd_screening.case import LongitudinalZone, PgdScreeningCase, TransverseZone
from pipebed.record.arrays import Array
from pipebed.record.checks import Check, verify
from pipebed.record.progress import Progress
from pipebed.record.tables import Chart, Column, Series, Table
from pipebed.record.values import Measure
from pipebed.record.worksheet import Worksheet
from pipebed.results import Results
from pipebed.sections.grades import GRADES
from pipebed.sections.pipe import Pipe
from pipebed.soil import ala, pgd
from pipebed.soil.bed import Bed
from pipebed.soil.ground import Vertical
from pipebed.soil.models.ala import ala_springs
from pipebed.soil.models.base import DIRECTIONS, Site
from pipebed.soil.plausibility import DILATION, dilates, warn_of_displacements, warn_of_soils

_ALONG, _ACROSS = "O'Rourke, as in the PGD procedure, B.2.1", "O'Rourke, as in the PGD procedure, B.2.2"
_LIMIT = "PGD procedure, B.3"
_ASSUMPTIONS = (
    "The pipe is straight and goes on well beyond the zone, in one soil and under one cover.",
    "The section is thin-walled on its outside diameter: area π D t and modulus π D² t/4. The true stress "
    "is higher, by about t/D along the pipe and 3 t/D in bending.",
    "Movements along and across the pipe are separate events; their stresses are not added.",
)
_NOT_ASSESSED = (
    "Stress from temperature, weight and bends",
    "The wall for pressure by a design code: the hoop stress is held only to yield",
    "Local and overall buckling in compression",
    "Vertical ground movement",
)


def run(case: PgdScreeningCase, progress: Progress) -> Results:
    pipe = case.pipe.build()
    sheet = Worksheet({**case.soil.soil_model().overrides, "allowable_stress": case.allowable_stress})
    bed = _springs(case, pipe, sheet)
    remaining = _remaining_stress(case, pipe, sheet)
    bar = _bar(case, pipe)

    # What the pipe can take is given for both directions, whichever of them is checked.
    checks, charts, assumptions = [], [], list(_ASSUMPTIONS)
    friction, resistance = bed.axial.resistance, bed.lateral.resistance
    sheet.heading("Movement along the pipe", _ALONG)
    length = _allowable_length(bar, friction, remaining, sheet)
    if along := case.longitudinal:
        checks.append(_longitudinal(along, pipe, bar, friction, remaining, sheet))
        charts.append(_length_chart(along, bar, friction, length, checks[-1]))
    sheet.heading("Movement across the pipe", _ACROSS)
    width = _allowable_width(pipe, resistance, remaining, sheet)
    if across := case.transverse:
        checks.append(_transverse(across, pipe, resistance, remaining, sheet))
        charts.append(_width_chart(across, pipe, resistance, width, checks[-1]))
        checks.append(check_unclamped(across, pipe, bed.lateral, remaining))
        if across.displacement is not None:
            assumptions.append(
                "The movement across the pipe rises smoothly, as a cosine, from the edges of the zone to its "
                "middle. For a block with sharp edges, leave out transverse.displacement or use a beam case."
            )
    checks += check_yield(case, pipe, max(check.demand for check in checks), sheet)
    checks += (wet := check_under_water(case, pipe, bed.cover_weight))
    allowed = "the allowable stress given" if case.allowable_stress else f"{case.design_factor:g} of yield"
    return Results(
        checks=tuple(checks),
        derived=tuple(sheet.values),
        tables=(_spring_table(bed),),
        charts=(*charts, _spring_chart(bed)),
        warnings=tuple(sheet.warnings),
        assumptions=tuple(assumptions),
        not_assessed=(
            *(() if along else ("Ground movement along the pipe",)),
            *(() if across else ("Ground movement across the pipe",)),
            *_NOT_ASSESSED,
            "A vacuum" if wet else "Flotation and implosion, as no water reaches the pipe",
        ),
        basis=(
            "This is a screening by closed forms, and no check to a design code.",
            f"No partial factor acted. The stress along the pipe is held to {allowed}.",
            *(
                ["Flotation and implosion are those of the empty line, each with its factor of safety."]
                * bool(wet)
            ),
        ),
    )


def _springs(case: PgdScreeningCase, pipe: Pipe, sheet: Worksheet) -> Bed:
    soil = case.soil
    site = Site(pipe, case.pipe.coating.type, 0.0, 0.0, case.cover, case.water_depth)
    native = Vertical.uniform(soil.soil(), site.surface, site.water_level)
    filled = native.filled_with(soil.backfill.soil()) if soil.backfill else native
    warn_of_soils(sheet, native, filled)
    bed = ala_springs(soil.soil_model(), site, native, filled, sheet)
    warn_of_displacements(sheet, bed, pipe.coated_diameter)
    if case.longitudinal and dilates(sheet):
        sheet.warn(f"Ground that moves along the pipe loads it by friction. {DILATION}")
    if soil.friction_angle and soil.factors.N_qh is None:
        sheet.heading("Coefficients of N_qh", "ALA Appendix B")
        terms = ala.n_qh_coefficients(soil.friction_angle, soil.table_b2 == "as_printed")
        for letter, term in zip("abcde", terms, strict=True):
            sheet.put(f"N_qh_coefficient_{letter}", term, symbol=letter, formula="linear in φ")
    return replace(bed, cover_weight=filled.effective_stress(site.crown) * pipe.coated_diameter)


def _bar(case: PgdScreeningCase, pipe: Pipe) -> pgd.Bar:
    """The grade's n and r apply whichever curve the material names for the fibre law."""
    given, steel = case.pipe.material, pipe.material
    curve = GRADES[given.grade].ramberg_osgood if given.grade else None
    if given.ramberg_osgood:
        curve = (given.ramberg_osgood.n, given.ramberg_osgood.r)
    return pgd.Bar(pi * pipe.outside_diameter * pipe.wall, steel.young_modulus, steel.yield_strength, curve)


def _remaining_stress(case: PgdScreeningCase, pipe: Pipe, sheet: Worksheet) -> float:
    strength = pipe.material.yield_strength
    sheet.heading("Stress left for the ground", _LIMIT)
    sheet.put("wall", pipe.wall, "small_length", "t", "nominal, less the corrosion allowance")
    sheet.put("minimum_wall", pipe.minimum_wall, "small_length", "t_min", "t less the wall tolerance")
    sheet.put("inside_diameter", pipe.outside_diameter - 2 * pipe.wall, "small_length", "D_i", "D − 2 t")
    sheet.put("yield_strength", strength, "stress", "σ_y", "specified minimum")
    sheet.setting(case, "design_factor", case.model_fields_set, note="F")
    allowable = sheet.put("allowable_stress", case.design_factor * strength, "stress", "σ_all", "F σ_y")
    of_pressure = case.pressure * pipe.outside_diameter / (4 * pipe.minimum_wall)
    sheet.put("pressure_stress", of_pressure, "stress", "σ_p", "p D/(4 t_min)")
    if of_pressure >= allowable:
        sheet.warn("The pressure alone uses up the allowable stress; none is left for the ground.")
    if allowable > strength:
        sheet.warn("allowable_stress is above the yield strength, but the formulas for stress are elastic.")
    return sheet.put("remaining_stress", allowable - of_pressure, "stress", "σ_left", "σ_all − σ_p")


def _allowable_length(bar: pgd.Bar, friction: float, remaining: float, sheet: Worksheet) -> float:
    if not friction:
        return 0.0
    stress = max(remaining, 0.0)
    length = sheet.put(
        "allowable_length", 2 * bar.area * stress / friction, "length", "L_all", "2π D t σ_left/t_u"
    )
    sheet.put(
        "allowable_longitudinal_displacement",
        pgd.displacement_at(bar, friction, stress),
        "small_length",
        "δ_all",
        "δ of Case II at σ_left: a zone of any length may move this far",
    )
    return length


def _longitudinal(
    zone: LongitudinalZone, pipe: Pipe, bar: pgd.Bar, friction: float, remaining: float, sheet: Worksheet
) -> Check:
    found = pgd.longitudinal(bar, friction, zone.length, zone.displacement)
    sheet.choice("zone_length", float(zone.length), True, "length")
    if found.by_displacement:
        regime, formula = "II: the displacement governs", "t_u L_e/(π D t)"
        slip = "from δ = (σ L_e/E) [1 + 2/(2 + r) · n/(1 + r) · (σ/σ_y)^r], σ = t_u L_e/(π D t)"
    else:
        regime, formula, slip = "I: the length governs", "t_u L/(2π D t)", "L/2"
    sheet.finding("longitudinal_case", regime)
    sheet.put("slip_length", found.slip_length, "length", "L_e", slip)
    sheet.put("longitudinal_stress", found.stress, "stress", "σ_a", "t_u L_e/(π D t)")
    sheet.put("longitudinal_strain_elastic", found.elastic_strain, "ratio", "ε_el", "σ_a/E")
    plastic = "0: the steel has no Ramberg-Osgood parameters"
    if bar.ramberg_osgood:
        plastic = "ε_el n/(1 + r) · (σ_a/σ_y)^r, n = {:g}, r = {:g}".format(*bar.ramberg_osgood)
    sheet.put("longitudinal_strain_plastic", found.plastic_strain, "ratio", "ε_pl", plastic)
    sheet.put("longitudinal_strain", found.strain, "ratio", "ε_a", "ε_el + ε_pl")
    if bar.ramberg_osgood is None and found.stress > 0.8 * bar.yield_strength:
        sheet.warn(
            "This steel has no Ramberg-Osgood parameters, so the strain along the pipe leaves out yielding "
            "and is too low. Give pipe.material.ramberg_osgood."
        )
    if found.stress > bar.yield_strength:
        sheet.warn(
            "Along the pipe the stress is beyond yield: the screening fails, but its strain is only a guide. "
            'For a strain-based verdict use a beam case with law = "fibre".'
        )
    return verify(
        "pgd_longitudinal",
        "Ground movement along the pipe",
        clause=_ALONG,
        formula=f"{formula} ≤ σ_left",
        demand=found.stress,
        limit=remaining,
        measure="stress",
        terms=[
            ("t_u", friction, "line_load"),
            ("L_e", found.slip_length, "length") if found.by_displacement else ("L", zone.length, "length"),
            ("D", pipe.outside_diameter, "small_length"),
            ("t", pipe.wall, "small_length"),
        ],
        note=f"Case {regime}.",
    )


def _allowable_width(pipe: Pipe, resistance: float, remaining: float, sheet: Worksheet) -> float:
    if not resistance:
        return 0.0
    width = sqrt(
        max(remaining, 0.0) / pgd.stiff_pipe_stress(resistance, 1.0, pipe.outside_diameter, pipe.wall)
    )
    return sheet.put("allowable_width", width, "length", "W_all", "√(3π t D² σ_left/p_u), if it were clamped")


def _bending_stress(pipe: Pipe, resistance: float, width: float, displacement: float | None) -> float:
    stiff = pgd.stiff_pipe_stress(resistance, width, pipe.outside_diameter, pipe.wall)
    if displacement is None or not stiff:
        return stiff
    following = pgd.flexible_pipe_strain(displacement, width, pipe.outside_diameter)
    return min(stiff, pipe.material.young_modulus * following)


def _transverse(
    zone: TransverseZone, pipe: Pipe, resistance: float, remaining: float, sheet: Worksheet
) -> Check:
    young, diameter, width = pipe.material.young_modulus, pipe.outside_diameter, float(zone.width)
    sheet.choice("zone_width", width, True, "length")
    stiff = _bending_stress(pipe, resistance, width, None)
    stress = _bending_stress(pipe, resistance, width, zone.displacement)
    strain = "p_u W²/(3π E t D²)"
    regime, formula = "stiff pipe: the soil flows past it", "p_u W²/(3π t D²) ≤ σ_left"
    terms: list[tuple[str, float, Measure]] = [
        ("p_u", resistance, "line_load"),
        ("t", pipe.wall, "small_length"),
    ]
    if zone.displacement is not None:
        following = pgd.flexible_pipe_strain(zone.displacement, width, diameter)
        sheet.put("stiff_pipe_strain", stiff / young, "ratio", "ε_stiff", strain)
        sheet.put("flexible_pipe_strain", following, "ratio", "ε_flex", "π² D δ/W²")
        strain = "min(ε_stiff, ε_flex)"
        if stress < stiff:
            regime, formula = "flexible pipe: it follows the ground", "E π² D δ/W² ≤ σ_left"
            terms = [("E", young, "stress"), ("δ", zone.displacement, "small_length")]
            stretch = pgd.stretching_strain(zone.displacement, width)
            sheet.put("stretching_strain", stretch, "ratio", "ε_s", "(π δ/(2 W))², at most")
    sheet.finding("transverse_case", regime)
    sheet.put("transverse_strain", stress / young, "ratio", "ε_b", strain)
    sheet.put("transverse_stress", stress, "stress", "σ_b", "E ε_b")
    if stress > pipe.material.yield_strength:
        sheet.warn(
            "Across the pipe the stress is beyond yield, outside the elastic formula: the screening fails, "
            "but the figure is no real stress. "
            + ("Give transverse.displacement, or use" if zone.displacement is None else "Use")
            + " a beam case."
        )
    return verify(
        "pgd_transverse",
        "Ground movement across the pipe",
        clause=_ACROSS,
        formula=formula,
        demand=stress,
        limit=remaining,
        measure="stress",
        terms=[*terms, ("W", width, "length"), ("D", diameter, "small_length")],
        note=f"Taken as a {regime}.",
    )


def _length_chart(
    zone: LongitudinalZone, bar: pgd.Bar, friction: float, allowed: float, check: Check
) -> Chart:
    lengths = np.linspace(0, _reach(zone.length, allowed), 121)
    stress = [
        pgd.longitudinal(bar, friction, length, zone.displacement).stress for length in lengths.tolist()
    ]
    return _zone_chart("length", "Axial stress", lengths, np.array(stress), zone.length, check)


def _width_chart(zone: TransverseZone, pipe: Pipe, resistance: float, allowed: float, check: Check) -> Chart:
    # With a displacement the stress falls again in a wide zone, so the whole curve is of interest.
    reach = _reach(zone.width, allowed) if zone.displacement is None else 1.25 * max(zone.width, allowed)
    widths = np.linspace(0, reach, 401)
    stress = [_bending_stress(pipe, resistance, width, zone.displacement) for width in widths.tolist()]
    return _zone_chart("width", "Bending stress", widths, np.array(stress), zone.width, check)


def _reach(size: float, allowed: float) -> float:
    """A zone far beyond what is allowed is left off its chart, or the limit would sink into the axis."""
    return 2 * allowed if 0 < 4 * allowed < size else 1.25 * max(size, allowed)


def _zone_chart(word: str, stress_name: str, sizes: Array, stress: Array, size: float, check: Check) -> Chart:
    series = (
        Series(stress_name, sizes, stress),
        Series("Stress left for the ground", sizes[[0, -1]], np.full(2, check.limit), "limit"),
    )
    title = f"{check.title}: stress against the {word} of the zone"
    chart = Chart(
        f"stress_by_{word}",
        title,
        f"{word.capitalize()} of the zone",
        "length",
        stress_name,
        "stress",
        series,
    )
    if size > sizes[-1]:
        return replace(chart, note="This zone lies far beyond the right edge of the chart.")
    return replace(
        chart, series=(*series, Series("This zone", np.array([size]), np.array([check.demand]), "points"))
    )


def _spring_table(bed: Bed) -> Table:
    springs = [getattr(bed, direction) for direction in DIRECTIONS]
    columns = (
        Column("spring", "number", DIRECTIONS),
        Column("resistance", "line_load", tuple(spring.resistance for spring in springs)),
        Column("yield_displacement", "small_length", tuple(spring.displacement for spring in springs)),
    )
    return Table("springs", "Soil springs", columns, "Per length of pipe.")


def _spring_chart(bed: Bed) -> Chart:
    springs = {direction.capitalize(): getattr(bed, direction) for direction in DIRECTIONS}
    end = 1.5 * max(spring.displacement for spring in springs.values())
    series = tuple(
        Series(name, np.array([0, spring.displacement, end]), spring.resistance * np.array([0.0, 1, 1]))
        for name, spring in springs.items()
    )
    return Chart(
        "springs",
        "Soil springs",
        "Pipe minus ground displacement",
        "small_length",
        "Soil reaction",
        "line_load",
        series,
    )
