"""Springs and top load in the manner of NEN 3650, for a trench or a bore, worked out line by line."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import pi
from typing import Literal, NamedTuple

from pipebed.record.values import Basis
from pipebed.record.worksheet import Worksheet
from pipebed.soil import nen3650, nen3650_bore
from pipebed.soil.ala import at_rest, n_cv
from pipebed.soil.bed import Bed, Spring
from pipebed.soil.ground import Soil, Vertical, drains, thickness_mean
from pipebed.soil.models.base import Site
from pipebed.soil.nen3650 import Burial
from pipebed.soil.plausibility import note_dilation

_CLAUSE = "NEN 3650-1 Annex C"
_DEEPEST_TRENCH = 8.0


class Bore(NamedTuple):
    """The soil round a bored hole."""

    compression_index: float
    relative_displacement: float
    fluid_modulus: float
    shape_factor: nen3650_bore.ShapeFactor
    given: frozenset[str]  # the options that the user gave

    def arching(self) -> nen3650_bore.Arching:
        return nen3650_bore.Arching(self.compression_index, self.relative_displacement, self.fluid_modulus)


@dataclass(frozen=True)
class Nen3650:
    soil: Soil | None
    backfill: Soil | None
    overrides: Mapping[str, float | None]
    given: frozenset[str]
    installation: Literal["trench", "bore"]
    bore: Bore
    compacted: bool = False

    name = "nen3650"
    derives_torsion = True
    follows_cover = True

    @property
    def is_bored(self) -> bool:
        return self.installation == "bore"

    def springs(
        self, site: Site, native: Vertical, filled: Vertical, sheet: Worksheet, cased: bool
    ) -> tuple[Bed, float]:
        pipe = Burial(native, site.axis_level, site.pipe.coated_diameter)
        sheet.heading("Soil")
        sheet.setting(self, "installation", self.given)
        soil = native.soil_at(pipe.axis)
        if soil.name:
            sheet.choice("layer", soil.name, True, note="at the axis")
        sheet.choice("native_type", soil.type, "type" in self.given or bool(soil.name))
        sheet.put("soil_diameter", pipe.diameter, "small_length", "D", "outside diameter, with the coating")
        sheet.put("centreline_depth", pipe.depth, "length", "Z", "h + D/2")
        sheet.put("native_stress", pipe.stress, "soil_pressure", "σ'", "effective, at the axis")
        if self.is_bored:
            return _bore(self.bore, site, pipe, sheet)
        sheet.setting(self, "compacted", self.given, note="the backfill")
        return _trench(site, pipe, Burial(filled, pipe.axis, pipe.diameter), sheet, cased, self.compacted)


def _trench(
    site: Site, pipe: Burial, filled: Burial, sheet: Worksheet, cased: bool, compacted: bool
) -> tuple[Bed, float]:
    diameter = pipe.diameter
    if pipe.cover > _DEEPEST_TRENCH:
        sheet.warn(
            "The cover is more than 8 m (26 ft), which is deep for a trench. If the pipe is bored, give "
            'installation = "bore".'
        )
    axial = _friction(filled, sheet, cased, compacted)

    sheet.heading("Lateral spring", _CLAUSE, "from memory")
    capacity = sheet.put(
        "horizontal_capacity",
        nen3650.horizontal_capacity(pipe),
        "soil_pressure",
        "q_he",
        "K_q σ' + 0.7 α K_c c' drained, 0.7 α K_cu c_u undrained; α = 0.6, K of Brinch Hansen",
    )
    k_h = nen3650.horizontal_modulus(capacity, diameter)
    k_h = sheet.put("horizontal_modulus", k_h, "subgrade_modulus", "k_h", "33 q_he/D", "unverified")
    lateral = _spring("lateral", capacity, k_h, diameter, "q_he", "k_h", sheet)

    sheet.heading("Bearing spring", _CLAUSE, "from memory")
    capacity = _bearing_capacity(pipe, False, sheet)
    k_v = sheet.put(
        "bearing_modulus",
        nen3650.bearing_modulus(pipe, capacity),
        "subgrade_modulus",
        "k_v",
        "0.5 E P_we/D in sand, 250 c_u P_we/D in clay and peat; E and c_u in MPa",
    )
    bearing = _spring("bearing", capacity, k_v, diameter, "P_we", "k_v", sheet)

    sheet.heading("Uplift spring", _CLAUSE)
    neutral, marston = _neutral_load(filled, sheet)
    passive = nen3650.passive_load(neutral, pipe.cover, diameter, marston)
    passive = sheet.put("passive_load", passive, "soil_pressure", "q_p", "q_n (1 + f_m h/D)")
    _warn_of_weak_cover(filled, passive - neutral, sheet)
    k_top = sheet.put(
        "top_modulus",
        nen3650.top_modulus(filled, neutral, passive),
        "subgrade_modulus",
        "k_top",
        "(q_p − q_n)/z; z √(h/D) = 0.20 D/E^0.5 in sand, 0.25 D/E^1.5 in clay and peat; E in MPa",
    )
    # The overburden is in balance at rest. A rising pipe unloads its bed by q_n and raises the top
    # load to q_p, so it meets q_p in all, once both have happened.
    lift = max((passive - neutral) / k_top if k_top else 0.0, neutral / k_v if k_v else 0.0) or diameter
    uplift = Spring(
        sheet.put("uplift_resistance", passive * diameter, "line_load", formula="q_p D"),
        sheet.put(
            "uplift_displacement", lift, "small_length", "", "max((q_p − q_n)/k_top, q_n/k_v)", "unverified"
        ),
    )
    top_load = _real_top_load(site, filled, compacted, (neutral, passive), (k_top, k_v), sheet)
    return Bed(axial, lateral, uplift, bearing), top_load


def _real_top_load(
    site: Site,
    filled: Burial,
    compacted: bool,
    loads: tuple[float, float],
    moduli: tuple[float, float],
    sheet: Worksheet,
) -> float:
    sheet.heading("Load on the ring", _CLAUSE, "from memory")
    (neutral, passive), (k_top, k_v), diameter = loads, moduli, filled.diameter
    fill = filled.vertical.slices(site.surface, filled.crown)
    above = thickness_mean(lambda soil: nen3650.shrinkage(soil, compacted), fill)
    shrinkage = sheet.put(
        "shrinkage", above, symbol="μ", formula="by soil type, and whether sand is compacted"
    )
    if compacted and not any(part.soil.granular for part in fill):
        sheet.warn("`compacted` counts only in sand. For compacted clay give factors.shrinkage.")
    k_ring = nen3650.ring_modulus(site.pipe.wall_stiffness, site.pipe.mean_radius, diameter)
    k_ring = sheet.put("ring_modulus", k_ring, "subgrade_modulus", "k_ring", "E I_w/(0.1 r³ D)")
    return sheet.put(
        "top_load",
        nen3650.real_top_load(neutral, passive, shrinkage, diameter, k_top, k_ring, k_v),
        "soil_pressure",
        "q",
        "q_n + μ D/(1/k_top + 1/k_ring + 1/k_v) ≤ q_p",
    )


def _warn_of_weak_cover(pipe: Burial, shear: float, sheet: Worksheet) -> None:
    """f_m knows no strength. Undrained soil shears on two planes at c_u, or flows round the pipe."""
    fill = pipe.vertical.slices(pipe.vertical.surface, pipe.axis)
    if any(drains(part.soil) for part in fill) or "uplift_resistance" in sheet.overrides:
        return
    strength = thickness_mean(lambda soil: soil.undrained_strength, fill)
    if shear > n_cv(pipe.depth / pipe.diameter) * strength:
        sheet.warn(
            "The passive load asks more shear of the cover than its undrained strength gives, so the uplift "
            "spring is too strong. Give factors.marston_factor, which is about 0.1 in soft soil."
        )


def _friction(pipe: Burial, sheet: Worksheet, cased: bool, compacted: bool) -> Spring:
    sheet.heading("Axial spring", _CLAUSE, "from memory")
    soil = pipe.vertical.soil_at(pipe.axis)
    shear, formula = 0.0, "no soil touches a cased pipe"
    if not cased:
        k_0 = sheet.put("K_0", at_rest(soil.friction_angle), symbol="K_0", formula="1 − sin φ")
        angle = sheet.put("interface_angle", 2 / 3 * soil.friction_angle, "angle", "δ", "⅔ φ")
        adhesion = 0.0 if soil.granular else soil.undrained_strength
        adhesion = sheet.put("adhesion", adhesion, "soil_pressure", "a", "c_u in clay and peat, 0 in sand")
        shear, formula = (
            nen3650.wall_shear(pipe.stress, k_0, angle, adhesion),
            "σ' (1 + K_0)/2 · tan δ + 0.6 a",
        )
        note_dilation(sheet, soil.type == "dense_sand" or (compacted and soil.granular))
    shear = sheet.put("wall_shear", shear, "soil_pressure", "τ", formula)
    return Spring(
        sheet.put("axial_resistance", pi * pipe.diameter * shear, "line_load", "t_u", "π D τ"),
        sheet.put("axial_displacement", nen3650.SLIP[soil.type], "small_length", "Δ_t", "by soil type"),
    )


def _bore(bore: Bore, site: Site, pipe: Burial, sheet: Worksheet) -> tuple[Bed, float]:
    diameter = pipe.diameter
    sheet.setting(bore, "compression_index", bore.given)
    sheet.setting(bore, "relative_displacement", bore.given, "small_length")
    sheet.setting(bore, "fluid_modulus", bore.given, "subgrade_modulus")
    sheet.setting(bore, "shape_factor", bore.given)
    fitted = bore.shape_factor == "fitted"
    of_moduli: Basis = "fitted" if fitted else ""

    def schleicher(name: str, symbol: str, side: Literal["below", "above"]) -> float:
        found = nen3650_bore.subgrade_modulus(pipe, site.pipe.bending_stiffness, side, bore.shape_factor)
        if fitted and not nen3650_bore.FITTED_RANGE[0] <= found.aspect <= nen3650_bore.FITTED_RANGE[1]:
            sheet.warn('The fitted f(n) is used outside 9 < n < 38. Use shape_factor = "elastic".')
        formula = f"E/((1 − ν²) D f(n)), n = π/(λD), of the soil within 5 D {side} the pipe"
        return sheet.put(name, found.modulus, "subgrade_modulus", symbol, formula, of_moduli)

    sheet.heading("Axial spring", _CLAUSE)
    shear = sheet.put("wall_shear", 50.0, "soil_pressure", "τ", "usual for drilling fluid")
    axial = Spring(
        sheet.put("axial_resistance", pi * diameter * shear, "line_load", "t_u", "π D τ"),
        sheet.put("axial_displacement", 8e-3, "small_length", "Δ_t", "usual for drilling fluid"),
    )

    sheet.heading("Bearing spring", _CLAUSE)
    capacity = _bearing_capacity(pipe, True, sheet)
    k_v = schleicher("bearing_modulus", "k_v", "below")
    bearing = _spring("bearing", capacity, k_v, diameter, "P_we", "k_v", sheet)

    sheet.heading("Lateral spring", _CLAUSE)
    cavity = nen3650_bore.expansion_capacity(pipe)
    cavity = sheet.put("cavity_pressure", cavity, "soil_pressure", "P", "plastic out to a radius of h")
    capacity = nen3650_bore.horizontal_capacity(pipe)
    basis: Basis = "from memory" if capacity < cavity else ""
    capacity = sheet.put(
        "horizontal_capacity", capacity, "soil_pressure", "q_he", "P ≤ Brinch Hansen's", basis
    )
    k_h = nen3650_bore.HORIZONTAL_FRACTION * k_v
    k_h = sheet.put("horizontal_modulus", k_h, "subgrade_modulus", "k_h", "0.7 k_v", of_moduli)
    lateral = _spring("lateral", capacity, k_h, diameter, "q_he", "k_h", sheet)

    sheet.heading("Uplift spring", _CLAUSE)
    neutral, marston = _neutral_load(pipe, sheet)
    passive = nen3650_bore.passive_load(pipe, marston, neutral)
    basis = "from memory" if passive < cavity else ""
    passive = sheet.put("passive_load", passive, "soil_pressure", "q_p", "P ≤ q_n (1 + f_m h/D)", basis)
    k_top = schleicher("top_modulus", "k_top", "above")
    uplift = _spring("uplift", passive, k_top, diameter, "q_p", "k_top", sheet)
    return Bed(axial, lateral, uplift, bearing), _reduced_load(bore, pipe, neutral, sheet)


def _reduced_load(bore: Bore, pipe: Burial, neutral: float, sheet: Worksheet) -> float:
    sheet.heading("Load on the ring", _CLAUSE)
    reduced = nen3650_bore.reduced_load(pipe, bore.arching())
    # Friction alone leaves over three times γ' B_1.
    relies_on_cohesion = reduced.load < reduced.half_width * pipe.vertical.effective_unit_weight(pipe.crown)
    if reduced.arch == "incompressible" and relies_on_cohesion and "top_load" not in sheet.overrides:
        sheet.warn(
            "The cohesion of the layers with compressible = false leaves next to no soil load on the ring. "
            "Clay creeps, and its arch does not last: mark only sand so, or override top_load."
        )
    sheet.put("arch_half_width", reduced.half_width, "length", "B_1", "D/2 + D tan(45° − φ/2)")
    return sheet.put(
        "top_load",
        neutral if reduced.arch == "none" else reduced.load,
        "soil_pressure",
        "q",
        {
            "none": "q_n: no arch forms, as h ≤ 8 B_1",
            "rock": "none: the hole stays open in rock",
            "compressible": "γ'h − F_r/(2 B_1), arching in compressible ground",
            "incompressible": "q_T + σ_c exp(−K tan φ · h_2/B_1), arching in incompressible ground",
        }[reduced.arch],
        "from memory" if reduced.arch in ("incompressible", "rock") else "",
    )


def _neutral_load(pipe: Burial, sheet: Worksheet) -> tuple[float, float]:
    neutral = nen3650.neutral_load(pipe)
    return (
        sheet.put("neutral_load", neutral, "soil_pressure", "q_n", "σ'(crown) + (1/2 − π/8) γ' D"),
        sheet.put("marston_factor", nen3650.MARSTON_FACTOR, symbol="f_m", formula="usual value"),
    )


def _bearing_capacity(pipe: Burial, drained: bool, sheet: Worksheet) -> float:
    capacity = nen3650.bearing_capacity(pipe, drained)
    if drains(pipe.vertical.soil_at(pipe.invert), drained):
        formula = "0.95 [γ' D N_γ s_γ/2 + s_q N_q d_q (σ' + c' cot φ) − c' cot φ], of the soil at the invert"
        return sheet.put("bearing_capacity", capacity, "soil_pressure", "P_we", formula)
    formula = "0.85 c_u (π + 2)(1.02 + 0.4 atan(Z/D)), of the soil at the invert"
    return sheet.put("bearing_capacity", capacity, "soil_pressure", "P_we", formula, "from memory")


def _spring(
    direction: str, capacity: float, modulus: float, diameter: float, p: str, k: str, sheet: Worksheet
) -> Spring:
    # A spring that holds nothing still needs a displacement to divide by.
    displacement = capacity / modulus if capacity and modulus else diameter
    return Spring(
        sheet.put(f"{direction}_resistance", capacity * diameter, "line_load", formula=f"{p} D"),
        sheet.put(f"{direction}_displacement", displacement, "small_length", formula=f"{p}/{k}"),
    )
