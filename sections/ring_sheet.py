"""The ring as a checker sees it: its coefficients, its moments and stresses, and two polar plots."""

from dataclasses import replace
from math import floor, log10, pi

import numpy as np

from pipebed.record.checks import Check, verify
from pipebed.record.tables import Chart, Series
from pipebed.record.worksheet import Worksheet
from pipebed.sections.pipe import LEAST_METAL_MODULUS
from pipebed.sections.ring import Coefficients, Loads, Points, Ring

ANGLES = np.linspace(0.0, 2 * pi, 361)
# The deformed ring is drawn with at most this displacement, as a fraction of its radius.
_DRAWN = 0.15
_GREATEST_MAGNIFICATION = 1e6
# Thin-ring theory holds above this D/t, and linear theory up to this deflection over D.
_THICK, _FLAT = 10, 0.15


def put_coefficients(sheet: Worksheet, k: Coefficients, indirect: bool, side: bool) -> Coefficients:
    """Records the coefficients of the loads that act, and returns them with their overrides."""

    def put(load: str, mark: str, moments: Points, k_y: float) -> tuple[Points, float]:
        names = (f"K_{mark}{place[0]}" for place in Points._fields)
        found = [
            sheet.put(name, value, symbol=name, formula=f"M/(Q r) at the {place}, {load}")
            for name, place, value in zip(names, Points._fields, moments, strict=True)
        ]
        name = f"k_y{mark}"
        return Points(*found), sheet.put(name, k_y, symbol=name, formula=f"δ E I_w/(Q r³), {load}")

    sheet.heading("Ring coefficients", "Thin-ring theory, as NEN 3650-1 Table D.1")
    moments, k_y = put("direct load", "", k.direct, k.k_yd)
    k = replace(k, direct=moments, k_yd=k_y)
    if indirect:
        moments, k_y = put("indirect load", "i", k.indirect, k.k_yi)
        k = replace(k, indirect=moments, k_yi=k_y)
    if side:
        moments, k_y = put("side support", "h", k.side_support, k.k_yh)
        k = replace(k, side_support=moments, k_yh=k_y)
    return k


def warn_of_range(sheet: Worksheet, ring: Ring, k: Coefficients, loads: Loads) -> None:
    """Where the figures of a thin ring with small deflections cannot be taken at their word."""
    if ring.outside_diameter < _THICK * ring.wall.height:
        sheet.warn(f"The wall is over 1/{_THICK} of the diameter: thin-ring theory is only approximate.")
    if np.less_equal(loads.pressure, -0.99 * ring.collapse_pressure):
        sheet.warn(
            "The outside pressure collapses the ring unless the soil holds it. Ring stress and deflection "
            "then have no bound, and are shown 100 times magnified. "
            'The method of kind = "as2566" counts the stiffness of the soil.'
        )
    elif abs(ring.deflection(k, loads)) > _FLAT * ring.outside_diameter:
        sheet.warn("The ring deflects by over 15 % of its diameter, which is beyond linear ring theory.")


def check_steel(ring: Ring, id: str) -> list[Check]:
    """A check that fails, for a wall that creeps and is judged by the limits of steel."""
    if ring.material.young_modulus >= LEAST_METAL_MODULUS:
        return []
    return [
        verify(
            id,
            "The wall is of metal",
            clause="Scope of the method",
            formula="E_least ≤ E",
            demand=LEAST_METAL_MODULUS,
            limit=ring.material.young_modulus,
            measure="stress",
            note='These limits are for steel, which does not creep. Check a plastic with kind = "as2566".',
        )
    ]


def polar_charts(
    ring: Ring, k: Coefficients, loads: Loads, hoop_stress: float, key: str = "", case: str = ""
) -> tuple[Chart, Chart]:
    """The stress round the ring and its deformed shape, from the closed forms at the angles of `k`."""
    of_case = f": {case}" if case else ""
    inner, outer = ring.face_stresses(ring.moments_round(k, loads, ANGLES))
    stresses = [
        Series("Inner face", ANGLES, hoop_stress + inner),
        Series("Outer face", ANGLES, hoop_stress + outer),
    ]
    if hoop_stress:
        stresses.append(Series("Hoop stress alone", ANGLES, np.full(ANGLES.shape, hoop_stress), "dashed"))

    outward, along = ring.displacements(k, loads, ANGLES)
    magnification = _round_magnification(float(np.hypot(outward, along).max()) / ring.radius)
    radial, tangential = ring.radius + magnification * outward, magnification * along
    shapes = (
        Series(
            f"Deformed, × {magnification:.7g}",
            ANGLES + np.arctan2(tangential, radial),
            np.hypot(radial, tangential),
        ),
        Series("Unloaded", ANGLES, np.full(ANGLES.shape, ring.radius), "dashed"),
    )
    angle = "Angle from the crown"
    return (
        Chart(
            f"{key}ring_stress",
            f"Stress round the ring{of_case}",
            angle,
            "angle",
            "Circumferential stress",
            "stress",
            series=tuple(stresses),
            layout="polar",
            note="Hoop stress and ring bending. Tension is positive.",
        ),
        Chart(
            f"{key}ring_shape",
            f"Deformed ring{of_case}",
            angle,
            "angle",
            "Radius",
            "small_length",
            series=shapes,
            layout="polar",
            note=f"Under earth load and pressure, with the displacements multiplied by {magnification:.7g}.",
        ),
    )


def _round_magnification(displacement: float) -> float:
    """1, 2 or 5 times a power of ten."""
    if displacement < _DRAWN / _GREATEST_MAGNIFICATION or _DRAWN < displacement < 2 * _DRAWN:
        return 1.0
    most = _DRAWN / displacement
    power = 10.0 ** floor(log10(most))
    return power * max(step for step in (1, 2, 5) if step == 1 or step * power <= most)
