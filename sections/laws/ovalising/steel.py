"""The steel of the wall: von Mises in plane stress, for all points of a section at once.

Along the axes (x + hoop)/√2 and (x − hoop)/√2 both Hooke's law and the yield condition are diagonal, so the
return to the yield surface is one equation a point (Simo and Taylor, 1986). The last slope of the curve is
kinematic hardening. What a Ramberg-Osgood curve has beyond that, its knee, is isotropic.
"""

from math import sqrt

import numpy as np

from pipebed.record.arrays import Array
from pipebed.sections.laws.fibre import uniaxial_curve
from pipebed.sections.pipe import Material
from pipebed.solvers.kernel import kernel

fast = kernel(error_model="numpy", fastmath={"reassoc", "contract", "nsz", "arcp"})

# Rows of `points`: the strain that is given; the stress and its tangent; its rate by `room`; and scratch.
STRAIN, STRESS, TANGENT, BY_ROOM, _TRIAL, _FLOW, _LIMIT, _SLOPE, ROWS = 0, 2, 4, 7, 9, 11, 12, 13, 14
# A point's history: its plastic strain along the two axes, and the equivalent plastic strain.
HISTORY = 3
_HALF = sqrt(0.5)
_ON_LIMIT = 1 + 1e-10
# Fraction of the stiffness left in the tangent of a wall without hardening. It adds no force.
_RESIDUAL = 1e-7


def constants(material: Material) -> Array:
    """Rows: the two moduli with the kinematic hardening; then, for each straight piece of the yield stress
    against the equivalent plastic strain, where it ends, its value at no strain, and its slope."""
    stress, plastic = uniaxial_curve(material)
    slopes = np.diff(stress) / np.diff(plastic)
    modulus, poisson = material.young_modulus, material.poisson_ratio
    pieces = np.column_stack([plastic[1:], stress[:-1] - slopes * plastic[:-1], slopes - slopes[-1]])
    pieces[-1, 0] = np.inf
    return np.vstack([(modulus / (1 - poisson), modulus / (1 + poisson), slopes[-1]), pieces])


@fast
def respond(steel: Array, room: float, history: Array, fresh: Array, points: Array) -> bool:
    """Fill in `points` and the `fresh` history. `room` scales the yield stress. True if any point flows."""
    count = points.shape[1]
    c_a, c_b, kinematic = steel[0, 0], steel[0, 1], steel[0, 2]
    m_a, m_b = 0.5 * c_a + kinematic, 1.5 * c_b + kinematic
    k_a, k_b = c_a + 2 * kinematic, c_b + kinematic / 1.5
    old_a, old_b, old_sum = history[:count], history[count : 2 * count], history[2 * count :]
    along, around = points[STRAIN], points[STRAIN + 1]
    trial_a, trial_b = points[_TRIAL], points[_TRIAL + 1]
    flow, limit, slope = points[_FLOW], points[_LIMIT], points[_SLOPE]
    for i in range(count):
        trial_a[i] = c_a * _HALF * (along[i] + around[i]) - k_a * old_a[i]
        trial_b[i] = c_b * _HALF * (along[i] - around[i]) - k_b * old_b[i]
    flow[:], limit[:], slope[:] = 0.0, room * steel[1, 1], 0.0

    # The equation is concave in the flow, so Newton's method from below needs no guard.
    for _ in range(50):
        if len(steel) > 2:
            for i in range(count):
                reached, piece = old_sum[i] + flow[i] * limit[i] / (1 - slope[i] * flow[i]), 1
                while reached > steel[piece, 0]:
                    piece += 1
                limit[i] = room * (steel[piece, 1] + steel[piece, 2] * old_sum[i])
                slope[i] = room * steel[piece, 2]
        unsettled = 0
        for i in range(count):
            s_a, s_b = 1 / (1 + flow[i] * m_a), 1 / (1 + flow[i] * m_b)
            a, b = 0.5 * (trial_a[i] * s_a) ** 2, 1.5 * (trial_b[i] * s_b) ** 2
            square = a + b + 1e-30
            mises = sqrt(square)
            excess = mises * (1 - slope[i] * flow[i]) - limit[i] * _ON_LIMIT
            step = excess * square / (limit[i] * (a * m_a * s_a + b * m_b * s_b) + slope[i] * square * mises)
            flow[i] += step if excess > 0 else 0.0
            unsettled += excess > 1e-7 * limit[i]
        if not unsettled:
            break

    flowing = 0
    new_a, new_b, new_sum = fresh[:count], fresh[count : 2 * count], fresh[2 * count :]
    for i in range(count):
        gamma = flow[i]
        s_a, s_b = 1 / (1 + gamma * m_a), 1 / (1 + gamma * m_b)
        x_a, x_b = trial_a[i] * s_a, trial_b[i] * s_b
        square = 0.5 * x_a * x_a + 1.5 * x_b * x_b
        p_a, p_b = old_a[i] + 0.5 * gamma * x_a, old_b[i] + 1.5 * gamma * x_b
        left = 1 / (1 - slope[i] * gamma)
        new_a[i], new_b[i], new_sum[i] = p_a, p_b, old_sum[i] + gamma * limit[i] * left
        a, b = x_a + 2 * kinematic * p_a, x_b + kinematic / 1.5 * p_b
        n_a, n_b = 0.5 * c_a * s_a * x_a, 1.5 * c_b * s_b * x_b
        resistance = 0.5 * x_a * x_a * s_a * m_a + 1.5 * x_b * x_b * s_b * m_b + slope[i] * square * left
        per = (1 - _RESIDUAL) / resistance if gamma > 0 else 0.0
        d_a, d_b = c_a * s_a * (1 + gamma * kinematic), c_b * s_b * (1 + gamma * kinematic)
        n_x, n_h = _HALF * (n_a + n_b), _HALF * (n_a - n_b)
        points[STRESS, i], points[STRESS + 1, i] = _HALF * (a + b), _HALF * (a - b)
        points[TANGENT, i] = 0.5 * (d_a + d_b) - per * n_x * n_x
        points[TANGENT + 1, i] = 0.5 * (d_a - d_b) - per * n_x * n_h
        points[TANGENT + 2, i] = 0.5 * (d_a + d_b) - per * n_h * n_h
        by_room = per * square * left / room
        points[BY_ROOM, i], points[BY_ROOM + 1, i] = by_room * n_x, by_room * n_h
        flowing += gamma > 0
    return flowing > 0
