"""A ring in generalised plane strain: its unbalance and stiffness for a given shape.

The wall turns by ψ(θ) and stretches by e(θ), both Fourier series. Hoop strain is linear in them and the
shape is integrated exactly, so few modes do not lock. In the ring's own axes the strain along the pipe is
ε + c · X at the point X, and the first axis points to the outside of a bend.
"""

from math import copysign, cos, pi, sin, sqrt
from typing import NamedTuple

import numpy as np

from pipebed.record.arrays import Array
from pipebed.sections.laws.ovalising import steel
from pipebed.sections.laws.ovalising.steel import BY_ROOM, STRAIN, STRESS, TANGENT, fast
from pipebed.sections.laws.ovalising.tangents import Hold
from pipebed.sections.pipe import Pipe

# What a section is given: ε, c, the vector Q_i, and the fraction of the yield stress that torsion leaves.
AXIAL, CURVATURE, REACTION, ROOM, INPUTS = 0, 1, 3, 5, 6
THROUGH = 4  # Gauss points in the wall
# At each place round the ring: the strain along the pipe and its gradient through the wall, e and dψ/dθ.
ALONG, GRADIENT, STRETCH, BENDING, STRAINS = 0, 1, 2, 3, 4
# Rows of `Work.places`, after those four.
RADIAL, _NORMAL, _PLACE, _PULL, FACE_ALONG, FACE_HOOP, _PLACES = 4, 5, 7, 9, 11, 13, 15
# Rows of `Work.sums`, after the 16 of the stiffness.
_FORCE, _BY_ROOM = 16, 20


class Ring(NamedTuple):
    radius: float
    wall: float
    bend: float  # 1/R
    steel: Array
    circle: Array  # θ, cos θ and sin θ of each place
    shapes: Array  # ψ, e and dψ/dθ at each place, for each unknown
    integral: Array  # from dX/dθ over r, to X about the centroid
    points: Array  # of each point: its depth, its volume, 1/(1 + y/R), and its share of dψ/dθ in hoop strain
    bore: Array  # by the unknowns: the bore's area, its first moment (two rows), and the area's second rates
    tied: Array  # of the tangents' wall at a place: its stiffness and strength against dψ/dθ − e; p at burst


class Work(NamedTuple):
    """Scratch for `balance`, and what it leaves."""

    places: Array
    points: Array
    sums: Array
    slopes: Array
    rows: Array
    weighted: Array
    matrix: Array  # the unbalance by the unknowns, then by the inputs; and last the unbalance itself
    outer: Array  # N and the two moments by the inputs, at fixed shape; and last the forces themselves


def ring_of(pipe: Pipe, bend: float, hold: Hold, modes: int) -> Ring:
    """With harmonics up to `modes`, and four places round the ring to each wave of the highest."""
    r, t, around = pipe.mean_radius, pipe.wall, 4 * modes
    theta = (np.arange(around) + 0.5) * 2 * pi / around
    n = np.repeat(np.arange(1, modes + 1), 2)
    phase = np.outer(theta, n) - np.tile([0, pi / 2], modes)
    # The unknowns: e of harmonics 0 to `modes`, then ψ from harmonic 2. Its first keeps the ring closed.
    count, oval = 4 * modes - 1, len(n) - 2
    shapes = np.zeros((3, around, count))
    turning = [1, 2, *range(count - oval, count)]
    shapes[0][:, turning], shapes[2][:, turning] = np.sin(phase), n * np.cos(phase)
    shapes[1, :, 0], shapes[1, :, 1 : 1 + len(n)] = 1.0, np.cos(phase)
    k = np.arange(1, around // 2)
    integral = 2 * r / around * (np.sin(np.subtract.outer(theta, theta)[..., None] * k) / k).sum(axis=2)

    depth, weight = (np.repeat(x, around) * t / 2 for x in np.polynomial.legendre.leggauss(THROUGH))
    fibre = 1 + bend * (r + depth) * np.tile(np.cos(theta), THROUGH)
    volume = weight * (r + depth) * fibre * 2 * pi / around

    # A ring with ψ_n = e_n/n is still round.
    unit, high = np.eye(count), n[2:, None]
    out_of_round = unit[count - oval :] - unit[3 : 3 + oval] / high
    second = -pi * r * r * out_of_round.T @ (out_of_round * high**2 / (high**2 - 1))
    bore = np.vstack([2 * pi * r * r * unit[0], pi * r**3 / 2 * unit[1:3], (1 + hold.pressure) * second])
    modulus, strength = (
        pipe.material.young_modulus / (1 - pipe.material.poisson_ratio**2),
        pipe.material.yield_strength,
    )
    tied = (
        2
        * pi
        / around
        * np.array([hold.wall * modulus * t**3 / (12 * r), hold.strength * strength * t * t / 4])
    )
    return Ring(
        *(r, t, bend, steel.constants(pipe.material), np.array([theta, np.cos(theta), np.sin(theta)])),
        *(shapes, integral, np.array([depth, volume, 1 / fibre, depth / (r + depth)]), bore),
        np.append(tied, strength * t / (r * sqrt(0.75))),
    )


def work_for(ring: Ring) -> Work:
    _, around, count = ring.shapes.shape
    wide = count + INPUTS + 1
    sizes = (
        *((_PLACES, around), (steel.ROWS, THROUGH * around), (STRAINS * (STRAINS + 2), around)),
        *((around, count), (STRAINS * around, count), (STRAINS * around, wide), (count, wide)),
        (3, INPUTS + 1),
    )
    work = Work(*map(np.zeros, sizes))
    work.rows[around:] = ring.shapes.reshape(-1, count)
    return work


def history_size(ring: Ring) -> int:
    return (steel.HISTORY * THROUGH + 1) * ring.circle.shape[1]


def arc_series(angle: float, ring: Ring) -> Array:
    """Harmonics 1, 2, … of the force on each place from a unit load, even over the projection of an arc."""
    around, half = ring.circle.shape[1], max(angle / 2, 1e-6)
    k = np.arange(1, around // 2)
    return (np.sinc((k - 1) * half / pi) + np.sinc((k + 1) * half / pi)) * half / sin(half) / around


@fast
def add_arc_load(circle: Array, series: Array, y: float, z: float, loads: Array) -> None:
    """Add the forces of a load that bears on the side (y, z) of the ring, and is as great as that vector, to
    the first two rows of `loads`. The next two pairs become their rates by y and by z."""
    size = sqrt(y * y + z * z)
    if size == 0:
        loads[2:] = 0.0
        return
    u, v = y / size, z / size
    for j in range(circle.shape[1]):
        first, second = circle[1, j] * u + circle[2, j] * v, circle[2, j] * u - circle[1, j] * v
        c, s, even, turning = first, second, 0.0, 0.0
        for k in range(len(series)):
            even += series[k] * c
            turning += (k + 1) * series[k] * s
            c, s = c * first - s * second, s * first + c * second
        loads[0, j] -= y * even
        loads[1, j] -= z * even
        loads[2, j], loads[3, j] = u * v * turning - even, v * v * turning
        loads[4, j], loads[5, j] = -u * u * turning, -u * v * turning - even


@fast
def balance(
    ring: Ring, work: Work, shape: Array, given: Array, pressure: float, earth: Array, old: Array, new: Array
) -> bool:
    """Fill in `work` and the `new` history. `earth` is that of `add_arc_load`. True if any point flows."""
    r, _, bend, material, circle, shapes, integral, wall, bore, tied = ring
    places, points, sums, slopes, rows, weighted, matrix, outer = work
    around, count = slopes.shape
    k_y, k_z = given[CURVATURE] + bend, given[CURVATURE + 1]

    for j in range(around):
        angle = stretch = bending = 0.0
        for m in range(count):
            angle += shapes[0, j, m] * shape[m]
            stretch += shapes[1, j, m] * shape[m]
            bending += shapes[2, j, m] * shape[m]
        n_y, n_z = cos(circle[0, j] + angle), sin(circle[0, j] + angle)
        outward, sideways = k_y * n_y + k_z * n_z, k_z * n_y - k_y * n_z
        places[_NORMAL, j], places[_NORMAL + 1, j] = n_y, n_z
        places[_PULL, j], places[_PULL + 1, j] = -(1 + stretch) * n_z, (1 + stretch) * n_y
        places[GRADIENT, j] = outward - bend * circle[1, j]
        places[STRETCH, j], places[BENDING, j] = stretch, bending
        for m in range(count):
            slopes[j, m] = sideways * shapes[1, j, m] - (1 + stretch) * outward * shapes[0, j, m]
    np.dot(integral, slopes, rows[:around])
    for j in range(around):
        y = z = 0.0
        for i in range(around):
            y += integral[j, i] * places[_PULL, i]
            z += integral[j, i] * places[_PULL + 1, i]
        places[_PLACE, j], places[_PLACE + 1, j], places[RADIAL, j] = y, z, sqrt(y * y + z * z) - r
        places[ALONG, j] = given[AXIAL] + k_y * y + k_z * z - bend * r * circle[1, j]

    for layer in range(THROUGH):
        for j in range(around):
            i = layer * around + j
            points[STRAIN, i] = (places[ALONG, j] + wall[0, i] * places[GRADIENT, j]) * wall[2, i]
            points[STRAIN + 1, i] = places[STRETCH, j] + wall[3, i] * (
                places[BENDING, j] - places[STRETCH, j]
            )
    flows = steel.respond(material, given[ROOM], old, new, points)
    _through_the_wall(wall, points, sums)
    flows |= _add_tangents(tied, pressure, places, old[-around:], new[-around:], sums)

    outer[:] = 0.0
    for j in range(around):
        # Turning or stretching the wall here moves every other place, and the loads on those do work.
        pull = on_y = on_z = y_by_y = z_by_y = y_by_z = z_by_z = 0.0
        for i in range(around):
            lever = -integral[j, i]
            pull += lever * sums[_FORCE, i]
            on_y, on_z = on_y + lever * earth[0, i], on_z + lever * earth[1, i]
            y_by_y, z_by_y = y_by_y + lever * earth[2, i], z_by_y + lever * earth[3, i]
            y_by_z, z_by_z = y_by_z + lever * earth[4, i], z_by_z + lever * earth[5, i]
        n_y, n_z, length = places[_NORMAL, j], places[_NORMAL + 1, j], 1 + places[STRETCH, j]
        outward, sideways = k_y * n_y + k_z * n_z, k_z * n_y - k_y * n_z
        y, z, couple = places[_PLACE, j], places[_PLACE + 1, j], sums[_FORCE + GRADIENT, j]
        earth_out, earth_side = on_y * n_y + on_z * n_z, on_z * n_y - on_y * n_z
        lever_out, lever_side = pull * outward - earth_out, pull * sideways - earth_side

        for a in range(STRAINS):
            row, scale = a * around + j, sideways if a == GRADIENT else 1.0
            d0, d1, d2, d3 = sums[4 * a, j], sums[4 * a + 1, j], sums[4 * a + 2, j], sums[4 * a + 3, j]
            by_y, by_z = d0 * y + d1 * n_y, d0 * z + d1 * n_z
            if a <= GRADIENT:
                arms = (1.0, y, z) if a == ALONG else (0.0, n_y, n_z)
                for b in range(3):
                    outer[b, AXIAL] += arms[b] * d0
                    outer[b, CURVATURE] += arms[b] * by_y
                    outer[b, CURVATURE + 1] += arms[b] * by_z
                    outer[b, ROOM] += arms[b] * sums[_BY_ROOM + a, j]
                    outer[b, INPUTS] += arms[b] * sums[_FORCE + a, j]
            w0, w1, w2, w3 = scale * d0, scale * d1 * sideways, scale * d2, scale * d3
            by_y, by_z, force = scale * by_y, scale * by_z, scale * sums[_FORCE + a, j]
            by_reaction_y = by_reaction_z = 0.0
            if a == GRADIENT:  # this row stands for ψ
                w1 -= length * lever_side + couple * outward
                w2 -= lever_out
                by_y -= pull * length * n_y + couple * n_z
                by_z -= pull * length * n_z - couple * n_y
                force += length * earth_out
                by_reaction_y = length * (y_by_y * n_y + z_by_y * n_z)
                by_reaction_z = length * (y_by_z * n_y + z_by_z * n_z)
            elif a == STRETCH:
                w1 -= lever_out
                by_y, by_z, force = by_y - pull * n_z, by_z + pull * n_y, force - earth_side
                by_reaction_y, by_reaction_z = y_by_y * n_z - z_by_y * n_y, y_by_z * n_z - z_by_z * n_y
            for m in range(count):
                weighted[row, m] = (
                    w0 * rows[j, m] + w1 * shapes[0, j, m] + w2 * shapes[1, j, m] + w3 * shapes[2, j, m]
                )
            weighted[row, count + AXIAL] = w0
            weighted[row, count + CURVATURE], weighted[row, count + CURVATURE + 1] = by_y, by_z
            weighted[row, count + REACTION], weighted[row, count + REACTION + 1] = (
                by_reaction_y,
                by_reaction_z,
            )
            weighted[row, count + ROOM], weighted[row, count + INPUTS] = scale * sums[_BY_ROOM + a, j], force
    np.dot(rows.T, weighted, matrix)

    # The pressure works on the bore's area, and on the end cap, whose centroid hoop stretch moves.
    outer[0, INPUTS] -= pressure * pi * r * r
    for m in range(count):
        growth = bore[0, m] + k_y * bore[1, m] + k_z * bore[2, m]
        for i in range(count):
            growth += bore[3 + m, i] * shape[i]
            matrix[m, i] -= pressure * bore[3 + m, i]
        matrix[m, count + INPUTS] -= pressure * growth
        for b in range(1, 3):
            matrix[m, count + b] -= pressure * bore[b, m]
            outer[b, INPUTS] -= pressure * bore[b, m] * shape[m]
    return flows


@fast
def _through_the_wall(wall: Array, points: Array, sums: Array) -> None:
    """At each place: 16 rows of stiffness between the four strains, their 4 forces, and those by `room`."""
    around = sums.shape[1]
    for j in range(around):
        k00 = k01 = k02 = k03 = k11 = k12 = k13 = k22 = k23 = k33 = 0.0
        f0 = f1 = f2 = f3 = g0 = g1 = g2 = g3 = 0.0
        for layer in range(THROUGH):
            i = layer * around + j
            depth, volume, per_fibre, share = wall[0, i], wall[1, i], wall[2, i], wall[3, i]
            along, rest = volume * per_fibre, 1 - share
            xx, xh = along * per_fibre * points[TANGENT, i], along * points[TANGENT + 1, i]
            hh = volume * points[TANGENT + 2, i]
            k00, k01, k11 = k00 + xx, k01 + xx * depth, k11 + xx * depth * depth
            k02, k03 = k02 + xh * rest, k03 + xh * share
            k12, k13 = k12 + xh * depth * rest, k13 + xh * depth * share
            k22, k23, k33 = k22 + hh * rest * rest, k23 + hh * rest * share, k33 + hh * share * share
            x, h = along * points[STRESS, i], volume * points[STRESS + 1, i]
            f0, f1, f2, f3 = f0 + x, f1 + x * depth, f2 + h * rest, f3 + h * share
            x, h = along * points[BY_ROOM, i], volume * points[BY_ROOM + 1, i]
            g0, g1, g2, g3 = g0 + x, g1 + x * depth, g2 + h * rest, g3 + h * share
        stiffness = (k00, k01, k02, k03, k01, k11, k12, k13, k02, k12, k22, k23, k03, k13, k23, k33)
        for a, value in enumerate((*stiffness, f0, f1, f2, f3, g0, g1, g2, g3)):
            sums[a, j] = value


@fast
def _add_tangents(tied: Array, pressure: float, places: Array, old: Array, new: Array, sums: Array) -> bool:
    """Their wall bends with the section's: elastic, and then perfectly plastic. The history is its moment
    less that of an elastic wall."""
    strength, flows = tied[1] * (1 - (pressure / tied[2]) ** 2), False
    for j in range(len(old)):
        elastic = tied[0] * (places[BENDING, j] - places[STRETCH, j])
        moment, stiffness, new[j] = elastic + old[j], tied[0], old[j]
        if abs(moment) > strength * (1 + 1e-10):
            moment, stiffness, flows = copysign(strength, moment), 0.0, True
            new[j] = moment - elastic
        for a, sign in ((STRETCH, -1), (BENDING, 1)):
            sums[_FORCE + a, j] += sign * moment
            sums[STRAINS * a + STRETCH, j] -= sign * stiffness
            sums[STRAINS * a + BENDING, j] += sign * stiffness
    return flows


@fast
def face_strains(ring: Ring, places: Array) -> None:
    """Fill in the strains along the pipe and round it, on the inner and on the outer face."""
    circle = ring.circle
    for face in range(2):
        depth = (face - 0.5) * ring.wall
        lever, share = ring.bend * (ring.radius + depth), depth / (ring.radius + depth)
        for j in range(places.shape[1]):
            along, stretch = places[ALONG, j] + depth * places[GRADIENT, j], places[STRETCH, j]
            places[FACE_ALONG + face, j] = along / (1 + lever * circle[1, j])
            places[FACE_HOOP + face, j] = stretch + share * (places[BENDING, j] - stretch)


@fast
def ovalisation(circle: Array, places: Array) -> tuple[float, complex]:
    """A quarter of the difference between the longest diameter and the one square to it; and exp(−2iθ) of
    the longest."""
    around = places.shape[1]
    second = sixth = 0j
    for j in range(around):
        turn = complex(circle[1, j], circle[2, j])
        turn *= turn
        second += places[RADIAL, j] * turn
        sixth += places[RADIAL, j] * turn * turn * turn
    size = sqrt(second.real**2 + second.imag**2)
    axis = second.conjugate() * (1 / (size + 1e-30))
    return abs(size + (sixth * axis * axis * axis).real) * 2 / around, axis


@fast
def loss(places: Array) -> float:
    """What the least diameter has lost, with a parabola for what lies between the places."""
    half, at, top = places.shape[1] // 2, 0, -np.inf
    for j in range(half):
        if -places[RADIAL, j] - places[RADIAL, j + half] > top:
            at, top = j, -places[RADIAL, j] - places[RADIAL, j + half]
    before = top + places[RADIAL, at - 1] + places[RADIAL, at - 1 + half]
    after = top + places[RADIAL, at + 1] + places[RADIAL, at + 1 - half]
    return top + (before - after) ** 2 / (8 * (before + after) + 1e-30)


@fast
def greatest(places: Array, first: int, sign: float) -> float:
    """Of `sign` times the two rows from `first`, with a parabola for what lies between the places."""
    around, row, at, top = places.shape[1], first, 0, -np.inf
    for face in range(first, first + 2):
        for j in range(around):
            if sign * places[face, j] > top:
                row, at, top = face, j, sign * places[face, j]
    before, after = top - sign * places[row, at - 1], top - sign * places[row, (at + 1) % around]
    return top + (before - after) ** 2 / (8 * (before + after) + 1e-30)
