"""The corotational beam element: two nodes of six degrees of freedom, cubic bending, two Gauss points.

A node's position is its displacement and the unit quaternion of its rotation. Changes of rotation are
spins about global axes. The six basic deformations are the lengthening of the chord, the lateral slopes
of both ends against the chord, their vertical slopes, and the twist. They are blind to rigid motion.
"""

from math import asin, cos, sin, sqrt

import numpy as np

from pipebed.record.arrays import Array, Indices
from pipebed.sections.laws.base import BY_INDIRECT, BY_TORQUE
from pipebed.solvers.kernel import kernel

SECTIONS = 2
# At one Gauss point, curvature times length is −NEAR · own end's slope − FAR · the other's.
NEAR, FAR = 1 + sqrt(3), sqrt(3) - 1
# Columns of an element's geometry: the chord's direction and length, then each end's turned axes.
_CHORD, _LENGTH, _A2, _A3, _B2, _B3, _SINES, _GEOMETRY = 0, 3, 4, 7, 10, 13, 16, 21

Vector = tuple[float, float, float]
_compiled = kernel(error_model="numpy", fastmath={"contract"})
_small = kernel(error_model="numpy", fastmath={"contract"}, forceinline=True)


@_small
def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@_small
def _cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@_small
def _times(p: float, a: Vector) -> Vector:
    return p * a[0], p * a[1], p * a[2]


@_small
def _mix(p: float, a: Vector, q: float, b: Vector) -> Vector:
    return p * a[0] + q * b[0], p * a[1] + q * b[1], p * a[2] + q * b[2]


@_small
def _turned(scalar: float, vector: Vector, v: Vector) -> Vector:
    once = _cross(vector, v)
    return _mix(1.0, v, 2.0, _mix(scalar, once, 1.0, _cross(vector, once)))


@_small
def _arcsine(s: float) -> float:
    if abs(s) > 0.05:
        return asin(s)
    square = s * s
    return s + s * square * (1 / 6 + square * (3 / 40 + square * (15 / 336 + square * (105 / 3456))))


@_compiled
def move(position: Array, change: Array) -> Array:
    moved = np.empty_like(position)
    for n in range(len(position)):
        for i in range(3):
            moved[n, i] = position[n, i] + change[6 * n + i]
        spin = (change[6 * n + 3], change[6 * n + 4], change[6 * n + 5])
        square = _dot(spin, spin)
        if square < 1e-6:
            scalar, share = 1 - square / 8, 0.5 - square / 48
        else:
            angle = sqrt(square)
            scalar, share = cos(angle / 2), sin(angle / 2) / angle
        q0, q = position[n, 3], (position[n, 4], position[n, 5], position[n, 6])
        first = scalar * q0 - share * _dot(spin, q)
        rest = _mix(scalar, q, share, _mix(q0, spin, 1.0, _cross(spin, q)))
        unit = 1.5 - 0.5 * (first * first + _dot(rest, rest))
        moved[n, 3] = unit * first
        for i in range(3):
            moved[n, 4 + i] = unit * rest[i]
    return moved


@_compiled
def deform(
    position: Array,
    connectivity: Indices,
    frames: Array,
    lengths: Array,
    free: Array,
    intensity: Array,
) -> tuple[Array, Array, Array]:
    """Each element's geometry, the deformation of its sections, and its twist per length.

    `free` is the strain and the two curvatures at which an element carries nothing. `intensity` turns the
    beam's curvature into the section's: 1, except in a factory bend.
    """
    count = len(connectivity)
    geometry, deformation, twist = (
        np.empty((count, _GEOMETRY)),
        np.empty((count, SECTIONS, 3)),
        np.empty(count),
    )
    for e in range(count):
        a, b, length = connectivity[e, 0], connectivity[e, 1], lengths[e]
        along = (frames[e, 0, 0], frames[e, 0, 1], frames[e, 0, 2])
        lateral = (frames[e, 1, 0], frames[e, 1, 1], frames[e, 1, 2])
        upward = (frames[e, 2, 0], frames[e, 2, 1], frames[e, 2, 2])
        apart = (
            position[b, 0] - position[a, 0],
            position[b, 1] - position[a, 1],
            position[b, 2] - position[a, 2],
        )
        # From the displacements alone: the difference of two lengths would lose small strains.
        growth = 2 * length * _dot(along, apart) + _dot(apart, apart)
        now = sqrt(length * length + growth)
        per_now, per_length = 1 / now, 1 / length
        chord = _mix(length * per_now, along, per_now, apart)
        q_a, q_b = (
            (position[a, 4], position[a, 5], position[a, 6]),
            (position[b, 4], position[b, 5], position[b, 6]),
        )
        a2, a3 = _turned(position[a, 3], q_a, lateral), _turned(position[a, 3], q_a, upward)
        b2, b3 = _turned(position[b, 3], q_b, lateral), _turned(position[b, 3], q_b, upward)
        sines = (
            _dot(chord, a2),
            _dot(chord, b2),
            _dot(chord, a3),
            _dot(chord, b3),
            0.5 * (_dot(a3, b2) - _dot(a2, b3)),
        )
        for i in range(3):
            geometry[e, _CHORD + i] = chord[i]
            geometry[e, _A2 + i], geometry[e, _A3 + i] = a2[i], a3[i]
            geometry[e, _B2 + i], geometry[e, _B3 + i] = b2[i], b3[i]
        geometry[e, _LENGTH] = now
        for i in range(5):
            geometry[e, _SINES + i] = sines[i]
        deformation[e, 0, 0] = deformation[e, 1, 0] = growth * per_length / (now + length) - free[e, 0]
        for plane in range(2):
            first, last = -_arcsine(sines[2 * plane]), -_arcsine(sines[2 * plane + 1])
            near, far = -(NEAR * first + FAR * last) * per_length, (FAR * first + NEAR * last) * per_length
            deformation[e, 0, 1 + plane] = intensity[e] * (near - free[e, 1 + plane])
            deformation[e, 1, 1 + plane] = intensity[e] * (far - free[e, 1 + plane])
        twist[e] = _arcsine(sines[4]) * per_length
        # An end turned right round has small sines again, but is no beam any more.
        if min(_dot(chord, _cross(a2, a3)), _dot(chord, _cross(b2, b3)), _dot(a2, b2)) < 0.2:
            twist[e] = np.nan
    return geometry, deformation, twist


@_compiled
def add_forces(
    residual: Array,
    connectivity: Indices,
    geometry: Array,
    section_force: Array,
    stress_factor: Array,
    torque: Array,
) -> Array:
    """Add the elements' nodal forces. Returns the forces that work on the basic deformations."""
    basic = np.empty((len(connectivity), 6))
    for e in range(len(connectivity)):
        half = 0.5 / stress_factor[e]
        basic[e, 0], basic[e, 5] = 0.5 * (section_force[e, 0, 0] + section_force[e, 1, 0]), torque[e]
        for plane in range(2):
            near, far = section_force[e, 0, 1 + plane], section_force[e, 1, 1 + plane]
            basic[e, 1 + 2 * plane] = half * (FAR * far - NEAR * near)
            basic[e, 2 + 2 * plane] = half * (NEAR * far - FAR * near)
        chord, a2, a3, b2, b3, secants = _unpack(geometry, e)
        v_a = _mix(-secants[0] * basic[e, 1], a2, -secants[2] * basic[e, 3], a3)
        v_b = _mix(-secants[1] * basic[e, 2], b2, -secants[3] * basic[e, 4], b3)
        both, per_now = _mix(1.0, v_a, 1.0, v_b), 1 / geometry[e, _LENGTH]
        force = _mix(basic[e, 0] - _dot(both, chord) * per_now, chord, per_now, both)
        wring = 0.5 * secants[4] * torque[e]
        twisting = _mix(wring, _cross(a3, b2), -wring, _cross(a2, b3))
        moment_a, moment_b = _cross(v_a, chord), _cross(v_b, chord)
        a, b = 6 * connectivity[e, 0], 6 * connectivity[e, 1]
        for i in range(3):
            residual[a + i] -= force[i]
            residual[b + i] += force[i]
            residual[a + 3 + i] += moment_a[i] + twisting[i]
            residual[b + 3 + i] += moment_b[i] - twisting[i]
    return basic


@_small
def _unpack(g: Array, e: int) -> tuple[Vector, Vector, Vector, Vector, Vector, tuple[float, ...]]:
    return (
        (g[e, _CHORD], g[e, _CHORD + 1], g[e, _CHORD + 2]),
        (g[e, _A2], g[e, _A2 + 1], g[e, _A2 + 2]),
        (g[e, _A3], g[e, _A3 + 1], g[e, _A3 + 2]),
        (g[e, _B2], g[e, _B2 + 1], g[e, _B2 + 2]),
        (g[e, _B3], g[e, _B3 + 1], g[e, _B3 + 2]),
        (
            1 / sqrt(1 - g[e, _SINES] ** 2),
            1 / sqrt(1 - g[e, _SINES + 1] ** 2),
            1 / sqrt(1 - g[e, _SINES + 2] ** 2),
            1 / sqrt(1 - g[e, _SINES + 3] ** 2),
            1 / sqrt(1 - g[e, _SINES + 4] ** 2),
        ),
    )


@_compiled
def stiffness(
    matrices: Array,
    geometry: Array,
    basic: Array,
    section_tangent: Array,
    lengths: Array,
    intensity: Array,
    stress_factor: Array,
    torsional_stiffness: Array,
    indirect_gradient: Array,
) -> None:
    """Fill in the element matrices, material and geometric.

    For a coupled law, Q_i is the mean of an element's ends. `indirect_gradient` has a row for each end.
    """
    coupled = section_tangent.shape[3] > 3
    # The first node's displacement only undoes the second's, so nine degrees of freedom are left: 3 to 11.
    rates = np.empty((6, 9))
    for e in range(len(geometry)):
        chord, a2, a3, b2, b3, secants = _unpack(geometry, e)
        per_now, per_length = 1 / geometry[e, _LENGTH], 1 / lengths[e]
        gradient = (
            chord,
            _mix(-secants[0] * per_now, a2, secants[0] * per_now * geometry[e, _SINES], chord),
            _mix(-secants[1] * per_now, b2, secants[1] * per_now * geometry[e, _SINES + 1], chord),
            _mix(-secants[2] * per_now, a3, secants[2] * per_now * geometry[e, _SINES + 2], chord),
            _mix(-secants[3] * per_now, b3, secants[3] * per_now * geometry[e, _SINES + 3], chord),
            _times(secants[0], _cross(chord, a2)),
            _times(secants[1], _cross(chord, b2)),
            _times(secants[2], _cross(chord, a3)),
            _times(secants[3], _cross(chord, b3)),
            _mix(0.5 * secants[4], _cross(a3, b2), -0.5 * secants[4], _cross(a2, b3)),
        )

        # Each basic force by the basic deformations, and from that by the degrees of freedom.
        torsion = torsional_stiffness[e] * per_length
        half, scale = 0.5 / stress_factor[e], intensity[e] * per_length
        for k in range(5):
            t, row, (near, far) = section_tangent, (k + 1) // 2, _shares(k, half)
            n2, f2 = scale * near * t[e, 0, row, 1], scale * far * t[e, 1, row, 1]
            n3, f3 = scale * near * t[e, 0, row, 2], scale * far * t[e, 1, row, 2]
            arcsine = basic[e, k] * geometry[e, _SINES + k - 1] * secants[k - 1] if k else 0.0
            slopes = (
                per_length * _basic_slope(t, e, k, half, 0),
                FAR * f2 - NEAR * n2 - (arcsine if k == 1 else 0.0),
                NEAR * f2 - FAR * n2 - (arcsine if k == 2 else 0.0),
                FAR * f3 - NEAR * n3 - (arcsine if k == 3 else 0.0),
                NEAR * f3 - FAR * n3 - (arcsine if k == 4 else 0.0),
                torsion * _basic_slope(t, e, k, half, BY_TORQUE) if coupled else 0.0,
            )
            for j, rate in enumerate(_spread(slopes, gradient)):
                rates[k, j] = rate
        torsion += basic[e, 5] * geometry[e, _SINES + 4] * secants[4]
        for j, rate in enumerate(_spread((0.0, 0.0, 0.0, 0.0, 0.0, torsion), gradient)):
            rates[5, j] = rate
        for j in range(9):
            column = (rates[0, j], rates[1, j], rates[2, j], rates[3, j], rates[4, j], rates[5, j])
            for i, rate in enumerate(_spread(column, gradient)):
                matrices[e, 3 + i, 3 + j] = rate

        # The second derivatives of the chord's length and of the sines, each times its force.
        v_a = _mix(-secants[0] * basic[e, 1], a2, -secants[2] * basic[e, 3], a3)
        v_b = _mix(-secants[1] * basic[e, 2], b2, -secants[3] * basic[e, 4], b3)
        s_a, s_b = _dot(v_a, chord), _dot(v_b, chord)
        shear = _mix(per_now, _mix(1.0, v_a, 1.0, v_b), -(s_a + s_b) * per_now, chord)
        string = (basic[e, 0] - (s_a + s_b) * per_now) * per_now
        m_a, m_b = _cross(v_a, chord), _cross(v_b, chord)
        wring = 0.5 * secants[4] * basic[e, 5]
        wrung = 2 * wring * geometry[e, _SINES + 4]
        skew_a = ((0.0, v_a[2], -v_a[1]), (-v_a[2], 0.0, v_a[0]), (v_a[1], -v_a[0], 0.0))
        skew_b = ((0.0, v_b[2], -v_b[1]), (-v_b[2], 0.0, v_b[0]), (v_b[1], -v_b[0], 0.0))
        for i in range(3):
            for j in range(3):
                same = 1.0 if i == j else 0.0
                sway = string * (same - chord[i] * chord[j])
                sway -= (shear[i] * chord[j] + chord[i] * shear[j]) * per_now
                matrices[e, 6 + i, 6 + j] += sway
                with_a = (skew_a[i][j] - chord[i] * m_a[j]) * per_now
                with_b = (skew_b[i][j] - chord[i] * m_b[j]) * per_now
                matrices[e, 6 + i, 3 + j] += with_a
                matrices[e, 3 + j, 6 + i] += with_a
                matrices[e, 6 + i, 9 + j] += with_b
                matrices[e, 9 + j, 6 + i] += with_b
                one = wring * (b2[i] * a3[j] - b3[i] * a2[j])
                both = 0.5 * (one + wring * (b2[j] * a3[i] - b3[j] * a2[i])) - wrung * same
                matrices[e, 3 + i, 3 + j] += 0.5 * (chord[i] * v_a[j] + v_a[i] * chord[j]) - s_a * same + both
                matrices[e, 9 + i, 9 + j] += 0.5 * (chord[i] * v_b[j] + v_b[i] * chord[j]) - s_b * same + both
                matrices[e, 3 + i, 9 + j] += wrung * same - one
                matrices[e, 9 + j, 3 + i] += wrung * same - one

        for i in range(3, 12):
            for j in range(3):
                matrices[e, i, j] = -matrices[e, i, 6 + j]
        for part in range(indirect_gradient.shape[1]):
            by_indirect = (
                _basic_slope(section_tangent, e, 0, half, BY_INDIRECT + part),
                _basic_slope(section_tangent, e, 1, half, BY_INDIRECT + part),
                _basic_slope(section_tangent, e, 2, half, BY_INDIRECT + part),
                _basic_slope(section_tangent, e, 3, half, BY_INDIRECT + part),
                _basic_slope(section_tangent, e, 4, half, BY_INDIRECT + part),
                0.0,
            )
            for i, rate in enumerate(_spread(by_indirect, gradient)):
                for j in range(3):
                    matrices[e, 3 + i, j] += 0.5 * rate * indirect_gradient[2 * e, part, j]
                    matrices[e, 3 + i, 6 + j] += 0.5 * rate * indirect_gradient[2 * e + 1, part, j]
        for i in range(3):
            for j in range(12):
                matrices[e, i, j] = -matrices[e, 6 + i, j]


@_small
def _shares(k: int, half: float) -> tuple[float, float]:
    """How much of its force at each section is in basic force k."""
    return (0.5, 0.5) if k == 0 else (-NEAR * half, FAR * half) if k % 2 else (-FAR * half, NEAR * half)


@_small
def _basic_slope(section_tangent: Array, e: int, k: int, half: float, by: int) -> float:
    """Of basic force k, by something that both sections have alike."""
    row, (near, far) = (k + 1) // 2, _shares(k, half)
    return near * section_tangent[e, 0, row, by] + far * section_tangent[e, 1, row, by]


@_small
def _spread(f: tuple[float, ...], g: tuple[Vector, ...]) -> tuple[float, ...]:
    """Six basic forces onto degrees of freedom 3 to 11.

    `g` is the gradient of the basic deformations: of the first five by the chord's sway, of the four slopes
    by their own end's spin, and of the twist by the first end's spin.
    """
    sway = _mix(1.0, _mix(f[0], g[0], f[1], g[1]), 1.0, _mix(f[2], g[2], f[3], g[3]))
    return (
        *_mix(1.0, _mix(f[1], g[5], f[3], g[7]), f[5], g[9]),
        *_mix(1.0, sway, f[4], g[4]),
        *_mix(1.0, _mix(f[2], g[6], f[4], g[8]), -f[5], g[9]),
    )


def chords(geometry: Array) -> tuple[Array, Array]:
    """The direction and the length of each deformed element."""
    return geometry[:, _CHORD:_LENGTH], geometry[:, _LENGTH]


def turned_axes(geometry: Array) -> Array:
    """The lateral and vertical axes at each end of each element, as (elements, ends, axes, 3)."""
    return geometry[:, _A2:_SINES].reshape(-1, 2, 2, 3)


def compression_softening(geometry: Array, axial_force: Array) -> Array:
    """What compression takes from the element matrices."""
    direction, length = chords(geometry)
    sway = np.eye(3) - direction[:, :, None] * direction[:, None, :]
    sway *= (np.maximum(-axial_force, 0.0) / length)[:, None, None]
    matrices = np.zeros((len(length), 12, 12))
    matrices[:, :3, :3] = matrices[:, 6:9, 6:9] = sway
    matrices[:, :3, 6:9] = matrices[:, 6:9, :3] = -sway
    return matrices
