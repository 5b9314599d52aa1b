"""Each check of a section on both sides of its limit, with the case's defaults and with its keys.

The loads that reach each limit are worked out here by hand. Ring coefficients are those of NEN 3650-1
Table D.1 for 180° and 70°, to three digits; hence a margin of 1 %.
"""

from dataclasses import fields, replace
from math import pi, sqrt

import numpy as np
import pytest

from pipebed.case.ring_tables import RingAngles
from pipebed.kinds.beam.check_tables import Checks
from pipebed.sections.codes import en1993, nen3650, nen3650_beam
from pipebed.sections.codes.base import SectionForces
from pipebed.sections.pipe import Material, Pipe

D, T, E, FY = 0.5, 0.01, 210e9, 360e6
R = (D - T) / 2
PIPE = Pipe(D, T, Material(E, 0.3, FY))
THICK = replace(PIPE, nominal_wall=0.05)
AREA, W = pi * (D - T) * T, pi * (D**4 - (D - 2 * T) ** 4) / (32 * D)
COLLAPSE = 2 * E / 0.91 * (T / (D - T)) ** 3
WRINKLES = 0.25 * T / R - 0.0025
BENDS_RING = T**2 / 6 / (0.178 * R)  # Q_d for each unit of stress
DEFLECTS = E * T**3 / 12 / (0.102 * R**3)  # Q_d for each unit of deflection
HOT = {"hot_yield_strength": "300 MPa"}
TEST = {"test": True}


def forces(pipe=PIPE, test=False, pressure_factor=1.0, **given):
    arrays = {one.name: 0.0 for one in fields(SectionForces)[4:]}
    arrays |= {"stress_factor": 1.0, "bend_radius": np.inf} | given
    if "drag_and" in arrays:  # the force in the restrained pipe
        arrays["effective_axial_force"] = arrays.pop("drag_and") + E * AREA * arrays["elongation"]
    return SectionForces(
        pipe, RingAngles().build(), pressure_factor, test, **{k: np.array([v]) for k, v in arrays.items()}
    )


# The check, the keys of its code's table, the load that is scaled, its value at the limit, and the rest.
LIMITS = [
    ("en1993.LS1", {}, "moment", FY * W, {}),
    ("en1993.LS1", {"material_factor": 1.2}, "wall_axial_force", FY / 1.2 * AREA, {}),
    ("en1993.LS1", {}, "torsional_moment", FY / sqrt(3) * 2 * W, {}),
    ("en1993.LS1", {}, "shear_force", FY / sqrt(3) * AREA / 2, {}),
    ("en1993.LS1", {}, "direct_load", FY * BENDS_RING, {}),
    ("en1993.LS1", {}, "moment", FY * W / 2, {"stress_factor": 2.0}),
    ("en1993.LS1", {}, "moment", FY * W / sqrt(7), {"hoop_factor": 2.0}),
    ("en1993.LS1", {}, "pressure", FY / sqrt(0.75) * T / R, {"yields": True}),
    ("en1993.LS1.hoop", {}, "pressure", FY * T / R, {}),
    ("en1993.LS1.hoop", {"material_factor": 1.2}, "pressure", FY / 1.2 * T / R, {}),
    ("en1993.LS1.hoop", {}, "pressure", FY * T / R * 2.5 / 2.75, {"bend_radius": 1.5}),
    ("en1993.LS2", {}, "max_strain", 0.005, {}),
    ("en1993.LS2", {}, "hoop_strain", 0.005, {}),
    ("en1993.LS2", {"tensile_strain_limit": "1 %"}, "max_strain", 0.01, {}),
    ("en1993.LS3.ovalisation", {}, "ovalisation", 0.05 * D, {}),
    ("en1993.LS3.ovalisation", {"ovalisation_limit": "3 %"}, "ovalisation", 0.03 * D, {}),
    ("en1993.LS3.ovalisation", {}, "ring_overload", 1.0, {}),
    ("en1993.LS3.local_buckling", {}, "min_strain", -WRINKLES, {}),
    (
        "en1993.LS3.local_buckling",
        {},
        "min_strain",
        -WRINKLES - 3000 * (1e7 * R / E / T) ** 2,
        {"pressure": 1e7},
    ),
    ("en1993.LS3.local_buckling", {}, "min_strain", -WRINKLES - 3000 * (FY / E) ** 2, {"pressure": 2e7}),
    ("en1993.LS3.local_buckling", {}, "min_strain", -0.1 * T / (4 * R), {"earth_ovalisation": R / 4}),
    ("en1993.LS3.implosion", {}, "pressure", -COLLAPSE / 1.1, {}),
    ("en1993.LS3.implosion", {"implosion_factor": 2}, "pressure", -COLLAPSE / 2, {}),
    ("en1993.LS3.implosion", {"material_factor": 1.2}, "pressure", -FY / 1.2 / 4.5 / 1.1, {"pipe": THICK}),
    ("en1993.LS6", {}, "ovalisation", 0.025 * D, {}),
    ("en1993.LS6", {"deflection_limit": "3 %"}, "ovalisation", 0.015 * D, {}),
    ("ala.tension", {"tensile_strain_limit": "1 %"}, "max_strain", 0.01, {}),
    ("nen3650.hoop_stress", {}, "pressure", FY / 1.1 * T / R, {}),
    ("nen3650.hoop_stress", {}, "pressure", FY / 1.1 * T / R, {"pressure_factor": 1.25}),
    ("nen3650.hoop_stress", {"material_factor": 1.3} | HOT, "pressure", 300e6 / 1.3 * T / R, {}),
    ("nen3650.hoop_stress", {"material_factor": 1.3} | HOT, "pressure", FY * T / R, TEST),
    ("nen3650.hoop_stress", {"test_material_factor": 1.05}, "pressure", FY / 1.05 * T / R, TEST),
    ("nen3650.combined_stress", {}, "moment", 0.85 * 2 * FY / 1.1 * W, {}),
    ("nen3650.combined_stress", {"shakedown_factor": 0.7} | HOT, "moment", 0.7 * 660e6 / 1.1 * W, {}),
    ("nen3650.ring_bending", {}, "direct_load", 0.85 * 2 * FY / 1.1 * BENDS_RING, {}),
    ("nen3650.ring_bending_between", {}, "direct_load", 0.85 * 2 * FY / 1.1 * BENDS_RING, {"side_load": 1.0}),
    ("nen3650.deflection", {}, "direct_load", 0.15 * D * DEFLECTS, {}),
    ("nen3650.deflection", {"deflection_limit": "10 %"}, "direct_load", 0.10 * D * DEFLECTS, {}),
    ("nen3650.piggability", {}, "direct_load", 0.06 * D * DEFLECTS, {}),
    ("nen3650.piggability", {"piggability_limit": "4 %"}, "direct_load", 0.04 * D * DEFLECTS, {}),
    ("nen3650.implosion", {}, "pressure", -COLLAPSE / 3, {}),
    ("nen3650.implosion", {"implosion_factor": 2}, "pressure", -COLLAPSE / 2, {}),
    ("nen3650.local_buckling", {}, "min_strain", -WRINKLES, {}),
    ("nen3650.strain", {}, "max_strain", 0.005, {"yields": True}),
    ("nen3650.strain", {"tensile_strain_limit": "1 %"}, "max_strain", 0.01, {"yields": True}),
    ("nen3650.axial_yield", {}, "elongation", 0.5 * FY / E, {"drag_and": 0.5 * FY * AREA}),
    ("nen3650.axial_yield", {}, "elongation", -0.1 * FY / E, {"drag_and": -1.2 * FY * AREA}),
    ("nen3650.axial_yield", {}, "elongation", 0.5 * FY / E, {"drag_and": 0.0, "pressure": FY * T / R}),
    ("nen3650.primary_stress", {}, "moment", FY * W, {}),
    ("nen3650.primary_stress", HOT, "torsional_moment", 300e6 / sqrt(3) * 2 * W, {}),
    # With half of yield round the pipe, von Mises leaves (√13 − 1)/4 of it in compression.
    ("nen3650.primary_stress", {}, "moment", (sqrt(13) - 1) / 4 * FY * W, {"pressure": FY / 2 * T / R}),
]


@pytest.mark.parametrize(("id", "keys", "load", "limit", "rest"), LIMITS)
def test_both_sides_of_the_limit(id, keys, load, limit, rest):
    name, rest = id.partition(".")[0], dict(rest)
    code, yields = Checks(**{name: keys}).code(name), rest.pop("yields", False)

    def passed(fraction):
        at = forces(**rest, **{load: fraction * limit})
        return next(
            one for one in (*code.check(at, yields).checks, *code.check_loads(at)) if one.id == id
        ).passed

    assert (passed(0.99), passed(1.01)) == (True, False)


@pytest.mark.parametrize(("keys", "limit"), [({}, 1.0), ({"buckling_factor": 2}, 0.5)])
def test_overall_buckling_on_both_sides(keys, limit):
    code = Checks(en1993=keys).code("en1993")
    assert [code.check_stability(side * limit, -1e6, "").passed for side in (0.99, 1.01)] == [True, False]


def test_rerounding_has_no_credit_for_the_factor_on_pressure():
    def ring_bending(pressure, factor):
        at = forces(direct_load=2e4, pressure=pressure, pressure_factor=factor)
        return Checks().code("nen3650").check(at, False).checks[0].demand

    assert ring_bending(5e6, 1.25) == pytest.approx(ring_bending(4e6, 1.0))
    # 1/(1 + 2 p r³ k_y/(E I_w)).
    assert ring_bending(4e6, 1.0) == pytest.approx(2e4 / BENDS_RING / (1 + 8e6 / DEFLECTS), rel=0.01)


def test_the_defaults_of_the_codes_are_those_of_the_case():
    """The other kinds of case, and ALA's LS1, use the former."""
    assert (Checks().code("en1993"), Checks().code("nen3650")) == (en1993.Code(), nen3650_beam.Code())
    hoop = nen3650.check_section(PIPE, RingAngles().build(), nen3650.Factors(), pressure=1e6)[0][2]
    assert hoop.demand == pytest.approx(1e6 * R / T)


def test_the_limits_that_the_plots_show():
    found = [Checks().code(name).check(forces(), True) for name in ("en1993", "nen3650")]
    assert [np.hstack(one.strain_limits).tolist() for one in found] == [pytest.approx([0.005, WRINKLES])] * 2
    assert found[0].columns["ovalisation_limit"] == pytest.approx(0.05 * D)


def test_a_flat_side_is_held_at_a_hundred_radii():
    assert en1993.critical_strain(PIPE, 0.0, R / 3) == pytest.approx(0.1 * T / (100 * R))


@pytest.mark.parametrize("force", [-1.0, 1.0, 0.3 * FY * AREA])
def test_free_expansion_is_no_drag(force):
    """A hot pipe that hangs from one end carries its load and no more, whichever sign rounding gives it."""
    at = forces(elongation=5e-4 + force / (E * AREA), effective_axial_force=force)
    found = next(one for one in Checks().code("nen3650").check(at, False).checks if "axial_yield" in one.id)
    assert found.utilisation == pytest.approx(force / (FY * AREA), abs=1e-6)
