"""Sen, Cheng and Zhou (2011), "Behavior of Cold Bend Pipes under Bending Loads", Journal of Structural
Engineering 137(5), Tables 1 and 2: eight pipes bent under pressure and thrust until they buckled. No. 1 is
straight, and the others are cold field bends. The reference is the peak moment of the test.

pipebed takes each as straight, with its specified yield strength and the default hardening, since the paper
gives no measured curve. Annex A's figure is its peak. That of fibres and tube is the moment at which local
buckling (5.12) fails, or the peak if that comes first.

Real steel is stronger than specified, so these are bounds and no measure of accuracy. Under pressure every
law is on the safe side, and no test carried less than 1.1 times our moment. **Without pressure, a cold bend
buckled below what the laws allow.** They know nothing of the ripples and the softened steel that cold
bending leaves, which is why `bend = "field"` warns. Those rows are shown as they are.
"""

import numpy as np
from laws.solid import bend_section, law_of

import pipebed
from pipebed.sections.codes.en1993 import critical_strain
from pipebed.sections.laws.base import BELOW
from verification import Row

TITLE = "Full-scale bending tests"
REGRESSION = ("Peak moment",)
IN_FULL = True
# D and t in mm, the grade, its yield strength in MPa, the hoop and the axial stress over that, and M in kN·m.
TESTS = (
    (760, 11.5, "X60", 414, 0.6, 0.003, 2585),
    (760, 11.6, "X60", 414, 0.6, 0.074, 2453),
    (761, 11.4, "X60", 414, 0.0, -0.172, 1982),
    (608, 14.2, "X80", 550, 0.4, -0.004, 2817),
    (608, 14.2, "X80", 550, 0.4, -0.004, 2990),
    (762, 8.3, "X65", 448, 0.8, 0.149, 1941),
    (760, 8.3, "X65", 448, 0.0, -0.186, 1727),
    (761, 8.4, "X65", 448, 0.8, 0.165, 2028),
)


def allowed(law, pipe, pressure, force):
    curvatures = np.linspace(0, 0.03 / pipe.outside_diameter, 61)
    bent = bend_section(law_of(law, pipe), curvatures, pressure, force)
    moment = bent.moment[bent.sound]
    if law == "annex_a":
        return moment.max()
    swelling = (1 - 2 * pipe.material.poisson_ratio) * pressure * pipe.inside_area / pipe.axial_stiffness
    bending = bent.wall[:, BELOW] if law == "tube" else curvatures * pipe.outside_diameter / 2
    compression = (bending - bent.strain - swelling)[bent.sound]
    return np.interp(critical_strain(pipe, pressure, 0.0), compression, moment)


def rows():
    safe = True
    for number, (diameter, wall, grade, strength, hoop, axial, measured) in enumerate(TESTS, 1):
        steel = {"grade": grade, "yield_strength": f"{strength} MPa"}
        pipe = pipebed.Pipe(
            outside_diameter=f"{diameter} mm", wall_thickness=f"{wall} mm", material=steel
        ).build()
        pressure = 2e6 * hoop * strength * wall / diameter
        force = 1e6 * axial * strength * pipe.area - pressure * pipe.inside_area
        for law, name in (("annex_a", "Annex A"), ("fibre", "fibres"), ("tube", "tube")):
            ours = float(allowed(law, pipe, pressure, force)) / 1e3
            safe &= not hoop or 1.1 * ours < measured
            reason = "Unsafe: the pipe buckled first" * (ours > measured)
            quantity = f"No. {number}, D/t {diameter / wall:.0f}, σ_h {hoop:g} f_y: {name}"
            yield Row("Peak moment", quantity, measured, ours, 1 - 1 / 1.6, unit="kN·m", reason=reason)
    assert safe
