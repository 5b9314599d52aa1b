"""A surveyed bore: the straights and arcs that its points stand for."""

from math import inf, log, radians, sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipebed.fem.bore_path import Arcs, BorePath, PathError
from pipebed.fem.bore_radii import JOINT
from pipebed.record.arrays import Array

FEWEST = 10  # points from which rounding and noise can be told from shape

_FOOT = 0.3048
_STEPS = sorted((unit * 10.0**-n for unit in (1.0, _FOOT) for n in range(1, 5)), reverse=True)
_FINEST, _NOISIEST = 1e-4, 0.25  # m: the least rounding that is assumed, and the most that noise may move
_LOGGED_STEP = radians(0.1)
_CELLS, _SHORTEST_CELL, _LONGEST_CELL = 400, 0.5, 3.0  # the curvature is constant in a cell
# What a metre of path pays for a metre of offset, in change of curvature. A feature of length L is followed
# where L³ > 200/cost: one of 60 m within the tolerance, and one of 6 m beyond it.
_WITHIN, _BEYOND = 1e-3, 1.0
_SPARSE, _TOO_SPARSE = 1.5, 2.2  # joints between points at which noise may, and must, be taken for shape
_SWING, _MOST_SWINGS = 1e-4, 4  # 1/m; a bend has one swing of curvature at each end


class Plane(NamedTuple):
    """The fit of the plan, or of the profile."""

    arcs: Arcs
    along: Array  # of each point
    offset: Array  # of each point, to the left of the curve or above it
    noise: float  # its standard deviation; 0 if there is only rounding
    explained: float  # the offset that rounding and noise account for
    wavers: bool  # whether it follows waves in points too far apart to tell noise from shape


class Survey(NamedTuple):
    path: BorePath
    chainage: Array  # of each point
    points: Array  # as measured, less their rounding; noisy ones that lie close are averaged
    scatter: float  # the standard deviation of those
    rounding: float
    plan: Plane
    profile: Plane


def spaced(points: Array, apart: float) -> NDArray[np.intp]:
    """The first point, the last, and those between that keep this distance."""
    kept = [0]
    rows = points.tolist()
    for index, (x, y, z) in enumerate(rows):
        a, b, c = rows[kept[-1]]
        if (x - a) ** 2 + (y - b) ** 2 + (z - c) ** 2 >= apart**2:
            kept.append(index)
    return np.array([*kept[: max(len(kept) - 1, 1)], len(rows) - 1])


def rounding_of(points: Array) -> float:
    """The decimal step, in metres or in feet, to which the points were written. A coordinate that is evenly
    spaced was chosen and not measured, and says nothing."""
    found = [_FINEST]
    for values in (points - points[0]).T:
        if np.ptp(np.diff(values)[:-1]) > 1e-6:
            found += [next((s for s in _STEPS if np.abs(values / s - np.round(values / s)).max() < 1e-3), 0)]
    return max(found)


def fit(points: Array, smoothing: float = 0.0, logged: bool = False) -> Survey:
    """The path whose curvature changes least, within the rounding and the noise of the points (n, 3) or
    within `smoothing`. Points on straights and arcs give those back, however they are spaced.

    `logged` points were worked out from angles, whose rounding builds up over a joint.
    """
    rounding, outline = rounding_of(points), points[spaced(points, JOINT)]
    length = np.linalg.norm(np.diff(outline, axis=0), axis=1).sum()
    cell = float(np.clip(length / _CELLS, _SHORTEST_CELL, _LONGEST_CELL))
    kept = spaced(points, 0.7 * max(cell, 1.0))
    local, least = points[kept] - points[0], _LOGGED_STEP * JOINT * logged
    try:
        plan = _plane(local[:, 0] + 1j * local[:, 1], cell, rounding, least, smoothing)
        profile = _plane(plan.along + 1j * local[:, 2], cell, rounding, least, smoothing)
    except PathError as error:
        raise PathError(error.part, 0.0, int(kept[error.index])) from None
    left = 1j * np.exp(1j * plan.arcs.angle(plan.along))
    up = 1j * np.exp(1j * profile.arcs.angle(profile.along))

    def moved(across: Array, above: Array) -> Array:
        flat = (across - 1j * above * up.real) * left
        return points[kept] - np.column_stack([flat.real, flat.imag, above * up.imag])

    x, y, z = moved(plan.offset, profile.offset)[0].tolist()
    near = np.abs(profile.along[:, None] - profile.along) < JOINT / 4

    def taken_out(plane: Plane) -> Array:
        left = plane.offset - np.clip(plane.offset, -rounding / 2, rounding / 2)
        return plane.offset - (near @ left / near.sum(axis=1) if plane.noise else left)

    measured = moved(taken_out(plan), taken_out(profile))
    scatter = max(plan.noise, profile.noise) / sqrt(np.median(near.sum(axis=1)))
    path = BorePath((x, y, z), profile.arcs, plan.arcs, surveyed=True)
    return Survey(path, profile.along, measured, scatter, rounding, plan, profile)


def _plane(
    points: NDArray[np.complex128], cell: float, rounding: float, least: float, smoothing: float
) -> Plane:
    """Against length s, the integral y of a curve's direction is a parabola on an arc, and an offset from
    the curve is a change in y."""
    chords = np.diff(points)
    rough = np.r_[0, np.cumsum(np.abs(chords))]
    middle = (rough[1:] + rough[:-1]) / 2
    # Noise lengthens short chords, so each is measured along a longer one.
    heading = np.unwrap(np.angle(np.subtract(*(np.interp(middle + way, rough, points) for way in (5, -5)))))
    turned = chords * np.exp(-1j * heading)
    if (back := np.flatnonzero(turned.real <= 0)).size:
        raise PathError("back", 0.0, int(back[0]))
    arcs = turned.real * (1 + np.gradient(heading) ** 2 / 24)  # an arc is longer than its chord
    along = np.r_[0, np.cumsum(arcs)]
    y = np.r_[0, np.cumsum(arcs * (heading - heading[0]) + turned.imag)]
    noise = _noise(along, y)
    noise *= noise > 0.42 * rounding  # rounding alone gives 0.29
    # The greatest of n errors is about √(2 ln n) deviations.
    explained = max(0.6 * rounding, least, min(noise * sqrt(2 * log(len(y))), _NOISIEST))
    knots = np.linspace(0, along[-1], max(round(along[-1] / cell), 3) + 1)
    # A bend that starts within a cell is missed by this much.
    coarse = np.interp(np.arange(0, along[-1] + 1e-9, JOINT), middle, heading)
    explained += np.abs(np.diff(coarse)).max(initial=0.0) / JOINT * cell**2 / 16
    direction, offset = _fewest_changes(knots, along, y, max(explained, smoothing))
    changes = np.r_[True, np.abs(np.diff(direction, 2)) > 1e-8 * cell, True]
    sparse = np.median(np.diff(along)) > _SPARSE * JOINT
    wavers = sparse and not noise and _swings(np.diff(direction) / knots[1]) > max(_MOST_SWINGS, len(y) / 4)
    fitted = Arcs(knots[changes], heading[0] + direction[changes])
    return Plane(fitted, along, offset, noise, explained, bool(wavers))


def _swings(curvature: Array) -> int:
    """How often it rises or falls, turn about."""
    steps = np.diff(curvature)
    ways = np.sign(steps[np.abs(steps) > _SWING])
    return int(np.count_nonzero(np.diff(ways, prepend=0)))


def _noise(along: Array, y: Array) -> float:
    """From third differences, which an arc does not have. Those of noise change sign three times in four,
    and those of a shape seldom do. Points far apart cannot tell the two."""
    if len(y) < FEWEST or np.median(np.diff(along)) > _TOO_SPARSE * JOINT:
        return 0.0
    at, values = (np.lib.stride_tricks.sliding_window_view(one, 4) for one in (along, y))
    weights = 1 / np.prod(at[:, :, None] - at[:, None, :] + np.eye(4), axis=2)
    third = np.sum(weights * values, axis=1) / np.linalg.norm(weights, axis=1)
    if np.mean(third[1:] * third[:-1] < 0) < 0.5:
        return 0.0
    return float(np.median(np.abs(third)) / 0.6745)


def _fewest_changes(knots: Array, along: Array, y: Array, tolerance: float) -> tuple[Array, Array]:
    """The direction at each knot and the offset of each point, for the quadratic spline of least total
    change of curvature. It is a linear programme in the B-spline's coefficients, in millimetres."""
    from scipy import sparse
    from scipy.interpolate import BSpline
    from scipy.optimize import linprog

    cell, count = knots[1], len(knots) + 1
    basis = BSpline.design_matrix(np.minimum(along / cell, count - 2), np.arange(-2.0, count + 1), 2)
    third = sparse.diags([-1.0, 3.0, -3.0, 1.0], [0, 1, 2, 3], (count - 3, count))
    each, change = sparse.eye(len(y)), sparse.eye(count - 3)
    rows = sparse.bmat(
        [[basis, each, -each, each, -each, None, None], [third, None, None, None, None, change, -change]]
    )
    share = np.minimum(np.gradient(along), 3 * JOINT) * cell**2
    # Noise makes waves that are about three points long.
    slack = _WITHIN * min(_TOO_SPARSE * JOINT / float(np.median(np.diff(along))), 1.0) ** 3
    within, beyond = np.tile(slack * share, 2), np.tile(_BEYOND * share, 2)
    cost = np.r_[np.zeros(count), within, beyond, np.ones(2 * count - 6)]
    bounds = np.tile([0.0, inf], (len(cost), 1))
    bounds[:count, 0], bounds[count : count + len(within), 1] = -inf, 1e3 * tolerance
    for method in ("highs-ds", "highs-ipm"):
        found = linprog(
            cost, A_eq=rows, b_eq=np.r_[1e3 * y, np.zeros(count - 3)], bounds=bounds, method=method
        )
        if found.success:
            coefficients = found.x[:count] / 1e3
            return np.diff(coefficients) / cell, y - basis @ coefficients
    raise PathError("fit", 0.0)
