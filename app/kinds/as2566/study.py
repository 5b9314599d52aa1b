"""`kind = "as2566"`: the calculation to AS/NZS 2566.1, line by line."""

from dataclasses import dataclass
from math import pi

from pipebed.case.walls import walls, worst_wall
from pipebed.kinds.as2566.case import As2566Case, SafetyFactors
from pipebed.kinds.overrides import open_sheet
from pipebed.record.progress import Progress
from pipebed.record.values import Basis, Measure
from pipebed.record.worksheet import Worksheet
from pipebed.results import Results
from pipebed.sections.codes import as2566, flotation
from pipebed.sections.pipe import GRAVITY
from pipebed.sections.ring import free_buckling_pressure, ring_stiffness, spangler_deflection
from pipebed.soil.ground import Soil, Vertical
from pipebed.units.measures import show

_CODE = "AS/NZS 2566.1"
_PROPERTIES: dict[str, tuple[Measure, str]] = {
    "young_modulus": ("stress", "E_b"),
    "long_term_modulus": ("stress", "E_bL"),
    "poisson_ratio": ("number", "ν"),
    "allowable_hoop_stress": ("stress", "σ_hall"),
    "allowable_deflection": ("ratio", "Δ_yall/D"),
    "allowable_strain": ("ratio", "ε_ball"),
}


@dataclass(frozen=True)
class _Pipe:
    material: dict[str, float]
    diameter: float  # mean
    initial_stiffness: float
    long_term_stiffness: float


def run(case: As2566Case, progress: Progress) -> Results:
    # A thicker wall strains more at the same deflection, and may be too stiff for the method.
    return worst_wall({wall: _assess(one) for wall, one in walls(case, tolerance=True).items()})


def _assess(case: As2566Case) -> Results:
    with open_sheet(case.overrides) as sheet:
        pipe = _pipe(case, sheet)
        soil_modulus = _embedment(case, pipe, sheet)
        fill, live = _fill(case, pipe, sheet), _live_load(case, sheet)
        strain = _bending(case, pipe, soil_modulus, fill + case.service.surcharge + live, sheet)
        if case.pipe.takes_pressure:
            _pressure(case, pipe, strain, sheet)
        _buckling(case, pipe, soil_modulus, fill, live, sheet)
        _flotation(case, pipe, fill, sheet)
    assumptions = [
        f"The text of {_CODE} was not at hand: formulas and clauses are those of a worked example to it.",
        "The fill bears on the pipe as a full prism, which may overstate it beyond ten diameters of cover.",
        "The working pressure is the greatest along the pipe, with any head of the contents.",
        *(["The trench is dry."] if case.trench.water_depth is None else []),
        *([] if case.traffic else ["There is no live load."]),
        *(["The vacuum is short-term."] if case.service.vacuum and not case.service.vacuum_lasts else []),
    ]
    return Results(
        checks=tuple(sheet.checks),
        derived=tuple(sheet.values),
        warnings=tuple(sheet.warnings),
        assumptions=tuple(assumptions),
        not_assessed=(
            "Construction loads, and flotation before the trench is filled.",
            "Stresses along the pipe.",
            "The pressure test, surge and fatigue.",
        ),
        basis=(
            f"The pipe is judged by {_CODE}, and its flotation by equilibrium.",
            "No partial factor acted on the loads. The safety lies in the allowable values, and in "
            f"F_s = {case.factors.buckling:g} against buckling.",
        ),
    )


def _pipe(case: As2566Case, sheet: Worksheet) -> _Pipe:
    pipe, given = case.pipe, case.pipe.material
    material, wall = given.properties(), pipe.walls()[1]
    sheet.heading("Material", f"{_CODE} Table 2.1")
    for key, (measure, symbol) in _PROPERTIES.items():
        sheet.choice(key, material[key], getattr(given, key) is not None, measure, symbol)
    if given.is_steel and not (given.allowable_deflection and given.allowable_strain):
        sheet.warn(
            "The limits for steel, 5 % deflection and the yield strain, are pipebed's own and unverified. "
            "Give allowable_deflection and allowable_strain from Table 2.1, to suit the lining and coating."
        )
    if given.grade != "PE100" and not {"pressure", "bending", "combined"} <= case.factors.model_fields_set:
        sheet.warn(
            "The safety factors are those of PE100. Give this material's in [factors], from Table 2.1."
        )
    if pipe.outside_diameter < as2566.SMALLEST_DIAMETER * (1 - 1e-9):
        sheet.warn(f"{_CODE} is meant for pipes of 75 mm and more.")

    sheet.heading("Ring stiffness", f"{_CODE} 2.2.1")
    diameter, formula = pipe.outside_diameter - 2 * wall.outer_fibre, "to the neutral axis, from D_e"
    if pipe.inside_diameter:
        diameter, formula = pipe.inside_diameter + 2 * wall.inner_fibre, "to the neutral axis, from D_i"
    diameter = sheet.put("mean_diameter", diameter, "small_length", "D", formula)
    formula = "of the profile" if pipe.wall or pipe.corrugation else "t³/12"
    second = sheet.put("wall_second_moment", wall.second_moment, "wall_second_moment", "I", formula)
    stiffness = []
    for term, key, symbol, least in (
        ("short", "young_modulus", "S_DI", as2566.LEAST_INITIAL_STIFFNESS),
        ("long", "long_term_modulus", "S_DL", as2566.LEAST_LONG_TERM_STIFFNESS),
    ):
        name, formula = f"ring_stiffness_{term}_term", f"{_PROPERTIES[key][1]} I/D³"
        found = ring_stiffness(material[key], second, diameter)
        stiffness.append(sheet.put(name, found, "ring_stiffness", symbol, formula))
        sheet.check(
            f"as2566.stiffness_{term}_term",
            f"Least {term}-term ring stiffness",
            f"{least:g} N/m/m ≤ {symbol} = {formula}",
            least,
            stiffness[-1],
            "ring_stiffness",
            terms=[(_PROPERTIES[key][1], material[key], "stress"), "wall_second_moment", "mean_diameter"],
        )
    return _Pipe(material, diameter, *stiffness)


def _embedment(case: As2566Case, pipe: _Pipe, sheet: Worksheet) -> float:
    trench, outside = case.trench, case.pipe.outside_diameter
    sheet.heading("Embedment", f"{_CODE} Table 3.1")
    sheet.check("as2566.cover", "Least cover", "H_min ≤ H", trench.required_cover, trench.cover, "length")
    sheet.heading("Embedment", f"{_CODE} Fig. 3.1", "from memory" if outside > 0.15 * (1 + 1e-9) else "")
    least = {}
    for key, size in as2566.least_embedment(outside)._asdict().items():
        least[key] = sheet.put(f"{key}_required", size, "small_length")
        if (given := getattr(trench, key)) is not None and given < least[key] * (1 - 1e-9):
            sizes = [show(one, "small_length", case.units) for one in (given, least[key])]
            basis = f" ({sheet.basis})" if sheet.basis else ""
            sheet.warn(f"trench.{key} is {sizes[0]}, and Fig. 3.1 asks for {sizes[1]}{basis}.")
    sheet.show(
        "trench_width_required", outside + 2 * least["side_clearance"], "small_length", "", "D_e + 2 l_c"
    )

    sheet.heading("Soil modulus", f"{_CODE} 3.4.3")
    clearance = least["side_clearance"] if trench.side_clearance is None else trench.side_clearance
    width = sheet.put("trench_width", outside + 2 * clearance, "small_length", "B", "D_e + 2 l_c")
    ratio = sheet.put("trench_width_ratio", max(width / outside, 1.0), formula="B/D_e")
    factor = sheet.put(
        "leonhardt_design_factor",
        as2566.design_factor(ratio),
        symbol="Δ_f",
        formula="(B/D_e − 1)/(1.154 + 0.444 (B/D_e − 1)) ≤ 1.44",
    )
    correction = sheet.put(
        "leonhardt_correction",
        as2566.leonhardt(factor, trench.embedment_modulus, trench.native_modulus),
        symbol="ζ",
        formula="1.44/(Δ_f + (1.44 − Δ_f) E'_e/E'_n)",
    )
    modulus = correction * trench.embedment_modulus
    modulus = sheet.put("effective_soil_modulus", modulus, "soil_modulus", "E'", "ζ E'_e")
    sheet.heading("Soil modulus", f"{_CODE} C1.4.6.2")
    limit = sheet.put(
        "flexibility_limit", as2566.FLEXIBLE * modulus, "ring_stiffness", "", "7500 E', E' in MPa"
    )
    flexible = sheet.check(
        "as2566.flexible",
        "The pipe is flexible",
        "S_DL ≤ 7500 E', with E' in MPa",
        pipe.long_term_stiffness,
        limit,
        "ring_stiffness",
        terms=["effective_soil_modulus"],
    )
    if not flexible.passed:
        sheet.warn(
            "The pipe is too stiff for this method: it draws more load than the soil beside it. Check a "
            'steel pipe with kind = "crossing" or "ring".'
        )
    return modulus


def _fill(case: As2566Case, pipe: _Pipe, sheet: Worksheet) -> float:
    sheet.heading("Loads", f"{_CODE} 4.3")
    sheet.show(
        "ten_diameters", 10 * pipe.diameter, "length", "10 D", "under more cover, γ H is on the safe side"
    )
    fill = sheet.put(
        "fill_pressure", case.trench.unit_weight * case.trench.cover, "soil_pressure", "w_g", "γ H"
    )
    sheet.heading("Loads", f"{_CODE} 4.6")
    sheet.show(
        "superimposed_dead_pressure", case.service.surcharge, "soil_pressure", "w_gs", "service.surcharge"
    )
    return fill


def _live_load(case: As2566Case, sheet: Worksheet) -> float:
    sheet.heading("Loads", f"{_CODE} 4.7.2")
    if (traffic := case.traffic) is None:
        return sheet.put("live_pressure", 0.0, "soil_pressure", "w_q", "no traffic")
    wheels, cover = traffic.vehicle.build().wheels, case.trench.cover
    axles = sorted({(wheel.along, wheel.load) for wheel in wheels})
    track = sorted({wheel.across for wheel in wheels})
    pitch = track[-1] + (traffic.lane_gap or 0.0)
    lines = [lane * pitch + across for lane in range(traffic.lanes) for across in track]
    group = as2566.worst_group(axles, lines, *traffic.vehicle.footprint(), cover)
    load = sheet.put("total_wheel_load", group.load, "force", "ΣP", "of the worst group of wheels")
    across = sheet.put("load_spread_L1", group.across, "length", "L_1", "ΣG + b + 1.45 H")
    along = sheet.put("load_spread_L2", group.along, "length", "L_2", "axle spacing + a + 1.45 H")
    impact = sheet.put("impact_factor", as2566.impact_factor(cover), symbol="α", formula="1.4 − 0.15 H ≥ 1.1")
    pressure = impact * as2566.WheelGroup(load, across, along).pressure
    return sheet.put("live_pressure", pressure, "soil_pressure", "w_q", "α ΣP/(L_1 L_2)")


def _bending(case: As2566Case, pipe: _Pipe, soil_modulus: float, load: float, sheet: Worksheet) -> float:
    """Deflection and ring-bending strain. Returns the strain."""
    constant, stiffness = case.trench.bedding_constant, pipe.long_term_stiffness
    sheet.heading("Deflection", f"{_CODE} 5.2")
    load = sheet.put("total_pressure", load, "soil_pressure", "w", "w_g + w_gs + w_q")
    formula = "K w/(8 S_DL + 0.061 E')"
    deflection = spangler_deflection(load, constant, stiffness, soil_modulus)
    deflection = sheet.put("deflection", deflection, "ratio", "Δ_y/D", formula)
    sheet.check(
        "as2566.deflection",
        "Deflection",
        f"{formula} ≤ Δ_yall/D",
        deflection,
        pipe.material["allowable_deflection"],
        "ratio",
        terms=[
            ("K", constant, "number"),
            "total_pressure",
            "ring_stiffness_long_term",
            "effective_soil_modulus",
        ],
    )

    sheet.heading("Ring-bending strain", f"{_CODE} 5.3.1")
    shape = sheet.put(
        "shape_factor",
        as2566.shape_factor(stiffness, soil_modulus),
        symbol="D_f",
        formula="(3.33 S_DL/E' + 0.00136)/(1.11 S_DL/E' + 0.000151)",
    )
    wall = case.pipe.walls()[1]
    fibre = max(wall.inner_fibre, wall.outer_fibre)
    fibre = sheet.put("neutral_axis_distance", fibre, "small_length", "c", "to the further face of the wall")
    effective = sheet.put("effective_wall", 2 * fibre, "small_length", "t_es", "2c")
    formula = "D_f (Δ_y/D) t_es/D"
    strain = shape * deflection * effective / pipe.diameter
    strain = sheet.put("ring_bending_strain", strain, "ratio", "ε_b", formula)
    sheet.check(
        "as2566.strain",
        "Ring-bending strain",
        f"{formula} ≤ ε_ball",
        strain,
        pipe.material["allowable_strain"],
        "ratio",
        terms=["shape_factor", "deflection", "effective_wall", "mean_diameter"],
    )
    return strain


def _pressure(case: As2566Case, pipe: _Pipe, strain: float, sheet: Worksheet) -> None:
    pressure, factors, wall = case.service.pressure, case.factors, case.pipe.walls()[1].area
    stress, allowed_strain = pipe.material["allowable_hoop_stress"], pipe.material["allowable_strain"]
    sheet.heading("Pressure", f"{_CODE} 1.5")
    allowed = sheet.put(
        "allowable_pressure", 2 * stress * wall / pipe.diameter, "pressure", "P_all", "2 σ_hall t/D"
    )
    sheet.check(
        "as2566.pressure",
        "Working pressure",
        "P_w ≤ 2 σ_hall t/D",
        pressure,
        allowed,
        "pressure",
        terms=[("σ_hall", stress, "stress"), ("t", wall, "small_length"), "mean_diameter"],
    )
    sheet.heading("Pressure", f"{_CODE} 5.3.3")
    rerounding = as2566.rerounding(pressure)
    rerounding = sheet.put("rerounding_coefficient", rerounding, symbol="r_c", formula="1 − P_w/(3 MPa) ≥ 0")
    formula = "P_w/(η_p P_all) + r_c ε_b/(η_b ε_ball)"
    on_pressure = _margin(case, "pressure", "allowable_hoop_stress", sheet)
    on_bending = _margin(case, "bending", "allowable_strain", sheet)
    combined = pressure / (on_pressure * allowed) + rerounding * strain / (on_bending * allowed_strain)
    sheet.check(
        "as2566.combined",
        "Pressure with ring bending",
        f"{formula} ≤ 1/η",
        sheet.put("combined_loading", combined, formula=formula),
        1 / factors.combined,
        "number",
        terms=[
            ("P_w", pressure, "pressure"),
            "allowable_pressure",
            "rerounding_coefficient",
            "ring_bending_strain",
            ("ε_ball", allowed_strain, "ratio"),
            ("η_p", on_pressure, "number"),
            ("η_b", on_bending, "number"),
            ("η", factors.combined, "number"),
        ],
    )


def _margin(case: As2566Case, key: str, allowable: str, sheet: Worksheet) -> float:
    """η_p or η_b. Each turns an allowable value back into a strength, so a greater one would help: a grade's
    own allowable value keeps the margin that it has."""
    given, usual = getattr(case.factors, key), SafetyFactors.model_fields[key].default
    if given <= usual or getattr(case.pipe.material, allowable) is not None:
        return float(given)
    sheet.warn(
        f"factors.{key} is the margin within the {allowable.replace('_', ' ')}, which is not given, so "
        f"{usual:g} counts in its place. Give pipe.material.{allowable} with it."
    )
    return float(usual)


def _ground(case: As2566Case, weight: float, submerged: float) -> Vertical:
    trench = case.trench
    soil = Soil("medium_sand", weight, submerged + trench.water_unit_weight)
    water = None if trench.water_depth is None else -trench.water_depth
    return Vertical(Vertical.uniform(soil, 0.0).layers, water, trench.water_unit_weight)


def _flotation(case: As2566Case, pipe: _Pipe, fill: float, sheet: Worksheet) -> None:
    """The empty pipe under its fill alone. Water that reaches the invert is taken to buoy all of it."""
    trench, outside = case.trench, case.pipe.outside_diameter
    wet = trench.water_depth is not None and trench.water_depth < trench.cover + outside
    weight = fill / trench.cover
    ground = _ground(case, weight, as2566.submerged_unit_weight(weight, trench.specific_gravity))
    wall = pi * pipe.diameter * case.pipe.walls()[1].area * case.pipe.takes_pressure
    sheet.checks.append(
        flotation.check_flotation(
            wet * trench.water_unit_weight * pi * outside**2 / 4,
            GRAVITY * case.pipe.material.wall_density * wall,
            ground.effective_stress(-trench.cover) * outside,
            case.factors.flotation or flotation.FACTOR,
        )
    )


def _buckling(
    case: As2566Case, pipe: _Pipe, soil_modulus: float, fill: float, live: float, sheet: Worksheet
) -> None:
    trench, service, factor = case.trench, case.service, case.factors.buckling
    sheet.heading("Buckling", f"{_CODE} 5.4")
    weight, formula = fill / trench.cover, "γ (H + D_e/2)"
    submerged = as2566.submerged_unit_weight(weight, trench.specific_gravity)
    axis = -trench.cover - case.pipe.outside_diameter / 2
    if trench.water_depth is not None and -trench.water_depth > axis:
        water = -trench.water_depth
        sheet.show("water_height", trench.cover + water, "length", "H_w", "above the crown")
        submerged = sheet.put("submerged_unit_weight", submerged, "unit_weight", "γ_sub", "γ (G_s − 1)/G_s")
        formula = "γ (H − H_w) + (γ_L + γ_sub)(D_e/2 + H_w)"
        if water > 0:
            formula = "γ_L (D_e/2 + H_w) + γ_sub (D_e/2 + H)"
    ground = _ground(case, weight, submerged)
    demand = ground.effective_stress(axis) + ground.pore_pressure(axis) + service.surcharge + live
    demand = sheet.put("buckling_demand", demand, "soil_pressure", "q", f"{formula} + w_gs + w_q")

    supported = trench.cover >= as2566.SUPPORTING_COVER
    basis: Basis = "" if supported else "unverified"

    def allowable(term: str, stiffness: float, symbol: str) -> float:
        sheet.heading("Buckling", f"{_CODE} 5.4")
        alone = free_buckling_pressure(stiffness, pipe.material["poisson_ratio"]) / factor
        name, formula = f"buckling_allowable_unsupported_{term}_term", f"24 {symbol}/((1 − ν²) F_s)"
        alone = sheet.put(name, alone, "soil_pressure", "q_all1", formula)
        held = as2566.buckling_pressure(stiffness, soil_modulus) / factor
        name, formula = f"buckling_allowable_supported_{term}_term", f"{symbol}^⅓ E'^⅔/F_s"
        held = sheet.put(name, held, "soil_pressure", "q_all2", formula)
        sheet.heading("Buckling", f"{_CODE} 5.4", basis)
        formula = "the greater of the two" if supported else "q_all1, as the cover is under 0.5 m"
        greater = max(alone, held) if supported else alone
        return sheet.put(f"buckling_allowable_{term}_term", greater, "soil_pressure", "q_all", formula)

    def check(id: str, title: str, load: float, limit: float, term: str, vacuum: float) -> None:
        sheet.check(
            id,
            title,
            "q + q_v ≤ " + ("max(q_all1, q_all2)" if supported else "q_all1"),
            load,
            limit,
            "soil_pressure",
            terms=[
                "buckling_demand",
                ("q_v", vacuum, "soil_pressure"),
                f"buckling_allowable_unsupported_{term}_term",
                f"buckling_allowable_supported_{term}_term",
                f"ring_stiffness_{term}_term",
                "effective_soil_modulus",
                ("F_s", factor, "number"),
            ],
        )

    term, limit = "long", allowable("long", pipe.long_term_stiffness, "S_DL")
    check("as2566.buckling", "Buckling", demand, limit, term, 0.0)
    if service.vacuum:
        if not service.vacuum_lasts:
            term, limit = "short", allowable("short", pipe.initial_stiffness, "S_DI")
        demand = sheet.put(
            "buckling_demand_vacuum", demand + service.vacuum, "soil_pressure", "", "q + q_v", ""
        )
        check("as2566.buckling_vacuum", "Buckling under vacuum", demand, limit, term, service.vacuum)
