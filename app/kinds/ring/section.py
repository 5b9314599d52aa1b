"""The NEN 3650 checks of one ring under one set of loads, for a ring case and for a beam's station."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pipebed.record.arrays import Array
from pipebed.record.checks import Check, verify, worst
from pipebed.record.tables import Chart
from pipebed.record.worksheet import Worksheet
from pipebed.sections.codes.nen3650 import Factors, check_section, combined_stress, factored
from pipebed.sections.codes.nen3650_beam import PRESSURE_FACTOR, check_elastic_buckling, check_primary
from pipebed.sections.pipe import Pipe
from pipebed.sections.ring import Coefficients, Loads, Points, Ring
from pipebed.sections.ring_sheet import ANGLES, polar_charts, warn_of_range

_HALF = ANGLES[:181]  # every degree from the crown to the invert
_THREE_PLACES = slice(None, None, 90)  # of those: the crown, the side and the invert
_ROUNDING = 1 + 1e-6
_AFTER_A_BLOWDOWN = ("ring_bending", "combined_stress", "membrane_stress", "local_buckling")
ASSUMPTIONS = (
    "The ring is thin and elastic. Each earth load is uniform over the projection of its arc.",
    "The indirect load acts on the invert, where its moment adds to that of the direct load.",
    "The text of NEN 3650 was not at hand: formulas and limits are those of worked calculations to it.",
)


class Section(NamedTuple):
    """A ring and all that acts on it."""

    ring: Ring
    k: Coefficients
    factors: Factors
    loads: Loads
    axial_stress: float
    bending_stress: float
    bend_hoop_stress: float
    shear_stress: float
    bend_radius: float
    pressure_factor: float

    @property
    def hoop_stress(self) -> float:
        pressure = factored(self.loads.pressure, self.pressure_factor)
        return float(self.ring.hoop_stress(pressure, self.bend_radius))


def assess(
    section: Section, sheet: Worksheet, key: str = "", name: str = ""
) -> tuple[list[Check], tuple[Chart, Chart]]:
    """The checks and the polar plots. Moments and stresses go on the sheet, their names after `key`."""
    ring, k, loads = section.ring, section.k, section.loads
    checks, columns = _checked(section)
    sheet.heading(f"Ring: {name}" if name else "Ring", "NEN 3650-1 Annex D")
    if np.any(loads.pressure):
        formula = "1/(1 + 2 p r³ k_y/(E I_w))" if np.greater(loads.pressure, 0) else "1/(1 − |p|/p_collapse)"
        sheet.show(
            f"{key}rerounding", float(ring.rerounding(loads.pressure, k.k_yd)), "number", "f_rr", formula
        )
    for place, moment in zip(Points._fields, ring.moments(k, loads), strict=True):
        sheet.show(f"{key}ring_moment_{place}", moment, "line_moment", f"M_{place[0]}", "Σ f_rr K Q r")
    stresses = [float(columns[f"ring_stress_{place}"]) for place in Points._fields]
    for place, stress in zip(Points._fields, stresses, strict=True):
        sheet.show(f"{key}ring_stress_{place}", stress, "stress", f"σ_q{place[0]}", "|M|/W_w, worse face")
    sheet.show(f"{key}ring_stress", max(stresses), "stress", "σ_q", "the greatest of the three")
    hoop = section.hoop_stress
    sheet.show(f"{key}hoop_stress", hoop, "stress", "σ_p", "f_bend γ_p p D_g/(2 t_min)")
    sheet.show(f"{key}combined_stress", float(columns["combined_stress"]), "stress", "σ_v", "von Mises")
    deflection = float(columns["ring_deflection"])
    sheet.show(f"{key}ring_deflection", deflection, "small_length", "δ_y", "Σ k_y Q r³/(E I_w)")
    warn_of_range(sheet, ring, k, loads)
    return checks, polar_charts(ring, k, loads, hoop, key, name)


def _checked(section: Section) -> tuple[list[Check], dict[str, Array]]:
    loads = section.loads
    checks, columns = check_section(
        section.ring,
        section.k,
        section.factors,
        direct_load=loads.direct,
        indirect_load=loads.indirect,
        side_load=loads.side,
        pressure=loads.pressure,
        axial_stress=section.axial_stress,
        bending_stress=section.bending_stress,
        bend_hoop_stress=section.bend_hoop_stress,
        shear_stress=section.shear_stress,
        bend_radius=section.bend_radius,
        pressure_factor=section.pressure_factor,
    )
    return checks + _between(section), columns


def _between(section: Section) -> list[Check]:
    """Strong side support can cancel the moments at the three places of the standard, and leave those
    between. Where one of the three is the worst, the standard's own check covers the ring."""
    ring, k, factors, loads = section.ring, section.k, section.factors, section.loads
    moments = ring.moments_round(k, loads, _HALF)
    stresses = section.axial_stress, section.bending_stress, section.bend_hoop_stress, section.shear_stress
    combined = combined_stress(ring, np.tile(moments, (3, 1)), section.hoop_stress, *stresses).stress
    return [
        verify(
            f"nen3650.{name}_between",
            f"{name.replace('_', ' ').capitalize()} between the standard's places",
            clause="NEN 3650-1 D.3, at every angle",
            formula=f"{symbol} ≤ {factors.shakedown:g} (R_e + R_eθ)/γ_m",
            demand=float(stress.max()),
            limit=factors.combined_limit(ring.material.yield_strength),
            measure="stress",
            terms=[("θ", _HALF[stress.argmax()], "angle"), ("M", moments[stress.argmax()], "line_moment")],
            note="θ runs from the crown. NEN 3650 checks only the bottom, the top and the side.",
        )
        for name, symbol, stress in (
            ("ring_bending", "|M|/W_w", np.abs(moments) / ring.wall.section_modulus),
            ("combined_stress", "√(σ_x² + σ_y² − σ_x σ_y + 3τ²)", combined),
        )
        if stress.max() > _ROUNDING * stress[_THREE_PLACES].max()
    ]


def along_the_pipe(section: Section, plain: Pipe | None) -> list[Check]:
    """Membrane stress and local buckling, which the limit on combined stress misses as it lies above yield.
    `plain` is None for a profiled wall, which has no formula for local buckling."""
    strength, axial = section.ring.material.yield_strength, section.axial_stress
    membrane = replace(
        check_primary(section.factors, strength, axial, 0.0, section.hoop_stress, section.shear_stress),
        id="nen3650.membrane_stress",
        title="Membrane stress",
        note="Stress through the whole section does not shake down, so it is held to the limit of "
        "combination 2. bending_stress is taken as imposed, and is left out.",
    )
    if plain is None:
        return [membrane]
    return [membrane, check_elastic_buckling(plain, section.k, section.loads, axial - section.bending_stress)]


def depressurised(section: Section, plain: Pipe | None, closed_ends: bool) -> list[Check]:
    """The stresses once an inside pressure has gone, and its rerounding with it. An axial stress that was
    given loses the part of closed ends or that of a restrained line, whichever leaves the worse."""
    ring, pressure = section.ring, section.loads.pressure
    if np.less_equal(pressure, 0):
        return []
    hoop, checks = float(ring.hoop_stress(factored(pressure, section.pressure_factor))), []
    for share in (0.5,) if closed_ends else (0.5, ring.material.poisson_ratio):
        axial = section.axial_stress - share * hoop
        empty = section._replace(loads=section.loads._replace(pressure=0.0), axial_stress=axial)
        checks += _checked(empty)[0] + along_the_pipe(empty, plain)
    return [
        replace(check, id=f"{check.id}_depressurised", title=f"{check.title}, depressurised")
        for check in worst(checks)
        if check.id.removeprefix("nen3650.").startswith(_AFTER_A_BLOWDOWN)
    ]


def warn_of_no_factor(section: Section, sheet: Worksheet, key: str) -> None:
    """Where the wall holds only for want of the factor on pressure, which `key` gives."""
    limit = section.factors.membrane_limit(section.ring.material.yield_strength)
    usual = section._replace(pressure_factor=PRESSURE_FACTOR).hoop_stress
    if section.hoop_stress <= limit < usual:
        sheet.warn(
            f"The pressure has a factor of {section.pressure_factor:g}. With NEN 3650's {PRESSURE_FACTOR:g} "
            f"the wall fails, at {usual / limit:.2f} of its limit. Give {key}, unless this is a test."
        )
