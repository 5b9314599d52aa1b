"""The drilling fluid: the pressure that each pass needs, that which the ground holds, and its balance."""

from dataclasses import replace

import numpy as np

from pipebed.kinds.hdd.case import Drilling, Pass
from pipebed.kinds.hdd.profile import BoreProfile
from pipebed.record.arrays import Array
from pipebed.record.checks import Check, verify
from pipebed.record.worksheet import Worksheet
from pipebed.sections.codes import flotation
from pipebed.sections.codes.nen3650 import check_implosion
from pipebed.sections.codes.nen3650_hdd import UNCONFIRMED_CLAUSE, Design
from pipebed.sections.pipe import GRAVITY
from pipebed.sections.ring import Ring
from pipebed.soil import drilling_fluid
from pipebed.soil.annulus import Annulus
from pipebed.soil.drilling_fluid import LAMINAR, OTHER, End, Window
from pipebed.soil.hydrofracture import opens_joints


def windows(profile: BoreProfile) -> list[Window]:
    case = profile.case
    fluid, pulled_from = case.fluid, case.pullback.pipe_enters_at
    passes: list[tuple[str, str, Pass, End]] = [
        ("pilot", "pilot", fluid.pilot, fluid.pilot.starts_at or "entry")
    ]
    passes += [
        (
            f"ream_{n}",
            f"reaming {n}" if len(fluid.ream) > 1 else "reaming",
            ream,
            ream.starts_at or pulled_from,
        )
        for n, ream in enumerate(fluid.ream, 1)
    ]
    passes.append(("pullback", "pullback", fluid.pullback, pulled_from))

    pipe = case.pipe.build().coated_diameter

    def built(key: str, title: str, one: Pass, start: End) -> drilling_fluid.Pass:
        inside = one.string_diameter if isinstance(one, Drilling) else pipe
        annulus = Annulus(inside / 2, one.hole_diameter / 2, fluid.yield_point, fluid.plastic_viscosity)
        held = np.array([place.held[one.hole_diameter] for place in profile.places])
        return drilling_fluid.Pass(key, title, start, annulus, one.flow * (1 - one.loss), held)

    hole = drilling_fluid.Hole(
        {end: profile.end_level(end) - profile.level for end in OTHER},
        {end: profile.from_end(end, profile.chainage) for end in OTHER},
    )
    return hole.windows([built(*one) for one in passes], fluid.unit_weight, fluid.unit_weight / GRAVITY)


def checked_stretch(profile: BoreProfile) -> slice:
    """All but the ends, where the cover runs out and no ground can hold the fluid."""
    cover = profile.cover
    deep = np.flatnonzero(cover >= min(profile.case.fluid.least_cover, cover.max() / 2))
    return slice(deep[0], deep[-1] + 1)


def where_checked(profile: BoreProfile, values: Array) -> Array:
    """Zero outside the checked stretch."""
    checked = np.zeros(len(profile.chainage))
    checked[checked_stretch(profile)] = 1.0
    return checked * values


def at_rest(profile: BoreProfile) -> Array:
    """Fluid that is not pumped stands at the level of the lower end."""
    surface = min(map(profile.end_level, OTHER))
    return profile.case.fluid.unit_weight * np.maximum(surface - profile.level, 0.0)


def ballast_head(profile: BoreProfile) -> Array:
    """Ballast that leaves air in the pipe builds none."""
    given = profile.case.pullback
    head = np.maximum(profile.end_level(given.pipe_enters_at) - profile.level, 0.0)
    return given.ballast_unit_weight * head * (given.ballast > 1 - 1e-9)


def describe(profile: BoreProfile, found: list[Window], sheet: Worksheet) -> None:
    sheet.heading("Drilling fluid")
    for window in found:
        formula = "the greater of laminar Bingham flow and turbulent flow, in a concentric annulus"
        sheet.show(f"{window.key}_gradient", window.gradient, "pressure_gradient", "G_p", formula)
        if window.reynolds > LAMINAR:
            sheet.warn(
                f"The return flow of the {window.title} is not laminar (Re = {window.reynolds:.0f}), "
                "so its pressure is uncertain: it is the greater of the laminar one and that by Blasius's "
                "formula, from memory. Lower the flow, or widen the hole."
            )
    part, needed = checked_stretch(profile), np.max([window.needed for window in found], axis=0)
    opened = [
        at
        for at, place, pressure in zip(
            profile.distance[part], profile.places[part], needed[part], strict=True
        )
        if place.beside_rock and opens_joints(place.burial.vertical, place.burial.axis, pressure)
    ]
    if opened:
        sheet.warn(
            f"From {profile.show(opened[0])} to {profile.show(opened[-1])} along the section the fluid's "
            "pressure would open a joint in the rock. The check counts on sound rock, with a tensile "
            "strength from its cohesion. If the rock is jointed, leave out its cohesion."
        )


def show_breakout(profile: BoreProfile, pilot: Window, held: Array, sheet: Worksheet) -> None:
    """The pilot's fluid has only one way back, so it breaks out somewhere before the far end. Near its start
    the cover has yet to build up, and that does not count."""
    onward = slice(None, None, 1 if pilot.start == "entry" else -1)
    left, over = profile.from_end(OTHER[pilot.start], profile.chainage), (pilot.needed - held)[onward]
    begun, left, length = left[checked_stretch(profile)].max(), left[onward], 0.0
    if (broken := np.flatnonzero((over > 0) & (left <= begun))).size:
        pair = [max(broken[0] - 1, 0), broken[0]]
        length = np.interp(0.0, over[pair], left[pair]) if over[pair[0]] <= 0 else left[pair[1]]
    formula = "from the first place where the ground does not hold the pilot's pressure, to the far end"
    sheet.show("pilot_breakout_length", length, "length", formula=formula, basis=sheet.basis or "fitted")


def unchecked_ends(profile: BoreProfile) -> tuple[str, ...]:
    part = profile.chainage[checked_stretch(profile)]
    first, last = profile.show(part[0]), profile.show(profile.path.length - part[-1])
    return (
        f"The drilling fluid and flotation in the first {first} and the last {last} of the bore, where the "
        "cover runs out.",
    )


def fluid_checks(profile: BoreProfile, found: list[Window]) -> list[Check]:
    part = checked_stretch(profile)
    chainage, water = profile.chainage[part], profile.pore_pressure[part]
    return [
        verify(
            f"hdd.fluid.{window.key}",
            f"Drilling fluid, {window.title}",
            clause=UNCONFIRMED_CLAUSE,
            formula="γ_f Δz + G_p L ≤ min(p_deformation, p_cover), by cavity expansion",
            demand=window.needed[part],
            limit=window.greatest[part],
            measure="fluid_pressure",
            terms=[
                ("G_p", window.gradient, "pressure_gradient"),
                ("h", profile.cover[part], "length"),
                ("u", water, "fluid_pressure"),
                ("p_deformation", window.deformation[part], "fluid_pressure"),
                ("p_cover", window.cover[part], "fluid_pressure"),
            ],
            chainage=chainage,
            basis="fitted",
            note=f"Starting at the {window.start}. Δz and L are to the end where the fluid returns.",
        )
        for window in found
    ]


def balance_check(profile: BoreProfile) -> Check:
    part, factor = checked_stretch(profile), profile.case.factors.groundwater
    chainage, water = profile.chainage[part], profile.pore_pressure[part]
    return verify(
        "hdd.fluid.balance",
        "Drilling fluid against groundwater",
        clause=UNCONFIRMED_CLAUSE,
        formula="f u ≤ γ_f (level of the lower end − z)",
        demand=factor * water,
        limit=at_rest(profile)[part],
        measure="fluid_pressure",
        terms=[
            ("f", factor, "number"),
            ("u", water, "fluid_pressure"),
            ("γ_f", profile.case.fluid.unit_weight, "mud_weight"),
            ("z", profile.level[part], "length"),
        ],
        chainage=chainage,
    )


def flotation_check(profile: BoreProfile, design: Design) -> Check:
    """The empty pipe in the groundwater, under the effective weight of its cover."""
    part, pipe = checked_stretch(profile), design.long
    burials, width = [place.burial for place in profile.places[part]], pipe.coated_diameter
    wet = np.array([one.vertical.pore_pressure(one.axis - width / 2) > 0 for one in burials])
    return flotation.check_flotation(
        wet * profile.case.ground.water_unit_weight * np.pi * width**2 / 4,
        pipe.empty_weight,
        [one.vertical.effective_stress(one.crown) * width for one in burials],
        profile.case.factors.flotation or flotation.FACTOR,
        profile.chainage[part],
    )


def implosion_checks(profile: BoreProfile, design: Design, pullback: Window) -> list[Check]:
    factors, inside = profile.case.factors, ballast_head(profile)
    outside = np.maximum(np.maximum(pullback.needed, at_rest(profile)) - inside, 0.0)
    short = check_implosion(Ring.of(design.short), outside, factors.short_term_implosion, profile.chainage)
    long = check_implosion(
        Ring.of(design.long), profile.pore_pressure, factors.long_term_implosion, profile.chainage
    )
    return [
        replace(
            short,
            id="hdd.implosion.pullback",
            title="Implosion in the pullback",
            note="p_o is the pressure that the fluid needs, less the head in a pipe that is full of ballast.",
        ),
        replace(
            long,
            id="hdd.implosion.service",
            title="Implosion in service",
            note="p_o is the groundwater's pressure on the empty pipe.",
        ),
    ]
