"""A straight fibre case in xara, the fastest build of OpenSees, set up as an expert would."""

import time
from typing import NamedTuple

import numpy as np
import opensees.openseespy as ops

from pipebed.fem.model import Model
from pipebed.soil.movement import total

FIBRES = 24


class Solved(NamedTuple):
    building: float
    solving: float
    iterations: int
    max_strain: float


def hand_tuned_mesh(model: Model, reach: float) -> np.ndarray:
    """Elements of D/2 within `reach` of the middle, then each a quarter longer than the last."""
    half, size = model.axis.length / 2, model.pipes[0].outside_diameter / 2
    offsets = list(np.linspace(0, reach, round(reach / size) + 1))
    while offsets[-1] + 1.5 * size < half:
        size = min(1.25 * size, 20.0)
        offsets.append(offsets[-1] + size)
    offsets[-1] = half
    nodes = np.unique(half + np.concatenate([-np.array(offsets), offsets]))
    for edge in model.surroundings.chainage:
        nodes[np.abs(nodes - edge).argmin()] = edge
    return nodes


def solve(model: Model, nodes: np.ndarray, steps: int, algorithm: str = "Newton") -> Solved | None:
    """None if it does not converge in these steps."""
    start = time.process_time()
    _build(model, nodes)
    ops.constraints("Penalty", 1e15, 1e15)
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-6, 50)
    ops.algorithm(algorithm)
    ops.integrator("LoadControl", 1 / steps)
    ops.analysis("Static")
    built, iterations = time.process_time(), 0
    for _ in range(steps):
        if ops.analyze(1):
            return None
        iterations += ops.testIter()
    solved = time.process_time()
    elements = range(1, len(nodes))
    # Axial strain and both curvatures, taken from the Gauss points out to the ends and averaged at the nodes.
    points = np.array(
        [[ops.eleResponse(e, "section", point, "deformation")[:3] for point in (1, 2)] for e in elements]
    )
    ends = points + (3**0.5 - 1) / 2 * (points - points[:, ::-1])
    at_nodes = (ends[:-1, 1] + ends[1:, 0]) / 2
    strain = at_nodes[:, 0] + np.hypot(*at_nodes[:, 1:].T) * model.pipes[0].outside_diameter / 2
    return Solved(built - start, solved - built, iterations, float(strain.max()))


def _build(model: Model, nodes: np.ndarray) -> None:
    pipe, count = model.pipes[0], len(nodes)
    steel, outer = pipe.material, pipe.outside_diameter / 2
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.uniaxialMaterial(
        "Steel01", 1, steel.yield_strength, steel.young_modulus, steel.tangent_modulus / steel.young_modulus
    )
    ops.section("Fiber", 1, "-GJ", pipe.torsional_stiffness)
    ops.patch("circ", 1, FIBRES, 1, 0.0, 0.0, outer - pipe.wall, outer, 0.0, 360.0)
    ops.geomTransf("Corotational", 1, 0.0, 0.0, 1.0)
    ops.beamIntegration("Legendre", 1, 1, 2)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)

    # One spring a node, for the half elements on both sides of it.
    ends = np.column_stack([nodes[:-1], nodes[1:]]).ravel()
    inside, lengths = np.repeat((nodes[:-1] + nodes[1:]) / 2, 2), np.repeat(np.diff(nodes) / 2, 2)[:, None]
    rows, moved = model.surroundings.at(ends, inside), total(model.stages[0].ground, ends, inside)
    node_of = np.arange(1, 2 * count - 1) // 2
    for node, x in enumerate(nodes.tolist()):
        ops.node(node + 1, x, 0.0, 0.0)
        if node:
            ops.element("dispBeamColumn", node, node, node + 1, 1, 1)
    tag = count + 1
    for node, x in enumerate(nodes.tolist()):
        sides = np.flatnonzero(node_of == node)
        if node in (0, count - 1):
            ops.fix(node + 1, 0, 0, 0, 1, 1, 1)
            for dof, value in enumerate(moved[sides[0]].tolist(), 1):
                ops.sp(node + 1, dof, value)
            continue
        # Two where the ground or the soil differs between the sides.
        alike = np.allclose(moved[sides[0]], moved[sides[1]]) and np.allclose(rows[sides[0]], rows[sides[1]])
        for side in sides[:1] if alike else sides:
            length = float(lengths[sides].sum() if alike else lengths[side, 0])
            _springs(tag, node + 1, x, length, rows[side].tolist(), moved[side].tolist())
            tag += 3


def _springs(tag: int, node: int, x: float, length: float, row: list[float], moved: list[float]) -> None:
    ops.node(tag, x, 0.0, 0.0)
    ops.fix(tag, 0, 0, 0, 1, 1, 1)
    for dof, value in enumerate(moved, 1):
        ops.sp(tag, dof, value)
    ops.uniaxialMaterial("ElasticPP", tag, length * row[0] / row[1], row[1])
    ops.uniaxialMaterial("ElasticPP", tag + 1, length * row[2] / row[3], row[3])
    up, down = length * row[4], length * row[6]
    ops.uniaxialMaterial(
        "ElasticMultiLinear",
        tag + 2,
        "-strain",
        -100.0,
        -row[7],
        0.0,
        row[5],
        100.0,
        "-stress",
        -down,
        -down,
        0.0,
        up,
        up,
    )
    ops.element("zeroLength", tag, tag, node, "-mat", tag, tag + 1, tag + 2, "-dir", 1, 2, 3)
