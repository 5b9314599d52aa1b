"""This compares `examples/road_crossing.toml` with the
[road crossing assessment](../references.md#worked-examples) of a 4 in gas main. The references are its method
recomputed without the mistakes below. The tolerance is 0.5 %, and 1 % where pipebed's closed-form K_b of
0.1765 takes the place of the tabulated 0.178. The second table overrides each mistaken value, and must then
give the printed results to their last digit or to 0.1 %. No override can make the embedment pass.

| Mistake | What the assessment does |
|---|---|
| 1 | Puts the beam's second moment into the ring's stiffness |
| 2 | Takes the relief of sand cement for a stone road |
| 3 | Takes the square of the drum's half-width for an area, and reuses the wheel's shape factor |
| 4 | Gives the roller the lorry's depth and axle spacing |
| 5, 6 | Multiplies k_v by 100, and divides q_n too by 1 + k_top/k_v |
| 7 | Works out q_k, and then goes on with q_n |
| 8 | Counts π twice in the contents, and the coating twice |
| 9 | Accepts an embedment whose resistance is a seventh of the load |
| 10 | Takes the embedment of 1 mm, not D/2, as the fibre distance of the laying stress |
| 11 | Adds the laying stress, which runs along the pipe, to ring bending |
| 12 | Averages 1.5 m of layers over 1.6 m |
| 13 | Mistypes the formula of N_q |
| 14 | Gives sand a cohesion of 2 MPa; 2 kPa is taken here |
| 15 | Pairs the temperatures wrongly, and swaps the two states |
| 16 | Leaves the required safety factor out of the buckling utilisation |
| 17 | Gives the twelfth wheel the distance of the sixth |
| 18 | Does not put the lorry at its worst position |
| 19 | Misprints 0.8 · 290 |
"""

from ring.cases import check, run

from verification import Row
from verification._printed import lines

TITLE = "Road crossing"
IN_FULL = True
COATED = {"coating": {"thickness": "0.0003 mm", "density": "795 kg/m3"}}
# The assessment stands the first drum over the pipe. The true peak lies 7 mm further on.
ROLLER = {
    "name": "roller",
    "position": {"along": "0 m"},
    "drum": {"diameter": "4900 mm", "young_modulus": "7850 MPa"},
}

# From the assessment's name to ours, where they differ.
RENAMED = {
    "equivalent_cover_finished": "traffic_equivalent_cover",
    "equivalent_cover_temporary": "construction_equivalent_cover",
    "wheel_load": "traffic_wheel_load",
    "wheel_pressure_on_subsoil": "traffic_subsoil_pressure",
    "wheel_shape_factor": "traffic_shape_factor",
    "subsoil_bearing_capacity": "traffic_bearing_capacity",
    "lorry_pressure": "traffic_pressure",
    "lorry_pressure_worst_position": "traffic_pressure_worst_position",
    "lorry_line_load": "traffic_line_load",
    "roller_drum_load": "construction_wheel_load",
    "roller_pressure_on_subsoil": "construction_subsoil_pressure",
    "roller_shape_factor": "construction_shape_factor",
    "roller_bearing_capacity": "construction_bearing_capacity",
    "roller_pressure": "construction_pressure",
    "roller_line_load": "construction_line_load",
    "traffic_pressure": "live_pressure",
    "traffic_line_load": "live_line_load",
    "mobilising_displacement_sand": "mobilising_displacement",
    "compacted_soil_pressure_k_average": "compacted_soil_pressure",
    "pipe_weight_total": "pipe_weight",
    "equivalent_axis_depth_finished": "traffic_equivalent_axis_depth",
    "equivalent_axis_depth_temporary": "construction_equivalent_axis_depth",
    "wheel_contact_area": "traffic_contact_area",
    "wheel_contact_pressure": "traffic_contact_pressure",
    "wheel_spread": "traffic_spread",
    "roller_weight": "construction_vehicle_weight",
    "roller_peak_contact_pressure": "construction_contact_pressure",
    "roller_spread": "construction_spread",
    "drained_bearing_capacity": "bearing_capacity",
    "support_angle": "bedding_angle",
    "rerounding_factor_en1295": "deflection_rerounding",
    "ovalisation_deflection": "supported_deflection",
    "buckling_safety_governing": "buckling_safety_supported",
    "ring_stress_max": "ring_stress",
    "rerounding_factor_nen3650": "rerounding_factor",
    "ring_stress_max_pressurised": "ring_stress_pressurised",
    "case1_membrane_equivalent": "case1_membrane_stress",
    "case1_equivalent": "case1_combined_stress",
}
OF_CHECKS = {
    "subsoil_bearing_utilisation": ("subsoil_traffic", "utilisation"),
    "roller_bearing_check": ("subsoil_construction", "passed"),
    "flotation_check": ("crossing.flotation", "passed"),
    "embedment_check": ("embedment", "passed"),
    "allowable_hoop_stress": ("hoop_stress", "limit"),
    "hoop_utilisation_bend": ("hoop_stress", "utilisation"),
    "allowable_deflection": ("ovality", "limit"),
    "deflection_utilisation": ("ovality", "utilisation"),
    "buckling_check_supported": ("buckling", "passed"),
    "buckling_check_governing": ("buckling", "passed"),
    "buckling_utilisation": ("buckling", "utilisation"),
    "buckling_utilisation_governing": ("buckling", "utilisation"),
    "allowable_membrane_stress": ("case1_membrane", "limit"),
    "allowable_membrane_bending_stress": ("case1_combined", "limit"),
    "ring_utilisation": ("ring_bending", "utilisation"),
    "case1_membrane_utilisation": ("case1_membrane", "utilisation"),
    "case1_utilisation": ("case1_combined", "utilisation"),
}
CLOSED_FORM = ("ring_moment", "ring_stress", "ring_utilisation", "ring_deflection", "case1_circumferential")
# Mistakes 4 to 17, put back. The ring coefficients are the tabulated ones too.
AS_PRINTED = {
    "live_pressure": "35.868 kPa",
    "compacted_soil_pressure": "52.34 kPa",
    "soil_line_load": "1.9545 kN/m",
    "pipe_weight_net": "161.43 N/m",
    "laying_stress": "0 MPa",
    "extra_ring_stress": "1.25 MPa",
    "overburden_mean_unit_weight": "17.675 kN/m3",
    "N_q": 1.70533,
    "temperature_change_depressurised": "10 K",
    "temperature_change_pressurised": "25 K",
    "K_b": 0.178,
    "K_t": 0.141,
    "K_s": -0.145,
    "k_y": 0.102,
}
# Downstream of the overrides, and not one of them.
FINAL = """total_line_load laying_span laying_moment N_gamma drained_bearing_capacity ring_moment_bottom
ring_moment_top ring_moment_side hoop_stress_depressurised hoop_stress_bend_inside hoop_stress_bend_outside
hoop_utilisation_bend ring_deflection ovalisation_deflection total_deflection deflection_utilisation
buckling_safety_supported buckling_safety_unsupported buckling_utilisation axial_stress_poisson
thermal_stress_depressurised thermal_stress_pressurised ring_stress_bottom ring_stress_max
ring_stress_max_pressurised case1_membrane_equivalent case1_membrane_utilisation case1_equivalent_cmax_tension
case1_equivalent_cmax_compression case1_equivalent_cmin_compression case1_equivalent
case1_utilisation""".split()  # noqa: SIM905


def _run(**changes):
    return run("crossing", **{"pipe": COATED, "construction": {"vehicles": [ROLLER]}} | changes)


def _found(results):
    """Our results, under the assessment's names."""
    values = results.values
    found = values | {theirs: values[ours] for theirs, ours in RENAMED.items()}
    found |= {name: getattr(check(results, id), part) for name, (id, part) in OF_CHECKS.items()}
    lorry, roller, combined = ({one.name: one.cells for one in table.columns} for table in results.tables)
    wheels = [f"axle{axle}_{side}" for side in ("near", "far") for axle in range(1, 7)]
    for names, table in ((wheels, lorry), (("drum1", "drum2"), roller)):
        for column in ("distance", "pressure"):
            found |= {f"{column}_{name}": cell for name, cell in zip(names, table[column], strict=True)}
    signs = ("tension", "compression")
    names = [
        f"{kind}_{sign}" for kind in ("membrane", "equivalent_cmax", "equivalent_cmin") for sign in signs
    ]
    found |= {f"case1_{name}": cell for name, cell in zip(names, combined["equivalent"], strict=False)}
    limit, diameter, wall = found["allowable_membrane_bending_stress"], 0.1143, 0.00602
    for place in ("bottom", "top", "side"):
        found[f"ring_stress_{place}_pressurised"] = (
            values["rerounding_factor"] * values[f"ring_stress_{place}"]
        )
    return found | {
        "diameter_tolerance": values["outside_diameter_max"] - diameter,
        "wall_tolerance_minus": values["wall_min"] - wall,
        "wall_tolerance_plus": values["wall_max"] - wall,
        "outer_radius_max": values["outside_diameter_coated"] / 2,
        "inner_radius_min": values["inside_diameter_min"] / 2,
        "axle_load": values["traffic_vehicle_weight"] / 6,
        "overburden_mean_density": values["overburden_mean_unit_weight"] / 9.80665,
        "wheel_area_on_subsoil": values["traffic_patch_length"] * values["traffic_patch_width"],
        "roller_area_on_subsoil": values["construction_patch_length"] * values["construction_patch_width"],
        "roller_half_width_squared": values["construction_contact_half_width"] ** 2,
        "roller_bearing_ratio": check(results, "subsoil_construction").utilisation / 2,
        "total_pressure": values["permanent_pressure"] + values["surcharge_pressure"],
        "hoop_utilisation_straight": values["pressure_hoop_stress"] / found["allowable_hoop_stress"],
        "ovalisation": values["supported_deflection"] / diameter,
        "thermal_utilisation": values["thermal_stress_pressurised"] / limit,
        "ring_utilisation_pressurised": values["ring_stress_pressurised"] / limit,
        "case1_circumferential_max": combined["circumferential"][2],
        "case1_circumferential_min": combined["circumferential"][4],
        "case1_longitudinal_magnitude": combined["longitudinal"][0],
    }


def rows():
    source, found = lines("road_crossing.csv"), _found(_run())
    found["mobilising_displacement_clay"] = _run(soil={"type": "soft_clay"}).values["mobilising_displacement"]
    softer = _run(soil={"bearing_modulus": "0.045 N/mm3"})
    found["compacted_soil_pressure_k_min"] = softer.values["compacted_soil_pressure"]
    for name, line in source.items():
        tolerance = 0.01 if name.startswith(CLOSED_FORM) else 0.005
        yield line.corrected("The assessment, corrected", found[name], tolerance)
    # The assessment stops after case 1. These follow from its stresses and its statement of the cases.
    for name, stress in {
        "2 membrane": 90.0,
        "2 combined": 102.1,
        "3 membrane": 165.6,
        "3 combined": 176.1,
    }.items():
        ours = found[f"case{name.replace(' ', '_')}_stress"] / 1e6
        yield Row("The assessment, corrected", f"case{name}", stress, ours, 0.005, unit="MPa")

    title = "The assessment as printed, through overrides"
    found = _found(_run(overrides=AS_PRINTED, soil={"cohesion": "2 MPa"}, limits={"buckling": 1}))
    for name in FINAL:
        yield source[name].as_printed(title, found[name])
    # The assessment has the roller 1.5 m above the pipe, with the lorry's axle spacing.
    roller = {"vehicles": [ROLLER | {"axle_spacings": ["1.2 m"]}]}
    deeper = _run(trench={"cover": "2.1 m", "greatest_cover": None}, construction=roller)
    yield source["roller_pressure"].as_printed(title, deeper.values["construction_pressure"])
