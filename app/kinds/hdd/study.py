"""A drilled crossing, from its case to its results."""

from dataclasses import replace

import numpy as np

from pipebed.case.estimates import in_each_estimate
from pipebed.case.route import readings
from pipebed.case.walls import Pick, walls, worst_wall
from pipebed.kinds.hdd import charts, fluid, tables
from pipebed.kinds.hdd.advice import advise
from pipebed.kinds.hdd.case import HddCase
from pipebed.kinds.hdd.formulas import (
    bore_checks,
    by_method,
    design_of,
    method_names,
    own_loads,
    route_maxima,
    usual_factor,
)
from pipebed.kinds.hdd.profile import BoreProfile, lay_out
from pipebed.kinds.hdd.site import site_of
from pipebed.kinds.overrides import open_sheet
from pipebed.record.arrays import Array
from pipebed.record.checks import Check, utilisation, verify
from pipebed.record.progress import Progress, silent
from pipebed.record.worksheet import Worksheet
from pipebed.results import Results
from pipebed.sections.codes.nen3650_hdd import Design
from pipebed.soil.drilling_fluid import LAMINAR, OTHER, Window

_WARM_PLASTIC = 10.0  # K
_NEGLIGIBLE_SETTLEMENT = 1e-4  # m
# The values that a rig or a path is chosen by, and so are given for the worse wall.
_WORST: dict[str, Pick] = {
    **dict.fromkeys(
        ("greatest_pull", "pull_at_best_ballast", "smallest_radius", "smallest_roller_radius"), max
    ),
    **dict.fromkeys(("beam_greatest_pull", "beam_greatest_reaction"), max),
    **dict.fromkeys(("allowable_pull", "beam_least_radius"), min),
}


def preview(case: HddCase) -> Results:
    """The path, the soil and the pull, with no checks. Those are worked too, to refuse what `run` would."""
    run(case.model_copy(update={"analysis": case.analysis.model_copy(update={"beam": False})}), silent)
    return worst_wall({wall: _preview(one) for wall, one in walls(case).items()}, _WORST)


def run(case: HddCase, progress: Progress) -> Results:
    return in_each_estimate(case, _on_each_wall, progress, picks=_WORST)


def _on_each_wall(case: HddCase, progress: Progress) -> Results:
    return worst_wall({wall: _assess(one, progress) for wall, one in walls(case).items()}, _WORST)


def _preview(case: HddCase) -> Results:
    profile = lay_out(case).closed_in(_sharp_curves)
    with open_sheet(case.overrides) as sheet:
        _, pull = route_maxima(profile, design := design_of(profile, sheet), sheet)
    if case.analysis.beam:
        from pipebed.kinds.hdd.beam import set_up

        set_up(profile, design, pull)
    return Results(
        derived=tuple(sheet.values),
        tables=(tables.path_table(profile, pull), *tables.soil_tables(profile)),
        warnings=(*profile.warnings, *sheet.warnings),
        site=site_of(case),
    )


def _assess(case: HddCase, progress: Progress) -> Results:
    progress("Soil along the bore", 0.0)
    profile = lay_out(case).closed_in(_sharp_curves)
    with open_sheet(case.overrides) as sheet:
        design = design_of(profile, sheet)
        maxima, pull = route_maxima(profile, design, sheet)
    # A stiff layer between the given verticals must not escape the stations.
    own_pull = profile.pull(profile.modulus(lasting=False).max())
    own = own_loads(profile, design, own_pull)
    advise(design, [(maxima, pull)] * case.analysis.route_maxima + [(own, own_pull)], sheet)
    windows = fluid.windows(profile)
    _describe_fluid(profile, windows, sheet)
    methods = {"maxima": bore_checks(design, maxima), "stations": bore_checks(design, own)}
    beam = Results()
    if case.analysis.beam:
        from pipebed.kinds.hdd.comparison import beam_results

        beam = beam_results(profile, design, own, pull, progress)
        methods["beam"] = list(beam.checks)
    counted = [method for method in methods if method != "maxima" or case.analysis.route_maxima]
    names = method_names(case)
    checks = [
        design.start_of_pull(pull.force(case.pullback.ballast)[0], case.pullback.roller_radius),
        *design.wrinkling_on_rollers(case.pullback.roller_radius),
        *design.pressure_alone(),
        *(by_method(check, method, names[method]) for method in counted for check in methods[method]),
        *fluid.implosion_checks(profile, design, windows[-1]),
        *fluid.fluid_checks(profile, windows),
        fluid.flotation_check(profile, design),
        *_check_settlement(profile),
    ]
    return replace(
        beam,
        checks=tuple(replace(check, along=None) for check in checks),
        derived=(*sheet.values, *beam.derived),
        tables=(
            tables.methods_table(methods, counted, bool(case.analysis.verticals)),
            *beam.tables,
            tables.path_table(profile, pull),
            *tables.soil_tables(profile),
            *tables.fluid_tables(profile, windows),
        ),
        charts=(
            charts.section(profile),
            charts.plan(profile),
            charts.soil_loads(profile),
            charts.utilisation(profile, methods["stations"]),
            *charts.fluid_windows(profile, windows),
            charts.ballast(pull),
            *(beam.charts or [charts.pulling_force(pull)]),
        ),
        warnings=(*profile.warnings, *sheet.warnings, *_warnings(profile, design), *beam.warnings),
        assumptions=(*_assumptions(profile, design), *beam.assumptions),
        site=site_of(case),
        not_assessed=_not_assessed(profile, design),
        basis=_basis(case, design),
    )


def _check_settlement(profile: BoreProfile) -> list[Check]:
    """Only the beam takes a settlement, so without the beam there must be none that bends the pipe."""
    case = profile.case
    if case.service.settlement is None or case.analysis.beam:
        return []
    at, down = readings(case.service.settlement)
    check = verify(
        "hdd.settlement",
        "Settlement, which only the beam assesses",
        clause="Scope of the formulas",
        formula="greatest less least settlement along the bore ≤ what is negligible",
        demand=np.ptp(np.interp(np.clip(np.r_[at, profile.distance], *profile.distance[[0, -1]]), at, down)),
        limit=_NEGLIGIBLE_SETTLEMENT,
        measure="small_length",
        note="The formulas know no settlement. Leave out analysis.beam = false to assess it.",
    )
    return [check]


def _basis(case: HddCase, design: Design) -> tuple[str, ...]:
    f, how = design.factors, "formulas and as a beam" if case.analysis.beam else "formulas alone"
    factors = {
        "pressure": f.pressure,
        "pressure with other loads": f.combined_pressure,
        "temperature": f.temperature,
        "the pull": f.pull,
        "bending": f.moment,
        "the soil load": f.soil_load,
    }
    acted = ", ".join(f"{factor:.3g} on {action}" for action, factor in factors.items())
    strength = (
        "PE is held to its allowable stresses." if design.plastic else f"γ_m = {design.limits.material:g}."
    )
    return f"The pipe is judged in the manner of NEN 3650, by {how}.", f"Partial factors: {acted}. {strength}"


def _sharp_curves(profile: BoreProfile) -> list[Array]:
    checked = np.zeros(len(profile.chainage))
    checked[fluid.checked_stretch(profile)] = 1.0
    used = (checked * utilisation(window.needed, window.greatest) for window in fluid.windows(profile))
    top = profile.soil("top_load")
    return [top, top * profile.modulus(lasting=True) ** 0.5 * profile.curvature, *used]


def _describe_fluid(profile: BoreProfile, windows: list[Window], sheet: Worksheet) -> None:
    sheet.heading("Drilling fluid")
    part = fluid.checked_stretch(profile)
    for window in windows:
        formula = "the greater of laminar Bingham flow and turbulent flow, in a concentric annulus"
        sheet.show(f"{window.key}_gradient", window.gradient, "pressure_gradient", "G_p", formula)
        if window.reynolds > LAMINAR:
            sheet.warn(
                f"The return flow of the {window.title} is not laminar (Re = {window.reynolds:.0f}), "
                "so its pressure is uncertain: it is the greater of the laminar one and that by Blasius's "
                "formula, from memory. Lower the flow, or widen the hole."
            )
    # The pilot's fluid has only one way back, so it always breaks out somewhere before the far end.
    pilot = windows[0]
    left = profile.from_end(OTHER[pilot.start], profile.chainage)
    beyond = (pilot.needed > pilot.greatest) & (left <= left[part].min())
    formula = "before the far end, where the ground no longer holds the pressure that the pilot needs"
    sheet.show(
        "pilot_breakout_length", np.max(left[beyond], initial=0.0), "length", formula=formula, basis="fitted"
    )


def _warnings(profile: BoreProfile, design: Design) -> list[str]:
    case, found = profile.case, []
    if case.service.test_pressure < case.service.pressure:
        found.append("service.test_pressure is below the design pressure, so the test's check says little.")
    usual = replace(design.factors, pressure=usual_factor("pressure", design.plastic))
    given, hoop = design.pressure_alone()[0], replace(design, factors=usual).pressure_alone()[0]
    if given.passed and not hoop.passed:
        found.append(
            f"factors.pressure is {design.factors.pressure:g}. With the usual {usual.pressure:g} the wall "
            f"fails, at {hoop.utilisation:.2f} of its limit."
        )
    if design.plastic and case.service.temperature_change > _WARM_PLASTIC:
        found.append(
            "Warm PE is weaker and softer. Give the long-term strength and modulus at its temperature."
        )
    if "overall_moment" in case.overrides and "radius" in case.factors.model_fields_set:
        found.append("overall_moment is overridden, so factors.radius no longer acts on the bending stress.")
    return found


def _assumptions(profile: BoreProfile, design: Design) -> tuple[str, ...]:
    firm_arch = any(place.values["top_load"].basis == "from memory" for place in profile.places)
    return (
        "The text of NEN 3650 was not at hand. The formulas reproduce one D-Geo Pipeline calculation; "
        "that does not prove conformity with the standard. The clauses cited for the pull, the drilling "
        "fluid and PE are from memory.",
        *(
            ["In the incompressible layers the soil load is that of a full arch, by a formula from memory."]
            * firm_arch
        ),
        "The hole stays open, clean and full of drilling fluid throughout the pullback.",
        "The formulas for the pull count every bend, horizontal ones too, and leave out the part of the "
        "weight that acts along the slope.",
        "Combination 4 takes the worse of the line restrained at its temperature, and the line before that. "
        "It is checked with the closed-end stress σ_py/2, with the ν σ_py that restraint leaves of it, and "
        "drained, with the groundwater outside.",
        "The design and the test pressure are those at the highest point of the bore.",
        "Groundwater is hydrostatic, with one level for all layers.",
        *(
            ["PE has its short-term values in the pullback and the test, and its long-term ones in service."]
            * design.plastic
        ),
    )


def _not_assessed(profile: BoreProfile, design: Design) -> tuple[str, ...]:
    part = profile.chainage[fluid.checked_stretch(profile)]
    first, last = profile.show(part[0]), profile.show(profile.path.length - part[-1])
    return (
        f"The drilling fluid and flotation in the first {first} and the last {last} of the bore, where the "
        "cover runs out.",
        *(["Overall buckling, which needs the beam."] * (not profile.case.analysis.beam)),
        *(["The loss of PE's strength above 20 °C, beyond the values given."] * design.plastic),
        *(["Local buckling in bending or compression, whose formula is for steel."] * design.plastic),
        "The pressure test together with bending and the soil load.",
        "Traffic, vacuum, fatigue, and the tie-ins and the pipe beyond them.",
        "The spans between the rollers, the coating, the pulling head and the drill string.",
        "Seepage along the bore, and settlement of the surface.",
    )
