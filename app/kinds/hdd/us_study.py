"""A drilled crossing under North American practice."""

from collections.abc import Iterator
from dataclasses import replace
from operator import attrgetter

import numpy as np

from pipebed.kinds.hdd import charts, fluid, hydrofracture, tables
from pipebed.kinds.hdd.advice import show_greatest
from pipebed.kinds.hdd.case import HddCase, HddFactors
from pipebed.kinds.hdd.formulas import by_method, describe_path, design_of
from pipebed.kinds.hdd.practice import PRACTICES, SHARED_FACTORS, Code
from pipebed.kinds.hdd.profile import BoreProfile, lay_out
from pipebed.kinds.hdd.us_codes import F1962, Prci, UsCode, earth_pressures
from pipebed.record.checks import Check
from pipebed.record.progress import Progress
from pipebed.record.tables import Chart, Series, Table
from pipebed.record.worksheet import Worksheet
from pipebed.results import Results
from pipebed.solvers.roots import greatest

# The beam reads these factors from the case, so they are set to 1: US practice has none on loads.
_UNFACTORED = (
    "radius",
    "settlement",
    "temperature",
    "combined_pressure",
    "soil_load",
    "soil_load_uncertainty",
)
_METHODS: dict[Code, type[UsCode]] = {"prci": Prci, "f1962": F1962}


def _method(case: HddCase, code: Code) -> UsCode:
    case = case.model_copy(
        update={"factors": case.factors.model_copy(update=dict.fromkeys(_UNFACTORED, 1.0))}
    )
    profile = lay_out(case).refined_at_peaks(
        lambda one: [*hydrofracture.sharp_curves(one), earth_pressures(one)]
    )
    return _METHODS[code](profile, profile.pull(profile.soil_modulus(False).max()))


def _described(method: UsCode, code: Code) -> Worksheet:
    sheet, case, weights = Worksheet(), method.profile.case, method.weights
    describe_path(method.profile, sheet)
    sheet.heading(f"Pipe and mud, for {PRACTICES[code].title}")
    sheet.show("minimum_wall", method.short.minimum_wall, "small_length", "t", "less tolerance and corrosion")
    sheet.choice(
        "mud_weight", case.fluid.unit_weight, "unit_weight" in case.fluid.model_fields_set, "mud_weight"
    )
    for key in ("roller_friction", "wall_friction"):
        sheet.setting(case.pullback, key, case.pullback.model_fields_set)
    method.describe_defaults(sheet)
    sheet.show("pipe_weight", method.short.empty_weight, "line_load", "w_a", "wall and coating")
    formula = "γ_m π D²/4, less the pipe and its ballast"
    sheet.show("net_uplift", weights.net_uplift(case.pullback.ballast), "line_load", "w_b = −W", formula)
    method.describe(sheet)
    return sheet


def preview(case: HddCase, code: Code) -> Results:
    method = _method(case, code)
    sheet = _described(method, code)
    if case.analysis.beam:
        from pipebed.kinds.hdd.beam import set_up

        set_up(method.profile, design_of(method.profile, Worksheet()), method, method.weights)
    return Results(
        derived=tuple(sheet.values),
        tables=(_path(method, code),),
        warnings=(*method.profile.warnings, *sheet.warnings, *_unused(case, code)),
    )


def assess(case: HddCase, code: Code, progress: Progress) -> Results:
    progress(f"{PRACTICES[code].title}: soil along the bore", 0.0)
    method = _method(case, code)
    profile, sheet = method.profile, _described(method, code)
    design, windows = design_of(profile, Worksheet()), fluid.windows(profile)
    along = _in_bends(method, 1.0)
    ballast = _advise(method, sheet)
    fluid.describe(profile, windows, sheet)
    fracture = hydrofracture.assess(profile, windows, sheet)
    inside, force = method.as_given
    curve, beam = Series(f"formulas of {PRACTICES[code].title}", inside, force), Results()
    if case.analysis.beam:
        from pipebed.kinds.hdd.comparison import Formulas, beam_results

        beam = beam_results(profile, design, method, method.weights, Formulas((curve,)), progress)
    checks = [
        method.on_rollers(case.pullback.roller_radius),
        *along,
        *method.of_the_ring(),
        method.in_the_test(),
        *(by_method(check, "beam", "beam in the hole") for check in beam.checks),
        *fracture.checks,
        replace(fluid.balance_check(profile), clause="The hole must stay full of fluid"),
        fluid.flotation_check(profile, design),
    ]
    how = "formulas and as a beam" if case.analysis.beam else "formulas alone"
    return replace(
        beam,
        checks=tuple(replace(check, along=None) for check in checks),
        derived=(*sheet.values, *beam.derived),
        tables=(*_side_by_side(along, beam, code), *beam.tables, _path(method, code), *fracture.tables),
        charts=(
            charts.section(profile),
            charts.plan(profile),
            charts.utilisation(profile, along),
            *fracture.charts,
            ballast,
            *(beam.charts or [charts.pulling_force(curve)]),
        ),
        warnings=(*profile.warnings, *sheet.warnings, *_unused(case, code), *beam.warnings),
        assumptions=(
            method.source,
            "The hole stays open, clean and full of drilling fluid throughout the pullback.",
            "The design and the test pressure are those at the highest point of the bore.",
            "Groundwater is hydrostatic, with one level for all layers.",
            *beam.assumptions,
        ),
        not_assessed=(*fluid.unchecked_ends(profile), *method.not_assessed),
        basis=(
            f"The pipe is judged in the manner of {PRACTICES[code].title}, by {how}. Its loads have no "
            "partial factors: the margins lie in the limits.",
        ),
    )


def _in_bends(method: UsCode, tighter: float) -> list[Check]:
    curvature = tighter * method.profile.curvature
    pulled = method.in_pullback(method.tension(), curvature, method.profile.chainage)
    return [*pulled, method.in_service(curvature)]


def _advise(method: UsCode, sheet: Worksheet) -> Chart:
    """Returns the plot of the pull against the ballast."""
    profile, pipe, weights = method.profile, method.short, method.weights

    def pulled_by(force: float) -> float:
        return max(one.utilisation for one in method.in_pullback(force, profile.curvature, profile.chainage))

    sheet.heading("How far the design could go")
    if (radius := 1 / max(profile.curvature.max(), 1e-9)) < 1e6:
        most = radius / pipe.outside_diameter
        tighter = greatest(lambda at: max(one.utilisation for one in _in_bends(method, at)), 1.0, most)
        formula = "at which the stresses of the pullback and of service just hold, under the same pull"
        show_greatest(sheet, "smallest_radius", tighter and radius / tighter, "length", formula)
    curvature = greatest(lambda at: method.on_rollers(1 / at).utilisation, 1e-2, 1.0)
    show_greatest(sheet, "smallest_roller_radius", curvature and 1 / curvature, "length", "that just holds")
    squash = pipe.area * pipe.material.yield_strength
    formula = "at which the checks of the pullback just hold, all along"
    show_greatest(sheet, "allowable_pull", greatest(pulled_by, squash / 2, squash), "force", formula)
    neutral = np.clip(weights.net_uplift(0.0) / weights.filling(1.0), 0, 1)
    shares = np.unique(np.r_[np.linspace(0, 1, 21), neutral, weights.given.ballast])
    peaks = np.array([method.pull(share)[1].max() for share in shares.tolist()])
    best = float(shares[peaks.argmin()])
    sheet.show("best_ballast", best, "ratio", formula="the share of the bore to fill for the least pull")
    sheet.show("pull_at_best_ballast", peaks.min(), "force")
    return charts.against_ballast(shares, peaks, weights.given.ballast, best)


def _path(method: UsCode, code: Code) -> Table:
    profile: BoreProfile = method.profile
    inside = profile.from_end(method.weights.enters_at, profile.chainage)
    return tables.path_table(profile, np.interp(inside, *method.as_given), f" by {PRACTICES[code].title}")


def _side_by_side(formulas: list[Check], beam: Results, code: Code) -> Iterator[Table]:
    if by_beam := {check.id: check.utilisation for check in beam.checks}:
        yield tables.table(
            "methods",
            f"Utilisation under {PRACTICES[code].title}, by each method",
            ("check", "number", [check.title for check in formulas]),
            ("formulas", "number", [check.utilisation for check in formulas]),
            ("beam", "number", [by_beam.get(check.id) for check in formulas]),
        )


def _unused(case: HddCase, code: Code) -> Iterator[str]:
    """Keys that only NEN 3650 reads."""
    if len(case.codes) > 1:  # a material suits only one of the American codes
        return
    factors = (
        key for key in HddFactors.model_fields if key in case.factors.model_fields_set - SHARED_FACTORS
    )
    keys = [*(f"factors.{key}" for key in factors), *(f"overrides.{key}" for key in case.overrides)]
    keys += [f"ring.{key}" for key in sorted(case.ring.model_fields_set)]
    idle = {"fluid": {"friction_angle"}, "analysis": {"route_maxima"}, "pipe.material": {"bending_share"}}
    idle |= {"soil": {"compression_index", "relative_displacement", "fluid_modulus"}}
    idle |= {"soil.factors": {"top_load", "neutral_load"}}
    for place, names in idle.items():
        given = attrgetter(place)(case).model_fields_set
        keys += [f"{place}.{key}" for key in sorted(names & given)]
    if not (_METHODS[code].has_fluid_drag or case.analysis.beam) and case.pullback.fluid_friction:
        keys += ["pullback.fluid_friction"] * ("fluid_friction" in case.pullback.model_fields_set)
    if keys:
        remedy = 'Remove that, or add "nen3650" to checks.codes.'
        yield f"No check of {PRACTICES[code].title} uses {', '.join(keys)}. {remedy}"
