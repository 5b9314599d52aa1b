"""PRCI's method and ASTM F1962 on four crossings, against a separate calculation of the same formulas in US
units. It is no published example: none of a whole crossing could be opened. The four forces of the DR 11 pipe
are those of chapter 12 of PPI's Handbook of PE Pipe, quoted from memory. The tolerances cover the rounding of
the figures (f_o to 0.76), the bends' lengths in plan, which F1962 takes as R α, and the 70,343 psi of X70 for
70,000.
"""

from functools import cache
from math import radians

import pipebed
from pipebed.sections.codes import f1962
from verification import Row

TITLE = "Drilled crossings by PRCI and ASTM F1962"
LBF, PSI = 4.4482216152605, 6894.757293168
SAND = {"name": "Sand", "top": "0 m", "unit_weight": "18 kN/m3", "saturated_unit_weight": "20 kN/m3"}
SAND |= {"friction_angle": "32.5 deg", "young_modulus": "30 MPa", "compressible": False}


def crossing(code, pipe, ends, span, depth, mud, hole, water, service=None, **pullback):
    entry, exit = (dict(zip(("angle", "radius"), end, strict=True), level="0 m") for end in ends)
    return {
        "kind": "hdd",
        "checks": {"codes": [code]},
        "pipe": dict(zip(("outside_diameter", "wall_thickness", "material"), pipe, strict=True)),
        "bore": {"entry": entry | {"x": "0 m"}, "exit": exit | {"x": span}, "lowest_level": depth},
        "pullback": {"roller_radius": "1500 ft"} | pullback,
        "fluid": {
            "unit_weight": mud,
            "pilot": {"hole_diameter": "9 in", "string_diameter": "5 in", "flow": "100 gal/min"},
            "pullback": {"hole_diameter": hole, "flow": "150 gal/min"},
        },
        "service": service or {},
        "ground": {"water_level": water, "layer": [SAND]},
        "analysis": {"beam": False},
    }


CASES = {
    "12 in steel": crossing(
        "prci",
        ("12.75 in", "0.25 in", {"yield_strength": "35000 psi"}),
        (("20 deg", "1000 ft"), ("14 deg", "1200 ft")),
        *("1499.5 ft", "-100 ft", "12 lb/gal", "19 in", "-3 ft"),
        pipe_enters_at="entry",
        fluid_friction="0.05 psi",
    ),
    "30 in steel": crossing(
        "prci",
        ("30 in", "0.375 in", "X70"),
        (("12 deg", "3000 ft"), ("10 deg", "3000 ft")),
        *("2200 ft", "-115 ft", "12 lb/gal", "42 in", "-5 m"),
        {"pressure": "900 psi", "test_pressure": "1350 psi"},
    ),
    "24 in PE": crossing(
        "f1962",
        ("24 in", "2 in", "PE4710"),
        (("10 deg", "2297 ft"), ("15 deg", "1021 ft")),
        *("870 ft", "-35 ft", "93.6 pcf", "36 in", "-3 ft"),
        pipe_enters_at="entry",
        roller_friction=0.4,
        wall_friction=0.25,
        spare_length="100 ft",
    ),
    "400 mm PE": crossing(
        "f1962",
        ("400 mm", "23.7 mm", "PE100"),
        (("12 deg", "300 m"), ("12 deg", "300 m")),
        *("250 m", "-7.5 m", "12 kN/m3", "560 mm", "-1 m"),
        {"pressure": "4 bar", "test_pressure": "6 bar"},
        wall_friction=0.2,
    ),
}


@cache
def solved(name):
    results = pipebed.analyse(pipebed.case_from_data(CASES[name]))
    return results, {check.id: check for check in results.checks}


def term(check, symbol):
    return next(one.value for one in check.terms if one.symbol == symbol)


def rows():
    results, checks = solved(name := "12 in steel")
    (path,) = (table for table in results.tables if table.name == "path")
    pulls = next(column.cells for column in path.columns if column.name == "pull")
    for point, force, ours in zip("BCDEF", (6133, 25248, 44192, 58842, 65839), pulls[1:], strict=True):
        yield Row(name, f"pull at {point}", force, ours / LBF, 0.001, unit="lbf")
    yield Row(name, "F_b", 25652, results.values["allowable_bending_stress"] / PSI, 0.001, unit="psi")
    yield Row(name, "F_hc", 9812, results.values["critical_hoop_stress"] / PSI, 0.001, unit="psi")
    yield Row(name, "tension and bending", 0.691, checks["prci.tension_bending"].utilisation, 0.002)
    yield Row(name, "with outside pressure", 0.525, checks["prci.combined"].utilisation, 0.002)

    results, checks = solved(name := "30 in steel")
    yield Row(name, "pull", 322.4, results.values["prci_pull"] / LBF / 1e3, 0.001, unit="kip")
    for key, used in (("tension_bending", 0.425), ("hoop", 1.079), ("combined", 1.454)):
        yield Row(name, f"`prci.{key}`", used, checks[f"prci.{key}"].utilisation, 0.005)
    yield Row(name, "verdict", "fail", results.status)

    results, checks = solved(name := "24 in PE")
    for point, force in zip("abcd", (23811, 48052, 54816, 59256), strict=True):
        ours = results.values[f"f1962_pull_{point}"] / LBF
        yield Row(name, f"T_{point.upper()}", force, ours, 0.002, unit="lbf")
    yield Row(name, "ΔT", 2827, results.values["hydrokinetic_force"] / LBF, 0.001, unit="lbf")
    yield Row(name, "stress in the pullback", 511, checks["f1962.pull"].demand / PSI, 0.002, unit="psi")

    results, checks = solved(name := "400 mm PE")
    yield Row(name, "pull", 66.16, results.values["f1962_pull"] / 1e3, 0.002, unit="kN")
    for when, outside, critical in (("pullback", 159, 189.6), ("service", 96.0, 52.9)):
        check = checks[f"f1962.collapse.{when}"]
        yield Row(name, f"outside pressure, {when}", outside, check.demand / 1e3, 0.002, unit="kPa")
        yield Row(name, f"P_cr, {when}", critical, term(check, "P_cr") / 1e3, 0.007, unit="kPa")
    yield Row(
        name,
        "deflection at the floor",
        9.7,
        100 * term(checks["f1962.collapse.service"], "Δ"),
        0.01,
        unit="%",
    )
    yield Row(name, "verdict", "fail", results.status)

    alpha, beta = radians(10), radians(15)
    legs = f1962.Leg(401.07, 35, alpha), f1962.Leg(201.55, 0, 0), f1962.Leg(267.38, -35, beta)
    forces = f1962.pull(alpha, legs, f1962.Drag(61.55, 232.42, 0.4, 0.25, 100))
    for point, force, ours in zip("ABCD", (25610, 48530, 54680, 58410), forces, strict=True):
        yield Row("24 in PE of DR 11", f"T_{point}", force, ours, 0.001, unit="lbf")
