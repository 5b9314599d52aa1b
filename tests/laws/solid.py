"""The solid model's results, and its tests made again with our laws."""

from math import cos, pi, radians, sin, tan
from typing import NamedTuple

import numpy as np
from beam.cases import AIR, case, point_load
from common import DATA

from pipebed.fem.analysis import Run, Settings
from pipebed.fem.topology import Mesh
from pipebed.kinds.beam.build import build
from pipebed.sections.laws import base
from pipebed.sections.laws.choice import build_law
from pipebed.sections.pipe import Material, Pipe
from pipebed.sections.ring import coefficients

D, E, FY = 0.61, 210e9, 415e6
RING = coefficients(pi, radians(70), radians(70))


def table(name):
    path = DATA / "solid_model" / f"{name}.csv"
    return np.loadtxt(path, delimiter=",", skiprows=1)


def groups(keys, rows):
    for key in dict.fromkeys(map(tuple, keys.tolist())):
        yield key, rows[(keys == key).all(axis=1)]


def solid_pipe(wall):
    return Pipe(D, wall, Material(E, 0.3, FY, tangent_modulus=E / 1e4))


def pressure_for(pipe, hoop):
    return hoop * pipe.material.yield_strength * pipe.wall / pipe.mean_radius


class Bent(NamedTuple):
    moment: np.ndarray
    strain: np.ndarray
    wall: np.ndarray
    sound: np.ndarray  # short of its peak


def bend_section(law, curvatures, pressure=0.0, force=0.0, direct=0.0, way=(0.0, 1.0)):
    """Take one section through these curvatures under a constant effective force."""
    state, deformation, found = law.initial_state(1), np.zeros((1, 1, 3)), []
    loads = np.zeros((1, base.LOADS))
    loads[0, base.PRESSURE], loads[0, base.DIRECT] = pressure, direct
    for curvature in curvatures:
        deformation[0, 0, 1:] = np.multiply(way, curvature)
        for _ in range(60):
            response = law.respond(deformation, loads, state)
            change = (force - response.force[0, 0, 0]) / response.tangent[0, 0, 0, 0]
            if abs(change) < 1e-10:
                break
            deformation[0, 0, 0] += np.clip(change, -5e-4, 5e-4)
        else:
            raise AssertionError("The axial force was not reached.")
        state, wall = response.state, np.zeros(base.WALL) if response.wall is None else response.wall[0, 0]
        found.append((response.force[0, 0, 1:] @ way, deformation[0, 0, 0], wall, not response.condition[0]))
    moment, strain, wall, sound = map(np.array, zip(*found, strict=True))
    return Bent(moment, strain, wall, np.logical_and.accumulate(sound))


def law_of(name, pipe):
    return build_law(name, [pipe], np.zeros(1, np.int64), base.LawOptions(RING, base.FIBRES))


def bend_case(law, wall, radius, angle, hoop, moment, upright=False, about=(0, 0, 1)):
    """A bend with tangents of 5 D, fixed at one end, under a closing moment at the other."""
    turn, across = radians(angle), "z" if upright else "y"
    leg = 5 * D + radius * tan(turn / 2)
    points = [{"x": 0}, {"x": leg, "radius": radius}, {"x": leg + leg * cos(turn), across: leg * sin(turn)}]
    steel = {"yield_strength": "415 MPa", "young_modulus": "210 GPa", "tangent_modulus": "21 MPa"}
    pipe = {"outside_diameter": "610 mm", "wall_thickness": f"{wall} m", "material": steel, "law": law}
    return case(
        {"unit": "m", "points": points, "cover": "0 m", "ends": ["fixed", "free"]},
        AIR,
        {"pressure": f"{pressure_for(solid_pipe(wall), hoop)} Pa"},
        point_load(
            10 * D + radius * turn - 1e-6, moment=(0, -moment, 0) if upright else np.multiply(about, moment)
        ),
        pipe=pipe,
    )


def steps_of(bend, elements=6):
    """The share and the columns of every step of a `bend_case` under its moment; and its run."""
    model = build(bend).model
    # The moment is the same all along, so few elements do.
    nodes = np.r_[0, np.linspace(5 * D, model.axis.length - 5 * D, elements + 1), model.axis.length]
    run = Run(model, Mesh(nodes), Settings(), lambda steps: steps).solve().read()
    steps = [one for one in run.assessed if one.stage == 1]
    columns = {name: np.vstack([one.columns[name] for one in steps]) for name in steps[0].columns}
    return np.concatenate([one.shares for one in steps]), columns, run


def bend_whole(law, *shape):
    """Rotation between the ends, moment and ovalisation in every step of `bend_case`; and its stop."""
    shares, at, run = steps_of(bend_case(law, *shape))
    rotation = np.trapezoid(at["curvature_lateral"], run.stations.chainage)
    return rotation, shape[-1] * shares, at["ovalisation"].max(axis=1), run.stop
