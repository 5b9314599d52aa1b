"""A drilled crossing in the manner of NEN 3650."""

from dataclasses import replace

from pipebed.fem.bore_bends import whole_curvatures
from pipebed.kinds.hdd import charts, fluid, tables
from pipebed.kinds.hdd.advice import advise
from pipebed.kinds.hdd.beam_checks import ByNen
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
from pipebed.kinds.hdd.practice import Code
from pipebed.kinds.hdd.profile import BoreProfile, lay_out
from pipebed.kinds.overrides import open_sheet
from pipebed.record.arrays import Array
from pipebed.record.checks import utilisation
from pipebed.record.progress import Progress
from pipebed.results import Results
from pipebed.sections.codes.nen3650_hdd import Design
from pipebed.sections.codes.nen3650_pull import Pull

_WAVERING = 1.1  # a surveyed path that raises the pull by more than this factor gets a warning


def preview(case: HddCase, code: Code) -> Results:
    profile = lay_out(case).refined_at_peaks(_sharp_curves)
    with open_sheet(case.overrides) as sheet:
        _, pull = route_maxima(profile, design := design_of(profile, sheet), sheet)
    if case.analysis.beam:
        from pipebed.kinds.hdd.beam import set_up

        set_up(profile, design, ByNen(profile, design), pull)
    return Results(
        derived=tuple(sheet.values),
        tables=(
            tables.path_table(profile, pull.at_stations(case.pullback.ballast)),
            *tables.soil_tables(profile),
        ),
        warnings=(*profile.warnings, *sheet.warnings, *_wavering(profile, pull)),
    )


def assess(case: HddCase, code: Code, progress: Progress) -> Results:
    progress("Soil along the bore", 0.0)
    profile = lay_out(case).refined_at_peaks(_sharp_curves)
    with open_sheet(case.overrides) as sheet:
        design = design_of(profile, sheet)
        maxima, pull = route_maxima(profile, design, sheet)
    # A stiff layer between the given verticals must not escape the stations.
    own_pull = profile.pull(profile.soil_modulus(lasting=False).max())
    own = own_loads(profile, design, own_pull)
    advise(design, [(maxima, pull)] * case.analysis.route_maxima + [(own, own_pull)], sheet)
    windows = fluid.windows(profile)
    fluid.describe(profile, windows, sheet)
    fluid.show_breakout(profile, windows[0], windows[0].greatest, sheet)
    methods = {"maxima": bore_checks(design, maxima), "stations": bore_checks(design, own)}
    beam, pulls = Results(), charts.from_either_end(pull)
    if case.analysis.beam:
        from pipebed.kinds.hdd.comparison import Formulas, beam_results

        beam = beam_results(profile, design, ByNen(profile, design), pull, Formulas(pulls, own), progress)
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
        fluid.balance_check(profile),
        fluid.flotation_check(profile, design),
    ]
    return replace(
        beam,
        checks=tuple(replace(check, along=None) for check in checks),
        derived=(*sheet.values, *beam.derived),
        tables=(
            tables.methods_table(methods, counted, bool(case.analysis.verticals)),
            *beam.tables,
            tables.path_table(profile, pull.at_stations(case.pullback.ballast)),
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
            *(beam.charts or [charts.pulling_force(*pulls)]),
        ),
        warnings=(
            *profile.warnings,
            *sheet.warnings,
            *_wavering(profile, pull),
            *_warnings(profile, design),
            *beam.warnings,
        ),
        assumptions=(*_assumptions(profile, design), *beam.assumptions),
        not_assessed=_not_assessed(profile, design),
        basis=_basis(case, design),
    )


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
    used = (
        fluid.where_checked(profile, utilisation(one.needed, one.greatest)) for one in fluid.windows(profile)
    )
    top = profile.soil("top_load")
    return [top, top * profile.modulus(lasting=True) ** 0.5 * profile.curvature, *used]


def _wavering(profile: BoreProfile, pull: Pull) -> list[str]:
    """The formulas charge friction for every change of curvature, and so for the noise of a survey too."""
    if not profile.path.surveyed:
        return []
    knots, ballast = pull.course.knots, pull.given.ballast
    whole = whole_curvatures(profile.path, profile.gap, (knots[1:] + knots[:-1]) / 2)
    steady = replace(pull, course=pull.course._replace(curvatures=whole)).force(ballast).max()
    if (surveyed := pull.force(ballast).max()) <= _WAVERING * steady:
        return []
    return [
        f"Noise in the survey may be driving NEN 3650's pull. It is {profile.show(surveyed, 'force')}, but "
        f"would be {profile.show(steady, 'force')} if the curvature did not waver within and between the "
        "bends. The checks use the greater. If the wavering is noise, bore.smoothing removes part of it, and "
        "a more accurate survey the rest."
    ]


def _warnings(profile: BoreProfile, design: Design) -> list[str]:
    case, found = profile.case, []
    usual = replace(design.factors, pressure=usual_factor("pressure", design.plastic))
    given, hoop = design.pressure_alone()[0], replace(design, factors=usual).pressure_alone()[0]
    if given.passed and not hoop.passed:
        found.append(
            f"factors.pressure is {design.factors.pressure:g}. With the usual {usual.pressure:g} the wall "
            f"fails, at {hoop.utilisation:.2f} of its limit."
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
    return (
        *fluid.unchecked_ends(profile),
        *(["The loss of PE's strength above 20 °C, beyond the values given."] * design.plastic),
        *(["Local buckling in bending or compression, whose formula is for steel."] * design.plastic),
    )
