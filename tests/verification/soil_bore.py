"""The soil round a bored pipe at 17 verticals through sand, clay and peat, against a D-Geo Pipeline 16.1
calculation of a canal crossing. Loads are printed to 1 kPa. Most agree to that rounding, and all to one
unit of the last digit, but for the one row with a reason.
The formulas were chosen by comparison with this one calculation, and no second one has tested them. The
shape factor called "fitted" was fitted to these same moduli; the default, elastic one is up to 5.1 % low.
"""

import json
from math import asin, cos, radians, sin, sqrt, tan

from common import DATA

from pipebed.case.ground import Ground
from pipebed.case.pipe import PlainPipe
from pipebed.case.soil import NenSoil
from pipebed.soil import nen3650_bore
from pipebed.soil.models.base import Site
from pipebed.soil.nen3650 import Burial
from pipebed.soil.zone import bed_at
from verification import Row

TITLE = "Soil round a bored pipe"
REGRESSION = ("Loads", "Subgrade", "Factored")
CALCULATION = json.loads((DATA / "dgeo_calculation.json").read_text(encoding="utf-8"))
INPUTS, PRINTED = CALCULATION["inputs"], CALCULATION["printed"]
ROUNDING = 0.5
AVERAGED = (
    "On the safe side. Ours averages the soil over the cover. D-Geo Pipeline seems to go on "
    "to the axis, which gives 27.3 here, and no more than 0.52 kPa of difference at any vertical."
)
REASONS = {("top_load", 17): AVERAGED}
PIPE = PlainPipe(
    outside_diameter="267.02 mm",
    wall_thickness="1.8 mm",
    material={"grade": "S235", "young_modulus": "207 GPa"},
).build()


def _line(number):
    line = INPUTS["boundaries"][str(number)]
    return [{"at": f"{at} m", "value": f"{z} m"} for at, z in zip(line["L_m"], line["level_m"], strict=True)]


def _layer(number, material):
    soil = INPUTS["materials"][material]
    return {
        "name": material,
        "type": material.replace(" ", "_"),
        "top": _line(number),
        "unit_weight": f"{soil['gamma_unsat_kN_m3']} kN/m3",
        "saturated_unit_weight": f"{soil['gamma_sat_kN_m3']} kN/m3",
        "friction_angle": f"{soil['phi_deg']} deg",
        "cohesion": f"{soil['cohesion_kPa']} kPa",
        "undrained_strength": f"{soil['cu_top_kPa']} kPa",
        "undrained_strength_bottom": f"{soil['cu_bottom_kPa']} kPa",
        "young_modulus": f"{soil['E_top_kPa']} kPa",
        "young_modulus_bottom": f"{soil['E_bottom_kPa']} kPa",
        "poisson_ratio": soil["nu"],
        "compressible": number > INPUTS["incompressible_from_top_of_layer"],
    }


GROUND = Ground(
    layer=[_layer(**layer) for layer in INPUTS["layers"]],
    bottom=_line(0),
    water_level=f"{INPUTS['phreatic_level_m']} m",
    water_unit_weight="10 kN/m3",
)


def _level(chainage):
    """Of the axis, unrounded: a tangent and an arc down from each end, along one arc in plan."""
    path = INPUTS["path"]
    left, right, radius = path["left"], path["right"], path["horizontal_bends"][0]["radius_m"]
    length = 2 * radius * asin((right["x_m"] - left["x_m"]) / (2 * radius))
    along = chainage - left["x_m"]
    end, along = (left, along) if along < length / 2 else (right, length - along)
    angle, radius = radians(end["angle_deg"]), end["radius_m"]
    tangent = (end["level_m"] - path["lowest_level_m"] - radius * (1 - cos(angle))) / tan(angle)
    if along < tangent:
        return end["level_m"] - along * tan(angle)
    to_floor = max(tangent + radius * sin(angle) - along, 0.0)
    return path["lowest_level_m"] + radius - sqrt(radius**2 - to_floor**2)


def _verticals(shape_factor):
    zone = NenSoil(installation="bore", bore={"shape_factor": shape_factor})
    for chainage in INPUTS["verticals"]["L_m"]:
        level = _level(chainage)
        pipe = Burial(GROUND.build().vertical(chainage), level, PIPE.coated_diameter)
        derived = bed_at(zone.build(), Site(PIPE, None, chainage, level, pipe.cover, None), GROUND.build())
        yield pipe, {value.name: value.value for value in derived.values}


def rows():
    elastic, fitted = list(_verticals("elastic")), list(_verticals("fitted"))
    for _, values in elastic:
        values["horizontal_load"] = nen3650_bore.horizontal_neutral_load(values["top_load"], radians(15))
    loads, moduli = "Loads and capacities", "Subgrade moduli, with the {} shape factor"
    for source, found, symbol, name, key, tolerance, absolute in (
        (loads, elastic, "P_v;n", "neutral_load", "Pv_n_kPa", 0, ROUNDING),
        (loads, elastic, "P_v;r;n", "top_load", "Pv_r_n_kPa", 0, ROUNDING),
        (loads, elastic, "P_h;n", "horizontal_load", "Ph_n_kPa", 0, 0.8),
        (loads, elastic, "P_v;p", "passive_load", "Pv_p_kPa", 0, 1.0),
        (loads, elastic, "P_h;e", "horizontal_capacity", "Ph_e_kPa", 0, 1.0),
        (loads, elastic, "P_v;e", "bearing_capacity", "Pv_e_kPa", 0.0015, ROUNDING),
        (moduli.format("elastic"), elastic, "k_v", "bearing_modulus", "kv_kN_m3", 0.051, 0),
        (moduli.format("elastic"), elastic, "k_v;top", "top_modulus", "kv_top_kN_m3", 0.051, 0),
        (moduli.format("fitted"), fitted, "k_v", "bearing_modulus", "kv_kN_m3", 0.009, 0),
        (moduli.format("fitted"), fitted, "k_v;top", "top_modulus", "kv_top_kN_m3", 0.009, 0),
        (moduli.format("fitted"), fitted, "k_h", "horizontal_modulus", "kh_kN_m3", 0.004, 0),
    ):
        unit = "kPa" if key.endswith("kPa") else "kN/m³"
        for number, (printed, (_, values)) in enumerate(zip(PRINTED["soil"][key], found, strict=True), 1):
            reason = REASONS.get((name, number), "")
            quantity, ours = f"{symbol} at vertical {number}", values[name] / 1e3
            yield Row(
                source, quantity, printed, ours, tolerance, 1.1 if reason else absolute, unit, reason=reason
            )
    stiffest = max(
        nen3650_bore.subgrade_modulus(pipe, PIPE.bending_stiffness, modulus_factor=1.25).modulus
        for pipe, _ in elastic
    )
    printed = PRINTED["soil_max"]["kv_factored_kN_m3"]
    yield Row(
        "Factored subgrade modulus", "1.6 k_v(1.25 E)", printed, 1.6 * stiffest / 1e3, 0.0012, unit="kN/m³"
    )
