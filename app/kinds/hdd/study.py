"""A drilled crossing, from its case to its results."""

from dataclasses import replace

import numpy as np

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
)
from pipebed.kinds.hdd.profile import BoreProfile, lay_out
from pipebed.kinds.overrides import open_sheet
from pipebed.record.arrays import Array
from pipebed.record.checks import utilisation
from pipebed.record.progress import Progress
from pipebed.record.worksheet import Worksheet
from pipebed.results import Results
from pipebed.sections.codes.nen3650_hdd import Design
from pipebed.soil.drilling_fluid import LAMINAR, OTHER, Window

_WARM_PLASTIC = 10.0  # K


def preview(case: HddCase) -> Results:
    """The path, the soil and the pull, with no checks."""
    profile = lay_out(case).closed_in(_sharp_curves)
    with open_sheet(case.overrides) as sheet:
        _, pull = route_maxima(profile, design_of(case, sheet), sheet)
    return Results(
        derived=tuple(sheet.values),
        tables=(tables.path_table(profile, pull), *tables.soil_tables(profile)),
        warnings=(*profile.warnings, *sheet.warnings),
    )


def run(case: HddCase, progress: Progress) -> Results:
    progress("Soil along the bore", 0.0)
    profile = lay_out(case).closed_in(_sharp_curves)
    with open_sheet(case.overrides) as sheet:
        design = design_of(case, sheet)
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
        *design.pressure_alone(),
        *(by_method(check, method, names[method]) for method in counted for check in methods[method]),
        *fluid.implosion_checks(profile, design, windows[-1]),
        *fluid.fluid_checks(profile, windows),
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
        not_assessed=_not_assessed(profile),
    )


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
        formula = "laminar Bingham flow in a concentric annulus"
        sheet.show(f"{window.key}_gradient", window.gradient, "pressure_gradient", "G_p", formula)
        if window.reynolds > LAMINAR:
            sheet.warn(
                f"The return flow of the {window.title} is not laminar (Re = {window.reynolds:.0f}), "
                "so it needs more pressure than is calculated."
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
    if case.service.settlement is not None and not case.analysis.beam:
        found.append("The settlement is NOT assessed: only the beam takes it, and analysis.beam is false.")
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
        "Its formula adds the closed-end stress σ_py/2. Restraint leaves only ν σ_py, which is the worse "
        "in a hot line: only the beam has that.",
        "Groundwater is hydrostatic, with one level for all layers.",
        *(
            ["PE has its short-term values in the pullback and the test, and its long-term ones in service."]
            * design.plastic
        ),
    )


def _not_assessed(profile: BoreProfile) -> tuple[str, ...]:
    part = profile.chainage[fluid.checked_stretch(profile)]
    first, last = profile.show(part[0]), profile.show(profile.path.length - part[-1])
    return (
        f"The drilling fluid in the first {first} and the last {last} of the bore, where the cover runs out.",
        "Traffic, vacuum, fatigue, and the tie-ins and the pipe beyond them.",
        "The spans between the rollers, the coating, the pulling head and the drill string.",
        "Seepage along the bore, and settlement of the surface.",
    )
