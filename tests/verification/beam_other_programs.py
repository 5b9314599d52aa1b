"""pipebed solves each of these with its default settings.

- The seven cases are in `tests/data/cases`, with converged OpenSees results (elements of D/8, 48 fibres).
  The tolerance is the 2 % of our mesh and the 1 % of theirs; the linear tunnel case gets 1 %.
- Karamitros, Bouckovalas and Kouretzis (2007), Soil Dynamics and Earthquake Engineering 27: strains of
  OpenSees fibre beams (3 %) and of the paper's shell model, read from its Fig. 10 (20 %), and the axial
  force of its analytical method (3 %).
- Hovgaard's pipe is Code_Aster's test SSLL101. Its reference includes shear deformation, which is 0.3 %
  here.
- ALA §8.3 was solved with PIPLIN and gives no stress-strain curve, modulus or ends, so it is a loose check.
  We take E = 29,000 ksi, 6.5e-6/°F, infinite ends, and our bilinear X65, since its force at rest is
  elastic. With the section near its plastic moment, strain depends on the unknown hardening and mesh. The
  axial force at 30 in is a small difference of large ones.
- O'Rourke's formula for a slide along the pipe is exact for rigid-plastic friction. Its value is taken from
  pipebed's own [screening](../pgd_screening.md). The Ramberg-Osgood
  curve of the fibre law is within 1.5 % of the formula's, and the mesh adds its own error.
"""

from math import cos, radians, sin

import numpy as np
from beam.cases import AIR, AREA, CASES, EXPECTED, FY, E, pipe, run, run_data, spring, straight, vector
from common import data

import pipebed
from pipebed.soil import pgd
from verification import Row

TITLE = "The beam against other programs"
REGRESSION = ("ALA §8.3",)
IN_FULL = True
SHOWN = {"moment": (1e-3, "kN·m"), "force": (1e-3, "kN"), "displacement": (1e3, "mm"), "strain": (100, "%")}
# β, Δ/D, and the peak strain in % of beam and shell, and the axial force in kN.
KARAMITROS = (
    (30, 0.5, 0.534, 0.588, 10656),
    (30, 1.0, 1.615, 1.451, 15076),
    (30, 1.5, None, 2.719, 17041),
    (30, 2.0, 3.587, None, 17403),
    (45, 0.5, 0.620, 0.666, 9632),
    (45, 1.0, 1.636, 1.454, 13623),
    (45, 1.5, None, 1.790, 16630),
)
KIP, INCH = 4448.2216152605, 0.0254


def opensees():
    for name, stages in EXPECTED.items():
        results = pipebed.analyse(pipebed.load_case(CASES / f"{name}.toml"))
        assert results.stop is None
        for stage, values in stages.items():
            for key, value in values.items():
                scale, unit = SHOWN[key.rpartition("_")[2]]
                ours, tolerance = (
                    scale * results.stage(stage).extremes[key],
                    0.01 if name == "tunnel" else 0.03,
                )
                yield Row("OpenSees", f"{name}, {stage}: {key}", scale * value, ours, tolerance, unit=unit)


def karamitros():
    table = data(CASES / "strike_slip.toml")
    for angle, offset, beam, shell, force in KARAMITROS:
        slip, turn = offset * 0.9144, radians(angle)
        table["stage"][0]["ground"][0]["displacement"] = vector("m", slip * cos(turn), slip * sin(turn))
        most, name = run_data(table).stage().extremes, f"β = {angle}°, Δ = {offset} D"
        if beam:
            yield Row("Karamitros", f"{name}: strain, beam", beam, 100 * most["max_strain"], 0.03, unit="%")
        if shell:
            yield Row("Karamitros", f"{name}: strain, shell", shell, 100 * most["max_strain"], 0.2, unit="%")
        yield Row(
            "Karamitros",
            f"{name}: axial force",
            force,
            most["max_effective_axial_force"] / 1e3,
            0.03,
            unit="kN",
        )


def hovgaard():
    steel = {"yield_strength": "1000 MPa", "young_modulus": "165.8 GPa", "thermal_expansion": "1.288e-5 1/K"}
    line = {"outside_diameter": "185 mm", "wall_thickness": "6.12 mm", "material": steel, "law": "elastic"}
    corners = [(0, 0, 0, None), (0, 0, 3.69, 0.922), (0, 2.75, 3.69, 0.922), (1.96, 2.75, 3.69, None)]
    points = [dict(zip(("x", "y", "z", "radius"), corner, strict=True)) for corner in corners]
    route = {"unit": "m", "points": points, "cover": "0 m", "ends": "fixed"}
    at = run(route, AIR, {"temperature_change": "472.22 K"}, pipe=line).stage().stations
    for axis, moved in zip("xyz", (-6.1418, -13.090, 16.799), strict=True):
        ours = 1e3 * np.interp(2.768, at["chainage"], at[f"displacement_{axis}"])
        yield Row("Hovgaard", f"Heated: {axis} at the start of the first bend", moved, ours, 0.01, unit="mm")


def ala_fault():
    steel = {"grade": "X65", "young_modulus": "29000 ksi", "thermal_expansion": "6.5e-6 /degF"}
    line = {"outside_diameter": "48 in", "wall_thickness": "0.469 in", "material": steel, "law": "fibre"}
    springs = {"axial": (3.63, 0.1), "lateral": (30, 3), "uplift": (1.99, 0.9), "bearing": (102.4, 6)}
    soil = {"model": "springs", "unit_weight": "100 pcf"} | {
        way: spring(kips * KIP / 0.3048, inches * INCH) for way, (kips, inches) in springs.items()
    }
    drop = {"ground": [{"shape": "fault", "at": "450 ft", "displacement": vector("in", z=-15)}]}
    stages = {"pressure": "1000 psi", "temperature_change": "135 degF"}, drop, drop
    route = straight(274.32) | {"cover": "3 ft"}
    results = run(route, soil, *stages, weight=True, pipe=line | {"contents_density": "56.1 lb/ft3"})
    rest, half, full = (stage.stations for stage in results.stages)
    source = "ALA §8.3"

    def force(at):
        return np.interp(137.0, at["chainage"], at["wall_axial_force"]) / KIP

    yield Row(source, "Wall force at rest", -774, force(rest), 0.15, unit="kip")
    for name, at, hogging, sagging, least, wall in (
        ("15 in", half, 25000, 19000, -0.5, -320),
        ("30 in", full, 36000, 28000, -1.26, 66),
    ):
        moment = at["moment_vertical"] / (KIP * INCH)
        yield Row(source, f"{name}: hogging moment", hogging, -moment.min(), 0.15, unit="kip·in")
        yield Row(source, f"{name}: sagging moment", sagging, moment.max(), 0.15, unit="kip·in")
        yield Row(source, f"{name}: least strain", least, 100 * at["min_strain"].min(), 0.5, unit="%")
        yield Row(
            source,
            f"{name}: wall force at the fault",
            wall,
            force(at),
            absolute=0.15 * (wall + 774),
            unit="kip",
        )


def orourke():
    friction, curve = 40e3, (9.0, 10.0)
    stiff = dict.fromkeys(("lateral", "uplift", "bearing"), spring(1e6, 0.005))
    soil = {"model": "springs", "unit_weight": "18 kN/m3", "axial": spring(friction, 0.001), **stiff}
    line = pipe("fibre", ramberg_osgood=dict(zip("nr", curve, strict=True)))
    for name, length, moved in (("I", 300, 2.0), ("II", 600, 0.4)):
        formula = pgd.longitudinal(pgd.Bar(AREA, E, FY, curve), friction, length, moved)
        assert formula.by_displacement == (name == "II")
        block = {
            "shape": "block",
            "from": "100 m",
            "to": f"{100 + length} m",
            "displacement": vector("m", moved),
        }
        most = run(straight(length + 200), soil, {"ground": [block]}, pipe=line).stage().extremes
        quantity = f"Case {name}: {length} m slide by {moved} m, strain"
        yield Row("O'Rourke", quantity, 100 * formula.strain, 100 * most["max_strain"], 0.03, unit="%")


def rows():
    for group in (opensees, karamitros, hovgaard, ala_fault, orourke):
        yield from group()
