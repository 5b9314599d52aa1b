"""The ring case against the formulas of its manual page, worked out again here."""

from math import pi, sin

import pytest
from pytest import approx
from ring.by_hand import Job, arc, mises, wrinkling_strain
from ring.cases import check, failed, ring, warns


def hand(v):
    r, least = (v.D - v.t) / 2, 0.9 * v.t
    flexible, modulus, mean = r**3 / (210e9 * v.t**3 / 12), v.t**2 / 6, v.D - least
    top, bed, wall = arc(180), arc(70), arc(120)
    soil = v.f_soil * v.q * v.D
    direct, side = soil + v.f_traffic * v.traffic * v.D, 0.4 * soil * sin(pi / 3)
    collapse, outside = 2 * 210e9 / 0.91 * (least / mean) ** 3, max(-v.p, 0)

    def stresses(p, axial):
        f_d, f_i = (
            1 / (1 + 2 * p * k * flexible if p > 0 else 1 + p / collapse) for k in (top.dy + bed.dy, bed.dy)
        )
        moments = (
            f_d * ((bed.near + top.far) * direct + 2 * wall.side * side) + f_i * bed.near * v.Q_i,
            f_d * ((top.near + bed.far) * direct + 2 * wall.side * side) + f_i * bed.far * v.Q_i,
        )
        bending, hoop = max(moments) * r / modulus, (v.f_p if p > 0 else 1) * p * mean / (2 * least)
        axial = hoop / 2 if axial is None else axial
        signs = [(a, b) for a in (1, -1) for b in (1, -1)]
        return (
            bending,
            max(mises(axial + a * v.bending, hoop + b * bending, 20e6) for a, b in signs),
            abs(hoop),
        )

    def wrinkling(p, axial):
        poisson = 0.3 * p * (r - v.t / 2) ** 2 / (r * v.t)
        load = (top.dy + bed.dy) * direct + bed.dy * v.Q_i
        return max(v.bending + poisson - axial, 0) / 210e9, wrinkling_strain(v.D, v.t, p, load, v.f_y)

    bending, combined, hoop = stresses(v.p, None)
    signed, membrane = hoop if v.p > 0 else -hoop, 1.1 * min(v.hot, v.f_y) / v.f_m
    limit = v.shakedown * (v.f_y + min(v.hot, v.f_y)) / v.f_m
    deflection = ((top.dy + bed.dy) * direct + bed.dy * v.Q_i - 2 * wall.dx * side) * flexible
    deflection /= 1 - outside / collapse
    critical = 0.6 * (210e9 * v.t**3 / 12 / (2 * r) ** 3) ** 0.33 * v.soil_modulus**0.67
    found = {
        "nen3650.ring_bending": (bending, limit),
        "nen3650.combined_stress": (combined, limit),
        "nen3650.hoop_stress": (hoop, min(v.hot, v.f_y) / v.f_m),
        "nen3650.membrane_stress": (mises(signed / 2, signed, 20e6), membrane),
        "nen3650.local_buckling": wrinkling(v.p, signed / 2),
        "nen3650.deflection": (deflection, v.deflection * v.D),
        "nen3650.piggability": (deflection, v.pig * v.D),
        "nen3650.implosion": (outside, collapse / v.f_implosion),
        "en1295.buckling": ((direct + v.Q_i) / v.D + outside, critical / v.f_buckling),
    }
    if v.p > 0:
        found["nen3650.membrane_stress_depressurised"] = mises(0, 0, 20e6), membrane
        found["nen3650.local_buckling_depressurised"] = wrinkling(0, 0)
        for name, stress in zip(("ring_bending", "combined_stress"), stresses(0, 0), strict=False):
            found[f"nen3650.{name}_depressurised"] = stress, limit
    return found


JOB = Job(
    {
        "kind": "ring",
        "pipe": {"wall_tolerance": "10 %"},
        "load": [{"lateral_ratio": 0.4, "shear_stress": "20 MPa"}],
    },
    {
        "D": ("pipe.outside_diameter", 0.61, "m"),
        "t": ("pipe.wall_thickness", 0.01, "m"),
        "f_y": ("pipe.material.yield_strength", 360e6, "Pa"),
        "q": ("load.0.soil_pressure", 40e3, "Pa"),
        "traffic": ("load.0.traffic.pressure", 20e3, "Pa"),
        "Q_i": ("load.0.indirect_load", 8e3, "N/m"),
        "p": ("load.0.pressure", 5e6, "Pa"),
        "bending": ("load.0.bending_stress", 90e6, "Pa"),
        "soil_modulus": ("load.0.soil_modulus", 5e6, "Pa"),
    },
    {
        "f_soil": ("load.0.soil_factor", 1.0, ""),
        "f_traffic": ("load.0.traffic_factor", 1.0, ""),
        "f_p": ("load.0.pressure_factor", 1.0, ""),
        "f_m": ("nen3650.material_factor", 1.1, ""),
        "shakedown": ("nen3650.shakedown_factor", 0.85, ""),
        "hot": ("nen3650.hot_yield_strength", 360e6, "Pa"),
        "deflection": ("nen3650.deflection_limit", 0.15, "%"),
        "pig": ("nen3650.piggability_limit", 0.06, "%"),
        "f_implosion": ("nen3650.implosion_factor", 3.0, ""),
        "f_buckling": ("buckling_factor", 3.0, ""),
    },
    hand,
)


@pytest.mark.parametrize("pressure", [5e6, -1e5])
def test_every_factor_and_limit(pressure):
    assert "No partial factor acted" in JOB.agrees(p=pressure).basis[1]
    assert "1.03 on soil" in JOB.agrees_with_other_factors(p=pressure, hot=300e6).basis[1]


@pytest.mark.parametrize(
    ("id", "knob"),
    [
        ("nen3650.ring_bending", ("Q_i", 0, 1e6)),
        ("nen3650.combined_stress", ("bending", 0, 1e9)),
        ("nen3650.ring_bending_depressurised", ("q", 1e3, 1e6)),
        ("nen3650.combined_stress_depressurised", ("q", 1e3, 1e6)),
        ("nen3650.hoop_stress", ("p", 1e5, 5e7)),
        ("nen3650.membrane_stress", ("p", 1e5, 5e7)),
        ("nen3650.membrane_stress_depressurised", ("f_m", 1, 20)),
        ("nen3650.local_buckling", ("bending", 0, 5e9)),
        ("nen3650.local_buckling_depressurised", ("bending", 0, 5e9)),
        ("nen3650.deflection", ("Q_i", 0, 1e7)),
        ("nen3650.piggability", ("Q_i", 0, 1e7)),
        ("nen3650.implosion", ("p", -1e6, -1e3)),
        ("en1295.buckling", ("soil_modulus", 1e3, 1e7)),
    ],
)
def test_each_check_turns_at_its_limit(id, knob):
    JOB.turns([id], *knob)


@pytest.mark.parametrize(("given", "left"), [(150, 150 - 0.3 * 180), (-50, -50 - 0.5 * 180)])
def test_a_given_axial_stress_loses_the_part_of_the_pressure_that_leaves_the_worse(given, left):
    results = ring({"pressure": "6 MPa", "axial_stress": f"{given} MPa"})
    assert check(results, "combined_stress_depressurised").demand == approx(abs(left) * 1e6)


@pytest.mark.parametrize(("used", "warned"), [(0.99, False), (1.01, True), (1.24, True), (1.26, False)])
def test_a_wall_that_holds_only_without_the_factor_on_pressure_is_warned_of(used, warned):
    pressure = used / 1.25 * 360 / 1.1 / 30
    assert warns(ring({"pressure": f"{pressure} MPa"}), "With NEN 3650's 1.25") == warned


def test_the_new_wall_is_rerounded_less():
    load, pipe = {"pressure": "8 MPa", "direct_load": "60 kN/m"}, {"corrosion_allowance": "3 mm"}
    found = check(ring(load, pipe), "ring_bending")
    assert found.demand == check(ring(load), "ring_bending").demand
    assert found.demand > check(ring(load, {"wall_thickness": "7 mm"}), "ring_bending").demand
    assert found.title.endswith("new wall")


@pytest.mark.parametrize(("modulus", "fails"), [("50.1 GPa", set()), ("49.9 GPa", {"material"})])
def test_the_limits_of_steel_pass_no_plastic(modulus, fails):
    assert failed(ring({}, {"material": {"yield_strength": "10 MPa", "young_modulus": modulus}})) == fails


@pytest.mark.parametrize(
    ("key", "limit"), [("axial_stress", 360), ("axial_stress", -360), ("shear_stress", 207.85)]
)
@pytest.mark.parametrize(("used", "fails"), [(0.99, set()), (1.01, {"membrane_stress"})])
def test_a_section_that_yields_right_through_fails(key, limit, used, fails):
    # 1.1 R_e/γ_m is R_e, which is R_e/√3 in shear.
    assert failed(ring({key: f"{used * limit} MPa"})) == fails


def test_a_profiled_wall_is_not_assessed_for_local_buckling():
    wall = {"second_moment": "900 mm4/mm", "section_modulus": "90 mm3/mm"}
    results = ring({"bending_stress": "100 MPa"}, {"wall": wall})
    assert not any("local_buckling" in one.id for one in results.checks)
    assert any(text.startswith("Local buckling") for text in results.not_assessed)
