"""The finite-element model of a pipe in a hole, against closed forms. A weightless steel pipe of 324 × 7.1 mm
lies in a level hole with one bend. With no gap it is Hetényi's beam on springs, whose bed starts to curve.
The same pipe with a millionth of its stiffness is a rope on a capstan. The tolerance covers the mesh.
"""

from dataclasses import replace
from math import exp, pi, sin

import numpy as np

from pipebed.fem.analysis import Run, Settings
from pipebed.fem.bore import Hole, mesh
from pipebed.fem.bore_path import Arcs, BorePath
from pipebed.fem.model import Surroundings
from pipebed.fem.topology import Mesh
from pipebed.sections.pipe import Material, Pipe
from pipebed.sections.ring import coefficients
from pipebed.soil.bed import Bed, Spring
from verification import Row

TITLE = "The beam in a drilled hole"
PIPE = Pipe(0.3239, 0.0071, Material(210e9, 0.3, 360e6))
STIFFNESS, RADIUS, STRAIGHT, TURN = 10e6, 300.0, 40.0, 0.3  # k D, in N/m²


def solved(pipe=PIPE, gap=0.0, friction=0.0, drag=0.0, size=0.1):
    plan = Arcs.of(0.4, [(STRAIGHT, 0.0), (RADIUS * TURN, TURN), (STRAIGHT, 0.0)])
    path = BorePath((0.0, 0.0, 0.0), Arcs.of(0.0, [(plan.length, 0.0)]), plan)
    wall = Spring(STIFFNESS, 1.0)
    bed = Bed(Spring(0.0, 0.008), wall, wall, wall, gap=gap, wall_friction=friction)
    hole = Hole(path, Surroundings.of([0.0], [bed]), coefficients(pi, 2.0, 2.0))
    model = replace(hole.pulled(pipe, 0.0, path.length, drag, 2 * drag), self_weight=False)
    run = Run(model, Mesh(mesh(model, size)), Settings(), lambda steps: None).solve().read()
    assert run.stop is None
    return run.stages[-1].columns


def rows():
    source, tight = "No gap", solved()
    at, wavenumber = tight["chainage"], (STIFFNESS / (4 * PIPE.bending_stiffness)) ** 0.25
    middle = np.interp(STRAIGHT + RADIUS * TURN / 2, at, tight["curvature"])
    yield Row(
        source, "curvature in the middle of the bend, 1/R", 1e3 / RADIUS, 1e3 * middle, 0.005, unit="1/km"
    )
    start = np.interp(STRAIGHT, at, tight["curvature"])
    yield Row(source, "curvature at its start, 1/2R", 500 / RADIUS, 1e3 * start, 0.005, unit="1/km")
    peak = (
        exp(-pi / 4) * sin(pi / 4) * wavenumber**2 * PIPE.bending_stiffness / (PIPE.outside_diameter * RADIUS)
    )
    reaction = tight["indirect_load"][at < 2 * STRAIGHT] / PIPE.outside_diameter
    yield Row(source, "peak reaction, 0.322 λ² EI/(D R)", peak / 1e3, reaction.max() / 1e3, 0.005, unit="kPa")

    limp = replace(PIPE, material=replace(PIPE.material, young_modulus=210e3))
    source, rope = (
        "A flexible pipe, pulled against 10 kN with f = 0.3",
        solved(limp, 0.05, 0.3, 10e3, size=10.0),
    )
    pull = rope["effective_axial_force"][-1]
    yield Row(source, "pull, T_0 exp(f ψ)", 10 * exp(0.3 * TURN), pull / 1e3, 0.005, unit="kN")
    contact = np.interp(STRAIGHT + RADIUS * TURN / 2, rope["chainage"], rope["indirect_load"])
    expected = 10e3 * exp(0.3 * TURN / 2) / RADIUS
    yield Row(source, "contact load in the middle, T/R", expected, contact, 0.005, unit="N/m")
