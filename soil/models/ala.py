"""The four springs of the ALA guideline's Appendix B, worked out line by line."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import tan

from pipebed.record.errors import CaseError, InputProblem
from pipebed.record.worksheet import Worksheet
from pipebed.soil import ala, cover
from pipebed.soil.bed import Bed, Spring
from pipebed.soil.ground import Soil, Vertical
from pipebed.soil.models.base import Site, overburden
from pipebed.soil.plausibility import note_dilation


@dataclass(frozen=True)
class Ala:
    soil: Soil | None
    backfill: Soil | None
    overrides: Mapping[str, float | None]
    given: frozenset[str]  # the options that the user gave; "type" and "backfill_type" too
    cohesion_scale: str
    table_b2: str
    lateral_cap: float

    name = "ala"
    is_bored = False
    derives_torsion = True
    follows_cover = True

    def springs(
        self, site: Site, native: Vertical, filled: Vertical, sheet: Worksheet, cased: bool
    ) -> tuple[Bed, float]:
        return ala_springs(self, site, native, filled, sheet, cased), overburden(site, filled, sheet)


def ala_springs(
    model: Ala,
    site: Site,
    ground: Vertical,
    filled: Vertical,
    sheet: Worksheet,
    cased: bool = False,
) -> Bed:
    """`ground` is the native ground and `filled` the trench. The bearing spring takes the soil at the
    invert, the uplift spring the whole cover, and the others the soil at the axis."""
    diameter = site.pipe.coated_diameter
    invert = site.axis_level - diameter / 2
    native, backfill = (cover.as_loaded(vertical.soil_at(site.axis_level)) for vertical in (ground, filled))
    below = cover.as_loaded(ground.soil_at(invert))

    sheet.heading("Soil")
    if native.name:
        sheet.choice("layer", native.name, True, note="at the axis")
        sheet.choice("layer_below", below.name, True, note="at the invert")
    sheet.choice("native_type", native.type, "type" in model.given or bool(native.name))
    sheet.choice("backfill", "as given" if model.backfill else "the native soil", model.backfill is not None)
    sheet.choice("backfill_type", backfill.type, "backfill_type" in model.given)
    sheet.setting(model, "cohesion_scale", model.given, note="unit of c* in α")
    sheet.setting(model, "table_b2", model.given, note="corrected: e of N_qh is positive at 40° and 45°")
    sheet.setting(model, "lateral_cap", model.given, note="largest Δ_p, as a share of D")
    sheet.put("soil_diameter", diameter, "small_length", "D", "outside diameter, with the coating")
    depth = sheet.put("centreline_depth", site.cover + diameter / 2, "length", "H", "cover + D/2")
    sheet.put("depth_ratio", depth / diameter, symbol="x", formula="H/D")
    backfill_stress, native_stress = (
        sheet.put(
            f"{name}_stress",
            vertical.effective_stress(site.surface - depth),
            "soil_pressure",
            "γ'H",
            "γ above the water table, γ_sat − γ_w below it",
        )
        for name, vertical in (("backfill", filled), ("native", ground))
    )
    if "peat" in (native.type, backfill.type, below.type):
        sheet.warn(
            "The ALA springs were not made for peat; it is taken as soft clay. Try other stiffnesses too."
        )

    weight = below.saturated_unit_weight if ground.submerged(invert) else below.unit_weight
    return Bed(
        axial=_axial(model, backfill, backfill_stress, site, sheet, cased),
        lateral=_lateral(model, native, native_stress, diameter, depth, sheet),
        uplift=_uplift(filled, site.axis_level, backfill_stress, diameter, depth, sheet),
        bearing=_bearing(below, native_stress, weight, diameter, sheet),
    )


def _axial(model: Ala, soil: Soil, stress: float, site: Site, sheet: Worksheet, cased: bool) -> Spring:
    sheet.heading("Axial spring", "ALA Appendix B")
    if cased:
        resistance = sheet.put("axial_resistance", 0.0, "line_load", "t_u", "no soil touches a cased pipe")
    else:
        k_0 = sheet.put("K_0", ala.at_rest(soil.friction_angle), symbol="K_0", formula="1 − sin φ")
        adhesion = sheet.put(
            "adhesion_factor",
            ala.adhesion_factor(soil.cohesion, ala.COHESION_SCALES[model.cohesion_scale]),
            symbol="α",
            formula="0.608 − 0.123 c* − 0.274/(c*² + 1) + 0.695/(c*³ + 1), with c at most 150 kPa",
        )
        if (
            soil.cohesion > ala.MAX_ADHESION_COHESION * (1 + 1e-9)
            and "adhesion_factor" not in sheet.overrides
        ):
            sheet.warn(
                "The cohesion is above 150 kPa (3130 psf), where ALA's adhesion curve ends; α is held."
            )
        angle = _interface_angle(soil, site.coating, sheet)
        sheet.put("interface_friction", tan(angle), symbol="tan δ")
        resistance = sheet.put(
            "axial_resistance",
            ala.axial_resistance(site.pipe.coated_diameter, stress, adhesion * soil.cohesion, k_0, angle),
            "line_load",
            "t_u",
            "π D α c + π D γ'H (1 + K_0)/2 · tan δ",
        )
        note_dilation(sheet, soil.type == "dense_sand")
    slip = ala.axial_displacement(soil.type)
    return Spring(resistance, sheet.put("axial_displacement", slip, "small_length", "Δ_t", "by soil type"))


def _interface_angle(soil: Soil, coating: str | None, sheet: Worksheet) -> float:
    factor = 0.0
    if soil.friction_angle and not sheet.overrides.keys() & {"interface_angle", "axial_resistance"}:
        if coating is None and "coating_factor" not in sheet.overrides:
            # A guess could be 40 % out, and neither more friction nor less is the safe side.
            raise CaseError(
                InputProblem(
                    "pipe.coating.type",
                    "The soil's friction on the pipe depends on its coating.",
                    f"Give one of {', '.join(ala.COATING_FACTORS)}; or give the soil "
                    "factors = { coating_factor = ... }.",
                )
            )
        from_table = ala.COATING_FACTORS.get(coating or "", 0.0)
        factor = sheet.put("coating_factor", from_table, symbol="f", formula=f"ALA's value for {coating}")
    elif soil.friction_angle:
        factor = sheet.overrides.get("coating_factor", ala.COATING_FACTORS.get(coating or "", 0.0))
    return sheet.put("interface_angle", factor * soil.friction_angle, "angle", "δ", "f φ")


def _lateral(
    model: Ala, soil: Soil, stress: float, diameter: float, depth: float, sheet: Worksheet
) -> Spring:
    sheet.heading("Lateral spring", "ALA Appendix B")
    x, angle, as_printed = depth / diameter, soil.friction_angle, model.table_b2 == "as_printed"
    of_cohesion = sheet.put(
        "N_ch",
        ala.n_ch(x) if soil.cohesion else 0.0,
        symbol="N_ch",
        formula="6.752 + 0.065 x − 11.063/(x + 1)² + 7.119/(x + 1)³ ≤ 9; 0 if c = 0",
    )
    of_stress = sheet.put(
        "N_qh",
        ala.n_qh(angle, x, as_printed),
        symbol="N_qh",
        formula="a + b x + c x² + d x³ + e x⁴ of ALA's table, linear in φ, held at its peak or at x = 20",
    )
    if angle and not sheet.overrides.keys() & {"N_qh", "lateral_resistance"}:
        lowest, highest = ala.TABLE_B2_ANGLES
        if angle < lowest - 1e-9:
            sheet.warn("ALA gives no N_qh for a friction angle below 20°; it is taken in proportion to φ.")
        if angle > highest + 1e-9:
            sheet.warn("ALA gives no N_qh for a friction angle above 45°; that of 45° is used.")
        if x > (end := ala.n_qh_range(angle, as_printed)):
            sheet.warn(f"The pipe lies deeper than H/D = {end:.3g}, where ALA's N_qh curve ends; it is held.")
    resistance = ala.transverse_resistance(diameter, stress, soil.cohesion, of_cohesion, of_stress)
    displacement = ala.lateral_displacement(diameter, depth, model.lateral_cap)
    return Spring(
        sheet.put("lateral_resistance", resistance, "line_load", "p_u", "N_ch c D + N_qh γ'H D"),
        sheet.put(
            "lateral_displacement",
            displacement,
            "small_length",
            "Δ_p",
            f"0.04 (H + D/2) ≤ {model.lateral_cap:g} D",
        ),
    )


def _uplift(
    ground: Vertical, axis: float, stress: float, diameter: float, depth: float, sheet: Worksheet
) -> Spring:
    layered, x = not cover.is_uniform(ground, axis), depth / diameter
    sheet.heading("Uplift spring", "ALA Appendix B", "unverified" if layered else "")
    cohesion, n_qv, displacement = cover.sheared(ground, axis, diameter, depth, stress)
    by_type = {
        True: "0.01 H (dense) to 0.02 H (loose) ≤ 0.1 D",
        False: "0.1 H (stiff) to 0.2 H (soft) ≤ 0.2 D",
    }[ground.soil_at(axis).granular]
    if layered:
        sheet.show("cover_cohesion", cohesion, "soil_pressure", "c", "mean over the cover, by thickness")
        by_type = "by soil type; mean over the cover"
    of_cohesion = sheet.put(
        "N_cv", ala.n_cv(x) if cohesion else 0.0, symbol="N_cv", formula="2 x ≤ 10; 0 if c = 0"
    )
    formula = "φ x/44° ≤ N_q" + "; mean over the cover, by ∫ σ' dz" * layered
    of_stress = sheet.put("N_qv", n_qv, symbol="N_qv", formula=formula)
    if x > ala.MAX_UPLIFT_DEPTH_RATIO and "uplift_resistance" not in sheet.overrides:
        sheet.warn(
            "The pipe lies deeper than H/D = 10, beyond the range of ALA's uplift spring. Give "
            "uplift.resistance if the result depends on it."
        )
    resistance = ala.transverse_resistance(diameter, stress, cohesion, of_cohesion, of_stress)
    formula = "N_cv c D + N_qv γ'H D"
    if layered and not sheet.overrides.keys() & {"N_cv", "N_qv"}:
        flow = cover.flow_resistance(ground, axis, diameter, stress)
        sheet.show("flow_resistance", flow, "line_load", "Q_f", "10 c D + N_q γ'H D, within D above the axis")
        resistance, formula = min(resistance, flow), f"{formula} ≤ Q_f"
    return Spring(
        sheet.put("uplift_resistance", resistance, "line_load", "Q_u", formula),
        sheet.put("uplift_displacement", displacement, "small_length", "Δ_qu", by_type),
    )


def _bearing(soil: Soil, stress: float, unit_weight: float, diameter: float, sheet: Worksheet) -> Spring:
    sheet.heading("Bearing spring", "ALA Appendix B")
    angle = soil.friction_angle
    factors = (
        sheet.put("N_c", ala.n_c(angle), symbol="N_c", formula="(N_q − 1) cot φ, at φ + 0.001°"),
        sheet.put("N_q", ala.n_q(angle), symbol="N_q", formula="e^(π tan φ) tan²(45° + φ/2)"),
        sheet.put("N_gamma", ala.n_gamma(angle), symbol="N_γ", formula="e^(0.18 φ − 2.5), φ in degrees"),
    )
    resistance = ala.bearing_resistance(diameter, stress, soil.cohesion, unit_weight, factors)
    return Spring(
        sheet.put("bearing_resistance", resistance, "line_load", "Q_d", "N_c c D + N_q γ'H D + N_γ γ D²/2"),
        sheet.put(
            "bearing_displacement",
            ala.bearing_displacement(soil.type, diameter),
            "small_length",
            "Δ_qd",
            "0.1 D" if soil.granular else "0.2 D",
        ),
    )
