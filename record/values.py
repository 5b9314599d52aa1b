"""A named number, with what a checker needs to follow it."""

from dataclasses import dataclass
from typing import Literal

# What a number measures. Numbers are always SI; this decides only how they are read and shown.
Measure = Literal[
    "number",
    "ratio",  # shown in per cent
    "length",
    "small_length",  # shown in mm or in
    "area",
    "second_moment",
    "wall_second_moment",  # m4/m
    "wall_section_modulus",  # m3/m
    "angle",
    "curvature",  # also twist per length
    "force",
    "line_load",
    "moment",
    "line_moment",  # Nm/m
    "bending_stiffness",
    "stress",  # in the pipe wall, and its moduli
    "pressure",  # of the contents, gauge
    "soil_pressure",  # also cohesion and groundwater
    "fluid_pressure",  # of drilling fluid, and what it is set against
    "soil_modulus",
    "ring_stiffness",  # N/m/m
    "stiffness",  # N/m
    "rotational_stiffness",  # Nm/rad
    "subgrade_modulus",  # N/m3
    "unit_weight",
    "mud_weight",
    "pressure_gradient",
    "density",
    "temperature",  # kelvin
    "temperature_change",
    "expansion",
    "viscosity",
    "flow",
    "velocity",
    "time",
    "volume_per_length",
]
Origin = Literal["given", "default", "derived", "override"]
# How far a formula can be trusted. Anything but "" is flagged wherever it is shown.
Basis = Literal["", "fitted", "from memory", "unverified"]


@dataclass(frozen=True)
class Value:
    """A named number (or word) with what a checker needs to follow it."""

    name: str
    value: float | str | bool | None
    measure: Measure = "number"
    symbol: str = ""
    formula: str = ""
    clause: str = ""
    origin: Origin = "derived"
    basis: Basis = ""
    group: str = ""
