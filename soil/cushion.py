"""A cushion of foam between the pipe and the soil. The two are springs in series."""

from dataclasses import dataclass, replace

from pipebed.record.worksheet import Worksheet
from pipebed.soil.bed import Bed, Padding, Spring


@dataclass(frozen=True)
class Cushion:
    thickness: float
    young_modulus: float
    max_compression: float
    all_round: bool


def cushioned(bed: Bed, cushion: Cushion, diameter: float, sheet: Worksheet) -> Bed:
    """Each spring keeps its resistance, and reaches it later."""
    sheet.heading("Cushion")
    sheet.show("cushion_thickness", cushion.thickness, "small_length", "t_c")
    stiffness = cushion.young_modulus * diameter / cushion.thickness
    sheet.show("cushion_stiffness", stiffness, "soil_modulus", "k_c", "E_c D/t_c")
    capacity = cushion.max_compression * cushion.young_modulus * diameter
    sheet.show("cushion_capacity", capacity, "line_load", "q_c", "max_compression · E_c D")
    springs = {}
    for way in ("lateral", "uplift", "bearing") if cushion.all_round else ("lateral",):
        resistance, displacement = getattr(bed, way)
        springs[way] = Spring(resistance, displacement + resistance / stiffness)
        formula = "that of the soil, and its resistance over k_c"
        sheet.show(
            f"cushioned_{way}_displacement", springs[way].displacement, "small_length", formula=formula
        )
    return replace(bed, padding=Padding(capacity, float(cushion.all_round)), **springs)  # type: ignore[arg-type]
