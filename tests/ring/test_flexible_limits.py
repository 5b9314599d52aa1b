"""AS/NZS 2566.1 against the formulas of its worked example, worked out again here."""

from dataclasses import replace
from math import pi

import pytest
from pytest import approx
from ring.by_hand import G, Job
from ring.cases import check, failed, run, warns


def hand(v):
    mean = v.D - v.t
    short, long = (modulus * v.t**3 / 12 / mean**3 for modulus in (v.E, v.E_long))
    ratio = 2 * 0.2 / v.D
    design = ratio / (1.154 + 0.444 * ratio)
    soil = 1.44 / (design + (1.44 - design) * v.E_e / 3e6) * v.E_e
    live = max(1.4 - 0.15 * v.H, 1.1) * 60e3 / (0.35 + 1.45 * v.H) ** 2
    deflection = v.K * (19e3 * v.H + v.dead + live) / (8 * long + 0.061 * soil)
    strain = (3.33 * long / soil + 0.00136) / (1.11 * long / soil + 0.000151) * deflection * v.t / mean
    allowed, submerged = 2 * v.hoop * v.t / mean, 19e3 * (v.G_s - 1) / v.G_s
    load = v.water * (v.D / 2 + v.H + 1) + submerged * (v.D / 2 + v.H) + v.dead + live
    combined = v.p / (v.n_p * allowed) + max(1 - v.p / 3e6, 0) * strain / (v.n_b * v.strain)

    def buckling(stiffness):
        return max(24 * stiffness / (1 - v.nu**2), (v.H >= 0.5) * (stiffness * soil**2) ** (1 / 3)) / v.F_s

    weight = G * v.density * pi * mean * v.t + submerged * v.H * v.D
    return {
        "as2566.stiffness_short_term": (1250, short),
        "as2566.stiffness_long_term": (625, long),
        "as2566.cover": (v.least, v.H),
        "as2566.flexible": (long, 7500 * soil / 1e6),
        "as2566.deflection": (deflection, v.deflection),
        "as2566.strain": (strain, v.strain),
        "as2566.pressure": (v.p, allowed),
        "as2566.combined": (combined, 1 / v.n),
        "as2566.buckling": (load, buckling(long)),
        "as2566.buckling_vacuum": (load + v.vacuum, buckling(short)),
        "stability.flotation": (v.f_float * v.water * pi * v.D**2 / 4, weight),
    }


def material(*values):
    keys = {
        "E": ("young_modulus", "Pa"),
        "E_long": ("long_term_modulus", "Pa"),
        "nu": ("poisson_ratio", ""),
        "hoop": ("allowable_hoop_stress", "Pa"),
        "deflection": ("allowable_deflection", "%"),
        "strain": ("allowable_strain", "%"),
        "density": ("density", "kg/m3"),
    }
    pairs = zip(keys.items(), values, strict=True)
    return {symbol: (f"pipe.material.{key}", value, unit) for (symbol, (key, unit)), value in pairs}


JOB = Job(
    {
        "kind": "as2566",
        "pipe": {"material": {"grade": "PE100"}},
        "trench": {
            "unit_weight": "19 kN/m3",
            "native_modulus": "3 MPa",
            "side_clearance": "0.2 m",
            "water_depth": "-1 m",
        },
        "traffic": {"vehicle": {"axle_loads": ["60 kN"]}},
    },
    {
        "D": ("pipe.outside_diameter", 0.4, "m"),
        "t": ("pipe.wall_thickness", 0.02, "m"),
        "H": ("trench.cover", 1.2, "m"),
        "E_e": ("trench.embedment_modulus", 7e6, "Pa"),
        "p": ("service.pressure", 5e5, "Pa"),
        "vacuum": ("service.vacuum", 50e3, "Pa"),
        "dead": ("service.surcharge", 5e3, "Pa"),
    },
    material(950e6, 260e6, 0.4, 8e6, 0.075, 0.04, 955.0)
    | {
        "least": ("trench.required_cover", 0.6, "m"),
        "water": ("trench.water_unit_weight", 10e3, "N/m3"),
        "G_s": ("trench.specific_gravity", 2.65, ""),
        "K": ("trench.bedding_constant", 0.1, ""),
        "n_p": ("factors.pressure", 1.25, ""),
        "n_b": ("factors.bending", 2.0, ""),
        "n": ("factors.combined", 1.25, ""),
        "F_s": ("factors.buckling", 2.5, ""),
        "f_float": ("factors.flotation", 1.1, ""),
    },
    hand,
)
KNOBS = {
    "as2566.stiffness_short_term": ("t", 0.002, 0.05),
    "as2566.stiffness_long_term": ("t", 0.002, 0.05),
    "as2566.cover": ("H", 0.1, 1),
    "as2566.flexible": ("t", 0.002, 0.09),
    "as2566.pressure": ("p", 0, 5e6),
    "as2566.combined": ("p", 0, 5e6),
    "stability.flotation": ("H", 0.05, 1),
}


def test_every_factor_and_limit():
    assert "No partial factor acted" in JOB.agrees().basis[1]
    JOB.agrees_with_other_factors()
    for cover in (0.499, 0.5, 3.0):
        JOB.agrees(H=cover)
    steel = material(210e9, 210e9, 0.3, 0.72 * 290e6, 0.05, 290e6 / 210e9, 7850.0)
    fixed = JOB.fixed | {"pipe": {"material": {"grade": "L290"}}}
    replace(JOB, fixed=fixed, defaults=JOB.defaults | steel).agrees(t=0.003, H=0.45)


@pytest.mark.parametrize("id", JOB.by_hand())
def test_each_check_turns_at_its_limit(id):
    JOB.turns([id], *KNOBS.get(id, ("dead", 0, 1e7)))


@pytest.mark.parametrize("symbol", ["n_p", "n_b"])
def test_a_greater_margin_does_not_strengthen_a_grade(symbol):
    results = JOB.run(**{symbol: 2.02 if symbol == "n_b" else 1.26})
    assert check(results, "combined").demand == approx(JOB.by_hand()["as2566.combined"][0])
    assert warns(results, "counts in its place")


@pytest.mark.parametrize("thinner", [{"corrosion_allowance": "2 mm"}, {"wall_tolerance": "25 %"}])
def test_a_thinner_wall_does_not_make_a_stiff_pipe_flexible(thinner):
    pipe = {
        "inside_diameter": None,
        "outside_diameter": "600 mm",
        "wall_thickness": "8 mm",
        "material": "L290",
    }
    assert "flexible" not in failed(run("as2566", pipe=pipe | {"wall_thickness": "6 mm"}))
    assert "flexible" in failed(run("as2566", pipe=pipe | thinner))


@pytest.mark.parametrize(("depth", "wet"), [("1.306 m", True), ("1.307 m", False), (None, False)])
def test_only_water_that_reaches_the_pipe_buoys_it(depth, wet):
    assert bool(check(run("as2566", trench={"water_depth": depth}), "flotation").demand) == wet


@pytest.mark.parametrize(
    ("diameters", "least"),
    [
        ((75, 150), (75, 100, 100)),
        ((151, 300), (100, 150, 150)),
        ((301, 450), (100, 200, 150)),
        ((451, 900), (150, 300, 150)),
        ((901, 1500), (150, 350, 200)),
        ((1501,), (150, 1501 / 4, 300)),
    ],
)
def test_the_least_embedment(diameters, least):
    # Row one is the worked example's. The rest is Fig. 3.1 from memory, so this only guards it from change.
    for diameter in diameters:
        results = JOB.run(D=diameter / 1e3)
        found = [results.values[f"{key}_required"] for key in ("bedding", "side_clearance", "overlay")]
        assert found == approx([size / 1e3 for size in least])
        (bedding,) = (one for one in results.derived if one.name == "bedding_required")
        assert (bedding.basis == "from memory") == (diameter > 150)
        assert not warns(results, "75 mm and more")
    assert warns(JOB.run(D=0.074), "75 mm and more")
