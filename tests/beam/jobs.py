"""Random, realistic jobs with bends, slopes, water, spans and supports, and changes that must not matter."""

from copy import deepcopy

import numpy as np
from beam.cases import run_data
from common import used

SIZES = ((0.1683, 0.0071), (0.2191, 0.0063), (0.3239, 0.0079), (0.508, 0.0088), (0.610, 0.0119))
SOILS = (
    {"model": "ala", "unit_weight": "18 kN/m3", "friction_angle": "32 deg"},
    {"model": "ala", "unit_weight": "16 kN/m3", "cohesion": "20 kPa"},
    {"model": "nen3650", "unit_weight": "18 kN/m3", "friction_angle": "30 deg", "young_modulus": "15 MPa"},
)


def job(seed, reverse=False, history=False, code=None):
    """With `history` the soil changes by stage, the pipe meets the ground, and heat varies along it.
    `code` names one that judges the job, as "pe" does by the pipe's material, or adds "fatigue"."""
    random = np.random.default_rng(seed)

    def pick(choices):
        return choices[random.integers(len(choices))]

    def chance(fraction):
        return random.random() < fraction

    diameter, wall = pick(SIZES)
    turn, slope = np.radians(pick((0, 0, 20, 45, 90))), pick((0.0, 0.0, 0.05, 0.25))
    first, second = np.array([1, 0, slope]), np.array([np.cos(turn), np.sin(turn), slope * chance(0.5)])
    first, second = (60 * way / np.linalg.norm(way) for way in (first, second))
    points = [dict(zip("xyz", place.tolist(), strict=True)) for place in (0 * first, first, first + second)]
    angle, radius = np.arccos(min(first @ second / 3600, 1.0)), pick((5, 10, 30)) * diameter
    points[1]["radius"] = radius
    length = 120 - radius * (2 * np.tan(angle / 2) - angle)

    def at(chainage):
        return f"{length - chainage if reverse else chainage:.9f} m"

    def stretch(start, end):
        return dict(zip(("from", "to"), (at(start), at(end))[:: -1 if reverse else 1], strict=True))

    ends = [pick(("infinite", "infinite", "fixed")) for _ in range(2)]
    route = {
        "unit": "m",
        "points": points[::-1] if reverse else points,
        "ends": ends[::-1] if reverse else ends,
    }
    route["cover"] = f"{random.uniform(0.8, 2):.2f} m"
    if chance(0.4):
        route["water_depth"] = "0.2 m"
    soil, supports = [pick(SOILS)], []
    if chance(0.4):
        soil.append({"model": "none"} | stretch(85, 85 + random.uniform(15, 45) * diameter))
    if chance(0.4):
        supports.append({"at": at(88), "type": pick(("anchor", "guide", "rest"))})
    hoop = pick((0.0, 0.2, 0.4, 0.6)) * 360e6
    operation = {"name": "operation", "temperature_change": f"{pick((0, 20, 45))} K"}
    if hoop:
        operation["pressure"] = f"{2 * hoop * wall / diameter:.0f} Pa"
    trough = {"shape": "cosine", "centre": at(30), "width": f"{random.uniform(15, 35):.1f} m"}
    settlement = {
        "name": "settlement",
        "ground": [trough | {"settlement": f"{random.uniform(0.02, 0.3):.4f} m"}],
    }
    if chance(0.3):
        operation["point_load"] = [{"at": at(45), "force": ["0 kN", "0 kN", f"{-300 * diameter:.0f} kN"]}]
    data = {
        "pipe": {
            "outside_diameter": f"{diameter} m",
            "wall_thickness": f"{wall} m",
            "material": "L360",
            "coating": {"type": "polyethylene"},
            "contents_density": f"{pick((0, 60, 1000))} kg/m3",
            "law": pick(("annex_a", "fibre", "elastic")),
        },
        "route": route,
        "soil": soil,
        "support": supports,
        "checks": {"codes": pick((["en1993"], ["nen3650"], ["ala"], ["en1993", "nen3650"]))},
        "stage": [operation, settlement],
    }
    if chance(0.4):
        data["combinations"] = {"soil": ["mean"]}
    if code == "pe":
        data["pipe"] |= {"material": "PE100", "wall_thickness": f"{diameter / 11} m", "law": "elastic"}
        operation |= {"pressure": f"{hoop / 200:.0f} Pa", "temperature_change": f"{pick((-15, 0, 10))} K"}
        operation.pop("point_load", None)
    elif code == "fatigue":
        data["cycle"] = [{"between": ["operation", "shut in"], "count": 2000}]
        data["stage"].insert(1, {"name": "shut in", "pressure": "0 bar", "temperature_change": "-5 K"})
    elif code:
        data["checks"] = {"codes": [code], "zone": [stretch(20, 40) | {"location_class": pick((1, 2, 3))}]}
        if data["pipe"]["law"] != "elastic" and chance(0.5):
            data["checks"]["strain_based"] = True
    if not history:
        return data

    def profile(unit, *readings):
        return [
            {"at": at(x), "value": f"{value:.6f} {unit}"} for x, value in readings[:: -1 if reverse else 1]
        ]

    floor = {"model": "surface", "friction": pick((0.3, 0.6)), "stiffness": pick(("2 MPa", "30 MPa"))}
    start, cover = random.uniform(12, 22), float(route["cover"].split()[0])
    end, bed = start + random.uniform(25, 55) * diameter, -random.uniform(1.02, 1.2) * diameter
    scoured = profile("m", (start - 2, cover), (start, bed), (end, bed), (end + 2, cover))
    opened = pick(
        (
            {"soil": [floor | stretch(start, end)]},
            {"soil": [floor | stretch(start, end)], "cover": scoured},
            {"cover": scoured},
            {"soil": [{"model": "none", "fluid_unit_weight": "18 kN/m3"} | stretch(start, end)]},
        )
    )
    heat = float(operation["temperature_change"].split()[0])
    operation["temperature_change"] = profile("K", (0, heat / 3), (60, heat / 2), (100, heat))
    if chance(0.5):
        operation["surcharge"] = profile("kPa", (62, 0), (66, 40), (74, 40), (74, 0))
    data["stage"].insert(pick((1, 2)), {"name": "opened"} | opened)
    if chance(0.5):
        data["stage"].append(
            {"name": "filled", "soil": [soil[0] | stretch(start, end)], "cover": route["cover"]}
        )
    return data


def with_an_allowance(data):
    data["pipe"]["corrosion_allowance"] = "1.5 mm"


def with_every_code(data):
    data["checks"]["codes"] = list(dict.fromkeys(["en1993", "nen3650", "ala", *data["checks"]["codes"]]))


def with_greater_material_factors(data):
    data["checks"] |= {"en1993": {"material_factor": 1.15}, "nen3650": {"material_factor": 1.2}}


def with_a_millibar(data):
    stage = data["stage"][0]
    stage["pressure"] = f"{float(stage.get('pressure', '0 Pa').split()[0]) + 100} Pa"


def with_a_micrometre(data):
    data["stage"][0]["ground"] = [
        {"shape": "cosine", "centre": "50 m", "width": "20 m", "settlement": "0.001 mm"}
    ]


def with_smaller_steps(data):
    data["analysis"] = {"max_step": 0.04}


def with_a_stage_split(data):
    index = [stage["name"] for stage in data["stage"]].index("settlement")
    (trough,) = data["stage"][index]["ground"]
    trough["settlement"] = f"{float(trough['settlement'].split()[0]) / 2} m"
    data["stage"].insert(index + 1, deepcopy(data["stage"][index]) | {"name": "more settlement"})


def with_the_same_soil_again(data):
    data["stage"].insert(1, {"name": "the same soil", "soil": data["soil"]})


CANNOT_HELP = (with_an_allowance, with_every_code, with_greater_material_factors)
CANNOT_MATTER = (with_a_millibar, with_a_micrometre, with_smaller_steps, with_a_stage_split)


def verdict(data, change=None):
    """The status, and each check's highest utilisation."""
    data = deepcopy(data)
    if change:
        change(data)
    results = run_data(data)
    return results.status, used(results)


def breaches(seed, history=False, code=None):
    """Of the two laws, by one job. Two runs may each be off by the mesh tolerance of 2 %, and a check that
    is little used is not converged: so 4 % of a utilisation, or of a quarter, is allowed."""
    data = job(seed, history=history, code=code)
    status, usual = verdict(data)
    changes = (*CANNOT_HELP, *CANNOT_MATTER, *[with_the_same_soil_again] * history)
    others = {change.__name__: verdict(data, change) for change in changes}
    others["reversed"] = verdict(job(seed, reverse=True, history=history, code=code))
    for name, (other_status, other) in others.items():
        may_worsen = name in (change.__name__ for change in CANNOT_HELP)
        if "stopped" in (status, other_status):
            # Where a run stops, so do its checks.
            if status != other_status and (other_status == "pass" or not may_worsen):
                yield name, status, other_status
            continue
        for key in usual.keys() | other.keys():
            before, after = usual.get(key, 0.0), other.get(key, 0.0)
            if key == "stability.ring" and key not in other:
                after = other.get("en1993.LS3.ovalisation", 0.0)  # which takes its place
            slack = 0.04 * max(before, 0.25)
            if key.endswith("overall_buckling") and max(before, after) < 0.5:
                continue  # the mesh is made to show a buckle only from half its load
            if after < before - slack or (after > before + slack and not may_worsen):
                yield name, key, round(before, 3), round(after, 3)
