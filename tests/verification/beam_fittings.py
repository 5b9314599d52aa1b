"""The cases are in `tests/data/fittings`, and are solved with the default mesh and steps. Each reference is a
closed form of linear beam theory, and gets 0.5 % for the mesh and for the change of shape.

- The valve is a rigid piece between two clamped beams of length a: M = P a/4 + w a²/3, and a sag of
  (P a³ + w a⁴)/24EI.
- At a closed valve the effective force has no step. With equal friction on both sides it is half of the
  restrained force, −(1 − 2ν) p A_i.
- The bellows pushes with p π d²/4 and with its spring, which closes by L (ε_0 − N/EA).
- Across the eccentric reducer the moment changes by the effective force times the step of the axis.
- The mitre's factor is 0.9/h^⅔, with h = (t/r)(1 + cot θ)/2. That is ASME B31's single mitre, from memory.
- The block slides by (N − R)²/(2 t_u EA) + Δ_t/2, where N is the restrained force and R its resistance.
- The rest bears 3 w L/8, and takes 0.3 of that sideways.
- The upright pipe has K_0 γ z all round.
"""

from math import pi, radians, sin, tan

from beam.cases import run_data
from beam.fitted import BORE, EA, EI, WEIGHT, D, load_on, rows_of, stored
from common import at

from verification import Row

TITLE = "Fittings and supports"
_UNITS = {"kN": 1e3, "kN·m": 1e3, "kPa": 1e3, "MPa": 1e6, "mm": 1e-3}


def row(source, quantity, reference, ours, unit):
    return Row(source, quantity, reference / _UNITS[unit], ours / _UNITS[unit], 0.005, unit=unit)


def valves(law):
    source, a, weight = "Valves", 5.5, 15e3
    found = run_data(stored("valve_in_span", law)).stage().extremes
    yield row(
        source, "End moment of the span", weight * a / 4 + WEIGHT * a**2 / 3, found["max_moment"], "kN·m"
    )
    sag = (weight * a**3 + WEIGHT * a**4) / (24 * EI)
    yield row(source, "Its sag", sag, found["max_displacement"], "mm")
    results, thrust = run_data(stored("closed_valve", law)), 100e5 * pi * BORE**2 / 4
    for side, chainage, force in (("before", 299.999, 0.8 * thrust), ("after", 300.001, -0.2 * thrust)):
        ours = at(results, "wall_axial_force", chainage)
        yield row(source, f"Wall force {side} a closed valve", force, ours, "kN")


def others(law):
    source, results = "Bellows, reducer and mitre", run_data(stored("bellows_thrust", law))
    free = 12e-6 * 50 + 0.4 * 16e5 * pi * BORE**2 / 4 / EA
    force = -(16e5 * pi * 0.35**2 / 4 + 500e3 * 12 * free) / (1 + 500e3 * 12 / EA)
    yield row(source, "Force on the anchors of a bellows", force, load_on(results, "first end")[0], "kN")
    yield row(
        source, "Its opening", -12 * (free + force / EA), rows_of(results, "joints")[0]["opening"], "mm"
    )

    results = run_data(stored("eccentric_reducer", law))
    step = at(results, "moment_vertical", 300.001) - at(results, "moment_vertical", 299.974)
    force = at(results, "effective_axial_force", 300.001)
    yield row(source, "Step of the moment at the reducer", abs(force) * (0.508 - D) / 2, abs(step), "kN·m")

    radius = (0.813 - 0.008) / 2
    factor = 0.9 / (0.008 / radius * (1 + 1 / tan(radians(15))) / 2) ** (2 / 3)
    modulus = pi * (0.813**4 - 0.797**4) / (32 * 0.813)
    ours = at(run_data(stored("mitre", law)), "bending_stress", 5.0)
    yield row(source, "Bending stress at the mitre", factor * 100e3 / modulus, ours, "MPa")


def supports(law):
    source, results = "Supports", run_data(stored("guide_with_gap", law))
    yield row(source, "Movement in a guide with a gap", 0.01, at(results, "displacement_y", 12), "mm")
    yield row(source, "Load on that guide", 2e3 - 3 * EI * 0.01 / 12**3, load_on(results, "guide")[1], "kN")

    results, friction = run_data(stored("rest_slides_sideways", law)), 0.3 * 3 * WEIGHT * 12 / 8
    yield row(source, "Friction of a rest, sideways", friction, load_on(results, "sleeper")[1], "kN")
    slide = (2e3 - friction) * 12**3 / (3 * EI)
    yield row(source, "Slide on that rest", slide, at(results, "displacement_y", 12), "mm")

    results, bore = run_data(stored("anchor_block_slides", law)), D - 2 * 0.0143
    axial, angle = 210e9 * pi * (D**2 - bore**2) / 4, radians(32)
    force = axial * 12e-6 * 70 + 0.4 * 140e5 * pi * bore**2 / 4
    grip = pi * D * 18e3 * (1.2 + D / 2) * (2 - sin(angle)) / 2 * tan(0.6 * angle)
    slide = (force - 1e6) ** 2 / (2 * grip * axial) + 0.0038 / 2
    yield row(source, "Slide of an anchor block", slide, -at(results, "displacement_x", 0), "mm")


def soil(law):
    source = "Cushions and risers"
    moved = 20e3 * 0.08 / (250e3 * 0.3151) + 0.03 * 20 / 75
    ours = at(run_data(stored("foam_pad", law)), "displacement_y", 3)
    yield row(source, "Movement into a cushion", moved, ours, "mm")
    ours = -at(run_data(stored("riser_ring_load", law)), "pressure", 0)
    yield row(source, "Pressure round a riser's foot", (1 - sin(radians(32))) * 18e3 * 6, ours, "kPa")


def rows(law="elastic"):
    for part in (valves, others, supports, soil):
        yield from part(law)
