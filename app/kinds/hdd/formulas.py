"""The pipe by NEN 3650's formulas: with the route's maxima, and at each station."""

from dataclasses import replace
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike

from pipebed.kinds.hdd.case import HddCase
from pipebed.kinds.hdd.fluid import at_rest
from pipebed.kinds.hdd.pipe import Polyethylene
from pipebed.kinds.hdd.profile import BoreProfile
from pipebed.record.arrays import Array
from pipebed.record.checks import Check, worst_along
from pipebed.record.values import Basis, Measure
from pipebed.record.worksheet import Worksheet
from pipebed.sections.codes import nen3650
from pipebed.sections.codes.nen3650_hdd import (
    UNCONFIRMED_CLAUSE,
    Actions,
    Depths,
    Design,
    LoadFactors,
)
from pipebed.sections.codes.nen3650_pull import Pull
from pipebed.sections.codes.nen3650_reaction import bend_reaction, open_hole_reaction, wavenumber

_OPEN_HOLE = (
    "in rock, (P λ/2 + w)/D; P = 2 EI f_R/(R a) + w min(a, (144 EI c/w)^¼); a = √(6 c R/f_R); "
    "w = |g_eff| + T f_R/R; c is the gap, and λ the rock's"
)
_ROUNDING = 1.01
_USUAL = {  # for steel, and for PE
    "pressure": (1.25, 1.0),
    "combined_pressure": (1.15, 1.0),
    "temperature": (1.1, 1.0),
    "installation": (1.1, 1.0),
    "moment": (1.15, 1.4),
    "deflection_limit": (0.15, 0.08),
}


class Loading(NamedTuple):
    """What acts on the pipe in the pullback, and in service."""

    pulled: Actions
    buried: Actions


def usual_factor(key: str, plastic: bool) -> float:
    return _USUAL[key][plastic]


def design_of(profile: BoreProfile, sheet: Worksheet) -> Design:
    case = profile.case
    given, material = case.factors, case.pipe.material
    plastic = material if isinstance(material, Polyethylene) else None
    sheet.heading("Pipe and factors")
    short, long = case.pipe.build(), case.pipe.lasting()
    if plastic:
        for term, pipe in (("short", short), ("long", long)):
            for key, value in (
                ("modulus", pipe.material.young_modulus),
                ("strength", pipe.material.yield_strength),
            ):
                name = f"{term}_term_{key}"
                own = getattr(plastic, name) is not None
                sheet.choice(
                    name, value, own, "stress", "" if own else f"of {plastic.grade} at 20 °C, from memory"
                )
    sheet.show("minimum_wall", short.minimum_wall, "small_length", "t_min", "less tolerance and corrosion")
    sheet.show("bending_stiffness", short.bending_stiffness, "bending_stiffness", "EI")
    f = {key: float(getattr(given, key) or usual_factor(key, bool(plastic))) for key in _USUAL}
    for key, value in f.items():
        own, limit = getattr(given, key) is not None, key.endswith("limit")
        sheet.choice(key if limit else f"{key}_factor", value, own, "ratio" if limit else "number")
    moment = f["moment"] * f["installation"] * given.radius
    moment = sheet.put("overall_moment", moment, symbol="f_k", formula="f_M f_install f_R")
    factors = LoadFactors(
        moment=moment,
        pull=given.pull * f["installation"],
        soil_load=given.soil_load * given.soil_load_uncertainty,
        pressure=f["pressure"],
        combined_pressure=f["combined_pressure"],
        test_pressure=given.test_pressure,
        temperature=f["temperature"],
    )
    limits = nen3650.Factors(
        material=1.0 if plastic else given.material,
        hot_yield_strength=given.hot_yield_strength,
        deflection=f["deflection_limit"],
        piggability=given.piggability_limit,
    )
    service = case.service
    return Design(
        short,
        long,
        plastic.bending_share if plastic else None,
        case.ring.build(),
        factors,
        limits,
        given.material_at_test,
        service.pressure,
        service.test_pressure,
        service.temperature_change,
        Depths(
            profile.chainage, profile.level.max() - profile.level, profile.pore_pressure, at_rest(profile)
        ),
    )


def describe_path(profile: BoreProfile, sheet: Worksheet) -> float:
    """Returns the least radius."""
    path = profile.path
    sheet.heading("Path")
    sheet.show("bore_length", path.length, "length", "L", "along the axis")
    sheet.show("plan_length", float(path.plan_distance(path.length)), "length")
    sheet.show("greatest_cover", profile.cover.max(), "length", "h")
    formula = "1/R² = 1/R_v² + 1/R_h²" + "; at most that measured over three joints" * path.surveyed
    return sheet.put("least_radius", profile.least_radius, "length", "R", formula)


def route_maxima(profile: BoreProfile, design: Design, sheet: Worksheet) -> tuple[Loading, Pull]:
    case = profile.case
    among = profile.tabulated if case.analysis.verticals else slice(None)
    where = "greatest of the verticals" if case.analysis.verticals else "greatest along the bore"
    radius = describe_path(profile, sheet)
    sheet.heading("Soil", "NEN 3650-1 Annex C")
    sheet.show(
        "greatest_neutral_load", profile.soil("neutral_load")[among].max(), "soil_pressure", "P_v;n", where
    )
    loads = profile.soil("top_load")
    peak = np.arange(len(loads))[among][loads[among].argmax()]
    arch = profile.places[peak].values["top_load"].basis
    top = sheet.put("greatest_reduced_load", loads[peak], "soil_pressure", "P_v;r;n", where, arch)
    side = profile.side_fraction * top
    side = sheet.put("horizontal_load", side, "soil_pressure", "P_h;n", "P_v;r;n (1 − sin φ_fluid)")
    basis: Basis = "fitted" if case.soil.shape_factor == "fitted" else ""
    stiffest = profile.soil("bearing_modulus")[among].max()
    sheet.show("greatest_subgrade_modulus", stiffest, "subgrade_modulus", "k_v", where, basis)
    short, long = (profile.soil_modulus(lasting)[among].max() for lasting in (False, True))
    modulus = sheet.put(
        "factored_subgrade_modulus", short, "subgrade_modulus", "k_v;d", "f_kv k_v(f_E E)", basis
    )
    _warn_between_verticals(profile, sheet)
    sheet.show("wavenumber", float(wavenumber(design.short, modulus)), "curvature", "λ", "(k_v;d D/4EI)^¼")
    # The share of the soil's reaction in a bend that is left once the pipe has crept.
    creep = (
        float(bend_reaction(design.long, long, 1.0) / bend_reaction(design.short, short, 1.0)) if short else 0
    )
    pull = profile.pull(modulus)
    reaction, lasting = _bend_reactions(profile, design, pull, radius, creep, sheet)
    pulled = Actions(1 / radius, reaction, _greatest_pull(pull, sheet))
    return Loading(pulled, Actions(1 / radius, lasting, 0.0, top, side)), pull


def _bend_reactions(
    profile: BoreProfile, design: Design, pull: Pull, radius: float, creep: float, sheet: Worksheet
) -> tuple[float, float]:
    """q_r in the tightest bend, in the pullback and in service: the greater of soil's and rock's."""
    tightest, force = profile.case.factors.radius / radius, pull.force(pull.given.ballast).max()
    in_rock, in_rock_lasting = (
        float(_in_rock(profile, design, pull, lasting, tightest, force).max()) for lasting in (False, True)
    )
    in_soil = float(bend_reaction(design.short, pull.modulus, tightest))
    derived = max(in_soil, in_rock)
    formula = "0.322 λ² EI f_R/(D R)" if in_soil >= in_rock else _OPEN_HOLE
    basis: Basis = "" if in_soil >= in_rock else "unverified"
    reaction = sheet.put("bend_reaction", derived, "soil_pressure", "q_r", formula, basis)
    # In proportion, so that an override acts on both.
    lasting = reaction * (max(creep * in_soil, in_rock_lasting) / derived if derived else creep)
    if design.plastic:
        formula = "with the long-term modulus"
        lasting = sheet.put("long_term_bend_reaction", lasting, "soil_pressure", "q_r", formula)
    return reaction, lasting


def _greatest_pull(pull: Pull, sheet: Worksheet) -> float:
    ballast = pull.given.ballast
    sheet.heading("Pullback", UNCONFIRMED_CLAUSE)
    sheet.show("pipe_weight", pull.pipe.empty_weight, "line_load", "g", "wall and coating")
    sheet.show("uplift", pull.uplift, "line_load", "g_up", "γ_f π D²/4")
    sheet.show("ballast_weight", pull.filling(ballast), "line_load", "g_fill")
    sheet.show("net_uplift", pull.net_uplift(ballast), "line_load", "g_eff", "g_up − g − g_fill")
    force = pull.force(ballast)
    sheet.show("first_pull", force[0], "force", "T_1", "f_1 g L, with any spare length")
    formula = "T_1 + Σ [s (π D f_2 + f_3 |g_eff| − f_1 g) + 2 q_r D f_3 π/λ + f_3 T ψ], unfactored"
    return sheet.put("greatest_pull", force.max(), "force", "T", formula)


def _in_rock(
    profile: BoreProfile, design: Design, pull: Pull, lasting: bool, curvature: ArrayLike, tension: ArrayLike
) -> Array:
    """The reaction of an open hole, at the stations that rock makes stiff; 0 elsewhere."""
    if not profile.near_rock.any():
        return np.zeros(len(profile.chainage))
    pipe, modulus = design.long if lasting else design.short, profile.modulus(lasting)
    weight = abs(pull.net_uplift(profile.case.pullback.ballast))
    if lasting:  # the pull is released, and the pipe may be drained or full
        weight, tension = max(weight, abs(pull.net_uplift(0.0)), abs(pull.uplift - pipe.weight)), 0.0
    found = open_hole_reaction(pipe, modulus, curvature, profile.gap, weight, tension)
    return np.where(profile.near_rock, np.minimum(found, bend_reaction(pipe, modulus, curvature)), 0.0)


def _warn_between_verticals(profile: BoreProfile, sheet: Worksheet) -> None:
    if not profile.case.analysis.verticals:
        return
    for name, values, measure, also in (
        ("reduced load", profile.soil("top_load"), "soil_pressure", ""),
        ("factored k_v", profile.soil_modulus(lasting=False), "subgrade_modulus", " and the pull"),
    ):
        listed, peak = values[profile.tabulated].max(), values.argmax()
        if values[peak] > _ROUNDING * listed:
            most, taken = (profile.show(one, cast(Measure, measure)) for one in (values[peak], listed))
            sheet.warn(
                f"The {name} is greatest between the verticals: {most} at "
                f"{profile.show(profile.distance[peak])} along the section. The maxima{also} use "
                f"{taken}; the checks with own loads count that place. Leave out analysis.verticals to "
                "take the maxima from the whole bore."
            )


def own_loads(profile: BoreProfile, design: Design, pull: Pull) -> Loading:
    """Each station with its own curvature and soil, and the pull as the head passes it."""
    curvature, chainage, case = profile.curvature, profile.chainage, profile.case
    tight, force = case.factors.radius * curvature, pull.at_stations(case.pullback.ballast)
    short, long = (
        np.maximum(
            bend_reaction(pipe, profile.soil_modulus(lasting), tight),
            _in_rock(profile, design, pull, lasting, tight, force),
        )
        for pipe, lasting in ((design.short, False), (design.long, True))
    )
    top = profile.soil("top_load")
    return Loading(
        Actions(curvature, short, force, chainage=chainage),
        Actions(curvature, long, 0.0, top, profile.side_fraction * top, chainage),
    )


def method_names(case: HddCase) -> dict[str, str]:
    maxima = "maxima of the verticals" if case.analysis.verticals else "route maxima"
    return {"maxima": maxima, "stations": "own loads", "beam": "beam in the hole"}


def by_method(check: Check, method: str, name: str) -> Check:
    if check.id.startswith("analysis."):
        return check
    return replace(check, id=f"{check.id}.{method}", title=f"{check.title} ({name})")


def bore_checks(design: Design, loading: Loading) -> list[Check]:
    """The checks that depend on the path."""
    pulled, buried = loading
    stresses = design.pullback(pulled), design.without_pressure(buried), design.with_pressure(buried)
    checks = [*stresses, design.restrained(buried), design.drained(buried), *design.deflections(buried)]
    wrinkling = design.wrinkling_in_service(buried) + design.wrinkling_in_pullback(pulled)
    return [*checks, worst_along(wrinkling)] if wrinkling else checks
