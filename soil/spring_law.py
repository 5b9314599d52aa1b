"""The soil springs: elastic, then perfectly plastic, with a memory of their slip."""

from math import inf, sqrt

import numpy as np

from pipebed.record.arrays import Array
from pipebed.soil import floor_law
from pipebed.soil.bed import Bed
from pipebed.solvers.kernel import kernel

# Columns of a row of spring constants. A resistance is followed by the displacement that reaches it.
AXIAL, LATERAL, UPLIFT, BEARING, TORSION, GAP, WALL_FRICTION = 0, 2, 4, 6, 8, 10, 11
FLOOR, FLOOR_FRICTION, FLOOR_SLIP, CLEARANCE = 12, 13, 14, 15
# Columns of a response: force (axial, lateral, vertical, torque), its 3 x 3 tangent, the torsional tangent.
FORCE, TANGENT, TORSION_TANGENT, RESPONSE = 0, 4, 13, 14

# Fraction of its stiffness left in the tangent of a slipping spring, so that a pipe that slides as a whole
# still has a solvable matrix. It adds no force.
_RESIDUAL = 1e-9
# A spring that has just slipped sits on its limit; rounding must not decide whether it is elastic there.
_ON_LIMIT = 1 + 1e-10


def constants(bed: Bed) -> tuple[float, ...]:
    springs = (*bed.axial, *bed.lateral, *bed.uplift, *bed.bearing, *bed.torsion)
    return (*springs, bed.gap, bed.wall_friction, *bed.floor)


def with_secants(response: Array, stretch: Array) -> Array:
    """The response with no direction softer than its force over its stretch."""
    response, diagonal = response.copy(), slice(TANGENT, TORSION_TANGENT, 4)
    secants = np.abs(response[:, FORCE : FORCE + 3]) / np.maximum(np.abs(stretch[:, :3]), 1e-6)
    response[:, diagonal] = np.maximum(response[:, diagonal], secants)
    return response


@kernel(inline="always")
def _slide(stretch: float, stiffness: float, resistance: float) -> tuple[float, float, float]:
    """Force, tangent and new slip of one spring."""
    force = stiffness * stretch
    if abs(force) <= resistance * _ON_LIMIT:
        return force, stiffness, 0.0
    force = resistance if force > 0 else -resistance
    return force, _RESIDUAL * stiffness, stretch - force / stiffness


@kernel(error_model="numpy")
def _play(
    gap: float,
    lateral: float,
    vertical: float,
    k_lateral: float,
    k_vertical: float,
    r_lateral: float,
    r_vertical: float,
) -> float:
    """The gap over the contact force F, or infinity without contact.

    The hole is round and smooth, so the pipe crosses the gap in the direction of F. That puts a compliance
    gap/F in series with both springs. F is where their forces, over F, make a unit vector.
    """
    if (lateral**2 if r_lateral else 0.0) + (vertical**2 if r_vertical else 0.0) <= (gap * _ON_LIMIT) ** 2:
        return inf
    low, high = 0.0, sqrt(r_lateral**2 + r_vertical**2) * _ON_LIMIT
    force = min((sqrt(lateral**2 + vertical**2) - gap) * max(k_lateral, k_vertical), high)
    for _ in range(60):
        square = fall = 0.0
        for stretch, stiffness, resistance in (
            (lateral, k_lateral, r_lateral),
            (vertical, k_vertical, r_vertical),
        ):
            lever = force + gap * stiffness
            fraction = abs(stretch) * stiffness / lever
            if fraction * force > resistance:
                fraction, lever = resistance / force, force
            square, fall = square + fraction**2, fall + fraction**2 / lever
        low, high = (force, high) if square > 1 else (low, force)
        step = (sqrt(square) - 1) * square / fall  # Newton on 1/√square, which is nearly straight
        if abs(step) < 1e-9 * force:
            return gap / (force + step)
        force = force + step if low < force + step < high else 0.5 * (low + high)
    return gap / force


@kernel(error_model="numpy")
def _on_floor(
    floor: Array, relative: Array, slip: Array, opening: float, response: Array, slipped: Array
) -> None:
    """One row of each. The vertical slip is how far the floor lies above its level, and never changes."""
    stiffness, friction, reach = floor[FLOOR], floor[FLOOR_FRICTION], floor[FLOOR_SLIP]
    pressed = slip[2] - opening * floor[CLEARANCE] - relative[2]
    response[:] = 0.0
    slipped[:] = relative  # off the floor, friction forgets
    slipped[2] = slip[2]
    response[TANGENT] = response[TANGENT + 4] = _RESIDUAL**2 * stiffness
    response[TANGENT + 8] = stiffness if pressed > -1e-14 else _RESIDUAL**2 * stiffness
    if pressed <= 0:
        if pressed > -1e-14:  # about to bear: a pipe that is being laid is not loose
            response[TANGENT] = response[TANGENT + 4] = _RESIDUAL * stiffness
        return
    used, slopes = floor_law.friction(relative[0] - slip[0], relative[1] - slip[1], reach)
    limit = friction * stiffness * pressed
    for way in range(2):
        response[FORCE + way] = limit * used[way]
        response[TANGENT + 4 * way] = limit * slopes[2 * way] + _RESIDUAL * stiffness
        response[TANGENT + 3 * way + 2] = -friction * stiffness * used[way]
        slipped[way] -= reach * used[way]
    response[TANGENT + 1] = response[TANGENT + 3] = limit * slopes[1]
    response[FORCE + 2] = -stiffness * pressed


@kernel(error_model="numpy")
def respond(springs: Array, relative: Array, slip: Array, opening: float) -> tuple[Array, Array]:
    """The response and the new slip, from pipe minus ground movement (axial, lateral, vertical, twist).

    Forces are per length and resist that movement. `opening` is the fraction of the gap, or of
    the clearance above a floor, that is there.
    """
    response = np.empty((len(springs), RESPONSE))
    slipped = np.empty_like(slip)
    for i in range(len(springs)):
        if springs[i, FLOOR] > 0:
            _on_floor(springs[i], relative[i], slip[i], opening, response[i], slipped[i])
            continue
        lateral, vertical = relative[i, 1] - slip[i, 1], relative[i, 2] - slip[i, 2]
        side = UPLIFT if vertical > 0 else BEARING
        k_lateral, k_vertical = (
            springs[i, LATERAL] / springs[i, LATERAL + 1],
            springs[i, side] / springs[i, side + 1],
        )
        gap, play, lv = opening * springs[i, GAP], 0.0, 0.0
        if gap > 0:
            play = _play(gap, lateral, vertical, k_lateral, k_vertical, springs[i, LATERAL], springs[i, side])
        if play == inf:
            f_lateral = f_vertical = slip_lateral = slip_vertical = 0.0
            ll, vv = _RESIDUAL * k_lateral, _RESIDUAL * k_vertical
        else:
            in_series = (k_lateral / (1 + play * k_lateral), k_vertical / (1 + play * k_vertical))
            f_lateral, ll, slip_lateral = _slide(lateral, in_series[0], springs[i, LATERAL])
            f_vertical, vv, slip_vertical = _slide(vertical, in_series[1], springs[i, side])
        if abs(vertical) < 1e-14 and not gap:  # at rest neither side is the right one
            uplift, bearing = (
                springs[i, UPLIFT] / springs[i, UPLIFT + 1],
                springs[i, BEARING] / springs[i, BEARING + 1],
            )
            vv = 0.5 * (uplift + bearing)

        resultant = sqrt(f_lateral**2 + f_vertical**2)
        by_lateral = by_vertical = 0.0
        if resultant > 0:
            n_lateral, n_vertical = f_lateral / resultant, f_vertical / resultant
            by_lateral, by_vertical = ll * n_lateral, vv * n_vertical
            if play:
                # The play gives way across the force, but not along it.
                along = 1 / (1 - play * (by_lateral * n_lateral + by_vertical * n_vertical))
                ll, vv = ll + play * along * by_lateral**2, vv + play * along * by_vertical**2
                lv = play * along * by_lateral * by_vertical
                by_lateral, by_vertical = along * by_lateral, along * by_vertical

        # Wall friction raises the resistance, and the stiffness with it: the slip distance stays.
        friction = springs[i, WALL_FRICTION]
        resistance = springs[i, AXIAL] + friction * resultant
        used, k_axial, slip_axial = _slide(relative[i, 0] - slip[i, 0], 1 / springs[i, AXIAL + 1], 1.0)
        torque, k_torsion, slip_twist = _slide(
            relative[i, 3] - slip[i, 3], springs[i, TORSION] / springs[i, TORSION + 1], springs[i, TORSION]
        )

        response[i, FORCE] = used * resistance
        response[i, FORCE + 1] = f_lateral
        response[i, FORCE + 2] = f_vertical
        response[i, FORCE + 3] = torque
        response[i, TANGENT] = k_axial * resistance
        response[i, TANGENT + 1] = used * friction * by_lateral
        response[i, TANGENT + 2] = used * friction * by_vertical
        response[i, TANGENT + 3] = 0.0
        response[i, TANGENT + 4] = ll
        response[i, TANGENT + 5] = lv
        response[i, TANGENT + 6] = 0.0
        response[i, TANGENT + 7] = lv
        response[i, TANGENT + 8] = vv
        response[i, TORSION_TANGENT] = k_torsion
        slipped[i, 0] = slip[i, 0] + slip_axial
        slipped[i, 1] = slip[i, 1] + slip_lateral
        slipped[i, 2] = slip[i, 2] + slip_vertical
        slipped[i, 3] = slip[i, 3] + slip_twist
    return response, slipped
