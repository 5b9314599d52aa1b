"""The drilling fluid: the pressure that each pass needs, that which the ground holds, and its balance."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pipebed.kinds.hdd.case import Drilling, End, Pass
from pipebed.kinds.hdd.profile import Crossing
from pipebed.record.arrays import Array
from pipebed.record.checks import Check, verify
from pipebed.sections.codes.nen3650 import check_implosion
from pipebed.sections.codes.nen3650_hdd import UNCONFIRMED_CLAUSE, Design
from pipebed.sections.pipe import GRAVITY
from pipebed.sections.ring import Ring
from pipebed.soil.annulus import Annulus
from pipebed.soil.blowout import Margins, greatest_pressure

OTHER: dict[End, End] = {"entry": "exit", "exit": "entry"}
LAMINAR = 2100  # Reynolds number


class Window(NamedTuple):
    """The pressures of one pass, at each station."""

    key: str
    title: str
    start: End
    gradient: float
    reynolds: float
    least: dict[End, Array]  # by the end where the pass starts
    deformation: Array
    cover: Array

    @property
    def needed(self) -> Array:
        return self.least[self.start]

    @property
    def greatest(self) -> Array:
        return np.minimum(self.deformation, self.cover)


def windows(crossing: Crossing) -> list[Window]:
    case = crossing.case
    fluid, factors, pulled_from = case.fluid, case.factors, case.pullback.pipe_enters_at
    margins = Margins(
        factors.soil_weight,
        factors.cohesion,
        factors.friction_angle,
        factors.soil_modulus,
        factors.plastic_zone,
    )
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

    def to_return(end: End, gradient: float) -> Array:
        lift = fluid.unit_weight * (crossing.end_level(end) - crossing.level)
        return np.maximum(lift + gradient * crossing.from_end(end, crossing.chainage), 0.0)

    found: list[Window] = []
    for key, title, one, start in passes:
        inside = one.string_diameter if isinstance(one, Drilling) else case.pipe.build().coated_diameter
        annulus = Annulus(inside / 2, one.hole_diameter / 2, fluid.yield_point, fluid.plastic_viscosity)
        flow = one.flow * (1 - one.loss)
        gradient = annulus.gradient(flow)
        least = {end: to_return(end, gradient) for end in OTHER}
        if found:  # the hole is open ahead too, as the pass before left it
            least = {end: np.minimum(least[end], to_return(OTHER[end], found[-1].gradient)) for end in OTHER}
        held = [greatest_pressure(place.burial, one.hole_diameter / 2, margins) for place in crossing.places]
        reynolds = annulus.reynolds(flow, fluid.unit_weight / GRAVITY)
        found.append(Window(key, title, start, gradient, reynolds, least, *np.array(held).T))
    return found


def checked_stretch(crossing: Crossing) -> slice:
    """All but the ends, where the cover runs out and no ground can hold the fluid."""
    cover = crossing.cover
    deep = np.flatnonzero(cover >= min(crossing.case.fluid.least_cover, cover.max() / 2))
    return slice(deep[0], deep[-1] + 1)


def at_rest(crossing: Crossing) -> Array:
    """Fluid that is not pumped stands at the level of the lower end."""
    surface = min(map(crossing.end_level, OTHER))
    return crossing.case.fluid.unit_weight * np.maximum(surface - crossing.level, 0.0)


def fluid_checks(crossing: Crossing, found: list[Window]) -> list[Check]:
    part, factor = checked_stretch(crossing), crossing.case.factors.groundwater
    chainage, water = crossing.chainage[part], crossing.pore_pressure[part]
    checks = [
        verify(
            f"hdd.fluid.{window.key}",
            f"Drilling fluid, {window.title}",
            clause=UNCONFIRMED_CLAUSE,
            formula="γ_f Δz + G_p L ≤ min(p_deformation, p_cover), by cavity expansion",
            demand=window.needed[part],
            limit=window.greatest[part],
            measure="soil_pressure",
            terms=[
                ("G_p", window.gradient, "pressure_gradient"),
                ("h", crossing.cover[part], "length"),
                ("u", water, "soil_pressure"),
                ("p_deformation", window.deformation[part], "soil_pressure"),
                ("p_cover", window.cover[part], "soil_pressure"),
            ],
            chainage=chainage,
            basis="fitted",
            note=f"Starting at the {window.start}. Δz and L are to the end where the fluid returns.",
        )
        for window in found
    ]
    balance = verify(
        "hdd.fluid.balance",
        "Drilling fluid against groundwater",
        clause=UNCONFIRMED_CLAUSE,
        formula="f u ≤ γ_f (level of the lower end − z)",
        demand=factor * water,
        limit=at_rest(crossing)[part],
        measure="soil_pressure",
        terms=[
            ("f", factor, "number"),
            ("u", water, "soil_pressure"),
            ("γ_f", crossing.case.fluid.unit_weight, "unit_weight"),
            ("z", crossing.level[part], "length"),
        ],
        chainage=chainage,
    )
    return [*checks, balance]


def implosion_checks(crossing: Crossing, design: Design, pullback: Window) -> list[Check]:
    given, factors = crossing.case.pullback, crossing.case.factors
    # Ballast that leaves air in the pipe builds no head.
    head = np.maximum(crossing.end_level(given.pipe_enters_at) - crossing.level, 0.0)
    inside = given.ballast_unit_weight * head if given.ballast > 1 - 1e-9 else 0.0
    outside = np.maximum(np.maximum(pullback.needed, at_rest(crossing)) - inside, 0.0)
    short = check_implosion(Ring.of(design.short), outside, factors.short_term_implosion, crossing.chainage)
    long = check_implosion(
        Ring.of(design.long), crossing.pore_pressure, factors.long_term_implosion, crossing.chainage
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
