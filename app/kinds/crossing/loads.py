"""What bears on the pipe: vehicles, fill, the road and its own weight."""

from dataclasses import dataclass, replace
from math import inf, pi, prod

import numpy as np

from pipebed.case.traffic import Vehicle, Vehicles
from pipebed.kinds.crossing.case import CrossingCase
from pipebed.kinds.crossing.section import Section
from pipebed.record.tables import Column, Table
from pipebed.record.worksheet import Worksheet
from pipebed.sections.codes import flotation
from pipebed.sections.pipe import GRAVITY
from pipebed.soil import nen3650
from pipebed.soil.bed import WATER_UNIT_WEIGHT
from pipebed.soil.ground import Vertical
from pipebed.soil.traffic import UNDRAINED_BEARING_FACTOR, undrained_shape_factor


@dataclass(frozen=True)
class Loading:
    """Per length of pipe."""

    permanent: float
    live: float

    @property
    def total(self) -> float:
        return self.permanent + self.live


def loading(case: CrossingCase, section: Section, sheet: Worksheet) -> tuple[Loading, list[Table]]:
    diameter, cover = section.nominal.outside_diameter, case.trench.cover
    pressure, tables = _live_pressure(case, cover, sheet)
    soil = _soil_load(case, section, cover, sheet)
    weight = _net_weight(case, section, cover, sheet)

    sheet.heading("Total load", "NEN 3650-1 D.3.3")
    if case.road.course:
        density = _road_pressure(case) / (GRAVITY * case.road.thickness)
        sheet.show("road_mean_density", density, "density", formula="Σ ρ h/Σ h")
    road = _road_pressure(case) * diameter
    road = sheet.put("road_line_load", road, "line_load", "Q_road", "Σ γ h · D")
    # The water table may fall, so a buoyant pipe takes nothing off the load.
    permanent = soil + road + max(weight, 0.0)
    formula = "Q_k + Q_road + max(Q_pipe, 0)"
    permanent = sheet.put("permanent_line_load", permanent, "line_load", "Q_perm", formula)
    pressure = sheet.put("live_pressure", pressure, "soil_pressure", "q_v", "the greatest of all vehicles")
    live = sheet.put("live_line_load", pressure * diameter, "line_load", "Q_v", "q_v D")
    sheet.show("total_line_load", permanent + live, "line_load", "Q", "Q_perm + Q_v")
    return Loading(permanent, live), tables


def _road_pressure(case: CrossingCase) -> float:
    return sum(course.density * GRAVITY * course.thickness for course in case.road.course)


def _live_pressure(case: CrossingCase, cover: float, sheet: Worksheet) -> tuple[float, list[Table]]:
    road = case.road
    stages = [("traffic", case.traffic, cover, sum(one.relief * one.thickness for one in road.course))]
    if plant := case.construction:
        lowest = road.course[-1] if road.course else None
        relief = lowest.relief * min(plant.lift, lowest.thickness) if lowest else 0.0
        stages.append(("construction", plant, cover - road.thickness, relief))
    pressures, tables = [], []
    for name, vehicles, depth, relief in stages:
        sheet.heading(name.capitalize(), "NEN 3650-1 C.5.2")
        formula = "H + Σ β_r h" if name == "traffic" else "H_s + β_r · lift"
        if road.relief:
            depth = sheet.put(f"{name}_equivalent_cover", depth + relief, "length", "H_eq", formula)
        elif relief:
            sheet.show(f"{name}_equivalent_cover", depth + relief, "length", "H_eq", f"{formula}; not used")
        if road.relief or relief:
            axis = depth + (0.0 if road.relief else relief) + case.pipe.outside_diameter / 2
            sheet.show(f"{name}_equivalent_axis_depth", axis, "length", formula="H_eq + D/2; not used")
        found = vehicles.load(depth, case.pipe.outside_diameter, name)
        sheet.values += found.values
        sheet.warnings += found.warnings
        pressures.append(float(found.pressure))
        if vehicles.pressure is None:
            tables.append(_wheel_table(name, vehicles, depth))
    return max(pressures), tables


def _wheel_table(name: str, vehicles: Vehicles, depth: float) -> Table:
    vehicle = max(vehicles.vehicles, key=lambda one: float(one.on_the_road().pressure(np.asarray(depth))[0]))
    wheels, (_, along, across) = vehicle.build(), vehicle.on_the_road().pressure(np.asarray(depth))
    x, y, load = np.array(wheels.wheels).T
    x, y = np.round(x - along, 6), np.round(y - across, 6)
    return Table(
        f"{name}_wheels",
        f"{name.capitalize()}: the wheels of the {vehicle.name}",
        (
            Column("along", "length", tuple(x.tolist())),
            Column("across", "length", tuple(y.tolist())),
            Column("load", "force", tuple(load.tolist())),
            Column("distance", "length", tuple(np.sqrt(x**2 + y**2 + depth**2).tolist())),
            Column("pressure", "soil_pressure", tuple(wheels.shares(depth, along, across).tolist())),
        ),
        "From the crown, and without impact.",
    )


def _soil_load(case: CrossingCase, section: Section, cover: float, sheet: Worksheet) -> float:
    given, soil, diameter = case.soil, case.soil.soil(), section.coated_diameter
    sheet.heading("Soil load", "NEN 3650-1 C.4.2")
    fill = sheet.put("fill_thickness", cover - case.road.thickness, "length", "H_s", "H − road")
    wet = 0.0 if given.water_depth is None else min(max(cover - given.water_depth, 0.0), fill)
    neutral = soil.unit_weight * (fill - wet) + soil.saturated_unit_weight * wet
    neutral = sheet.put(
        "neutral_soil_pressure", neutral, "soil_pressure", "q_n", "γ H_s, with the total weight"
    )
    if given.settled:
        return sheet.put(
            "soil_line_load", neutral * diameter, "line_load", "Q_k", "q_n D_o: the fill has settled"
        )

    sheet.show("neutral_soil_load", neutral * diameter, "line_load", "Q_n", "q_n D_o")
    marston = sheet.put("marston_factor", nen3650.MARSTON_FACTOR, symbol="f_m", formula="usual value")
    passive = nen3650.passive_load(neutral, fill, diameter, marston)
    passive = sheet.put("passive_soil_pressure", passive, "soil_pressure", "q_p", "q_n (1 + f_m H_s/D_o)")
    mobilised = sheet.put(
        "mobilising_displacement",
        nen3650.top_displacement(diameter, fill, soil.young_modulus, soil.granular),
        "small_length",
        "z_1",
        ("0.20 D_o/(E^0.5" if soil.granular else "0.25 D_o/(E^1.5") + " √(H_s/D_o)), E in MPa",
    )
    top = max(passive - neutral, 0.0) / mobilised
    top = sheet.put("top_subgrade_modulus", top, "subgrade_modulus", "k_top", "(q_p − q_n)/z_1")
    bed, shrinkage = given.bearing_modulus, given.shrinkage
    if bed is None:
        pipe = nen3650.Burial(Vertical.uniform(soil, 0.0), -cover - diameter / 2, diameter)
        bed = nen3650.bearing_modulus(pipe, nen3650.bearing_capacity(pipe))
        formula = "0.5 E P_we/D in sand, 250 c_u P_we/D in clay and peat; E and c_u in MPa"
        bed = sheet.put("bearing_modulus", bed, "subgrade_modulus", "k_v", formula, "from memory")
    if shrinkage is None:
        shrinkage = nen3650.shrinkage(soil, bool(given.compacted))
        shrinkage = sheet.put("shrinkage", shrinkage, "number", "μ", "by soil type", "from memory")
    real = sheet.put(
        "compacted_soil_pressure",
        nen3650.real_top_load(neutral, passive, shrinkage, diameter, top, bed),
        "soil_pressure",
        "q_k",
        "q_n + μ D_o/(1/k_top + 1/k_v) ≤ q_p",
        "unverified",
    )
    return sheet.put("soil_line_load", real * diameter, "line_load", "Q_k", "q_k D_o")


def _net_weight(case: CrossingCase, section: Section, cover: float, sheet: Worksheet) -> float:
    sheet.heading("Weight")
    pipe = section.largest
    bare = replace(pipe, coating_density=0.0).empty_weight
    parts = (
        sheet.put("steel_weight", bare, "line_load", formula="of D_max and the mean wall"),
        sheet.put("coating_weight", pipe.empty_weight - bare, "line_load"),
        sheet.put("contents_weight", pipe.weight - pipe.empty_weight, "line_load"),
    )
    weight = sheet.put("pipe_weight", sum(parts), "line_load", formula="steel, coating and contents")
    depth = inf if case.soil.water_depth is None else case.soil.water_depth
    buoyancy = _buoyancy(section.coated_diameter, cover + section.coated_diameter - depth)
    buoyancy = sheet.put("buoyancy", buoyancy, "line_load", formula="γ_w times the submerged area")
    return sheet.put("pipe_weight_net", weight - buoyancy, "line_load", "Q_pipe", "weight − buoyancy")


def _buoyancy(diameter: float, water: float) -> float:
    """With the water that high above the invert."""
    radius = np.asarray(diameter / 2)
    return WATER_UNIT_WEIGHT * float(flotation.submerged_area(radius, water - radius))


def check_flotation(case: CrossingCase, section: Section, sheet: Worksheet) -> None:
    """The empty pipe under the fill alone, with the water at the surface."""
    diameter, fill = section.coated_diameter, case.trench.cover - case.road.thickness
    sheet.heading("Flotation", "Equilibrium")
    uplift = sheet.put("flotation_uplift", _buoyancy(diameter, inf), "line_load", "Q_up", "γ_w π D_o²/4")
    soil = Vertical.uniform(case.soil.soil(), 0.0, 0.0).effective_stress(-fill) * diameter
    soil = sheet.put("flotation_soil_load", soil, "line_load", "Q'_n", "(γ_sat − γ_w) H_s D_o")
    pipe = section.nominal
    lightest = replace(pipe, nominal_wall=pipe.nominal_wall * (1 - pipe.wall_tolerance)).empty_weight
    empty = sheet.put(
        "empty_weight", lightest, "line_load", "Q_empty", "coating, and steel less its tolerance"
    )
    check = sheet.check(
        "crossing.flotation",
        "Flotation",
        "F Q_up ≤ Q'_n + Q_empty",
        case.limits.flotation * uplift,
        soil + empty,
        "line_load",
        terms=[
            ("F", case.limits.flotation, "number"),
            "flotation_uplift",
            "flotation_soil_load",
            "empty_weight",
        ],
        note="Flooded and empty, before the road is laid.",
    )
    if "flotation" not in case.limits.model_fields_set:
        usual = flotation.check_flotation(uplift, empty, soil)
        sheet.checks.append(
            replace(
                usual,
                title="Flotation, with the usual margin",
                note=f"{check.note} limits.flotation replaces this check.",
            )
        )
    elif check.passed and flotation.FACTOR * uplift > soil + empty:
        sheet.warn(
            f"The pipe stays down by a factor of only {(soil + empty) / uplift:.2f}, where "
            f"{flotation.FACTOR:g} is usual. Check limits.flotation."
        )


def check_subsoil(case: CrossingCase, name: str, vehicles: Vehicles, spread: float, sheet: Worksheet) -> None:
    """The ground under the road bears the worst wheel, spread at 45° through that thickness."""
    strength, limits = case.soil.undrained_strength, case.limits

    def patch(vehicle: Vehicle) -> tuple[float, float]:
        length, width = vehicle.footprint()
        # A drum is long, and gains little at its ends.
        return length + 2 * spread, width + (0.0 if vehicle.rolls_on else 2 * spread)

    vehicle = max(
        vehicles.vehicles,
        key=lambda one: one.build().heaviest / (prod(patch(one)) * undrained_shape_factor(*patch(one))),
    )
    sheet.heading(f"Subsoil under {name}", "BS EN 1991-2 4.3.6")
    wheels, contact = vehicle.build(), prod(vehicle.footprint())
    total = sum(wheel.load for wheel in wheels.wheels)
    sheet.show(f"{name}_vehicle_weight", total, "force", formula="all of its wheels, static")
    sheet.show(f"{name}_contact_area", contact, "area", formula="of the heaviest wheel")
    peak, formula = wheels.heaviest / contact, "P over that area"
    if vehicle.rolls_on:
        sheet.show(f"{name}_contact_half_width", vehicle.footprint()[0] / 2, "small_length", "b", "Hertz")
        peak, formula = 4 / pi * peak, "2P/(π b l), at its peak"
    sheet.show(f"{name}_contact_pressure", peak, "soil_pressure", formula=formula)
    sheet.show(f"{name}_spread", spread, "length", "h", "on each side, at 45°")
    formulas = ("2b + 2h", "the drum's length") if vehicle.rolls_on else ("contact + 2h",) * 2
    length, width = patch(vehicle)
    length = sheet.put(f"{name}_patch_length", length, "length", "B", formulas[0])
    width = sheet.put(f"{name}_patch_width", width, "length", "L", formulas[1])
    load, area, shape = wheels.heaviest, length * width, undrained_shape_factor(length, width)
    impact = vehicles.impact_factor if limits.subsoil_impact else 1.0
    formula = "impact · P/(B L)" if limits.subsoil_impact else "P/(B L)"
    pressure = sheet.put(f"{name}_subsoil_pressure", impact * load / area, "soil_pressure", "q", formula)
    shape = sheet.put(f"{name}_shape_factor", shape, symbol="s_c", formula="1 + 0.2 min(B/L, L/B)")
    capacity = UNDRAINED_BEARING_FACTOR * strength * shape
    capacity = sheet.put(f"{name}_bearing_capacity", capacity, "soil_pressure", "q_ult", "5.14 c_u s_c")
    demand = limits.subsoil_bearing * pressure
    note = f"Under the {vehicle.name}."
    if not limits.subsoil_impact and capacity:
        note += f" With impact the utilisation would be {vehicles.impact_factor * demand / capacity:.2f}."
    sheet.check(
        f"crossing.subsoil_{name}",
        f"Subsoil bearing under {name}",
        "F q ≤ 5.14 c_u s_c",
        demand,
        capacity,
        "soil_pressure",
        terms=[
            ("F", limits.subsoil_bearing, "number"),
            f"{name}_subsoil_pressure",
            ("c_u", strength, "soil_pressure"),
            f"{name}_shape_factor",
        ],
        note=note,
    )


def mean_unit_weight(case: CrossingCase) -> float:
    """Of road and fill together, dry."""
    fill = case.trench.cover - case.road.thickness
    return (case.soil.unit_weight * fill + _road_pressure(case)) / case.trench.cover
