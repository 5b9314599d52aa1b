"""A drilled crossing against the formulas of its manual page, worked out again here. The soil's load and
modulus are given, and the ground is one level sand, so that every station can be had by hand. The tolerance
of 0.3 % is that of the stations' spacing, where the fluid's worst place lies between two of them."""

from dataclasses import replace
from math import atan, cos, exp, pi, radians, sin, tan

import numpy as np
import pytest
from hdd.crossings import checks, terms
from pytest import approx
from ring.by_hand import G, Job, arc, mises, wrinkling_strain
from ring.cases import warns

from pipebed.soil.annulus import Annulus

D, R, ANGLE, DEPTH, TABLE = 0.324, 450.0, radians(12), 18.0, 3.0
SLOPE = (DEPTH - R * (1 - cos(ANGLE))) / sin(ANGLE)
PIECES = SLOPE, R * ANGLE, 320 - 2 * (SLOPE * cos(ANGLE) + R * sin(ANGLE)), R * ANGLE, SLOPE
LENGTH = sum(PIECES)


pytestmark = pytest.mark.usefixtures("few_stations")


def pulls(v, wavenumber, reaction):
    """At the start, and at the end of each straight and bend."""
    weight = G * v.density * pi * (D - v.t) * v.t
    net = abs(v.fluid * pi * D**2 / 4 - weight - 0.3 * v.ballast * pi * (D - 2 * v.t) ** 2 / 4)
    force = [v.f_1 * weight * LENGTH]
    for n, length in enumerate(PIECES):
        gained = length * (pi * D * v.f_2 + v.f_3 * net - v.f_1 * weight)
        gained += n % 2 * 2 * reaction * D * v.f_3 * pi / wavenumber
        force.append(force[-1] + gained + n % 2 * v.f_3 * 2 * (force[-1] + gained / 2) * sin(ANGLE / 2))
    return force


def fluid(v):
    """Each pass at its worst place, and the greatest pressure of the pullback."""
    first = (v.least_cover + D / 2) / sin(ANGLE)
    along = np.linspace(first, LENGTH - first, 2001)
    near = np.minimum(along, LENGTH - along)
    turned = np.clip((SLOPE + R * ANGLE - near) / R, 0, ANGLE)
    depth = np.where(near < SLOPE, near * sin(ANGLE), DEPTH - R * (1 - np.cos(turned)))
    water = 1e4 * (depth - TABLE)
    stress, shear = 0.75 * (20e3 * depth - water) / v.f_weight, v.E_soil / 2.6 / v.f_E
    phi, c = atan(tan(radians(32)) / v.f_phi), 6e3 / v.f_c
    strain = (stress * sin(phi) + c * cos(phi)) / shear

    def cavity(x):
        first_yield = stress * (1 + sin(phi)) + c * cos(phi) + c / tan(phi)
        return first_yield * (x + strain) ** (-sin(phi) / (1 + sin(phi))) - c / tan(phi)

    found, before = {}, None
    for key, inner, outer, flow in (
        ("pilot", 0.05, 0.15, 400),
        ("ream_1", 0.05, 0.22, 1200),
        ("pullback", D / 2, 0.22, 600),
    ):
        # The gradient is held to closed forms in test_fluid.py.
        gradient = Annulus(inner, outer, v.yield_point, v.viscosity).gradient(
            flow / 6e4 * (1 - (v.loss if key == "pilot" else 0.2))
        )
        friction = (
            gradient * along if before is None else np.minimum(gradient * (LENGTH - along), before * along)
        )
        needed, before = v.fluid * depth + friction, gradient
        held = water + np.min(
            [cavity(strain / 0.1), cavity((outer / (v.zone * depth)) ** 2), 0.9 * cavity(0)], axis=0
        )
        worst = np.argmax(needed / held)
        found[f"hdd.fluid.{key}"] = needed[worst], held[worst]
    return found, needed.max()


def hand(v):
    plastic, least, r = hasattr(v, "alpha"), 0.95 * v.t, (D - v.t) / 2
    short, long = (v.E, v.E_long) if plastic else (210e9, 210e9)
    hot = v.long if plastic else min(v.hot, v.f_y) / v.f_m
    pulled, buried = (v.short, v.long) if plastic else (v.f_y / v.f_m, 0.85 * (v.f_y / v.f_m + hot))
    second, water, thin = (
        pi * (D**4 - (D - 2 * v.t) ** 4) / 64,
        1e4 * (DEPTH - TABLE),
        (D - least) / (2 * least),
    )
    wavenumber = {E: (v.f_kv * v.f_E * v.k_v * D / (4 * E * second)) ** 0.25 for E in (short, long)}
    reaction = {
        E: exp(-pi / 4) * sin(pi / 4) * lam**2 * E * second * v.f_R / (D * R) for E, lam in wavenumber.items()
    }
    collapse = {E: 2 * E / (1 - v.nu**2) * (least / (D - least)) ** 3 for E in (short, long)}
    top, bed, load = arc(180), arc(120), v.f_Q * v.f_Qu * v.load
    flexible = r**3 / (long * v.t**3 / 12)

    def stress(E, axial, hoop=0.0, direct=0.0, indirect=1.0, radius=R):
        """`direct` and `indirect` are what rerounding leaves of each load."""
        bending = v.f_M * v.f_install * v.f_R * E * D / (2 * radius)
        places = (
            (1, bed.near + top.far, bed.near),
            (-1, top.near + bed.far, bed.far),
            (0, top.side + bed.side, bed.side),
        )
        rings = [
            (sign, (k * direct * load + k_i * indirect * reaction[E]) * D * r * 6 / v.t**2)
            for sign, k, k_i in places
        ]
        if plastic:
            return max(abs(axial) + v.alpha * bending, abs(hoop) + v.alpha * rings[0][1])
        return max(
            mises(axial + sign * bending, hoop + face * ring) for sign, ring in rings for face in (1, -1)
        )

    def hoop(factor, pressure, density):
        head = max(factor * G * density * depth - 1e4 * (depth - TABLE) for depth in (TABLE, DEPTH))
        return (factor * pressure + head) * thin

    def heated(share, hoop, *rerounded):
        thermal = v.f_T * v.expansion * v.heat * long
        return max(stress(long, share * hoop - part, hoop, *rerounded) for part in (0, thermal)), buried

    force = pulls(v, wavenumber[short], reaction[short])
    tension = v.f_pull * v.f_install / (pi * (D - least) * least)
    rerounded = [1 / (1 + 2 * v.p * k * flexible) for k in (top.dy + bed.dy, bed.dy)]
    growth, side = 1 / (1 - water / collapse[long]), v.load * (1 - sin(v.phi_fluid))
    deflection = ((top.dy + bed.dy) * load - 2 * bed.dx * side + bed.dy * reaction[long]) * D * flexible
    alone, in_use = hoop(v.f_p, v.p, 1200), hoop(v.f_pc, v.p, 1200)
    passes, greatest = fluid(v)
    shallow = v.least_cover
    found = {
        "hdd.1a": (stress(short, tension * force[0], indirect=0, radius=v.rollers), pulled),
        "hdd.1b.maxima": (stress(short, tension * max(force)), pulled),
        "hdd.1b.stations": (stress(short, tension * max(force[1:5])), pulled),
        "hdd.2.hoop": (alone, hot),
        "hdd.2.test": (hoop(v.f_test, v.test, 1000), v.short if plastic else v.f_y / v.f_m_test),
        **({} if plastic else {"hdd.2.membrane": (alone * 3**0.5 / 2, 1.1 * hot)}),
        "hdd.implosion.pullback": (greatest, collapse[short] / v.f_short),
        "hdd.implosion.service": (water, collapse[long] / v.f_long),
        "hdd.fluid.balance": (v.f_water * water, v.fluid * DEPTH),
        "stability.flotation": (
            v.f_float * 1e4 * pi * D**2 / 4,
            G * v.density * pi * (D - v.t) * v.t + (20e3 * shallow - 1e4 * (shallow - TABLE)) * D,
        ),
    }
    for key, pair in {
        "3": (stress(long, 0, direct=1), buried),
        "4": heated(0.5, in_use, *rerounded),
        "restrained": heated(v.nu, in_use, *rerounded),
        "drained": heated(v.nu, -water * thin, growth, growth),
        "deflection": (deflection, v.deflection * D),
        "piggability": (deflection, v.pig * D),
        "deflection_drained": (growth * deflection, v.deflection * D),
    }.items():
        found |= {f"hdd.{key}.maxima": pair, f"hdd.{key}.stations": pair}
    # In a cold line the groundwater relieves the tension, so the top of a bend may be the worse.
    above = 1e4 * (SLOPE * sin(ANGLE) - TABLE)
    at_the_top = heated(v.nu, -above * thin, *[1 / (1 - above / collapse[long])] * 2)
    found["hdd.drained.stations"] = max(found["hdd.drained.stations"], at_the_top)
    if plastic:
        return found | passes

    def wrinkling(strain, outside, load, radius=R):
        bending = v.f_M * v.f_install * v.f_R * D / (2 * radius)
        return strain + bending, wrinkling_strain(D, v.t, -outside, load * D, v.f_y)

    indirect, fluid_at_rest = bed.dy * reaction[long], v.fluid * DEPTH
    worse = max(
        wrinkling(v.f_T * v.expansion * max(v.heat, 0), water, (top.dy + bed.dy) * load + indirect),
        wrinkling(-v.nu * fluid_at_rest * (r - v.t / 2) ** 2 / (r * v.t * long), fluid_at_rest, indirect),
        key=lambda pair: pair[0] / pair[1],
    )
    found["hdd.local_buckling_rollers"] = wrinkling(0, 0, 0, v.rollers)
    return found | passes | dict.fromkeys(both("local_buckling"), worse)


def factors(**named):
    return {symbol: (f"factors.{key}", value, "%" * (value < 1)) for symbol, (key, value) in named.items()}


def material(**named):
    return {symbol: (f"pipe.material.{key}", *rest) for symbol, (key, *rest) in named.items()}


END = {"level": "0 m", "angle": "12 deg", "radius": "450 m"}
FIXED = {
    "kind": "hdd",
    "pipe": {"outside_diameter": "324 mm", "wall_tolerance": "5 %", "contents_density": "1200 kg/m3"},
    "bore": {"entry": END | {"x": "0 m"}, "exit": END | {"x": "320 m"}, "lowest_level": "-18 m"},
    "pullback": {"ballast": "30 %"},
    "fluid": {
        "pilot": {"hole_diameter": "300 mm", "string_diameter": "100 mm", "flow": "400 l/min"},
        "ream": [
            {"hole_diameter": "440 mm", "string_diameter": "100 mm", "flow": "1200 l/min", "loss": "20 %"}
        ],
        "pullback": {"hole_diameter": "440 mm", "flow": "600 l/min", "loss": "20 %"},
    },
    "ground": {
        "water_level": "-3 m",
        "water_unit_weight": "10 kN/m3",
        "layer": [
            {"top": "0 m", "unit_weight": "20 kN/m3", "friction_angle": "32 deg", "cohesion": "6 kPa"}
            | {"name": "Sand", "poisson_ratio": 0.3}
        ],
    },
    "analysis": {"beam": False},
}
SHARED = factors(
    f_test=("test_pressure", 1.0),
    f_pull=("pull", 1.4),
    f_R=("radius", 1.1),
    f_Q=("soil_load", 1.5),
    f_Qu=("soil_load_uncertainty", 1.1),
    f_kv=("subgrade_modulus", 1.6),
    f_E=("soil_modulus", 1.25),
    f_weight=("soil_weight", 1.1),
    f_c=("cohesion", 1.4),
    f_phi=("friction_angle", 1.1),
    zone=("plastic_zone", 0.5),
    f_water=("groundwater", 1.1),
    f_float=("flotation", 1.1),
    f_short=("short_term_implosion", 1.5),
    f_long=("long_term_implosion", 3.0),
    pig=("piggability_limit", 0.06),
) | {
    "f_1": ("pullback.roller_friction", 0.1, ""),
    "f_2": ("pullback.fluid_friction", 50.0, "Pa"),
    "f_3": ("pullback.wall_friction", 0.2, ""),
    "ballast": ("pullback.ballast_unit_weight", 9806.65, "N/m3"),
    "fluid": ("fluid.unit_weight", 11.1e3, "N/m3"),
    "yield_point": ("fluid.yield_point", 14.0, "Pa"),
    "viscosity": ("fluid.plastic_viscosity", 0.04, "Pa*s"),
    "phi_fluid": ("fluid.friction_angle", radians(15), "rad"),
    "loss": ("fluid.pilot.loss", 0.2, "%"),
    "least_cover": ("fluid.least_cover", 5.0, "m"),
}


def job(grade, wall, pressure, rollers, usual, own, **given):
    symbols = "f_p", "f_pc", "f_T", "f_install", "f_M", "deflection"
    keys = "pressure", "combined_pressure", "temperature", "installation", "moment", "deflection_limit"
    given |= {
        "t": ("pipe.wall_thickness", wall, "m"),
        "p": ("service.pressure", pressure, "Pa"),
        "test": ("service.test_pressure", 1.4 * pressure, "Pa"),
        "heat": ("service.temperature_change", 30.0, "K"),
        "rollers": ("pullback.roller_radius", rollers, "m"),
        "load": ("soil.factors.top_load", 40e3, "Pa"),
        "E_soil": ("ground.layer.0.young_modulus", 150e6, "Pa"),
        "k_v": ("soil.factors.bearing_modulus", 5e7, "N/m3"),
    }
    defaults = factors(**dict(zip(symbols, zip(keys, usual, strict=True), strict=True))) | own | SHARED
    return Job(FIXED | {"pipe": FIXED["pipe"] | {"material": grade}}, given, defaults, hand, 3e-3)


def polyethylene(grade, *values):
    own = material(
        E=("short_term_modulus", values[0], "Pa"),
        E_long=("long_term_modulus", values[1], "Pa"),
        short=("short_term_strength", values[2], "Pa"),
        long=("long_term_strength", values[3], "Pa"),
        alpha=("bending_share", 0.65, ""),
        nu=("poisson_ratio", 0.4, ""),
        expansion=("thermal_expansion", 1.6e-4, "1/K"),
        density=("density", 955.0, "kg/m3"),
    )
    return job({"grade": grade}, 0.03, 6e5, 40.0, (1.0, 1.0, 1.0, 1.0, 1.4, 0.08), own)


STEEL = job(
    {},
    0.007,
    5e6,
    300.0,
    (1.25, 1.15, 1.1, 1.1, 1.15, 0.15),
    factors(f_m=("material", 1.1), f_m_test=("material_at_test", 1.0))
    | {"hot": ("factors.hot_yield_strength", 360e6, "Pa")},
    **material(
        f_y=("yield_strength", 360e6, "Pa"),
        nu=("poisson_ratio", 0.3, ""),
        expansion=("thermal_expansion", 1.2e-5, "1/K"),
        density=("density", 7850.0, "kg/m3"),
    ),
)
PE100, PE80 = polyethylene("PE100", 975e6, 350e6, 10e6, 8e6), polyethylene("PE80", 900e6, 300e6, 8e6, 6.4e6)


def test_every_factor_and_limit():
    results = STEEL.agrees()
    assert "1.25 on pressure" in results.basis[1]
    assert results.values["pilot_gradient"] == approx(Annulus(0.05, 0.15, 14, 0.04).gradient(0.8 * 400 / 6e4))
    found = checks(STEEL.agrees_with_other_factors(hot=300e6, heat=-40.0, f_m=1.3, f_m_test=1.2))
    assert [terms(found[key])["γ_m"] for key in ("2.hoop", "2.test")] == [1.3, 1.2]
    PE100.agrees(E_soil=2e9)  # so stiff that the cover limits the fluid's pressure
    PE80.agrees(heat=-40.0, load=5e3)
    PE100.agrees_with_other_factors()


def both(*keys):
    return [f"hdd.{key}.{method}" for key in keys for method in ("maxima", "stations")]


@pytest.mark.parametrize(
    ("ids", "knob"),
    [
        (["hdd.1a"], ("rollers", 20, 300)),
        (["hdd.1b.maxima"], ("f_M", 1, 10)),
        (["hdd.1b.stations"], ("f_M", 1, 10)),
        (["hdd.2.hoop"], ("p", 0, 1e8)),
        (["hdd.2.membrane"], ("p", 0, 1e8)),
        (["hdd.2.test"], ("test", 0, 1e8)),
        (both("3"), ("load", 1e3, 1e6)),
        *((both(key), ("heat", 0, 300)) for key in ("4", "restrained", "drained")),
        *((both(key), ("load", 1e3, 1e7)) for key in ("deflection", "piggability", "deflection_drained")),
        (["hdd.local_buckling_rollers"], ("rollers", 5, 300)),
        (both("local_buckling"), ("heat", 0, 1000)),
        (["hdd.implosion.pullback"], ("t", 0.002, 0.01)),
        (["hdd.implosion.service"], ("t", 0.003, 0.01)),
        (["hdd.fluid.balance"], ("f_water", 1, 2)),
        *(([f"hdd.fluid.{key}"], ("yield_point", 1, 500)) for key in ("pilot", "ream_1", "pullback")),
    ],
)
def test_each_check_turns_at_its_limit(ids, knob):
    STEEL.turns(ids, *knob)


def test_flotation_turns_at_its_limit():
    flooded = replace(PE100, fixed=PE100.fixed | {"ground": FIXED["ground"] | {"water_level": "0 m"}})
    cover = (1.1 * 1e4 * pi * D**2 / 4 - G * 955 * pi * (D - 0.03) * 0.03) / (1e4 * D)
    for share, passes in ((1.02, True), (0.97, False)):
        assert checks(flooded.run(least_cover=share * cover))["stability.flotation"].passed == passes


@pytest.mark.parametrize(("used", "warned"), [(0.99, False), (1.01, True)])
def test_a_wall_that_holds_only_with_a_low_factor_on_pressure_is_warned_of(used, warned):
    (low, limit), (high, _) = (STEEL.by_hand(p=p)["hdd.2.hoop"] for p in (0, 1))
    assert warns(STEEL.run(f_p=1.0, p=(used * limit - low) / (high - low)), "With the usual 1.25") == warned


@pytest.mark.parametrize(("heat", "warned"), [(10.0, False), (10.1, True)])
def test_warm_polyethylene_is_warned_of(heat, warned):
    assert warns(PE100.run(heat=heat), "Warm PE") == warned


def test_turbulent_flow_needs_the_pressure_of_blasius():
    # Water-thin fluid. Darcy and Weisbach on the hydraulic diameter, with f = 0.316/Re^¼.
    speed, density = 400 / 6e4 * 0.8 / (pi * (0.15**2 - 0.05**2)), 11.1e3 / G
    gradient = 0.316 / (density * speed * 0.2 / 1e-3) ** 0.25 * density * speed**2 / 0.4
    assert STEEL.run(yield_point=0.0, viscosity=1e-3).values["pilot_gradient"] == approx(gradient)
