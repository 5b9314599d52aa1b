"""Small beam cases for the tests. Numbers are SI."""

import json
from math import pi

import numpy as np
from common import DATA

import pipebed
from pipebed.api.load import case_from_data

CASES = DATA / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text())

D, T, E, FY = 0.5, 0.01, 210e9, 360e6
R = (D - T) / 2
AREA = pi * (D**2 - (D - 2 * T) ** 2) / 4
INERTIA = pi * (D**4 - (D - 2 * T) ** 4) / 64
EI = E * INERTIA
WEIGHT = 7850 * 9.80665 * AREA
K = 4e6  # of linear springs, for Hetényi's closed forms
LAMBDA = (K / (4 * EI)) ** 0.25


def vector(unit, x=0.0, y=0.0, z=0.0):
    return [f"{float(part)!r} {unit}" for part in (x, y, z)]


def spring(resistance, displacement):
    return {"resistance": f"{resistance!r} N/m", "displacement": f"{displacement!r} m"}


def linear_soil(k, axial=0.0):
    """Springs that never yield, with no load on the ring."""
    transverse = dict.fromkeys(("lateral", "uplift", "bearing"), spring(100 * k, 100.0))
    return {
        "model": "springs",
        "unit_weight": "18 kN/m3",
        "direct_load": "0 kN/m",
        "axial": spring(100 * axial, 100.0),
        **transverse,
    }


SAND = {"model": "ala", "unit_weight": "18 kN/m3", "friction_angle": "33 deg"}
AIR = {"model": "none"}


def pipe(law="elastic", **material):
    return {
        "outside_diameter": f"{D} m",
        "wall_thickness": f"{T} m",
        "material": {"yield_strength": "360 MPa", **material},
        "coating": {"type": "fusion_bonded_epoxy"},
        "law": law,
    }


def straight(length, ends="infinite", **more):
    return {"unit": "m", "points": [{"x": 0}, {"x": length}], "cover": "1 m", "ends": ends, **more}


def case(route, soil, *stages, law="elastic", weight=False, **tables):
    tables["analysis"] = {"self_weight": weight} | tables.get("analysis", {})
    return case_from_data(
        {
            "pipe": pipe(law),
            "route": route,
            "soil": soil if isinstance(soil, list) else [soil],
            "stage": [{"name": f"stage {count}"} | stage for count, stage in enumerate(stages, 1)],
        }
        | tables
    )


def run(*arguments, **options):
    return pipebed.analyse(case(*arguments, **options))


def run_data(table):
    return pipebed.analyse(case_from_data(table))


def point_load(at, **parts):
    loads = {key: vector("N" if key == "force" else "N*m", *part) for key, part in parts.items()}
    return {"point_load": [{"at": f"{at} m", **loads}]}


def fault(at, *displacement):
    return {"ground": [{"shape": "fault", "at": f"{at} m", "displacement": vector("m", *displacement)}]}


def trough(centre, width, *displacement):
    shape = {"shape": "cosine", "centre": f"{centre} m", "width": f"{width} m"}
    return {"ground": [shape | {"displacement": vector("m", *displacement)}]}


def check(results, name):
    """The highest utilisation over all stages."""
    return max((one for one in results.checks if one.id == name), key=lambda one: one.utilisation)


def assembled(matrices):
    """The dense matrix of a chain of elements."""
    whole = np.zeros((6 * len(matrices) + 6,) * 2)
    for element, matrix in enumerate(matrices):
        whole[6 * element : 6 * element + 12, 6 * element : 6 * element + 12] += matrix
    return whole
