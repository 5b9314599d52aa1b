"""The pipe at the unfavourable ends of its tolerances."""

from dataclasses import dataclass, replace

from pipebed.kinds.crossing.case import CrossingPipe
from pipebed.record.worksheet import Worksheet
from pipebed.sections.pipe import Pipe
from pipebed.sections.ring import Ring
from pipebed.sections.ring_wall import Wall, plain_wall


@dataclass(frozen=True)
class Section:
    nominal: Pipe
    largest: Pipe  # the greatest diameter with the mean wall, for weight and buoyancy
    ring: Ring
    coated_diameter: float
    second_moment: float  # as a beam
    out_of_roundness: float


def section(given: CrossingPipe, sheet: Worksheet) -> Section:
    def size(name: str, value: float, symbol: str, formula: str) -> float:
        return sheet.put(name, value, "small_length", symbol, formula)

    pipe = given.build()
    diameter, spread = pipe.outside_diameter, given.diameter_tolerance * pipe.outside_diameter
    sheet.heading("Section", "NEN 3650-1 D.1.1")
    sheet.show("inside_diameter_nominal", diameter - 2 * pipe.nominal_wall, "small_length", "ID", "D − 2 t")
    largest = size("outside_diameter_max", diameter + spread, "D_max", "D + tolerance")
    smallest = size("outside_diameter_min", diameter - spread, "D_min", "D − tolerance")
    coated = size("outside_diameter_coated", largest + 2 * pipe.coating_thickness, "D_o", "D_max + 2 t_coat")
    thickest = pipe.wall + given.wall_tolerance_plus * pipe.nominal_wall
    thickest = size("wall_max", thickest, "t_max", "t + tolerance − corrosion allowance")
    thinnest = size("wall_min", pipe.minimum_wall, "t_min", "t − tolerance − corrosion allowance")
    walls = {"minimum": thinnest, "nominal": pipe.wall, "mean": (thickest + thinnest) / 2}
    wall = size("wall_for_ring", walls[given.ring_wall], "t_r", f"the {given.ring_wall} wall")
    mean = size("mean_diameter", largest - thinnest, "D_g", "D_max − t_min")
    sheet.show("inside_diameter_max", largest - 2 * wall, "small_length", "ID_max", "D_max − 2 t_r")
    sheet.show("steel_area", Pipe(largest, wall, pipe.material).area, "area", "A", "π (D_max² − ID_max²)/4")
    bore = size("inside_diameter_min", smallest - 2 * wall, "ID_min", "D_min − 2 t_r")
    radius = size("mean_radius", (coated + bore) / 4, "R_g", "(D_o + ID_min)/4")
    plain = plain_wall(wall)
    second = sheet.put("wall_second_moment", plain.second_moment, "wall_second_moment", "I_w", "t_r³/12")
    modulus = sheet.put(
        "wall_section_modulus", plain.section_modulus, "wall_section_modulus", "W_w", "t_r²/6"
    )
    beam = Pipe(diameter, wall, pipe.material).second_moment
    beam = sheet.put("beam_second_moment", beam, "second_moment", "I", "π (D⁴ − (D − 2 t_r)⁴)/64")
    factory = max(largest - smallest, given.out_of_roundness * diameter)
    factory = size("out_of_roundness", factory, "δ_0", "as given, and no less than D_max − D_min")

    bending = Wall(wall, second, second / modulus, second / modulus)
    ring = Ring(mean + thinnest, radius, bending, plain_wall(thinnest), pipe.material)
    sheet.show("pipe_stiffness", 1 / (0.149 * ring.flexibility), "stress", formula="E I_w/(0.149 R_g³)")
    heavy = replace(pipe, outside_diameter=largest, nominal_wall=walls["mean"] + pipe.corrosion_allowance)
    return Section(pipe, heavy, ring, coated, beam, factory)
